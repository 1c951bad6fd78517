//! What the monitor observes, as events.

use serde_json::{Value, json};
use twoslot_protocol::ids::Channel;
use twoslot_protocol::message::SiteStatus;
use twoslot_protocol::p2::Seed;
use twoslot_receive::monitor::Signal;
use twoslot_trunking::p25::follow::{Call, Fact, Patch, Report, SiteState};

use super::records::Files;
use super::talkgroups::Talkgroups;
use crate::p25::{megahertz, on_channel};
use crate::rx::{self, Event};

pub fn control(t: f64, signal: &Signal) -> Event {
    let (phase, offset) = (signal.phase as u8, signal.offset.0.round() as i64);
    let event = Event {
        t,
        kind: "control",
        fields: json!({"phase": phase, "offset": offset}),
        line: format!("control channel: Phase {phase}, {offset:+} Hz from the centre"),
    };
    on_channel(event, signal.frequency)
}

pub fn control_lost(t: f64) -> Event {
    Event {
        t,
        kind: "control_lost",
        fields: json!({}),
        line: "the control channel is lost".into(),
    }
}

/// `files` are those of a call that has ended.
pub fn report(
    t: f64,
    report: &Report,
    survey: &SiteState,
    talkgroups: &Talkgroups,
    files: Option<Files>,
) -> Option<Event> {
    let lch = |call: &Call| call.place.and_then(|place| place.lch);
    match report {
        Report::Learned(learned) => {
            let (kind, fields, line) = fact(learned, survey)?;
            Some(Event {
                t,
                kind,
                fields,
                line,
            })
        }
        Report::Started(call) => Some(of_site(
            rx::call_started(t, &call.details, lch(call)),
            call,
            talkgroups,
        )),
        Report::Ended(call, ending) => {
            let (record, voice) = files.map(|files| (files.record, files.voice)).unzip();
            let mut event = rx::call_ended(t, &call.details, *ending, lch(call), voice.flatten());
            if let Some(record) = record {
                event.fields["record"] = record.to_string_lossy().into();
            }
            if !call.heard {
                event.line += ", known from its grants only";
            }
            Some(of_site(event, call, talkgroups))
        }
        _ => None,
    }
}

/// Adds to a call's event what the control channel and the talkgroups tell.
fn of_site(mut event: Event, call: &Call, talkgroups: &Talkgroups) -> Event {
    let Event { fields, line, .. } = &mut event;
    fields["call"] = call.number.into();
    fields["channel"] = json!(call.channel);
    fields["phase"] = json!(
        call.place
            .and_then(|place| place.phase)
            .map(|phase| phase as u8)
    );
    fields["heard"] = call.heard.into();
    if let Some(name) = talkgroups.of(call.group()).name() {
        fields["name"] = json!(name);
        *line += &format!(" [{name}]");
    }
    if let Some(alias) = &call.alias {
        fields["alias"] = json!(alias);
        *line += &format!(" [talker {alias}]");
    }
    if !call.patched.is_empty() {
        fields["patched"] = json!(call.patched);
    }
    on_channel(event, call.place.map(|place| place.downlink))
}

fn list<T: ToString>(items: impl IntoIterator<Item = T>) -> String {
    Vec::from_iter(items.into_iter().map(|item| item.to_string())).join(" ")
}

/// The `type`, the fields and the line of a fact.
pub fn fact(fact: &Fact, survey: &SiteState) -> Option<(&'static str, Value, String)> {
    let frequency = |channel: Channel| {
        survey
            .band_plan()
            .locate(channel)
            .map(|place| place.downlink)
    };
    let place = |channel: Channel| match frequency(channel) {
        None => format!("channel {channel}"),
        known => format!("channel {channel}, {}", megahertz(known).trim()),
    };
    Some(match *fact {
        Fact::System(seed @ Seed { wacn, system, nac }) => (
            "system",
            json!({"wacn": wacn, "sysid": system, "nac": nac}),
            format!("system {seed}"),
        ),
        Fact::Site(id, channel) => (
            "site",
            json!({"rfss": id.rfss, "site": id.site, "channel": channel, "frequency": frequency(channel)}),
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
                "band",
                json!({"identifier": identifier, "base": base, "spacing": spacing, "offset": offset, "slots": slots}),
                format!(
                    "band {identifier}: base {base}, spacing {spacing}, offset {offset}, slots {slots}"
                ),
            )
        }
        Fact::Secondary(channel) => (
            "secondary",
            json!({"channel": channel, "frequency": frequency(channel)}),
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
                "neighbour",
                json!({"sysid": neighbour.sysid, "rfss": id.rfss, "site": id.site, "channel": channel,
                    "frequency": frequency(channel), "failed": failed}),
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
                "patch",
                json!({"supergroup": supergroup, "groups": groups, "units": units}),
                format!("patch {supergroup}: {members}"),
            )
        }
        Fact::Registration(unit, true) => (
            "registration",
            json!({"source": unit}),
            format!("radio {unit} registers"),
        ),
        Fact::Registration(unit, false) => (
            "deregistration",
            json!({"source": unit}),
            format!("radio {unit} leaves"),
        ),
        Fact::Affiliation(unit, group) => (
            "affiliation",
            json!({"source": unit, "group": group}),
            format!("radio {unit} joins group {group}"),
        ),
        Fact::Alias(unit, ref alias) => (
            "alias",
            json!({"source": unit, "alias": alias}),
            format!("radio {unit} is called [{alias}]"),
        ),
        _ => return None,
    })
}
