//! The trunking signalling block: one control channel message in 12 octets.

use std::fmt;

use super::opcode::{Selector, is_sealed, seal};
use super::{Direction, Inbound, Outbound};
use crate::ids::Mfid;
use crate::message::{Body, Error, Field, Members, Message, Object, to_hex};

const LAST: u8 = 0x80;
const PROTECTED: u8 = 0x40;

#[derive(Clone, Debug, PartialEq, Eq)]
enum Arguments {
    Outbound(Body<Outbound>),
    Inbound(Body<Inbound>),
}

/// A trunking signalling block whose CRC holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tsbk {
    octets: [u8; 12],
    arguments: Arguments,
}

impl Tsbk {
    /// The block of a site's message, marked as the last of its frame.
    pub fn outbound(message: Outbound) -> Result<Self, Error> {
        Self::build(
            Selector::of_key(Direction::Outbound, message.key()),
            &message.into(),
        )
    }

    /// The block of a radio's message, marked as the last of its frame.
    pub fn inbound(message: Inbound) -> Result<Self, Error> {
        Self::build(
            Selector::of_key(Direction::Inbound, message.key()),
            &message.into(),
        )
    }

    fn build<M: Message>(selector: Selector, body: &Body<M>) -> Result<Self, Error> {
        let mut octets = [0; 12];
        octets[0] = LAST | (u8::from(selector.protected) * PROTECTED) | selector.opcode;
        octets[1] = selector.mfid.get();
        octets[2..10].copy_from_slice(&body.emit(Some(8))?);
        Ok(Self::sealed(seal(octets), selector.direction))
    }

    /// The block of these octets, with the CRC that they need.
    pub fn with_crc(octets: [u8; 10], direction: Direction) -> Self {
        Self::sealed(
            seal(std::array::from_fn(|n| *octets.get(n).unwrap_or(&0))),
            direction,
        )
    }

    /// Reads a block; `None` if its CRC fails.
    pub fn parse(octets: [u8; 12], direction: Direction) -> Option<Self> {
        is_sealed(&octets).then(|| Self::sealed(octets, direction))
    }

    fn sealed(octets: [u8; 12], direction: Direction) -> Self {
        let key = selector(&octets, direction).key();
        let arguments = match direction {
            Direction::Outbound => Arguments::Outbound(Body::parse_if(key, &octets[2..10])),
            Direction::Inbound => Arguments::Inbound(Body::parse_if(key, &octets[2..10])),
        };
        Self { octets, arguments }
    }

    /// The block as sent, with its CRC.
    pub fn octets(&self) -> [u8; 12] {
        self.octets
    }

    /// Whether it is the last block of its frame.
    pub fn is_last(&self) -> bool {
        self.octets[0] & LAST != 0
    }

    /// The same message, marked as the last block of its frame or not.
    pub fn with_last(mut self, last: bool) -> Self {
        self.octets[0] = self.octets[0] & !LAST | (u8::from(last) * LAST);
        self.octets = seal(self.octets);
        self
    }

    /// Which way it goes.
    pub fn direction(&self) -> Direction {
        match self.arguments {
            Arguments::Outbound(_) => Direction::Outbound,
            Arguments::Inbound(_) => Direction::Inbound,
        }
    }

    /// The site's message, unless the block is inbound, protected or unknown.
    pub fn outbound_message(&self) -> Option<&Outbound> {
        match &self.arguments {
            Arguments::Outbound(body) => body.message(),
            Arguments::Inbound(_) => None,
        }
    }

    /// The radio's message, unless the block is outbound, protected or unknown.
    pub fn inbound_message(&self) -> Option<&Inbound> {
        match &self.arguments {
            Arguments::Outbound(_) => None,
            Arguments::Inbound(body) => body.message(),
        }
    }

    /// The message's name, or `protected` or `unknown`.
    pub fn name(&self) -> &'static str {
        match &self.arguments {
            Arguments::Outbound(body) => self.selector().name(body.message()),
            Arguments::Inbound(body) => self.selector().name(body.message()),
        }
    }

    fn selector(&self) -> Selector {
        selector(&self.octets, self.direction())
    }

    /// The block as a JSON object.
    pub fn to_json(&self) -> Object {
        let mut object = Object::new();
        (self.selector()).write_json(&mut object, &self.octets, self.name());
        self.is_last().write_json(&mut object, "last");
        match &self.arguments {
            Arguments::Outbound(body) => body.write_json(&mut object),
            Arguments::Inbound(body) => body.write_json(&mut object),
        }
        object
    }

    /// Builds a block from the fields of a JSON object. `hex` is ignored, and `last` is false if
    /// it is left out.
    pub fn from_json(object: &Object) -> Result<Self, Error> {
        let mut members = Members::new(object);
        let selector = Selector::read_json(&mut members, |name| {
            let outbound = Outbound::key_of(name).map(|key| (Direction::Outbound, key));
            let inbound = Inbound::key_of(name).map(|key| (Direction::Inbound, key));
            (outbound.or(inbound)).map(|(direction, key)| Selector::of_key(direction, key))
        })?;
        let last = bool::read_json(&mut members, "last", 1)?;
        let (key, length) = (selector.key(), Some(8));
        let block = match selector.direction {
            Direction::Outbound => Self::build(
                selector,
                &Body::<Outbound>::read_json(key, &mut members, length)?,
            ),
            Direction::Inbound => Self::build(
                selector,
                &Body::<Inbound>::read_json(key, &mut members, length)?,
            ),
        }?;
        members.finish().map(|()| block.with_last(last))
    }
}

fn selector(octets: &[u8; 12], direction: Direction) -> Selector {
    Selector {
        direction,
        protected: octets[0] & PROTECTED != 0,
        opcode: octets[0] & 63,
        mfid: Mfid::masked(octets[1].into()),
    }
}

impl fmt::Display for Tsbk {
    /// The name and the fields; with `{:#}`, the octets first.
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if f.alternate() {
            write!(f, "{} ", to_hex(&self.octets))?;
        }
        let parts = match &self.arguments {
            Arguments::Outbound(body) => body.describe(),
            Arguments::Inbound(body) => body.describe(),
        };
        self.selector().describe(f, self.name(), &parts)
    }
}
