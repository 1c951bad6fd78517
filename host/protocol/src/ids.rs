//! The identifiers of a P25 system, each a type of its own.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, de};

/// Text that does not spell an identifier.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{text:?} is not {expected}")]
pub struct ParseIdError {
    text: String,
    expected: String,
}

/// Reads a number in `radix`, or in hex after `0x` or `$`.
pub(crate) fn parse_number(text: &str, radix: u32) -> Option<u64> {
    let text = text.trim();
    let hex = ["0x", "0X", "$"].iter().find_map(|p| text.strip_prefix(p));
    match hex {
        Some(digits) => u64::from_str_radix(digits, 16).ok(),
        None => u64::from_str_radix(text, radix).ok(),
    }
}

macro_rules! identifier {
    ($(#[$doc:meta])* $name:ident($int:ty), $bits:literal bits, base $radix:literal, $what:literal) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
        pub struct $name($int);

        impl $name {
            /// Its width on the air.
            pub const BITS: u32 = $bits;
            const MAX: u64 = (1 << $bits) - 1;

            /// The identifier, or `None` if `value` is too wide.
            pub const fn new(value: $int) -> Option<Self> {
                if value as u64 > Self::MAX { None } else { Some(Self(value)) }
            }

            /// The identifier in the low bits of `bits`.
            pub const fn masked(bits: u64) -> Self {
                Self((bits & Self::MAX) as $int)
            }

            /// Its number.
            pub const fn get(self) -> $int {
                self.0
            }

            fn refuse(text: &str) -> ParseIdError {
                let unit = if $radix == 16 { " in hex" } else { "" };
                let expected = format!("{} (0 to {}{unit})", $what, Self::masked(Self::MAX));
                ParseIdError { text: text.into(), expected }
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
                match $radix {
                    16 => f.pad(&format!("{:01$X}", self.0, $bits / 4)),
                    _ => self.0.fmt(f),
                }
            }
        }

        impl FromStr for $name {
            type Err = ParseIdError;

            fn from_str(text: &str) -> Result<Self, ParseIdError> {
                let value = parse_number(text, $radix).filter(|&value| value <= Self::MAX);
                value.map(Self::masked).ok_or_else(|| Self::refuse(text))
            }
        }

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
                deserialize(input, Self::MAX, $what, Self::masked)
            }
        }
    };
}

/// Takes a number as it is, and a string as people write that identifier.
fn deserialize<'de, D: Deserializer<'de>, T: FromStr<Err = ParseIdError>>(
    input: D,
    max: u64,
    what: &str,
    from_number: fn(u64) -> T,
) -> Result<T, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged, expecting = "a whole number or a string")]
    enum Spelling {
        Number(i64),
        Float(f64),
        Text(String),
    }
    match Spelling::deserialize(input)? {
        Spelling::Float(number)
            if number.fract() == 0.0 && (0.0..=max as f64).contains(&number) =>
        {
            Ok(from_number(number as u64))
        }
        Spelling::Float(number) => Err(de::Error::custom(format!(
            "{number} is not {what} (0 to {max})"
        ))),
        Spelling::Text(text) => text.parse().map_err(de::Error::custom),
        Spelling::Number(number) => match u64::try_from(number) {
            Ok(number) if number <= max => Ok(from_number(number)),
            _ => Err(de::Error::custom(format!(
                "{number} is not {what} (0 to {max})"
            ))),
        },
    }
}

identifier! {
    /// Network access code, which Phase 2 calls the colour code. Written in hex.
    Nac(u16), 12 bits, base 16, "a NAC"
}
identifier! {
    /// Wide area communication network. Written in hex.
    Wacn(u32), 20 bits, base 16, "a WACN"
}
identifier! {
    /// A system within a network. Written in hex.
    SystemId(u16), 12 bits, base 16, "a system ID"
}
identifier! {
    /// A radio or console.
    UnitId(u32), 24 bits, base 10, "a unit ID"
}
identifier! {
    /// A talkgroup.
    GroupId(u16), 16 bits, base 10, "a group"
}
identifier! {
    /// An encryption algorithm. Written in hex.
    AlgorithmId(u8), 8 bits, base 16, "an algorithm ID"
}
identifier! {
    /// The label of an encryption key. Written in hex.
    KeyId(u16), 16 bits, base 16, "a key ID"
}
identifier! {
    /// A manufacturer. Written in hex.
    Mfid(u8), 8 bits, base 16, "an MFID"
}

impl Nac {
    /// The code of equipment that has not been given one.
    pub const DEFAULT: Self = Self(0x293);

    /// Whether it may be sent. F7E and F7F are settings of a receiver.
    pub const fn is_sendable(self) -> bool {
        !matches!(self.0, 0xF7E | 0xF7F)
    }
}

impl UnitId {
    /// No unit in particular.
    pub const NONE: Self = Self(0);
    /// The fixed network.
    pub const SYSTEM: Self = Self(0xFF_FFFD);
    /// A radio that has not been given an address yet.
    pub const REGISTRATION: Self = Self(0xFF_FFFE);
    /// Every unit.
    pub const ALL: Self = Self(0xFF_FFFF);

    /// What a special address stands for; `None` for one that a radio can have.
    pub const fn special(self) -> Option<&'static str> {
        match self {
            Self::NONE => Some("none"),
            Self::SYSTEM => Some("system"),
            Self::REGISTRATION => Some("registration"),
            Self::ALL => Some("all"),
            _ => None,
        }
    }
}

impl GroupId {
    /// No group.
    pub const NONE: Self = Self(0);
    /// Every group.
    pub const ALL: Self = Self(0xFFFF);

    /// What a special address stands for; `None` for an ordinary group.
    pub const fn special(self) -> Option<&'static str> {
        match self {
            Self::NONE => Some("none"),
            Self::ALL => Some("all"),
            _ => None,
        }
    }
}

impl AlgorithmId {
    /// No encryption.
    pub const CLEAR: Self = Self(0x80);

    /// The algorithm's usual name, where it is known.
    pub const fn name(self) -> Option<&'static str> {
        match self.0 {
            0x80 => Some("clear"),
            0x81 => Some("DES-OFB"),
            0x84 => Some("AES-256"),
            0xAA => Some("ADP"),
            _ => None,
        }
    }
}

impl Mfid {
    /// The standard's own messages.
    pub const STANDARD: Self = Self(0);
    /// Motorola.
    pub const MOTOROLA: Self = Self(0x90);
    /// Harris.
    pub const HARRIS: Self = Self(0xA4);
    /// Tait.
    pub const TAIT: Self = Self(0xD8);

    /// Whether it is one of the two values, 00 and 01, that mark a standard message.
    pub const fn is_standard(self) -> bool {
        self.0 <= 1
    }
}

/// A channel: the identifier of a band, and a number within it. Written as `id-number`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
pub struct Channel(u16);

impl Channel {
    /// Its width on the air.
    pub const BITS: u32 = 16;
    /// What sites send where there is no channel.
    pub const NONE: Self = Self(0xFFFF);

    /// The channel, or `None` if `identifier` is above 15 or `number` above 4095.
    pub const fn new(identifier: u8, number: u16) -> Option<Self> {
        if identifier > 15 || number > 4095 {
            return None;
        }
        Some(Self((identifier as u16) << 12 | number))
    }

    /// The channel in the low bits of `bits`.
    pub const fn masked(bits: u64) -> Self {
        Self(bits as u16)
    }

    /// Its 16 bits.
    pub const fn get(self) -> u16 {
        self.0
    }

    /// Which band it is in.
    pub const fn identifier(self) -> u8 {
        (self.0 >> 12) as u8
    }

    /// Its number within the band.
    pub const fn number(self) -> u16 {
        self.0 & 0xFFF
    }
}

impl fmt::Display for Channel {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(&format!("{}-{}", self.identifier(), self.number()))
    }
}

impl FromStr for Channel {
    type Err = ParseIdError;

    fn from_str(text: &str) -> Result<Self, ParseIdError> {
        let parse = || match text.split_once('-') {
            Some((id, number)) => Self::new(id.trim().parse().ok()?, number.trim().parse().ok()?),
            None => parse_number(text, 10)?.try_into().ok().map(Self),
        };
        parse().ok_or_else(|| ParseIdError {
            text: text.into(),
            expected: "a channel (0-0 to 15-4095, or 0 to 65535)".into(),
        })
    }
}

impl<'de> Deserialize<'de> for Channel {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        deserialize(input, 0xFFFF, "a channel", Self::masked)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hex_identifiers_parse_with_or_without_a_prefix() {
        for text in ["BEE00", "0xbee00", "$BEE00", " bee00 "] {
            assert_eq!(text.parse(), Ok(Wacn(0xBEE00)));
        }
        assert_eq!(Nac(0xD6).to_string(), "0D6");
    }

    #[test]
    fn a_value_too_wide_is_refused_with_its_range() {
        let error = "1000".parse::<Nac>().unwrap_err();
        assert_eq!(error.to_string(), "\"1000\" is not a NAC (0 to FFF in hex)");
        assert!("16777216".parse::<UnitId>().is_err());
        assert!(serde_json::from_str::<GroupId>("65536").is_err());
    }

    #[test]
    fn json_takes_numbers_and_spellings_and_gives_numbers() {
        assert_eq!(serde_json::from_str::<Nac>("659").unwrap(), Nac::DEFAULT);
        assert_eq!(
            serde_json::from_str::<Nac>("\"293\"").unwrap(),
            Nac::DEFAULT
        );
        assert_eq!(serde_json::to_string(&Nac::DEFAULT).unwrap(), "659");
    }

    #[test]
    fn channels_are_written_as_identifier_and_number() {
        assert_eq!("3-96".parse(), Ok(Channel(0x3060)));
        assert_eq!(Channel(0x803E).to_string(), "8-62");
        assert!("16-0".parse::<Channel>().is_err());
    }
}
