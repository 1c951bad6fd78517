//! One traffic channel: joins its grants and what is heard on it into one run of calls.
//!
//! A grant makes a call that waits. If the traffic channel then names the same call, the two become
//! one. If it does not, the call is reported from its grants alone.

use std::time::Duration;

use twoslot_protocol::call::{CallIndication, Destination};
use twoslot_protocol::ids::{Channel, GroupId, UnitId};

use super::log::Log;
use super::notice::Grant;
use super::{Call, Unheard};
use crate::calls::{self, CallTracker, Ending, Progress, differ, real};
use crate::p25::party::Party;
use crate::p25::{Message, Place, SupplementReader};

/// How long a granted call waits to be heard.
const VOICE_WAIT: Duration = Duration::from_secs(2);
/// How long it waits for its channel's identifier.
const PLACE_WAIT: Duration = Duration::from_secs(10);
/// A grant to the same talker after this long is not a repeat, but their next transmission.
const REPEATS: Duration = Duration::from_secs(2);

#[derive(Debug, Default)]
pub(super) struct TrafficChannel {
    pub channel: Option<Channel>,
    pub place: Option<Place>,
    /// Whom it is granted to, and the last talker that a grant named.
    granted: Option<(Party, Option<UnitId>)>,
    /// The same for the last call that was heard.
    heard: Option<(Option<Party>, Option<UnitId>)>,
    /// When a grant last named a talker.
    last_named: Duration,
    /// When a grant or an update last came.
    pub last_grant: Option<Duration>,
    /// When the channel last showed that someone talks.
    pub last_talk: Option<Duration>,
    /// When it was last released.
    pub last_release: Option<Duration>,
    /// A single receiver does not come back before this.
    pub rest_until: Duration,
    pub emergency: bool,
    tracker: CallTracker,
    pub supplements: SupplementReader,
    /// When it was granted to its present party.
    pub granted_since: Duration,
    /// Whether a single receiver has been here since the last new call.
    pub visited: bool,
    /// Granted, and not reported yet.
    waiting: Option<Call>,
    /// Reported, and not over.
    pub open: Option<Call>,
}

fn party(details: &calls::Call) -> Option<Party> {
    let source = details.source.unwrap_or_default();
    details
        .destination
        .map(|destination| Party::new(destination, source))
}

impl TrafficChannel {
    pub fn new(channel: Option<Channel>, place: Option<Place>) -> Self {
        Self {
            channel,
            place,
            ..Self::default()
        }
    }

    pub fn party(&self) -> Option<Party> {
        self.granted.map(|(party, _)| party)
    }

    pub fn group(&self) -> Option<GroupId> {
        match self.party().or(self.heard.and_then(|(party, _)| party)) {
            Some(Party::Group(group)) => Some(group),
            _ => None,
        }
    }

    /// Whether `message` names the call that the channel is granted to.
    pub fn is_answered_by(&self, message: &Message) -> bool {
        let named = match (message.user(), message.sign()) {
            (Some(talker), _) => (Party::of(&talker), talker.source),
            (_, Some(CallIndication::Start(start))) => (Party::Group(start.group), start.source),
            _ => return false,
        };
        self.granted
            .is_some_and(|(party, talker)| party == named.0 && !differ(talker, real(named.1)))
    }

    pub fn last_active(&self) -> Option<Duration> {
        self.last_grant.max(self.last_talk)
    }

    pub fn locate(&mut self, place: Option<Place>) {
        self.place = place.or(self.place);
        let calls = self.waiting.iter_mut().chain(&mut self.open);
        calls.for_each(|call| (call.channel, call.place) = (self.channel, self.place));
    }

    pub fn grant(&mut self, time: Duration, grant: Grant, log: &mut Log) {
        let party = Party::new(grant.destination, grant.source);
        let source = real(grant.source);
        let talker = source.filter(|_| grant.fresh);
        let same = self.granted.filter(|&(granted, _)| granted == party);
        let known_talker = same.and_then(|(_, talker)| talker);
        let heard = self
            .heard
            .filter(|&(heard, _)| same.is_some() || heard == Some(party));
        let is_new = match heard {
            Some((_, heard)) => differ(heard, talker) && known_talker != talker,
            None => {
                let again = talker.and(known_talker).is_some() && time >= self.last_named + REPEATS;
                same.is_none() || differ(known_talker, talker) || again
            }
        };
        if talker.is_some() {
            self.last_named = time;
        }
        if same.is_none() {
            self.granted_since = time;
        }
        if is_new {
            self.withdraw(Ending::Replaced, log);
            (self.heard, self.visited) = (None, false);
            let mut details = calls::Call::at(time);
            (details.destination, details.source) = (Some(grant.destination), source);
            self.waiting = Some(self.call(details));
            self.emergency = false;
        }
        self.granted = Some((party, talker.or(known_talker)));
        self.last_grant = self.last_grant.max(Some(time));
        self.emergency |= grant.options.is_some_and(|options| options.emergency);
        if grant.fresh {
            self.rest_until = Duration::ZERO;
        }
        if let Some(call) = self.waiting.as_mut().or(self.open.as_mut()) {
            call.options = call.options.or(grant.options);
            let details = &mut call.details;
            details.source = details.source.or(talker);
            if !call.heard {
                details.duration = details.duration.max(time.saturating_sub(details.start));
                details.emergency = self.emergency;
                details.encrypted |= grant.options.is_some_and(|options| options.encrypted);
            }
        }
    }

    fn call(&self, details: calls::Call) -> Call {
        Call {
            number: 0,
            details,
            heard: false,
            why: Some(Unheard::default()),
            channel: self.channel,
            place: self.place,
            options: None,
            patched: Vec::new(),
            alias: None,
        }
    }

    /// Whether its call's frequency may yet become known.
    pub fn awaits_place(&self, now: Duration) -> bool {
        let recent = |call: &Call| now < call.details.start + PLACE_WAIT;
        self.place.is_none() && self.waiting.as_ref().is_some_and(recent)
    }

    /// Reports the call that waits, once there is no more to wait for. `why` is what stands in the
    /// way of hearing it.
    pub fn announce(&mut self, why: Unheard, log: &mut Log) {
        let unheard = self
            .waiting
            .iter_mut()
            .chain(&mut self.open)
            .filter(|call| !call.heard);
        unheard.for_each(|call| call.why = Some(why));
        // Until the input's own frequency is known, any channel may lie in it.
        let listened_to = matches!(
            why,
            Unheard::NoSignal | Unheard::NoReceiver | Unheard::UnknownCentre
        );
        let wait = match self.place {
            None => PLACE_WAIT,
            Some(_) if listened_to => VOICE_WAIT,
            Some(_) => Duration::ZERO,
        };
        let due = |call: &mut Call| self.open.is_none() && log.now >= call.details.start + wait;
        if let Some(mut call) = self.waiting.take_if(due) {
            log.start(&mut call);
            self.open = Some(call);
        }
    }

    /// The grant no longer holds. A call that is being heard goes on.
    pub fn withdraw(&mut self, ending: Ending, log: &mut Log) {
        if self.waiting.is_some() || self.open.is_some() {
            let now = log.now;
            self.track(log, |tracker, changes| tracker.hurry(now, changes));
        }
        if let Some(call) = self.open.take_if(|call| !call.heard) {
            log.end(call, ending);
        }
        if let Some(mut call) = self.waiting.take() {
            log.start(&mut call);
            log.end(call, ending);
        }
        self.granted = None;
    }

    pub fn hear(&mut self, time: Duration, sign: CallIndication, log: &mut Log) {
        if sign != CallIndication::End {
            self.last_talk = self.last_talk.max(Some(time));
        }
        self.track(log, |tracker, changes| tracker.push(time, sign, changes));
    }

    /// No sign before `time` is still to come.
    pub fn settle(&mut self, time: Duration, log: &mut Log) {
        self.track(log, |tracker, changes| tracker.tick(time, changes));
    }

    /// Nobody listens to the channel any more.
    pub fn leave(&mut self, log: &mut Log) {
        let now = log.now;
        self.track(log, |tracker, changes| tracker.finish(now, changes));
    }

    fn track(
        &mut self,
        log: &mut Log,
        step: impl FnOnce(&mut CallTracker, &mut Vec<(Duration, Progress)>),
    ) {
        let mut changes = Vec::new();
        step(&mut self.tracker, &mut changes);
        for (_, change) in changes {
            match change {
                Progress::Started(details) => self.start(details, log),
                Progress::Voice(frame) => {
                    if let Some(call) = &mut self.open {
                        call.details.frames = call.details.frames.saturating_add(1);
                        log.voice(call, frame);
                    }
                }
                Progress::Ended(details, ending) => {
                    if let Some(mut call) = self.open.take() {
                        absorb(&mut call, details);
                        log.end(call, ending);
                    }
                }
            }
        }
    }

    fn start(&mut self, details: calls::Call, log: &mut Log) {
        let is_it = |granted: &mut Call| {
            let granted = &granted.details;
            let same_talker = granted.source.is_some() && granted.source == details.source;
            let same_party = details.source.is_none() && details.destination == granted.destination
                || !differ(party(granted), party(&details));
            // Where the two name different talkers, the traffic channel knows better.
            let in_time = details.start >= granted.start || !differ(granted.source, details.source);
            same_talker || same_party && in_time
        };
        let mut call = match self.open.take_if(is_it) {
            Some(mut call) => {
                absorb(&mut call, details);
                call
            }
            None => {
                if let Some(unheard) = self.open.take() {
                    log.end(unheard, Ending::Replaced);
                }
                let mut call = self
                    .waiting
                    .take_if(is_it)
                    .unwrap_or_else(|| self.call(details));
                absorb(&mut call, details);
                log.start(&mut call);
                call
            }
        };
        // Its frames are about to be given out and counted.
        call.details.frames = 0;
        self.heard = Some((party(&call.details), call.details.source));
        self.emergency = call.details.emergency;
        self.open = Some(call);
    }
}

/// Takes what the traffic channel says, and keeps what only the grant said.
fn absorb(call: &mut Call, mut heard: calls::Call) {
    // A unit call's grant can lose the piece that names its target.
    let granted = call.details.destination;
    let named = granted.filter(|&granted| granted != Destination::Unit(UnitId::NONE));
    heard.destination = named.or(heard.destination).or(granted);
    heard.source = heard.source.or(call.details.source);
    heard.emergency |= call.details.emergency;
    (call.details, call.heard, call.why) = (heard, true, None);
}
