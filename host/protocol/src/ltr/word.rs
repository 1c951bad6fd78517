//! The 40-bit word: `sync:9 area:1 goto:5 home:5 id:8 free:5 check:7`.

use std::fmt;
use std::str::FromStr;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::Invalid;

const DATA_BITS: usize = 24;
const CHECK_BITS: usize = 7;
const CHECK_MASK: u8 = 0x7F;

/// What each data bit adds to the check, the last bit first: a six-bit shift register's state,
/// followed by a bit that makes its weight odd.
const COLUMNS: [u8; DATA_BITS] = {
    let mut columns = [0; DATA_BITS];
    let mut state: u8 = 0b10_0001;
    let mut bit = 0;
    while bit < DATA_BITS {
        columns[bit] = state << 1 | (!state.count_ones() & 1) as u8;
        state = (state << 1 & 0x3F) | ((state >> 5) ^ (state >> 4)) & 1;
        bit += 1;
    }
    columns
};

/// A word's fields as numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Fields {
    /// Tells apart two sites that share frequencies: 0 or 1.
    pub area: u8,
    /// The repeater that carries the call, or 31 to turn off.
    pub goto: u8,
    /// The group's home repeater.
    pub home: u8,
    /// The group's ID.
    pub id: u8,
    /// A free repeater, or 0 for none. Radios send a fixed code here.
    pub free: u8,
}

/// How a word's check is sent. Which form real radios use is not known.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Check {
    /// As repeaters send it.
    #[default]
    Plain,
    /// With all seven bits complemented.
    Complemented,
}

/// Why 40 bits, or five numbers, are not a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum WordError {
    /// The text is not ten hex digits.
    #[error("a word is 10 hex digits")]
    NotHex,
    /// The first nine bits are wrong.
    #[error("the sync is {0:09b}, not 101011000 or its complement")]
    Sync(u32),
    /// The check does not fit the data.
    #[error("the check is {found:02X}, but the data give {expected:02X}")]
    Check {
        /// The check in the word.
        found: u8,
        /// The check of the word's data.
        expected: u8,
    },
    /// The check of all-zero data is zero, so such a word proves nothing.
    #[error("every field is zero")]
    Empty,
    /// A number does not fit its field.
    #[error("{field} is {value}, but the most it holds is {most}")]
    Range {
        /// The field's name.
        field: &'static str,
        /// The number given.
        value: u8,
        /// The field's greatest value.
        most: u8,
    },
}

/// A word that passes its check, in the polarity in which a repeater sends it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Word {
    fields: Fields,
    check: Check,
}

impl Word {
    /// Bits in a word.
    pub const BITS: usize = 40;
    /// Bits of sync that open a word.
    pub const SYNC_BITS: usize = 9;
    /// The sync.
    pub const SYNC: u64 = 0b1_0101_1000;
    const ALL: u64 = (1 << Self::BITS) - 1;

    /// The word with these fields and a plain check.
    pub fn new(fields: Fields) -> Result<Self, WordError> {
        let Fields {
            area,
            goto,
            home,
            id,
            free,
        } = fields;
        for (field, value, most) in [
            ("area", area, 1),
            ("goto", goto, 31),
            ("home", home, 31),
            ("free", free, 31),
        ] {
            if value > most {
                return Err(WordError::Range { field, value, most });
            }
        }
        if area | goto | home | id | free == 0 {
            return Err(WordError::Empty);
        }
        Ok(Self {
            fields,
            check: Check::Plain,
        })
    }

    /// The same word with its check in another form.
    pub const fn with_check(self, check: Check) -> Self {
        Self { check, ..self }
    }

    /// Reads 40 bits, the first sent in bit 39. The check may have either form.
    pub fn parse(bits: u64) -> Result<Self, WordError> {
        let sync = bits >> (Self::BITS - Self::SYNC_BITS);
        if sync != Self::SYNC {
            return Err(WordError::Sync(sync as u32));
        }
        let data = (bits >> CHECK_BITS) as u32;
        let (found, expected) = (bits as u8 & CHECK_MASK, check_of(data));
        let check = match found ^ expected {
            0 => Check::Plain,
            CHECK_MASK => Check::Complemented,
            _ => return Err(WordError::Check { found, expected }),
        };
        let field = |shift: u32, width: u32| (data >> shift & ((1 << width) - 1)) as u8;
        let fields = Fields {
            area: field(23, 1),
            goto: field(18, 5),
            home: field(13, 5),
            id: field(5, 8),
            free: field(0, 5),
        };
        Ok(Self::new(fields)?.with_check(check))
    }

    /// The 40 bits, the first sent in bit 39.
    pub fn emit(self) -> u64 {
        let Fields {
            area,
            goto,
            home,
            id,
            free,
        } = self.fields;
        let data = [(area, 1), (goto, 5), (home, 5), (id, 8), (free, 5)]
            .into_iter()
            .fold(0, |data, (value, width)| data << width | u32::from(value));
        let flip = if self.check == Check::Plain {
            0
        } else {
            CHECK_MASK
        };
        (Self::SYNC << DATA_BITS | u64::from(data)) << CHECK_BITS | u64::from(check_of(data) ^ flip)
    }

    /// The 40 bits complemented, as a radio sends them.
    pub fn emit_inverted(self) -> u64 {
        self.emit() ^ Self::ALL
    }

    /// Reads ten hex digits in either polarity, and tells whether they were inverted.
    pub fn from_hex(text: &str) -> Result<(Self, bool), WordError> {
        let digits = text
            .strip_prefix("0x")
            .or(text.strip_prefix("0X"))
            .unwrap_or(text);
        let bits = u64::from_str_radix(digits, 16).ok();
        let bits = bits
            .filter(|_| digits.len() == 10 && !digits.starts_with('+'))
            .ok_or(WordError::NotHex)?;
        let inverted = (bits ^ Self::ALL) >> (Self::BITS - Self::SYNC_BITS) == Self::SYNC;
        Ok((
            Self::parse(if inverted { bits ^ Self::ALL } else { bits })?,
            inverted,
        ))
    }

    /// The one bit, counted from the last sent, whose flip gives `bits` a right check of this form.
    ///
    /// The code's distance is 4: two errors give `None`, and three may name a wrong bit.
    pub fn locate_error(bits: u64, check: Check) -> Option<usize> {
        let flip = if check == Check::Plain { 0 } else { CHECK_MASK };
        let syndrome = check_of((bits >> CHECK_BITS) as u32) ^ (bits as u8 & CHECK_MASK) ^ flip;
        let in_check = (0..CHECK_BITS).map(|bit| 1 << bit);
        in_check
            .chain(COLUMNS)
            .position(|column| column == syndrome)
    }

    /// The fields.
    pub const fn fields(self) -> Fields {
        self.fields
    }

    /// The form of the check.
    pub const fn check(self) -> Check {
        self.check
    }
}

fn check_of(data: u32) -> u8 {
    let set = COLUMNS
        .iter()
        .enumerate()
        .filter(|(bit, _)| data >> bit & 1 == 1);
    set.fold(0, |check, (_, column)| check ^ column)
}

impl fmt::Display for Word {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:010X}", self.emit())
    }
}

/// The rate at which words are sent. Sources give both 300 and 297.6 bit/s.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(try_from = "f64")]
pub struct BitRate(f64);

const A_BIT_RATE: &str = "a bit rate from 290 to 310";

impl BitRate {
    /// Bits a second.
    pub const fn per_second(self) -> f64 {
        self.0
    }

    /// How long a word lasts.
    pub fn word_time(self) -> Duration {
        Duration::from_secs_f64(Word::BITS as f64 / self.0)
    }
}

impl Default for BitRate {
    fn default() -> Self {
        Self(300.0)
    }
}

impl TryFrom<f64> for BitRate {
    type Error = Invalid;

    fn try_from(rate: f64) -> Result<Self, Invalid> {
        (290.0..=310.0)
            .contains(&rate)
            .then_some(Self(rate))
            .ok_or_else(|| Invalid::new(rate, A_BIT_RATE))
    }
}

impl FromStr for BitRate {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        text.parse::<f64>()
            .map_err(|_| Invalid::new(text, A_BIT_RATE))?
            .try_into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn generated_columns_match_the_published_table() {
        let mut first_bit_first = COLUMNS;
        first_bit_first.reverse();
        let published = [
            0x38, 0x1C, 0x0E, 0x46, 0x23, 0x51, 0x68, 0x75, 0x7A, 0x3D, 0x1F, 0x4F, 0x26, 0x52,
            0x29, 0x15, 0x0B, 0x45, 0x62, 0x31, 0x19, 0x0D, 0x07, 0x43,
        ];
        assert_eq!(first_bit_first, published);
    }
}
