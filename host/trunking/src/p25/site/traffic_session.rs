//! A simulated radio on a traffic channel.

use std::time::Duration;

use twoslot_protocol::call::{CallIndication, Talker};
use twoslot_protocol::ids::{Nac, UnitId};
use twoslot_protocol::p1::Frame;
use twoslot_protocol::p2::mac::{Pdu, Tdma};
use twoslot_protocol::p2::{Bearer, Direction, SlotNumber};

use super::air::{SLOT_SYMBOLS, symbols};
use super::event::Diary;
use super::speaker::Speaker;
use super::{Burst, Event};
use crate::calls::{Change, Tracker, real};
use crate::p25::party::Party;
use crate::p25::{Message, Place};

/// For this long, the channel may still be heard ending its previous call.
const STALE: Duration = Duration::from_millis(500);
/// The radio leaves a channel that does not name its call for this long, or is silent.
const CHANNEL_TIMEOUT: Duration = Duration::from_millis(1500);
/// END_PTT bursts after Phase 2 voice.
const ENDS: u8 = 2;

#[derive(Debug)]
struct Speech {
    speaker: Speaker,
    frames: usize,
    /// Whether the site has named this radio as the talker, on the channel itself.
    keyed: bool,
    ends: u8,
    /// The first Phase 1 symbol after its last frame.
    free_at: u64,
}

#[derive(Debug)]
pub(super) struct TrafficSession {
    pub place: Place,
    radio: UnitId,
    party: Party,
    since: Duration,
    /// When the channel was last heard, once it has named the call.
    last_heard: Option<Duration>,
    hanging: bool,
    over: bool,
    speech: Option<Speech>,
    tracker: Tracker,
}

impl TrafficSession {
    /// With a `speaker`, the radio has been granted the channel.
    pub fn new(
        now: Duration,
        radio: UnitId,
        place: Place,
        party: Party,
        speaker: Option<Speaker>,
    ) -> Self {
        let speech = speaker.map(|speaker| Speech {
            frames: speaker.frames.len(),
            speaker,
            keyed: false,
            ends: 0,
            free_at: 0,
        });
        let tracker = Tracker::default();
        Self {
            place,
            radio,
            party,
            since: now,
            last_heard: None,
            hanging: false,
            over: false,
            speech,
            tracker,
        }
    }

    pub fn is_keyed(&self) -> bool {
        self.speech.as_ref().is_some_and(|speech| speech.keyed)
    }

    /// Whether the radio should go back to the control channel. It `wants` to if its user has
    /// something to do, which may be urgent.
    pub fn is_over(&self, now: Duration, wants: Option<bool>) -> bool {
        let called_away =
            self.speech.is_none() && wants.is_some_and(|urgent| urgent || self.hanging);
        let unkeyed = self.speech.is_some() && !self.is_keyed();
        let last = self.last_heard.filter(|_| !unkeyed).unwrap_or(self.since);
        self.over || called_away || now >= last + CHANNEL_TIMEOUT
    }

    pub fn hear(&mut self, message: &Message, diary: &mut Diary) {
        let (now, user) = (diary.now, message.user());
        let ours = user.filter(|user| Party::of(user) == self.party);
        if ours.is_some() || self.last_heard.is_some() {
            self.last_heard = Some(now);
        }
        let stops_me = |message: &Tdma| matches!(*message, Tdma::Release { target, .. } if target == self.radio);
        let told_to_stop = matches!(message, Message::Pdu(pdu) if pdu.messages().iter().filter_map(|m| m.tdma()).any(stops_me));
        let not_ours = message.is_release() || told_to_stop || user.is_some() && ours.is_none();
        self.over |= not_ours && (self.last_heard.is_some() || now >= self.since + STALE);

        let talker = ours.and_then(|user| real(user.source));
        if let Some(speech) = &mut self.speech {
            self.over |= speech.keyed && talker.is_some_and(|talker| talker != self.radio);
            speech.keyed |= talker == Some(self.radio);
        } else if let Some(sign) = message.sign() {
            self.hanging = sign == CallIndication::End;
            self.listen(diary, |tracker, changes| tracker.push(now, sign, changes));
        }
    }

    /// What the radio starts to send in `slot`.
    pub fn transmit(&mut self, slot: u64, colour: Nac, diary: &mut Diary) -> Option<Burst> {
        let speech = self.speech.as_mut().filter(|speech| speech.keyed)?;
        let burst = match self.place.lch {
            Some(lch) => speech.burst(slot, lch, colour),
            None => speech.frame(slot),
        };
        if speech.ends == ENDS {
            self.stop_talking(diary);
        }
        burst
    }

    pub fn leave(mut self, diary: &mut Diary) {
        self.stop_talking(diary);
        let now = diary.now;
        self.listen(diary, |tracker, changes| tracker.finish(now, changes));
    }

    fn stop_talking(&mut self, diary: &mut Diary) {
        if let Some(Speech {
            speaker, frames, ..
        }) = self.speech.take().filter(|speech| speech.keyed)
        {
            let frames = (frames - speaker.frames.len()) as u32;
            diary.note(Event::Talked {
                call: speaker.talker.into(),
                frames,
            });
        }
    }

    fn listen(
        &mut self,
        diary: &mut Diary,
        step: impl FnOnce(&mut Tracker, &mut Vec<(Duration, Change)>),
    ) {
        let mut changes = Vec::new();
        step(&mut self.tracker, &mut changes);
        for (_, change) in changes {
            // The end of its own call comes back to a radio that has stopped talking.
            if let Change::Ended(call, _) = change
                && call.source != Some(self.radio)
                && let Some(destination) = call.destination
            {
                let (source, emergency) = (call.source.unwrap_or_default(), call.emergency);
                let talker = Talker {
                    destination,
                    source,
                    emergency,
                    encrypted: call.encrypted,
                };
                diary.note(Event::Heard {
                    radio: self.radio,
                    call: talker.into(),
                    frames: call.frames,
                });
            }
        }
    }
}

impl Speech {
    fn burst(&mut self, count: u64, lch: u8, colour: Nac) -> Option<Burst> {
        let slot = SlotNumber::wrapping(count as i64);
        // A talker listens during the SACCH of each ultraframe's last superframe.
        let silent = slot.is_sacch()
            && (count / 12 % 4 == 3 || !self.speaker.has_begun() || self.speaker.is_done());
        if slot.lch(Direction::Inbound).get() != lch || silent {
            return None;
        }
        if !self.speaker.is_done() {
            return Some(self.speaker.burst(slot, Direction::Inbound));
        }
        self.ends += 1;
        Some(Burst::Pdu(
            Bearer::Facch,
            Pdu::end(&self.speaker.talker, Direction::Inbound, colour),
        ))
    }

    fn frame(&mut self, slot: u64) -> Option<Burst> {
        let start = self.free_at.max(slot * SLOT_SYMBOLS);
        if start >= (slot + 1) * SLOT_SYMBOLS {
            return None;
        }
        let frame = if self.speaker.is_done() {
            self.ends = ENDS;
            Frame::Tdu
        } else {
            self.speaker.frame(|| None)
        };
        self.free_at = start + symbols(&frame);
        Some(Burst::Frame(start, frame))
    }
}
