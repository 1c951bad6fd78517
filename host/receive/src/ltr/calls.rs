//! Joins what an LTR site's channels say of its calls.
//!
//! A trunked call is named on two channels in the same words: on its home, which directs its radios,
//! and on the repeater that carries it. Only the second has its voice and its EOT.

use std::collections::BTreeMap;
use std::time::Duration;

use twoslot_protocol::ids::GroupId;
use twoslot_protocol::ltr::Repeater;
use twoslot_protocol::message::Frequency;
use twoslot_trunking::p25::follow::Interest;

use super::repeater::RepeaterChannel;
use crate::system::Context;
use crate::unheard::UnheardCalls;
use crate::{Air, Call, Content, Ending, Event, Unheard};

/// How long a call's start waits for its repeater to be known.
const CARRIER_TIMEOUT: Duration = Duration::from_millis(1500);
/// For this long after a call, its home may still be naming it.
const ECHO: Duration = Duration::from_secs(5);
/// The RMS from which a channel has voice on it.
const AUDIBLE: f32 = 0.02;
/// The most samples of sound that wait for that: 30 s.
const MOST_HELD: usize = 240_000;

type Channels = BTreeMap<u64, RepeaterChannel>;

/// The call as one channel has it.
struct Part {
    channel: u64,
    /// The channel's number for it.
    number: u64,
    sound: Vec<f32>,
    has_ended: bool,
}

struct SiteCall {
    call: Call,
    parts: Vec<Part>,
    /// The channel that has its voice.
    carrier: Option<u64>,
    is_announced: bool,
}

impl SiteCall {
    fn repeater(&self) -> Option<Repeater> {
        if let Air::Ltr { repeater, .. } = self.call.air {
            Some(repeater)
        } else {
            None
        }
    }

    /// The channel of its repeater's number. Failing that by `guess`, the loudest that may be.
    fn find_carrier(&self, channels: &Channels, guess: bool) -> Option<u64> {
        let number = |part: &Part| {
            channels
                .get(&part.channel)
                .and_then(|channel| channel.number)
        };
        let power = |part: &Part| {
            part.sound.iter().map(|x| x * x).sum::<f32>() / part.sound.len().max(1) as f32
        };
        let known = self
            .parts
            .iter()
            .find(|part| number(part) == self.repeater());
        let possible = self
            .parts
            .iter()
            .filter(|part| guess && number(part).is_none() && power(part) > AUDIBLE * AUDIBLE);
        known
            .or_else(|| possible.max_by(|a, b| power(a).total_cmp(&power(b))))
            .map(|part| part.channel)
    }
}

fn is_same(a: &Call, b: &Call) -> bool {
    (a.air, a.destination) == (b.air, b.destination)
}

pub struct SiteCalls {
    interests: BTreeMap<GroupId, Interest>,
    /// The repeaters that the user has named within the input.
    expected: BTreeMap<Repeater, Frequency>,
    open: Vec<SiteCall>,
    /// Those that have just ended.
    recent: Vec<Call>,
    count: u64,
    unheard: UnheardCalls,
}

impl SiteCalls {
    pub fn new(
        interests: BTreeMap<GroupId, Interest>,
        expected: BTreeMap<Repeater, Frequency>,
    ) -> Self {
        Self {
            interests,
            expected,
            open: Vec::new(),
            recent: Vec::new(),
            count: 0,
            unheard: UnheardCalls::default(),
        }
    }

    pub fn in_progress(&self) -> impl Iterator<Item = &Call> {
        self.open
            .iter()
            .filter(|open| open.is_announced && open.call.number != 0)
            .map(|open| &open.call)
    }

    fn part(&self, channel: u64, number: u64) -> Option<(usize, usize)> {
        let place = |open: &SiteCall| {
            open.parts
                .iter()
                .position(|part| (part.channel, part.number) == (channel, number))
        };
        self.open
            .iter()
            .enumerate()
            .find_map(|(index, open)| Some((index, place(open)?)))
    }

    /// Takes the start, some sound or the end of a call on the channel with this key.
    pub fn take(
        &mut self,
        channel: u64,
        event: Event,
        channels: &mut Channels,
        context: &mut Context<'_>,
        events: &mut Vec<Event>,
    ) {
        match event.content {
            Content::CallStart(call) => {
                let part = Part {
                    channel,
                    number: call.number,
                    sound: Vec::new(),
                    has_ended: false,
                };
                let is_home = |channel: &RepeaterChannel| !matches!(call.air, Air::Ltr { repeater, .. } if channel.number == Some(repeater));
                let is_late = |ended: &Call| {
                    is_same(ended, &call) && call.start < ended.start + ended.duration
                };
                if let Some(open) = self.open.iter_mut().find(|open| is_same(&open.call, &call)) {
                    open.call.start = if open.is_announced {
                        open.call.start
                    } else {
                        open.call.start.min(call.start)
                    };
                    open.parts.push(part);
                } else if !(self.recent.iter().any(is_late)
                    && channels.get(&channel).is_some_and(is_home))
                {
                    let call = Call {
                        number: 0,
                        followed: true,
                        frequency: None,
                        ..*call
                    };
                    self.open.push(SiteCall {
                        call,
                        parts: vec![part],
                        carrier: None,
                        is_announced: false,
                    });
                }
            }
            Content::Sound(number, sound) => {
                if let Some((index, part)) = self.part(channel, number) {
                    let held = &mut self.open[index].parts[part].sound;
                    held.extend(sound.into_iter().take(MOST_HELD.saturating_sub(held.len())));
                }
            }
            Content::CallEnd(ended) => {
                let Some((index, part)) = self.part(channel, ended.number) else {
                    return;
                };
                let open = &mut self.open[index];
                open.parts[part].has_ended = true;
                open.call.duration = open
                    .call
                    .duration
                    .max((ended.start + ended.duration).saturating_sub(open.call.start));
                open.carrier = open.carrier.or(open.find_carrier(channels, false));
                if let Some(known) = channels.get_mut(&channel).filter(|known| {
                    known.number.is_none() && ended.ending == Some(Ending::Released)
                }) {
                    (known.number, open.carrier) =
                        (open.repeater(), open.carrier.or(Some(channel)));
                }
                if open.carrier == Some(channel) || open.parts.iter().all(|part| part.has_ended) {
                    self.end(index, event.t, ended.ending, channels, context, events);
                }
            }
            _ => {}
        }
    }

    /// Gives out the starts and the sound that are due, and with `is_last` ends every call.
    pub fn tick(
        &mut self,
        now: Duration,
        is_last: bool,
        channels: &mut Channels,
        context: &mut Context<'_>,
        events: &mut Vec<Event>,
    ) {
        self.recent
            .retain(|call| now < call.start + call.duration + ECHO);
        for index in 0..self.open.len() {
            let start = self.open[index].call.start;
            self.advance(
                index,
                now >= start + CARRIER_TIMEOUT,
                start,
                channels,
                events,
            );
        }
        while is_last && !self.open.is_empty() {
            self.end(0, now, Some(Ending::Cut), channels, context, events);
        }
    }

    /// Announces a call once its carrier is known or it `is_overdue`, and passes its sound on.
    fn advance(
        &mut self,
        index: usize,
        is_overdue: bool,
        time: Duration,
        channels: &Channels,
        events: &mut Vec<Event>,
    ) {
        let open = &mut self.open[index];
        open.carrier = open
            .carrier
            .or_else(|| open.find_carrier(channels, is_overdue));
        if open.carrier.is_none() && !is_overdue {
            return;
        }
        let listed = channels
            .values()
            .find(|channel| channel.is_ours && channel.number == open.repeater());
        let carrier = open.carrier.and_then(|key| channels.get(&key));
        let expected = open
            .repeater()
            .and_then(|number| self.expected.get(&number))
            .copied();
        let call = &mut open.call;
        (call.frequency, call.signal) = (
            carrier
                .or(listed)
                .and_then(|channel| channel.frequency)
                .or(expected),
            carrier.and_then(RepeaterChannel::signal),
        );
        call.unheard = carrier
            .is_none()
            .then_some(if listed.is_some() || expected.is_some() {
                Unheard::NoSignal
            } else {
                Unheard::OutsideInput
            });
        let interest = call
            .group()
            .and_then(|group| self.interests.get(&GroupId::masked(group.into())));
        if !std::mem::replace(&mut open.is_announced, true)
            && interest != Some(&Interest::LockedOut)
        {
            self.count += 1;
            call.number = self.count;
            events.push(
                Event::new(time, Content::CallStart(Box::new(call.clone())))
                    .on_channel(call.frequency),
            );
        }
        for part in open.parts.iter_mut().filter(|_| carrier.is_some()) {
            let sound = std::mem::take(&mut part.sound);
            if Some(part.channel) == open.carrier && call.number != 0 && !sound.is_empty() {
                events.push(Event::new(time, Content::Sound(call.number, sound)));
            }
        }
    }

    fn end(
        &mut self,
        index: usize,
        time: Duration,
        ending: Option<Ending>,
        channels: &Channels,
        context: &mut Context<'_>,
        events: &mut Vec<Event>,
    ) {
        self.advance(index, true, self.open[index].call.start, channels, events);
        let mut call = Call {
            ending,
            ..self.open.remove(index).call
        };
        self.recent.push(call.clone());
        let frequency = call.frequency;
        let content = if call.number == 0 {
            call.unheard = Some(Unheard::LockedOut);
            Content::CallSkipped(Box::new(call))
        } else {
            self.unheard
                .count(time, &call)
                .into_iter()
                .for_each(|warning| context.warn(warning));
            Content::CallEnd(Box::new(call))
        };
        events.push(Event::new(time, content).on_channel(frequency));
    }
}
