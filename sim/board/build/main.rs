//! Generates the Verilog, runs Verilator on it, and compiles the result with its Rust bindings.

mod bindings;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Mutex;
use std::{env, fs, thread};

use twoslot_gateware::Design;
use twoslot_model::board::TARGETS;
use twoslot_model::{Build, Role};

/// The files that `scripts/netlist.py` writes. Their top modules have `twoslot_` before these names.
const NETLISTS: [&str; 2] = ["netlist", "netlist_full"];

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

/// The object files of a design. They are kept as long as the Verilog stays the same.
fn compile(design: &Design, out: &Path, compiler: &cc::Tool) -> [PathBuf; 2] {
    let Design { name, text } = design;
    let folder = out.join(name);
    let source = folder.join("design.v");
    let objects = ["hot", "cold"].map(|part| folder.join(format!("{name}_{part}.o")));
    if objects[1].exists() && fs::read_to_string(&source).is_ok_and(|old| old == *text) {
        return objects;
    }
    // It may not exist yet.
    let _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(&folder).expect("the build folder is writable");
    fs::write(&source, text).expect("the build folder is writable");
    let for_netlist: &[&str] = &[
        "-Wno-fatal",
        "-Wno-lint",
        "--no-timing",
        "--trace-depth",
        "1",
    ];
    run(Command::new("verilator")
        .args(if name.contains(NETLISTS[0]) {
            for_netlist
        } else {
            &[]
        })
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

    // Two units, so that Verilator's headers are read only twice. What runs once or only writes
    // waveforms is large, and is not optimised.
    let files = fs::read_dir(&folder).expect("Verilator has written the folder");
    let files = files.filter_map(|entry| entry.ok()?.file_name().into_string().ok());
    let mut units = [format!("#include \"../{name}.cpp\"\n"), String::new()];
    for file in BTreeSet::from_iter(files.filter(|file| file.ends_with(".cpp"))) {
        units[usize::from(file.contains("Slow") || file.contains("Trace"))] +=
            &format!("#include \"{file}\"\n");
    }
    for ((unit, object), level) in units.into_iter().zip(&objects).zip(["-O2", "-O0"]) {
        let source = object.with_extension("cc");
        fs::write(&source, unit).expect("the build folder is writable");
        run(compiler
            .to_command()
            .args([level, "-I"])
            .arg(&folder)
            .arg("-c")
            .arg(&source)
            .arg("-o")
            .arg(object));
    }
    objects
}

fn main() {
    println!("cargo:rerun-if-changed=build");
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    let root = verilator::find_verilator_root().expect("Verilator 5 is installed");
    let mut designs = Vec::from(Role::ALL.map(twoslot_gateware::core));
    designs.extend(Role::ALL.map(|role| twoslot_gateware::core_of_build(role, Build::Full)));
    designs.extend(TARGETS.iter().map(twoslot_gateware::board));
    if env::var_os("CARGO_FEATURE_BLOCKS").is_some() {
        designs.extend(twoslot_gateware::blocks());
    }
    println!("cargo:rerun-if-env-changed=TWOSLOT_NETLISTS");
    if let Ok(folder) = env::var("TWOSLOT_NETLISTS") {
        for name in NETLISTS {
            let path = format!("{folder}/{name}.v");
            println!("cargo:rerun-if-changed={path}");
            designs.push(Design {
                name: format!("twoslot_{name}"),
                text: fs::read_to_string(&path)
                    .expect("TWOSLOT_NETLISTS names the netlists' folder"),
            });
        }
    }
    // The largest first, so that the threads end together.
    designs.sort_by_key(|design| std::cmp::Reverse(design.text.len()));
    bindings::write(&designs, &out);
    // Clippy links nothing, and the C++ takes minutes.
    println!("cargo:rerun-if-env-changed=CLIPPY_ARGS");
    if env::var_os("CLIPPY_ARGS").is_some() {
        return;
    }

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
                    let compiled = compile(design, &out, &tool);
                    objects.lock().unwrap().extend(compiled);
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
