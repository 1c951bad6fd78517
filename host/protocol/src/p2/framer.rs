//! Payloads to the dibits of consecutive slots.

use super::bearer::Coding;
use super::duid::Duid;
use super::layout::{self, INBOUND_SYMBOLS, Layout};
use super::scrambler::Scrambler;
use super::timing::SLOT_SYMBOLS;
use super::{Bearer, Direction, Seed, SlotNumber, Usage, VoiceBurst, isch};

/// What one burst carries.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Payload {
    /// Part of a voice cycle.
    Voice(VoiceBurst),
    /// A MAC PDU.
    Signalling {
        /// The kind of burst.
        bearer: Bearer,
        /// The PDU without CRC. It is cut, or filled with zeros, to [`Bearer::octets`].
        octets: Vec<u8>,
        /// Whether the burst is scrambled.
        scrambled: bool,
    },
}

/// Builds the slots of one carrier, from the start of an ultraframe.
#[derive(Clone, Debug)]
pub struct Framer {
    direction: Direction,
    usage: [Usage; 2],
    scrambler: Scrambler,
    count: u64,
    /// The word of which the previous slot ended with the first half.
    isch: u64,
    /// Whether each logical channel last carried voice.
    talking: [bool; 2],
}

impl Framer {
    /// A framer for the system `seed`. `usage` is by logical channel, and matters only outbound.
    pub fn new(direction: Direction, seed: Seed, usage: [Usage; 2]) -> Self {
        let mut framer = Self {
            direction,
            usage,
            scrambler: Scrambler::new(seed, direction),
            count: 0,
            isch: 0,
            talking: [false; 2],
        };
        framer.isch = framer.next_isch();
        framer
    }

    /// The number of the next slot.
    pub fn slot(&self) -> SlotNumber {
        SlotNumber::wrapping(self.count as i64)
    }

    /// The dibits of the next slot: symbols 0 to 179 outbound, or 6 to 173 inbound.
    pub fn burst(&mut self, payload: &Payload) -> Vec<u8> {
        let (direction, slot) = (self.direction, self.slot());
        let state = self.scrambler.state(slot);
        let mut dibits = match *payload {
            Payload::Voice(ref voice) => {
                Layout::of(voice.duid, direction).write(&voice.bits, state)
            }
            Payload::Signalling {
                bearer,
                ref octets,
                scrambled,
            } => {
                let mut octets = octets.clone();
                octets.resize(bearer.octets(direction), 0);
                let bits = Coding::of(bearer, direction).encode(&octets, self.scrambler.seed.nac);
                Layout::of(Duid::Signalling { bearer, scrambled }, direction).write(&bits, state)
            }
        };
        if !slot.is_sacch() {
            self.talking[slot.lch(direction) as usize] = matches!(payload, Payload::Voice(_));
        }
        let before = self.isch;
        self.skip();
        if direction == Direction::Inbound {
            return dibits[INBOUND_SYMBOLS].to_vec();
        }
        let half = isch::BITS / 4;
        layout::put(&mut dibits, 0..half, before);
        layout::put(
            &mut dibits,
            SLOT_SYMBOLS - half..SLOT_SYMBOLS,
            self.isch >> (2 * half),
        );
        dibits.to_vec()
    }

    /// Lets a slot pass without a burst.
    pub fn skip(&mut self) {
        self.count += 1;
        self.isch = self.next_isch();
    }

    fn next_isch(&self) -> u64 {
        let lch = self.slot().lch(self.direction) as usize;
        let flag = match self.usage[lch] {
            Usage::Traffic => !self.talking[lch],
            Usage::Control => self.usage[1 - lch] == Usage::Control,
        };
        isch::before(self.count, self.usage[lch], flag)
    }
}
