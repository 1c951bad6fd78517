//! SNDCP, IPv4 and UDP, as far as a listener needs them.

use std::fmt;
use std::net::Ipv4Addr;

use serde::Serialize;

use super::super::Direction;
use super::{Ars, Lrrp};
use crate::message::to_hex;

const SAP_IP: u8 = 4;
const SAP_SNDCP_CONTROL: u8 = 6;
const UDP: u8 = 17;
const LRRP_PORT: u16 = 4001;
const ARS_PORT: u16 = 4005;
const TEXT_PORT: u16 = 4007;

/// What a packet's data says. Each layer is there if it could be read.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Layers {
    /// What opens or closes a radio's data session, or wraps its IP packet.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sndcp: Option<Sndcp>,
    /// An IPv4 packet.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ip: Option<Ip>,
    /// A registration for data services.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ars: Option<Ars>,
    /// A position, or a request for one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lrrp: Option<Lrrp>,
}

/// An SNDCP header.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Sndcp {
    /// `accept`, `deactivate`, `reject`, `data`, `compressed_data` or `unknown`.
    pub name: &'static str,
    /// Which of the radio's sessions.
    pub nsapi: u8,
    /// The address that an accepted radio gets.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub address: Option<Ipv4Addr>,
}

/// An IPv4 packet.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Ip {
    /// Its sender.
    pub source: Ipv4Addr,
    /// Its receiver.
    pub destination: Ipv4Addr,
    /// 17 is UDP.
    pub protocol: u8,
    /// The UDP ports: the sender's, then the receiver's.
    pub ports: Option<[u16; 2]>,
    /// `lrrp`, `ars` or `text`, by the ports.
    pub service: Option<&'static str>,
    /// What follows the headers. Hex in JSON.
    #[serde(serialize_with = "as_hex")]
    pub payload: Vec<u8>,
}

fn as_hex<S: serde::Serializer>(octets: &[u8], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&to_hex(octets))
}

fn address(octets: &[u8], at: usize) -> Option<Ipv4Addr> {
    Some(Ipv4Addr::from(*octets.get(at..)?.first_chunk::<4>()?))
}

fn number(octets: &[u8], at: usize) -> Option<u16> {
    Some(u16::from_be_bytes(*octets.get(at..)?.first_chunk()?))
}

impl Layers {
    /// `offset` is the header's: the octets that precede the user's data.
    pub(super) fn parse(sap: u8, offset: u8, direction: Direction, data: &[u8]) -> Self {
        let sndcp = |name, first: u8, address| {
            let nsapi = first & 15;
            Some(Sndcp {
                name,
                nsapi,
                address,
            })
        };
        let (sndcp, ip) = match (sap, offset, data) {
            (SAP_SNDCP_CONTROL, _, &[first, ..]) => {
                let sndcp = match (direction, first >> 4) {
                    (Direction::Outbound, 0) => sndcp("accept", first, address(data, 3)),
                    (Direction::Outbound, 2) => sndcp("deactivate", first, None),
                    (Direction::Outbound, 3) => sndcp("reject", first, None),
                    _ => sndcp("unknown", first, None),
                };
                (sndcp, None)
            }
            (SAP_IP, 2, &[first, 0, ref rest @ ..]) => {
                (sndcp("data", first, None), Ip::parse(rest))
            }
            (SAP_IP, 2, &[first, ..]) => (sndcp("compressed_data", first, None), None),
            (SAP_IP, 0, _) => (None, Ip::parse(data)),
            _ => (None, None),
        };
        let payload = |service| {
            let ip = ip.as_ref().filter(|ip| ip.service == Some(service));
            ip.map(|ip| &ip.payload[..])
        };
        let (ars, lrrp) = (
            payload("ars").and_then(Ars::parse),
            payload("lrrp").and_then(Lrrp::parse),
        );
        Self {
            sndcp,
            ip,
            ars,
            lrrp,
        }
    }
}

impl Ip {
    fn parse(packet: &[u8]) -> Option<Self> {
        let first @ 0x45..=0x4F = *packet.first()? else {
            return None;
        };
        let end = usize::from(number(packet, 2)?).min(packet.len());
        let mut payload = packet.get(4 * usize::from(first & 15)..end)?;
        let (protocol, mut ports) = (packet[9], None);
        // A later fragment has no UDP header.
        if protocol == UDP && number(packet, 6)? & 0x1FFF == 0 && payload.len() >= 8 {
            ports = Some([number(payload, 0)?, number(payload, 2)?]);
            payload = &payload[8..];
        }
        let service = ports
            .into_iter()
            .flatten()
            .rev()
            .find_map(|port| match port {
                LRRP_PORT => Some("lrrp"),
                ARS_PORT => Some("ars"),
                TEXT_PORT => Some("text"),
                _ => None,
            });
        Some(Self {
            source: address(packet, 12)?,
            destination: address(packet, 16)?,
            protocol,
            ports,
            service,
            payload: payload.to_vec(),
        })
    }
}

/// Each layer after a semicolon.
impl fmt::Display for Layers {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Some(Sndcp {
            name,
            nsapi,
            address,
        }) = &self.sndcp
        {
            write!(f, "; SNDCP {name}, nsapi {nsapi}")?;
            address.map_or(Ok(()), |address| write!(f, ", address {address}"))?;
        }
        if let Some(Ip {
            source,
            destination,
            protocol,
            ports,
            ..
        }) = &self.ip
        {
            match ports {
                Some([from, to]) => write!(f, "; UDP {source}:{from} to {destination}:{to}")?,
                None => write!(f, "; IP protocol {protocol}, {source} to {destination}")?,
            }
        }
        (self.ars.iter()).try_for_each(|ars| write!(f, "; {ars}"))?;
        (self.lrrp.iter()).try_for_each(|lrrp| write!(f, "; {lrrp}"))
    }
}
