//! Wires each radio to the channel that it is tuned to, and plays its user.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Duration;

use twoslot_protocol::ltr::{Direction, Group};

use super::exchange::dialling_time;
use super::{Alarm, Simulation, Task};
use crate::ltr::radio::{Control, Output, Radio};
use crate::ltr::scenario::{Action, Cue, Keys};
use crate::ltr::{Air, Emission, Event, Heard, Path, Sound};

/// How late a radio may tune in and still get a word. The first bit is not needed.
const LATE: Duration = Duration::from_millis(3);

/// A transmission that the user wants to make.
struct Talk {
    group: Option<(Option<usize>, Group)>,
    dial: Keys,
    length: Duration,
}

pub struct Mobile {
    name: Arc<str>,
    radio: Radio,
    /// The station that it is tuned to.
    station: Option<usize>,
    /// Since when it has listened there. `None` while it sends.
    listening: Option<Duration>,
    covered: bool,
    /// Transmissions that wait for the one before them.
    waiting: VecDeque<Talk>,
    talk: Option<Talk>,
    alarm: Alarm,
}

impl<A: Air> Simulation<A> {
    pub(super) fn install_mobiles(&mut self) {
        for (index, program) in std::mem::take(&mut self.scenario.radios)
            .into_iter()
            .enumerate()
        {
            let mut outputs = Vec::new();
            let seed = self.scenario.seed().rotate_left(32) ^ index as u64;
            let radio = Radio::new(&self.scenario, program.get_ref(), seed, &mut outputs);
            let name = program.into_inner().name;
            self.names.insert(name.clone(), index);
            self.mobiles.push(Mobile {
                name,
                radio,
                station: None,
                listening: None,
                covered: true,
                waiting: VecDeque::new(),
                talk: None,
                alarm: Alarm::default(),
            });
            self.drive_mobile(index, |_, _, out| *out = outputs);
        }
    }

    pub(super) fn cue_mobile(&mut self, index: usize, cue: Cue) {
        let site = cue
            .site
            .and_then(|name| self.scenario.find_site(Some(&name)));
        let control = match cue.action {
            Action::Talk {
                group,
                dial,
                seconds,
                ..
            } => {
                self.mobiles[index].waiting.push_back(Talk {
                    group: group.map(|group| (site, group)),
                    dial,
                    length: seconds.0,
                });
                return self.start_talk(index);
            }
            Action::Select { group, .. } => Control::Select(site, group),
            Action::LockOut { group, .. } => Control::LockOut(group, true),
            Action::Unlock { group, .. } => Control::LockOut(group, false),
            Action::OffHook { .. } => Control::OffHook(true),
            Action::OnHook { .. } => Control::OffHook(false),
            Action::LeaveCoverage { .. } => return self.cover(index, false),
            Action::EnterCoverage { .. } => return self.cover(index, true),
            _ => return,
        };
        self.control(index, control);
    }

    pub(super) fn wake_mobile(&mut self, index: usize) {
        self.mobiles[index].alarm.ring(self.now);
        self.drive_mobile(index, Radio::poll);
    }

    pub(super) fn release(&mut self, index: usize) {
        self.control(index, Control::Release);
    }

    pub(super) fn mobile_hears(&mut self, index: usize, heard: Heard) {
        let mobile = &self.mobiles[index];
        match (heard, mobile.listening.filter(|_| mobile.covered)) {
            (Heard::Word { word, start }, Some(since)) if since <= start + LATE => {
                self.drive_mobile(index, |radio, now, out| radio.hear(now, word, out));
            }
            (Heard::Carrier(_), Some(_)) => self.report_carrier(index),
            _ => {}
        }
    }

    fn control(&mut self, index: usize, control: Control) {
        self.drive_mobile(index, |radio, now, out| radio.control(now, control, out));
    }

    fn start_talk(&mut self, index: usize) {
        let mobile = &mut self.mobiles[index];
        if mobile.talk.is_none()
            && let Some(talk) = mobile.waiting.pop_front()
        {
            let group = talk.group;
            mobile.talk = Some(talk);
            if let Some((site, group)) = group {
                self.control(index, Control::Select(site, group));
            }
            self.control(index, Control::Press);
        }
    }

    fn cover(&mut self, index: usize, covered: bool) {
        self.send(index, Emission::Off);
        self.mobiles[index].covered = covered;
        self.report_carrier(index);
    }

    fn report_carrier(&mut self, index: usize) {
        let mobile = &self.mobiles[index];
        if let (Some(station), Some(_)) = (mobile.station, mobile.listening) {
            let on =
                mobile.covered && self.channels[self.stations[station].channel].downlink_carrier;
            self.drive_mobile(index, |radio, now, out| radio.carrier(now, on, out));
        }
    }

    fn send(&mut self, index: usize, emission: Emission) {
        let mobile = &self.mobiles[index];
        if let Some(station) = mobile.station.filter(|_| mobile.covered) {
            self.air.emit(
                self.now,
                self.stations.len() + index,
                self.stations[station].link(Path::Uplink),
                emission,
            );
        }
    }

    fn note_mobile(&mut self, index: usize, event: Event) {
        if let Some(station) = self.mobiles[index].station {
            self.note(station, Some(self.mobiles[index].name.clone()), event);
        }
    }

    /// Lets a radio take a step, and carries out what it asks.
    fn drive_mobile(
        &mut self,
        index: usize,
        step: impl FnOnce(&mut Radio, Duration, &mut Vec<Output>),
    ) {
        let mobile = &mut self.mobiles[index];
        let mut outputs = Vec::new();
        step(&mut mobile.radio, self.now, &mut outputs);
        if let Some(at) = mobile.alarm.set(mobile.radio.wake()) {
            self.schedule(at, Task::WakeMobile(index));
        }
        if !outputs.is_empty() {
            self.obey(index, outputs);
        }
    }

    fn obey(&mut self, index: usize, outputs: Vec<Output>) {
        let mut begins_listening = false;
        for output in outputs {
            match output {
                Output::Tune(site, repeater) => {
                    self.retune(index, self.directory[site][repeater.index()]);
                    begins_listening = true;
                }
                Output::Air(emission) => {
                    begins_listening = emission == Emission::Off;
                    self.mobiles[index].listening = None;
                    if let Some(event) = self.word_event(&emission, Direction::Inbound) {
                        self.note_mobile(index, event);
                    }
                    self.send(index, emission);
                }
                Output::Event(event) => {
                    self.react(index, &event);
                    self.note_mobile(index, event);
                }
            }
        }
        if begins_listening {
            self.mobiles[index].listening = Some(self.now);
            self.report_carrier(index);
        }
        self.start_talk(index);
    }

    fn retune(&mut self, index: usize, station: Option<usize>) {
        if let Some(old) = std::mem::replace(&mut self.mobiles[index].station, station) {
            self.channels[self.stations[old].channel]
                .mobiles
                .retain(|&other| other != index);
        }
        if let Some(new) = station {
            self.channels[self.stations[new].channel]
                .mobiles
                .push(index);
        }
    }

    /// The user talks after the proceed tone, and lets go after any other.
    fn react(&mut self, index: usize, event: &Event) {
        match (event, &self.mobiles[index].talk) {
            (
                Event::Proceed { .. },
                Some(Talk {
                    dial: Keys(keys),
                    length,
                    ..
                }),
            ) => {
                let end = self.now + dialling_time(keys) + *length;
                let sound = if keys.is_empty() {
                    Sound::Speech
                } else {
                    Sound::Keys(keys.clone())
                };
                self.send(index, Emission::Sound(sound));
                self.schedule(end, Task::Release(index));
            }
            (Event::Busy { .. } | Event::NoService | Event::Released, _) => {
                self.mobiles[index].talk = None
            }
            _ => {}
        }
    }
}
