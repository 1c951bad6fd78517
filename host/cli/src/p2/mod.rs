//! Phase 2 in `rx` and `tx`.

mod events;
mod listen;
mod script;
mod send;

pub use events::report;
pub use listen::{RxArgs, listener};
pub use script::Identity;
pub use send::{TxCommand, modulate, transmit};
