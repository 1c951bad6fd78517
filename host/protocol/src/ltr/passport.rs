//! PassPort's 68-bit word: `sync:9 colour:2 channel:11 site:7 group:16 type:4 free:11 check:8`.

use std::fmt;

use serde::{Deserialize, Serialize};
use serde_json::json;

use super::{Invalid, Word};
use crate::message::Object;

const DATA_BITS: usize = 51;
const CHECK_BITS: usize = 8;
const WIDTHS: [usize; 6] = [2, 11, 7, 16, 4, 11];
/// x^7 + x^3 + 1.
const POLYNOMIAL: u64 = 0x89;

/// A PassPort word's fields as numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct PassPortFields {
    /// Tells apart sites that share frequencies.
    #[serde(default)]
    pub colour: u16,
    /// The channel of a call, in steps of 12.5 kHz; from 1792 on, a code.
    pub channel: u16,
    /// The group's home site.
    pub site: u16,
    /// The group.
    pub group: u16,
    /// The word's type.
    pub kind: u16,
    /// A free channel, or a code.
    pub free: u16,
}

/// A PassPort word that passes its check.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PassPort(u64);

/// The CRC, and then a bit that makes the weight of data and check even.
fn check_of(data: u64) -> u64 {
    let divide = |rest: u64, bit: usize| rest ^ ((rest >> (bit + 7) & 1) * (POLYNOMIAL << bit));
    let crc = (0..DATA_BITS).rev().fold(data << 7, divide);
    crc << 1 | u64::from(data.count_ones() + crc.count_ones()) & 1
}

impl PassPort {
    /// Bits in a word.
    pub const BITS: usize = 68;

    /// The word with these fields.
    pub fn new(fields: PassPortFields) -> Result<Self, Invalid> {
        let PassPortFields {
            colour,
            channel,
            site,
            group,
            kind,
            free,
        } = fields;
        let expected = [
            "a colour (0 to 3)",
            "a channel (0 to 2047)",
            "a site (0 to 127)",
            "a group",
            "a kind (0 to 15)",
            "a free channel (0 to 2047)",
        ];
        let mut data = 0;
        for (n, value) in [colour, channel, site, group, kind, free]
            .map(u64::from)
            .into_iter()
            .enumerate()
        {
            if value >> WIDTHS[n] != 0 {
                return Err(Invalid::new(value, expected[n]));
            }
            data = data << WIDTHS[n] | value;
        }
        (data != 0)
            .then_some(Self(data))
            .ok_or_else(|| Invalid::new(0, "a word: every field is zero"))
    }

    /// Reads 68 bits, the first sent in bit 67. All-zero data passes the check and proves nothing.
    pub fn parse(bits: u128) -> Option<Self> {
        let word = Self((bits >> CHECK_BITS) as u64 & ((1 << DATA_BITS) - 1));
        (word.0 != 0 && word.emit() == bits).then_some(word)
    }

    /// The 68 bits, the first sent in bit 67.
    pub fn emit(self) -> u128 {
        u128::from(Word::SYNC << DATA_BITS | self.0) << CHECK_BITS | u128::from(check_of(self.0))
    }

    /// Reads 17 hex digits in either polarity, and tells whether they were inverted.
    pub fn from_hex(text: &str) -> Result<(Self, bool), Invalid> {
        let digits = text.strip_prefix("0x").or(text.strip_prefix("0X"));
        let bits = u128::from_str_radix(digits.unwrap_or(text), 16).unwrap_or(0);
        let read = |inverted: bool| {
            let flip = u128::from(inverted) * ((1 << Self::BITS) - 1);
            Some((Self::parse(bits ^ flip)?, inverted))
        };
        let expected = "a PassPort word: 17 hex digits with the sync and a right check";
        (read(false).or_else(|| read(true)))
            .ok_or_else(|| Invalid::new(text.escape_debug(), expected))
    }

    /// The fields.
    pub fn fields(self) -> PassPortFields {
        let mut left = DATA_BITS;
        let [colour, channel, site, group, kind, free] = WIDTHS.map(|width| {
            left -= width;
            (self.0 >> left & ((1 << width) - 1)) as u16
        });
        PassPortFields {
            colour,
            channel,
            site,
            group,
            kind,
            free,
        }
    }

    /// What it means.
    pub fn name(self) -> &'static str {
        let PassPortFields {
            kind,
            channel,
            free,
            ..
        } = self.fields();
        match (kind, channel, free) {
            (1, _, 2042) => "group_assignment",
            (0 | 2, ..) | (1, ..1792, _) => "call",
            (1, 1792 | 1793, _) => "idle",
            (1, 2047, _) => "end",
            (5, ..) => "page",
            (6, ..) => "radio_id",
            (9, ..) => "data",
            (11, ..) => "registration",
            _ => "unknown",
        }
    }

    /// What some kinds of word hold in place of the site and the group.
    fn derived(self) -> Vec<(&'static str, u32)> {
        let fields = self.fields();
        let (site, group) = (u32::from(fields.site), u32::from(fields.group));
        match self.name() {
            "radio_id" => vec![("unit", site << 16 | group)],
            "idle" => vec![("band", group & 15), ("neighbour_band", group >> 8 & 15)],
            _ => Vec::new(),
        }
    }

    /// The word as a JSON object.
    pub fn to_json(self) -> Object {
        let mut object = Object::new();
        object.insert("hex".into(), format!("{:017X}", self.emit()).into());
        object.insert("name".into(), self.name().into());
        object.extend(
            json!(self.fields())
                .as_object()
                .cloned()
                .unwrap_or_default(),
        );
        object.extend(
            self.derived()
                .into_iter()
                .map(|(name, value)| (name.into(), value.into())),
        );
        object
    }
}

impl fmt::Display for PassPort {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let PassPortFields {
            colour,
            channel,
            site,
            group,
            free,
            ..
        } = self.fields();
        write!(
            f,
            "{:017X}  PassPort {}: colour {colour}, ",
            self.emit(),
            self.name()
        )?;
        write!(
            f,
            "channel {channel}, site {site}, group {group}, free {free}"
        )?;
        (self.derived().iter()).try_for_each(|(name, value)| write!(f, ", {name} {value}"))
    }
}
