//! The shapes from which a channel is put together.
//!
//! Paths that are less than a symbol apart give nearly the same samples, so taps on a grid of delays
//! would be correlated and settle slowly. The first shape here is the signal itself, and the others
//! are what early and late copies add to it, made orthonormal. Each has a step of its own.

use num_complex::Complex64;

use crate::Role;
use crate::blocks::downconverter::{CENTER_TAP, filter};

/// The channel filter of `role` at work on `signal`, at time `t`. Times are in symbols.
pub fn filtered(role: Role, signal: impl Fn(f64) -> Complex64, t: f64) -> Complex64 {
    let filter = filter(role);
    let sample = |(tap, &weight): (usize, &i16)| {
        let offset = (tap as f64 - CENTER_TAP as f64) / (2 * filter.stride) as f64;
        signal(t + offset) * f64::from(weight) / 32_768.0
    };
    filter.taps[0].iter().enumerate().map(sample).sum()
}

/// The real inner product.
pub fn overlap(a: &[Complex64], b: &[Complex64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a * b.conj()).re).sum()
}

/// A shape for each of `spreads`, from the signal that much late and that much early: their sum in
/// the even shapes, and their difference in the odd ones.
pub fn orthonormal(
    delayed: impl Fn(f64) -> Vec<Complex64>,
    spreads: &[f64],
) -> Vec<Vec<Complex64>> {
    let mut shapes = Vec::<Vec<Complex64>>::new();
    for (&spread, sign) in spreads.iter().zip([1.0, -1.0].into_iter().cycle()) {
        let pairs = delayed(spread).into_iter().zip(delayed(-spread));
        let mut shape = Vec::from_iter(pairs.map(|(late, early)| late + sign * early));
        for earlier in &shapes {
            let shared = overlap(&shape, earlier);
            (shape.iter_mut().zip(earlier)).for_each(|(value, earlier)| *value -= shared * earlier);
        }
        let length = overlap(&shape, &shape).sqrt();
        shapes.push(shape.iter().map(|value| value / length).collect());
    }
    shapes
}
