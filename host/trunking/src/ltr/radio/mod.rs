//! A trunked radio. It is half duplex: it hears nothing while it sends.

mod access;
mod memory;

use std::time::Duration;

use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;
use twoslot_protocol::ltr::{Direction, Group, Packet, Repeater, Word};

use self::memory::{Memory, System};
use super::scenario::{Program, Protocol, Scenario, Usage};
use super::{Emission, Event};

/// How long system scan waits for a carrier.
const SCAN_STEP: Duration = Duration::from_millis(50);
/// Words for which a call is kept without hearing of it. A busy home names it in every third.
const HOLD_WORDS: u32 = 10;

/// What a radio asks of its surroundings.
pub enum Output {
    /// Listen to this repeater of this site. The radio expects to be told of the carrier.
    Tune(usize, Repeater),
    Air(Emission),
    Event(Event),
}

/// What the user does.
#[derive(Clone, Copy)]
pub enum Control {
    Press,
    Release,
    Select(Option<usize>, Group),
    LockOut(Group, bool),
    OffHook(bool),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    /// On a home repeater. `heard` counts words for system scan, once a carrier has stopped it.
    Standby {
        heard: Option<u8>,
    },
    /// On the repeater of a call. It is `open` once that repeater has confirmed the group.
    Receiving {
        group: Group,
        open: bool,
    },
    /// The switch is pressed, and the radio listens for a free repeater.
    Seeking {
        waited: bool,
    },
    Requesting,
    AwaitingAnswer {
        waited: bool,
    },
    Talking,
    Ending,
}

pub struct Radio {
    memory: Memory,
    protocol: Protocol,
    word_time: Duration,
    random: Pcg64Mcg,
    state: State,
    /// When the state runs out.
    deadline: Option<Duration>,
    system: usize,
    repeater: Repeater,
    carrier: bool,
    /// The free field of the latest word under the present carrier.
    advertised: Option<Option<Repeater>>,
    pressed: Option<Duration>,
    /// The group of the radio's own latest call.
    calling: Group,
    attempts: u8,
    /// Until when words about that call may be left over from before its EOT.
    stale_until: Duration,
}

impl Radio {
    pub fn new(scenario: &Scenario, program: &Program, seed: u64, out: &mut Vec<Output>) -> Self {
        let memory = Memory::new(scenario, program);
        let calling = memory.systems[0].selected;
        let mut radio = Self {
            memory,
            protocol: scenario.protocol,
            word_time: scenario.bit_rate().word_time(),
            random: Pcg64Mcg::seed_from_u64(seed),
            state: State::Standby { heard: None },
            deadline: None,
            system: 0,
            repeater: calling.home(),
            carrier: false,
            advertised: None,
            pressed: None,
            calling,
            attempts: 0,
            stale_until: Duration::ZERO,
        };
        out.push(Output::Tune(radio.system().site_index, radio.repeater));
        radio.stand_by(Duration::ZERO, out);
        radio
    }

    /// When [`poll`](Self::poll) is next needed.
    pub fn wake(&self) -> Option<Duration> {
        self.deadline
    }

    /// Whether a press of the switch would be heeded.
    pub fn is_listening(&self) -> bool {
        matches!(self.state, State::Standby { .. } | State::Receiving { .. })
    }

    pub fn control(&mut self, now: Duration, control: Control, out: &mut Vec<Output>) {
        match control {
            Control::Press => return self.press(now, out),
            // The word being sent is finished first.
            Control::Release => return self.pressed = None,
            Control::Select(site, group) => self.memory.select(site, group),
            Control::LockOut(group, locked) => self.memory.lock_out(group, locked),
            Control::OffHook(off) => self.memory.off_hook = off,
        }
        let on_system = self.system == self.memory.selected || self.memory.scans_systems();
        match self.state {
            State::Receiving { group, .. }
                if on_system && self.memory.listens_for(self.system, group) => {}
            State::Receiving { .. } | State::Standby { .. } => self.stand_by(now, out),
            _ => {}
        }
    }

    pub fn carrier(&mut self, now: Duration, on: bool, out: &mut Vec<Output>) {
        self.carrier = on;
        if !on {
            self.advertised = None;
            match self.state {
                State::Receiving { .. } => self.stand_by(now, out),
                State::Seeking { .. } => self.deadline = Some(now),
                State::Standby { heard: Some(_) } => self.deadline = Some(now),
                _ => {}
            }
        }
    }

    pub fn hear(&mut self, now: Duration, word: Word, out: &mut Vec<Output>) {
        let ours = word.fields().area == self.system().site.area.0;
        let Some(packet) = Packet::parse(word, Direction::Outbound).filter(|_| ours) else {
            return;
        };
        self.advertised = Some(packet.free());
        let call = match packet {
            Packet::Collect { group, .. } if group == self.calling && now < self.stale_until => {
                None
            }
            Packet::Collect { group, goto, .. } => Some((group, goto)),
            _ => None,
        };
        match self.state {
            State::Standby { heard } => match call {
                Some((group, goto))
                    if self.memory.listens_for(self.system, group) && self.knows(goto) =>
                {
                    self.receive(now, group, goto, out)
                }
                _ if self.memory.scans_systems() => self.count_word(now, heard, out),
                _ => {}
            },
            State::Receiving { group, .. } => match packet {
                _ if call == Some((group, self.repeater)) => {
                    self.receive(now, group, self.repeater, out)
                }
                Packet::Collect { group: own, .. } if own == group => {}
                // A home announces calls elsewhere between the words of its own.
                Packet::Collect { goto, free, .. }
                    if goto != self.repeater && free != Some(self.repeater) => {}
                _ => {
                    self.stand_by(now, out);
                    if call.is_some() && self.advertised.is_some() {
                        self.hear(now, word, out);
                    }
                }
            },
            State::Seeking { .. } | State::AwaitingAnswer { .. } => {
                self.hear_while_calling(now, packet, call, out)
            }
            State::Requesting | State::Talking | State::Ending => {}
        }
    }

    pub fn poll(&mut self, now: Duration, out: &mut Vec<Output>) {
        if self.deadline.is_none_or(|deadline| now < deadline) {
            return;
        }
        match self.state {
            State::Standby { heard: None } if self.carrier => self.dwell(now, 0),
            State::Standby { .. } => self.scan_on(now, out),
            State::Receiving { .. } => self.stand_by(now, out),
            _ => self.continue_call(now, out),
        }
    }

    fn system(&self) -> &System {
        &self.memory.systems[self.system]
    }

    /// Whether the radio is programmed with this repeater's frequency.
    fn knows(&self, repeater: Repeater) -> bool {
        self.system().site.plan(repeater).is_some()
    }

    fn enter(&mut self, state: State, deadline: Option<Duration>, out: &mut Vec<Output>) {
        if let State::Receiving { group, open: true } = self.state
            && state != self.state
            && self.system().site.usage(group) != Usage::Data
        {
            out.push(Output::Event(Event::Muted));
        }
        (self.state, self.deadline) = (state, deadline);
    }

    fn tune(&mut self, system: usize, repeater: Repeater, out: &mut Vec<Output>) {
        let site = self.memory.systems[system].site_index;
        if (site, repeater) != (self.system().site_index, self.repeater) {
            self.advertised = None;
            out.push(Output::Tune(site, repeater));
        }
        (self.system, self.repeater) = (system, repeater);
    }

    fn stand_by(&mut self, now: Duration, out: &mut Vec<Output>) {
        let scanning = self.memory.scans_systems();
        self.enter(
            State::Standby { heard: None },
            scanning.then_some(now + SCAN_STEP),
            out,
        );
        let system = if scanning {
            self.system
        } else {
            self.memory.selected
        };
        self.tune(system, self.memory.systems[system].home, out);
    }

    fn receive(&mut self, now: Duration, group: Group, goto: Repeater, out: &mut Vec<Output>) {
        let state = State::Receiving {
            group,
            open: goto == self.repeater,
        };
        let opens = goto == self.repeater && state != self.state;
        self.enter(state, Some(now + self.word_time * HOLD_WORDS), out);
        self.tune(self.system, goto, out);
        if opens {
            let data = self.system().site.usage(group) == Usage::Data;
            out.push(Output::Event(if data {
                Event::Data { group }
            } else {
                Event::Unmuted { group }
            }));
        }
    }

    /// Stays for the rest of the scan weight's words, and for the one that was already under way.
    fn dwell(&mut self, now: Duration, heard: u8) {
        self.state = State::Standby { heard: Some(heard) };
        self.deadline = Some(now + self.word_time * u32::from(self.memory.scan_weight - heard + 1));
    }

    fn count_word(&mut self, now: Duration, before: Option<u8>, out: &mut Vec<Output>) {
        match before.unwrap_or(0) + 1 {
            heard if heard < self.memory.scan_weight => self.dwell(now, heard),
            _ => self.scan_on(now, out),
        }
    }

    fn scan_on(&mut self, now: Duration, out: &mut Vec<Output>) {
        let next = (self.system + 1) % self.memory.systems.len();
        self.tune(next, self.memory.systems[next].home, out);
        self.stand_by(now, out);
    }
}
