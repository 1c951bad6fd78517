//! The symbol rate, from how the segments' timing drifts.

use crate::RATE;
use crate::numbers::median;

/// A longer silence, in seconds, ends a run of the clock: another transmitter may follow.
const LONGEST_GAP: f64 = 0.2;
/// The shortest time over which a drift is measured.
const SHORTEST_BASE: f64 = 0.05;

/// By how many parts per million the symbols come too fast, given the samples on which some of
/// them begin, and how widely the estimates of that scatter. NaN if those span too little time.
pub fn rate_error(times: &[f64], symbol_samples: f64) -> (f64, f64) {
    let mut slopes = Vec::new();
    for run in times.chunk_by(|a, b| b - a < LONGEST_GAP * RATE) {
        // A slow follower of the timing counts the whole symbols, so that a stray time does no harm.
        let mut follower = run[0];
        let drift = |time: &f64| {
            let symbols = (time - follower) / symbol_samples;
            let ahead = (symbols - symbols.round()) * symbol_samples;
            let drift = follower + ahead;
            follower += 0.25 * ahead;
            drift
        };
        let points = Vec::from_iter(run.iter().zip(run.iter().map(drift)));
        // With pairs a third of the run apart, one jump of the timing spoils only a minority.
        let pairs = points
            .iter()
            .zip(points.iter().skip(run.len().div_ceil(3).min(100)));
        let pairs = pairs.filter(|(a, b)| b.0 - a.0 >= SHORTEST_BASE * RATE);
        slopes.extend(pairs.map(|(a, b)| (b.1 - a.1) / (b.0 - a.0)));
    }
    let typical = median(slopes.iter().copied());
    let scatter = median(slopes.iter().map(|slope| (slope - typical).abs()));
    (-1e6 * typical, 1e6 * scatter)
}
