//! One telephone call through a repeater. It keeps the repeater until it is over.

mod privileges;
mod record;

use std::time::Duration;

use chrono::{NaiveDateTime, SubsecRound};
use twoslot_protocol::ltr::{Group, Key, Prompt, Repeater};

pub use self::record::{CallKind, CallRecord, Outcome};
use super::bus_port::BusPort;
use super::event::seconds;
pub(super) use super::ports::LineCommand;
use super::ports::{Inputs, Output, RADIO_TIMEOUT};
use super::scenario::{Keys, Site, Usage};
use super::{Event, Sound};

const FIRST_DIGIT: Duration = Duration::from_secs(10);
/// The pause that ends a number.
const NEXT_DIGIT: Duration = Duration::from_secs(3);
const BEEP: Duration = Duration::from_millis(400);
/// How long a busy or reorder tone sounds before the repeater is given up.
const FAREWELL: Duration = Duration::from_secs(2);
const OVERDIAL_DIGITS: usize = 5;

/// What the telephone line tells a controller. Keys arrive as sound.
#[derive(Clone, Debug)]
pub enum LineEvent {
    /// A call, with the number dialled if the line has direct inward dialling.
    Ring(Option<Keys>),
    Answered,
    Busy,
    HungUp,
}

/// A call's view of its controller.
pub struct Context<'a> {
    pub now: Duration,
    pub epoch: NaiveDateTime,
    pub site: &'a Site,
    pub repeater: Repeater,
    pub bus: &'a BusPort,
    pub out: &'a mut Vec<Output>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    /// The caller names a group.
    Overdial,
    /// The group is rung.
    Ringing,
    /// The radio dials.
    Dialling,
    /// The telephone is rung.
    Calling,
    Connected,
    /// A last tone tells why the call is over.
    Farewell(Prompt),
    Over,
}

pub struct Session {
    kind: CallKind,
    stage: Stage,
    /// When the stage runs out.
    deadline: Duration,
    /// The group named, and whether the repeater is collecting it.
    group: Option<(Group, bool)>,
    keys: Vec<Key>,
    began: Duration,
    connected: Option<Duration>,
    warned: Option<Duration>,
    radio_heard: Duration,
    radio_talking: bool,
}

impl Session {
    pub fn outgoing(group: Group, context: &mut Context<'_>) -> Self {
        context.out.push(Output::Line(LineCommand::Seize));
        Self {
            group: Some((group, true)),
            radio_talking: true,
            ..Self::new(CallKind::Outgoing, Stage::Dialling, context.now)
        }
    }

    pub fn incoming(context: &mut Context<'_>) -> Self {
        context.out.push(Output::Line(LineCommand::Answer));
        Self::new(CallKind::Incoming, Stage::Overdial, context.now)
    }

    fn new(kind: CallKind, stage: Stage, now: Duration) -> Self {
        Self {
            kind,
            stage,
            deadline: now + FIRST_DIGIT,
            group: None,
            keys: Vec::new(),
            began: now,
            connected: None,
            warned: None,
            radio_heard: now,
            radio_talking: false,
        }
    }

    /// The group that has the repeater.
    pub fn group(&self) -> Option<Group> {
        self.group
            .filter(|&(_, collected)| collected && !self.is_over())
            .map(|(group, _)| group)
    }

    pub fn is_incoming(&self) -> bool {
        self.kind != CallKind::Outgoing
    }

    /// A radio that is still keyed keeps the repeater, or its next REQ would start another call.
    pub fn is_over(&self) -> bool {
        self.stage == Stage::Over && !self.radio_talking
    }

    /// What the radio and the telephone hear.
    pub fn sounds(&self, now: Duration, inputs: Inputs) -> (Sound, Sound) {
        let tone = Sound::Prompt;
        match self.stage {
            Stage::Overdial if self.keys.is_empty() => (Sound::Silence, tone(Prompt::Overdial)),
            Stage::Dialling if self.keys.is_empty() => (tone(Prompt::Dial), Sound::Silence),
            Stage::Ringing => (tone(Prompt::Ring), tone(Prompt::Ring)),
            Stage::Calling => (tone(Prompt::Ring), Sound::Keys(self.keys.clone())),
            Stage::Connected => {
                let warning = self.warned.is_some_and(|at| now < at + BEEP);
                let talking = self.radio_is_on(now) && self.kind != CallKind::Page;
                (
                    if warning {
                        tone(Prompt::Warning)
                    } else {
                        Sound::Relay(inputs.line)
                    },
                    if talking {
                        Sound::Relay(inputs.uplink)
                    } else {
                        Sound::Silence
                    },
                )
            }
            Stage::Farewell(prompt) if self.group().is_some() => (tone(prompt), Sound::Silence),
            Stage::Farewell(prompt) => (Sound::Silence, tone(prompt)),
            Stage::Overdial | Stage::Dialling | Stage::Over => (Sound::Silence, Sound::Silence),
        }
    }

    /// The exchange gave the number that the caller dialled.
    pub fn direct(&mut self, number: &Keys, context: &mut Context<'_>) {
        self.keys.clone_from(&number.0);
        let mut entries = context
            .site
            .interconnect
            .direct
            .iter()
            .map(|entry| entry.get_ref());
        self.summon(
            entries
                .find(|entry| entry.number == *number)
                .map(|entry| entry.group),
            context,
        );
    }

    /// The group's radio sent a REQ or an EOT.
    pub fn radio(&mut self, talking: bool, context: &mut Context<'_>) {
        (self.radio_heard, self.radio_talking) = (context.now, talking);
        if talking && self.stage == Stage::Ringing {
            self.connect(context);
        }
    }

    pub fn key(&mut self, key: Key, from_line: bool, context: &mut Context<'_>) {
        let listening = match self.stage {
            Stage::Overdial => from_line,
            Stage::Dialling | Stage::Calling | Stage::Connected => {
                !from_line && self.radio_is_on(context.now) && self.kind != CallKind::Page
            }
            _ => false,
        };
        if !listening {
            return;
        }
        context.out.push(Output::Event(Event::Key { key }));
        if key.symbol() == '#' && !from_line {
            return self.end(Outcome::RadioHungUp, context);
        }
        if matches!(self.stage, Stage::Overdial | Stage::Dialling) {
            self.keys.push(key);
            self.deadline = context.now + NEXT_DIGIT;
            if from_line && self.keys.len() == OVERDIAL_DIGITS {
                self.summon(self.number().parse().ok(), context);
            } else if !from_line && privileges::is_complete(&self.number()) {
                self.dial(context);
            }
        }
    }

    pub fn line(&mut self, event: &LineEvent, context: &mut Context<'_>) {
        match (event, self.stage) {
            (LineEvent::Answered, Stage::Calling) => self.connect(context),
            (LineEvent::Busy, Stage::Calling) => self.end(Outcome::Busy, context),
            (LineEvent::HungUp, Stage::Overdial | Stage::Ringing | Stage::Connected) => {
                self.end(Outcome::LineHungUp, context)
            }
            _ => {}
        }
    }

    pub fn invalidate(&mut self, context: &mut Context<'_>) {
        self.group = self.group.map(|(group, _)| (group, false));
        if !matches!(self.stage, Stage::Farewell(_) | Stage::Over) {
            self.end(Outcome::Invalid, context);
        }
        if !self.is_incoming() && self.stage != Stage::Over {
            self.hang_up(context);
        }
    }

    pub fn poll(&mut self, context: &mut Context<'_>) {
        self.radio_talking = self.radio_is_on(context.now);
        if self.stage == Stage::Connected && self.kind != CallKind::Page {
            if context.now
                >= self.radio_heard + context.site.interconnect.inactivity.0.max(RADIO_TIMEOUT)
            {
                return self.end(Outcome::Inactivity, context);
            }
            self.watch_limit(context);
        }
        if context.now < self.deadline {
            return;
        }
        match self.stage {
            Stage::Dialling if !self.keys.is_empty() => self.dial(context),
            Stage::Overdial | Stage::Dialling => self.end(Outcome::NoNumber, context),
            Stage::Ringing | Stage::Calling => self.end(Outcome::NoAnswer, context),
            Stage::Connected => self.end(Outcome::TimeLimit, context),
            Stage::Farewell(_) => self.hang_up(context),
            Stage::Over => {}
        }
    }

    fn number(&self) -> String {
        self.keys.iter().map(|key| key.symbol()).collect()
    }

    fn radio_is_on(&self, now: Duration) -> bool {
        self.radio_talking && now < self.radio_heard + RADIO_TIMEOUT
    }

    /// The limit can shrink during a call, but the warning always has its full time.
    fn watch_limit(&mut self, context: &Context<'_>) {
        let warning = context.site.interconnect.warning.0;
        if let (None, Some(connected), Some(group)) = (self.warned, self.connected, self.group())
            && let Some(block) = context.site.block(group)
        {
            let limit = privileges::time_limit(block, context);
            if context.now + warning >= connected + limit {
                self.warned = Some(context.now);
                self.deadline = context.now + warning.min(limit);
            }
        }
    }

    fn summon(&mut self, group: Option<Group>, context: &mut Context<'_>) {
        self.group = group.map(|group| (group, false));
        let usage = group
            .and_then(|group| context.site.block(group))
            .filter(|block| block.incoming)
            .map(|block| block.usage);
        let (Some(group), Some(usage @ (Usage::Interconnect | Usage::Paging))) = (group, usage)
        else {
            return self.end(Outcome::Barred, context);
        };
        if context.bus.in_call_elsewhere(group) {
            return self.end(Outcome::Busy, context);
        }
        self.group = Some((group, true));
        if usage == Usage::Paging {
            self.kind = CallKind::Page;
            self.connect(context);
            self.deadline = context.now + context.site.interconnect.page_time.0;
        } else {
            (self.stage, self.deadline) = (
                Stage::Ringing,
                context.now + context.site.interconnect.ring_time.0,
            );
        }
    }

    fn dial(&mut self, context: &mut Context<'_>) {
        let number = self.number();
        let block = self.group().and_then(|group| context.site.block(group));
        if !block.is_some_and(|block| privileges::may_dial(block, &number)) {
            return self.end(Outcome::Barred, context);
        }
        (self.stage, self.deadline) = (
            Stage::Calling,
            context.now + context.site.interconnect.ring_time.0,
        );
        context.out.push(Output::Event(Event::Dialled { number }));
        context
            .out
            .push(Output::Line(LineCommand::Dial(self.keys.clone())));
    }

    fn connect(&mut self, context: &mut Context<'_>) {
        (self.stage, self.deadline) = (Stage::Connected, Duration::MAX);
        (self.connected, self.radio_heard) = (Some(context.now), context.now);
        context.out.extend(
            self.group()
                .map(|group| Output::Event(Event::Connected { group })),
        );
    }

    fn end(&mut self, outcome: Outcome, context: &mut Context<'_>) {
        let record = CallRecord {
            start: (context.epoch + self.began).trunc_subsecs(0),
            site: context.site.name.clone(),
            repeater: context.repeater,
            group: self.group.map(|(group, _)| group),
            kind: self.kind,
            number: self.number(),
            seconds: seconds(
                self.connected
                    .map_or(Duration::ZERO, |since| context.now - since),
            ),
            airtime: seconds(context.now - self.began),
            outcome,
        };
        context
            .out
            .push(Output::Event(Event::CallRecord { record }));
        let prompt = match outcome {
            Outcome::Busy => Prompt::Busy,
            Outcome::Barred | Outcome::Invalid | Outcome::NoNumber => Prompt::Reorder,
            Outcome::TimeLimit if self.kind != CallKind::Page => Prompt::Reorder,
            _ => return self.hang_up(context),
        };
        (self.stage, self.deadline) = (Stage::Farewell(prompt), context.now + FAREWELL);
    }

    fn hang_up(&mut self, context: &mut Context<'_>) {
        self.stage = Stage::Over;
        context.out.push(Output::Line(LineCommand::HangUp));
    }
}
