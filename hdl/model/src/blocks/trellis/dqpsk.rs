//! The H-DQPSK detector. Its states are the four carrier phases, and it is an equalizer.
//!
//! Each sample is predicted from three symbols: the branch's (early tap), the survivor's newest
//! (main tap) and the one before (late tap). The taps are stored already multiplied by the
//! survivor's symbols, so a branch only has to turn the early one. They adapt by LMS, and all turn
//! and scale together by a normalised common gain, which follows fading.

use std::f64::consts::FRAC_PI_4;
use std::sync::LazyLock;

use num_complex::Complex64;

use super::sum::{FINE_ONE, MINUS_ONE, ONE, Sum, correlation, product};
use super::{Detector, GAIN_STEP, Memory, SCORE, STATES, Survivors, TRACKERS, field, spare};
use crate::Sample;
use crate::blocks::quantize;

/// Fields: the early tap of each sample. The six taps follow each other half a symbol apart.
pub const EARLY: [usize; 2] = [field(1), field(2)];
/// Fields: the main tap of each sample.
pub const MAIN: [usize; 2] = [field(3), field(4)];
/// Fields: the late tap of each sample.
pub const LATE: [usize; 2] = [field(5), field(6)];
/// Field: the turn of the survivor's newest symbol.
pub const LAST_TURN: usize = field(7);
/// By tracker: the step of each tap.
pub const TAP_STEP: usize = spare(8);
/// By [`turn`]: the rotation.
pub const TURN: usize = spare(12);
/// By [`turn`]: the rotation, negated.
pub const MINUS_TURN: usize = spare(16);

/// The imaginary part of [`SCORE`] sums the survivor's phase errors, at this many to a radian.
pub const DRIFT_SCALE: i16 = 256;
/// The weight that gives [`DRIFT_SCALE`], when taken once plain and once conjugated.
pub const DRIFT_WEIGHT: Sample = Sample::new(DRIFT_SCALE / 2, 0);

/// The steps of the common gain and of each tap: steady, quick and equalizing.
pub const STEPS: [(f64, f64); TRACKERS] = [(0.15, 0.002), (0.65, 0.004), (0.08, 0.2)];

/// 65536 over the predicted power, by [`reciprocal_index`]. An offset tames it in a deep fade.
pub static RECIPROCAL: LazyLock<[i16; 256]> = LazyLock::new(|| {
    std::array::from_fn(|n| {
        let power = if n < 128 {
            4 * n + 2
        } else {
            64 * (n - 128) + 32
        };
        (65_536.0 / (power + 2) as f64).round() as i16
    })
});

/// The entry of [`RECIPROCAL`] for a power. The steps are finer below 512, the nominal level.
pub(super) fn reciprocal_index(power: i16) -> usize {
    let power = usize::from(power as u16);
    if power < 512 {
        power >> 2
    } else {
        128 + (power >> 6).min(127)
    }
}

/// A branch turns the carrier by 45 degrees and this many quarter turns.
pub const fn turn(state: usize, next: usize) -> usize {
    (next + STATES - state) % STATES
}

pub(super) fn initial_memory() -> Memory {
    let mut memory = [Sample::ZERO; 256];
    let q14 = |value: Complex64| quantize(value * f64::from(ONE.re));
    for (tracker, (gain, tap)) in STEPS.into_iter().enumerate() {
        memory[GAIN_STEP + tracker] = q14(gain.into());
        memory[TAP_STEP + tracker] = q14(tap.into());
    }
    for turn in 0..STATES {
        memory[TURN + turn] = q14(Complex64::cis(FRAC_PI_4 * (2 * turn + 1) as f64));
        memory[MINUS_TURN + turn] = -memory[TURN + turn];
    }
    memory
}

pub(super) struct Dqpsk;

impl Detector for Dqpsk {
    #[inline(always)]
    fn errors(
        survivors: &Survivors,
        samples: [Sample; 2],
        state: usize,
        next: usize,
    ) -> [Sample; 2] {
        let error = |n: usize| {
            let rest = product(samples[n], ONE)
                .plus(survivors.old(MAIN[n], state), MINUS_ONE)
                .plus(survivors.old(LATE[n], state), MINUS_ONE)
                .round();
            let minus_turn = survivors.memory[MINUS_TURN + turn(state, next)];
            product(rest, ONE)
                .plus(survivors.old(EARLY[n], state), minus_turn)
                .round()
        };
        [error(0), error(1)]
    }

    #[inline(always)]
    fn extend(
        survivors: &mut Survivors,
        samples: [Sample; 2],
        (state, next): (usize, usize),
        errors: [Sample; 2],
        score: Sum,
    ) {
        let predict = |n: usize| product(samples[n], ONE).plus(errors[n], MINUS_ONE).round();
        let (first, second) = (predict(0), predict(1));
        let power = correlation(first, first)
            .plus_conjugate(second, second)
            .round();
        let reciprocal = Sample::new(RECIPROCAL[reciprocal_index(power.re)], 0);
        let along = correlation(errors[0], first)
            .plus_conjugate(errors[1], second)
            .round_fine();
        let relative = product(along, reciprocal).round_fine();
        let gain = product(ONE, FINE_ONE)
            .plus(relative, survivors.of_tracker(GAIN_STEP))
            .round_fine();

        let (step, turn) = (
            survivors.of_tracker(TAP_STEP),
            survivors.memory[TURN + turn(state, next)],
        );
        let last_turn = survivors.old(LAST_TURN, state);
        let turned_gain = product(gain, turn).round();
        let taps = [
            (EARLY, turned_gain, step),
            (MAIN, turned_gain, product(step, turn).round()),
            (
                LATE,
                product(gain, last_turn).round(),
                product(step, last_turn).round(),
            ),
        ];
        for (fields, gain, step) in taps {
            for (field, error) in fields.into_iter().zip(errors) {
                let tap = product(survivors.old(field, state), gain)
                    .plus(error, step)
                    .round();
                survivors.set_new(field, next, tap);
            }
        }
        survivors.set_new(LAST_TURN, next, turn);
        let score = score
            .plus(DRIFT_WEIGHT, relative)
            .plus_conjugate(-DRIFT_WEIGHT, relative);
        survivors.set_new(SCORE, next, score.round_fine());
    }
}
