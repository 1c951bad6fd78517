//! The commands that the README and `docs/` show.
//!
//! A page's commands run in order, in a folder of their own. Those of an `sh` block run as they
//! stand. A `console` block needs something of the reader's, for which there is a stand-in: a
//! generated file, a server on the loopback address, or a radio that is known to be absent. Commands
//! of other programs are left out.

use std::fs;
use std::io::{Read, Write};
use std::net::TcpListener;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::support::Run;

/// The reader's own files, and the commands that make something like them.
const FILES: [(&str, &str); 6] = [
    (
        "county.csv",
        "cp docs/examples/p25-talkgroups.csv county.csv",
    ),
    (
        "discriminator.wav",
        "twoslot tx p25p1 --call group=1,source=2 -o discriminator.wav",
    ),
    (
        "gqrx_20240102_030405_851500000_1800000_fc.raw",
        "twoslot p25 site docs/examples/p25-site.toml --seconds 0.5 --rate 1.8M --center 851.5M --format cf32 -o gqrx_20240102_030405_851500000_1800000_fc.raw",
    ),
    (
        "record.toml",
        r#"twoslot p25 site docs/examples/p25-site.toml --seconds 8 -o air.sigmf-data && printf 'format = 1\nout = "calls"\n[[source]]\ninput = "air.sigmf-data"\n[[system]]\nname = "county"\nkind = "p25"\ncontrol = ["851.0125M"]\n' > record.toml"#,
    ),
    (
        "bench.toml",
        "sed 's/851[.]1125/451.0625/; s/85\\([12]\\)[.]/45\\1./' docs/examples/p25-site.toml > bench.toml",
    ),
    (
        "rx.cs16",
        "twoslot tx p25p1-in --call group=100,source=7001,duration=0.4 -o rx.cs16",
    ),
];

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

struct Shown {
    line: String,
    /// Whether it is in an `sh` block.
    is_literal: bool,
    /// The message that the page shows it to fail with.
    error: Option<String>,
}

fn commands(page: &str) -> Vec<Shown> {
    let mut commands: Vec<Shown> = Vec::new();
    for block in page.replace("\\\n", "").split("```").skip(1).step_by(2) {
        let (language, lines) = block.split_once('\n').unwrap();
        for line in lines
            .lines()
            .filter(|_| ["sh", "console"].contains(&language))
        {
            let line = line
                .trim_start_matches("$ ")
                .replace("target/release/twoslot", "twoslot");
            let is_foreign = ["cargo ", "make ", "git ", "cd ", "sudo "]
                .iter()
                .any(|tool| line.starts_with(tool));
            let is_ours = line.starts_with("twoslot ") || line.contains("| twoslot ");
            let lacks_simulator = line.contains("--device sim") && !cfg!(feature = "sim");
            if line.starts_with("twoslot: ") {
                commands.last_mut().unwrap().error = Some(line);
            } else if !is_foreign && !lacks_simulator && (is_ours || language == "sh") {
                commands.push(Shown {
                    line,
                    is_literal: language == "sh",
                    error: None,
                });
            }
        }
    }
    commands
}

/// An rtl_tcp server that gives one client a little noise, and hangs up.
fn server() -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap();
    std::thread::spawn(move || {
        let (mut client, _) = listener.accept().unwrap();
        client.write_all(b"RTL0\0\0\0\x05\0\0\0\x1D").unwrap();
        client
            .write_all(&Vec::from_iter(
                (0..200_000u32).map(|n| 120 + (n.wrapping_mul(2_654_435_761) >> 28) as u8),
            ))
            .unwrap();
        client.shutdown(std::net::Shutdown::Write).unwrap();
        let _ = client.read_to_end(&mut Vec::new());
    });
    format!("rtl_tcp://{address} --reconnect 0")
}

/// The line with its stand-ins, and what it must then fail with, if anything.
fn stand_in(line: &str) -> (String, Option<&'static str>) {
    let line = line.split(" # ").next().unwrap();
    if let Some((_, ours)) = line
        .split_once("| twoslot ")
        .filter(|_| !line.starts_with("twoslot "))
    {
        return (format!("head -c 400000 /dev/zero | twoslot {ours}"), None);
    }
    let (mut failure, mut last) = (None, "");
    let mut words = Vec::from_iter(line.split_whitespace().map(|word| {
        let (key, device) = word.split_at(word.find("M=").map_or(0, |at| at + 2));
        let before = std::mem::replace(&mut last, word);
        let (word, cause) = match device.split(':').next().unwrap() {
            "rtl_tcp" => (server(), "closed the connection"),
            "rtl" | "usb" => (
                format!(
                    "{key}{}:absent{}",
                    &device[..3],
                    device[3..].trim_start_matches(':')
                ),
                "",
            ),
            "soapy" => ("soapy:driver=absent".into(), ""),
            _ if before == "--seconds" && line.starts_with("twoslot ber sweep") => {
                return "0.3".into();
            }
            _ => return word.into(),
        };
        failure = Some(cause);
        word
    }));
    if line.starts_with("twoslot board ") && !line.contains("--device") && words[2] != "list" {
        words.push("--device usb:absent".into());
        failure = Some("");
    }
    let line = words.join(" ");
    assert!(
        !line.contains("://") || line.contains("://127.0.0.1:"),
        "no stand-in for the server in {line}"
    );
    (line, failure)
}

fn run(line: &str, folder: &Path) -> Run {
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
    Run::of(shell.stdin(Stdio::null()))
}

/// Runs a command, and gives what went wrong.
fn check(shown: &Shown, folder: &Path) -> Option<String> {
    let (line, failure) = if shown.is_literal {
        (shown.line.clone(), None)
    } else {
        stand_in(&shown.line)
    };
    assert!(
        !shown.is_literal || !line.contains("://") && !line.contains("usb"),
        "{line} belongs in a console block"
    );
    for (_, make) in FILES
        .iter()
        .filter(|(name, _)| !shown.is_literal && line.contains(name) && !folder.join(name).exists())
    {
        assert_eq!(run(make, folder).code, Some(0), "{make}");
    }
    let Run { code, stderr, .. } = run(&line, folder);
    // Wrong usage is 2, so a command that ends with 1 has come as far as its radio.
    let is_right = match shown.error.as_deref().or(failure) {
        Some(cause) => code == Some(1) && stderr.contains(cause),
        None => {
            code == Some(0)
                && (!stderr.contains("nothing was decoded") || line.contains("/dev/zero"))
        }
    };
    (!is_right).then(|| format!("{line}\n{stderr}"))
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
        for shown in commands(&page) {
            count += 1;
            faults.extend(
                check(&shown, folder.path()).map(|fault| format!("{}: {fault}", path.display())),
            );
        }
    }
    assert!(
        faults.is_empty() && count > 60,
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
