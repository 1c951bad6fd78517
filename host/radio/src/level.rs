//! Watches whether IQ suits the modem's 16 bits.

use std::fmt;

use crate::Block;

/// Within a step of an 8-bit file's full scale.
const CLIPPING: f32 = 1.98;
/// The share of samples that may clip.
const CLIPPED_SHARE: f64 = 1e-3;
/// Eight steps of the modem's input.
const LOWEST_PEAK: f32 = 1.0 / 2048.0;

/// Something wrong with the level of the input.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum LevelFault {
    /// This share of the samples is at or past full scale.
    Clipped(f64),
    /// The largest sample is only this large.
    Low(f32),
}

impl fmt::Display for LevelFault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Clipped(share) => write!(
                f,
                "the input clips in {:.1} % of its samples (full scale is 2.0 in cf32); lower the gain",
                100.0 * share
            ),
            Self::Low(0.0) => write!(f, "the input is silent: every sample is zero"),
            Self::Low(peak) => write!(
                f,
                "the input is too low for the modem: its peak is {:.0} dB below full scale; raise the gain",
                -20.0 * (peak / 2.0).log10()
            ),
        }
    }
}

/// Gathers the peak and the clipping of a stream.
#[derive(Clone, Debug, Default)]
pub struct LevelMeter {
    samples: u64,
    clipped: u64,
    peak: f32,
}

impl LevelMeter {
    /// Takes the next samples. Audio is not measured.
    pub fn feed(&mut self, block: Block<'_>) {
        let Block::Iq(samples) = block else { return };
        self.samples += samples.len() as u64;
        for sample in samples {
            let size = sample.re.abs().max(sample.im.abs());
            self.clipped += u64::from(size >= CLIPPING);
            self.peak = self.peak.max(size);
        }
    }

    /// What is wrong with the samples so far.
    pub fn fault(&self) -> Option<LevelFault> {
        let share = self.clipped as f64 / self.samples as f64;
        if share > CLIPPED_SHARE {
            return Some(LevelFault::Clipped(share));
        }
        (self.samples > 0 && self.peak < LOWEST_PEAK).then_some(LevelFault::Low(self.peak))
    }
}
