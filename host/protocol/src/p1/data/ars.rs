//! Motorola's automatic registration service, by which a radio offers itself for data.

use std::fmt;

use serde::Serialize;

/// An ARS message. A registration's password is left in the packet's data.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Ars {
    /// `register`, `deregister`, `acknowledge` or `unknown`.
    pub name: &'static str,
    /// The name that a device registers under.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub device: Option<String>,
    /// Its user's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub user: Option<String>,
}

/// Takes a count and that much text. Anything but printable ASCII is escaped.
fn text(rest: &mut &[u8]) -> Option<String> {
    let count = *rest.split_off_first()?;
    let text = rest.split_off(..usize::from(count))?;
    Some(text.escape_ascii().to_string()).filter(|text| !text.is_empty())
}

impl Ars {
    pub(super) fn parse(payload: &[u8]) -> Option<Self> {
        let (length, rest) = payload.split_first_chunk()?;
        let (&first, rest) = rest
            .get(..u16::from_be_bytes(*length).into())?
            .split_first()?;
        let mut rest = rest.get(usize::from(first >> 7)..)?;
        let (name, device, user) = match first & 15 {
            0 => ("register", text(&mut rest), text(&mut rest)),
            1 => ("deregister", None, None),
            15 => ("acknowledge", None, None),
            _ => ("unknown", None, None),
        };
        Some(Self { name, device, user })
    }
}

impl fmt::Display for Ars {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "ARS {}", self.name)?;
        (self.device.iter()).try_for_each(|name| write!(f, ", device \"{name}\""))?;
        (self.user.iter()).try_for_each(|name| write!(f, ", user \"{name}\""))
    }
}
