//! Generates the Verilog, runs Verilator on it, and compiles the result with its Rust bindings.

mod bindings;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Mutex;
use std::{env, fs, thread};

use twoslot_gateware::Design;
use twoslot_model::Role;

fn run(command: &mut Command) {
    let output = command
        .output()
        .unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{command:?} failed:\n{message}");
}

fn compiler(root: &Path) -> cc::Build {
    let mut build = cc::Build::new();
    build
        .cpp(true)
        .std("c++17")
        .warnings(false)
        .debug(false)
        .opt_level(2);
    build
        .include(root.join("include"))
        .include(root.join("include/vltstd"));
    build
}

/// The object file of a design. It is kept as long as the Verilog stays the same.
fn compile(design: &Design, out: &Path, compiler: &cc::Tool) -> PathBuf {
    let Design { name, text } = design;
    let folder = out.join(name);
    let (source, object) = (folder.join("design.v"), folder.join(format!("{name}.o")));
    if object.exists() && fs::read_to_string(&source).is_ok_and(|old| old == *text) {
        return object;
    }
    // It may not exist yet.
    let _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(&folder).expect("the build folder is writable");
    fs::write(&source, text).expect("the build folder is writable");
    run(Command::new("verilator")
        .args([
            "--cc",
            "--trace",
            "-O3",
            "-Wno-WIDTH",
            "-Wno-UNOPTFLAT",
            "--top-module",
            name,
        ])
        .args(["--x-assign", "fast", "--x-initial", "unique", "--Mdir"])
        .args([&folder, &source]));

    // One unit, so that Verilator's headers are read once. What runs once is not optimised.
    let mut parts: Vec<_> = fs::read_dir(&folder)
        .expect("Verilator has written the folder")
        .filter_map(|entry| entry.ok()?.file_name().into_string().ok())
        .filter(|file| file.ends_with(".cpp"))
        .map(|file| (file.contains("Slow") || file.contains("Trace"), file))
        .collect();
    parts.sort();
    let mut unit = format!("#include <verilated_vcd_c.h>\n#include \"../{name}.cpp\"\n");
    for (cold, file) in parts {
        if cold {
            unit += "#pragma GCC optimize(\"O0\")\n";
        }
        unit += &format!("#include \"{file}\"\n");
    }
    let all = folder.join("all.cc");
    fs::write(&all, unit).expect("the build folder is writable");
    run(compiler
        .to_command()
        .arg("-I")
        .arg(&folder)
        .arg("-c")
        .arg(&all)
        .arg("-o")
        .arg(&object));
    object
}

fn main() {
    println!("cargo:rerun-if-changed=build");
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    let root = verilator::find_verilator_root().expect("Verilator 5 is installed");
    let mut designs = Vec::from([Role::Subscriber, Role::Base].map(twoslot_gateware::core));
    if env::var_os("CARGO_FEATURE_BLOCKS").is_some() {
        designs.extend(twoslot_gateware::blocks());
    }
    bindings::write(&designs, &out);

    let mut library = compiler(&root);
    let tool = library.get_compiler();
    let jobs = env::var("NUM_JOBS")
        .ok()
        .and_then(|jobs| jobs.parse().ok())
        .unwrap_or(1);
    let (waiting, objects) = (Mutex::new(designs.iter()), Mutex::new(Vec::new()));
    let next = || waiting.lock().unwrap().next();
    thread::scope(|scope| {
        for _ in 0..jobs {
            scope.spawn(|| {
                while let Some(design) = next() {
                    let object = compile(design, &out, &tool);
                    objects.lock().unwrap().push(object);
                }
            });
        }
    });
    // The `verilated` crate has the rest of Verilator's library.
    library
        .objects(objects.into_inner().unwrap())
        .file(root.join("include/verilated_threads.cpp"))
        .link_lib_modifier("+whole-archive")
        .compile("twoslot_verilog");
}
