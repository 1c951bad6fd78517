//! The standard's detector: the change of phase over each symbol, sliced.

use crate::{Iq, Waveform, hcpm_phase_response, low_pass};

/// A signal behind the differential detector's filter.
///
/// The standard gives this detector for the linear waveforms. For the others it is a
/// discriminator that integrates over a symbol, and for H-CPM, whose pulses overlap, a linear
/// equalizer follows.
pub struct Differential {
    waveform: Waveform,
    /// The phase of each sample, unwrapped.
    phases: Vec<f64>,
}

impl Differential {
    /// Filters `samples`, whose carrier is at zero.
    pub fn new(waveform: Waveform, samples: &[Iq]) -> Self {
        let width = if waveform.is_linear() { 0.65 } else { 0.75 };
        let filtered = low_pass(samples, width / waveform.symbol_samples() as f64, 16);
        let (mut phase, mut before) = (0.0, Iq::ONE);
        let unwrapped = |&sample: &Iq| {
            phase += (sample * std::mem::replace(&mut before, sample).conj()).arg();
            phase
        };
        let phases = filtered.iter().map(unwrapped).collect();
        Self { waveform, phases }
    }

    /// The levels, unsliced, of `count` symbols. The step of the first begins on sample `start`.
    pub fn levels(&self, start: isize, count: usize) -> Vec<f64> {
        let stride = self.waveform.symbol_samples() as isize;
        let last = self.phases.len().saturating_sub(1);
        let phase = |n: isize| {
            *self
                .phases
                .get((n.max(0) as usize).min(last))
                .unwrap_or(&0.0)
        };
        let step = |k: isize| {
            let turn = phase(start + (k + 1) * stride) - phase(start + k * stride);
            let turn = if self.waveform.is_linear() {
                Iq::cis(turn).arg()
            } else {
                turn
            };
            turn / self.waveform.unit_step()
        };
        let symbols = 0..count as isize;
        if self.waveform != Waveform::Hcpm {
            return symbols.map(step).collect();
        }
        // The inverse of the response `beside, own, beside` falls off by `ratio` a symbol.
        let own = 2.0 * (hcpm_phase_response(2.5) - hcpm_phase_response(1.5));
        let beside = (1.0 - own) / 2.0;
        let root = (own * own - 4.0 * beside * beside).sqrt();
        let ratio = (root - own) / (2.0 * beside);
        let equalized = |k: isize| {
            (-3..=3i32)
                .map(|n| step(k + n as isize) * ratio.powi(n.abs()))
                .sum::<f64>()
        };
        symbols.map(|k| equalized(k) / root).collect()
    }

    /// The dibit or tribit nearest to `level`, and the square of its distance.
    pub fn slice(&self, level: f64) -> (u8, f64) {
        let distances = || (self.waveform.levels().iter()).map(|&l| (f64::from(l) - level).powi(2));
        (
            super::least(distances()) as u8,
            distances().fold(f64::INFINITY, f64::min),
        )
    }

    /// The dibits or tribits of those symbols.
    pub fn detect(&self, start: isize, count: usize) -> Vec<u8> {
        let levels = self.levels(start, count).into_iter();
        levels.map(|level| self.slice(level).0).collect()
    }
}
