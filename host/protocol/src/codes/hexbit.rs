//! What is known about one received Reed-Solomon symbol.

use super::soft;

/// The share of symbols taken to be wrong however sure the modem was of them.
const BLUNDERS: f32 = 1.0 / 64.0;

/// The chance of each of the 64 values of a six-bit symbol.
#[derive(Clone, Debug)]
pub struct Hexbit {
    chances: [f32; 64],
    likeliest: u8,
}

impl Hexbit {
    /// From its six soft bits.
    ///
    /// # Panics
    /// If there are not six.
    pub fn from_soft(soft: &[i8]) -> Self {
        assert_eq!(soft.len(), 6);
        Self {
            chances: soft::chances(soft),
            likeliest: soft::decide(soft) as u8,
        }
    }

    /// From numbers proportional to the chances.
    pub(super) fn from_weights(weights: [f64; 64]) -> Self {
        let scale = 1.0 / weights.iter().sum::<f64>();
        let likeliest = (0..64).max_by(|&a, &b| weights[a].total_cmp(&weights[b]));
        Self {
            chances: weights.map(|weight| (weight * scale) as f32),
            likeliest: likeliest.unwrap_or(0) as u8,
        }
    }

    pub(super) fn likeliest(&self) -> u8 {
        self.likeliest
    }

    pub(super) fn confidence(&self) -> f32 {
        self.chances[usize::from(self.likeliest)]
    }

    /// How unlikely `value` is, in bits.
    pub(super) fn surprise(&self, value: u8) -> f32 {
        -(self.chances[usize::from(value)] * (1.0 - BLUNDERS) + BLUNDERS / 64.0).log2()
    }

    /// The log-likelihood ratio of each bit, positive for 0.
    pub(super) fn bit_likelihoods(&self) -> [f32; 6] {
        std::array::from_fn(|n| {
            let mut sums = [f32::MIN_POSITIVE; 2];
            for (value, chance) in self.chances.iter().enumerate() {
                sums[value >> (5 - n) & 1] += chance;
            }
            sums[0].ln() - sums[1].ln()
        })
    }
}
