//! Trunking messages that take a header block and one to three data blocks.

use std::fmt;

use crc::{CRC_32_CKSUM, Crc};

use super::Direction;
use super::opcode::{Selector, is_sealed, seal};
use crate::ids::{Channel, GroupId, Mfid, SystemId, UnitId, Wacn};
use crate::message::{
    Body, Error, Field, Members, Message, Object, ServiceClass, ServiceOptions, SiteStatus,
    messages,
};

static CRC: Crc<u32> = Crc::<u32>::new(&CRC_32_CKSUM);

const OUTBOUND: u8 = 0x20;
/// The packet format that has the opcode in its header.
const ALTERNATE: u8 = 0x17;
/// The service access points of trunking, clear and protected.
const SAP: [u8; 2] = [0x3D, 0x3F];
const MOST_BLOCKS: usize = 3;

messages! {
    /// A site's multi-block message: the header's address and two data octets, then the blocks.
    pub enum Explicit {
        /// Gives a group's call a pair of channels.
        GroupVoiceGrant(0x00, "group_voice_grant") {
            source: UnitId = 24, options: ServiceOptions = 8,
            _ = 24, downlink: Channel = 16, uplink: Channel = 16, group: GroupId = 16,
        }
        /// This site.
        RfssStatus(0x3A, "rfss_status") {
            lra: u8 = 8, _ = 3, networked: bool = 1, sysid: SystemId = 12,
            _ = 16, rfss: u8 = 8, site: u8 = 8, downlink: Channel = 16, uplink: Channel = 16,
            service_class: ServiceClass = 8,
        }
        /// This network and system.
        NetworkStatus(0x3B, "network_status") {
            lra: u8 = 8, _ = 4, sysid: SystemId = 12,
            _ = 16, wacn: Wacn = 20, _ = 4, downlink: Channel = 16, uplink: Channel = 16,
            service_class: ServiceClass = 8,
        }
        /// A neighbouring site.
        AdjacentSite(0x3C, "adjacent_site") {
            lra: u8 = 8, status: SiteStatus = 4, sysid: SystemId = 12, rfss: u8 = 8, site: u8 = 8,
            downlink: Channel = 16, uplink: Channel = 16, service_class: ServiceClass = 8,
        }
    }
}

/// A multi-block trunking message whose two CRCs hold.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Multiblock {
    blocks: Vec<[u8; 12]>,
    body: Body<Explicit>,
}

impl Multiblock {
    /// The header and the data block of a site's message.
    pub fn new(message: Explicit) -> Result<Self, Error> {
        let selector = Selector::of_key(Direction::Outbound, message.key());
        Self::build(selector, &message.into(), 1)
    }

    fn build(selector: Selector, body: &Body<Explicit>, count: usize) -> Result<Self, Error> {
        let octets = body.emit(Some(body_length(count)))?;
        let mut header = [0; 12];
        header[0] = ALTERNATE | (u8::from(selector.direction == Direction::Outbound) * OUTBOUND);
        header[1] = 0xC0 | SAP[usize::from(selector.protected)];
        header[2] = selector.mfid.get();
        header[3..6].copy_from_slice(&octets[..3]);
        header[6] = 0x80 | count as u8;
        header[7] = selector.opcode;
        header[8..10].copy_from_slice(&octets[3..5]);
        let crc = CRC.checksum(&octets[5..]).to_be_bytes();
        let all = [&seal(header), &octets[5..], &crc].concat();
        Ok(Self::checked(all.as_chunks().0))
    }

    /// The number of data blocks that follow `header`, if it starts a message of this kind.
    pub(super) fn announced(header: &[u8; 12]) -> Option<usize> {
        let count = usize::from(header[6] & 0x7F);
        let ours = header[0] & 0x1F == ALTERNATE && SAP.contains(&(header[1] & 63));
        (is_sealed(header) && ours && (1..=MOST_BLOCKS).contains(&count)).then_some(count)
    }

    /// Reads a header and its data blocks; `None` if they are another packet, or a CRC fails.
    pub fn parse(blocks: &[[u8; 12]]) -> Option<Self> {
        let (header, data) = blocks.split_first()?;
        let (octets, crc) = data.as_flattened().split_last_chunk()?;
        let whole = Self::announced(header)? == data.len();
        (whole && CRC.checksum(octets).to_be_bytes() == *crc).then(|| Self::checked(blocks))
    }

    fn checked(blocks: &[[u8; 12]]) -> Self {
        let all = blocks.as_flattened();
        let octets = [&all[3..6], &all[8..10], &all[12..all.len() - 4]].concat();
        Self {
            blocks: blocks.to_vec(),
            body: Body::parse_if(layout(selector(&blocks[0])), &octets),
        }
    }

    /// The blocks as sent, the header first.
    pub fn blocks(&self) -> &[[u8; 12]] {
        &self.blocks
    }

    /// Which way it goes.
    pub fn direction(&self) -> Direction {
        selector(&self.blocks[0]).direction
    }

    /// The message, unless it is inbound, protected or unknown.
    pub fn message(&self) -> Option<&Explicit> {
        self.body.message()
    }

    /// The message as a JSON object.
    pub fn to_json(&self) -> Object {
        let (mut object, selector) = (Object::new(), selector(&self.blocks[0]));
        let name = selector.name(self.message());
        selector.write_json(&mut object, self.blocks.as_flattened(), name);
        (self.blocks.len() as u8 - 1).write_json(&mut object, "blocks");
        self.body.write_json(&mut object);
        object
    }

    /// Builds a message from the fields of a JSON object. `hex` is ignored.
    pub fn from_json(object: &Object) -> Result<Self, Error> {
        let mut members = Members::new(object);
        let selector = Selector::read_json(&mut members, |name| {
            Explicit::key_of(name).map(|key| Selector::of_key(Direction::Outbound, key))
        })?;
        let count = usize::from(members.optional::<u8>("blocks", 8)?.unwrap_or(1));
        if !(1..=MOST_BLOCKS).contains(&count) {
            return Err(Error::range("blocks", count, format!("1 to {MOST_BLOCKS}")));
        }
        let body = Body::read_json(layout(selector), &mut members, Some(body_length(count)))?;
        members.finish()?;
        Self::build(selector, &body, count)
    }
}

/// The header's five octets and the data blocks, less their CRC.
fn body_length(count: usize) -> usize {
    5 + 12 * count - 4
}

fn layout(selector: Selector) -> Option<u32> {
    (selector.key()).filter(|_| selector.direction == Direction::Outbound)
}

fn selector(header: &[u8; 12]) -> Selector {
    Selector {
        direction: match header[0] & OUTBOUND {
            0 => Direction::Inbound,
            _ => Direction::Outbound,
        },
        protected: header[1] & 63 == SAP[1],
        opcode: header[7] & 63,
        mfid: Mfid::masked(header[2].into()),
    }
}

impl fmt::Display for Multiblock {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let selector = selector(&self.blocks[0]);
        selector.describe(f, selector.name(self.message()), &self.body.describe())
    }
}
