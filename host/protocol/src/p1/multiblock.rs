//! Trunking messages that take a header block and one to three data blocks.

use std::fmt;

use crc::{CRC_32_CKSUM, Crc};

use super::Direction;
use super::opcode::{Selector, is_sealed, seal};
use crate::ids::{Channel, GroupId, Mfid, SystemId, UnitId, Wacn};
use crate::message::{
    BaseFirst, Body, CallTimer, ChannelType, Error, Field, Members, Message, Object, Outcome,
    ServiceClass, ServiceOptions, SiteStatus, messages,
};

pub(super) static CRC: Crc<u32> = Crc::<u32>::new(&CRC_32_CKSUM);

pub(super) const OUTBOUND: u8 = 0x20;
/// The packet format that has the opcode in its header.
const ALTERNATE: u8 = 0x17;
/// The service access points of trunking, clear and protected.
const SAP: [u8; 2] = [0x3D, 0x3F];
const MOST_BLOCKS: usize = 3;
const MOTOROLA: u32 = (Mfid::MOTOROLA.get() as u32) << 8;

messages! {
    /// A site's multi-block message: the header's address and two data octets, then the blocks.
    ///
    /// `wacn`, `sysid` and `unit` together are a radio's identity on its home system.
    pub enum Explicit {
        /// Gives a group's call a pair of channels.
        GroupVoiceGrant(0x00, "group_voice_grant") {
            source: UnitId = 24, options: ServiceOptions = 8,
            _ = 24, downlink: Channel = 16, uplink: Channel = 16, group: GroupId = 16,
        }
        /// Gives a unit call a pair of channels. The target's WACN is sent in two parts.
        UnitVoiceGrant(0x04, "unit_voice_grant") {
            source: UnitId = 24, options: ServiceOptions = 8, target_wacn_high: u8 = 8,
            wacn: Wacn = 20, sysid: SystemId = 12, unit: UnitId = 24, target: UnitId = 24,
            downlink: Channel = 16, uplink: Channel = 16,
            target_wacn_low: u16 = 12, target_sysid: SystemId = 12, target_unit: UnitId = 24,
        }
        /// Where a unit call is.
        UnitVoiceUpdate(0x06, "unit_voice_update") {
            source: UnitId = 24, options: ServiceOptions = 8, target_wacn_high: u8 = 8,
            wacn: Wacn = 20, sysid: SystemId = 12, unit: UnitId = 24, target: UnitId = 24,
            downlink: Channel = 16, uplink: Channel = 16,
            target_wacn_low: u16 = 12, target_sysid: SystemId = 12, target_unit: UnitId = 24,
        }
        /// Gives a telephone call a pair of channels.
        TelephoneVoiceGrant(0x08, "telephone_voice_grant") {
            address: UnitId = 24, options: ServiceOptions = 8,
            _ = 8, downlink: Channel = 16, uplink: Channel = 16, timer: CallTimer = 16,
        }
        /// Where a telephone call is.
        TelephoneVoiceUpdate(0x09, "telephone_voice_update") {
            address: UnitId = 24, options: ServiceOptions = 8,
            _ = 8, downlink: Channel = 16, uplink: Channel = 16, timer: CallTimer = 16,
        }
        /// Answers a request to join a group of another system, where it is `home_group`.
        GroupAffiliationResponse(0x28, "group_affiliation_response") {
            target: UnitId = 24, wacn: Wacn = 20, sysid: SystemId = 12, home_group: GroupId = 16,
            announcement_group: GroupId = 16, group: GroupId = 16,
            global: bool = 1, _ = 5, result: Outcome = 2,
        }
        /// Answers a visitor's registration: `unit` is to use `address`.
        UnitRegistrationResponse(0x2C, "unit_registration_response") {
            address: UnitId = 24, wacn: Wacn = 20, sysid: SystemId = 12, unit: UnitId = 24,
            _ = 6, result: Outcome = 2,
        }
        /// Defines another system's band.
        IdentifierUpdateTdmaExtended(0x33, "identifier_update_tdma_extended") {
            identifier: u8 = 4, channel_type: ChannelType = 4, wacn: Wacn = 20, sysid: SystemId = 12,
            raster: BaseFirst = 56,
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
        /// Gives a patch's call a pair of channels; `group` is its supergroup.
        MotorolaPatchGrant(MOTOROLA | 0x02, "motorola_patch_grant") {
            source: UnitId = 24, options: ServiceOptions = 8,
            _ = 8, downlink: Channel = 16, uplink: Channel = 16, group: GroupId = 16,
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
    /// The header and the data blocks of a site's message.
    pub fn new(message: Explicit) -> Result<Self, Error> {
        let selector = Selector::of_key(Direction::Outbound, message.key());
        let count = blocks_for(message.key());
        Self::build(selector, &message.into(), count)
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
        let key = layout(selector).filter(|_| !members.has("data"));
        let count = members.optional::<u8>("blocks", 8)?;
        let count = count.map_or(key.map_or(1, blocks_for), usize::from);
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

/// The fewest data blocks that hold a layout.
fn blocks_for(key: u32) -> usize {
    let octets = Explicit::parse(key, &[]).and_then(|message| message.emit().ok());
    let fits = |&count: &usize| body_length(count) >= octets.as_ref().map_or(0, Vec::len);
    (1..MOST_BLOCKS).find(fits).unwrap_or(MOST_BLOCKS)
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
