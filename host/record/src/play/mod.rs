//! Calls on the sound card or as a raw stream, one at a time.

mod alsa;
mod scanner;
mod speaker;

use std::io::Write;
use std::time::{Duration, Instant};

use anyhow::Result;
use scanner::Scanner;
pub use speaker::Speaker;
use twoslot_receive::{Content, Event, Output, Pace};

/// Behind a radio, sound that is this late is left out, so that the listener catches up.
const MOST_DELAY: Duration = Duration::from_secs(5);

/// Plays the [`Content::Audio`] of one call at a time. It takes as long as the sound does.
///
/// If there is no sound card, or it stops, that is logged as a warning and costs nothing else.
pub struct Player {
    speaker: Option<Speaker>,
    scanner: Scanner,
    pace: Pace,
    is_stopped: fn() -> bool,
    /// An event's time and when it came, of the one that came soonest after its time.
    earliest: Option<(Duration, Instant)>,
    /// Whether the card may be holding sound back.
    is_holding: bool,
}

impl Player {
    /// Opens the sound card. Nothing more is played once `is_stopped`.
    pub fn open(pace: Pace, is_stopped: fn() -> bool) -> Self {
        let speaker =
            Speaker::open().inspect_err(|error| log::warn!("{error}, so nothing is played"));
        Self {
            speaker: speaker.ok(),
            scanner: Scanner::default(),
            pace,
            is_stopped,
            earliest: None,
            is_holding: false,
        }
    }

    /// While nothing plays, the events are on time, whatever the radio's clock or gaps have done.
    fn is_late(&mut self, t: Duration) -> bool {
        let now = Instant::now();
        let delay =
            |(then, came): (Duration, Instant)| (now - came).saturating_sub(t.saturating_sub(then));
        let delay = self
            .earliest
            .filter(|_| self.is_holding)
            .map_or(Duration::ZERO, delay);
        if delay.is_zero() {
            self.earliest = Some((t, now));
        }
        self.pace.is_real_time() && delay > MOST_DELAY
    }
}

impl Output for Player {
    fn take(&mut self, events: Vec<Event>) -> Result<()> {
        for event in events {
            let mut sound = Vec::new();
            self.scanner.take(&event, &mut sound);
            if let Content::Gap(_) = event.content {
                self.earliest = None;
            }
            let skips = self.is_late(event.t) || (self.is_stopped)();
            let Some(speaker) = self.speaker.as_mut().filter(|_| !skips) else {
                continue;
            };
            self.is_holding |= !sound.is_empty();
            let mut played = speaker.play(&sound);
            if self.is_holding && self.scanner.is_idle() {
                self.is_holding = false;
                played = played.and_then(|()| speaker.flush());
            }
            if let Err(error) = played {
                log::warn!("{error}; the rest goes on without it");
                self.speaker = None;
            }
        }
        Ok(())
    }

    fn finish(&mut self) -> Result<()> {
        self.speaker = None;
        Ok(())
    }
}

/// Writes what a [`Player`] would play as 16-bit little-endian samples, with no pause between calls.
pub struct RawSound<W> {
    scanner: Scanner,
    writer: W,
}

impl<W> RawSound<W> {
    /// Writes to `writer`.
    pub fn new(writer: W) -> Self {
        let scanner = Scanner::default();
        Self { scanner, writer }
    }
}

impl<W: Write + Send> Output for RawSound<W> {
    fn take(&mut self, events: Vec<Event>) -> Result<()> {
        let mut sound = Vec::new();
        events
            .iter()
            .for_each(|event| self.scanner.take(event, &mut sound));
        let written = self.writer.write_all(&Vec::from_iter(
            sound.into_iter().flat_map(i16::to_le_bytes),
        ));
        anyhow::Context::context(
            written.and_then(|()| self.writer.flush()),
            "the raw sound could not be written",
        )
    }
}
