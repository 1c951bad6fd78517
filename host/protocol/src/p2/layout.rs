//! Where the parts of a burst lie in its slot. Places are symbol numbers, 0 to 179.

use std::ops::RangeInclusive;

use super::duid::{self, Duid};
use super::scrambler::State;
use super::timing::{SLOT_BITS, SLOT_SYMBOLS};
use super::{Bearer, Direction};

/// The symbols of its slot that an uplink burst occupies.
pub(super) const INBOUND_SYMBOLS: RangeInclusive<usize> = 6..=173;

/// A slot's soft bits, with zeros where nothing is sent.
pub(super) type SoftSlot = [i8; SLOT_BITS];

/// A fixed sequence: its places and its value.
type Fixed = (RangeInclusive<usize>, u64);

const FACCH_SYNC: Fixed = (79..=99, 0x3FD_55DD_F5F5);
const INBOUND_SYNC: Fixed = (6..=27, 0x5F5_77D5_77FF);
const FIRST_PILOT: Fixed = (6..=9, 0x22);
const LAST_PILOT: Fixed = (170..=173, 0x88);

/// The layout of one kind of burst.
pub(super) struct Layout {
    direction: Direction,
    duid: Duid,
    payload: &'static [RangeInclusive<usize>],
    fixed: &'static [Fixed],
}

fn duid_places(direction: Direction) -> [usize; 4] {
    match direction {
        Direction::Outbound => [10, 47, 132, 169],
        Direction::Inbound => [46, 83, 132, 169],
    }
}

/// The soft bits of a slot's DUID.
pub(super) fn duid_bits(slot: &SoftSlot, direction: Direction) -> [i8; duid::BITS] {
    let places = duid_places(direction);
    std::array::from_fn(|n| slot[2 * places[n / 2] + n % 2])
}

/// Writes the low bits of `value` to `places`.
pub(super) fn put(
    dibits: &mut [u8; SLOT_SYMBOLS],
    places: impl DoubleEndedIterator<Item = usize>,
    value: u64,
) {
    for (n, place) in places.rev().enumerate() {
        dibits[place] = (value >> (2 * n) & 3) as u8;
    }
}

impl Layout {
    pub fn of(duid: Duid, direction: Direction) -> Self {
        let bearer = match duid {
            Duid::Signalling { bearer, .. } => Some(bearer),
            _ => None,
        };
        let (payload, fixed): (&[_], &[_]) = match (direction, bearer) {
            (Direction::Outbound, Some(Bearer::Facch)) => {
                (&[11..=46, 48..=78, 100..=131, 133..=168], &[FACCH_SYNC])
            }
            (Direction::Outbound, _) => (&[11..=46, 48..=131, 133..=168], &[]),
            (Direction::Inbound, Some(_)) => (
                &[28..=45, 47..=82, 84..=131, 133..=168],
                &[INBOUND_SYNC, LAST_PILOT],
            ),
            (Direction::Inbound, None) => (
                &[10..=45, 47..=82, 84..=131, 133..=168],
                &[FIRST_PILOT, LAST_PILOT],
            ),
        };
        Self {
            direction,
            duid,
            payload,
            fixed,
        }
    }

    /// The bit numbers, within the slot, of the payload.
    fn payload_bits(&self) -> impl Iterator<Item = usize> {
        (self.payload.iter()).flat_map(|range| 2 * range.start()..2 * (range.end() + 1))
    }

    /// Those of a slot's `bits` that are payload.
    fn payload_of<T: Copy>(&self, bits: &[T]) -> Vec<T> {
        let mut payload = Vec::with_capacity(bits.len());
        for range in self.payload {
            payload.extend(&bits[2 * range.start()..2 * (range.end() + 1)]);
        }
        payload
    }

    /// What the scrambler adds to the payload. A state of zeros adds nothing.
    pub fn sequence(&self, state: State) -> Vec<bool> {
        let sequence = state.sequence();
        self.payload_of(&sequence)
    }

    /// The payload's soft bits, descrambled from `state`.
    pub fn read(&self, slot: &SoftSlot, state: State) -> Vec<i8> {
        let bits = self
            .payload_of(slot)
            .into_iter()
            .map(|soft| soft.max(-i8::MAX));
        let bits = bits.zip(self.sequence(state));
        bits.map(|(soft, flip)| if flip { -soft } else { soft })
            .collect()
    }

    /// The slot's dibits, without ISCH. The payload is scrambled from `state` if the DUID says so.
    pub fn write(&self, payload: &[bool], state: State) -> [u8; SLOT_SYMBOLS] {
        let sequence = self.sequence(if self.duid.is_scrambled() {
            state
        } else {
            State(0)
        });
        let mut dibits = [0; SLOT_SYMBOLS];
        for ((bit, &value), flip) in self.payload_bits().zip(payload).zip(sequence) {
            dibits[bit / 2] |= u8::from(value ^ flip) << (1 - bit % 2);
        }
        let places = duid_places(self.direction).into_iter();
        put(&mut dibits, places, self.duid.codeword().into());
        for (places, value) in self.fixed {
            put(&mut dibits, places.clone(), *value);
        }
        dibits
    }
}
