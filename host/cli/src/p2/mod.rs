//! Phase 2 in `tx`.

mod script;
mod send;

pub use script::Identity;
pub use send::{TxCommand, modulate, transmit};
