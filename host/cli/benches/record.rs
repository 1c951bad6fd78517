//! The speed and memory of `record`, by running the program itself, and the speed of a search.
//!
//! Name `site`, `day` or `search` to run only that.

use std::error::Error;
use std::f32::consts::TAU;
use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use rand::{Rng, SeedableRng};
use twoslot_record::index::{Index, Query};
use twoslot_record::store::{Record, Talker};
use wait4::Wait4;

type Outcome = Result<(), Box<dyn Error>>;

const SITE: &str = include_str!("../../../docs/examples/p25-busy-site.toml");
const SECONDS: u32 = 40;

fn twoslot(folder: &Path, line: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_twoslot"));
    command
        .args(line.split(' '))
        .current_dir(folder)
        .stdout(Stdio::null())
        .stderr(Stdio::null());
    command
}

fn site(folder: &Path) -> Outcome {
    fs::write(
        folder.join("site.toml"),
        SITE.replace("\"random\"", "\"speech\""),
    )?;
    let send =
        format!("p25 site site.toml -o air.cs16 --rate 2.4M --center 851.5M --seconds {SECONDS}");
    assert!(twoslot(folder, &send).status()?.success());
    let mut alone = None;
    for count in [1, 4] {
        let pair = |n| {
            format!(
                "[[source]]\nname = 's{n}'\ninput = 'air.cs16'\nrate = '2.4M'\ncenter = '851.5M'\n\
                 [[system]]\nname = 's{n}'\nkind = 'p25'\ncontrol = '851.0125M'\nsources = 's{n}'\n"
            )
        };
        fs::write(
            folder.join("r.toml"),
            format!(
                "format = 1\nout = 'of{count}'\n{}",
                String::from_iter((0..count).map(pair))
            ),
        )?;
        let run = twoslot(folder, "record r.toml").spawn()?.wait4()?;
        assert!(run.status.success());
        let mut all = Query::default();
        all.limit = u32::MAX;
        let calls = Index::open(&folder.join(format!("of{count}")))?
            .search(&all)?
            .calls;
        let (speech, time) = (
            calls.iter().map(|call| call.duration).sum::<Duration>(),
            run.rusage.utime + run.rusage.stime,
        );
        println!(
            "{count} busy site(s), {:.0} s of speech as WAV and MP3: {:.1} times real time on one core, {:.2} times the cost of one, {:.0} MiB at most",
            speech.as_secs_f64(),
            f64::from(SECONDS) / time.as_secs_f64(),
            time.div_duration_f64(*alone.get_or_insert(time)),
            run.rusage.maxrss as f64 / f64::from(1 << 20),
        );
    }
    // The recording again and again, until every call has reached the longest length.
    let config = "format = 1\n[[source]]\ninput = '-'\nformat = 'cs16'\nrate = '2.4M'\ncenter = '851.5M'\n\
        [[system]]\nname = 's'\nkind = 'p25'\ncontrol = '851.0125M'\ncall_timeout = 60";
    fs::write(folder.join("r.toml"), config)?;
    let mut recorder = twoslot(folder, "record r.toml")
        .stdin(Stdio::piped())
        .spawn()?;
    let mut pipe = recorder.stdin.take().ok_or("no pipe")?;
    for _ in 0..12 {
        std::io::copy(&mut fs::File::open(folder.join("air.cs16"))?, &mut pipe)?;
    }
    drop(pipe);
    let run = recorder.wait4()?;
    let calls = Index::open(&folder.join("calls"))?
        .search(&Query::default())?
        .calls;
    let longest = calls
        .iter()
        .map(|call| call.duration)
        .max()
        .unwrap_or_default();
    println!(
        "calls of up to {longest:.0?}, through a pipe: {:.0} MiB at most, {}",
        run.rusage.maxrss as f64 / f64::from(1 << 20),
        run.status
    );
    Ok(())
}

/// A P25 channel and an FM channel through a pipe, each with a call every 20 s. It needs Linux.
fn day(folder: &Path) -> Outcome {
    assert!(
        twoslot(
            folder,
            "tx p25p1 --call group=1,source=2,duration=3.6,voice=speech -o p25.cs8"
        )
        .status()?
        .success()
    );
    let (p25, mut random) = (
        fs::read(folder.join("p25.cs8"))?,
        rand_chacha::ChaCha8Rng::seed_from_u64(1),
    );
    let sample = |n: usize| {
        let turn = |turns: f32| num_complex::Complex32::cis(TAU * turns);
        let digital = p25
            .get(2 * n..2 * n + 2)
            .map(|iq| num_complex::Complex32::new((iq[0] as i8).into(), (iq[1] as i8).into()));
        let analogue =
            turn((TAU * (n % 48) as f32 / 48.0).sin() / 3.0) * if n < 144_000 { 30.0 } else { 0.0 };
        let sum = digital.unwrap_or_default() * turn((n % 4) as f32 / 4.0)
            + analogue * turn(-((n % 4) as f32) / 4.0);
        [sum.re, sum.im].map(|x| (x + random.random_range(-2.0..2.0)) as i8 as u8)
    };
    let round = Vec::from_iter((0..20 * 48_000).flat_map(sample));
    let config = "format = 1\nout = 'day'\n[[source]]\ninput = '-'\nformat = 'cs8'\nrate = '48k'\ncenter = '154M'\n\
        [[system]]\nname = 'town'\nkind = 'conventional'\nchannels = ['153.988M', { frequency = '154.012M', mode = 'p25' }]\n\
        [[upload]]\nkind = 'script'\ncommand = 'true'\n[retention]\nsize = '50MB'";
    fs::write(folder.join("r.toml"), config)?;
    let mut recorder = twoslot(folder, "record r.toml")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()?;
    let (mut pipe, lines) = recorder
        .stdin
        .take()
        .zip(recorder.stdout.take())
        .ok_or("no pipes")?;
    let calls = std::thread::spawn(|| BufReader::new(lines).lines().count());
    for hour in 1..=24 {
        (0..180).try_for_each(|_| pipe.write_all(&round))?;
        let status = fs::read_to_string(format!("/proc/{}/status", recorder.id()))?;
        let resident = status
            .lines()
            .find_map(|line| line.strip_prefix("VmRSS:"))
            .ok_or("no VmRSS")?;
        if hour == 1 || hour % 3 == 0 {
            println!("after {hour:2} h: {}", resident.trim());
        }
    }
    drop(pipe);
    assert!(recorder.wait()?.success());
    println!(
        "{} calls of 8640",
        calls.join().map_err(|_| "the count failed")?
    );
    Ok(())
}

/// Half the calls are to one group and a tenth are from one radio, which makes the worst searches.
fn search(folder: &Path) -> Outcome {
    let (mut index, mut random) = (
        Index::open(folder)?,
        rand_chacha::ChaCha8Rng::seed_from_u64(1),
    );
    for batch in 0..100 {
        let call = |n: i64| {
            let (mut record, mut talker) = (Record::default(), Talker::default());
            talker.src = if n % 10 == 1 {
                1
            } else {
                random.random_range(2..20_000)
            };
            record.talkgroup = if n % 2 == 0 {
                1
            } else {
                random.random_range(2..500)
            };
            (record.short_name, record.talkers) = (format!("s{}", n % 4), vec![talker]);
            record.start_time_ms = 1_736_154_000_000 + 30_000 * n;
            (format!("{batch}/{n}.json"), record)
        };
        let calls = Vec::from_iter((10_000 * batch..10_000 * (batch + 1)).map(call));
        index.add(calls.iter().map(|(path, record)| (path.as_str(), record)))?;
    }
    let summer = "2025-07-01T00:00:00Z".parse().ok();
    for (name, system, group, source, until) in [
        ("the newest", None, None, None, None),
        ("by time and system", Some("s2"), None, None, summer),
        ("by group", None, Some(77), None, None),
        ("by radio", None, None, Some(777), None),
        (
            "the busiest group, on a system without it",
            Some("s1"),
            Some(1),
            None,
            None,
        ),
        (
            "the busiest radio, in a group without it",
            None,
            Some(1),
            Some(1),
            None,
        ),
    ] {
        let mut query = Query::default();
        (query.system, query.group, query.source, query.until) =
            (system.map(Into::into), group, source, until);
        let began = Instant::now();
        let found = Index::open(folder)?.search(&query)?.calls.len();
        println!(
            "among a million calls, {name}: {found} in {:.1} ms",
            began.elapsed().as_secs_f64() * 1e3
        );
    }
    Ok(())
}

fn main() -> Outcome {
    let wanted = Vec::from_iter(
        std::env::args()
            .skip(1)
            .filter(|word| !word.starts_with('-')),
    );
    for (name, run) in [
        ("site", site as fn(&Path) -> Outcome),
        ("search", search),
        ("day", day),
    ] {
        if wanted.is_empty() || wanted.iter().any(|word| word == name) {
            run(tempfile::tempdir()?.path())?;
        }
    }
    Ok(())
}
