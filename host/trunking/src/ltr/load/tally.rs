//! Counts what a load run's timeline shows.

use std::collections::BTreeMap;
use std::time::Duration;

use serde::Serialize;
use twoslot_protocol::ltr::{BitRate, Repeater};

use super::statistics::{BATCHES, capacity, erlang_b, proportion};
use super::{Case, Load};
use crate::ltr::{Entry, Event};

/// What one case of a load run showed. Times are in seconds, and shares between 0 and 1.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LoadResult {
    /// The case.
    pub case: Case,
    /// Presses of a talk switch, apart from telephone calls.
    pub attempts: u64,
    /// Those whose first request met another's, or found its repeater just taken, and was repeated.
    pub collided: u64,
    /// Those of them that ended in the no-service tone.
    pub no_service: u64,
    /// Conversations that were left out because every group already had one.
    pub skipped: u64,
    /// The share of attempts that got the busy tone. Those lost to collisions are set aside.
    pub blocking: f64,
    /// Half the width of its 95 % confidence interval.
    pub blocking_margin: f64,
    /// The share of telephone calls that got no line, if there were any.
    pub telephone_blocking: Option<f64>,
    /// The traffic offered, in erlangs, with access time and co-channel users.
    pub offered: f64,
    /// What Erlang B gives for that traffic.
    pub erlang_b: f64,
    /// The users a channel at which Erlang B reaches [`Load::GRADE_OF_SERVICE`], if any were served.
    pub users_per_channel: Option<f64>,
    /// The mean time from the switch to the proceed tone.
    pub access_mean: f64,
    /// The time within which 95 % of proceed tones came.
    pub access_95: f64,
    /// The share of the time for which each repeater was in use or out of the pool.
    pub channel_use: BTreeMap<Repeater, f64>,
}

#[derive(Default)]
struct Use {
    in_call: bool,
    held: bool,
    since: Duration,
    calls: Duration,
    strangers: Duration,
}

impl Use {
    fn settle(&mut self, now: Duration) {
        let elapsed = now - std::mem::replace(&mut self.since, now);
        if self.in_call {
            self.calls += elapsed;
        } else if self.held {
            self.strangers += elapsed;
        }
    }
}

pub struct Tally {
    end: Duration,
    channels: BTreeMap<Repeater, Use>,
    /// Blocked attempts and all attempts, without those lost to collisions.
    batches: [(u64, u64); BATCHES],
    attempts: u64,
    collided: u64,
    grants: u32,
    no_service: u64,
    skipped: u64,
    /// Telephone calls refused, and those dialled.
    telephone: (u64, u64),
    access: Vec<f64>,
}

impl Tally {
    pub fn new(repeaters: &[Repeater], end: Duration) -> Self {
        let channels = repeaters
            .iter()
            .map(|&repeater| (repeater, Use::default()))
            .collect();
        Self {
            end,
            channels,
            batches: Default::default(),
            attempts: 0,
            collided: 0,
            grants: 0,
            no_service: 0,
            skipped: 0,
            telephone: (0, 0),
            access: Vec::new(),
        }
    }

    pub fn skip(&mut self) {
        self.skipped += 1;
    }

    pub fn count(&mut self, entry: &Entry, telephone: bool) {
        let channel = self.channels.entry(entry.repeater).or_default();
        channel.settle(entry.time);
        let (blocked, collided) = match entry.event {
            Event::Granted { .. } => {
                self.grants += 1;
                return channel.in_call = true;
            }
            Event::Freed { .. } => return channel.in_call = false,
            Event::CoChannel { present } => return channel.held = present,
            Event::Dialled { .. } => return self.telephone.1 += 1,
            Event::Busy { .. } | Event::NoService if telephone => return self.telephone.0 += 1,
            Event::Proceed {
                access, attempts, ..
            } if !telephone => {
                self.access.push(access);
                (false, attempts > 1)
            }
            Event::Busy { attempts } => (true, attempts > 0),
            Event::NoService => {
                self.no_service += 1;
                (true, true)
            }
            _ => return,
        };
        self.attempts += 1;
        self.collided += u64::from(collided);
        if entry.event != Event::NoService {
            let batch = (entry.time.div_duration_f64(self.end) * BATCHES as f64) as usize;
            let (hits, trials) = &mut self.batches[batch.min(BATCHES - 1)];
            (*hits, *trials) = (*hits + u64::from(blocked), *trials + 1);
        }
    }

    pub fn result(mut self, case: Case, users: usize) -> LoadResult {
        let end = self.end;
        self.channels
            .values_mut()
            .for_each(|channel| channel.settle(end));
        self.access.sort_by(f64::total_cmp);
        let total = |part: fn(&Use) -> Duration| {
            self.channels
                .values()
                .map(part)
                .sum::<Duration>()
                .div_duration_f64(end)
        };
        let (carried, strangers) = (
            total(|channel| channel.calls),
            total(|channel| channel.strangers),
        );
        // An attempt that failed would have held its repeater as long as one that did not.
        let served = self.access.len().max(1) as f64;
        // The request holds the repeater for a word before the grant. After the call, callers learn
        // that it is free only once the word under way, on average a half, and another have ended.
        let requests = (BitRate::default().word_time() * self.grants * 5 / 2).div_duration_f64(end);
        let own =
            (carried + requests) * ((self.attempts - self.no_service) as f64 / served).max(1.0);
        let count = self.channels.len();
        let room = (capacity(count, Load::GRADE_OF_SERVICE) - strangers).max(0.0);
        let (blocking, blocking_margin) = proportion(&self.batches);
        let (refused, dialled) = self.telephone;
        LoadResult {
            case,
            attempts: self.attempts,
            collided: self.collided,
            no_service: self.no_service,
            skipped: self.skipped,
            blocking,
            blocking_margin,
            telephone_blocking: (refused + dialled > 0)
                .then(|| refused as f64 / (refused + dialled) as f64),
            offered: own + strangers,
            erlang_b: erlang_b(own + strangers, count),
            users_per_channel: (own > 0.0).then(|| room / own * users as f64 / count as f64),
            access_mean: self.access.iter().sum::<f64>() / served,
            access_95: self
                .access
                .get(self.access.len() * 95 / 100)
                .copied()
                .unwrap_or_default(),
            channel_use: self
                .channels
                .iter()
                .map(|(&repeater, used)| {
                    (
                        repeater,
                        (used.calls + used.strangers).div_duration_f64(end),
                    )
                })
                .collect(),
        }
    }
}
