//! A call's record, in the shape of trunk-recorder's.

use std::path::Path;
use std::time::Duration;

use chrono::{DateTime, Utc};
use serde_json::{Value, json};
use twoslot_receive::{Address, Air, Call};
use twoslot_trunking::p25::Phase;

/// The version of the records and of the summary.
pub const FORMAT: u32 = 1;

/// The record of a call of the system `name` that began at `start`.
pub fn record(call: &Call, start: DateTime<Utc>, name: &str) -> Value {
    let (stop, frequency, signal) = (start + call.duration, call.frequency, call.signal);
    let (options, group) = (
        call.options.unwrap_or_default(),
        call.talkgroup.clone().unwrap_or_default(),
    );
    let is_tdma = call.air == Air::P25(Some(Phase::Two));
    let audio_type = match call.air {
        _ if is_tdma => "digital tdma",
        Air::P25(_) => "digital",
        _ => "analog",
    };
    let level = signal.and_then(|signal| signal.level_dbfs);
    let noise = level
        .zip(signal.and_then(|signal| signal.quality_db))
        .map(|(level, quality)| level - quality);
    let whole = |value: Option<f64>| value.map_or(0, |value| value.round() as i64);
    let flag = u8::from;
    let sources = Vec::from_iter(call.source.map(|source| {
            json!({"src": source, "time": start.timestamp(), "pos": 0.0, "emergency": flag(call.emergency),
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
        "tdma_slot": call.lch.unwrap_or(0),
        "phase2_tdma": flag(is_tdma),
        "start_time": start.timestamp(),
        "start_time_ms": start.timestamp_millis(),
        "stop_time": stop.timestamp(),
        "stop_time_ms": stop.timestamp_millis(),
        "call_length": (call.duration + Duration::from_millis(500)).as_secs(),
        "call_length_ms": call.duration.as_millis() as u64,
        "emergency": flag(call.emergency),
        "priority": options.priority,
        "mode": flag(options.packet),
        "duplex": flag(options.duplex),
        "encrypted": flag(call.encrypted),
        "talkgroup": addressee(call),
        "talkgroup_tag": group.alpha_tag,
        "talkgroup_description": group.description,
        "talkgroup_group_tag": group.tag,
        "talkgroup_group": group.category,
        "audio_type": audio_type,
        "short_name": name,
        "freqList": [{"freq": frequency, "time": start.timestamp(), "pos": 0.0,
            "len": call.duration.as_millis() as f64 / 1e3, "error_count": call.errors, "spike_count": 0}],
        "srcList": sources,
        "unit_call": flag(call.group().is_none()),
    });
    if !call.patched.is_empty() {
        record["patched_talkgroups"] = json!(call.patched);
    }
    if let Some(encryption) = call.encryption.filter(|_| call.encrypted) {
        (record["algorithm"], record["key_id"]) =
            (json!(encryption.algorithm), json!(encryption.key));
    }
    record["color_code"] = json!(call.nac);
    record["voice_file"] = json!(
        call.files
            .voice
            .as_deref()
            .and_then(Path::file_name)
            .map(|name| name.to_string_lossy())
    );
    if let Some(name) = call.files.sound.as_deref().and_then(Path::file_name) {
        record["sound_file"] = name.to_string_lossy().into();
    }
    if let Some(why) = call.unheard {
        record["why"] = why.name().into();
    }
    record
}

/// The group, or the radio that is called.
fn addressee(call: &Call) -> u32 {
    call.group()
        .or(call.destination.map(Address::number))
        .unwrap_or(0)
}

/// The name of its files, without a suffix.
pub fn stem(call: &Call, start: DateTime<Utc>) -> String {
    let frequency = call
        .frequency
        .map_or("unknown".into(), |frequency| frequency.0.to_string());
    let slot = call.lch.map(|lch| format!(".{lch}")).unwrap_or_default();
    let (seconds, milliseconds) = (start.timestamp(), start.timestamp_subsec_millis());
    format!(
        "{}-{seconds}.{milliseconds:03}_{frequency}{slot}-call_{}",
        addressee(call),
        call.number
    )
}
