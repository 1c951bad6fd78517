//! P25 calls, put together from what a traffic channel says.
//!
//! A call is one talker's transmission. A reply on the same group is another call.

mod call;
mod released;
#[cfg(test)]
mod tests;
mod tracker;

pub use call::{Call, Ending, Progress};
pub use released::{Change, Tracker};
pub use tracker::CallTracker;
pub(crate) use tracker::{differ, real};
