//! The data unit ID, which says what a burst holds.

use super::{Bearer, SlotNumber};
use crate::codes::soft;

pub(super) const BITS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Duid {
    /// Four voice frames and a quarter of the encryption sync.
    Voice4,
    /// Two voice frames and the parity of the encryption sync.
    Voice2,
    Signalling {
        bearer: Bearer,
        scrambled: bool,
    },
    /// Data, or not assigned.
    Other(u8),
}

const fn signalling(bearer: Bearer, scrambled: bool) -> Duid {
    Duid::Signalling { bearer, scrambled }
}

impl Duid {
    fn from_value(value: u8) -> Self {
        match value {
            0 => Self::Voice4,
            6 => Self::Voice2,
            3 | 12 => signalling(Bearer::Sacch, value == 3),
            9 | 15 => signalling(Bearer::Facch, value == 9),
            4 | 13 => signalling(Bearer::Lcch, value == 4),
            _ => Self::Other(value),
        }
    }

    /// Every DUID with its codeword.
    fn all() -> impl Iterator<Item = (Self, u8)> {
        (0..16).map(|value: u8| {
            let rows = [0x8D, 0x4B, 0x2E, 0x17].into_iter();
            let chosen = rows
                .zip(soft::bits(value.into(), 4))
                .filter(|&(_, set)| set);
            (
                Self::from_value(value),
                chosen.fold(0, |w, (row, _)| w ^ row),
            )
        })
    }

    pub fn codeword(self) -> u8 {
        Self::all()
            .find(|&(duid, _)| duid == self)
            .map_or(0, |(_, word)| word)
    }

    /// Every DUID with the weight of the soft bits against it, likeliest first.
    pub fn ranked(received: &[i8; BITS]) -> Vec<(Self, u32)> {
        let weigh = |(duid, word): (Self, u8)| (duid, soft::distance(received, word.into()));
        let mut ranked: Vec<_> = Self::all().map(weigh).collect();
        ranked.sort_by_key(|&(_, distance)| distance);
        ranked
    }

    pub fn is_scrambled(self) -> bool {
        !matches!(
            self,
            Self::Signalling {
                scrambled: false,
                ..
            }
        )
    }

    /// Whether such a burst may be sent in `slot`.
    pub fn fits(self, slot: SlotNumber) -> bool {
        match self {
            Self::Voice4 | Self::Voice2 => !slot.is_sacch(),
            Self::Signalling { bearer, .. } => bearer.fits(slot),
            Self::Other(_) => true,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PUBLISHED: [(Duid, u8); 9] = [
        (Duid::Voice4, 0x00),
        (Duid::Voice2, 0x65),
        (signalling(Bearer::Sacch, true), 0x39),
        (signalling(Bearer::Sacch, false), 0xC6),
        (signalling(Bearer::Facch, true), 0x9A),
        (signalling(Bearer::Facch, false), 0xFF),
        (signalling(Bearer::Lcch, false), 0xD1),
        (signalling(Bearer::Lcch, true), 0x4B),
        (Duid::Other(10), 0xA3),
    ];

    #[test]
    fn published_codewords_encode_and_survive_any_one_error() {
        for (duid, word) in PUBLISHED {
            assert_eq!(duid.codeword(), word);
            for error in 0..BITS {
                let received = Vec::from_iter(soft::sure(u64::from(word) ^ 1 << error, BITS));
                assert_eq!(Duid::ranked(&received.try_into().unwrap())[0].0, duid);
            }
        }
    }
}
