//! A simulated radio. It knows only what it is programmed with, and what it hears.

use std::collections::{BTreeMap, VecDeque};
use std::time::Duration;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use twoslot_protocol::call::{Codec, Destination, Talker};
use twoslot_protocol::ids::{Channel, GroupId, Nac, SystemId, UnitId, Wacn};
use twoslot_protocol::message::{Answer, ExtendedFunction, Frequency, Message as _};
use twoslot_protocol::p1::{Frame, Inbound, Outbound, Tsbk};

use super::air::SLOT_SYMBOLS;
use super::event::Diary;
use super::scenario::RadioPlan;
use super::service_request::{Asker, ServiceRequest, Verdict};
use super::speaker::Speaker;
use super::traffic_session::TrafficSession;
use super::{Burst, Event, Heard, Sent};
use crate::p25::party::Party;
use crate::p25::{Band, BandPlan, Message, Phase};

/// Symbols in a slot of the control channel's uplink.
const ACCESS_SLOT: u64 = 180;
/// How often a request is sent without an answer.
const TRIES: u32 = 10;
/// How long it waits for an answer. A random pause follows, which grows with each try.
const ANSWER_TIME: Duration = Duration::from_millis(500);
const PAUSE_STEP: Duration = Duration::from_millis(300);
/// How often a radio in the queue asks again, in case it has missed its grant.
const QUEUE_TIME: Duration = Duration::from_secs(2);
/// A radio without a control channel for this long gives up what it wanted.
const NO_SERVICE: Duration = Duration::from_secs(10);

#[derive(Debug)]
pub(super) struct Radio {
    id: UnitId,
    plan: RadioPlan,
    nac: Nac,
    random: Pcg64Mcg,
    is_on: bool,
    inhibited: bool,
    group: GroupId,
    /// The control channel, and when the site was last heard.
    control: Option<Frequency>,
    last_service: Duration,
    system: Option<(Wacn, SystemId)>,
    bands: BandPlan,
    /// The supergroup of each group that is patched.
    patches: BTreeMap<GroupId, GroupId>,
    /// The first is being asked for: next at `due`, and `tries` times so far.
    requests: VecDeque<ServiceRequest>,
    due: Duration,
    tries: u32,
    /// Its answer to the site's last question.
    reply: Option<Inbound>,
    session: Option<TrafficSession>,
}

impl Radio {
    pub fn new(id: UnitId, plan: RadioPlan, nac: Nac, seed: u64) -> Self {
        Self {
            id,
            plan,
            nac,
            random: Pcg64Mcg::seed_from_u64(seed ^ u64::from(id.get()) << 32),
            is_on: false,
            inhibited: false,
            group: plan.group.unwrap_or_default(),
            control: None,
            last_service: Duration::ZERO,
            system: None,
            bands: BandPlan::default(),
            patches: BTreeMap::new(),
            requests: VecDeque::new(),
            due: Duration::ZERO,
            tries: 0,
            reply: None,
            session: None,
        }
    }

    pub fn is_idle(&self) -> bool {
        self.requests.is_empty() && self.session.is_none()
    }

    pub fn want(&mut self, request: ServiceRequest, diary: &mut Diary) {
        match request {
            ServiceRequest::Register => {
                (self.is_on, self.last_service) = (true, diary.now);
                self.requests.push_back(request);
                self.requests.extend(
                    (self.group != GroupId::NONE).then_some(ServiceRequest::Affiliate(self.group)),
                );
            }
            _ if !self.is_on => self.fail(&request, "switched_off", diary),
            _ => self.requests.push_back(request),
        }
    }

    pub fn hear(&mut self, heard: &Heard, diary: &mut Diary) {
        match (&mut self.session, &heard.message) {
            (Some(session), message)
                if (session.place.downlink, session.place.lch) == (heard.frequency, heard.lch) =>
            {
                self.last_service = diary.now;
                let was_keyed = session.is_keyed();
                session.hear(message, diary);
                // A call is asked for until its radio is on the air.
                if session.is_keyed() && !was_keyed {
                    self.next_wish();
                }
            }
            (None, Message::Outbound(block)) if self.is_on => {
                (self.control, self.last_service) = (Some(heard.frequency), diary.now);
                self.obey(block, diary.now);
                self.follow(block, diary);
                self.judge(block, diary);
            }
            _ => {}
        }
    }

    /// What it starts to send in `slot`.
    pub fn transmit(&mut self, slot: u64, diary: &mut Diary) -> Option<Sent> {
        let wants = self.requests.front().map(ServiceRequest::is_urgent);
        if let Some(session) = self
            .session
            .take_if(|session| session.is_over(diary.now, wants))
        {
            session.leave(diary);
        }
        let (frequency, burst) = match &mut self.session {
            Some(session) => (
                session.place.downlink,
                session.transmit(slot, self.nac, diary)?,
            ),
            None => self.request(slot, diary)?,
        };
        Some(Sent {
            slot,
            frequency,
            radio: Some(self.id),
            burst,
        })
    }

    fn asker(&self) -> Option<Asker> {
        let (wacn, sysid) = self.system?;
        Some(Asker {
            unit: self.id,
            group: self.group,
            wacn,
            sysid,
        })
    }

    fn next_wish(&mut self) -> Option<ServiceRequest> {
        (self.due, self.tries) = (Duration::ZERO, 0);
        let request = self.requests.pop_front();
        if matches!(request, Some(ServiceRequest::Deregister)) {
            self.is_on = self
                .requests
                .iter()
                .any(|request| matches!(request, ServiceRequest::Register));
        }
        request
    }

    fn fail(&self, request: &ServiceRequest, reason: &'static str, diary: &mut Diary) {
        diary.note(Event::Failed {
            radio: self.id,
            action: request.name(),
            reason,
        });
    }

    fn give_up(&mut self, reason: &'static str, diary: &mut Diary) {
        self.next_wish()
            .inspect(|request| self.fail(request, reason, diary));
    }

    fn request(&mut self, slot: u64, diary: &mut Diary) -> Option<(Frequency, Burst)> {
        let now = diary.now;
        match self.requests.front() {
            Some(_) if !self.is_on => self.give_up("switched_off", diary),
            Some(ServiceRequest::Call(_) | ServiceRequest::Alarm | ServiceRequest::Send(..))
                if self.inhibited =>
            {
                self.give_up("inhibited", diary)
            }
            Some(_) if now >= self.last_service + NO_SERVICE => self.give_up("no_service", diary),
            Some(_) if now >= self.due && self.tries == TRIES => self.give_up("no_answer", diary),
            _ => {}
        }
        let start = (slot * SLOT_SYMBOLS).next_multiple_of(ACCESS_SLOT);
        let control = self.control.filter(|_| start < (slot + 1) * SLOT_SYMBOLS)?;
        let message = match self.reply.take() {
            Some(reply) => reply,
            None => {
                let request = self
                    .requests
                    .front()
                    .filter(|_| now >= self.due)?
                    .request(self.asker()?);
                self.tries += 1;
                self.due =
                    now + ANSWER_TIME + (PAUSE_STEP * self.tries).mul_f64(self.random.random());
                request
            }
        };
        Some((
            control,
            Burst::Frame(start, Frame::Tsdu(vec![Tsbk::inbound(message).ok()?])),
        ))
    }

    /// Learns from the broadcasts, and answers what is addressed to it.
    fn obey(&mut self, block: &Outbound, now: Duration) {
        let me = self.id;
        let reply = match *block {
            Outbound::NetworkStatus { wacn, sysid, .. } => {
                if self.system.replace((wacn, sysid)).is_none() {
                    // Radios that were switched on together should not all ask at once.
                    self.due = now + PAUSE_STEP.mul_f64(self.random.random());
                }
                return;
            }
            Outbound::MotorolaPatchAdd {
                supergroup,
                group_a,
                group_b,
                group_c,
            } => {
                return self
                    .patches
                    .extend([group_a, group_b, group_c].map(|group| (group, supergroup)));
            }
            Outbound::ExtendedFunction {
                function,
                argument,
                target,
            } if target == me => {
                self.inhibited = function == ExtendedFunction::INHIBIT
                    || self.inhibited && function != ExtendedFunction::UNINHIBIT;
                let function = ExtendedFunction(function.0 | ExtendedFunction::RADIO_CHECK_ACK.0);
                Inbound::ExtendedFunctionResponse {
                    function,
                    argument,
                    source: me,
                }
            }
            Outbound::UnitAnswerRequest {
                options,
                target,
                source,
            } if target == me && !self.inhibited => {
                let answer = if self.plan.answers {
                    Answer::PROCEED
                } else {
                    Answer::DENY
                };
                Inbound::UnitAnswerResponse {
                    options,
                    answer,
                    target: source,
                    source: me,
                }
            }
            Outbound::CallAlert { target, source }
            | Outbound::StatusUpdate { target, source, .. }
            | Outbound::MessageUpdate { target, source, .. }
                if target == me && !self.inhibited =>
            {
                Inbound::UnitAcknowledge {
                    service: block.key() as u8,
                    target: source,
                    source: me,
                }
            }
            _ => {
                Band::of(block).map(|(identifier, band)| self.bands.update(identifier, band));
                return;
            }
        };
        self.reply = Some(reply);
    }

    fn judge(&mut self, block: &Outbound, diary: &mut Diary) {
        let asked = self
            .requests
            .front()
            .filter(|_| self.tries > 0)
            .zip(self.asker());
        match asked.and_then(|(request, asker)| request.verdict(asker, block)) {
            Some(Verdict::Queued) => (self.due, self.tries) = (diary.now + QUEUE_TIME, 1),
            Some(Verdict::Denied) => self.give_up("denied", diary),
            Some(Verdict::Done) => {
                if let Some(ServiceRequest::Affiliate(group)) = self.next_wish() {
                    self.group = group;
                }
            }
            None => {}
        }
    }

    fn follow(&mut self, block: &Outbound, diary: &mut Diary) {
        use Destination::{Group, Unit};
        match *block {
            _ if self.inhibited => {}
            Outbound::GroupVoiceGrant {
                channel,
                group,
                source,
                ..
            } => self.tune(channel, Group(group), source, diary),
            Outbound::UnitVoiceGrant {
                channel,
                target,
                source,
            } => self.tune(channel, Unit(target), source, diary),
            Outbound::UnitVoiceUpdate {
                channel,
                target,
                source,
            } if self.requests.is_empty() => self.tune(channel, Unit(target), source, diary),
            Outbound::GroupVoiceUpdateExplicit {
                downlink, group, ..
            } => self.tune(downlink, Group(group), UnitId::NONE, diary),
            Outbound::GroupVoiceUpdate {
                channel_a,
                group_a,
                channel_b,
                group_b,
            } => {
                self.tune(channel_a, Group(group_a), UnitId::NONE, diary);
                self.tune(channel_b, Group(group_b), UnitId::NONE, diary);
            }
            _ => {}
        }
    }

    /// Goes to a call's channel: to talk if it has asked to, or to listen if it has nothing to do.
    fn tune(
        &mut self,
        channel: Channel,
        destination: Destination,
        source: UnitId,
        diary: &mut Diary,
    ) {
        let place = self
            .bands
            .locate(channel)
            .filter(|place| place.phase <= Some(self.plan.phase));
        let Some(place) = place.filter(|_| self.session.is_none()) else {
            return;
        };
        let party = Party::new(destination, source);
        let speaker = match self.requests.front() {
            Some(ServiceRequest::Call(talk)) if source == self.id && self.tries > 0 => {
                let codec = if place.phase == Some(Phase::Two) {
                    Codec::HalfRate
                } else {
                    Codec::FullRate
                };
                let Some(frames) = talk.voice.frames(codec, &mut self.random) else {
                    return self.give_up("voice_file_of_other_phase", diary);
                };
                let talker = Talker {
                    destination,
                    ..talk.talker(source, self.group)
                };
                let mut speaker = Speaker::new(talker, talk.sync);
                (speaker.frames, speaker.closed) = (frames, true);
                Some(speaker)
            }
            None if self.takes_part(party) => None,
            _ => return,
        };
        self.session = Some(TrafficSession::new(
            diary.now, self.id, place, party, speaker,
        ));
    }

    fn takes_part(&self, party: Party) -> bool {
        match party {
            Party::Group(group) => {
                group == self.group || self.patches.get(&self.group) == Some(&group)
            }
            Party::Pair(a, b) => a == self.id || b == self.id,
            Party::Telephone(_) => false,
        }
    }
}
