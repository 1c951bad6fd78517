//! One channel of a recording, at the modem's rate.

use twoslot_dsp::diagnosis::{Finding, Survey};
use twoslot_dsp::downconverter::Downconverter;
use twoslot_dsp::samples::Samples;
use twoslot_dsp::{Block, Hertz, Kind};

use super::{Cause, Error, Recording, Tuning};
use crate::{Info, Source as _};

/// One channel at 48 kS/s, read in constant memory.
pub struct Source {
    recording: Recording,
    offset: Hertz,
    downconverter: Downconverter,
    survey: Survey,
    /// How the recording ended. It is told after the filters have run out.
    end: Option<Result<(), Error>>,
    given: Option<Samples>,
}

impl Tuning {
    /// How far above the centre of a source the channel lies, or why it is not in it.
    pub fn offset(self, info: &Info) -> Result<Hertz, String> {
        let offset = match (self, info.kind, info.center) {
            (Tuning::Center, ..) | (Tuning::Frequency(_), Kind::Audio, _) => 0.0,
            (Tuning::Offset(_), Kind::Audio, _) => {
                return Err("--offset needs IQ, and this is discriminator audio".into());
            }
            (Tuning::Offset(offset), ..) => offset.0,
            (Tuning::Frequency(frequency), _, Some(center)) => frequency.0 - center.0,
            (Tuning::Frequency(_), _, None) => {
                return Err("the input does not state its centre frequency; give it with --center, or use --offset".into());
            }
        };
        let half = f64::from(info.rate) / 2.0;
        match info.center {
            _ if offset.abs() < half => Ok(Hertz(offset)),
            Some(Hertz(center)) => Err(format!(
                "{} MHz is outside the input, which spans {} to {} MHz",
                (center + offset).round() / 1e6,
                (center - half).round() / 1e6,
                (center + half).round() / 1e6
            )),
            None => Err(format!(
                "an offset of {} kHz is outside the input, which spans ±{} kHz",
                offset / 1e3,
                half / 1e3
            )),
        }
    }
}

impl Source {
    /// Takes one channel out of `recording`.
    pub fn new(recording: Recording, tuning: Tuning) -> Result<Self, Error> {
        let offset = tuning
            .offset(&recording.info())
            .map_err(|why| Cause::Unsuitable(why).at(recording.path()))?;
        let rate = recording.rate();
        Ok(Self {
            offset,
            downconverter: Downconverter::new(recording.kind(), rate, offset),
            survey: Survey::new(recording.kind(), rate, recording.full_scale()),
            end: None,
            given: None,
            recording,
        })
    }

    /// Scales IQ that is too loud or too faint for the 16 bits of the Phase 2 modem.
    pub fn levelled(self) -> Self {
        Self {
            downconverter: self.downconverter.levelled(),
            ..self
        }
    }

    /// Whether the blocks are IQ or audio.
    pub fn kind(&self) -> Kind {
        self.recording.kind()
    }

    /// The channel's radio frequency, if it is known.
    pub fn frequency(&self) -> Option<Hertz> {
        self.recording
            .center()
            .map(|center| Hertz(center.0 + self.offset.0))
    }

    /// The next samples, or `None` at the end. Every good sample comes before an error does.
    pub fn read(&mut self) -> Result<Option<Block<'_>>, Error> {
        if let Some(spent) = self.given.take() {
            self.downconverter.recycle(spent);
        }
        while self.given.is_none() && self.end.is_none() {
            let block = match self.recording.read() {
                Ok(Some(block)) => Some(block),
                end => {
                    self.end = Some(end.map(drop));
                    None
                }
            };
            block.inspect(|&block| self.survey.feed(block));
            self.given = self.downconverter.feed(block);
        }
        match &self.given {
            Some(samples) => Ok(Some(samples.block())),
            None => self.end.replace(Ok(())).transpose().map(|_| None),
        }
    }

    /// The clipping of the samples so far, if there is enough to matter.
    pub fn clipping(&self) -> Option<Finding> {
        self.survey.clipping()
    }

    /// Says that something was decoded, so that no more samples are kept for [`Self::diagnose`].
    pub fn end_diagnosis(&mut self) {
        self.survey.dismiss();
    }

    /// What about the samples so far could keep them from being decoded.
    pub fn diagnose(&self) -> Vec<Finding> {
        self.survey.findings(self.offset, self.recording.center())
    }
}
