//! The kinds of value in a site file, each checked as it is read.

use chrono::{NaiveDateTime, NaiveTime};
use serde::Deserialize;
use twoslot_protocol::ltr::{Invalid, Key};

pub use crate::values::{Seconds, Within};

#[derive(Clone, Copy, Debug, Default, Deserialize)]
#[serde(try_from = "f64")]
pub struct Probability(pub f64);

impl TryFrom<f64> for Probability {
    type Error = String;

    fn try_from(value: f64) -> Result<Self, String> {
        (0.0..=1.0)
            .contains(&value)
            .then_some(Self(value))
            .ok_or_else(|| format!("`{value}` is not a probability, 0 to 1"))
    }
}

/// Keys to press, or a telephone number.
#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(try_from = "String")]
pub struct Keys(pub Vec<Key>);

impl TryFrom<String> for Keys {
    type Error = Invalid;

    fn try_from(text: String) -> Result<Self, Invalid> {
        Key::sequence(&text).map(Self)
    }
}

/// TOML's own dates and times, or the same in quotes.
fn clock_text(value: toml::Value) -> String {
    match value {
        toml::Value::String(text) => text.trim().replace(' ', "T"),
        toml::Value::Datetime(time) => time.to_string(),
        other => other.to_string(),
    }
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(try_from = "toml::Value")]
pub struct LocalTime(pub NaiveDateTime);

impl TryFrom<toml::Value> for LocalTime {
    type Error = String;

    fn try_from(value: toml::Value) -> Result<Self, String> {
        let text = clock_text(value);
        // Four digits of year keep every later time within the calendar's range.
        let time = text.parse().ok().filter(|_| text.find('-') == Some(4));
        time.map(Self)
            .ok_or_else(|| format!("`{text}` is not a local time such as 2025-01-06T09:00:00"))
    }
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(try_from = "toml::Value")]
pub struct TimeOfDay(pub NaiveTime);

impl TimeOfDay {
    pub const fn hour(hour: u32) -> Self {
        Self(NaiveTime::from_hms_opt(hour, 0, 0).expect("an hour of the day"))
    }
}

impl TryFrom<toml::Value> for TimeOfDay {
    type Error = String;

    fn try_from(value: toml::Value) -> Result<Self, String> {
        let text = clock_text(value);
        text.parse()
            .map(Self)
            .map_err(|_| format!("`{text}` is not a time of day such as 18:00:00"))
    }
}
