//! Changes a stream's rate by any ratio, and moves a channel to the centre.

use std::f64::consts::{PI, TAU};

use crate::filter::{LANES, dots, window};
use crate::{Hertz, Iq};

/// The most timings between two input samples. With more, the nearest of these is taken.
const PHASES: u64 = 512;
/// The length of the last filter, in samples of the lower rate. It passes 0.4 of that rate, and
/// stops what would fold into that.
const SHARP: f64 = 28.0;
/// The same for a first stage, which only has to leave a third of its output clean.
const BLUNT: f64 = 9.0;
/// How many times the final rate a first stage leaves at least.
const HEADROOM: u32 = 3;

/// A polyphase filter that gives `up` outputs for `down` inputs, without delay.
struct Stage {
    up: u64,
    down: u64,
    /// One row for each timing.
    rows: Vec<Vec<f32>>,
    /// The inputs still needed.
    input: Vec<f32>,
    /// Where in `input` the next output's taps begin, in units of `1 / up`.
    position: u64,
}

fn common_divisor(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { common_divisor(b, a % b) }
}

impl Stage {
    fn new(up: u64, down: u64, span: f64) -> Self {
        let divisor = common_divisor(up, down);
        let (up, down) = (up / divisor, down / divisor);
        let width = (down as f64 / up as f64).max(1.0);
        let half = ((span * width / 2.0) as usize).next_multiple_of(LANES / 2);
        let phases = up.min(PHASES);
        let row = |phase: u64| {
            let tap = |n: usize| {
                let t = n as f64 + 1.0 - half as f64 - phase as f64 / phases as f64;
                let angle = PI * t / width;
                window(t / half as f64)
                    * if angle == 0.0 {
                        1.0
                    } else {
                        angle.sin() / angle
                    }
            };
            let sum: f64 = (0..2 * half).map(tap).sum();
            (0..2 * half).map(|n| (tap(n) / sum) as f32).collect()
        };
        Self {
            up,
            down,
            rows: (0..phases).map(row).collect(),
            input: vec![0.0; half - 1],
            position: 0,
        }
    }

    /// Replaces `samples` by the outputs that they complete, or at the `end` by all that are left.
    fn run(&mut self, samples: &mut Vec<f32>, end: bool) {
        let length = self.rows[0].len();
        self.input.append(samples);
        if end {
            self.input.resize(self.input.len() + length / 2, 0.0);
        }
        let (mut first, mut part) = ((self.position / self.up) as usize, self.position % self.up);
        let (stride, extra) = ((self.down / self.up) as usize, self.down % self.up);
        let row_of = self.rows.len() as f64 / self.up as f64;
        let pairs = std::iter::from_fn(|| {
            let pair = (
                self.input.get(first..first + length)?,
                &self.rows[(part as f64 * row_of) as usize][..],
            );
            (first, part) = (first + stride, part + extra);
            if part >= self.up {
                (first, part) = (first + 1, part - self.up);
            }
            Some(pair)
        });
        dots(pairs, samples);
        let used = first.min(self.input.len());
        self.input.drain(..used);
        self.position = (first - used) as u64 * self.up + part;
    }
}

/// Resamples real numbers. An output has the time of the input that it falls on.
pub struct Resampler {
    stages: Vec<Stage>,
}

impl Resampler {
    /// From one rate to another, in samples a second. Neither may be zero.
    ///
    /// The band up to 0.4 of the lower rate is kept, and aliases into it are 70 dB down.
    pub fn new(from: u32, to: u32) -> Self {
        let factor = u64::from((from / to / HEADROOM).max(1));
        let (up, down) = (u64::from(to) * factor, u64::from(from));
        let first = (factor > 1).then(|| Stage::new(1, factor, BLUNT));
        let last = (up != down).then(|| Stage::new(up, down, SHARP));
        Self {
            stages: first.into_iter().chain(last).collect(),
        }
    }

    /// Replaces `samples` by the outputs that they complete, or at the `end` by all that are left.
    pub fn run(&mut self, samples: &mut Vec<f32>, end: bool) {
        self.stages
            .iter_mut()
            .for_each(|stage| stage.run(samples, end));
    }
}

/// Takes one channel out of wider IQ, or raises narrow IQ to a higher rate.
pub struct Tuner {
    /// Turns of the mixer in a sample, and so far.
    step: f64,
    phase: f64,
    /// The mixer's values from phase zero on.
    table: Vec<Iq>,
    /// I and Q.
    parts: [(Resampler, Vec<f32>); 2],
}

impl Tuner {
    pub fn new(from: u32, to: u32, offset: Hertz) -> Self {
        let step = -offset.0 / f64::from(from);
        Self {
            step,
            phase: 0.0,
            table: (0..1024).map(|n| turned(step * f64::from(n))).collect(),
            parts: [(); 2].map(|()| (Resampler::new(from, to), Vec::new())),
        }
    }

    /// Appends the outputs that `samples` complete, or at the `end` all that are left.
    pub fn run(&mut self, samples: &[Iq], end: bool, out: &mut Vec<Iq>) {
        let [(_, re), (_, im)] = &mut self.parts;
        re.resize(samples.len(), 0.0);
        im.resize(samples.len(), 0.0);
        let size = self.table.len();
        for ((samples, re), im) in samples
            .chunks(size)
            .zip(re.chunks_mut(size))
            .zip(im.chunks_mut(size))
        {
            let start = turned(self.phase);
            for (((sample, turn), re), im) in samples.iter().zip(&self.table).zip(re).zip(im) {
                Iq { re: *re, im: *im } = sample * (turn * start);
            }
            self.phase = (self.phase + self.step * samples.len() as f64).fract();
        }
        self.parts
            .iter_mut()
            .for_each(|(resampler, part)| resampler.run(part, end));
        let [(_, re), (_, im)] = &self.parts;
        out.extend(re.iter().zip(im).map(|(&re, &im)| Iq::new(re, im)));
    }
}

fn turned(turns: f64) -> Iq {
    Iq::cis((TAU * turns.fract()) as f32)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A tenth of a second of a tone, taken to 48 kS/s in uneven blocks.
    fn tuned(rate: u32, tone: f64, offset: f64) -> Vec<Iq> {
        let input: Vec<Iq> = (0..rate / 10)
            .map(|n| turned(tone * f64::from(n) / f64::from(rate)))
            .collect();
        let (mut tuner, mut out) = (Tuner::new(rate, 48_000, Hertz(offset)), Vec::new());
        input
            .chunks(1237)
            .for_each(|block| tuner.run(block, false, &mut out));
        tuner.run(&[], true, &mut out);
        out
    }

    #[test]
    fn tone_keeps_its_level_and_its_time_at_every_rate() {
        for rate in [
            8000, 12_500, 25_000, 44_100, 48_000, 96_000, 250_000, 999_990, 2_048_000, 20_000_000,
        ] {
            let offset = f64::from(rate) / 50.0;
            let out = tuned(rate, offset + 3000.0, offset);
            assert!(
                out.len().abs_diff(4800) <= 1,
                "{rate}: {} samples",
                out.len()
            );
            for (n, sample) in out.iter().enumerate().take(4600).skip(200) {
                let error = (sample - turned(3000.0 * n as f64 / 48_000.0)).norm();
                assert!(error < 3e-3, "{rate}: sample {n} is off by {error}");
            }
        }
    }

    #[test]
    fn what_would_fold_into_the_channel_is_70_db_down() {
        for (rate, tone) in [
            (96_000, 29_000.0),
            (250_000, 50_000.0),
            (2_048_000, 140_000.0),
            (2_048_000, 295_000.0),
        ] {
            let out = tuned(rate, tone, 0.0);
            let peak = out[200..4600]
                .iter()
                .map(|sample| sample.norm())
                .fold(0.0, f32::max);
            assert!(peak < 3.2e-4, "{tone} Hz at {rate}: {peak}");
        }
    }
}
