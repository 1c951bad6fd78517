//! Runs the decoders of a mode side by side, and rests those that hear nothing while another does,
//! or while the channel is empty.

use std::collections::VecDeque;
use std::time::Duration;

use twoslot_device::DeviceError;
use twoslot_dsp::samples::Samples;
use twoslot_dsp::{Block, Kind, Occupancy, SAMPLE_RATE};
use twoslot_protocol::Direction::{Inbound, Outbound};

use super::phase1::Phase1Decoder;
use super::phase2::Phase2Decoder;
use super::signal::{Decoding, SignalDecoder};
use super::{CallLog, LtrDecoder, Mode, Settings};
use crate::worker::{ChannelDecoder, Timed};
use crate::{Content, Event};

/// After this long without a message, the resting decoders get that time's samples and go on.
const QUIET_TIMEOUT: Duration = Duration::from_secs(3);
/// Decoders that have heard nothing rest once the channel has been empty for this long, which is
/// as long as Phase 2 bursts wait for their seed.
const EMPTY_TIMEOUT: Duration = Duration::from_secs(15);
/// From finding the channel occupied to looking at it again.
const OCCUPANCY_INTERVAL: Duration = Duration::from_secs(1);
/// How much of an empty channel is kept for them, since a signal is noticed late.
const LEAD_IN: Duration = Duration::from_millis(400);
/// How far the indications of a decoder that does not say so may lag.
const LAG: Duration = Duration::from_millis(500);
/// Less than this cannot hold another signal's first word.
const SHORTEST_SIGNAL: Duration = Duration::from_millis(250);

/// A decoder at work.
struct Active {
    mode: Mode,
    decoder: Box<dyn SignalDecoder>,
    /// The time of its first sample.
    origin: Duration,
    calls: CallLog,
    has_heard: bool,
}

impl Active {
    /// Feeds it the block that ends at `now`, or tells it that the input has ended.
    fn feed(
        &mut self,
        block: Option<Block<'_>>,
        now: Duration,
        events: &mut Vec<Event>,
    ) -> Result<(), DeviceError> {
        let mut out = Decoding::default();
        let decoded = self.decoder.decode(block, &mut out);
        self.has_heard |= out.events.iter().any(Event::is_word);
        out.events
            .iter_mut()
            .for_each(|event| event.retime(&|time| time + self.origin));
        events.append(&mut out.events);
        for (time, lch, message) in out.messages {
            self.calls.push(time + self.origin, lch, &message, events);
        }
        let settled = self
            .decoder
            .settled()
            .map_or(now.saturating_sub(LAG), |time| time + self.origin);
        match block {
            Some(_) => self.calls.tick(settled, events),
            None => self.calls.finish(now, events),
        }
        decoded
    }
}

pub struct ModeSearch {
    settings: Settings,
    kind: Kind,
    modes: Vec<Mode>,
    active: Vec<Active>,
    samples: u64,
    /// The blocks since the last message, each with its first sample's number, while decoders rest.
    unheard: VecDeque<(u64, Samples)>,
    occupancy: Occupancy,
    /// When the channel last held more than noise.
    occupied: Option<Duration>,
}

fn time(samples: u64) -> Duration {
    Duration::from_secs(samples) / SAMPLE_RATE
}

/// A frame that the end of the input has cut may reach past `now`, and is still its call's.
fn put_in_order(events: &mut [Event], now: Duration) {
    events.sort_by_key(|event| match event.content {
        Content::Voice(..) => event.t.min(now),
        _ => event.t,
    });
}

impl ModeSearch {
    pub fn new(settings: Settings, kind: Kind) -> Result<Self, DeviceError> {
        let modes = match settings.mode {
            Mode::Auto => vec![
                Mode::Phase1(Outbound),
                Mode::Phase2(Outbound),
                Mode::Phase2(Inbound),
                Mode::Ltr(Outbound),
            ],
            one => vec![one],
        };
        let mut search = Self {
            settings,
            kind,
            modes,
            active: Vec::new(),
            samples: 0,
            unheard: VecDeque::new(),
            occupancy: Occupancy::default(),
            occupied: None,
        };
        search.wake(&mut Vec::new())?;
        Ok(search)
    }

    fn open(&self, mode: Mode) -> Result<Box<dyn SignalDecoder>, DeviceError> {
        let settings = &self.settings;
        Ok(match mode {
            Mode::Phase1(direction) => Box::new(Phase1Decoder::new(settings, self.kind, direction)),
            Mode::Phase2(direction) => Box::new(Phase2Decoder::open(settings, direction)?),
            Mode::Ltr(direction) if settings.mode == mode => {
                Box::new(LtrDecoder::new(settings, self.kind, Some(direction)))
            }
            Mode::Ltr(_) | Mode::Auto | Mode::Fm => {
                Box::new(LtrDecoder::new(settings, self.kind, None))
            }
        })
    }

    fn take(&mut self, block: Block<'_>, events: &mut Vec<Event>) -> Result<(), DeviceError> {
        let first = self.samples;
        self.samples += block.len() as u64;
        let now = time(self.samples);
        let is_older =
            |occupied: Option<Duration>, age| occupied.is_none_or(|occupied| now > occupied + age);
        if self.modes.len() == 1
            || is_older(self.occupied, OCCUPANCY_INTERVAL) && self.occupancy.feed(block)
        {
            self.occupied = Some(now);
        }
        let empty = is_older(self.occupied, EMPTY_TIMEOUT);
        self.active.retain(|active| active.has_heard || !empty);

        let known = events.len();
        self.active
            .iter_mut()
            .try_for_each(|active| active.feed(Some(block), now, events))?;
        if events[known..].iter().any(Event::is_word) {
            self.active.retain(|active| active.has_heard);
            self.unheard.clear();
        }
        if self.active.len() < self.modes.len() {
            self.unheard.push_back((first, block.into()));
            if empty {
                let stale = self
                    .unheard
                    .partition_point(|kept| time(kept.0) + LEAD_IN < now);
                self.unheard.drain(..stale.saturating_sub(1));
            } else if self.active.is_empty() || now >= time(self.unheard[0].0) + QUIET_TIMEOUT {
                self.wake(events)?;
            }
        }
        Ok(())
    }

    /// Starts the decoders that rest, on what they have missed.
    fn wake(&mut self, events: &mut Vec<Event>) -> Result<(), DeviceError> {
        let unheard = std::mem::take(&mut self.unheard);
        for &mode in &self.modes {
            if self.active.iter().any(|active| active.mode == mode) {
                continue;
            }
            let origin = time(unheard.front().map_or(self.samples, |kept| kept.0));
            let mut active = Active {
                mode,
                decoder: self.open(mode)?,
                origin,
                calls: CallLog::new(self.settings.alias_table.clone()),
                has_heard: false,
            };
            let fed = unheard.iter().try_for_each(|(first, kept)| {
                let block = kept.block();
                active.feed(Some(block), time(first + block.len() as u64), events)
            });
            self.active.push(active);
            fed?;
        }
        Ok(())
    }
}

impl ChannelDecoder<Event> for ModeSearch {
    fn feed(&mut self, block: Block<'_>, events: &mut Vec<Event>) -> Result<(), DeviceError> {
        let known = events.len();
        let taken = self.take(block, events);
        put_in_order(&mut events[known..], time(self.samples));
        taken
    }

    fn finish(mut self: Box<Self>, events: &mut Vec<Event>) -> Result<(), DeviceError> {
        let (now, known) = (time(self.samples), events.len());
        let worth_a_look = self
            .unheard
            .front()
            .is_some_and(|kept| now > time(kept.0) + SHORTEST_SIGNAL);
        let mut outcome = if worth_a_look || self.active.is_empty() {
            self.wake(events)
        } else {
            Ok(())
        };
        for active in &mut self.active {
            outcome = outcome.and(active.feed(None, now, events));
        }
        put_in_order(&mut events[known..], now);
        outcome
    }
}
