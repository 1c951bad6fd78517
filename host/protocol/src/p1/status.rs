//! The status symbol that follows every 35 symbols of a frame.

use crate::codes::soft;

/// Symbols from one status symbol to the next: a microslot of 7.5 ms.
pub const MICROSLOT_SYMBOLS: usize = 36;
const DATA_BITS: usize = 70;

/// What a status symbol says about the inbound channel. The discriminant is its dibit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// Nothing; sent from radio to radio.
    TalkAround = 0,
    /// It is in use.
    Busy = 1,
    /// Nothing; sent by either end.
    Unknown = 2,
    /// It is free. On a control channel, an inbound slot starts.
    Idle = 3,
}

/// The symbols of a frame of `bits` bits, once it is padded and has its status symbols.
pub(super) const fn frame_symbols(bits: usize) -> usize {
    bits.div_ceil(DATA_BITS) * MICROSLOT_SYMBOLS
}

/// The symbol that carries bit `bit`, counted without status symbols.
pub(super) const fn symbol_of(bit: usize) -> usize {
    bit / 2 + bit / DATA_BITS
}

/// Pads `bits` with zeros and gives the dibits, with `status(n)` ending microslot `n`.
pub(super) fn insert(bits: &[bool], status: impl Fn(usize) -> Status) -> Vec<u8> {
    let mut dibits = Vec::with_capacity(frame_symbols(bits.len()));
    for (microslot, bits) in bits.chunks(DATA_BITS).enumerate() {
        let bit = |n: usize| u8::from(bits.get(n) == Some(&true));
        dibits.extend((0..DATA_BITS).step_by(2).map(|n| bit(n) << 1 | bit(n + 1)));
        dibits.push(status(microslot) as u8);
    }
    dibits
}

/// The soft bits of a frame without its status symbols.
pub(super) fn strip(frame: &[i8]) -> Vec<i8> {
    let mut bits = Vec::with_capacity(frame.len());
    for microslot in frame.chunks(2 * MICROSLOT_SYMBOLS) {
        bits.extend(&microslot[..DATA_BITS.min(microslot.len())]);
    }
    bits
}

/// The status symbols of a frame.
pub(super) fn read(frame: &[i8]) -> Vec<Status> {
    use Status::*;
    let microslots = frame.chunks_exact(2 * MICROSLOT_SYMBOLS);
    let dibits = microslots.map(|microslot| soft::decide(&microslot[DATA_BITS..]) as usize);
    (dibits.map(|dibit| [TalkAround, Busy, Unknown, Idle][dibit])).collect()
}
