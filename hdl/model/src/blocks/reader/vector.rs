//! A whole run of the reader at once, with neighbouring samples side by side.

use fearless_simd::{Level, dispatch, prelude::*};

use super::{CLIP, Reader, STRIDE, TAPS, UNIT_GAIN};
use crate::Sample;
use crate::blocks::sine::OSCILLATOR;
use crate::blocks::vector::{dot, join, swap};
use crate::blocks::{pack, unpack};

/// Outputs made at a time.
const BLOCK: usize = 64;
/// Room for their inputs, and for the widest vector to run over.
const ROOM: usize = STRIDE * BLOCK + TAPS + 96;

impl Reader {
    /// Whether [`Self::read_run`] can give so many outputs, and is worth starting for them.
    pub(crate) fn suits_vectors(&self, count: usize) -> bool {
        self.filter.stride == STRIDE && count >= 16
    }

    /// Appends what `count` calls of [`Self::read`] would give.
    pub(crate) fn read_run(
        &mut self,
        level: Level,
        count: usize,
        filtered: &mut Vec<Sample>,
        scaled: &mut Vec<Sample>,
    ) {
        for done in (0..count).step_by(BLOCK) {
            let count = BLOCK.min(count - done);
            dispatch!(level, simd => self.read_block(simd, count, filtered, scaled));
        }
    }

    /// The window, and after it `inputs` more mixed samples: I, then Q.
    #[inline(always)]
    fn mix<S: Simd>(&mut self, simd: S, inputs: usize) -> [[i16; ROOM]; 2] {
        let (mut samples, mut turns, oscillator) = ([0; ROOM], [0; ROOM], &*OSCILLATOR);
        let (pieces, mut phase) = (self.ring.stretch(self.next, inputs), self.phase);
        let (before, after) = samples.split_at_mut(pieces[0].len());
        for (words, ring) in [before, after].into_iter().zip(pieces) {
            for (word, &sample) in words.iter_mut().zip(ring) {
                *word = pack(sample);
            }
        }
        for turn in &mut turns[..inputs] {
            *turn = oscillator[usize::from(phase >> 6)];
            phase = phase.wrapping_add(self.frequency);
        }
        (self.next, self.phase) = (self.next.wrapping_add(inputs as u16), phase);

        let lanes = S::i32s::LEN;
        let mut mixed = [[0; ROOM]; 2];
        for (mixed, window) in mixed.iter_mut().zip(&self.window) {
            mixed[..TAPS].copy_from_slice(window);
        }
        for at in (0..inputs).step_by(2 * lanes) {
            let mut parts = [[S::i32s::splat(simd, 0); 2]; 2];
            for half in 0..2 {
                let sample = S::i32s::from_slice(simd, &samples[at + half * lanes..][..lanes]);
                let turn = S::i32s::from_slice(simd, &turns[at + half * lanes..][..lanes]);
                parts[0][half] = (dot::<S>(sample, turn) + (1 << 14)) >> 15;
                // Half a turn on, the table has the one's complement.
                parts[1][half] = (dot::<S>(sample, swap::<S>(turn) ^ 0xFFFF) + (1 << 14)) >> 15;
            }
            for (mixed, [low, high]) in mixed.iter_mut().zip(parts) {
                low.saturating_narrow(high)
                    .store_slice(&mut mixed[self.held + at..][..2 * lanes]);
            }
        }
        mixed
    }

    #[inline(always)]
    fn read_block<S: Simd>(
        &mut self,
        simd: S,
        count: usize,
        filtered: &mut Vec<Sample>,
        scaled: &mut Vec<Sample>,
    ) {
        let lanes = S::i32s::LEN;
        let mixed = self.mix(simd, self.inputs_for(count));
        // Each stride is two pairs of samples. With the first pairs in one row and the second in
        // another, a pair of taps meets the inputs of neighbouring outputs side by side.
        let mut rows = [[[0; ROOM / STRIDE]; 2]; 2];
        for (part, mixed) in mixed.iter().enumerate() {
            for (n, strides) in mixed.chunks_exact(STRIDE * lanes).enumerate() {
                let low: S::i32s = S::i16s::from_slice(simd, &strides[..2 * lanes]).bitcast();
                let high: S::i32s = S::i16s::from_slice(simd, &strides[2 * lanes..]).bitcast();
                let (first, second) = low.deinterleave(high);
                first.store_slice(&mut rows[part][0][n * lanes..][..lanes]);
                second.store_slice(&mut rows[part][1][n * lanes..][..lanes]);
            }
            self.window[part].copy_from_slice(&mixed[STRIDE * count..][..TAPS]);
        }
        self.held = TAPS - STRIDE;

        let taps = self.filter.taps[self.eighth].as_chunks::<2>().0;
        let gains = [pack(self.gain) & 0xFFFF, pack(self.gain) & !0xFFFF];
        let mut outputs = [[0; BLOCK]; 2];
        for at in (0..count).step_by(lanes) {
            let mut sums = [S::i32s::splat(simd, 1 << 14); 2];
            for (pair, &[early, late]) in taps.iter().enumerate() {
                let taps = S::i32s::splat(simd, pack(Sample::new(early, late)));
                for (sum, rows) in sums.iter_mut().zip(&rows) {
                    *sum += dot::<S>(
                        S::i32s::from_slice(simd, &rows[pair % 2][at + pair / 2..][..lanes]),
                        taps,
                    );
                }
            }
            let samples = join::<S>(sums[0] >> 15, sums[1] >> 15);
            let re = dot::<S>(samples, S::i32s::splat(simd, gains[0])) >> UNIT_GAIN.ilog2();
            let im = dot::<S>(samples, S::i32s::splat(simd, gains[1])) >> UNIT_GAIN.ilog2();
            let clipped = join::<S>(re, im)
                .bitcast::<S::i16s>()
                .min(CLIP as i16)
                .max(!CLIP as i16);
            samples.store_slice(&mut outputs[0][at..][..lanes]);
            clipped
                .bitcast::<S::i32s>()
                .store_slice(&mut outputs[1][at..][..lanes]);
        }
        for &word in &outputs[0][..count] {
            let (re, im) = (word << 16 >> 16, word >> 16);
            self.level += (re ^ (re >> 15)) + (im ^ (im >> 15));
        }
        filtered.extend(outputs[0][..count].iter().copied().map(unpack));
        scaled.extend(outputs[1][..count].iter().copied().map(unpack));
    }
}
