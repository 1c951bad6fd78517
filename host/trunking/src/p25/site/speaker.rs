//! Frames one transmission, for a radio's uplink or a site's downlink, in either phase.

use std::collections::VecDeque;

use twoslot_protocol::call::{Destination, Talker, VoiceFrame};
use twoslot_protocol::ids::{GroupId, Mfid};
use twoslot_protocol::lc::{Lc, LinkControl};
use twoslot_protocol::p1::{self, EncryptionSync, Frame, Header, Speech};
use twoslot_protocol::p2::mac::Pdu;
use twoslot_protocol::p2::{self, Bearer, CYCLE_BURSTS, Direction, Ess, SlotNumber, VoiceBurst};

use super::Burst;

/// Push-to-talk PDUs before Phase 2 voice.
const HEADERS: usize = 2;

pub(super) fn link_control(message: Lc) -> LinkControl {
    LinkControl::new(message).expect("the site's values were checked with its file")
}

#[derive(Debug)]
pub(super) struct Speaker {
    pub talker: Talker,
    /// The encryption sync being sent, and those of the cycles to come.
    pub sync: Ess,
    pub syncs: VecDeque<Ess>,
    /// Voice that is still to be sent.
    pub frames: VecDeque<VoiceFrame>,
    /// Whether no more voice will be added.
    pub closed: bool,
    headers: usize,
    /// Voice bursts or LDUs sent.
    turn: usize,
}

impl Speaker {
    pub fn new(talker: Talker, sync: Ess) -> Self {
        let (syncs, frames) = Default::default();
        Self {
            talker,
            sync,
            syncs,
            frames,
            closed: false,
            headers: 0,
            turn: 0,
        }
    }

    pub fn has_begun(&self) -> bool {
        self.headers > 0
    }

    pub fn is_done(&self) -> bool {
        self.closed && self.frames.is_empty()
    }

    /// The Phase 2 burst for `slot`. While the voice is late, it names the talker.
    pub fn burst(&mut self, slot: SlotNumber, direction: Direction) -> Burst {
        let to_next_cycle = self.turn.next_multiple_of(CYCLE_BURSTS) - self.turn;
        let offset = (HEADERS - self.headers + to_next_cycle) as u8;
        let (turn, capacity) = (self.turn, VoiceBurst::capacity(self.turn));
        if slot.is_sacch() {
            return Burst::Pdu(Bearer::Sacch, Pdu::active(&self.talker, direction, offset));
        }
        if self.headers < HEADERS {
            self.headers += 1;
            return Burst::Pdu(
                Bearer::Facch,
                Pdu::push_to_talk(&self.talker, &self.sync, offset - 1),
            );
        }
        if self.frames.len() < capacity && !self.closed {
            return Burst::Pdu(Bearer::Facch, Pdu::active(&self.talker, direction, offset));
        }
        if to_next_cycle == 0 {
            self.sync = self.syncs.pop_front().unwrap_or(self.sync);
        }
        self.turn += 1;
        let frames =
            Vec::from_iter((0..capacity).map(|_| self.frames.pop_front().unwrap_or(p2::SILENCE)));
        Burst::Voice {
            turn,
            frames,
            sync: self.sync,
        }
    }

    /// The next Phase 1 frame. Every other LDU1 has `aside` in place of the talker, if that gives a
    /// word. Silence stands in for voice that is late.
    pub fn frame(&mut self, aside: impl FnOnce() -> Option<Lc>) -> Frame {
        if !self.has_begun() {
            self.headers = HEADERS;
            let group = match self.talker.destination {
                Destination::Group(group) => group,
                _ => GroupId::NONE,
            };
            return Frame::Hdu(Header {
                sync: self.phase1_sync(),
                mfid: Mfid::STANDARD,
                group,
            });
        }
        let voice = std::array::from_fn(|n| match self.frames.pop_front() {
            Some(VoiceFrame::FullRate { bits, .. }) => bits,
            _ => p1::nth_repeat(p1::SILENCE, self.turn + n),
        });
        let speech = Speech {
            voice,
            low_speed_data: [0; 2],
        };
        self.turn += 1;
        if self.turn.is_multiple_of(2) {
            self.sync = self.syncs.pop_front().unwrap_or(self.sync);
            return Frame::Ldu2(speech, self.phase1_sync());
        }
        let aside = (self.turn % 4 == 3).then(aside).flatten();
        Frame::Ldu1(speech, link_control(aside.unwrap_or(self.talker.into())))
    }

    fn phase1_sync(&self) -> EncryptionSync {
        EncryptionSync {
            indicator: self.sync.indicator,
            encryption: self.sync.encryption,
        }
    }
}
