//! A call's fields and its line.

use serde_json::{Value, json};
use twoslot_protocol::Direction;
use twoslot_trunking::calls::Ending;

use super::{rounded, timestamp};
use crate::{Address, Air, Call};

fn reason(ending: Ending) -> &'static str {
    match ending {
        Ending::Released => "released",
        Ending::Replaced => "replaced",
        Ending::Cut => "cut",
        _ => "lost",
    }
}

pub fn json(call: &Call) -> Value {
    let mut fields = match call.destination {
        Some(Address::Group(group)) => json!({"group": group}),
        Some(Address::Ltr(group)) => json!({"group": group}),
        Some(Address::Telephone(unit)) => json!({"target": unit, "telephone": true}),
        other => json!({"target": other.map(Address::number)}),
    };
    let mut add = |key: &str, value: Value| fields[key] = value;
    add("source", json!(call.source));
    add("encrypted", call.encrypted.into());
    add("emergency", call.emergency.into());
    if let Some(encryption) = call.encryption.filter(|_| call.encrypted) {
        add("algorithm", json!(encryption.algorithm));
        add("key_id", json!(encryption.key));
    }
    if let (
        Air::Ltr {
            area,
            repeater,
            direction,
        },
        Some(Address::Ltr(group)),
    ) = (call.air, call.destination)
    {
        add("area", area.into());
        add("home", json!(group.home()));
        add("id", group.id().into());
        add("repeater", json!(repeater));
        add("inbound", (direction == Direction::Inbound).into());
    }
    if let Air::Fm { tone, .. } = call.air {
        add("mode", "fm".into());
        add("tone", json!(tone));
    }
    call.lch.inspect(|&lch| add("lch", lch.into()));
    add("start", rounded(call.start.as_secs_f64()).into());
    call.utc.inspect(|&utc| add("start_utc", timestamp(utc)));
    if let Some(ending) = call.ending {
        add("duration", rounded(call.duration.as_secs_f64()).into());
        if let Air::P25(_) = call.air {
            add("frames", call.frames.into());
            add("errors", call.errors.into());
        }
        add("reason", reason(ending).into());
    }
    for (key, path) in [
        ("file", &call.files.voice),
        ("sound", &call.files.sound),
        ("record", &call.files.record),
    ] {
        path.as_ref()
            .inspect(|path| add(key, path.to_string_lossy().into()));
    }
    if call.followed {
        add("call", call.number.into());
        if let Air::P25(phase) = call.air {
            add("channel", json!(call.channel));
            add("phase", json!(phase.map(|phase| phase as u8)));
        }
        add("heard", call.unheard.is_none().into());
        call.unheard.inspect(|why| add("why", why.name().into()));
        let error_rate = call.error_rate().filter(|_| call.ending.is_some());
        error_rate.inspect(|&share| add("error_rate", rounded(share).into()));
    }
    call.name().inspect(|name| add("name", json!(name)));
    call.alias
        .as_ref()
        .inspect(|alias| add("alias", json!(alias)));
    if !call.patched.is_empty() {
        add("patched", json!(call.patched));
    }
    call.frequency
        .inspect(|frequency| add("frequency", json!(frequency)));
    fields
}

/// `what` has happened to the call.
pub fn line(what: &str, call: &Call) -> String {
    let mut parts = Vec::from_iter(call.destination.map(|to| match call.air {
        Air::Ltr { repeater, .. } => format!("group {to} on repeater {repeater}"),
        _ => format!("{} {to}", to.kind()),
    }));
    if let Air::Fm { tone, .. } = call.air {
        parts.push(tone.map_or("FM".into(), |tone| format!("FM with {tone}")));
    }
    parts.extend(call.source.map(|source| format!("source {source}")));
    parts.extend(call.emergency.then(|| "EMERGENCY".into()));
    parts.extend(call.encrypted.then(|| match call.encryption {
        Some(how) => {
            let algorithm = how
                .algorithm
                .name()
                .map_or(format!("algorithm {}", how.algorithm), Into::into);
            format!("encrypted ({algorithm}, key {})", how.key)
        }
        None => "encrypted".into(),
    }));
    if let Some(ending) = call.ending {
        parts.push(format!("{:.2} s", call.duration.as_secs_f64()));
        parts.extend(matches!(call.air, Air::P25(_)).then(|| format!("{} frames", call.frames)));
        let error_rate = call.error_rate().filter(|_| call.followed);
        parts.extend(error_rate.map(|share| format!("{:.1} % errors", 100.0 * share)));
        parts.push(reason(ending).into());
        parts.extend(
            call.files
                .voice
                .as_ref()
                .map(|file| format!("saved as {}", file.display())),
        );
        parts.extend(
            call.files
                .sound
                .as_ref()
                .map(|file| format!("sound in {}", file.display())),
        );
        parts.extend(
            call.unheard
                .filter(|_| call.followed)
                .map(|why| format!("not heard: {why}")),
        );
    }
    let lch = call
        .lch
        .map(|lch| format!("lch {lch}  "))
        .unwrap_or_default();
    let name = call
        .name()
        .map(|name| format!(" [{name}]"))
        .unwrap_or_default();
    let alias = call
        .alias
        .as_ref()
        .map(|alias| format!(" [talker {alias}]"))
        .unwrap_or_default();
    format!("{lch}call {what}: {}{name}{alias}", parts.join(", "))
}
