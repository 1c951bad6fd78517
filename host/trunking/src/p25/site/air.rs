//! What passes between a site and its radios.

use std::collections::BTreeMap;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use twoslot_protocol::call::VoiceFrame;
use twoslot_protocol::ids::UnitId;
use twoslot_protocol::message::Frequency;
use twoslot_protocol::p1::{Frame, Speech, Word};
use twoslot_protocol::p2::mac::Pdu;
use twoslot_protocol::p2::{Bearer, CYCLE_BURSTS, Direction, Ess, SlotNumber};

use super::Scenario;
use crate::p25::Message;

/// Phase 1 symbols in a Phase 2 slot.
pub(super) const SLOT_SYMBOLS: u64 = 144;

/// What a transmitter starts to send during a slot.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Burst {
    /// A Phase 1 frame, and the symbol on which it starts, counted from the start of the run.
    Frame(u64, Frame),
    /// Phase 2 signalling.
    Pdu(Bearer, Pdu),
    /// Phase 2 voice.
    Voice {
        /// Counts the call's voice bursts.
        turn: usize,
        /// As many as the burst holds.
        frames: Vec<VoiceFrame>,
        /// That of its cycle.
        sync: Ess,
    },
}

/// The length of a frame of a site or a radio.
pub(super) fn symbols(frame: &Frame) -> u64 {
    match frame {
        Frame::Tsdu(blocks) if blocks.len() == 3 => 360,
        _ => frame.duid().symbols() as u64,
    }
}

/// A burst on its way.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sent {
    /// The slot in which it starts, counted from the start of the run and of an ultraframe.
    pub slot: u64,
    /// Its channel's downlink, whichever way it goes.
    pub frequency: Frequency,
    /// Who sends it; `None` for the site.
    pub radio: Option<UnitId>,
    /// What it is.
    pub burst: Burst,
}

/// A message that has arrived.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Heard {
    /// Its channel's downlink, whichever way it came.
    pub frequency: Frequency,
    /// Outbound messages are for the radios, and inbound ones for the site.
    pub direction: Direction,
    /// The logical channel, in Phase 2.
    pub lch: Option<u8>,
    /// What it says.
    pub message: Message,
}

impl Sent {
    /// Which way it goes.
    pub fn direction(&self) -> Direction {
        self.radio
            .map_or(Direction::Outbound, |_| Direction::Inbound)
    }

    /// What a receiver makes of it, if nothing is lost.
    pub fn heard(&self) -> Vec<Heard> {
        let (frequency, direction) = (self.frequency, self.direction());
        let lch = Some(SlotNumber::wrapping(self.slot as i64).lch(direction).get());
        let (lch, messages) = match &self.burst {
            Burst::Frame(_, frame) => (None, messages(frame)),
            Burst::Pdu(_, pdu) => (lch, vec![Message::Pdu(pdu.clone())]),
            Burst::Voice { turn, frames, sync } => {
                let sync = ((turn + 1) % CYCLE_BURSTS == 0).then_some(Message::Sync(*sync));
                (
                    lch,
                    frames
                        .iter()
                        .copied()
                        .map(Message::Voice)
                        .chain(sync)
                        .collect(),
                )
            }
        };
        Vec::from_iter(messages.into_iter().map(|message| Heard {
            frequency,
            direction,
            lch,
            message,
        }))
    }

    /// The Phase 1 symbols during which it is on the air.
    fn span(&self) -> std::ops::Range<u64> {
        match &self.burst {
            Burst::Frame(start, frame) => *start..start + symbols(frame),
            _ => self.slot * SLOT_SYMBOLS..(self.slot + 1) * SLOT_SYMBOLS,
        }
    }
}

fn messages(frame: &Frame) -> Vec<Message> {
    let with_voice = |word, speech: &Speech| {
        let voice = speech
            .voice
            .map(|bits| Word::Voice(VoiceFrame::FullRate { bits, errors: 0 }));
        [word].into_iter().chain(voice).collect()
    };
    let words: Vec<Word> = match frame {
        Frame::Tdu => return vec![Message::Terminator(None)],
        Frame::Tdulc(word) => return vec![Message::Terminator(word.message().cloned())],
        Frame::Hdu(header) => vec![Word::Header(*header)],
        Frame::Ldu1(speech, word) => with_voice(Word::LinkControl(word.clone()), speech),
        Frame::Ldu2(speech, sync) => with_voice(Word::EncryptionSync(*sync), speech),
        Frame::Tsdu(blocks) => blocks.iter().cloned().map(Word::Tsbk).collect(),
        Frame::Pdu(blocks) => vec![Word::Multiblock(blocks.clone())],
    };
    words.iter().filter_map(Message::of_word).collect()
}

/// Carries whole messages, without modems.
///
/// Bursts that overlap on an uplink are all lost. Messages other than voice are lost and repeated
/// as often as the scenario says.
#[derive(Debug)]
pub struct MessageAir {
    random: Pcg64Mcg,
    loss: f64,
    repeat: f64,
    slot: u64,
    /// Each with whether it is still whole.
    on_air: Vec<(Sent, bool)>,
    /// Second copies, by the slot in which they arrive.
    copies: BTreeMap<u64, Vec<Heard>>,
}

impl MessageAir {
    /// The air of `scenario`.
    pub fn new(scenario: &Scenario) -> Self {
        Self {
            random: Pcg64Mcg::seed_from_u64(!scenario.seed()),
            loss: scenario.air().loss,
            repeat: scenario.air().repeat,
            slot: 0,
            on_air: Vec::new(),
            copies: BTreeMap::new(),
        }
    }

    /// Takes what starts in the next slot, and gives what has arrived by its end.
    pub fn carry(&mut self, sent: &[Sent]) -> Vec<Heard> {
        for sent in sent {
            let mut whole = true;
            for (other, other_whole) in &mut self.on_air {
                let shared =
                    other.frequency == sent.frequency && other.direction() == sent.direction();
                if shared
                    && other.span().start < sent.span().end
                    && sent.span().start < other.span().end
                {
                    (whole, *other_whole) = (false, false);
                }
            }
            self.on_air.push((sent.clone(), whole));
        }
        self.slot += 1;
        let mut heard = self.copies.remove(&self.slot).unwrap_or_default();
        let arrived = self
            .on_air
            .extract_if(.., |(sent, _)| sent.span().end <= self.slot * SLOT_SYMBOLS);
        for message in arrived
            .filter(|&(_, whole)| whole)
            .flat_map(|(sent, _)| sent.heard())
        {
            let is_word = !matches!(message.message, Message::Voice(_));
            if is_word && self.random.random_bool(self.repeat) {
                let slot = self.slot + self.random.random_range(1..=4);
                self.copies.entry(slot).or_default().push(message.clone());
            }
            if !is_word || !self.random.random_bool(self.loss) {
                heard.push(message);
            }
        }
        heard
    }
}
