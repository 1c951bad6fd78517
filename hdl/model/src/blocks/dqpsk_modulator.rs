//! H-DQPSK modulator: one impulse a symbol through a 64-tap filter, with no multiplier.

use std::f64::consts::FRAC_1_SQRT_2;
use std::sync::LazyLock;

use crate::waveform::dqpsk_pulse;
use crate::{SYMBOL_SAMPLES, Sample, Symbol, UNIT_AMPLITUDE};

/// Symbols under the filter.
const SPAN: usize = 8;

/// The pulse for a point on an axis (entries 0 to 63) and on a diagonal (64 to 127).
pub static PULSE: LazyLock<[i16; 128]> = LazyLock::new(|| {
    std::array::from_fn(|n| {
        let scale = f64::from(UNIT_AMPLITUDE) * if n < 64 { 1.0 } else { FRAC_1_SQRT_2 };
        (scale * dqpsk_pulse((n % 64) as f64 / 8.0 - 4.0)).round() as i16
    })
});

/// The modulator's state.
#[derive(Default)]
pub struct DqpskModulator {
    /// The carrier phase, in eighths of a turn.
    phase: u8,
    /// The phases of the last impulses, newest first; `None` for a blank.
    impulses: [Option<u8>; SPAN],
}

impl DqpskModulator {
    /// Takes a symbol and appends eight samples.
    pub fn push(&mut self, symbol: Symbol, samples: &mut Vec<Sample>) {
        self.phase = self.phase.wrapping_add_signed(symbol.level()) % 8;
        self.impulses.rotate_right(1);
        self.impulses[0] = (symbol != Symbol::Blank).then_some(self.phase);
        samples.extend((0..SYMBOL_SAMPLES).map(|n| Sample::new(self.sum(n, 0), self.sum(n, 6))));
    }

    /// The real part of sample `n`, with every impulse turned by `eighths`.
    fn sum(&self, n: usize, eighths: u8) -> i16 {
        const COSINE_SIGN: [i16; 8] = [1, 1, 0, -1, -1, -1, 0, 1];
        let term = |(age, impulse): (usize, &Option<u8>)| {
            let phase = usize::from((*impulse)? + eighths) % 8;
            Some(COSINE_SIGN[phase] * PULSE[phase % 2 * 64 + age * SYMBOL_SAMPLES + n])
        };
        self.impulses.iter().enumerate().filter_map(term).sum()
    }
}
