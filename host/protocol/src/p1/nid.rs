//! What every frame starts with: the sync word and the network identifier.

use crate::codes::{Bch, soft};
use crate::ids::Nac;

/// The frame sync, in 48 bits.
pub const SYNC: u64 = 0x5575_F5FF_77FF;
/// Symbols in the frame sync.
pub const SYNC_SYMBOLS: usize = 24;
/// Symbols from the start of a frame to the end of its NID, with the status symbol within.
pub const HEAD_SYMBOLS: usize = 57;

/// The greatest surprise, in bits, of a NID that is believed. There are 2^15 NIDs, so noise passes
/// at most once in 2^20 tries.
const ANY_NAC: f32 = 64.0 - 15.0 - 20.0;
/// The same for the eight NIDs of the NAC that is expected, once in 2^18 tries.
const EXPECTED_NAC: f32 = 64.0 - 3.0 - 18.0;

/// Bits that are this little in doubt are not noise, and get the code's full correcting power.
const CLEAR_SIGNAL: f32 = 2.0;

/// The kind of a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Duid {
    /// The header of a call.
    Hdu = 0x0,
    /// A plain terminator.
    Tdu = 0x3,
    /// Voice with Link Control.
    Ldu1 = 0x5,
    /// One to three trunking blocks.
    Tsdu = 0x7,
    /// Voice with encryption sync.
    Ldu2 = 0xA,
    /// A packet, or a multi-block trunking message.
    Pdu = 0xC,
    /// A terminator with Link Control.
    Tdulc = 0xF,
}

impl Duid {
    const ALL: [Self; 7] = [
        Self::Hdu,
        Self::Tdu,
        Self::Ldu1,
        Self::Tsdu,
        Self::Ldu2,
        Self::Pdu,
        Self::Tdulc,
    ];

    /// Its abbreviation, in lower case.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Hdu => "hdu",
            Self::Tdu => "tdu",
            Self::Ldu1 => "ldu1",
            Self::Tsdu => "tsdu",
            Self::Ldu2 => "ldu2",
            Self::Pdu => "pdu",
            Self::Tdulc => "tdulc",
        }
    }

    /// The symbols of the shortest frame of this kind.
    pub const fn symbols(self) -> usize {
        match self {
            Self::Hdu => 396,
            Self::Tdu => 72,
            Self::Ldu1 | Self::Ldu2 => 864,
            Self::Tsdu | Self::Pdu => 180,
            Self::Tdulc => 216,
        }
    }
}

/// The network identifier: whose frame this is, and of what kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Nid {
    /// The network access code.
    pub nac: Nac,
    /// The kind of frame.
    pub duid: Duid,
}

impl Nid {
    /// Its 64 bits. The last is not a parity bit: it is set in the two voice frames.
    pub fn encode(self) -> u64 {
        let voice = matches!(self.duid, Duid::Ldu1 | Duid::Ldu2);
        Bch::encode(self.nac.get() << 4 | self.duid as u16) << 1 | u64::from(voice)
    }

    /// Reads the NID from the soft bits of a frame, sync and status symbols included.
    ///
    /// A NID of the `expected` NAC is believed on less evidence.
    pub fn decode(frame: &[i8], expected: Option<Nac>) -> Option<Self> {
        let soft = super::status::strip(frame.get(..2 * HEAD_SYMBOLS)?).split_off(48);
        let surprise = |nid: &Self| soft::surprise(&soft, soft::bits(nid.encode(), 64));
        let decoded = Bch::decode_soft(&soft[..Bch::WIDTH]);
        let nac = Nac::masked((decoded.data >> 4).into());
        let duid = (Duid::ALL.into_iter()).find(|&duid| duid as u16 == decoded.data & 15);
        let any = duid.map(|duid| Self { nac, duid });
        let clear = soft::surprise(&soft, soft.iter().map(|&s| s < 0)) <= CLEAR_SIGNAL;
        let correctable = clear && decoded.corrected <= Bch::LIMIT;
        any.filter(|nid| correctable || surprise(nid) <= ANY_NAC)
            .or_else(|| {
                let nac = expected?;
                let nids = Duid::ALL.into_iter().map(|duid| Self { nac, duid });
                let nearest = nids.min_by_key(|nid| soft::distance(&soft, nid.encode()));
                nearest.filter(|nid| surprise(nid) <= EXPECTED_NAC)
            })
    }
}
