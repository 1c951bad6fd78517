//! The receive pipeline: samples to typed events and calls.

pub mod monitor;
