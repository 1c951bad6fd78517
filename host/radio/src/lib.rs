//! Sample files, modem devices and the host's receivers and transmitters.

pub mod files;
pub mod ltr;
pub mod p1;
mod samples;

pub use samples::{Block, Iq, Kind};
pub use twoslot_model::{Hertz, SAMPLE_RATE};
