//! Phase 1 in `rx` and `tx`.

mod call;
mod events;
mod listen;
mod script;
mod send;

pub use events::{report, strip_measured};
pub use listen::listener;
pub use send::{TxCommand, transmit};
