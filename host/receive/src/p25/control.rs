//! Whether a carrier is the wanted site's control channel, and which frequency it is on.

use std::time::Duration;

use twoslot_phy::p25::Decoded;
use twoslot_protocol::ids::Nac;
use twoslot_protocol::message::Frequency;
use twoslot_trunking::p25::BandPlan;
use twoslot_trunking::p25::follow::{ControlEvidence, SiteId};

use super::carrier::{CarrierReceiver, SILENCE, Strays};
use crate::bank::{Bank, Basis, FrequencyCorrection, NEAR, on_raster};

/// How long a control channel is given to say which site it is, and on which frequency.
const IDENTITY_TIMEOUT: Duration = Duration::from_secs(4);
/// Under a correction, a carrier this near to a frequency, in hertz, is on it.
pub const ON_CHANNEL: f64 = 2500.0;

/// The site that is wanted.
pub struct Wanted<'a> {
    /// Its control channels as the user named them.
    pub named: &'a [Frequency],
    /// Once it has been followed: its identity, and the control channels that it listed.
    pub site: Option<SiteId>,
    pub listed: Vec<Frequency>,
    pub bands: &'a BandPlan,
    /// Whether the calls can wait, as the history keeps them.
    pub can_wait: bool,
    pub has_ended: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    /// It says that it is the wanted site's.
    Proven,
    /// It may yet say so.
    Undecided,
    /// It has not said so, and lies where the wanted site's could.
    Presumed,
    /// It is the control channel of another site, which is named if it has said.
    Foreign(Option<SiteId>),
    NoControl,
}

/// A carrier that is a control channel, or may be one.
pub struct ControlChannel {
    pub receiver: CarrierReceiver,
    pub evidence: ControlEvidence,
    /// What it has decoded, each with the end of the step that gave it, until that is taken.
    pub held: Vec<(Duration, Decoded)>,
    /// Whether this is where the wanted site's was last heard.
    pub was_control: bool,
    /// The announcement that has been believed once. Calls may since have shown it to be wrong.
    claimed: Option<Frequency>,
}

impl ControlChannel {
    pub fn new(receiver: CarrierReceiver) -> Self {
        Self {
            receiver,
            evidence: ControlEvidence::default(),
            held: Vec::new(),
            was_control: false,
            claimed: None,
        }
    }

    /// The same receiver, which has to prove itself again.
    pub fn doubted(self) -> Self {
        Self {
            was_control: true,
            ..Self::new(self.receiver)
        }
    }

    /// Waits for the work of the step that ended at `given`.
    pub fn collect(&mut self, given: Duration, nac: Option<Nac>, strays: &mut Strays) {
        self.receiver.collect(nac, strays);
        for decoded in self.receiver.decoded.drain(..) {
            decoded
                .messages()
                .iter()
                .for_each(|(time, message)| self.evidence.take(*time, message));
            self.held.push((given, decoded));
        }
    }

    /// Whether it has sent a control message lately.
    pub fn is_active(&self, now: Duration) -> bool {
        self.evidence
            .run()
            .is_some_and(|(_, last)| now < last + SILENCE)
    }

    /// Its source's correction, the way round that this carrier shows the spectrum to be.
    fn correction(&self, banks: &[&mut Bank]) -> FrequencyCorrection {
        let correction = banks[self.receiver.aim.bank].correction;
        correction.facing(
            self.receiver
                .measured
                .map_or(correction.mirrored, |measured| measured.mirrored),
        )
    }

    /// How far it seems to be from the nearest of `frequencies`.
    pub fn distance(&self, banks: &[&mut Bank], frequencies: &[Frequency]) -> Option<f64> {
        let heard = self.correction(banks).frequency(self.receiver.offset())?;
        frequencies
            .iter()
            .map(|frequency| (frequency.0 as f64 - heard).abs())
            .reduce(f64::min)
    }

    pub fn verdict(&self, banks: &[&mut Bank], wanted: &Wanted<'_>) -> Verdict {
        let (evidence, now) = (&self.evidence, banks[self.receiver.aim.bank].now());
        let Some((first, _)) = evidence
            .run()
            .filter(|_| wanted.has_ended || self.is_active(now))
        else {
            return Verdict::NoControl;
        };
        let may_wait = !wanted.has_ended && now < first + IDENTITY_TIMEOUT;
        if !evidence.is_control(wanted.has_ended) {
            return if may_wait {
                Verdict::Undecided
            } else {
                Verdict::NoControl
            };
        }
        let (site, announced) = (evidence.site(), evidence.announced(wanted.bands));
        let (correction, offset) = (self.correction(banks), self.receiver.offset());
        let is_at = |frequencies: &[Frequency]| {
            self.distance(banks, frequencies)
                .is_some_and(|distance| distance < NEAR)
        };
        let is_named = evidence
            .frequencies(wanted.bands)
            .iter()
            .any(|listed| wanted.named.contains(listed));
        let is_in_place = match wanted.site {
            Some(known) if site == Some(known) => return Verdict::Proven,
            Some(_) if site.is_some() => return Verdict::Foreign(site),
            Some(_) => self.was_control || is_at(&wanted.listed) || is_at(wanted.named),
            None if announced.is_some() && (is_named || wanted.named.is_empty()) => {
                return Verdict::Proven;
            }
            None if wanted.named.is_empty() || self.was_control || is_at(wanted.named) => true,
            // A recording of one channel is of the channel that the user names.
            None if correction.center().is_none() && offset.abs() < NEAR => true,
            None => {
                announced.is_none()
                    && wanted
                        .named
                        .iter()
                        .any(|&named| correction.allows(offset, named))
            }
        };
        match is_in_place {
            _ if may_wait && (wanted.can_wait || !is_in_place) => Verdict::Undecided,
            true => Verdict::Presumed,
            false => Verdict::Foreign(site),
        }
    }

    /// Corrects its source by what is known, and returns its own frequency if that is one of the
    /// site's. A secondary's frequency is never a reason to change the correction: only the one
    /// that the carrier calls its own is, or else the one that the user named.
    pub fn calibrate(&mut self, banks: &mut [&mut Bank], wanted: &Wanted<'_>) -> Option<Frequency> {
        let (mut correction, offset) = (self.correction(banks), self.receiver.measured?.offset);
        let own = self.evidence.frequencies(wanted.bands);
        let heard = correction.frequency(offset);
        let distance = |frequency: &Frequency| {
            heard.map_or(f64::INFINITY, |heard| (frequency.0 as f64 - heard).abs())
        };
        let known = own
            .iter()
            .chain(wanted.named)
            .chain(&wanted.listed)
            .copied();
        let agreed = known
            .filter(|known| distance(known) < ON_CHANNEL)
            .min_by(|a, b| distance(a).total_cmp(&distance(b)));
        let announced = self
            .evidence
            .announced(wanted.bands)
            .filter(|&announced| self.claimed.replace(announced) != Some(announced));
        let named = wanted
            .named
            .iter()
            .filter(|&&named| correction.allows(offset, named));
        let named = named
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
            .copied();
        let (frequency, basis) = match (agreed, announced) {
            (Some(agreed), _) if correction.basis >= Basis::Announced => (agreed, correction.basis),
            (Some(agreed), Some(announced)) if !correction.allows(offset, announced) => {
                (agreed, Basis::Given)
            }
            (_, Some(announced)) => (announced, Basis::Announced),
            (Some(agreed), _) if correction.basis == Basis::Given => (agreed, Basis::Given),
            _ => match named.filter(|_| correction.basis == Basis::Stated) {
                Some(named) => (named, Basis::Given),
                None => {
                    banks[self.receiver.aim.bank].correction = correction;
                    return None;
                }
            },
        };
        correction.calibrate(offset, frequency, basis);
        banks[self.receiver.aim.bank].correction = correction;
        Some(frequency)
    }

    /// The frequency that it seems to be on. It stays at `before` while that is about right.
    pub fn estimate(&self, banks: &[&mut Bank], before: Option<Frequency>) -> Option<Frequency> {
        on_raster(
            self.correction(banks).frequency(self.receiver.offset()),
            before,
        )
    }
}
