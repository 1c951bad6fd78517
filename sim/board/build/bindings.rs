//! Writes the Rust side of each design, from the ports in its Verilog.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use twoslot_gateware::Design;
use verilator::module::ModuleGenerator;

struct Port<'a> {
    name: &'a str,
    input: bool,
    width: u32,
}

/// The ports of the top module, which comes first, declared one to a line.
fn ports(design: &Design) -> Vec<Port<'_>> {
    fn port(line: &str) -> Option<Port<'_>> {
        let words: Vec<_> = line.trim_end_matches(';').split_whitespace().collect();
        let input = match *words.first()? {
            "input" => true,
            "output" => false,
            _ => return None,
        };
        let range = words.iter().find_map(|word| word.strip_prefix('['));
        let top = range.and_then(|range| range.split(':').next()?.parse().ok());
        Some(Port {
            name: words.last()?,
            input,
            width: top.unwrap_or(0) + 1,
        })
    }
    design
        .text
        .lines()
        .take_while(|line| !line.contains("endmodule"))
        .filter_map(port)
        .collect()
}

fn camel_case(name: &str) -> String {
    name.split('_')
        .map(|word| word[..1].to_uppercase() + &word[1..])
        .collect()
}

/// Writes `designs.rs`, and the files that it and the C++ include.
pub fn write(designs: &[Design], out: &Path) {
    let (mut declarations, mut modules, mut by_name) =
        (String::new(), String::new(), String::new());
    let mut names = BTreeSet::new();
    for design in designs {
        let name = &design.name;
        let (mut fields, mut setters, mut getters) = (String::new(), String::new(), String::new());
        for Port {
            name: port,
            input,
            width,
        } in ports(design)
        {
            let variant = camel_case(port);
            let direction = if input { "input" } else { "output" };
            fields += &format!("#[port({direction})] pub {port}: [bool; {width}],\n");
            let mask = u64::MAX >> (64 - width);
            if input {
                setters += &format!("Port::{variant} => self.set_{port}((value & {mask}) as _),\n");
            } else {
                getters += &format!("Port::{variant} => self.{port}().into(),\n");
            }
            names.insert(variant);
        }
        let inputs = ports(design)
            .into_iter()
            .filter(|port| port.input)
            .map(|port| camel_case(port.name));
        let inputs = Vec::from_iter(inputs).join(", ");
        declarations += &format!("#[module({name})] pub struct {name} {{ {fields} }}\n");
        modules += &format!(
            "mod {name} {{
                include!(concat!(env!(\"OUT_DIR\"), \"/{name}.rs\"));
                implement_module!({name}, self, value, [{inputs}], {{ {setters} }}, {{ {getters} }});
            }}\n"
        );
        by_name += &format!("{name:?} => Box::new({name}::{name}::default()),\n");
    }
    let names = Vec::from_iter(names).join(", ");
    let text = format!(
        "#[derive(Clone, Copy, Debug)] pub enum Port {{ {names} }}
        {modules}
        pub fn module(name: &str) -> Option<Box<dyn Module>> {{
            Some(match name {{ {by_name} _ => return None }})
        }}"
    );
    fs::write(out.join("designs.rs"), text).expect("the build folder is writable");

    // The generator tells cargo to watch this file, so it must not be newer than this run.
    let path = out.join("declarations.rs");
    fs::write(&path, declarations).expect("the build folder is writable");
    let file = fs::File::options().write(true).open(&path);
    file.and_then(|file| file.set_modified(std::time::UNIX_EPOCH))
        .expect("the file was just written");
    ModuleGenerator::default().out_dir(out).generate(&path);
}
