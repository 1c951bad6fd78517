//! Each call's voice, and its record in the shape of trunk-recorder's.
//!
//! No name from a file or from the air goes into a path.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result};
use chrono::{DateTime, Datelike, Utc};
use serde_json::{Value, json};
use twoslot_protocol::call::Destination;
use twoslot_receive::monitor::{Monitor, Signal};
use twoslot_trunking::p25::Phase;
use twoslot_trunking::p25::follow::{Call, Report};

use super::talkgroups::Talkgroups;
use crate::rx::{VoiceFile, write_whole};

/// The version of the records and of the summary.
pub const FORMAT: u32 = 1;

pub fn parse_name(text: &str) -> Result<String, String> {
    let plain = text
        .bytes()
        .all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte));
    match plain && (1..=64).contains(&text.len()) {
        true => Ok(text.into()),
        false => Err("a name has 1 to 64 letters, digits, - and _".into()),
    }
}

pub fn parse_start(text: &str) -> Result<DateTime<Utc>, String> {
    let time = text
        .parse::<DateTime<Utc>>()
        .ok()
        .filter(|time| (1970..=9999).contains(&time.year()));
    time.ok_or(
        "write a time with its zone, such as 2025-01-06T09:00:00Z or 2025-01-06T09:00:00-05:00"
            .into(),
    )
}

/// The files of one call.
pub struct Files {
    pub record: PathBuf,
    pub voice: Option<PathBuf>,
}

/// What is gathered during a call.
struct Open {
    call: Call,
    voice: Option<VoiceFile>,
    signal: Option<Signal>,
}

pub struct Records {
    /// That of this system.
    pub folder: PathBuf,
    pub name: String,
    /// When the input began.
    pub start: DateTime<Utc>,
    open: BTreeMap<u64, Open>,
}

impl Records {
    pub fn new(out: &Path, name: &str, start: DateTime<Utc>) -> Result<Self> {
        let folder = out.join(name);
        fs::create_dir_all(&folder).with_context(|| folder.display().to_string())?;
        Ok(Self {
            folder,
            name: name.into(),
            start,
            open: BTreeMap::new(),
        })
    }

    /// Returns the files of a call that has ended.
    pub fn take(
        &mut self,
        report: &Report,
        monitor: &Monitor,
        talkgroups: &Talkgroups,
    ) -> Result<Option<Files>> {
        match report {
            Report::Started(call) => drop(self.open.insert(
                call.number,
                Open {
                    call: call.clone(),
                    voice: None,
                    signal: None,
                },
            )),
            Report::Voice(number, frame) => {
                if let Some(open) = self.open.get_mut(number) {
                    open.voice
                        .get_or_insert_with(|| VoiceFile::new(frame.codec()))
                        .write(frame)?;
                    if open.signal.is_none() {
                        let frequency = open.call.place.map(|place| place.downlink);
                        let is_its = |signal: &Signal| {
                            signal.frequency == frequency && signal.quality_db.is_some()
                        };
                        open.signal = monitor.signals().into_iter().find(is_its);
                    }
                }
            }
            Report::Ended(call, _) => {
                let Some(Open { voice, signal, .. }) = self.open.remove(&call.number) else {
                    return Ok(None);
                };
                let start = self.start + call.details.start;
                let folder = self.folder.join(format!(
                    "{}/{}/{}",
                    start.year(),
                    start.month(),
                    start.day()
                ));
                fs::create_dir_all(&folder).with_context(|| folder.display().to_string())?;
                let stem = stem(call, start);
                // The record comes last, so that whoever waits for it finds the voice there.
                let voice = voice
                    .map(|voice| voice.finish(&folder, &stem))
                    .transpose()?;
                let mut record = self.record(call, signal, talkgroups);
                record["color_code"] = json!(monitor.follower().survey().nac());
                record["voice_file"] = json!(
                    voice
                        .as_deref()
                        .and_then(Path::file_name)
                        .map(|name| name.to_string_lossy())
                );
                let record =
                    write_whole(&folder, &stem, ".json", format!("{record:#}\n").as_bytes())?;
                return Ok(Some(Files { record, voice }));
            }
            _ => {}
        }
        Ok(None)
    }

    fn record(&self, call: &Call, signal: Option<Signal>, talkgroups: &Talkgroups) -> Value {
        let details = &call.details;
        let start = self.start + details.start;
        let stop = start + details.duration;
        let (options, group) = (
            call.options.unwrap_or_default(),
            talkgroups.of(call.group()),
        );
        let is_tdma = call
            .place
            .is_some_and(|place| place.phase == Some(Phase::Two));
        let frequency = call.place.map(|place| place.downlink);
        let level = signal.and_then(|signal| signal.level_dbfs);
        let noise = level
            .zip(signal.and_then(|signal| signal.quality_db))
            .map(|(level, quality)| level - quality);
        let whole = |value: Option<f64>| value.map_or(0, |value| value.round() as i64);
        let flag = u8::from;
        let sources = Vec::from_iter(details.source.map(|source| {
            json!({"src": source, "time": start.timestamp(), "pos": 0.0, "emergency": flag(details.emergency),
                "signal_system": "", "tag": "", "tag_ota": call.alias.clone().unwrap_or_default()})
        }));
        let mut record = json!({
            "twoslot_format": FORMAT,
            "call_num": call.number,
            "freq": frequency,
            "freq_error": whole(signal.and_then(|signal| signal.error).map(|error| error.0)),
            "signal": whole(level),
            "noise": whole(noise),
            "source_num": 0,
            "recorder_num": 0,
            "tdma_slot": call.place.and_then(|place| place.lch).unwrap_or(0),
            "phase2_tdma": flag(is_tdma),
            "start_time": start.timestamp(),
            "start_time_ms": start.timestamp_millis(),
            "stop_time": stop.timestamp(),
            "stop_time_ms": stop.timestamp_millis(),
            "call_length": (details.duration + Duration::from_millis(500)).as_secs(),
            "call_length_ms": details.duration.as_millis() as u64,
            "emergency": flag(details.emergency),
            "priority": options.priority,
            "mode": flag(options.packet),
            "duplex": flag(options.duplex),
            "encrypted": flag(details.encrypted),
            "talkgroup": addressee(call),
            "talkgroup_tag": group.alpha_tag,
            "talkgroup_description": group.description,
            "talkgroup_group_tag": group.tag,
            "talkgroup_group": group.category,
            "audio_type": if is_tdma { "digital tdma" } else { "digital" },
            "short_name": self.name,
            "freqList": [{"freq": frequency, "time": start.timestamp(), "pos": 0.0,
                "len": details.duration.as_millis() as f64 / 1e3, "error_count": details.errors, "spike_count": 0}],
            "srcList": sources,
            "unit_call": flag(call.group().is_none()),
        });
        if !call.patched.is_empty() {
            record["patched_talkgroups"] = json!(call.patched);
        }
        if let Some(encryption) = details.encryption.filter(|_| details.encrypted) {
            (record["algorithm"], record["key_id"]) =
                (json!(encryption.algorithm), json!(encryption.key));
        }
        record
    }
}

/// The group, or the radio that is called.
fn addressee(call: &Call) -> u32 {
    match call.details.destination {
        Some(Destination::Group(group)) => group.get().into(),
        Some(Destination::Unit(unit) | Destination::Telephone(unit)) => unit.get(),
        None => 0,
    }
}

fn stem(call: &Call, start: DateTime<Utc>) -> String {
    let frequency = call
        .place
        .map_or("unknown".into(), |place| place.downlink.0.to_string());
    let slot = call
        .place
        .and_then(|place| place.lch)
        .map(|lch| format!(".{lch}"))
        .unwrap_or_default();
    let (seconds, milliseconds) = (start.timestamp(), start.timestamp_subsec_millis());
    format!(
        "{}-{seconds}.{milliseconds:03}_{frequency}{slot}-call_{}",
        addressee(call),
        call.number
    )
}
