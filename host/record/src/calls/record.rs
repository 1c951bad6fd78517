//! One transmission's record, as the `follow` commands keep it.

use std::path::{Path, PathBuf};
use std::time::Duration;

use chrono::{DateTime, Utc};
use serde_json::json;
use twoslot_receive::{Address, Air, Call};
use twoslot_trunking::p25::Phase;

use crate::store::{GroupNames, Part, Record, Talker};

/// The record of a call of the system `name` that began at `start`.
pub fn of(call: &Call, start: DateTime<Utc>, name: &str) -> Record {
    let (stop, time, emergency) = (
        start + call.duration,
        start.timestamp(),
        call.emergency.into(),
    );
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
    let level = call.signal.and_then(|signal| signal.level_dbfs);
    let whole = |value: Option<f64>| value.map_or(0, |value| value.round() as i64);
    let encryption = call.encryption.filter(|_| call.encrypted);
    let alias = call.alias.clone().unwrap_or_default().to_string();
    Record {
        twoslot_format: Record::FORMAT,
        call_num: call.number,
        freq: call.frequency,
        freq_error: whole(call.signal.and_then(|signal| Some(signal.error?.0))),
        signal: whole(level),
        noise: whole(
            call.signal
                .and_then(|signal| Some(level? - signal.quality_db?)),
        ),
        tdma_slot: call.lch.unwrap_or(0),
        phase2_tdma: is_tdma.into(),
        start_time: time,
        start_time_ms: start.timestamp_millis(),
        stop_time: stop.timestamp(),
        stop_time_ms: stop.timestamp_millis(),
        call_length: (call.duration + Duration::from_millis(500)).as_secs(),
        call_length_ms: call.duration.as_millis() as u64,
        emergency,
        priority: options.priority,
        mode: options.packet.into(),
        duplex: options.duplex.into(),
        encrypted: call.encrypted.into(),
        talkgroup: call
            .group()
            .or(call.destination.map(Address::number))
            .unwrap_or(0),
        names: GroupNames::new(
            group.alpha_tag.as_str(),
            group.description.as_str(),
            group.tag.as_str(),
            group.category.as_str(),
        ),
        audio_type: audio_type.into(),
        short_name: name.into(),
        parts: vec![Part {
            freq: call.frequency,
            time,
            len: call.duration.as_millis() as f64 / 1e3,
            error_count: call.errors,
            ..Part::default()
        }],
        talkers: Vec::from_iter(call.source.map(|source| Talker {
            src: source.get(),
            time,
            emergency,
            tag_ota: alias,
            ..Talker::default()
        })),
        unit_call: call.group().is_none().into(),
        patched_talkgroups: call
            .patched
            .iter()
            .map(|group| group.get().into())
            .collect(),
        algorithm: encryption.map(|encryption| encryption.algorithm.get()),
        key_id: encryption.map(|encryption| encryption.key.get()),
        color_code: call.nac.map(|nac| nac.get().into()),
        ..Record::default()
    }
}

/// The file's contents: the record, the call's other files, and why it has none.
pub fn text(record: &Record, call: &Call) -> String {
    let name = |path: &Option<PathBuf>| {
        path.as_deref()
            .and_then(Path::file_name)
            .map(|name| name.to_string_lossy().into_owned())
    };
    let mut fields = json!(record);
    // The recorder's retention deletes the files that a record lists.
    fields
        .as_object_mut()
        .and_then(|fields| fields.shift_remove("files"));
    fields["voice_file"] = name(&call.files.voice).into();
    for (key, value) in [
        ("sound_file", name(&call.files.sound)),
        ("why", call.unheard.map(|why| why.name().into())),
    ] {
        value
            .into_iter()
            .for_each(|value| fields[key] = value.into());
    }
    format!("{fields:#}\n")
}
