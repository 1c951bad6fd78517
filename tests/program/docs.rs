//! The commands that the README and `docs/` show.
//!
//! A page's `sh` blocks run in order, in a folder of their own. A command in a `console` block, or
//! one that needs a toolchain, a radio or a network, is not run: only its options are checked.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

const PROGRAM: &str = env!("CARGO_BIN_EXE_twoslot-under-test");

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

fn pages() -> Vec<(PathBuf, String)> {
    let docs = fs::read_dir(root().join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let pages = docs
        .chain([root().join("README.md")])
        .filter(|path| path.is_file() && path.extension().unwrap() == "md");
    pages
        .map(|path| (path.clone(), fs::read_to_string(path).unwrap()))
        .collect()
}

/// Each command of a page, and whether it can run here.
fn commands(page: &str) -> Vec<(String, bool)> {
    let mut commands = Vec::new();
    for block in page.replace("\\\n", "").split("```").skip(1).step_by(2) {
        let (language, lines) = block.split_once('\n').unwrap();
        for line in lines
            .lines()
            .filter(|_| ["sh", "console"].contains(&language))
        {
            let line = line
                .trim_start_matches("$ ")
                .replace("target/release/twoslot", "twoslot");
            let foreign = [
                "cargo ", "make ", "git ", "cd ", "sudo ", "rtl_", "rx_sdr", "hackrf_",
            ]
            .iter()
            .any(|tool| line.starts_with(tool));
            let needs = |part| line.contains(part);
            let outside =
                needs("://") || needs("usb") || needs("--device sim") && !cfg!(feature = "sim");
            commands.push((line.clone(), language == "sh" && !foreign && !outside));
        }
    }
    commands
}

/// Runs a command line, and gives what went wrong.
fn run(line: &str, folder: &Path) -> Option<String> {
    let programs = tempfile::tempdir().unwrap();
    std::os::unix::fs::symlink(PROGRAM, programs.path().join("twoslot")).unwrap();
    let path = format!(
        "{}:{}",
        programs.path().display(),
        std::env::var("PATH").unwrap()
    );
    let mut shell = Command::new("bash");
    shell
        .args(["-o", "pipefail", "-c", line])
        .env("PATH", path)
        .env("HOME", folder)
        .current_dir(folder);
    let output = shell.stdin(Stdio::null()).output().unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    (!output.status.success() || said.contains("nothing was decoded"))
        .then(|| format!("{line}\n{said}"))
}

/// Each use of the program in a line, with `--help`, which stops it once its options are read.
fn dry_runs(line: &str) -> impl Iterator<Item = String> {
    let uses = line
        .split(['|', '&'])
        .filter(|part| part.trim_start().starts_with("twoslot "));
    uses.map(|part| format!("{} --help", part.split(['>', '<', '#']).next().unwrap()))
}

#[test]
fn commands_in_the_docs_work() {
    let (mut faults, mut count) = (Vec::new(), 0);
    for (path, page) in pages() {
        let folder = tempfile::tempdir().unwrap();
        let examples = folder.path().join("docs/examples");
        fs::create_dir_all(&examples).unwrap();
        for example in fs::read_dir(root().join("docs/examples"))
            .unwrap()
            .map(Result::unwrap)
        {
            fs::copy(example.path(), examples.join(example.file_name())).unwrap();
        }
        for (line, runnable) in commands(&page) {
            count += usize::from(runnable);
            let lines = if runnable {
                vec![line]
            } else {
                dry_runs(&line).collect()
            };
            let failed = lines.iter().filter_map(|line| run(line, folder.path()));
            faults.extend(failed.map(|fault| format!("{}: {fault}", path.display())));
        }
    }
    assert!(
        faults.is_empty() && count > 20,
        "{count} commands ran\n{}",
        faults.join("\n")
    );
}

#[test]
fn links_in_the_docs_lead_to_files() {
    let mut dead = Vec::new();
    for (path, page) in pages() {
        let targets = page
            .split("](")
            .skip(1)
            .map(|rest| rest.split([')', '#']).next().unwrap());
        let local = targets.filter(|target| !target.contains("://"));
        dead.extend(
            local
                .map(|target| path.parent().unwrap().join(target))
                .filter(|file| !file.exists()),
        );
    }
    assert!(dead.is_empty(), "{dead:#?}");
}
