//! What a traffic channel says about its call, in the same terms for both phases.

mod confidence;
mod timed;
mod voice;

pub use confidence::Confidence;
pub use timed::{Privacy, TimedFrame};
pub use voice::{Codec, VoiceFileError, VoiceFrame};

use crate::ids::{AlgorithmId, GroupId, KeyId, UnitId};

/// The first release's name for a [`CallIndication`].
pub use CallIndication as Sign;

/// Whom a call is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Destination {
    /// A talkgroup, or a patch of several.
    Group(GroupId),
    /// One radio.
    Unit(UnitId),
    /// The telephone line and this radio, in either direction.
    Telephone(UnitId),
}

/// How the voice is encrypted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encryption {
    /// The algorithm, or [`AlgorithmId::CLEAR`].
    pub algorithm: AlgorithmId,
    /// The label of the key.
    pub key: KeyId,
}

impl Encryption {
    /// Clear voice.
    pub const NONE: Self = Self {
        algorithm: AlgorithmId::CLEAR,
        key: KeyId::masked(0),
    };

    /// Whether the voice is encrypted at all.
    pub fn is_encrypted(self) -> bool {
        self.algorithm != AlgorithmId::CLEAR
    }
}

/// What precedes the voice: a Phase 1 header, or a Phase 2 push-to-talk PDU.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Start {
    /// [`GroupId::NONE`] in a call that is not for a group.
    pub group: GroupId,
    /// [`UnitId::NONE`] where it is not sent, as in Phase 1.
    pub source: UnitId,
    /// How the first voice frames are encrypted.
    pub encryption: Encryption,
}

/// A voice channel user message, which repeats throughout the call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Talker {
    /// Whom the call is for.
    pub destination: Destination,
    /// Who talks. A special address means that the site does not say.
    pub source: UnitId,
    /// The service option of that name.
    pub emergency: bool,
    /// The service option of that name.
    pub encrypted: bool,
}

/// One piece of evidence about the call on a channel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CallIndication {
    /// A transmission begins.
    Start(Start),
    /// Who talks to whom.
    Talker(Talker),
    /// From the encryption sync that accompanies the voice.
    Encryption(Encryption),
    /// 20 ms of voice.
    Voice(VoiceFrame),
    /// How far the next voice frame can be trusted.
    Confidence(Confidence),
    /// The transmission is over: a terminator, the end of push-to-talk, or hang time.
    End,
}
