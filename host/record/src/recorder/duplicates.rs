//! Keeps once what several sites of one system carry. It does no I/O, and is told the time.

use std::time::Duration;

use chrono::{DateTime, Utc};
use twoslot_protocol::ids::{SystemId, Wacn};
use twoslot_trunking::p25::follow::SiteId;

use super::call::{Call, Transmission};

/// How far two sources' clocks, and two sites' delays, may differ.
const SKEW: Duration = Duration::from_secs(1);
/// Beyond this many samples in waiting calls, the oldest waits no longer.
const MOST_HELD: usize = 16 << 20;

/// What is known of a system that may be a site of a larger one.
#[derive(Clone, Debug, Default)]
pub struct Site {
    pub network: Option<(Wacn, SystemId)>,
    pub id: Option<SiteId>,
    /// It has reported every transmission that began before this.
    pub now: DateTime<Utc>,
}

pub enum Verdict {
    Keep(Call),
    /// Another site's call holds all of it.
    Duplicate(Call),
}

pub struct Duplicates {
    /// By system. `None` is one that takes no part.
    pub sites: Vec<Option<Site>>,
    held: Vec<Call>,
}

/// Whether they are the same words: they share most of the shorter one's time.
fn is_copy(a: &Transmission, b: &Transmission) -> bool {
    let is_same_talker = a.talker.zip(b.talker).map(|(a, b)| a == b);
    let overlap = (a.stop().min(b.stop()) - a.start.max(b.start)).as_seconds_f64();
    let starts_together = (a.start - b.start).abs().as_seconds_f64() < SKEW.as_secs_f64() / 2.0;
    (a.group, a.unit_call) == (b.group, b.unit_call)
        && is_same_talker != Some(false)
        && (overlap > a.duration.min(b.duration).as_secs_f64() / 2.0
            || (is_same_talker.is_some() && starts_together))
}

/// More voice is better. With about as much, fewer corrected bits are, and then the cleaner signal.
fn is_better(a: &[&Transmission], b: &[&Transmission]) -> bool {
    let frames =
        |parts: &[&Transmission]| parts.iter().map(|part| f64::from(part.frames)).sum::<f64>();
    let errors = |parts: &[&Transmission]| {
        parts.iter().map(|part| f64::from(part.errors)).sum::<f64>() / frames(parts).max(1.0)
    };
    let quality = |parts: &[&Transmission]| {
        parts
            .iter()
            .filter_map(|part| part.signal.quality_db)
            .sum::<f64>()
            / parts.len() as f64
    };
    if (frames(a) - frames(b)).abs() > 0.05 * frames(a).max(frames(b)) {
        frames(a) > frames(b)
    } else if (errors(a) - errors(b)).abs() > 0.1 {
        errors(a) < errors(b)
    } else {
        quality(a) > quality(b)
    }
}

/// Gives `kept` each transmission that `other` alone has, or has better.
fn merge(kept: &mut Call, other: &Call) {
    for part in &other.transmissions {
        let copies = Vec::from_iter(kept.transmissions.iter().filter(|own| is_copy(own, part)));
        // A weak site may have heard one transmission as several.
        let pieces = Vec::from_iter(
            other
                .transmissions
                .iter()
                .filter(|piece| copies.iter().any(|own| is_copy(own, piece))),
        );
        if copies.is_empty() {
            kept.transmissions.push(part.clone());
        } else if is_better(&pieces, &copies) {
            kept.transmissions.retain(|own| !is_copy(own, part));
            kept.transmissions.push(part.clone());
        }
    }
    kept.transmissions.sort_by_key(|part| part.start);
}

impl Duplicates {
    pub fn new(take_part: impl IntoIterator<Item = bool>) -> Self {
        Self {
            sites: take_part
                .into_iter()
                .map(|takes| takes.then(Site::default))
                .collect(),
            held: Vec::new(),
        }
    }

    /// Whether two systems are different sites of one. `None` is not known yet.
    fn are_siblings(&self, a: usize, b: usize) -> Option<bool> {
        let (Some(first), Some(second), true) = (&self.sites[a], &self.sites[b], a != b) else {
            return Some(false);
        };
        Some(first.network? == second.network? && first.id? != second.id?)
    }

    fn are_twins(&self, a: &Call, b: &Call) -> bool {
        self.are_siblings(a.system, b.system) == Some(true)
            && a.transmissions
                .iter()
                .any(|part| b.transmissions.iter().any(|other| is_copy(part, other)))
    }

    pub fn hold(&mut self, call: Call) {
        self.held.push(call);
    }

    /// Whether another site may yet close a copy of the call.
    fn awaits_copy(&self, call: &Call, open: &[&Call]) -> bool {
        let (first, until) = (call.first(), call.stop() + SKEW);
        (0..self.sites.len())
            .filter(|&other| self.are_siblings(call.system, other) != Some(false))
            .any(|other| {
                let is_rival = |rival: &&Call| {
                    rival.system == other
                        && rival.first().converses_with(first)
                        && rival.first().start < until
                };
                self.sites[other]
                    .as_ref()
                    .is_some_and(|site| site.now < until)
                    || open.iter().any(is_rival)
            })
    }

    /// The places of a held call, its twins and theirs.
    fn family(&self, index: usize) -> Vec<usize> {
        let (mut family, mut seen) = (vec![index], 0);
        while let Some(&member) = family.get(seen) {
            let twins = (0..self.held.len()).filter(|other| {
                !family.contains(other) && self.are_twins(&self.held[member], &self.held[*other])
            });
            family.extend(Vec::from_iter(twins));
            seen += 1;
        }
        family.sort_unstable();
        family
    }

    /// Decides on the calls whose copies are all here. `open` are those that have not closed, and
    /// is `None` at the end.
    pub fn release(&mut self, open: Option<&[&Call]>) -> Vec<Verdict> {
        let (mut verdicts, mut index) = (Vec::new(), 0);
        let samples = self
            .held
            .iter()
            .flat_map(|call| &call.transmissions)
            .map(|part| part.sound.len().max(8000));
        let mut is_full = samples.sum::<usize>() > MOST_HELD;
        while index < self.held.len() {
            let open = open.filter(|_| !std::mem::take(&mut is_full));
            let waits = |&member: &usize| {
                open.is_some_and(|open| self.awaits_copy(&self.held[member], open))
            };
            let family = (!waits(&index)).then(|| self.family(index));
            let Some(family) = family.filter(|family| !family.iter().any(waits)) else {
                index += 1;
                continue;
            };
            let mut calls =
                Vec::from_iter(family.iter().rev().map(|&member| self.held.remove(member)));
            calls.reverse();
            let parts = |member: usize| Vec::from_iter(&calls[member].transmissions);
            let best = (1..calls.len()).fold(0, |best, next| {
                if is_better(&parts(next), &parts(best)) {
                    next
                } else {
                    best
                }
            });
            let mut kept = calls.remove(best);
            calls.iter().for_each(|other| merge(&mut kept, other));
            verdicts.push(Verdict::Keep(kept));
            verdicts.extend(calls.into_iter().map(Verdict::Duplicate));
            index = index.min(family[0]);
        }
        verdicts
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{at, talk};

    /// Each is a system's ID and its site's.
    fn sites(ids: &[(u16, u8)]) -> Duplicates {
        let site = |&(system, site): &(u16, u8)| {
            let network = Wacn::new(0xBEE00).zip(SystemId::new(system));
            Some(Site {
                network,
                id: Some(SiteId { rfss: 1, site }),
                now: at(100.0),
            })
        };
        Duplicates {
            sites: ids.iter().map(site).collect(),
            held: Vec::new(),
        }
    }

    fn call(system: usize, quality: f64, mut transmissions: Vec<Transmission>) -> Call {
        for part in &mut transmissions {
            (part.source, part.signal.quality_db) = (system, Some(quality));
        }
        Call {
            system,
            number: 0,
            transmissions,
        }
    }

    /// The system of each call that is kept, and of each of its transmissions.
    fn kept(duplicates: &mut Duplicates, open: &[&Call]) -> Vec<(usize, Vec<usize>)> {
        let kept = duplicates
            .release(Some(open))
            .into_iter()
            .filter_map(|verdict| match verdict {
                Verdict::Keep(call) => Some((
                    call.system,
                    call.transmissions.iter().map(|part| part.source).collect(),
                )),
                Verdict::Duplicate(_) => None,
            });
        kept.collect()
    }

    #[test]
    fn better_site_is_kept_with_what_only_the_other_heard() {
        let mut duplicates = sites(&[(1, 1), (1, 2)]);
        duplicates.hold(call(
            0,
            12.0,
            vec![
                talk(9, 1, 0.0, 1.0),
                talk(9, 2, 2.0, 1.0),
                talk(9, 2, 4.0, 2.0),
            ],
        ));
        duplicates.hold(call(
            1,
            25.0,
            vec![talk(9, 2, 2.1, 4.0), talk(9, 3, 7.0, 1.0)],
        ));
        assert_eq!(kept(&mut duplicates, &[]), [(1, vec![0, 1, 1])]);
    }

    #[test]
    fn other_systems_groups_talkers_and_times_are_no_duplicates() {
        let mut duplicates = sites(&[(1, 1), (1, 2), (2, 3)]);
        for (system, part) in [
            (0, talk(9, 1, 0.0, 2.0)),
            (2, talk(9, 1, 0.0, 2.0)),
            (1, talk(8, 1, 0.0, 2.0)),
            (1, talk(9, 2, 0.0, 2.0)),
            (1, talk(9, 1, 2.0, 2.0)),
        ] {
            duplicates.hold(call(system, 20.0, vec![part]));
        }
        assert_eq!(kept(&mut duplicates, &[]).len(), 5);
    }

    #[test]
    fn call_waits_for_a_site_that_is_behind_or_still_hears_it() {
        let mut duplicates = sites(&[(1, 1), (1, 2)]);
        let [weak, strong] = [(0, 10.0), (1, 20.0)]
            .map(|(system, db)| call(system, db, vec![talk(9, 1, 99.0, 2.0)]));
        duplicates.hold(weak);
        assert_eq!(kept(&mut duplicates, &[]), []);
        duplicates
            .sites
            .iter_mut()
            .flatten()
            .for_each(|site| site.now = at(110.0));
        assert_eq!(kept(&mut duplicates, &[&strong]), []);
        duplicates.hold(strong);
        assert_eq!(kept(&mut duplicates, &[]), [(1, vec![1])]);
    }
}
