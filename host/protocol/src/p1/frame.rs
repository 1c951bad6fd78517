//! Frames to be sent, and their symbols.

use super::protected::{ENCRYPTION_SYNC, HEADER, TERMINATOR_LINK_CONTROL, VOICE_LINK_CONTROL};
use super::{Duid, EncryptionSync, Header, Multiblock, Nid, SYNC, Status, Tsbk, imbe, status};
use crate::codes::{LOW_SPEED_DATA, soft, trellis};
use crate::ids::Nac;
use crate::lc::LinkControl;

/// Where a frame's body starts. Bits are counted without status symbols.
pub(super) const BODY: usize = 112;
/// Where the voice frames of an LDU start.
pub(super) const VOICE: [usize; 9] = [112, 256, 440, 624, 808, 992, 1176, 1360, 1536];
/// Where the six pieces of an LDU's word start, and their width.
pub(super) const PIECES: [usize; 6] = [400, 584, 768, 952, 1136, 1320];
pub(super) const PIECE_WIDTH: usize = 40;
/// Where an LDU's two words of low-speed data start.
pub(super) const LOW_SPEED: [usize; 2] = [1504, 1520];
pub(super) const LDU_BITS: usize = 1680;

/// What the two kinds of voice frame have in common.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Speech {
    /// 180 ms of voice.
    pub voice: [[u8; 11]; 9],
    /// Two octets of low-speed data.
    pub low_speed_data: [u8; 2],
}

/// A frame to be sent.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Frame {
    /// The header of a call.
    Hdu(Header),
    /// Voice with Link Control.
    Ldu1(Speech, LinkControl),
    /// Voice with encryption sync.
    Ldu2(Speech, EncryptionSync),
    /// A plain terminator.
    Tdu,
    /// A terminator with Link Control.
    Tdulc(LinkControl),
    /// One to three trunking blocks. The last is marked as such when it is sent.
    Tsdu(Vec<Tsbk>),
    /// A multi-block trunking message.
    Pdu(Multiblock),
}

impl Frame {
    /// Its kind.
    pub fn duid(&self) -> Duid {
        match self {
            Self::Hdu(_) => Duid::Hdu,
            Self::Ldu1(..) => Duid::Ldu1,
            Self::Ldu2(..) => Duid::Ldu2,
            Self::Tdu => Duid::Tdu,
            Self::Tdulc(_) => Duid::Tdulc,
            Self::Tsdu(_) => Duid::Tsdu,
            Self::Pdu(_) => Duid::Pdu,
        }
    }

    /// Its symbols, a dibit to a byte. `status(n)` is the status symbol of its microslot `n`.
    pub fn dibits(&self, nac: Nac, status: impl Fn(usize) -> Status) -> Vec<u8> {
        let mut bits = head(nac, self.duid());
        match self {
            Self::Hdu(header) => bits.extend(HEADER.encode(&header.octets())),
            Self::Ldu1(speech, word) => {
                speech.fill(&mut bits, &VOICE_LINK_CONTROL.encode(&word.octets()));
            }
            Self::Ldu2(speech, sync) => {
                speech.fill(&mut bits, &ENCRYPTION_SYNC.encode(&sync.octets()));
            }
            Self::Tdu => {}
            Self::Tdulc(word) => bits.extend(TERMINATOR_LINK_CONTROL.encode(&word.octets())),
            Self::Tsdu(blocks) => {
                for (n, block) in blocks.iter().enumerate() {
                    bits.extend(coded(
                        &block.clone().with_last(n + 1 == blocks.len()).octets(),
                    ));
                }
            }
            Self::Pdu(message) => bits.extend(message.blocks().iter().flat_map(coded)),
        }
        status::insert(&bits, status)
    }
}

/// The sync and the NID.
pub(super) fn head(nac: Nac, duid: Duid) -> Vec<bool> {
    let nid = Nid { nac, duid }.encode();
    soft::bits(SYNC, 48).chain(soft::bits(nid, 64)).collect()
}

pub(super) fn coded(block: &[u8; 12]) -> impl Iterator<Item = bool> + use<> {
    (trellis::encode(block).into_iter()).flat_map(|nibble| soft::bits(nibble.into(), 4))
}

impl Speech {
    fn fill(&self, bits: &mut Vec<bool>, word: &[bool]) {
        bits.resize(LDU_BITS, false);
        let mut put =
            |start: usize, part: &[bool]| bits[start..][..part.len()].copy_from_slice(part);
        for (start, frame) in VOICE.into_iter().zip(&self.voice) {
            put(start, &imbe::encode(frame));
        }
        for (start, piece) in PIECES.into_iter().zip(word.chunks(PIECE_WIDTH)) {
            put(start, piece);
        }
        for (start, octet) in LOW_SPEED.into_iter().zip(self.low_speed_data) {
            let word = LOW_SPEED_DATA.encode(octet.into());
            put(start, &soft::bits(word.into(), 16).collect::<Vec<_>>());
        }
    }
}
