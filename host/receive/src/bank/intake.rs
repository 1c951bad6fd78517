//! Reads a source, and turns its pieces into batches of slices in receiver time.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use chrono::{DateTime, TimeDelta, Utc};
use twoslot_dsp::{Hertz, Survey};
use twoslot_source::files::Error;
use twoslot_source::{Clocked, Info, Piece, Source};

use super::timeline::Knot;
use super::{Bank, STEP, Slice, Slicer};

/// How much of a file's one channel is worth the trip to a worker.
const CHANNEL_BATCH: Duration = Duration::from_millis(500);
/// The most by which receiver time is moved toward the clock's, once a second. A crystal's error
/// would otherwise carry the sources of one site apart.
const SLEW: TimeDelta = TimeDelta::milliseconds(1);
/// A clock that is this far behind receiver time has been set back.
const SET_BACK: TimeDelta = TimeDelta::seconds(5);

/// The clock's time at which receiver time began, shared by the sources that it aligns.
pub type Epoch = Arc<Mutex<Option<DateTime<Utc>>>>;

/// What follows a batch's slices, if it is not more of the same.
pub enum Break {
    Gap(Duration),
    Retuned(Hertz),
    End(Result<(), Error>),
}

#[derive(Default)]
pub struct Batch {
    pub slices: Vec<Slice>,
    pub knots: Vec<Knot>,
    pub then: Option<Break>,
    /// Whether the source is a radio that cannot be made to wait.
    pub keeps_time: bool,
}

pub struct Intake {
    source: Clocked<Box<dyn Source>>,
    info: Info,
    slicer: Slicer,
    survey: Arc<Mutex<Survey>>,
    epoch: Epoch,
    /// The least length of a batch.
    length: Duration,
    /// The index of the sample at the slicer's origin, and of the next.
    first: u64,
    next: u64,
    /// The latest, unless the next samples must begin a new one.
    knot: Option<Knot>,
    slewed: Duration,
}

impl Intake {
    pub fn new(source: Box<dyn Source>, bank: &Bank, epoch: Epoch) -> Self {
        Self {
            source: Clocked::new(source),
            info: bank.info,
            slicer: Slicer::new(bank),
            survey: bank.survey.clone(),
            epoch,
            length: match bank.channel {
                None => STEP,
                Some(_) if bank.info.live => Duration::from_nanos(1),
                Some(_) => CHANNEL_BATCH,
            },
            first: 0,
            next: 0,
            knot: None,
            slewed: Duration::ZERO,
        }
    }

    pub fn tune(&mut self, center: Hertz) -> Result<(), Error> {
        self.source.tune(center)
    }

    /// Waits for the next batch. None follows one that ends in [`Break::End`].
    pub fn read(&mut self) -> Batch {
        let mut batch = Batch::default();
        let length = |slices: &[Slice]| {
            slices
                .iter()
                .map(|slice| slice.end - slice.start)
                .sum::<Duration>()
        };
        while batch.then.is_none() && length(&batch.slices) < self.length {
            let elapsed = self.info.length(self.next - self.first);
            let time = self.slicer.origin + elapsed;
            match self.source.next() {
                Ok(Some(Piece::Samples { block, utc, .. })) => {
                    let mut step = TimeDelta::zero();
                    if let Some(utc) = utc.filter(|_| {
                        self.next == 0
                            || self.info.live && time >= self.slewed + Duration::from_secs(1)
                    }) {
                        let mut epoch = self.epoch.lock().unwrap_or_else(PoisonError::into_inner);
                        let behind = utc - time - *epoch.get_or_insert(utc - time);
                        step = match self.next {
                            0 => behind.max(step),
                            _ if behind < -SET_BACK => {
                                *epoch = Some(utc - time);
                                step
                            }
                            _ if behind.abs() > SLEW * 10 => behind.clamp(-SLEW, SLEW),
                            _ => step,
                        };
                        self.slewed = time;
                    }
                    let moved = step.abs().to_std().unwrap_or_default();
                    let origin = &mut self.slicer.origin;
                    *origin = if step < TimeDelta::zero() {
                        origin.saturating_sub(moved)
                    } else {
                        *origin + moved
                    };
                    let knot = Knot {
                        time: *origin + elapsed,
                        t: self.info.length(self.next),
                        utc,
                    };
                    let follows = |last: Knot| {
                        let expected = last.utc.map(|utc| utc + knot.time - last.time);
                        step.is_zero()
                            && expected
                                .zip(utc)
                                .is_none_or(|(expected, utc)| (utc - expected).abs() < SLEW * 2)
                    };
                    if !self.knot.is_some_and(follows) {
                        batch.knots.push(*self.knot.insert(knot));
                    }
                    self.next += block.len() as u64;
                    self.survey
                        .lock()
                        .unwrap_or_else(PoisonError::into_inner)
                        .feed(block);
                    self.slicer.feed(Some(block), &mut batch.slices);
                }
                // Before the first sample nothing is missing: the source has only begun late.
                Ok(Some(Piece::Gap(_))) if self.next == 0 => {}
                Ok(Some(Piece::Gap(gap))) => {
                    self.slicer.restart(time + gap, &mut batch.slices);
                    (self.first, self.knot, batch.then) = (self.next, None, Some(Break::Gap(gap)));
                }
                Ok(Some(Piece::Retuned(center))) => batch.then = Some(Break::Retuned(center)),
                end => {
                    batch.then = Some(Break::End(end.map(drop)));
                    self.slicer.feed(None, &mut batch.slices);
                }
            }
        }
        batch.keeps_time = self.source.keeps_time();
        batch
    }
}
