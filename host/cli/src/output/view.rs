//! The live view of channels, calls and signal quality.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use anyhow::Result;
use console::{Term, truncate_str};
use twoslot_receive::{Address, Call, Content, Event, Output, Signal, Status, megahertz};

use crate::terminal::{self, note};

const REFRESH: Duration = Duration::from_millis(150);
/// The calls that have ended and are still shown, and the warnings.
const RECENT: usize = 20;
const WARNINGS: usize = 3;
/// The quality, in decibels, that fills its bar.
const BEST: f64 = 30.0;

pub struct View {
    /// Absent if the output is not a terminal. Then only the last picture is printed.
    terminal: Option<Term>,
    /// When a file began to play. It is slowed to real time.
    played_since: Option<Instant>,
    drawn: Option<Instant>,
    now: Duration,
    status: Status,
    recent: VecDeque<Call>,
    warnings: VecDeque<String>,
}

impl Output for View {
    fn take(&mut self, events: Vec<Event>) -> Result<()> {
        for event in events {
            match event.content {
                Content::CallEnd(call) => {
                    self.status.calls.retain(|live| live.number != call.number);
                    self.recent.push_front(*call);
                    self.recent.truncate(RECENT);
                }
                Content::Warning(text) | Content::Fault(text) => {
                    note(&text);
                    self.warnings.push_front(text);
                    self.warnings.truncate(WARNINGS);
                }
                Content::Status(status) => {
                    (self.now, self.status) = (event.t, *status);
                    if let Some(since) = self.played_since.filter(|_| !terminal::interrupted()) {
                        std::thread::sleep(self.now.saturating_sub(since.elapsed()));
                    }
                    if self.terminal.is_some()
                        && self.drawn.is_none_or(|drawn| drawn.elapsed() >= REFRESH)
                    {
                        self.draw()?;
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn finish(&mut self) -> Result<()> {
        self.draw()
    }
}

impl View {
    pub fn new(is_file: bool) -> Self {
        let terminal = Some(Term::stdout()).filter(Term::is_term);
        terminal::end_progress();
        let played_since = (is_file && terminal.is_some()).then(Instant::now);
        Self {
            terminal,
            played_since,
            drawn: None,
            now: Duration::ZERO,
            status: Status::default(),
            recent: VecDeque::new(),
            warnings: VecDeque::new(),
        }
    }

    fn draw(&mut self) -> Result<()> {
        let lines = self.lines();
        let Some((rows, columns)) = self.terminal.as_ref().map(Term::size) else {
            return Ok(terminal::print(lines.join("\n") + "\n")?);
        };
        // From the top left, clearing what is left of each line and then of the screen.
        let mut picture = String::from("\x1b[H");
        for line in lines.iter().take(usize::from(rows).saturating_sub(1)) {
            picture += &truncate_str(line, usize::from(columns).saturating_sub(1), "");
            picture += "\x1b[K\n";
        }
        self.drawn = Some(Instant::now());
        Ok(Term::stdout().write_str(&(picture + "\x1b[J"))?)
    }

    fn lines(&self) -> Vec<String> {
        let Status {
            title,
            signals,
            calls,
            health,
            ..
        } = &self.status;
        let mut lines = vec![
            format!("{:.0} s  {title}", self.now.as_secs_f64()),
            format!("health: {health}"),
        ];
        // On a terminal the picture covers what standard error has shown.
        lines.extend(
            self.warnings
                .iter()
                .filter(|_| self.terminal.is_some())
                .map(|text| format!("! {text}")),
        );
        lines.push(String::new());
        lines.push(format!(
            "{:14}  {:7}  {:5}  {:>9}  {:>8}  quality",
            "channel", "use", "phase", "level", "error"
        ));
        lines.extend(signals.iter().map(channel));
        lines.push(String::new());
        lines.push(format!(
            "{:14}  lch  {:>14}  {:>8}  {:>8}  {:9}  {:>6}  name",
            "calls", "to", "from", "length", "state", "errors"
        ));
        let state = |call: &Call| {
            if call.unheard.is_none() {
                "receiving"
            } else {
                "granted"
            }
        };
        lines.extend(
            calls
                .iter()
                .map(|call| row(call, self.now.saturating_sub(call.start), state(call))),
        );
        lines.extend(
            self.recent
                .iter()
                .map(|call| row(call, call.duration, "ended")),
        );
        lines
    }
}

fn channel(signal: &Signal) -> String {
    let level = signal
        .level_dbfs
        .map(|db| format!("{db:.0} dBFS"))
        .unwrap_or_default();
    let error = signal
        .error
        .map(|error| format!("{:+} Hz", error.0.round() as i64))
        .unwrap_or_default();
    let bar = |db: f64| {
        format!(
            "{db:2.0} dB {}",
            "#".repeat((15.0 * db.clamp(0.0, BEST) / BEST).round() as usize)
        )
    };
    let purpose = if signal.is_control {
        "control"
    } else {
        "traffic"
    };
    format!(
        "{}  {purpose}  {:<5}  {level:>9}  {error:>8}  {}",
        megahertz(signal.frequency),
        signal.phase as u8,
        signal.quality_db.map_or("silent".into(), bar)
    )
}

fn row(call: &Call, length: Duration, state: &str) -> String {
    let to = match call.destination {
        Some(to @ (Address::Unit(_) | Address::Telephone(_))) => format!("radio {to}"),
        Some(to) => format!("group {to}"),
        None => "?".into(),
    };
    let from = call.source.map_or("?".into(), |source| source.to_string());
    let lch = call.lch.map(|lch| lch.to_string()).unwrap_or_default();
    let errors = call
        .error_rate()
        .filter(|_| call.ending.is_some())
        .map(|share| format!("{:.1} %", 100.0 * share));
    let notes = [
        call.emergency.then(|| "EMERGENCY".into()),
        call.encrypted.then(|| "encrypted".into()),
        call.name().map(ToString::to_string),
        call.alias.as_ref().map(ToString::to_string),
        call.unheard.map(|why| why.to_string()),
    ];
    format!(
        "{}  {lch:3}  {to:>14}  {from:>8}  {:6.1} s  {state:9}  {:>6}  {}",
        megahertz(call.frequency),
        length.as_secs_f64(),
        errors.unwrap_or_default(),
        Vec::from_iter(notes.into_iter().flatten()).join(", ")
    )
}
