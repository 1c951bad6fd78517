//! The air between an LTR site and its radios, in samples.

mod air;
mod medium;

pub use air::SampleAir;
