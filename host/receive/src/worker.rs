//! Channel decoders, and the fixed pool of threads that they run on.
//!
//! A decoder stays on the thread that made it, since a simulated modem cannot move.

use std::any::Any;
use std::collections::{HashMap, VecDeque};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread;
use std::time::Duration;

use twoslot_device::DeviceError;
use twoslot_dsp::channelizer::Tap;
use twoslot_dsp::samples::Samples;
use twoslot_dsp::{Block, Hertz, Iq, Kind, SAMPLE_RATE};

use crate::bank::{Bank, Contents, Slice};

/// The most of a gap that a decoder is told of. Every call has timed out by then.
const LONGEST_GAP: Duration = Duration::from_secs(5);
/// Slices that are less far apart have only been moved by a clock's correction.
const SHORTEST_GAP: Duration = Duration::from_millis(5);
/// The most steps between a decoder's time and the receiver's that are remembered.
const MOST_STEPS: usize = 1024;
/// The most threads of a pool.
const MOST_WORKERS: usize = 16;

/// What has times on a decoder's clock.
pub trait Timed: Send + 'static {
    /// Moves them to another.
    fn retime(&mut self, clock: &dyn Fn(Duration) -> Duration);
}

/// Turns one channel's samples, at 48 kS/s, into messages and voice. It does no I/O, and its times
/// count from its first sample.
pub trait ChannelDecoder<T> {
    fn feed(&mut self, block: Block<'_>, out: &mut Vec<T>) -> Result<(), DeviceError>;

    /// This many samples are missing. Taken as silence, they end the frame that they cut, keep the
    /// slot clock, and let a call outlive only a short gap.
    fn gap(&mut self, kind: Kind, samples: usize, out: &mut Vec<T>) -> Result<(), DeviceError> {
        const PIECE: usize = SAMPLE_RATE as usize / 10;
        (0..samples).step_by(PIECE).try_for_each(|done| {
            self.feed(
                Samples::silence(kind, PIECE.min(samples - done)).block(),
                out,
            )
        })
    }

    /// Gives out what is left at the end.
    fn finish(self: Box<Self>, out: &mut Vec<T>) -> Result<(), DeviceError>;
}

type Opened<T> = Result<Box<dyn ChannelDecoder<T>>, DeviceError>;
type Job = Box<dyn FnOnce(&mut HashMap<u64, Box<dyn Any>>) + Send>;

/// A thread for each core. They end when the pool and its channels have been dropped.
pub struct Pool(Vec<Arc<Sender<Job>>>);

impl Default for Pool {
    fn default() -> Self {
        let start = |_| {
            let (jobs, inbox) = channel::<Job>();
            thread::spawn(move || {
                let mut channels = HashMap::new();
                inbox.iter().for_each(|job| job(&mut channels));
            });
            Arc::new(jobs)
        };
        let count = thread::available_parallelism().map_or(1, usize::from);
        Self((0..count.min(MOST_WORKERS)).map(start).collect())
    }
}

/// What a decoder made of some slices.
pub struct DecoderOutput<T> {
    /// In receiver time.
    pub items: Vec<T>,
    /// The message of a panic. The decoder was replaced by a new one after this many items.
    pub panic: Option<(String, usize)>,
    pub error: Option<DeviceError>,
    level_dbfs: Option<f64>,
}

impl<T> Default for DecoderOutput<T> {
    fn default() -> Self {
        Self {
            items: Vec::new(),
            panic: None,
            error: None,
            level_dbfs: None,
        }
    }
}

/// A channel as its thread has it.
struct Running<T> {
    open: Box<dyn Fn() -> Opened<T> + Send>,
    decoder: Option<Box<dyn ChannelDecoder<T>>>,
    kind: Kind,
    tap: Option<Tap>,
    samples: Vec<Iq>,
    /// The samples that the decoder has had, and the receiver time that they end at.
    count: u64,
    end: Duration,
    /// From each of these times of the decoder on, the receiver time that goes with it.
    steps: VecDeque<(Duration, Duration)>,
}

fn length(samples: u64) -> Duration {
    Duration::from_secs(samples) / SAMPLE_RATE
}

impl<T: Timed> Running<T> {
    fn decoder(&mut self) -> Result<&mut Box<dyn ChannelDecoder<T>>, DeviceError> {
        let decoder = match self.decoder.take() {
            Some(decoder) => decoder,
            None => {
                (self.count, self.steps) = Default::default();
                (self.open)()?
            }
        };
        Ok(self.decoder.insert(decoder))
    }

    fn feed(&mut self, slice: &Slice, out: &mut Vec<T>) -> Result<(), DeviceError> {
        self.decoder()?;
        let missing = slice.start.saturating_sub(self.end).min(LONGEST_GAP);
        if !self.steps.is_empty() && missing > SHORTEST_GAP {
            let (kind, samples) = (self.kind, (missing * SAMPLE_RATE).as_secs());
            self.decoder()?.gap(kind, samples as usize, out)?;
            self.count += samples;
        }
        if self.steps.is_empty() || slice.start != self.end {
            self.steps.push_back((length(self.count), slice.start));
            self.steps
                .drain(..self.steps.len().saturating_sub(MOST_STEPS));
        }
        self.end = slice.end;
        self.samples.clear();
        let block = match (&slice.contents, &mut self.tap) {
            (Contents::Channel(samples), _) => samples.block(),
            (Contents::Bins(number, bins), tap) => {
                tap.iter_mut()
                    .for_each(|tap| tap.take(*number, bins, &mut self.samples));
                Block::Iq(&self.samples)
            }
        };
        self.count += block.len() as u64;
        self.decoder
            .as_mut()
            .map_or(Ok(()), |decoder| decoder.feed(block, out))
    }

    /// Runs one step of the decoder, and keeps what it gave even if it then fails.
    fn guard(
        &mut self,
        output: &mut DecoderOutput<T>,
        step: impl FnOnce(&mut Self, &mut Vec<T>) -> Result<(), DeviceError>,
    ) {
        let known = output.items.len();
        let outcome = catch_unwind(AssertUnwindSafe(|| step(self, &mut output.items)));
        let clock = |own: Duration| {
            let next = self.steps.partition_point(|step| step.0 <= own).max(1);
            let (from, time) = self.steps.get(next - 1).copied().unwrap_or_default();
            (time + own).saturating_sub(from)
        };
        output.items[known..]
            .iter_mut()
            .for_each(|item| item.retime(&clock));
        match outcome {
            Ok(result) => output.error = output.error.take().or(result.err()),
            Err(panic) => {
                self.decoder = None;
                output
                    .panic
                    .get_or_insert((panic_message(&*panic), output.items.len()));
            }
        }
    }

    fn run(&mut self, slices: &[Arc<Slice>], last: bool) -> DecoderOutput<T> {
        let mut output = DecoderOutput::default();
        self.guard(&mut output, |channel, _| channel.decoder().map(drop));
        for slice in slices {
            if output.error.is_none() {
                self.guard(&mut output, |channel, out| channel.feed(slice, out));
            }
        }
        if let Some(decoder) = self.decoder.take_if(|_| last) {
            self.guard(&mut output, |_, out| decoder.finish(out));
        }
        output.level_dbfs = self
            .tap
            .as_ref()
            .filter(|_| !slices.is_empty())
            .map(Tap::level_dbfs);
        output
    }
}

/// What a panic said.
pub fn panic_message(panic: &(dyn Any + Send)) -> String {
    let text = panic
        .downcast_ref::<&str>()
        .copied()
        .or(panic.downcast_ref::<String>().map(String::as_str));
    text.unwrap_or("no message").into()
}

/// How much of a wide source a channel takes.
#[derive(Clone, Copy, Debug)]
pub enum Width {
    /// 12.5 kHz, with sharp edges.
    P25,
    /// 20 kHz.
    Fm,
    /// The same, without the gain that suits a modem.
    FmAtItsLevel,
}

/// One channel of a bank, with its decoder on a thread of the pool.
pub struct ChannelWorker<T> {
    /// Where it listens.
    pub offset: Hertz,
    /// In decibels relative to a full-scale carrier, once a wide source has been heard.
    pub level_dbfs: Option<f64>,
    /// The number of the next slice.
    next: u64,
    id: u64,
    jobs: Arc<Sender<Job>>,
    /// Present while it works.
    pending: Option<Receiver<DecoderOutput<T>>>,
}

impl<T: Timed> ChannelWorker<T> {
    /// Starts to listen at `offset`, as early as the bank and `since` allow. `open` makes the
    /// decoder, and makes it again after a panic.
    pub fn open(
        pool: &Pool,
        bank: &Bank,
        (offset, width): (Hertz, Width),
        since: Duration,
        open: impl Fn() -> Opened<T> + Send + 'static,
    ) -> Self {
        static CHANNELS: AtomicU64 = AtomicU64::new(0);
        let id = CHANNELS.fetch_add(1, Ordering::Relaxed);
        let jobs = pool
            .0
            .iter()
            .min_by_key(|jobs| Arc::strong_count(jobs))
            .expect("a pool has a thread")
            .clone();
        let (kind, tap) = (
            bank.info.kind,
            bank.is_wide().then(|| match width {
                Width::P25 => Tap::new(bank.geometry, offset),
                Width::Fm => Tap::wide(bank.geometry, offset),
                Width::FmAtItsLevel => Tap::wide(bank.geometry, offset).without_gain(),
            }),
        );
        let offset = tap.as_ref().map_or(offset, Tap::offset);
        let _ = jobs.send(Box::new(move |channels| {
            let channel = Running {
                open: Box::new(open),
                decoder: None,
                kind,
                tap,
                samples: Vec::new(),
                count: 0,
                end: Duration::ZERO,
                steps: VecDeque::new(),
            };
            channels.insert(id, Box::new(channel));
        }));
        Self {
            offset,
            level_dbfs: None,
            next: bank.first_after(since),
            id,
            jobs,
            pending: None,
        }
    }

    /// Gives it the slices that it has not had and that end by `until`, and with `last` ends its
    /// input. It must have been collected from since the last start.
    pub fn start(&mut self, bank: &Bank, until: Duration, last: bool) {
        let mut slices = Vec::new();
        for (number, slice) in bank
            .since(self.next)
            .take_while(|(_, slice)| slice.end <= until)
        {
            self.next = number + 1;
            slices.push(slice.clone());
        }
        let (id, (outbox, pending)) = (self.id, channel());
        self.pending = Some(pending);
        // If the thread has gone, collecting says so.
        let _ = self.jobs.send(Box::new(move |channels| {
            if let Some(channel) = channels
                .get_mut(&id)
                .and_then(|channel| channel.downcast_mut::<Running<T>>())
            {
                let _ = outbox.send(channel.run(&slices, last));
            }
        }));
    }

    /// Waits for its work, if it has any.
    pub fn collect(&mut self) -> DecoderOutput<T> {
        let gone = |_| DecoderOutput {
            panic: Some(("its thread has ended".into(), 0)),
            ..DecoderOutput::default()
        };
        let output = self
            .pending
            .take()
            .map(|pending| pending.recv().unwrap_or_else(gone))
            .unwrap_or_default();
        self.level_dbfs = output.level_dbfs.or(self.level_dbfs);
        output
    }
}

impl<T> Drop for ChannelWorker<T> {
    fn drop(&mut self) {
        let id = self.id;
        let _ = self
            .jobs
            .send(Box::new(move |channels| drop(channels.remove(&id))));
    }
}
