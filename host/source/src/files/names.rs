//! What other programs put in a recording's name.

use std::path::Path;

use chrono::{DateTime, Datelike, FixedOffset, Local, NaiveDateTime, TimeDelta, Utc};

use super::{Format, Phase};
use twoslot_dsp::Hertz;

/// The lowest frequency that a number is taken for in a name of no known pattern.
const LOWEST_BARE: f64 = 25e6;

/// What a name tells.
#[derive(Debug, Default, PartialEq)]
pub(super) struct Named {
    pub format: Option<Format>,
    pub rate: Option<u32>,
    pub center: Option<Hertz>,
    pub phase: Option<Phase>,
    pub start: Option<DateTime<Utc>>,
    /// Whether two channels are I and Q.
    pub iq: bool,
}

/// The value of a word such as `12khz`, if it ends in `unit`.
fn quantity(word: &str, unit: &str) -> Option<f64> {
    let number = word.strip_suffix(unit)?;
    let digits = number.strip_suffix(['k', 'm', 'g']).unwrap_or(number);
    let plain = digits
        .bytes()
        .all(|byte| byte.is_ascii_digit() || byte == b'.');
    let value = twoslot_protocol::quantity::scaled(number, &[], |number| number);
    value.filter(|_| plain).map(f64::round)
}

/// The date and time among the words of a name. Without a zone it is local time, but in gqrx's.
fn start(words: &[&str]) -> Option<DateTime<Utc>> {
    const FORMS: [&str; 7] = [
        "%Y%m%d_%H%M%S",
        "%H-%M-%S_%d-%m-%Y",
        "%Y-%m-%d_%H-%M-%S",
        "%Y-%m-%d_%H%M%S",
        "%Y%m%dt%H%M%S",
        "%Y-%m-%dt%H-%M-%S",
        "%Y-%m-%dt%H:%M:%S",
    ];
    let mut runs = words.windows(2).chain(words.windows(1));
    runs.find_map(|run| {
        let text = run.join("_");
        // The parser would also take numbers without their leading zeros.
        let read = |form: &str| {
            let (time, rest) = NaiveDateTime::parse_and_remainder(&text, form).ok()?;
            let is_whole = time.format(form).to_string() + rest == text
                && !rest.starts_with(|c: char| c.is_ascii_digit());
            (is_whole && (1990..2200).contains(&time.year())).then_some((time, rest))
        };
        let (time, rest) = FORMS.into_iter().find_map(read)?;
        let zone = rest.trim_start_matches(|c: char| c == '.' || c.is_ascii_digit());
        let fraction = format!("0{}", &rest[..rest.len() - zone.len()])
            .parse::<f64>()
            .unwrap_or(0.0);
        let time = time + TimeDelta::microseconds((fraction * 1e6).round() as i64);
        let offset = zone
            .split_at_checked(1)
            .filter(|(sign, _)| ["+", "-"].contains(sign));
        let offset =
            offset.map(|(sign, digits)| format!("{sign}{}", digits.replace(['-', ':'], "")));
        match offset
            .filter(|offset| offset.len() == 5)
            .and_then(|offset| offset.parse::<FixedOffset>().ok())
        {
            Some(offset) => Some(time.and_local_timezone(offset).earliest()?.to_utc()),
            None if zone.starts_with('z') || words[0] == "gqrx" || words.contains(&"utc") => {
                Some(time.and_utc())
            }
            None => Some(time.and_local_timezone(Local).earliest()?.to_utc()),
        }
    })
}

impl Named {
    pub fn of(path: &Path) -> Self {
        let stem = path
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .to_ascii_lowercase();
        let words: Vec<&str> = stem.split(['_', ' ']).collect();
        let has = |word: &str| words.contains(&word);
        let number = |word: &str| word.parse::<u64>().ok().map(|number| number as f64);
        let with_unit = |unit| words.iter().find_map(|word| quantity(word, unit));
        let mut format = Format::of(path);
        let mut rate = with_unit("sps");
        let center = match words[..] {
            ["gqrx", _, _, center, stated, "fc", ..] => {
                (format, rate) = (format.or(Some(Format::Cf32)), number(stated));
                number(center)
            }
            // SDR++ and SDR#.
            ["baseband" | "sdrsharp", ..] => with_unit("hz"),
            // sdrtrunk: a tuner, then a channel's samples or symbols.
            [.., center, "baseband", date, _] if date.len() == 8 => number(center),
            [date, time, center, ..]
                if (date.len(), time.len()) == (8, 6) && number(date).is_some() =>
            {
                number(center)
                    .or(with_unit("hz"))
                    .filter(|&hertz| hertz >= LOWEST_BARE)
            }
            _ => with_unit("hz").filter(|&hertz| hertz >= LOWEST_BARE),
        };
        let phases = [("9600bps", Phase::One), ("12000bps", Phase::Two)];
        Self {
            format,
            rate: rate.map(|rate| rate as u32),
            center: center.filter(|&hertz| hertz > 0.0).map(Hertz),
            phase: phases
                .into_iter()
                .find(|(word, _)| has(word))
                .map(|(_, phase)| phase),
            start: start(&words),
            iq: has("iq") || has("baseband"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_date_in_the_name_is_the_start() {
        let time = "2024-01-02T03:04:05".parse::<NaiveDateTime>().unwrap();
        let local = time.and_local_timezone(Local).unwrap().to_utc();
        for (name, start) in [
            (
                "gqrx_20240102_030405_851012500_1800000_fc.raw",
                Some(time.and_utc()),
            ),
            (
                "SDRSharp_20240102_030405Z_12kHz_IQ.wav",
                Some(time.and_utc()),
            ),
            ("site_2024-01-02T03-04-05Z.cu8", Some(time.and_utc())),
            ("baseband_851012500Hz_03-04-05_02-01-2024.wav", Some(local)),
            (
                "RTL_2832_852000000_baseband_20240102_030405.wav",
                Some(local),
            ),
            (
                "x_2024-01-02T03-04-05.500Z.cf32",
                Some(time.and_utc() + TimeDelta::milliseconds(500)),
            ),
            ("x_2024-01-02T05-04-05+0200.cf32", Some(time.and_utc())),
            ("x_2024-01-01T22-04-05-05-00.cf32", Some(time.and_utc())),
            ("20241302_030405.cu8", None),
            ("2048000_48000.cu8", None),
        ] {
            assert_eq!(Named::of(Path::new(name)).start, start, "{name}");
        }
    }

    #[test]
    fn each_programs_name_gives_its_centre_and_rate() {
        for (name, center, rate) in [
            (
                "gqrx_20240102_030405_851012500_1800000_fc.raw",
                Some(851_012_500.0),
                Some(1_800_000),
            ),
            (
                "baseband_851012500Hz_03-04-05_02-01-2024.wav",
                Some(851_012_500.0),
                None,
            ),
            (
                "SDRSharp_20160101_231914Z_12kHz_IQ.wav",
                Some(12_000.0),
                None,
            ),
            (
                "20240102_030405_851012500_County_Site_1_baseband.wav",
                Some(851_012_500.0),
                None,
            ),
            (
                "RTL_2832_852000000_baseband_20240102_030405.wav",
                Some(852e6),
                None,
            ),
            (
                "site_851.0125MHz_2.048Msps.cu8",
                Some(851_012_500.0),
                Some(2_048_000),
            ),
            ("voice_48kHz.wav", None, None),
            ("20240102_030405_7.cu8", None, None),
            ("infHz_nansps.cu8", None, None),
        ] {
            let named = Named::of(Path::new(name));
            assert_eq!(
                (named.center, named.rate),
                (center.map(Hertz), rate),
                "{name}"
            );
        }
    }
}
