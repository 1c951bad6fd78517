//! Finding the timing and the carrier of H-D8PSK, which has no sync word.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_8, TAU};
use std::ops::Range;

use num_complex::Complex64;

use super::Constants;
use super::trellis::ZERO;
use crate::blocks::engine::{LANES, Lanes, Machine, Pair, Register};

/// What [`ripple`] adds of each symbol's product.
const RIPPLE_SHARE: f64 = 1.0 / 32.0;
/// What [`FIT`] keeps of itself each symbol. It remembers about two slots.
const FIT_KEPT: f64 = 1.0 - 1.0 / 256.0;

registers! { super::dpsk::END;
    /// [`RIPPLE_SHARE`] and [`FIT_KEPT`].
    SHARES: 2,
    /// What undoes each lane's carrier over a symbol.
    BACK: 2,
    /// The cosine and the sine of a sixteenth of a turn, and the cosine of an eighth.
    ANGLES: 3,
    /// The power's ripple at the symbol rate: its angle is how late the second samples are.
    pub RIPPLE: 2,
    LAST_SAMPLE: 2,
    /// How well the steps of phase fit each lane's carrier. The lanes span one alias, and the middle
    /// one is on the tuner's carrier.
    pub FIT: 1,
}

/// Zeroing these starts a stretch of samples, for either kernel.
pub const STRETCH: Range<Register> = RIPPLE..FIT;

pub(super) fn constants(constants: &mut Constants) {
    constants.fraction(SHARES, |_| RIPPLE_SHARE);
    constants.fraction(SHARES + 1, |_| FIT_KEPT);
    constants.complex(BACK, |lane| {
        Complex64::cis(-TAU / 8.0 * (lane as f64 / LANES as f64 - 0.5))
    });
    for (n, value) in [FRAC_PI_8.cos(), FRAC_PI_8.sin(), FRAC_1_SQRT_2]
        .into_iter()
        .enumerate()
    {
        constants.fraction(ANGLES + n, |_| value);
    }
}

/// Sums the ripple. Its imaginary part is Gardner's timing error.
#[inline(always)]
pub fn ripple<M: Machine>(m: &mut M) {
    let (between, sample) = (m.sample(0), m.sample(1));
    let slope = sample - m.get_pair(LAST_SAMPLE);
    let ripple = Pair(sample.power() - between.power(), slope.along(between));
    m.set_pair(RIPPLE, m.get_pair(RIPPLE) + ripple.scale(m.get(SHARES)));
    m.set_pair(LAST_SAMPLE, sample);
}

/// Takes a symbol whose first sample is at its peak. The fit grows by how far its step lies along
/// the nearest symbol's, less how far it lies along the nearest direction between two symbols'.
#[inline(always)]
pub fn fit_carrier<M: Machine>(m: &mut M) {
    let (sample, zero) = (m.sample(0), m.get(ZERO));
    let Pair(re, im) = sample.correlate(m.get_pair(LAST_SAMPLE)) * m.get_pair(BACK);
    m.set_pair(LAST_SAMPLE, sample);
    let (re, im) = (re.max(zero - re), im.max(zero - im));
    let folded = Pair(re.max(im), re.min(im));
    let between = folded.0.max((re + im) * m.get(ANGLES + 2));
    let gain = folded.along(m.get_pair(ANGLES)) - between;
    m.set(FIT, m.get(FIT) * m.get(SHARES + 1) + gain);
}
