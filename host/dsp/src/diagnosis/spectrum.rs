//! The averaged spectrum of a stretch, and the signals in it.

use std::ops::Range;

use rustfft::FftPlanner;

use crate::Iq;
use crate::filter::window;

/// How far above the noise a signal must rise: 4 dB.
const THRESHOLD: f32 = 2.5;
/// How far below its peak a signal's edges lie: 20 dB.
const EDGE: f32 = 0.01;

/// Something that stands out of the noise. Frequencies are in hertz.
#[derive(Clone, Copy, Debug)]
pub struct Signal {
    pub center: f64,
    pub width: f64,
    pub above_noise_db: f64,
}

pub struct Spectrum {
    /// From minus half the rate upwards.
    power: Vec<f32>,
    /// Hertz in a bin.
    step: f64,
}

/// The power of the transforms of half-overlapping pieces, added up. Each piece loses its mean.
pub fn periodogram(samples: &[Iq], size: usize) -> Vec<f32> {
    let fft = FftPlanner::new().plan_fft_forward(size);
    let taper: Vec<f32> = (0..size)
        .map(|n| window(2.0 * n as f64 / size as f64 - 1.0) as f32)
        .collect();
    let mut power = vec![0.0; size];
    for piece in samples.windows(size).step_by(size / 2) {
        let weighted = piece.iter().zip(&taper);
        let mean = weighted
            .clone()
            .map(|(sample, weight)| sample * weight)
            .sum::<Iq>()
            / taper.iter().sum::<f32>();
        let mut bins: Vec<Iq> = weighted
            .map(|(sample, weight)| (sample - mean) * weight)
            .collect();
        fft.process(&mut bins);
        power
            .iter_mut()
            .zip(bins)
            .for_each(|(sum, bin)| *sum += bin.norm_sqr());
    }
    power
}

/// The value below which `share` of the others lie. There must be at least one.
pub fn quantile(values: &[f32], share: f64) -> f32 {
    let place = (share * (values.len() - 1) as f64) as usize;
    *values
        .to_vec()
        .select_nth_unstable_by(place, f32::total_cmp)
        .1
}

/// The bins around `top` that lie above `level`. A signal that repeats itself is a comb of lines, so
/// gaps are bridged that are narrow beside it; the gap to a neighbouring channel is not.
fn extent(power: &[f32], top: usize, level: f32) -> Range<usize> {
    let mut bins = top..top + 1;
    loop {
        let reach = 1 + bins.len() / 8;
        let near = bins.start.saturating_sub(reach)..(bins.end + reach).min(power.len());
        let mut above = near.filter(|&bin| power[bin] > level);
        let first = above.next().unwrap_or(top);
        let grown = first..above.next_back().unwrap_or(first) + 1;
        if grown == bins {
            return bins;
        }
        bins = grown;
    }
}

impl Spectrum {
    pub fn of(samples: &[Iq], rate: u32) -> Self {
        let size = (samples.len() / 32).next_power_of_two().min(8192);
        let mut power = periodogram(samples, size);
        power.rotate_right(size / 2);
        Self {
            power,
            step: f64::from(rate) / size as f64,
        }
    }

    fn frequency(&self, bin: f64) -> f64 {
        (bin - self.power.len() as f64 / 2.0) * self.step
    }

    /// The mean power of the bins in a band.
    pub fn density(&self, band: Range<f64>) -> f32 {
        let inside = self
            .power
            .iter()
            .enumerate()
            .filter(|&(bin, _)| band.contains(&self.frequency(bin as f64)));
        inside.clone().map(|(_, power)| power).sum::<f32>() / inside.count() as f32
    }

    /// The frequency below which `share` of a real signal's power lies.
    pub fn bandwidth(&self, share: f32) -> f64 {
        let upper = &self.power[self.power.len() / 2..];
        let mut left = share * upper.iter().sum::<f32>();
        let bins = upper.iter().take_while(|&power| {
            left -= power;
            left > 0.0
        });
        (bins.count() + 1) as f64 * self.step
    }

    /// The whole band as one signal.
    pub fn whole(&self) -> Signal {
        self.signal(0..self.power.len(), quantile(&self.power, 0.02))
    }

    /// The signals, the strongest first.
    pub fn signals(&self) -> Vec<Signal> {
        let noise = quantile(&self.power, 0.5);
        let around =
            |bin: usize| &self.power[bin.saturating_sub(2)..(bin + 3).min(self.power.len())];
        let smooth = |bin| around(bin).iter().sum::<f32>() / around(bin).len() as f32;
        let mut left: Vec<f32> = (0..self.power.len()).map(smooth).collect();
        let mut signals = Vec::new();
        while let Some((top, &peak)) = left.iter().enumerate().max_by(|a, b| a.1.total_cmp(b.1))
            && peak > THRESHOLD * noise
            && signals.len() < 64
        {
            let run = |level: f32| extent(&left, top, level);
            let skirts = run(THRESHOLD.sqrt() * noise);
            signals.push(self.signal(run((EDGE * peak).max(THRESHOLD.sqrt() * noise)), noise));
            left[skirts].fill(0.0);
        }
        signals
    }

    fn signal(&self, bins: Range<usize>, noise: f32) -> Signal {
        let powers = bins
            .clone()
            .map(|bin| (bin as f64, f64::from(self.power[bin])));
        let total: f64 = powers.clone().map(|(_, power)| power).sum();
        Signal {
            center: self.frequency(powers.map(|(bin, power)| bin * power).sum::<f64>() / total),
            width: bins.len() as f64 * self.step,
            above_noise_db: (10.0 * (total / bins.len() as f64 / f64::from(noise)).log10())
                .min(99.0),
        }
    }
}
