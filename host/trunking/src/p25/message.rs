//! What a channel of either phase carries.

use twoslot_protocol::call::{CallIndication, Confidence, Encryption, Start, Talker, VoiceFrame};
use twoslot_protocol::ids::UnitId;
use twoslot_protocol::lc::Lc;
use twoslot_protocol::p1::data::Packet;
use twoslot_protocol::p1::{
    Contents, Duid, EncryptionSync, Explicit, Header, Inbound, Outbound, Word,
};
use twoslot_protocol::p2::mac::{self, Pdu, PduKind, PushToTalk};
use twoslot_protocol::p2::{Content, Ess, Event};

/// A word that passed its check and whose layout is known, or a voice frame.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Message {
    /// A trunking block from a site.
    Outbound(Outbound),
    /// A trunking block from a radio.
    Inbound(Inbound),
    /// A multi-block message from a site.
    Explicit(Explicit),
    /// The header of a Phase 1 call.
    Header(Header),
    /// The Link Control that accompanies Phase 1 voice.
    Lc(Lc),
    /// A Phase 1 terminator, and its Link Control.
    Terminator(Option<Lc>),
    /// A Phase 2 MAC PDU.
    Pdu(Pdu),
    /// Encryption sync.
    Sync(Ess),
    /// 20 ms of voice.
    Voice(VoiceFrame),
    /// How far the next voice frame can be trusted.
    Confidence(Confidence),
    /// Two octets that accompany Phase 1 voice.
    LowSpeedData([u8; 2]),
    /// A Phase 1 data packet.
    Packet(Packet),
}

pub(super) fn ess(sync: EncryptionSync) -> Ess {
    Ess {
        encryption: sync.encryption,
        indicator: sync.indicator,
    }
}

impl Message {
    /// The messages of a Phase 1 frame, each with the symbol that it starts on.
    pub fn of_frame(contents: &Contents) -> Vec<(usize, Self)> {
        let known = |(at, word): &(usize, Word)| Some((*at, Self::of_word(word)?));
        let mut messages = Vec::from_iter(contents.words.iter().filter_map(known));
        if !matches!(contents.nid.duid, Duid::Tdu | Duid::Tdulc) {
            return messages;
        }
        let word = messages.pop().and_then(|(_, word)| word.lc().cloned());
        vec![(0, Self::Terminator(word))]
    }

    /// The same, and also its packet, its low-speed data and the confidence in its voice.
    pub fn all_of_frame(contents: &Contents) -> Vec<(usize, Self)> {
        if matches!(contents.nid.duid, Duid::Tdu | Duid::Tdulc) {
            return Self::of_frame(contents);
        }
        let (mut messages, mut confidence) = (Vec::new(), contents.confidence.iter().copied());
        for (at, word) in &contents.words {
            let more = match word {
                Word::Voice(_) => confidence.next().map(Self::Confidence),
                Word::LowSpeedData(data) => Some(Self::LowSpeedData(*data)),
                Word::Packet(packet) => Some(Self::Packet(packet.clone())),
                _ => None,
            };
            let both = more.into_iter().chain(Self::of_word(word));
            messages.extend(both.map(|message| (*at, message)));
        }
        messages
    }

    /// The message of a Phase 2 event, after the confidence in it if it is voice.
    pub fn all_of_burst(event: &Event) -> impl Iterator<Item = Self> + use<> {
        let confidence = event.confidence.map(Self::Confidence);
        confidence.into_iter().chain(Self::of_burst(&event.content))
    }

    pub(super) fn of_word(word: &Word) -> Option<Self> {
        match word {
            Word::Header(header) => Some(Self::Header(*header)),
            Word::LinkControl(word) => word.message().cloned().map(Self::Lc),
            Word::EncryptionSync(sync) => Some(Self::Sync(ess(*sync))),
            Word::Voice(frame) => Some(Self::Voice(*frame)),
            Word::Tsbk(block) => (block.outbound_message().cloned().map(Self::Outbound))
                .or(block.inbound_message().cloned().map(Self::Inbound)),
            Word::Multiblock(blocks) => blocks.message().cloned().map(Self::Explicit),
            _ => None,
        }
    }

    /// The message of a Phase 2 event.
    pub fn of_burst(content: &Content) -> Option<Self> {
        match content {
            Content::Mac(mac) => Some(Self::Pdu(mac.pdu.clone())),
            Content::Ess(ess) => Some(Self::Sync(*ess)),
            Content::Voice(frame) => Some(Self::Voice(*frame)),
            _ => None,
        }
    }

    /// Whether only a site's control channel sends it.
    pub fn is_control(&self) -> bool {
        match self {
            Self::Outbound(_) | Self::Explicit(_) => true,
            Self::Pdu(pdu) => pdu.kind == PduKind::Signal,
            _ => false,
        }
    }

    /// What it says about the call on its channel.
    pub fn sign(&self) -> Option<CallIndication> {
        match self {
            Self::Header(header) => Some(CallIndication::Start(Start {
                group: header.group,
                source: UnitId::NONE,
                encryption: header.sync.encryption,
            })),
            Self::Lc(word) => word.talker().map(CallIndication::Talker),
            Self::Terminator(_) => Some(CallIndication::End),
            Self::Pdu(pdu) => pdu.sign(),
            Self::Sync(ess) => Some(CallIndication::Encryption(ess.encryption)),
            Self::Voice(frame) => Some(CallIndication::Voice(*frame)),
            Self::Confidence(confidence) => Some(CallIndication::Confidence(*confidence)),
            Self::Outbound(_)
            | Self::Inbound(_)
            | Self::Explicit(_)
            | Self::LowSpeedData(_)
            | Self::Packet(_) => None,
        }
    }

    pub(super) fn lc(&self) -> Option<&Lc> {
        match self {
            Self::Lc(word) => Some(word),
            Self::Terminator(word) => word.as_ref(),
            _ => None,
        }
    }

    /// Whose channel it says this is, whether or not they are talking.
    pub(super) fn user(&self) -> Option<Talker> {
        match self.sign() {
            Some(CallIndication::Talker(talker)) => Some(talker),
            _ => self.lc()?.talker(),
        }
    }

    /// The encryption sync, if it starts a transmission.
    pub(super) fn first_sync(&self) -> Option<Ess> {
        match self {
            Self::Header(header) => Some(ess(header.sync)),
            Self::Pdu(Pdu {
                contents: mac::Contents::Fields(fields),
                ..
            }) => match *fields.message()? {
                PushToTalk::Start {
                    mi,
                    algorithm,
                    key_id,
                    ..
                } => Some(Ess {
                    encryption: Encryption {
                        algorithm,
                        key: key_id,
                    },
                    indicator: mi,
                }),
                _ => None,
            },
            _ => None,
        }
    }

    /// Whether, from a site, it sends the radios back to the control channel.
    pub(super) fn is_release(&self) -> bool {
        match self {
            Self::Pdu(pdu) => matches!(pdu.kind, PduKind::EndPtt | PduKind::Idle),
            _ => matches!(self.lc(), Some(Lc::CallTermination { .. })),
        }
    }
}
