//! What the tests of several modules need.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

use chrono::{DateTime, Utc};
use serde_json::json;
use twoslot_protocol::ids::UnitId;

use crate::config::Config;
use crate::recorder::call::Transmission;
use crate::store::Record;

/// A configuration in `folder` with one source, the system `county`, and `rest`.
pub fn config(folder: &Path, rest: &str) -> Config {
    let path = folder.join("record.toml");
    let head = "format = 1\n[[source]]\ninput = '-'\n[[system]]\nname = 'county'\nkind = 'p25'\n";
    fs::write(&path, format!("{head}{rest}")).unwrap();
    let (config, findings) = Config::read(&path);
    config.unwrap_or_else(|| panic!("{:#?}", findings.sorted()))
}

/// A call of 1.5 s that starts `second` seconds after 09:00 UTC on 6 January 2025.
pub fn record(second: i64, group: u32) -> Record {
    let start = 1_736_154_000 + second;
    let record = json!({"twoslot_format": 1, "call_num": 1, "short_name": "county", "freq": 851_012_500,
        "start_time": start, "start_time_ms": start * 1000, "call_length_ms": 1500,
        "talkgroup": group, "talkgroup_tag": "Fire", "srcList": [{"src": 7001, "tag": "Engine 1"}]});
    serde_json::from_value(record).unwrap()
}

pub fn at(seconds: f64) -> DateTime<Utc> {
    record(0, 0).start() + Duration::from_secs_f64(seconds)
}

pub fn talk(group: u32, talker: u32, start: f64, seconds: f64) -> Transmission {
    Transmission {
        group,
        talker: UnitId::new(talker),
        start: at(start),
        duration: Duration::from_secs_f64(seconds),
        frames: (seconds * 50.0) as u32,
        sound: tone(seconds),
        ..Transmission::default()
    }
}

pub fn tone(seconds: f64) -> Vec<i16> {
    (0..(seconds * 8000.0) as usize)
        .map(|n| (5000.0 * (n as f64 * 0.5).sin()) as i16)
        .collect()
}

#[track_caller]
pub fn wait_for(mut done: impl FnMut() -> bool) {
    let start = Instant::now();
    while !done() {
        assert!(
            start.elapsed() < Duration::from_secs(120),
            "it never happened"
        );
        std::thread::sleep(Duration::from_millis(5));
    }
}

/// Makes `ca.pem`, and `server.pem` and `server.key` for the loopback address.
pub fn certificates(folder: &Path) {
    fs::create_dir_all(folder).unwrap();
    let new = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2";
    for rest in [
        "-subj /CN=authority -keyout ca.key -out ca.pem",
        "-subj /CN=server -keyout server.key -out server.pem -CA ca.pem -CAkey ca.key \
         -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE",
    ] {
        let words = new.split(' ').chain(rest.split_whitespace());
        let made = Command::new("openssl")
            .args(words)
            .current_dir(folder)
            .output();
        assert!(made.expect("run scripts/require services").status.success());
    }
}
