//! Band-limited interpolation, for delays and clock error.

use std::f64::consts::PI;
use std::sync::LazyLock;

use crate::{Iq, sinc};

const TAPS: usize = 16;
/// Taps ahead of the sample at or before the wanted position.
const BEFORE: usize = TAPS / 2 - 1;
/// No sample farther than this from a position bears on it.
pub(crate) const REACH: f64 = TAPS as f64 / 2.0;
const PHASES: usize = 4096;

/// A Blackman-windowed sinc for each fraction of a sample.
static KERNELS: LazyLock<Vec<[f64; TAPS]>> = LazyLock::new(|| {
    let kernel = |phase: usize| {
        std::array::from_fn(|tap| {
            let x = tap as f64 - BEFORE as f64 - phase as f64 / PHASES as f64;
            let angle = 2.0 * PI * x / TAPS as f64;
            sinc(x) * (0.42 + 0.5 * angle.cos() + 0.08 * (2.0 * angle).cos())
        })
    };
    (0..=PHASES).map(kernel).collect()
});

/// The value of `signal` at `position`, in samples. It is silent outside its ends.
pub(crate) fn interpolate(signal: &[Iq], position: f64) -> Iq {
    let whole = position.floor();
    let at = |index: i64| {
        let sample = usize::try_from(index).ok().and_then(|i| signal.get(i));
        sample.copied().unwrap_or(Iq::ZERO)
    };
    if whole == position {
        return at(whole as i64);
    }
    let kernel = &KERNELS[((position - whole) * PHASES as f64).round() as usize];
    let first = whole as i64 - BEFORE as i64;
    (first..).zip(kernel).map(|(i, tap)| at(i) * tap).sum()
}
