//! What the receiver asks of each kind of system, and what it does for all of them alike.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::Duration;

use anyhow::{Result, anyhow};
use twoslot_device::DeviceError;
use twoslot_dsp::Finding;
use twoslot_dsp::diagnosis::CLIPPED_SHARE;

use crate::bank::{self, Bank};
use crate::worker::{Pool, Timed, panic_message};
use crate::{Content, Event, Health, Signal, Status};

const HEALTH_INTERVAL: Duration = Duration::from_secs(10);
const STATUS_INTERVAL: Duration = Duration::from_millis(200);
/// The least time between two warnings of one kind.
pub const WARNING_INTERVAL: Duration = Duration::from_secs(600);

impl Timed for Event {
    fn retime(&mut self, clock: &dyn Fn(Duration) -> Duration) {
        self.move_to(clock);
        if let Content::Voice(_, frame) = &mut self.content {
            frame.time = clock(frame.time);
        }
    }
}

/// What a follower works with in a step.
pub struct Context<'a> {
    /// Those of its sources.
    pub banks: Vec<&'a mut Bank>,
    pub pool: &'a Pool,
    /// What it has to tell, in receiver time.
    pub events: Vec<Event>,
}

impl Context<'_> {
    /// When the latest slice ends.
    pub fn now(&self) -> Duration {
        bank::latest(&self.banks)
    }

    pub fn warn(&mut self, text: impl ToString) {
        self.events
            .push(Event::new(self.now(), Content::Warning(text.to_string())));
    }

    /// Reports a decoder's panic.
    pub fn decoder_failed(&mut self, message: &str) {
        let text =
            format!("a decoder failed ({message}), and was restarted; its call is cut there");
        self.events
            .push(Event::new(self.now(), Content::Fault(text)));
    }
}

/// Opens channels in its banks, and turns what they decode into events.
pub trait SystemFollower: Send {
    /// Takes the banks' new slices. An error ends the system.
    fn step(&mut self, context: &mut Context<'_>) -> Result<(), DeviceError>;

    /// Ends the input, and with it every call.
    fn finish(&mut self, context: &mut Context<'_>) -> Result<(), DeviceError>;

    /// Says why nothing was received, if nothing was, once the input has ended without an error.
    fn diagnose(&mut self, context: &mut Context<'_>);

    /// The time up to which it has told everything.
    fn settled(&self) -> Duration;

    /// The oldest slices that it may still want, if those are older than usual.
    fn needs_since(&self) -> Option<Duration> {
        None
    }

    /// For a site: its messages so far, and the signal that stands for it.
    fn reception(&self, _banks: &[&mut Bank]) -> Option<(u64, Option<Signal>)> {
        None
    }

    /// Its channels and calls, if the user wants them shown.
    fn status(&self, _banks: &[&mut Bank]) -> Option<Status> {
        None
    }
}

/// The counts from which health is worked out.
#[derive(Clone, Copy, Default)]
struct Counts {
    time: Duration,
    messages: u64,
    clipped: u64,
    samples: u64,
    lost: Duration,
}

/// A system at work.
pub struct Running {
    name: Option<Arc<str>>,
    /// The numbers of its sources.
    pub sources: Vec<usize>,
    /// Absent once it has ended.
    follower: Option<Box<dyn SystemFollower>>,
    /// Gaps that the follower has not come to, each with its time.
    pub gaps: VecDeque<(Duration, Duration)>,
    /// At the last two reports of health.
    counts: Option<[Counts; 2]>,
    /// Whether each step ends with how far it has come.
    pub tells_progress: bool,
    pub has_failed: bool,
    /// The time of the latest event of health or of a gap.
    told: Duration,
    next_status: Duration,
    next_clipping_warning: Duration,
}

impl Running {
    pub fn new(name: &str, sources: Vec<usize>, follower: Box<dyn SystemFollower>) -> Self {
        Self {
            name: (!name.is_empty()).then(|| name.into()),
            sources,
            follower: Some(follower),
            gaps: VecDeque::new(),
            counts: None,
            tells_progress: false,
            has_failed: false,
            told: Duration::ZERO,
            next_status: Duration::ZERO,
            next_clipping_warning: Duration::ZERO,
        }
    }

    pub fn has_ended(&self) -> bool {
        self.follower.is_none()
    }

    pub fn needs_since(&self) -> Option<Duration> {
        self.follower.as_ref()?.needs_since()
    }

    /// Runs a step. `ended` says that the input has, and whether without an error. After an error
    /// of its own the system has ended too.
    pub fn step(&mut self, context: &mut Context<'_>, ended: Option<bool>) -> Result<()> {
        let Some(mut follower) = self.follower.take() else {
            return Ok(());
        };
        let mut guard =
            |work: &mut dyn FnMut(&mut Context<'_>) -> Result<(), DeviceError>| match catch_unwind(
                AssertUnwindSafe(|| work(context)),
            ) {
                Ok(result) => Ok(result?),
                Err(panic) => Err(anyhow!("the follower failed: {}", panic_message(&*panic))),
            };
        let mut outcome = guard(&mut |context| follower.step(context));
        let is_last = ended.is_some() || outcome.is_err();
        if is_last {
            outcome = outcome.and(guard(&mut |context| follower.finish(context)));
        }
        self.watch(&*follower, context, is_last);
        if ended == Some(true) && outcome.is_ok() {
            follower.diagnose(context);
        }
        if self.tells_progress {
            let content = if is_last {
                Content::Ended
            } else {
                Content::Settled
            };
            context.events.push(Event::new(follower.settled(), content));
        }
        self.has_failed = outcome.is_err();
        self.follower = (!is_last).then_some(follower);
        self.stamp(context);
        outcome
    }

    /// Adds the events about the reception itself.
    fn watch(&mut self, follower: &dyn SystemFollower, context: &mut Context<'_>, is_last: bool) {
        let time = if is_last {
            context.now()
        } else {
            follower.settled()
        };
        let latest = context
            .events
            .iter()
            .filter(|event| event.name().is_some())
            .map(|event| event.t)
            .max();
        let time = time.max(latest.unwrap_or_default());
        // What a follower finds in the history afterwards does not go back behind these.
        let found_late = context
            .events
            .iter_mut()
            .filter(|event| !event.is_word() && event.t < self.told);
        found_late.for_each(|event| event.t = self.told);
        while let Some((at, length)) = self.gaps.pop_front() {
            if at > time {
                self.gaps.push_front((at, length));
                break;
            }
            let place = context
                .events
                .iter()
                .position(|event| event.t > at)
                .unwrap_or(context.events.len());
            context
                .events
                .insert(place, Event::new(at, Content::Gap(length)));
            self.told = self.told.max(at);
        }
        let Some((messages, signal)) = follower.reception(&context.banks) else {
            return;
        };
        let mut now = Counts {
            time,
            messages,
            ..Counts::default()
        };
        for bank in &context.banks {
            let (clipped, samples) = bank.survey().counts();
            (now.clipped, now.samples, now.lost) = (
                now.clipped + clipped,
                now.samples + samples,
                now.lost + bank.lost,
            );
        }
        let health = |since: Counts| Health {
            message_rate: (now.messages - since.messages) as f64
                / time.saturating_sub(since.time).as_secs_f64().max(0.1),
            signal,
            clipping: (now.clipped - since.clipped) as f64
                / (now.samples - since.samples).max(1) as f64,
            lost: now.lost - since.lost,
        };
        // A source that begins late begins at a later time.
        let began = if time < HEALTH_INTERVAL {
            Counts::default()
        } else {
            now
        };
        let [earlier, last] = *self.counts.get_or_insert([began; 2]);
        if (is_last || context.now() >= self.next_status)
            && let Some(status) = follower.status(&context.banks)
        {
            self.next_status = context.now() + STATUS_INTERVAL;
            let status = Status {
                health: health(earlier),
                ..status
            };
            context
                .events
                .push(Event::new(context.now(), Content::Status(Box::new(status))));
        }
        let is_due = time >= last.time + HEALTH_INTERVAL;
        if is_due || is_last {
            // A last stretch that is short is taken with the one before it.
            let health = health(if is_due || time >= last.time + HEALTH_INTERVAL / 5 {
                last
            } else {
                earlier
            });
            if is_due || messages > 0 {
                context
                    .events
                    .push(Event::new(time, Content::Health(health)));
                self.told = time;
            }
            if health.clipping > CLIPPED_SHARE && messages > 0 && time >= self.next_clipping_warning
            {
                self.next_clipping_warning = time + WARNING_INTERVAL;
                context.warn(Finding::Clipping {
                    share: health.clipping,
                });
            }
            self.counts = Some([last, now]);
        }
    }

    /// Gives the events their system, and their times as users know them.
    fn stamp(&self, context: &mut Context<'_>) {
        // The first source keeps the time, unless it has stalled or ended.
        let now = context.now();
        let Some(bank) = context
            .banks
            .iter()
            .find(|bank| bank.now() + bank::HISTORY >= now)
        else {
            return;
        };
        for event in &mut context.events {
            (event.system, event.utc) = (self.name.clone(), bank.timeline.utc(event.t));
            event
                .calls_mut()
                .iter_mut()
                .for_each(|call| call.utc = bank.timeline.utc(call.start));
            event.move_to(&|time| bank.timeline.t(time));
        }
    }
}
