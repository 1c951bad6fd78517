//! Motorola's location request and response protocol.

use std::fmt;

use serde::Serialize;

use crate::message::{Reader, to_hex};
use crate::talker::{Degrees, Fix};

/// An LRRP message, read up to the first token that is not known.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Lrrp {
    /// `request`, `report` or `unknown`.
    pub name: &'static str,
    /// The message's first octet.
    pub code: u8,
    /// What ties a report to its request, in hex.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub request: Option<String>,
    /// When the position was taken, as `2025-03-04T15:10:00`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time: Option<String>,
    /// Where the radio is. A southern latitude is read as a sign and a magnitude.
    #[serde(flatten)]
    pub fix: Option<Fix>,
    /// A southern latitude as other sources read it: in two's complement.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub other_latitude: Option<Degrees>,
}

impl Lrrp {
    pub(super) fn parse(payload: &[u8]) -> Option<Self> {
        let (&[code, length], rest) = payload.split_first_chunk()?;
        let mut tokens = &rest[..rest.len().min(length.into())];
        let name = match code {
            0x05 | 0x09 | 0x0F => "request",
            0x07 | 0x0D => "report",
            _ => "unknown",
        };
        let mut message = Self {
            name,
            code,
            ..Self::default()
        };
        let mut course = None;
        while message.token(&mut tokens, &mut course).is_some() {}
        message.fix.iter_mut().for_each(|fix| fix.course = course);
        Some(message)
    }

    fn token(&mut self, tokens: &mut &[u8], course: &mut Option<Degrees>) -> Option<()> {
        let token = *tokens.split_off_first()?;
        let length = match token {
            0x22 => (*tokens.split_off_first()?).into(),
            // A request uses the same tokens to say what it wants, with nothing after them.
            _ if self.name != "report" => return None,
            0x34 => 5,
            0x66 => 8,
            0x51 => 10,
            0x69 => 11,
            0x55 => 15,
            0x56 => 1,
            0x6C => 2,
            _ => return None,
        };
        let octets = tokens.split_off(..length)?;
        let mut reader = Reader::new(octets);
        match token {
            0x22 => self.request = Some(to_hex(octets)),
            0x34 => {
                let [year, month, day, h, m, s] = [14, 4, 5, 5, 6, 6].map(|w| reader.take(w));
                self.time = Some(format!(
                    "{year:04}-{month:02}-{day:02}T{h:02}:{m:02}:{s:02}"
                ));
            }
            0x56 => *course = Some(Degrees::new(2.0 * f64::from(octets[0]))),
            0x6C => {}
            _ => {
                let [north, east] = [0; 2].map(|_| reader.take(32) as i32);
                let degrees =
                    |steps: i32, span| Degrees::new(f64::from(steps) * span / 2f64.powi(31));
                let signed = north.signum() * (north & i32::MAX);
                self.fix = Some(Fix::at(degrees(signed, 90.0), degrees(east, 180.0)));
                self.other_latitude = (north < 0).then(|| degrees(north, 90.0));
            }
        }
        Some(())
    }
}

impl fmt::Display for Lrrp {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "LRRP {}", self.name)?;
        (self.fix.iter()).try_for_each(|fix| write!(f, ", {fix}"))?;
        (self.time.iter()).try_for_each(|time| write!(f, ", at {time}"))
    }
}
