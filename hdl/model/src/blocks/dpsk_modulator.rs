//! H-DQPSK and H-D8PSK modulator: one impulse a symbol through a filter, with no multiplier.

use std::f64::consts::FRAC_PI_8;

use crate::waveform::{d8psk_pulse, dqpsk_pulse};
use crate::{D8PSK_SYMBOL_SAMPLES, Role, SYMBOL_SAMPLES, Sample, Symbol, UNIT_AMPLITUDE};

/// Symbols under the filter.
const SPAN: usize = 8;

/// Where the table has sample `n` of a pulse that is `age` symbols old, times the cosine of so many
/// `sixteenths` of a turn, up to 3. The bits that H-DQPSK leaves at zero are the highest.
fn address(wide: bool, sixteenths: usize, age: usize, n: usize) -> usize {
    usize::from(wide) << 9
        | (sixteenths % 2) << 8
        | (n / 8) << 7
        | (sixteenths / 2) << 6
        | age << 3
        | (n % 8)
}

/// Samples in a symbol that `role` sends.
pub const fn symbol_samples(role: Role) -> usize {
    if matches!(role, Role::D8psk) {
        D8PSK_SYMBOL_SAMPLES
    } else {
        SYMBOL_SAMPLES
    }
}

/// The pulses that `role` sends.
pub fn table(role: Role) -> Vec<i16> {
    let mut table = vec![0; 1024];
    let samples = symbol_samples(role);
    for (wide, sixteenths) in (0..8).map(|n| (n >= 4, n % 4)) {
        for tap in 0..SPAN * samples {
            let t = tap as f64 / samples as f64 - (SPAN / 2) as f64;
            let pulse = if role == Role::D8psk {
                d8psk_pulse(wide, t)
            } else {
                dqpsk_pulse(t)
            };
            let scale = f64::from(UNIT_AMPLITUDE) * (FRAC_PI_8 * sixteenths as f64).cos();
            table[address(wide, sixteenths, tap / samples, tap % samples)] =
                (scale * pulse).round() as i16;
        }
    }
    table.truncate(if role == Role::D8psk { 1024 } else { 128 });
    table
}

/// The modulator's state.
pub struct DpskModulator {
    role: Role,
    table: Vec<i16>,
    /// The carrier phase, in sixteenths of a turn.
    phase: u8,
    /// The phases of the last impulses, newest first; `None` for a blank.
    impulses: [Option<u8>; SPAN],
}

impl DpskModulator {
    /// The modulator of [`Role::Base`] or [`Role::D8psk`].
    pub fn new(role: Role) -> Self {
        Self {
            role,
            table: table(role),
            phase: 0,
            impulses: [None; SPAN],
        }
    }

    /// Takes a symbol and appends its samples. `wide` picks the filter of H-D8PSK.
    pub fn push(&mut self, symbol: Symbol, wide: bool, samples: &mut Vec<Sample>) {
        let (step, wide) = match self.role {
            Role::D8psk => (symbol.level(), wide),
            _ => (2 * symbol.of_four().level(), false),
        };
        self.phase = self.phase.wrapping_add_signed(step) % 16;
        self.impulses.rotate_right(1);
        self.impulses[0] = (step != 0).then_some(self.phase);
        let sample = |n| Sample::new(self.sum(wide, n, 0), self.sum(wide, n, 12));
        samples.extend((0..symbol_samples(self.role)).map(sample));
    }

    /// The real part of sample `n`, with every impulse turned by `sixteenths`.
    fn sum(&self, wide: bool, n: usize, sixteenths: u8) -> i16 {
        const COSINE_SIGN: [i16; 16] = [1, 1, 1, 1, 0, -1, -1, -1, -1, -1, -1, -1, 0, 1, 1, 1];
        const FROM_AXIS: [usize; 8] = [0, 1, 2, 3, 0, 3, 2, 1];
        let term = |(age, impulse): (usize, &Option<u8>)| {
            let phase = usize::from((*impulse)? + sixteenths) % 16;
            Some(COSINE_SIGN[phase] * self.table[address(wide, FROM_AXIS[phase % 8], age, n)])
        };
        self.impulses.iter().enumerate().filter_map(term).sum()
    }
}
