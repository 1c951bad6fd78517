//! The speed and memory of `p25 follow` on a full site, by running the program itself.

use std::error::Error;
use std::process::{Command, Stdio};
use std::time::Instant;

use wait4::Wait4;

const SITE: &str = concat!(
    env!("CARGO_MANIFEST_DIR"),
    "/../../docs/examples/p25-busy-site.toml"
);
const BAND: [&str; 4] = ["--rate", "2.4M", "--center", "851.5M"];

fn twoslot(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_twoslot"));
    command.args(arguments).args(BAND).stdout(Stdio::null());
    command
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("p25 follow, 18 calls at once in 2.4 MS/s, with --out and all their speech");
    for seconds in [20, 100] {
        let folder = tempfile::tempdir()?;
        let mut site = twoslot(&[
            "p25",
            "site",
            SITE,
            "-o",
            "air.cs16",
            "--seconds",
            &seconds.to_string(),
        ]);
        assert!(
            site.current_dir(&folder)
                .stderr(Stdio::null())
                .status()?
                .success()
        );
        let began = Instant::now();
        let run = twoslot(&["p25", "follow", "air.cs16", "--out", "calls"])
            .current_dir(&folder)
            .spawn()?
            .wait4()?;
        assert!(run.status.success());
        let speed = |time: std::time::Duration| f64::from(seconds) / time.as_secs_f64();
        println!(
            "{seconds:4} s: {:.1} times real time on one core (by CPU time), {:.1} times by the clock, {:.0} MiB at most",
            speed(run.rusage.utime + run.rusage.stime),
            speed(began.elapsed()),
            run.rusage.maxrss as f64 / f64::from(1 << 20),
        );
    }
    Ok(())
}
