//! P25 and LTR sites in samples, simulated or on the air.

pub mod ltr;
pub mod p25;
mod wideband;

pub use wideband::BandError;
pub(crate) use wideband::Wideband;
