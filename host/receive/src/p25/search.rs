//! Looks for a control channel, by listening to every carrier in both phases.

use std::time::Duration;

use twoslot_device::Backend;
use twoslot_dsp::Hertz;
use twoslot_protocol::message::Frequency;
use twoslot_trunking::p25::Phase;
use twoslot_trunking::p25::follow::SiteId;

use super::carrier::{Aim, CarrierReceiver};
use super::control::{ControlChannel, Verdict, Wanted};
use crate::bank::{self, Bank, NEAR, SPECTRUM_SPAN, tolerance};
use crate::worker::Pool;

/// How long one set of carriers is listened to.
const ROUND: Duration = Duration::from_secs(1);
/// The most carriers of a source in a set.
const AT_ONCE: usize = 24;
/// A source whose channels reach no further than this, in hertz, may be one weak channel that
/// fills it, so its centre is always tried.
const NARROW: f64 = 50_000.0;
/// Receivers this near to each other, in hertz, hear the same.
const SAME: f64 = 1000.0;

/// What a search has come to.
pub enum Finding {
    Found(Box<ControlChannel>, Verdict),
    /// A carrier that has sent control messages since this time may yet be the one.
    Undecided(Duration),
    Nothing,
}

#[derive(Default)]
pub struct ControlChannelSearch {
    /// The strongest first.
    pub candidates: Vec<ControlChannel>,
    /// Nothing before this is of interest.
    since: Duration,
    /// When the current round began.
    began: Option<Duration>,
    pub rounds: usize,
}

impl ControlChannelSearch {
    pub fn new(since: Duration, last: Option<ControlChannel>) -> Self {
        Self {
            candidates: Vec::from_iter(last),
            since,
            ..Self::default()
        }
    }

    /// Takes the wanted site's control channel, if it is found. The others are added to `foreign`.
    pub fn choose(
        &mut self,
        banks: &[&mut Bank],
        wanted: &Wanted<'_>,
        foreign: &mut Vec<SiteId>,
    ) -> Finding {
        // With nothing to tell sites apart, the strongest is waited for.
        let takes_any = wanted.site.is_none() && wanted.named.is_empty();
        let mut ranked = Vec::new();
        for (index, candidate) in self.candidates.iter_mut().enumerate() {
            let verdict = candidate.verdict(banks, wanted);
            let kept = candidate
                .evidence
                .run()
                .filter(|_| verdict < Verdict::Foreign(None));
            // A frame begins a little before its first message.
            let since = kept.map_or(Duration::MAX, |(first, _)| {
                first.saturating_sub(SPECTRUM_SPAN)
            });
            let recent = bank::latest(banks).saturating_sub(bank::HISTORY);
            candidate
                .held
                .retain(|(_, decoded)| decoded.time() >= since.min(recent));
            if let Verdict::Foreign(site) = verdict {
                foreign.extend(site);
            }
            if kept.is_some() {
                let behaves = candidate.evidence.is_control(wanted.has_ended);
                let distance = candidate.distance(banks, wanted.named).unwrap_or(0.0) as i64;
                ranked.push((
                    (!behaves, (!takes_any).then_some((verdict, distance)), index),
                    verdict,
                    since,
                ));
            }
        }
        match ranked.iter().min_by_key(|ranked| ranked.0) {
            None => Finding::Nothing,
            Some((_, Verdict::Undecided, _)) => Finding::Undecided(
                ranked
                    .iter()
                    .map(|ranked| ranked.2)
                    .min()
                    .unwrap_or_default(),
            ),
            Some(&((.., index), verdict, _)) => {
                Finding::Found(Box::new(self.candidates.remove(index)), verdict)
            }
        }
    }

    pub fn round_is_over(&self, now: Duration) -> bool {
        now >= self
            .began
            .map_or(self.since + SPECTRUM_SPAN, |began| began + ROUND)
    }

    /// Starts the next round. `expected` are the frequencies on which a control channel should be.
    /// With `near_first`, the first round tries no carrier that is far from them.
    pub fn next_round(
        &mut self,
        pool: &Pool,
        banks: &[&mut Bank],
        expected: &[Frequency],
        near_first: bool,
    ) {
        let now = bank::latest(banks);
        self.candidates
            .retain(|candidate| candidate.was_control || candidate.is_active(now));
        // A long search does not go over the same history again and again.
        let since = if self.rounds < 3 {
            self.since
        } else {
            now.saturating_sub(SPECTRUM_SPAN)
        };
        for (index, bank) in banks
            .iter()
            .enumerate()
            .filter(|(_, bank)| bank.now() > since)
        {
            let places = Vec::from_iter(expected.iter().filter_map(|&frequency| {
                Some((bank.correction.offset(frequency)?, tolerance(frequency)))
            }));
            // In a mirrored input, an expected channel is on the other side.
            let is_near = |offset: &Hertz| {
                places
                    .iter()
                    .any(|(place, tolerance)| (place.0.abs() - offset.0.abs()).abs() < *tolerance)
            };
            let only_near = near_first && self.rounds == 0 && !places.is_empty();
            let (near, far): (Vec<_>, Vec<_>) =
                bank.latest_carriers().into_iter().partition(is_near);
            let page = self.rounds % far.len().div_ceil(AT_ONCE).max(1);
            let far =
                far.into_iter()
                    .skip(page * AT_ONCE)
                    .take(if only_near { 0 } else { AT_ONCE });
            let centre = (bank.reach() < NARROW).then_some(Hertz(0.0));
            let tried = near
                .into_iter()
                .take(AT_ONCE)
                .chain(far)
                .chain(places.iter().map(|place| place.0))
                .chain(centre);
            for offset in tried.filter(|offset| offset.0.abs() <= bank.reach()) {
                for phase in [Phase::One, Phase::Two] {
                    let covers = |other: &ControlChannel| {
                        let (aim, distance) = (
                            other.receiver.aim,
                            (other.receiver.offset() - offset.0).abs(),
                        );
                        aim.bank == index
                            && if other.is_active(now) {
                                distance < NEAR
                            } else {
                                aim.phase == phase && distance < SAME
                            }
                    };
                    if !self.candidates.iter().any(covers) {
                        let aim = Aim {
                            bank: index,
                            offset,
                            phase,
                            since,
                        };
                        self.candidates
                            .push(ControlChannel::new(CarrierReceiver::open(
                                pool,
                                banks,
                                aim,
                                None,
                                Backend::Model,
                            )));
                    }
                }
            }
        }
        (self.began, self.rounds) = (Some(now), self.rounds + 1);
    }
}
