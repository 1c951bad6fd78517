//! The golden model of the twoslot modem: what the gateware computes, bit for bit.

mod air;
mod registers;
pub mod slot;

pub use air::{
    BURST_SYMBOLS, FILL_SYMBOLS, Role, SAMPLE_RATE, SLOT_SAMPLES, SLOT_SYMBOLS, SYMBOL_SAMPLES,
    Sample, Symbol, UNIT_AMPLITUDE,
};
pub use registers::Register;
pub use slot::{Hertz, Slot, SlotReport};
