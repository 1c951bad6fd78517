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

/// The largest magnitude of any sample's I or Q.
pub fn peak(samples: &[Iq]) -> f32 {
    // Eight maxima side by side vectorize, as long as they need not order NaN.
    let larger = |a: f32, b: f32| if b.abs() > a { b.abs() } else { a };
    let (mut peaks, (runs, rest)) = ([Iq::ZERO; 8], samples.as_chunks::<8>());
    for run in runs {
        for (peak, sample) in peaks.iter_mut().zip(run) {
            *peak = Iq::new(larger(peak.re, sample.re), larger(peak.im, sample.im));
        }
    }
    peaks.iter().chain(rest).fold(0.0, |peak, sample| {
        larger(larger(peak, sample.re), sample.im)
    })
}

impl Agc {
    pub fn apply(&mut self, samples: &mut [Iq]) {
        let latest = peak(samples);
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
