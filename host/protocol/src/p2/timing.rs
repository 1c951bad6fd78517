//! Slots, superframes and logical channels.

pub use crate::direction::Direction;
use std::fmt;
use std::time::Duration;

/// The length of a slot.
pub const SLOT: Duration = Duration::from_millis(30);
/// Symbols in a slot.
pub(super) const SLOT_SYMBOLS: usize = 180;
/// Bits in a slot.
pub(super) const SLOT_BITS: usize = 2 * SLOT_SYMBOLS;
/// Slots in a superframe.
pub(super) const SUPERFRAME: usize = 12;

/// One of the two logical channels of a carrier.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Lch {
    /// Logical channel 0.
    Zero = 0,
    /// Logical channel 1.
    One = 1,
}

impl Lch {
    /// Both, in order.
    pub const BOTH: [Self; 2] = [Self::Zero, Self::One];

    /// The logical channel of this number, or `None` above 1.
    pub fn new(number: u8) -> Option<Self> {
        Self::BOTH.get(usize::from(number)).copied()
    }

    /// 0 or 1.
    pub const fn get(self) -> u8 {
        self as u8
    }
}

impl fmt::Display for Lch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.get().fmt(f)
    }
}

/// The place of a slot in its superframe, 0 to 11.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SlotNumber(u8);

impl SlotNumber {
    /// The place of the slot that lies `count` slots after the start of a superframe.
    pub const fn wrapping(count: i64) -> Self {
        Self(count.rem_euclid(SUPERFRAME as i64) as u8)
    }

    /// 0 to 11.
    pub const fn get(self) -> u8 {
        self.0
    }

    /// Whether it is one of the two SACCH slots, rather than one for voice or FACCH.
    pub const fn is_sacch(self) -> bool {
        self.0 >= 10
    }

    /// Whose slot it is. The channels alternate, but change places for the SACCH.
    pub fn lch(self, direction: Direction) -> Lch {
        let odd = self.0 % 2 == 1;
        Lch::BOTH[usize::from(odd ^ self.is_sacch() ^ (direction == Direction::Inbound))]
    }

    pub(super) fn plus(self, slots: i64) -> Self {
        Self::wrapping(i64::from(self.0) + slots)
    }

    pub(super) fn all() -> impl Iterator<Item = Self> {
        (0..SUPERFRAME as u8).map(Self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn logical_channels_change_places_in_slots_10_and_11() {
        let row = |way| Vec::from_iter(SlotNumber::all().map(|slot| slot.lch(way).get()));
        assert_eq!(
            row(Direction::Outbound),
            [0, 1, 0, 1, 0, 1, 0, 1, 0, 1, 1, 0]
        );
        assert_eq!(
            row(Direction::Inbound),
            [1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 0, 1]
        );
    }
}
