//! P25 calls as events and as files.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Result;
use serde_json::{Value, json};
use twoslot_protocol::call::{CallIndication, Destination};
use twoslot_trunking::calls::{Call, Change, Ending, Tracker};

use super::Event;
use super::printer::rounded;
use super::voice_file::VoiceFile;

/// The calls of one carrier.
pub struct CallLog {
    folder: Option<PathBuf>,
    /// By logical channel; Phase 1 has none.
    channels: BTreeMap<Option<u8>, Channel>,
}

#[derive(Default)]
struct Channel {
    tracker: Tracker,
    file: Option<VoiceFile>,
}

type Changes = Vec<(Duration, Change)>;

fn time(seconds: f64) -> Duration {
    Duration::try_from_secs_f64(seconds).unwrap_or_default()
}

impl CallLog {
    /// Voice is saved in `folder`, if there is one.
    pub fn new(folder: Option<PathBuf>) -> Self {
        Self {
            folder,
            channels: BTreeMap::new(),
        }
    }

    pub fn push(
        &mut self,
        t: f64,
        lch: Option<u8>,
        sign: CallIndication,
        events: &mut Vec<Event>,
    ) -> Result<()> {
        let channel = self.channels.entry(lch).or_default();
        let mut changes = Vec::new();
        channel.tracker.push(time(t), sign, &mut changes);
        channel.report(changes, lch, self.folder.as_deref(), events)
    }

    pub fn tick(&mut self, now: f64, events: &mut Vec<Event>) -> Result<()> {
        self.each(events, |tracker, changes| tracker.tick(time(now), changes))
    }

    pub fn finish(&mut self, now: f64, events: &mut Vec<Event>) -> Result<()> {
        self.each(events, |tracker, changes| {
            tracker.finish(time(now), changes)
        })
    }

    fn each(
        &mut self,
        events: &mut Vec<Event>,
        step: impl Fn(&mut Tracker, &mut Changes),
    ) -> Result<()> {
        self.channels.iter_mut().try_for_each(|(&lch, channel)| {
            let mut changes = Vec::new();
            step(&mut channel.tracker, &mut changes);
            channel.report(changes, lch, self.folder.as_deref(), events)
        })
    }
}

impl Channel {
    fn report(
        &mut self,
        changes: Changes,
        lch: Option<u8>,
        folder: Option<&Path>,
        events: &mut Vec<Event>,
    ) -> Result<()> {
        for (time, change) in changes {
            let t = time.as_secs_f64();
            match change {
                Change::Started(call) => events.push(call_started(t, &call, lch)),
                Change::Voice(_) if folder.is_none() => {}
                Change::Voice(frame) => self
                    .file
                    .get_or_insert_with(|| VoiceFile::new(frame.codec()))
                    .write(&frame)?,
                Change::Ended(call, ending) => {
                    let file = self.file.take().zip(folder);
                    let file = file.map(|(file, folder)| file.finish(folder, &stem(&call, lch)));
                    events.push(call_ended(t, &call, ending, lch, file.transpose()?));
                }
            }
        }
        Ok(())
    }
}

fn prefix(lch: Option<u8>) -> String {
    lch.map(|lch| format!("lch {lch}  ")).unwrap_or_default()
}

/// The kind of destination, and its number.
fn destination(call: &Call) -> Option<(&'static str, u32)> {
    call.destination.map(|destination| match destination {
        Destination::Group(group) => ("group", group.get().into()),
        Destination::Unit(unit) => ("unit", unit.get()),
        Destination::Telephone(unit) => ("telephone", unit.get()),
    })
}

fn fields(call: &Call, lch: Option<u8>) -> Value {
    let mut fields = match destination(call) {
        Some(("group", group)) => json!({"group": group}),
        Some(("telephone", unit)) => json!({"target": unit, "telephone": true}),
        other => json!({"target": other.map(|(_, unit)| unit)}),
    };
    fields["source"] = json!(call.source);
    fields["encrypted"] = call.encrypted.into();
    fields["emergency"] = call.emergency.into();
    if let Some(encryption) = call.encryption.filter(|_| call.encrypted) {
        fields["algorithm"] = json!(encryption.algorithm);
        fields["key_id"] = json!(encryption.key);
    }
    if let Some(lch) = lch {
        fields["lch"] = lch.into();
    }
    fields["start"] = rounded(call.start.as_secs_f64()).into();
    fields
}

fn describe(call: &Call) -> String {
    let to = destination(call).map(|(kind, number)| format!("{kind} {number}"));
    let from = call.source.map(|source| format!("source {source}"));
    let emergency = call.emergency.then(|| "EMERGENCY".into());
    let encrypted = call.encrypted.then(|| match call.encryption {
        Some(how) => {
            let algorithm = how
                .algorithm
                .name()
                .map_or(format!("algorithm {}", how.algorithm), Into::into);
            format!("encrypted ({algorithm}, key {})", how.key)
        }
        None => "encrypted".into(),
    });
    Vec::from_iter([to, from, emergency, encrypted].into_iter().flatten()).join(", ")
}

fn stem(call: &Call, lch: Option<u8>) -> String {
    let start = Some(format!("{:010.3}", call.start.as_secs_f64()));
    let to = destination(call).map(|(kind, number)| format!("{kind}{number}"));
    let from = call.source.map(|source| format!("from{source}"));
    let lch = lch.map(|lch| format!("lch{lch}"));
    let encrypted = call.encrypted.then(|| "encrypted".into());
    Vec::from_iter([start, to, from, lch, encrypted].into_iter().flatten()).join("-")
}

pub fn call_started(t: f64, call: &Call, lch: Option<u8>) -> Event {
    let line = format!("{}call start: {}", prefix(lch), describe(call));
    Event {
        t,
        kind: "call_start",
        fields: fields(call, lch),
        line,
    }
}

pub fn call_ended(
    t: f64,
    call: &Call,
    ending: Ending,
    lch: Option<u8>,
    file: Option<PathBuf>,
) -> Event {
    let reason = match ending {
        Ending::Released => "released",
        Ending::Replaced => "replaced",
        Ending::Cut => "cut",
        _ => "lost",
    };
    let (seconds, frames) = (call.duration.as_secs_f64(), call.frames);
    let mut line = format!(
        "{}call end: {}, {seconds:.2} s, {frames} frames, {reason}",
        prefix(lch),
        describe(call)
    );
    let mut fields = fields(call, lch);
    fields["duration"] = rounded(seconds).into();
    fields["frames"] = frames.into();
    fields["errors"] = call.errors.into();
    fields["reason"] = reason.into();
    if let Some(file) = file {
        line += &format!(", saved as {}", file.display());
        fields["file"] = file.to_string_lossy().into();
    }
    Event {
        t,
        kind: "call_end",
        fields,
        line,
    }
}
