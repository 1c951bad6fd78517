//! Where and how the reader reads: position, carrier, mirroring and gain.

use std::f64::consts::PI;

use super::arithmetic::Arithmetic;
use super::assembler::{Assembler, Routine};
use super::expression::{Value, Variable};
use super::ports::Output;
use crate::blocks::reader::{CENTER_TAP, TAPS, UNIT_GAIN};
use crate::blocks::trellis::NOMINAL;
use crate::{BURST_SYMBOLS, Link, SAMPLE_RATE, SLOT_SAMPLES, SLOT_SYMBOLS};

/// One sample, in the unit of positions.
pub const SAMPLE: i32 = 256;
/// One slot, in the unit of positions.
pub const SLOT: i32 = SLOT_SAMPLES as i32 * SAMPLE;

/// A frequency in the oscillator's unit.
pub const fn hertz(hertz: i32) -> i32 {
    hertz * 65_536 / SAMPLE_RATE as i32
}

/// Symbols in a slot of `link`.
pub const fn symbols(link: Link) -> usize {
    match link {
        Link::Down => SLOT_SYMBOLS,
        Link::Up => BURST_SYMBOLS,
    }
}

#[derive(Clone, Copy)]
pub struct Tuner {
    /// The instant of the first sample to read.
    pub position: Variable,
    /// The carrier's offset in the input.
    pub frequency: Variable,
    /// The oscillator's phase at the whole sample of `position`.
    pub phase: Variable,
    /// 1, or -1 for a mirrored spectrum.
    pub sign: Variable,
    /// The level, summed over a slot, that the gain brings to the nominal amplitude.
    pub expected: Variable,
    /// Sets the gain from `expected`.
    pub set_gain: Routine,
    /// Gives the rest to the reader.
    pub seek: Routine,
    outputs: usize,
    arithmetic: Arithmetic,
}

impl Tuner {
    /// Waits for the first sample, so that the host has time to set the registers.
    pub fn await_input(p: &mut Assembler) {
        p.output(Output::Seek, 8 * (1 - TAPS as i32));
        p.output(Output::Read, 1);
    }

    /// A tuner for levels that are summed over `outputs` of the reader.
    pub fn new(p: &mut Assembler, outputs: usize, arithmetic: Arithmetic) -> Self {
        let [position, frequency, phase, sign, expected, gain] = p.variables();
        // The level of a slot that needs the largest gain. |I| + |Q| averages 4/pi of a carrier.
        let nominal_level = outputs as f64 * f64::from(NOMINAL) * 4.0 / PI;
        let faintest = (nominal_level * f64::from(UNIT_GAIN) / 32_768.0).round() as i32;
        let set_gain = p.routine(|p| {
            p.at_least(expected, faintest);
            let ratio = arithmetic.ratio(p, faintest, expected);
            p.set(gain, ratio >> 1);
        });
        let seek = p.routine(|p| {
            p.output(Output::Phase, frequency * -(CENTER_TAP as i32) + phase);
            p.output(Output::Frequency, frequency);
            p.output(Output::Gain, ((gain * sign) << 16) + gain);
            p.output(Output::Seek, (position >> 5) - 8 * CENTER_TAP);
        });
        Self {
            position,
            frequency,
            phase,
            sign,
            expected,
            set_gain,
            seek,
            outputs,
            arithmetic,
        }
    }

    /// Sends a slot's report.
    pub fn report(&self, p: &mut Assembler, flags: Value, [start, level, quality]: [Variable; 3]) {
        p.output(Output::Report, flags);
        p.output(Output::Report, start);
        p.output(Output::Report, start >> 16);
        let mean_level = self.arithmetic.ratio(p, level, self.outputs << 16);
        for word in [mean_level, self.frequency, quality] {
            p.output(Output::Report, word);
        }
    }
}
