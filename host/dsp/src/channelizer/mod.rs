//! Many 48 kS/s channels out of one wide stream, or into one, by fast convolution.
//!
//! The wide stream is cut into overlapping blocks, and each is transformed once. A channel then
//! costs only a small inverse transform of the bins around it. Keeping the transforms is a history
//! from which any channel can be heard afterwards.

mod analysis;
mod search;
mod synthesis;

use std::f64::consts::TAU;

pub use analysis::{Analyzer, Tap};
pub use search::carriers;
pub use synthesis::Synthesizer;

use crate::resample::Tuner;
use crate::{Hertz, Iq, SAMPLE_RATE, filter};

/// A filter reaches this many samples of a channel each way: 2.5 ms.
const REACH: usize = 120;
/// Half of a channel's width, in hertz.
const HALF_WIDTH: f64 = 6250.0;

/// The sizes of the blocks. They are counted in ticks, which are whole samples at both rates.
#[derive(Clone, Copy, Debug)]
pub struct Geometry {
    /// The rate of the wide stream, as it is given and as it is transformed.
    outer_rate: u32,
    rate: u32,
    ticks_a_second: u32,
    /// A block, and what the filter spoils at each end of it.
    block: usize,
    margin: usize,
}

fn gcd(a: u32, b: u32) -> u32 {
    if b == 0 { a } else { gcd(b, a % b) }
}

impl Geometry {
    pub fn new(outer_rate: u32) -> Self {
        // A rate with ticks longer than 5 ms is resampled.
        let rate = match gcd(outer_rate, SAMPLE_RATE) {
            200.. => outer_rate,
            _ => outer_rate.next_multiple_of(SAMPLE_RATE),
        };
        let ticks_a_second = gcd(rate, SAMPLE_RATE);
        let margin = REACH.div_ceil((SAMPLE_RATE / ticks_a_second) as usize);
        let block = (12 * margin).next_power_of_two();
        Self {
            outer_rate,
            rate,
            ticks_a_second,
            block,
            margin,
        }
    }

    /// How far from the centre a channel can lie.
    pub fn reach(&self) -> Hertz {
        let share = if self.rate == self.outer_rate {
            0.5
        } else {
            0.4
        };
        Hertz((share * f64::from(self.outer_rate) - HALF_WIDTH).max(0.0))
    }

    /// The samples of a channel that one block gives.
    pub fn hop_samples(&self) -> usize {
        self.narrow(self.hop())
    }

    /// The bins of a block.
    pub fn bins(&self) -> usize {
        self.wide(self.block)
    }

    fn hop(&self) -> usize {
        self.block - 2 * self.margin
    }

    fn wide(&self, ticks: usize) -> usize {
        ticks * (self.rate / self.ticks_a_second) as usize
    }

    fn narrow(&self, ticks: usize) -> usize {
        ticks * (SAMPLE_RATE / self.ticks_a_second) as usize
    }

    fn bin_width(&self) -> f64 {
        f64::from(self.ticks_a_second) / self.block as f64
    }

    /// The bin nearest to `offset`, and what is left over.
    fn bin(&self, offset: Hertz) -> (i64, Hertz) {
        let bin = (offset.0 / self.bin_width()).round();
        (bin as i64, Hertz(offset.0 - bin * self.bin_width()))
    }

    /// The phase of the carrier of `bin` at the start of the block `number`.
    fn phase(&self, bin: i64, number: u64) -> Iq {
        let block = self.block as i64;
        let start = (number % self.block as u64) as i64 * self.hop() as i64 - self.margin as i64;
        Iq::cis((TAU * (bin * start).rem_euclid(block) as f64 / block as f64) as f32)
    }

    /// A low-pass for the channel at `bin`: each bin of the block, the channel's bin for it, and the
    /// gain between them.
    fn passband(&self, bin: i64, cutoff: f64) -> Vec<(usize, usize, f32)> {
        let taps = filter::low_pass(2 * REACH + 1, SAMPLE_RATE.into(), cutoff);
        let (wide, narrow) = (self.bins() as i64, self.narrow(self.block) as i64);
        let gain = |k: i64| {
            let turn = |n: usize| (TAU * (k * n as i64) as f64 / narrow as f64).cos() as f32;
            taps[REACH] + 2.0 * (1..=REACH).map(|n| taps[REACH + n] * turn(n)).sum::<f32>()
        };
        let last = ((cutoff + 700.0) / self.bin_width()) as i64;
        let inside = (-last..=last).filter(|k| 2 * (bin + k).abs() < wide);
        let pair = |k: i64| {
            (
                (bin + k).rem_euclid(wide) as usize,
                k.rem_euclid(narrow) as usize,
                gain(k),
            )
        };
        inside.map(pair).collect()
    }

    fn resampler(from: u32, to: u32) -> Option<Tuner> {
        (from != to).then(|| Tuner::new(from, to, Hertz(0.0)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tone(hertz: f64, rate: u32, amplitude: f32) -> impl Iterator<Item = Iq> {
        (0..rate / 2).map(move |n| {
            Iq::from_polar(
                amplitude,
                (TAU * (hertz * f64::from(n) / f64::from(rate)).fract()) as f32,
            )
        })
    }

    /// The largest error of the middle of `signal`, against `expected` at any gain.
    fn error(signal: &[Iq], expected: impl Iterator<Item = Iq>) -> f32 {
        let middle = signal.len() / 4..signal.len() * 3 / 4;
        let ratios = Vec::from_iter(signal.iter().zip(expected).map(|(s, e)| s / e));
        let first = ratios[middle.start];
        ratios[middle]
            .iter()
            .map(|ratio| (ratio / first - 1.0).norm())
            .fold(0.0, f32::max)
    }

    #[test]
    fn a_channel_comes_out_clean_beside_one_40_db_stronger_at_any_rate() {
        for rate in [44_100, 250_000, 2_048_000, 2_400_000, 333_333] {
            let geometry = Geometry::new(rate);
            let signal = tone(-7000.0, rate, 0.01)
                .zip(tone(-1500.0, rate, 1.0))
                .map(|(a, b)| a + b);
            let (mut analyzer, mut blocks) = (Analyzer::new(geometry), Vec::new());
            for piece in Vec::from_iter(signal).chunks(10_007) {
                analyzer.feed(piece, false, &mut blocks);
            }
            analyzer.feed(&[], true, &mut blocks);
            let (mut tap, mut channel) = (Tap::new(geometry, Hertz(-8000.0)), Vec::new());
            // A tap may start at any block.
            (2..)
                .zip(&blocks[2..])
                .for_each(|(number, block)| tap.take(number, block, &mut channel));
            let skipped = 2 * geometry.hop_samples();
            assert!(skipped + channel.len() >= 24_000);
            let expected = tone(-7000.0 - tap.offset().0, SAMPLE_RATE, 1.0).skip(skipped);
            assert!(
                error(&channel[..24_000 - skipped], expected) < 0.05,
                "{rate}"
            );
        }
    }

    #[test]
    fn a_channel_goes_in_on_its_exact_frequency() {
        for rate in [250_000, 2_400_000, 333_333] {
            let mut synthesizer = Synthesizer::new(Geometry::new(rate), &[Hertz(100_003.0)]);
            synthesizer.add(0, tone(1000.0, SAMPLE_RATE, 1.0));
            let wide = synthesizer.run(true);
            assert!(wide.len().abs_diff(rate as usize / 2) <= 2, "{rate}");
            assert!((wide[wide.len() / 2].norm() - 1.0).abs() < 0.01);
            assert!(error(&wide, tone(101_003.0, rate, 1.0)) < 0.01, "{rate}");
        }
    }
}
