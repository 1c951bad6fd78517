//! The backward pass with a symbol's sixteen branches in two vectors.

use fearless_simd::{Level, dispatch, prelude::*, u8x16, u16x8, u32x4};

use super::{Pass, SoftOutput, WORST};
use crate::blocks::trellis::{STATES, dibit};

/// A symbol's candidates, by tracker and next state. A branch's diagonal is its next state less its
/// state: the first row has diagonals 0 and 1, low half first, and the second 2 and 3.
pub(crate) type Diagonals = [[i32; 4 * STATES]; 2];

/// The lesser half of each pair, in both halves.
#[inline(always)]
fn lesser<S: Simd>(pairs: u16x8<S>) -> u16x8<S> {
    let words: u32x4<S> = pairs.bitcast();
    pairs
        .min(((words << 16) | (words >> 16)).bitcast::<u16x8<S>>())
        .min(WORST)
}

impl SoftOutput {
    /// Where the next symbol's candidates go.
    #[inline(always)]
    pub(crate) fn push_diagonals(&mut self) -> &mut Diagonals {
        let place = usize::from(self.written);
        self.written = self.written.wrapping_add(1);
        &mut self.diagonals[place]
    }

    /// [`Self::pass`], over the candidates of [`Self::push_diagonals`].
    pub(crate) fn vector_pass(&mut self, level: Level, pass: Pass) {
        dispatch!(level, simd => self.go_back(simd, pass));
    }

    #[inline(always)]
    fn go_back<S: Simd>(&mut self, simd: S, pass: Pass) {
        // For each row: the bytes that put its paths in the order of their states, and for each bit
        // of the dibit, all ones in the branches that make it 1.
        let mut by_state = [u8x16::splat(simd, 0); 2];
        let mut ones = [[u16x8::splat(simd, 0); 2]; 2];
        for row in 0..2 {
            by_state[row] = u8x16::from_fn(simd, |byte| {
                ((byte + 4 * (2 * row + byte / 2 % 2)) % 16) as u8
            });
            for (bit, ones) in ones.iter_mut().enumerate() {
                ones[row] = u16x8::from_fn(simd, |lane| {
                    let (next, diagonal) = (lane / 2, 2 * row + lane % 2);
                    let dibit = dibit(self.link, (next + STATES - diagonal) % STATES, next);
                    if dibit >> bit & 1 == 1 { u16::MAX } else { 0 }
                });
            }
        }

        if pass.first {
            self.reached = self.written;
        }
        let mut through = u16x8::from_fn(simd, |lane| self.through[lane / 2]);
        for symbol in 0..pass.symbols {
            self.reached = self.reached.wrapping_sub(1);
            let mut paths = [through; 2];
            for (paths, row) in paths
                .iter_mut()
                .zip(&self.diagonals[usize::from(self.reached)])
            {
                *paths = fearless_simd::i32x4::from_slice(
                    simd,
                    &row[STATES * usize::from(pass.tracker)..][..STATES],
                )
                .bitcast();
            }
            if !pass.first || symbol > 0 {
                let ahead = through - lesser(paths[0].min(paths[1]));
                paths = [paths[0] + ahead, paths[1] + ahead];
            }
            let first = paths[0].swizzle_dyn_within_blocks(by_state[0]);
            through = lesser(first.min(paths[1].swizzle_dyn_within_blocks(by_state[1])));
            let mut margins = [0; 2];
            for (margin, ones) in margins.iter_mut().zip(ones) {
                let one = (paths[0] | !ones[0]).min(paths[1] | !ones[1]).reduce_min();
                let zero = (paths[0] | ones[0]).min(paths[1] | ones[1]).reduce_min();
                *margin = one.min(WORST) as i16 - zero.min(WORST) as i16;
            }
            self.store(margins);
        }
        self.through = std::array::from_fn(|state| through[2 * state]);
    }
}
