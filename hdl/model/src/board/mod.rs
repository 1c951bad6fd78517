//! What a board's gateware and the host agree on. It is not a stable interface: a program and its
//! bitstreams come from the same release, and [`link::VERSION`] tells if they do not.

pub mod link;
mod target;

pub use target::{Bridge, Family, TARGETS, Target};
