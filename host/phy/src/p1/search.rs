//! Finds the places that look like a frame sync, whatever the carrier, gain and polarity.
//!
//! The sync has only the symbols +3 and -3. So the steps of phase under it fall into two clusters,
//! and the test is how much of their variance the two means explain.

use twoslot_protocol::p1::SYNC_SYMBOLS;

use super::history::History;
use super::{STRIDE, SYNC_DIBITS, level};
use twoslot_dsp::{Iq, Kind};

/// Samples that a sync takes.
pub const SYNC_SAMPLES: usize = SYNC_SYMBOLS * STRIDE;
const UP_SYMBOLS: [usize; 11] = symbols_of(3);
const DOWN_SYMBOLS: [usize; 13] = symbols_of(-3);
const UPS: f32 = UP_SYMBOLS.len() as f32;
const DOWNS: f32 = DOWN_SYMBOLS.len() as f32;
/// The fit that needs nothing else to speak for it.
const CLEAR: f32 = 0.45;
/// Places judged side by side.
const RUN: usize = 16;
/// A place must fit better than this many samples on either side. A frame that is taken up a
/// symbol early can pass for one of another NAC.
pub const NEIGHBOURS: usize = 12;

/// A place that may be a frame's start.
#[derive(Clone, Copy, Debug)]
pub struct Candidate {
    pub start: usize,
    /// The share of the steps' variance that the sync explains.
    pub fit: f32,
    /// The mean step under the symbols +3.
    pub up: Iq,
    /// The mean step under the symbols -3.
    pub down: Iq,
}

/// The candidates among the `count` samples from `start` on.
pub fn search(history: &History, start: usize, count: usize) -> Vec<Candidate> {
    widened!(history.level, candidates(history, start, count))
}

#[inline(always)]
fn candidates(history: &History, start: usize, count: usize) -> Vec<Candidate> {
    let places = (count + NEIGHBOURS).next_multiple_of(RUN);
    let [re, im] = history.steps(start, places + SYNC_SAMPLES - STRIDE);
    let mut power = vec![0.0; re.len()];
    for (power, (re, im)) in power.iter_mut().zip(re.iter().zip(&im)) {
        *power = re * re + im * im;
    }
    let mut fits = vec![[0.0; RUN]; places / RUN];
    for (run, fits) in fits.iter_mut().enumerate() {
        let [up_re, down_re] = sums::<RUN>(&re[RUN * run..]);
        let [up_im, down_im] = sums::<RUN>(&im[RUN * run..]);
        let [up_power, down_power] = sums::<RUN>(&power[RUN * run..]);
        for n in 0..RUN {
            let up = Iq::new(up_re[n], up_im[n]) * (1.0 / UPS);
            let down = Iq::new(down_re[n], down_im[n]) * (1.0 / DOWNS);
            let power = up_power[n] + down_power[n];
            let between = (up - down).norm_sqr() * (UPS * DOWNS / (UPS + DOWNS));
            let within = power - UPS * up.norm_sqr() - DOWNS * down.norm_sqr();
            // The floor keeps the rounding errors of a steady carrier from passing.
            fits[n] = between / (between + within.abs() + 1e-4 * power + f32::MIN_POSITIVE);
        }
    }
    let fits = fits.as_flattened();
    // Noise passes either threshold about ten times a second.
    let threshold = if history.kind() == Kind::Iq {
        0.3
    } else {
        CLEAR
    };
    let mut candidates = Vec::new();
    if !fits.iter().fold(false, |any, &fit| any | (fit > threshold)) {
        return candidates;
    }
    for n in (0..count).filter(|&n| fits[n] > threshold) {
        let near = &fits[n.saturating_sub(NEIGHBOURS)..=n + NEIGHBOURS];
        let ([[up_re], [down_re]], [[up_im], [down_im]]) = (sums(&re[n..]), sums(&im[n..]));
        let (up, down) = (
            Iq::new(up_re, up_im) / UPS,
            Iq::new(down_re, down_im) / DOWNS,
        );
        // In IQ the two clusters are a quarter turn apart, unless a long echo has moved them.
        let between = up * down.conj();
        let square = between.im.abs() > 0.6 * between.re.abs();
        if (square || fits[n] > CLEAR) && near.iter().all(|&fit| fit <= fits[n]) {
            candidates.push(Candidate {
                start: start + n,
                fit: fits[n],
                up,
                down,
            });
        }
    }
    candidates
}

/// For the first `PLACES` places, the sums of `values` under the symbols +3 and under the symbols -3.
#[inline(always)]
fn sums<const PLACES: usize>(values: &[f32]) -> [[f32; PLACES]; 2] {
    let values = &values[..SYNC_SAMPLES - STRIDE + PLACES];
    let mut sums = [[0.0; PLACES]; 2];
    for (sums, symbols) in sums.iter_mut().zip([&UP_SYMBOLS[..], &DOWN_SYMBOLS]) {
        for symbol in symbols {
            for (sum, value) in sums.iter_mut().zip(&values[STRIDE * symbol..][..PLACES]) {
                *sum += value;
            }
        }
    }
    sums
}

/// The numbers of the sync's symbols of one level.
const fn symbols_of<const COUNT: usize>(wanted: i32) -> [usize; COUNT] {
    let (mut symbols, mut found, mut n) = ([0; COUNT], 0, 0);
    while n < SYNC_SYMBOLS {
        if level(SYNC_DIBITS[n]) == wanted {
            symbols[found] = n;
            found += 1;
        }
        n += 1;
    }
    symbols
}
