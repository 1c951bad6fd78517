//! A whole run of the search at once, with neighbouring positions side by side.

use fearless_simd::{Level, dispatch, i8x32, i16x16, prelude::*, u8x32};

use super::{ANGLES, Search};
use crate::Sample;
use crate::control::ports::COUNT_MASK;

const LANES: usize = 32;
/// The longest run, and room for a vector to run over.
const ROOM: usize = COUNT_MASK as usize + 1 + LANES;
/// Terms whose sum fits a byte.
const IN_A_BYTE: usize = 18;

impl Search {
    /// Finds the match that [`Self::push`] would, for a run of these samples alone.
    pub(crate) fn run(&mut self, level: Level, samples: &[Sample]) {
        dispatch!(level, simd => self.correlate(simd, samples));
    }

    #[inline(always)]
    fn correlate<S: Simd>(&mut self, simd: S, samples: &[Sample]) {
        let mut angles = [0; ROOM];
        for (angle, &sample) in angles[self.lag..].iter_mut().zip(samples) {
            *angle = self.angle(sample);
        }
        // The cosine of each difference, turned by each angle. A sine is a cosine turned back.
        let mut turned = [[0; ROOM]; ANGLES];
        let cosines = i8x32::from_slice(simd, &self.cosines);
        for at in (0..samples.len()).step_by(LANES) {
            let differences = u8x32::from_slice(simd, &angles[at + self.lag..][..LANES])
                - u8x32::from_slice(simd, &angles[at..][..LANES]);
            for (turn, row) in turned.iter_mut().enumerate() {
                let angles = (differences + turn as u8) & (ANGLES as u8 - 1);
                cosines
                    .swizzle_dyn(angles)
                    .store_slice(&mut row[at..][..LANES]);
            }
        }

        for at in (self.pattern.len() + self.lag - 1..samples.len()).step_by(LANES) {
            // I and Q upright, then mirrored.
            let mut sums = [[i16x16::splat(simd, 0); 2]; 4];
            for (chunk, pattern) in self.pattern.chunks(IN_A_BYTE).enumerate() {
                let mut bytes = [i8x32::splat(simd, 0); 4];
                for (age, &expected) in pattern.iter().enumerate() {
                    let (from, expected) = (at - chunk * IN_A_BYTE - age, usize::from(expected));
                    let turns = [
                        ANGLES - expected,
                        7 * ANGLES / 4 - expected,
                        expected,
                        3 * ANGLES / 4 + expected,
                    ];
                    for (sum, turn) in bytes.iter_mut().zip(turns) {
                        *sum += i8x32::from_slice(simd, &turned[turn % ANGLES][from..][..LANES]);
                    }
                }
                for (sum, bytes) in sums.iter_mut().zip(bytes) {
                    let (low, high) = bytes.widen();
                    *sum = [sum[0] + low, sum[1] + high];
                }
            }
            for half in [0, 1] {
                let sums = [sums[0][half], sums[1][half], sums[2][half], sums[3][half]];
                if size(sums[0], sums[1])
                    .max(size(sums[2], sums[3]))
                    .reduce_max()
                    <= self.best_size
                {
                    continue;
                }
                let first = at + half * LANES / 2;
                for (lane, end) in (first..samples.len()).take(LANES / 2).enumerate() {
                    self.count = end;
                    self.offer(Sample::new(sums[0][lane], sums[1][lane]), false);
                    self.offer(Sample::new(sums[2][lane], sums[3][lane]), true);
                }
            }
        }
    }
}

#[inline(always)]
fn size<S: Simd>(re: i16x16<S>, im: i16x16<S>) -> i16x16<S> {
    let (re, im) = (re ^ (re >> 15), im ^ (im >> 15));
    re.max(im) + (re.min(im) >> 1)
}
