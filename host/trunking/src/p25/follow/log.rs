//! The calls of a site, and what a follower reports.

use std::collections::BTreeMap;
use std::time::Duration;

use twoslot_protocol::call::{Destination, TimedFrame, VoiceFrame};
use twoslot_protocol::ids::{Channel, GroupId, UnitId};
use twoslot_protocol::message::ServiceOptions;

use super::{Fact, Name, SiteState, Unheard};
use crate::calls::{self, Ending};
use crate::p25::{Alias, Place, Supplement};

/// One talker's transmission, as the control channel and the traffic channel tell it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Call {
    /// Counts the calls of a run, from 1.
    pub number: u64,
    /// Who talks to whom, and for how long. A call that was not heard lasts from its first grant to
    /// its last.
    pub details: calls::Call,
    /// Whether its traffic channel was heard.
    pub heard: bool,
    /// Why not, if it was not.
    pub why: Option<Unheard>,
    /// Unknown if its grant was missed.
    pub channel: Option<Channel>,
    /// Unknown until the channel's identifier has come.
    pub place: Option<Place>,
    /// Those of its grant.
    pub options: Option<ServiceOptions>,
    /// The groups in its patch.
    pub patched: Vec<GroupId>,
    /// The name that the talker sent.
    pub alias: Option<Name>,
}

impl Call {
    /// Its group, if it is for one.
    pub fn group(&self) -> Option<GroupId> {
        match self.details.destination {
            Some(Destination::Group(group)) => Some(group),
            _ => None,
        }
    }
}

/// What a [`Follower`](super::Follower) reports. Each call gives one `Started`, its voice, and one
/// `Ended`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Report {
    /// Something about the site.
    Learned(Fact),
    /// A call is identified.
    Started(Call),
    /// The next voice frame of the call with this number.
    Voice(u64, VoiceFrame),
    /// The same frame again, with what a voice decoder needs to know of it.
    TimedVoice(u64, TimedFrame),
    /// Something beside the calls, such as an emergency alarm or a position.
    Supplement(Supplement),
    /// A call is over.
    Ended(Call, Ending),
    /// A call of a group that is locked out is over. It has no number, and no other report.
    Skipped(Call, Ending),
}

/// How much a group's calls are wanted. The lesser comes first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Interest {
    /// Before those with a higher number.
    Priority(u32),
    /// After all that have a priority.
    #[default]
    Ordinary,
    /// They are not followed, and are reported only as [`Report::Skipped`].
    LockedOut,
}

/// Numbers the calls, leaves out those that are locked out, and keeps the reports in order of time.
#[derive(Debug, Default)]
pub(super) struct Log {
    pub survey: SiteState,
    pub interests: BTreeMap<GroupId, Interest>,
    pub now: Duration,
    pub reports: Vec<(Duration, Report)>,
    pub calls: u64,
}

impl Log {
    pub fn learn(&mut self, facts: impl IntoIterator<Item = Fact>) {
        let reports = facts
            .into_iter()
            .map(|fact| (self.now, Report::Learned(fact)));
        self.reports.extend(reports);
    }

    /// A patch that is not listed itself is wanted as much as its most wanted group.
    pub fn interest(&self, group: Option<GroupId>) -> Interest {
        let listed = |group| self.interests.get(&group).copied();
        let of_members = |group| {
            let members = self.survey.patched(group).into_iter();
            members
                .map(|member| listed(member).unwrap_or_default())
                .min()
        };
        let interest = group.and_then(|group| listed(group).or_else(|| of_members(group)));
        interest.unwrap_or_default()
    }

    /// A call that is locked out keeps the number 0.
    pub fn start(&mut self, call: &mut Call) {
        if self.interest(call.group()) != Interest::LockedOut {
            self.calls += 1;
            call.number = self.calls;
            self.complete(call);
            self.reports.push((self.now, Report::Started(call.clone())));
        }
    }

    pub fn voice(&mut self, call: &Call, timed: TimedFrame) {
        if call.number != 0 {
            let reports = [
                Report::Voice(call.number, timed.frame),
                Report::TimedVoice(call.number, timed),
            ];
            self.reports
                .extend(reports.map(|report| (self.now, report)));
        }
    }

    /// `talker` is who the grant says is talking, for a channel that has not said so itself.
    pub fn supplement(&mut self, mut supplement: Supplement, talker: Option<UnitId>) {
        supplement.attribute(talker, self.survey.seed());
        match supplement {
            Supplement::Alias(Alias {
                source,
                text: Some(name),
                ..
            }) => {
                let fact = source.and_then(|unit| self.survey.take_alias(self.now, unit, name));
                self.learn(fact);
            }
            _ => self
                .reports
                .push((self.now, Report::Supplement(supplement))),
        }
    }

    pub fn end(&mut self, mut call: Call, ending: Ending) {
        if call.number != 0 {
            self.complete(&mut call);
            self.survey.count(self.now, &call);
            self.reports.push((self.now, Report::Ended(call, ending)));
        } else {
            (call.heard, call.why) = (false, Some(Unheard::LockedOut));
            self.reports.push((self.now, Report::Skipped(call, ending)));
        }
    }

    fn complete(&self, call: &mut Call) {
        if let Some(group) = call.group().filter(|_| call.patched.is_empty()) {
            call.patched = self.survey.patched(group);
        }
        call.alias = call.details.source.and_then(|unit| self.survey.alias(unit));
    }
}
