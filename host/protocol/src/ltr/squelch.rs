//! The sub-audible codes of conventional radios: CTCSS and DCS.

use std::fmt;
use std::str::FromStr;

use super::Invalid;

/// The tones, in tenths of a hertz.
const TONES: [u16; 50] = [
    670, 693, 719, 744, 770, 797, 825, 854, 885, 915, 948, 974, 1000, 1035, 1072, 1109, 1148, 1188,
    1230, 1273, 1318, 1365, 1413, 1462, 1514, 1567, 1598, 1622, 1655, 1679, 1713, 1738, 1773, 1799,
    1835, 1862, 1899, 1928, 1966, 1995, 2035, 2065, 2107, 2181, 2257, 2291, 2336, 2418, 2503, 2541,
];

/// The DCS codes that radios commonly offer. They only decide which alias names a received code.
const COMMON_CODES: [u16; 104] = [
    0o023, 0o025, 0o026, 0o031, 0o032, 0o036, 0o043, 0o047, 0o051, 0o053, 0o054, 0o065, 0o071,
    0o072, 0o073, 0o074, 0o114, 0o115, 0o116, 0o122, 0o125, 0o131, 0o132, 0o134, 0o143, 0o145,
    0o152, 0o155, 0o156, 0o162, 0o165, 0o172, 0o174, 0o205, 0o212, 0o223, 0o225, 0o226, 0o243,
    0o244, 0o245, 0o246, 0o251, 0o252, 0o255, 0o261, 0o263, 0o265, 0o266, 0o271, 0o274, 0o306,
    0o311, 0o315, 0o325, 0o331, 0o332, 0o343, 0o346, 0o351, 0o356, 0o364, 0o365, 0o371, 0o411,
    0o412, 0o413, 0o423, 0o431, 0o432, 0o445, 0o446, 0o452, 0o454, 0o455, 0o462, 0o464, 0o465,
    0o466, 0o503, 0o506, 0o516, 0o523, 0o526, 0o532, 0o546, 0o565, 0o606, 0o612, 0o624, 0o627,
    0o631, 0o632, 0o654, 0o662, 0o664, 0o703, 0o712, 0o723, 0o731, 0o732, 0o734, 0o743, 0o754,
];

/// One of the 50 CTCSS tones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ctcss(u16);

impl Ctcss {
    /// Every tone, the lowest first.
    pub fn all() -> impl Iterator<Item = Self> {
        TONES.into_iter().map(Self)
    }

    /// The tone's frequency.
    pub fn hertz(self) -> f64 {
        f64::from(self.0) / 10.0
    }
}

/// A DCS code. Its word has no sync, so codes whose words are rotations of each other are equal.
#[derive(Clone, Copy, Debug, Eq)]
pub struct Dcs {
    code: u16,
    inverted: bool,
}

impl Dcs {
    /// Bits in the word.
    pub const BITS: usize = 23;
    /// Bits a second.
    pub const BIT_RATE: f64 = 134.4;
    const ALL: u32 = (1 << Self::BITS) - 1;

    /// The word that is repeated, bit 0 first.
    pub fn word(self) -> u32 {
        const GOLAY: u32 = 0xC75;
        let data = 0x800 | u32::from(self.code);
        let remainder = (0..12).rev().fold(data << 11, |rest, bit| {
            rest ^ ((rest >> (bit + 11) & 1) * (GOLAY << bit))
        });
        (remainder << 12 | data) ^ if self.inverted { Self::ALL } else { 0 }
    }

    /// The code of which `bits` are any 23 in a row, the earliest in bit 0.
    ///
    /// Of its aliases this gives the common one, or else the lowest.
    pub fn recognize(bits: u32) -> Option<Self> {
        let aliases = Self::rotations(bits & Self::ALL).filter_map(|word| {
            let dcs = Self {
                code: word as u16 & 0o777,
                inverted: false,
            };
            (dcs.word() == word).then_some(dcs)
        });
        aliases.min_by_key(|dcs| (!COMMON_CODES.contains(&dcs.code), dcs.code))
    }

    fn rotations(word: u32) -> impl Iterator<Item = u32> {
        (0..Self::BITS).map(move |by| (word >> by | word << (Self::BITS - by)) & Self::ALL)
    }
}

impl PartialEq for Dcs {
    fn eq(&self, other: &Self) -> bool {
        Self::rotations(self.word()).any(|word| word == other.word())
    }
}

/// What opens a conventional radio's squelch, written `100.0`, `D023` or, inverted, `D023I`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Squelch {
    /// A steady tone.
    Ctcss(Ctcss),
    /// A repeated word.
    Dcs(Dcs),
}

impl FromStr for Squelch {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        let upper = text.trim().to_ascii_uppercase();
        let squelch = match upper.strip_prefix('D') {
            Some(rest) => {
                let digits = rest.strip_suffix(['N', 'I']).unwrap_or(rest);
                let code = u16::from_str_radix(digits, 8)
                    .ok()
                    .filter(|_| digits.len() == 3);
                code.map(|code| {
                    Self::Dcs(Dcs {
                        code,
                        inverted: rest.ends_with('I'),
                    })
                })
            }
            None => upper.parse::<f64>().ok().and_then(|hertz| {
                Ctcss::all()
                    .find(|tone| (tone.hertz() - hertz).abs() < 0.01)
                    .map(Self::Ctcss)
            }),
        };
        squelch.ok_or_else(|| {
            Invalid::new(
                text,
                "a standard CTCSS tone such as 100.0, or a DCS code such as D023",
            )
        })
    }
}

impl fmt::Display for Squelch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Ctcss(tone) => write!(f, "{:.1}", tone.hertz()),
            Self::Dcs(Dcs { code, inverted }) => {
                write!(f, "D{code:03o}{}", if *inverted { "I" } else { "" })
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_common_code_is_an_alias_of_another() {
        for code in COMMON_CODES {
            let word = Dcs {
                code,
                inverted: false,
            }
            .word();
            assert_eq!(Dcs::recognize(word).map(|dcs| dcs.code), Some(code));
        }
    }
}
