//! The unvoiced harmonics, as noise shaped in frequency (117-126).

use std::f64::consts::PI;
use std::sync::{Arc, LazyLock};

use num_complex::Complex32;
use rustfft::{Fft, FftPlanner};

use crate::model::{Model, REACH, window};
use crate::{FRAME_SAMPLES, Samples};

const SIZE: usize = 256;
const MODULUS: u32 = 53125;
/// Takes a harmonic's amplitude to that of its bins (121).
const SCALE: f64 = 146.6433;

type Transform = Arc<dyn Fft<f32>>;

static TRANSFORMS: LazyLock<[Transform; 2]> = LazyLock::new(|| {
    let mut planner = FftPlanner::new();
    [
        planner.plan_fft_forward(SIZE),
        planner.plan_fft_inverse(SIZE),
    ]
});

/// The weight of a frame's noise by the distance from its centre, which keeps the power steady
/// where two frames overlap.
static OVERLAP: LazyLock<[f32; REACH + 1]> = LazyLock::new(|| {
    std::array::from_fn(|n| window(n) / (window(n).powi(2) + window(FRAME_SAMPLES - n).powi(2)))
});

/// The standard's noise, for as far as the window reaches either side of a frame's centre.
#[derive(Clone, Debug)]
pub struct Noise([u32; 2 * REACH + 1]);

impl Noise {
    pub fn new() -> Self {
        let mut noise = Self([0; _]);
        noise.refill(0, 3147);
        noise
    }

    fn refill(&mut self, from: usize, mut last: u32) {
        for value in &mut self.0[from..] {
            last = (171 * last + 11213) % MODULUS;
            *value = last;
        }
    }

    /// Moves on by a frame.
    pub fn advance(&mut self) {
        self.0.copy_within(FRAME_SAMPLES.., 0);
        self.refill(self.0.len() - FRAME_SAMPLES, self.0[2 * REACH]);
    }

    /// A phase for harmonic `l`, in turns from -0.5 to 0.5.
    pub fn phase(&self, l: usize) -> f64 {
        f64::from(self.0[REACH + l]) / f64::from(MODULUS) - 0.5
    }
}

#[derive(Clone, Debug)]
pub struct Unvoiced {
    /// The last frame's noise from its centre on, weighted.
    tail: [f32; REACH + 1],
    scratch: Vec<Complex32>,
}

impl Unvoiced {
    pub fn new() -> Self {
        let needs = TRANSFORMS.iter().map(|fft| fft.get_inplace_scratch_len());
        Self {
            tail: [0.0; _],
            scratch: vec![Complex32::ZERO; needs.max().unwrap_or(0)],
        }
    }

    /// Adds the sound from the last frame's centre to this one's.
    pub fn add(&mut self, model: &Model, noise: &Noise, sound: &mut Samples) {
        (sound.iter_mut().zip(&self.tail)).for_each(|(sample, tail)| *sample += tail);
        self.tail.fill(0.0);
        let sounds = |n: usize| !model.voiced[n] && model.amplitudes[n] > 0.0;
        if !(0..model.harmonics).any(sounds) {
            return;
        }
        let [forward, inverse] = &*TRANSFORMS;
        let mut white = [Complex32::ZERO; SIZE];
        for (n, &value) in noise.0.iter().enumerate() {
            white[(n + SIZE - REACH) % SIZE].re = value as f32 * window(n.abs_diff(REACH));
        }
        forward.process_with_scratch(&mut white, &mut self.scratch);

        // Only positive frequencies are filled: twice the real part stands for both halves.
        let mut shaped = [Complex32::ZERO; SIZE];
        let spacing = model.pitch * (SIZE / 2) as f64 / PI;
        let edge = |n: usize| ((n as f64 + 0.5) * spacing).ceil() as usize;
        for n in (0..model.harmonics).filter(|&n| sounds(n)) {
            let bins = edge(n)..edge(n + 1);
            let power: f32 = white[bins.clone()].iter().map(Complex32::norm_sqr).sum();
            let rms = (f64::from(power) / bins.len() as f64).sqrt().max(1.0);
            let gain = (2.0 / SIZE as f64 * SCALE * model.amplitudes[n] / rms) as f32;
            bins.for_each(|bin| shaped[bin] = white[bin] * gain);
        }
        inverse.process_with_scratch(&mut shaped, &mut self.scratch);

        let weights = &*OVERLAP;
        for n in 1..=REACH {
            sound[FRAME_SAMPLES - n] += weights[n] * shaped[SIZE - n].re;
        }
        self.tail = std::array::from_fn(|n| weights[n] * shaped[n].re);
    }
}
