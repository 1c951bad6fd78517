//! The channel trackers. No steps suit every channel, so several run side by side, from the
//! steadiest to the quickest.

use super::trellis::MAX_TAPS;
use crate::Role;

#[derive(Clone, Copy)]
pub struct Tracker {
    /// The LMS step of each tap.
    pub steps: [f64; MAX_TAPS],
    /// The step of a tap's rate, over the square of the tap's own.
    pub rate: f64,
    /// What a rate keeps of itself each symbol.
    pub rate_keep: f64,
    /// What the third and fourth taps lose of themselves each symbol.
    pub leak: f64,
}

impl Tracker {
    pub fn rate_step(self, tap: usize) -> f64 {
        self.rate * self.steps[tap].powi(2)
    }

    pub fn keep(self, tap: usize) -> f64 {
        if tap < 2 { 1.0 } else { 1.0 - self.leak }
    }
}

const fn tracker(steps: [f64; MAX_TAPS], rate: f64, rate_keep: f64, leak: f64) -> Tracker {
    Tracker {
        steps,
        rate,
        rate_keep,
        leak,
    }
}

/// Trackers 0, 2 and 4 hardly follow an echo, and so add little noise where there is none.
const DOWNLINK: [Tracker; 8] = [
    tracker([0.07, 0.01, 0.005, 0.002], 0.0, 0.0, 0.005),
    tracker([0.08, 0.06, 0.04, 0.03], 0.1, 0.97, 0.0),
    tracker([0.2, 0.02, 0.005, 0.002], 0.2, 0.97, 0.02),
    tracker([0.18, 0.14, 0.08, 0.05], 0.3, 0.97, 0.003),
    tracker([0.45, 0.03, 0.005, 0.002], 0.2, 0.95, 0.05),
    tracker([0.44, 0.25, 0.035, 0.006], 0.38, 0.98, 0.03),
    tracker([0.29, 0.22, 0.25, 0.035], 0.95, 0.975, 0.01),
    tracker([0.48, 0.38, 0.3, 0.02], 0.38, 0.97, 0.02),
];

const UPLINK: [Tracker; 8] = [
    tracker([0.07, 0.01, 0.005, 0.0], 0.0, 0.0, 0.005),
    tracker([0.12, 0.08, 0.06, 0.0], 0.1, 0.97, 0.0),
    tracker([0.2, 0.02, 0.005, 0.0], 0.2, 0.97, 0.02),
    tracker([0.2, 0.2, 0.2, 0.0], 0.15, 0.97, 0.003),
    tracker([0.52, 0.02, 0.002, 0.0], 0.18, 0.95, 0.05),
    tracker([0.45, 0.2, 0.06, 0.0], 0.2, 0.95, 0.02),
    tracker([0.35, 0.3, 0.25, 0.0], 0.25, 0.97, 0.01),
    tracker([0.6, 0.35, 0.2, 0.0], 0.15, 0.95, 0.02),
];

const D8PSK: [Tracker; MAX_TAPS] = [
    tracker([0.1, 0.02, 0.01, 0.005], 0.05, 0.95, 0.0),
    tracker([0.25, 0.15, 0.05, 0.02], 0.3, 0.97, 0.005),
    tracker([0.65, 0.05, 0.01, 0.005], 0.2, 0.93, 0.02),
    tracker([0.55, 0.4, 0.1, 0.02], 0.35, 0.95, 0.02),
];

/// The trackers of `role`.
pub fn of(role: Role) -> &'static [Tracker] {
    match role {
        Role::Subscriber => &DOWNLINK,
        Role::Base => &UPLINK,
        Role::D8psk => &D8PSK,
    }
}
