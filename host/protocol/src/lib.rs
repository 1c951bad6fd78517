//! P25 and LTR bits to messages and back, without I/O.

pub mod call;
pub mod codes;
pub mod ids;
pub mod lc;
pub mod ltr;
pub mod message;
pub mod p1;
pub mod p2;
