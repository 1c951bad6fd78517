//! Runs the receivers of a mode side by side, and rests those that hear nothing while another does,
//! or while the channel is empty.

use std::collections::VecDeque;

use anyhow::Result;
use twoslot_dsp::{Block, Iq, Kind, Occupancy, SAMPLE_RATE};

use super::{Args, CallLog, Event, Heard, Listener, Mode};

/// After this many seconds without an event, the resting receivers get those seconds and go on.
const QUIET: f64 = 3.0;
/// Receivers that have heard nothing rest once the channel has been empty for this many seconds,
/// which is as long as Phase 2 bursts wait for their seed.
const LINGER: f64 = 15.0;
/// Seconds after the channel was found occupied until it is looked at again.
const GLANCE: f64 = 1.0;
/// Seconds of an empty channel that are kept for them, since a signal is noticed late.
const LEAD_IN: f64 = 0.4;
/// How far the signs of a receiver that does not say so may lag, in seconds.
const LAG: f64 = 0.5;

/// A receiver at work.
struct Ear {
    mode: Mode,
    listener: Box<dyn Listener>,
    /// The time of its first sample.
    origin: f64,
    calls: CallLog,
    has_heard: bool,
}

impl Ear {
    /// Feeds it the block that ends at `now`, or tells it that the input has ended.
    fn feed(&mut self, block: Option<Block<'_>>, now: f64) -> Result<Vec<Event>> {
        let mut heard = Heard::default();
        match block {
            Some(block) => self.listener.feed(block, &mut heard)?,
            None => self.listener.finish(&mut heard)?,
        }
        let Heard {
            mut events, signs, ..
        } = heard;
        self.has_heard |= !events.is_empty();
        events.iter_mut().for_each(|event| event.t += self.origin);
        for (t, lch, sign) in signs {
            self.calls.push(t + self.origin, lch, sign, &mut events)?;
        }
        let settled = self
            .listener
            .settled()
            .map_or(now - LAG, |t| t + self.origin);
        match block {
            Some(_) => self.calls.tick(settled, &mut events)?,
            None => self.calls.finish(now, &mut events)?,
        }
        Ok(events)
    }
}

enum Kept {
    Iq(Vec<Iq>),
    Audio(Vec<f32>),
}

impl Kept {
    fn block(&self) -> Block<'_> {
        match self {
            Self::Iq(samples) => Block::Iq(samples),
            Self::Audio(samples) => Block::Audio(samples),
        }
    }
}

pub struct Search<'a> {
    args: &'a Args,
    kind: Kind,
    modes: Vec<Mode>,
    ears: Vec<Ear>,
    samples: u64,
    /// The blocks since the last event, each with its first sample's number, while receivers rest.
    unheard: VecDeque<(u64, Kept)>,
    occupancy: Occupancy,
    /// When the channel last held more than noise.
    occupied: f64,
}

fn seconds(samples: u64) -> f64 {
    samples as f64 / f64::from(SAMPLE_RATE)
}

fn in_order(mut events: Vec<Event>) -> Vec<Event> {
    events.sort_by(|a, b| a.t.total_cmp(&b.t));
    events
}

impl<'a> Search<'a> {
    pub fn new(args: &'a Args, kind: Kind) -> Result<Self> {
        let (modes, ears, unheard) = (args.mode.members(), Vec::new(), VecDeque::new());
        let mut search = Self {
            args,
            kind,
            modes,
            ears,
            samples: 0,
            unheard,
            occupancy: Occupancy::default(),
            occupied: f64::NEG_INFINITY,
        };
        search.wake()?;
        Ok(search)
    }

    pub fn feed(&mut self, block: Block<'_>) -> Result<Vec<Event>> {
        let first = self.samples;
        self.samples += block.len() as u64;
        let now = seconds(self.samples);
        let due = now - self.occupied > GLANCE;
        if self.modes.len() == 1 || due && self.occupancy.feed(block) {
            self.occupied = now;
        }
        let empty = now - self.occupied > LINGER;
        self.ears.retain(|ear| ear.has_heard || !empty);
        let mut events = Vec::new();
        for ear in &mut self.ears {
            events.extend(ear.feed(Some(block), now)?);
        }
        if events.iter().any(|event| !event.kind.starts_with("call_")) {
            self.ears.retain(|ear| ear.has_heard);
            self.unheard.clear();
        }
        if self.ears.len() < self.modes.len() {
            let kept = match block {
                Block::Iq(samples) => Kept::Iq(samples.to_vec()),
                Block::Audio(samples) => Kept::Audio(samples.to_vec()),
            };
            self.unheard.push_back((first, kept));
            if empty {
                let stale = self
                    .unheard
                    .partition_point(|kept| seconds(kept.0) < now - LEAD_IN);
                self.unheard.drain(..stale.saturating_sub(1));
            } else if self.ears.is_empty() || now - seconds(self.unheard[0].0) >= QUIET {
                events.extend(self.wake()?);
            }
        }
        Ok(in_order(events))
    }

    pub fn finish(&mut self) -> Result<Vec<Event>> {
        // Less than this cannot hold another signal's first word.
        const SHORTEST: f64 = 0.25;
        let now = seconds(self.samples);
        let worth_a_look = self
            .unheard
            .front()
            .is_some_and(|kept| now - seconds(kept.0) > SHORTEST);
        let mut events = if worth_a_look || self.ears.is_empty() {
            self.wake()?
        } else {
            Vec::new()
        };
        for ear in &mut self.ears {
            events.extend(ear.feed(None, now)?);
        }
        Ok(in_order(events))
    }

    /// Starts the receivers that rest, on what they have missed.
    fn wake(&mut self) -> Result<Vec<Event>> {
        let mut events = Vec::new();
        let unheard = std::mem::take(&mut self.unheard);
        for &mode in &self.modes {
            if self.ears.iter().any(|ear| ear.mode == mode) {
                continue;
            }
            let origin = seconds(unheard.front().map_or(self.samples, |kept| kept.0));
            let mut ear = Ear {
                mode,
                listener: mode.listener(self.args, self.kind, origin)?,
                origin,
                calls: CallLog::new(self.args.out.clone()),
                has_heard: false,
            };
            for (first, kept) in &unheard {
                let block = kept.block();
                events.extend(ear.feed(Some(block), seconds(first + block.len() as u64))?);
            }
            self.ears.push(ear);
        }
        Ok(events)
    }
}
