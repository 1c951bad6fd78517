//! The site's answers to its radios' requests.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use twoslot_protocol::call::{Destination, Talker};
use twoslot_protocol::ids::{GroupId, UnitId};
use twoslot_protocol::message::{Answer, Outcome, ServiceOptions};
use twoslot_protocol::p1::{Inbound, Outbound};

use super::allocator::{Allocator, Outbox};
use super::repeater::{Repeater, Request};
use super::retry_queue::{Errand, RetryQueue, acknowledge, conclude};
use super::scenario::Plan;
use super::{Event, Heard, Reason, Service};
use crate::p25::party::Party;
use crate::p25::{Message, Phase};

/// The most radios that can be registered.
const MOST_UNITS: usize = 65_536;
const EMERGENCY_ALARM: u8 = 0x27;

#[derive(Debug)]
pub(super) struct Controller {
    plan: Arc<Plan>,
    /// The registered radios, and their groups.
    units: BTreeMap<UnitId, Option<GroupId>>,
    inhibited: BTreeSet<UnitId>,
    retry_queue: RetryQueue,
    pub allocator: Allocator,
    pub out: Outbox,
}

impl Controller {
    pub fn new(plan: Arc<Plan>) -> Self {
        let channels = plan
            .channels
            .iter()
            .flat_map(|carrier| carrier.traffic.iter());
        let repeaters = channels.map(|&(channel, place)| Repeater::new(channel, place));
        Self {
            allocator: Allocator::new(repeaters.collect()),
            plan,
            units: BTreeMap::new(),
            inhibited: BTreeSet::new(),
            retry_queue: RetryQueue::default(),
            out: Outbox::default(),
        }
    }

    pub fn is_idle(&self) -> bool {
        self.allocator.is_idle() && self.retry_queue.is_idle() && self.out.blocks.is_empty()
    }

    pub fn tick(&mut self) {
        self.retry_queue.tick(&mut self.out);
        self.allocator.tick(&self.plan.timers, &mut self.out);
    }

    /// Takes a message from any uplink.
    pub fn hear(&mut self, heard: &Heard) {
        if let Message::Inbound(request) = &heard.message {
            return self.answer(request);
        }
        let may_talk = |unit| self.units.contains_key(&unit) && !self.inhibited.contains(&unit);
        for repeater in &mut self.allocator.repeaters {
            if (repeater.place.downlink, repeater.place.lch) == (heard.frequency, heard.lch) {
                repeater.uplink(self.out.diary.now, &heard.message, may_talk);
            }
        }
    }

    /// Passes a service on. The dispatcher is [`UnitId::SYSTEM`].
    pub fn deliver(&mut self, service: Service, source: UnitId, target: UnitId) {
        match service {
            Service::Inhibit => drop(self.inhibited.insert(target)),
            Service::Uninhibit => drop(self.inhibited.remove(&target)),
            _ => {}
        }
        let allowed = source == UnitId::SYSTEM
            || self.objection(source).is_none() && self.units.contains_key(&target);
        match target == UnitId::SYSTEM {
            false if allowed => self
                .retry_queue
                .send(Errand::Service(service), source, target),
            for_dispatcher => conclude(service, source, target, for_dispatcher, &mut self.out),
        }
    }

    fn answer(&mut self, request: &Inbound) {
        let (rfss, site) = (self.plan.rfss, self.plan.site);
        match *request {
            Inbound::UnitRegistrationRequest { sysid, unit, .. } => {
                let result = self.register(unit);
                self.out.send(Outbound::UnitRegistrationResponse {
                    result,
                    sysid,
                    unit,
                    address: unit,
                });
            }
            Inbound::LocationRegistrationRequest {
                group,
                source: target,
                ..
            } => {
                let result = match self.register(target) {
                    Outcome::ACCEPTED => self.affiliate(target, group),
                    refusal => refusal,
                };
                self.out.send(Outbound::LocationRegistrationResponse {
                    result,
                    group,
                    rfss,
                    site,
                    target,
                });
            }
            Inbound::GroupAffiliationRequest {
                group,
                source: target,
                ..
            } => {
                let (result, announcement_group) = (self.affiliate(target, group), GroupId::NONE);
                self.out.send(Outbound::GroupAffiliationResponse {
                    global: false,
                    result,
                    announcement_group,
                    group,
                    target,
                });
            }
            Inbound::DeregistrationRequest { wacn, sysid, unit } => {
                self.allocator.cancel(unit);
                if self.units.remove(&unit).is_some() {
                    self.out.diary.note(Event::Deregistration { source: unit });
                }
                self.out
                    .send(Outbound::DeregistrationAck { wacn, sysid, unit });
            }
            Inbound::GroupVoiceRequest {
                options,
                group,
                source,
            } => self.call_group(options, group, source),
            Inbound::UnitVoiceRequest {
                options,
                target,
                source,
            } => self.call_unit(options, target, source),
            Inbound::UnitAnswerResponse {
                answer,
                target: caller,
                source,
                ..
            } if answer != Answer::WAIT => {
                let ringing = self
                    .retry_queue
                    .answered(caller, source, |errand| matches!(errand, Errand::Ring(_)));
                match ringing {
                    Some(Errand::Ring(request)) if answer == Answer::PROCEED => self.ask(request),
                    Some(Errand::Ring(request)) => {
                        self.out.deny(request.talker, Reason::TargetRefused)
                    }
                    _ => {}
                }
            }
            Inbound::CancelRequest { source, .. } => drop(self.allocator.cancel(source)),
            Inbound::EmergencyAlarm { group, source, .. } => {
                self.out.diary.note(Event::Alarm { source, group });
                self.out
                    .send(acknowledge(EMERGENCY_ALARM, UnitId::SYSTEM, source));
            }
            Inbound::CallAlertRequest { target, source } => {
                self.deliver(Service::CallAlert, source, target)
            }
            Inbound::StatusUpdateRequest {
                user_status,
                target,
                source,
                ..
            } => self.deliver(Service::Status(user_status), source, target),
            Inbound::MessageUpdateRequest {
                message,
                target,
                source,
            } => self.deliver(Service::Message(message), source, target),
            Inbound::UnitAcknowledge {
                service,
                target,
                source,
            } => self.confirm(target, source, |sent| sent.opcode() == service),
            Inbound::ExtendedFunctionResponse {
                function,
                argument,
                source,
            } => self.confirm(argument, source, |sent| sent.answer() == Some(function)),
            _ => {}
        }
    }

    fn confirm(&mut self, source: UnitId, target: UnitId, fits: impl Fn(Service) -> bool) {
        let fits = |errand: &Errand| matches!(*errand, Errand::Service(service) if fits(service));
        if let Some(Errand::Service(service)) = self.retry_queue.answered(source, target, fits) {
            conclude(service, source, target, true, &mut self.out);
        }
    }

    fn register(&mut self, source: UnitId) -> Outcome {
        let known = self.units.contains_key(&source);
        let barred = self
            .plan
            .radios
            .get(&source)
            .is_some_and(|radio| radio.barred);
        let result = match self.units.len() {
            _ if barred || source.special().is_some() => Outcome::REFUSED,
            MOST_UNITS.. if !known => Outcome::FAILED,
            _ => Outcome::ACCEPTED,
        };
        let accepted = result == Outcome::ACCEPTED;
        if accepted {
            self.units.entry(source).or_default();
        }
        if !known {
            self.out
                .diary
                .note(Event::Registration { source, accepted });
        }
        result
    }

    fn affiliate(&mut self, source: UnitId, group: GroupId) -> Outcome {
        let (result, is_new) = match self.units.get_mut(&source) {
            None => (Outcome::FAILED, true),
            Some(_) if !self.plan.has_group(group) => (Outcome::DENIED, true),
            Some(joined) => (Outcome::ACCEPTED, joined.replace(group) != Some(group)),
        };
        if is_new {
            self.out.diary.note(Event::Affiliation {
                source,
                group,
                accepted: result == Outcome::ACCEPTED,
            });
        }
        result
    }

    fn objection(&self, source: UnitId) -> Option<Reason> {
        let inhibited = self
            .inhibited
            .contains(&source)
            .then_some(Reason::Inhibited);
        inhibited.or((!self.units.contains_key(&source)).then_some(Reason::NotRegistered))
    }

    fn request(
        &self,
        options: ServiceOptions,
        destination: Destination,
        source: UnitId,
    ) -> Request {
        let ServiceOptions {
            emergency,
            encrypted,
            priority,
            ..
        } = options;
        let talker = Talker {
            destination,
            source,
            emergency,
            encrypted,
        };
        Request {
            talker,
            priority,
            since: self.out.diary.now,
        }
    }

    fn call_group(&mut self, options: ServiceOptions, group: GroupId, source: UnitId) {
        let mut request = self.request(
            options,
            Destination::Group(self.plan.patch_of(group)),
            source,
        );
        let listed = self.plan.groups.get(&group);
        request.priority = listed
            .and_then(|group| group.priority)
            .unwrap_or(request.priority);
        let unknown = (!self.plan.has_group(group)).then_some(Reason::UnknownGroup);
        match self.objection(source).or(unknown) {
            Some(reason) => self.out.deny(request.talker, reason),
            None => self.ask(request),
        }
    }

    fn call_unit(&mut self, options: ServiceOptions, target: UnitId, source: UnitId) {
        let request = self.request(options, Destination::Unit(target), source);
        let absent =
            (target == source || self.objection(target).is_some()).then_some(Reason::TargetAbsent);
        match self.objection(source).or(absent) {
            Some(reason) => self.out.deny(request.talker, reason),
            None if self.allocator.knows(Party::of(&request.talker)) => self.ask(request),
            None => self.retry_queue.send(Errand::Ring(request), source, target),
        }
    }

    /// A call is sent in Phase 2 only if its group allows that, and all its radios can hear it.
    fn ask(&mut self, request: Request) {
        let Talker {
            destination,
            source,
            ..
        } = request.talker;
        let plan = &self.plan;
        let is_called = |group| destination == Destination::Group(plan.patch_of(group));
        let takes_part = |unit| {
            let joined = self.units.get(&unit).copied().flatten();
            unit == source
                || destination == Destination::Unit(unit)
                || joined.is_some_and(is_called)
        };
        let radios = plan.radios.iter().filter(|&(&unit, _)| takes_part(unit));
        let groups = plan.groups.iter().filter(|&(&group, _)| is_called(group));
        let phases = radios
            .map(|(_, radio)| radio.phase)
            .chain(groups.map(|(_, group)| group.phase));
        self.allocator
            .ask(request, phases.min().unwrap_or(Phase::Two), &mut self.out);
    }
}
