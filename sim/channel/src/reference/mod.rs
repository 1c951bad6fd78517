//! Two receivers to compare the modem with: the simplest, and the best that can be.
//!
//! Both are told the timing and the carrier frequency, which a real receiver has to find.

mod cpm;
mod differential;
mod linear;

pub use cpm::hcpm_trellis;
pub use differential::Differential;
pub use linear::linear_trellis;

/// The decisions of the path that ends in survivor `last`. Each stage gives, for each survivor,
/// its place in the stage before and its decision.
fn trace_back(stages: &[Vec<(u8, u8)>], mut last: usize) -> Vec<u8> {
    let mut decisions = vec![0; stages.len()];
    for (stage, decision) in stages.iter().zip(&mut decisions).rev() {
        *decision = stage[last].1;
        last = usize::from(stage[last].0);
    }
    decisions
}

fn least(metrics: impl Iterator<Item = f64>) -> usize {
    let best = metrics.enumerate().min_by(|a, b| a.1.total_cmp(&b.1));
    best.map_or(0, |(place, _)| place)
}
