//! The blocks of the core. Each has a gateware block of the same name, which takes its tables from
//! here. This module serves the gateware and its tests, and is not a stable interface.
//!
//! The plain code is the specification. A `vector` module beside it gives the same bits faster.

pub mod blanker;
pub mod cpm_modulator;
pub mod dc_block;
pub mod downconverter;
pub mod dpsk_modulator;
pub mod engine;
pub mod front_end;
pub mod reader;
pub mod ring;
pub mod search;
pub mod sequencer;
pub mod sine;
pub mod soft_output;
pub mod trellis;
mod vector;

use num_complex::Complex64;

use crate::Sample;

/// The nearest 16-bit value.
#[inline]
fn saturate(value: i32) -> i16 {
    value.clamp(i16::MIN.into(), i16::MAX.into()) as i16
}

/// A table entry, rounded.
pub(crate) fn quantize(value: Complex64) -> Sample {
    Sample::new(value.re.round() as i16, value.im.round() as i16)
}

/// A sample as one word: I in the low half, Q in the high.
#[inline]
pub fn pack(sample: Sample) -> i32 {
    i32::from(sample.im) << 16 | i32::from(sample.re as u16)
}

/// The reverse of [`pack`].
#[inline]
pub fn unpack(word: i32) -> Sample {
    Sample::new(word as i16, (word >> 16) as i16)
}
