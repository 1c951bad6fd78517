//! A whole run of the downconverter at once, with neighbouring samples side by side.

use fearless_simd::{Level, dispatch, prelude::*};

use super::{CLIP, Downconverter, FINE, STRIDE, TAPS, UNIT_GAIN};
use crate::Sample;
use crate::blocks::sine::OSCILLATOR;
use crate::blocks::vector::{difference, dot, join, swap};
use crate::blocks::{pack, unpack};

/// Outputs made at a time.
const BLOCK: usize = 128;
/// The longest stride.
const WIDEST: usize = 6;
/// Room for a block's inputs, and for the widest vector to run over.
const ROOM: usize = WIDEST * BLOCK + TAPS + 96;
/// Room for one pair of samples from each stride.
const ROW: usize = BLOCK + TAPS / STRIDE + 40;

/// What a block is worked out in.
pub struct Scratch {
    samples: [i32; ROOM],
    turns: [i32; ROOM],
    /// The first mixer's step, and its turns from a seek on.
    coarse: (Option<u16>, [i32; 1024 + ROOM]),
    mixed: [[i16; ROOM + TAPS]; 2],
    rows: [[[i32; ROW]; WIDEST / 2]; 2],
    outputs: [[i32; BLOCK]; 2],
}

impl Default for Scratch {
    fn default() -> Self {
        Self {
            samples: [0; ROOM],
            turns: [0; ROOM],
            coarse: (None, [0; 1024 + ROOM]),
            mixed: [[0; ROOM + TAPS]; 2],
            rows: [[[0; ROW]; WIDEST / 2]; 2],
            outputs: [[0; BLOCK]; 2],
        }
    }
}

/// Fills `turns` from `phase` on, and gives the phase after them.
#[inline(always)]
fn oscillate(turns: &mut [i32], mut phase: u16, step: u16) -> u16 {
    let oscillator = &*OSCILLATOR;
    for turn in turns {
        *turn = oscillator[usize::from(phase >> 6)];
        phase = phase.wrapping_add(step);
    }
    phase
}

/// I and Q of samples that are turned back, not yet saturated.
#[inline(always)]
fn turned_back<S: Simd>(samples: S::i32s, turns: S::i32s) -> [S::i32s; 2] {
    // Half a turn on, the table has the one's complement.
    [
        (dot::<S>(samples, turns) + (1 << 14)) >> 15,
        (dot::<S>(samples, swap::<S>(turns) ^ 0xFFFF) + (1 << 14)) >> 15,
    ]
}

#[inline(always)]
fn load<S: Simd>(simd: S, words: &[i32], at: usize) -> S::i32s {
    S::i32s::from_slice(simd, &words[at..][..S::i32s::LEN])
}

impl Downconverter {
    /// Appends what `count` calls of [`Self::read`] would give.
    pub(crate) fn read_run(
        &mut self,
        level: Level,
        scratch: &mut Scratch,
        count: usize,
        [filtered, scaled]: [&mut Vec<Sample>; 2],
    ) {
        for done in (0..count).step_by(BLOCK) {
            let count = BLOCK.min(count - done);
            dispatch!(level, simd => {
                self.mix(simd, scratch, self.inputs_for(count));
                match self.filter.stride {
                    STRIDE => self.filter_block::<_, { STRIDE / 2 }>(simd, scratch, count),
                    _ => self.filter_block::<_, { WIDEST / 2 }>(simd, scratch, count),
                }
                let mut sums = (0, 0, 0);
                for &word in &scratch.outputs[0][..count] {
                    let (re, im) = (word << 16 >> 16, word >> 16);
                    sums = (sums.0 + (re ^ (re >> 15)) + (im ^ (im >> 15)), sums.1 + re, sums.2 + im);
                }
                self.level += sums.0;
                self.sums = [self.sums[0] + sums.1, self.sums[1] + sums.2];
            });
            filtered.extend(scratch.outputs[0][..count].iter().copied().map(unpack));
            scaled.extend(scratch.outputs[1][..count].iter().copied().map(unpack));
        }
    }

    /// Puts the window in the scratch, and after it `inputs` more mixed samples.
    #[inline(always)]
    fn mix<S: Simd>(&mut self, simd: S, scratch: &mut Scratch, inputs: usize) {
        let lanes = S::i32s::LEN;
        let mut words = &mut scratch.samples[..];
        for piece in self.ring.stretch(self.next, inputs) {
            let (now, later) = words.split_at_mut(piece.len());
            for (word, &sample) in now.iter_mut().zip(piece) {
                *word = pack(sample);
            }
            words = later;
        }
        if self.tone != Sample::ZERO {
            let step = self.tone_frequency.wrapping_neg();
            oscillate(
                &mut scratch.turns[..inputs],
                self.next.wrapping_mul(step),
                step,
            );
            let tone = S::i32s::splat(simd, pack(self.tone));
            for at in (0..inputs).step_by(lanes) {
                let [re, im] = turned_back::<S>(tone, load(simd, &scratch.turns, at));
                difference::<S>(load(simd, &scratch.samples, at), join::<S>(re, im))
                    .store_slice(&mut scratch.samples[at..][..lanes]);
            }
        }
        self.next = self.next.wrapping_add(inputs as u16);

        // The first mixer starts from the same phase at each seek, and repeats within a table's length.
        let step = self.frequency & !FINE;
        let (made_for, turns) = &mut scratch.coarse;
        if *made_for != Some(step) {
            oscillate(turns, 0, step);
            *made_for = Some(step);
        }
        let turns = &turns[usize::from(self.mixed) % 1024..];
        self.mixed = self.mixed.wrapping_add(inputs as u16);

        for (mixed, window) in scratch.mixed.iter_mut().zip(&self.window) {
            mixed[..TAPS].copy_from_slice(window);
        }
        for at in (0..inputs).step_by(2 * lanes) {
            let low = turned_back::<S>(load(simd, &scratch.samples, at), load(simd, turns, at));
            let high = turned_back::<S>(
                load(simd, &scratch.samples, at + lanes),
                load(simd, turns, at + lanes),
            );
            for (part, mixed) in scratch.mixed.iter_mut().enumerate() {
                low[part]
                    .saturating_narrow(high[part])
                    .store_slice(&mut mixed[self.held + at..][..2 * lanes]);
            }
        }
    }

    /// Each stride is `PAIRS` pairs of samples. With each pair in a row of its own, a pair of taps
    /// meets the inputs of neighbouring outputs side by side.
    #[inline(always)]
    fn filter_block<S: Simd, const PAIRS: usize>(
        &mut self,
        simd: S,
        scratch: &mut Scratch,
        count: usize,
    ) {
        let (lanes, stride) = (S::i32s::LEN, 2 * PAIRS);
        let strides = count + TAPS / stride;
        for (part, (rows, mixed)) in scratch.rows.iter_mut().zip(&scratch.mixed).enumerate() {
            if PAIRS == 2 {
                for at in (0..strides).step_by(lanes) {
                    let (low, high) = mixed[stride * at..][..4 * lanes].split_at(2 * lanes);
                    let low: S::i32s = S::i16s::from_slice(simd, low).bitcast();
                    let (first, second) =
                        low.deinterleave(S::i16s::from_slice(simd, high).bitcast::<S::i32s>());
                    first.store_slice(&mut rows[0][at..][..lanes]);
                    second.store_slice(&mut rows[1][at..][..lanes]);
                }
            } else {
                for (at, samples) in mixed
                    .chunks_exact(stride)
                    .take(strides.min(ROW))
                    .enumerate()
                {
                    for (pair, row) in rows.iter_mut().enumerate().take(PAIRS) {
                        row[at] = pack(Sample::new(samples[2 * pair], samples[2 * pair + 1]));
                    }
                }
            }
            self.window[part].copy_from_slice(&mixed[stride * count..][..TAPS]);
        }
        self.held = TAPS - stride;
        self.phase = oscillate(&mut scratch.turns[..count], self.phase, self.fine_step());

        let taps = self.filter.taps[self.eighth].as_chunks::<2>().0;
        let gains = [pack(self.gain) & 0xFFFF, pack(self.gain) & !0xFFFF];
        for at in (0..count.min(BLOCK)).step_by(lanes) {
            let mut sums = [[S::i32s::splat(simd, 0); PAIRS]; 2];
            for (age, taps) in taps.as_chunks::<PAIRS>().0.iter().enumerate() {
                for (pair, &[early, late]) in taps.iter().enumerate() {
                    let taps = S::i32s::splat(simd, pack(Sample::new(early, late)));
                    for (sums, rows) in sums.iter_mut().zip(&scratch.rows) {
                        sums[pair] += dot::<S>(load(simd, &rows[pair], at + age), taps);
                    }
                }
            }
            let mut parts = [S::i32s::splat(simd, 1 << 14); 2];
            for (part, sums) in parts.iter_mut().zip(sums) {
                for sum in sums {
                    *part += sum;
                }
            }
            let samples = join::<S>(parts[0] >> 15, parts[1] >> 15);
            let [re, im] = turned_back::<S>(samples, load(simd, &scratch.turns, at));
            let samples = join::<S>(re, im);
            let re = dot::<S>(samples, S::i32s::splat(simd, gains[0])) >> UNIT_GAIN.ilog2();
            let im = dot::<S>(samples, S::i32s::splat(simd, gains[1])) >> UNIT_GAIN.ilog2();
            let clipped = join::<S>(re, im)
                .bitcast::<S::i16s>()
                .min(CLIP as i16)
                .max(!CLIP as i16);
            samples.store_slice(&mut scratch.outputs[0][at..][..lanes]);
            clipped
                .bitcast::<S::i32s>()
                .store_slice(&mut scratch.outputs[1][at..][..lanes]);
        }
    }
}
