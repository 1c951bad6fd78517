//! A granted channel that stays empty is evidence that its source's correction is wrong. A probe
//! then looks for the call on the carriers that a tuner's error could have made of it.

use std::time::Duration;

use twoslot_device::Backend;
use twoslot_protocol::message::Frequency;
use twoslot_trunking::p25::Carrier;
use twoslot_trunking::p25::follow::Follower;

use super::carrier::{Aim, CarrierReceiver};
use super::control::{ControlChannel, ON_CHANNEL};
use crate::bank::{Bank, Basis, FrequencyCorrection};
use crate::worker::Pool;

/// How long a granted channel has to name its call.
pub const ANSWER_TIMEOUT: Duration = Duration::from_millis(600);
/// How long after that the other carriers have.
const PROBE_TIMEOUT: Duration = Duration::from_millis(1200);
const MOST_RECEIVERS: usize = 12;

/// The control channel, and the frequencies of which it must be on one.
pub struct Anchor<'a> {
    pub control: &'a ControlChannel,
    pub frequencies: Vec<Frequency>,
}

pub struct Probe {
    carrier: Carrier,
    /// When the empty channel was granted.
    pub since: Duration,
    deadline: Duration,
    pub receivers: Vec<CarrierReceiver>,
}

/// The correction under which `carrier` is at `offset`, unless the control channel rules it out.
/// Another site may carry the same call.
fn correction(
    banks: &[&mut Bank],
    bank: usize,
    carrier: Carrier,
    offset: f64,
    mirrored: bool,
    anchor: Option<&Anchor<'_>>,
) -> Option<FrequencyCorrection> {
    let mut correction = banks[bank].correction.facing(mirrored);
    let is_allowed = correction.allows(offset, carrier.frequency);
    correction.calibrate(offset, carrier.frequency, Basis::Traffic);
    let Some(anchor) = anchor.filter(|anchor| anchor.control.receiver.aim.bank == bank) else {
        return is_allowed.then_some(correction);
    };
    let heard = correction.frequency(anchor.control.receiver.offset())?;
    let fits = anchor
        .frequencies
        .iter()
        .any(|known| (known.0 as f64 - heard).abs() < ON_CHANNEL);
    let is_as_stated = correction
        .error(offset, carrier.frequency)
        .is_some_and(|error| error.0.abs() < ON_CHANNEL);
    let is_possible = fits || is_as_stated || anchor.frequencies.is_empty() && is_allowed;
    (is_possible && mirrored == banks[bank].correction.mirrored).then_some(correction)
}

impl Probe {
    /// Opens receivers on the carriers since the grant that could be `carrier`, if there are any.
    pub fn open(
        pool: &Pool,
        banks: &[&mut Bank],
        follower: &Follower,
        (carrier, since): (Carrier, Duration),
        now: Duration,
        anchor: Option<&Anchor<'_>>,
    ) -> Option<Self> {
        let mut aims = Vec::new();
        for (index, bank) in banks.iter().enumerate().filter(|(_, bank)| bank.is_wide()) {
            let expected = bank.correction.offset(carrier.frequency);
            let edge = bank.reach() + 2.0 * crate::bank::tolerance(carrier.frequency);
            if expected.is_some_and(|expected| expected.0.abs() > edge) {
                continue;
            }
            for offset in bank.carriers(now.saturating_sub(ANSWER_TIMEOUT / 2)..now) {
                let distance =
                    expected.map_or(f64::INFINITY, |expected| (expected.0 - offset.0).abs());
                let could_be = |mirrored| {
                    correction(banks, index, carrier, offset.0, mirrored, anchor).is_some()
                };
                if distance > 1000.0 && (could_be(false) || could_be(true)) {
                    aims.push((
                        distance,
                        Aim {
                            bank: index,
                            offset,
                            phase: carrier.phase,
                            since,
                        },
                    ));
                }
            }
        }
        aims.sort_by(|a, b| a.0.total_cmp(&b.0));
        let open = |(_, aim)| {
            CarrierReceiver::open(pool, banks, aim, follower.survey().seed(), Backend::Model)
        };
        let receivers = Vec::from_iter(aims.into_iter().take(MOST_RECEIVERS).map(open));
        (!receivers.is_empty()).then_some(Self {
            carrier,
            since,
            deadline: now + PROBE_TIMEOUT,
            receivers,
        })
    }

    /// Corrects the source on which the call has been found, and tells whether it has been.
    pub fn correct(
        &mut self,
        banks: &mut [&mut Bank],
        follower: &Follower,
        anchor: Option<&Anchor<'_>>,
    ) -> bool {
        for receiver in &mut self.receivers {
            let mut messages = std::mem::take(&mut receiver.decoded)
                .into_iter()
                .flat_map(|decoded| decoded.messages());
            if let Some(measured) = receiver.measured
                && messages.any(|(_, message)| follower.answers_grant(self.carrier, &message))
                && let Some(correction) = correction(
                    banks,
                    receiver.aim.bank,
                    self.carrier,
                    measured.offset,
                    measured.mirrored,
                    anchor,
                )
            {
                banks[receiver.aim.bank].correction = correction;
                return true;
            }
        }
        false
    }

    pub fn is_over(&self, now: Duration, is_answered: impl Fn(Carrier) -> bool) -> bool {
        now >= self.deadline || is_answered(self.carrier)
    }
}
