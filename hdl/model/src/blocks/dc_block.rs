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
