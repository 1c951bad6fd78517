//! The Phase 2 modem as a [`Device`], whatever runs it, and the driver of the [`board`]s.

pub mod board;
mod device;
mod duplex;

pub use device::{Backend, Device, DeviceError};
pub use duplex::Duplex;
