//! Finds the places that look like a frame sync, whatever the carrier, gain and polarity.
//!
//! The sync has only the symbols +3 and -3. So the steps of phase under it fall into two clusters,
//! and the test is how much of their variance the two means explain.

use twoslot_protocol::p1::SYNC_SYMBOLS;

use super::history::History;
use super::{STRIDE, SYNC_DIBITS, level};
use crate::{Iq, Kind};

/// Samples that a sync takes.
pub const SYNC_SAMPLES: usize = SYNC_SYMBOLS * STRIDE;
/// How many of its symbols are +3, and how many -3.
const UPS: f32 = 11.0;
const DOWNS: f32 = 13.0;
/// A place must fit better than this many samples after it.
pub const NEIGHBOURS: usize = 4;

/// A place that may be a frame's start.
#[derive(Clone, Copy, Debug)]
pub struct Candidate {
    pub start: usize,
    /// The mean step under the symbols +3.
    pub up: Iq,
    /// The mean step under the symbols -3.
    pub down: Iq,
}

/// The candidates among the `count` samples from `start` on.
pub fn search(history: &History, start: usize, count: usize) -> Vec<Candidate> {
    let places = count + NEIGHBOURS;
    let [re, im] = history.steps(start, places + SYNC_SAMPLES - STRIDE);
    let power: Vec<f32> = re
        .iter()
        .zip(&im)
        .map(|(re, im)| re * re + im * im)
        .collect();
    let ([up_re, down_re], [up_im, down_im]) = (sums(&re, places), sums(&im, places));
    let [up_power, down_power] = sums(&power, places);
    let means = |n: usize| {
        let up = Iq::new(up_re[n], up_im[n]) * (1.0 / UPS);
        (up, Iq::new(down_re[n], down_im[n]) * (1.0 / DOWNS))
    };
    let fits: Vec<f32> = (0..places)
        .map(|n| {
            let ((up, down), power) = (means(n), up_power[n] + down_power[n]);
            let between = (up - down).norm_sqr() * (UPS * DOWNS / (UPS + DOWNS));
            let within = power - UPS * up.norm_sqr() - DOWNS * down.norm_sqr();
            // The floor keeps the rounding errors of a steady carrier from passing.
            between / (between + within.max(0.0) + 1e-4 * power + f32::MIN_POSITIVE)
        })
        .collect();
    // Noise passes either threshold about ten times a second.
    let threshold = if history.kind() == Kind::Iq {
        0.3
    } else {
        0.45
    };
    let mut candidates = Vec::new();
    for n in (0..count).filter(|&n| fits[n] > threshold) {
        let near = &fits[n.saturating_sub(NEIGHBOURS)..=n + NEIGHBOURS];
        let (up, down) = means(n);
        // In IQ the two clusters are a quarter turn apart.
        let between = up * down.conj();
        let square = history.kind() == Kind::Audio || between.im.abs() > 0.6 * between.re.abs();
        if square && near.iter().all(|&fit| fit <= fits[n]) {
            candidates.push(Candidate {
                start: start + n,
                up,
                down,
            });
        }
    }
    candidates
}

/// For each place, the sums of `values` under the symbols +3 and under the symbols -3.
fn sums(values: &[f32], places: usize) -> [Vec<f32>; 2] {
    [3, -3].map(|wanted| {
        let mut sums = vec![0.0; places];
        for n in (0..SYNC_SYMBOLS).filter(|&n| level(SYNC_DIBITS[n]) == wanted) {
            (sums.iter_mut().zip(&values[STRIDE * n..])).for_each(|(sum, value)| *sum += value);
        }
        sums
    })
}
