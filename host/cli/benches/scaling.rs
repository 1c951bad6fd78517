//! The time and the memory that `rx` takes for a file, and for one ten times as long. Linux only.

use std::fs::{self, File};
use std::io::Write;
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use twoslot_dsp::Resampler;

const PROGRAM: &str = env!("CARGO_BIN_EXE_twoslot");
/// The unit of the times in `/proc`, in seconds.
const TICK: f64 = 0.01;

/// A Phase 2 call as `cu8` at `rate`, and its length in seconds.
fn call(rate: u32) -> Result<(Vec<u8>, f64)> {
    let line = "tx p25p2 --call group=100,source=7001,duration=0.5 --format cs8 -o -";
    let sent = Command::new(PROGRAM).args(line.split(' ')).output()?.stdout;
    let [re, im] = [0, 1].map(|part| {
        let mut numbers = Vec::from_iter(
            sent[part..]
                .iter()
                .step_by(2)
                .map(|&byte| f32::from(byte as i8)),
        );
        Resampler::new(48_000, rate).run(&mut numbers, true);
        numbers
    });
    let bytes = re
        .iter()
        .zip(im)
        .flat_map(|(&re, im)| [re, im].map(|x| (x + 128.0) as u8));
    Ok((bytes.collect(), sent.len() as f64 / 96_000.0))
}

/// The processor time of all children that have ended, in seconds.
fn children_time() -> Result<f64> {
    let stat = fs::read_to_string("/proc/self/stat")?;
    let fields = stat.rsplit(')').next().context("no fields")?.split(' ');
    fields
        .skip(14)
        .take(2)
        .map(|ticks| Ok(ticks.parse::<f64>()? * TICK))
        .sum()
}

/// Runs a command, and gives its processor time and its peak memory in MiB.
fn measure(command: &mut Command) -> Result<(f64, f64)> {
    let before = children_time()?;
    let mut child = command
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()?;
    let mut peak = 0.0;
    while child.try_wait()?.is_none() {
        let status = fs::read_to_string(format!("/proc/{}/status", child.id()))?;
        let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
        peak = line
            .and_then(|line| line.split_whitespace().next()?.parse().ok())
            .unwrap_or(peak);
        std::thread::sleep(Duration::from_millis(5));
    }
    ensure!(child.wait()?.success(), "{command:?} failed");
    Ok((children_time()? - before, peak / 1024.0))
}

fn main() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("call.cu8");
    println!("      S/s  signal, s  processor, s  times real time  peak, MiB");
    for (rate, repeats) in [(48_000, 100), (2_048_000, 10), (20_000_000, 1)] {
        let (bytes, seconds) = call(rate)?;
        for repeats in [repeats, 10 * repeats] {
            let mut file = File::create(&path)?;
            (0..repeats).try_for_each(|_| file.write_all(&bytes))?;
            let (time, peak) = measure(
                Command::new(PROGRAM)
                    .arg("rx")
                    .arg(&path)
                    .args(["--rate", &rate.to_string()]),
            )?;
            let seconds = seconds * f64::from(repeats);
            println!(
                "{rate:9}  {seconds:9.1}  {time:12.2}  {:15.1}  {peak:9.1}",
                seconds / time
            );
        }
    }
    Ok(())
}
