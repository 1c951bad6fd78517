//! The points that the symbols lead to, a quarter turn apart, and those of the sync.

use twoslot_dsp::Iq;
use twoslot_protocol::p1::SYNC_SYMBOLS;

use super::{SYNC_DIBITS, level};

/// The least share of the signal that the steps of a sync must explain.
pub const LEAST_STEPS: f32 = 0.8;

/// The points of the sync, in quarter turns, from the one before its first symbol.
pub const SYNC_POINTS: [u8; SYNC_SYMBOLS + 1] = {
    let mut points = [0; SYNC_SYMBOLS + 1];
    let mut n = 0;
    while n < SYNC_SYMBOLS {
        points[n + 1] = advance(points[n], SYNC_DIBITS[n]);
        n += 1;
    }
    points
};

/// The point that `dibit` leads to.
pub const fn advance(point: u8, dibit: u8) -> u8 {
    (point as i32 + (level(dibit) - 1) / 2) as u8 & 3
}

pub const fn phasor(point: u8) -> Iq {
    [
        Iq::new(1.0, 0.0),
        Iq::new(0.0, 1.0),
        Iq::new(-1.0, 0.0),
        Iq::new(0.0, -1.0),
    ][point as usize & 3]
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
