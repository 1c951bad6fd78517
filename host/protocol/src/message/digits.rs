//! Dialled digits.

use std::fmt;
use std::str::FromStr;

use serde_json::Value;

use super::{Error, Scalar};

const PLACES: usize = 10;
/// By value. `?` is reserved, `!` a hook flash, `,` a pause and `~` the escape.
const KEYS: &str = "0123456789*#?!,~";
const ESCAPE: u64 = 15;
const ESCAPED: [(&str, &str); 4] = [("~0", "A"), ("~1", "B"), ("~2", "C"), ("~3", "D")];

/// Ten places of a telephone number, written with `0`-`9`, `*`, `#`, `A`-`D` (which take two
/// places), `!` for a hook flash and `,` for a pause. Unused places are filled with nulls.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Digits(u64);

impl fmt::Display for Digits {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let key = |place: usize| char::from(KEYS.as_bytes()[(self.0 >> (4 * place) & 15) as usize]);
        let keys: String = (0..PLACES).rev().map(key).collect();
        let dialled = keys.trim_end_matches('~').to_owned();
        f.write_str(
            &ESCAPED
                .iter()
                .fold(dialled, |text, (pair, key)| text.replace(pair, key)),
        )
    }
}

impl FromStr for Digits {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let keys =
            (ESCAPED.iter()).fold(text.to_uppercase(), |t, (pair, key)| t.replace(key, pair));
        let values: Option<Vec<usize>> = keys.chars().map(|key| KEYS.find(key)).collect();
        let values = (values.filter(|values| values.len() <= PLACES))
            .ok_or_else(|| Error::range("digits", format!("{text:?}"), Self::range(0)))?;
        let value = |place| values.get(place).map_or(ESCAPE, |&value| value as u64);
        Ok(Self(
            (0..PLACES).fold(0, |bits, place| bits << 4 | value(place)),
        ))
    }
}

impl Scalar for Digits {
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
        let text = value.as_str().map_or(value.to_string(), Into::into);
        text.parse().ok().map(|digits: Self| digits.0)
    }

    fn range(_: u32) -> String {
        "up to 10 of 0-9 * # ! , or A-D, which count twice".into()
    }
}
