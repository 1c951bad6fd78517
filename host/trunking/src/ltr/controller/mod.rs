//! The controller of one repeater. It knows the others only through the data bus.

mod co_channel;
mod transmit;

use std::sync::Arc;
use std::time::Duration;

use chrono::NaiveDateTime;
use twoslot_protocol::ltr::{Direction, Group, Packet, Repeater, Squelch, Word};

use self::co_channel::CoChannel;
use self::transmit::Transmitter;
use super::bus::{Frame, Slot};
use super::bus_port::BusPort;
use super::interconnect::{Context, LineEvent, Session};
pub(super) use super::ports::{Inputs, Output, RADIO_TIMEOUT};
use super::scenario::{Keys, Protocol, RepeaterPlan, Site, Usage};
use super::{Event, Heard, Path};

enum State {
    Free,
    Dispatch(Call),
    Telephone(Box<Session>),
    Conventional(Squelch),
    Identifying { until: Duration },
}

struct Call {
    group: Group,
    /// The latest REQ, or the EOT.
    heard: Duration,
    /// False during hang time.
    talking: bool,
    invalid: bool,
}

pub struct Controller {
    site: Arc<Site>,
    plan: RepeaterPlan,
    protocol: Protocol,
    word_time: Duration,
    /// The local time at time zero.
    epoch: NaiveDateTime,
    inputs: Inputs,
    state: State,
    bus: BusPort,
    co_channel: Option<CoChannel>,
    /// Whether a co-channel user keeps the repeater out of the pool.
    held: bool,
    /// A caller who waits for the repeater, with the number dialled if the exchange gives it.
    ringing: Option<Option<Keys>>,
    identify_due: Option<Duration>,
    /// The latest time at which the repeater had anything to do.
    last_active: Duration,
    transmitter: Transmitter,
}

impl Controller {
    pub fn new(
        now: Duration,
        site: Arc<Site>,
        plan: RepeaterPlan,
        protocol: Protocol,
        epoch: NaiveDateTime,
        inputs: Inputs,
    ) -> Self {
        Self {
            protocol,
            word_time: protocol.bit_rate.word_time(),
            epoch,
            inputs,
            state: State::Free,
            bus: BusPort::new(
                now,
                plan.number,
                site.master() == Some(plan.number),
                protocol.bus_frame(),
            ),
            co_channel: plan
                .shared
                .map(|level| CoChannel::new(level, site.co_channel_hold.0)),
            held: false,
            ringing: None,
            identify_due: site
                .identify_interval(plan.number)
                .map(|interval| now + interval),
            last_active: now,
            transmitter: Transmitter::new(now),
            site,
            plan,
        }
    }

    /// When [`poll`](Self::poll) is next needed, apart from once in each bus frame.
    pub fn wake(&self) -> Option<Duration> {
        self.transmitter.word_end
    }

    /// What goes in this repeater's slot.
    pub fn slot(&self) -> Slot {
        match &self.state {
            State::Free if !self.held => Slot::Free,
            State::Dispatch(call) if call.invalid => Slot::Refused,
            _ => self.group().map_or(Slot::Unavailable, Slot::Call),
        }
    }

    /// The frame that this controller makes of the slots, if it is the sync master.
    pub fn time_bus(&self, slots: [Slot; Repeater::COUNT]) -> Option<Frame> {
        self.bus.master.then(|| {
            // Slot 21 holds one group. Its repeater takes the verdict, which makes room for the next.
            let invalid = slots.iter().find_map(|slot| match slot {
                Slot::Call(group) if !self.site.is_valid(*group) => Some(*group),
                _ => None,
            });
            Frame {
                master: self.plan.number,
                slots,
                invalid,
            }
        })
    }

    pub fn read_bus(&mut self, now: Duration, frame: &Frame, out: &mut Vec<Output>) {
        self.bus.read(now, frame);
        let Some(group) = frame
            .invalid
            .filter(|&group| self.slot() == Slot::Call(group))
        else {
            return;
        };
        out.push(Output::Event(Event::Invalid { group }));
        let refused = Call {
            group,
            heard: now,
            talking: true,
            invalid: true,
        };
        match std::mem::replace(&mut self.state, State::Dispatch(refused)) {
            State::Telephone(mut session) => {
                session.invalidate(&mut self.context(now, out));
                if session.is_incoming() {
                    // No radio is on the air to be refused, and the caller is owed a tone.
                    self.release(group, false, out);
                    self.state = State::Telephone(session);
                }
            }
            State::Dispatch(call) => {
                self.state = State::Dispatch(Call {
                    invalid: true,
                    ..call
                })
            }
            other => self.state = other,
        }
    }

    pub fn hear(&mut self, now: Duration, path: Path, heard: Heard, out: &mut Vec<Output>) {
        match (path, heard, &mut self.co_channel) {
            (Path::Uplink, Heard::Word { word, .. }, _) => self.hear_word(now, word, out),
            (Path::Uplink, Heard::Squelch(squelch), _) => self.hear_squelch(squelch, out),
            (Path::Uplink, Heard::Carrier(on), Some(monitor)) => monitor.input_carrier(now, on),
            (Path::Downlink, Heard::Carrier(on), Some(monitor)) => monitor.output_carrier(on),
            (Path::Uplink | Path::FromLine, Heard::Key(key), _) => {
                self.with_session(now, out, |session, context| {
                    session.key(key, path == Path::FromLine, context)
                });
            }
            _ => return,
        }
        self.poll(now, out);
    }

    pub fn line(&mut self, now: Duration, event: LineEvent, out: &mut Vec<Output>) {
        match event {
            LineEvent::Ring(direct) => self.ringing = Some(direct),
            LineEvent::HungUp if self.ringing.is_some() => self.ringing = None,
            event => self.with_session(now, out, |session, context| session.line(&event, context)),
        }
        self.poll(now, out);
    }

    /// Runs the timers and the transmitter.
    pub fn poll(&mut self, now: Duration, out: &mut Vec<Output>) {
        if self.bus.take_over(now) {
            out.push(Output::Event(Event::Master));
        }
        match &self.state {
            State::Dispatch(call) => {
                let patience = if call.talking {
                    RADIO_TIMEOUT
                } else {
                    self.site.hang_time.0
                };
                if now >= call.heard + patience || call.invalid && !call.talking {
                    self.release(call.group, call.talking, out);
                }
            }
            State::Telephone(_) => self.with_session(now, out, Session::poll),
            State::Identifying { until } if now >= *until => self.state = State::Free,
            _ => {}
        }
        self.watch_channel(now, out);
        if self.slot() == Slot::Free {
            self.use_idle_time(now, out);
        } else {
            self.last_active = now;
        }
        self.transmit(now, out);
    }

    fn group(&self) -> Option<Group> {
        match &self.state {
            State::Dispatch(call) => Some(call.group),
            State::Telephone(session) => session.group(),
            _ => None,
        }
    }

    fn hear_word(&mut self, now: Duration, word: Word, out: &mut Vec<Output>) {
        if word.fields().area != self.site.area.0 {
            return;
        }
        let (group, talking) = match Packet::parse(word, Direction::Inbound) {
            Some(Packet::Request { group, goto, .. }) if goto == self.plan.number => (group, true),
            Some(Packet::Release { group, .. }) => (group, false),
            _ => return,
        };
        if let Some(monitor) = &mut self.co_channel {
            monitor.explain(now);
        }
        if self.group() == Some(group) {
            self.hear_user(now, talking, out);
        } else if talking && self.slot() == Slot::Free && !self.bus.in_call_elsewhere(group) {
            self.grant(now, group, out);
        }
    }

    fn hear_user(&mut self, now: Duration, talking: bool, out: &mut Vec<Output>) {
        // After a pause a REQ is a new handshake, and the radio is waiting for its COL.
        if talking && now > self.transmitter.last_request + self.word_time * 5 / 2 {
            self.transmitter.restart();
        }
        self.transmitter.last_request = if talking { now } else { Duration::ZERO };
        match &mut self.state {
            State::Dispatch(call) => (call.heard, call.talking) = (now, talking),
            _ => self.with_session(now, out, |session, context| session.radio(talking, context)),
        }
    }

    fn grant(&mut self, now: Duration, group: Group, out: &mut Vec<Output>) {
        let telephone = self.site.usage(group) == Usage::Interconnect;
        self.transmitter.restart();
        if telephone && !self.plan.line {
            out.push(Output::Event(Event::NoLine { group }));
            self.transmitter.end_call(group);
            return;
        }
        out.push(Output::Event(Event::Granted { group }));
        self.transmitter.begin_call(now);
        self.state = if telephone {
            State::Telephone(Box::new(Session::outgoing(
                group,
                &mut self.context(now, out),
            )))
        } else {
            State::Dispatch(Call {
                group,
                heard: now,
                talking: true,
                invalid: false,
            })
        };
    }

    fn release(&mut self, group: Group, timed_out: bool, out: &mut Vec<Output>) {
        self.state = State::Free;
        self.transmitter.end_call(group);
        out.push(Output::Event(Event::Freed { group, timed_out }));
    }

    fn hear_squelch(&mut self, squelch: Option<Squelch>, out: &mut Vec<Output>) {
        let user = self
            .plan
            .conventional
            .iter()
            .copied()
            .find(|&user| Some(user) == squelch);
        self.state = match (&self.state, user) {
            (State::Free | State::Conventional(_), Some(user)) => State::Conventional(user),
            (State::Conventional(_), None) => State::Free,
            _ => return,
        };
        out.push(Output::Event(Event::Conventional { squelch: user }));
    }

    fn watch_channel(&mut self, now: Duration, out: &mut Vec<Output>) {
        let Some(monitor) = &mut self.co_channel else {
            return;
        };
        if matches!(
            self.state,
            State::Dispatch(_) | State::Telephone(_) | State::Conventional(_)
        ) {
            monitor.explain(now);
        }
        let present = monitor.occupied(now, self.transmitter.is_on());
        if present != std::mem::replace(&mut self.held, present) {
            out.push(Output::Event(Event::CoChannel { present }));
        }
    }

    /// Answers a waiting caller, or identifies if that is due and the channel has been quiet.
    fn use_idle_time(&mut self, now: Duration, out: &mut Vec<Output>) {
        if let Some(direct) = self.ringing.take() {
            self.state = State::Telephone(Box::new(Session::incoming(&mut self.context(now, out))));
            if let Some(number) = direct {
                self.with_session(now, out, |session, context| {
                    session.direct(&number, context)
                });
            }
        } else if self.identify_due.is_some_and(|due| now >= due)
            && now >= self.last_active + self.site.identify_hold_off.0
            && let Some(call_sign) = self.site.call_sign.clone()
        {
            self.state = State::Identifying {
                until: now + call_sign.duration() + self.word_time,
            };
            self.identify_due = self
                .site
                .identify_interval(self.plan.number)
                .map(|interval| now + interval);
            out.push(Output::Event(Event::Identifying { call_sign }));
        }
    }

    fn context<'a>(&'a self, now: Duration, out: &'a mut Vec<Output>) -> Context<'a> {
        Context {
            now,
            epoch: self.epoch,
            site: &self.site,
            repeater: self.plan.number,
            bus: &self.bus,
            out,
        }
    }

    /// Lets the telephone call, if there is one, take a step; and follows it on the air.
    fn with_session(
        &mut self,
        now: Duration,
        out: &mut Vec<Output>,
        step: impl FnOnce(&mut Session, &mut Context<'_>),
    ) {
        let mut session = match std::mem::replace(&mut self.state, State::Free) {
            State::Telephone(session) => session,
            other => return self.state = other,
        };
        let before = session.group();
        step(&mut session, &mut self.context(now, out));
        let after = session.group();
        if !session.is_over() {
            self.state = State::Telephone(session);
        }
        match (before, after) {
            (None, Some(group)) => {
                out.push(Output::Event(Event::Granted { group }));
                self.transmitter.restart();
                self.transmitter.begin_call(now);
            }
            (Some(group), None) => {
                self.transmitter.end_call(group);
                out.push(Output::Event(Event::Freed {
                    group,
                    timed_out: false,
                }));
            }
            _ => {}
        }
    }
}
