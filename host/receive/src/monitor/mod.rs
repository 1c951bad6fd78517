//! Follows a site in a stream of samples.
//!
//! In each step the receivers' work is collected, the follower is told, receivers are opened and
//! closed as it wants, and all get the new slices. They work on those while the next are read.

mod dial;
mod ear;
mod history;
mod hunt;
mod settings;

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use dial::Dial;
use ear::{Ear, count_control};
use history::History;
use hunt::Hunt;
pub use settings::{Observation, Receivers, Settings, Signal};
use twoslot_model::Role;
use twoslot_protocol::ids::Nac;
use twoslot_protocol::message::Frequency;
use twoslot_protocol::p2::Direction;
use twoslot_trunking::p25::follow::Follower;
use twoslot_trunking::p25::{Carrier, Phase};

use twoslot_device::{Backend, Device, DeviceError};
use twoslot_dsp::dc_blocker::DcBlocker;
use twoslot_dsp::{Block, Hertz, Kind};
use twoslot_phy::p25::Decoded;
use twoslot_phy::p25::Expected;

/// The least input between two steps.
const STEP: Duration = Duration::from_millis(70);
/// A channel from which nothing is decoded for this long is silent.
const SILENCE: Duration = Duration::from_secs(1);
/// A radio that is wide enough is tuned this many hertz beside a channel, to keep its DC out.
const BESIDE: f64 = 25_000.0;

/// The control channel that was last found.
struct Home {
    frequency: Option<Frequency>,
    phase: Phase,
    /// Absent while the only receiver is with a call.
    ear: Option<Ear>,
    last_message: Duration,
}

/// Finds a site's control channel in one stream, and follows its calls.
pub struct Monitor {
    settings: Settings,
    spike: DcBlocker,
    /// Room for the samples without it.
    spare: Vec<twoslot_dsp::Iq>,
    history: History,
    follower: Follower,
    dial: Dial,
    home: Option<Home>,
    hunt: Option<Hunt>,
    traffic: BTreeMap<Carrier, Ear>,
    other_systems: BTreeSet<Nac>,
    /// The end of what the receivers were last given.
    given: Duration,
    observations: Vec<(Duration, Observation)>,
    /// The time of the last that was taken.
    observed: Duration,
}

impl Monitor {
    /// A monitor of a stream of this kind, with `rate` samples a second. That must not be zero.
    pub fn new(kind: Kind, rate: u32, mut settings: Settings) -> Result<Self, DeviceError> {
        // A modem that cannot be had is better known now than at the first call.
        Device::open(&settings.device, Role::Subscriber)?;
        let follower = Follower::new(std::mem::take(&mut settings.interests));
        Ok(Self {
            spike: DcBlocker::new(rate),
            spare: Vec::new(),
            history: History::new(kind, rate),
            follower: if settings.receivers == Receivers::Many {
                follower
            } else {
                follower.with_one_receiver()
            },
            dial: Dial::new(settings.center),
            home: None,
            hunt: Some(Hunt::default()),
            traffic: BTreeMap::new(),
            other_systems: BTreeSet::new(),
            given: Duration::ZERO,
            observations: Vec::new(),
            observed: Duration::ZERO,
            settings,
        })
    }

    /// How far from the input's centre a channel can lie.
    pub fn reach(&self) -> Hertz {
        Hertz(self.history.reach())
    }

    /// How much of the input it has taken.
    pub fn now(&self) -> Duration {
        self.history.now()
    }

    /// The site and its calls, as far as they are known.
    pub fn follower(&self) -> &Follower {
        &self.follower
    }

    /// The carriers that it receives, the control channel first.
    pub fn signals(&self) -> Vec<Signal> {
        let traffic = self
            .traffic
            .iter()
            .map(|(carrier, ear)| self.signal(ear, Some(carrier.frequency), false));
        self.control_signal().into_iter().chain(traffic).collect()
    }

    /// Takes what it has observed, each with its time into the input.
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

    /// Takes the next samples.
    pub fn feed(&mut self, block: Block<'_>) -> Result<(), DeviceError> {
        self.history.push(Some(match block {
            Block::Iq(samples) => Block::Iq(self.spike.remove(samples, &mut self.spare)),
            audio => audio,
        }));
        if self.now() >= self.given + STEP {
            self.step()?;
        }
        Ok(())
    }

    /// Ends the input, and with it every call, even if a modem fails meanwhile.
    pub fn finish(&mut self) -> Result<(), DeviceError> {
        self.history.push(None);
        let drained = self.drain();
        self.follower.finish(self.now());
        (self.hunt, self.traffic) = Default::default();
        drained
    }

    fn drain(&mut self) -> Result<(), DeviceError> {
        // The last slices can find the control channel, and that can grant a call in the history.
        (0..3).try_for_each(|_| self.step())?;
        self.collect()?;
        self.start(true);
        self.collect()
    }

    fn step(&mut self) -> Result<(), DeviceError> {
        self.collect()?;
        self.follower.tick(self.given);
        self.steer()?;
        self.start(false);
        self.history.trim();
        Ok(())
    }

    fn start(&mut self, last: bool) {
        let control = self.home.iter_mut().flat_map(|home| &mut home.ear);
        let hunting = self.hunt.iter_mut().flat_map(|hunt| &mut hunt.ears);
        for ear in control.chain(hunting).chain(self.traffic.values_mut()) {
            ear.start(&self.history, last);
        }
        self.given = self.history.now();
    }

    fn nac(&self) -> Option<Nac> {
        self.settings.nac.or(self.follower.survey().nac())
    }

    fn observe(&mut self, observation: Observation) {
        self.observations.push((self.given, observation));
    }

    /// Waits for the receivers, and tells the follower what they have read.
    fn collect(&mut self) -> Result<(), DeviceError> {
        let (nac, mut foreign) = (self.nac(), Vec::new());
        let control = self.home.iter_mut().flat_map(|home| &mut home.ear);
        let hunting = self.hunt.iter_mut().flat_map(|hunt| &mut hunt.ears);
        for ear in control.chain(hunting).chain(self.traffic.values_mut()) {
            foreign.extend(ear.collect(nac)?);
        }
        let is_found = self.choose_control();
        let mut decoded = Vec::new();
        if let Some(ear) = self.home.as_mut().and_then(|home| home.ear.as_mut()) {
            decoded.extend(ear.decoded.drain(..).map(|decoded| (None, decoded)));
        }
        for (&carrier, ear) in &mut self.traffic {
            decoded.extend(
                ear.decoded
                    .drain(..)
                    .map(|decoded| (Some(carrier), decoded)),
            );
        }
        if let Some(first) = decoded.first().filter(|_| is_found) {
            let time = first.1.time();
            self.calibrate();
            self.observations.extend(
                self.control_signal()
                    .map(|signal| (time, Observation::Control(signal))),
            );
        }
        foreign.extend(self.pass_on(decoded));
        if self.calibrate()
            && let Some(signal) = self.control_signal()
        {
            self.observe(Observation::Control(signal));
        }
        for decoded in foreign
            .chunks(1)
            .filter(|decoded| count_control(decoded) > 0)
        {
            if let Some(nac) = decoded[0]
                .nac()
                .filter(|&nac| self.other_systems.insert(nac))
            {
                self.observe(Observation::OtherSystem(nac));
            }
        }
        Ok(())
    }

    /// Ends the hunt if the old control channel is back, or if it has found one, and then says so.
    fn choose_control(&mut self) -> bool {
        let Some(hunt) = &mut self.hunt else {
            return false;
        };
        let is_back = |ear: &mut Ear| ear.control_messages() > 0;
        let old = self
            .home
            .as_mut()
            .and_then(|home| home.ear.take_if(is_back));
        let Some(ear) = old.or_else(|| hunt.found()) else {
            return false;
        };
        let (phase, last_message) = (ear.phase, self.given);
        self.home = Some(Home {
            frequency: None,
            phase,
            ear: Some(ear),
            last_message,
        });
        self.hunt = None;
        true
    }

    /// Tells the follower, in order of time. `None` is the control channel. Returns what turns out to
    /// be of another system.
    fn pass_on(&mut self, mut all: Vec<(Option<Carrier>, Decoded)>) -> Vec<Decoded> {
        all.sort_by_key(|(_, decoded)| decoded.time());
        let mut foreign = Vec::new();
        for (carrier, decoded) in all {
            if self
                .nac()
                .zip(decoded.nac())
                .is_some_and(|(ours, theirs)| ours != theirs)
            {
                foreign.push(decoded);
                continue;
            }
            for (time, message) in decoded.messages() {
                match (carrier, &mut self.home) {
                    (None, Some(home)) if message.is_control() => {
                        home.last_message = time;
                        self.follower.control(time, decoded.nac(), &message);
                    }
                    (Some(carrier), _) if !message.is_control() => {
                        self.follower
                            .traffic(time, carrier, decoded.lch(), &message)
                    }
                    _ => {}
                }
            }
            let frequency = carrier.map(|carrier| carrier.frequency);
            let frequency = frequency.or(self.home.as_ref().and_then(|home| home.frequency));
            self.observations
                .push((decoded.time(), Observation::Decoded(frequency, decoded)));
        }
        foreign
    }

    /// The frequencies that the control channel may have, the likeliest first.
    fn known_controls(&self) -> Vec<Frequency> {
        let survey = self.follower.survey();
        let channels = survey
            .site()
            .map(|(_, channel)| channel)
            .into_iter()
            .chain(survey.secondaries());
        let places = channels.filter_map(|channel| survey.band_plan().locate(channel));
        self.settings
            .control
            .into_iter()
            .chain(places.map(|place| place.downlink))
            .collect()
    }

    /// Sets the dial by the control channel, and tells whether that has changed its frequency.
    fn calibrate(&mut self) -> bool {
        let known = self.known_controls();
        let Some(home) = self.home.as_mut().filter(|_| self.hunt.is_none()) else {
            return false;
        };
        let Some(measured) = home.ear.as_ref().and_then(|ear| ear.measured) else {
            return false;
        };
        let frequency = self
            .dial
            .calibrate(measured.offset, measured.mirrored, &known);
        let is_better =
            home.frequency.is_none() || frequency.is_some_and(|found| known.contains(&found));
        let changed = is_better && std::mem::replace(&mut home.frequency, frequency) != frequency;
        let reach = match self.settings.receivers {
            Receivers::OneTunable => f64::INFINITY,
            _ if self.history.kind() == Kind::Audio => -1.0,
            _ => self.history.reach(),
        };
        let edge = |hertz: f64| Frequency(hertz as i64);
        self.follower.set_reach(
            self.dial
                .center()
                .map(|center| edge(center - reach)..=edge(center + reach)),
        );
        changed
    }

    /// Opens and closes receivers.
    fn steer(&mut self) -> Result<(), DeviceError> {
        let wanted = self.follower.wanted();
        let unwanted = Vec::from_iter(
            self.traffic
                .keys()
                .copied()
                .filter(|carrier| !wanted.contains(carrier)),
        );
        unwanted
            .into_iter()
            .try_for_each(|carrier| self.close(carrier))?;
        let is_away = self.settings.receivers != Receivers::Many && !wanted.is_empty();
        if is_away {
            self.hunt = None;
            self.home.iter_mut().for_each(|home| home.ear = None);
        }
        for carrier in wanted {
            if !self.traffic.contains_key(&carrier)
                && let Some(ear) = self.open(carrier, self.settings.device.clone())
            {
                self.traffic.insert(carrier, ear);
            }
        }
        if !is_away {
            self.keep_control();
        }
        Ok(())
    }

    fn close(&mut self, carrier: Carrier) -> Result<(), DeviceError> {
        if let Some(mut ear) = self.traffic.remove(&carrier) {
            ear.start(&self.history, true);
            ear.collect(self.nac())?;
            self.pass_on(
                ear.decoded
                    .drain(..)
                    .map(|decoded| (Some(carrier), decoded))
                    .collect(),
            );
            self.follower.leave(carrier);
        }
        Ok(())
    }

    /// With one receiver there is no history of another channel.
    fn open(&mut self, carrier: Carrier, device: Backend) -> Option<Ear> {
        let offset = self.aim(carrier.frequency)?;
        let since = if self.settings.receivers == Receivers::Many {
            Duration::ZERO
        } else {
            self.now()
        };
        let seed = self.follower.survey().seed();
        let expected = Expected {
            phase: carrier.phase,
            direction: Direction::Outbound,
            seed,
            device,
        };
        Some(Ear::open(&self.history, offset, since, expected))
    }

    /// The offset of `frequency`, after retuning the radio if that is needed and can be done.
    fn aim(&mut self, frequency: Frequency) -> Option<Hertz> {
        let reach = self.history.reach();
        if self.settings.receivers == Receivers::OneTunable
            && self.dial.offset(frequency)?.0.abs() > reach / 2.0
        {
            let center = self
                .dial
                .tune(frequency.0 as f64 + if reach > 2.0 * BESIDE { BESIDE } else { 0.0 });
            self.history.clear();
            self.observe(Observation::Tune(center));
        }
        self.dial.offset(frequency)
    }

    /// Returns to the control channel, notices when it is lost, and hunts for another.
    fn keep_control(&mut self) {
        let now = self.now();
        match &self.home {
            _ if self.hunt.is_some() => {}
            &Some(Home {
                frequency: Some(frequency),
                phase,
                ear: None,
                ..
            }) => {
                let ear = self.open(Carrier { frequency, phase }, Backend::Model);
                self.home = Some(Home {
                    frequency: Some(frequency),
                    phase,
                    ear,
                    last_message: now,
                });
            }
            Some(home) if self.given >= home.last_message + SILENCE => {
                // Past the end of its last frame, which would otherwise be found again.
                self.hunt = Some(Hunt::since(home.last_message + STEP));
                self.observe(Observation::ControlLost);
            }
            _ => {}
        }
        let Some(mut hunt) = self.hunt.take_if(|hunt| hunt.round_is_over(now)) else {
            return;
        };
        let known = self.known_controls();
        if self.settings.receivers == Receivers::OneTunable && !known.is_empty() {
            self.home.iter_mut().for_each(|home| home.ear = None);
            self.aim(known[hunt.rounds % known.len()]);
        }
        let expected = Vec::from_iter(
            known
                .iter()
                .filter_map(|&frequency| self.dial.offset(frequency)),
        );
        hunt.next_round(
            &self.history,
            &expected,
            self.home.is_none() && !expected.is_empty(),
        );
        self.hunt = Some(hunt);
    }

    fn control_signal(&self) -> Option<Signal> {
        let home = self.home.as_ref()?;
        Some(self.signal(home.ear.as_ref()?, home.frequency, true))
    }

    fn signal(&self, ear: &Ear, frequency: Option<Frequency>, is_control: bool) -> Signal {
        let measured = ear
            .measured
            .filter(|measured| self.given < measured.time + SILENCE);
        let error =
            |(measured, frequency): (ear::Measured, _)| self.dial.error(measured.offset, frequency);
        Signal {
            frequency,
            offset: ear
                .measured
                .map_or(ear.offset, |measured| Hertz(measured.offset)),
            phase: ear.phase,
            is_control,
            level_dbfs: Some(ear.level_dbfs)
                .filter(|level| level.is_finite() && self.history.kind() == Kind::Iq),
            quality_db: measured.map(|measured| measured.quality_db),
            error: measured.zip(frequency).and_then(error),
        }
    }
}
