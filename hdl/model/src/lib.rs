//! The golden model of the twoslot modem: what the gateware computes, bit for bit.
//!
//! Signals pass through integers only. Floating point fills the tables, once.
//!
//! ```
//! use twoslot_model::{Core, Role, Symbol};
//!
//! let mut samples = Vec::new();
//! Core::new(Role::Base).transmit(&[Symbol::PlusThree; 400], &mut samples);
//!
//! let mut slots = Vec::new();
//! Core::new(Role::Subscriber).receive(&samples, &mut slots);
//! assert_eq!(slots[0].soft.len(), 360);
//! ```

mod air;
#[doc(hidden)]
pub mod blocks;
#[doc(hidden)]
pub mod board;
#[doc(hidden)]
pub mod control;
#[doc(hidden)]
pub mod kernels;
mod modem;
mod receiver;
mod registers;
pub mod slot;
mod waveform;

#[doc(hidden)]
pub use air::Link;
pub use air::{
    BURST_SYMBOLS, Build, D8PSK_SYMBOL_SAMPLES, FILL_SYMBOLS, Role, SAMPLE_RATE, SLOT_SAMPLES,
    SLOT_SYMBOLS, SYMBOL_SAMPLES, Sample, Symbol, UNIT_AMPLITUDE,
};
pub use modem::Core;
pub use registers::Register;
pub use slot::{Hertz, Slot, SlotReport};
