//! How a board's radio is set.

use std::ops::RangeInclusive;
use std::time::Duration;

use twoslot_model::board::link::KEY_CLOCKS;
use twoslot_model::{Hertz, Sample};

use super::Error;

/// The SX1255's range, in hertz.
pub const FREQUENCIES: RangeInclusive<f64> = 400e6..=510e6;

/// The radio's settings. Start from [`Tuning::receiving`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Tuning {
    /// The channel to receive.
    pub receive: Hertz,
    /// The channel to send on. Without one, nothing can key the board.
    pub transmit: Option<Hertz>,
    /// The board unkeys by itself this long after it was keyed, or up to 0.1 s sooner. From 0.2 s to
    /// 90 minutes; 180 s by default.
    pub longest_transmission: Duration,
    /// The receiver's gain, from 0 to 78 dB; 58 by default.
    pub gain_db: u8,
    /// How far below its greatest the output is, from 0 to 39 dB; 5 by default.
    pub attenuation_db: u8,
    /// Added to what is sent, against carrier leakage. Each part is at most 8191 either way.
    pub offset: Sample,
    /// How far above its nominal frequency the module's oscillator is, in parts per million.
    pub ppm: f64,
    /// Whether the module's I and Q are exchanged.
    pub swap: bool,
    /// The delay of the module's receiver and transmitter together, up to 10 ms. Bursts leave that
    /// much earlier.
    pub delay: Duration,
}

pub(super) fn check_frequency(frequency: Hertz) -> Result<(), Error> {
    if FREQUENCIES.contains(&frequency.0) {
        Ok(())
    } else {
        Err(Error::OutOfRange(frequency.0 / 1e6))
    }
}

impl Tuning {
    /// Receives a channel, and cannot transmit.
    pub fn receiving(frequency: Hertz) -> Self {
        Self {
            receive: frequency,
            transmit: None,
            longest_transmission: Duration::from_secs(180),
            gain_db: 58,
            attenuation_db: 5,
            offset: Sample::ZERO,
            ppm: 0.0,
            swap: false,
            delay: Duration::ZERO,
        }
    }

    /// Says which setting is out of its range, if any is.
    pub fn check(&self) -> Result<(), Error> {
        [self.receive]
            .into_iter()
            .chain(self.transmit)
            .try_for_each(check_frequency)?;
        let limits = [
            (
                (0.2..=5400.0).contains(&self.longest_transmission.as_secs_f64()),
                "the longest transmission must be 0.2 to 5400 s",
            ),
            (self.gain_db <= 78, "the receiver's gain must be 0 to 78 dB"),
            (
                self.attenuation_db <= 39,
                "the attenuation must be 0 to 39 dB",
            ),
            (
                self.offset
                    .re
                    .unsigned_abs()
                    .max(self.offset.im.unsigned_abs())
                    < 8192,
                "a transmit offset must be -8191 to 8191",
            ),
            (
                self.ppm.abs() <= 200.0,
                "the oscillator's error must be -200 to 200 ppm",
            ),
            (
                self.delay <= Duration::from_millis(10),
                "the radio's delay must be at most 10 ms",
            ),
        ];
        limits
            .into_iter()
            .find(|(met, _)| !met)
            .map_or(Ok(()), |(_, rule)| Err(Error::Setting(rule)))
    }

    /// The longest transmission in the board's units.
    pub(super) fn key_word(&self, clock_mhz: u32) -> u16 {
        (self.longest_transmission.as_secs_f64() * 1e6 * f64::from(clock_mhz)
            / f64::from(KEY_CLOCKS)) as u16
    }
}
