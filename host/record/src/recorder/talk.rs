//! A transmission in progress: its sound so far, and what the receiver says of it.

use std::time::Duration;

use chrono::{DateTime, Utc};
use twoslot_receive::{Address, Air, Call};
use twoslot_trunking::p25::Phase;

use super::call::{Bearer, Modulation, Signal, Transmission};
use crate::config::Channel;
use crate::store::sound;

/// What the receiver says of a call, without its sound. `listed` is its channel, if it is conventional.
pub fn described(
    call: &Call,
    start: DateTime<Utc>,
    listed: Option<(usize, &Channel)>,
    source: usize,
) -> Transmission {
    let (listing, channel) = listed.unzip();
    let modulation = match call.air {
        Air::P25(Some(Phase::Two)) => Modulation::Phase2(call.lch.unwrap_or(0)),
        Air::P25(_) => Modulation::Phase1,
        _ => Modulation::Analog,
    };
    let signal = call.signal.map(|signal| Signal {
        level_dbfs: signal.level_dbfs,
        quality_db: signal.quality_db,
        error_hz: signal.error.map(|error| error.0),
    });
    let addressee = call
        .group()
        .or(call.destination.map(Address::number))
        .unwrap_or(0);
    Transmission {
        bearer: Bearer {
            frequency: call.frequency,
            modulation,
            listing: listing.unwrap_or(0),
        },
        source,
        group: channel.map_or(addressee, |channel| channel.group),
        unit_call: channel.is_none()
            && matches!(
                call.destination,
                Some(Address::Unit(_) | Address::Telephone(_))
            ),
        talker: call.source,
        start,
        duration: call.duration,
        emergency: call.emergency,
        encrypted: call.encrypted,
        encryption: call.encryption,
        options: call.options.unwrap_or_default(),
        nac: call.nac,
        patched: call
            .patched
            .iter()
            .map(|group| group.get().into())
            .collect(),
        frames: call.frames,
        errors: call.errors,
        signal: signal.unwrap_or_default(),
        sound: Vec::new(),
        spooled: None,
    }
}

pub struct Talk {
    /// As it was at its start.
    pub head: Transmission,
    /// Whether the joiner knows that it is on the air.
    pub is_announced: bool,
    /// How much of it has been cut off and passed on.
    cut: Duration,
    pub sound: Vec<i16>,
}

impl Talk {
    pub fn new(head: Transmission) -> Self {
        Self {
            head,
            is_announced: false,
            cut: Duration::ZERO,
            sound: Vec::new(),
        }
    }

    pub fn length(&self) -> Duration {
        sound::duration(self.sound.len())
    }

    /// What is left of it, as it begins.
    pub fn rest(&self) -> Transmission {
        Transmission {
            start: self.head.start + self.cut,
            duration: Duration::ZERO,
            ..self.head.clone()
        }
    }

    /// Gives up to `length` of the sound so far, as a transmission of its own.
    pub fn cut_off(&mut self, length: Duration) -> Transmission {
        let rest = self
            .sound
            .split_off(sound::samples(length).min(self.sound.len()));
        let sound = std::mem::replace(&mut self.sound, rest);
        let duration = sound::duration(sound.len());
        let front = Transmission {
            duration,
            frames: (duration.as_millis() / 20) as u32,
            sound,
            ..self.rest()
        };
        (self.cut, self.is_announced) = (self.cut + duration, false);
        front
    }

    /// `whole` is what the receiver says at the end.
    pub fn finish(self, whole: Transmission) -> Transmission {
        Transmission {
            bearer: self.head.bearer,
            start: whole.start + self.cut,
            duration: whole.duration.saturating_sub(self.cut),
            sound: if whole.encrypted {
                Vec::new()
            } else {
                self.sound
            },
            ..whole
        }
    }
}
