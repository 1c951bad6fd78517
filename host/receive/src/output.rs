//! Where events go, and the queue that keeps an output's slowness from the samples.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};

use anyhow::{Result, anyhow, bail};

use crate::{Content, Event};

/// The bytes that may wait behind a file, which is simply read later, and behind a live source.
const RECORDED_BYTES: usize = 64 << 10;
const LIVE_BYTES: usize = 16 << 20;

/// Takes events. One that adds to them, such as a recorder, holds the next output and passes them on.
pub trait Output: Send {
    /// Takes the next events. After an error it is still given the rest.
    fn take(&mut self, events: Vec<Event>) -> Result<()>;

    /// Completes its work when there are no more.
    fn finish(&mut self) -> Result<()> {
        Ok(())
    }
}

impl Output for Box<dyn Output> {
    fn take(&mut self, events: Vec<Event>) -> Result<()> {
        (**self).take(events)
    }

    fn finish(&mut self) -> Result<()> {
        (**self).finish()
    }
}

/// Each gets every event, whatever happens to the others.
impl<O: Output> Output for Vec<O> {
    fn take(&mut self, events: Vec<Event>) -> Result<()> {
        let Some((last, others)) = self.split_last_mut() else {
            return Ok(());
        };
        let taken = Vec::from_iter(others.iter_mut().map(|output| output.take(events.clone())));
        taken.into_iter().chain([last.take(events)]).collect()
    }

    fn finish(&mut self) -> Result<()> {
        Vec::from_iter(self.iter_mut().map(O::finish))
            .into_iter()
            .collect()
    }
}

/// Whether a receiver's sources can be made to wait. The default is that they can.
#[derive(Clone, Debug, Default)]
pub struct Pace(Arc<[AtomicBool; 2]>);

impl Pace {
    pub(crate) fn set_live(&self) {
        self.0[0].store(true, Ordering::Relaxed);
    }

    pub(crate) fn set_real_time(&self) {
        self.0[1].store(true, Ordering::Relaxed);
    }

    /// Whether a source has shown itself to be a radio.
    pub fn is_real_time(&self) -> bool {
        self.0[1].load(Ordering::Relaxed)
    }

    fn room(&self) -> usize {
        if self.0[0].load(Ordering::Relaxed) {
            LIVE_BYTES
        } else {
            RECORDED_BYTES
        }
    }
}

#[derive(Default)]
struct State {
    batches: VecDeque<Vec<Event>>,
    bytes: usize,
    is_closed: bool,
    has_failed: bool,
    has_gone: bool,
}

#[derive(Default)]
struct Shared {
    state: Mutex<State>,
    changed: Condvar,
}

impl Shared {
    fn wait_while(&self, busy: impl Fn(&State) -> bool) -> MutexGuard<'_, State> {
        let state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        self.changed
            .wait_while(state, |state| busy(state))
            .unwrap_or_else(PoisonError::into_inner)
    }

    fn change(&self, change: impl FnOnce(&mut State)) {
        change(&mut self.wait_while(|_| false));
        self.changed.notify_all();
    }
}

/// Says that the output's thread has ended, also by a panic.
struct Departure(Arc<Shared>);

impl Drop for Departure {
    fn drop(&mut self) {
        self.0
            .change(|state| (state.has_gone, state.has_failed) = (true, true));
    }
}

fn size(events: &[Event]) -> usize {
    let held = |event: &Event| match &event.content {
        Content::Sound(_, sound) => size_of_val(&sound[..]),
        Content::Audio(_, sound) => size_of_val(&sound[..]),
        Content::Samples(samples) => 8 * samples.block().len(),
        Content::Voice(..) => 0,
        Content::Status(_) => 8192,
        _ => 256,
    };
    events
        .iter()
        .map(|event| size_of::<Event>() + held(event))
        .sum()
}

/// An output on a thread of its own, behind a bounded queue.
///
/// When the queue is full, a file or a replay waits. Behind a radio, events are dropped instead:
/// the starts and ends of calls last of all. The loss is reported, and fails the run.
pub struct Queue {
    name: String,
    pace: Pace,
    shared: Arc<Shared>,
    thread: Option<JoinHandle<Result<()>>>,
    /// Events dropped in all, and those of them that have been reported.
    dropped: usize,
    reported: usize,
}

impl Queue {
    /// Starts `output`, which messages call `name`.
    pub fn new(name: &str, mut output: impl Output + 'static, pace: Pace) -> Self {
        let shared = Arc::<Shared>::default();
        let theirs = shared.clone();
        let thread = thread::spawn(move || {
            let _departure = Departure(theirs.clone());
            let (shared, mut outcome) = (theirs, Ok(()));
            loop {
                let next = shared
                    .wait_while(|state| state.batches.is_empty() && !state.is_closed)
                    .batches
                    .pop_front();
                // A queue further on gives the cause of its failure only when it finishes.
                let Some(events) = next else {
                    return output.finish().and(outcome);
                };
                let bytes = size(&events);
                outcome = outcome.and(output.take(events));
                shared.change(|state| {
                    (state.bytes, state.has_failed) = (state.bytes - bytes, outcome.is_err())
                });
            }
        });
        Self {
            name: name.into(),
            pace,
            shared,
            thread: Some(thread),
            dropped: 0,
            reported: 0,
        }
    }
}

impl Output for Queue {
    fn take(&mut self, mut events: Vec<Event>) -> Result<()> {
        let (room, can_wait) = (
            self.pace.room(),
            !self.pace.is_real_time() && !events.is_empty(),
        );
        let mut state = self
            .shared
            .wait_while(|state| can_wait && state.bytes > room && !state.has_gone);
        let count = events.len();
        if state.bytes > room || state.has_gone {
            let is_vital = |event: &Event| {
                matches!(
                    event.content,
                    Content::CallStart(_) | Content::CallEnd(_) | Content::Fault(_)
                )
            };
            events.retain(|event| is_vital(event) && state.bytes < 2 * room && !state.has_gone);
            self.dropped += count - events.len();
        } else if let Some(first) = events.first().filter(|_| self.dropped > self.reported) {
            let lost = self.dropped - std::mem::replace(&mut self.reported, self.dropped);
            let text = format!(
                "{} fell behind the radio, and missed {lost} events",
                self.name
            );
            events.insert(
                0,
                Event {
                    content: Content::Fault(text),
                    ..first.clone()
                },
            );
        }
        if !events.is_empty() {
            state.bytes += size(&events);
            state.batches.push_back(events);
            self.shared.changed.notify_all();
        }
        // The cause comes with `finish`.
        if state.has_failed {
            Err(anyhow!("{} has failed", self.name))
        } else {
            Ok(())
        }
    }

    fn finish(&mut self) -> Result<()> {
        self.shared.change(|state| state.is_closed = true);
        match self.thread.take().map(JoinHandle::join) {
            Some(Err(panic)) => bail!(
                "{} failed: {}",
                self.name,
                crate::worker::panic_message(&*panic)
            ),
            Some(Ok(outcome)) => outcome?,
            None => {}
        }
        anyhow::ensure!(
            self.dropped == 0,
            "{} fell behind the radio, and missed {} events",
            self.name,
            self.dropped
        );
        Ok(())
    }
}

impl Drop for Queue {
    fn drop(&mut self) {
        self.shared.change(|state| state.is_closed = true);
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc::{Receiver, Sender, channel};
    use std::time::Duration;

    use super::*;
    use crate::{Air, Call};

    /// Takes nothing until its gate is dropped.
    struct Stuck(Receiver<()>, Sender<Event>);

    impl Output for Stuck {
        fn take(&mut self, events: Vec<Event>) -> Result<()> {
            let _ = self.0.recv();
            events
                .into_iter()
                .try_for_each(|event| Ok(self.1.send(event)?))
        }
    }

    fn sound() -> Vec<Event> {
        vec![Event::new(
            Duration::ZERO,
            Content::Sound(1, vec![0.0; 1 << 16]),
        )]
    }

    #[test]
    fn a_stuck_output_never_holds_up_a_radio_and_its_loss_is_told() {
        let (pace, (gate, closed), (sender, taken)) = (Pace::default(), channel(), channel());
        pace.set_live();
        pace.set_real_time();
        let mut queue = Queue::new("the printer", Stuck(closed, sender), pace);
        (0..1000).for_each(|_| queue.take(sound()).unwrap());
        let end = Content::CallEnd(Box::new(Call::new(Air::P25(None), Duration::ZERO)));
        queue.take(vec![Event::new(Duration::ZERO, end)]).unwrap();
        drop(gate);
        let error = queue.finish().unwrap_err().to_string();
        let taken = Vec::from_iter(taken);
        assert!(taken.len() < 70 && matches!(taken.last().unwrap().content, Content::CallEnd(_)));
        assert_eq!(
            error,
            format!(
                "the printer fell behind the radio, and missed {} events",
                1001 - taken.len()
            )
        );
    }

    #[test]
    fn a_file_waits_for_its_output_and_loses_nothing() {
        let ((_, open), (sender, taken)) = (channel(), channel());
        let mut queue = Queue::new("it", Stuck(open, sender), Pace::default());
        (0..100).for_each(|_| queue.take(sound()).unwrap());
        queue.finish().unwrap();
        assert_eq!(taken.iter().count(), 100);
    }

    #[test]
    fn an_output_that_panics_is_an_error_and_no_hang() {
        struct Broken;
        impl Output for Broken {
            fn take(&mut self, _: Vec<Event>) -> Result<()> {
                panic!("on purpose")
            }
        }
        let mut queue = Queue::new("it", Broken, Pace::default());
        assert!(
            Vec::from_iter((0..9).map(|_| queue.take(sound())))
                .iter()
                .any(Result::is_err)
        );
        assert_eq!(
            queue.finish().unwrap_err().to_string(),
            "it failed: on purpose"
        );
    }
}
