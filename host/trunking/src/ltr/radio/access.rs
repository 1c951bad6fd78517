//! How a radio gets a repeater, keeps it and gives it back.

use std::time::Duration;

use rand::Rng;
use twoslot_protocol::ltr::{Group, Packet, Repeater};

use super::{HOLD_WORDS, Output, Radio, State};
use crate::ltr::scenario::Usage;
use crate::ltr::{Emission, Event};

/// How long after a REQ its answer may take, beyond the length of the answer itself.
const ANSWER_MARGIN: Duration = Duration::from_millis(90);
/// The longest random wait after a first attempt. It grows, to part radios that keep colliding.
const BACK_OFF: Duration = Duration::from_millis(250);

impl Radio {
    pub(super) fn press(&mut self, now: Duration, out: &mut Vec<Output>) {
        if !self.is_listening() {
            return;
        }
        let selected = self.memory.selected;
        let (system, group) = match self.state {
            // A ringing telephone is answered whatever is selected.
            State::Receiving { group, .. } if self.is_telephone(group) => (self.system, group),
            _ => (selected, self.memory.systems[selected].selected),
        };
        (self.pressed, self.calling, self.attempts) = (Some(now), group, 0);
        out.push(Output::Event(Event::Pressed { group }));
        if system == self.system
            && matches!(self.state, State::Receiving { group: heard, .. } if heard == group)
        {
            return self.join(now, self.repeater, out);
        }
        self.enter(State::Seeking { waited: false }, Some(now), out);
        self.tune(system, group.home(), out);
        if self.is_telephone(group) {
            self.seek_line(now, None, out);
        }
    }

    /// Acts when a state of the radio's own call runs out.
    pub(super) fn continue_call(&mut self, now: Duration, out: &mut Vec<Output>) {
        let (group, pass) = (self.calling, self.protocol.pass_code.0);
        match self.state {
            State::Ending => {
                out.extend([Output::Air(Emission::Off), Output::Event(Event::Released)]);
                self.advertised = None;
                if self.keeps_repeater() {
                    self.enter(
                        State::Receiving { group, open: false },
                        Some(now + self.word_time * HOLD_WORDS),
                        out,
                    );
                } else {
                    self.stale_until = now + self.word_time * 3 / 2;
                    self.stand_by(now, out);
                }
            }
            State::Seeking { .. } if self.pressed.is_none() => self.stand_by(now, out),
            _ if self.pressed.is_none() => {
                self.send(now, State::Ending, Packet::Release { group, pass }, out)
            }
            State::Seeking { waited } => match self.advertised {
                Some(free) => self.take_advice(now, free, out),
                None if self.carrier && !waited => self.enter(
                    State::Seeking { waited: true },
                    Some(now + self.word_time * 2 + ANSWER_MARGIN),
                    out,
                ),
                None if self.carrier && self.is_telephone(group) => {
                    self.seek_line(now, Some(self.repeater), out)
                }
                None => self.request(now, self.repeater, out),
            },
            State::Requesting => {
                out.push(Output::Air(Emission::Off));
                self.advertised = None;
                let longest = if self.attempts < self.protocol.attempts.0 {
                    BACK_OFF * self.attempts.into()
                } else {
                    Duration::ZERO
                };
                let wait = self.word_time + ANSWER_MARGIN + longest.mul_f64(self.random.random());
                self.enter(
                    State::AwaitingAnswer { waited: false },
                    Some(now + wait),
                    out,
                );
            }
            // The repeater is sending, so its next word will tell whose it is.
            State::AwaitingAnswer { waited: false }
                if self.carrier && self.advertised != Some(Some(self.repeater)) =>
            {
                self.enter(
                    State::AwaitingAnswer { waited: true },
                    Some(now + self.word_time * 2),
                    out,
                );
            }
            State::AwaitingAnswer { .. } => self.request(now, self.repeater, out),
            _ => self.send(
                now,
                State::Talking,
                Packet::Request {
                    group,
                    goto: self.repeater,
                    pass,
                },
                out,
            ),
        }
    }

    pub(super) fn hear_while_calling(
        &mut self,
        now: Duration,
        packet: Packet,
        call: Option<(Group, Repeater)>,
        out: &mut Vec<Output>,
    ) {
        let Some(pressed) = self.pressed else {
            return;
        };
        let (group, requested) = (
            self.calling,
            matches!(self.state, State::AwaitingAnswer { .. }),
        );
        match (packet, call) {
            (
                Packet::Collect {
                    group: own, goto, ..
                },
                _,
            ) if requested && own == group && goto == self.repeater => {
                self.state = State::Talking;
                self.continue_call(now, out);
                let access = crate::ltr::event::seconds(now - pressed);
                out.push(Output::Event(Event::Proceed {
                    group,
                    access,
                    attempts: self.attempts,
                }));
            }
            (_, Some((own, goto))) if own == group && self.knows(goto) => self.join(now, goto, out),
            // Neither says that the repeater has gone to somebody else.
            (Packet::End { .. }, _) if requested => {}
            (Packet::Collect { goto, .. }, _) if requested && goto != self.repeater => {}
            _ if requested && packet.free() == Some(self.repeater) => {}
            _ => self.take_advice(now, packet.free(), out),
        }
    }

    fn is_telephone(&self, group: Group) -> bool {
        self.system().site.usage(group) == Usage::Interconnect
    }

    /// Whether the call is message-trunked, and stays on its repeater between transmissions.
    fn keeps_repeater(&self) -> bool {
        self.is_telephone(self.calling) || !self.system().site.hang_time.0.is_zero()
    }

    /// The group already has a call, on `goto`.
    fn join(&mut self, now: Duration, goto: Repeater, out: &mut Vec<Output>) {
        if self.keeps_repeater() {
            return self.request(now, goto, out);
        }
        self.pressed = None;
        out.push(Output::Event(Event::Busy {
            attempts: self.attempts,
        }));
        if !matches!(self.state, State::Receiving { .. }) {
            self.receive(now, self.calling, goto, out);
        }
    }

    fn take_advice(&mut self, now: Duration, free: Option<Repeater>, out: &mut Vec<Output>) {
        match free.filter(|&free| self.knows(free)) {
            free if self.is_telephone(self.calling) && free != Some(self.repeater) => {
                self.seek_line(now, Some(self.repeater), out)
            }
            Some(free) => self.request(now, free, out),
            None => self.give_up(
                now,
                Event::Busy {
                    attempts: self.attempts,
                },
                out,
            ),
        }
    }

    /// Listens to the next repeater that has a line: the home first, then the others by number.
    fn seek_line(&mut self, now: Duration, after: Option<Repeater>, out: &mut Vec<Output>) {
        let rank = |repeater: Repeater| (repeater != self.calling.home(), repeater);
        let lines = self
            .system()
            .site
            .plans()
            .filter(|plan| plan.line)
            .map(|plan| rank(plan.number));
        match lines.filter(|&line| Some(line) > after.map(rank)).min() {
            Some((_, repeater)) => {
                self.enter(State::Seeking { waited: false }, Some(now), out);
                self.tune(self.system, repeater, out);
            }
            None => self.give_up(
                now,
                Event::Busy {
                    attempts: self.attempts,
                },
                out,
            ),
        }
    }

    fn request(&mut self, now: Duration, goto: Repeater, out: &mut Vec<Output>) {
        if self.attempts == self.protocol.attempts.0 {
            return self.give_up(now, Event::NoService, out);
        }
        self.attempts += 1;
        self.enter(State::Requesting, None, out);
        self.tune(self.system, goto, out);
        self.send(
            now,
            State::Requesting,
            Packet::Request {
                group: self.calling,
                goto,
                pass: self.protocol.pass_code.0,
            },
            out,
        );
    }

    fn send(&mut self, now: Duration, state: State, packet: Packet, out: &mut Vec<Output>) {
        self.enter(state, Some(now + self.word_time), out);
        let word = packet
            .emit(self.system().site.area.0 == 1)
            .with_check(self.protocol.inbound_check);
        out.push(Output::Air(Emission::Word(word)));
    }

    fn give_up(&mut self, now: Duration, why: Event, out: &mut Vec<Output>) {
        self.pressed = None;
        out.push(Output::Event(why));
        self.stand_by(now, out);
    }
}
