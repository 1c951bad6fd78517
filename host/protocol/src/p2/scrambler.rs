//! The 44-bit scrambler, which restarts from the system's identity in each superframe.

use std::fmt;

use super::timing::{SLOT_BITS, SUPERFRAME};
use super::{Direction, SlotNumber};
use crate::ids::{Nac, SystemId, Wacn};

pub(super) const STATE_BITS: usize = 44;
const MASK: u64 = (1 << STATE_BITS) - 1;
/// The earlier bits whose sum is the next, with the oldest at the top.
const TAPS: u64 = 1 << 43 | 1 << 33 | 1 << 19 | 1 << 14 | 1 << 8 | 1 << 3;
/// x^(2^43) modulo the generator: half of the sequence's period, rounded up.
const HALF_PERIOD: u64 = 0x90E_88D6_D9B6;

/// The identity of a system, which seeds its scrambler.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Seed {
    /// The network.
    pub wacn: Wacn,
    /// The system.
    pub system: SystemId,
    /// The site's access code.
    pub nac: Nac,
}

impl Seed {
    /// The identity that the standard test patterns use.
    pub const TEST: Self = Self::from_bits(0x000_0100_1001);

    pub(super) const fn from_bits(bits: u64) -> Self {
        Self {
            wacn: Wacn::masked(bits >> 24),
            system: SystemId::masked(bits >> 12),
            nac: Nac::masked(bits),
        }
    }

    fn state(self) -> State {
        let bits = u64::from(self.wacn.get()) << 24
            | u64::from(self.system.get()) << 12
            | u64::from(self.nac.get());
        State(if bits == 0 { MASK } else { bits })
    }

    /// The seed under which the scrambler enters `slot` in `state`.
    pub(super) fn behind(state: State, slot: SlotNumber, direction: Direction) -> Self {
        let steps = usize::from(slot.get()) * SLOT_BITS;
        let start = (0..steps).fold(state, |state, _| state.back());
        Self::from_bits(match direction {
            Direction::Outbound => start.0,
            // Two half periods are one step forward.
            Direction::Inbound => start.half_period().back().0,
        })
    }
}

/// Written as `WACN/system/NAC`, in hex.
impl fmt::Display for Seed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}/{}", self.wacn, self.system, self.nac)
    }
}

/// The next 44 bits of the sequence, the first at the top.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct State(pub u64);

impl State {
    fn forward(self) -> Self {
        Self((self.0 << 1 | u64::from((self.0 & TAPS).count_ones() & 1)) & MASK)
    }

    fn back(self) -> Self {
        let rest = self.0 >> 1;
        let oldest = (u64::from((rest & TAPS).count_ones()) ^ self.0) & 1;
        Self(oldest << 43 | rest)
    }

    fn following(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), |state| Some(state.forward()))
    }

    fn half_period(self) -> Self {
        let terms = self.following().take(STATE_BITS).enumerate();
        let terms = terms.filter(|(power, _)| HALF_PERIOD >> power & 1 == 1);
        Self(terms.fold(0, |sum, (_, state)| sum ^ state.0))
    }

    /// The sequence for one slot.
    pub fn sequence(self) -> [bool; SLOT_BITS] {
        let mut state = self;
        std::array::from_fn(|_| {
            let bit = state.0 >> 43 == 1;
            state = state.forward();
            bit
        })
    }
}

/// The scrambler of one system, in one direction.
#[derive(Clone, Debug)]
pub(super) struct Scrambler {
    pub seed: Seed,
    states: Vec<State>,
}

impl Scrambler {
    pub fn new(seed: Seed, direction: Direction) -> Self {
        let start = match direction {
            Direction::Outbound => seed.state(),
            Direction::Inbound => seed.state().half_period(),
        };
        let states = start.following().step_by(SLOT_BITS).take(SUPERFRAME);
        let states = states.collect();
        Self { seed, states }
    }

    pub fn state(&self, slot: SlotNumber) -> State {
        self.states[usize::from(slot.get())]
    }

    /// The slot that starts in `state`, if any does.
    pub fn slot_of(&self, state: State) -> Option<SlotNumber> {
        SlotNumber::all().find(|&slot| self.state(slot) == state)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn first_64(seed: u64, slot: i64) -> u64 {
        let scrambler = Scrambler::new(Seed::from_bits(seed), Direction::Outbound);
        let sequence = scrambler.state(SlotNumber::wrapping(slot)).sequence();
        sequence[..64].iter().fold(0, |n, &b| n << 1 | u64::from(b))
    }

    #[test]
    fn outbound_sequences_match_the_published_ones() {
        assert_eq!(first_64(0xBEE_0014_C293, 0), 0xBEE0_014C_2938_64CE);
        assert_eq!(first_64(0xBEE_0014_C293, 1), 0xB918_3C8F_0DD0_94DB);
        assert_eq!(first_64(0x000_0100_1001, 0), 0x0000_1001_0013_2F45);
    }

    #[test]
    fn inbound_sequences_match_the_published_ones() {
        assert_eq!(State(0xBEE_0014_C293).half_period(), State(0xF31_BEF7_018F));
        assert_eq!(Seed::TEST.state().half_period(), State(0x6FE_2499_A4B9));
    }

    #[test]
    fn a_seed_of_zeros_scrambles_as_one_of_ones() {
        assert_eq!(first_64(0, 3), first_64(MASK, 3));
        assert_ne!(first_64(0, 3), 0);
    }

    #[test]
    fn the_state_in_any_slot_leads_back_to_the_seed() {
        let seed = Seed::from_bits(0x920_650D_50D6);
        for direction in [Direction::Outbound, Direction::Inbound] {
            let scrambler = Scrambler::new(seed, direction);
            for slot in SlotNumber::all() {
                assert_eq!(Seed::behind(scrambler.state(slot), slot, direction), seed);
            }
        }
    }
}
