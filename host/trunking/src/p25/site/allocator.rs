//! Gives the traffic channels to the calls that want them.

use std::cmp::Reverse;
use std::collections::VecDeque;

use twoslot_protocol::call::{Destination, Talker};
use twoslot_protocol::ids::UnitId;
use twoslot_protocol::message::{Opaque, ServiceOptions};
use twoslot_protocol::p1::Outbound;

use super::event::Diary;
use super::repeater::{Repeater, Request};
use super::scenario::Timers;
use super::{Event, Reason};
use crate::p25::Phase;
use crate::p25::party::Party;

/// The most calls that wait.
const LONGEST_QUEUE: usize = 64;

/// The blocks that wait for the control channel, and the diary.
#[derive(Debug, Default)]
pub(super) struct Outbox {
    pub blocks: VecDeque<Outbound>,
    pub diary: Diary,
}

impl Outbox {
    /// The most blocks that wait: five seconds of the control channel. Radios ask again.
    const MOST: usize = 128;

    pub fn send(&mut self, block: Outbound) {
        if self.blocks.len() < Self::MOST {
            self.blocks.push_back(block);
        }
    }

    pub fn deny(&mut self, talker: Talker, reason: Reason) {
        self.send(Outbound::Deny {
            info_valid: false,
            service: service(&talker),
            reason: reason.code(),
            info: Opaque(0),
            target: talker.source,
        });
        self.diary.note(Event::Deny {
            call: talker.into(),
            reason,
        });
    }
}

/// The opcode of the request for this call.
fn service(talker: &Talker) -> u8 {
    if matches!(talker.destination, Destination::Group(_)) {
        0x00
    } else {
        0x04
    }
}

pub(super) fn options(request: &Request) -> ServiceOptions {
    let Request {
        talker: Talker {
            emergency,
            encrypted,
            ..
        },
        priority,
        ..
    } = *request;
    ServiceOptions {
        emergency,
        encrypted,
        priority,
        ..ServiceOptions::default()
    }
}

#[derive(Debug)]
struct Waiting {
    request: Request,
    /// The highest phase that all its radios have.
    phase: Phase,
    /// Whether its radio has yet to be told that it waits.
    unanswered: bool,
    is_new: bool,
}

#[derive(Debug)]
pub(super) struct Allocator {
    pub repeaters: Vec<Repeater>,
    queue: Vec<Waiting>,
}

impl Allocator {
    pub fn new(mut repeaters: Vec<Repeater>) -> Self {
        // Phase 1 channels are kept for the calls that need them, while that is possible.
        repeaters.sort_by_key(|repeater| Reverse(repeater.place.phase));
        Self {
            repeaters,
            queue: Vec::new(),
        }
    }

    pub fn is_idle(&self) -> bool {
        self.queue.is_empty() && self.repeaters.iter().all(Repeater::is_free)
    }

    /// Whether `party` has a channel, or waits for one.
    pub fn knows(&self, party: Party) -> bool {
        let mut queued = self
            .queue
            .iter()
            .map(|waiting| Party::of(&waiting.request.talker));
        self.repeaters.iter().any(|repeater| repeater.serves(party))
            || queued.any(|queued| queued == party)
    }

    /// Takes a call. A radio has one call in the queue, however often it asks.
    pub fn ask(&mut self, mut request: Request, phase: Phase, out: &mut Outbox) {
        let (source, party) = (request.talker.source, Party::of(&request.talker));
        let granted = |repeater: &&Repeater| repeater.serves(party) && repeater.awaits(source);
        if let Some(repeater) = self.repeaters.iter().find(granted) {
            return out.send(grant(repeater, &request));
        }
        let earlier = self
            .cancel(source)
            .filter(|earlier| earlier.talker == request.talker);
        request.since = earlier.map_or(request.since, |earlier| earlier.since);
        if !self.repeaters.iter().any(|repeater| suits(repeater, phase)) {
            out.deny(request.talker, Reason::Unsupported);
        } else if self.queue.len() >= LONGEST_QUEUE && !request.talker.emergency {
            out.deny(request.talker, Reason::TimedOut);
        } else {
            self.queue.push(Waiting {
                request,
                phase,
                unanswered: true,
                is_new: earlier.is_none(),
            });
        }
    }

    /// Takes a radio's call out of the queue.
    pub fn cancel(&mut self, source: UnitId) -> Option<Request> {
        let place = self
            .queue
            .iter()
            .position(|waiting| waiting.request.talker.source == source)?;
        Some(self.queue.remove(place).request)
    }

    /// Runs the channels' timers and serves the queue: emergencies, then by priority, then in turn.
    pub fn tick(&mut self, timers: &Timers, out: &mut Outbox) {
        let now = out.diary.now;
        for repeater in &mut self.repeaters {
            if repeater.tick(now, timers) {
                let (channel, place) = (repeater.channel, repeater.place);
                out.diary.note(Event::Release {
                    channel,
                    frequency: place.downlink,
                    lch: place.lch,
                });
            }
        }
        let mut queue = std::mem::take(&mut self.queue);
        queue.sort_by_key(|Waiting { request, .. }| {
            (
                !request.talker.emergency,
                Reverse(request.priority),
                request.since,
            )
        });
        // The channels being cleared for which an emergency already waits.
        let mut claimed = Vec::new();
        queue.retain_mut(|waiting| {
            let Err(reason) = self.serve(waiting, &mut claimed, out) else {
                return false;
            };
            let Request { talker, since, .. } = waiting.request;
            if now >= since + timers.queue_time && !talker.emergency {
                out.deny(talker, Reason::TimedOut);
                return false;
            }
            if std::mem::take(&mut waiting.unanswered) {
                out.send(Outbound::Queued {
                    info_valid: false,
                    service: service(&talker),
                    reason: reason.code(),
                    info: Opaque(0),
                    target: talker.source,
                });
            }
            if std::mem::take(&mut waiting.is_new) {
                out.diary.note(Event::Queued {
                    call: talker.into(),
                    reason,
                });
            }
            true
        });
        self.queue = queue;
    }

    fn serve(
        &mut self,
        waiting: &Waiting,
        claimed: &mut Vec<usize>,
        out: &mut Outbox,
    ) -> Result<(), Reason> {
        let Waiting { request, phase, .. } = *waiting;
        let (talker, party) = (request.talker, Party::of(&request.talker));
        let own = self
            .repeaters
            .iter()
            .position(|repeater| repeater.serves(party));
        let chosen = match own {
            Some(own) if self.repeaters[own].is_hanging() && suits(&self.repeaters[own], phase) => {
                own
            }
            // A Phase 1 radio has joined since the call began.
            Some(own) if self.repeaters[own].is_hanging() => {
                self.repeaters[own].release(false);
                return self.serve(waiting, claimed, out);
            }
            Some(own) => {
                if talker.emergency && self.preempt(own, out) {
                    claimed.push(own);
                }
                return Err(Reason::GroupBusy);
            }
            None if self.is_target_busy(&talker) => return Err(Reason::TargetBusy),
            None => match self
                .repeaters
                .iter()
                .position(|repeater| repeater.is_free() && suits(repeater, phase))
            {
                Some(free) => free,
                None if talker.emergency => {
                    claimed.extend(self.clear_one(phase, claimed, out));
                    return Err(Reason::NoChannel);
                }
                None => return Err(Reason::NoChannel),
            },
        };
        let repeater = &mut self.repeaters[chosen];
        repeater.grant(out.diary.now, request);
        // Twice, because only the grant names the talker.
        (0..2).for_each(|_| out.send(grant(repeater, &request)));
        let (channel, place) = (repeater.channel, repeater.place);
        out.diary.note(Event::Grant {
            call: talker.into(),
            channel,
            frequency: place.downlink,
            lch: place.lch,
        });
        Ok(())
    }

    fn is_target_busy(&self, talker: &Talker) -> bool {
        let Destination::Unit(target) = talker.destination else {
            return false;
        };
        let mut calls = self.repeaters.iter().filter_map(Repeater::call);
        calls.any(|call| matches!(Party::of(&call.talker), Party::Pair(a, b) if a == target || b == target))
    }

    /// Finds a channel that is being cleared, or else starts to clear the least important one.
    fn clear_one(&mut self, phase: Phase, claimed: &[usize], out: &mut Outbox) -> Option<usize> {
        let suitable = self.repeaters.iter().enumerate();
        let suitable =
            suitable.filter(|(n, repeater)| suits(repeater, phase) && !claimed.contains(n));
        let importance = |repeater: &Repeater| {
            let call = repeater.call()?;
            Some((
                !repeater.is_hanging(),
                call.talker.emergency,
                call.priority,
                Reverse(call.since),
            ))
        };
        let (least, repeater) = suitable.min_by_key(|(_, repeater)| importance(repeater))?;
        (repeater.call().is_none() || self.preempt(least, out)).then_some(least)
    }

    /// Clears a channel, unless someone talks there in an emergency.
    fn preempt(&mut self, repeater: usize, out: &mut Outbox) -> bool {
        let repeater = &mut self.repeaters[repeater];
        match repeater
            .call()
            .map(|call| call.talker)
            .filter(|_| !repeater.is_hanging())
        {
            Some(talker) if talker.emergency => return false,
            Some(talker) => {
                out.deny(talker, Reason::Preempted);
                repeater.release(true);
            }
            None => repeater.release(false),
        }
        true
    }
}

fn suits(repeater: &Repeater, phase: Phase) -> bool {
    repeater.place.phase <= Some(phase)
}

fn grant(repeater: &Repeater, request: &Request) -> Outbound {
    let (channel, source) = (repeater.channel, request.talker.source);
    match request.talker.destination {
        Destination::Group(group) => Outbound::GroupVoiceGrant {
            options: options(request),
            channel,
            group,
            source,
        },
        Destination::Unit(target) | Destination::Telephone(target) => Outbound::UnitVoiceGrant {
            channel,
            target,
            source,
        },
    }
}
