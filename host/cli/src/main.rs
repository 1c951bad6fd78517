//! The `twoslot` program.

fn main() -> std::process::ExitCode {
    twoslot::main()
}
