//! Soft output: keeps the trellis's candidate metrics, and turns them into a margin for each bit.
//!
//! A pass runs backwards in time (max-log-MAP). A bit's margin is the metric of the best path that
//! makes it 1, less that of the best path that makes it 0.

mod vector;

pub(crate) use vector::Diagonals;

use super::trellis::{Branches, STATES, TRACKERS, dibit};
use crate::Link;

/// Symbols that the block remembers. A pass must keep to the newest 192, which the gateware has.
const DEPTH: usize = 256;
/// The largest path metric.
pub const WORST: u16 = 0x7FFF;

/// A stretch of the backward pass.
#[derive(Clone, Copy, Debug)]
pub struct Pass {
    /// How many symbols it goes back.
    pub symbols: u8,
    /// Whose candidates it reads.
    pub tracker: u8,
    /// Whether it starts from the newest symbol, or goes on from the last stretch.
    pub first: bool,
}

impl Pass {
    /// Where the tracker starts in a command word.
    pub const TRACKER_SHIFT: u32 = 8;
    /// The bit of `first` in a command word.
    pub const FIRST: i32 = 1 << 10;

    /// The stretch that a command word asks for.
    pub fn from_word(word: i32) -> Self {
        let tracker = (word >> Self::TRACKER_SHIFT & 3) as u8;
        Self {
            symbols: word as u8,
            tracker,
            first: word & Self::FIRST != 0,
        }
    }
}

/// The block's state.
pub struct SoftOutput {
    link: Link,
    candidates: Box<[[Branches<u16>; TRACKERS]; DEPTH]>,
    /// The same, as the vector code keeps them.
    diagonals: Box<[Diagonals; DEPTH]>,
    written: u8,
    /// The symbol after the one that the pass takes next.
    reached: u8,
    /// The best whole path through each state at `reached`.
    through: [u16; STATES],
    margins: [i16; 2 * DEPTH],
    /// A pass writes margins below this bit, going down. They are read from it, going up.
    pub cursor: u16,
}

impl SoftOutput {
    /// The soft output of the detector of `link`.
    pub fn new(link: Link) -> Self {
        Self {
            link,
            candidates: Box::new([Default::default(); DEPTH]),
            diagonals: Box::new([Default::default(); DEPTH]),
            written: 0,
            reached: 0,
            through: [0; STATES],
            margins: [0; 2 * DEPTH],
            cursor: 0,
        }
    }

    /// Takes one symbol's candidates.
    #[inline]
    pub fn push(&mut self, candidates: &[Branches<u16>; TRACKERS]) {
        self.candidates[usize::from(self.written)] = *candidates;
        self.written = self.written.wrapping_add(1);
    }

    /// Runs a stretch of the backward pass.
    pub fn pass(&mut self, pass: Pass) {
        if pass.first {
            self.reached = self.written;
        }
        for symbol in 0..pass.symbols {
            self.reached = self.reached.wrapping_sub(1);
            let candidates = &self.candidates[usize::from(self.reached)][usize::from(pass.tracker)];
            let mut through = [WORST; STATES];
            let mut by_dibit = [WORST; 4];
            for (next, row) in candidates.iter().enumerate() {
                let survivor = row.iter().fold(WORST, |least, &metric| least.min(metric));
                let newest = pass.first && symbol == 0;
                let ahead = if newest {
                    0
                } else {
                    self.through[next].wrapping_sub(survivor)
                };
                for (state, metric) in row.iter().enumerate() {
                    let (path, dibit) = (metric.wrapping_add(ahead), dibit(self.link, state, next));
                    through[state] = through[state].min(path);
                    by_dibit[dibit] = by_dibit[dibit].min(path);
                }
            }
            self.through = through;
            let [d0, d1, d2, d3] = by_dibit.map(|path| path as i16);
            self.store([d1.min(d3) - d0.min(d2), d2.min(d3) - d0.min(d1)]);
        }
    }

    #[inline(always)]
    fn store(&mut self, margins: [i16; 2]) {
        for margin in margins {
            self.cursor = self.cursor.wrapping_sub(1);
            self.margins[usize::from(self.cursor) % (2 * DEPTH)] = margin;
        }
    }

    /// The margins that a slot's soft bits come from.
    pub fn margins(&self) -> &[i16] {
        let symbols = match self.link {
            Link::Down => crate::SLOT_SYMBOLS,
            Link::Up => crate::BURST_SYMBOLS,
        };
        &self.margins[..2 * symbols]
    }

    /// The margin at the cursor, which moves on.
    #[inline]
    pub fn next_margin(&mut self) -> i16 {
        let margin = self.margins[usize::from(self.cursor) % (2 * DEPTH)];
        self.cursor = self.cursor.wrapping_add(1);
        margin
    }
}
