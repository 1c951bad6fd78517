//! Keeps IQ within the 16 bits of the Phase 2 modem.
//!
//! Floats may have any scale, and one channel of a wide recording may be very faint. The gain is 1
//! unless that will not do, and then moves seldom, so that the modem's own loops see a steady level.

use crate::{Iq, SAMPLE_RATE};

/// The peaks that are left alone.
const SUITABLE: std::ops::RangeInclusive<f32> = 1.0 / 256.0..=2.0;
/// Where a peak outside them is put.
const TARGET: f32 = 1.0 / 4.0;
/// Seconds in which the remembered peak halves.
const HALF_LIFE: f32 = 1.0;

pub struct Agc {
    gain: f32,
    peak: f32,
}

impl Default for Agc {
    fn default() -> Self {
        Self {
            gain: 1.0,
            peak: 0.0,
        }
    }
}

/// The largest magnitude among the numbers.
pub fn peak(numbers: impl Iterator<Item = f32>) -> f32 {
    // Positive floats are ordered as their bits are, and the integers' maximum vectorizes.
    f32::from_bits(
        numbers
            .map(|number| number.abs().to_bits())
            .max()
            .unwrap_or(0),
    )
}

impl Agc {
    pub fn apply(&mut self, samples: &mut [Iq]) {
        let latest = peak(samples.iter().flat_map(|sample| [sample.re, sample.im]));
        // Digital silence tells nothing about the level.
        if latest < 1e-30 {
            return;
        }
        let decay = (-(samples.len() as f32) / (HALF_LIFE * SAMPLE_RATE as f32)).exp2();
        self.peak = latest.max(self.peak * decay);
        if !SUITABLE.contains(&(self.peak * self.gain)) {
            self.gain = (TARGET / self.peak).log2().round().exp2();
        }
        if self.gain != 1.0 {
            samples.iter_mut().for_each(|sample| *sample *= self.gain);
        }
    }
}
