//! The fields and the lines of what is learned of a site, and of its health.

use std::fmt;

use serde_json::{Value, json};
use twoslot_protocol::ids::Channel;
use twoslot_protocol::message::{Frequency, SiteStatus};
use twoslot_protocol::p2::Seed;
use twoslot_trunking::p25::follow::{Fact, Patch};

use super::{megahertz, rounded, tenths};
use crate::Health;

pub fn health_json(health: &Health) -> Value {
    let signal = health.signal;
    json!({
        "message_rate": tenths(health.message_rate),
        "frequency": signal.and_then(|signal| signal.frequency),
        "level": signal.and_then(|signal| signal.level_dbfs).map(tenths),
        "quality": signal.and_then(|signal| signal.quality_db).map(tenths),
        "carrier_error": signal.and_then(|signal| signal.error).map(|error| error.0.round() as i64),
        "clipping": rounded(health.clipping),
        "lost": rounded(health.lost.as_secs_f64()),
    })
}

impl fmt::Display for Health {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.1} messages a second", self.message_rate)?;
        if let Some(signal) = self.signal {
            signal
                .level_dbfs
                .map_or(Ok(()), |db| write!(f, ", level {db:.0} dBFS"))?;
            signal
                .quality_db
                .map_or(Ok(()), |db| write!(f, ", quality {db:.0} dB"))?;
            signal.error.map_or(Ok(()), |error| {
                write!(f, ", carrier {:+} Hz", error.0.round() as i64)
            })?;
        }
        write!(
            f,
            ", {:.1} % clipped, {:.1} s lost",
            100.0 * self.clipping,
            self.lost.as_secs_f64()
        )
    }
}

pub fn fact_name(fact: &Fact) -> Option<&'static str> {
    Some(match fact {
        Fact::System(_) => "system",
        Fact::Site(..) => "site",
        Fact::Band(..) => "band",
        Fact::Secondary(_) => "secondary",
        Fact::Neighbour(_) => "neighbour",
        Fact::Patch(..) => "patch",
        Fact::Registration(_, true) => "registration",
        Fact::Registration(_, false) => "deregistration",
        Fact::Affiliation(..) => "affiliation",
        Fact::Alias(..) => "alias",
        _ => return None,
    })
}

fn list<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    Vec::from_iter(items.into_iter().map(|item| item.to_string())).join(" ")
}

/// The fields and the line of a fact. `frequency` is that of the channel that it names.
pub fn describe_fact(fact: &Fact, frequency: Option<Frequency>) -> Option<(Value, String)> {
    let place = |channel: Channel| match frequency {
        None => format!("channel {channel}"),
        known => format!("channel {channel}, {}", megahertz(known).trim()),
    };
    Some(match *fact {
        Fact::System(seed @ Seed { wacn, system, nac }) => (
            json!({"wacn": wacn, "sysid": system, "nac": nac}),
            format!("system {seed}"),
        ),
        Fact::Site(id, channel) => (
            json!({"rfss": id.rfss, "site": id.site, "channel": channel, "frequency": frequency}),
            format!(
                "site: RFSS {}, site {}, {}",
                id.rfss,
                id.site,
                place(channel)
            ),
        ),
        Fact::Band(identifier, band) => {
            let (base, spacing, offset) = (
                band.raster.base(),
                band.raster.spacing(),
                band.raster.offset(),
            );
            let slots = band.slots()?;
            (
                json!({"identifier": identifier, "base": base, "spacing": spacing, "offset": offset, "slots": slots}),
                format!(
                    "band {identifier}: base {base}, spacing {spacing}, offset {offset}, slots {slots}"
                ),
            )
        }
        Fact::Secondary(channel) => (
            json!({"channel": channel, "frequency": frequency}),
            format!("secondary control channel: {}", place(channel)),
        ),
        Fact::Neighbour(neighbour) => {
            let (id, channel) = (neighbour.site, neighbour.channel);
            let failed = neighbour.status.contains(SiteStatus::FAILURE);
            let system = neighbour
                .sysid
                .map(|sysid| format!("system {sysid}, "))
                .unwrap_or_default();
            let state = if failed { ", failed" } else { "" };
            (
                json!({"sysid": neighbour.sysid, "rfss": id.rfss, "site": id.site, "channel": channel,
                    "frequency": frequency, "failed": failed}),
                format!(
                    "neighbour: {system}RFSS {}, site {}, {}{state}",
                    id.rfss,
                    id.site,
                    place(channel)
                ),
            )
        }
        Fact::Patch(
            supergroup,
            Patch {
                ref groups,
                ref units,
                ..
            },
        ) => {
            let members = match (list(groups), list(units)) {
                (groups, units) if groups.is_empty() && units.is_empty() => "over".into(),
                (groups, units) if units.is_empty() => format!("groups {groups}"),
                (groups, units) if groups.is_empty() => format!("radios {units}"),
                (groups, units) => format!("groups {groups}, radios {units}"),
            };
            (
                json!({"supergroup": supergroup, "groups": groups, "units": units}),
                format!("patch {supergroup}: {members}"),
            )
        }
        Fact::Registration(unit, true) => {
            (json!({"source": unit}), format!("radio {unit} registers"))
        }
        Fact::Registration(unit, false) => {
            (json!({"source": unit}), format!("radio {unit} leaves"))
        }
        Fact::Affiliation(unit, group) => (
            json!({"source": unit, "group": group}),
            format!("radio {unit} joins group {group}"),
        ),
        Fact::Alias(unit, ref alias) => (
            json!({"source": unit, "alias": alias}),
            format!("radio {unit} is called [{alias}]"),
        ),
        _ => return None,
    })
}
