//! Writes the Verilog of both cores into a folder.

use std::path::Path;
use std::process::ExitCode;
use std::{env, fs, io};

use twoslot_model::Role;

fn write_all(folder: &Path) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    for role in [Role::Subscriber, Role::Base] {
        for design in [
            twoslot_gateware::core(role),
            twoslot_gateware::core_on_pins(role),
        ] {
            let path = folder
                .join(design.name.replace("twoslot_", ""))
                .with_extension("v");
            fs::write(&path, design.text)?;
            println!("{}", path.display());
        }
    }
    Ok(())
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
