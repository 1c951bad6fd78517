//! Bands, FCC channel numbers and channel widths.

use std::fmt;
use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use super::Invalid;

/// A radio frequency, in whole hertz. Site files give it in megahertz or hertz, or as text such as
/// `"461.4M"`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(try_from = "serde_json::Value")]
pub struct Frequency(pub u32);

impl TryFrom<f64> for Frequency {
    type Error = Invalid;

    fn try_from(megahertz: f64) -> Result<Self, Invalid> {
        if !(25.0..=1000.0).contains(&megahertz) {
            return Err(Invalid::new(
                megahertz,
                "a frequency in MHz, from 25 to 1000",
            ));
        }
        Ok(Self((megahertz * 1e6).round() as u32))
    }
}

impl TryFrom<serde_json::Value> for Frequency {
    type Error = Invalid;

    fn try_from(value: serde_json::Value) -> Result<Self, Invalid> {
        let text = value.as_str().map_or(value.to_string(), String::from);
        let bare = |number: f64| if number < 1e6 { number * 1e6 } else { number };
        match crate::message::Frequency::from_text(&text, bare) {
            Some(hertz) => Self::try_from(hertz.0 as f64 / 1e6),
            None => Err(Invalid::new(
                text,
                "a frequency such as 461.4 or \"461.4M\"",
            )),
        }
    }
}

impl fmt::Display for Frequency {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let decimals = if self.0.is_multiple_of(100) { 4 } else { 5 };
        write!(f, "{:.decimals$} MHz", f64::from(self.0) / 1e6)
    }
}

const fn megahertz(whole: u32) -> Frequency {
    Frequency(whole * 1_000_000)
}

/// The band of a site.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(try_from = "serde_json::Value")]
#[non_exhaustive]
pub enum Band {
    /// 136 to 174 MHz.
    Vhf,
    /// 403 to 512 MHz.
    Uhf,
    /// 851 to 870 MHz.
    Mhz800,
    /// 800 MHz near the Mexican border, where channels lie 12.5 kHz lower.
    Mhz800Border,
    /// 935 to 940 MHz.
    Mhz900,
}

/// Reads a name, or the number 800 or 900.
impl TryFrom<serde_json::Value> for Band {
    type Error = Invalid;

    fn try_from(value: serde_json::Value) -> Result<Self, Invalid> {
        let name = value
            .as_str()
            .map_or(value.to_string(), str::to_ascii_lowercase);
        Ok(match name.trim() {
            "vhf" => Self::Vhf,
            "uhf" => Self::Uhf,
            "800" => Self::Mhz800,
            "800-border" => Self::Mhz800Border,
            "900" => Self::Mhz900,
            _ => {
                return Err(Invalid::new(
                    name,
                    "a band: vhf, uhf, 800, 800-border or 900",
                ));
            }
        })
    }
}

impl Band {
    /// Where the band's repeaters transmit.
    pub const fn transmit_range(self) -> RangeInclusive<Frequency> {
        match self {
            Self::Vhf => megahertz(136)..=megahertz(174),
            Self::Uhf => megahertz(403)..=megahertz(512),
            Self::Mhz800 | Self::Mhz800Border => megahertz(851)..=megahertz(870),
            Self::Mhz900 => megahertz(935)..=megahertz(940),
        }
    }

    /// The highest FCC channel number, in a band that has them.
    pub const fn last_channel(self) -> Option<u16> {
        match self {
            Self::Vhf | Self::Uhf => None,
            Self::Mhz800 | Self::Mhz800Border => Some(911),
            Self::Mhz900 => Some(399),
        }
    }

    /// A repeater's transmit frequency on an FCC channel, in the numbering from before rebanding.
    ///
    /// Channels 601 to 911 at 800 MHz vary by vendor, and give `None`.
    pub fn channel_frequency(self, channel: u16) -> Option<Frequency> {
        let (first, step, last) = match self {
            Self::Vhf | Self::Uhf => return None,
            Self::Mhz800 => (851_012_500, 25_000, 600),
            Self::Mhz800Border => (851_000_000, 25_000, 600),
            Self::Mhz900 => (935_012_500, 12_500, 399),
        };
        (1..=last)
            .contains(&channel)
            .then(|| Frequency(first + step * u32::from(channel - 1)))
    }

    /// The FCC channel of a repeater's transmit frequency.
    pub fn channel_of(self, transmit: Frequency) -> Option<u16> {
        (1..=self.last_channel()?)
            .find(|&channel| self.channel_frequency(channel) == Some(transmit))
    }

    /// The receive frequency paired with a repeater's transmit frequency, where one is prescribed.
    pub fn paired_receive(self, transmit: Frequency) -> Option<Frequency> {
        if !self.transmit_range().contains(&transmit) {
            return None;
        }
        let split = match (self, transmit.0 / 1_000_000) {
            (Self::Mhz800 | Self::Mhz800Border, _) => -45,
            (Self::Mhz900, _) => -39,
            (Self::Uhf, 450..470) => 5,
            (Self::Uhf, 470..) => 3,
            _ => return None,
        };
        transmit
            .0
            .checked_add_signed(split * 1_000_000)
            .map(Frequency)
    }
}

/// How far a channel's transmitters swing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Deviation {
    /// A 12.5 kHz channel: ±800 Hz of data within ±2.5 kHz.
    #[default]
    Narrow,
    /// A 25 kHz channel: ±1 kHz of data within ±5 kHz.
    Wide,
}

impl Deviation {
    /// The channel's width.
    pub const fn channel_width(self) -> Frequency {
        match self {
            Self::Narrow => Frequency(12_500),
            Self::Wide => Frequency(25_000),
        }
    }
}
