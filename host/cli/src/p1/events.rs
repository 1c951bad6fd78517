//! What the Phase 1 receiver read, as the events of `rx`.

use serde_json::{Value, json};
use twoslot_phy::p1::Reception;
use twoslot_protocol::message::{Object, to_hex};
use twoslot_protocol::p1::{Status, Word};

use crate::rx::{Event, Heard};

/// The members that say how a word arrived. They are not sent.
const MEASURED: [&str; 5] = [
    "inbound_status",
    "modulation",
    "carrier_offset",
    "mirrored",
    "quality",
];

/// Leaves of an event what a transmitter needs.
pub fn strip_measured(object: &mut Object) {
    object.retain(|key, _| !MEASURED.contains(&key.as_str()));
}

/// Adds to `fields` what was measured of the frame.
pub fn add_measured(frame: &Reception, fields: &mut Object) {
    let values = [
        json!(status_name(&frame.contents.status)),
        json!(
            frame
                .modulation
                .map(|modulation| modulation.to_string().to_lowercase())
        ),
        json!(frame.carrier_offset.0.round() as i64),
        json!(frame.mirrored),
        json!((frame.quality_db * 10.0).round() / 10.0),
    ];
    fields.extend(MEASURED.into_iter().map(String::from).zip(values));
}

/// What a frame's status symbols say together. A control channel speaks in only one of five.
fn status_name(symbols: &[Status]) -> &'static str {
    let count = |status| symbols.iter().filter(|&&symbol| symbol == status).count();
    let (busy, idle) = (count(Status::Busy), count(Status::Idle));
    match 10 * busy.max(idle) > symbols.len() {
        true if busy > idle => "busy",
        true => "idle",
        false if count(Status::TalkAround) > count(Status::Unknown) => "talk_around",
        false => "unknown",
    }
}

/// Adds a frame's words, and what it says about its call, to `heard`.
pub fn report(frame: &Reception, heard: &mut Heard) {
    let time = |symbol: usize| frame.time_of(symbol).as_secs_f64();
    let nid = frame.contents.nid;
    for (symbol, word) in &frame.contents.words {
        let (kind, mut fields, text) = match word {
            Word::Header(header) => ("header", header.to_json(), header.to_string()),
            Word::LinkControl(word) => ("lc", word.to_json(), word.to_string()),
            Word::EncryptionSync(sync) => ("ess", sync.to_json(), sync.to_string()),
            Word::Tsbk(block) => ("tsbk", block.to_json(), block.to_string()),
            Word::Multiblock(message) => ("mbt", message.to_json(), message.to_string()),
            // Zeros stand for no data.
            Word::LowSpeedData(data) if *data != [0; 2] => {
                let fields = Object::from_iter([("hex".into(), to_hex(data).into())]);
                ("lsd", fields, format!("low-speed data {}", to_hex(data)))
            }
            _ => continue,
        };
        fields.insert("nac".into(), nid.nac.get().into());
        fields.insert("frame".into(), nid.duid.name().into());
        add_measured(frame, &mut fields);
        heard.events.push(Event {
            t: time(*symbol),
            kind,
            fields: Value::Object(fields),
            line: format!(
                "nac {}  {:5} {text}",
                nid.nac,
                nid.duid.name().to_uppercase()
            ),
        });
    }
    let signs = frame.contents.signs().into_iter();
    heard
        .signs
        .extend(signs.map(|(symbol, sign)| (time(symbol), None, sign)));
}
