//! Low-pass filters, and the sum of products that runs them.

use std::f32::consts::PI;

/// The taps of a low-pass filter with unit gain, centred on the fractional tap `centre`.
/// `cutoff` is in cycles a sample.
pub fn low_pass<const TAPS: usize>(cutoff: f32, centre: f32) -> [f32; TAPS] {
    let taps: [f32; TAPS] = std::array::from_fn(|n| {
        let time = n as f32 - centre;
        let x = 2.0 * PI * cutoff * time;
        let hann = (PI * time / (TAPS + 1) as f32).cos().powi(2);
        hann * if x.abs() < 1e-4 { 1.0 } else { x.sin() / x }
    });
    let gain: f32 = taps.iter().sum();
    taps.map(|tap| tap / gain)
}

/// The sum of `taps` times the first of `samples`. `TAPS` is a multiple of 8.
#[inline]
pub fn apply<const TAPS: usize>(taps: &[f32; TAPS], samples: &[f32]) -> f32 {
    // Separate sums, which the compiler can keep in vector registers.
    let mut sums = [0.0; 8];
    let (taps, samples) = (taps.as_chunks::<8>().0, samples[..TAPS].as_chunks::<8>().0);
    for (taps, samples) in taps.iter().zip(samples) {
        (0..8).for_each(|n| sums[n] += taps[n] * samples[n]);
    }
    let halves: [f32; 4] = std::array::from_fn(|n| sums[n] + sums[n + 4]);
    (halves[0] + halves[2]) + (halves[1] + halves[3])
}
