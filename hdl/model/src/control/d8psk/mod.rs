//! The control programs for H-D8PSK, which has no sync word. The two builds share no detector.

pub mod compact;
pub mod full;

use super::tuner::{SAMPLE, hertz};
use crate::{D8PSK_SYMBOL_SAMPLES, SLOT_SAMPLES};

const SYMBOLS: usize = SLOT_SAMPLES / D8PSK_SYMBOL_SAMPLES;
/// One symbol, in the unit of positions.
const SYMBOL: i32 = D8PSK_SYMBOL_SAMPLES as i32 * SAMPLE;
/// Slots without a signal before the carrier is looked for at the centre again.
const FORGET_AFTER: i32 = 8;
/// Slots of a new signal in which the loops are quick.
const SETTLING: i32 = 6;
/// A carrier this far off turns every symbol into its neighbour.
const ALIAS: i32 = hertz(500);
