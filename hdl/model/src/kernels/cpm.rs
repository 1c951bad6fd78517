//! The equalizing trellis of H-CPM.
//!
//! At the two sampling instants, and for any path within half a symbol of them, only the branch's
//! symbol and the state's are still turning the phase. So each branch has a fixed signal for each
//! shape, and the phase of all older symbols is in the taps. The tables of those signals are made
//! again for each burst, for the modulation index of its radio.

use std::f64::consts::{FRAC_PI_3, SQRT_2};

use num_complex::Complex64;

use super::basis::{filtered, orthonormal, overlap};
use super::trellis::{
    ARGUMENT, DEVIATION, DRIFT, LEVER, RATE, RATE_TURN, SCORE, TAP, TAP_TURN, accumulate, adapt,
    safe_power, select, tracker_constants,
};
use super::{Constants, trackers};
use crate::Role;
use crate::blocks::engine::{Lanes, Machine, Pair};
use crate::waveform::{cpm_phase, level};

pub const TAPS: usize = 3;
/// Samples by which the instants are earlier than the compact build's. That leaves room for a path
/// that comes early.
pub const EARLY: i32 = 2;
/// The deviation error, as a fraction, that a full-scale argument of [`deviate`] stands for.
pub const DEVIATION_RANGE: f64 = 0.16;
/// The delays, in symbols, from which the shapes are made.
const SPREADS: [f64; TAPS] = [0.0, 0.25, 0.35];
/// Each shape's amplitude, with which its table fits Q15.
pub const AMPLITUDES: [f64; TAPS] = [1.0, 0.8, 0.7];
/// What a survivor keeps of its past levels each symbol.
const LEVEL_MEMORY: f64 = 0.5;
/// Complex tables: each shape at each sample, and the whole turn of the state's symbol.
const TABLES: usize = 2 * TAPS + 1;

registers! { super::trellis::END;
    /// By table: its value and the two coefficients of the deviation error. A group's lanes are
    /// the branches into the states of positive level; the others are their conjugates.
    POLYNOMIAL: 3 * 2 * TABLES,
    /// For this burst's deviation.
    TABLE: 2 * TABLES,
    /// By diagonal, shape and sample, for the branches that leave each state.
    BRANCH: 4 * 2 * 2 * TAPS,
    /// By diagonal: where the branch that leaves each state is in a table, and the sign of its Q.
    LEAVING: 2 * 4,
    /// For the branch into each state: what turns the number of the state it leaves into its place
    /// in a table.
    ENTERING: 3,
    LEVEL: 1,
    KEEP_LEVELS: 1,
    /// The survivor's latest levels, the older ones fading.
    pub LEVELS: 1,
}

/// The place in a table of the branch from `state` to `next`, and the sign of its Q.
fn place(state: usize, next: usize) -> (usize, f64) {
    let negative = next & 2;
    (next % 2 * 4 + (state ^ negative), 1.0 - negative as f64)
}

/// Both samples of each of the sixteen branches, behind the channel filter, for a path that is
/// `delay` late. They are means over the neighbouring symbols, which the branch does not know.
fn signal(index: f64, delay: f64) -> Vec<Complex64> {
    let sample = |n: usize| {
        let (state, next) = (n / 2 % 4, n / 8);
        let known = |t: f64| {
            let unknown = |age: f64| {
                // The taps hold the whole turn of a symbol before the state's.
                let turn = cpm_phase(index, t + age) - FRAC_PI_3 * index * f64::from(age > 0.0);
                (turn.cos() + (3.0 * turn).cos()) / 2.0
            };
            let phase = cpm_phase(level(state), t + 1.0) + cpm_phase(level(next), t);
            let spread: f64 = [-3.0, -2.0, -1.0, 2.0, 3.0, 4.0]
                .map(unknown)
                .iter()
                .product();
            Complex64::from_polar(spread, index * phase)
        };
        let instant = crate::waveform::CPM_INSTANTS[n % 2] - f64::from(EARLY) / 8.0;
        filtered(Role::Base, known, instant - delay)
    };
    (0..32).map(sample).collect()
}

pub(super) fn constants(constants: &mut Constants) {
    let indices = [-1.0, 0.0, 1.0].map(|error| 1.0 + error * DEVIATION_RANGE);
    let shapes = indices.map(|index| orthonormal(|delay| signal(index, delay), &SPREADS));
    for table in 0..TABLES {
        let entry = |n: usize, lane: usize| match table / 2 {
            TAPS => Complex64::cis(FRAC_PI_3 * indices[n] * level(lane % 4)),
            // A shape has unit energy over sixteen branches, and should have it in each.
            k => shapes[n][k][2 * (lane % 8) + table % 2] * 4.0 * AMPLITUDES[k],
        };
        let first = POLYNOMIAL + 6 * table;
        constants.complex(first, |lane| entry(1, lane));
        constants.complex(first + 2, |lane| (entry(2, lane) - entry(0, lane)) / 2.0);
        constants.complex(first + 4, |lane| {
            (entry(2, lane) + entry(0, lane)) / 2.0 - entry(1, lane)
        });
    }
    for d in 0..4 {
        let place = |lane: usize| place(lane % 4, (lane % 4) ^ d);
        constants.integer(LEAVING + 2 * d, |lane| place(lane).0 as i32);
        constants.fraction(LEAVING + 2 * d + 1, |lane| place(lane).1);
    }
    constants.integer(ENTERING, |lane| lane as i32 & 2);
    constants.integer(ENTERING + 1, |_| 3);
    constants.integer(ENTERING + 2, |lane| lane as i32 % 2 * 4);
    constants.fraction(LEVEL, |lane| level(lane % 4) / 3.0 * (1.0 - LEVEL_MEMORY));
    constants.fraction(KEEP_LEVELS, |_| LEVEL_MEMORY);
    // A path that is a symbol late would put `slope` times as much in the second tap as in the first.
    let late = signal(1.0, 0.2);
    let slope = overlap(&late, &shapes[1][1]) / overlap(&late, &shapes[1][0]) / 0.2;
    for (k, growth) in [1.0, SQRT_2].into_iter().enumerate() {
        constants.fraction(LEVER + k, |_| growth * AMPLITUDES[1] / slope / 2.0);
    }
    tracker_constants(
        constants,
        trackers::of(Role::Base),
        &AMPLITUDES.map(|amplitude| amplitude * amplitude),
        |_| Complex64::ONE,
    );
}

/// A table's entry for a branch.
#[inline(always)]
fn entry<L: Lanes>(table: Pair<L>, place: L, sign: L) -> Pair<L> {
    Pair(table.0.shuffle(place), table.1.shuffle(place) * sign)
}

/// Makes the tables for the deviation error that is the argument.
#[inline(always)]
pub fn deviate<M: Machine>(m: &mut M) {
    let error = m.get(ARGUMENT);
    for table in 0..TABLES {
        let first = POLYNOMIAL + 6 * table;
        let slope = m.get_pair(first + 2) + m.get_pair(first + 4).scale(error);
        let value = m.get_pair(first) + slope.scale(error);
        m.set_pair(TABLE + 2 * table, value);
        for d in 0..if table < 2 * TAPS { 4 } else { 0 } {
            let Pair(place, sign) = m.get_pair(LEAVING + 2 * d);
            m.set_pair(
                BRANCH + 2 * (2 * TAPS * d + table),
                entry(value, place, sign),
            );
        }
    }
    m.set(LEVELS, m.get(super::trellis::ZERO));
}

/// One symbol of the trellis.
#[inline(always)]
pub fn step<M: Machine>(m: &mut M) {
    let samples = [m.sample(0), m.sample(1)];
    let mut paths = [m.get(SCORE); 4];
    for (d, path) in paths.iter_mut().enumerate() {
        for (n, mut error) in samples.into_iter().enumerate() {
            for k in 0..TAPS {
                let shape = m.get_pair(BRANCH + 2 * (2 * TAPS * d + 2 * k + n));
                error = error - m.get_pair(TAP + 2 * k) * shape;
            }
            *path = *path + safe_power(m, error);
        }
    }
    let from = select(m, paths);

    // Adding 2 to a state, modulo 4, negates its level.
    let place = ((from + m.get(ENTERING)) & m.get(ENTERING + 1)) + m.get(ENTERING + 2);
    let sign = m.get(LEAVING + 1);
    let (mut taps, mut shapes, mut errors) = ([samples[0]; TAPS], [samples; TAPS], samples);
    for k in 0..TAPS {
        taps[k] = m.get_pair(TAP + 2 * k).shuffle(from);
        for n in 0..2 {
            shapes[k][n] = entry(m.get_pair(TABLE + 2 * (2 * k + n)), place, sign);
            errors[n] = errors[n] - taps[k] * shapes[k][n];
        }
    }
    let turn = m.get_pair(TABLE + 4 * TAPS).shuffle(from);
    let rate_turn = turn.scale(m.get(RATE_TURN));
    for k in 0..TAPS {
        let error = errors[0].correlate(shapes[k][0]) + errors[1].correlate(shapes[k][1]);
        let rate = m.get_pair(RATE + 2 * k).shuffle(from);
        let [tap, rate, moved] = adapt(m, k, [taps[k], rate], error);
        let tap = if k < 2 {
            tap
        } else {
            tap.scale(m.get(TAP_TURN + 2 * k))
        };
        m.set_pair(TAP + 2 * k, tap * turn);
        m.set_pair(RATE + 2 * k, rate * rate_turn);
        if k == 0 {
            accumulate(m, DRIFT, from, moved.across(taps[0]));
            let levels = (m.get(LEVELS) * m.get(KEEP_LEVELS) + m.get(LEVEL)).shuffle(from);
            m.set(LEVELS, levels);
            accumulate(m, DEVIATION, from, error.across(taps[0]) * levels);
        }
    }
}
