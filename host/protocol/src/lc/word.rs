//! A whole Link Control word: its format octet, its MFID and its message.

use std::fmt;

use super::Lc;
use super::messages::{IMPLICIT, explicit, implicit};
use crate::ids::Mfid;
use crate::message::{Body, Error, Field, Members, Message, Object, to_hex};

const PROTECTED: u8 = 0x80;

/// The 72 bits of a Link Control word. Any 72 bits are one, and are emitted as they were parsed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LinkControl {
    octets: [u8; 9],
    body: Body<Lc>,
}

/// What comes before the message.
#[derive(Clone, Copy)]
struct Format {
    protected: bool,
    lco: u8,
    /// `None` if it is implicit.
    mfid: Option<Mfid>,
}

impl Format {
    fn parse(octets: [u8; 2]) -> Self {
        Self {
            protected: octets[0] & PROTECTED != 0,
            lco: octets[0] & 63,
            mfid: (octets[0] & IMPLICIT == 0).then_some(Mfid::masked(octets[1].into())),
        }
    }

    fn of_key(key: u32) -> Self {
        Self::parse([key as u8, (key >> 8) as u8])
    }

    fn key(self) -> Option<u32> {
        (!self.protected).then_some(match self.mfid {
            None => implicit(self.lco),
            Some(mfid) if mfid.is_standard() => explicit(Mfid::STANDARD, self.lco),
            Some(mfid) => explicit(mfid, self.lco),
        })
    }

    fn body_length(self) -> usize {
        8 - usize::from(self.mfid.is_some())
    }

    fn word(self, body: &Body<Lc>) -> Result<LinkControl, Error> {
        let mut octets = [0; 9];
        octets[0] = u8::from(self.protected) << 7 | u8::from(self.mfid.is_none()) << 6 | self.lco;
        octets[1] = self.mfid.map_or(0, Mfid::get);
        let length = self.body_length();
        octets[9 - length..].copy_from_slice(&body.emit(Some(length))?);
        Ok(LinkControl::parse(octets))
    }

    /// The format that `name`, or else `lco`, `mfid`, `implicit_mfid` and `protected` ask for.
    fn read_json(members: &mut Members) -> Result<Self, Error> {
        let name = members.text("name")?;
        let lco: Option<u8> = members.optional("lco", 6)?;
        let mfid: Option<Mfid> = members.optional("mfid", 8)?;
        let is_implicit: Option<bool> = members.optional("implicit_mfid", 1)?;
        let protected = bool::read_json(members, "protected", 1)? || name == Some("protected");
        let key = match name.filter(|name| !matches!(*name, "unknown" | "protected")) {
            Some(name) => Some(Lc::key_of(name).ok_or(Error::UnknownName(name.into()))?),
            None => None,
        };
        let named = key.map(Self::of_key);
        let lco = (lco.or(named.map(|named| named.lco))).ok_or(Error::Missing("name".into()))?;
        let mfid = mfid.or(named.and_then(|named| named.mfid));
        let mfid = mfid.unwrap_or(Mfid::STANDARD);
        let has_explicit_layout = Lc::LAYOUTS.iter().any(|l| l.0 == explicit(mfid, lco));
        let is_implicit = (is_implicit.or(named.map(|named| named.mfid.is_none())))
            .unwrap_or(mfid == Mfid::STANDARD && !has_explicit_layout);
        if is_implicit && mfid != Mfid::STANDARD {
            return Err(Error::range("mfid", mfid.get(), "0 where it is implicit"));
        }
        let format = Self {
            protected,
            lco,
            mfid: (!is_implicit).then_some(mfid),
        };
        match (named, name) {
            (Some(named), Some(name)) if format.key() != key => {
                Err(Error::conflict(name, format.members(), named.members()))
            }
            _ => Ok(format),
        }
    }

    fn members(self) -> [(&'static str, String); 4] {
        [
            ("protected", self.protected.to_string()),
            ("lco", self.lco.to_string()),
            ("implicit_mfid", self.mfid.is_none().to_string()),
            ("mfid", self.mfid.map_or(0, Mfid::get).to_string()),
        ]
    }
}

impl LinkControl {
    /// The word of a message, with its reserved bits zero.
    pub fn new(message: Lc) -> Result<Self, Error> {
        Format::of_key(message.key()).word(&message.into())
    }

    /// Reads a word.
    pub fn parse(octets: [u8; 9]) -> Self {
        let format = Format::parse([octets[0], octets[1]]);
        let rest = &octets[9 - format.body_length()..];
        let body = Body::parse_if(format.key(), rest);
        Self { octets, body }
    }

    /// The word as sent.
    pub fn octets(&self) -> [u8; 9] {
        self.octets
    }

    fn format(&self) -> Format {
        Format::parse([self.octets[0], self.octets[1]])
    }

    /// The P flag: whether the message is encrypted.
    pub fn is_protected(&self) -> bool {
        self.format().protected
    }

    /// The opcode.
    pub fn lco(&self) -> u8 {
        self.format().lco
    }

    /// The MFID in octet 1; `None` if the SF flag says that the standard's is implied.
    pub fn mfid(&self) -> Option<Mfid> {
        self.format().mfid
    }

    /// The message, unless it is protected or unknown.
    pub fn message(&self) -> Option<&Lc> {
        self.body.message()
    }

    /// The message's name, or `protected` or `unknown`.
    pub fn name(&self) -> &'static str {
        match self.message() {
            Some(message) => message.name(),
            None if self.is_protected() => "protected",
            None => "unknown",
        }
    }

    /// The word as a JSON object.
    pub fn to_json(&self) -> Object {
        let mut object = Object::new();
        self.octets.write_json(&mut object, "hex");
        self.lco().write_json(&mut object, "lco");
        object.insert("name".into(), self.name().into());
        self.is_protected().write_json(&mut object, "protected");
        (self.mfid().is_none()).write_json(&mut object, "implicit_mfid");
        (self.mfid().unwrap_or_default()).write_json(&mut object, "mfid");
        self.body.write_json(&mut object);
        object
    }

    /// Builds a word from the fields of a JSON object. `hex` is ignored.
    pub fn from_json(object: &Object) -> Result<Self, Error> {
        let mut members = Members::new(object);
        let format = Format::read_json(&mut members)?;
        let body = Body::read_json(format.key(), &mut members, Some(format.body_length()))?;
        members.finish()?;
        format.word(&body)
    }
}

impl fmt::Display for LinkControl {
    /// The name and the fields; with `{:#}`, the octets first.
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut parts = self.body.describe();
        if self.message().is_none() {
            let mfid = self.mfid().map(|mfid| mfid.describe("mfid"));
            parts.splice(..0, [self.lco().describe("lco")].into_iter().chain(mfid));
        }
        if f.alternate() {
            write!(f, "{} ", to_hex(&self.octets))?;
        }
        f.write_str(self.name())?;
        match parts.is_empty() {
            true => Ok(()),
            false => write!(f, ": {}", parts.join(", ")),
        }
    }
}
