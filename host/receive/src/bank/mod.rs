//! A source's recent past, in slices from which any channel can be taken.
//!
//! Slices, decoders and followers count in receiver time, which includes gaps and is the same for
//! all sources. The [`Timeline`] turns that into an event's `t` and `utc`.

mod correction;
mod intake;
mod slicer;
mod timeline;

use std::collections::VecDeque;
use std::ops::{Range, RangeInclusive};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

pub use correction::{Basis, FrequencyCorrection, NEAR, on_raster, tolerance};
pub use intake::{Batch, Break, Epoch, Intake};
pub use slicer::{Contents, Slice, Slicer};
pub use timeline::Timeline;
use twoslot_dsp::channelizer::{self, Geometry};
use twoslot_dsp::{Hertz, Iq, Kind, SAMPLE_RATE, Survey};
use twoslot_protocol::message::Frequency;
use twoslot_source::Info;

/// How much is always kept.
pub const HISTORY: Duration = Duration::from_millis(1500);
/// How much is kept for a follower that is behind.
const LONGEST_HISTORY: Duration = Duration::from_secs(6);
/// Neither may take more bytes than this.
const MOST_BYTES: usize = 48 << 20;
/// How much a search for carriers looks at.
pub const SPECTRUM_SPAN: Duration = Duration::from_millis(200);
/// The least input between two steps of a follower.
pub const STEP: Duration = Duration::from_millis(70);
/// How long a radio is given to say that it has been retuned.
const RETUNE_TIMEOUT: Duration = Duration::from_secs(5);

/// The slices of one source, which all its systems share.
pub struct Bank {
    pub info: Info,
    pub geometry: Geometry,
    /// Present if the source is cut down to one channel, this far from its centre.
    pub channel: Option<Hertz>,
    pub correction: FrequencyCorrection,
    pub timeline: Timeline,
    /// All that has gone missing.
    pub lost: Duration,
    /// The centre that a follower wants, until it is passed on.
    pub tuning: Option<Hertz>,
    survey: Arc<Mutex<Survey>>,
    /// The centre that the radio has been asked for, and when. Slices before it are of no use.
    retuning: Option<(Hertz, Duration)>,
    slices: VecDeque<Arc<Slice>>,
    /// The number of the next slice.
    end: u64,
    now: Duration,
}

impl Bank {
    pub fn new(info: Info, channel: Option<Hertz>) -> Self {
        Self {
            info,
            geometry: Geometry::new(if info.kind == Kind::Iq {
                info.rate
            } else {
                SAMPLE_RATE
            }),
            channel,
            correction: FrequencyCorrection::new(info.center),
            timeline: Timeline::default(),
            lost: Duration::ZERO,
            tuning: None,
            survey: Arc::new(Mutex::new(Survey::new(
                info.kind,
                info.rate,
                info.full_scale,
            ))),
            retuning: None,
            slices: VecDeque::new(),
            end: 0,
            now: Duration::ZERO,
        }
    }

    /// What the source's raw samples are like.
    pub fn survey(&self) -> MutexGuard<'_, Survey> {
        self.survey.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Whether channels can be taken from it, or it is one already.
    pub fn is_wide(&self) -> bool {
        self.info.kind == Kind::Iq && self.channel.is_none()
    }

    /// How far from the centre a channel can lie.
    pub fn reach(&self) -> f64 {
        if self.is_wide() {
            self.geometry.reach().0
        } else {
            0.0
        }
    }

    /// The frequencies that it holds, once its centre is known.
    pub fn span(&self) -> Option<RangeInclusive<Frequency>> {
        let reach = if self.is_wide() { self.reach() } else { -1.0 };
        let center = self.correction.center()?;
        Some(Frequency((center - reach) as i64)..=Frequency((center + reach) as i64))
    }

    pub fn push(&mut self, slices: impl IntoIterator<Item = Slice>) {
        for slice in slices {
            self.now = slice.end;
            self.end += 1;
            self.retuning
                .take_if(|(_, asked)| slice.start > *asked + RETUNE_TIMEOUT);
            if self.retuning.is_none() {
                self.slices.push_back(Arc::new(slice));
            }
        }
    }

    /// Asks for a new centre, and forgets what came from the old.
    pub fn tune(&mut self, center: f64) -> Hertz {
        let center = self.correction.tune(center);
        self.slices.clear();
        (self.tuning, self.retuning) = (Some(center), Some((center, self.now)));
        center
    }

    pub fn is_retuning(&self) -> bool {
        self.retuning.is_some()
    }

    /// The slices from here on have this centre.
    pub fn retuned(&mut self, center: Hertz) {
        match self.retuning {
            Some((wanted, _)) if wanted == center => self.retuning = None,
            Some(_) => {}
            None => {
                self.slices.clear();
                self.correction.restate(center);
            }
        }
    }

    /// How far back it can keep slices.
    pub fn capacity(&self) -> Duration {
        let slices = (MOST_BYTES / (self.geometry.bins() * size_of::<Iq>())).max(1);
        LONGEST_HISTORY
            .min(Duration::from_secs((slices * self.geometry.hop_samples()) as u64) / SAMPLE_RATE)
    }

    /// Forgets what is old, but for what a follower has `needed` since then.
    pub fn trim(&mut self, needed: Option<Duration>) {
        let usual = self.now.saturating_sub(if self.channel.is_some() {
            Duration::ZERO
        } else {
            HISTORY
        });
        let since = needed.map_or(usual, |needed| needed.min(usual));
        let since = since.max(self.now.saturating_sub(self.capacity()));
        self.slices
            .drain(..self.slices.partition_point(|slice| slice.end <= since));
    }

    /// When the last slice ends.
    pub fn now(&self) -> Duration {
        self.now
    }

    /// The number of the oldest slice that is kept and does not begin before `time`.
    pub fn first_after(&self, time: Duration) -> u64 {
        let later = self.slices.len() - self.slices.partition_point(|slice| slice.start < time);
        self.end - later as u64
    }

    /// The slices that are kept from the number `first` on, each with its number.
    pub fn since(&self, first: u64) -> impl Iterator<Item = (u64, &Arc<Slice>)> {
        let oldest = self.end - self.slices.len() as u64;
        (oldest..)
            .zip(&self.slices)
            .skip(first.saturating_sub(oldest) as usize)
    }

    /// The offsets of what might be carriers during `times`, the strongest first.
    pub fn carriers(&self, times: Range<Duration>) -> Vec<Hertz> {
        let slices = self
            .since(self.first_after(times.start))
            .map(|(_, slice)| slice);
        let blocks = slices
            .take_while(|slice| slice.start < times.end)
            .filter_map(|slice| match &slice.contents {
                Contents::Bins(_, bins) => Some(&bins[..]),
                Contents::Channel(_) => None,
            });
        channelizer::carriers(self.geometry, blocks)
    }

    /// The same for the latest slices.
    pub fn latest_carriers(&self) -> Vec<Hertz> {
        self.carriers(self.now.saturating_sub(SPECTRUM_SPAN)..self.now)
    }
}

/// When the latest of the banks' slices ends.
pub fn latest(banks: &[&mut Bank]) -> Duration {
    banks.iter().map(|bank| bank.now).max().unwrap_or_default()
}

/// The bank that holds `frequency` farthest from its edge, and the offset there.
pub fn covering(banks: &[&mut Bank], frequency: Frequency) -> Option<(usize, Hertz)> {
    let now = latest(banks);
    let places = banks.iter().enumerate().filter_map(|(index, bank)| {
        let offset = bank.correction.offset(frequency)?;
        // One that has stalled is the last resort.
        let merit = (
            bank.now + HISTORY >= now,
            (bank.reach() - offset.0.abs()) as i64,
        );
        (merit.1 >= 0).then_some((merit, index, offset))
    });
    places
        .max_by_key(|place| place.0)
        .map(|(_, index, offset)| (index, offset))
}
