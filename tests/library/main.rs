//! The libraries, where a test needs several of them.

#[cfg(feature = "sim")]
mod board;
mod ltr;
mod measure;
mod phase1;
mod phase2_soft_decoding;
mod pipeline;
mod speech;
#[rustfmt::skip]
#[path = "../released/api_711806f.rs"]
mod released;
