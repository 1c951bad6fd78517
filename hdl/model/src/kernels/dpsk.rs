//! The equalizing trellis of H-DQPSK and H-D8PSK.
//!
//! Its two samples lie a quarter of a symbol either side of the peak of the state's symbol. They are
//! predicted from the pulses of that symbol, the one before and the branch's. The taps give that
//! pulse at six instants, half a symbol apart.

use std::f64::consts::PI;

use num_complex::Complex64;

use super::basis::{filtered, orthonormal, overlap};
use super::trellis::{
    ARGUMENT, DRIFT, LEVER, MAX_TAPS, RATE, RATE_TURN, SCORE, STATE, SURVIVOR, TAP, TAP_TURN, ZERO,
    accumulate, adapt, clear_sums, forget_paths, safe_power, select, tracker_constants,
};
use super::{Constants, trackers};
use crate::blocks::engine::{Lanes, Machine, Pair};
use crate::waveform::{d8psk_pulse, dqpsk_pulse};
use crate::{Role, Symbol};

pub const TAPS: usize = MAX_TAPS;
/// The delays, in symbols, from which the shapes are made.
const SPREADS: [f64; TAPS] = [0.0, 0.3, 0.5, 0.7];
/// A path's gain, over the samples that it gives at the pulse's peak.
const PATH_SCALE: f64 = 0.8;

registers! { super::trellis::END;
    /// By tap: its shape at the three instants before the peak. It is even or odd about the peak.
    SHAPE: 3 * TAPS,
    /// By diagonal: the turn of the branch's symbol. In the first, that is also the state's.
    TURN: 2 * 8,
    /// The most that a branch's own term can take off its metric. A tracker whose sums saturate
    /// would otherwise seem to fit.
    BEST_MATCH: 1,
    /// By tap: half of what two paths, half a symbol early and late, put into it.
    EARLY_PATH: TAPS,
    /// The survivors at the end of the slot, before the trellis looked ahead.
    SAVED: SURVIVOR,
}

pub(super) fn constants(constants: &mut Constants, role: Role) {
    let states = constants.states;
    let pulse = |t: f64| match role {
        Role::D8psk => d8psk_pulse(false, t).into(),
        _ => dqpsk_pulse(t).into(),
    };
    let instant = |n: usize| n as f64 / 2.0 - 1.25;
    let delayed =
        |delay: f64| Vec::from_iter((0..6).map(|n| filtered(role, pulse, instant(n) - delay)));
    let shapes = orthonormal(delayed, &SPREADS);
    for (k, shape) in shapes.iter().enumerate() {
        (0..3).for_each(|n| constants.fraction(SHAPE + 3 * k + n, |_| shape[n].re));
    }
    let turn = |state: usize| {
        let symbol = match role {
            Role::D8psk => Symbol::from_tribit(state as u8),
            _ => Symbol::from_dibit(state as u8),
        };
        Complex64::cis(PI / states as f64 * symbol.map_or(0.0, |symbol| symbol.level().into()))
    };
    for d in 0..states {
        constants.complex(TURN + 2 * d, |lane| turn((lane % states) ^ d));
    }
    constants.fraction(BEST_MATCH, |_| 0.75);
    for (k, pair) in shapes.windows(2).enumerate() {
        let weighted = |n: usize| instant(n) * (pair[0][n] * pair[1][n]).re;
        constants.fraction(LEVER + k, |_| (0..6).map(weighted).sum());
    }
    tracker_constants(constants, trackers::of(role), &[1.0; TAPS], turn);
    for (k, shape) in shapes.iter().enumerate() {
        constants.fraction(EARLY_PATH + k, |_| {
            overlap(&delayed(-0.5), shape) * PATH_SCALE
        });
    }
}

/// One symbol of the trellis.
#[inline(always)]
pub fn step<M: Machine, const S: usize>(m: &mut M) {
    let turn = m.get_pair(TURN);
    let mut pulse = [turn; 6];
    for n in 0..3 {
        let mut halves = [turn; 2];
        for k in 0..TAPS {
            let term = m.get_pair(TAP + 2 * k).scale(m.get(SHAPE + 3 * k + n));
            halves[k % 2] = if k < 2 { term } else { halves[k % 2] + term };
        }
        (pulse[n], pulse[5 - n]) = (halves[0] + halves[1], halves[0] - halves[1]);
    }

    // A branch's error is `rest` less the early pulse times its turn. Only one term of that error's
    // power depends on the branch.
    let mut rest = [turn; 2];
    for (n, rest) in rest.iter_mut().enumerate() {
        *rest = m.sample(n) - pulse[2 + n] - pulse[4 + n].correlate(turn);
    }
    let common = safe_power(m, rest[0]) + safe_power(m, rest[1]);
    let common = common + (safe_power(m, pulse[0]) + safe_power(m, pulse[1]) + m.get(SCORE));
    let early = rest[0].correlate(pulse[0]) + rest[1].correlate(pulse[1]);
    let early = early + early;
    let mut paths = [common; S];
    for (d, path) in paths.iter_mut().enumerate() {
        *path = common - early.along(m.get_pair(TURN + 2 * d)).min(m.get(BEST_MATCH));
    }
    let from = select(m, paths);

    // The errors along each instant's symbol, relative to the phase of the new one.
    let last_turn = turn.shuffle(from);
    let mut errors = pulse;
    for n in 0..2 {
        errors[n] = rest[n].shuffle(from) - pulse[n].shuffle(from) * turn;
        errors[2 + n] = errors[n] * turn;
        errors[4 + n] = errors[2 + n] * last_turn;
    }
    let mut folded = [[turn; 3]; 2];
    for n in 0..3 {
        (folded[0][n], folded[1][n]) = (errors[n] + errors[5 - n], errors[n] - errors[5 - n]);
    }
    let mut drift = common;
    for k in 0..TAPS {
        let mut error = folded[k % 2][0].scale(m.get(SHAPE + 3 * k));
        for (n, folded) in folded[k % 2].iter().enumerate().skip(1) {
            error = error + folded.scale(m.get(SHAPE + 3 * k + n));
        }
        let tap = m.get_pair(TAP + 2 * k).shuffle(from) * m.get_pair(TAP_TURN + 2 * k);
        let rate = m.get_pair(RATE + 2 * k).shuffle(from) * m.get_pair(RATE_TURN);
        let [adapted, rate, moved] = adapt(m, k, [tap, rate], error);
        m.set_pair(TAP + 2 * k, adapted);
        m.set_pair(RATE + 2 * k, rate);
        // An echo can cancel the first tap, and leave the second.
        match k {
            0 => drift = moved.across(tap),
            1 => drift = drift + moved.across(tap),
            _ => {}
        }
    }
    accumulate(m, DRIFT, from, drift);
}

/// Starts a run with two paths a symbol apart. The arguments are half the sum of their gains, and
/// half the early one less the late.
#[inline(always)]
pub fn begin_two_paths<M: Machine>(m: &mut M) {
    let zero = m.get(ZERO);
    for k in 0..TAPS {
        let half = m
            .get_pair(ARGUMENT + 2 * (k % 2))
            .scale(m.get(EARLY_PATH + k));
        m.set_pair(TAP + 2 * k, half + half);
        m.set_pair(RATE + 2 * k, Pair(zero, zero));
    }
    forget_paths(m);
}

/// Ends a run, and saves its survivors.
#[inline(always)]
pub fn finish<M: Machine, const S: usize>(m: &mut M) {
    super::trellis::finish::<M, S, TAPS>(m);
    for n in 0..SURVIVOR {
        m.set(SAVED + n, m.get(SCORE + n));
    }
}

/// Every tracker goes on from the saved survivors of the one whose first lane is both addressed
/// and the argument.
#[inline(always)]
pub fn share<M: Machine>(m: &mut M) {
    let winner = m.get(ARGUMENT) + m.get(STATE);
    for n in 0..SURVIVOR {
        m.set(SCORE + n, m.spread(SAVED + n).shuffle(winner));
    }
    clear_sums(m);
}
