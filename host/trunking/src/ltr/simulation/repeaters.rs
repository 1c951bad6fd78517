//! Wires each controller to its channel, its line and its site's bus.

use twoslot_protocol::ltr::{Direction, Repeater};

use super::exchange::Line;
use super::{Alarm, Channel, Simulation, Task};
use crate::ltr::bus::Slot;
use crate::ltr::controller::{Controller, Inputs, Output};
use crate::ltr::scenario::{Action, RepeaterPlan};
use crate::ltr::{Air, Emission, Event, Heard, Link, Path, Sound};

pub struct Station {
    pub site: usize,
    pub plan: RepeaterPlan,
    pub channel: usize,
    /// `None` while it has failed.
    pub controller: Option<Controller>,
    pub line: Line,
    alarm: Alarm,
}

impl Station {
    pub fn link(&self, path: Path) -> Link {
        Link {
            index: self.channel,
            path,
        }
    }
}

impl<A: Air> Simulation<A> {
    pub(super) fn install_stations(&mut self) {
        for site_index in 0..self.scenario.sites.len() {
            let site = self.scenario.site(site_index).clone();
            let only = self.scenario.only;
            self.directory.push(Default::default());
            for plan in site
                .plans()
                .filter(|plan| only.is_none_or(|only| only == plan.number))
            {
                let frequency = plan.transmit_frequency(site.band);
                let reused = self
                    .channels
                    .iter()
                    .position(|channel| frequency.is_some() && channel.frequency == frequency);
                let channel = reused.unwrap_or_else(|| {
                    self.channels.push(Channel {
                        frequency,
                        ..Channel::default()
                    });
                    self.channels.len() - 1
                });
                let index = self.stations.len();
                self.channels[channel].stations.push(index);
                self.directory[site_index][plan.number.index()] = Some(index);
                self.stations.push(Station {
                    site: site_index,
                    plan: plan.clone(),
                    channel,
                    controller: None,
                    line: Line::default(),
                    alarm: Alarm::default(),
                });
                self.switch_on(index);
            }
        }
    }

    fn switch_on(&mut self, index: usize) {
        let station = &mut self.stations[index];
        let inputs = Inputs {
            uplink: station.link(Path::Uplink),
            line: Link {
                index,
                path: Path::FromLine,
            },
        };
        let (site, plan) = (
            self.scenario.site(station.site).clone(),
            station.plan.clone(),
        );
        station.controller = Some(Controller::new(
            self.now,
            site,
            plan,
            self.scenario.protocol,
            self.scenario.start(),
            inputs,
        ));
        let channel = &self.channels[station.channel];
        for (path, on) in [
            (Path::Uplink, channel.uplink_carrier),
            (Path::Downlink, channel.downlink_carrier),
        ] {
            self.station_hears(index, path, Heard::Carrier(on));
        }
    }

    pub(super) fn cue_station(&mut self, index: usize, action: Action) {
        let station = &mut self.stations[index];
        let (uplink, downlink) = (station.link(Path::Uplink), station.link(Path::Downlink));
        let (link, squelch) = match action {
            Action::Fail { .. } if station.controller.is_some() => {
                station.controller = None;
                self.air.emit(self.now, index, downlink, Emission::Off);
                self.clear_line(index);
                return self.note(index, None, Event::Failed);
            }
            Action::Restore { .. } if station.controller.is_none() => {
                self.note(index, None, Event::Restored);
                return self.switch_on(index);
            }
            Action::Ring {
                overdial,
                direct,
                seconds,
                ..
            } => return self.ring(index, overdial, direct, seconds),
            Action::CoChannelRadio { .. } => (uplink, None),
            Action::CoChannelRepeater { .. } => (downlink, None),
            Action::Conventional { squelch, .. } => (uplink, Some(squelch)),
            _ => return,
        };
        let stranger = self.stations.len() + self.mobiles.len() + self.sequence as usize;
        self.air
            .emit(self.now, stranger, link, Emission::Carrier(squelch));
        self.air
            .emit(self.now, stranger, link, Emission::Sound(Sound::Speech));
        self.schedule(self.now + action.duration(), Task::Unkey(stranger, link));
    }

    /// One frame on each site's bus. Without a master there is none, and only the timers run.
    pub(super) fn run_buses(&mut self) {
        for site in 0..self.directory.len() {
            let members = self.directory[site];
            let controller = |place: usize| self.stations[members[place]?].controller.as_ref();
            let slots = std::array::from_fn(|place| {
                controller(place).map_or(Slot::Empty, Controller::slot)
            });
            let frame = (0..Repeater::COUNT).find_map(|place| controller(place)?.time_bus(slots));
            for index in members.into_iter().flatten() {
                self.drive_station(index, |controller, now, out| {
                    if let Some(frame) = &frame {
                        controller.read_bus(now, frame, out);
                    }
                    controller.poll(now, out);
                });
            }
        }
    }

    pub(super) fn wake_station(&mut self, index: usize) {
        self.stations[index].alarm.ring(self.now);
        self.drive_station(index, Controller::poll);
    }

    pub(super) fn station_hears(&mut self, index: usize, path: Path, heard: Heard) {
        self.drive_station(index, |controller, now, out| {
            controller.hear(now, path, heard, out)
        });
    }

    /// Lets a working controller take a step, and carries out what it asks.
    pub(super) fn drive_station(
        &mut self,
        index: usize,
        step: impl FnOnce(&mut Controller, std::time::Duration, &mut Vec<Output>),
    ) {
        let station = &mut self.stations[index];
        let Some(controller) = &mut station.controller else {
            return;
        };
        let mut outputs = Vec::new();
        step(controller, self.now, &mut outputs);
        let downlink = Link {
            index: station.channel,
            path: Path::Downlink,
        };
        if let Some(at) = station.alarm.set(controller.wake()) {
            self.schedule(at, Task::WakeStation(index));
        }
        for output in outputs {
            match output {
                Output::Air(emission) => {
                    if let Some(event) = self.word_event(&emission, Direction::Outbound) {
                        self.note(index, None, event);
                    }
                    self.air.emit(self.now, index, downlink, emission);
                }
                Output::Line(command) => self.line_command(index, command),
                Output::LineSound(sound) => self.air.emit(
                    self.now,
                    index,
                    Link {
                        index,
                        path: Path::ToLine,
                    },
                    Emission::Sound(sound),
                ),
                Output::Event(event) => self.note(index, None, event),
            }
        }
    }
}
