//! The pipeline as a whole: any number of sources, and any number of systems on them.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Error, Result, anyhow, ensure};
use twoslot_dsp::Hertz;
use twoslot_source::Source;

use crate::bank::{Bank, Batch, Break, Epoch, Intake};
use crate::system::{Context, Running, SystemFollower};
use crate::worker::Pool;
use crate::{Content, Event, Output, Pace, Queue, channel, ltr, p25};

/// How long the other sources wait for a live one that has nothing to give.
const STALL_TIMEOUT: Duration = Duration::from_millis(300);

/// A source of a [`Receiver`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SourceId(usize);

/// What to receive.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum System {
    /// One channel, of any kind.
    Channel(channel::Settings),
    /// A P25 trunked site.
    P25(p25::Settings),
    /// An LTR site.
    Ltr(ltr::Settings),
}

enum Reader {
    Unopened(Box<dyn Source>),
    /// The only source is read on the receiver's thread, and never ahead of it.
    Here(Box<Intake>),
    /// One of several has a thread, which takes new centres.
    Apart(mpsc::Sender<Hertz>, mpsc::Receiver<Batch>),
    /// With whether it did so without an error.
    Ended(bool),
}

struct Input {
    name: String,
    reader: Reader,
    bank: Bank,
    /// The batch that waits for those of the other sources.
    head: Option<Batch>,
    stalled: bool,
}

/// Turns the samples of its sources into the events of its systems.
///
/// A source or a system that fails ends alone. [`finish`](Self::finish) then tells of it.
#[derive(Default)]
pub struct Receiver {
    inputs: Vec<Input>,
    systems: Vec<Running>,
    pool: Pool,
    pace: Pace,
    /// Rung by a source's thread when it has a batch.
    bell: Option<mpsc::Receiver<()>>,
    has_begun: bool,
    is_stopping: bool,
    error: Option<Error>,
    faults: u64,
}

impl Receiver {
    /// Adds a source from which any number of channels can be taken. `name` is for messages.
    pub fn add_source(&mut self, name: &str, source: impl Source + 'static) -> SourceId {
        self.add(name, Box::new(source), None)
    }

    /// Adds only the channel `offset` above a source's centre, which is cheaper.
    pub fn add_channel(
        &mut self,
        name: &str,
        source: impl Source + 'static,
        offset: Hertz,
    ) -> SourceId {
        self.add(name, Box::new(source), Some(offset))
    }

    fn add(&mut self, name: &str, source: Box<dyn Source>, channel: Option<Hertz>) -> SourceId {
        let bank = Bank::new(source.info(), channel);
        if bank.info.live {
            self.pace.set_live();
        }
        self.inputs.push(Input {
            name: name.into(),
            reader: Reader::Unopened(source),
            bank,
            head: None,
            stalled: false,
        });
        SourceId(self.inputs.len() - 1)
    }

    /// How far from its centre a channel of the source can lie.
    pub fn reach(&self, source: SourceId) -> Hertz {
        Hertz(self.inputs[source.0].bank.reach())
    }

    /// Adds a system, whose channels are taken from whichever of `sources` covers them. Its events
    /// carry `name`.
    pub fn add_system(&mut self, name: &str, sources: &[SourceId], system: System) -> Result<()> {
        ensure!(
            !sources.is_empty() && !self.has_begun,
            "a system needs a source, and comes before the first event"
        );
        let sources = Vec::from_iter(sources.iter().map(|source| source.0));
        let mut context = context(&mut self.inputs, &self.pool, &sources);
        let follower: Box<dyn SystemFollower> = match system {
            System::Channel(settings) => {
                Box::new(channel::ChannelFollower::new(settings, &context)?)
            }
            System::P25(settings) => Box::new(p25::SiteEvents::new(settings, &mut context)?),
            System::Ltr(settings) => Box::new(ltr::SiteFollower::new(settings, &context)?),
        };
        self.systems.push(Running::new(name, sources, follower));
        Ok(())
    }

    /// Has the systems that were added so far give [`Content::Settled`] and [`Content::Ended`].
    pub fn tell_progress(&mut self) {
        self.systems
            .iter_mut()
            .for_each(|system| system.tells_progress = true);
    }

    /// Whether a system has ended through an error of its own.
    pub fn has_failed_system(&self) -> bool {
        self.systems.iter().any(|system| system.has_failed)
    }

    /// What a [`Queue`] needs to know of the sources.
    pub fn pace(&self) -> Pace {
        self.pace.clone()
    }

    /// Ends the input at the next step, and the calls in progress with it.
    pub fn stop(&mut self) {
        self.is_stopping = true;
    }

    /// Takes the next samples, and gives their events: often none. `None` is the end.
    pub fn next_events(&mut self) -> Option<Vec<Event>> {
        if !std::mem::replace(&mut self.has_begun, true) {
            self.open();
        }
        if self.systems.iter().all(Running::has_ended) {
            return None;
        }
        let mut events = Vec::new();
        let fed = if self.is_stopping {
            None
        } else {
            self.next_batch()
        };
        let fed = fed.map(|(index, batch)| {
            self.take(index, batch, &mut events);
            index
        });
        for number in 0..self.systems.len() {
            let system = &mut self.systems[number];
            if system.has_ended() || fed.is_some_and(|index| !system.sources.contains(&index)) {
                continue;
            }
            let end = |&index: &usize| match self.inputs[index].reader {
                Reader::Ended(well) => Some(well),
                _ => fed.is_none().then_some(false),
            };
            let ended = system
                .sources
                .iter()
                .map(end)
                .try_fold(true, |all, well| Some(all & well?));
            let mut context = context(&mut self.inputs, &self.pool, &system.sources);
            let outcome = system.step(&mut context, ended);
            let time = context.now();
            events.append(&mut context.events);
            if let Err(error) = outcome {
                self.fail(time, error, self.systems.len() > 1, &mut events);
            }
        }
        self.tidy(&mut events);
        self.faults += events
            .iter()
            .filter(|event| matches!(event.content, Content::Fault(_)))
            .count() as u64;
        Some(events)
    }

    /// The first failure of a source, a system or a decoder.
    pub fn finish(self) -> Result<()> {
        self.error.map_or(Ok(()), Err)?;
        ensure!(
            self.faults == 0,
            "decoding failed {} time(s), as was reported",
            self.faults
        );
        Ok(())
    }

    /// Gives all events to `output`, on a thread of its own. An output that fails ends the input,
    /// and still gets the ends of the calls.
    pub fn run(mut self, output: impl Output + 'static) -> Result<()> {
        let mut queue = Queue::new("the output", output, self.pace());
        while let Some(events) = self.next_events() {
            if queue.take(events).is_err() {
                self.stop();
            }
        }
        let delivered = queue.finish();
        self.finish().and(delivered)
    }

    fn open(&mut self) {
        let recorded = self
            .inputs
            .iter()
            .map(|input| input.bank.info)
            .filter(|info| !info.live);
        let recorded = Arc::new(Mutex::new(recorded.filter_map(|info| info.start).min()));
        let (live, alone, (bell, rung)) = (
            Epoch::default(),
            self.inputs.len() == 1,
            mpsc::sync_channel(1),
        );
        self.bell = Some(rung);
        for input in &mut self.inputs {
            let Reader::Unopened(source) =
                std::mem::replace(&mut input.reader, Reader::Ended(true))
            else {
                continue;
            };
            let epoch = if input.bank.info.live {
                &live
            } else {
                &recorded
            };
            let mut intake = Intake::new(source, &input.bank, epoch.clone());
            if alone {
                input.reader = Reader::Here(Box::new(intake));
                continue;
            }
            let ((dial, tunings), (outbox, batches), bell) =
                (mpsc::channel(), mpsc::sync_channel(0), bell.clone());
            input.reader = Reader::Apart(dial, batches);
            thread::spawn(move || {
                loop {
                    let batch = match tunings
                        .try_iter()
                        .last()
                        .map_or(Ok(()), |center| intake.tune(center))
                    {
                        Ok(()) => intake.read(),
                        failed => Batch {
                            then: Some(Break::End(failed)),
                            ..Batch::default()
                        },
                    };
                    let is_last = matches!(batch.then, Some(Break::End(_)));
                    let _ = bell.try_send(());
                    if outbox.send(batch).is_err() || is_last {
                        break;
                    }
                }
            });
        }
    }

    /// The batch that is earliest in time, and the number of its source.
    fn next_batch(&mut self) -> Option<(usize, Batch)> {
        loop {
            let (deadline, mut is_open) = (Instant::now() + STALL_TIMEOUT, false);
            for input in self.inputs.iter_mut().filter(|input| input.head.is_none()) {
                let patience = match (input.bank.info.live, input.stalled) {
                    (false, _) => Duration::MAX,
                    (true, false) => deadline.saturating_duration_since(Instant::now()),
                    (true, true) => Duration::ZERO,
                };
                input.head = match &mut input.reader {
                    Reader::Here(intake) => Some(intake.read()),
                    Reader::Apart(_, batches) => match batches.recv_timeout(patience) {
                        Ok(batch) => Some(batch),
                        Err(RecvTimeoutError::Timeout) => None,
                        Err(RecvTimeoutError::Disconnected) => {
                            let cause = twoslot_source::files::Cause::Io(std::io::Error::other(
                                "its driver has failed",
                            ));
                            let error = twoslot_source::files::Error {
                                path: input.name.clone().into(),
                                cause,
                            };
                            Some(Batch {
                                then: Some(Break::End(Err(error))),
                                ..Batch::default()
                            })
                        }
                    },
                    _ => continue,
                };
                (input.stalled, is_open) = (input.head.is_none(), true);
            }
            let time = |input: &Input| {
                Some(
                    input
                        .head
                        .as_ref()?
                        .slices
                        .first()
                        .map_or(Duration::ZERO, |slice| slice.start),
                )
            };
            let heads = self
                .inputs
                .iter()
                .enumerate()
                .filter_map(|(index, input)| Some((time(input)?, index)));
            match heads.min() {
                Some((_, index)) => {
                    return self.inputs[index].head.take().map(|batch| (index, batch));
                }
                None if !is_open => return None,
                // The bell is rung just before the batch is offered, so it is looked for again.
                None => drop(self.bell.as_ref()?.recv_timeout(STALL_TIMEOUT / 30)),
            }
        }
    }

    fn take(&mut self, index: usize, batch: Batch, events: &mut Vec<Event>) {
        let Input { bank, reader, .. } = &mut self.inputs[index];
        bank.timeline.extend(batch.knots);
        bank.push(batch.slices);
        if batch.keeps_time {
            self.pace.set_real_time();
        }
        let now = bank.now();
        match batch.then {
            None => {}
            Some(Break::Retuned(center)) => bank.retuned(center),
            Some(Break::Gap(length)) => {
                bank.lost += length;
                let systems = self
                    .systems
                    .iter_mut()
                    .filter(|system| system.sources.contains(&index));
                systems.for_each(|system| system.gaps.push_back((now, length)));
            }
            Some(Break::End(end)) => {
                *reader = Reader::Ended(end.is_ok());
                if let Err(error) = end {
                    self.fail(now, error.into(), self.inputs.len() > 1, events);
                }
            }
        }
    }

    /// Keeps the first error for the end, and tells of it at once if `others` go on.
    fn fail(&mut self, time: Duration, error: Error, others: bool, events: &mut Vec<Event>) {
        if others {
            events.push(Event::new(time, Content::Fault(format!("{error:#}"))));
        }
        self.error.get_or_insert(error);
    }

    /// Passes on the followers' retunings, and lets the banks forget.
    fn tidy(&mut self, events: &mut Vec<Event>) {
        for index in 0..self.inputs.len() {
            let systems = self
                .systems
                .iter()
                .filter(|system| system.sources.contains(&index));
            let Input {
                bank, reader, name, ..
            } = &mut self.inputs[index];
            bank.trim(systems.filter_map(Running::needs_since).min());
            let tuned = match (bank.tuning.take(), reader) {
                (Some(center), Reader::Here(intake)) => intake.tune(center),
                // A thread that has gone says why with its last batch.
                (Some(center), Reader::Apart(dial, _)) => dial.send(center).or(Ok(())),
                _ => Ok(()),
            };
            if let Err(error) = tuned {
                let (now, error) = (
                    bank.now(),
                    anyhow!(error).context(format!("{name} could not be retuned")),
                );
                self.inputs[index].reader = Reader::Ended(false);
                self.fail(now, error, false, events);
            }
        }
    }
}

fn context<'a>(inputs: &'a mut [Input], pool: &'a Pool, sources: &[usize]) -> Context<'a> {
    let chosen = inputs
        .iter_mut()
        .enumerate()
        .filter(|(index, _)| sources.contains(index));
    Context {
        banks: chosen.map(|(_, input)| &mut input.bank).collect(),
        pool,
        events: Vec::new(),
    }
}
