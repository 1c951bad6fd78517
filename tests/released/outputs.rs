//! What release 711806f printed and saved, for its own examples and for generated signals.
//!
//! A transcript has each command after `$`, then its standard output, then each new file after `>`:
//! a record as JSON, a CSV file as text, voice frames as length and CRC-32, and sound as its length.
//! Later versions may add fields, kinds of event and files. Nothing else may change, but for what the
//! modems measure.

use serde_json::Value;

use crate::support::Folder;

/// Each with how far it may move. Times may do so by a Phase 2 symbol or two.
const MEASURED: [(&[&str], f64); 4] = [
    (&["t", "start", "duration", "len"], 0.0011),
    (&["start_time_ms", "stop_time_ms", "call_length_ms"], 1.0),
    (&["level", "quality", "quality_db", "signal", "noise"], 6.0),
    (
        &["carrier_offset", "offset", "deviation", "freq_error"],
        25.0,
    ),
];
const ADDED_EVENTS: [&str; 1] = ["health"];

fn holds(key: &str, frozen: &Value, now: &Value) -> bool {
    match (frozen, now) {
        (Value::Object(frozen), Value::Object(now)) => frozen
            .iter()
            .all(|(key, value)| now.get(key).is_some_and(|now| holds(key, value, now))),
        (Value::Array(frozen), Value::Array(now)) => {
            frozen.len() == now.len()
                && frozen
                    .iter()
                    .zip(now)
                    .all(|(frozen, now)| holds(key, frozen, now))
        }
        (Value::Number(frozen), Value::Number(now)) => {
            let tolerance = MEASURED
                .iter()
                .find(|(keys, _)| keys.contains(&key))
                .map_or(0.0, |&(_, tolerance)| tolerance);
            frozen.is_f64() == now.is_f64()
                && (frozen.as_f64().unwrap() - now.as_f64().unwrap()).abs() <= tolerance
        }
        _ => frozen == now,
    }
}

fn saved(folder: &Folder, name: &str) -> Value {
    let bytes = folder.read(name);
    match name.rsplit('.').next() {
        Some("json") => serde_json::from_slice(&bytes).unwrap(),
        Some("csv") => String::from_utf8(bytes).unwrap().into(),
        Some("wav") => bytes.len().into(),
        _ => format!(
            "{} {:08X}",
            bytes.len(),
            crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC).checksum(&bytes)
        )
        .into(),
    }
}

/// A line for people, without the carrier's offset.
fn unmeasured(line: &str) -> String {
    match line.split_once("carrier ") {
        Some((before, after)) => format!("{before}{}", after.split_once(" Hz").unwrap().1),
        None => line.into(),
    }
}

fn check(transcript: &str) {
    let folder = Folder::new();
    folder.write("p25-site.toml", include_str!("inputs/p25-site.toml"));
    folder.write("ltr-site.toml", include_str!("inputs/ltr-site.toml"));
    folder.write(
        "p25-talkgroups.csv",
        include_str!("inputs/p25-talkgroups.csv"),
    );
    for block in transcript[2..].split("\n$ ") {
        let mut lines = block.lines();
        let command = lines.next().unwrap();
        let (files, printed): (Vec<_>, Vec<_>) = lines.partition(|line| line.starts_with("> "));
        let run = folder.succeed(command);
        if command.contains("--json") {
            let mut events = run.events();
            events.retain(|event| !ADDED_EVENTS.iter().any(|added| event["type"] == *added));
            for (frozen, now) in printed.iter().zip(&events) {
                assert!(
                    holds("", &serde_json::from_str(frozen).unwrap(), now),
                    "{command}\n{frozen}\n{now}"
                );
            }
            assert_eq!(events.len(), printed.len(), "{command}");
        } else {
            assert_eq!(
                Vec::from_iter(run.stdout.lines().map(unmeasured)),
                Vec::from_iter(printed.into_iter().map(unmeasured)),
                "{command}"
            );
        }
        for (name, frozen) in files.iter().filter_map(|line| line[2..].split_once(' ')) {
            let now = saved(&folder, name);
            assert!(
                holds("", &serde_json::from_str(frozen).unwrap(), &now),
                "{name}\n{frozen}\n{now}"
            );
        }
    }
}

#[test]
fn phase_1_is_received_as_it_was() {
    check(include_str!("711806f/phase1.txt"));
}

#[test]
fn phase_2_is_received_as_it_was() {
    check(include_str!("711806f/phase2.txt"));
}

#[test]
fn ltr_is_received_and_its_site_runs_as_it_did() {
    check(include_str!("711806f/ltr.txt"));
}

#[test]
fn the_example_site_runs_and_is_followed_as_it_was() {
    check(include_str!("711806f/site.txt"));
}
