//! The trellis for simulcast and other echoes.
//!
//! It takes two samples a symbol behind a gentle filter, which shortens Phase 1's long pulses to
//! three symbols. A state is the last two points. Each survivor holds three taps for each of the
//! two samples, and how fast they move: between two fading paths they change too fast for LMS alone.
//!
//! C4FM is not linear. It keeps its amplitude where CQPSK cuts across the circle, and within the
//! filter's band that is much like adding a little of the midpoint to the points on either side.

use std::f32::consts::FRAC_PI_4;

use fearless_simd::{Level, Simd, dispatch, f32x4, prelude::*};
use twoslot_protocol::p1::SYNC_SYMBOLS;

use super::Modulation;
use super::history::PHASES;
use super::pair::Pair;
use super::points::{SYNC_POINTS, phasor};
use super::soft_output::{Detection, Stage, detection, least};
use twoslot_dsp::Iq;

const STATES: usize = 16;
/// The share of each error that goes into the common gain, and into the rate of turning.
const GAIN_STEP: f32 = 0.1;
const TURN_STEP: f32 = 0.002;
/// What is left of a tap's slope after a symbol.
const SLOPE_KEPT: f32 = 0.97;
/// The same for each tap. The outer ones shrink, which keeps the survivor on its symbol.
const TAP_KEPT: [f32; 3] = [0.995, 1.0, 0.995];

/// A state is dropped if it is this far behind the best: so many times the noise, which is as far
/// as a soft bit can tell, and a margin for a sudden change. A good signal leaves about five.
const BEAM: (f32, f32) = (30.0, 0.3);
/// The metric of a state that was dropped.
const DROPPED: f32 = 1e6;

struct Model {
    /// The share of each error that goes into a tap, and into its slope.
    tap_step: f32,
    slope_step: f32,
    /// For each point and the next: what the next is as sent, and what it adds to the one before.
    sent: [[(Iq, Iq); 4]; 4],
}

impl Model {
    fn new(modulation: Modulation) -> Self {
        let (bulge, tap_step, slope_step) = match modulation {
            Modulation::C4fm => (0.25, 0.1, 0.004),
            Modulation::Cqpsk => (0.0, 0.15, 0.008),
        };
        let sent = |from: usize, to: usize| {
            let half = Iq::cis([1.0, 3.0, -3.0, -1.0][(to + 4 - from) % 4] * FRAC_PI_4 / 2.0);
            let excess = half * bulge * (1.0 - 1.1 * half.re);
            (
                phasor(to as u8) * (1.0 + excess.conj()),
                phasor(from as u8) * excess,
            )
        };
        let sent = std::array::from_fn(|from| std::array::from_fn(|to| sent(from, to)));
        Self {
            tap_step,
            slope_step,
            sent,
        }
    }
}

/// One path's idea of the channel.
#[derive(Clone, Copy)]
struct Survivor<P> {
    /// The response to the newest point comes first.
    taps: [P; 3],
    slopes: [P; 3],
    /// The last two points as sent, the newest first.
    sent: [Iq; 2],
    /// Radians a symbol.
    turn: f32,
}

impl<P: Pair> Survivor<P> {
    /// What each next point would leave unexplained of `samples`, after the point `from`.
    #[inline(always)]
    fn errors(&self, model: &Model, from: usize, samples: P) -> [P; 4] {
        let rest = (samples.minus(self.taps[1].times(self.sent[0])))
            .minus(self.taps[2].times(self.sent[1]));
        let mut errors = [rest; 4];
        for (error, &(new, added)) in errors.iter_mut().zip(&model.sent[from]) {
            *error = rest
                .minus(self.taps[0].times(new))
                .minus(self.taps[1].times(added));
        }
        errors
    }

    /// The survivor after a step that sent `(new, added)` and left `error`.
    #[inline(always)]
    fn extended(&self, model: &Model, (new, added): (Iq, Iq), samples: P, error: P) -> Self {
        let sent = [new, self.sent[0] + added, self.sent[1]];
        let [early, main, late, _] = P::norms([self.taps[0], self.taps[1], self.taps[2], error]);
        let relative = error.dot(samples.minus(error)) * (1.0 / (early + main + late + 0.05));
        let turn = (self.turn + TURN_STEP * relative.im).clamp(-0.2, 0.2);
        let common = Iq::new(1.0 - 0.5 * turn * turn, turn) + relative * GAIN_STEP;
        let mut next = Self {
            sent: [sent[0], sent[1]],
            turn,
            ..*self
        };
        for age in 0..3 {
            let pull = error.times(sent[age].conj());
            next.slopes[age] = self.slopes[age]
                .scaled(SLOPE_KEPT)
                .plus(pull.scaled(model.slope_step));
            let moved = self.taps[age]
                .scaled(TAP_KEPT[age])
                .plus(pull.scaled(model.tap_step));
            next.taps[age] = moved.plus(next.slopes[age]).times(common);
        }
        next
    }

    /// The power of the taps, and that power times their delay in symbols.
    #[inline(always)]
    fn moments(&self) -> (f32, f32) {
        let (mut power, mut moment) = (0.0, 0.0);
        for (age, tap) in self.taps.iter().enumerate() {
            for (part, phase) in tap.powers().into_iter().zip(PHASES) {
                power += part;
                moment += part * (age as f32 - 1.0 + phase);
            }
        }
        (power, moment)
    }
}

/// The survivor at the end of the sync.
#[inline(always)]
fn train<P: Pair>(zero: P, model: &Model, samples: &[[Iq; 2]]) -> Survivor<P> {
    let model = Model {
        tap_step: 0.12,
        slope_step: 0.0,
        ..*model
    };
    let mut survivor = Survivor {
        taps: [zero; 3],
        slopes: [zero; 3],
        sent: [Iq::ZERO; 2],
        turn: 0.0,
    };
    for _ in 0..2 {
        (survivor.sent, survivor.turn) = ([phasor(SYNC_POINTS[0]), Iq::ZERO], 0.0);
        for n in 1..=SYNC_SYMBOLS {
            let (from, to) = (usize::from(SYNC_POINTS[n - 1]), usize::from(SYNC_POINTS[n]));
            // A point shows a sample early, and the first samples also hold what came before.
            let samples = zero.with(samples[n - 1]);
            let error = if n < 3 {
                zero
            } else {
                survivor.errors(&model, from, samples)[to]
            };
            survivor = survivor.extended(&model, model.sent[from][to], samples, error);
        }
    }
    survivor
}

/// The states in a set of them.
#[inline(always)]
fn ones(mut set: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let state = (set != 0).then_some(set.trailing_zeros() as usize % STATES);
        set &= set.wrapping_sub(1);
        state
    })
}

#[inline(always)]
fn run<P: Pair>(zero: P, modulation: Modulation, samples: &[[Iq; 2]]) -> Detection {
    let model = Model::new(modulation);
    let mut banks = [[train(zero, &model, samples); STATES]; 2];
    let [mut survivors, mut spare] = banks.each_mut();
    let mut metrics = [DROPPED; STATES];
    metrics[usize::from(4 * SYNC_POINTS[SYNC_SYMBOLS - 1] + SYNC_POINTS[SYNC_SYMBOLS])] = 0.0;
    let (mut stages, mut power, mut moment) =
        (Vec::with_capacity(samples.len()), f32::MIN_POSITIVE, 0.0);
    let mut errors = [[zero; 4]; STATES];
    let (mut alive, mut noise) = (u32::MAX >> (32 - STATES), 0.1);
    for (n, &samples) in samples[SYNC_SYMBOLS..samples.len() - 1].iter().enumerate() {
        let (samples, before) = (zero.with(samples), metrics);
        let mut branches = [[DROPPED; 4]; STATES];
        for state in ones(alive) {
            errors[state] = survivors[state].errors(&model, state % 4, samples);
            branches[state] = P::norms(errors[state]);
        }
        // Metrics are not negative, so their bits sort as they do. The lowest two name a state.
        let mut best = [i32::MAX; STATES];
        for oldest in 0..4 {
            for (next, best) in best.iter_mut().enumerate() {
                let state = 4 * oldest + next / 4;
                let metric = before[state] + branches[state][next % 4];
                *best = (*best).min(metric.to_bits() as i32 & !3 | oldest as i32);
            }
        }
        let residue = f32::from_bits(best.into_iter().fold(i32::MAX, i32::min) as u32);
        noise += 0.05 * (residue - noise);
        let farthest = residue + BEAM.0 * noise + BEAM.1;
        alive = 0;
        for next in 0..STATES {
            metrics[next] = f32::from_bits(best[next] as u32);
            alive |= u32::from(metrics[next] <= farthest) << next;
        }
        for next in ones(alive) {
            let (from, point) = (next / 4, next % 4);
            let state = 4 * (best[next] as usize & 3) + from;
            spare[next] = survivors[state].extended(
                &model,
                model.sent[from][point],
                samples,
                errors[state][point],
            );
        }
        std::mem::swap(&mut survivors, &mut spare);
        if let Some(best) = (n % 8 == 0)
            .then(|| metrics.iter().position(|&m| m == residue))
            .flatten()
        {
            let moments = survivors[best].moments();
            (power, moment) = (power + moments.0, moment + moments.1);
        }
        metrics
            .iter_mut()
            .for_each(|metric| *metric = least(*metric - residue, DROPPED));
        stages.push(Stage {
            before,
            branches,
            residue,
        });
    }
    let mut detection = detection(&stages);
    detection.residue /= 2.0;
    detection.delay = Some(moment / power);
    detection
}

#[inline(always)]
fn run_vectors<S: Simd>(simd: S, modulation: Modulation, samples: &[[Iq; 2]]) -> Detection {
    run(f32x4::splat(simd, 0.0), modulation, samples)
}

/// Detects the symbols between points, given two samples near each, of unit power. They start
/// with a sync. Without a `level` the plain arithmetic is used.
pub fn equalize(level: Option<Level>, modulation: Modulation, samples: &[[Iq; 2]]) -> Detection {
    match level {
        Some(level) => dispatch!(level, simd => run_vectors(simd, modulation, samples)),
        None => run([Iq::ZERO; 2], modulation, samples),
    }
}
