//! `twoslot rx --json` on a minute of each kind of signal in a `cu8` file, as a whole process.
//!
//! An element is a second of signal, so the throughput is the multiple of real time.

use std::path::Path;
use std::process::{Command, Stdio};

use criterion::{Criterion, SamplingMode, Throughput};

const SECONDS: u64 = 60;
const CONTROL: &str = "--tsbk BB0000BEE0014C211470 --tsbk 3A0000314C0509211470 --tsbk 020000AB4ED600AB4ED6 --seconds 60";
const CALL: &str = "--call group=100,source=7001,duration=60";

fn twoslot(folder: &Path, line: &str) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_twoslot"));
    command.args(line.split_whitespace()).current_dir(folder);
    assert!(
        command
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .status()
            .unwrap()
            .success(),
        "{line}"
    );
}

fn rx(criterion: &mut Criterion) {
    let folder = tempfile::tempdir().unwrap();
    let mut group = criterion.benchmark_group("rx");
    group
        .throughput(Throughput::Elements(SECONDS))
        .sampling_mode(SamplingMode::Flat)
        .sample_size(10);
    for (name, signal) in [
        (
            "phase2_two_calls",
            format!("p25p2 {CALL} {CALL},lch=1 --ebn0 15"),
        ),
        ("phase1_control", format!("p25p1 {CONTROL} --ebn0 15")),
        ("phase1_call", format!("p25p1 {CALL} --ebn0 15")),
        (
            "phase1_simulcast",
            format!("p25p1 {CALL} --modulation cqpsk --echo 100 --fade 5 --ebn0 30"),
        ),
        (
            "ltr_call",
            "ltr --group 05-221 --seconds 60 --cnr 20".into(),
        ),
        (
            "empty_channel",
            "p25p1 --pattern low-deviation --seconds 60 --cnr -30".into(),
        ),
    ] {
        let mut made = false;
        group.bench_function(name, |bencher| {
            if !std::mem::replace(&mut made, true) {
                twoslot(
                    folder.path(),
                    &format!("tx {signal} --carrier-offset 300 -o {name}.cu8"),
                );
            }
            bencher.iter(|| twoslot(folder.path(), &format!("rx {name}.cu8 --rate 48000 --json")));
        });
    }
    group.finish();
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    rx(&mut criterion);
    criterion.final_summary();
}
