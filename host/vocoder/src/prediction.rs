//! What both rates share in rebuilding amplitudes: the inverse DCT, and prediction from the last
//! voice frame.

use std::f64::consts::PI;
use std::sync::LazyLock;

use crate::model::{MOST_HARMONICS, Spectrum};

const LONGEST_BLOCK: usize = 17;
/// No block has more coefficients than this that are not zero.
pub const MOST_COEFFICIENTS: usize = 10;

/// By length, then place, then coefficient.
static COSINES: LazyLock<Vec<Vec<[f64; MOST_COEFFICIENTS]>>> = LazyLock::new(|| {
    let row = |length: usize, j: usize| {
        std::array::from_fn(|k| match k {
            0 => 1.0,
            _ if k >= length => 0.0,
            _ => 2.0 * (PI * k as f64 * (j as f64 + 0.5) / length as f64).cos(),
        })
    };
    let rows = |length| (0..length).map(|j| row(length, j)).collect();
    (0..=LONGEST_BLOCK).map(rows).collect()
});

/// Fills `block`. Coefficients beyond its length are ignored.
pub fn inverse_dct(coefficients: &[f64], block: &mut [f64]) {
    let rows = &COSINES[block.len()];
    for (value, cosines) in block.iter_mut().zip(rows) {
        *value = coefficients.iter().zip(cosines).map(|(c, w)| c * w).sum();
    }
}

pub fn remove_mean(values: &mut [f64]) {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    values.iter_mut().for_each(|value| *value -= mean);
}

/// What is kept of the last voice frame.
#[derive(Clone, Debug)]
pub struct Predictor {
    pub harmonics: usize,
    /// To base 2, and as decoded: never enhanced.
    pub log_amplitudes: Spectrum,
    /// Only half rate predicts it.
    #[cfg(feature = "half-rate")]
    pub gain: f64,
}

impl Predictor {
    /// The length does not matter while all amplitudes are equal.
    pub const START: Self = Self {
        harmonics: 30,
        log_amplitudes: [0.0; MOST_HARMONICS],
        #[cfg(feature = "half-rate")]
        gain: 0.0,
    };

    /// The amplitudes stretched over `harmonics`, less their mean (75-79, 182-187). `at_zero`
    /// stands below the fundamental.
    pub fn predict(&self, harmonics: usize, at_zero: f64) -> Spectrum {
        let last = |l: usize| match l {
            0 => at_zero,
            _ => self.log_amplitudes[l.min(self.harmonics) - 1],
        };
        let stretch = self.harmonics as f64 / harmonics as f64;
        let mut predicted = [0.0; MOST_HARMONICS];
        for (value, l) in predicted[..harmonics].iter_mut().zip(1..) {
            let place = stretch * f64::from(l);
            let below = place as usize;
            *value = last(below) + (place - below as f64) * (last(below + 1) - last(below));
        }
        remove_mean(&mut predicted[..harmonics]);
        predicted
    }
}
