//! Receiver time to an event's `t` and `utc`.

use std::collections::VecDeque;
use std::time::Duration;

use chrono::{DateTime, Utc};

/// At one a second, over an hour's.
const MOST_KNOTS: usize = 4096;

/// One moment on all three clocks. They run together until the next.
#[derive(Clone, Copy, Debug, Default)]
pub struct Knot {
    pub time: Duration,
    pub t: Duration,
    pub utc: Option<DateTime<Utc>>,
}

#[derive(Default)]
pub struct Timeline(VecDeque<Knot>);

impl Timeline {
    pub fn extend(&mut self, knots: impl IntoIterator<Item = Knot>) {
        self.0.extend(knots);
        self.0.drain(..self.0.len().saturating_sub(MOST_KNOTS));
    }

    /// The knot that `time` counts from, and the next.
    fn around(&self, time: Duration) -> (Knot, Option<&Knot>) {
        let next = self.0.partition_point(|knot| knot.time <= time).max(1);
        (
            self.0.get(next - 1).copied().unwrap_or_default(),
            self.0.get(next),
        )
    }

    /// It stands still during a gap.
    pub fn t(&self, time: Duration) -> Duration {
        let (knot, next) = self.around(time);
        (knot.t + time)
            .saturating_sub(knot.time)
            .min(next.map_or(Duration::MAX, |next| next.t))
    }

    pub fn utc(&self, time: Duration) -> Option<DateTime<Utc>> {
        let (knot, _) = self.around(time);
        Some(knot.utc? + time - knot.time)
    }
}
