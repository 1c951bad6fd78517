//! P25 and LTR bits to messages and back, without I/O.
//!
//! [`p1`] and [`p2`] hold the frames and messages of each phase, [`lc`] Link Control, and [`ltr`]
//! the LTR word. Every message can be parsed and emitted. `examples/words.rs` shows both.

pub mod call;
pub mod codes;
mod direction;
pub mod ids;
pub mod lc;
pub mod ltr;
pub mod message;
pub mod p1;
pub mod p2;
#[doc(hidden)]
pub mod quantity;
pub mod talker;

pub use direction::Direction;
