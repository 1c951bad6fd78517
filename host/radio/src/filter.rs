//! Linear-phase FIR filters.

use std::f64::consts::{PI, TAU};

use fearless_simd::{Level, Simd, dispatch, f32x16, prelude::*};

/// Products summed side by side. A filter is fastest if its length is a multiple.
pub const LANES: usize = 16;

/// The Blackman window, for `x` from -1 to 1.
pub fn window(x: f64) -> f64 {
    0.42 + 0.5 * (PI * x).cos() + 0.08 * (TAU * x).cos()
}

/// Taps whose response is `gain` of the frequency, blurred over about `5.5 rate / length` hertz.
pub fn design(length: usize, rate: f64, gain: impl Fn(f64) -> f64) -> Vec<f32> {
    const POINTS: usize = 1000;
    let frequencies = (0..POINTS).map(|k| (k as f64 + 0.5) / (2 * POINTS) as f64);
    let response: Vec<_> = frequencies
        .map(|f| (f, gain(f * rate)))
        .filter(|&(_, gain)| gain != 0.0)
        .collect();
    let tap = |n: usize| {
        let t = n as f64 - (length - 1) as f64 / 2.0;
        let ideal: f64 = response
            .iter()
            .map(|(f, gain)| gain * (TAU * f * t).cos())
            .sum();
        (ideal / POINTS as f64 * window(2.0 * t / (length + 1) as f64)) as f32
    };
    (0..length).map(tap).collect()
}

/// A low-pass with unit gain at DC, 6 dB down at `cutoff`.
pub fn low_pass(length: usize, rate: f64, cutoff: f64) -> Vec<f32> {
    let taps = design(length, rate, |f| f64::from(f < cutoff));
    let sum: f32 = taps.iter().sum();
    taps.into_iter().map(|tap| tap / sum).collect()
}

/// The last samples of a stream, always in one slice.
pub struct History {
    /// Two copies, end to end.
    samples: Vec<f32>,
    oldest: usize,
}

impl History {
    pub fn new(length: usize) -> Self {
        Self {
            samples: vec![0.0; 2 * length],
            oldest: 0,
        }
    }

    pub fn push(&mut self, sample: f32) {
        let length = self.samples.len() / 2;
        self.samples[self.oldest] = sample;
        self.samples[self.oldest + length] = sample;
        self.oldest = if self.oldest + 1 == length {
            0
        } else {
            self.oldest + 1
        };
    }

    /// The samples, the oldest first.
    pub fn samples(&self) -> &[f32] {
        &self.samples[self.oldest..][..self.samples.len() / 2]
    }
}

/// The sum of the products of two equally long slices.
pub fn dot(a: &[f32], b: &[f32]) -> f32 {
    dispatch!(Level::new(), simd => products(simd, a, b))
}

/// Appends the [`dot`] of each pair.
pub fn dots<'a>(pairs: impl Iterator<Item = (&'a [f32], &'a [f32])>, out: &mut Vec<f32>) {
    #[inline(always)]
    fn each<'a, S: Simd>(
        simd: S,
        pairs: impl Iterator<Item = (&'a [f32], &'a [f32])>,
        out: &mut Vec<f32>,
    ) {
        for (a, b) in pairs {
            out.push(products(simd, a, b));
        }
    }
    dispatch!(Level::new(), simd => each(simd, pairs, out));
}

/// The order of the additions is fixed, so every instruction set gives the same bits.
#[inline(always)]
fn products<S: Simd>(simd: S, a: &[f32], b: &[f32]) -> f32 {
    let (a, a_rest) = a.as_chunks::<LANES>();
    let (b, b_rest) = b.as_chunks::<LANES>();
    let mut sums = f32x16::splat(simd, 0.0);
    for (a, b) in a.iter().zip(b) {
        sums += f32x16::from_slice(simd, a) * f32x16::from_slice(simd, b);
    }
    let (low, high) = sums.split();
    let (low, high) = (low + high).split();
    let [w, x, y, z] = (low + high).to_array();
    a_rest
        .iter()
        .zip(b_rest)
        .fold((w + y) + (x + z), |sum, (a, b)| sum + a * b)
}

/// A filter with symmetric taps.
pub struct Fir {
    taps: Vec<f32>,
    history: History,
}

impl Fir {
    pub fn new(taps: Vec<f32>) -> Self {
        Self {
            history: History::new(taps.len()),
            taps,
        }
    }

    pub fn filter(&mut self, sample: f32) -> f32 {
        self.history.push(sample);
        dot(self.history.samples(), &self.taps)
    }
}

/// The same for blocks, keeping one output in `factor`.
pub struct Decimator {
    taps: Vec<f32>,
    factor: usize,
    input: Vec<f32>,
}

impl Decimator {
    pub fn new(taps: Vec<f32>, factor: usize) -> Self {
        Self {
            input: vec![0.0; taps.len() - factor],
            taps,
            factor,
        }
    }

    /// Appends the outputs that `samples` complete.
    pub fn run(&mut self, samples: impl IntoIterator<Item = f32>, out: &mut Vec<f32>) {
        self.input.extend(samples);
        let known = out.len();
        let inputs = self.input.windows(self.taps.len()).step_by(self.factor);
        dots(inputs.map(|inputs| (inputs, &self.taps[..])), out);
        self.input.drain(..(out.len() - known) * self.factor);
    }
}
