//! Level One and Level Two monitoring of a shared channel.

use std::time::Duration;

use crate::ltr::scenario::Monitoring;

/// How long a carrier on the input may go without a word of this site. It outlasts a request.
const UNEXPLAINED: Duration = Duration::from_millis(350);
/// How long the guard receiver stays deaf after the repeater's own transmitter.
const GATE: Duration = Duration::from_millis(150);

pub struct CoChannel {
    level: Monitoring,
    hold: Duration,
    /// Since when the input's carrier has been unexplained.
    input: Option<Duration>,
    output: bool,
    deaf_until: Duration,
    held_until: Duration,
}

impl CoChannel {
    pub fn new(level: Monitoring, hold: Duration) -> Self {
        Self {
            level,
            hold,
            input: None,
            output: false,
            deaf_until: Duration::ZERO,
            held_until: Duration::ZERO,
        }
    }

    pub fn input_carrier(&mut self, now: Duration, on: bool) {
        self.input = on.then_some(now);
    }

    /// The guard receiver's carrier.
    pub fn output_carrier(&mut self, on: bool) {
        self.output = on && self.level == Monitoring::LevelTwo;
    }

    /// The carrier on the input is one of this site's users.
    pub fn explain(&mut self, now: Duration) {
        self.input = self.input.map(|_| now);
    }

    /// Whether another user has the channel.
    pub fn occupied(&mut self, now: Duration, transmitting: bool) -> bool {
        if transmitting {
            self.deaf_until = now + GATE;
        }
        let present = self.input.is_some_and(|since| now >= since + UNEXPLAINED)
            || self.output && now >= self.deaf_until;
        if present {
            self.held_until = now + self.hold;
        }
        present || now < self.held_until
    }
}
