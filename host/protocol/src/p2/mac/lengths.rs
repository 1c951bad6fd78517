//! How long each message is. Lengths are in octets and count from the opcode.

use super::super::Direction;
use crate::ids::Mfid;

/// The first piece of a message that is too long for one PDU.
const FRAGMENT: u8 = 18;

#[rustfmt::skip]
const BOTH: [(u8, u8); 5] = [(0x01, 7), (0x02, 8), (0x03, 7), (0x21, 14), (0x22, 15)];

#[rustfmt::skip]
const OUTBOUND: [(u8, &[u8]); 13] = [
    (5, &[0x30]),
    (7, &[0x31, 0x55, 0x5A, 0x5F, 0x6A, 0x6D]),
    (8, &[0x45, 0x5D, 0xC3, 0xE9]),
    (9, &[
        0x40, 0x42, 0x44, 0x46, 0x4A, 0x54, 0x60, 0x61, 0x64, 0x67, 0x6F, 0x70, 0x72, 0x73, 0x74,
        0x75, 0x78, 0x79, 0x7A, 0x7C, 0x7D, 0xD6,
    ]),
    (10, &[0x48, 0x49, 0x4C, 0x58, 0x5C, 0x68, 0x6B, 0x6C, 0x76]),
    (11, &[0x7B, 0xC0, 0xDA, 0xDF, 0xEA, 0xFA, 0xFC]),
    (12, &[0xC5, 0xC8, 0xC9]),
    (13, &[0x77, 0xEC, 0xFB]),
    (14, &[0x5E, 0xCC, 0xD8, 0xDC, 0xE5, 0xF3]),
    (15, &[0x25, 0xC4, 0xC6, 0xFE]),
    (16, &[0x05, 0xE8, 0xF2]),
    (17, &[0xE4]),
    (FRAGMENT, &[0x71, 0xC7, 0xCB, 0xCD, 0xCE, 0xCF, 0xD9, 0xDB, 0xDE, 0xE0]),
];

/// Those that are longer than any inbound PDU are left out, and so take the rest of theirs.
#[rustfmt::skip]
const INBOUND: [(u8, &[u8]); 10] = [
    (5, &[0x7B]),
    (6, &[0x72, 0x7A]),
    (7, &[0x41, 0x49, 0x4A]),
    (8, &[0x44, 0x52, 0x5A, 0x5F, 0x76]),
    (9, &[0x53, 0x54, 0x60, 0x64, 0x67, 0x68, 0x6D, 0x6F, 0xA1]),
    (10, &[0x45, 0x58, 0x59, 0x5C, 0x5D, 0x63, 0x6A, 0x6C, 0x78]),
    (11, &[0xA2]),
    (12, &[0xC4, 0xDA, 0xDF, 0xE8, 0xF6, 0xFB]),
    (13, &[0xE0, 0xFA]),
    (14, &[0xC5, 0xD8, 0xD9, 0xDC, 0xDD, 0xE3, 0xE4]),
];

/// Outbound messages of fixed length that state it all the same.
#[rustfmt::skip]
const STATED: [u8; 17] = [
    0x48, 0x49, 0x58, 0x5C, 0x68, 0x6B, 0x6C, 0x6F, 0x70, 0xC7, 0xC8, 0xC9, 0xCF, 0xE8, 0xEC, 0xF3,
    0xFE,
];

/// How the end of a message is found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Length {
    Fixed(usize),
    /// Fixed, and also given by the body's first octet.
    Stated(usize),
    /// Given by the low six bits of the body's first octet.
    Counted,
    /// The low two bits of the body's first octet count, from 1, entries of this size.
    Entries(usize),
    /// It takes the rest of the PDU.
    Rest,
}

/// Whether an MFID follows the opcode.
pub(super) fn is_vendor(opcode: u8) -> bool {
    opcode >> 6 == 2
}

pub(super) fn of(direction: Direction, opcode: u8, mfid: Mfid) -> Length {
    let outbound = direction == Direction::Outbound;
    let table: &[_] = if outbound { &OUTBOUND } else { &INBOUND };
    let shared = BOTH
        .iter()
        .find(|entry| entry.0 == opcode)
        .map(|entry| entry.1);
    let own = table
        .iter()
        .find(|entry| entry.1.contains(&opcode))
        .map(|entry| entry.0);
    match (opcode, shared.or(own).map(usize::from)) {
        (_, Some(length)) if outbound && STATED.contains(&opcode) => Length::Stated(length),
        (_, Some(length)) => Length::Fixed(length),
        (0x08 | 0x10, _) => Length::Counted,
        (0x11, _) if outbound => Length::Entries(2),
        (0x12, _) if outbound => Length::Entries(3),
        (0x80, _) if mfid == Mfid::MOTOROLA => Length::Fixed(8),
        (0x83, _) if mfid == Mfid::MOTOROLA => Length::Fixed(7),
        (0x90, _) if mfid.is_standard() => Length::Fixed(7),
        _ if is_vendor(opcode) => Length::Counted,
        _ => Length::Rest,
    }
}
