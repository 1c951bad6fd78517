//! Voice bursts: four 4V and a 2V make a cycle of 18 frames and one encryption sync.

use super::duid::Duid;
use super::ess::{DATA_BITS, PART_BITS};
use super::{Ess, SILENCE, half_rate};
use crate::call::{Confidence, VoiceFrame};

/// Voice frames in a cycle.
pub const CYCLE_FRAMES: usize = 18;
/// Bursts in a cycle.
pub const CYCLE_BURSTS: usize = 5;
/// The encryption sync follows a burst's second frame.
const ESS_START: usize = 2 * half_rate::BITS;

/// One 4V or 2V burst, coded but not scrambled.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct VoiceBurst {
    pub(super) duid: Duid,
    pub(super) bits: Vec<bool>,
}

impl VoiceBurst {
    /// The bursts for the first 18 of `frames`. Silence stands in for frames that are missing or
    /// not half-rate.
    pub fn cycle(frames: &[VoiceFrame], ess: &Ess) -> [Self; CYCLE_BURSTS] {
        std::array::from_fn(|turn| Self::new(turn, frames.get(4 * turn..).unwrap_or_default(), ess))
    }

    /// The frames in the burst of this turn. Turns count bursts from the start of any cycle.
    pub const fn capacity(turn: usize) -> usize {
        if turn % CYCLE_BURSTS < 4 { 4 } else { 2 }
    }

    /// The burst of this turn, with as many of `frames` as it holds.
    pub fn new(turn: usize, frames: &[VoiceFrame], ess: &Ess) -> Self {
        let coded = |n: usize| {
            let choices = frames.get(n).into_iter().chain([&SILENCE]);
            let mut half_rate = choices.filter_map(|frame| match *frame {
                VoiceFrame::HalfRate { bits, .. } => Some(bits),
                VoiceFrame::FullRate { .. } => None,
            });
            half_rate::encode(half_rate.next().unwrap_or_default())
        };
        let ess = ess.encode();
        let (duid, field) = match turn % CYCLE_BURSTS {
            part @ 0..4 => (Duid::Voice4, &ess[part * PART_BITS..][..PART_BITS]),
            _ => (Duid::Voice2, &ess[DATA_BITS..]),
        };
        let mut bits: Vec<bool> = (0..Self::capacity(turn)).flat_map(coded).collect();
        bits.splice(ESS_START..ESS_START, field.iter().copied());
        Self { duid, bits }
    }
}

/// A voice burst as received.
pub(super) struct Voice {
    pub frames: Vec<VoiceFrame>,
    pub confidence: Vec<Confidence>,
    /// The soft bits of ESS-B or ESS-A.
    ess: Vec<i8>,
}

impl Voice {
    pub fn decode(duid: Duid, mut payload: Vec<i8>) -> Self {
        let end = match duid {
            Duid::Voice4 => ESS_START + PART_BITS,
            _ => payload.len(),
        };
        let ess = payload.drain(ESS_START..end).collect();
        let (frames, confidence) = payload
            .chunks(half_rate::BITS)
            .map(half_rate::decode)
            .unzip();
        Self {
            frames,
            confidence,
            ess,
        }
    }

    /// Whether it is nearer to voice than random bits come. Those need over six corrections a frame.
    pub fn is_plausible(&self) -> bool {
        let errors: u8 = self.frames.iter().map(VoiceFrame::errors).sum();
        errors <= if self.frames.len() == 4 { 16 } else { 6 }
    }
}

/// Gathers the encryption sync of one logical channel.
#[derive(Debug, Default)]
pub(super) struct EssCollector {
    /// The latest ESS-B fields, with their turns.
    parts: Vec<(i64, Vec<i8>)>,
}

impl EssCollector {
    /// `turn` counts the channel's slots that are not SACCH.
    pub fn push(&mut self, turn: i64, voice: &Voice) -> Option<Ess> {
        self.parts
            .retain(|(then, _)| (1..=4).contains(&(turn - then)));
        if voice.ess.len() == PART_BITS {
            self.parts.push((turn, voice.ess.clone()));
            return None;
        }
        let mut word = vec![0; DATA_BITS];
        for (then, part) in self.parts.drain(..) {
            let place = (4 - (turn - then)) as usize;
            word[place * PART_BITS..][..PART_BITS].copy_from_slice(&part);
        }
        word.extend(&voice.ess);
        Ess::decode(&word)
    }
}
