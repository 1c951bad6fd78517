//! What the deframer gives out.

use std::time::Duration;

use super::mac::Pdu;
use super::{Bearer, Ess, Lch, Seed, SlotNumber};
use crate::call::{CallIndication, Confidence, VoiceFrame};
use crate::ids::Nac;

/// Something read from a burst.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Event {
    /// When the burst's slot began.
    pub time: Duration,
    /// The slot's place in the superframe, unless the signal was too short to tell.
    pub slot: Option<SlotNumber>,
    /// The logical channel, likewise.
    pub lch: Option<Lch>,
    /// The system that sent it, as its scrambling, its colour code or its neighbours show.
    pub nac: Option<Nac>,
    /// What was read.
    pub content: Content,
    /// How far it can be trusted, if it is a voice frame.
    pub confidence: Option<Confidence>,
}

/// The kinds of [`Event`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Content {
    /// The signal has shown its system's identity, for the first time or a different one.
    System(Seed),
    /// A MAC PDU that passed its CRC.
    Mac(Mac),
    /// The encryption sync of a voice cycle.
    Ess(Ess),
    /// A voice frame.
    Voice(VoiceFrame),
}

/// A received MAC PDU.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mac {
    /// The kind of burst.
    pub bearer: Bearer,
    /// Whether the burst was scrambled.
    pub scrambled: bool,
    /// The PDU without its CRC.
    pub octets: Vec<u8>,
    /// What the octets mean.
    pub pdu: Pdu,
    /// Reed-Solomon symbols that were corrected.
    pub corrected: u32,
}

impl Event {
    /// What it says about the call on its logical channel.
    pub fn sign(&self) -> Option<CallIndication> {
        match &self.content {
            Content::System(_) => None,
            Content::Mac(mac) => mac.pdu.sign(),
            Content::Ess(ess) => Some(CallIndication::Encryption(ess.encryption)),
            Content::Voice(frame) => Some(CallIndication::Voice(*frame)),
        }
    }
}
