//! Between the radio chip's rate and 48 kS/s, in both directions.
//!
//! The chip is tuned an eighth of its rate below the channel, so that its DC offset lies outside,
//! and a mixer brings the channel back. One prototype filter serves both conversions: it is flat
//! to 8 kHz and 60 dB down from 40 kHz. Together they delay a signal by [`LOOP_DELAY`].

use std::f64::consts::FRAC_PI_4;

use super::saturate;
use crate::Sample;
use crate::waveform::{kaiser, sinc};

/// The filter's length in samples at 48 kS/s.
pub const SPAN: usize = 6;
/// Samples by which a reply leaves later than the received sample that it was exchanged for came.
/// It includes the frame that an answer waits for on the chip's port.
pub const LOOP_DELAY: usize = SPAN;
/// Where each reference's part of the table has the mixer's eight sines.
pub const MIXER: usize = 376;
/// Mixed samples that are kept.
const HISTORY: usize = 32;

/// The radio chip's oscillator. Its sample rate is a 256th of that.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reference {
    /// 32 MHz: 125 kS/s.
    Slow,
    /// 38.4 MHz: 150 kS/s.
    Fast,
}

impl Reference {
    /// Both.
    pub const ALL: [Self; 2] = [Self::Slow, Self::Fast];

    /// Its frequency.
    pub const fn hertz(self) -> u32 {
        match self {
            Self::Slow => 32_000_000,
            Self::Fast => 38_400_000,
        }
    }

    /// The chip's samples a second.
    pub const fn rate(self) -> u32 {
        self.hertz() / 256
    }

    /// The lengths of a sample of the chip and of one at 48 kS/s, in entries of the filter.
    pub const fn periods(self) -> (usize, usize) {
        match self {
            Self::Slow => (48, 125),
            Self::Fast => (8, 25),
        }
    }

    /// Where its filter and its mixer are in the table.
    const fn places(self) -> (usize, usize) {
        match self {
            Self::Slow => (0, MIXER),
            Self::Fast => (384, MIXER + 128),
        }
    }
}

/// For each reference, the later half of the filter, and sines that also undo its gain. Q15.
pub fn table() -> [i16; 512] {
    let q15 = |value: f64| (32_768.0 * value).round() as i16;
    let mut table = [0; 512];
    for reference in Reference::ALL {
        let ((step, period), (filter, mixer)) = (reference.periods(), reference.places());
        for n in 0..period * SPAN / 2 {
            let t = (n as f64 + 0.5) / period as f64;
            table[filter + n] = q15(sinc(t) * kaiser(6.2, 2.0 * t / SPAN as f64));
        }
        for n in 0..8 {
            table[mixer + n] = q15((FRAC_PI_4 * n as f64).sin() * step as f64 / period as f64);
        }
    }
    table
}

/// The state of both conversions.
pub struct FrontEnd {
    reference: Reference,
    table: [i16; 512],
    /// Exchanges the chip's I and Q.
    pub swap: bool,
    /// Added to what is sent, against the chip's carrier leakage.
    pub offset: Sample,
    /// The time since the last sample at 48 kS/s.
    phase: usize,
    frames: usize,
    /// Newest first.
    sent: [Sample; SPAN],
    mixed: [Sample; HISTORY],
}

fn round(terms: impl Iterator<Item = (i16, i16)>, offset: i16) -> i16 {
    let start = i32::from(offset) << 15 | 1 << 14;
    saturate(
        terms.fold(start, |sum, (x, y)| {
            sum.wrapping_add(i32::from(x) * i32::from(y))
        }) >> 15,
    )
}

impl FrontEnd {
    /// A front end just out of reset.
    pub fn new(reference: Reference) -> Self {
        Self {
            reference,
            table: table(),
            swap: false,
            offset: Sample::ZERO,
            phase: 0,
            frames: 0,
            sent: [Sample::ZERO; SPAN],
            mixed: [Sample::ZERO; HISTORY],
        }
    }

    /// Takes a sample of the chip, and gives one for it. Whenever a sample at 48 kS/s is due, it
    /// also takes one from `source` and gives one.
    pub fn exchange(
        &mut self,
        heard: Sample,
        source: impl FnOnce() -> Sample,
    ) -> (Sample, Option<Sample>) {
        let (step, period) = self.reference.periods();
        let swapped = |s: Sample| {
            if self.swap {
                Sample::new(s.im, s.re)
            } else {
                s
            }
        };
        self.phase = (self.phase + step) % period;
        let due = self.phase < step;
        if due {
            self.sent.rotate_right(1);
            self.sent[0] = swapped(source());
        }

        let (heard, mixer) = (swapped(heard), self.reference.places().1);
        let mix = |eighths: [usize; 2]| {
            let sines = eighths.map(|eighths| self.table[mixer + (self.frames + eighths) % 8]);
            round([heard.re, heard.im].into_iter().zip(sines), 0)
        };
        let mixed = Sample::new(mix([2, 0]), mix([4, 2]));
        self.mixed.rotate_right(1);
        self.mixed[0] = mixed;
        self.frames = (self.frames + 1) % 8;

        let received =
            due.then(|| self.filter(&self.mixed, step - 1 - self.phase, step, Sample::ZERO));
        (
            self.filter(&self.sent, self.phase, period, self.offset),
            received,
        )
    }

    /// The sum of `samples` under the filter's entries from `first` on, `stride` apart.
    fn filter(&self, samples: &[Sample], first: usize, stride: usize, offset: Sample) -> Sample {
        let half = self.reference.periods().1 * SPAN / 2;
        let entry = |n: usize| if n < half { half - 1 - n } else { n - half };
        let taps = (first..2 * half)
            .step_by(stride)
            .map(|n| self.table[self.reference.places().0 + entry(n)]);
        Sample::new(
            round(samples.iter().map(|s| s.re).zip(taps.clone()), offset.re),
            round(samples.iter().map(|s| s.im).zip(taps), offset.im),
        )
    }
}
