//! The H-CPM detector. Its states are the four values of the newest symbol.
//!
//! At the two sampling instants only the newest symbol and the one before are still turning the
//! phase, so each branch has a fixed reference. The phase of all older symbols is in the
//! survivor's complex gain, which adapts by LMS.

use num_complex::Complex64;

use super::sum::{ONE, Sum, correlation, product};
use super::{Detector, GAIN_STEP, Memory, SCORE, STATES, Survivors, TRACKERS, field};
use crate::Sample;
use crate::blocks::quantize;
use crate::waveform::{CPM_INSTANTS, cpm_phase, level};

/// Field: the channel's gain, turned by the finished symbols.
pub const GAIN: usize = field(1);
/// Field: minus the sum of the phase errors, in the imaginary part.
pub const DRIFT: usize = field(2);
/// Field: the sum of the phase errors, each weighted by the phase's slope, in the imaginary part.
pub const SLIP: usize = field(3);
/// By [`branch`]: the reference of each sample, negated.
pub const MINUS_REFERENCE: [usize; 2] = [field(4), field(4) + 16];
/// By [`branch`]: the reference of each sample, times its slope in radians a half symbol.
pub const SLOPE: [usize; 2] = [field(5), field(5) + 16];
/// By [`branch`]: the whole turn of the older symbol.
pub const ADVANCE: usize = field(6);
/// The weight of a symbol in [`DRIFT`] and [`SLIP`].
pub const WEIGHT: Sample = Sample::new(ONE.re / 4, 0);

/// The step of the gain: steady, middling and quick.
pub const STEPS: [f64; TRACKERS] = [0.07, 0.22, 0.5];

/// A branch's place in a table.
pub const fn branch(state: usize, next: usize) -> usize {
    next * STATES + state
}

pub(super) fn initial_memory() -> Memory {
    let mut memory = [Sample::ZERO; 256];
    let q14 = |value: Complex64| quantize(value * f64::from(ONE.re));
    for (tracker, step) in STEPS.into_iter().enumerate() {
        // Two samples share the step, and the references are negated.
        memory[GAIN_STEP + tracker] = q14((-step / 2.0).into());
    }
    for (state, next) in (0..STATES * STATES).map(|n| (n % STATES, n / STATES)) {
        let phase = |t: f64| cpm_phase(level(state), t + 1.0) + cpm_phase(level(next), t);
        for (n, t) in CPM_INSTANTS.into_iter().enumerate() {
            let (reference, slope) = (Complex64::cis(phase(t)), phase(t + 0.25) - phase(t - 0.25));
            memory[MINUS_REFERENCE[n] + branch(state, next)] = q14(-reference);
            memory[SLOPE[n] + branch(state, next)] = q14(reference * slope);
        }
        memory[ADVANCE + branch(state, next)] = q14(Complex64::cis(cpm_phase(level(state), 4.0)));
    }
    memory
}

pub(super) struct Cpm;

impl Detector for Cpm {
    #[inline(always)]
    fn errors(
        survivors: &Survivors,
        samples: [Sample; 2],
        state: usize,
        next: usize,
    ) -> [Sample; 2] {
        let error = |n: usize| {
            let reference = survivors.memory[MINUS_REFERENCE[n] + branch(state, next)];
            product(samples[n], ONE)
                .plus(survivors.old(GAIN, state), reference)
                .round()
        };
        [error(0), error(1)]
    }

    #[inline(always)]
    fn extend(
        survivors: &mut Survivors,
        _: [Sample; 2],
        (state, next): (usize, usize),
        errors: [Sample; 2],
        score: Sum,
    ) {
        let entry = |table: usize| survivors.memory[table + branch(state, next)];
        let along = |[first, second]: [usize; 2]| {
            correlation(errors[0], entry(first))
                .plus_conjugate(errors[1], entry(second))
                .round()
        };
        let (gain_error, slope_error) = (along(MINUS_REFERENCE), along(SLOPE));
        let gain = survivors.old(GAIN, state);
        let adapted = product(gain, ONE)
            .plus(gain_error, survivors.of_tracker(GAIN_STEP))
            .round();
        let advanced = product(adapted, entry(ADVANCE)).round();
        survivors.set_new(GAIN, next, advanced);

        let weighted = product(gain, WEIGHT).round();
        for (field, error) in [(DRIFT, gain_error), (SLIP, slope_error)] {
            let sum = product(survivors.old(field, state), ONE).plus_conjugate(error, weighted);
            survivors.set_new(field, next, sum.round());
        }
        survivors.set_new(SCORE, next, score.round_fine());
    }
}
