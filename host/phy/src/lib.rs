//! Samples to frames and back: P25 Phase 1 and 2, LTR and FM. A channel is at 48 kS/s.

#[doc(hidden)]
pub mod fm;
pub mod ltr;
pub mod p1;
pub mod p2;
pub mod p25;
