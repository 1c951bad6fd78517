//! Decides where a single receiver listens.

use std::time::Duration;

use super::Interest;
use super::traffic_channel::TrafficChannel;
use crate::p25::Place;

/// How long it stays on a channel on which nobody talks.
const HOLD: Duration = Duration::from_millis(1500);
/// How long it stays on the control channel after a call, to hear of all the others.
const DWELL: Duration = Duration::from_millis(400);
/// How long it keeps away from a channel that it has just found silent.
const REST: Duration = Duration::from_secs(2);
/// How long the control channel takes to mention every call.
const CYCLE: Duration = Duration::from_millis(1500);

#[derive(Debug, Default)]
pub(super) struct Scanner {
    /// The traffic channel that it is on, and since when.
    visit: Option<(Place, Duration)>,
    /// When it last came back to the control channel.
    returned: Option<Duration>,
}

impl Scanner {
    pub fn place(&self) -> Option<Place> {
        self.visit.map(|(place, _)| place)
    }

    /// Whether it has been on the control channel long enough to know which calls go on.
    pub fn is_up_to_date(&self, now: Duration) -> bool {
        self.visit.is_none() && self.returned.is_none_or(|returned| now >= returned + CYCLE)
    }

    /// `wanted` has the interest in each of `channels`.
    pub fn steer(
        &mut self,
        now: Duration,
        channels: &mut [TrafficChannel],
        wanted: &[Option<Interest>],
    ) {
        let rank = |traffic: &TrafficChannel, interest| (!traffic.emergency, interest);
        let mut to_beat = None;
        if let Some((place, since)) = self.visit {
            let visited = channels
                .iter_mut()
                .zip(wanted)
                .find(|(traffic, _)| traffic.place == Some(place));
            if let Some((traffic, &Some(interest))) = visited {
                let talk = traffic.last_talk.filter(|&talk| talk >= since);
                let released = talk.is_some() && traffic.last_release > talk;
                if released || now >= talk.unwrap_or(since) + HOLD {
                    traffic.rest_until = now + REST;
                } else {
                    to_beat = Some(rank(traffic, interest));
                }
            }
            if to_beat.is_none() {
                (self.visit, self.returned) = (None, Some(now));
            }
        }
        if self.visit.is_none() && self.returned.is_some_and(|returned| now < returned + DWELL) {
            return;
        }
        // Only a call that was mentioned since the last move is known to go on.
        let since = self.visit.map(|(_, since)| since).or(self.returned);
        let live = |(traffic, _): &(&TrafficChannel, _)| {
            traffic.party().is_some() && traffic.last_grant >= since && now >= traffic.rest_until
        };
        let ranked = channels.iter().zip(wanted).filter(live);
        let ranked = ranked
            .filter_map(|(traffic, &interest)| Some((rank(traffic, interest?), traffic.place?)));
        let best = ranked.min_by_key(|&(rank, _)| rank);
        if let Some((_, place)) =
            best.filter(|&(rank, _)| to_beat.is_none_or(|visited| rank < visited))
        {
            self.visit = Some((place, now));
        }
    }
}
