//! Samples from files, pipes, servers and radios, with their time.

mod duplex;
pub mod files;
#[doc(hidden)]
pub mod units;

pub use duplex::FileDuplex;
