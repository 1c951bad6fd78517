//! Follows an LTR site: finds its repeaters, and reports each call once, from where it is carried.

mod calls;
mod repeater;

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use anyhow::{Result, ensure};
use calls::SiteCalls;
use repeater::RepeaterChannel;
use twoslot_device::DeviceError;
use twoslot_dsp::Hertz;
use twoslot_phy::ltr::Polarity;
use twoslot_protocol::ids::GroupId;
use twoslot_protocol::ltr::Repeater;
use twoslot_protocol::message::Frequency;
use twoslot_trunking::p25::follow::Interest;

use crate::bank::{self, Bank, Basis, HISTORY, SPECTRUM_SPAN, tolerance};
use crate::system::{Context, SystemFollower};
use crate::{Content, Event, Signal, Status, channel};

/// Carriers nearer than this, in hertz, are one channel.
const SAME_CHANNEL: f64 = 7500.0;
/// Estimates of one tuner's error differ by less than this, in hertz.
const ON_CHANNEL: f64 = 2500.0;
/// The most channels that are listened to: twenty repeaters, and other carriers on trial.
const MOST_CHANNELS: usize = 48;
/// How long a carrier that has shown no repeater stays on trial after it has gone.
const TRIAL: Duration = Duration::from_secs(12);
/// A source whose channels reach no further than this, in hertz, may be filled by one.
const NARROW: f64 = 10_000.0;
/// How long a live input is searched before the user is told. An idle repeater speaks every 10 s.
const SEARCH_WARNING_DELAY: Duration = Duration::from_secs(25);

/// How a site is to be followed.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// The site's repeaters. Without any, all that are found are taken for the site's.
    pub repeaters: BTreeMap<Repeater, Frequency>,
    /// The only area to hear.
    pub area: Option<u8>,
    /// The only polarity of words to take.
    pub polarity: Option<Polarity>,
    /// Whether the voice needs no de-emphasis.
    pub flat: bool,
    /// The lockouts, by the groups' [numbers](crate::Call::group).
    pub interests: BTreeMap<GroupId, Interest>,
    /// Whether every word, tone and key is an event.
    pub messages: bool,
    /// Whether a [`Status`] is given five times a second.
    pub status: bool,
}

pub(crate) struct SiteFollower {
    settings: Settings,
    decoding: channel::Settings,
    /// Each under a key of its own.
    channels: BTreeMap<u64, RepeaterChannel>,
    opened: u64,
    calls: SiteCalls,
    words: u64,
    /// The numbers that two channels have claimed.
    doubled: BTreeSet<Repeater>,
    searched: Duration,
    search_warning: Option<Duration>,
    given: Duration,
    /// The time of the latest event.
    latest: Duration,
}

impl SiteFollower {
    pub fn new(settings: Settings, context: &Context<'_>) -> Result<Self> {
        let is_in_reach = |&frequency: &Frequency| {
            let holds = |bank: &&mut Bank| {
                bank.correction
                    .offset(frequency)
                    .is_none_or(|offset| offset.0.abs() < bank.reach() + tolerance(frequency))
            };
            context.banks.iter().any(holds)
        };
        ensure!(
            settings.repeaters.is_empty() || settings.repeaters.values().any(is_in_reach),
            "none of the repeaters lies within the input; check --center and --rate"
        );
        let expected = settings
            .repeaters
            .iter()
            .filter(|(_, frequency)| bank::covering(&context.banks, **frequency).is_some());
        Ok(Self {
            decoding: channel::Settings {
                area: settings.area,
                polarity: settings.polarity,
                flat: settings.flat,
                ..Default::default()
            },
            channels: BTreeMap::new(),
            opened: 0,
            calls: SiteCalls::new(
                settings.interests.clone(),
                expected
                    .map(|(&number, &frequency)| (number, frequency))
                    .collect(),
            ),
            words: 0,
            doubled: BTreeSet::new(),
            searched: Duration::ZERO,
            search_warning: context
                .banks
                .iter()
                .any(|bank| bank.info.live)
                .then_some(SEARCH_WARNING_DELAY),
            given: Duration::ZERO,
            latest: Duration::ZERO,
            settings,
        })
    }

    fn repeaters(&self) -> impl Iterator<Item = &RepeaterChannel> {
        self.channels
            .values()
            .filter(|channel| channel.announced.is_some())
    }

    /// Opens a channel on each new carrier, and closes those that have come to nothing.
    fn search(&mut self, context: &Context<'_>) {
        let now = context.now();
        let since = std::mem::replace(&mut self.searched, now).max(now.saturating_sub(HISTORY));
        let named = &self.settings.repeaters;
        let mut places = Vec::new();
        for (index, bank) in context.banks.iter().enumerate() {
            let is_possible = |offset: &Hertz| {
                let either_way = [false, true].map(|mirrored| bank.correction.facing(mirrored));
                named.is_empty()
                    || named.values().any(|&frequency| {
                        either_way[0].allows(offset.0, frequency)
                            || either_way[1].allows(offset.0, frequency)
                    })
            };
            let centre = (bank.reach() < NARROW).then_some(Hertz(0.0));
            let carriers = bank
                .carriers(since..now)
                .into_iter()
                .filter(is_possible)
                .chain(centre);
            places.extend(carriers.map(|offset| (index, offset)));
        }
        for (bank, offset) in places {
            let is_it = |channel: &&mut RepeaterChannel| {
                channel.bank == bank && (channel.offset() - offset.0).abs() < SAME_CHANNEL
            };
            if let Some(channel) = self.channels.values_mut().find(is_it) {
                channel.seen = now;
                continue;
            }
            // Carriers come strongest first, so the longest trial makes room for the weaker.
            let on_trial = self
                .channels
                .iter()
                .filter(|(_, channel)| !channel.is_repeater && now > channel.opened + TRIAL);
            let oldest = on_trial
                .min_by_key(|(_, channel)| channel.opened)
                .map(|(&key, _)| key);
            oldest
                .filter(|_| self.channels.len() >= MOST_CHANNELS)
                .and_then(|key| self.channels.remove(&key));
            if self.channels.len() < MOST_CHANNELS {
                self.opened += 1;
                self.channels.insert(
                    self.opened,
                    RepeaterChannel::open(context, bank, offset, &self.decoding),
                );
            }
        }
        self.channels
            .retain(|_, channel| channel.is_repeater || now < channel.seen + TRIAL);
    }

    /// Works out each channel's number and frequency, and whether it is the site's.
    fn identify(&mut self, context: &mut Context<'_>, events: &mut Vec<Event>) {
        let taken = Vec::from_iter(
            self.channels
                .values()
                .filter(|channel| channel.is_ours)
                .filter_map(|channel| channel.heard_number),
        );
        let named = &self.settings.repeaters;
        for channel in self
            .channels
            .values_mut()
            .filter(|channel| channel.is_repeater)
        {
            let (correction, offset) = (
                &mut context.banks[channel.bank].correction,
                channel.offset(),
            );
            // A repeater that says its number shows the tuner's error. Of two, the nearer is believed.
            if let Some(&frequency) = channel.heard_number.and_then(|number| named.get(&number)) {
                let seen = correction.facing(channel.is_mirrored);
                let size = |error: Option<Hertz>| error.map_or(0.0, |error| error.0.abs());
                let present = correction
                    .center()
                    .map(|center| correction.error(0.0, Frequency(center as i64)));
                let is_better = correction.basis == Basis::Stated
                    || size(seen.error(offset, frequency)) < size(present.flatten()) + ON_CHANNEL;
                if is_better && correction.basis <= Basis::Given && seen.allows(offset, frequency) {
                    *correction = seen;
                    correction.calibrate(offset, frequency, Basis::Given);
                }
            }
            let heard = correction.frequency(offset);
            let given = named.iter().find(|(_, frequency)| {
                heard.is_some_and(|heard| (frequency.0 as f64 - heard).abs() < SAME_CHANNEL / 2.0)
            });
            channel.is_ours = named.is_empty()
                || given.is_some()
                || heard.is_none()
                    && channel
                        .heard_number
                        .is_some_and(|number| named.contains_key(&number));
            channel.frequency = given
                .map(|(_, &frequency)| frequency)
                .or(bank::on_raster(heard, channel.frequency));
            channel.number = channel
                .heard_number
                .or(given
                    .map(|(&number, _)| number)
                    .filter(|number| !taken.contains(number)))
                .or(channel.eliminated(&taken))
                .or(channel.number);
            if let Some(number) = channel.number.filter(|&number| {
                channel.is_ours && channel.announced.replace(number) != Some(number)
            }) {
                events.push(
                    Event::new(channel.first_word, Content::Repeater(number))
                        .on_channel(channel.frequency),
                );
                if let Some((given, frequency)) = given.filter(|(given, _)| **given != number) {
                    context.warn(format_args!("the repeater on {frequency} calls itself {number}, not {given}; it is followed as {number}"));
                }
            }
        }
        let mut numbers = BTreeSet::new();
        let doubled = Vec::from_iter(
            self.repeaters()
                .filter_map(|channel| channel.number)
                .filter(|&number| !numbers.insert(number)),
        );
        for number in doubled
            .into_iter()
            .filter(|&number| self.doubled.insert(number))
        {
            context.warn(format_args!("two channels are repeater {number}, so the input holds two sites; choose one with --repeater or --area"));
        }
    }

    fn collect(&mut self, context: &mut Context<'_>, is_last: bool) {
        self.channels
            .values_mut()
            .for_each(|channel| channel.collect(context));
        let mut events = Vec::new();
        self.identify(context, &mut events);
        let mut heard = Vec::new();
        for (&key, channel) in self
            .channels
            .iter_mut()
            .filter(|(_, channel)| channel.is_ours)
        {
            heard.extend(
                channel
                    .events
                    .drain(..)
                    .map(|event| (key, event.on_channel(channel.frequency))),
            );
        }
        heard.sort_by_key(|(_, event)| event.t);
        for (key, event) in heard {
            self.words += u64::from(matches!(event.content, Content::Ltr(..)));
            match event.is_word() {
                true if self.settings.messages => events.push(event),
                true => {}
                false => self
                    .calls
                    .take(key, event, &mut self.channels, context, &mut events),
            }
        }
        self.calls.tick(
            self.given,
            is_last,
            &mut self.channels,
            context,
            &mut events,
        );
        for mut event in events {
            if !event.is_word() {
                self.latest = self.latest.max(event.t);
                event.t = self.latest;
            }
            context.events.push(event);
        }
    }

    fn start(&mut self, context: &Context<'_>, last: bool) {
        self.given = context.now();
        self.channels
            .values_mut()
            .for_each(|channel| channel.start(context, last));
    }
}

impl SystemFollower for SiteFollower {
    fn step(&mut self, context: &mut Context<'_>) -> Result<(), DeviceError> {
        self.collect(context, false);
        if context.now() >= self.searched + SPECTRUM_SPAN {
            self.search(context);
        }
        self.channels
            .values_mut()
            .for_each(|channel| channel.recentre(context, &self.decoding));
        self.start(context, false);
        if self
            .search_warning
            .take_if(|due| self.given >= *due)
            .is_some()
            && self.words == 0
        {
            context.warn(format_args!(
                "no LTR repeater in the first {SEARCH_WARNING_DELAY:?}; still looking"
            ));
        }
        Ok(())
    }

    fn finish(&mut self, context: &mut Context<'_>) -> Result<(), DeviceError> {
        self.collect(context, false);
        self.search(context);
        self.start(context, true);
        self.collect(context, true);
        Ok(())
    }

    fn diagnose(&mut self, context: &mut Context<'_>) {
        let found = Vec::from_iter(self.repeaters().filter_map(|channel| channel.number));
        if self.words == 0 {
            return context.warn("no LTR repeater was found; check --rate, --center and --repeater, or try `twoslot rx` on one channel");
        }
        for (number, frequency) in self
            .settings
            .repeaters
            .iter()
            .filter(|(number, _)| !found.contains(number))
        {
            context.warn(format_args!(
                "repeater {number} was never heard on {frequency}"
            ));
        }
    }

    fn settled(&self) -> Duration {
        self.latest
            .max(self.given.saturating_sub(HISTORY + HISTORY))
    }

    fn reception(&self, _: &[&mut Bank]) -> Option<(u64, Option<Signal>)> {
        let last = self.repeaters().max_by_key(|channel| channel.last_word);
        Some((self.words, last.and_then(RepeaterChannel::signal)))
    }

    fn status(&self, _: &[&mut Bank]) -> Option<Status> {
        let mut repeaters = Vec::from_iter(self.repeaters());
        repeaters.sort_by_key(|channel| channel.number);
        let numbers = Vec::from_iter(
            repeaters
                .iter()
                .filter_map(|channel| Some(channel.number?.to_string())),
        );
        let quiet = |channel: &&RepeaterChannel| {
            let signal = channel.signal()?;
            Some(Signal {
                quality_db: signal
                    .quality_db
                    .filter(|_| self.given < channel.last_word + HISTORY),
                ..signal
            })
        };
        self.settings.status.then(|| Status {
            title: if numbers.is_empty() {
                "looking for LTR repeaters".into()
            } else {
                format!("LTR site  repeaters {}", numbers.join(" "))
            },
            signals: repeaters.iter().filter_map(quiet).collect(),
            calls: self.calls.in_progress().cloned().collect(),
            ..Status::default()
        })
    }
}
