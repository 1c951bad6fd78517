//! Messages and time to decisions, without I/O.

pub mod calls;
pub mod ltr;
pub mod p25;
mod values;
