//! A packet's header, its blocks and their checks.

use std::fmt;

use super::super::frame::{coded, head};
use super::super::multiblock::{CRC, OUTBOUND};
use super::super::opcode::{is_sealed, seal};
use super::super::{Direction, Duid, Status, status};
use super::Layers;
use crate::codes::{soft, trellis_three_quarters};
use crate::ids::{Mfid, Nac, UnitId};
use crate::message::{Error, Field, Members, Object, Writer, to_hex};

/// The header counts blocks in seven bits.
const MOST_BLOCKS: usize = 127;
const CRC_OCTETS: usize = 4;
/// The members of a packet's JSON that follow from the others.
const DERIVED: [&str; 6] = ["service", "blocks", "sndcp", "ip", "ars", "lrrp"];

/// How a packet is sent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// The answer to a confirmed packet.
    Response = 0x03,
    /// Data that is not answered.
    Unconfirmed = 0x15,
    /// Data that is, in blocks with a serial number and a check of their own.
    Confirmed = 0x16,
}

#[derive(Clone, Copy)]
pub enum BlockRate {
    Half,
    ThreeQuarters,
}

impl Format {
    const ALL: [Self; 3] = [Self::Response, Self::Unconfirmed, Self::Confirmed];

    /// Its name in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Response => "response",
            Self::Unconfirmed => "unconfirmed",
            Self::Confirmed => "confirmed",
        }
    }

    fn of(header: &[u8; 12]) -> Option<Self> {
        let known = Self::ALL.into_iter().find(|&f| f as u8 == header[0] & 0x1F);
        known.filter(|_| is_sealed(header))
    }

    /// The octets of data in a block.
    fn capacity(self) -> usize {
        if self == Self::Confirmed { 16 } else { 12 }
    }
}

/// A data packet whose header passed its check. It holds up to 2028 octets.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Packet {
    format: Format,
    header: [u8; 12],
    data: Option<Vec<u8>>,
}

/// A confirmed block's serial number and its CRC-9.
fn block_head(serial: u8, data: &[u8]) -> [u8; 2] {
    let data = data.iter().flat_map(|&octet| soft::bits(octet.into(), 8));
    let crc = soft::bits(serial.into(), 7)
        .chain(data)
        .fold(0u16, |crc, bit| {
            (crc << 1 & 0x1FF) ^ (0x059 * u16::from(bit != (crc >> 8 == 1)))
        });
    (u16::from(serial) << 9 | crc ^ 0x1FF).to_be_bytes()
}

impl Packet {
    /// The rate and the number of the blocks that follow `header`, if it starts a packet.
    pub(in crate::p1) fn announced(header: &[u8; 12]) -> Option<(BlockRate, usize)> {
        let rate = match Format::of(header)? {
            Format::Confirmed => BlockRate::ThreeQuarters,
            _ => BlockRate::Half,
        };
        Some((rate, usize::from(header[6] & 0x7F)))
    }

    /// Reads a header and the octets of its blocks. `None` if the header is not a packet's.
    pub fn parse(header: [u8; 12], blocks: &[u8]) -> Option<Self> {
        let mut packet = Self {
            format: Format::of(&header)?,
            header,
            data: None,
        };
        packet.data = packet.checked(blocks);
        Some(packet)
    }

    fn checked(&self, blocks: &[u8]) -> Option<Vec<u8>> {
        let mut data = Vec::new();
        if self.format == Format::Confirmed {
            for block in blocks.as_chunks::<{ trellis_three_quarters::OCTETS }>().0 {
                let (head, octets) = block.split_at(2);
                data.extend((block_head(head[0] >> 1, octets) == head).then_some(octets)?);
            }
        } else {
            data.extend(blocks);
        }
        if data.len() != self.blocks() * self.format.capacity() {
            return None;
        }
        let Some((padded, crc)) = data.split_last_chunk() else {
            return Some(data);
        };
        let length = padded.len().checked_sub(self.padding())?;
        (CRC.checksum(padded).to_be_bytes() == *crc).then(|| padded[..length].to_vec())
    }

    fn blocks(&self) -> usize {
        usize::from(self.header[6] & 0x7F)
    }

    fn padding(&self) -> usize {
        match self.format {
            Format::Response => 0,
            _ => usize::from(self.header[7] & 0x1F),
        }
    }

    /// How it is sent.
    pub fn format(&self) -> Format {
        self.format
    }

    /// Which way it goes.
    pub fn direction(&self) -> Direction {
        match self.header[0] & OUTBOUND {
            0 => Direction::Inbound,
            _ => Direction::Outbound,
        }
    }

    /// The radio that it is for, or from.
    pub fn unit(&self) -> UnitId {
        let [_, _, _, high, middle, low, ..] = self.header;
        UnitId::masked(u32::from_be_bytes([0, high, middle, low]).into())
    }

    /// The service access point, which says what the data is. A response has none.
    pub fn sap(&self) -> Option<u8> {
        (self.format != Format::Response).then_some(self.header[1] & 63)
    }

    /// The data without its padding, if every block came and passed its checks.
    pub fn data(&self) -> Option<&[u8]> {
        self.data.as_deref()
    }

    /// What the data says.
    pub fn layers(&self) -> Layers {
        let read = |(sap, data)| Layers::parse(sap, self.header[9] & 63, self.direction(), data);
        self.sap().zip(self.data()).map(read).unwrap_or_default()
    }

    /// The name of its service access point, or of a response's verdict.
    fn service(&self) -> Option<&'static str> {
        Some(match (self.sap(), self.header[1] & !7) {
            (Some(0), _) => "user_data",
            (Some(1), _) => "encrypted",
            (Some(4), _) => "ip",
            (Some(5), _) => "arp",
            (Some(6), _) => "sndcp_control",
            (Some(31), _) => "extended_address",
            (Some(32), _) => "registration",
            (Some(40 | 41), _) => "key_management",
            (Some(48), _) => "location",
            (None, 0x08) => "received",
            (None, 0x40) => "bad_format",
            (None, 0x48) => "bad_crc",
            (None, 0x50) => "memory_full",
            (None, 0x58 | 0x68) => "out_of_order",
            (None, 0x60) => "undeliverable",
            (None, 0x70) => "unauthorised",
            (None, 0x80) => "send_blocks_again",
            _ => return None,
        })
    }

    /// The header and then the blocks, as sent. Of a packet without its data, the header alone.
    pub fn octets(&self) -> Vec<u8> {
        let mut octets = self.header.to_vec();
        let Some(mut data) = self.data.clone().filter(|_| self.blocks() > 0) else {
            return octets;
        };
        data.resize(self.blocks() * self.format.capacity() - CRC_OCTETS, 0);
        data.extend(CRC.checksum(&data).to_be_bytes());
        for (block, serial) in data.chunks(self.format.capacity()).zip(0..) {
            if self.format == Format::Confirmed {
                octets.extend(block_head(serial, block));
            }
            octets.extend(block);
        }
        octets
    }

    /// Its frame's symbols, as [`Frame::dibits`](crate::p1::Frame::dibits) gives them.
    pub fn dibits(&self, nac: Nac, status: impl Fn(usize) -> Status) -> Vec<u8> {
        let mut bits = head(nac, Duid::Pdu);
        bits.extend(coded(&self.header));
        let blocks = &self.octets()[self.header.len()..];
        match self.format {
            Format::Confirmed => {
                bits.extend(
                    blocks
                        .as_chunks()
                        .0
                        .iter()
                        .flat_map(trellis_three_quarters::encode),
                );
            }
            _ => bits.extend(blocks.as_chunks().0.iter().flat_map(coded)),
        }
        status::insert(&bits, status)
    }

    /// The packet as a JSON object.
    pub fn to_json(&self) -> Object {
        let (mut object, header) = (Object::new(), self.header);
        header.write_json(&mut object, "hex");
        object.insert("name".into(), self.format.name().into());
        (self.direction() == Direction::Inbound).write_json(&mut object, "inbound");
        self.unit().write_json(&mut object, "unit");
        header[2].write_json(&mut object, "mfid");
        object.insert("service".into(), self.service().into());
        (header[6] >> 7 == 1).write_json(&mut object, "whole");
        (header[6] & 0x7F).write_json(&mut object, "blocks");
        if let Some(sap) = self.sap() {
            sap.write_json(&mut object, "sap");
            (header[8] >> 7 == 1).write_json(&mut object, "sync");
            (header[8] >> 4 & 7).write_json(&mut object, "sequence");
            (header[8] & 15).write_json(&mut object, "fragment");
            (header[9] & 63).write_json(&mut object, "offset");
        } else {
            header[1].write_json(&mut object, "response");
            [header[7], header[8], header[9]].write_json(&mut object, "unknown");
        }
        object.insert("data".into(), self.data().map(to_hex).into());
        if let Ok(serde_json::Value::Object(layers)) = serde_json::to_value(self.layers()) {
            object.extend(layers);
        }
        object
    }

    /// Builds a packet from the header's fields and `data`. What the data says is passed over.
    pub fn from_json(object: &Object) -> Result<Self, Error> {
        let mut all = Members::new(object);
        let members = &mut all;
        let name = members.text("name")?.ok_or(Error::Missing("name".into()))?;
        let format = Format::ALL.into_iter().find(|f| f.name() == name);
        let names = "confirmed, unconfirmed or response";
        let format = format.ok_or_else(|| Error::range("name", name, names))?;
        let mut data = members.octets("data", None)?.unwrap_or_default();
        let (capacity, confirmed) = (format.capacity(), format == Format::Confirmed);
        let blocks = match data.len() {
            0 => 0,
            length => (length + CRC_OCTETS).div_ceil(capacity),
        };
        if blocks > MOST_BLOCKS {
            let most = format!("at most {}", MOST_BLOCKS * capacity - CRC_OCTETS);
            return Err(Error::range("data", format!("{} octets", data.len()), most));
        }
        let room = (blocks * capacity).saturating_sub(CRC_OCTETS);

        let mut writer = Writer::default();
        writer.put(confirmed.into(), 2);
        writer.put((!bool::read_json(members, "inbound", 1)?).into(), 1);
        writer.put(format as u64, 5);
        match format {
            Format::Response => writer.put(u8::read_json(members, "response", 8)?.into(), 8),
            _ => writer.put(u64::from(0xC0 | u8::read_json(members, "sap", 6)?), 8),
        }
        let mfid: Mfid = members.optional("mfid", 8)?.unwrap_or_default();
        writer.put(mfid.get().into(), 8);
        writer.put(UnitId::read_json(members, "unit", 24)?.get().into(), 24);
        writer.put(members.optional("whole", 1)?.unwrap_or(true).into(), 1);
        writer.put(blocks as u64, 7);
        if format == Format::Response {
            <[u8; 3]>::read_json(members, "unknown", 24)?.write(&mut writer, "unknown", 24)?;
            data.resize(room, 0);
        } else {
            writer.put((room - data.len()) as u64, 8);
            writer.put(bool::read_json(members, "sync", 1)?.into(), 1);
            // The top bit of `fragment` marks a confirmed message's last.
            for (name, width, room, usual) in [
                ("sequence", 3, 3, 0),
                ("fragment", 4, 4, 8 * u8::from(confirmed)),
                ("offset", 6, 8, 0),
            ] {
                writer.put(members.optional(name, width)?.unwrap_or(usual).into(), room);
            }
        }
        DERIVED.iter().for_each(|name| _ = members.get(name));
        all.finish()?;
        let octets = writer.into_octets();
        Ok(Self {
            format,
            header: seal(std::array::from_fn(|n| *octets.get(n).unwrap_or(&0))),
            data: Some(data),
        })
    }
}

impl fmt::Display for Packet {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let way = match self.direction() {
            Direction::Outbound => "to",
            Direction::Inbound => "from",
        };
        write!(f, "{} packet {way} {}: ", self.format.name(), self.unit())?;
        match (self.service(), self.sap()) {
            (Some(name), _) => f.write_str(name)?,
            (_, Some(sap)) => write!(f, "sap {sap}")?,
            _ => write!(f, "response {:02X}", self.header[1])?,
        }
        match self.data() {
            None => f.write_str(", data lost"),
            Some([]) => Ok(()),
            Some(data) => write!(f, ", {} octets{}", data.len(), self.layers()),
        }
    }
}
