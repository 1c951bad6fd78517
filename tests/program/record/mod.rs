//! `record` and `calls`, run as users run them.

mod systems;
#[cfg(unix)]
mod unattended;

use std::f64::consts::TAU;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpListener;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use serde_json::Value;
use twoslot_channel::Iq;

use crate::support::Folder;

/// 09:00 UTC on 6 January 2025, in Unix milliseconds.
const START: i64 = 1_736_154_000_000;

/// Each upload's system, group and start in milliseconds.
type Uploads = Arc<Mutex<Vec<(String, i64, i64)>>>;

/// An Rdio Scanner on loopback, which takes only whole requests.
fn rdio_scanner() -> (String, Uploads) {
    let (listener, uploads) = (
        TcpListener::bind("127.0.0.1:0").unwrap(),
        Uploads::default(),
    );
    let (url, taken) = (
        format!("http://{}", listener.local_addr().unwrap()),
        uploads.clone(),
    );
    std::thread::spawn(move || {
        for stream in listener.incoming().flatten() {
            let mut reader = BufReader::new(&stream);
            let headers = (&mut reader)
                .lines()
                .map_while(Result::ok)
                .take_while(|line| !line.is_empty());
            let length = headers
                .filter_map(|line| {
                    line.to_lowercase()
                        .strip_prefix("content-length: ")?
                        .parse()
                        .ok()
                })
                .last();
            let mut body = vec![0; length.unwrap_or(1)];
            if reader.read_exact(&mut body).is_ok() {
                let body = String::from_utf8_lossy(&body);
                let field = |name: &str| {
                    body.split(&format!("name=\"{name}\"\r\n\r\n"))
                        .nth(1)
                        .unwrap()
                        .lines()
                        .next()
                        .unwrap()
                };
                assert!(body.contains("WAVEfmt"));
                let upload = (
                    field("systemLabel").into(),
                    field("talkgroup").parse().unwrap(),
                    field("timestamp").parse().unwrap(),
                );
                taken.lock().unwrap().push(upload);
                std::thread::sleep(Duration::from_millis(10));
                let _ = (&stream).write_all(
                    b"HTTP/1.1 200 OK\r\nContent-Length: 27\r\n\r\nCall imported successfully.",
                );
            }
        }
    });
    (url, uploads)
}

fn upload_table(system: &str, url: &str) -> String {
    format!(
        "[[upload]]\nkind = 'rdio'\nsystem = '{system}'\nurl = '{url}'\nkey = 'hunter2'\nid = 1\n"
    )
}

/// A transmission of a 1 kHz tone over a CTCSS tone, at 48 kS/s.
fn fm(seconds: f64, deviation: f64, ctcss: f64) -> Vec<Iq> {
    let phase =
        |t: f64| deviation / 1e3 * (TAU * 1e3 * t).sin() + 400.0 / ctcss * (TAU * ctcss * t).sin();
    (0..(seconds * 48e3) as u32)
        .map(|n| Iq::from_polar(0.5, phase(f64::from(n) / 48e3)))
        .collect()
}

fn silence(seconds: f64) -> Vec<Iq> {
    vec![Iq::ZERO; (seconds * 48e3) as usize]
}

/// The record of each call that was reported as ended, and its sound, by system and start.
fn saved(folder: &Folder, events: &[Value]) -> Vec<(Value, Vec<i16>)> {
    let read = |event: &Value| {
        let record: Value =
            serde_json::from_slice(&folder.read(event["record"].as_str().unwrap())).unwrap();
        let wav = event["audio"]
            .as_str()
            .map(|path| hound::WavReader::open(folder.path(path)).unwrap());
        let sound: Vec<i16> = wav
            .map(|wav| wav.into_samples().map(Result::unwrap).collect())
            .unwrap_or_default();
        assert!(sound.is_empty() || record["call_length_ms"] == sound.len() / 8);
        (record, sound)
    };
    let mut calls = Vec::from_iter(
        events
            .iter()
            .filter(|event| event["type"] == "call_end")
            .map(read),
    );
    calls.sort_by_key(|(record, _)| {
        (
            record["short_name"].to_string(),
            record["start_time_ms"].as_i64(),
        )
    });
    calls
}

fn key(record: &Value) -> (String, i64, i64) {
    (
        record["short_name"].as_str().unwrap().into(),
        record["talkgroup"].as_i64().unwrap(),
        record["start_time_ms"].as_i64().unwrap(),
    )
}

/// The share of a sound's power that lies at `hertz`, taken over each 20 ms.
fn tone_share(sound: &[i16], hertz: f64) -> f64 {
    let tone = |block: &[i16]| {
        (0..)
            .zip(block)
            .map(|(n, &x)| Iq::from_polar(x.into(), TAU * f64::from(n) * hertz / 8e3))
            .sum::<Iq>()
            .norm_sqr()
            / 80.0
    };
    sound.chunks_exact(160).map(tone).sum::<f64>()
        / sound.iter().map(|&x| f64::from(x).powi(2)).sum::<f64>()
}
