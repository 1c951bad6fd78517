//! Events to standard output, as JSON or for people.

use std::collections::HashMap;
use std::io::Write;

use anyhow::Result;
use serde_json::{Map, Value};

use super::Event;
use crate::failure::note;

/// A line is folded if it last came less than this many seconds before.
const MEMORY: f64 = 15.0;
/// The most lines that are remembered.
const MOST_LINES: usize = 4096;

pub struct Printer {
    json: bool,
    repeats: bool,
    /// When each line last came.
    seen: HashMap<String, f64>,
    events: u64,
    folded: u64,
}

/// Seconds, to a tenth of a millisecond.
pub fn rounded(seconds: f64) -> f64 {
    (seconds * 1e4).round() / 1e4
}

impl Printer {
    pub fn new(json: bool, repeats: bool) -> Self {
        Self {
            json,
            repeats,
            seen: HashMap::new(),
            events: 0,
            folded: 0,
        }
    }

    pub fn print(&mut self, events: Vec<Event>) -> Result<()> {
        let mut text = Vec::new();
        for event in events {
            self.events += 1;
            if self.json {
                let mut object = Map::new();
                object.insert("type".into(), event.kind.into());
                object.insert("t".into(), rounded(event.t).into());
                if let Value::Object(fields) = event.fields {
                    object.extend(fields);
                }
                writeln!(text, "{}", Value::Object(object))?;
            } else if self.is_repeat(&event) {
                self.folded += 1;
            } else {
                writeln!(text, "{:9.3}  {}", event.t, event.line)?;
            }
        }
        Ok(crate::terminal::print(text)?)
    }

    fn is_repeat(&mut self, event: &Event) -> bool {
        if self.repeats || event.kind == "system" || event.kind.starts_with("call_") {
            return false;
        }
        if self.seen.len() >= MOST_LINES {
            self.seen.retain(|_, last| event.t - *last < MEMORY);
            if self.seen.len() >= MOST_LINES / 2 {
                self.seen.clear();
            }
        }
        let last = self.seen.insert(event.line.clone(), event.t);
        last.is_some_and(|last| event.t - last < MEMORY)
    }

    /// Says on standard error what the output does not show.
    pub fn sum_up(&self) {
        match (self.events, self.folded) {
            (0, _) => note("nothing was decoded"),
            (_, 0) => {}
            (_, folded) => note(format_args!(
                "{folded} repeats were folded; --repeats prints them"
            )),
        }
    }
}
