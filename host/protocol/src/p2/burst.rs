//! A received slot, and what can be read from it.

use std::time::Duration;

use super::bearer::{Coding, Word};
use super::duid::Duid;
use super::layout::{self, INBOUND_SYMBOLS, Layout, SoftSlot};
use super::scrambler::State;
use super::timing::{SLOT, SLOT_BITS, SUPERFRAME};
use super::voice::Voice;
use super::{Bearer, Direction, SlotNumber, seed_search};
use crate::codes::Decoded;

/// A DUID is tried if it is at most this much less likely than the best: a factor of 3000.
const DUID_DOUBT: u32 = 32;

#[derive(Clone, Debug)]
pub(super) struct Burst {
    pub direction: Direction,
    pub time: Duration,
    /// Slots since the first one received.
    pub count: i64,
    /// Its place in the superframe, once that is known.
    pub slot: Option<SlotNumber>,
    /// Whether it follows a break, and so may be from another transmitter.
    pub after_break: bool,
    pub soft: SoftSlot,
}

/// The contents of a burst.
pub(super) enum Reading {
    Signalling {
        bearer: Bearer,
        scrambled: bool,
        word: Decoded<Word>,
    },
    Voice(Voice),
    /// A kind of burst that is not decoded.
    Other,
    /// Damaged, or scrambled in another way.
    Unread,
}

impl Burst {
    /// `None` if `soft` is not of the direction's length.
    pub fn new(direction: Direction, time: Duration, soft: &[i8]) -> Option<Self> {
        let mut slot = [0; SLOT_BITS];
        let sent = match direction {
            Direction::Outbound => &mut slot[..],
            Direction::Inbound => {
                &mut slot[2 * INBOUND_SYMBOLS.start()..2 * INBOUND_SYMBOLS.end() + 2]
            }
        };
        if sent.len() != soft.len() {
            return None;
        }
        sent.copy_from_slice(soft);
        Some(Self {
            direction,
            time,
            count: 0,
            slot: None,
            after_break: false,
            soft: slot,
        })
    }

    /// The whole slots since `earlier`, and by how much the time misses that.
    pub fn slots_since(&self, earlier: Duration) -> (i64, Duration) {
        let slots = (self.time.as_secs_f64() - earlier.as_secs_f64()) / SLOT.as_secs_f64();
        (
            slots.round() as i64,
            SLOT.mul_f64((slots - slots.round()).abs()),
        )
    }

    /// A count of the slots that its logical channel has for voice.
    pub fn turn(&self, slot: SlotNumber) -> i64 {
        let superframe = (self.count - i64::from(slot.get())).div_euclid(SUPERFRAME as i64);
        5 * superframe + i64::from(slot.get() / 2)
    }

    pub fn ranked_duids(&self) -> Vec<(Duid, u32)> {
        Duid::ranked(&layout::duid_bits(&self.soft, self.direction))
    }

    /// The DUIDs worth trying, likeliest first.
    fn candidates(&self) -> Vec<Duid> {
        let mut ranked = self.ranked_duids();
        ranked.retain(|(duid, _)| self.slot.is_none_or(|slot| duid.fits(slot)));
        let limit = ranked[0].1 + DUID_DOUBT;
        let near = ranked
            .into_iter()
            .take_while(|&(_, distance)| distance <= limit);
        near.map(|(duid, _)| duid).collect()
    }

    /// Decodes it, given the scrambler's state at the start of the slot where that is known.
    pub fn read(&self, state: Option<State>) -> Reading {
        let candidates = self.candidates();
        let mut fallback = None;
        for &duid in &candidates {
            let Some(state) = (if duid.is_scrambled() {
                state
            } else {
                Some(State(0))
            }) else {
                continue;
            };
            let payload = || Layout::of(duid, self.direction).read(&self.soft, state);
            match duid {
                Duid::Signalling { bearer, scrambled } => {
                    if let Some(word) = Coding::of(bearer, self.direction).decode(&payload()) {
                        return Reading::Signalling {
                            bearer,
                            scrambled,
                            word,
                        };
                    }
                }
                Duid::Voice4 | Duid::Voice2 if fallback.is_none() => {
                    let voice = Voice::decode(duid, payload());
                    // The test for two frames is too weak to overrule the DUID.
                    if voice.is_plausible() && (duid == Duid::Voice4 || duid == candidates[0]) {
                        return Reading::Voice(voice);
                    }
                    fallback = (duid == candidates[0]).then_some(Reading::Voice(voice));
                }
                _ => {}
            }
        }
        fallback.unwrap_or(match candidates[0] {
            Duid::Other(_) => Reading::Other,
            _ => Reading::Unread,
        })
    }

    /// The scrambler's state at the start of the slot, if this is scrambled signalling.
    pub fn recover_state(&self) -> Option<State> {
        self.candidates().into_iter().find_map(|duid| match duid {
            Duid::Signalling {
                bearer,
                scrambled: true,
            } => seed_search::recover(&self.soft, bearer, self.direction),
            _ => None,
        })
    }
}
