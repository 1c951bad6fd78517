//! The likeliest sequence of a linear waveform, by Ungerboeck's metric.

use super::{least, trace_back};
use crate::{Iq, Path, Waveform};

/// Symbols of a pulse that count on each side of its peak.
const REACH: usize = 4;
/// Earlier points that a point is taken to overlap.
const MEMORY: usize = 5;
/// They hold the newest three of four points, or two of eight; survivors supply the older ones.
const STATES: usize = 64;

/// The dibits or tribits of a linear waveform that came over the known `paths`.
///
/// `received` starts where [`Waveform::modulate`]'s output does.
pub fn linear_trellis(waveform: Waveform, received: &[Iq], paths: &[Path]) -> Vec<u8> {
    let (stride, bits, count) = (
        waveform.symbol_samples(),
        waveform.bits(),
        waveform.levels().len(),
    );
    let longest = paths.iter().map(|path| path.delay).fold(0.0, f64::max);
    let (reach, pulse) = (REACH * stride, waveform.pulse());
    let width = 2 * reach + longest.ceil() as usize + 1;
    let shape = |path: &Path| {
        Vec::from_iter((0..width).map(|n| pulse(n as f64 - reach as f64 - path.delay)))
    };
    let shapes = Vec::from_iter(paths.iter().map(shape));
    // With a unit step taken out of each symbol, the points are the same for all.
    let unit = waveform.unit_step();
    let points = Vec::from_iter((0..count).map(|p| Iq::cis(2.0 * unit * p as f64)));

    let mut responses = vec![vec![Iq::ZERO; width]; MEMORY];
    let mut survivors = [(0.0, 0usize); STATES];
    let mut stages = Vec::new();
    for k in 0..received.len() / stride {
        let sample = |n: usize| {
            (k * stride + n)
                .checked_sub(reach)
                .filter(|&n| n < received.len())
        };
        let turn = Iq::cis(unit * ((k + 1) % (2 * count)) as f64);
        let arriving = |n: usize| {
            let gains = |at: usize| {
                paths
                    .iter()
                    .zip(&shapes)
                    .map(|(p, s)| p.gains[at] * s[n])
                    .sum::<Iq>()
            };
            sample(n).map_or(Iq::ZERO, gains) * turn
        };
        let response = Vec::from_iter((0..width).map(arriving));
        let heard = |n: usize| Some(received[sample(n)?] * response[n].conj());
        let matched: Iq = (0..width).filter_map(heard).sum();
        let overlaps: [Iq; MEMORY] = std::array::from_fn(|age| {
            let earlier = responses[age].iter().skip((age + 1) * stride);
            earlier.zip(&response).map(|(a, b)| a * b.conj()).sum()
        });
        responses.rotate_right(1);
        responses[0] = response;

        let mut next = [(f64::INFINITY, 0); STATES];
        let mut stage = vec![(0, 0); STATES];
        for (state, &(metric, history)) in survivors.iter().enumerate() {
            let point = |age: usize| points[history >> (bits as usize * age) & (count - 1)];
            let rest = matched
                - (0..MEMORY)
                    .map(|age| overlaps[age] * point(age))
                    .sum::<Iq>();
            for (new, point) in points.iter().enumerate() {
                let (metric, history) = (metric - (rest * point.conj()).re, history << bits | new);
                if metric < next[history % STATES].0 {
                    next[history % STATES] = (metric, history);
                    stage[history % STATES] = (state as u8, new as u8);
                }
            }
        }
        survivors = next;
        stages.push(stage);
    }

    let mut before = 0;
    let value = |point: u8| {
        let step = 2 * (point as i8 - std::mem::replace(&mut before, point as i8)) + 1;
        let same = |level: &i8| (level - step) % (2 * count as i8) == 0;
        waveform.levels().iter().position(same).unwrap_or(0) as u8
    };
    let last = least(survivors.iter().map(|survivor| survivor.0));
    trace_back(&stages, last).into_iter().map(value).collect()
}
