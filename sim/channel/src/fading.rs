//! Rayleigh fading with the classical Doppler spectrum.

use std::f64::consts::TAU;

use rand::Rng;
use twoslot_model::Hertz;

use crate::{Iq, RATE};

const RAYS: usize = 32;

/// The complex gain of one path, sample by sample. Its long-run mean power is 1.
pub(crate) struct Fading {
    /// Each ray's phasor, and its turn in one sample.
    rays: [(Iq, Iq); RAYS],
}

impl Fading {
    pub(crate) fn new(doppler: Hertz, random: &mut impl Rng) -> Self {
        // Rays arrive from half a circle, so that no two have the same Doppler shift.
        let rays = std::array::from_fn(|ray| {
            let bearing = TAU / 2.0 * (ray as f64 + random.random_range(0.25..0.75)) / RAYS as f64;
            let phasor = Iq::from_polar((RAYS as f64).sqrt().recip(), TAU * random.random::<f64>());
            (phasor, Iq::cis(TAU * doppler.0 * bearing.cos() / RATE))
        });
        Self { rays }
    }

    pub(crate) fn next_gain(&mut self) -> Iq {
        let mut gain = Iq::ZERO;
        for (phasor, turn) in &mut self.rays {
            gain += *phasor;
            *phasor *= *turn;
        }
        gain
    }
}
