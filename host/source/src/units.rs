//! Quantities as people type them.

use chrono::{DateTime, Datelike, Utc};
use twoslot_dsp::Hertz;

fn scaled(text: &str, units: &[&str]) -> Option<f64> {
    twoslot_protocol::quantity::scaled(text, units, |number| number)
}

/// A distance between frequencies, of either sign.
pub fn offset(text: &str) -> Result<Hertz, String> {
    scaled(text, &["hz"])
        .map(Hertz)
        .ok_or("write a frequency such as -12.5k, 12500 or 0.0125MHz".into())
}

/// A radio frequency.
pub fn frequency(text: &str) -> Result<Hertz, String> {
    match scaled(text, &["hz"]) {
        Some(hertz @ 1e4..=1e11) => Ok(Hertz(hertz)),
        Some(hertz @ 1.0..1e4) => Err(format!(
            "{hertz} Hz is no radio frequency; for megahertz write {hertz}M"
        )),
        _ => Err("write a frequency such as 851.0125M, 851012500 or 851.0125MHz".into()),
    }
}

/// Samples a second.
pub fn rate(text: &str) -> Result<u32, String> {
    let rate =
        scaled(text, &["hz", "s/s", "sps"]).filter(|rate| (0.0..=u32::MAX.into()).contains(rate));
    rate.map(|rate| rate.round() as u32)
        .ok_or("write a rate such as 48000, 250k or 2.048M".into())
}

/// A time with its zone.
pub fn time(text: &str) -> Result<DateTime<Utc>, String> {
    let time = text
        .parse::<DateTime<Utc>>()
        .ok()
        .filter(|time| (1970..=9999).contains(&time.year()));
    time.ok_or(
        "write a time with its zone, such as 2025-01-06T09:00:00Z or 2025-01-06T09:00:00-05:00"
            .into(),
    )
}

/// A parser for a number within limits.
pub fn within(least: f64, most: f64) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| {
        let number = text
            .trim()
            .parse()
            .ok()
            .filter(|number| (least..=most).contains(number));
        number.ok_or_else(|| format!("it must be a number from {least} to {most}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn frequency_may_be_typed_in_several_ways() {
        for text in [
            "851.0125M",
            "851012500",
            "851.0125MHz",
            "851.0125 mhz",
            "851012.5k",
            "8.510125e8",
        ] {
            assert_eq!(frequency(text), Ok(Hertz(851_012_500.0)), "{text}");
        }
        assert_eq!(offset("-12.5kHz"), Ok(Hertz(-12_500.0)));
        assert_eq!(rate("2.048MS/s"), Ok(2_048_000));
    }

    #[test]
    fn megahertz_without_a_unit_is_not_guessed() {
        assert!(frequency("851.0125").unwrap_err().contains("851.0125M"));
        for text in ["", "M", "nan", "inf", "-851M", "851,0125M"] {
            assert!(frequency(text).is_err(), "{text}");
        }
    }
}
