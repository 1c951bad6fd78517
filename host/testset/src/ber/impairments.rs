//! What a channel can have beside noise, fading and one echo.

use twoslot_channel::{Channel, Waveform};
use twoslot_model::Hertz;

/// How far up the adjacent channel is.
const ADJACENT: Hertz = Hertz(12_500.0);
/// No two transmitters on a channel are on quite the same frequency.
const COCHANNEL: Hertz = Hertz(130.0);
/// A modulated signal's peak over its RMS amplitude.
const CREST: f64 = 1.5;

/// Levels are in decibels over the wanted signal. The default has no impairment.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Impairments {
    /// The level of a signal 12.5 kHz up.
    pub adjacent: Option<f64>,
    /// The level of another signal on the channel.
    pub cochannel: Option<f64>,
    /// A steady tone: its distance from the carrier, and its level.
    pub tone: Option<(Hertz, f64)>,
    /// Clicks a second, each one sample at 30 times the signal's RMS amplitude.
    pub impulses: f64,
    /// The transmitter's deviation error, in per cent.
    pub deviation_error: f64,
    /// Each echo's level over the first path's.
    pub echo_level: f64,
    /// How many more echoes are spread evenly between the first path and the latest.
    pub more_echoes: usize,
}

impl Impairments {
    /// `channel` with these. The other transmitters send `waveform`.
    pub fn added_to(&self, mut channel: Channel, waveform: Waveform) -> Channel {
        for (level, offset) in [(self.adjacent, ADJACENT), (self.cochannel, COCHANNEL)] {
            if let Some(db) = level {
                channel = channel.interferer(waveform, offset, db);
            }
        }
        if let Some((offset, db)) = self.tone {
            channel = channel.tone(offset, db);
        }
        if self.impulses > 0.0 {
            channel = channel.impulses(self.impulses);
        }
        channel.deviation_error_percent(self.deviation_error)
    }

    /// The delays of the echoes, if the latest has this one.
    pub fn echoes(&self, latest: f64) -> impl Iterator<Item = f64> + use<> {
        let count = if latest > 0.0 {
            self.more_echoes + 1
        } else {
            0
        };
        (1..=count).map(move |n| latest * n as f64 / count as f64)
    }

    /// What the steady ones add to the peak amplitude, against the wanted signal's RMS amplitude.
    /// Clicks may clip.
    pub fn peak(&self) -> f64 {
        let amplitude = |level: Option<f64>| level.map_or(0.0, |db| 10f64.powf(db / 20.0));
        CREST * (amplitude(self.adjacent) + amplitude(self.cochannel))
            + amplitude(self.tone.map(|(_, db)| db))
    }
}
