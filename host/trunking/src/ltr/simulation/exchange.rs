//! The telephone exchange, with scripted people behind it.

use std::time::Duration;

use twoslot_protocol::ltr::Key;

use super::{Simulation, Task};
use crate::ltr::interconnect::{LineCommand, LineEvent};
use crate::ltr::scenario::{Keys, Seconds};
use crate::ltr::{Air, Emission, Event, Link, Path, Sound};

/// How long a caller listens to the prompt before overdialling.
const REACTION: Duration = Duration::from_secs(1);

#[derive(Default)]
pub struct Line {
    /// Counts calls, so that what was planned for one does not happen in the next.
    call: u64,
    in_use: bool,
    /// What a caller will overdial once answered. `None` if nobody is waiting.
    caller: Option<Keys>,
}

impl<A: Air> Simulation<A> {
    pub(super) fn ring(
        &mut self,
        index: usize,
        overdial: Keys,
        direct: Option<Keys>,
        seconds: Option<Seconds>,
    ) {
        let line = &mut self.stations[index].line;
        if line.in_use {
            return self.note(index, None, Event::LineBusy);
        }
        (line.in_use, line.caller) = (true, Some(overdial));
        let call = line.call;
        self.note(index, None, Event::LineRings);
        if let Some(seconds) = seconds {
            self.schedule(
                self.now + seconds.0,
                Task::Line(index, call, LineEvent::HungUp),
            );
        }
        self.line_event(index, call, LineEvent::Ring(direct));
    }

    pub(super) fn line_command(&mut self, index: usize, command: LineCommand) {
        let line = &mut self.stations[index].line;
        let call = line.call;
        match command {
            LineCommand::Seize => line.in_use = true,
            LineCommand::HangUp => self.clear_line(index),
            LineCommand::Answer => {
                let Keys(keys) = line.caller.take().unwrap_or_default();
                let dialled = self.now + REACTION + dialling_time(&keys);
                self.schedule(
                    self.now + REACTION,
                    Task::LineSound(index, call, Sound::Keys(keys)),
                );
                self.schedule(dialled, Task::LineSound(index, call, Sound::Speech));
            }
            LineCommand::Dial(keys) => {
                let rung = self.now + dialling_time(&keys);
                let Some(phone) = self
                    .scenario
                    .phones
                    .iter()
                    .map(|phone| phone.get_ref())
                    .find(|phone| phone.number.0 == keys)
                else {
                    return;
                };
                if phone.busy {
                    return self.schedule(rung, Task::Line(index, call, LineEvent::Busy));
                }
                let answered = rung + phone.answers_after.0;
                let hangs_up = phone.hangs_up_after.map(|seconds| answered + seconds.0);
                self.schedule(answered, Task::Line(index, call, LineEvent::Answered));
                self.schedule(answered, Task::LineSound(index, call, Sound::Speech));
                if let Some(at) = hangs_up {
                    self.schedule(at, Task::Line(index, call, LineEvent::HungUp));
                }
            }
        }
    }

    pub(super) fn line_event(&mut self, index: usize, call: u64, event: LineEvent) {
        let line = &self.stations[index].line;
        if line.call != call {
            return;
        }
        if matches!(event, LineEvent::HungUp) && line.caller.is_some() {
            self.clear_line(index);
        }
        self.drive_station(index, |controller, now, out| {
            controller.line(now, event, out)
        });
    }

    pub(super) fn line_sound(&mut self, index: usize, call: u64, sound: Sound) {
        if self.stations[index].line.call == call {
            self.air.emit(
                self.now,
                index,
                Link {
                    index,
                    path: Path::FromLine,
                },
                Emission::Sound(sound),
            );
        }
    }

    pub(super) fn clear_line(&mut self, index: usize) {
        let line = &mut self.stations[index].line;
        if line.in_use {
            *line = Line {
                call: line.call + 1,
                ..Line::default()
            };
            for path in [Path::FromLine, Path::ToLine] {
                self.air.emit(
                    self.now,
                    index,
                    Link { index, path },
                    Emission::Sound(Sound::Silence),
                );
            }
        }
    }
}

pub fn dialling_time(keys: &[Key]) -> Duration {
    Key::TIME * 2 * keys.len() as u32
}
