//! Signalling inside the voice band: DTMF keys, prompt tones and Morse.

use std::fmt;
use std::str::FromStr;
use std::time::Duration;

use serde::Serialize;

use super::Invalid;

const KEYPAD: &str = "123A456B789C*0#D";

/// A DTMF key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub struct Key(char);

impl Key {
    /// The low tones, by row of the keypad, in hertz.
    pub const ROWS: [f64; 4] = [697.0, 770.0, 852.0, 941.0];
    /// The high tones, by column.
    pub const COLUMNS: [f64; 4] = [1209.0, 1336.0, 1477.0, 1633.0];
    /// How long a dialler sounds a key, and how long it then pauses.
    pub const TIME: Duration = Duration::from_millis(100);

    /// The key at a row and column, each below 4.
    pub fn at(row: usize, column: usize) -> Option<Self> {
        KEYPAD
            .chars()
            .nth(row * 4 + column)
            .filter(|_| column < 4)
            .map(Self)
    }

    /// The keys of a number as people write it. Spaces, hyphens and brackets are skipped.
    pub fn sequence(text: &str) -> Result<Vec<Self>, Invalid> {
        let keys = text.chars().filter(|c| !" -()".contains(*c));
        keys.map(|c| {
            let key = c.to_ascii_uppercase();
            KEYPAD
                .contains(key)
                .then_some(Self(key))
                .ok_or_else(|| Invalid::new(c, "a DTMF key: 0 to 9, A to D, * or #"))
        })
        .collect()
    }

    /// What is printed on the key.
    pub const fn symbol(self) -> char {
        self.0
    }

    /// The low and the high tone, in hertz.
    pub fn tones(self) -> [f64; 2] {
        let place = KEYPAD.find(self.0).expect("every key is on the keypad");
        [Self::ROWS[place / 4], Self::COLUMNS[place % 4]]
    }
}

/// A tone with which an interconnect tells its user something.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Prompt {
    /// Dial a number.
    Dial,
    /// The other party is being rung, or you are.
    Ring,
    /// The other party is busy.
    Busy,
    /// The call is refused or cut off.
    Reorder,
    /// Overdial a group.
    Overdial,
    /// The call's time is nearly up.
    Warning,
}

impl Prompt {
    /// The two tones, in hertz.
    pub const fn tones(self) -> [f64; 2] {
        match self {
            Self::Dial => [350.0, 440.0],
            Self::Ring => [440.0, 480.0],
            Self::Busy | Self::Reorder => [480.0, 620.0],
            Self::Overdial => [1000.0; 2],
            Self::Warning => [1400.0; 2],
        }
    }

    /// Whether it sounds at `elapsed` after its start.
    pub const fn sounds_at(self, elapsed: Duration) -> bool {
        let ms = elapsed.as_millis();
        match self {
            Self::Dial => true,
            Self::Ring => ms % 6000 < 2000,
            Self::Busy => ms % 1000 < 500,
            Self::Reorder => ms % 500 < 250,
            Self::Overdial | Self::Warning => ms < 300,
        }
    }
}

const MORSE_SYMBOLS: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789/";
const MORSE: [&str; 37] = [
    ".-", "-...", "-.-.", "-..", ".", "..-.", "--.", "....", "..", ".---", "-.-", ".-..", "--",
    "-.", "---", ".--.", "--.-", ".-.", "...", "-", "..-", "...-", ".--", "-..-", "-.--", "--..",
    "-----", ".----", "..---", "...--", "....-", ".....", "-....", "--...", "---..", "----.",
    "-..-.",
];

/// A station's call sign.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CallSign(String);

impl CallSign {
    /// A Morse dot at 20 words a minute.
    pub const DOT: Duration = Duration::from_millis(60);

    /// The call sign in Morse: whether the key is down in each dot's time.
    pub fn keying(&self) -> Vec<bool> {
        let letter = |symbol| {
            let code = MORSE[MORSE_SYMBOLS.find(symbol).expect("checked when parsed")];
            let marks = code
                .chars()
                .map(|mark| vec![true; if mark == '-' { 3 } else { 1 }]);
            marks.collect::<Vec<_>>().join(&false)
        };
        self.0
            .chars()
            .map(letter)
            .collect::<Vec<_>>()
            .join(&[false; 3][..])
    }

    /// How long it takes to send.
    pub fn duration(&self) -> Duration {
        Self::DOT * self.keying().len() as u32
    }
}

impl FromStr for CallSign {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        let sign = text.trim().to_ascii_uppercase();
        if !(1..=16).contains(&sign.len()) || !sign.chars().all(|c| MORSE_SYMBOLS.contains(c)) {
            return Err(Invalid::new(
                text,
                "a call sign: up to 16 letters, digits and strokes",
            ));
        }
        Ok(Self(sign))
    }
}

impl fmt::Display for CallSign {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}
