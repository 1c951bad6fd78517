//! What `p25 site` prints.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;
use serde_json::{Value, json};
use twoslot_protocol::ids::Channel;
use twoslot_protocol::message::Frequency;
use twoslot_trunking::p25::site::{self, Sent};

use crate::p25::on_channel;
use crate::rx::{CallLog, Event, Printer};

/// Prints the events, and the calls that the downlinks carry.
pub struct Log {
    printer: Option<Printer>,
    folder: Option<PathBuf>,
    calls: BTreeMap<Frequency, CallLog>,
}

impl Log {
    /// Voice is saved in `folder`, if there is one.
    pub fn new(printer: Option<Printer>, folder: Option<PathBuf>) -> Self {
        Self {
            printer,
            folder,
            calls: BTreeMap::new(),
        }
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
            let Some(sign) = heard.message.sign() else {
                continue;
            };
            let calls = self
                .calls
                .entry(heard.frequency)
                .or_insert_with(|| CallLog::new(self.folder.clone()));
            let mut own = Vec::new();
            calls.push(now.as_secs_f64(), heard.lch, sign, &mut own)?;
            events.extend(
                own.into_iter()
                    .map(|event| on_channel(event, Some(heard.frequency))),
            );
        }
        events.extend(happened.iter().map(|(time, event)| describe(*time, event)));
        self.print(events)
    }

    pub fn finish(&mut self, now: Duration) -> Result<()> {
        let mut events = Vec::new();
        for (&frequency, calls) in &mut self.calls {
            let mut own = Vec::new();
            calls.finish(now.as_secs_f64(), &mut own)?;
            events.extend(
                own.into_iter()
                    .map(|event| on_channel(event, Some(frequency))),
            );
        }
        self.print(events)
    }

    fn print(&mut self, events: Vec<Event>) -> Result<()> {
        self.printer
            .as_mut()
            .map_or(Ok(()), |printer| printer.print(events))
    }
}

fn describe(time: Duration, event: &site::Event) -> Event {
    let mut fields = json!(event);
    if let Value::Object(fields) = &mut fields {
        fields.shift_remove("type");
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
    let kind = event.name();
    Event {
        t: time.as_secs_f64(),
        kind,
        line: format!("{kind}: {}", parts.join(", ")),
        fields,
    }
}
