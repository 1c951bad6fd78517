//! The tone finder: a resonator in each lane, across the whole band of the downconverter's output.
//!
//! Each resonator is compared with itself a segment earlier. A modulated signal has lost all
//! likeness by then, so only a steady tone builds up a mean product, whose angle tells its frequency.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use num_complex::Complex64;

use super::Constants;
use crate::blocks::engine::{LANES, Lanes, Machine};

/// Samples between comparisons. Every resonator's own frequency makes whole turns in that time.
pub const SEGMENT: usize = LANES;
/// The radius of each of a resonator's two poles.
const RADIUS: f64 = 0.85;
/// The newest product's share of the mean.
const AVERAGING: f64 = 1.0 / 32.0;
/// [`STRENGTH`] for a tone of the nominal amplitude on a resonator's frequency.
pub const FULL_STRENGTH: i32 = 8192;

registers! { 0;
    POLE: 2,
    INPUT_GAIN: 1,
    SHARE: 1,
    NOTHING: 1,
    DIAGONAL_GAIN: 1,
    FIRST: 2,
    SECOND: 2,
    EARLIER: 2,
    /// The mean product.
    pub MEAN: 2,
    /// Its size, roughly.
    pub STRENGTH: 1,
}

/// Zeroing these starts a stretch of samples.
pub const RESONATORS: std::ops::Range<usize> = FIRST..MEAN;

pub(super) fn constants(constants: &mut Constants) {
    constants.complex(POLE, |lane| {
        Complex64::from_polar(RADIUS, TAU * lane as f64 / LANES as f64)
    });
    constants.fraction(INPUT_GAIN, |_| 2.0 * (1.0 - RADIUS).powi(2));
    constants.fraction(SHARE, |_| AVERAGING);
    constants.fraction(DIAGONAL_GAIN, |_| FRAC_1_SQRT_2);
}

/// Takes two samples.
#[inline(always)]
pub fn listen<M: Machine>(m: &mut M) {
    let (mut first, mut second, pole) = (m.get_pair(FIRST), m.get_pair(SECOND), m.get_pair(POLE));
    for n in 0..2 {
        first = first * pole + m.sample(n).scale(m.get(INPUT_GAIN));
        second = second * pole + first;
    }
    m.set_pair(FIRST, first);
    m.set_pair(SECOND, second);
}

/// Ends a segment.
#[inline(always)]
pub fn compare<M: Machine>(m: &mut M) {
    let (now, mean) = (m.get_pair(SECOND), m.get_pair(MEAN));
    let mean = mean + (now.correlate(m.get_pair(EARLIER)) - mean).scale(m.get(SHARE));
    m.set_pair(MEAN, mean);
    m.set_pair(EARLIER, now);
    let zero = m.get(NOTHING);
    let (re, im) = (mean.0.max(zero - mean.0), mean.1.max(zero - mean.1));
    m.set(STRENGTH, re.max(im).max((re + im) * m.get(DIAGONAL_GAIN)));
}
