//! Writes the Verilog of the cores into a folder, and that of their parts and the boards below it.

use std::path::Path;
use std::process::ExitCode;
use std::{env, fs, io};

use twoslot_gateware::Design;
use twoslot_model::board::{TARGETS, Target};
use twoslot_model::{Build, Role};

fn write(folder: &Path, name: &str, text: &str) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    fs::write(folder.join(name), text)
}

fn write_all(folder: &Path) -> io::Result<()> {
    let file = |design: &Design| design.name.replace("twoslot_", "") + ".v";
    for role in Role::ALL {
        for build in [Build::Compact, Build::Full] {
            let core = twoslot_gateware::core_of_build(role, build);
            write(folder, &file(&core), &core.text)?;
            println!("{}", folder.join(file(&core)).display());
        }
        let on_pins = twoslot_gateware::core_on_pins(role);
        write(&folder.join("parts"), &file(&on_pins), &on_pins.text)?;
    }
    for block in twoslot_gateware::blocks()
        .into_iter()
        .chain(twoslot_gateware::board_blocks())
    {
        write(&folder.join("parts"), &file(&block), &block.text)?;
    }

    // For scripts/bitstreams.py.
    let mut targets = String::from("name\tfamily\tdevice\tconstraints\tbitstream\tclock_mhz\n");
    for target in TARGETS {
        let Target {
            name,
            family,
            device,
            constraints,
            clock_mhz,
            ..
        } = target;
        targets += &format!(
            "{name}\t{family:?}\t{device}\t{constraints}\t{}\t{clock_mhz}\n",
            target.bitstream()
        );
        write(
            &folder.join("boards"),
            &format!("{name}.v"),
            &twoslot_gateware::top(target).text,
        )?;
    }
    write(&folder.join("boards"), "targets.tsv", &targets)
}

fn main() -> ExitCode {
    let arguments: Vec<_> = env::args_os().skip(1).collect();
    let folder = match arguments.as_slice() {
        [folder] if !folder.as_encoded_bytes().starts_with(b"-") => Path::new(folder),
        _ => {
            eprintln!("usage: twoslot-gateware FOLDER");
            return ExitCode::from(2);
        }
    };
    write_all(folder).map_or_else(
        |error| {
            eprintln!(
                "cannot write the Verilog into {}: {error}",
                folder.display()
            );
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}
