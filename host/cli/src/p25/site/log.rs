//! What `p25 site` prints.

use std::collections::BTreeMap;
use std::path::Path;
use std::time::Duration;

use anyhow::Result;
use serde_json::{Value, json};
use twoslot_protocol::ids::Channel;
use twoslot_protocol::message::Frequency;
use twoslot_receive::channel::CallLog;
use twoslot_receive::{Output, Speech, rounded};
use twoslot_record::calls::Recorder;
use twoslot_trunking::p25::site::{self, Sent};

use crate::output::Printer;
use crate::terminal;

/// Prints the site's events, and the calls that the downlinks carry.
pub struct Log {
    /// Whether to print JSON, if anything.
    json: Option<bool>,
    calls: BTreeMap<Frequency, CallLog>,
    output: Box<dyn Output>,
}

impl Log {
    /// Voice is saved in `folder`, if there is one.
    pub fn new(json: Option<bool>, folder: Option<&Path>) -> Result<Self> {
        let printer = Vec::from_iter(json.map(|json| Printer::new(json, true)));
        let output: Box<dyn Output> = match folder {
            Some(folder) => Box::new(Speech::new(Recorder::of_voice(folder, printer)?)),
            None => Box::new(printer),
        };
        Ok(Self {
            json,
            calls: BTreeMap::new(),
            output,
        })
    }

    pub fn slot(
        &mut self,
        now: Duration,
        sent: &[Sent],
        happened: Vec<(Duration, site::Event)>,
    ) -> Result<()> {
        let mut events = Vec::new();
        for heard in sent
            .iter()
            .filter(|sent| sent.radio.is_none())
            .flat_map(Sent::heard)
        {
            if heard.message.sign().is_some() {
                let mut own = Vec::new();
                self.calls.entry(heard.frequency).or_default().push(
                    now,
                    heard.lch,
                    &heard.message,
                    &mut own,
                );
                events.extend(
                    own.into_iter()
                        .map(|event| event.on_channel(Some(heard.frequency))),
                );
            }
        }
        self.output.take(events)?;
        let lines = happened
            .iter()
            .filter_map(|(time, event)| Some(describe(*time, event, self.json?) + "\n"));
        Ok(terminal::print(String::from_iter(lines))?)
    }

    pub fn finish(&mut self, now: Duration) -> Result<()> {
        let mut events = Vec::new();
        for (&frequency, calls) in &mut self.calls {
            let mut own = Vec::new();
            calls.finish(now, &mut own);
            events.extend(
                own.into_iter()
                    .map(|event| event.on_channel(Some(frequency))),
            );
        }
        let taken = self.output.take(events);
        self.output.finish().and(taken)
    }
}

fn describe(time: Duration, event: &site::Event, json: bool) -> String {
    let mut fields = json!(event);
    if let Value::Object(fields) = &mut fields {
        fields.shift_remove("type");
        if json {
            fields.shift_insert(0, "type".into(), event.name().into());
            fields.shift_insert(1, "t".into(), rounded(time.as_secs_f64()).into());
            return json!(fields).to_string();
        }
    }
    let part = |(key, value): (&String, &Value)| match (&key[..], value) {
        ("emergency", Value::Bool(false)) => None,
        ("emergency", _) => Some("EMERGENCY".into()),
        ("accepted" | "confirmed", Value::Bool(yes)) => {
            Some(format!("{}{key}", if *yes { "" } else { "not " }))
        }
        ("frequency", _) => Some(Frequency(value.as_i64()?).to_string()),
        ("channel", _) => Some(format!("channel {}", Channel::masked(value.as_u64()?))),
        (_, Value::String(text)) => Some(text.replace('_', " ")),
        _ => Some(format!("{key} {value}")),
    };
    let parts = Vec::from_iter(fields.as_object().into_iter().flatten().filter_map(part));
    format!(
        "{:9.3}  {}: {}",
        time.as_secs_f64(),
        event.name(),
        parts.join(", ")
    )
}
