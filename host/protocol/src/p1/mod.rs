//! P25 Phase 1: frames, voice and trunking blocks.
//!
//! A [`Frame`] gives the symbols to send. [`Nid::decode`] and then a [`FrameReader`] turn the soft
//! bits of a received frame into its [`Contents`].

pub mod data;
mod frame;
mod header;
mod imbe;
mod inbound;
mod multiblock;
mod nid;
mod opcode;
mod outbound;
mod pattern;
mod protected;
mod reader;
mod regroup;
mod status;
mod tsbk;

pub use frame::{Frame, Speech};
pub use header::{EncryptionSync, Header};
pub use imbe::{SILENCE, TONE, nth_repeat};
pub use inbound::Inbound;
pub use multiblock::{Explicit, Multiblock};
pub use nid::{Duid, HEAD_SYMBOLS, Nid, SYNC, SYNC_SYMBOLS};
pub use opcode::Direction;
pub use outbound::Outbound;
pub use pattern::Pattern;
pub use reader::{Contents, FrameReader, Word};
pub use regroup::{Member, Regroup};
pub use status::{MICROSLOT_SYMBOLS, Status};
pub use tsbk::Tsbk;

/// Symbols a second.
pub const SYMBOL_RATE: u32 = 4800;
