//! P25 trunking in samples: a monitor of a whole site, and the modems of a simulated one.

mod decoder;
mod monitor;
mod site;

pub use decoder::Decoded;
pub use monitor::{Monitor, Observation, Receivers, Settings, Signal};
pub use site::{BandError, ModemAir, OnAir, Recorder};
