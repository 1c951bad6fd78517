//! The program, run as users run it.

#[cfg(feature = "sim")]
mod board;
#[cfg(unix)]
mod docs;
mod input;
#[cfg(unix)]
mod install;
mod ltr;
mod phase1;
mod phase2;
mod support;
mod testset;
mod trunking;
