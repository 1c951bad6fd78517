//! A low-pass filter without delay.

use std::f64::consts::PI;

use crate::{Iq, sinc};

/// `signal` behind a Hann-windowed filter of `2 reach + 1` taps, 6 dB down at `cutoff` cycles a
/// sample. The signal is taken to be silent outside its ends.
pub fn low_pass(signal: &[Iq], cutoff: f64, reach: usize) -> Vec<Iq> {
    let tap = |n: usize| {
        let time = n as f64 - reach as f64;
        sinc(2.0 * cutoff * time) * (PI * time / (2 * reach + 2) as f64).cos().powi(2)
    };
    let gain: f64 = (0..=2 * reach).map(tap).sum();
    let silence = vec![Iq::ZERO; reach];
    let padded = [&silence, signal, &silence].concat();
    let mut filtered = vec![Iq::ZERO; signal.len()];
    let taps = Vec::from_iter((0..=2 * reach).map(|n| tap(n) / gain));
    // A run at a time, which stays in the cache while every tap passes over it.
    for (run, sums) in filtered.chunks_mut(512).enumerate() {
        for (n, tap) in taps.iter().enumerate() {
            (sums.iter_mut().zip(&padded[512 * run + n..])).for_each(|(sum, x)| *sum += x * tap);
        }
    }
    filtered
}
