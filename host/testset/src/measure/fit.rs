//! One or two delayed copies of the ideal signal, fitted to a segment by least squares.
//!
//! The delays hold for the whole segment. The gains are fitted anew every 5 ms, so that fading and
//! a wandering phase are not taken for noise.

use std::ops::Range;

use super::trace::Trace;
use crate::Iq;
use crate::numbers::{at, line, mean, minimum, turn, weights};

/// The greatest delay either way, in samples, and the lags needed to interpolate up to it.
const FARTHEST: f64 = 16.0;
const MIDDLE: usize = 20;
const LAGS: usize = 2 * MIDDLE + 1;
const BLOCK: usize = 240;

/// The correlations of 5 ms, from which the fit for any delays follows.
struct Block {
    samples: Range<usize>,
    power: f64,
    /// The received signal with the ideal one at each lag, and the ideal one with itself.
    cross: [Iq; LAGS],
    gram: Vec<[Iq; LAGS]>,
}

type Weights = (usize, [f64; 8]);

impl Block {
    fn new(trace: &Trace, samples: Range<usize>) -> Self {
        let ideal = |n: usize, lag: usize| trace.ideal[n + MIDDLE - lag];
        let with = |signal: &[Iq]| -> [Iq; LAGS] {
            std::array::from_fn(|lag| {
                let lagging = &trace.ideal[samples.start + MIDDLE - lag..];
                signal.iter().zip(lagging).map(|(a, b)| a * b.conj()).sum()
            })
        };
        let top = with(&trace.ideal[samples.start + MIDDLE..samples.end + MIDDLE]);
        let mut gram = vec![top.map(|z| z.conj()); LAGS];
        for row in 1..LAGS {
            gram[row][0] = top[row];
            for column in 1..LAGS {
                let product = |n: usize| ideal(n, row).conj() * ideal(n, column);
                gram[row][column] =
                    gram[row - 1][column - 1] + product(samples.start) - product(samples.end);
            }
        }
        let received = &trace.received[samples.clone()];
        Self {
            power: received.iter().map(Iq::norm_sqr).sum(),
            cross: with(received),
            gram,
            samples,
        }
    }

    /// The gains of the paths, and the power that they explain.
    fn solve(&self, first: &Weights, second: Option<&Weights>) -> ([Iq; 2], f64) {
        let sum = |values: &[Iq], (start, weights): &Weights| -> Iq {
            values[*start..]
                .iter()
                .zip(weights)
                .map(|(value, weight)| value * weight)
                .sum()
        };
        let overlap = |a: &Weights, b: &Weights| -> Iq {
            self.gram[a.0..]
                .iter()
                .zip(a.1)
                .map(|(row, weight)| sum(row, b) * weight)
                .sum()
        };
        // A periodic signal can make the two paths alike.
        let own = |path: &Weights| overlap(path, path).re * (1.0 + 1e-9) + f64::MIN_POSITIVE;
        let (x, a) = (sum(&self.cross, first), own(first));
        let Some(second) = second else {
            return ([x / a, Iq::ZERO], x.norm_sqr() / a);
        };
        let (y, b, both) = (
            sum(&self.cross, second),
            own(second),
            overlap(first, second),
        );
        let gains = [x * b - both * y, y * a - both.conj() * x]
            .map(|gain| gain / (a * b - both.norm_sqr()));
        (gains, (x.conj() * gains[0] + y.conj() * gains[1]).re)
    }
}

/// How late the first path is, and how much later the second, in samples.
#[derive(Clone, Copy, Debug)]
pub struct Delays {
    pub first: f64,
    pub echo: Option<f64>,
}

impl Delays {
    fn weights(self) -> (Weights, Option<Weights>) {
        let of = |delay: f64| weights(MIDDLE as f64 + delay);
        (of(self.first), self.echo.map(|echo| of(self.first + echo)))
    }
}

pub struct Fit {
    pub trace: Trace,
    blocks: Vec<Block>,
    /// The best single path.
    pub direct: Delays,
}

impl Fit {
    pub fn new(mut trace: Trace) -> Self {
        let path = trace.strongest_path();
        trace.retune(path);
        let inner = trace.inner();
        let count = inner.len() / BLOCK;
        let edge = |n: usize| inner.start + n * inner.len() / count;
        let blocks = (0..count)
            .map(|n| Block::new(&trace, edge(n)..edge(n + 1)))
            .collect();
        let mut fit = Self {
            trace,
            blocks,
            direct: Delays {
                first: 0.0,
                echo: None,
            },
        };
        // A periodic pattern fits again a few symbols on.
        fit.direct.first = minimum(path - 7.0, path + 7.0, 1.0, |first| {
            fit.residue(Delays { first, echo: None })
        })
        .0;
        fit
    }

    /// The share of the received power that paths with these delays leave unexplained.
    pub fn residue(&self, delays: Delays) -> f64 {
        let (first, second) = delays.weights();
        let explained: f64 = self
            .blocks
            .iter()
            .map(|block| block.solve(&first, second.as_ref()).1)
            .sum();
        let power: f64 = self.blocks.iter().map(|block| block.power).sum();
        (1.0 - explained / (power + f64::MIN_POSITIVE)).max(1e-12)
    }

    /// The best delays, given how late the `echo` is.
    pub fn delays(&self, echo: Option<f64>) -> Delays {
        let Some(later) = echo else {
            return self.direct;
        };
        let low = (self.direct.first - later - 3.0).max(-FARTHEST);
        let high = (self.direct.first + 3.0).min(FARTHEST - later);
        let first = minimum(low, high, 1.0, |first| self.residue(Delays { first, echo })).0;
        Delays { first, echo }
    }

    /// The mean power of each path.
    pub fn powers(&self, delays: Delays) -> [f64; 2] {
        let (first, second) = delays.weights();
        let gains = || {
            self.blocks
                .iter()
                .map(|block| block.solve(&first, second.as_ref()).0)
        };
        [0, 1].map(|path| mean(gains().map(|gains| gains[path].norm_sqr())))
    }

    /// By what share the steps of phase are too large, and their RMS error apart from that and from
    /// the carrier, in radians.
    pub fn step_errors(&self, delays: Delays) -> (f64, f64) {
        let (trace, (first, second)) = (&self.trace, delays.weights());
        let mut errors = Vec::new();
        for block in &self.blocks {
            let (gains, _) = block.solve(&first, second.as_ref());
            let off = |k: usize| {
                let n = trace.boundary(k);
                let echo = delays
                    .echo
                    .map_or(Iq::ZERO, |echo| at(&trace.ideal, n as f64 - echo));
                at(&trace.received, n as f64 + delays.first)
                    * (gains[0] * trace.ideal[n] + gains[1] * echo).conj()
            };
            let own = trace
                .symbols()
                .filter(|&k| block.samples.contains(&trace.boundary(k)));
            errors.extend(own.map(|k| (trace.steps[k], turn(off(k), off(k + 1)))));
        }
        let (offset, slope) = line(&errors);
        (
            slope,
            mean(
                errors
                    .iter()
                    .map(|(step, error)| (error - offset - slope * step).powi(2)),
            )
            .sqrt(),
        )
    }
}
