//! Sharpens a model's peaks, and smooths what bit errors may have done to it.

use std::f64::consts::PI;

use crate::errors::Errors;
use crate::model::{MOST_HARMONICS, Model};

const CLEAN_LIMIT: f64 = 20480.0;

#[derive(Clone, Debug)]
pub struct Enhancer {
    /// A running mean of the frames' energy.
    energy: f64,
    /// The most that a frame's amplitudes may add up to.
    limit: f64,
}

impl Enhancer {
    pub const START: Self = Self {
        energy: 75000.0,
        limit: CLEAN_LIMIT,
    };

    pub fn apply(&mut self, model: &mut Model, errors: Errors) {
        if !model.is_tone {
            self.enhance(model);
            self.smooth(model, errors);
        }
    }

    /// Equations 105 to 111. The energy stays as it is.
    fn enhance(&mut self, model: &mut Model) {
        let mut cosines = [0.0; MOST_HARMONICS];
        (cosines.iter_mut().zip(model.turns())).for_each(|(cosine, turn)| *cosine = turn.re);
        let amplitudes = &mut model.amplitudes[..model.harmonics];
        let energy_of = |amplitudes: &[f64]| amplitudes.iter().map(|a| a * a).sum::<f64>();
        let energy = energy_of(amplitudes);
        self.energy = (0.95 * self.energy + 0.05 * energy).max(10000.0);

        let lagged = amplitudes.iter().zip(&cosines).map(|(a, cos)| a * a * cos);
        let tilt = lagged.sum::<f64>() / energy;
        let scale = 0.96 * PI / (model.pitch * energy * (1.0 - tilt * tilt));
        if !scale.is_finite() {
            return;
        }
        for (a, cos) in (amplitudes.iter_mut().zip(cosines)).skip(model.harmonics / 8) {
            let weight = *a * *a * scale * (1.0 + tilt * tilt - 2.0 * tilt * cos);
            *a *= weight.abs().sqrt().sqrt().clamp(0.5, 1.2);
        }
        let restore = (energy / energy_of(amplitudes)).sqrt();
        model.scale(restore);
    }

    /// Equations 112 to 116: strong harmonics are voiced whatever the bits say, and the loudness
    /// is limited.
    fn smooth(&mut self, model: &mut Model, errors: Errors) {
        let Errors { rate, total, fifth } = errors;
        let amplitudes = &model.amplitudes[..model.harmonics];
        if rate > 0.005 || total > 4 {
            let factor = match rate <= 0.0125 && fifth == 0 {
                true => 45.255 / (277.26 * rate).exp(),
                false => 1.414,
            };
            let strong = factor * self.energy.powf(0.375);
            (model.voiced.iter_mut().zip(amplitudes))
                .for_each(|(voiced, &a)| *voiced |= a > strong);
        }
        // Soft decoding can correct over 20 bits, which would take the limit below zero.
        self.limit = match rate <= 0.005 && total <= 6 {
            true => CLEAN_LIMIT,
            false => (self.limit + 6000.0 - 300.0 * f64::from(total)).max(0.0),
        };
        let sum: f64 = amplitudes.iter().sum();
        if sum > self.limit {
            model.scale(self.limit / sum);
        }
    }
}
