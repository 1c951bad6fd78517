//! Phase 2 on a [`Device`](twoslot_device::Device): samples to soft bits and events, and symbols to samples.

mod demodulator;
mod modulator;
mod on_air;
mod receiver;
mod remodulator;

pub use demodulator::{Demodulator, TimedSlot};
pub use modulator::Modulator;
pub use on_air::OnAir;
pub use receiver::{Received, Receiver};
