//! Words and frames, against literals from outside.

mod link_control;
mod ltr;
mod ltr_variants;
mod more_messages;
mod phase1;
