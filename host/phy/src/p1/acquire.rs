//! From a candidate to a first tuning, by the known symbols of the sync.

use std::f32::consts::{FRAC_PI_4, PI, TAU};

use twoslot_protocol::p1::SYNC_SYMBOLS;

use super::detector::{SYNC_POINTS, phasor};
use super::history::{History, Tuning};
use super::search::Candidate;
use super::{RATE, STRIDE};
use twoslot_dsp::{Iq, Kind};

/// The farthest that a carrier is sought, in radians a sample.
const FARTHEST: f32 = TAU * 3200.0 / RATE as f32;
/// The least share of the signal that a sync must explain.
const LEAST_FIT: f32 = 0.4;

/// The same for its steps alone.
const LEAST_STEPS: f32 = 0.8;

/// How well some points fit the sync.
#[derive(Clone, Copy, Default)]
struct Fit {
    /// The power that it explains.
    power: f32,
    /// That power's share of the whole.
    share: f32,
    /// The rate at which the points turn, in radians a symbol.
    turn: f32,
}

/// The best fit at any of the rates `turns`.
fn fit(points: &[Iq], turns: impl Iterator<Item = f32>) -> Fit {
    let bare: [Iq; SYNC_SYMBOLS + 1] =
        std::array::from_fn(|n| points[n] * phasor(SYNC_POINTS[n]).conj());
    let total = bare.len() as f32 * bare.iter().map(Iq::norm_sqr).sum::<f32>();
    let fits = turns.map(|turn| {
        let step = Iq::cis(turn);
        let power = bare
            .iter()
            .fold(Iq::ZERO, |sum, z| sum * step + z)
            .norm_sqr();
        let share = power / (total + f32::MIN_POSITIVE);
        Fit { power, share, turn }
    });
    fits.max_by(|a, b| a.power.total_cmp(&b.power))
        .unwrap_or_default()
}

/// Whether the steps between the points are nearly all those of the sync. A transmitter that sends
/// a wrong symbol in it, as the calibration pattern does, turns every point after that one.
pub fn steps_fit(points: &[Iq]) -> bool {
    let bare = |n: usize| points[n] * phasor(SYNC_POINTS[n]).conj();
    let steps: Iq = (0..SYNC_SYMBOLS)
        .map(|n| bare(n + 1) * bare(n).conj())
        .sum();
    steps.re > LEAST_STEPS * points[..SYNC_SYMBOLS].iter().map(Iq::norm_sqr).sum::<f32>()
}

/// The tuning of a frame at `candidate`, unless a closer look finds no sync there.
pub fn acquire(history: &History, candidate: Candidate) -> Option<Tuning> {
    let points = |tuning: Tuning| history.baseband(tuning, SYNC_SYMBOLS).points();
    let look = |tuning: Tuning, steps: i32, step: f32| {
        let fit = fit(&points(tuning), (-steps..=steps).map(|n| n as f32 * step));
        let centre = tuning.centre + fit.turn / STRIDE as f32 / tuning.scale;
        (fit, Tuning { centre, ..tuning })
    };
    let by_power = |a: &(Fit, Tuning), b: &(Fit, Tuning)| a.0.power.total_cmp(&b.0.power);
    let by_points = || {
        let rough = guesses(history.kind(), candidate).map(|tuning| look(tuning, 4, 0.1));
        let (_, rough) =
            (rough.max_by(by_power)).filter(|(fit, _)| fit.share > 0.75 * LEAST_FIT)?;
        let shifted = (-3..=3).map(|n| {
            let start = rough.start + f64::from(n) * 0.4;
            look(Tuning { start, ..rough }, 4, 0.015)
        });
        shifted.max_by(|a, b| a.0.share.total_cmp(&b.0.share))
    };
    let best = by_points();
    let by_steps = || {
        // Only a clean candidate can pass, and only a sync with a wrong symbol needs to.
        let worth = candidate.fit > 0.7 && best.is_none_or(|(fit, _)| fit.share < LEAST_STEPS);
        guesses(history.kind(), candidate)
            .next()
            .filter(|&tuning| worth && steps_fit(&points(tuning)))
    };
    by_steps().or(best
        .filter(|(fit, _)| fit.share > LEAST_FIT)
        .map(|(_, tuning)| tuning))
}

/// The tunings that would give the candidate's two mean steps.
fn guesses(kind: Kind, candidate: Candidate) -> impl Iterator<Item = Tuning> {
    let Candidate {
        start, up, down, ..
    } = candidate;
    let outer = 3.0 * FRAC_PI_4;
    let (centres, scale) = match kind {
        Kind::Audio => (
            [Some((up.re + down.re) / 2.0), None],
            2.0 * outer / (up.re - down.re),
        ),
        Kind::Iq => {
            let scale = -(up * down.conj()).im.signum();
            let turn = (up * Iq::cis(-outer * scale) + down * Iq::cis(outer * scale)).arg();
            // Steps do not show a whole turn a symbol, which is 4800 Hz.
            let turns = [turn, turn - 2.0 * PI * turn.signum()];
            (
                turns.map(|t| Some(t).filter(|t| t.abs() < FARTHEST * STRIDE as f32)),
                scale,
            )
        }
    };
    centres.into_iter().flatten().map(move |centre| Tuning {
        start: start as f64,
        centre: centre / STRIDE as f32,
        scale,
    })
}
