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
mod record;
#[path = "../released/outputs.rs"]
mod released;
mod speech;
mod support;
mod testset;
mod trunking;
#[cfg(all(target_os = "linux", target_pointer_width = "64"))]
mod umockdev;
