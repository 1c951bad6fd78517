//! The site file as it is written. Each value is checked as it is read.

use serde::{Deserialize, Deserializer, de};
use toml::Spanned;
use twoslot_protocol::ids::{AlgorithmId, GroupId, KeyId, Nac, SystemId, UnitId, Wacn};
use twoslot_protocol::message::Frequency;

use super::Purpose;
use crate::p25::Phase;
use crate::p25::band_plan::PLAUSIBLE;
use crate::values::{Seconds, Within};

/// Read before the rest, which a later format may have changed.
#[derive(Deserialize)]
pub struct Version {
    pub format: Option<Spanned<u32>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct File {
    #[serde(rename = "format")]
    _format: Option<u32>,
    pub seconds: Option<Seconds>,
    #[serde(default)]
    pub seed: u64,
    pub site: Site,
    pub band: Option<Spanned<Band>>,
    #[serde(default)]
    pub air: Air,
    pub channel: Spanned<Vec<Spanned<Channel>>>,
    #[serde(default, alias = "neighbor")]
    pub neighbour: Vec<Spanned<Neighbour>>,
    #[serde(default)]
    pub patch: Vec<Spanned<Patch>>,
    #[serde(default)]
    pub group: Vec<Spanned<Group>>,
    #[serde(default)]
    pub radio: Vec<Spanned<Radio>>,
    #[serde(default)]
    pub event: Vec<Spanned<Cue>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Site {
    pub wacn: Spanned<Wacn>,
    pub sysid: Spanned<SystemId>,
    pub nac: Spanned<Nac>,
    pub rfss: Option<u8>,
    pub site: Option<u8>,
    pub hang_time: Option<Seconds>,
    pub queue_time: Option<Seconds>,
    pub longest_call: Option<Seconds>,
}

#[derive(Clone, Copy, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Band {
    pub base: Option<Downlink>,
    pub spacing: Option<Hertz>,
    pub uplink_offset: Option<Hertz>,
}

/// What happens between a site and its radios.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize)]
#[serde(deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Air {
    /// Between messages: the share that is lost.
    #[serde(deserialize_with = "within::<_, 0, 1>")]
    pub loss: f64,
    /// Between messages: the share that comes twice.
    #[serde(deserialize_with = "within::<_, 0, 1>")]
    pub repeat: f64,
    /// In samples: Eb/N0 of a carrier whose level is 0 dB. Without it there is no noise.
    #[serde(deserialize_with = "some_within::<_, -20, 100>")]
    pub ebn0: Option<f64>,
    /// In samples: the greatest Doppler shift of Rayleigh fading, in hertz.
    #[serde(deserialize_with = "some_within::<_, 0, 500>")]
    pub fading: Option<f64>,
    /// In samples: the delay of a second path of equal power on the downlink, in microseconds.
    #[serde(deserialize_with = "some_within::<_, 0, 1000>")]
    pub echo: Option<f64>,
    /// In samples: the error of every carrier, in hertz.
    #[serde(deserialize_with = "within::<_, -5000, 5000>")]
    pub carrier_offset: f64,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Channel {
    pub frequency: Downlink,
    #[serde(rename = "use")]
    pub purpose: Purpose,
    #[serde(default, deserialize_with = "within::<_, -80, 80>")]
    pub level: f64,
    pub device: Option<String>,
    #[serde(default)]
    pub simulcast: bool,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Neighbour {
    pub rfss: u8,
    pub site: u8,
    pub frequency: Downlink,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Patch {
    pub supergroup: GroupId,
    pub groups: Vec<GroupId>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Group {
    pub id: GroupId,
    pub priority: Option<Within<1, 7>>,
    pub phase: Option<Within<1, 2>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Radio {
    pub id: UnitId,
    pub group: Option<GroupId>,
    pub phase: Option<Within<1, 2>>,
    pub on: Option<Seconds>,
    #[serde(default)]
    pub barred: bool,
    pub answers: Option<bool>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Cue {
    pub at: Seconds,
    pub action: Verb,
    pub radio: Option<UnitId>,
    pub group: Option<GroupId>,
    pub target: Option<UnitId>,
    pub duration: Option<Seconds>,
    pub voice: Option<String>,
    pub emergency: Option<bool>,
    pub algorithm: Option<Spanned<AlgorithmId>>,
    pub key_id: Option<Spanned<KeyId>>,
    pub value: Option<u16>,
    pub every: Option<Seconds>,
    pub times: Option<u32>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Verb {
    Call,
    Affiliate,
    On,
    Off,
    Alarm,
    CallAlert,
    Status,
    Message,
    RadioCheck,
    Inhibit,
    Uninhibit,
    FailControl,
}

pub fn phase(number: Option<Within<1, 2>>) -> Phase {
    if matches!(number, Some(Within(1))) {
        Phase::One
    } else {
        Phase::Two
    }
}

fn within<'de, D: Deserializer<'de>, const LEAST: i32, const MOST: i32>(
    input: D,
) -> Result<f64, D::Error> {
    let value = f64::deserialize(input)?;
    match (f64::from(LEAST)..=f64::from(MOST)).contains(&value) {
        true => Ok(value),
        false => Err(de::Error::custom(format!(
            "`{value}` is not a number from {LEAST} to {MOST}"
        ))),
    }
}

fn some_within<'de, D: Deserializer<'de>, const LEAST: i32, const MOST: i32>(
    input: D,
) -> Result<Option<f64>, D::Error> {
    within::<D, LEAST, MOST>(input).map(Some)
}

/// A distance between frequencies: a number of hertz, or text such as `"6.25k"`.
#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "toml::Value")]
pub struct Hertz(pub Frequency);

/// A radio frequency, which may also be a number of megahertz.
#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "toml::Value")]
pub struct Downlink(pub Frequency);

/// The hertz in a value, in which a bare number counts as `bare` gives it.
fn hertz(value: &toml::Value, bare: fn(f64) -> f64) -> Option<Frequency> {
    let text = value.as_str().map_or(value.to_string(), String::from);
    Frequency::from_text(&text, bare)
}

impl TryFrom<toml::Value> for Hertz {
    type Error = String;

    fn try_from(value: toml::Value) -> Result<Self, String> {
        let found = hertz(&value, |hertz| hertz).map(Self);
        found.ok_or_else(|| {
            format!("`{value}` is not a frequency such as \"6.25k\", \"-45M\" or 6250")
        })
    }
}

impl TryFrom<toml::Value> for Downlink {
    type Error = String;

    fn try_from(value: toml::Value) -> Result<Self, String> {
        let found = hertz(
            &value,
            |number| if number < 1e4 { number * 1e6 } else { number },
        );
        let found = found
            .filter(|frequency| PLAUSIBLE.contains(&frequency.0))
            .map(Self);
        found.ok_or_else(|| {
            format!("`{value}` is not a frequency from 25 MHz to 6 GHz, such as \"851.0125M\"")
        })
    }
}
