//! Sample files, modem devices and the host's receivers and transmitters.
//!
//! [`files`] turns any input into [`Block`]s of one channel at 48 kS/s, which the receivers of
//! [`p1`], [`p2`] and [`ltr`] take. `examples/listen.rs` joins the two.

pub mod board;
mod channelizer;
mod device;
mod diagnosis;
mod duplex;
pub mod files;
mod filter;
mod level;
pub mod ltr;
mod occupancy;
pub mod p1;
pub mod p2;
pub mod p25;
mod resample;
mod samples;
mod spike;

pub use device::{Backend, Device, DeviceError};
pub use diagnosis::Finding;
#[doc(hidden)]
pub use diagnosis::Survey;
pub use duplex::{Duplex, FileDuplex};
pub use occupancy::Occupancy;
pub use resample::Resampler;
pub use samples::{Block, Iq, Kind};
pub use twoslot_model::{Hertz, SAMPLE_RATE};
