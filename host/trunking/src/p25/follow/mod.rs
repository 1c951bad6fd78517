//! Follows a site: learns it from its control channel, and logs the calls that it grants.
//!
//! Give a [`Follower`] the control channel's messages, receive the carriers that it
//! [wants](Follower::wanted), and give it their messages too.

mod evidence;
mod log;
mod name;
mod notice;
mod patch;
mod scanner;
mod site_state;
mod split_grant;
mod table;
#[cfg(test)]
mod tests;
mod traffic_channel;
mod unheard;

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;
use std::sync::Arc;
use std::time::Duration;

/// The first release's name for a [`SiteState`].
pub use SiteState as Survey;
#[doc(hidden)]
pub use evidence::ControlEvidence;
use log::Log;
pub use log::{Call, Interest, Report};
pub use name::Name;
use notice::{Grant, Notice};
use scanner::Scanner;
pub use site_state::{Fact, Neighbour, Patch, SiteId, SiteState, Unit, Usage};
use split_grant::SplitGrants;
use traffic_channel::TrafficChannel;
use twoslot_protocol::call::CallIndication;
use twoslot_protocol::ids::{GroupId, Nac};
use twoslot_protocol::message::Frequency;
use twoslot_protocol::talker::AliasTable;
pub use unheard::Unheard;

use super::party::Party;
use super::{Band, Carrier, Message, Place, SupplementReader};
use crate::calls::Ending;

/// A channel without a grant update or a talker for this long is free.
const TIMEOUT: Duration = Duration::from_secs(3);
/// How far a traffic channel's messages may lag.
const LAG: Duration = Duration::from_secs(1);
/// The most channels in use at once. Grants beyond it are ignored.
const MOST_LANES: usize = 256;

/// The state of following one site. Times count from the start of the input.
#[derive(Debug, Default)]
pub struct Follower {
    log: Log,
    lanes: Vec<TrafficChannel>,
    /// Empty while it is not known.
    reach: Vec<RangeInclusive<Frequency>>,
    last_control: Duration,
    /// Present if there is only one receiver.
    scanner: Option<Scanner>,
    split_grants: SplitGrants,
    /// Those of the control channel.
    supplements: SupplementReader,
    alias_table: Option<Arc<AliasTable>>,
}

impl Follower {
    /// A follower with a receiver for every carrier.
    pub fn new(interests: BTreeMap<GroupId, Interest>) -> Self {
        let mut follower = Self::default();
        follower.log.interests = interests;
        follower
    }

    /// Leaves it one receiver, which goes to the most wanted call and then back to the control
    /// channel.
    pub fn with_one_receiver(mut self) -> Self {
        self.scanner = Some(Scanner::default());
        self
    }

    /// Lets it read the text of Motorola's talker aliases.
    pub fn set_alias_table(&mut self, table: Option<Arc<AliasTable>>) {
        self.alias_table = table;
    }

    /// Says which downlinks can be received. At first none can.
    pub fn set_reach(&mut self, reach: Option<RangeInclusive<Frequency>>) {
        self.set_reaches(reach);
    }

    /// The same for several sources.
    pub fn set_reaches(&mut self, reaches: impl IntoIterator<Item = RangeInclusive<Frequency>>) {
        self.reach = reaches.into_iter().collect();
    }

    /// Defines an identifier for a site that does not. The site's own update replaces it.
    pub fn assume_band(&mut self, identifier: u8, band: Band) {
        self.notice(self.log.now, Notice::Band(identifier, band));
    }

    /// The carriers that are granted to calls that it would like, in reach or not, each with the
    /// time of its grant.
    #[doc(hidden)]
    pub fn grants(&self) -> impl Iterator<Item = (Carrier, Duration)> {
        let wanted = |lane: &&TrafficChannel| {
            lane.party().is_some() && self.log.interest(lane.group()) != Interest::LockedOut
        };
        self.lanes
            .iter()
            .filter(wanted)
            .filter_map(|lane| Some((lane.place?.carrier()?, lane.granted_since)))
    }

    /// Whether `message` names a call that was granted `carrier`, which shows where that lies.
    #[doc(hidden)]
    pub fn answers_grant(&self, carrier: Carrier, message: &Message) -> bool {
        self.lanes
            .iter()
            .any(|lane| is_on(lane, carrier) && lane.is_answered_by(message))
    }

    /// What it has learned.
    pub fn survey(&self) -> &SiteState {
        &self.log.survey
    }

    /// The calls in progress.
    pub fn calls(&self) -> impl Iterator<Item = &Call> {
        let open = self.lanes.iter().filter_map(|lane| lane.open.as_ref());
        open.filter(|call| call.number != 0)
    }

    /// Takes what it has to report, each with its time.
    pub fn reports(&mut self) -> Vec<(Duration, Report)> {
        std::mem::take(&mut self.log.reports)
    }

    /// Takes a message of the control channel.
    pub fn control(&mut self, time: Duration, nac: Option<Nac>, message: &Message) {
        self.log.now = self.log.now.max(time);
        self.last_control = self.last_control.max(time);
        let fact = nac.and_then(|nac| self.log.survey.take_nac(nac));
        self.log.learn(fact);
        for notice in Notice::all_in(message) {
            self.notice(time, notice);
        }
        for grant in self.split_grants.push(time, message) {
            self.grant(time, grant);
        }
        for supplement in self.supplements.push(time, message, None) {
            self.log.supplement(supplement, None);
        }
    }

    /// Takes a message of a carrier that it wanted. `lch` is that of Phase 2.
    pub fn traffic(
        &mut self,
        time: Duration,
        carrier: Carrier,
        lch: Option<u8>,
        message: &Message,
    ) {
        self.log.now = self.log.now.max(time);
        let sign = message.sign();
        let lane = self.lane_on(
            carrier,
            lch,
            sign.is_some_and(|sign| sign != CallIndication::End),
        );
        if let Some(lane) = lane.map(|lane| &mut self.lanes[lane]) {
            if let Some(sign) = sign {
                lane.hear(time, sign, &mut self.log);
            }
            let talker = lane.open.as_ref().and_then(|call| call.details.source);
            for supplement in lane
                .supplements
                .push(time, message, self.alias_table.as_deref())
            {
                self.log.supplement(supplement, talker);
            }
            if message.is_release() {
                lane.last_release = Some(time);
            }
        }
        for notice in Notice::all_in(message) {
            // These updates lag the control channel's, and could undo a newer grant.
            if !matches!(notice, Notice::Grant(_))
                || time > self.last_control + LAG
                || self.is_away()
            {
                self.notice(time, notice);
            }
        }
    }

    /// Tells it that the receiver of `carrier` has given its last message.
    pub fn leave(&mut self, carrier: Carrier) {
        let lanes = self.lanes.iter_mut().filter(|lane| is_on(lane, carrier));
        lanes.for_each(|lane| lane.leave(&mut self.log));
    }

    /// Lets the time pass.
    pub fn tick(&mut self, now: Duration) {
        self.log.now = self.log.now.max(now);
        let now = self.log.now;
        let over = self.log.survey.expire(now);
        self.log.learn(over);
        let hears_updates = self
            .scanner
            .as_ref()
            .is_none_or(|scanner| scanner.is_up_to_date(now));
        let stale =
            |time: Option<Duration>| hears_updates && time.is_none_or(|time| now >= time + TIMEOUT);
        self.lanes.retain_mut(|lane| {
            if lane.awaits_place(now) {
                return true;
            }
            lane.settle(now.saturating_sub(LAG), &mut self.log);
            if stale(lane.last_grant) {
                lane.withdraw(Ending::Lost, &mut self.log);
            }
            if stale(lane.last_active()) {
                lane.leave(&mut self.log);
            }
            !stale(lane.last_active())
        });
        self.announce();
        if let Some(mut scanner) = self.scanner.take() {
            let wanted = Vec::from_iter(self.lanes.iter().map(|lane| self.interest(lane)));
            scanner.steer(now, &mut self.lanes, &wanted);
            for lane in &mut self.lanes {
                lane.visited |= scanner
                    .place()
                    .and_then(|place| place.carrier())
                    .is_some_and(|carrier| is_on(lane, carrier));
            }
            self.scanner = Some(scanner);
        }
    }

    /// The traffic carriers to receive. With one receiver it is one at most, and the control
    /// channel is left meanwhile.
    pub fn wanted(&self) -> BTreeSet<Carrier> {
        if let Some(scanner) = &self.scanner {
            return scanner
                .place()
                .and_then(|place| place.carrier())
                .into_iter()
                .collect();
        }
        let wanted = self
            .lanes
            .iter()
            .filter(|lane| self.interest(lane).is_some());
        wanted.filter_map(|lane| lane.place?.carrier()).collect()
    }

    /// Ends the calls that are in progress when the input ends.
    pub fn finish(&mut self, now: Duration) {
        self.log.now = self.log.now.max(now);
        for mut lane in self.lanes.drain(..) {
            lane.leave(&mut self.log);
            lane.withdraw(Ending::Cut, &mut self.log);
        }
    }

    fn is_away(&self) -> bool {
        self.scanner
            .as_ref()
            .is_some_and(|scanner| scanner.place().is_some())
    }

    /// How much a lane is wanted, if it can and should be received.
    fn interest(&self, lane: &TrafficChannel) -> Option<Interest> {
        let carrier = lane.place?.carrier()?;
        let interest = self.log.interest(lane.group());
        let in_call = lane
            .open
            .as_ref()
            .is_some_and(|call| call.heard && call.number != 0);
        let wanted = interest != Interest::LockedOut || in_call;
        (wanted && self.reaches(carrier)).then_some(interest)
    }

    fn reaches(&self, carrier: Carrier) -> bool {
        self.reach
            .iter()
            .any(|reach| reach.contains(&carrier.frequency))
    }

    /// Why a lane's call is not heard, if it is not.
    fn obstacle(&self, lane: &TrafficChannel) -> Unheard {
        match lane.place.map(|place| place.carrier()) {
            None => Unheard::NoBandPlan,
            Some(None) => Unheard::UnsupportedChannel,
            _ if self.reach.is_empty() => Unheard::UnknownCentre,
            Some(Some(carrier)) if !self.reaches(carrier) => Unheard::OutsideInput,
            _ if self.interest(lane).is_none() => Unheard::LockedOut,
            _ if self.scanner.is_some() && !lane.visited => Unheard::NoReceiver,
            _ => Unheard::NoSignal,
        }
    }

    fn announce(&mut self) {
        for lane in 0..self.lanes.len() {
            let why = self.obstacle(&self.lanes[lane]);
            self.lanes[lane].announce(why, &mut self.log);
        }
    }

    fn notice(&mut self, time: Duration, notice: Notice) {
        if let Notice::Grant(grant) = notice {
            return self.grant(time, grant);
        }
        let fact = self.log.survey.take(self.log.now, notice);
        self.log.learn(fact.clone());
        if let Some(Fact::Band(identifier, _)) = fact {
            let plan = self.log.survey.band_plan();
            for lane in &mut self.lanes {
                lane.locate(lane.channel.and_then(|channel| plan.locate(channel)));
            }
            self.log.learn(self.log.survey.in_band(identifier));
        }
    }

    fn grant(&mut self, time: Duration, grant: Grant) {
        let (channel, place) = (
            Some(grant.channel),
            self.log.survey.band_plan().locate(grant.channel),
        );
        let is_it = |lane: &TrafficChannel| {
            lane.channel == channel || place.is_some() && lane.place == place
        };
        if !self.lanes.iter().any(is_it) && self.lanes.len() < MOST_LANES {
            self.lanes.push(TrafficChannel::new(channel, place));
        }
        let party = Party::new(grant.destination, grant.source);
        let found = self.lanes.iter().position(is_it);
        for (index, lane) in self.lanes.iter_mut().enumerate() {
            if Some(index) == found {
                lane.channel = channel;
                lane.locate(place);
                lane.grant(time, grant, &mut self.log);
            } else if grant.fresh && lane.party() == Some(party) {
                lane.withdraw(Ending::Replaced, &mut self.log);
            }
        }
        self.announce();
    }

    /// The lane of a logical channel. One that `talks` without a grant gets a lane too.
    fn lane_on(&mut self, carrier: Carrier, lch: Option<u8>, talks: bool) -> Option<usize> {
        let beside = self.lanes.iter().find(|lane| is_on(lane, carrier))?.place?;
        let place = (beside.lch.is_some() == lch.is_some()).then_some(Place { lch, ..beside })?;
        let known = self.lanes.iter().position(|lane| lane.place == Some(place));
        if known.is_none() && talks && self.lanes.len() < MOST_LANES {
            self.lanes.push(TrafficChannel::new(None, Some(place)));
            return Some(self.lanes.len() - 1);
        }
        known
    }
}

fn is_on(lane: &TrafficChannel, carrier: Carrier) -> bool {
    lane.place.and_then(|place| place.carrier()) == Some(carrier)
}
