//! What `p25 follow --out` leaves on disk.

use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::Stdio;

use serde_json::{Value, json};

use super::{SMALL, WIDE, recorded};
use crate::support::{Folder, pick};

pub fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = folder
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path());
    entries
        .flat_map(|path| {
            if path.is_dir() {
                files(&path)
            } else {
                vec![path]
            }
        })
        .collect()
}

fn read_json(folder: &Folder, name: &str) -> Value {
    serde_json::from_slice(&folder.read(name)).unwrap()
}

#[test]
fn a_call_has_a_record_in_the_shape_of_trunk_recorder_and_the_site_a_summary() {
    let (folder, sent) = recorded(SMALL);
    let follow = format!(
        "p25 follow air.cf32 {WIDE} --talkgroups groups.csv --out calls --name county --start 2025-01-06T09:00:00Z"
    );
    let events = folder.events(&follow);
    let call = &pick(&events, "call_end", &["group", "record", "file", "start"])[1];
    assert_eq!(call[0], 200);
    let milliseconds = 1_736_154_000_000 + (call[3].as_f64().unwrap() * 1e3) as u64;
    let record = read_json(&folder, call[1].as_str().unwrap());
    assert!(
        record["start_time_ms"]
            .as_u64()
            .unwrap()
            .abs_diff(milliseconds)
            <= 1
    );
    let milliseconds = record["start_time_ms"].as_u64().unwrap();
    let stem = format!(
        "calls/county/2025/1/6/200-{}.{:03}_851062500.1-call_2",
        milliseconds / 1000,
        milliseconds % 1000
    );
    assert_eq!(
        [&call[1], &call[2]],
        [
            &json!(format!("{stem}.json")),
            &json!(format!("{stem}.amb"))
        ]
    );
    assert_eq!(
        folder.read(&format!("{stem}.amb")),
        folder.read(pick(&sent, "call_end", &["file"])[1][0].as_str().unwrap())
    );
    let expected = json!({
        "call_num": 2, "freq": 851_062_500, "tdma_slot": 1, "phase2_tdma": 1, "color_code": 0x293, "call_length": 2,
        "emergency": 0, "encrypted": 1, "priority": 4, "mode": 0, "duplex": 0, "short_name": "county",
        "audio_type": "digital tdma", "talkgroup": 200, "talkgroup_tag": "Roads",
        "talkgroup_description": "Road maintenance", "talkgroup_group_tag": "Public Works",
        "talkgroup_group": "Services", "algorithm": 0x84, "key_id": 0x12,
    });
    for (key, value) in expected.as_object().unwrap() {
        assert_eq!(&record[key], value, "{key}");
    }
    assert_eq!(
        [&record["srcList"][0]["src"], &record["freqList"][0]["freq"]],
        [2, 851_062_500]
    );
    assert!(
        (15..25)
            .contains(&(record["signal"].as_i64().unwrap() - record["noise"].as_i64().unwrap()))
    );

    let site = read_json(&folder, "calls/county/site-1736154000.json");
    assert_eq!(
        [
            &site["wacn"],
            &site["site"]["frequency"],
            &site["groups"][0]["calls"],
            &site["units"][2]["group"]
        ],
        [0xBEE00, 851_012_500, 1, 300]
    );
    // Frames and a record for each call, sound for the two clear ones, and the summary.
    assert_eq!(files(&folder.path("calls")).len(), 3 * 2 + 2 + 2);
    folder.succeed(&follow);
    assert_eq!(
        files(&folder.path("calls")).len(),
        2 * (3 * 2 + 2 + 2),
        "nothing is overwritten"
    );
}

#[test]
fn a_kill_loses_no_finished_call_and_leaves_no_part_of_another() {
    let (folder, _) = recorded(&SMALL.replace("radio = 3,", "radio = 3, duration = 9,"));
    let mut command = folder.command(&format!(
        "p25 follow - --format cf32 {WIDE} --out calls --json"
    ));
    let mut follow = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut input = follow.stdin.take().unwrap();
    input
        .write_all(&folder.read("air.cf32")[..7 * 240_000 * 8])
        .unwrap();
    let lines = BufReader::new(follow.stdout.take().unwrap())
        .lines()
        .map(Result::unwrap);
    let mut ended = lines.filter(|line| line.contains("call_end"));
    let named = Vec::from_iter(
        ended
            .by_ref()
            .take(2)
            .map(|line| serde_json::from_str::<Value>(&line).unwrap()),
    );
    follow.kill().unwrap();
    follow.wait().unwrap();
    assert_eq!(files(&folder.path("calls")).len(), 2 * 2 + 1);
    for call in named {
        assert_eq!(
            read_json(&folder, call["record"].as_str().unwrap())["talkgroup"],
            call["group"]
        );
        assert_eq!(
            folder.read(call["file"].as_str().unwrap()).len(),
            4 + 90 * 8
        );
    }
}
