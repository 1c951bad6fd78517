//! The live view of channels, calls and signal quality.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use anyhow::Result;
use console::{Term, truncate_str};
use twoslot_protocol::call::Destination;
use twoslot_receive::monitor::{Monitor, Signal};
use twoslot_trunking::p25::follow::Call;

use super::talkgroups::Talkgroups;
use crate::p25::megahertz;
use crate::terminal;

const REFRESH: Duration = Duration::from_millis(200);
/// The calls that have ended and are still shown.
const RECENT: usize = 20;
/// The quality, in decibels, that fills its bar.
const BEST: f64 = 30.0;

pub struct View {
    /// Absent if the output is not a terminal. Then only the last picture is printed.
    terminal: Option<Term>,
    /// When a file began to play. It is slowed to real time.
    played_since: Option<Instant>,
    drawn: Option<Instant>,
    recent: VecDeque<Call>,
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
            recent: VecDeque::new(),
        }
    }

    pub fn remember(&mut self, call: Call) {
        self.recent.push_front(call);
        self.recent.truncate(RECENT);
    }

    /// Draws, if that is due.
    pub fn refresh(&mut self, monitor: &Monitor, talkgroups: &Talkgroups) -> Result<()> {
        if let Some(since) = self.played_since {
            std::thread::sleep(monitor.now().saturating_sub(since.elapsed()));
        }
        match self.terminal.is_some() && self.drawn.is_none_or(|drawn| drawn.elapsed() >= REFRESH) {
            true => self.draw(monitor, talkgroups),
            false => Ok(()),
        }
    }

    pub fn draw(&mut self, monitor: &Monitor, talkgroups: &Talkgroups) -> Result<()> {
        let lines = self.lines(monitor, talkgroups);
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

    fn lines(&self, monitor: &Monitor, talkgroups: &Talkgroups) -> Vec<String> {
        let (survey, now) = (monitor.follower().survey(), monitor.now());
        let system = survey.seed().map(|seed| format!("system {seed}"));
        let system = system.or(survey.nac().map(|nac| format!("NAC {nac}")));
        let site = survey
            .site()
            .map(|(id, _)| format!("  RFSS {} site {}", id.rfss, id.site));
        let mut lines = vec![
            format!(
                "{:.0} s  {}{}  {} groups  {} radios  {} neighbours",
                now.as_secs_f64(),
                system.unwrap_or("looking for a control channel".into()),
                site.unwrap_or_default(),
                survey.groups().count(),
                survey.units().count(),
                survey.neighbours().count()
            ),
            String::new(),
            format!(
                "{:14}  {:7}  {:5}  {:>9}  {:>8}  quality",
                "channel", "use", "phase", "level", "error"
            ),
        ];
        lines.extend(monitor.signals().iter().map(channel));
        lines.push(String::new());
        lines.push(format!(
            "{:14}  lch  {:>14}  {:>8}  {:>8}  {:9}  name",
            "calls", "to", "from", "length", "state"
        ));
        let mut live = Vec::from_iter(monitor.follower().calls());
        live.sort_by_key(|call| call.number);
        let live = live.into_iter().map(|call| {
            row(
                call,
                now.saturating_sub(call.details.start),
                if call.heard { "receiving" } else { "granted" },
                talkgroups,
            )
        });
        lines.extend(live);
        lines.extend(
            self.recent
                .iter()
                .map(|call| row(call, call.details.duration, "ended", talkgroups)),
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

fn row(call: &Call, length: Duration, state: &str, talkgroups: &Talkgroups) -> String {
    let details = &call.details;
    let to = match details.destination {
        Some(Destination::Group(group)) => format!("group {group}"),
        Some(Destination::Unit(unit) | Destination::Telephone(unit)) => format!("radio {unit}"),
        None => "?".into(),
    };
    let from = details
        .source
        .map_or("?".into(), |source| source.to_string());
    let lch = call
        .place
        .and_then(|place| place.lch)
        .map(|lch| lch.to_string())
        .unwrap_or_default();
    let notes = [
        details.emergency.then_some("EMERGENCY"),
        details.encrypted.then_some("encrypted"),
        talkgroups.of(call.group()).name().map(|name| name.as_str()),
        call.alias.as_ref().map(|alias| alias.as_str()),
    ];
    let (frequency, notes) = (
        megahertz(call.place.map(|place| place.downlink)),
        Vec::from_iter(notes.into_iter().flatten()),
    );
    format!(
        "{frequency}  {lch:3}  {to:>14}  {from:>8}  {:6.1} s  {state:9}  {}",
        length.as_secs_f64(),
        notes.join(", ")
    )
}
