//! A whole PDU: its first octet, and what that says follows.

use std::fmt;

use serde_json::Value;

use super::super::Direction;
use super::{MacMessage, PushToTalk, Tdma};
use crate::message::{Body, Error, Field, Members, Object, to_hex};

/// The offset that says that no voice follows.
pub const NO_VOICE: u8 = 7;

/// The type of a PDU.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PduKind {
    /// Messages on a control channel.
    Signal = 0,
    /// A transmission begins.
    Ptt = 1,
    /// It ends.
    EndPtt = 2,
    /// Messages, while there is no call.
    Idle = 3,
    /// Messages, during a call.
    Active = 4,
    /// Not assigned.
    Reserved5 = 5,
    /// Messages, while the channel waits for a reply.
    HangTime = 6,
    /// Not assigned.
    Reserved7 = 7,
}

const KINDS: [(PduKind, &str); 8] = [
    (PduKind::Signal, "signal"),
    (PduKind::Ptt, "ptt"),
    (PduKind::EndPtt, "end_ptt"),
    (PduKind::Idle, "idle"),
    (PduKind::Active, "active"),
    (PduKind::Reserved5, "reserved_5"),
    (PduKind::HangTime, "hangtime"),
    (PduKind::Reserved7, "reserved_7"),
];

impl PduKind {
    /// Its name in JSON.
    pub const fn name(self) -> &'static str {
        KINDS[self as usize].1
    }

    fn has_messages(self) -> bool {
        matches!(
            self,
            Self::Signal | Self::Idle | Self::Active | Self::HangTime
        )
    }
}

/// What follows a PDU's first octet.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Contents {
    /// Messages, back to back.
    Messages(Vec<MacMessage>),
    /// The fields of a push-to-talk PDU, or the octets of a protected or an unassigned one.
    Fields(Body<PushToTalk>),
}

/// A MAC PDU, without its CRC.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pdu {
    /// Its type.
    pub kind: PduKind,
    /// Up to 5: the channel's voice slots before its next cycle starts. 6 is a radio's random
    /// access, and 7 is [`NO_VOICE`].
    pub offset: u8,
    /// The reserved bit of the first octet.
    pub reserved: bool,
    /// Whether the contents are encrypted.
    pub protected: bool,
    /// The rest.
    pub contents: Contents,
}

impl Pdu {
    /// A PDU of messages.
    pub fn new(kind: PduKind, offset: u8, messages: Vec<MacMessage>) -> Self {
        Self {
            kind,
            offset,
            reserved: false,
            protected: false,
            contents: Contents::Messages(messages),
        }
    }

    /// Reads a PDU.
    pub fn parse(octets: &[u8], direction: Direction) -> Self {
        let (&first, rest) = octets.split_first().unwrap_or((&0, &[]));
        let (kind, protected) = (KINDS[usize::from(first >> 5)].0, first & 1 != 0);
        let contents = if protected {
            Contents::Fields(Body::Opaque(rest.to_vec()))
        } else if kind.has_messages() {
            Contents::Messages(MacMessage::parse_all(rest, direction))
        } else {
            Contents::Fields(Body::parse(kind as u32, rest))
        };
        Self {
            kind,
            offset: first >> 2 & 7,
            reserved: first & 2 != 0,
            protected,
            contents,
        }
    }

    /// The PDU as sent, filled with zeros to `size` octets.
    pub fn emit(&self, size: usize) -> Result<Vec<u8>, Error> {
        if self.offset > NO_VOICE {
            return Err(Error::range("offset", self.offset, "0 to 7"));
        }
        let flags = u8::from(self.reserved) << 1 | u8::from(self.protected);
        let mut octets = vec![(self.kind as u8) << 5 | self.offset << 2 | flags];
        match &self.contents {
            Contents::Messages(messages) => {
                octets.extend(messages.iter().flat_map(MacMessage::octets))
            }
            Contents::Fields(body) => octets.extend(body.emit(None)?),
        }
        if octets.len() > size {
            let range = format!("at most {size} in this kind of burst");
            return Err(Error::range(
                "the PDU",
                format!("{} octets", octets.len()),
                range,
            ));
        }
        octets.resize(size, 0);
        Ok(octets)
    }

    /// Its messages, if it is of a kind that has any.
    pub fn messages(&self) -> &[MacMessage] {
        match &self.contents {
            Contents::Messages(messages) => messages,
            Contents::Fields(_) => &[],
        }
    }

    /// The PDU as a JSON object: `pdu`, `offset`, `protected`, any fields, and `messages`.
    pub fn to_json(&self) -> Object {
        let mut object = Object::new();
        object.insert("pdu".into(), self.kind.name().into());
        self.offset.write_json(&mut object, "offset");
        self.protected.write_json(&mut object, "protected");
        if self.reserved {
            self.reserved.write_json(&mut object, "reserved_flag");
        }
        if let Contents::Fields(body) = &self.contents {
            body.write_json(&mut object);
        }
        let messages = self
            .messages()
            .iter()
            .map(|message| Value::from(message.to_json()));
        object.insert("messages".into(), messages.collect());
        object
    }

    /// Builds a PDU from the fields of a JSON object. `hex` is read only if there is no `pdu`.
    pub fn from_json(object: &Object, direction: Direction) -> Result<Self, Error> {
        let mut members = Members::new(object);
        let Some(name) = members.text("pdu")? else {
            let octets = members
                .octets("hex", None)?
                .filter(|octets| !octets.is_empty());
            let octets = octets.ok_or(Error::Missing("pdu".into()))?;
            return members.finish().map(|()| Self::parse(&octets, direction));
        };
        let kind = KINDS
            .iter()
            .find(|kind| kind.1.eq_ignore_ascii_case(name.trim()));
        let names = || format!("one of {}", KINDS.map(|kind| kind.1).join(", "));
        let kind = kind.ok_or_else(|| Error::range("pdu", name, names()))?.0;
        let offset = members.optional("offset", 3)?.unwrap_or(NO_VOICE);
        let protected = bool::read_json(&mut members, "protected", 1)?;
        let reserved = bool::read_json(&mut members, "reserved_flag", 1)?;
        let messages = Self::read_messages(&mut members, direction)?;
        let contents = if kind.has_messages() && !protected {
            Contents::Messages(messages)
        } else if messages.is_empty() {
            let key = (!protected && !object.contains_key("data")).then_some(kind as u32);
            Contents::Fields(Body::read_json(key, &mut members, None)?)
        } else {
            return Err(Error::range("messages", "not empty", "empty in this PDU"));
        };
        members.finish()?;
        Ok(Self {
            kind,
            offset,
            reserved,
            protected,
            contents,
        })
    }

    fn read_messages(
        members: &mut Members,
        direction: Direction,
    ) -> Result<Vec<MacMessage>, Error> {
        let Some(list) = members.get("messages") else {
            return Ok(Vec::new());
        };
        let wrong = || Error::range("messages", list, "a list of objects");
        let read =
            |item: &Value| MacMessage::from_json(item.as_object().ok_or_else(wrong)?, direction);
        let messages: Vec<_> = list
            .as_array()
            .ok_or_else(wrong)?
            .iter()
            .map(read)
            .collect::<Result<_, _>>()?;
        // A receiver must find the same messages.
        let octets: Vec<u8> = messages.iter().flat_map(MacMessage::octets).collect();
        let found = MacMessage::parse_all(&octets, direction).len();
        // An earlier version saved all that followed an opcode of unknown length as its `data`.
        let open_ended = messages.last().is_some_and(|last| last.name() == "unknown");
        if found < messages.len() || found > messages.len() && !open_ended {
            let rule = "of the lengths that their opcodes give, with any null message last";
            return Err(Error::range("messages", to_hex(&octets), rule));
        }
        Ok(messages)
    }
}

/// Without the offset and the padding, which say nothing to people.
impl fmt::Display for Pdu {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.kind.name())?;
        if self.protected {
            f.write_str(" protected")?;
        }
        let said = |message: &&MacMessage| {
            !matches!(message.tdma(), Some(Tdma::Null {} | Tdma::Fill { .. }))
        };
        let text = match &self.contents {
            Contents::Fields(body) => body.describe().join(", "),
            Contents::Messages(messages) => {
                Vec::from_iter(messages.iter().filter(said).map(MacMessage::to_string)).join("; ")
            }
        };
        if text.is_empty() {
            Ok(())
        } else {
            write!(f, ": {text}")
        }
    }
}
