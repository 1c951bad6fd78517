//! A segment of the recording beside the ideal signal of its symbols.

use std::f64::consts::TAU;
use std::ops::Range;

use twoslot_channel::{Waveform, low_pass};

use super::segments::Segment;
use crate::numbers::{at, tuned, turn};
use crate::{BANDWIDTH, Iq, RATE};

/// Symbols left out at each end, where pulses from outside the segment reach.
const MARGIN: usize = 12;
/// Samples over which the carrier hardly turns.
const RUN: usize = 16;

pub struct Trace {
    pub waveform: Waveform,
    /// Where it is in the recording.
    pub span: Range<usize>,
    /// What was taken out of `received`, in hertz.
    pub carrier: f64,
    pub received: Vec<Iq>,
    pub ideal: Vec<Iq>,
    /// The phase of the ideal signal before the filter, unwrapped, if its envelope is constant.
    pub phases: Vec<f64>,
    /// The ideal step of each symbol, in radians.
    pub steps: Vec<f64>,
}

impl Trace {
    /// `scale` is the deviation against the nominal one, if the envelope is constant.
    pub fn new(samples: &[Iq], segment: &Segment, waveform: Waveform, scale: f64) -> Option<Self> {
        let span = segment.span(waveform, samples.len())?;
        let (mut ideal, mut phases) = (waveform.modulate(&segment.values), Vec::new());
        let steps = if waveform.is_linear() {
            let step = |&value: &u8| {
                f64::from(waveform.levels()[usize::from(value)]) * waveform.unit_step()
            };
            segment.values.iter().map(step).collect()
        } else {
            phases.push(0.0);
            (1..ideal.len())
                .for_each(|n| phases.push(phases[n - 1] + scale * turn(ideal[n - 1], ideal[n])));
            ideal = phases.iter().map(|&phase| Iq::cis(phase)).collect();
            let ends = Vec::from_iter(phases.iter().step_by(waveform.symbol_samples()));
            ends.windows(2).map(|pair| pair[1] - pair[0]).collect()
        };
        let filtered = |signal: &[Iq]| low_pass(signal, BANDWIDTH / 2.0 / RATE, 32);
        let (received, carrier) = (
            filtered(&tuned(&samples[span.clone()], segment.carrier)),
            segment.carrier,
        );
        Some(Self {
            waveform,
            span,
            carrier,
            received,
            ideal: filtered(&ideal),
            phases,
            steps,
        })
    }

    /// The symbols that are fitted.
    pub fn symbols(&self) -> Range<usize> {
        MARGIN..self.ideal.len() / self.waveform.symbol_samples() - MARGIN
    }

    /// The sample of `ideal` on which the step of symbol `k` begins.
    pub fn boundary(&self, k: usize) -> usize {
        k * self.waveform.symbol_samples() - self.waveform.lead()
    }

    /// The samples that are fitted.
    pub fn inner(&self) -> Range<usize> {
        self.boundary(self.symbols().start)..self.boundary(self.symbols().end)
    }

    /// The carrier that is left when the modulation is taken off, if the signal is so many samples
    /// late, summed over short runs.
    fn runs(&self, delay: f64) -> Vec<Iq> {
        let bare = |n: usize| self.received[n] * at(&self.ideal, n as f64 - delay).conj();
        let bare = Vec::from_iter(self.inner().map(bare));
        Vec::from_iter(bare.chunks_exact(RUN).map(|run| run.iter().sum::<Iq>()))
    }

    /// Roughly how many samples late a path is. An equalizer's timing can lie between two that
    /// cancel there.
    pub fn strongest_path(&self) -> f64 {
        let steadiness = |delay: f64| {
            let runs = self.runs(delay);
            let turns: Iq = runs.iter().zip(&runs[2..]).map(|(a, b)| b * a.conj()).sum();
            // A periodic pattern fits at many delays.
            turns.norm() * if delay == 0.0 { 2.0 } else { 1.0 }
        };
        let scored = [-8.0, -4.0, 4.0, 8.0, 0.0].map(|delay| (steadiness(delay), delay));
        scored
            .into_iter()
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map_or(0.0, |best| best.1)
    }

    /// Takes out what is left of the carrier, given how many samples late the signal is.
    pub fn retune(&mut self, delay: f64) {
        let runs = self.runs(delay);
        // Each lag is more exact than the one before, which tells it its whole turns.
        let rate = [1, 4, 14, 36].into_iter().fold(0.0, |rate, lag| {
            let turns: Iq = runs
                .iter()
                .zip(runs.iter().skip(lag))
                .map(|(a, b)| b * a.conj())
                .sum();
            rate + (turns * Iq::cis(-rate * lag as f64)).arg() / lag as f64
        });
        let hertz = rate / RUN as f64 / TAU * RATE;
        (self.received, self.carrier) = (tuned(&self.received, hertz), self.carrier + hertz);
    }
}
