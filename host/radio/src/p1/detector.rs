//! Points to soft bits, by a trellis whose survivors each track the channel.
//!
//! A state is the last one or two points sent, as quarter turns. Each survivor predicts the next
//! sample from its own decisions and its own channel taps, and corrects the taps by the error.
//! That makes the detector coherent, and with five taps an equalizer. A backward pass over the
//! same branch metrics gives the likelihood of each bit.

use twoslot_protocol::codes::soft;
use twoslot_protocol::p1::{SYNC, SYNC_SYMBOLS};

use super::{SYNC_DIBITS, level};
use crate::Iq;

/// The points of the sync, in quarter turns, from the one before its first symbol.
pub const SYNC_POINTS: [u8; SYNC_SYMBOLS + 1] = {
    let mut points = [0; SYNC_SYMBOLS + 1];
    let mut n = 0;
    while n < SYNC_SYMBOLS {
        points[n + 1] = advance(points[n], SYNC_DIBITS[n]);
        n += 1;
    }
    points
};

/// The point that `dibit` leads to.
pub const fn advance(point: u8, dibit: u8) -> u8 {
    (point as i32 + (level(dibit) - 1) / 2) as u8 & 3
}

pub const fn phasor(point: u8) -> Iq {
    [
        Iq::new(1.0, 0.0),
        Iq::new(0.0, 1.0),
        Iq::new(-1.0, 0.0),
        Iq::new(0.0, -1.0),
    ][point as usize & 3]
}

/// How the channel is followed. No one way suits every signal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tracker {
    /// For a weak, steady signal.
    Steady,
    /// For fading.
    Quick,
    /// For phase that wanders from symbol to symbol, as with the wrong deviation or poor audio.
    Differential,
    /// For simulcast and other echoes.
    Equalizing,
}

/// What part of each error goes into the common gain, each tap, and the rate of turning.
#[derive(Clone, Copy)]
struct Steps {
    gain: f32,
    tap: f32,
    turn: f32,
}

/// What a detector made of a frame.
pub struct Detection {
    /// Two soft bits for each symbol, the sync included.
    pub soft: Vec<i8>,
    /// The power that the best path leaves unexplained, as a share of the whole.
    pub residue: f32,
}

impl Tracker {
    pub const ALL: [Self; 4] = [
        Self::Steady,
        Self::Quick,
        Self::Differential,
        Self::Equalizing,
    ];

    /// Detects the symbols between `points`, which start with a sync.
    pub fn detect(self, points: &[Iq]) -> Detection {
        let power = points.iter().map(Iq::norm_sqr).sum::<f32>() / points.len() as f32;
        let scale = 1.0 / (power + f32::MIN_POSITIVE).sqrt();
        let points: Vec<Iq> = points.iter().map(|point| point * scale).collect();
        let steps = |gain, tap, turn| Steps { gain, tap, turn };
        match self {
            Self::Steady => run::<4, 1>(&points, steps(0.0, 0.1, 0.002)),
            Self::Quick => run::<4, 1>(&points, steps(0.0, 0.4, 0.02)),
            Self::Differential => run::<4, 1>(&points, steps(0.0, 0.85, 0.03)),
            Self::Equalizing => run::<16, 5>(&points, steps(0.15, 0.05, 0.004)),
        }
    }
}

/// One path's idea of the channel.
#[derive(Clone, Copy)]
struct Survivor<const TAPS: usize> {
    /// The response to the newest point comes first.
    taps: [Iq; TAPS],
    /// Radians a symbol.
    turn: f32,
    /// The points decided, two bits each, the newest lowest.
    points: u32,
}

impl<const TAPS: usize> Survivor<TAPS> {
    /// What the points already decided add to the next sample.
    #[inline]
    fn echoes(&self) -> Iq {
        let echo = |age: usize| self.taps[age] * phasor((self.points >> (2 * (age - 1))) as u8);
        (1..TAPS).map(echo).sum()
    }

    /// The survivor after `point`, given the sample and what is left of it without the echoes.
    #[inline]
    fn extended(mut self, point: u8, sample: Iq, rest: Iq, steps: Steps) -> Self {
        self.points = self.points << 2 | u32::from(point);
        let error = rest - self.taps[0] * phasor(point);
        let power = self.taps.iter().map(Iq::norm_sqr).sum::<f32>() + 0.05;
        let relative = error * (sample - error).conj() * (1.0 / power);
        self.turn = (self.turn + steps.turn * relative.im).clamp(-0.4, 0.4);
        let common = Iq::new(1.0 - 0.5 * self.turn * self.turn, self.turn) + relative * steps.gain;
        for (age, tap) in self.taps.iter_mut().enumerate() {
            let sent = phasor((self.points >> (2 * age)) as u8);
            *tap = (*tap + error * sent.conj() * steps.tap) * common;
        }
        self
    }
}

/// With more than one tap, the first is for a pulse's leading edge: a point shows a sample early.
const fn lead(taps: usize) -> usize {
    (taps > 1) as usize
}

/// The survivor at the end of the sync.
fn train<const TAPS: usize>(points: &[Iq], steps: Steps) -> Survivor<TAPS> {
    let bare = (0..8).map(|n| points[n + TAPS] * phasor(SYNC_POINTS[n + TAPS]).conj());
    let mut survivor = Survivor {
        taps: [Iq::ZERO; TAPS],
        turn: 0.0,
        points: 0,
    };
    survivor.taps[lead(TAPS)] = bare.sum::<Iq>() / 8.0;
    for _ in 0..TAPS.min(3) {
        survivor.turn = 0.0;
        survivor.points = (SYNC_POINTS[..TAPS].iter()).fold(0, |all, &p| all << 2 | u32::from(p));
        for n in TAPS..=SYNC_SYMBOLS {
            let sample = points[n - lead(TAPS)];
            let rest = sample - survivor.echoes();
            survivor = survivor.extended(SYNC_POINTS[n], sample, rest, steps);
        }
    }
    survivor
}

/// What the backward pass needs of one symbol.
struct Stage<const STATES: usize> {
    /// The metric of each state before the symbol, the least being zero.
    before: [f32; STATES],
    /// The metric of each branch, by state and new point.
    branches: [[f32; 4]; STATES],
    /// What the symbol added to the best path's metric.
    residue: f32,
}

fn least(a: f32, b: f32) -> f32 {
    if b < a { b } else { a }
}

fn forward<const STATES: usize, const TAPS: usize>(
    points: &[Iq],
    steps: Steps,
) -> Vec<Stage<STATES>> {
    let trained = train::<TAPS>(points, steps);
    let mut survivors = [trained; STATES];
    let mut metrics = [1e6; STATES];
    metrics[trained.points as usize % STATES] = 0.0;
    let mut stages = Vec::with_capacity(points.len());
    for &sample in &points[SYNC_SYMBOLS + 1 - lead(TAPS)..] {
        let rests: [Iq; STATES] = std::array::from_fn(|state| sample - survivors[state].echoes());
        let branches: [[f32; 4]; STATES] = std::array::from_fn(|state| {
            let (rest, tap) = (rests[state], survivors[state].taps[0]);
            let (both, cross) = (rest.norm_sqr() + tap.norm_sqr(), rest * tap.conj() * 2.0);
            [
                both - cross.re,
                both - cross.im,
                both + cross.re,
                both + cross.im,
            ]
        });
        let (before, earlier) = (metrics, survivors);
        for next in 0..STATES {
            let point = next % 4;
            let mut best = (f32::INFINITY, 0);
            for state in (0..4).map(|oldest| oldest * (STATES / 4) + next / 4) {
                let metric = before[state] + branches[state][point];
                best = if metric < best.0 {
                    (metric, state)
                } else {
                    best
                };
            }
            metrics[next] = best.0;
            survivors[next] = earlier[best.1].extended(point as u8, sample, rests[best.1], steps);
        }
        let residue = metrics.into_iter().fold(f32::INFINITY, least);
        metrics.iter_mut().for_each(|metric| *metric -= residue);
        stages.push(Stage {
            before,
            branches,
            residue,
        });
    }
    stages
}

fn run<const STATES: usize, const TAPS: usize>(points: &[Iq], steps: Steps) -> Detection {
    let stages = forward::<STATES, TAPS>(points, steps);
    let residue = stages.iter().map(|stage| stage.residue).sum::<f32>() / stages.len() as f32;
    let mut soft: Vec<i8> = soft::sure(SYNC, 2 * SYNC_SYMBOLS).collect();
    soft.resize(2 * (SYNC_SYMBOLS + stages.len()), 0);
    let mut after = [0.0; STATES];
    let mut nearby = residue;
    let pairs = soft[2 * SYNC_SYMBOLS..].chunks_exact_mut(2);
    for (stage, bits) in stages.iter().zip(pairs).rev() {
        // The least metric of a path with each step here: the dibits 00, 01, 11 and 10.
        let mut by_step = [f32::INFINITY; 4];
        after = std::array::from_fn(|state| {
            let onward: [f32; 4] = std::array::from_fn(|step| {
                let point = (state + step) % 4;
                stage.branches[state][point] + after[state * 4 % STATES + point]
            });
            (0..4).for_each(|n| by_step[n] = least(by_step[n], stage.before[state] + onward[n]));
            least(least(onward[0], onward[1]), least(onward[2], onward[3]))
        });
        // A fade or a click makes its neighbourhood less certain than the frame as a whole.
        nearby += 0.1 * (stage.residue - nearby);
        let scale = 4.0 / (0.5 * (residue + nearby) + 1e-4);
        let [a, b, c, d] = by_step;
        let ratios = [least(c, d) - least(a, b), least(b, c) - least(a, d)];
        for (bit, ratio) in bits.iter_mut().zip(ratios) {
            *bit = ((ratio * scale + 0.5f32.copysign(ratio)) as i8).max(-soft::SURE);
        }
    }
    soft.truncate(2 * (points.len() - 1));
    Detection { soft, residue }
}
