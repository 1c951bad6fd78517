//! Joins transmissions into calls. It does no I/O, and is told the time.

use std::collections::BTreeMap;

use chrono::{DateTime, Utc};

use super::call::{Bearer, Call, Transmission};
use crate::config::Rules;

/// Every call is opened once, and closed once.
#[derive(Debug)]
pub enum Change {
    /// It has one transmission, which may have only begun.
    Opened(Call),
    Closed(Call),
    /// Each of its transmissions was too short.
    Discarded(Call),
}

struct Open {
    call: Call,
    /// Whether the last transmission is still on the air.
    talking: bool,
}

pub struct Joiner {
    rules: Vec<Rules>,
    open: BTreeMap<(usize, Bearer), Open>,
    last_number: u64,
}

impl Joiner {
    /// Each system has its `rules`.
    pub fn new(rules: Vec<Rules>, last_number: u64) -> Self {
        Self {
            rules,
            open: BTreeMap::new(),
            last_number,
        }
    }

    pub fn calls(&self) -> impl Iterator<Item = &Call> {
        self.open.values().map(|open| &open.call)
    }

    pub fn transmissions(&mut self) -> Vec<&mut Transmission> {
        self.open
            .values_mut()
            .flat_map(|open| &mut open.call.transmissions)
            .collect()
    }

    pub fn call_on(&self, system: usize, bearer: Bearer) -> Option<&Call> {
        self.open.get(&(system, bearer)).map(|open| &open.call)
    }

    /// A transmission has begun, and keeps its call open.
    pub fn begin(&mut self, system: usize, transmission: Transmission, changes: &mut Vec<Change>) {
        self.add(system, transmission, true, changes);
    }

    /// The transmission is whole, and replaces what `begin` said of it.
    pub fn end(
        &mut self,
        system: usize,
        mut transmission: Transmission,
        changes: &mut Vec<Change>,
    ) {
        while let Some(front) = transmission.split_front(self.rules[system].longest) {
            self.add(system, front, false, changes);
        }
        self.add(system, transmission, false, changes);
    }

    fn add(&mut self, system: usize, next: Transmission, talking: bool, changes: &mut Vec<Change>) {
        let (key, rules) = ((system, next.bearer), &self.rules[system]);
        if let Some(open) = self.open.get_mut(&key) {
            let call = &mut open.call;
            if std::mem::take(&mut open.talking) {
                call.transmissions.pop();
            }
            let joins = call.transmissions.last().is_none_or(|last| {
                // Only its end tells for certain whether a transmission is encrypted.
                last.converses_with(&next)
                    && (talking || last.encrypted == next.encrypted)
                    && next.start <= last.stop() + rules.call_timeout
                    && call.length() + next.length() <= rules.longest
            });
            if joins {
                open.talking = talking;
                return call.transmissions.push(next);
            }
            self.close(key, changes);
        }
        self.last_number += 1;
        let call = Call {
            system,
            number: self.last_number,
            transmissions: vec![next],
        };
        changes.push(Change::Opened(call.clone()));
        self.open.insert(key, Open { call, talking });
    }

    fn close(&mut self, key: (usize, Bearer), changes: &mut Vec<Change>) {
        let Some(Open { mut call, .. }) = self.open.remove(&key) else {
            return;
        };
        let is_kept =
            |part: &Transmission| part.length() >= self.rules[key.0].shortest_transmission;
        changes.push(match call.transmissions.iter().any(is_kept) {
            true => {
                call.transmissions.retain(is_kept);
                Change::Closed(call)
            }
            false => Change::Discarded(call),
        });
    }

    /// Closes the system's calls that no transmission from `now` on can join. If there are
    /// `listings`, the time is only theirs.
    pub fn advance(
        &mut self,
        system: usize,
        listings: &[usize],
        now: DateTime<Utc>,
        changes: &mut Vec<Change>,
    ) {
        let is_its = |call: &Call| {
            call.system == system
                && (listings.is_empty() || listings.contains(&call.first().bearer.listing))
        };
        let timeout = self.rules[system].call_timeout;
        self.close_where(
            |open| is_its(&open.call) && !open.talking && now > open.call.stop() + timeout,
            changes,
        );
    }

    /// Closes every call.
    pub fn finish(&mut self, changes: &mut Vec<Change>) {
        self.close_where(|_| true, changes);
    }

    fn close_where(&mut self, is_over: impl Fn(&Open) -> bool, changes: &mut Vec<Change>) {
        let over = self.open.iter().filter(|(_, open)| is_over(open));
        let mut keys = Vec::from_iter(over.map(|(&key, open)| (open.call.number, key)));
        keys.sort();
        keys.into_iter()
            .for_each(|(_, key)| self.close(key, changes));
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::testing::{at, talk};

    /// Each closed call's talkers, and its seconds.
    fn join(rules: Rules, transmissions: Vec<Transmission>) -> Vec<(Vec<u32>, f64)> {
        let (mut joiner, mut changes) = (Joiner::new(vec![rules], 0), Vec::new());
        for whole in transmissions {
            joiner.advance(0, &[], whole.start, &mut changes);
            let begun = Transmission {
                sound: Vec::new(),
                duration: Duration::ZERO,
                encrypted: false,
                ..whole.clone()
            };
            joiner.begin(0, begun, &mut changes);
            joiner.advance(0, &[], whole.stop(), &mut changes);
            joiner.end(0, whole, &mut changes);
        }
        joiner.advance(0, &[], at(1e4), &mut changes);
        assert_eq!(
            changes
                .iter()
                .filter(|change| matches!(change, Change::Opened(_)))
                .count()
                * 2,
            changes.len()
        );
        let talkers = |call: &Call| {
            call.transmissions
                .iter()
                .map(|part| part.talker.unwrap().get())
                .collect()
        };
        let closed = changes.iter().filter_map(|change| match change {
            Change::Closed(call) => Some((talkers(call), call.length().as_secs_f64())),
            _ => None,
        });
        closed.collect()
    }

    #[test]
    fn replies_join_until_a_pause_another_group_or_encryption() {
        let calls = join(
            Rules::default(),
            vec![
                talk(100, 1, 0.0, 2.0),
                talk(100, 2, 4.5, 20.0),
                talk(100, 3, 28.0, 1.0),
                talk(200, 4, 29.5, 1.0),
                Transmission {
                    encrypted: true,
                    sound: Vec::new(),
                    ..talk(200, 5, 31.0, 1.0)
                },
                Transmission {
                    unit_call: true,
                    ..talk(7, 6, 33.0, 1.0)
                },
                Transmission {
                    unit_call: true,
                    ..talk(6, 7, 35.0, 1.0)
                },
            ],
        );
        assert_eq!(
            calls,
            [
                (vec![1, 2], 22.0),
                (vec![3], 1.0),
                (vec![4], 1.0),
                (vec![5], 1.0),
                (vec![6, 7], 2.0)
            ]
        );
    }

    #[test]
    fn long_calls_are_split_without_loss_and_short_transmissions_left_out() {
        let rules = Rules {
            longest: Duration::from_secs(10),
            shortest_transmission: Duration::from_secs(1),
            ..Rules::default()
        };
        let calls = join(
            rules,
            vec![
                talk(1, 1, 0.0, 3.0),
                talk(1, 2, 4.0, 24.0),
                talk(1, 3, 29.0, 0.5),
                talk(1, 4, 50.0, 0.5),
            ],
        );
        assert_eq!(
            calls,
            [
                (vec![1], 3.0),
                (vec![2], 10.0),
                (vec![2], 10.0),
                (vec![2], 4.0)
            ]
        );
    }
}
