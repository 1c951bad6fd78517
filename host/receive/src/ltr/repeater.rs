//! One carrier that is an LTR repeater, or is on trial as one.

use std::time::Duration;

use twoslot_dsp::Hertz;
use twoslot_phy::ltr::{Polarity, ReceivedWord};
use twoslot_protocol::Direction;
use twoslot_protocol::ltr::Repeater;
use twoslot_protocol::message::Frequency;
use twoslot_trunking::ltr::Monitor;
use twoslot_trunking::p25::Phase;

use crate::bank::HISTORY;
use crate::channel::{LtrDecoder, OpenCalls, Settings};
use crate::system::Context;
use crate::worker::{ChannelWorker, Width};
use crate::{Content, Event, Signal};

/// How long a channel's events wait to learn whether it is the site's.
const HOLD: Duration = Duration::from_secs(10);
/// A receiver that is further than this from its carrier, in hertz, is moved between calls.
const OFF_CENTRE: f64 = 800.0;
const QUIET: Duration = Duration::from_secs(5);
/// How far one word moves the measurements.
const SMOOTHING: f64 = 0.2;

pub struct RepeaterChannel {
    pub bank: usize,
    worker: ChannelWorker<Event>,
    calls: OpenCalls,
    /// What it has decoded, until that is taken.
    pub events: Vec<Event>,
    monitor: Monitor,
    /// The number that its latest word implied. One word may be false.
    implied: Option<Repeater>,
    /// The number that its own words give it.
    pub heard_number: Option<Repeater>,
    /// That, or else what follows from the other repeaters or from the user.
    pub number: Option<Repeater>,
    pub announced: Option<Repeater>,
    pub frequency: Option<Frequency>,
    /// Whether two of its words have agreed.
    pub is_repeater: bool,
    pub is_ours: bool,
    pub is_mirrored: bool,
    /// The carrier's offset and quality, once there has been a word.
    pub signal: Option<(f64, f64)>,
    level_dbfs: Option<f64>,
    error: Option<Hertz>,
    pub opened: Duration,
    /// When its carrier was last in the spectrum.
    pub seen: Duration,
    pub first_word: Duration,
    pub last_word: Duration,
}

fn worker(
    context: &Context<'_>,
    bank: usize,
    offset: Hertz,
    since: Duration,
    settings: &Settings,
) -> ChannelWorker<Event> {
    let (bank, settings) = (&*context.banks[bank], settings.clone());
    let kind = bank.info.kind;
    ChannelWorker::open(context.pool, bank, (offset, Width::Fm), since, move || {
        Ok(Box::new(LtrDecoder::new(
            &settings,
            kind,
            Some(Direction::Outbound),
        )))
    })
}

impl RepeaterChannel {
    pub fn open(context: &Context<'_>, bank: usize, offset: Hertz, settings: &Settings) -> Self {
        let now = context.now();
        Self {
            bank,
            worker: worker(context, bank, offset, now.saturating_sub(HISTORY), settings),
            calls: OpenCalls::default(),
            events: Vec::new(),
            monitor: Monitor::new(Direction::Outbound),
            implied: None,
            heard_number: None,
            number: None,
            announced: None,
            frequency: None,
            is_repeater: false,
            is_ours: false,
            is_mirrored: false,
            signal: None,
            level_dbfs: None,
            error: None,
            opened: now,
            seen: now,
            first_word: now,
            last_word: Duration::ZERO,
        }
    }

    /// Where the carrier is, as well as that is known.
    pub fn offset(&self) -> f64 {
        self.signal
            .map_or(self.worker.offset.0, |(offset, _)| offset)
    }

    /// Moves the receiver onto its carrier while that is quiet. Speech skews the first estimate.
    pub fn recentre(&mut self, context: &Context<'_>, settings: &Settings) {
        let (now, is_off) = (
            context.now(),
            (self.offset() - self.worker.offset.0).abs() > OFF_CENTRE,
        );
        if is_off
            && self.is_repeater
            && now > self.last_word + QUIET
            && context.banks[self.bank].is_wide()
        {
            self.worker = worker(
                context,
                self.bank,
                Hertz(self.offset()),
                now.saturating_sub(HISTORY),
                settings,
            );
        }
    }

    pub fn start(&mut self, context: &Context<'_>, last: bool) {
        self.worker
            .start(context.banks[self.bank], Duration::MAX, last);
    }

    pub fn collect(&mut self, context: &mut Context<'_>) {
        // No modem of a device is used, so there is no error.
        let (events, _) = self.calls.collect(&mut self.worker, context);
        for event in &events {
            match event.content {
                Content::Ltr(word, is_iq) => self.hear(event.t, &word, is_iq),
                Content::CallStart(_) => self.is_repeater = true,
                _ => {}
            }
        }
        let now = context.now();
        self.events.retain(|event| event.t + HOLD > now);
        self.events.extend(events);
        self.error = self.frequency.and_then(|frequency| {
            context.banks[self.bank]
                .correction
                .error(self.offset(), frequency)
        });
    }

    fn hear(&mut self, time: Duration, word: &ReceivedWord, is_iq: bool) {
        self.monitor.hear(time, word.word);
        let implied = if let &[number] = self.monitor.numbers() {
            Some(number)
        } else {
            None
        };
        if std::mem::replace(&mut self.implied, implied) == implied && implied.is_some() {
            (self.heard_number, self.is_repeater) = (implied, true);
        }
        let now = (
            self.worker.offset.0 + if is_iq { word.offset.into() } else { 0.0 },
            f64::from(word.quality_db),
        );
        let before = self.signal.filter(|_| self.is_repeater).unwrap_or(now);
        self.signal = Some((
            before.0 + SMOOTHING * (now.0 - before.0),
            before.1 + SMOOTHING * (now.1 - before.1),
        ));
        self.is_mirrored = word.polarity == Polarity::Inverted;
        self.level_dbfs = self
            .level_dbfs
            .filter(|_| time < self.last_word + QUIET)
            .into_iter()
            .chain(self.worker.level_dbfs)
            .reduce(f64::max);
        (self.first_word, self.last_word) = (self.first_word.min(time), time);
    }

    /// The one number that its words allow and that no other repeater has `taken`.
    pub fn eliminated(&self, taken: &[Repeater]) -> Option<Repeater> {
        let mut free = self
            .monitor
            .numbers()
            .iter()
            .filter(|number| !taken.contains(number));
        free.next().copied().filter(|_| free.next().is_none())
    }

    pub fn signal(&self) -> Option<Signal> {
        let (offset, quality_db) = self.signal?;
        Some(Signal {
            frequency: self.frequency,
            offset: Hertz(offset),
            phase: Phase::One,
            is_control: false,
            level_dbfs: self.level_dbfs,
            quality_db: Some(quality_db),
            error: self.error,
        })
    }
}
