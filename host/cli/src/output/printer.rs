//! Events to standard output, as JSON or for people, and warnings to standard error.

use std::collections::HashMap;
use std::io::Write;
use std::time::Duration;

use anyhow::Result;
use twoslot_receive::{Content, Event, Output};

use crate::terminal::{self, note};

/// A message is folded if it last came less than this long before.
const REPEAT_WINDOW: Duration = Duration::from_secs(15);
/// The most lines that are remembered.
const MOST_LINES: usize = 4096;
/// People get a line of health this often.
const HEALTH_INTERVAL: Duration = Duration::from_secs(60);

pub struct Printer {
    json: bool,
    repeats: bool,
    only_warnings: bool,
    /// When each line last came.
    seen: HashMap<String, Duration>,
    /// When each system's health is next shown.
    health_due: HashMap<Option<std::sync::Arc<str>>, Duration>,
    folded: u64,
}

impl Printer {
    pub fn new(json: bool, repeats: bool) -> Self {
        Self {
            json,
            repeats,
            only_warnings: false,
            seen: HashMap::new(),
            health_due: HashMap::new(),
            folded: 0,
        }
    }

    /// Leaves standard output to something else.
    pub fn only_warnings(self) -> Self {
        Self {
            only_warnings: true,
            ..self
        }
    }

    /// Only messages are folded. What follows from them is news each time.
    fn is_repeat(&mut self, event: &Event, line: &str) -> bool {
        if self.repeats || !event.is_message() {
            return false;
        }
        if self.seen.len() >= MOST_LINES {
            self.seen.retain(|_, last| event.t < *last + REPEAT_WINDOW);
            if self.seen.len() >= MOST_LINES / 2 {
                self.seen.clear();
            }
        }
        let last = self.seen.insert(line.into(), event.t);
        last.is_some_and(|last| event.t < last + REPEAT_WINDOW)
    }

    fn write(&mut self, event: &Event, text: &mut Vec<u8>) -> Result<()> {
        if self.json {
            return Ok(event
                .to_json()
                .map_or(Ok(()), |json| writeln!(text, "{json}"))?);
        }
        if let Content::Health(_) = event.content {
            let due = self.health_due.entry(event.system.clone()).or_default();
            if event.t < *due {
                return Ok(());
            }
            *due = event.t + HEALTH_INTERVAL;
        }
        let line = event.to_string();
        match self.is_repeat(event, &line) {
            true => self.folded += 1,
            false => writeln!(text, "{:9.3}  {line}", event.t.as_secs_f64())?,
        }
        Ok(())
    }
}

impl Output for Printer {
    fn take(&mut self, events: Vec<Event>) -> Result<()> {
        let (mut text, mut notes) = (Vec::new(), Vec::new());
        for event in &events {
            match event.content {
                Content::Warning(_) | Content::Fault(_) => notes.push(event),
                _ if event.name().is_some() && !self.only_warnings => {
                    self.write(event, &mut text)?
                }
                _ => {}
            }
        }
        let printed = terminal::print(text);
        notes.into_iter().for_each(note);
        Ok(printed?)
    }

    /// Says on standard error what the output does not show.
    fn finish(&mut self) -> Result<()> {
        if self.folded > 0 {
            note(format_args!(
                "{} repeats were folded; --repeats prints them",
                self.folded
            ));
        }
        Ok(())
    }
}
