//! Runs a scenario's controllers and radios against each other.

mod exchange;
mod mobiles;
mod repeaters;

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;
use std::time::Duration;

use twoslot_protocol::ltr::{Direction, Frequency, Packet, Repeater};

use self::mobiles::Mobile;
use self::repeaters::Station;
use super::interconnect::LineEvent;
use super::scenario::{Cue, Subject};
use super::{Air, Emission, Entry, Event, Heard, Link, Path, Scenario, Sound};

/// Something to do at a set time.
enum Task {
    Cue(Cue),
    BusFrame,
    WakeStation(usize),
    WakeMobile(usize),
    Release(usize),
    /// A stranger's transmission ends.
    Unkey(usize, Link),
    /// Something from the far end of a station's line, if the numbered call is still on it.
    Line(usize, u64, LineEvent),
    LineSound(usize, u64, Sound),
}

/// A pair of frequencies.
#[derive(Default)]
struct Channel {
    frequency: Option<Frequency>,
    stations: Vec<usize>,
    mobiles: Vec<usize>,
    uplink_carrier: bool,
    downlink_carrier: bool,
}

/// A scenario in progress.
pub struct Simulation<A> {
    scenario: Scenario,
    air: A,
    now: Duration,
    agenda: BTreeMap<(Duration, u64), Task>,
    /// Orders tasks of the same time, and numbers strangers' transmitters.
    sequence: u64,
    channels: Vec<Channel>,
    stations: Vec<Station>,
    /// Each site's stations, by repeater.
    directory: Vec<[Option<usize>; Repeater::COUNT]>,
    mobiles: Vec<Mobile>,
    names: BTreeMap<Arc<str>, usize>,
    timeline: VecDeque<Entry>,
    show_words: bool,
}

impl<A: Air> Simulation<A> {
    /// Switches everything on, at time zero.
    pub fn new(scenario: Scenario, air: A) -> Self {
        let mut simulation = Self {
            scenario,
            air,
            now: Duration::ZERO,
            agenda: BTreeMap::new(),
            sequence: 0,
            channels: Vec::new(),
            stations: Vec::new(),
            directory: Vec::new(),
            mobiles: Vec::new(),
            names: BTreeMap::new(),
            timeline: VecDeque::new(),
            show_words: false,
        };
        simulation.install_stations();
        simulation.install_mobiles();
        simulation.schedule(Duration::ZERO, Task::BusFrame);
        for cue in std::mem::take(&mut simulation.scenario.cues) {
            simulation.cue(cue.into_inner());
        }
        simulation
    }

    /// Puts every word that is sent on the timeline too.
    pub fn show_words(&mut self, show: bool) {
        self.show_words = show;
    }

    /// The air.
    pub fn air_mut(&mut self) -> &mut A {
        &mut self.air
    }

    /// Each repeater of the main site, with its downlink and, if it has a line, the link to that.
    pub fn outputs(&self) -> impl Iterator<Item = (Repeater, Link, Option<Link>)> {
        let own = self
            .stations
            .iter()
            .enumerate()
            .filter(|(_, station)| station.site == 0);
        own.map(|(index, station)| {
            let line = station.plan.line.then_some(Link {
                index,
                path: Path::ToLine,
            });
            (station.plan.number, station.link(Path::Downlink), line)
        })
    }

    /// What it runs.
    pub fn scenario(&self) -> &Scenario {
        &self.scenario
    }

    /// Runs to the next entry of the timeline, or gives `None` on reaching `limit`.
    pub fn advance(&mut self, limit: Duration) -> Option<Entry> {
        while self.timeline.is_empty() {
            let due = self
                .agenda
                .keys()
                .next()
                .map_or(Duration::MAX, |&(at, _)| at);
            if let Some((at, link, heard)) = self.air.advance(due.min(limit)) {
                self.now = self.now.max(at);
                self.deliver(link, heard);
            } else if due <= limit {
                let (_, task) = self.agenda.pop_first()?;
                self.now = self.now.max(due);
                self.perform(task);
            } else {
                return None;
            }
        }
        self.timeline.pop_front()
    }

    /// Adds to the script. The cue must satisfy the scenario's rules.
    pub(super) fn cue(&mut self, cue: Cue) {
        self.schedule(cue.at.0, Task::Cue(cue));
    }

    fn schedule(&mut self, at: Duration, task: Task) {
        self.sequence += 1;
        self.agenda.insert((at, self.sequence), task);
    }

    fn perform(&mut self, task: Task) {
        match task {
            Task::Cue(cue) => match cue.action.subject() {
                Subject::Radio(name, _) => self.cue_mobile(self.names[name], cue),
                Subject::Repeater(repeater) => {
                    let site = self.scenario.find_site(cue.site.as_deref());
                    if let Some(station) =
                        site.and_then(|site| self.directory[site][repeater.index()])
                    {
                        self.cue_station(station, cue.action);
                    }
                }
            },
            Task::BusFrame => {
                self.run_buses();
                self.schedule(
                    self.now + self.scenario.protocol.bus_frame(),
                    Task::BusFrame,
                );
            }
            Task::WakeStation(station) => self.wake_station(station),
            Task::WakeMobile(mobile) => self.wake_mobile(mobile),
            Task::Release(mobile) => self.release(mobile),
            Task::Unkey(stranger, link) => self.air.emit(self.now, stranger, link, Emission::Off),
            Task::Line(station, call, event) => self.line_event(station, call, event),
            Task::LineSound(station, call, sound) => self.line_sound(station, call, sound),
        }
    }

    fn deliver(&mut self, link: Link, heard: Heard) {
        match (link.path, heard) {
            (Path::ToLine, _) => return,
            (Path::FromLine, _) => return self.station_hears(link.index, link.path, heard),
            (Path::Uplink, Heard::Carrier(on)) => self.channels[link.index].uplink_carrier = on,
            (Path::Downlink, Heard::Carrier(on)) => self.channels[link.index].downlink_carrier = on,
            _ => {}
        }
        for place in 0..self.channels[link.index].stations.len() {
            self.station_hears(self.channels[link.index].stations[place], link.path, heard);
        }
        if link.path == Path::Downlink {
            // Radios retune as they hear.
            for mobile in self.channels[link.index].mobiles.clone() {
                self.mobile_hears(mobile, heard);
            }
        }
    }

    /// Enters an event of a station, or of a radio that is tuned to it.
    fn note(&mut self, station: usize, radio: Option<Arc<str>>, event: Event) {
        let station = &self.stations[station];
        let site = self.scenario.site(station.site).name.clone();
        self.timeline.push_back(Entry {
            event,
            time: self.now,
            site,
            repeater: station.plan.number,
            radio,
        });
    }

    /// The event for an emission, if it is a word and words are shown.
    fn word_event(&self, emission: &Emission, direction: Direction) -> Option<Event> {
        match *emission {
            Emission::Word(word) if self.show_words => Some(Event::Word {
                word,
                packet: Packet::parse(word, direction)?,
            }),
            _ => None,
        }
    }
}

/// Keeps one task on the agenda for a state machine's earliest deadline.
#[derive(Default)]
struct Alarm(Option<Duration>);

impl Alarm {
    /// The time for a new task, unless one is set for no later. An early task does no harm.
    fn set(&mut self, wake: Option<Duration>) -> Option<Duration> {
        let wake = wake.filter(|&wake| self.0.is_none_or(|set| wake < set))?;
        self.0 = Some(wake);
        Some(wake)
    }

    fn ring(&mut self, now: Duration) {
        self.0 = self.0.filter(|&set| set > now);
    }
}
