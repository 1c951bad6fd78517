//! The receiver of one channel, on a thread of its own.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;
use std::time::Duration;

use twoslot_protocol::ids::Nac;
use twoslot_trunking::p25::Phase;

use super::history::{History, Slice};
use twoslot_device::DeviceError;
use twoslot_dsp::channelizer::Tap;
use twoslot_dsp::{Block, Hertz};
use twoslot_phy::p25::Decoded;
use twoslot_phy::p25::{Decoder, Expected};

/// How far one reading moves the measurements.
const SMOOTHING: f64 = 0.1;

/// Slices, and whether they are the last.
type Job = (Vec<Arc<Slice>>, bool);
/// What was decoded, and the level.
type Outcome = Result<(Vec<Decoded>, f64), DeviceError>;

#[derive(Clone, Copy, Debug)]
pub(super) struct Measured {
    /// The carrier's distance from the centre of the input.
    pub offset: f64,
    pub quality_db: f64,
    pub mirrored: bool,
    /// When something was last decoded.
    pub time: Duration,
}

pub(super) struct Ear {
    pub phase: Phase,
    /// Where it listens.
    pub offset: Hertz,
    pub level_dbfs: f64,
    pub measured: Option<Measured>,
    /// What it has decoded of the system that is wanted, until that is taken.
    pub decoded: Vec<Decoded>,
    /// The NAC that the channel last showed.
    nac: Option<Nac>,
    /// The number of the next slice.
    next: u64,
    is_busy: bool,
    jobs: Sender<Job>,
    outcomes: Receiver<Outcome>,
}

impl Ear {
    /// Starts to listen at `offset`, as early as the history and `since` allow.
    pub fn open(history: &History, offset: Hertz, since: Duration, expected: Expected) -> Self {
        let (first, kind, phase) = (history.first_after(since), history.kind(), expected.phase);
        let (mut tap, origin) = (Tap::new(history.geometry, offset), history.time_of(first));
        let offset = tap.offset();
        let ((jobs, inbox), (outbox, outcomes)) = (mpsc::channel::<Job>(), mpsc::channel());
        // A simulated modem cannot move between threads, so the decoder is made on this one.
        thread::spawn(move || {
            let (mut number, mut open) = (first, None);
            let mut work = |(slices, last): Job| -> Outcome {
                let mut decoder = open
                    .take()
                    .map_or_else(|| Decoder::open(kind, &expected), Ok)?;
                let (mut decoded, mut samples) = (Vec::new(), Vec::new());
                for slice in slices {
                    decoded.extend(decoder.feed(match &*slice {
                        Slice::Audio(audio) => Block::Audio(audio),
                        Slice::Bins(bins) => {
                            samples.clear();
                            tap.take(number, bins, &mut samples);
                            Block::Iq(&samples)
                        }
                    })?);
                    number += 1;
                }
                match last {
                    true => decoded.extend(decoder.finish()?),
                    false => open = Some(decoder),
                }
                decoded.iter_mut().for_each(|decoded| decoded.delay(origin));
                Ok((decoded, tap.level_dbfs()))
            };
            inbox.iter().try_for_each(|job| outbox.send(work(job)))
        });
        Self {
            phase,
            offset,
            level_dbfs: f64::NEG_INFINITY,
            measured: None,
            decoded: Vec::new(),
            nac: None,
            next: first,
            is_busy: false,
            jobs,
            outcomes,
        }
    }

    /// Gives it the slices that it has not had. It must have been collected from since the last.
    pub fn start(&mut self, history: &History, last: bool) {
        let slices = Vec::from_iter(history.since(self.next).cloned());
        self.next += slices.len() as u64;
        self.is_busy = true;
        // If the thread has gone, collecting says so.
        let _ = self.jobs.send((slices, last));
    }

    /// Waits for its work, and keeps what has the NAC `wanted`. Returns the rest.
    pub fn collect(&mut self, wanted: Option<Nac>) -> Result<Vec<Decoded>, DeviceError> {
        let mut foreign = Vec::new();
        if !std::mem::take(&mut self.is_busy) {
            return Ok(foreign);
        }
        let decoded;
        (decoded, self.level_dbfs) = self
            .outcomes
            .recv()
            .expect("a receiver's thread has panicked")?;
        for decoded in decoded {
            self.nac = decoded.nac().or(self.nac);
            if self
                .nac
                .zip(wanted)
                .is_some_and(|(nac, wanted)| nac != wanted)
            {
                foreign.push(decoded);
                continue;
            }
            let (error, quality_db, mirrored) = decoded.measured();
            let now = Measured {
                offset: self.offset.0 + error.0,
                quality_db,
                mirrored,
                time: decoded.time(),
            };
            let before = self.measured.unwrap_or(now);
            let smooth = |before: f64, now: f64| before + SMOOTHING * (now - before);
            self.measured = Some(Measured {
                offset: smooth(before.offset, now.offset),
                quality_db: smooth(before.quality_db, quality_db),
                ..now
            });
            self.decoded.push(decoded);
        }
        Ok(foreign)
    }

    /// How many of the messages that it holds are those of a control channel.
    pub fn control_messages(&self) -> usize {
        count_control(&self.decoded)
    }
}

pub(super) fn count_control(decoded: &[Decoded]) -> usize {
    let messages = decoded.iter().flat_map(Decoded::messages);
    messages.filter(|(_, message)| message.is_control()).count()
}
