//! A wide stream to blocks of bins, and those to one channel.

use std::ops::RangeInclusive;
use std::sync::Arc;

use rustfft::{Fft, FftPlanner};

use super::Geometry;
use crate::resample::Tuner;
use crate::{Hertz, Iq};

/// The channel filter is flat to 5 kHz and 70 dB down from 6.2 kHz. That keeps out a neighbour at
/// 12.5 kHz which is 40 dB stronger.
const CUTOFF: f64 = 5600.0;
const WIDE_CUTOFF: f64 = 10_000.0;
/// The RMS to which a channel is set when it leaves the range that suits the modem's 16 bits.
const LEVEL: f32 = 0.1;
const SUITABLE: RangeInclusive<f32> = 0.01..=0.7;
/// What is left of the remembered level after a block, so that a fade does not change the gain.
const DECAY: f32 = 0.9;

pub struct Analyzer {
    geometry: Geometry,
    resampler: Option<Tuner>,
    fft: Arc<dyn Fft<f32>>,
    scratch: Vec<Iq>,
    /// The start of the next block.
    pending: Vec<Iq>,
}

impl Analyzer {
    pub fn new(geometry: Geometry) -> Self {
        let fft = FftPlanner::new().plan_fft_forward(geometry.bins());
        Self {
            geometry,
            resampler: Geometry::resampler(geometry.outer_rate, geometry.rate),
            scratch: vec![Iq::ZERO; fft.get_inplace_scratch_len()],
            fft,
            pending: vec![Iq::ZERO; geometry.wide(geometry.margin)],
        }
    }

    /// Appends the blocks that `samples` complete, or at the `end` all that are left.
    pub fn feed(&mut self, samples: &[Iq], end: bool, blocks: &mut Vec<Vec<Iq>>) {
        let mut resampled = Vec::new();
        let samples = match &mut self.resampler {
            Some(resampler) => {
                resampler.run(samples, end, &mut resampled);
                &resampled
            }
            None => samples,
        };
        self.cut(samples, blocks);
        if end {
            let margin = self.geometry.wide(self.geometry.margin);
            let hops =
                (self.pending.len() - margin).div_ceil(self.geometry.wide(self.geometry.hop()));
            let length = self.geometry.wide(hops * self.geometry.hop()) + 2 * margin;
            self.cut(&vec![Iq::ZERO; length - self.pending.len()], blocks);
        }
    }

    fn cut(&mut self, mut samples: &[Iq], blocks: &mut Vec<Vec<Iq>>) {
        let (size, hop) = (
            self.geometry.bins(),
            self.geometry.wide(self.geometry.hop()),
        );
        while let Some((filling, rest)) = samples.split_at_checked(size - self.pending.len()) {
            self.pending.extend_from_slice(filling);
            let mut next = Vec::with_capacity(size);
            next.extend_from_slice(&self.pending[hop..]);
            let mut block = std::mem::replace(&mut self.pending, next);
            self.fft.process_with_scratch(&mut block, &mut self.scratch);
            blocks.push(block);
            samples = rest;
        }
        self.pending.extend_from_slice(samples);
    }
}

/// One channel of a wide stream, at 48 kS/s and at a level that suits the modems.
pub struct Tap {
    geometry: Geometry,
    bin: i64,
    passband: Vec<(usize, usize, f32)>,
    fft: Arc<dyn Fft<f32>>,
    has_gain: bool,
    gain: f32,
    /// The RMS of the last block, and the recent peak of that.
    rms: f32,
    peak: f32,
}

impl Tap {
    pub fn new(geometry: Geometry, offset: Hertz) -> Self {
        Self::with_cutoff(geometry, offset, CUTOFF)
    }

    /// For FM of either width, whose receiver has a channel filter of its own.
    pub fn wide(geometry: Geometry, offset: Hertz) -> Self {
        Self::with_cutoff(geometry, offset, WIDE_CUTOFF)
    }

    /// Leaves the channel at its level in the input.
    pub fn without_gain(self) -> Self {
        Self {
            has_gain: false,
            ..self
        }
    }

    fn with_cutoff(geometry: Geometry, offset: Hertz, cutoff: f64) -> Self {
        let (bin, _) = geometry.bin(offset);
        let fft = FftPlanner::new().plan_fft_inverse(geometry.narrow(geometry.block));
        Self {
            geometry,
            bin,
            passband: geometry.passband(bin, cutoff),
            fft,
            has_gain: true,
            gain: 1.0,
            rms: 0.0,
            peak: 0.0,
        }
    }

    /// Its true centre, which is that of the nearest bin.
    pub fn offset(&self) -> Hertz {
        Hertz(self.bin as f64 * self.geometry.bin_width())
    }

    /// The channel's level in the input, in decibels relative to a full-scale carrier.
    pub fn level_dbfs(&self) -> f64 {
        20.0 * f64::from(self.rms / 2.0).max(1e-10).log10()
    }

    /// Appends the channel's samples in the block `number`.
    pub fn take(&mut self, number: u64, block: &[Iq], out: &mut Vec<Iq>) {
        let geometry = self.geometry;
        let turn = geometry.phase(self.bin, number).conj() / block.len() as f32;
        let mut channel = vec![Iq::ZERO; self.fft.len()];
        for &(wide, narrow, gain) in &self.passband {
            channel[narrow] = block[wide] * turn * gain;
        }
        self.fft.process(&mut channel);
        let good = &channel[geometry.narrow(geometry.margin)..][..geometry.hop_samples()];
        self.rms = (good.iter().map(Iq::norm_sqr).sum::<f32>() / good.len() as f32).sqrt();
        self.peak = self.rms.max(self.peak * DECAY);
        if self.has_gain && self.peak > 1e-12 && !SUITABLE.contains(&(self.peak * self.gain)) {
            self.gain = LEVEL / self.peak;
        }
        out.extend(good.iter().map(|sample| sample * self.gain));
    }
}
