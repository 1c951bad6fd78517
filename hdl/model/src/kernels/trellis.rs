//! What the trellises of all three waveforms share.
//!
//! A state is the newest symbol, and a lane is one state of one tracker: there are eight trackers of
//! four states, or four of eight. The branches are taken in diagonals. Diagonal `d` leads from each
//! state to that state XOR `d`.
//!
//! Each survivor has its own estimate of the channel: a tap for each shape of
//! [`basis`](super::basis), and the rate at which that tap moves. Both are kept relative to the
//! survivor's own carrier phase, so they turn with each symbol.

use num_complex::Complex64;

use super::Constants;
use super::trackers::Tracker;
use crate::blocks::engine::{Lanes, Machine, Pair};

/// The most taps of any waveform.
pub const MAX_TAPS: usize = 4;
/// A rate is kept this many times too large, for its precision.
const RATE_SCALE: f64 = 8.0;
/// The sums in [`DRIFT`] take this part of each symbol's product.
pub const DRIFT_SHARE: f64 = 1.0 / 8.0;
/// Registers of a survivor that go on from slot to slot: [`SCORE`], [`TAP`] and [`RATE`].
pub const SURVIVOR: usize = 1 + 4 * MAX_TAPS;

/// What a tracker's recent cost keeps of itself each symbol, first forwards and then backwards.
const COST_MEMORY: f64 = 0.75;
/// Where a tracker's cost nearby is over so many times the slot's mean, its margins are scaled by
/// this. There it has lost the channel, or something has struck the signal.
const DOUBTS: [(f64, f64); 5] = [
    (1.25, 0.7),
    (1.75, 0.42),
    (2.5, 0.22),
    (3.75, 0.1),
    (6.0, 0.03),
];

registers! { super::tone::END;
    pub ZERO: 1,
    /// One above the most negative value, whose square would wrap.
    pub LOWEST: 1,
    /// The number of each lane.
    pub LANE: 1,
    /// The state of each lane.
    pub STATE: 1,
    /// Shuffles along each diagonal. Above its low three bits is the diagonal's number.
    pub DIAGONAL: 8,
    /// [`DRIFT_SHARE`], which is also the inverse of [`RATE_SCALE`].
    pub EIGHTH: 1,
    /// The bits that carry from the cost's low word, and what moves them down.
    CARRY: 2,
    /// All ones in each tracker's first lane.
    FIRST_LANE: 1,
    /// Half of what the product of each tap and the next weighs in [`MOMENT`].
    pub LEVER: MAX_TAPS,
    /// By tap: the LMS step of the tap, then that of its rate.
    STEPS: 2 * MAX_TAPS,
    /// By tap: the turn of the survivor's symbol, times what the tap keeps of itself.
    pub TAP_TURN: 2 * MAX_TAPS,
    /// The same for every rate.
    pub RATE_TURN: 2,
    /// [`COST_MEMORY`], and one less that.
    KEEP_COST: 2,
    /// By doubt: the inverse of its limit, and what it takes off the weight.
    DOUBT: 2 * DOUBTS.len(),
    /// What the control program gives to a kernel.
    pub ARGUMENT: 4,
    /// Four times the winner's mean cost of a symbol, which the control program sets.
    pub MEAN_COST: 1,
    /// Four times a tracker's mean cost over the last few symbols.
    RECENT_COST: 1,
    /// The same about the symbol that the backward pass is at.
    NEARBY_COST: 1,
    /// The path metric, less the tracker's least. The nominal power of a sample is 2048.
    pub SCORE: 1,
    pub TAP: 2 * MAX_TAPS,
    pub RATE: 2 * MAX_TAPS,
    /// The sum of the first tap's turns, each weighted by its power.
    pub DRIFT: 1,
    /// Of H-CPM: the phase errors along the symbols' levels, which a wrong modulation index causes.
    pub DEVIATION: 1,
    /// What each tracker's best path has cost: the low eight bits, then the rest.
    pub COST: 2,
    /// After a run, of each tracker's best survivor: the power of the taps.
    pub POWER: 1,
    /// That power, times how late its centre is in symbols.
    pub MOMENT: 1,
    /// The second tap across the first, which shows how the spectrum leans.
    pub LEAN: 1,
    /// The third tap along the first. Echoes raise it, and a carrier offset lowers it.
    pub CURVE: 1,
    /// In the backward pass, the best whole path through each state.
    THROUGH: 1,
    /// In each tracker's first lane, its share of the margins.
    WEIGHT: 1,
}

pub(super) fn constants(constants: &mut Constants) {
    let states = constants.states;
    constants.integer(LOWEST, |_| -i32::from(i16::MAX));
    constants.integer(LANE, |lane| lane as i32);
    constants.integer(STATE, |lane| (lane % states) as i32);
    for d in 0..states {
        constants.integer(DIAGONAL + d, |lane| (((lane % 8) ^ d) + 8 * d) as i32);
    }
    constants.fraction(EIGHTH, |_| 1.0 / RATE_SCALE);
    constants.fraction(KEEP_COST, |_| COST_MEMORY);
    constants.fraction(KEEP_COST + 1, |_| 1.0 - COST_MEMORY);
    let mut before = 1.0;
    for (n, (limit, weight)) in DOUBTS.into_iter().enumerate() {
        constants.fraction(DOUBT + 2 * n, |_| 1.0 / limit);
        constants.fraction(DOUBT + 2 * n + 1, |_| before - weight);
        before = weight;
    }
    constants.integer(CARRY, |_| !0xFF);
    constants.fraction(CARRY + 1, |_| 1.0 / 256.0);
    constants.integer(FIRST_LANE, |lane| -i32::from(lane % states == 0));
}

/// Fills in the trackers. A shape's `energies` are those of one symbol.
pub(super) fn tracker_constants(
    constants: &mut Constants,
    trackers: &[Tracker],
    energies: &[f64],
    turn: impl Fn(usize) -> Complex64,
) {
    let states = constants.states;
    let of = |lane: usize| trackers[lane / states];
    for (k, energy) in energies.iter().enumerate() {
        constants.fraction(STEPS + 2 * k, |lane| of(lane).steps[k] / energy);
        constants.fraction(STEPS + 2 * k + 1, |lane| {
            of(lane).rate_step(k) * RATE_SCALE / energy
        });
        constants.complex(TAP_TURN + 2 * k, |lane| {
            turn(lane % states) * of(lane).keep(k)
        });
    }
    constants.complex(RATE_TURN, |lane| turn(lane % states) * of(lane).rate_keep);
}

/// Starts a run with no echo: the first tap is the argument.
#[inline(always)]
pub fn begin<M: Machine, const K: usize>(m: &mut M) {
    let zero = m.get(ZERO);
    m.set_pair(TAP, m.get_pair(ARGUMENT));
    for k in 0..K {
        m.set_pair(RATE + 2 * k, Pair(zero, zero));
        if k > 0 {
            m.set_pair(TAP + 2 * k, Pair(zero, zero));
        }
    }
    forget_paths(m);
}

#[inline(always)]
pub fn forget_paths<M: Machine>(m: &mut M) {
    m.set(SCORE, m.get(ZERO));
    m.set(RECENT_COST, m.get(ZERO));
    clear_sums(m);
}

#[inline(always)]
pub fn clear_sums<M: Machine>(m: &mut M) {
    for register in [DRIFT, DEVIATION, COST, COST + 1] {
        m.set(register, m.get(ZERO));
    }
}

/// The power of a value that may have saturated.
#[inline(always)]
pub fn safe_power<M: Machine>(m: &M, value: Pair<M::Lanes>) -> M::Lanes {
    Pair(value.0.max(m.get(LOWEST)), value.1.max(m.get(LOWEST))).power()
}

/// Add-compare-select. Takes each diagonal's path metrics by the state that they leave, and gives
/// the shuffle that brings each state the survivor that it extends.
#[inline(always)]
pub fn select<M: Machine, const S: usize>(m: &mut M, mut paths: [M::Lanes; S]) -> M::Lanes {
    let (mut best, mut from) = (paths[0], m.get(DIAGONAL));
    for (d, path) in paths.iter_mut().enumerate().skip(1) {
        *path = path.shuffle(m.get(DIAGONAL + d));
        from = from.max(path.below(best) & m.get(DIAGONAL + d));
        best = best.min(*path);
    }
    let mut least = best;
    for bit in 0..S.ilog2() {
        least = least.min(least.shuffle(m.get(DIAGONAL + (1 << bit))));
    }
    m.set(SCORE, best - least);
    // The tape gets what each branch loses by. Adding the recent cost to all changes no margin, and
    // the backward pass finds it again as the least of them.
    let recent = (m.get(RECENT_COST) * m.get(KEEP_COST) + least).min(m.get(KEEP_COST));
    m.set(RECENT_COST, recent);
    for path in paths {
        m.push(path - best + recent);
    }
    let low = m.get(COST) + least;
    let carry = low & m.get(CARRY);
    m.set(COST, low - carry);
    m.set(COST + 1, m.get(COST + 1) + carry * m.get(CARRY + 1));
    from
}

/// Tap `k` and its rate one symbol on, for an LMS correction of `error`, and what the tap moved by.
#[inline(always)]
pub fn adapt<M: Machine>(
    m: &M,
    k: usize,
    [tap, rate]: [Pair<M::Lanes>; 2],
    error: Pair<M::Lanes>,
) -> [Pair<M::Lanes>; 3] {
    let rate = rate + error.scale(m.get(STEPS + 2 * k + 1));
    let moved = error.scale(m.get(STEPS + 2 * k)) + rate.scale(m.get(EIGHTH));
    [tap + moved, rate, moved]
}

/// Adds a symbol's `product` to a sum that each survivor keeps.
#[inline(always)]
pub fn accumulate<M: Machine>(m: &mut M, register: usize, from: M::Lanes, product: M::Lanes) {
    let sum = m.get(register).shuffle(from) + product * m.get(EIGHTH);
    m.set(register, sum);
}

/// Ends a run: gives all of a tracker's lanes the sums and the survey of its best survivor.
#[inline(always)]
pub fn finish<M: Machine, const S: usize, const K: usize>(m: &mut M) {
    let mut best = m.get(LANE) - (m.get(ZERO).below(m.get(SCORE)) & m.get(LANE));
    for bit in 0..S.ilog2() {
        best = best.max(best.shuffle(m.get(DIAGONAL + (1 << bit))));
    }
    let (mut power, mut moment) = (m.get_pair(TAP).power(), m.get(ZERO));
    for k in 1..K {
        let (tap, before) = (m.get_pair(TAP + 2 * k), m.get_pair(TAP + 2 * k - 2));
        power = power + tap.power();
        moment = moment + tap.along(before) * m.get(LEVER + k - 1);
    }
    m.set(POWER, power.shuffle(best));
    m.set(MOMENT, (moment + moment).shuffle(best));
    let lean = m.get_pair(TAP + 2).across(m.get_pair(TAP));
    m.set(LEAN, lean.shuffle(best));
    let curve = m.get_pair(TAP + 4).along(m.get_pair(TAP));
    m.set(CURVE, curve.shuffle(best));
    for sum in [DRIFT, DEVIATION] {
        m.set(sum, m.get(sum).shuffle(best));
    }
}

/// Gives the tracker whose first lane is the first argument a share of the margins: the second.
/// It also starts the backward pass. Trackers from there on lose their shares.
#[inline(always)]
pub fn weigh<M: Machine>(m: &mut M) {
    let earlier = m.get(LANE).below(m.get(ARGUMENT));
    let share = m.get(ARGUMENT + 1) & m.get(FIRST_LANE);
    m.set(
        WEIGHT,
        (m.get(WEIGHT) & earlier) + share - (share & earlier),
    );
    m.set(THROUGH, m.get(SCORE));
    m.set(NEARBY_COST, m.get(RECENT_COST));
}

/// Goes back one symbol (max-log-MAP). A bit's margin is the metric of the best path that makes it
/// 1, less that of the best path that makes it 0.
#[inline(always)]
pub fn back<M: Machine, const S: usize>(m: &mut M) {
    let through = m.get(THROUGH);
    let mut losses = [through; S];
    for loss in losses.iter_mut().rev() {
        *loss = m.pop();
    }
    let mut recent = losses[0];
    for &loss in &losses[1..] {
        recent = recent.min(loss);
    }
    let nearby = m.get(NEARBY_COST) * m.get(KEEP_COST) + recent * m.get(KEEP_COST + 1);
    m.set(NEARBY_COST, nearby);
    let mut trust = m.get(ZERO) - m.get(LOWEST);
    for n in 0..DOUBTS.len() {
        let over = m.get(MEAN_COST).below(nearby * m.get(DOUBT + 2 * n));
        trust = trust - (over & m.get(DOUBT + 2 * n + 1));
    }
    let weight = m.get(WEIGHT) * trust;

    for bit in 0..S.ilog2() {
        let mut best = through;
        for other in 0..S.ilog2() {
            if other != bit {
                best = best.min(best.shuffle(m.get(DIAGONAL + (1 << other))));
            }
        }
        let margin = best.shuffle(m.get(DIAGONAL + (1 << bit))) - best;
        m.emit(margin * weight);
    }
    let mut before = through + (losses[0] - recent);
    for (d, &loss) in losses.iter().enumerate().skip(1) {
        before = before.min((through + (loss - recent)).shuffle(m.get(DIAGONAL + d)));
    }
    m.set(THROUGH, before);
}
