//! The eye and the constellation of a P25 signal.

use std::f64::consts::TAU;

use twoslot_channel::Waveform;

use super::fit::Fit;
use crate::numbers::{at, mean, turn};
use crate::plot::{Axis, Plot, Series, Style};
use crate::{Iq, RATE};

pub fn of(waveform: Waveform, fits: impl Iterator<Item = Fit>) -> [Plot; 2] {
    let stride = waveform.symbol_samples();
    let (mut eye, mut points) = (Vec::new(), Vec::new());
    for Fit {
        mut trace, direct, ..
    } in fits
    {
        trace.retune(direct.first);
        let sample = |n: usize| at(&trace.received, n as f64 + direct.first);
        let instants = Vec::from_iter(trace.symbols().map(|k| trace.boundary(k)));
        // The mean frequency over the symbol that starts on sample `n`, in kilohertz.
        let frequency = |n: usize| {
            let step = match waveform.is_linear() {
                true => turn(sample(n), sample(n + stride)),
                false => (n..n + stride)
                    .map(|n| turn(sample(n), sample(n + 1)))
                    .sum(),
            };
            step / TAU * RATE / stride as f64 / 1000.0
        };
        for &n in instants.iter().step_by(2) {
            let point = |offset: usize| {
                (
                    (offset as f64 - stride as f64) / RATE * 1e6,
                    frequency(n + offset - stride),
                )
            };
            let line = Vec::from_iter((0..=2 * stride).map(point));
            // A step that wraps from +180 to -180 degrees is not a line across the eye.
            let half_turn = RATE / stride as f64 / 2000.0;
            eye.extend(
                line.chunk_by(|a, b| (a.1 - b.1).abs() < half_turn)
                    .map(<[_]>::to_vec),
            );
        }
        let power = mean(instants.iter().map(|&n| sample(n).norm_sqr()));
        let phase = instants
            .iter()
            .map(|&n| sample(n) * trace.ideal[n].conj())
            .sum::<Iq>()
            .arg();
        points.extend(instants.iter().map(|&n| match waveform.is_linear() {
            true => sample(n) * Iq::from_polar(power.sqrt().recip(), -phase),
            false => sample(n + stride) * sample(n).conj() / power,
        }));
    }
    let (symbol, top) = (
        stride as f64 / RATE * 1e6,
        (0.6 * RATE / stride as f64 / 1000.0).ceil(),
    );
    let title = if waveform.is_linear() {
        "Constellation"
    } else {
        "Constellation of the steps of phase"
    };
    let points = vec![points.iter().map(|point| (point.re, point.im)).collect()];
    [
        Plot::new(
            "Eye",
            Axis::new("Time from the symbol's centre (µs)", -symbol..symbol),
            Axis::new("Mean frequency over a symbol (kHz)", -top..top),
            vec![Series::new("", Style::Faint, 0, eye)],
        ),
        // The ranges are in the proportion of the plot's sides, so that a circle stays one.
        Plot::new(
            title,
            Axis::new("In phase (RMS = 1)", -2.35..2.35),
            Axis::new("Quadrature (RMS = 1)", -1.5..1.5),
            vec![Series::new("", Style::Dots, 0, points)],
        ),
    ]
}
