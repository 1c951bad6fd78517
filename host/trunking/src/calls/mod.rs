//! P25 calls, put together from what a traffic channel says.
//!
//! A call is one talker's transmission. A reply on the same group is another call.

mod call;
#[cfg(test)]
mod tests;
mod tracker;

pub use call::{Call, Change, Ending};
pub use tracker::Tracker;
pub(crate) use tracker::{differ, real};
