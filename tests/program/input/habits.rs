//! What every command owes its user.

use std::fs::File;
use std::io::Read;
use std::process::Stdio;

use crate::support::Folder;

/// The commands that a help text lists.
fn subcommands(help: &str) -> Vec<String> {
    let listed = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let names = listed.filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    names
        .filter(|name| !["", "help"].contains(name))
        .map(String::from)
        .collect()
}

#[test]
fn every_command_has_an_example_in_its_help_a_man_page_and_completions() {
    let folder = Folder::new();
    folder.succeed("man --out pages");
    let completions = folder.succeed("completions bash").stdout;
    let mut commands = subcommands(&folder.succeed("--help").stdout);
    assert!(commands.len() > 8);
    while let Some(command) = commands.pop() {
        let help = folder.succeed(&format!("{command} --help")).stdout;
        let inner = subcommands(&help);
        assert!(
            !inner.is_empty() || help.contains("Example"),
            "{command} has no example"
        );
        assert!(
            folder
                .path(&format!("pages/twoslot-{}.1", command.replace(' ', "-")))
                .is_file(),
            "{command}"
        );
        assert!(
            completions.contains(command.rsplit(' ').next().unwrap()),
            "{command}"
        );
        commands.extend(inner.iter().map(|name| format!("{command} {name}")));
    }
    assert!(folder.succeed("man").stdout.contains(".TH twoslot 1"));
}

#[test]
fn no_color_takes_the_colour_out() {
    let folder = Folder::new();
    let coloured = |no_color| {
        let mut command = folder.command("--help");
        command
            .env("CLICOLOR_FORCE", "1")
            .env("NO_COLOR", no_color)
            .output()
            .unwrap()
            .stdout
            .contains(&0x1B)
    };
    assert!(coloured("") && !coloured("1"));
}

#[test]
fn closed_pipe_ends_a_command_quietly() {
    let folder = Folder::new();
    folder.succeed("tx ltr --group 05-221 --seconds 60 -o a.cs8");
    for line in [
        "tx ltr --group 05-221 --seconds 600 -o -",
        "rx a.cs8 --rate 48000 --json --out calls",
    ] {
        let mut child = folder
            .command(line)
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        child
            .stdout
            .take()
            .unwrap()
            .read_exact(&mut [0; 2000])
            .unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!(
            (output.status.code(), &*output.stderr),
            (Some(0), &[][..]),
            "{line}"
        );
    }
    let saved = Vec::from_iter(
        std::fs::read_dir(folder.path("calls"))
            .unwrap()
            .map(|entry| entry.unwrap().path()),
    );
    assert!(
        saved.len() == 1 && saved[0].extension().unwrap() == "wav",
        "{saved:?}"
    );
}

#[test]
fn output_never_overwrites_its_input_under_another_name() {
    let folder = Folder::new();
    folder.write("a.cf32", [1; 64]);
    std::fs::hard_link(folder.path("a.cf32"), folder.path("b.bin")).unwrap();
    folder.fail(
        "demod --mode hcpm a.cf32 --rate 48000 -o b.bin",
        2,
        "both input and output",
    );
    let mut redirected = folder.command("demod --mode hcpm - --format cf32 --rate 48000 -o b.bin");
    assert_eq!(
        redirected
            .stdin(File::open(folder.path("a.cf32")).unwrap())
            .output()
            .unwrap()
            .status
            .code(),
        Some(2)
    );
    assert_eq!(folder.read("a.cf32"), [1; 64]);
}
