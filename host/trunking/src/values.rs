//! Values of both kinds of site file, each checked as it is read.

use std::time::Duration;

use serde::Deserialize;

/// The longest time in a site file: 30 days.
pub const LONGEST: Duration = Duration::from_secs(30 * 86_400);

#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[serde(try_from = "f64")]
pub struct Seconds(pub Duration);

impl Seconds {
    pub const fn whole(seconds: u64) -> Self {
        Self(Duration::from_secs(seconds))
    }
}

impl TryFrom<f64> for Seconds {
    type Error = String;

    fn try_from(seconds: f64) -> Result<Self, String> {
        let time = Duration::try_from_secs_f64(seconds)
            .ok()
            .filter(|&time| time <= LONGEST);
        time.map(Self)
            .ok_or_else(|| format!("`{seconds}` is not a number of seconds from 0 to 30 days"))
    }
}

/// A whole number from `LEAST` to `MOST`.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(try_from = "i64")]
pub struct Within<const LEAST: u8, const MOST: u8>(pub u8);

impl<const LEAST: u8, const MOST: u8> TryFrom<i64> for Within<LEAST, MOST> {
    type Error = String;

    fn try_from(value: i64) -> Result<Self, String> {
        let number = u8::try_from(value)
            .ok()
            .filter(|number| (LEAST..=MOST).contains(number));
        number
            .map(Self)
            .ok_or_else(|| format!("`{value}` is not a number from {LEAST} to {MOST}"))
    }
}
