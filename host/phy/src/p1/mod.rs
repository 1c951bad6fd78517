//! The Phase 1 modem, which runs on the host: C4FM and CQPSK at 4800 symbols a second.
//!
//! ```
//! use twoslot_protocol::ids::Nac;
//! use twoslot_protocol::p1::{Direction, FrameReader, Pattern};
//! use twoslot_phy::p1::{Modulation, Modulator, Receiver};
//! use twoslot_dsp::{Block, Kind};
//!
//! let mut samples = Vec::new();
//! let mut modulator = Modulator::new(Modulation::Cqpsk);
//! modulator.send(&Pattern::Tone.dibits(Nac::DEFAULT), &mut samples);
//! modulator.finish(&mut samples);
//!
//! let mut frames = Vec::new();
//! let mut receiver = Receiver::new(Kind::Iq, FrameReader::new(Direction::Outbound));
//! receiver.feed(Block::Iq(&samples), &mut frames);
//! receiver.finish(&mut frames);
//! assert_eq!(frames.len(), 2);
//! assert_eq!(frames[0].modulation, Some(Modulation::Cqpsk));
//! ```

/// Evaluates plain code that is inlined here, compiled for the instruction set `$level` if any.
macro_rules! widened {
    ($level:expr, $work:expr) => {
        match $level {
            Some(level) => fearless_simd::dispatch!(level, _simd => $work),
            None => $work,
        }
    };
}

mod acquire;
mod attempt;
mod detector;
mod equalizer;
mod filter;
mod history;
mod modulator;
mod pair;
mod points;
mod receiver;
mod refine;
mod search;
mod soft_output;

use std::fmt;

pub use modulator::Modulator;
pub use receiver::{Receiver, Reception};
use twoslot_protocol::p1::{SYMBOL_RATE, SYNC, SYNC_SYMBOLS};

/// Samples in a symbol, in and out.
pub const SYMBOL_SAMPLES: usize = (twoslot_dsp::SAMPLE_RATE / SYMBOL_RATE) as usize;

/// The receiver works at half the input's rate. Its times and frequencies are in those samples.
const RATE: f64 = twoslot_dsp::SAMPLE_RATE as f64 / 2.0;
/// Samples in a symbol at that rate.
const STRIDE: usize = SYMBOL_SAMPLES / 2;

/// How the symbols are put on the carrier. Both turn its phase by the same steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Modulation {
    /// Four-level FM, with a constant envelope.
    C4fm,
    /// The linear form, which simulcast sites use.
    Cqpsk,
}

impl fmt::Display for Modulation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::C4fm => "C4FM",
            Self::Cqpsk => "CQPSK",
        })
    }
}

/// A dibit's step of phase, in eighths of a turn.
const fn level(dibit: u8) -> i32 {
    [1, 3, -1, -3][dibit as usize & 3]
}

const SYNC_DIBITS: [u8; SYNC_SYMBOLS] = {
    let mut dibits = [0; SYNC_SYMBOLS];
    let mut n = 0;
    while n < SYNC_SYMBOLS {
        dibits[n] = (SYNC >> (2 * (SYNC_SYMBOLS - 1 - n)) & 3) as u8;
        n += 1;
    }
    dibits
};
