//! Looks for a control channel, by listening to every carrier in both phases.

use std::time::Duration;

use twoslot_protocol::p2::Direction;
use twoslot_trunking::p25::Phase;

use super::dial::NEAR;
use super::ear::Ear;
use super::history::{History, LOOK};
use twoslot_device::Backend;
use twoslot_dsp::Hertz;
use twoslot_phy::p25::Expected;

/// How long one set of carriers is listened to.
const ROUND: Duration = Duration::from_secs(1);
/// The most carriers in a set.
const AT_ONCE: usize = 24;
/// An input whose channels reach no further than this, in hertz, may be one weak channel that
/// fills it, so its centre is always tried.
const NARROW: f64 = 50_000.0;

#[derive(Default)]
pub(super) struct Hunt {
    /// The strongest first.
    pub ears: Vec<Ear>,
    /// Nothing before this is of interest.
    since: Duration,
    /// When the current round began.
    began: Option<Duration>,
    pub rounds: usize,
}

impl Hunt {
    pub fn since(since: Duration) -> Self {
        Self {
            since,
            ..Self::default()
        }
    }

    /// Takes the ear that hears a control channel. One block alone may be from a traffic channel.
    pub fn found(&mut self) -> Option<Ear> {
        let place = self
            .ears
            .iter()
            .position(|ear| ear.control_messages() >= 2)?;
        Some(self.ears.swap_remove(place))
    }

    pub fn round_is_over(&self, now: Duration) -> bool {
        now >= self.began.map_or(self.since + LOOK, |began| began + ROUND)
    }

    /// Starts the next round. `expected` are the offsets at which a control channel should be, and
    /// with `only` no other is tried.
    pub fn next_round(&mut self, history: &History, expected: &[Hertz], only: bool) {
        let near = |a: &Hertz, b: &Hertz| (a.0 - b.0).abs() < NEAR;
        let mut offsets = history.carriers();
        // In a mirrored input, an expected channel is on the other side.
        offsets.retain(|offset| {
            !only
                || expected
                    .iter()
                    .any(|e| near(e, offset) || near(&Hertz(-e.0), offset))
        });
        let page = self.rounds % offsets.len().div_ceil(AT_ONCE).max(1);
        let mut offsets = Vec::from_iter(offsets.into_iter().skip(page * AT_ONCE).take(AT_ONCE));
        let centre = (!only && history.reach() < NARROW).then_some(Hertz(0.0));
        for offset in expected.iter().copied().chain(centre) {
            if offset.0.abs() <= history.reach()
                && !offsets
                    .iter()
                    .any(|other| (other.0 - offset.0).abs() < 1000.0)
            {
                offsets.push(offset);
            }
        }
        // A long hunt does not go over the same history again and again.
        let now = history.now();
        let since = if self.rounds < 3 {
            self.since
        } else {
            now.saturating_sub(LOOK)
        };
        let open = |offset, phase| {
            let expected = Expected {
                phase,
                direction: Direction::Outbound,
                seed: None,
                device: Backend::Model,
            };
            Ear::open(history, offset, since, expected)
        };
        self.ears = Vec::from_iter(
            offsets
                .into_iter()
                .flat_map(|offset| [Phase::One, Phase::Two].map(|phase| open(offset, phase))),
        );
        (self.began, self.rounds) = (Some(now), self.rounds + 1);
    }
}
