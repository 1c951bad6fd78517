//! White Gaussian noise.

use rand::{Rng, SeedableRng};
use rand_distr::StandardNormal;
use rand_pcg::Pcg64Mcg;
use twoslot_model::Hertz;

use crate::{Iq, RATE};

const BIT_RATE: Hertz = Hertz(12_000.0);

/// An endless, seeded stream of complex white Gaussian noise.
#[derive(Clone, Debug)]
pub struct Noise {
    random: Pcg64Mcg,
    /// The standard deviation of I, and of Q.
    sigma: f64,
}

impl Noise {
    /// Noise that leaves a signal of unit RMS, carrying 12,000 bit/s, at this Eb/N0.
    pub fn for_eb_n0_db(db: f64, seed: u64) -> Self {
        Self::for_carrier_to_noise_db(db, BIT_RATE, seed)
    }

    /// Noise whose power within `bandwidth` is `db` below a carrier of unit RMS.
    pub fn for_carrier_to_noise_db(db: f64, bandwidth: Hertz, seed: u64) -> Self {
        let power = RATE / bandwidth.0 * 10f64.powf(-db / 10.0);
        Self {
            random: Pcg64Mcg::seed_from_u64(seed),
            sigma: (power / 2.0).sqrt(),
        }
    }

    /// The next sample.
    pub fn sample(&mut self) -> Iq {
        let mut draw = || self.sigma * self.random.sample::<f64, _>(StandardNormal);
        Iq::new(draw(), draw())
    }
}

impl Iterator for Noise {
    type Item = Iq;

    fn next(&mut self) -> Option<Iq> {
        Some(self.sample())
    }
}
