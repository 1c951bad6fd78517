//! Samples from files, pipes, servers and radios, with their time.

mod clock;
mod duplex;
pub mod files;
pub mod radios;
mod reopening;
mod source;
#[doc(hidden)]
pub mod units;

pub use clock::Clocked;
pub use duplex::FileDuplex;
pub use reopening::Reopening;
pub use source::{Info, Piece, Source};
