//! Channels to one wide stream.

use std::f64::consts::TAU;
use std::sync::Arc;

use rustfft::{Fft, FftPlanner};

use super::Geometry;
use crate::resample::Tuner;
use crate::{Hertz, Iq, SAMPLE_RATE};

/// Wide enough that a carrier keeps its own skirts, which fall into its neighbours.
const CUTOFF: f64 = 20_000.0;

struct Channel {
    bin: i64,
    /// The turns in a sample that the bin leaves over, and their sum so far.
    step: f64,
    phase: f64,
    passband: Vec<(usize, usize, f32)>,
    /// From the start of the next block.
    pending: Vec<Iq>,
}

pub struct Synthesizer {
    geometry: Geometry,
    channels: Vec<Channel>,
    forward: Arc<dyn Fft<f32>>,
    inverse: Arc<dyn Fft<f32>>,
    scratch: Vec<Iq>,
    resampler: Option<Tuner>,
    blocks: u64,
}

impl Synthesizer {
    pub fn new(geometry: Geometry, offsets: &[Hertz]) -> Self {
        let channel = |&offset| {
            let (bin, rest) = geometry.bin(offset);
            Channel {
                bin,
                step: rest.0 / f64::from(SAMPLE_RATE),
                phase: 0.0,
                passband: geometry.passband(bin, CUTOFF),
                pending: vec![Iq::ZERO; geometry.narrow(geometry.margin)],
            }
        };
        let mut planner = FftPlanner::new();
        let inverse = planner.plan_fft_inverse(geometry.bins());
        Self {
            geometry,
            channels: offsets.iter().map(channel).collect(),
            forward: planner.plan_fft_forward(geometry.narrow(geometry.block)),
            scratch: vec![Iq::ZERO; inverse.get_inplace_scratch_len()],
            inverse,
            resampler: Geometry::resampler(geometry.rate, geometry.outer_rate),
            blocks: 0,
        }
    }

    /// Appends samples to the channel of this number.
    pub fn add(&mut self, channel: usize, samples: impl Iterator<Item = Iq>) {
        let Channel {
            step,
            phase,
            pending,
            ..
        } = &mut self.channels[channel];
        pending.extend(samples.map(|sample| {
            let turn = Iq::cis((TAU * *phase) as f32);
            *phase = (*phase + *step).fract();
            sample * turn
        }));
    }

    /// The wide samples that every channel has completed, or at the `end` all that are left.
    pub fn run(&mut self, end: bool) -> Vec<Iq> {
        let geometry = self.geometry;
        let (size, margin) = (self.forward.len(), geometry.narrow(geometry.margin));
        let mut out = Vec::new();
        loop {
            let ready = self
                .channels
                .iter()
                .map(|channel| channel.pending.len())
                .min()
                .unwrap_or(0);
            if ready <= margin || ready < size && !end {
                break;
            }
            let block = self.block();
            let length = (ready - margin).min(geometry.hop_samples()) * block.len() / size;
            out.extend_from_slice(&block[geometry.wide(geometry.margin)..][..length]);
        }
        let Some(resampler) = &mut self.resampler else {
            return out;
        };
        let mut resampled = Vec::new();
        resampler.run(&out, end, &mut resampled);
        resampled
    }

    fn block(&mut self) -> Vec<Iq> {
        let (geometry, size) = (self.geometry, self.forward.len());
        let mut block = vec![Iq::ZERO; geometry.bins()];
        for Channel {
            bin,
            passband,
            pending,
            ..
        } in &mut self.channels
        {
            let mut channel = Vec::from_iter(
                pending
                    .iter()
                    .copied()
                    .chain(std::iter::repeat(Iq::ZERO))
                    .take(size),
            );
            pending.drain(..pending.len().min(geometry.hop_samples()));
            self.forward.process(&mut channel);
            let turn = geometry.phase(*bin, self.blocks) / size as f32;
            for &(wide, narrow, gain) in passband.iter() {
                block[wide] += channel[narrow] * turn * gain;
            }
        }
        self.inverse
            .process_with_scratch(&mut block, &mut self.scratch);
        self.blocks += 1;
        block
    }
}
