//! Error-correcting codes, with hard and soft decoders.
//!
//! Words are numbers whose most significant bit is sent first. A soft bit is an `i8`: four times
//! the natural log-likelihood ratio, positive for 0.

mod bch;
mod block;
mod gf64;
mod hexbit;
mod ordered;
mod reed_solomon;
pub mod soft;
pub(crate) mod trellis;
pub(crate) mod trellis_three_quarters;

pub(crate) use bch::Bch;
pub use block::{BlockCode, GOLAY_23, GOLAY_24};
pub(crate) use block::{GOLAY_18, HAMMING_10, HAMMING_15, LOW_SPEED_DATA};
pub use hexbit::Hexbit;
pub(crate) use ordered::OrderedStatistics;
pub use reed_solomon::ReedSolomon;

/// What a decoder recovered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Decoded<T> {
    /// The information, without parity.
    pub data: T,
    /// How many of the code's symbols were changed: bits, or hexbits for Reed-Solomon.
    pub corrected: u32,
}
