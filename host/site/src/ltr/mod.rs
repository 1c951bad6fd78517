//! The air between an LTR site and its radios, in samples.

mod air;
mod medium;
mod recorder;

pub use air::SampleAir;
pub use recorder::{Recorder, RecorderError};
