//! Low-pass filters, and the sum of products that runs them.

use fearless_simd::{Level, Simd, dispatch, f32x4, f32x8, prelude::*};
use twoslot_dsp::filter::{Window, windowed_sinc};

use super::pair::folded;

/// The taps of a low-pass filter with unit gain, centred on the fractional tap `centre`.
/// `cutoff` is in cycles a sample.
pub fn low_pass<const TAPS: usize>(cutoff: f32, centre: f32) -> [f32; TAPS] {
    let mut taps = [0.0; TAPS];
    windowed_sinc(&mut taps, cutoff.into(), centre.into(), Window::Hann);
    taps
}

/// Appends `count` outputs of the filter, which moves `STEP` samples for each. `TAPS` is a
/// multiple of 8. Without a `level` the plain version runs, which gives the same bits.
pub fn decimate<const TAPS: usize, const STEP: usize>(
    level: Option<Level>,
    taps: &[f32; TAPS],
    samples: &[f32],
    count: usize,
    out: &mut Vec<f32>,
) {
    let start = out.len();
    out.resize(start + count, 0.0);
    let (fours, _) = out[start..].as_chunks_mut();
    let done = level.map_or(0, |level| {
        dispatch!(level, simd => by_fours::<_, TAPS, STEP>(simd, taps, samples, fours));
        count / 4 * 4
    });
    (done..count).for_each(|n| out[start + n] = apply(taps, &samples[STEP * n..]));
}

/// The specification: eight sums side by side, and then their sum.
fn apply<const TAPS: usize>(taps: &[f32; TAPS], samples: &[f32]) -> f32 {
    let mut sums = [0.0; 8];
    for (n, (tap, sample)) in taps.iter().zip(&samples[..TAPS]).enumerate() {
        sums[n % 8] += tap * sample;
    }
    let halves: [f32; 4] = std::array::from_fn(|n| sums[n] + sums[n + 4]);
    (halves[0] + halves[1]) + (halves[2] + halves[3])
}

#[inline(always)]
fn by_fours<S: Simd, const TAPS: usize, const STEP: usize>(
    simd: S,
    taps: &[f32; TAPS],
    samples: &[f32],
    out: &mut [[f32; 4]],
) {
    for (n, out) in out.iter_mut().enumerate() {
        let samples = &samples[4 * STEP * n..][..3 * STEP + TAPS];
        let mut halves = [f32x4::splat(simd, 0.0); 4];
        for (k, half) in halves.iter_mut().enumerate() {
            let mut sums = f32x8::from_slice(simd, &taps[..8])
                * f32x8::from_slice(simd, &samples[STEP * k..][..8]);
            for first in (8..TAPS).step_by(8) {
                let samples = f32x8::from_slice(simd, &samples[STEP * k + first..][..8]);
                sums += f32x8::from_slice(simd, &taps[first..][..8]) * samples;
            }
            let (low, high) = sums.split();
            *half = low + high;
        }
        let [a, b, c, d] = halves;
        *out = folded(folded(a, b), folded(c, d)).to_array();
    }
}
