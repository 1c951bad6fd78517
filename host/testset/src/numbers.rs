//! Statistics, searching and interpolation.

use std::f64::consts::TAU;

use crate::{Iq, RATE};

/// The value that `share` of the values are below. NaN if there are none.
pub fn quantile(values: impl IntoIterator<Item = f64>, share: f64) -> f64 {
    let mut values = Vec::from_iter(values.into_iter().filter(|value| !value.is_nan()));
    if values.is_empty() {
        return f64::NAN;
    }
    let rank = (share * (values.len() - 1) as f64).round() as usize;
    *values.select_nth_unstable_by(rank, f64::total_cmp).1
}

pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    quantile(values, 0.5)
}

/// NaN if there are no values.
pub fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) =
        (values.into_iter()).fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}

/// A ratio of powers in decibels, down to -150.
pub fn decibels(ratio: f64) -> f64 {
    10.0 * if ratio < 1e-15 { -15.0 } else { ratio.log10() }
}

/// The straight line through `points` with the least squared error: its value at 0, and its slope.
pub fn line(points: &[(f64, f64)]) -> (f64, f64) {
    let (x, y) = (
        mean(points.iter().map(|p| p.0)),
        mean(points.iter().map(|p| p.1)),
    );
    let slope = mean(points.iter().map(|p| (p.0 - x) * (p.1 - y)))
        / mean(points.iter().map(|p| (p.0 - x).powi(2)));
    (y - slope * x, slope)
}

/// Where between `low` and `high` a smooth function is least, and its value there. It has one
/// minimum within `step` of the best of its values at that spacing.
pub fn minimum(low: f64, high: f64, step: f64, function: impl Fn(f64) -> f64) -> (f64, f64) {
    let point = |x: f64| (x, function(x));
    let lower = |a: (f64, f64), b: (f64, f64)| if b.1 < a.1 { b } else { a };
    let grid = (1..=((high - low) / step).ceil() as usize)
        .map(|n| point((low + n as f64 * step).min(high)));
    let mut best = grid.fold(point(low), lower);
    for step in [step / 2.0, step / 8.0, step / 64.0] {
        let (left, right) = (
            point((best.0 - step).max(low)),
            point((best.0 + step).min(high)),
        );
        let vertex = step * (left.1 - right.1) / (2.0 * (left.1 + right.1 - 2.0 * best.1));
        let vertex = if vertex.is_finite() {
            vertex.clamp(-2.0 * step, 2.0 * step)
        } else {
            0.0
        };
        best = [left, right, point((best.0 + vertex).clamp(low, high))]
            .into_iter()
            .fold(best, lower);
    }
    best
}

/// The first of eight samples around `position`, and their weights by Lagrange's formula.
pub fn weights(position: f64) -> (usize, [f64; 8]) {
    const SCALES: [f64; 8] = [-5040.0, 720.0, -240.0, 144.0, -144.0, 240.0, -720.0, 5040.0];
    let first = position as usize - 3;
    let x = position - first as f64;
    let weight = |k: usize| {
        (0..8)
            .filter(|&n| n != k)
            .map(|n| x - n as f64)
            .product::<f64>()
            / SCALES[k]
    };
    (first, std::array::from_fn(weight))
}

/// The value of an oversampled signal at `position`, which is at least four samples from its ends.
pub fn at(signal: &[Iq], position: f64) -> Iq {
    let (first, weights) = weights(position);
    signal[first..]
        .iter()
        .zip(weights)
        .map(|(x, weight)| x * weight)
        .sum()
}

/// `signal` with what was at `hertz` moved to zero.
pub fn tuned(signal: &[Iq], hertz: f64) -> Vec<Iq> {
    let (mut carrier, turn) = (Iq::ONE, Iq::cis(-TAU * hertz / RATE));
    let mixed = |sample: &Iq| {
        carrier *= turn;
        sample * carrier
    };
    signal.iter().map(mixed).collect()
}

/// The change of phase from `from` to `to`.
pub fn turn(from: Iq, to: Iq) -> f64 {
    (to * from.conj()).arg()
}

/// At most `count` of the items, evenly spread.
pub fn spread<T>(items: &[T], count: usize) -> impl Iterator<Item = &T> {
    let count = count.min(items.len());
    (0..count).map(move |n| &items[(2 * n + 1) * items.len() / (2 * count)])
}
