//! Points to soft bits, by a trellis whose survivors each track the channel.
//!
//! A state is the last point sent, as quarter turns. Each survivor predicts the next sample from
//! its own gain, and corrects that by the error, which makes the detector coherent.

use fearless_simd::{Simd, dispatch, f32x4, prelude::*};
use twoslot_protocol::p1::SYNC_SYMBOLS;

use super::Modulation;
use super::equalizer::equalize;
use super::history::Baseband;
use super::points::{SYNC_POINTS, advance, phasor, steps_fit};
use super::soft_output::{Detection, Stage, detection, least};
use twoslot_dsp::Iq;

/// The fastest that a survivor's gain may turn, in radians a symbol.
const FASTEST: f32 = 0.4;

/// How the channel is followed. No one way suits every signal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tracker {
    /// For a weak, steady signal.
    Steady,
    /// For fading.
    Quick,
    /// For phase that wanders from symbol to symbol, as with the wrong deviation or poor audio.
    Differential,
    /// For simulcast and other echoes of this modulation.
    Equalizing(Modulation),
}

/// What part of each error goes into the gain, and into the rate of turning.
#[derive(Clone, Copy)]
struct Steps {
    gain: f32,
    turn: f32,
}

impl Tracker {
    pub const ALL: [Self; 5] = [
        Self::Steady,
        Self::Quick,
        Self::Differential,
        Self::Equalizing(Modulation::Cqpsk),
        Self::Equalizing(Modulation::C4fm),
    ];

    /// Detects the symbols between the `points` of `baseband`, which start with a sync.
    pub fn detect(self, baseband: &Baseband, points: &[Iq]) -> Detection {
        let (gain, turn) = match self {
            Self::Steady => (0.1, 0.002),
            Self::Quick => (0.4, 0.02),
            Self::Differential => (0.85, 0.03),
            Self::Equalizing(modulation) => {
                let mut pairs = baseband.pairs();
                normalize(pairs.as_flattened_mut());
                return equalize(baseband.level(), modulation, &pairs);
            }
        };
        let (mut points, steps) = (points.to_vec(), Steps { gain, turn });
        normalize(&mut points);
        match baseband.level() {
            Some(level) => dispatch!(level, simd => run_vectors(simd, &points, steps)),
            None => run(&points, steps),
        }
    }
}

fn normalize(samples: &mut [Iq]) {
    let power = samples.iter().map(Iq::norm_sqr).sum::<f32>() / samples.len() as f32;
    let scale = 1.0 / (power + f32::MIN_POSITIVE).sqrt();
    samples.iter_mut().for_each(|sample| *sample *= scale);
}

/// One path's idea of the channel.
#[derive(Clone, Copy)]
struct Survivor {
    gain: Iq,
    /// Radians a symbol.
    turn: f32,
}

impl Survivor {
    /// The survivor after a sample that is `bare` of its point.
    fn extended(self, bare: Iq, steps: Steps) -> Self {
        let ahead = (bare * self.gain.conj()).im / (self.gain.norm_sqr() + 0.05);
        let turn = (self.turn + ahead * steps.turn).clamp(-FASTEST, FASTEST);
        let gain = self.gain + (bare - self.gain) * steps.gain;
        Self {
            gain: gain * Iq::new(1.0 - turn * turn * 0.5, turn),
            turn,
        }
    }
}

/// The survivor at the end of the sync, and the metric of each state there.
fn train(points: &[Iq], steps: Steps) -> (Survivor, [f32; 4]) {
    let mut sent = SYNC_POINTS;
    if steps_fit(points) {
        // A signal this clear shows whether its sync was sent with errors.
        for n in 1..=SYNC_SYMBOLS {
            let step = points[n] * points[n - 1].conj();
            let dibit = u8::from(step.re + step.im < 0.0) << 1 | u8::from(step.re < step.im);
            sent[n] = advance(sent[n - 1], dibit);
        }
    }
    let bare = |n: usize| points[n] * phasor(sent[n]).conj();
    let first = Survivor {
        gain: (1..=8).map(bare).sum::<Iq>() / 8.0,
        turn: 0.0,
    };
    let survivor = (1..=SYNC_SYMBOLS).fold(first, |survivor, n| survivor.extended(bare(n), steps));
    let mut metrics = [1e6; 4];
    metrics[usize::from(sent[SYNC_SYMBOLS])] = 0.0;
    (survivor, metrics)
}

/// The specification.
fn run(points: &[Iq], steps: Steps) -> Detection {
    let (trained, mut metrics) = train(points, steps);
    let mut survivors = [trained; 4];
    let mut stages = Vec::with_capacity(points.len());
    for &sample in &points[SYNC_SYMBOLS + 1..] {
        let branches = survivors.map(|Survivor { gain, .. }| {
            let (both, cross) = (
                gain.norm_sqr() + sample.norm_sqr(),
                (sample * 2.0) * gain.conj(),
            );
            [
                both - cross.re,
                both - cross.im,
                both + cross.re,
                both + cross.im,
            ]
        });
        let (before, earlier) = (metrics, survivors);
        for point in 0..4 {
            let through = |state: usize| before[state] + branches[state][point];
            let best = (1..4).fold(0, |best, state| {
                if through(state) < through(best) {
                    state
                } else {
                    best
                }
            });
            metrics[point] = through(best);
            survivors[point] = earlier[best].extended(sample * phasor(point as u8).conj(), steps);
        }
        let residue = metrics.into_iter().fold(f32::INFINITY, least);
        metrics.iter_mut().for_each(|metric| *metric -= residue);
        stages.push(Stage {
            before,
            branches,
            residue,
        });
    }
    detection(&stages)
}

/// The same, with a lane for each state.
#[inline(always)]
fn run_vectors<S: Simd>(simd: S, points: &[Iq], steps: Steps) -> Detection {
    let (trained, metrics) = train(points, steps);
    let mut metrics: f32x4<S> = metrics.simd_into(simd);
    let (mut re, mut im) = (
        f32x4::splat(simd, trained.gain.re),
        f32x4::splat(simd, trained.gain.im),
    );
    let mut turn = f32x4::splat(simd, trained.turn);
    let mut stages = Vec::with_capacity(points.len());
    for &sample in &points[SYNC_SYMBOLS + 1..] {
        let bare_re: f32x4<S> = [sample.re, sample.im, -sample.re, -sample.im].simd_into(simd);
        let bare_im: f32x4<S> = [sample.im, -sample.re, -sample.im, sample.re].simd_into(simd);
        let (twice_re, twice_im) = (bare_re * 2.0, bare_im * 2.0);
        let both = re * re + im * im + sample.norm_sqr();
        let (before, earlier) = (metrics, [re, im, turn]);
        let mut branches = [[0.0; 4]; 4];
        for state in 0..4 {
            let cross = twice_re * earlier[0][state] + twice_im * earlier[1][state];
            let branch = f32x4::splat(simd, both[state]) - cross;
            branches[state] = branch.to_array();
            let through = branch + before[state];
            let better = if state == 0 {
                through.simd_eq(through)
            } else {
                through.simd_lt(metrics)
            };
            metrics = better.select(through, metrics);
            re = better.select(f32x4::splat(simd, earlier[0][state]), re);
            im = better.select(f32x4::splat(simd, earlier[1][state]), im);
            turn = better.select(f32x4::splat(simd, earlier[2][state]), turn);
        }
        let ahead = (bare_im * re - bare_re * im) / (re * re + im * im + 0.05);
        turn = (turn + ahead * steps.turn).max(-FASTEST).min(FASTEST);
        let (x, y) = (
            re + (bare_re - re) * steps.gain,
            im + (bare_im - im) * steps.gain,
        );
        let cosine = f32x4::splat(simd, 1.0) - turn * turn * 0.5;
        (re, im) = (x * cosine - y * turn, x * turn + y * cosine);
        let residue = metrics.reduce_min();
        metrics -= residue;
        stages.push(Stage {
            before: before.to_array(),
            branches,
            residue,
        });
    }
    detection(&stages)
}
