//! Where and how the reader reads: position, carrier, mirroring and gain.

use std::f64::consts::PI;

use super::arithmetic::Arithmetic;
use super::assembler::{Assembler, Routine};
use super::expression::{Compare, Value, Variable};
use super::ports::Output;
use crate::blocks::downconverter;
use crate::blocks::reader::{self, UNIT_GAIN};
use crate::blocks::trellis::NOMINAL;
use crate::{BURST_SYMBOLS, Build, Link, SAMPLE_RATE, SLOT_SAMPLES, SLOT_SYMBOLS};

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

/// The length of a build's channel filter, and the tap on which it is centred.
fn filter(build: Build) -> (i32, i32) {
    match build {
        Build::Compact => (reader::TAPS as i32, reader::CENTER_TAP as i32),
        Build::Full => (downconverter::TAPS as i32, downconverter::CENTER_TAP as i32),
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
        p.output(Output::Seek, 8 * (1 - filter(p.build).0));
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
            // The phase is given at the filter's first tap, but for the part that is mixed behind it.
            let ahead = match p.build {
                Build::Compact => frequency.into(),
                Build::Full => frequency & !i32::from(downconverter::FINE),
            };
            let (_, center_tap) = filter(p.build);
            p.output(Output::Phase, ahead * -center_tap + phase);
            p.output(Output::Frequency, frequency);
            p.output(Output::Gain, ((gain * sign) << 16) + gain);
            p.output(Output::Seek, (position >> 5) - 8 * center_tap);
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

    /// A routine that moves to `ahead` of `start`, and the oscillator's phase with it.
    pub fn mover(&self, p: &mut Assembler, start: Variable, ahead: i32) -> Routine {
        let [from] = p.variables();
        p.routine(|p| {
            p.set(from, self.position >> 8);
            p.set(self.position, start + ahead);
            p.add(self.phase, ((self.position >> 8) - from) * self.frequency);
        })
    }

    /// Moves the gain slowly enough for the trackers to follow, unless the signal would clip.
    pub fn follow_level(&self, p: &mut Assembler, level: Variable) {
        let expected = self.expected;
        p.either(
            [(level >> 2).at_least(expected)],
            |p| p.set(expected, level >> 1),
            |p| p.add(expected, (level - expected) >> 5),
        );
        p.call(self.set_gain);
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
