//! Encryption sync: 96 bits spread over the four 4V bursts of a cycle, with parity in its 2V.

use super::bearer::unpack;
use crate::call::Encryption;
use crate::codes::{Hexbit, ReedSolomon, soft};
use crate::ids::{AlgorithmId, KeyId};

/// Bits in the ESS-B field of a 4V burst.
pub(super) const PART_BITS: usize = 24;
/// Bits before the parity.
pub(super) const DATA_BITS: usize = 4 * PART_BITS;

static CODE: ReedSolomon = ReedSolomon::new(16, 28, 28);

/// How the next voice cycle is encrypted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ess {
    /// The algorithm and the key.
    pub encryption: Encryption,
    /// The message indicator, which starts the key stream.
    pub indicator: [u8; 9],
}

impl Ess {
    /// That of clear voice.
    pub const CLEAR: Self = Self {
        encryption: Encryption::NONE,
        indicator: [0; 9],
    };

    pub(super) fn octets(&self) -> Vec<u8> {
        let Encryption { algorithm, key } = self.encryption;
        [
            &[algorithm.get()],
            &key.get().to_be_bytes()[..],
            &self.indicator,
        ]
        .concat()
    }

    /// The four ESS-B fields, then ESS-A.
    pub(super) fn encode(&self) -> Vec<bool> {
        unpack(&CODE.encode(&soft::regroup(&self.octets(), 8, 6)), 6)
    }

    /// The fields of bursts that were lost are zeros.
    pub(super) fn decode(received: &[i8]) -> Option<Self> {
        let hexbits: Vec<Hexbit> = received.chunks(6).map(Hexbit::from_soft).collect();
        let octets = soft::regroup(&CODE.decode_soft(&hexbits, |_| true)?.data, 6, 8);
        let encryption = Encryption {
            algorithm: AlgorithmId::masked(octets[0].into()),
            key: KeyId::masked(u16::from_be_bytes([octets[1], octets[2]]).into()),
        };
        let indicator = std::array::from_fn(|n| octets[3 + n]);
        Some(Self {
            encryption,
            indicator,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::super::testing::{hex, sure};
    use super::*;

    const AES: Ess = Ess {
        encryption: Encryption {
            algorithm: AlgorithmId::masked(0x84),
            key: KeyId::masked(0x1234),
        },
        indicator: [0x01, 0x23, 0x45, 0x67, 0x89, 0xAB, 0xCD, 0xEF, 0x00],
    };

    #[test]
    fn published_words_encode_and_decode() {
        for (ess, data, parity) in [
            (
                Ess::CLEAR,
                "800000000000000000000000",
                "34D23C11D1F5A9034CE0574F2CF7FC560B2BEC9303",
            ),
            (
                AES,
                "8412340123456789ABCDEF00",
                "9D870ECAD1244267F3544385523FC36AD0125FB31D",
            ),
        ] {
            assert_eq!(hex(&ess.encode()), [data, parity].concat());
            assert_eq!(Ess::decode(&sure(&ess.encode())), Some(ess));
        }
    }

    #[test]
    fn fourteen_wrong_symbols_or_three_lost_bursts_are_made_good() {
        let mut wrong = sure(&AES.encode());
        (0..14).for_each(|n| wrong[18 * n + n % 6] *= -1);
        assert_eq!(Ess::decode(&wrong), Some(AES));
        let mut lost = sure(&AES.encode());
        lost[..3 * PART_BITS].fill(0);
        assert_eq!(Ess::decode(&lost), Some(AES));
    }
}
