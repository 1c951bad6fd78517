//! DC removal: a running mean that starts quick and slows down in four gears.
//!
//! The last gear's corner is at 0.5 Hz. The two slow gears clip the error, so that a strong burst
//! leaves no offset under a weak one in the next slot.

use super::saturate;
use crate::Sample;

/// Fraction bits of the mean.
const FRACTION: u32 = 14;
/// The samples on which the second, third and fourth gear begin.
const GEAR_STARTS: [u16; 3] = [1 << 10, 1 << 12, 1 << 14];

/// The filter's state.
#[derive(Default)]
pub struct DcBlock {
    means: [i32; 2],
    count: u16,
}

impl DcBlock {
    /// Takes a sample and gives it back without its offset.
    #[inline]
    pub fn push(&mut self, sample: Sample) -> Sample {
        let gear = GEAR_STARTS
            .iter()
            .filter(|&&start| self.count >= start)
            .count();
        self.count += u16::from(gear < GEAR_STARTS.len());
        let remove = |value: i16, mean: &mut i32| {
            let error = saturate(i32::from(value) - (*mean >> FRACTION));
            let step = if gear < 2 {
                error
            } else {
                error.clamp(-256, 255)
            };
            *mean += i32::from(step) << (6 - 2 * gear);
            error
        };
        let [re, im] = &mut self.means;
        Sample::new(remove(sample.re, re), remove(sample.im, im))
    }
}
