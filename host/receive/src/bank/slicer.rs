//! Cuts a stream into slices, each with its time.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Duration;

use twoslot_dsp::channelizer::{Analyzer, Geometry};
use twoslot_dsp::dc_blocker::DcBlocker;
use twoslot_dsp::downconverter::Downconverter;
use twoslot_dsp::samples::Samples;
use twoslot_dsp::{Block, Hertz, Iq, Kind, SAMPLE_RATE};

use super::Bank;

/// The most blocks of one channel that are kept for their memory.
const MOST_RECYCLED: usize = 32;

pub enum Contents {
    /// A block of the channelizer, with its number.
    Bins(u64, Vec<Iq>),
    /// One channel at 48 kS/s.
    Channel(Arc<Samples>),
}

/// A few hundredths of a second. A gap is a slice that begins after the last has ended.
pub struct Slice {
    pub start: Duration,
    pub end: Duration,
    pub contents: Contents,
}

enum Stage {
    /// With room for the samples without their DC, and the number of the next block.
    Wide(DcBlocker, Vec<Iq>, Box<Analyzer>, u64),
    /// With its latest blocks, which it fills again once nothing else holds them.
    Channel(Box<Downconverter>, VecDeque<Arc<Samples>>),
}

pub struct Slicer {
    kind: Kind,
    rate: u32,
    geometry: Geometry,
    channel: Option<Hertz>,
    stage: Stage,
    /// The time of the first sample since the last gap.
    pub origin: Duration,
    /// The samples since then, at 48 kS/s.
    given: u64,
}

impl Slicer {
    pub fn new(bank: &Bank) -> Self {
        Self::of(bank.info.kind, bank.info.rate, bank.geometry, bank.channel)
    }

    fn of(kind: Kind, rate: u32, geometry: Geometry, channel: Option<Hertz>) -> Self {
        let stage = match (kind, channel) {
            (Kind::Iq, None) => Stage::Wide(
                DcBlocker::new(rate),
                Vec::new(),
                Box::new(Analyzer::new(geometry)),
                0,
            ),
            _ => Stage::Channel(
                Box::new(Downconverter::new(kind, rate, channel.unwrap_or(Hertz(0.0))).levelled()),
                VecDeque::new(),
            ),
        };
        Self {
            kind,
            rate,
            geometry,
            channel,
            stage,
            origin: Duration::ZERO,
            given: 0,
        }
    }

    /// When the last slice ends.
    pub fn now(&self) -> Duration {
        self.origin + Duration::from_secs(self.given) / SAMPLE_RATE
    }

    /// Takes the next samples, or `None` at the end. A block of the other kind is ignored.
    pub fn feed(&mut self, block: Option<Block<'_>>, slices: &mut Vec<Slice>) {
        let cut = match &mut self.stage {
            Stage::Wide(dc_blocker, spare, analyzer, number) => {
                let samples = if let Some(Block::Iq(samples)) = block {
                    samples
                } else {
                    &[]
                };
                let mut blocks = Vec::new();
                analyzer.feed(
                    dc_blocker.remove(samples, spare),
                    block.is_none(),
                    &mut blocks,
                );
                let first = std::mem::replace(number, *number + blocks.len() as u64);
                Vec::from_iter(
                    (first..)
                        .zip(blocks)
                        .map(|(number, bins)| Contents::Bins(number, bins)),
                )
            }
            Stage::Channel(downconverter, given) => {
                let is_full = given.len() > MOST_RECYCLED;
                if is_full
                    || given
                        .front()
                        .is_some_and(|oldest| Arc::strong_count(oldest) == 1)
                {
                    given
                        .pop_front()
                        .and_then(Arc::into_inner)
                        .into_iter()
                        .for_each(|spent| downconverter.recycle(spent));
                }
                let samples = downconverter.feed(block).map(Arc::new);
                given.extend(samples.clone());
                Vec::from_iter(samples.map(Contents::Channel))
            }
        };
        for contents in cut {
            let start = self.now();
            self.given += match &contents {
                Contents::Bins(..) => self.geometry.hop_samples(),
                Contents::Channel(samples) => samples.block().len(),
            } as u64;
            slices.push(Slice {
                start,
                end: self.now(),
                contents,
            });
        }
    }

    /// Gives out what the filters hold, and begins afresh at `origin` or as soon after as it can.
    pub fn restart(&mut self, origin: Duration, slices: &mut Vec<Slice>) {
        self.feed(None, slices);
        *self = Self {
            origin: origin.max(self.now()),
            ..Self::of(self.kind, self.rate, self.geometry, self.channel)
        };
    }
}
