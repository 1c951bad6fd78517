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
const MOST_CHANNELS: usize = 256;

/// The state of following one site. Times count from the start of the input.
#[derive(Debug, Default)]
pub struct Follower {
    log: Log,
    channels: Vec<TrafficChannel>,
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
        let wanted = |traffic: &&TrafficChannel| {
            traffic.party().is_some() && self.log.interest(traffic.group()) != Interest::LockedOut
        };
        self.channels
            .iter()
            .filter(wanted)
            .filter_map(|traffic| Some((traffic.place?.carrier()?, traffic.granted_since)))
    }

    /// Whether `message` names a call that was granted `carrier`, which shows where that lies.
    #[doc(hidden)]
    pub fn answers_grant(&self, carrier: Carrier, message: &Message) -> bool {
        self.channels
            .iter()
            .any(|traffic| is_on(traffic, carrier) && traffic.is_answered_by(message))
    }

    /// What it has learned.
    pub fn survey(&self) -> &SiteState {
        &self.log.survey
    }

    /// The calls in progress.
    pub fn calls(&self) -> impl Iterator<Item = &Call> {
        let open = self
            .channels
            .iter()
            .filter_map(|traffic| traffic.open.as_ref());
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
        let traffic = self.channel_on(
            carrier,
            lch,
            sign.is_some_and(|sign| sign != CallIndication::End),
        );
        if let Some(traffic) = traffic.map(|traffic| &mut self.channels[traffic]) {
            if let Some(sign) = sign {
                traffic.hear(time, sign, &mut self.log);
            }
            let talker = traffic.open.as_ref().and_then(|call| call.details.source);
            for supplement in traffic
                .supplements
                .push(time, message, self.alias_table.as_deref())
            {
                self.log.supplement(supplement, talker);
            }
            if message.is_release() {
                traffic.last_release = Some(time);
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
        let channels = self
            .channels
            .iter_mut()
            .filter(|traffic| is_on(traffic, carrier));
        channels.for_each(|traffic| traffic.leave(&mut self.log));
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
        self.channels.retain_mut(|traffic| {
            if traffic.awaits_place(now) {
                return true;
            }
            traffic.settle(now.saturating_sub(LAG), &mut self.log);
            if stale(traffic.last_grant) {
                traffic.withdraw(Ending::Lost, &mut self.log);
            }
            if stale(traffic.last_active()) {
                traffic.leave(&mut self.log);
            }
            !stale(traffic.last_active())
        });
        self.announce();
        if let Some(mut scanner) = self.scanner.take() {
            let wanted = Vec::from_iter(self.channels.iter().map(|traffic| self.interest(traffic)));
            scanner.steer(now, &mut self.channels, &wanted);
            for traffic in &mut self.channels {
                traffic.visited |= scanner
                    .place()
                    .and_then(|place| place.carrier())
                    .is_some_and(|carrier| is_on(traffic, carrier));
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
            .channels
            .iter()
            .filter(|traffic| self.interest(traffic).is_some());
        wanted
            .filter_map(|traffic| traffic.place?.carrier())
            .collect()
    }

    /// Ends the calls that are in progress when the input ends.
    pub fn finish(&mut self, now: Duration) {
        self.log.now = self.log.now.max(now);
        for mut traffic in self.channels.drain(..) {
            traffic.leave(&mut self.log);
            traffic.withdraw(Ending::Cut, &mut self.log);
        }
    }

    fn is_away(&self) -> bool {
        self.scanner
            .as_ref()
            .is_some_and(|scanner| scanner.place().is_some())
    }

    /// How much a channel is wanted, if it can and should be received.
    fn interest(&self, traffic: &TrafficChannel) -> Option<Interest> {
        let carrier = traffic.place?.carrier()?;
        let interest = self.log.interest(traffic.group());
        let in_call = traffic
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

    /// Why a channel's call is not heard, if it is not.
    fn obstacle(&self, traffic: &TrafficChannel) -> Unheard {
        match traffic.place.map(|place| place.carrier()) {
            None => Unheard::NoBandPlan,
            Some(None) => Unheard::UnsupportedChannel,
            _ if self.reach.is_empty() => Unheard::UnknownCentre,
            Some(Some(carrier)) if !self.reaches(carrier) => Unheard::OutsideInput,
            _ if self.interest(traffic).is_none() => Unheard::LockedOut,
            _ if self.scanner.is_some() && !traffic.visited => Unheard::NoReceiver,
            _ => Unheard::NoSignal,
        }
    }

    fn announce(&mut self) {
        for traffic in 0..self.channels.len() {
            let why = self.obstacle(&self.channels[traffic]);
            self.channels[traffic].announce(why, &mut self.log);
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
            for traffic in &mut self.channels {
                traffic.locate(traffic.channel.and_then(|channel| plan.locate(channel)));
            }
            self.log.learn(self.log.survey.in_band(identifier));
        }
    }

    fn grant(&mut self, time: Duration, grant: Grant) {
        let (channel, place) = (
            Some(grant.channel),
            self.log.survey.band_plan().locate(grant.channel),
        );
        let is_it = |traffic: &TrafficChannel| {
            traffic.channel == channel || place.is_some() && traffic.place == place
        };
        if !self.channels.iter().any(is_it) && self.channels.len() < MOST_CHANNELS {
            self.channels.push(TrafficChannel::new(channel, place));
        }
        let party = Party::new(grant.destination, grant.source);
        let found = self.channels.iter().position(is_it);
        for (index, traffic) in self.channels.iter_mut().enumerate() {
            if Some(index) == found {
                traffic.channel = channel;
                traffic.locate(place);
                traffic.grant(time, grant, &mut self.log);
            } else if grant.fresh && traffic.party() == Some(party) {
                traffic.withdraw(Ending::Replaced, &mut self.log);
            }
        }
        self.announce();
    }

    /// The index of a logical channel. One that `talks` without a grant is added.
    fn channel_on(&mut self, carrier: Carrier, lch: Option<u8>, talks: bool) -> Option<usize> {
        let beside = self
            .channels
            .iter()
            .find(|traffic| is_on(traffic, carrier))?
            .place?;
        let place = (beside.lch.is_some() == lch.is_some()).then_some(Place { lch, ..beside })?;
        let known = self
            .channels
            .iter()
            .position(|traffic| traffic.place == Some(place));
        if known.is_none() && talks && self.channels.len() < MOST_CHANNELS {
            self.channels.push(TrafficChannel::new(None, Some(place)));
            return Some(self.channels.len() - 1);
        }
        known
    }
}

fn is_on(traffic: &TrafficChannel, carrier: Carrier) -> bool {
    traffic.place.and_then(|place| place.carrier()) == Some(carrier)
}
