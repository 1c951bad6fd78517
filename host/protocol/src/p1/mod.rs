//! P25 Phase 1: frames, voice and trunking blocks.

mod inbound;
mod outbound;
mod regroup;

pub use inbound::Inbound;
pub use outbound::Outbound;
pub use regroup::{Member, Regroup};
