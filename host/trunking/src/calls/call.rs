//! A call, and what happens to it.

use std::time::Duration;

use twoslot_protocol::call::{Destination, Encryption, TimedFrame};
use twoslot_protocol::ids::UnitId;

/// What is known of a call so far.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Call {
    /// Whom it is for. At least one of this and `source` is known.
    pub destination: Option<Destination>,
    /// Who talks.
    pub source: Option<UnitId>,
    /// Whether it was marked as an emergency at any time.
    pub emergency: bool,
    /// By its algorithm where that is known, and otherwise by its service options.
    pub encrypted: bool,
    /// The algorithm and the key.
    pub encryption: Option<Encryption>,
    /// When its header or its first voice frame came.
    pub start: Duration,
    /// From the start to the last voice frame, or the length of its voice if that is more.
    pub duration: Duration,
    /// Voice frames received.
    pub frames: u32,
    /// Bits corrected in them.
    pub errors: u32,
}

impl Call {
    /// A call of which only the start is known.
    pub(crate) fn at(start: Duration) -> Self {
        Self {
            destination: None,
            source: None,
            emergency: false,
            encrypted: false,
            encryption: None,
            start,
            duration: Duration::ZERO,
            frames: 0,
            errors: 0,
        }
    }
}

/// Why a call ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// The channel said so.
    Released,
    /// Another call began on the channel.
    Replaced,
    /// Nothing was heard of it for two seconds.
    Lost,
    /// The input ended.
    Cut,
}

/// What a [`CallTracker`](super::CallTracker) reports. Each call gives one `Started`, its voice, and one
/// `Ended`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Progress {
    /// A call is identified.
    Started(Call),
    /// Its next voice frame.
    Voice(TimedFrame),
    /// It is over.
    Ended(Call, Ending),
}
