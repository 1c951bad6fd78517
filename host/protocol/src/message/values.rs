//! Small typed fields: timers, codes with names, text and opaque bits.

use std::fmt;
use std::time::Duration;

use serde_json::Value;

use super::Scalar;
use super::field::{largest, number, real};

/// How long a call may last, in tenths of a second. In JSON it is in seconds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct CallTimer(pub u16);

impl CallTimer {
    /// The limit, if there is one.
    pub fn limit(self) -> Option<Duration> {
        (self.0 != 0).then(|| Duration::from_millis(100 * u64::from(self.0)))
    }
}

impl fmt::Display for CallTimer {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.limit() {
            Some(limit) => write!(f, "{:.1} s", limit.as_secs_f64()),
            None => f.write_str("unlimited"),
        }
    }
}

impl Scalar for CallTimer {
    const OPTIONAL: bool = true;

    fn from_bits(bits: u64) -> Self {
        Self(bits as u16)
    }

    fn bits(&self) -> u64 {
        self.0.into()
    }

    fn to_value(&self) -> Value {
        (f64::from(self.0) / 10.0).into()
    }

    fn bits_of(value: &Value) -> Option<u64> {
        let tenths = real(value)? * 10.0;
        (tenths >= 0.0 && (tenths - tenths.round()).abs() < 1e-6).then(|| tenths.round() as u64)
    }

    fn range(_: u32) -> String {
        "0 (no limit) to 6553.5 seconds, in steps of 0.1".into()
    }
}

macro_rules! named_values {
    ($(#[$doc:meta])* $set:ident($int:ty) { $($value:ident = $bits:literal $name:literal,)* }) => {
        $(#[$doc])*
        ///
        /// In JSON it is its name, or its number if it has none.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub struct $set(pub $int);

        impl $set {
            $(
                #[doc = concat!("`\"", $name, "\"`.")]
                pub const $value: Self = Self($bits);
            )*

            fn name(self) -> Option<&'static str> {
                let mut names = [$((Self::$value, $name)),*].into_iter();
                names.find(|name| name.0 == self).map(|name| name.1)
            }
        }

        impl fmt::Display for $set {
            fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
                match self.name() {
                    Some(name) => f.write_str(name),
                    None => write!(f, "{:#X}", self.0),
                }
            }
        }

        impl Scalar for $set {
            fn from_bits(bits: u64) -> Self {
                Self(bits as $int)
            }

            fn bits(&self) -> u64 {
                self.0.into()
            }

            fn to_value(&self) -> Value {
                self.name().map_or(self.0.into(), Into::into)
            }

            fn bits_of(value: &Value) -> Option<u64> {
                match value.as_str() {
                    $(Some($name) => Some($bits),)*
                    _ => number(value, 10),
                }
            }

            fn range(width: u32) -> String {
                format!("0 to {}, or one of: {}", largest(width), [$($name),*].join(", "))
            }
        }
    };
}

named_values! {
    /// The class and operand of an extended function.
    ExtendedFunction(u16) {
        RADIO_CHECK = 0x0000 "radio_check",
        DETACH = 0x007D "detach",
        UNINHIBIT = 0x007E "uninhibit",
        INHIBIT = 0x007F "inhibit",
        RADIO_CHECK_ACK = 0x0080 "radio_check_ack",
        DETACH_ACK = 0x00FD "detach_ack",
        UNINHIBIT_ACK = 0x00FE "uninhibit_ack",
        INHIBIT_ACK = 0x00FF "inhibit_ack",
        REGROUP = 0x0200 "regroup",
        CANCEL_REGROUP = 0x0201 "cancel_regroup",
        LOCK_SELECTOR = 0x0202 "lock_selector",
        UNLOCK_SELECTOR = 0x0203 "unlock_selector",
    }
}

named_values! {
    /// A site's verdict on a registration or an affiliation.
    Outcome(u8) {
        ACCEPTED = 0 "accepted",
        FAILED = 1 "failed",
        DENIED = 2 "denied",
        REFUSED = 3 "refused",
    }
}

named_values! {
    /// A radio's reply to being called.
    Answer(u8) {
        PROCEED = 0x20 "proceed",
        DENY = 0x21 "deny",
        WAIT = 0x22 "wait",
    }
}

/// `DIGITS` hex digits whose meaning is unknown or depends on other fields. A string in JSON.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Opaque<const DIGITS: usize>(pub u64);

impl<const DIGITS: usize> fmt::Display for Opaque<DIGITS> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{:0DIGITS$X}", self.0)
    }
}

impl<const DIGITS: usize> Scalar for Opaque<DIGITS> {
    const OPTIONAL: bool = true;

    fn from_bits(bits: u64) -> Self {
        Self(bits)
    }

    fn bits(&self) -> u64 {
        self.0
    }

    fn to_value(&self) -> Value {
        self.to_string().into()
    }

    fn bits_of(value: &Value) -> Option<u64> {
        number(value, 16)
    }

    fn range(width: u32) -> String {
        format!("\"0\" to \"{:X}\" in hex", largest(width))
    }
}

/// Seven characters of a talker alias, an octet each. Shorter text is padded with spaces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Characters(pub [u8; 7]);

impl Characters {
    fn text(self) -> String {
        self.0.iter().map(|&octet| char::from(octet)).collect()
    }
}

impl fmt::Display for Characters {
    /// Quoted, with anything but printable ASCII escaped.
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "\"{}\"", self.0.escape_ascii())
    }
}

impl Scalar for Characters {
    fn from_bits(bits: u64) -> Self {
        Self(std::array::from_fn(|n| bits.to_be_bytes()[n + 1]))
    }

    fn bits(&self) -> u64 {
        (self.0.iter()).fold(0, |bits, &octet| bits << 8 | u64::from(octet))
    }

    fn to_value(&self) -> Value {
        self.text().into()
    }

    fn bits_of(value: &Value) -> Option<u64> {
        let padded = format!("{:7}", value.as_str()?);
        let octets: Option<Vec<u8>> = padded.chars().map(|c| c.try_into().ok()).collect();
        Some(Self(octets?.try_into().ok()?).bits())
    }

    fn range(_: u32) -> String {
        "a string of up to 7 ASCII characters".into()
    }
}

/// Eight ASCII characters of seven bits each. Shorter text is padded with spaces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PackedText(u64);

impl PackedText {
    /// The characters, padding included.
    pub fn text(self) -> String {
        let character = |n: u32| char::from((self.0 >> (7 * n)) as u8 & 0x7F);
        (0..8).rev().map(character).collect()
    }
}

impl fmt::Display for PackedText {
    /// Quoted, with anything but printable ASCII escaped.
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "\"{}\"", self.text().as_bytes().escape_ascii())
    }
}

impl Scalar for PackedText {
    fn from_bits(bits: u64) -> Self {
        Self(bits)
    }

    fn bits(&self) -> u64 {
        self.0
    }

    fn to_value(&self) -> Value {
        self.text().into()
    }

    fn bits_of(value: &Value) -> Option<u64> {
        let padded = format!("{:8}", value.as_str()?);
        let bits = padded.bytes().fold(0, |bits, c| bits << 7 | u64::from(c));
        (padded.is_ascii() && padded.len() == 8).then_some(bits)
    }

    fn range(_: u32) -> String {
        "a string of up to 8 ASCII characters".into()
    }
}
