//! What a channel carries beside its calls: names, positions, alarms, the time and packet data.

mod names;
mod reader;
#[cfg(test)]
mod tests;

use std::fmt;

use chrono::NaiveDateTime;
pub use reader::SupplementReader;
use twoslot_protocol::ids::{GroupId, UnitId};
use twoslot_protocol::message::{Object, to_hex};
use twoslot_protocol::p1::data::Packet;
use twoslot_protocol::p2::Seed;
use twoslot_protocol::talker::{Fix, Suid};

use super::follow::Name;

/// What a radio is called.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Alias {
    /// The radio, unless the channel has not yet said who talks.
    pub source: Option<UnitId>,
    /// The name. Motorola's cannot be read without its table.
    pub text: Option<Name>,
    /// How it came: `motorola`, `harris`, `tait` or `low_speed_data`.
    pub via: &'static str,
    /// The radio's identity on its home system, where that is sent.
    pub home: Option<Suid>,
    /// Motorola's name as it is sent.
    pub scrambled: Vec<u8>,
    /// Who last talked on the channel.
    talker: Option<UnitId>,
}

/// Something that a channel carries beside its calls.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Supplement {
    /// A talker's name.
    Alias(Alias),
    /// Where the talker is, and who that is if the channel has said.
    Position(Option<UnitId>, Fix),
    /// A radio's emergency button was pressed. A site's acknowledgement does not name the group.
    Emergency(UnitId, Option<GroupId>),
    /// The site's call sign.
    CallSign(Name),
    /// The site's clock, and its zone in minutes east of UTC.
    Clock(NaiveDateTime, Option<i16>),
    /// A data packet.
    Packet(Packet),
}

impl Supplement {
    /// The values of [`kind`](Self::kind) that only restate other events.
    pub const DERIVED: [&str; 5] = ["alias", "position", "emergency", "call_sign", "clock"];

    /// Its `type` in JSON.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Alias(_) => "alias",
            Self::Position(..) => "position",
            Self::Emergency(..) => "emergency",
            Self::CallSign(_) => "call_sign",
            Self::Clock(..) => "clock",
            Self::Packet(_) => "packet",
        }
    }

    /// Its fields in JSON.
    pub fn to_json(&self) -> Object {
        use serde_json::json;
        let fields = match self {
            Self::Alias(alias) => {
                let mut fields =
                    json!({"source": alias.source, "alias": alias.text, "via": alias.via});
                alias.home.inspect(|home| fields["home"] = json!(home));
                if !alias.scrambled.is_empty() {
                    fields["scrambled"] = to_hex(&alias.scrambled).into();
                }
                fields
            }
            Self::Position(source, fix) => {
                let mut fields = json!(fix);
                fields["source"] = json!(source);
                fields
            }
            Self::Emergency(source, group) => json!({"source": source, "group": group}),
            Self::CallSign(text) => json!({"call_sign": text}),
            Self::Clock(time, zone) => json!({"time": time, "zone_minutes": zone}),
            Self::Packet(packet) => return packet.to_json(),
        };
        fields.as_object().cloned().unwrap_or_default()
    }

    /// Fills in who `talks`. A visitor to the `system` talks under an address that is not its own.
    pub(in crate::p25) fn attribute(&mut self, talks: Option<UnitId>, system: Option<Seed>) {
        match self {
            Self::Alias(alias) => {
                let foreign = |(home, system): (Suid, Seed)| {
                    (home.wacn, home.sysid) != (system.wacn, system.system)
                };
                if alias.source.is_none() || alias.home.zip(system).is_some_and(foreign) {
                    alias.source = alias.talker.or(talks);
                }
            }
            Self::Position(source, _) => *source = source.or(talks),
            _ => {}
        }
    }
}

impl fmt::Display for Supplement {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let who =
            |unit: Option<UnitId>| unit.map_or("the talker".into(), |unit| format!("radio {unit}"));
        match self {
            Self::Alias(Alias {
                source,
                text,
                home,
                scrambled,
                ..
            }) => {
                f.write_str(&who(*source))?;
                home.map_or(Ok(()), |home| write!(f, " ({home} at home)"))?;
                match text {
                    Some(text) => write!(f, " is called [{text}]"),
                    None => write!(
                        f,
                        " sent a scrambled alias of {} characters",
                        scrambled.len() / 2
                    ),
                }
            }
            Self::Position(source, fix) => write!(f, "{} is at {fix}", who(*source)),
            Self::Emergency(source, group) => {
                write!(f, "EMERGENCY alarm from radio {source}")?;
                group.map_or(Ok(()), |group| write!(f, " on group {group}"))
            }
            Self::CallSign(text) => write!(f, "call sign {text}"),
            Self::Clock(time, zone) => {
                write!(f, "the site's clock reads {time}")?;
                zone.map_or(Ok(()), |minutes| write!(f, ", zone {minutes:+} minutes"))
            }
            Self::Packet(packet) => packet.fmt(f),
        }
    }
}
