//! Finds the places that look like a frame sync, whatever the carrier, gain and polarity.
//!
//! The sync has only the symbols +3 and -3. So the steps of phase under it fall into two clusters,
//! and the test is how much of their variance the two means explain. Under an echo about a symbol
//! late, a step also depends on the symbol before, and there are four clusters.

use twoslot_protocol::p1::SYNC_SYMBOLS;

use super::history::History;
use super::{STRIDE, SYNC_DIBITS, level};
use twoslot_dsp::{Iq, Kind};

/// Samples that a sync takes.
pub const SYNC_SAMPLES: usize = SYNC_SYMBOLS * STRIDE;
/// The symbols +3 after +3, -3 after -3, +3 after -3, and -3 after +3. The first symbol is a +3 in
/// none of these.
const CLUSTERS: [&[usize]; 4] = [
    &symbols_of::<6>(3, 3),
    &symbols_of::<8>(-3, -3),
    &symbols_of::<4>(-3, 3),
    &symbols_of::<5>(3, -3),
];
const UPS: f32 = (CLUSTERS[0].len() + CLUSTERS[2].len() + 1) as f32;
const DOWNS: f32 = (CLUSTERS[1].len() + CLUSTERS[3].len()) as f32;
/// The fit of the four clusters from which an echo is looked for.
pub const ECHOED: f32 = 0.58;
/// The fit that needs nothing else to speak for it.
const CLEAR: f32 = 0.45;
/// The fit that no sync has under a long echo.
const WITHOUT_ECHO: f32 = 0.7;
/// Places judged side by side.
const RUN: usize = 16;
/// A place must fit better than this many samples on either side. A frame that is taken up a
/// symbol early can pass for one of another NAC.
pub const NEIGHBOURS: usize = 12;

/// A place that may be a frame's start.
#[derive(Clone, Copy, Debug)]
pub struct Candidate {
    pub start: usize,
    /// The share of the steps' variance that the sync explains, or 0 if only the four clusters fit here.
    pub fit: f32,
    /// The mean step under the symbols +3.
    pub up: Iq,
    /// The mean step under the symbols -3.
    pub down: Iq,
    /// The share that the four clusters explain.
    pub echoed_fit: f32,
    /// The mean steps within the runs of +3 and of -3, which an echo does not turn.
    pub runs: [Iq; 2],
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
    let mut echoed_fits = fits.clone();
    for (run, (fits, echoed_fits)) in fits.iter_mut().zip(&mut echoed_fits).enumerate() {
        let [re, im, power] = [&re, &im, &power].map(|values| &values[RUN * run..]);
        let (first_re, first_im, first_power) = (&re[..RUN], &im[..RUN], &power[..RUN]);
        let (re, im, power) = (sums::<RUN>(re), sums::<RUN>(im), sums::<RUN>(power));
        for n in 0..RUN {
            let sum = |cluster: usize| Iq::new(re[cluster][n], im[cluster][n]);
            let (ups, downs) = (sum(0) + sum(2), sum(1) + sum(3));
            let up = (ups + Iq::new(first_re[n], first_im[n])) * (1.0 / UPS);
            let down = downs * (1.0 / DOWNS);
            let later_power = (power[0][n] + power[1][n]) + (power[2][n] + power[3][n]);
            let power = later_power + first_power[n];
            // The floor keeps the rounding errors of a steady carrier from passing.
            let floor = 1e-4 * power + f32::MIN_POSITIVE;
            let between = (up - down).norm_sqr() * (UPS * DOWNS / (UPS + DOWNS));
            let within = power - UPS * up.norm_sqr() - DOWNS * down.norm_sqr();
            fits[n] = between / (between + within.abs() + floor);

            let of =
                |cluster: usize| sum(cluster).norm_sqr() * (1.0 / CLUSTERS[cluster].len() as f32);
            let common = (ups + downs).norm_sqr() * (1.0 / (SYNC_SYMBOLS - 1) as f32);
            let between = (of(0) + of(1)) + (of(2) + of(3)) - common;
            echoed_fits[n] = between / ((later_power - common).abs() + floor);
        }
    }
    let (fits, echoed_fits) = (fits.as_flattened(), echoed_fits.as_flattened());
    // Noise passes either threshold about ten times a second.
    let threshold = if history.kind() == Kind::Iq {
        0.3
    } else {
        CLEAR
    };
    // Audio has lost the envelope, without which no echo can be undone.
    let echo_threshold = if history.kind() == Kind::Iq {
        ECHOED
    } else {
        f32::INFINITY
    };
    let passes = |n: usize| (fits[n] > threshold) | (echoed_fits[n] > echo_threshold);
    let mut candidates = Vec::new();
    let any_above =
        |fits: &[f32], least: f32| fits.iter().fold(false, |any, &fit| any | (fit > least));
    if !(any_above(fits, threshold) || any_above(echoed_fits, echo_threshold)) {
        return candidates;
    }
    for n in (0..count).filter(|&n| passes(n)) {
        let is_peak = |fits: &[f32]| {
            let near = &fits[n.saturating_sub(NEIGHBOURS)..=n + NEIGHBOURS];
            near.iter().all(|&fit| fit <= fits[n])
        };
        let (sums_re, sums_im) = (sums::<1>(&re[n..]), sums::<1>(&im[n..]));
        let sum = |cluster: usize| Iq::new(sums_re[cluster][0], sums_im[cluster][0]);
        let up = (sum(0) + sum(2) + Iq::new(re[n], im[n])) / UPS;
        let down = (sum(1) + sum(3)) / DOWNS;
        // In IQ the two clusters are a quarter turn apart, unless a long echo has moved them.
        let between = up * down.conj();
        let square = between.im.abs() > 0.6 * between.re.abs();
        let plain = fits[n] > threshold && (square || fits[n] > CLEAR) && is_peak(fits);
        // The four clusters also fit a sync without an echo, and may do so a little early.
        let nearby = &fits[n.saturating_sub(NEIGHBOURS)..=n + NEIGHBOURS];
        let echoed = echoed_fits[n] > echo_threshold && !any_above(nearby, WITHOUT_ECHO);
        if plain || echoed && is_peak(echoed_fits) {
            candidates.push(Candidate {
                start: start + n,
                fit: if plain { fits[n] } else { 0.0 },
                up,
                down,
                echoed_fit: echoed_fits[n],
                runs: [0, 1].map(|run| sum(run) / CLUSTERS[run].len() as f32),
            });
        }
    }
    candidates
}

/// For the first `PLACES` places, the sums of `values` in each of the clusters.
#[inline(always)]
fn sums<const PLACES: usize>(values: &[f32]) -> [[f32; PLACES]; 4] {
    let values = &values[..SYNC_SAMPLES - STRIDE + PLACES];
    let mut sums = [[0.0; PLACES]; 4];
    for (sums, symbols) in sums.iter_mut().zip(CLUSTERS) {
        for symbol in symbols {
            for (sum, value) in sums.iter_mut().zip(&values[STRIDE * symbol..][..PLACES]) {
                *sum += value;
            }
        }
    }
    sums
}

/// The numbers of the sync's symbols of one level that follow a symbol of the level `before`.
const fn symbols_of<const COUNT: usize>(before: i32, wanted: i32) -> [usize; COUNT] {
    let (mut symbols, mut found, mut n) = ([0; COUNT], 0, 1);
    while n < SYNC_SYMBOLS {
        if level(SYNC_DIBITS[n - 1]) == before && level(SYNC_DIBITS[n]) == wanted {
            symbols[found] = n;
            found += 1;
        }
        n += 1;
    }
    assert!(found == COUNT);
    symbols
}
