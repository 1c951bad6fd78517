//! Runs the program as a user does, in a folder of its own.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;
use twoslot_channel::Iq;

/// A working folder that is removed when the test ends.
pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn read_cf32(&self, name: &str) -> Vec<Iq> {
        let number = |bytes: &[u8]| f32::from_le_bytes(bytes.try_into().unwrap()).into();
        let sample = |bytes: &[u8]| Iq::new(number(&bytes[..4]), number(&bytes[4..]));
        self.read(name).chunks_exact(8).map(sample).collect()
    }

    pub fn write_cf32(&self, name: &str, signal: &[Iq]) {
        let numbers = signal.iter().flat_map(|s| [s.re as f32, s.im as f32]);
        self.write(name, Vec::from_iter(numbers.flat_map(f32::to_le_bytes)));
    }

    /// Copies an off-air recording here. Its test must be ignored without `cfg(captures)`.
    pub fn take_capture(&self, name: &str) {
        let captures = std::env::var_os("TWOSLOT_CAPTURES").expect("TWOSLOT_CAPTURES is not set");
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
        fs::copy(root.join(captures).join(name), self.path(name)).unwrap();
    }

    /// The program with the arguments of `line`, which are split at spaces.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_twoslot-under-test"));
        command.args(line.split_whitespace()).current_dir(&self.0);
        command
    }

    pub fn run(&self, line: &str) -> Run {
        Run::of(&mut self.command(line))
    }

    /// Compiles the source in `name` to a shared library of the same stem.
    pub fn compile(&self, compiler: &str, name: &str, source: &str, libraries: &[&str]) -> PathBuf {
        self.write(name, source);
        let (source, library) = (self.path(name), self.path(name).with_extension("so"));
        let mut command = Command::new(compiler);
        command.args(["-shared", "-fPIC", "-Wall", "-Wextra", "-Werror", "-o"]);
        let run = Run::of(command.arg(&library).arg(source).args(libraries));
        assert_eq!(run.code, Some(0), "{}", run.stderr);
        library
    }

    /// Runs a command that must succeed.
    pub fn succeed(&self, line: &str) -> Run {
        let run = self.run(line);
        assert_eq!(run.code, Some(0), "{line}: {}", run.stderr);
        run
    }

    /// Runs a command that must end with `code`, and a message that holds `cause`.
    pub fn fail(&self, line: &str, code: i32, cause: &str) -> Run {
        let run = self.run(line);
        assert!(run.stderr.contains(cause), "{line}: {}", run.stderr);
        assert_eq!(run.code, Some(code), "{line}: {}", run.stderr);
        run
    }

    /// The events that a command prints with `--json`.
    pub fn events(&self, line: &str) -> Vec<Value> {
        self.succeed(&format!("{line} --json")).events()
    }
}

pub struct Run {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        let Output {
            status,
            stdout,
            stderr,
        } = command.output().unwrap();
        let text = |bytes: Vec<u8>| String::from_utf8_lossy(&bytes).into_owned();
        Self {
            code: status.code(),
            stdout: text(stdout),
            stderr: text(stderr),
        }
    }

    pub fn events(&self) -> Vec<Value> {
        let parse = |line| serde_json::from_str(line).unwrap_or_else(|_| panic!("{line}"));
        self.stdout.lines().map(parse).collect()
    }
}

/// For each event of this `type`, the values of `keys` as an array.
pub fn pick(events: &[Value], kind: &str, keys: &[&str]) -> Vec<Value> {
    let chosen = events.iter().filter(|event| event["type"] == kind);
    let values = |event: &Value| keys.iter().map(|&key| event[key].clone()).collect();
    chosen.map(values).collect()
}
