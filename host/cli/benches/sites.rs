//! The speed and memory of `ltr follow` on five busy repeaters, and of `p25 follow` over an hour, by
//! running the program itself.

use std::error::Error;
use std::fmt::Write as _;
use std::io::Write as _;
use std::path::Path;
use std::process::{Command, Stdio};

use wait4::Wait4;

const SECONDS: u32 = 60;
const P25_SITE: &str = concat!(
    env!("CARGO_MANIFEST_DIR"),
    "/../../docs/examples/p25-site.toml"
);

fn twoslot(folder: &Path, line: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_twoslot"));
    command
        .args(line.split_whitespace())
        .current_dir(folder)
        .stderr(Stdio::null());
    command
}

/// Runs a command on `input`, given so many times, and reports on the `seconds` that that is.
fn follow(
    folder: &Path,
    line: &str,
    (input, times): (&[u8], usize),
    seconds: f64,
    sent: usize,
) -> Result<(), Box<dyn Error>> {
    let log = folder.join("log.json");
    let mut child = twoslot(folder, line)
        .stdin(Stdio::piped())
        .stdout(std::fs::File::create(&log)?)
        .spawn()?;
    let mut pipe = child.stdin.take().ok_or("no pipe")?;
    (0..times).try_for_each(|_| pipe.write_all(input))?;
    drop(pipe);
    let run = child.wait4()?;
    let log = std::fs::read_to_string(log)?;
    let ended = Vec::from_iter(
        log.lines()
            .filter(|line| line.contains(r#""type":"call_end""#)),
    );
    let heard = ended
        .iter()
        .filter(|line| line.contains(r#""heard":true"#))
        .count();
    println!(
        "{seconds:6.0} s: {heard} heard of {} logged and {sent} sent, {:.1} times real time on one core (by CPU time), {:.0} MiB at most",
        ended.len(),
        seconds / (run.rusage.utime + run.rusage.stime).as_secs_f64(),
        run.rusage.maxrss as f64 / f64::from(1 << 20),
    );
    assert!(run.status.success() && (heard, ended.len()) == (sent, sent));
    Ok(())
}

/// Five groups of two homes, each of which talks for 4 s in every 6.
fn ltr_site() -> Result<String, std::fmt::Error> {
    let mut text = String::new();
    for (index, number) in (0..).zip([1, 5, 9, 13, 17]) {
        let (master, megahertz) = (index == 0, 460.6 + 0.4 * f64::from(index));
        writeln!(
            text,
            "[[site.repeater]]\nnumber = {number}\nmaster = {master}\ntransmit = {megahertz:.1}"
        )?;
        writeln!(
            text,
            "[[radio]]\nname = \"{number}\"\ngroups = [\"0{}-1{number:02}\"]",
            if index < 3 { 1 } else { 5 }
        )?;
        for at in (1 + index..SECONDS - 6).step_by(6) {
            writeln!(
                text,
                "[[event]]\nat = {at}\ndo = \"talk\"\nradio = \"{number}\"\nseconds = 4"
            )?;
        }
    }
    Ok(text)
}

fn count(command: &mut Command, kind: &str) -> Result<usize, Box<dyn Error>> {
    let output = command.output()?;
    assert!(output.status.success());
    Ok(String::from_utf8(output.stdout)?
        .matches(&format!(r#""type":"{kind}""#))
        .count())
}

fn main() -> Result<(), Box<dyn Error>> {
    let folder = tempfile::tempdir()?;
    let folder = folder.path();
    println!("ltr follow, five repeaters in 2.4 MS/s, with --out");
    std::fs::write(folder.join("ltr.toml"), ltr_site()?)?;
    let band = "--rate 2.4M --center 461.5M --json";
    let sent = count(
        &mut twoslot(
            folder,
            &format!("ltr site ltr.toml --seconds {SECONDS} -o air.cs16 {band}"),
        ),
        "granted",
    )?;
    follow(
        folder,
        &format!("ltr follow air.cs16 {band} --out calls"),
        (&[], 0),
        SECONDS.into(),
        sent,
    )?;

    println!("p25 follow, the example site in a loop at 240 kS/s, with --out");
    let band = "--rate 240k --center 851.0875M --json";
    let sent = count(
        twoslot(folder, &format!("p25 site -o air.cu8 {band}")).arg(P25_SITE),
        "call_end",
    )?;
    let air = std::fs::read(folder.join("air.cu8"))?;
    let seconds = air.len() as f64 / 480e3;
    for length in [300.0, 3600.0] {
        let times = (length / seconds).ceil() as usize;
        follow(
            folder,
            &format!("p25 follow - --format cu8 {band} --out calls"),
            (&air, times),
            seconds * times as f64,
            sent * times,
        )?;
    }
    Ok(())
}
