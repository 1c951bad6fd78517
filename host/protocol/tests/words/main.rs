//! Words and frames, against literals from outside.

mod link_control;
mod ltr;
mod phase1;
