//! Finds the carriers in a wide stream.

use super::Geometry;
use crate::{Hertz, Iq};

/// The spectrum is summed in cells of about this many hertz.
const CELL: f64 = 250.0;
/// A carrier stands this far above the noise: about 1 dB.
const THRESHOLD: f32 = 1.25;
/// Peaks nearer than this, in hertz, are one carrier.
const APART: f64 = 6000.0;

/// The offsets of whatever might be a carrier in `blocks`, the strongest first.
pub fn carriers<'a>(geometry: Geometry, blocks: impl Iterator<Item = &'a [Iq]>) -> Vec<Hertz> {
    let (bins, pooled) = (
        geometry.bins(),
        (CELL / geometry.bin_width()).ceil() as usize,
    );
    let cell = pooled as f64 * geometry.bin_width();
    let mut sums = vec![0.0; bins];
    for block in blocks {
        // A Hann window, so that a strong carrier does not hide its neighbours.
        let hann = |before: Iq, bin: Iq, after: Iq| (bin - (before + after) * 0.5).norm_sqr();
        let neighbours = block.iter().zip(&block[1..]).zip(&block[2..]);
        for (sum, ((&before, &bin), &after)) in sums[1..].iter_mut().zip(neighbours) {
            *sum += hann(before, bin, after);
        }
        sums[0] += hann(block[bins - 1], block[0], block[1]);
        sums[bins - 1] += hann(block[bins - 2], block[bins - 1], block[0]);
    }
    // From the lowest frequency up. The bins at the two edges are no neighbours.
    sums.rotate_left(bins.div_ceil(2));
    (sums[0], sums[bins - 1]) = (0.0, 0.0);
    let power = Vec::from_iter(
        sums.chunks(pooled)
            .map(|cell| cell.iter().sum::<f32>() / bins as f32),
    );
    let around = |centre: usize, hertz: f64| {
        let cells = (hertz / cell) as usize;
        centre.saturating_sub(cells)..power.len().min(centre + cells + 1)
    };
    let smoothed = |centre: usize| {
        let weight = |n: usize| (3000.0 - n.abs_diff(centre) as f64 * cell) as f32;
        around(centre, 3000.0)
            .map(|n| power[n] * weight(n))
            .sum::<f32>()
    };
    let smooth = Vec::from_iter((0..power.len()).map(smoothed));
    let floor = *smooth
        .clone()
        .select_nth_unstable_by(smooth.len() / 4, f32::total_cmp)
        .1;
    let is_peak = |&n: &usize| {
        smooth[n] > THRESHOLD * floor && around(n, 1000.0).all(|near| smooth[near] <= smooth[n])
    };
    let mut peaks = Vec::from_iter((0..power.len()).filter(is_peak));
    peaks.sort_by(|&a, &b| smooth[b].total_cmp(&smooth[a]));

    let centroid = |centre: f64| {
        let cells =
            around(centre.round() as usize, 4500.0).map(|n| (n as f64, f64::from(power[n])));
        let (moment, sum) = cells.fold((0.0, 0.0), |(moment, sum), (n, power)| {
            (moment + n * power, sum + power)
        });
        moment / sum
    };
    let mut found: Vec<Hertz> = Vec::new();
    for peak in peaks {
        let centre = centroid(centroid(peak as f64));
        let offset = (centre + 0.5) * cell - ((bins / 2) as f64 + 0.5) * geometry.bin_width();
        if offset.abs() <= geometry.reach().0
            && found.iter().all(|other| (other.0 - offset).abs() >= APART)
        {
            found.push(Hertz(offset));
        }
    }
    found
}
