//! From a candidate to a first tuning, by the known symbols of the sync.

use std::f32::consts::{FRAC_PI_4, PI, TAU};

use twoslot_protocol::p1::SYNC_SYMBOLS;

use super::history::{History, Tuning};
use super::points::{LEAST_STEPS, SYNC_POINTS, phasor, steps_fit};
use super::search::{Candidate, ECHOED};
use super::{RATE, STRIDE};
use twoslot_dsp::{Iq, Kind};

/// The step of the symbol +3.
const OUTER: f32 = 3.0 * FRAC_PI_4;
/// The farthest that a carrier is sought, in radians a sample.
const FARTHEST: f32 = TAU * 3200.0 / RATE as f32;
/// The least share of the signal that a sync must explain.
const LEAST_FIT: f32 = 0.4;

/// The same with an echo one symbol late, and the share of the rest that the echo must explain.
const LEAST_ECHOED_FIT: (f32, f32) = (0.68, 0.45);
/// Samples by which the first of two paths may be ahead of a candidate.
const ECHO_REACH: usize = STRIDE + 1;

/// How well some points fit the sync.
#[derive(Clone, Copy, Default)]
struct Fit {
    /// The power that it explains.
    power: f32,
    /// That power's share of the whole.
    share: f32,
    /// The rate at which the points turn, in radians a symbol.
    turn: f32,
    /// The share of that power which comes a symbol late.
    echo: f32,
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
        Fit {
            power,
            share,
            turn,
            echo: 0.0,
        }
    });
    fits.max_by(|a, b| a.power.total_cmp(&b.power))
        .unwrap_or_default()
}

/// The best fit of two paths a symbol apart, at any of the rates `turns`. The points are those of the
/// first path.
fn echoed_fit(points: &[Iq], turns: impl Iterator<Item = f32>) -> Fit {
    let sent = |n: usize| phasor(SYNC_POINTS[n]);
    let symbols = || 1..=SYNC_SYMBOLS;
    let (count, total) = (
        SYNC_SYMBOLS as f32,
        symbols().map(|n| points[n].norm_sqr()).sum::<f32>(),
    );
    // Two paths fit any few points, such as those before a signal ends.
    let second_half: f32 = symbols()
        .skip(SYNC_SYMBOLS / 2)
        .map(|n| points[n].norm_sqr())
        .sum();
    if !(0.1 * total..0.9 * total).contains(&second_half) {
        return Fit::default();
    }
    let overlap: Iq = symbols().map(|n| sent(n - 1) * sent(n).conj()).sum();
    let fits = turns.map(|turn| {
        let step = Iq::cis(turn);
        let along = |age: usize| {
            symbols().fold(Iq::ZERO, |sum, n| {
                sum * step + points[n] * sent(n - age).conj()
            })
        };
        // What the echo explains beyond the first path.
        let (first, echo) = (along(0), along(1));
        let beyond = echo - first * overlap.conj() / count;
        let late = beyond / (count - overlap.norm_sqr() / count);
        let early = (first - late * overlap) / count;
        let power = first.norm_sqr() / count + (beyond * late.conj()).re;
        let share = power / (total + f32::MIN_POSITIVE);
        let echo = late.norm_sqr() / (early.norm_sqr() + late.norm_sqr() + f32::MIN_POSITIVE);
        Fit {
            power,
            share,
            turn,
            echo,
        }
    });
    fits.max_by(|a, b| a.power.total_cmp(&b.power))
        .unwrap_or_default()
}

/// The best tuning for two paths a symbol apart, timed at the centre of their power.
fn with_echo(history: &History, candidate: Candidate) -> Option<(Fit, Tuning)> {
    let look = |tuning: Tuning, steps: i32, step: f32| {
        let points = history.baseband(tuning, SYNC_SYMBOLS).points();
        let fit = echoed_fit(&points, (-steps..=steps).map(|n| n as f32 * step));
        let centre = tuning.centre + fit.turn / STRIDE as f32 / tuning.scale;
        (fit, Tuning { centre, ..tuning })
    };
    let by_share = |a: &(Fit, Tuning), b: &(Fit, Tuning)| a.0.share.total_cmp(&b.0.share);
    // The echo may cancel one of the two runs, so they do not tell which way up the spectrum is.
    let [up, down] = candidate.runs;
    let guesses = [1.0, -1.0].into_iter().flat_map(|scale| {
        let start = candidate.start as f64;
        centres(up, down, scale)
            .into_iter()
            .flatten()
            .map(move |centre| Tuning {
                start,
                centre,
                scale,
            })
    });
    let (_, rough) = guesses
        .map(|tuning| look(tuning, 3, 0.08))
        .max_by(by_share)
        .filter(|(fit, _)| fit.share > 0.75 * LEAST_ECHOED_FIT.0)?;
    let shifted = (-(ECHO_REACH as i32)..=2).map(|n| {
        let start = rough.start + f64::from(n);
        look(Tuning { start, ..rough }, 4, 0.015)
    });
    let (fit, first_path) = shifted.max_by(by_share)?;
    let start = first_path.start + f64::from(STRIDE as f32 * fit.echo);
    Some((
        fit,
        Tuning {
            start,
            ..first_path
        },
    ))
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
    let best = (candidate.fit > 0.0).then(by_points).flatten();
    let unexplained = 1.0 - best.map_or(0.0, |(fit, _)| fit.share);
    let by_echo = || {
        let worth = history.kind() == Kind::Iq
            && candidate.echoed_fit > ECHOED
            && unexplained > 1.0 - LEAST_STEPS;
        let (fit, tuning) = worth.then(|| with_echo(history, candidate))??;
        let (least, gain) = LEAST_ECHOED_FIT;
        (fit.share > least && 1.0 - fit.share < gain * unexplained).then_some(tuning)
    };
    let by_steps = || {
        // Only a clean candidate can pass, and only a sync with a wrong symbol needs to.
        let worth = candidate.fit > 0.7 && best.is_none_or(|(fit, _)| fit.share < LEAST_STEPS);
        guesses(history.kind(), candidate)
            .next()
            .filter(|&tuning| worth && steps_fit(&points(tuning)))
    };
    by_steps().or_else(by_echo).or(best
        .filter(|(fit, _)| fit.share > LEAST_FIT)
        .map(|(_, tuning)| tuning))
}

/// The tunings that would give the candidate's two mean steps.
fn guesses(kind: Kind, candidate: Candidate) -> impl Iterator<Item = Tuning> {
    let Candidate {
        start, up, down, ..
    } = candidate;
    let (centres, scale) = match kind {
        Kind::Audio => (
            [Some((up.re + down.re) / 2.0 / STRIDE as f32), None],
            2.0 * OUTER / (up.re - down.re),
        ),
        Kind::Iq => {
            let scale = -(up * down.conj()).im.signum();
            (centres(up, down, scale), scale)
        }
    };
    centres.into_iter().flatten().map(move |centre| Tuning {
        start: start as f64,
        centre,
        scale,
    })
}

/// The carriers that would give these mean steps of IQ, in radians a sample.
fn centres(up: Iq, down: Iq, scale: f32) -> [Option<f32>; 2] {
    let turn = (up * Iq::cis(-OUTER * scale) + down * Iq::cis(OUTER * scale)).arg();
    // Steps do not show a whole turn a symbol, which is 4800 Hz.
    let turns = [turn, turn - 2.0 * PI * turn.signum()];
    turns.map(|turn| Some(turn / STRIDE as f32).filter(|centre| centre.abs() < FARTHEST))
}
