//! What the recorder tells, as typed values, as JSON and as lines of text.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, SyncSender, TrySendError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use chrono::{DateTime, SecondsFormat, Utc};
use serde_json::{Value, json};
use twoslot_receive::{Event, Pace};

use super::Controls;
use crate::status::Health;
use crate::store::Record;

/// The most reports that wait for the listener.
const QUEUE: usize = 4096;

/// Where a call has been put.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Saved {
    /// Its number in the index, unless that could not be written.
    pub id: Option<i64>,
    /// Its record.
    pub record: PathBuf,
    /// Its WAV file, or else its MP3.
    pub audio: Option<PathBuf>,
}

/// What happens to a call: after `Started`, one of the other three. A grant that was not heard is
/// only `Skipped`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Stage {
    /// Its first transmission has begun.
    Started,
    /// Its files are whole, and it is in the upload queues.
    Ended(Saved),
    /// It is not kept, for this reason.
    Skipped(&'static str),
    /// It could not be saved, for this reason.
    Lost(String),
}

/// Something that has happened.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Report {
    /// What the receiver says of a system or its reception.
    Event(Box<Event>),
    /// A call, when this much of the input had been read.
    Call(Duration, Box<Record>, Stage),
    /// The source of this name has been lost, and why, or is back.
    Source(DateTime<Utc>, String, Health, Option<String>),
}

fn time(time: DateTime<Utc>) -> String {
    time.to_rfc3339_opts(SecondsFormat::Millis, true)
}

impl Report {
    /// As `record --json` prints it.
    pub fn json(&self) -> Option<Value> {
        let (t, record, stage) = match self {
            Self::Event(event) => return event.to_json(),
            Self::Source(utc, name, health, error) => {
                return Some(
                    json!({"type": "source", "utc": time(*utc), "name": name, "health": health, "error": error}),
                );
            }
            Self::Call(t, record, stage) => (t, record, stage),
        };
        let (kind, utc) = match stage {
            Stage::Started => ("call_start", record.start()),
            Stage::Ended(_) => ("call_end", record.stop()),
            Stage::Skipped(_) => ("call_skipped", record.stop()),
            Stage::Lost(_) => ("call_lost", record.stop()),
        };
        let (sources, name) = (record.sources(), record.names.name());
        let mut object = json!({
            "type": kind, "t": t.as_millis() as f64 / 1e3, "utc": time(utc), "system": record.short_name,
            "call": record.call_num, "group": record.talkgroup, "unit_call": record.unit_call != 0,
            "name": (!name.is_empty()).then_some(name), "source": sources.first(), "sources": sources,
            "frequency": record.freq, "start": time(record.start()),
            "emergency": record.emergency != 0, "encrypted": record.encrypted != 0,
        });
        if !matches!(stage, Stage::Started) {
            object["duration"] = json!(record.call_length_ms as f64 / 1e3);
        }
        match stage {
            Stage::Started => {}
            Stage::Ended(Saved { id, record, audio }) => {
                (object["id"], object["record"]) = (json!(id), json!(record.to_string_lossy()));
                object["audio"] = json!(audio.as_ref().map(|path| path.to_string_lossy()));
            }
            Stage::Skipped(why) => object["why"] = json!(why),
            Stage::Lost(why) => object["why"] = json!(why),
        }
        Some(object)
    }

    /// A line for each call that is saved.
    pub fn line(&self) -> Option<String> {
        let Self::Call(_, record, Stage::Ended(saved)) = self else {
            return None;
        };
        let start = record.start().with_timezone(&chrono::Local).format("%F %T");
        Some(format!(
            "{start}  {}, saved as {}",
            Described(record),
            saved.audio.as_ref().unwrap_or(&saved.record).display()
        ))
    }
}

/// A call in a few words.
pub struct Described<'a>(pub &'a Record);

impl fmt::Display for Described<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(record) = self;
        let kind = if record.unit_call == 0 {
            "group"
        } else {
            "radio"
        };
        write!(f, "{}: {kind} {}", record.short_name, record.talkgroup)?;
        if !record.names.name().is_empty() {
            write!(f, " ({})", record.names.name())?;
        }
        for (index, source) in record.sources().iter().enumerate() {
            write!(f, "{} {source}", if index == 0 { " from" } else { " and" })?;
        }
        let flags = [
            (record.emergency, ", emergency"),
            (record.encrypted, ", encrypted"),
        ];
        let flags = String::from_iter(flags.iter().filter(|flag| flag.0 != 0).map(|flag| flag.1));
        write!(f, ", {:.1} s{flags}", record.call_length_ms as f64 / 1e3)
    }
}

/// Passes reports to the listener's thread.
#[derive(Clone)]
pub struct Reporter {
    /// `None` is the end.
    outbox: SyncSender<Option<Report>>,
    pace: Pace,
    missed: Arc<AtomicU64>,
}

impl Reporter {
    pub fn start(
        listener: impl FnMut(Report) + Send + 'static,
        pace: Pace,
    ) -> Result<(Self, JoinHandle<()>)> {
        let (outbox, inbox) = mpsc::sync_channel(QUEUE);
        let listen = move || {
            inbox
                .iter()
                .map_while(std::convert::identity)
                .for_each(listener)
        };
        Ok((
            Self {
                outbox,
                pace,
                missed: Arc::default(),
            },
            thread::Builder::new()
                .name("reports".into())
                .spawn(listen)?,
        ))
    }

    pub fn tell(&self, report: Report) {
        match self.outbox.try_send(Some(report)) {
            Err(TrySendError::Full(report)) if !self.pace.is_real_time() => {
                drop(self.outbox.send(report))
            }
            Err(TrySendError::Full(_)) if self.missed.fetch_add(1, Ordering::Relaxed) == 0 => {
                tracing::warn!(
                    "the events are not being read, and are dropped; calls are still saved"
                );
            }
            _ => {}
        }
    }

    /// Waits for the listener, but only briefly once the recorder is told to stop.
    pub fn finish(self, listening: JoinHandle<()>, controls: &Controls) -> Result<()> {
        let (mut is_told, began) = (false, Instant::now());
        while !listening.is_finished() && (!controls.is_stopped() || began.elapsed().as_secs() < 2)
        {
            is_told = is_told || self.outbox.try_send(None).is_ok();
            thread::sleep(Duration::from_millis(2));
        }
        let missed = self.missed.load(Ordering::Relaxed);
        ensure!(
            missed == 0,
            "{missed} events were dropped, since they were not read"
        );
        Ok(())
    }
}
