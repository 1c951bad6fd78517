//! Sample files, modem devices and the host's receivers and transmitters.

mod device;
pub mod files;
mod level;
pub mod ltr;
pub mod p1;
pub mod p2;
mod samples;

pub use device::{Backend, Device, DeviceError};
pub use level::{LevelFault, LevelMeter};
pub use samples::{Block, Iq, Kind};
pub use twoslot_model::{Hertz, SAMPLE_RATE};
