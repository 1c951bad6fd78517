//! Kills, a full disk, lost sources and signals.

use std::collections::BTreeSet;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpListener;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use rand::{Rng, SeedableRng};
use serde_json::{Value, json};
use twoslot_channel::Iq;

use super::{fm, key, rdio_scanner, saved, silence, upload_table};
use crate::support::{Folder, Run, pick};

const TOWN: &str = "[[system]]\nname = 'town'\nkind = 'conventional'\nchannels = ['154.006M']\ncall_timeout = 0.1\n";

/// Calls of these lengths, 6 kHz above the centre and 0.6 s apart, as cu8 at 48 kS/s.
fn calls(lengths: &[f64], tail: f64) -> Vec<u8> {
    let parts = lengths
        .iter()
        .flat_map(|&seconds| [silence(0.6), fm(seconds, 2000.0, 100.0)]);
    let samples = (0..).zip(parts.chain([silence(tail)]).flatten());
    let mut random = rand_pcg::Pcg32::seed_from_u64(1);
    let shifted = samples.map(|(n, x)| x * Iq::cis(std::f64::consts::TAU * f64::from(n % 8) / 8.0));
    shifted
        .flat_map(|x| {
            [x.re, x.im].map(|x| (128.0 + 100.0 * x + random.random_range(-3.0..3.0)) as u8)
        })
        .collect()
}

fn config(input: &str, rest: &str) -> String {
    format!(
        "format = 1\n[[source]]\ninput = '{input}'\ncenter = '154M'\nrate = '48k'\nformat = 'cu8'\n{rest}"
    )
}

/// A recorder that does not outlive its test.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = (self.0.kill(), self.0.wait());
    }
}

fn lines(pipe: impl Read) -> impl Iterator<Item = String> {
    BufReader::new(pipe).lines().map(Result::unwrap)
}

#[test]
fn every_call_that_was_reported_outlasts_a_kill_and_is_uploaded() {
    let (folder, (url, uploads)) = (Folder::new(), rdio_scanner());
    folder.write("air.cu8", calls(&[0.5; 40], 0.0));
    let (mut random, mut reported) = (rand_pcg::Pcg32::seed_from_u64(7), Vec::new());
    const KILLS: usize = 12;
    for hour in 0..KILLS {
        folder.write(
            "r.toml",
            config(
                "air.cu8",
                &format!(
                    "start = 2025-01-06T{hour:02}:00:00Z\n{TOWN}{}",
                    upload_table("town", &url)
                ),
            ),
        );
        let mut recorder = Running(
            folder
                .command("record r.toml --json")
                .stdout(Stdio::piped())
                .stderr(Stdio::null())
                .spawn()
                .unwrap(),
        );
        let mut ends =
            lines(recorder.0.stdout.take().unwrap()).filter(|line| line.contains("call_end"));
        reported.extend((&mut ends).take(random.random_range(0..10)));
        std::thread::sleep(Duration::from_micros(random.random_range(0..30_000)));
        drop(recorder);
        reported.extend(ends);
    }
    folder.write(
        "r.toml",
        config("-", &format!("{TOWN}{}", upload_table("town", &url))),
    );
    folder.succeed("record r.toml");

    let reported = saved(
        &folder,
        &Vec::from_iter(
            reported
                .iter()
                .map(|line| serde_json::from_str(line).unwrap()),
        ),
    );
    let uploads = uploads.lock().unwrap();
    let distinct = BTreeSet::from_iter(uploads.iter().cloned());
    assert!(
        reported.len() > 30
            && reported
                .iter()
                .all(|(record, _)| distinct.contains(&key(record)))
    );
    assert!(uploads.len() - distinct.len() <= KILLS);
    let mut indexed = folder.events("calls r.toml");
    indexed
        .iter_mut()
        .for_each(|call| call["type"] = json!("call_end"));
    let indexed = saved(&folder, &indexed);
    assert!(
        reported.iter().all(|call| indexed.contains(call))
            && indexed.iter().all(|(_, sound)| sound.len() > 3500)
    );
}

#[test]
fn full_disk_costs_the_calls_of_that_time_and_is_reported() {
    let folder = Folder::new();
    folder.write("air.cu8", calls(&[1.0, 8.0, 1.0], 1.0));
    folder.write("r.toml", config("air.cu8", TOWN));
    // No file may grow beyond 50 KiB, or 100 in some shells.
    let mut shell = Command::new("sh");
    shell
        .args(["-c", "ulimit -f 100; exec \"$0\" record r.toml --json"])
        .arg(folder.command("").get_program());
    let run = Run::of(shell.current_dir(folder.path("")));
    assert!(
        run.code == Some(1) && run.stderr.contains("is lost") && run.stderr.contains("saved again"),
        "{}",
        run.stderr
    );
    assert_eq!(
        (
            saved(&folder, &run.events()).len(),
            pick(&run.events(), "call_lost", &["call"])
        ),
        (2, vec![json!([2])])
    );
    assert_eq!(folder.events("calls r.toml").len(), 2);
}

#[test]
fn retention_keeps_the_newest_calls_and_all_are_still_uploaded() {
    let (folder, (url, uploads)) = (Folder::new(), rdio_scanner());
    folder.write("air.cu8", calls(&[1.0; 6], 0.0));
    folder.write(
        "r.toml",
        config(
            "air.cu8",
            &format!(
                "{TOWN}{}[retention]\nsize = '50kB'",
                upload_table("town", &url)
            ),
        ),
    );
    folder.succeed("record r.toml");
    assert_eq!(
        Value::from_iter(
            folder
                .events("calls r.toml")
                .iter()
                .map(|call| call["id"].clone())
        ),
        json!([6, 5])
    );
    assert_eq!(uploads.lock().unwrap().len(), 6);
}

#[test]
fn absent_source_and_stuck_upload_hold_up_nothing_and_sighup_reloads_the_names() {
    let folder = Folder::new();
    let [radio, stuck] = [(); 2].map(|()| TcpListener::bind("127.0.0.1:0").unwrap());
    let rest = format!(
        "{TOWN}talkgroups = 'groups.csv'\n[[source]]\ninput = 'rtl_tcp://{}'\ncenter = '155M'\nrate = '48k'\n{}{}",
        radio.local_addr().unwrap(),
        TOWN.replace("town", "hill").replace("154", "155"),
        upload_table("town", &format!("http://{}", stuck.local_addr().unwrap())),
    );
    folder.write("r.toml", config("-", &rest));
    folder.write("groups.csv", "Decimal,Alpha Tag\n1,Old\n");
    let mut command = folder.command("record r.toml --json");
    let mut recorder = Running(
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap(),
    );
    let (mut pipe, mut log) = (
        recorder.0.stdin.take().unwrap(),
        lines(recorder.0.stderr.take().unwrap()),
    );
    let mut events = lines(recorder.0.stdout.take().unwrap())
        .map(|line| serde_json::from_str::<Value>(&line).unwrap());
    let mut next = |kind: &str| events.find(|event| event["type"] == kind).unwrap();
    let signal = |name: &str| {
        assert!(
            Command::new("sh")
                .args(["-c", &format!("kill -{name} {}", recorder.0.id())])
                .status()
                .unwrap()
                .success()
        )
    };

    drop(radio.accept().unwrap());
    assert_eq!(next("source")["health"], "lost");
    for (list, logged, name) in [
        (
            "Decimal,Alpha Tag\nx,Broken\n",
            "keeps its old lists",
            "Old",
        ),
        ("Decimal,Alpha Tag\n1,New\n", "town: the lists", "New"),
    ] {
        folder.write("groups.csv", list);
        signal("HUP");
        let line = log.find(|line| line.contains(logged)).unwrap();
        assert!(
            line.starts_with("20") && line.as_bytes()[10] == b'T',
            "{line}"
        );
        pipe.write_all(&calls(&[1.0], 3.0)).unwrap();
        assert_eq!(next("call_end")["name"], name);
    }
    // The radio comes, and is unplugged within a call.
    std::thread::spawn(move || {
        for mut stream in radio.incoming().flatten() {
            let greeted = stream
                .write_all(b"RTL0\0\0\0\x05\0\0\0\x1D")
                .and_then(|()| stream.read_exact(&mut [0; 15]));
            if greeted.is_ok() {
                stream.write_all(&calls(&[2.0], 0.0)).unwrap();
                return radio.incoming().for_each(drop);
            }
        }
    });
    let call = next("call_end");
    assert!(
        call["system"] == "hill" && call["duration"].as_f64() > Some(1.5),
        "{call}"
    );
    signal("TERM");
    let _request = stuck.accept().unwrap().0.shutdown(std::net::Shutdown::Both);
    assert!(log.any(|line| line.contains("2 calls stay in the queue")));
    assert!(recorder.0.wait().unwrap().success());
}
