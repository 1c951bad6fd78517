//! What the single-block and the multi-block trunking messages have in common.

pub use crate::direction::Direction;
use std::fmt;

use crc::{CRC_16_GSM, Crc};

use crate::ids::Mfid;
use crate::message::{Error, Field, Members, Message, Object, to_hex};

static CRC: Crc<u16> = Crc::<u16>::new(&CRC_16_GSM);

/// Sets the last two octets of a block to the CRC of the others.
pub(super) fn seal(mut block: [u8; 12]) -> [u8; 12] {
    let crc = CRC.checksum(&block[..10]);
    block[10..].copy_from_slice(&crc.to_be_bytes());
    block
}

pub(super) fn is_sealed(block: &[u8; 12]) -> bool {
    seal(*block) == *block
}

/// What chooses the layout of a trunking message.
#[derive(Clone, Copy)]
pub(super) struct Selector {
    pub direction: Direction,
    pub protected: bool,
    pub opcode: u8,
    pub mfid: Mfid,
}

impl Selector {
    pub fn of_key(direction: Direction, key: u32) -> Self {
        Self {
            direction,
            protected: false,
            opcode: key as u8,
            mfid: Mfid::masked((key >> 8).into()),
        }
    }

    pub fn key(self) -> Option<u32> {
        let mfid = if self.mfid.is_standard() {
            0
        } else {
            self.mfid.get()
        };
        (!self.protected).then_some(u32::from(mfid) << 8 | u32::from(self.opcode))
    }

    pub fn name(self, message: Option<&impl Message>) -> &'static str {
        let nameless = if self.protected {
            "protected"
        } else {
            "unknown"
        };
        message.map_or(nameless, Message::name)
    }

    pub fn write_json(self, object: &mut Object, octets: &[u8], name: &str) {
        object.insert("hex".into(), to_hex(octets).into());
        self.opcode.write_json(object, "opcode");
        object.insert("name".into(), name.into());
        self.protected.write_json(object, "protected");
        self.mfid.write_json(object, "mfid");
        (self.direction == Direction::Inbound).write_json(object, "inbound");
    }

    /// Goes by `name`, which `find` looks up, or else by `opcode`, `mfid` and `inbound`.
    pub fn read_json(
        members: &mut Members,
        find: impl Fn(&str) -> Option<Self>,
    ) -> Result<Self, Error> {
        let name = members.text("name")?.unwrap_or("unknown");
        let named = match name {
            "unknown" | "protected" => None,
            _ => Some(find(name).ok_or(Error::UnknownName(name.into()))?),
        };
        let inbound = members.optional("inbound", 1)?;
        let direction = |inbound| {
            if inbound {
                Direction::Inbound
            } else {
                Direction::Outbound
            }
        };
        let selector = Self {
            direction: (inbound
                .map(direction)
                .or(named.map(|named| named.direction)))
            .unwrap_or(Direction::Outbound),
            protected: bool::read_json(members, "protected", 1)? || name == "protected",
            opcode: (members
                .optional("opcode", 6)?
                .or(named.map(|named| named.opcode)))
            .ok_or(Error::Missing("name".into()))?,
            mfid: (members
                .optional("mfid", 8)?
                .or(named.map(|named| named.mfid)))
            .unwrap_or_default(),
        };
        match named.filter(|n| (n.direction, n.key()) != (selector.direction, selector.key())) {
            Some(named) => Err(Error::conflict(name, selector.members(), named.members())),
            None => Ok(selector),
        }
    }

    fn members(self) -> [(&'static str, String); 4] {
        [
            ("protected", self.protected.to_string()),
            (
                "inbound",
                (self.direction == Direction::Inbound).to_string(),
            ),
            ("opcode", self.opcode.to_string()),
            ("mfid", self.mfid.get().to_string()),
        ]
    }

    /// The name and the fields for people.
    pub fn describe(self, f: &mut fmt::Formatter, name: &str, parts: &[String]) -> fmt::Result {
        write!(f, "{name}: ")?;
        if matches!(name, "unknown" | "protected") {
            write!(f, "opcode {:02X}, mfid {}, ", self.opcode, self.mfid)?;
        }
        f.write_str(&parts.join(", "))
    }
}
