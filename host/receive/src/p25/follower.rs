//! Follows a site in its banks.
//!
//! In each step the receivers' work is collected, the follower is told, receivers are opened and
//! closed as it wants, and all get the new slices. They work on those while the next are read.
//!
//! Calls are followed up to a horizon, which is the present unless a control channel has yet to say
//! whose it is. The calls that it grants meanwhile wait in the history, and are then caught up with.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::time::Duration;

use twoslot_device::{Backend, Device, DeviceError};
use twoslot_dsp::Hertz;
use twoslot_model::Role;
use twoslot_phy::p25::Decoded;
use twoslot_protocol::ids::Nac;
use twoslot_protocol::message::Frequency;
use twoslot_trunking::p25::follow::{Follower, SiteId};
use twoslot_trunking::p25::{Carrier, Phase};

use super::carrier::{Aim, CarrierReceiver, SILENCE, Strays};
use super::control::{ControlChannel, ON_CHANNEL, Verdict, Wanted};
use super::probe::{ANSWER_TIMEOUT, Anchor, Probe};
use super::search::{ControlChannelSearch, Finding};
use super::{Observation, Receivers, Settings};
use crate::Signal;
use crate::bank::{self, Bank, Basis, HISTORY, STEP};
use crate::worker::Pool;

/// The horizon waits no longer once the history has only this much left behind it.
const HISTORY_MARGIN: Duration = Duration::from_millis(400);
/// A radio that is wide enough is tuned this many hertz beside a channel, to keep its DC out.
const BESIDE: f64 = 25_000.0;
/// After a call has been heard where it should be, an empty channel casts no doubt for this long.
const TRUST: Duration = Duration::from_secs(5);
/// A site that the user has not named is given up for any other after this long.
const ROAMING_TIMEOUT: Duration = Duration::from_secs(60);

/// The control channel that was last found.
struct Control {
    frequency: Option<Frequency>,
    phase: Phase,
    /// Absent while it is lost, or the only receiver is with a call.
    channel: Option<ControlChannel>,
    last_message: Duration,
}

struct Traffic {
    receiver: CarrierReceiver,
    /// When it last named a call that was granted it.
    answered: Option<Duration>,
}

pub struct SiteFollower {
    pub settings: Settings,
    pub follower: Follower,
    /// The control messages so far.
    pub messages: u64,
    /// The user's control channels.
    named: Vec<Frequency>,
    site: Option<SiteId>,
    control: Option<Control>,
    search: Option<ControlChannelSearch>,
    /// Since when a carrier that may be the control channel has been waited for.
    undecided: Option<Duration>,
    traffic: BTreeMap<Carrier, Traffic>,
    probe: Option<Probe>,
    /// The grants whose empty channels have been looked into.
    probed: BTreeSet<(Carrier, Duration)>,
    /// When each bank last held a call where it should be.
    trusted: BTreeMap<usize, Duration>,
    other_systems: BTreeSet<Nac>,
    other_sites: BTreeSet<SiteId>,
    /// The end of what the control channel's receiver was last given, and of the traffic channels'.
    given: Duration,
    horizon: Duration,
    /// Where the steps between the two have ended. The horizon takes the same ones.
    steps: VecDeque<Duration>,
    /// The time up to which the follower has been told everything.
    pub settled: Duration,
    has_ended: bool,
    observations: Vec<(Duration, Observation)>,
    /// The time of the last that was taken.
    observed: Duration,
}

macro_rules! wanted {
    ($this:ident) => {
        Wanted {
            named: &$this.named,
            site: $this.site,
            listed: $this.listed(),
            bands: $this.follower.survey().band_plan(),
            can_wait: $this.settings.receivers == Receivers::Many,
            has_ended: $this.has_ended,
        }
    };
}

impl SiteFollower {
    pub fn new(mut settings: Settings) -> Result<Self, DeviceError> {
        // A modem that cannot be had is better known now than at the first call.
        Device::open(&settings.device, Role::Subscriber)?;
        let mut follower = Follower::new(std::mem::take(&mut settings.interests));
        follower.set_alias_table(settings.alias_table.clone());
        if settings.receivers != Receivers::Many {
            follower = follower.with_one_receiver();
        }
        settings
            .bands
            .iter()
            .for_each(|(&identifier, &band)| follower.assume_band(identifier, band));
        Ok(Self {
            follower,
            messages: 0,
            named: settings
                .control
                .iter()
                .chain(&settings.alternates)
                .copied()
                .collect(),
            site: None,
            control: None,
            search: Some(ControlChannelSearch::default()),
            undecided: None,
            traffic: BTreeMap::new(),
            probe: None,
            probed: BTreeSet::new(),
            trusted: BTreeMap::new(),
            other_systems: BTreeSet::new(),
            other_sites: BTreeSet::new(),
            given: Duration::ZERO,
            horizon: Duration::ZERO,
            steps: VecDeque::new(),
            settled: Duration::ZERO,
            has_ended: false,
            observations: Vec::new(),
            observed: Duration::ZERO,
            settings,
        })
    }

    /// Whether a control channel has ever been found.
    pub fn has_found(&self) -> bool {
        self.control.is_some()
    }

    /// The oldest slices that it may still want.
    pub fn needs_since(&self) -> Option<Duration> {
        let behind = (self.horizon < self.given).then(|| self.horizon.saturating_sub(HISTORY));
        let undecided = self.undecided.map(|since| since.saturating_sub(HISTORY));
        [
            behind,
            undecided,
            self.probe.as_ref().map(|probe| probe.since),
        ]
        .into_iter()
        .flatten()
        .min()
    }

    pub fn control_signal(&self, banks: &[&mut Bank]) -> Option<Signal> {
        let control = self.control.as_ref()?;
        let lost = self
            .search
            .iter()
            .flat_map(|search| &search.candidates)
            .find(|candidate| candidate.was_control);
        Some(control.channel.as_ref().or(lost)?.receiver.signal(
            banks,
            self.given,
            control.frequency,
            true,
        ))
    }

    /// The carriers that it receives, the control channel first.
    pub fn signals(&self, banks: &[&mut Bank]) -> Vec<Signal> {
        let signal = |(carrier, traffic): (&Carrier, &Traffic)| {
            traffic
                .receiver
                .signal(banks, self.horizon, Some(carrier.frequency), false)
        };
        self.control_signal(banks)
            .into_iter()
            .chain(self.traffic.iter().map(signal))
            .collect()
    }

    /// Takes what it has observed, each with its time.
    pub fn observations(&mut self) -> Vec<(Duration, Observation)> {
        let reports = self.follower.reports().into_iter();
        let mut all = std::mem::take(&mut self.observations);
        all.extend(reports.map(|(time, report)| (time, Observation::Report(report))));
        all.sort_by_key(|&(time, _)| time);
        for (time, observation) in &mut all {
            // What is found in the history is observed now.
            if !matches!(observation, Observation::Decoded(..)) {
                self.observed = self.observed.max(*time);
                *time = self.observed;
            }
        }
        all
    }

    /// Whether enough has come since the last step for another.
    pub fn is_due(&self, banks: &[&mut Bank]) -> bool {
        bank::latest(banks) >= self.given + STEP
    }

    /// Runs one round. Returns whether it is behind, and can run another at once.
    pub fn step(&mut self, pool: &Pool, banks: &mut [&mut Bank]) -> Result<bool, DeviceError> {
        self.collect(banks)?;
        if self.has_found() || self.undecided.is_none() {
            self.follower.tick(self.horizon);
            self.settled = self.horizon;
        }
        let rewind = self.check_grants(pool, banks);
        self.steer(pool, banks, rewind)?;

        self.given = bank::latest(banks);
        self.steps.extend(
            (self.steps.back().unwrap_or(&self.horizon) < &self.given).then_some(self.given),
        );
        let capacity = banks
            .iter()
            .map(|bank| bank.capacity())
            .min()
            .unwrap_or_default();
        let (can_wait, given) = (self.settings.receivers == Receivers::Many, self.given);
        let is_due = |horizon: Duration| {
            self.undecided.is_none() || !can_wait || given + HISTORY_MARGIN > horizon + capacity
        };
        if is_due(self.horizon) {
            let taken = if can_wait {
                self.steps.len().min(1)
            } else {
                self.steps.len()
            };
            self.horizon = self
                .steps
                .drain(..taken)
                .next_back()
                .unwrap_or(self.horizon);
        }
        let is_behind = !self.steps.is_empty() && is_due(self.horizon);
        self.start(banks, false);
        Ok(is_behind)
    }

    /// Ends the input, and with it every call, even if a modem fails meanwhile.
    pub fn finish(&mut self, pool: &Pool, banks: &mut [&mut Bank]) -> Result<(), DeviceError> {
        let drained = self.drain(pool, banks);
        self.follower.finish(bank::latest(banks));
        (self.search, self.traffic, self.probe) = Default::default();
        drained
    }

    fn drain(&mut self, pool: &Pool, banks: &mut [&mut Bank]) -> Result<(), DeviceError> {
        // The last slices can find the control channel, and that can grant a call in the history.
        for round in 0..4 {
            self.has_ended = round > 1;
            while self.step(pool, banks)? {}
        }
        self.collect(banks)?;
        self.start(banks, true);
        self.collect(banks)
    }

    fn start(&mut self, banks: &[&mut Bank], last: bool) {
        let control = self
            .control
            .iter_mut()
            .flat_map(|control| &mut control.channel);
        for channel in control.chain(
            self.search
                .iter_mut()
                .flat_map(|search| &mut search.candidates),
        ) {
            channel.receiver.start(banks, self.given, last);
        }
        let traffic = self
            .traffic
            .values_mut()
            .map(|traffic| &mut traffic.receiver);
        for receiver in traffic.chain(self.probe.iter_mut().flat_map(|probe| &mut probe.receivers))
        {
            receiver.start(banks, self.horizon, last);
        }
    }

    fn nac(&self) -> Option<Nac> {
        self.settings.nac.or(self.follower.survey().nac())
    }

    /// The control channels that the site has listed, the one that it calls its own first.
    fn listed(&self) -> Vec<Frequency> {
        let state = self.follower.survey();
        let channels = state
            .site()
            .map(|(_, channel)| channel)
            .into_iter()
            .chain(state.secondaries());
        channels
            .filter_map(|channel| state.band_plan().locate(channel))
            .map(|place| place.downlink)
            .collect()
    }

    fn observe(&mut self, observation: Observation) {
        self.observations.push((self.horizon, observation));
    }

    /// Waits for the receivers, and tells the follower what they have read up to the horizon.
    fn collect(&mut self, banks: &mut [&mut Bank]) -> Result<(), DeviceError> {
        let (nac, mut strays) = (self.nac(), Strays::default());
        let control = self
            .control
            .iter_mut()
            .flat_map(|control| &mut control.channel);
        for channel in control.chain(
            self.search
                .iter_mut()
                .flat_map(|search| &mut search.candidates),
        ) {
            channel.collect(self.given, nac, &mut strays);
        }
        let traffic = self
            .traffic
            .values_mut()
            .map(|traffic| &mut traffic.receiver);
        for receiver in traffic.chain(self.probe.iter_mut().flat_map(|probe| &mut probe.receivers))
        {
            receiver.collect(nac, &mut strays);
        }
        self.choose_control(banks);
        self.calibrate(banks, None);

        let mut decoded = Vec::new();
        if let Some(channel) = self
            .control
            .as_mut()
            .and_then(|control| control.channel.as_mut())
        {
            let can_wait = self.settings.receivers == Receivers::Many;
            let due = channel
                .held
                .partition_point(|&(step, _)| step <= self.horizon || !can_wait);
            decoded.extend(
                channel
                    .held
                    .drain(..due)
                    .map(|(_, decoded)| (None, decoded)),
            );
        }
        for (&carrier, traffic) in &mut self.traffic {
            decoded.extend(
                traffic
                    .receiver
                    .decoded
                    .drain(..)
                    .map(|decoded| (Some(carrier), decoded)),
            );
        }
        self.pass_on(banks, decoded, &mut strays);
        self.mention(strays)
    }

    fn mention(&mut self, strays: Strays) -> Result<(), DeviceError> {
        for nac in strays.systems {
            if self.other_systems.insert(nac) {
                self.observe(Observation::OtherSystem(nac));
            }
        }
        strays
            .panics
            .into_iter()
            .for_each(|message| self.observe(Observation::DecoderFailed(message)));
        strays.error.map_or(Ok(()), Err)
    }

    /// Drops a control channel that turns out to be another site's, and takes what the search finds.
    fn choose_control(&mut self, banks: &mut [&mut Bank]) {
        if let Some(control) = &self.control
            && self.named.is_empty()
            && self.given > control.last_message + ROAMING_TIMEOUT
        {
            self.site = None;
        }
        let (wanted, mut foreign) = (wanted!(self), Vec::new());
        let current = self
            .control
            .as_ref()
            .and_then(|control| control.channel.as_ref());
        let verdict =
            current.map(|channel| (channel.verdict(banks, &wanted), channel.evidence.site()));
        let finding = self
            .search
            .as_mut()
            .map(|search| search.choose(banks, &wanted, &mut foreign));
        self.undecided = None;
        match (verdict, finding) {
            (Some((Verdict::Proven, site)), _) => self.site = site,
            (Some((Verdict::Foreign(_), _)), _) => self.lose_control(),
            (_, Some(Finding::Undecided(since))) => self.undecided = Some(since),
            (_, Some(Finding::Found(channel, verdict))) => self.adopt(banks, *channel, verdict),
            _ => {}
        }
        for site in foreign {
            if self.other_sites.insert(site) {
                let text = format!(
                    "the control channel of another site, RFSS {} site {}, is left out; --control chooses",
                    site.rfss, site.site
                );
                self.observe(Observation::Warning(text));
            }
        }
    }

    fn adopt(&mut self, banks: &mut [&mut Bank], mut channel: ControlChannel, verdict: Verdict) {
        let first = channel
            .held
            .first()
            .map_or(self.given, |(_, decoded)| decoded.time());

        let announced = channel
            .evidence
            .announced(self.follower.survey().band_plan());
        if verdict == Verdict::Proven || announced.is_none() || self.named.is_empty() {
            self.site = channel.evidence.site().or(self.site);
        } else if let Some(announced) = announced.filter(|_| !self.has_found()) {
            let text = format!(
                "the control channel found near {} calls itself {announced}; it is followed as that",
                self.named[0]
            );
            self.observe(Observation::Warning(text));
        }
        channel.was_control = true;
        let phase = channel.receiver.aim.phase;
        self.control = Some(Control {
            frequency: None,
            phase,
            channel: Some(channel),
            last_message: self.given,
        });
        self.search = None;
        self.calibrate(banks, Some(first));
    }

    fn lose_control(&mut self) {
        let Some(control) = &mut self.control else {
            return;
        };
        let last = control.channel.take().map(ControlChannel::doubted);
        // Past the end of its last frame, which would otherwise be found again.
        self.search = Some(ControlChannelSearch::new(control.last_message + STEP, last));
        self.observe(Observation::ControlLost);
    }

    /// Corrects the control channel's source, and tells of the channel if it was `found` at some
    /// time just now or has changed its frequency.
    fn calibrate(&mut self, banks: &mut [&mut Bank], found: Option<Duration>) {
        let wanted = wanted!(self);
        if let Some(Control {
            channel: Some(channel),
            frequency,
            ..
        }) = &mut self.control
        {
            let known = channel
                .calibrate(banks, &wanted)
                .or_else(|| channel.estimate(banks, *frequency));
            let changed = std::mem::replace(frequency, known) != known;
            let (bank, offset) = (channel.receiver.aim.bank, channel.receiver.offset());
            if let Some(signal) = self
                .control_signal(banks)
                .filter(|_| changed || found.is_some())
            {
                self.observations
                    .push((found.unwrap_or(self.horizon), Observation::Control(signal)));
                let correction = banks[bank].correction;
                if let Some(known) = known.filter(|&known| !correction.allows(offset, known)) {
                    let error = Frequency(
                        correction
                            .error(offset, known)
                            .map_or(0, |error| error.0.abs().round() as i64),
                    );
                    let text = format!(
                        "the control channel calls itself {known}, which is {error} from where the stated centre puts it; check --center"
                    );
                    self.observe(Observation::Warning(text));
                }
            }
        }
        let everywhere = |_| Frequency(i64::MIN)..=Frequency(i64::MAX);
        let can_tune = self.settings.receivers == Receivers::OneTunable;
        let reach = |bank: &&mut Bank| {
            if can_tune {
                bank.span().map(everywhere)
            } else {
                bank.span()
            }
        };
        self.follower.set_reaches(banks.iter().filter_map(reach));
    }

    /// Tells the follower, in order of time. `None` is the control channel.
    fn pass_on(
        &mut self,
        banks: &mut [&mut Bank],
        mut all: Vec<(Option<Carrier>, Decoded)>,
        strays: &mut Strays,
    ) {
        all.sort_by_key(|(_, decoded)| decoded.time());
        for (carrier, decoded) in all {
            if self
                .nac()
                .zip(decoded.nac())
                .is_some_and(|(ours, theirs)| ours != theirs)
            {
                strays.add(&decoded);
                continue;
            }
            for (time, message) in decoded.all_messages() {
                match (carrier, &mut self.control) {
                    (None, Some(control)) if message.is_control() => {
                        (control.last_message, self.messages) = (time, self.messages + 1);
                        self.follower.control(time, decoded.nac(), &message);
                    }
                    (None, Some(_))
                        if matches!(message, twoslot_trunking::p25::Message::Packet(_)) =>
                    {
                        self.follower.control(time, None, &message);
                    }
                    (Some(carrier), _) if !message.is_control() => {
                        if self.follower.answers_grant(carrier, &message) {
                            self.confirm(banks, carrier, time);
                        }
                        self.follower
                            .traffic(time, carrier, decoded.lch(), &message);
                    }
                    _ => {}
                }
            }
            let frequency = carrier.map(|carrier| carrier.frequency);
            let frequency =
                frequency.or(self.control.as_ref().and_then(|control| control.frequency));
            self.observations
                .push((decoded.time(), Observation::Decoded(frequency, decoded)));
        }
    }

    /// A carrier has named the call that it was granted, so its source's correction is right. It
    /// is also the reference of a source that has no control channel.
    fn confirm(&mut self, banks: &mut [&mut Bank], carrier: Carrier, time: Duration) {
        let Some(Traffic { receiver, answered }) = self.traffic.get_mut(&carrier) else {
            return;
        };
        let (bank, control) = (
            receiver.aim.bank,
            self.control
                .as_ref()
                .and_then(|control| control.channel.as_ref()),
        );
        *answered = Some(time);
        self.trusted.insert(bank, time);
        let correction = &mut banks[bank].correction;
        correction.basis = Basis::Traffic;
        if let Some(measured) = receiver
            .measured
            .filter(|_| control.is_some_and(|control| control.receiver.aim.bank != bank))
        {
            correction.calibrate(measured.offset, carrier.frequency, Basis::Traffic);
        }
    }

    /// Looks elsewhere for a call whose channel stays empty. If that has corrected a source,
    /// returns the time of its grant.
    fn check_grants(&mut self, pool: &Pool, banks: &mut [&mut Bank]) -> Option<Duration> {
        let control = self
            .control
            .as_ref()
            .and_then(|control| control.channel.as_ref());
        let anchor = control.map(|control| {
            let bands = self.follower.survey().band_plan();
            let mut frequencies = control.evidence.frequencies(bands);
            frequencies.extend(&self.named);
            // Secondaries alone do not say that the channel is one of them.
            frequencies.retain(|_| control.evidence.announced(bands).is_some());
            Anchor {
                control,
                frequencies,
            }
        });
        let answered = |carrier| {
            self.traffic
                .get(&carrier)
                .and_then(|traffic: &Traffic| traffic.answered)
        };
        if let Some(mut probe) = self.probe.take() {
            if probe.correct(banks, &self.follower, anchor.as_ref()) {
                self.calibrate(banks, None);
                return Some(probe.since);
            }
            let is_over = probe.is_over(self.horizon, |carrier| {
                answered(carrier) >= Some(probe.since)
            });
            self.probe = (!is_over).then_some(probe);
            return None;
        }
        let grants = BTreeSet::from_iter(self.follower.grants());
        self.probed.retain(|grant| grants.contains(grant));
        let is_trusted = |carrier: Carrier| {
            let bank = bank::covering(banks, carrier.frequency).map(|(bank, _)| bank);
            let trusted = bank.map_or(self.trusted.values().max(), |bank| self.trusted.get(&bank));
            trusted.is_some_and(|&time| self.horizon < time + TRUST)
                && (bank.is_some() || self.trusted.len() == banks.len())
        };
        let is_empty = |&(carrier, since): &(Carrier, Duration)| {
            self.horizon >= since + ANSWER_TIMEOUT
                && answered(carrier) < Some(since)
                && !self.probed.contains(&(carrier, since))
                && !is_trusted(carrier)
        };
        let grant = grants
            .into_iter()
            .find(is_empty)
            .filter(|_| self.settings.receivers == Receivers::Many)?;
        self.probe = Probe::open(
            pool,
            banks,
            &self.follower,
            grant,
            self.horizon,
            anchor.as_ref(),
        );
        self.probed.insert(grant);
        None
    }

    /// Opens and closes receivers. After a correction they go back as far as `rewind`.
    fn steer(
        &mut self,
        pool: &Pool,
        banks: &mut [&mut Bank],
        rewind: Option<Duration>,
    ) -> Result<(), DeviceError> {
        let wanted = self.follower.wanted();
        let is_single = self.settings.receivers != Receivers::Many;
        // With one receiver there is no history of another channel.
        let since = if is_single {
            bank::latest(banks)
        } else {
            self.horizon
                .saturating_sub(HISTORY)
                .min(rewind.unwrap_or(Duration::MAX))
        };
        let is_astray = |carrier: Carrier, traffic: &Traffic| {
            let (aim, correction) = (
                traffic.receiver.aim,
                banks[traffic.receiver.aim.bank].correction,
            );
            let limit = if traffic.answered.is_some() {
                2.0 * ON_CHANNEL
            } else {
                ON_CHANNEL / 2.0
            };
            correction
                .offset(carrier.frequency)
                .is_none_or(|offset| (offset.0 - aim.offset.0).abs() > limit)
        };
        let unwanted = self.traffic.iter().filter(|(carrier, traffic)| {
            !wanted.contains(carrier) || is_astray(**carrier, traffic)
        });
        for carrier in Vec::from_iter(unwanted.map(|(&carrier, _)| carrier)) {
            self.close(banks, carrier)?;
        }
        let is_away = is_single && !wanted.is_empty();
        if is_away {
            (self.search, self.undecided) = (None, None);
            self.control
                .iter_mut()
                .for_each(|control| control.channel = None);
        }
        for carrier in wanted {
            if !self.traffic.contains_key(&carrier)
                && let Some(receiver) =
                    self.open(pool, banks, carrier, since, self.settings.device.clone())
            {
                self.traffic.insert(
                    carrier,
                    Traffic {
                        receiver,
                        answered: None,
                    },
                );
            }
        }
        if !is_away {
            self.keep_control(pool, banks);
        }
        Ok(())
    }

    fn close(&mut self, banks: &mut [&mut Bank], carrier: Carrier) -> Result<(), DeviceError> {
        let Some(Traffic { mut receiver, .. }) = self.traffic.remove(&carrier) else {
            return Ok(());
        };
        let mut strays = Strays::default();
        let until = if self.horizon < self.given {
            self.horizon
        } else {
            Duration::MAX
        };
        receiver.start(banks, until, true);
        receiver.collect(self.nac(), &mut strays);
        self.pass_on(
            banks,
            receiver
                .decoded
                .drain(..)
                .map(|decoded| (Some(carrier), decoded))
                .collect(),
            &mut strays,
        );
        self.follower.leave(carrier);
        self.mention(strays)
    }

    fn open(
        &mut self,
        pool: &Pool,
        banks: &mut [&mut Bank],
        carrier: Carrier,
        since: Duration,
        device: Backend,
    ) -> Option<CarrierReceiver> {
        let (bank, offset) = self.aim(banks, carrier.frequency)?;
        let aim = Aim {
            bank,
            offset,
            phase: carrier.phase,
            since,
        };
        Some(CarrierReceiver::open(
            pool,
            banks,
            aim,
            self.follower.survey().seed(),
            device,
        ))
    }

    /// Where `frequency` lies, after retuning the radio if that is needed and can be done.
    fn aim(&mut self, banks: &mut [&mut Bank], frequency: Frequency) -> Option<(usize, Hertz)> {
        if self.settings.receivers != Receivers::OneTunable {
            return bank::covering(banks, frequency);
        }
        let (reach, bank) = (banks[0].reach(), &mut banks[0]);
        if bank.correction.offset(frequency)?.0.abs() > (reach / 2.0).max(1.0) {
            let center =
                bank.tune(frequency.0 as f64 + if reach > 2.0 * BESIDE { BESIDE } else { 0.0 });
            self.observe(Observation::Tune(center));
        }
        Some((0, bank.correction.offset(frequency)?))
    }

    /// Returns to the control channel, notices when it is lost, and searches for another.
    fn keep_control(&mut self, pool: &Pool, banks: &mut [&mut Bank]) {
        let now = bank::latest(banks);
        match &mut self.control {
            _ if self.search.is_some() => {}
            &mut Some(Control {
                frequency: Some(frequency),
                phase,
                channel: None,
                ..
            }) => {
                let receiver = self.open(
                    pool,
                    banks,
                    Carrier { frequency, phase },
                    now,
                    Backend::Model,
                );
                let channel = receiver.map(|receiver| ControlChannel::new(receiver).doubted());
                self.control = Some(Control {
                    frequency: Some(frequency),
                    phase,
                    channel,
                    last_message: now,
                });
            }
            Some(control) if banks[0].is_retuning() => control.last_message = now,
            Some(control) if self.horizon >= control.last_message + SILENCE => self.lose_control(),
            _ => {}
        }
        let Some(mut search) = self.search.take_if(|search| search.round_is_over(now)) else {
            return;
        };
        let known = [&self.named[..], &self.listed()].concat();
        if self.settings.receivers == Receivers::OneTunable
            && !known.is_empty()
            && self.undecided.is_none()
        {
            search.candidates.clear();
            self.aim(banks, known[search.rounds % known.len()]);
        }
        search.next_round(pool, banks, &known, !self.has_found());
        self.search = Some(search);
    }
}
