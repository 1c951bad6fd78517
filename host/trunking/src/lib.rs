//! Messages and time to decisions, without I/O.
//!
//! Everything here is a state machine that is given the time. `examples/two_calls.rs` runs a site.

pub mod calls;
pub mod ltr;
pub mod p25;
mod values;
