//! Erlang B, and the uncertainty of a simulated proportion.

/// Stretches of equal length that a run is cut into. Blocked calls come in clusters, so the spread
/// is taken between stretches and not between calls.
pub const BATCHES: usize = 20;
/// Student's t for 95 % with 19 degrees of freedom.
const T_95: f64 = 2.093;

/// The share of calls lost when `erlangs` of traffic are offered to `channels` without a queue.
pub fn erlang_b(erlangs: f64, channels: usize) -> f64 {
    (1..=channels).fold(1.0, |loss, channel| {
        erlangs * loss / (channel as f64 + erlangs * loss)
    })
}

/// The traffic that `channels` can be offered before Erlang B reaches `blocking`.
pub fn capacity(channels: usize, blocking: f64) -> f64 {
    let (mut low, mut high) = (0.0, 2.0 * channels as f64);
    for _ in 0..50 {
        let middle = (low + high) / 2.0;
        *(if erlang_b(middle, channels) < blocking {
            &mut low
        } else {
            &mut high
        }) = middle;
    }
    low
}

/// The share of hits in all trials, and half the width of its 95 % confidence interval.
pub fn proportion(batches: &[(u64, u64); BATCHES]) -> (f64, f64) {
    let (hits, trials) = batches.iter().fold((0.0, 0.0), |sum, batch| {
        (sum.0 + batch.0 as f64, sum.1 + batch.1 as f64)
    });
    if hits == 0.0 {
        // With no hit there is no spread to measure. This is the rule of three.
        return (0.0, (3.0 / trials).min(1.0));
    }
    let share = hits / trials;
    let squares: f64 = batches
        .iter()
        .map(|&(hits, trials)| (hits as f64 - share * trials as f64).powi(2))
        .sum();
    (
        share,
        T_95 * (squares * BATCHES as f64 / (BATCHES - 1) as f64).sqrt() / trials,
    )
}
