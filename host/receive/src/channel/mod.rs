//! One channel, whatever it carries.

mod calls;
mod fm;
mod ltr;
mod phase1;
mod phase2;
mod search;
mod signal;

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Result, anyhow, ensure};
#[doc(hidden)]
pub use calls::CallLog;
use fm::{FmDecoder, SearchOrFm};
pub(crate) use ltr::LtrDecoder;
pub(crate) use phase1::words as phase1_words;
#[doc(hidden)]
pub use phase2::word as phase2_word;
use search::ModeSearch;
use twoslot_device::{Backend, DeviceError};
use twoslot_dsp::{Hertz, Kind};
pub use twoslot_phy::fm::Gate;
use twoslot_phy::ltr::{Emphasis, Polarity};
use twoslot_protocol::Direction;
use twoslot_protocol::ids::{Nac, SystemId, Wacn};
use twoslot_protocol::message::Frequency;
use twoslot_protocol::talker::AliasTable;
use twoslot_trunking::calls::Ending;

use crate::bank::{self, Contents};
use crate::system::{Context, SystemFollower};
use crate::worker::{ChannelDecoder, ChannelWorker, Width};
use crate::{Call, Content, Event};

/// How much live input without a message makes it look for the reason.
const DIAGNOSIS_DELAY: Duration = Duration::from_secs(12);

/// A kind of signal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mode {
    /// Any of the others, but for FM and for Phase 1 from radios.
    #[default]
    Auto,
    /// P25 Phase 1. The direction decides how trunking blocks are read.
    Phase1(Direction),
    /// P25 Phase 2.
    Phase2(Direction),
    /// LTR.
    Ltr(Direction),
    /// Conventional FM, from IQ.
    Fm,
}

/// How a channel is to be received.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// What it carries.
    pub mode: Mode,
    /// Its frequency. Without it, it is the source's one channel, or its centre.
    pub frequency: Option<Frequency>,
    /// The only P25 system to hear.
    pub nac: Option<Nac>,
    /// The WACN to expect. With `sysid` and `nac` it seeds the Phase 2 descrambler.
    pub wacn: Option<Wacn>,
    /// The system ID to expect.
    pub sysid: Option<SystemId>,
    /// What unscrambles Motorola's talker aliases.
    pub alias_table: Option<Arc<AliasTable>>,
    /// The Phase 2 modem.
    pub device: Backend,
    /// The only polarity of LTR words to take.
    pub polarity: Option<Polarity>,
    /// The only LTR area to hear.
    pub area: Option<u8>,
    /// Whether FM voice needs no de-emphasis.
    pub flat: bool,
    /// What opens the squelch of FM. Without any, every carrier does.
    pub gates: Vec<Gate>,
    /// Whether [`Mode::Auto`] also gives FM calls, until it recognizes another kind of signal.
    pub or_fm: bool,
    /// Whether a source's one channel is also given as [`Content::Samples`].
    pub samples: bool,
}

pub(crate) fn emphasis(flat: bool) -> Emphasis {
    if flat {
        Emphasis::Flat
    } else {
        Emphasis::Standard
    }
}

/// Gives a decoder's calls the numbers of their system, and knows which are in progress.
#[derive(Default)]
pub(crate) struct OpenCalls {
    count: u64,
    /// By the decoder's number.
    open: BTreeMap<u64, Call>,
}

impl OpenCalls {
    fn renumber(&mut self, event: &mut Event) {
        match &mut event.content {
            Content::CallStart(call) => {
                self.count += 1;
                let own = std::mem::replace(&mut call.number, self.count);
                self.open.insert(own, (**call).clone());
            }
            Content::Voice(number, _) | Content::Sound(number, _) => {
                if let Some(call) = self.open.get_mut(number) {
                    (*number, call.duration) = (call.number, event.t.saturating_sub(call.start));
                    call.frames += u32::from(matches!(event.content, Content::Voice(..)));
                }
            }
            Content::CallEnd(call) => {
                call.number = self
                    .open
                    .remove(&call.number)
                    .map_or(call.number, |open| open.number);
            }
            _ => {}
        }
    }

    /// Waits for a channel's events. If its decoder has failed, the calls that it had are ended.
    pub fn collect(
        &mut self,
        worker: &mut ChannelWorker<Event>,
        context: &mut Context<'_>,
    ) -> (Vec<Event>, Option<DeviceError>) {
        let mut output = worker.collect();
        let mut later = output
            .items
            .split_off(output.panic.as_ref().map_or(0, |panic| panic.1));
        let mut events = output.items;
        events.iter_mut().for_each(|event| self.renumber(event));
        if let Some((message, _)) = output.panic {
            context.decoder_failed(&message);
            events.extend(std::mem::take(&mut self.open).into_values().map(|call| {
                let call = Call {
                    ending: Some(Ending::Cut),
                    ..call
                };
                Event::new(call.start + call.duration, Content::CallEnd(Box::new(call)))
            }));
        }
        later.iter_mut().for_each(|event| self.renumber(event));
        events.append(&mut later);
        (events, output.error)
    }
}

/// Receives one channel as a system.
pub(crate) struct ChannelFollower {
    bank: usize,
    worker: ChannelWorker<Event>,
    frequency: Option<Frequency>,
    /// The number of the next slice to give as samples, if those are wanted.
    samples: Option<u64>,
    calls: OpenCalls,
    has_heard: bool,
    /// When to look for the reason that nothing was heard.
    diagnosis: Option<Duration>,
    given: Duration,
    settled: Duration,
}

impl ChannelFollower {
    pub fn new(settings: Settings, context: &Context<'_>) -> Result<Self> {
        let (frequency, samples) = (settings.frequency, settings.samples);
        let width = match settings.mode {
            Mode::Phase1(_) | Mode::Phase2(_) => Width::P25,
            Mode::Fm => Width::FmAtItsLevel,
            _ => Width::Fm,
        };
        let is_iq = context.banks.iter().all(|bank| bank.info.kind == Kind::Iq);
        ensure!(
            is_iq || settings.mode != Mode::Fm,
            "FM needs IQ, since discriminator audio does not show a carrier"
        );
        let mut follower = Self::of(frequency, width, context, move |kind| {
            let search = || ModeSearch::new(settings.clone(), kind);
            Ok(match settings.mode {
                Mode::Fm => Box::new(FmDecoder::new(&settings)),
                Mode::Auto if settings.or_fm => Box::new(SearchOrFm::new(search()?, &settings)),
                _ => Box::new(search()?),
            })
        })?;
        follower.samples = samples.then_some(0);
        Ok(follower)
    }

    /// Runs the decoder that `open` makes on the channel of `frequency`.
    pub fn of(
        frequency: Option<Frequency>,
        width: Width,
        context: &Context<'_>,
        open: impl Fn(Kind) -> Result<Box<dyn ChannelDecoder<Event>>, DeviceError> + Send + 'static,
    ) -> Result<Self> {
        let (index, offset) = match frequency.filter(|_| context.banks[0].is_wide()) {
            Some(frequency) => bank::covering(&context.banks, frequency)
                .ok_or_else(|| anyhow!("no source covers {frequency}"))?,
            None => (0, context.banks[0].channel.unwrap_or(Hertz(0.0))),
        };
        let bank = &*context.banks[index];
        let kind = bank.info.kind;
        let mut worker = ChannelWorker::open(
            context.pool,
            bank,
            (offset, width),
            Duration::ZERO,
            move || open(kind),
        );
        // A modem that cannot be had is better known now, and a board gives out its core only now.
        worker.start(bank, Duration::ZERO, false);
        worker.collect().error.map_or(Ok(()), Err)?;
        let stated = bank
            .correction
            .frequency(offset.0)
            .map(|hertz| Frequency(hertz.round() as i64));
        Ok(Self {
            bank: index,
            worker,
            frequency: if bank.is_wide() {
                frequency.or(stated)
            } else {
                stated.or(frequency)
            },
            samples: None,
            calls: OpenCalls::default(),
            has_heard: false,
            diagnosis: (bank.info.live && !bank.is_wide()).then_some(DIAGNOSIS_DELAY),
            given: Duration::ZERO,
            settled: Duration::ZERO,
        })
    }

    fn collect(&mut self, context: &mut Context<'_>) -> Result<(), DeviceError> {
        let (events, error) = self.calls.collect(&mut self.worker, context);
        if !self.has_heard && events.iter().any(|event| event.name().is_some()) {
            self.has_heard = true;
            context.banks[self.bank].survey().dismiss();
        }
        context.events.extend(
            events
                .into_iter()
                .map(|event| event.tuned_to(self.frequency)),
        );
        self.settled = self.given;
        error.map_or(Ok(()), Err)
    }

    fn tell_findings(&self, context: &mut Context<'_>) {
        let bank = &context.banks[self.bank];
        let findings = bank.survey().findings(self.worker.offset, bank.info.center);
        findings
            .into_iter()
            .for_each(|finding| context.warn(finding));
    }
}

impl SystemFollower for ChannelFollower {
    fn step(&mut self, context: &mut Context<'_>) -> Result<(), DeviceError> {
        self.collect(context)?;
        let bank = &*context.banks[self.bank];
        self.given = bank.now();
        self.worker.start(bank, self.given, false);
        if let Some(next) = &mut self.samples {
            for (number, slice) in bank.since(*next) {
                *next = number + 1;
                if let Contents::Channel(samples) = &slice.contents {
                    context
                        .events
                        .push(Event::new(slice.start, Content::Samples(samples.clone())));
                }
            }
        }
        // The next samples of a live channel may be long in coming, and a board is not read ahead.
        if bank.info.live && !bank.is_wide() {
            self.collect(context)?;
        }
        if self.diagnosis.take_if(|due| self.given >= *due).is_some() && !self.has_heard {
            context.warn(format_args!(
                "no message in the first {} s; still listening",
                DIAGNOSIS_DELAY.as_secs()
            ));
            self.tell_findings(context);
        }
        Ok(())
    }

    fn finish(&mut self, context: &mut Context<'_>) -> Result<(), DeviceError> {
        let collected = self.collect(context);
        self.worker
            .start(context.banks[self.bank], self.given, true);
        collected.and(self.collect(context))
    }

    fn diagnose(&mut self, context: &mut Context<'_>) {
        let bank = &context.banks[self.bank];
        let clipping = bank.survey().clipping();
        match (self.has_heard, bank.is_wide()) {
            (_, true) => {}
            (true, _) => clipping
                .into_iter()
                .for_each(|clipping| context.warn(clipping)),
            (false, _) => {
                context.warn("nothing was decoded");
                self.tell_findings(context);
            }
        }
    }

    fn settled(&self) -> Duration {
        self.settled
    }
}

#[cfg(test)]
mod tests {
    use twoslot_dsp::{Block, Kind};
    use twoslot_source::Info;

    use super::*;
    use crate::Air;
    use crate::bank::{Bank, Slicer};
    use crate::worker::Pool;

    /// Starts a call with its first block, and panics on a sample of 1.
    struct Fragile(Option<Call>);

    impl ChannelDecoder<Event> for Fragile {
        fn feed(&mut self, block: Block<'_>, out: &mut Vec<Event>) -> Result<(), DeviceError> {
            assert!(
                !matches!(block, Block::Audio(&[.., last]) if last > 0.5),
                "on purpose"
            );
            if self.0.is_none() {
                let call = self.0.insert(Call::new(Air::P25(None), Duration::ZERO));
                out.push(Event::new(
                    Duration::ZERO,
                    Content::CallStart(Box::new(call.clone())),
                ));
            }
            Ok(())
        }

        fn finish(self: Box<Self>, out: &mut Vec<Event>) -> Result<(), DeviceError> {
            out.extend(
                self.0
                    .map(|call| Event::new(Duration::ZERO, Content::CallEnd(Box::new(call)))),
            );
            Ok(())
        }
    }

    #[test]
    fn a_decoder_that_panics_costs_its_call_and_the_next_is_received() {
        let (pool, mut bank) = (
            Pool::default(),
            Bank::new(Info::new(Kind::Audio, 48_000), Some(Hertz(0.0))),
        );
        let (mut slicer, mut slices) = (Slicer::new(&bank), Vec::new());
        for level in [0.0, 1.0, 0.0] {
            slicer.feed(Some(Block::Audio(&[level; 4800])), &mut slices);
        }
        let mut context = Context {
            banks: vec![&mut bank],
            pool: &pool,
            events: Vec::new(),
        };
        let mut follower =
            ChannelFollower::of(None, Width::Fm, &context, |_| Ok(Box::new(Fragile(None))))
                .unwrap();
        context.banks[0].push(slices);
        follower.step(&mut context).unwrap();
        follower.finish(&mut context).unwrap();
        let told = context.events.iter().map(|event| match &event.content {
            Content::CallStart(call) => format!("start {} at {:?}", call.number, call.start),
            Content::CallEnd(call) => format!("end {} {:?}", call.number, call.ending),
            Content::Fault(text) => format!("fault {}", text.contains("on purpose")),
            other => panic!("{other:?}"),
        });
        assert_eq!(
            Vec::from_iter(told),
            [
                "fault true",
                "start 1 at 0ns",
                "end 1 Some(Cut)",
                "start 2 at 200ms",
                "end 2 None"
            ]
        );
    }
}
