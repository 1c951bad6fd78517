//! Events as JSON and as lines of text.

mod call;
mod site;
mod words;

use std::fmt;

use chrono::{DateTime, SecondsFormat, Utc};
use serde_json::{Value, json};
pub use site::describe_fact;
use twoslot_protocol::Direction;
use twoslot_protocol::ltr::Squelch;
use twoslot_protocol::message::{Frequency, Object};
pub use words::{PHASE1_MEASURED, PHASE2_MEASURED, describe_ltr_word};

use crate::{Content, Event};

/// Seconds, to a tenth of a millisecond.
pub fn rounded(seconds: f64) -> f64 {
    (seconds * 1e4).round() / 1e4
}

fn tenths(value: f64) -> f64 {
    (value * 10.0).round() / 10.0
}

fn timestamp(utc: DateTime<Utc>) -> Value {
    utc.to_rfc3339_opts(SecondsFormat::Millis, true).into()
}

/// A frequency for people, in a width that lines up.
pub fn megahertz(frequency: Option<Frequency>) -> String {
    match frequency {
        Some(Frequency(hertz)) => format!("{:10.6} MHz", hertz as f64 / 1e6),
        None => format!("{:>10} MHz", "?"),
    }
}

impl Event {
    /// Its `type` in JSON. Voice, samples, warnings and what else is not printed have none.
    pub fn name(&self) -> Option<&'static str> {
        Some(match &self.content {
            Content::Phase1System(..) => "system",
            Content::Phase1(word) => words::phase1_name(&word.word)?,
            Content::Phase2(received, _) => words::phase2_name(&received.event.content)?,
            Content::Ltr(..) => "ltr",
            Content::NetFrequency(..) => "ltr_net_frequency",
            Content::PassPort(_) => "passport",
            Content::Supplement(supplement, _) => supplement.kind(),
            Content::Squelch(Squelch::Ctcss(_)) => "ctcss",
            Content::Squelch(_) => "dcs",
            Content::Key(_) => "dtmf",
            Content::Control(_) => "control",
            Content::ControlLost => "control_lost",
            Content::Learned(fact) => site::fact_name(fact)?,
            Content::Repeater(_) => "repeater",
            Content::CallStart(_) => "call_start",
            Content::CallEnd(_) => "call_end",
            Content::CallSkipped(_) => "call_skipped",
            Content::Health(_) => "health",
            Content::Gap(_) => "gap",
            Content::Voice(..)
            | Content::Sound(..)
            | Content::Audio(..)
            | Content::Settled
            | Content::Ended
            | Content::Status(_)
            | Content::Summary(_)
            | Content::Samples(_)
            | Content::Warning(_)
            | Content::Fault(_) => return None,
        })
    }

    /// The object that `--json` prints, if it has a [name](Self::name).
    pub fn to_json(&self) -> Option<Value> {
        let mut object = Object::new();
        object.insert("type".into(), self.name()?.into());
        object.insert("t".into(), rounded(self.t.as_secs_f64()).into());
        object.extend(self.utc.map(|utc| ("utc".into(), timestamp(utc))));
        object.extend(
            self.system
                .as_deref()
                .map(|name| ("system".into(), name.into())),
        );
        let fields = match &self.content {
            Content::Phase1System(nac, network, quality) => {
                words::phase1_system_json(*nac, *network, quality)
            }
            Content::Phase1(word) => words::phase1_json(word),
            Content::Phase2(received, direction) => words::phase2_json(received, *direction),
            Content::Ltr(word, is_iq) => words::ltr_json(word, *is_iq),
            Content::NetFrequency(repeater, direction, hertz) => {
                json!({"repeater": repeater, "inbound": *direction == Direction::Inbound, "hertz": hertz})
            }
            Content::PassPort(word) => words::passport_json(word),
            Content::Supplement(supplement, lch) => {
                let mut fields = supplement.to_json();
                fields.extend(lch.map(|lch| ("lch".into(), lch.into())));
                fields.into()
            }
            Content::Squelch(Squelch::Ctcss(tone)) => json!({"tone": tone.hertz()}),
            Content::Squelch(code) => json!({"code": code}),
            Content::Key(key) => json!({"key": key}),
            Content::Control(signal) => {
                json!({"phase": signal.phase as u8, "offset": signal.offset.0.round() as i64})
            }
            Content::Learned(fact) => describe_fact(fact, self.frequency)?.0,
            Content::Repeater(number) => json!({"repeater": number}),
            Content::CallStart(call) | Content::CallEnd(call) | Content::CallSkipped(call) => {
                call::json(call)
            }
            Content::Health(health) => site::health_json(health),
            Content::Gap(length) => json!({"duration": rounded(length.as_secs_f64())}),
            _ => Value::Null,
        };
        if let Value::Object(fields) = fields {
            object.extend(fields);
        }
        if self.trunked {
            object.insert("frequency".into(), json!(self.frequency));
        }
        Some(object.into())
    }
}

/// The line for people, without the time. It is empty for what is not printed.
impl fmt::Display for Event {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(name) = &self.system {
            write!(f, "{name}  ")?;
        }
        if self.trunked {
            write!(f, "{}  ", megahertz(self.frequency))?;
        }
        f.write_str(&match &self.content {
            Content::Phase1System(nac, network, quality) => {
                words::phase1_system_line(*nac, *network, quality)
            }
            Content::Phase1(word) => words::phase1_line(word),
            Content::Phase2(received, direction) => words::phase2_line(received, *direction),
            Content::Ltr(word, _) => words::ltr_line(word),
            Content::NetFrequency(repeater, direction, hertz) => {
                format!(
                    "LTR-Net repeater {repeater} is {} on {hertz}",
                    direction.name()
                )
            }
            Content::PassPort(word) => word.word.to_string(),
            Content::Supplement(supplement, None) => supplement.to_string(),
            Content::Supplement(supplement, Some(lch)) => format!("lch {lch}  {supplement}"),
            Content::Squelch(Squelch::Ctcss(tone)) => format!("CTCSS {:.1} Hz", tone.hertz()),
            Content::Squelch(code) => format!("DCS {code}"),
            Content::Key(key) => format!("DTMF {}", key.symbol()),
            Content::Control(signal) => format!(
                "control channel: Phase {}, {:+} Hz from the centre",
                signal.phase as u8,
                signal.offset.0.round() as i64
            ),
            Content::ControlLost => "the control channel is lost".into(),
            Content::Learned(fact) => describe_fact(fact, self.frequency)
                .map(|(_, line)| line)
                .unwrap_or_default(),
            Content::Repeater(number) => format!("repeater {number}"),
            Content::CallStart(call) => call::line("start", call),
            Content::CallEnd(call) => call::line("end", call),
            Content::CallSkipped(call) => call::line("skipped", call),
            Content::Health(health) => format!("health: {health}"),
            Content::Gap(length) => {
                format!("{:.2} s of samples are missing here", length.as_secs_f64())
            }
            Content::Warning(text) | Content::Fault(text) => text.clone(),
            _ => String::new(),
        })
    }
}
