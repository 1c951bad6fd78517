//! The last second and a half of the input, in slices from which any channel can be taken.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Duration;

use twoslot_dsp::channelizer::{self, Analyzer, Geometry};
use twoslot_dsp::{Block, Hertz, Iq, Kind, Resampler, SAMPLE_RATE};

/// How much is kept, unless that takes more than [`MOST_BYTES`].
const KEPT: Duration = Duration::from_millis(1500);
const MOST_BYTES: usize = 48 << 20;
/// How much the search for carriers looks at.
pub(super) const LOOK: Duration = Duration::from_millis(200);

pub(super) enum Slice {
    /// A block of the channelizer.
    Bins(Vec<Iq>),
    /// Discriminator audio at 48 kS/s, which is one channel already.
    Audio(Vec<f32>),
}

enum Cutter {
    Iq(Box<Analyzer>),
    /// With the samples that do not yet fill a slice.
    Audio(Resampler, Vec<f32>),
}

pub(super) struct History {
    pub geometry: Geometry,
    cutter: Cutter,
    slices: VecDeque<Arc<Slice>>,
    /// The number of the next slice.
    end: u64,
}

impl History {
    pub fn new(kind: Kind, rate: u32) -> Self {
        let geometry = Geometry::new(if kind == Kind::Iq { rate } else { SAMPLE_RATE });
        let cutter = match kind {
            Kind::Iq => Cutter::Iq(Box::new(Analyzer::new(geometry))),
            Kind::Audio => Cutter::Audio(Resampler::new(rate, SAMPLE_RATE), Vec::new()),
        };
        Self {
            geometry,
            cutter,
            slices: VecDeque::new(),
            end: 0,
        }
    }

    pub fn kind(&self) -> Kind {
        if matches!(self.cutter, Cutter::Iq(_)) {
            Kind::Iq
        } else {
            Kind::Audio
        }
    }

    /// How far from the centre a channel can lie.
    pub fn reach(&self) -> f64 {
        if self.kind() == Kind::Iq {
            self.geometry.reach().0
        } else {
            0.0
        }
    }

    /// Takes the next samples, or `None` at the end. A block of the other kind is ignored.
    pub fn push(&mut self, block: Option<Block<'_>>) {
        let mut slices = Vec::new();
        match &mut self.cutter {
            Cutter::Iq(analyzer) => {
                let samples = if let Some(Block::Iq(samples)) = block {
                    samples
                } else {
                    &[]
                };
                let mut blocks = Vec::new();
                analyzer.feed(samples, block.is_none(), &mut blocks);
                slices.extend(blocks.into_iter().map(Slice::Bins));
            }
            Cutter::Audio(resampler, pending) => {
                let mut samples = if let Some(Block::Audio(samples)) = block {
                    samples.to_vec()
                } else {
                    Vec::new()
                };
                resampler.run(&mut samples, block.is_none());
                pending.append(&mut samples);
                let size = self.geometry.hop_samples();
                let taken = pending.len()
                    - if block.is_some() {
                        pending.len() % size
                    } else {
                        0
                    };
                slices.extend(
                    pending[..taken]
                        .chunks(size)
                        .map(|audio| Slice::Audio(audio.to_vec())),
                );
                pending.drain(..taken);
            }
        }
        self.end += slices.len() as u64;
        self.slices.extend(slices.into_iter().map(Arc::new));
    }

    /// Forgets what is too old.
    pub fn trim(&mut self) {
        let affordable = MOST_BYTES / (self.geometry.bins() * size_of::<Iq>());
        let kept = affordable.min(self.slice_at(KEPT) as usize).max(1);
        self.slices.drain(..self.slices.len().saturating_sub(kept));
    }

    /// Forgets everything, when the input has been retuned.
    pub fn clear(&mut self) {
        self.slices.clear();
    }

    /// When the slice of this number begins.
    pub fn time_of(&self, slice: u64) -> Duration {
        Duration::from_secs(slice * self.geometry.hop_samples() as u64) / SAMPLE_RATE
    }

    /// When the last slice ends.
    pub fn now(&self) -> Duration {
        self.time_of(self.end)
    }

    /// The number of the oldest slice that is kept and does not begin before `time`.
    pub fn first_after(&self, time: Duration) -> u64 {
        self.slice_at(time)
            .clamp(self.end - self.slices.len() as u64, self.end)
    }

    fn slice_at(&self, time: Duration) -> u64 {
        time.div_duration_f64(self.time_of(1)).ceil() as u64
    }

    /// The slices from the number `first` on.
    pub fn since(&self, first: u64) -> impl Iterator<Item = &Arc<Slice>> {
        self.slices.iter().skip(
            self.slices
                .len()
                .saturating_sub((self.end - first) as usize),
        )
    }

    /// The offsets of what might be carriers, the strongest first.
    pub fn carriers(&self) -> Vec<Hertz> {
        let recent = self.since(self.first_after(self.now().saturating_sub(LOOK)));
        let blocks = recent.filter_map(|slice| match &**slice {
            Slice::Bins(bins) => Some(&bins[..]),
            Slice::Audio(_) => None,
        });
        channelizer::carriers(self.geometry, blocks)
    }
}
