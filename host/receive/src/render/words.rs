//! The fields and the lines of single messages.

use serde_json::{Value, json};
use twoslot_model::SlotReport;
use twoslot_phy::ltr::{Polarity, ReceivedPassPort, ReceivedWord};
use twoslot_phy::p2::Received;
use twoslot_protocol::Direction;
use twoslot_protocol::ids::{Nac, SystemId, Wacn};
use twoslot_protocol::ltr::{Check, Fields, Net, Packet, Word};
use twoslot_protocol::message::{Object, to_hex};
use twoslot_protocol::p1::{self, Status};
use twoslot_protocol::p2::{self, Lch, Seed, SlotNumber};

use super::tenths;
use crate::{FrameQuality, Phase1Word};

/// The members that say how a Phase 1 word arrived. They are not sent.
pub const PHASE1_MEASURED: [&str; 5] = [
    "inbound_status",
    "modulation",
    "carrier_offset",
    "mirrored",
    "quality",
];
/// The same for Phase 2.
pub const PHASE2_MEASURED: [&str; 4] = ["carrier_offset", "mirrored", "level", "quality"];

fn with<const N: usize>(mut fields: Value, keys: [&str; N], values: [Value; N]) -> Value {
    keys.into_iter()
        .zip(values)
        .for_each(|(key, value)| fields[key] = value);
    fields
}

fn with_quality(fields: Value, quality: &FrameQuality) -> Value {
    let status = match quality.inbound {
        Status::Busy => "busy",
        Status::Idle => "idle",
        Status::TalkAround => "talk_around",
        Status::Unknown => "unknown",
    };
    let values = [
        status.into(),
        quality
            .modulation
            .map(|modulation| modulation.to_string().to_lowercase())
            .into(),
        (quality.carrier_offset.0.round() as i64).into(),
        quality.mirrored.into(),
        tenths(quality.quality_db).into(),
    ];
    with(fields, PHASE1_MEASURED, values)
}

pub fn phase1_system_json(
    nac: Nac,
    network: Option<(Wacn, SystemId)>,
    quality: &FrameQuality,
) -> Value {
    let (wacn, sysid) = network.unzip();
    with_quality(json!({"wacn": wacn, "sysid": sysid, "nac": nac}), quality)
}

pub fn phase1_system_line(
    nac: Nac,
    network: Option<(Wacn, SystemId)>,
    quality: &FrameQuality,
) -> String {
    let name = network
        .map(|(wacn, sysid)| format!("WACN {wacn}, system {sysid}, "))
        .unwrap_or_default();
    let signal = quality
        .modulation
        .map(|modulation| format!(" {modulation}, carrier {:+.0} Hz", quality.carrier_offset.0));
    let mirrored = if quality.mirrored { ", mirrored" } else { "" };
    format!(
        "{name}NAC {nac}: Phase 1{}{mirrored}",
        signal.unwrap_or_default()
    )
}

pub fn phase1_name(word: &p1::Word) -> Option<&'static str> {
    Some(match word {
        p1::Word::Header(_) => "header",
        p1::Word::LinkControl(_) => "lc",
        p1::Word::EncryptionSync(_) => "ess",
        p1::Word::Tsbk(_) => "tsbk",
        p1::Word::Multiblock(_) => "mbt",
        p1::Word::Packet(_) => "packet",
        p1::Word::LowSpeedData(_) => "lsd",
        _ => return None,
    })
}

pub fn phase1_json(Phase1Word { word, nid, quality }: &Phase1Word) -> Value {
    let fields = match word {
        p1::Word::Header(header) => header.to_json(),
        p1::Word::LinkControl(word) => word.to_json(),
        p1::Word::EncryptionSync(sync) => sync.to_json(),
        p1::Word::Tsbk(block) => block.to_json(),
        p1::Word::Multiblock(message) => message.to_json(),
        p1::Word::Packet(packet) => packet.to_json(),
        p1::Word::LowSpeedData(data) => Object::from_iter([("hex".into(), to_hex(data).into())]),
        _ => Object::new(),
    };
    with_quality(
        with(
            fields.into(),
            ["nac", "frame"],
            [nid.nac.get().into(), nid.duid.name().into()],
        ),
        quality,
    )
}

pub fn phase1_line(Phase1Word { word, nid, .. }: &Phase1Word) -> String {
    let text = match word {
        p1::Word::Header(header) => header.to_string(),
        p1::Word::LinkControl(word) => word.to_string(),
        p1::Word::EncryptionSync(sync) => sync.to_string(),
        p1::Word::Tsbk(block) => block.to_string(),
        p1::Word::Multiblock(message) => message.to_string(),
        p1::Word::Packet(packet) => packet.to_string(),
        p1::Word::LowSpeedData(data) => format!("low-speed data {}", to_hex(data)),
        _ => String::new(),
    };
    format!(
        "nac {}  {:5} {text}",
        nid.nac,
        nid.duid.name().to_uppercase()
    )
}

pub fn phase2_name(content: &p2::Content) -> Option<&'static str> {
    Some(match content {
        p2::Content::System(_) => "system",
        p2::Content::Mac(_) => "mac",
        p2::Content::Ess(_) => "ess",
        _ => return None,
    })
}

fn with_report(fields: Value, report: &SlotReport) -> Value {
    let offset = report.carrier_offset().0.round() as i64;
    let values = [
        offset.into(),
        report.mirrored().into(),
        tenths(report.level_dbfs()).into(),
        tenths(report.quality_db()).into(),
    ];
    with(fields, PHASE2_MEASURED, values)
}

pub fn phase2_json(Received { event, report }: &Received, direction: Direction) -> Value {
    let lch = event.lch.map(Lch::get);
    let fields = match &event.content {
        p2::Content::System(Seed { wacn, system, nac }) => {
            json!({"wacn": wacn, "sysid": system, "nac": nac})
        }
        p2::Content::Mac(mac) => {
            let mut fields = mac.pdu.to_json();
            fields.shift_insert(0, "hex".into(), to_hex(&mac.octets).into());
            fields.shift_insert(1, "lch".into(), lch.into());
            let values = [
                direction.name().into(),
                event.slot.map(SlotNumber::get).into(),
                json!(mac.bearer),
                mac.scrambled.into(),
                json!(event.nac),
                mac.corrected.into(),
            ];
            with(
                fields.into(),
                [
                    "direction",
                    "slot",
                    "bearer",
                    "scrambled",
                    "nac",
                    "corrected",
                ],
                values,
            )
        }
        p2::Content::Ess(ess) => {
            json!({"lch": lch, "algorithm": ess.encryption.algorithm, "key_id": ess.encryption.key,
            "mi": to_hex(&ess.indicator), "nac": event.nac})
        }
        _ => json!({}),
    };
    with_report(fields, report)
}

pub fn phase2_line(Received { event, report }: &Received, direction: Direction) -> String {
    let place = event
        .lch
        .map_or("lch ?".into(), |lch| format!("lch {}", lch.get()));
    match &event.content {
        p2::Content::System(seed) => {
            let mirrored = if report.mirrored() { ", mirrored" } else { "" };
            let (direction, offset) = (direction.name(), report.carrier_offset().0);
            format!("system {seed}: Phase 2 {direction}, carrier {offset:+.0} Hz{mirrored}")
        }
        p2::Content::Mac(mac) => format!("{place}  {:5} {}", mac.bearer, mac.pdu),
        p2::Content::Ess(ess) => {
            let (algorithm, key) = (ess.encryption.algorithm, ess.encryption.key);
            let name = algorithm.name().unwrap_or("unknown");
            format!("{place}  ESS   algorithm {algorithm} ({name}), key_id {key}")
        }
        _ => place,
    }
}

/// An LTR word's JSON fields, and its line for people.
pub fn describe_ltr_word(word: Word, direction: Direction) -> (Value, String) {
    let Fields {
        area,
        goto,
        home,
        id,
        free,
    } = word.fields();
    let packet = Packet::parse(word, direction);
    let mut fields = json!({
        "hex": word.to_string(),
        "name": packet.map_or("unknown", Packet::name),
        "inbound": direction == Direction::Inbound,
        "area": area, "goto": goto, "home": home, "id": id, "free": free,
    });
    if word.check() == Check::Complemented {
        fields["check"] = json!(word.check());
    }
    let net = Net::parse(word, direction);
    net.inspect(|net| fields["net"] = json!(net));
    let meaning = match (packet, net) {
        (Some(packet), None) => packet.to_string(),
        (Some(packet), Some(net)) => format!("{packet}; in LTR-Net, {net}"),
        (None, Some(net)) => {
            fields["name"] = "NET".into();
            format!("LTR-Net {net}")
        }
        (None, None) => format!("not plain LTR: go-to {goto}, home {home}, ID {id}, free {free}"),
    };
    (fields, format!("{word}  area {area}  {meaning}"))
}

fn polarity_name(polarity: Polarity) -> &'static str {
    match polarity {
        Polarity::Normal => "normal",
        Polarity::Inverted => "inverted",
    }
}

pub fn passport_json(word: &ReceivedPassPort) -> Value {
    let measured = [
        polarity_name(word.polarity).into(),
        (word.quality_db.round() as i32).into(),
    ];
    with(
        word.word.to_json().into(),
        ["polarity", "quality_db"],
        measured,
    )
}

pub fn ltr_json(word: &ReceivedWord, is_iq: bool) -> Value {
    let polarity = polarity_name(word.polarity);
    let whole = |value: f32| Value::from(value.round() as i32);
    let fields = with(
        describe_ltr_word(word.word, word.direction).0,
        ["polarity", "corrected", "quality_db"],
        [
            polarity.into(),
            word.corrected.into(),
            whole(word.quality_db),
        ],
    );
    match is_iq {
        true => with(
            fields,
            ["offset", "deviation"],
            [word.offset, word.deviation].map(whole),
        ),
        false => fields,
    }
}

pub fn ltr_line(word: &ReceivedWord) -> String {
    let inverted = if word.polarity == Polarity::Inverted {
        " (inverted)"
    } else {
        ""
    };
    describe_ltr_word(word.word, word.direction).1 + inverted
}
