//! What the Phase 2 receiver read, as the events of `rx`.

use serde_json::{Value, json};
use twoslot_model::SlotReport;
use twoslot_phy::p2::Received;
use twoslot_protocol::message::to_hex;
use twoslot_protocol::p2::{self, Content, Direction, Lch, SlotNumber};

use crate::rx::{Event, Heard};

/// The members that [`report`] adds to a `mac` event about the signal. They are not sent.
pub const MEASURED: [&str; 4] = ["carrier_offset", "mirrored", "level", "quality"];

pub fn direction_name(direction: Direction) -> &'static str {
    match direction {
        Direction::Outbound => "outbound",
        Direction::Inbound => "inbound",
    }
}

fn measured(report: &SlotReport) -> impl Iterator<Item = (String, Value)> {
    let tenths = |db: f64| Value::from((db * 10.0).round() / 10.0);
    let offset = report.carrier_offset().0.round() as i64;
    let values = [
        offset.into(),
        report.mirrored().into(),
        tenths(report.level_dbfs()),
        tenths(report.quality_db()),
    ];
    MEASURED.into_iter().map(String::from).zip(values)
}

/// Adds one thing received to `heard`.
pub fn report(Received { event, report }: &Received, direction: Direction, heard: &mut Heard) {
    let t = event.time.as_secs_f64();
    let lch = event.lch.map(Lch::get);
    heard
        .signs
        .extend(lch.and(event.sign()).map(|sign| (t, lch, sign)));

    let place = lch.map_or("lch ?".into(), |lch| format!("lch {lch}"));
    let slot = event.slot.map(SlotNumber::get);
    let direction = direction_name(direction);
    let (kind, mut fields, line) = match &event.content {
        Content::System(seed @ p2::Seed { wacn, system, nac }) => {
            let mirrored = if report.mirrored() { ", mirrored" } else { "" };
            let offset = report.carrier_offset().0;
            let line =
                format!("system {seed}: Phase 2 {direction}, carrier {offset:+.0} Hz{mirrored}");
            (
                "system",
                json!({"wacn": wacn, "sysid": system, "nac": nac}),
                line,
            )
        }
        Content::Mac(mac) => {
            let mut fields = mac.pdu.to_json();
            fields.shift_insert(0, "hex".into(), to_hex(&mac.octets).into());
            fields.shift_insert(1, "lch".into(), lch.into());
            let mut fields = Value::from(fields);
            fields["direction"] = direction.into();
            fields["slot"] = slot.into();
            fields["bearer"] = json!(mac.bearer);
            fields["scrambled"] = mac.scrambled.into();
            fields["nac"] = json!(event.nac);
            fields["corrected"] = mac.corrected.into();
            (
                "mac",
                fields,
                format!("{place}  {:5} {}", mac.bearer, mac.pdu),
            )
        }
        Content::Ess(ess) => {
            let (algorithm, key, mi) = (
                ess.encryption.algorithm,
                ess.encryption.key,
                to_hex(&ess.indicator),
            );
            let fields = json!({"lch": lch, "algorithm": algorithm, "key_id": key, "mi": mi, "nac": event.nac});
            let name = algorithm.name().unwrap_or("unknown");
            (
                "ess",
                fields,
                format!("{place}  ESS   algorithm {algorithm} ({name}), key_id {key}"),
            )
        }
        _ => return,
    };
    if let Value::Object(fields) = &mut fields {
        fields.extend(measured(report));
    }
    heard.events.push(Event {
        t,
        kind,
        fields,
        line,
    });
}
