//! A call as the recorder gathers it: the transmissions of one grant.

use std::io;
use std::time::Duration;

use chrono::{DateTime, Utc};
use twoslot_protocol::call::Encryption;
use twoslot_protocol::ids::{Nac, UnitId};
use twoslot_protocol::message::{Frequency, ServiceOptions};

use super::spool::Spooled;
use crate::store::{GroupNames, Part, Record, Talker, sound};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Modulation {
    #[default]
    Analog,
    Phase1,
    /// With its logical channel.
    Phase2(u8),
}

/// What carries one transmission at a time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Bearer {
    pub frequency: Option<Frequency>,
    pub modulation: Modulation,
    /// Tells apart the conventional channels that share a frequency.
    pub listing: usize,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Signal {
    pub level_dbfs: Option<f64>,
    pub quality_db: Option<f64>,
    pub error_hz: Option<f64>,
}

/// One talker's turn.
#[derive(Clone, Debug, Default)]
pub struct Transmission {
    pub bearer: Bearer,
    /// The source that heard it.
    pub source: usize,
    /// The group, or the radio that is called.
    pub group: u32,
    pub unit_call: bool,
    pub talker: Option<UnitId>,
    pub start: DateTime<Utc>,
    pub duration: Duration,
    pub emergency: bool,
    pub encrypted: bool,
    pub encryption: Option<Encryption>,
    pub options: ServiceOptions,
    pub nac: Option<Nac>,
    /// The groups that are patched to `group`.
    pub patched: Vec<u32>,
    /// Voice frames received, and bits corrected in them.
    pub frames: u32,
    pub errors: u32,
    pub signal: Signal,
    /// Levelled, at 8 kHz.
    pub sound: Vec<i16>,
    /// Where that is instead, in a long call.
    pub spooled: Option<Spooled>,
}

impl Transmission {
    pub fn stop(&self) -> DateTime<Utc> {
        self.start + self.duration
    }

    /// That of its sound, if it has any.
    pub fn length(&self) -> Duration {
        match self.sound.len() + self.spooled.as_ref().map_or(0, |spooled| spooled.samples) {
            0 => self.duration,
            samples => sound::duration(samples),
        }
    }

    /// Whether both are for the same group, or between the same two radios.
    pub fn converses_with(&self, other: &Self) -> bool {
        let answers = |a: &Self, b: &Self| a.talker.is_some_and(|talker| talker.get() == b.group);
        let is_reply = self.unit_call && (answers(self, other) || answers(other, self));
        self.unit_call == other.unit_call && (self.group == other.group || is_reply)
    }

    /// Takes off the first `length` of its sound, if there is more.
    pub fn split_front(&mut self, length: Duration) -> Option<Self> {
        let samples = sound::samples(length);
        if self.sound.len() <= samples {
            return None;
        }
        let rest = self.sound.split_off(samples);
        let sound = std::mem::take(&mut self.sound);
        let front = Self {
            sound,
            duration: length,
            ..self.clone()
        };
        (self.start, self.duration) = (front.stop(), self.duration.saturating_sub(length));
        (self.sound, self.frames, self.errors) = (rest, 0, 0);
        Some(front)
    }
}

#[derive(Clone, Debug)]
pub struct Call {
    pub system: usize,
    pub number: u64,
    /// In order of time, and never empty.
    pub transmissions: Vec<Transmission>,
}

/// How a system names groups and radios.
pub trait Naming {
    fn system(&self) -> &str;
    /// The names of the group that `first` is for.
    fn group(&self, first: &Transmission, patched: &[u32]) -> GroupNames;
    /// A radio's name, and the one that it sent.
    fn radio(&self, radio: UnitId) -> (String, String);
}

impl Call {
    pub fn first(&self) -> &Transmission {
        &self.transmissions[0]
    }

    pub fn stop(&self) -> DateTime<Utc> {
        self.transmissions
            .iter()
            .map(Transmission::stop)
            .max()
            .unwrap_or_default()
    }

    pub fn length(&self) -> Duration {
        self.transmissions.iter().map(Transmission::length).sum()
    }

    /// The mean of what is known.
    pub fn mean(&self, figure: fn(&Signal) -> Option<f64>) -> Option<f64> {
        let known = Vec::from_iter(
            self.transmissions
                .iter()
                .filter_map(|part| figure(&part.signal)),
        );
        (!known.is_empty()).then(|| known.iter().sum::<f64>() / known.len() as f64)
    }

    pub fn into_sound(self) -> io::Result<Vec<i16>> {
        let mut all = Vec::with_capacity(sound::samples(self.length()));
        for part in self.transmissions {
            all.extend(part.sound);
            part.spooled
                .map_or(Ok(()), |spooled| spooled.append_to(&mut all))?;
        }
        Ok(all)
    }

    pub fn record(&self, naming: &dyn Naming) -> Record {
        let (first, stop, length) = (self.first(), self.stop(), self.length());
        let (mut parts, mut talkers, mut patched) = (Vec::new(), Vec::new(), Vec::new());
        let mut position = Duration::ZERO;
        let seconds = |time: Duration| (time.as_secs_f64() * 100.0).round() / 100.0;
        for part in &self.transmissions {
            let (time, pos, len) = (
                part.start.timestamp(),
                seconds(position),
                seconds(part.length()),
            );
            parts.push(Part {
                freq: part.bearer.frequency,
                time,
                pos,
                len,
                error_count: part.errors,
                spike_count: 0,
            });
            talkers.extend(part.talker.map(|radio| {
                let (tag, tag_ota) = naming.radio(radio);
                Talker {
                    src: radio.get(),
                    time,
                    pos,
                    emergency: part.emergency.into(),
                    signal_system: String::new(),
                    tag,
                    tag_ota,
                }
            }));
            patched.extend(&part.patched);
            position += part.length();
        }
        patched.sort_unstable();
        patched.dedup();
        let whole = |value: Option<f64>| value.map_or(0, |value| value.round() as i64);
        let encryption = self
            .transmissions
            .iter()
            .find_map(|part| part.encryption.filter(|_| part.encrypted));
        let (audio_type, slot) = match first.bearer.modulation {
            Modulation::Analog => ("analog", None),
            Modulation::Phase1 => ("digital", None),
            Modulation::Phase2(slot) => ("digital tdma", Some(slot)),
        };
        Record {
            twoslot_format: Record::FORMAT,
            call_num: self.number,
            freq: first.bearer.frequency,
            freq_error: whole(self.mean(|signal| signal.error_hz)),
            signal: whole(self.mean(|signal| signal.level_dbfs)),
            noise: whole(self.mean(|signal| Some(signal.level_dbfs? - signal.quality_db?))),
            source_num: first.source,
            recorder_num: 0,
            tdma_slot: slot.unwrap_or(0),
            phase2_tdma: slot.is_some().into(),
            start_time: first.start.timestamp(),
            start_time_ms: first.start.timestamp_millis(),
            stop_time: stop.timestamp(),
            stop_time_ms: stop.timestamp_millis(),
            call_length: (length + Duration::from_millis(500)).as_secs(),
            call_length_ms: length.as_millis() as u64,
            emergency: self.transmissions.iter().any(|part| part.emergency).into(),
            priority: first.options.priority,
            mode: first.options.packet.into(),
            duplex: first.options.duplex.into(),
            encrypted: first.encrypted.into(),
            talkgroup: first.group,
            names: naming.group(first, &patched),
            audio_type: audio_type.into(),
            short_name: naming.system().into(),
            parts,
            talkers,
            unit_call: first.unit_call.into(),
            patched_talkgroups: patched,
            algorithm: encryption.map(|encryption| encryption.algorithm.get()),
            key_id: encryption.map(|encryption| encryption.key.get()),
            color_code: Some(first.nac.map_or(-1, |nac| nac.get().into())),
            files: Vec::new(),
        }
    }
}
