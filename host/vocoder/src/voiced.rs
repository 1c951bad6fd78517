//! The voiced harmonics, as sinusoids (127-141).
//!
//! Each sinusoid is a recurrence, and several run side by side, so that a frame takes one sine
//! and cosine for each harmonic and the compiler can use vectors.

use std::f64::consts::TAU;

use num_complex::{Complex32, Complex64};

use crate::model::{MOST_HARMONICS, Model, REACH, window};
use crate::unvoiced::Noise;
use crate::{FRAME_SAMPLES, Samples};

/// The harmonics that may glide from frame to frame. The others fade out and in.
const GLIDING: usize = 7;
const FRAME: f64 = FRAME_SAMPLES as f64;

/// A harmonic at a frame's centre.
#[derive(Clone, Copy, Debug)]
struct Sinusoid {
    peak: f32,
    /// In turns.
    phase: f64,
    phasor: Complex32,
    /// How far it turns in a sample.
    turn: Complex32,
}

type Sinusoids = [Option<Sinusoid>; MOST_HARMONICS];

#[derive(Clone, Debug)]
pub struct Voiced {
    /// In turns a sample.
    pitch: f64,
    /// The fundamental's, in turns.
    phase: f64,
    sinusoids: Sinusoids,
}

/// `turns`, brought within half a turn of zero.
fn wrapped(turns: f64) -> f64 {
    turns - f64::from((turns + 0.5f64.copysign(turns)) as i32)
}

fn phasor(turns: f64) -> Complex32 {
    Complex32::cis((TAU * wrapped(turns)) as f32)
}

impl Voiced {
    pub const START: Self = Self {
        pitch: Model::START.pitch / TAU,
        phase: 0.0,
        sinusoids: [None; MOST_HARMONICS],
    };

    /// Adds the sound from the last frame's centre to this one's.
    pub fn add(&mut self, model: &Model, noise: &Noise, sound: &mut Samples) {
        let pitch = model.pitch / TAU;
        let advance = FRAME * (self.pitch + pitch) / 2.0;
        self.phase = wrapped(self.phase + advance);
        let next = self.sinusoids_of(model, noise);

        let (mut glides, mut rising, mut falling) = (Glides::NONE, Bank::EMPTY, Bank::EMPTY);
        let steady = (pitch - self.pitch).abs() < 0.1 * pitch;
        for (n, pair) in self.sinusoids.iter().zip(&next).enumerate() {
            match pair {
                (Some(old), Some(new)) if steady && n < GLIDING => {
                    let l = (n + 1) as f64;
                    let lag = wrapped(new.phase - old.phase - l * advance);
                    let sweep = l * (pitch - self.pitch) / FRAME;
                    glides.set(n, old, new.peak, l * self.pitch + lag / FRAME, sweep);
                }
                (old, new) => {
                    old.inspect(|old| falling.push(old.peak * old.phasor, old.turn));
                    // The new one runs backwards in time from its centre.
                    new.inspect(|new| rising.push(new.peak * new.phasor, new.turn.conj()));
                }
            }
        }
        glides.add(sound);
        let (falling, rising) = (falling.run(), rising.run());
        (0..=REACH).for_each(|n| sound[n] += falling[n]);
        (1..=REACH).for_each(|n| sound[FRAME_SAMPLES - n] += rising[n]);
        (self.pitch, self.sinusoids) = (pitch, next);
    }

    /// The more of a frame is unvoiced, the more its upper phases are scattered.
    fn sinusoids_of(&self, model: &Model, noise: &Noise) -> Sinusoids {
        let unvoiced = model.voiced[..model.harmonics].iter().filter(|&&v| !v);
        let scatter = match model.is_tone {
            true => 0.0,
            false => unvoiced.count() as f64 / model.harmonics as f64,
        };
        let mut sinusoids = [None; MOST_HARMONICS];
        for (n, Complex64 { re, im }) in model.turns().enumerate() {
            if model.voiced[n] {
                let mut phase = (n + 1) as f64 * self.phase;
                if n >= model.harmonics / 4 {
                    phase += scatter * noise.phase(n + 1);
                }
                sinusoids[n] = Some(Sinusoid {
                    peak: 2.0 * model.amplitudes[n] as f32,
                    phase,
                    phasor: phasor(phase),
                    turn: Complex32::new(re as f32, im as f32),
                });
            }
        }
        sinusoids
    }
}

/// Steady sinusoids, each as x(n + 1) = 2 cos(w) x(n) - x(n - 1).
struct Bank {
    count: usize,
    now: [f32; 64],
    before: [f32; 64],
    factors: [f32; 64],
}

impl Bank {
    const LANES: usize = 16;
    const EMPTY: Self = Self {
        count: 0,
        now: [0.0; _],
        before: [0.0; _],
        factors: [0.0; _],
    };

    fn push(&mut self, start: Complex32, turn: Complex32) {
        self.now[self.count] = start.re;
        self.before[self.count] = (start * turn.conj()).re;
        self.factors[self.count] = 2.0 * turn.re;
        self.count += 1;
    }

    /// Their sum under the window, by distance from the centre.
    fn run(&self) -> [f32; REACH + 1] {
        let mut sums = [[0.0f32; 4]; REACH + 1];
        for first in (0..self.count).step_by(Self::LANES) {
            let lanes = |all: &[f32; 64]| -> [f32; Self::LANES] {
                std::array::from_fn(|lane| all[first + lane])
            };
            let (mut now, mut before) = (lanes(&self.now), lanes(&self.before));
            let factors = lanes(&self.factors);
            for sum in &mut sums {
                for k in 0..4 {
                    sum[k] += (now[k] + now[k + 4]) + (now[k + 8] + now[k + 12]);
                }
                for k in 0..Self::LANES {
                    (now[k], before[k]) = (factors[k] * now[k] - before[k], now[k]);
                }
            }
        }
        std::array::from_fn(|n| window(n) * sums[n].iter().sum::<f32>())
    }
}

/// Complex numbers side by side: the real parts, then the imaginary ones.
type Lanes = [[f32; GLIDING + 1]; 2];

/// Sinusoids whose amplitude and frequency change evenly through a frame.
struct Glides {
    peaks: [f32; GLIDING + 1],
    slopes: [f32; GLIDING + 1],
    phasors: Lanes,
    turns: Lanes,
    sweeps: Lanes,
}

impl Glides {
    const NONE: Self = Self {
        peaks: [0.0; _],
        slopes: [0.0; _],
        phasors: [[0.0; _]; 2],
        turns: [[0.0; _]; 2],
        sweeps: [[0.0; _]; 2],
    };

    /// `frequency` is that at the start, in turns a sample, and grows by `sweep` each sample.
    fn set(&mut self, lane: usize, from: &Sinusoid, peak: f32, frequency: f64, sweep: f64) {
        self.peaks[lane] = from.peak;
        self.slopes[lane] = (peak - from.peak) / FRAME as f32;
        for ([re, im], value) in [
            (&mut self.phasors, from.phasor),
            (&mut self.turns, phasor(frequency + sweep / 2.0)),
            (&mut self.sweeps, phasor(sweep)),
        ] {
            (re[lane], im[lane]) = (value.re, value.im);
        }
    }

    fn add(mut self, sound: &mut Samples) {
        let product = |[a, b]: Lanes, [c, d]: Lanes| -> Lanes {
            [
                std::array::from_fn(|k| a[k] * c[k] - b[k] * d[k]),
                std::array::from_fn(|k| a[k] * d[k] + b[k] * c[k]),
            ]
        };
        let mut values = [[0.0f32; GLIDING + 1]; FRAME_SAMPLES];
        for values in &mut values {
            *values = std::array::from_fn(|k| self.peaks[k] * self.phasors[0][k]);
            self.peaks = std::array::from_fn(|k| self.peaks[k] + self.slopes[k]);
            self.phasors = product(self.phasors, self.turns);
            self.turns = product(self.turns, self.sweeps);
        }
        for (sample, values) in sound.iter_mut().zip(&values) {
            *sample += values.iter().sum::<f32>();
        }
    }
}
