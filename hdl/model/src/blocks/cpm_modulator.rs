//! H-CPM modulator, continuous or in bursts.
//!
//! The phase of finished symbols is a count of sixths of a turn, so it cannot drift.

use std::f64::consts::{FRAC_PI_2, TAU};
use std::sync::LazyLock;

use super::sine::{QUARTER_TURN, SINE};
use crate::waveform::{cpm_phase, level};
use crate::{
    BURST_SYMBOLS, FILL_SYMBOLS, Role, SLOT_SAMPLES, SYMBOL_SAMPLES, Sample, Symbol, UNIT_AMPLITUDE,
};

/// Samples in each ramp: 1 ms.
pub const RAMP_SAMPLES: usize = FILL_SYMBOLS * SYMBOL_SAMPLES;
/// The sample of a burst on which the pulse of its first symbol begins.
pub const FIRST_PULSE: usize = RAMP_SAMPLES - Role::Subscriber.transmit_delay();
/// The sample of a burst after which only fill follows.
pub const LAST_PULSE: usize = FIRST_PULSE + BURST_SYMBOLS * SYMBOL_SAMPLES;
/// Where [`TABLE`] has the six phases of finished symbols.
pub const SIXTHS: usize = 160;
/// Where [`TABLE`] has the rising ramp, and full amplitude in the entries after it.
pub const RAMP: usize = 192;

/// The phase pulse of each [`Symbol`] (32 entries each), then [`SIXTHS`] and [`RAMP`].
pub static TABLE: LazyLock<[u16; 256]> = LazyLock::new(|| {
    let turns = |turns: f64| (turns * 65_536.0).round() as i32 as u16;
    std::array::from_fn(|n| match n {
        ..SIXTHS => turns(cpm_phase(level(n / 32), (n % 32) as f64 / 8.0) / TAU),
        SIXTHS..RAMP => turns((n - SIXTHS) as f64 / 6.0),
        _ => {
            let part = (((n - RAMP) as f64 + 0.5) / RAMP_SAMPLES as f64).min(1.0);
            (f64::from(UNIT_AMPLITUDE) * (FRAC_PI_2 * part).sin().powi(2)).round() as u16
        }
    })
});

/// The modulator's state.
pub struct CpmModulator {
    /// The symbols whose pulses are under way, newest first.
    pulses: [Symbol; 4],
    sixths: u8,
    /// Samples sent since reset, modulo a slot.
    slot_clock: usize,
    /// The next sample of the burst under way, or 0.
    burst_clock: usize,
}

impl Default for CpmModulator {
    fn default() -> Self {
        Self {
            pulses: [Symbol::Blank; 4],
            sixths: 0,
            slot_clock: 0,
            burst_clock: 0,
        }
    }
}

impl CpmModulator {
    /// Takes a symbol and appends the samples that it settles.
    ///
    /// `start` is where a burst begins in the slot, or `None` for a continuous signal. It is looked
    /// at between bursts only.
    pub fn push(&mut self, symbol: Symbol, start: Option<u16>, samples: &mut Vec<Sample>) {
        let (symbol, before) = (symbol.of_four(), samples.len());
        match start {
            _ if self.burst_clock != 0 => self.burst(symbol, samples),
            None => {
                self.shift(symbol);
                samples.extend((0..SYMBOL_SAMPLES).map(|n| self.sample(n, RAMP_SAMPLES)));
            }
            Some(start) => {
                let start = usize::from(start).min(SLOT_SAMPLES - 1);
                let wait = (start + SLOT_SAMPLES - self.slot_clock) % SLOT_SAMPLES;
                samples.resize(before + wait, Sample::ZERO);
                if symbol == Symbol::Blank {
                    samples.resize(before + wait + SLOT_SAMPLES, Sample::ZERO);
                } else {
                    self.fill(FIRST_PULSE, samples);
                    self.burst(symbol, samples);
                }
            }
        }
        self.slot_clock = (self.slot_clock + samples.len() - before) % SLOT_SAMPLES;
    }

    fn burst(&mut self, symbol: Symbol, samples: &mut Vec<Sample>) {
        samples.extend((0..SYMBOL_SAMPLES).map(|_| self.burst_sample(symbol)));
        if self.burst_clock == LAST_PULSE {
            self.fill(SLOT_SAMPLES, samples);
            self.burst_clock = 0;
        }
    }

    fn fill(&mut self, until: usize, samples: &mut Vec<Sample>) {
        samples.extend((self.burst_clock..until).map(|_| self.burst_sample(Symbol::Blank)));
    }

    fn burst_sample(&mut self, next: Symbol) -> Sample {
        let clock = self.burst_clock;
        let n = (clock + FIRST_PULSE) % SYMBOL_SAMPLES;
        if n == 0 {
            self.shift(next);
        }
        self.burst_clock += 1;
        self.sample(n, clock.min(SLOT_SAMPLES - 1 - clock).min(RAMP_SAMPLES))
    }

    fn shift(&mut self, symbol: Symbol) {
        self.sixths = (self.sixths + 6).wrapping_add_signed(self.pulses[3].level()) % 6;
        self.pulses.rotate_right(1);
        self.pulses[0] = symbol;
    }

    fn sample(&self, n: usize, ramp: usize) -> Sample {
        let mut phase = TABLE[SIXTHS + usize::from(self.sixths)];
        for (age, &symbol) in self.pulses.iter().enumerate() {
            phase = phase.wrapping_add(TABLE[symbol as usize * 32 + age * SYMBOL_SAMPLES + n]);
        }
        let scaled = |phase: u16| ((SINE.at(phase) * i32::from(TABLE[RAMP + ramp])) >> 15) as i16;
        Sample::new(scaled(phase.wrapping_add(QUARTER_TURN)), scaled(phase))
    }
}
