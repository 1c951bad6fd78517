//! The tracker as it was first released, whose voice frames carry no time of their own.

use std::time::Duration;

use twoslot_protocol::call::{CallIndication, VoiceFrame};

use super::{Call, CallTracker, Ending, Progress};

/// What a [`Tracker`] reports. Each call gives one `Started`, its voice, and one `Ended`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    /// A call is identified.
    Started(Call),
    /// Its next voice frame.
    Voice(VoiceFrame),
    /// It is over.
    Ended(Call, Ending),
}

/// A [`CallTracker`] for those who want frames and no sound.
#[derive(Debug, Default)]
pub struct Tracker(CallTracker);

impl Tracker {
    /// Takes a sign. Times must not decrease.
    pub fn push(
        &mut self,
        time: Duration,
        sign: CallIndication,
        changes: &mut Vec<(Duration, Change)>,
    ) {
        relay(changes, |progress| self.0.push(time, sign, progress));
    }

    /// Tells it that no sign before `now` is still to come.
    pub fn tick(&mut self, now: Duration, changes: &mut Vec<(Duration, Change)>) {
        relay(changes, |progress| self.0.tick(now, progress));
    }

    /// Ends the call that is in progress when the input ends.
    pub fn finish(&mut self, now: Duration, changes: &mut Vec<(Duration, Change)>) {
        relay(changes, |progress| self.0.finish(now, progress));
    }
}

fn relay(changes: &mut Vec<(Duration, Change)>, step: impl FnOnce(&mut Vec<(Duration, Progress)>)) {
    let mut progress = Vec::new();
    step(&mut progress);
    changes.extend(progress.into_iter().map(|(time, progress)| match progress {
        Progress::Started(call) => (time, Change::Started(call)),
        Progress::Voice(timed) => (time, Change::Voice(timed.frame)),
        Progress::Ended(call, ending) => (time, Change::Ended(call, ending)),
    }));
}
