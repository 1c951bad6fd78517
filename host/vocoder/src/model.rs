//! What a frame describes: a pitch, and the voicing and amplitude of each harmonic.

use std::f64::consts::PI;

use num_complex::Complex64;

pub const FEWEST_HARMONICS: usize = 9;
pub const MOST_HARMONICS: usize = 56;

/// A value for each harmonic, with the fundamental at index 0.
pub type Spectrum = [f64; MOST_HARMONICS];

#[derive(Clone, Copy, Debug)]
pub struct Model {
    /// In radians a sample.
    pub pitch: f64,
    pub harmonics: usize,
    /// False beyond the last harmonic.
    pub voiced: [bool; MOST_HARMONICS],
    /// On the scale of 16-bit samples.
    pub amplitudes: Spectrum,
    /// A tone is neither enhanced nor mixed with noise, which would roughen it.
    pub is_tone: bool,
}

impl Model {
    /// What a call starts from (Annex A).
    pub const START: Self = Self {
        amplitudes: [1.0; MOST_HARMONICS],
        ..Self::empty(0.02985 * PI, 30)
    };

    /// A model without sound.
    pub const fn empty(pitch: f64, harmonics: usize) -> Self {
        Self {
            pitch,
            harmonics,
            voiced: [false; MOST_HARMONICS],
            amplitudes: [0.0; MOST_HARMONICS],
            is_tone: false,
        }
    }

    pub fn scale(&mut self, factor: f64) {
        self.amplitudes.iter_mut().for_each(|a| *a *= factor);
    }

    /// How far each harmonic turns in a sample.
    pub fn turns(&self) -> impl Iterator<Item = Complex64> + use<> {
        let first = Complex64::cis(self.pitch);
        std::iter::successors(Some(first), move |turn| Some(turn * first)).take(self.harmonics)
    }
}

/// The weight that synthesis gives to a frame, `distance` samples from its centre (Annex I).
pub fn window(distance: usize) -> f32 {
    ((105.0 - distance as f32) * 0.02).clamp(0.0, 1.0)
}

/// The greatest distance at which the window is not zero.
pub const REACH: usize = 104;
