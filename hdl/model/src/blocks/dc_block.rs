//! DC removal: a running mean that starts quick and slows down in four gears.
//!
//! The last gear's corner is at 0.5 Hz. The mean stands still while the input is much louder than
//! it has lately been, so that a strong burst leaves no offset under a weak one in the next slot.

use super::saturate;
use crate::Sample;

/// Fraction bits of the mean.
const FRACTION: u32 = 14;
/// The samples averaged before the second, third and fourth gear.
const GEAR_STARTS: [u16; 3] = [1 << 10, 1 << 12, 1 << 14];
/// Loud blocks in a row that double the limit. They last longer than two bursts.
const PATIENCE: u8 = 16;

/// The filter's state. It judges loudness in blocks of 256 samples, and changes gear between them.
#[derive(Clone, Copy)]
pub struct DcBlock {
    means: [i32; 2],
    gear: u32,
    averaged: u16,
    in_block: u8,
    /// The largest magnitude that is not loud: one less than a power of two.
    limit: i16,
    /// The magnitudes of this block, ORed.
    peak: i16,
    loud_blocks: u8,
}

impl Default for DcBlock {
    fn default() -> Self {
        Self {
            means: [0; 2],
            gear: 0,
            averaged: 0,
            in_block: 0,
            limit: i16::MAX,
            peak: 0,
            loud_blocks: 0,
        }
    }
}

impl DcBlock {
    /// Takes a sample and gives it back without its offset.
    #[inline(always)]
    pub fn push(&mut self, sample: Sample) -> Sample {
        let output = Sample::new(self.remove(0, sample.re), self.remove(1, sample.im));
        self.in_block = self.in_block.wrapping_add(1);
        if self.in_block == 0 {
            self.end_block();
        }
        output
    }

    /// The same for many samples, with less work for each.
    pub(crate) fn run(&mut self, samples: &[Sample], out: &mut Vec<Sample>) {
        let known = out.len();
        out.extend(samples);
        let mut rest = &mut out[known..];
        while !rest.is_empty() {
            // A block's last sample takes the plain way, which ends the block.
            let count = rest.len().min(usize::from(u8::MAX - self.in_block));
            let done = match self.peak <= self.limit {
                true => self.follow(&mut rest[..count]),
                false => self.hold(&mut rest[..count]),
            };
            self.in_block += done as u8;
            let Some((sample, later)) = rest[done..].split_first_mut() else {
                return;
            };
            (*sample, rest) = (self.push(*sample), later);
        }
    }

    /// Takes the samples before the first loud one, none of which saturates, and gives their count.
    fn follow(&mut self, samples: &mut [Sample]) -> usize {
        let ([mut re, mut im], shift) = (self.means, 6 - 2 * self.gear);
        let (limit, mut count) = (i32::from(self.limit), 0);
        for sample in samples.iter_mut() {
            let (i, q) = (
                i32::from(sample.re) - (re >> FRACTION),
                i32::from(sample.im) - (im >> FRACTION),
            );
            if ((i + limit + 1) | (q + limit + 1)) as u32 > 2 * limit as u32 + 1 {
                break;
            }
            (re, im, count) = (re + (i << shift), im + (q << shift), count + 1);
            *sample = Sample::new(i as i16, q as i16);
        }
        let magnitudes = samples[..count]
            .iter()
            .map(|s| (s.re ^ s.re >> 15) | (s.im ^ s.im >> 15));
        (self.means, self.peak) = (
            [re, im],
            magnitudes.fold(self.peak, |peak, each| peak | each),
        );
        count
    }

    /// Takes samples of a block that is already loud.
    fn hold(&self, samples: &mut [Sample]) -> usize {
        let [re, im] = self.means.map(|mean| mean >> FRACTION);
        for sample in samples.iter_mut() {
            *sample = Sample::new(
                saturate(i32::from(sample.re) - re),
                saturate(i32::from(sample.im) - im),
            );
        }
        samples.len()
    }

    #[inline(always)]
    fn remove(&mut self, part: usize, value: i16) -> i16 {
        let error = saturate(i32::from(value) - (self.means[part] >> FRACTION));
        self.peak |= error ^ (error >> 15);
        if self.peak <= self.limit {
            self.means[part] += i32::from(error) << (6 - 2 * self.gear);
        }
        error
    }

    #[inline(always)]
    fn end_block(&mut self) {
        if self.peak > self.limit {
            self.loud_blocks = (self.loud_blocks + 1) % PATIENCE;
            if self.loud_blocks == 0 {
                self.limit = self.limit << 1 | 1;
            }
        } else {
            self.loud_blocks = 0;
            self.averaged = GEAR_STARTS[2].min(self.averaged + 256);
            self.gear = GEAR_STARTS
                .iter()
                .map(|&start| u32::from(self.averaged >= start))
                .sum();
            if self.peak <= self.limit >> 1 {
                self.limit >>= 1;
            }
        }
        self.peak = 0;
    }
}
