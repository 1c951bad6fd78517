//! One channel out of a stream, at the modem's rate.

use crate::agc::Agc;
use crate::resample::Tuner;
use crate::samples::Samples;
use crate::{Block, Hertz, Kind, Resampler, SAMPLE_RATE};

/// The fewest samples given out at once, except at the end: 10 ms.
const LEAST_BLOCK: usize = 480;

/// Mixes, filters and resamples one channel to 48 kS/s.
pub struct Downconverter {
    kind: Kind,
    /// Absent where IQ is that channel already.
    tuner: Option<Tuner>,
    resampler: Resampler,
    agc: Option<Agc>,
    pending: Samples,
}

impl Downconverter {
    /// For the channel `offset` above the centre of a stream of `rate` samples a second.
    pub fn new(kind: Kind, rate: u32, offset: Hertz) -> Self {
        let untouched = rate == SAMPLE_RATE && offset.0 == 0.0;
        Self {
            kind,
            tuner: (!untouched).then(|| Tuner::new(rate, SAMPLE_RATE, offset)),
            resampler: Resampler::new(rate, SAMPLE_RATE),
            agc: None,
            pending: Samples::silence(kind, 0),
        }
    }

    /// Scales IQ that is too loud or too faint for the 16 bits of the Phase 2 modem.
    pub fn levelled(self) -> Self {
        Self {
            agc: Some(Agc::default()),
            ..self
        }
    }

    /// Takes back a block that it gave, to fill again.
    pub fn recycle(&mut self, mut spent: Samples) {
        match &mut spent {
            Samples::Iq(samples) => samples.clear(),
            Samples::Audio(samples) => samples.clear(),
        }
        if self.pending.block().is_empty() {
            self.pending = spent;
        }
    }

    /// Takes the next samples, or `None` at the end, and gives a block once there is one.
    pub fn feed(&mut self, block: Option<Block<'_>>) -> Option<Samples> {
        let end = block.is_none();
        match (&mut self.pending, block) {
            (Samples::Iq(_), Some(Block::Audio(_))) | (Samples::Audio(_), Some(Block::Iq(_))) => {}
            (Samples::Iq(out), block) => {
                let samples = if let Some(Block::Iq(samples)) = block {
                    samples
                } else {
                    &[]
                };
                match &mut self.tuner {
                    Some(tuner) => tuner.run(samples, end, out),
                    None => out.extend(samples),
                }
            }
            (Samples::Audio(out), block) => {
                let mut samples = if let Some(Block::Audio(samples)) = block {
                    samples.to_vec()
                } else {
                    Vec::new()
                };
                self.resampler.run(&mut samples, end);
                out.append(&mut samples);
            }
        }
        if self.pending.block().len() < if end { 1 } else { LEAST_BLOCK } {
            return None;
        }
        if let (Some(agc), Samples::Iq(samples)) = (&mut self.agc, &mut self.pending) {
            agc.apply(samples);
        }
        Some(std::mem::replace(
            &mut self.pending,
            Samples::silence(self.kind, 0),
        ))
    }
}
