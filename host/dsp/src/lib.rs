//! Samples, filters, the resampler, the channelizer and spectra. No I/O.
//!
//! The hidden modules serve the project's other crates, and are not a stable interface.

mod agc;
#[doc(hidden)]
pub mod channelizer;
#[doc(hidden)]
pub mod dc_blocker;
#[doc(hidden)]
pub mod diagnosis;
#[doc(hidden)]
pub mod downconverter;
#[doc(hidden)]
pub mod filter;
#[doc(hidden)]
pub mod interference;
mod occupancy;
#[doc(hidden)]
pub mod resample;
#[doc(hidden)]
pub mod samples;

pub use diagnosis::Finding;
#[doc(hidden)]
pub use diagnosis::Survey;
pub use occupancy::Occupancy;
pub use resample::Resampler;
pub use samples::{Block, Iq, Kind};
pub use twoslot_model::{Hertz, SAMPLE_RATE};

/// The rates that can be read, in samples a second.
pub const RATES: std::ops::RangeInclusive<u32> = 8000..=20_000_000;
