//! This program beside an earlier release, which `TWOSLOT_RELEASED` names, on the same files.
//!
//! Speeds are multiples of real time, by the least CPU time of several runs.

use std::error::Error;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use wait4::Wait4;

const SECONDS: f64 = 120.0;
const RUNS: usize = 5;
const THIS: &str = env!("CARGO_BIN_EXE_twoslot");

/// The CPU time that a command line takes.
fn run(program: &str, folder: &Path, line: &str) -> Result<Duration, Box<dyn Error>> {
    let mut command = Command::new(program);
    command.args(line.split_whitespace()).current_dir(folder);
    let run = command
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()?
        .wait4()?;
    assert!(run.status.success(), "{program} {line}");
    Ok(run.rusage.utime + run.rusage.stime)
}

fn main() -> Result<(), Box<dyn Error>> {
    let Ok(released) = std::env::var("TWOSLOT_RELEASED") else {
        println!("TWOSLOT_RELEASED names no program to compare with; `make bench` builds one");
        return Ok(());
    };
    let folder = tempfile::tempdir()?;
    let tribit = |n: u32| (n.wrapping_mul(n).wrapping_mul(2_654_435_761) >> 29) as u8;
    let tribits = Vec::from_iter((0..(4000.0 * SECONDS) as u32).map(tribit));
    std::fs::write(folder.path().join("tribits.bin"), tribits)?;

    let call = format!("--call group=100,source=7001,duration={SECONDS}");
    let (down, up) = (
        format!("tx p25p2 {call} {call},lch=1"),
        format!("tx p25p2-in {call}"),
    );
    let (rx, demod) = ("rx --json", "demod --mode hd8psk -o out.bin");
    println!("{:32}{:>9}{:>9}{:>7}", "signal", "release", "this", "ratio");
    for (name, make, receive) in [
        ("downlink, clean", format!("{down} --ebn0 20"), rx),
        (
            "downlink, 80 Hz and 125 us",
            format!("{down} --ebn0 25 --fade 80 --echo 125"),
            rx,
        ),
        (
            "downlink, tone 6 dB up",
            format!("{down} --ebn0 20 --spur 6"),
            rx,
        ),
        ("uplink, clean", format!("{up} --ebn0 20"), rx),
        (
            "uplink, 80 Hz and 80 us",
            format!("{up} --ebn0 25 --fade 80 --echo 80"),
            rx,
        ),
        ("H-D8PSK", "mod --mode hd8psk tribits.bin".into(), demod),
    ] {
        run(THIS, folder.path(), &format!("{make} -o air.cs16"))?;
        let mut least = [Duration::MAX; 2];
        for _ in 0..RUNS {
            for (least, program) in least.iter_mut().zip([&released, THIS]) {
                let time = run(
                    program,
                    folder.path(),
                    &format!("{receive} --rate 48000 air.cs16"),
                )?;
                *least = time.min(*least);
            }
        }
        let [before, now] = least.map(|time| SECONDS / time.as_secs_f64());
        println!("{name:32}{before:9.0}{now:9.0}{:7.2}", now / before);
    }
    Ok(())
}
