//! One message of a PDU: its opcode, its length and its fields.

use std::fmt;

use super::super::Direction;
use super::Tdma;
use super::layouts::{AS_BLOCK, BOTH_WAYS, HARRIS_ALIAS, INBOUND, OTHER_LENGTH};
use super::lengths::{self, Length, is_vendor};
use crate::ids::Mfid;
use crate::message::{Body, Error, Field, Members, Message, Object, to_hex};
use crate::p1;

/// The octets of a trunking block's arguments.
const ARGUMENTS: usize = 8;
/// What is added to a trunking block's opcode.
const BLOCK_OPCODE: u8 = 0x40;
/// Harris sites repeat a radio's whole PDU inside their own. Its first octet, this one, then looks
/// like an opcode; its message follows, and then its CRC.
const RELAY: u8 = 0x80;

/// The characters that a Harris alias usually has.
const USUAL_ALIAS: usize = 14;

/// A message in a MAC PDU.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MacMessage {
    header: Header,
    /// What follows the header. A length octet is zero in `fields` when it is right.
    body: Vec<u8>,
    fields: Fields,
    /// What follows a relayed message in its PDU.
    relay_trailer: Option<Vec<u8>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Fields {
    Tdma(Body<Tdma>),
    /// With the length octet that precedes them, if that is wrong.
    Block(Body<p1::Outbound>, Option<u8>),
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Header {
    direction: Direction,
    opcode: u8,
    mfid: Option<Mfid>,
}

impl Header {
    fn of_key(direction: Direction, key: u32) -> Self {
        let opcode = key as u8;
        let mfid = is_vendor(opcode).then_some(Mfid::masked((key >> 8).into()));
        Self {
            direction,
            opcode,
            mfid,
        }
    }

    fn key(self) -> u32 {
        let vendor = self.mfid.filter(|mfid| !mfid.is_standard());
        let key = u32::from(vendor.map_or(0, Mfid::get)) << 8 | u32::from(self.opcode);
        let shared = self.mfid.is_some() || BOTH_WAYS.contains(&self.opcode);
        if shared || self.direction == Direction::Outbound {
            key
        } else {
            key | INBOUND
        }
    }

    /// The layout's key, given whether an alias would have its usual length.
    fn layout(self, usual_alias: bool) -> u32 {
        match self.key() {
            HARRIS_ALIAS if !usual_alias => HARRIS_ALIAS | OTHER_LENGTH,
            key => key,
        }
    }

    fn is_block(self) -> bool {
        self.direction == Direction::Outbound && AS_BLOCK.contains(&self.opcode)
    }

    fn size(self) -> usize {
        1 + usize::from(self.mfid.is_some())
    }

    fn length(self) -> Length {
        lengths::of(self.direction, self.opcode, self.mfid.unwrap_or_default())
    }

    /// The size of the body at the start of `rest`, if that can be told and is all there.
    fn body_size(self, rest: &[u8]) -> Option<usize> {
        let first = rest.first().map(|&octet| usize::from(octet));
        let size = match self.length() {
            Length::Fixed(length) | Length::Stated(length) => length - self.size(),
            Length::Counted => (first? & 63)
                .checked_sub(self.size())
                .filter(|&size| size > 0)?,
            Length::Entries(each) => 1 + each * (1 + (first? & 3)),
            Length::Rest => rest.len(),
        };
        (size <= rest.len()).then_some(size)
    }

    /// Turns a right length octet into zero, and back.
    fn toggle_length(self, body: &mut [u8]) {
        if let (Length::Stated(_) | Length::Counted, size @ 1..) = (self.length(), body.len()) {
            body[0] ^= (size + self.size()) as u8;
        }
    }

    fn parse(self, sent: &[u8]) -> Fields {
        let mut body = sent.to_vec();
        self.toggle_length(&mut body);
        let fields = if self.is_block() {
            // The arguments end with the message: a length octet or reserved bits lead them.
            let padded = [&[0; ARGUMENTS], &body[..]].concat();
            let key = (self.opcode - BLOCK_OPCODE).into();
            let wrong_length = (body.len() > ARGUMENTS && body[0] != 0).then_some(sent[0]);
            Fields::Block(Body::parse(key, &padded[body.len()..]), wrong_length)
        } else {
            let key = self.layout(body.len() == 1 + USUAL_ALIAS);
            let mut fields = Body::<Tdma>::parse(key, &body);
            // Zeros after the fields are kept too, where they set the length.
            if let (Length::Counted, Body::Known { message, reserved }) =
                (self.length(), &mut fields)
                && message.emit().is_ok_and(|fields| fields.len() < body.len())
            {
                reserved.resize(body.len(), 0);
            }
            Fields::Tdma(fields)
        };
        match fields {
            Fields::Tdma(Body::Known { .. }) | Fields::Block(Body::Known { .. }, _)
                if self.emit(&fields).is_ok_and(|again| again == sent) =>
            {
                fields
            }
            _ => Fields::Unknown,
        }
    }

    fn emit(self, fields: &Fields) -> Result<Vec<u8>, Error> {
        let fixed = match self.length() {
            Length::Fixed(length) | Length::Stated(length) => Some(length - self.size()),
            _ => None,
        };
        let mut body = match fields {
            Fields::Tdma(body) => body.emit(fixed)?,
            Fields::Block(body, _) => {
                let padded = [vec![0], body.emit(Some(ARGUMENTS))?].concat();
                padded[padded.len() - fixed.unwrap_or(ARGUMENTS)..].to_vec()
            }
            Fields::Unknown => Vec::new(),
        };
        self.toggle_length(&mut body);
        if let (Fields::Block(_, Some(length)), ARGUMENTS..) =
            (fields, body.len().saturating_sub(1))
        {
            body[0] = *length;
        }
        Ok(body)
    }

    fn message(self, fields: Fields) -> Result<MacMessage, Error> {
        let body = self.emit(&fields)?;
        Ok(MacMessage {
            header: self,
            body,
            fields,
            relay_trailer: None,
        })
    }

    /// The header of a message that only Phase 2 has, if it is sent in this direction.
    fn of_tdma(direction: Direction, key: u32, name: &str) -> Result<Self, Error> {
        let header = Self::of_key(direction, key);
        let allowed = (header.key() == key & !OTHER_LENGTH).then_some(header);
        allowed.ok_or_else(|| Error::range("name", name, "a message of this direction"))
    }

    fn of_block(direction: Direction, key: u32, name: &str) -> Result<Self, Error> {
        let header = Self::of_key(direction, key + u32::from(BLOCK_OPCODE));
        let allowed = (key < BLOCK_OPCODE.into() && header.is_block()).then_some(header);
        allowed.ok_or_else(|| Error::range("name", name, "a MAC message of this direction"))
    }
}

impl MacMessage {
    /// The message with these fields, and its reserved bits zero.
    pub fn new(message: Tdma, direction: Direction) -> Result<Self, Error> {
        Header::of_tdma(direction, message.key(), message.name())?
            .message(Fields::Tdma(message.into()))
    }

    /// The outbound MAC form of a Phase 1 trunking block, where it has the same fields.
    pub fn from_block(message: p1::Outbound) -> Result<Self, Error> {
        let header = Header::of_block(Direction::Outbound, message.key(), message.name())?;
        header.message(Fields::Block(message.into(), None))
    }

    /// The messages that fill `octets`. One of unknown length takes all that is left.
    pub(super) fn parse_all(mut octets: &[u8], direction: Direction) -> Vec<Self> {
        let mut messages = Vec::new();
        while let Some(&first) = octets.first() {
            let relayed = matches!(*octets, [RELAY, opcode, mfid, ..]
                if is_vendor(opcode) && opcode != Mfid::MOTOROLA.get() && opcode != mfid && mfid == Mfid::HARRIS.get());
            octets = &octets[usize::from(relayed)..];
            let opcode = if relayed { octets[0] } else { first };
            let mfid = octets.get(1).filter(|_| is_vendor(opcode));
            let header = Header {
                direction,
                opcode,
                mfid: mfid.map(|&m| Mfid::masked(m.into())),
            };
            let rest = &octets[header.size()..];
            let size = header.body_size(rest);
            let mut body;
            (body, octets) = rest.split_at(size.unwrap_or(rest.len()));
            if opcode == 0 {
                body = &body[..body
                    .iter()
                    .rposition(|&octet| octet != 0)
                    .map_or(0, |n| n + 1)];
            }
            let fields = size.map_or(Fields::Unknown, |_| header.parse(body));
            let relay_trailer = relayed.then(|| std::mem::take(&mut octets).to_vec());
            messages.push(Self {
                header,
                body: body.to_vec(),
                fields,
                relay_trailer,
            });
        }
        messages
    }

    /// The message as sent. A null message leaves out its zeros.
    pub fn octets(&self) -> Vec<u8> {
        let mut octets = Vec::from_iter(self.relay_trailer.as_ref().map(|_| RELAY));
        octets.push(self.header.opcode);
        octets.extend(self.header.mfid.map(Mfid::get));
        octets.extend(self.body.iter().chain(self.relay_trailer.iter().flatten()));
        octets
    }

    /// The opcode.
    pub fn opcode(&self) -> u8 {
        self.header.opcode
    }

    /// The fields, if it is a known message that only Phase 2 has.
    pub fn tdma(&self) -> Option<&Tdma> {
        match &self.fields {
            Fields::Tdma(body) => body.message(),
            _ => None,
        }
    }

    /// The fields, if they are those of a Phase 1 trunking block.
    pub fn block(&self) -> Option<&p1::Outbound> {
        match &self.fields {
            Fields::Block(body, _) => body.message(),
            _ => None,
        }
    }

    /// The message's name, or `unknown`.
    pub fn name(&self) -> &'static str {
        (self
            .tdma()
            .map(Tdma::name)
            .or(self.block().map(p1::Outbound::name)))
        .unwrap_or("unknown")
    }

    /// The message as a JSON object.
    pub fn to_json(&self) -> Object {
        let mut object = Object::new();
        self.header.opcode.write_json(&mut object, "opcode");
        self.header
            .mfid
            .inspect(|mfid| mfid.write_json(&mut object, "mfid"));
        object.insert("name".into(), self.name().into());
        match &self.fields {
            Fields::Tdma(body) => body.write_json(&mut object),
            Fields::Block(body, length) => {
                body.write_json(&mut object);
                length.inspect(|length| length.write_json(&mut object, "length_octet"));
            }
            Fields::Unknown => drop(object.insert("data".into(), to_hex(&self.body).into())),
        }
        if let Some(trailer) = &self.relay_trailer {
            object.insert("relay_trailer".into(), to_hex(trailer).into());
        }
        object
    }

    /// Builds a message from `name` and its fields, or from `opcode`, `mfid` and `data`.
    pub fn from_json(object: &Object, direction: Direction) -> Result<Self, Error> {
        let mut members = Members::new(object);
        let opcode: Option<u8> = members.optional("opcode", 8)?;
        let mfid: Option<Mfid> = members.optional("mfid", 8)?;
        let name = members.text("name")?;
        let raw = name == Some("unknown") || name.is_none() && object.contains_key("data");
        let mut header = match name.filter(|_| !raw) {
            Some(name) => match (Tdma::key_of(name), p1::Outbound::key_of(name)) {
                (Some(key), _) => Header::of_tdma(direction, key, name)?,
                (_, Some(key)) => Header::of_block(direction, key, name)?,
                _ => return Err(Error::UnknownName(name.into())),
            },
            None => {
                let opcode = opcode.ok_or(Error::Missing("name".into()))?;
                Header {
                    direction,
                    opcode,
                    mfid: mfid.filter(|_| is_vendor(opcode)),
                }
            }
        };
        if let Some(opcode) = opcode.filter(|&opcode| opcode != header.opcode) {
            return Err(Error::range(
                "opcode",
                opcode,
                format!("{} in this message", header.opcode),
            ));
        }
        // The standard has two MFIDs.
        if header.mfid.is_some_and(Mfid::is_standard) {
            header.mfid = mfid.filter(|mfid| mfid.is_standard()).or(header.mfid);
        }
        if let Some(mfid) = mfid.filter(|&mfid| mfid != header.mfid.unwrap_or_default()) {
            let wanted = header.mfid.unwrap_or_default().get();
            return Err(Error::range(
                "mfid",
                mfid.get(),
                format!("{wanted} in this message"),
            ));
        }
        let mut message = if raw {
            let body = members.octets("data", None)?.unwrap_or_default();
            Self {
                header,
                body,
                fields: Fields::Unknown,
                relay_trailer: None,
            }
        } else if header.is_block() {
            let key = u32::from(header.opcode - BLOCK_OPCODE);
            let body = Body::read_json(Some(key), &mut members, Some(ARGUMENTS))?;
            header.message(Fields::Block(body, members.optional("length_octet", 8)?))?
        } else {
            let text = object.get("text").and_then(|text| text.as_str());
            let fits = text.is_none_or(|text| text.chars().count() <= USUAL_ALIAS);
            header.message(Fields::Tdma(Body::read_json(
                Some(header.layout(fits && !members.has("length"))),
                &mut members,
                None,
            )?))?
        };
        message.relay_trailer = members.octets("relay_trailer", None)?;
        members.finish()?;
        Ok(message)
    }
}

impl fmt::Display for MacMessage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts = match &self.fields {
            Fields::Tdma(body) => body.describe(),
            Fields::Block(body, _) => body.describe(),
            Fields::Unknown => {
                let opcode = Some(format!("opcode {:02X}", self.header.opcode));
                let mfid = self.header.mfid.map(|mfid| format!("mfid {mfid}"));
                let data = (!self.body.is_empty()).then(|| format!("data {}", to_hex(&self.body)));
                [opcode, mfid, data].into_iter().flatten().collect()
            }
        };
        match parts.is_empty() {
            true => f.write_str(self.name()),
            false => write!(f, "{} ({})", self.name(), parts.join(", ")),
        }
    }
}
