//! Linear-phase FIR filters.

use std::f64::consts::{PI, TAU};

use fearless_simd::{Level, Simd, dispatch, f32x16, prelude::*};
use num_complex::Complex64;

/// Products summed side by side. A filter is fastest if its length is a multiple.
pub const LANES: usize = 16;

/// The Blackman window, for `x` from -1 to 1.
pub fn window(x: f64) -> f64 {
    0.42 + 0.5 * (PI * x).cos() + 0.08 * (TAU * x).cos()
}

/// Taps whose response is `gain` of the frequency, blurred over about `5.5 rate / length` hertz.
pub fn design(length: usize, rate: f64, gain: impl Fn(f64) -> f64) -> Vec<f32> {
    const POINTS: usize = 1000;
    let times = (0..length).map(|n| n as f64 - (length - 1) as f64 / 2.0);
    // Each tap's cosine at this frequency and the last, and what takes it on to the next.
    let steps = times.clone().map(|t| PI * t / POINTS as f64);
    let twice = Vec::from_iter(steps.clone().map(|step| 2.0 * step.cos()));
    let mut now = Vec::from_iter(steps.map(|step| (step / 2.0).cos()));
    let (mut last, mut ideal) = (now.clone(), vec![0.0; length]);
    for k in 0..POINTS {
        let gain = gain((k as f64 + 0.5) / (2 * POINTS) as f64 * rate);
        for n in 0..length {
            ideal[n] += gain * now[n];
            last[n] = twice[n] * now[n] - last[n];
        }
        std::mem::swap(&mut now, &mut last);
    }
    let tap =
        |(t, ideal): (f64, f64)| ideal / POINTS as f64 * window(2.0 * t / (length + 1) as f64);
    times.zip(ideal).map(|pair| tap(pair) as f32).collect()
}

/// How a low-pass filter's taps fade towards its ends.
#[derive(Clone, Copy, Debug)]
pub enum Window {
    /// The narrower edge.
    Hann,
    /// The deeper stop band.
    Blackman,
}

/// Fills `taps` with a low-pass of unit gain at DC, 6 dB down at `cutoff` cycles a sample, and
/// centred on the fractional tap `centre`.
#[inline]
pub fn windowed_sinc(taps: &mut [f32], cutoff: f64, centre: f64, window: Window) {
    // The sine and the window are read off two phasors, which turn from tap to tap.
    let rates = [TAU * cutoff, PI / (taps.len() + 1) as f64];
    let steps = rates.map(Complex64::cis);
    let mut phasors = rates.map(|rate| Complex64::cis(-rate * centre));
    for (n, tap) in taps.iter_mut().enumerate() {
        let (x, [wave, fade]) = (rates[0] * (n as f64 - centre), phasors);
        phasors = [wave * steps[0], fade * steps[1]];
        let hann = fade.re * fade.re;
        let weight = match window {
            Window::Hann => hann,
            Window::Blackman => hann * (0.36 + 0.64 * hann),
        };
        *tap = (weight * if x.abs() < 1e-6 { 1.0 } else { wave.im / x }) as f32;
    }
    let gain: f32 = taps.iter().sum();
    taps.iter_mut().for_each(|tap| *tap /= gain);
}

/// A symmetric low-pass with unit gain at DC, 6 dB down at `cutoff`.
pub fn low_pass(length: usize, rate: f64, cutoff: f64) -> Vec<f32> {
    let mut taps = vec![0.0; length];
    let centre = (length - 1) as f64 / 2.0;
    windowed_sinc(&mut taps, cutoff / rate, centre, Window::Blackman);
    taps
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
    input: Vec<f32>,
    /// The input, dealt into `factor` rows. A tap then meets neighbouring outputs' samples side by side.
    rows: Vec<Vec<f32>>,
}

/// Outputs computed side by side.
const GROUP: usize = 3 * LANES;

/// Appends every `STEP`th sample. A step that is known beforehand vectorizes.
fn deal<const STEP: usize>(samples: &[f32], row: &mut Vec<f32>) {
    let (rounds, rest) = samples.as_chunks::<STEP>();
    row.extend(rounds.iter().map(|round| round[0]));
    row.extend(rest.first());
}

impl Decimator {
    pub fn new(taps: Vec<f32>, factor: usize) -> Self {
        Self {
            input: vec![0.0; taps.len() - factor],
            taps,
            rows: vec![Vec::new(); factor],
        }
    }

    /// Appends the outputs that `samples` complete.
    pub fn run(&mut self, samples: impl IntoIterator<Item = f32>, out: &mut Vec<f32>) {
        self.input.extend(samples);
        let (factor, known) = (self.rows.len(), out.len());
        let count = (self.input.len() + factor - self.taps.len()) / factor;
        let padded = count.next_multiple_of(GROUP);
        for (place, row) in self.rows.iter_mut().enumerate() {
            row.clear();
            let samples = &self.input[self.input.len().min(place)..];
            match factor {
                1 => row.extend(samples),
                2 => deal::<2>(samples, row),
                3 => deal::<3>(samples, row),
                _ => row.extend(samples.iter().step_by(factor)),
            }
            row.resize(padded + self.taps.len().div_ceil(factor), 0.0);
        }
        out.resize(known + padded, 0.0);
        let groups = out[known..].as_chunks_mut().0;
        dispatch!(Level::new(), simd => self.filter(simd, groups));
        out.truncate(known + count);
        self.input.drain(..count * factor);
    }

    /// Every output adds its products in the same order, wherever it falls in a block.
    #[inline(always)]
    fn filter<S: Simd>(&self, simd: S, groups: &mut [[f32; GROUP]]) {
        for (first, group) in (0..).step_by(GROUP).zip(groups) {
            let mut sums = [f32x16::splat(simd, 0.0); GROUP / LANES];
            for (place, row) in self.rows.iter().enumerate() {
                let taps = self.taps[place..].iter().step_by(self.rows.len());
                for (&tap, samples) in taps.zip(row[first..].windows(GROUP)) {
                    for (sum, samples) in sums.iter_mut().zip(samples.as_chunks::<LANES>().0) {
                        *sum += f32x16::from_slice(simd, samples) * tap;
                    }
                }
            }
            for (out, sum) in group.as_chunks_mut().0.iter_mut().zip(sums) {
                *out = sum.to_array();
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimator_keeps_the_plain_filters_outputs_however_the_input_is_cut() {
        let signal = Vec::from_iter((0..1000).map(|n| (0.001 * (n * n) as f32).sin()));
        for (length, factor) in [(31, 1), (96, 2), (64, 3), (5, 5)] {
            let taps = Vec::from_iter((1..=length).map(|n| 1.0 / n as f32));
            let mut plain = Fir::new(taps.clone());
            let filtered = Vec::from_iter(signal.iter().map(|&sample| plain.filter(sample)));
            let [whole, cut] = [1000, 7].map(|block| {
                let (mut decimator, mut out) = (Decimator::new(taps.clone(), factor), Vec::new());
                (signal.chunks(block)).for_each(|block| decimator.run(block.to_vec(), &mut out));
                out
            });
            assert!(whole == cut && whole.len() == 1000 / factor);
            let expected = filtered.iter().skip(factor - 1).step_by(factor);
            assert!(
                whole
                    .iter()
                    .zip(expected)
                    .all(|(a, b)| (a - b).abs() < 1e-5)
            );
        }
    }
}
