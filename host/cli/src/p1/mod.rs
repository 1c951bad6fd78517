//! Phase 1 in `tx`.

mod call;
mod script;
mod send;

pub use send::{TxCommand, transmit};

/// Leaves of an event what a transmitter needs.
pub fn strip_measured(object: &mut twoslot_protocol::message::Object) {
    object.retain(|key, _| !twoslot_receive::PHASE1_MEASURED.contains(&key.as_str()));
}
