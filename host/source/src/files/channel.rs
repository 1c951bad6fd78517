//! One channel of a recording, at the modem's rate.

use super::{Cause, Error, Recording, Tuning};
use twoslot_dsp::agc::Agc;
use twoslot_dsp::diagnosis::{Finding, Survey};
use twoslot_dsp::resample::Tuner;
use twoslot_dsp::{Block, Hertz, Iq, Kind, Resampler, SAMPLE_RATE};

/// The fewest samples given out at once, except at the end: 10 ms.
const LEAST_BLOCK: usize = 480;

/// One channel at 48 kS/s, read in constant memory.
pub struct Source {
    recording: Recording,
    offset: Hertz,
    tuner: Tuner,
    resampler: Resampler,
    agc: Option<Agc>,
    survey: Survey,
    /// How the recording ended. It is told after the filters have run out.
    end: Option<Result<(), Error>>,
    audio: Vec<f32>,
    iq: Vec<Iq>,
}

fn offset(recording: &Recording, tuning: Tuning) -> Result<Hertz, String> {
    let offset = match (tuning, recording.kind(), recording.center()) {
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
    let half = f64::from(recording.rate()) / 2.0;
    match recording.center() {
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

impl Source {
    /// Takes one channel out of `recording`.
    pub fn new(recording: Recording, tuning: Tuning) -> Result<Self, Error> {
        let offset = offset(&recording, tuning)
            .map_err(|why| Cause::Unsuitable(why).at(recording.path()))?;
        let rate = recording.rate();
        Ok(Self {
            offset,
            tuner: Tuner::new(rate, SAMPLE_RATE, offset),
            resampler: Resampler::new(rate, SAMPLE_RATE),
            agc: None,
            survey: Survey::new(recording.kind(), rate, recording.full_scale()),
            end: None,
            audio: Vec::new(),
            iq: Vec::new(),
            recording,
        })
    }

    /// Scales IQ that is too loud or too faint for the 16 bits of the Phase 2 modem.
    pub fn levelled(self) -> Self {
        Self {
            agc: Some(Agc::default()),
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
        self.iq.clear();
        self.audio.clear();
        while self.iq.len() + self.audio.len() < LEAST_BLOCK && self.end.is_none() {
            self.convert();
        }
        if let Some(agc) = &mut self.agc {
            agc.apply(&mut self.iq);
        }
        match (&self.iq[..], &self.audio[..]) {
            ([], []) => self.end.replace(Ok(())).transpose().map(|_| None),
            ([], audio) => Ok(Some(Block::Audio(audio))),
            (iq, _) => Ok(Some(Block::Iq(iq))),
        }
    }

    fn convert(&mut self) {
        let untouched = self.recording.rate() == SAMPLE_RATE && self.offset.0 == 0.0;
        let nothing = if self.kind() == Kind::Iq {
            Block::Iq(&[])
        } else {
            Block::Audio(&[])
        };
        let block = match self.recording.read() {
            Ok(Some(block)) => block,
            end => {
                self.end = Some(end.map(drop));
                nothing
            }
        };
        self.survey.feed(block);
        match block {
            Block::Iq(samples) if untouched => self.iq.extend(samples),
            Block::Iq(samples) => self.tuner.run(samples, self.end.is_some(), &mut self.iq),
            Block::Audio(samples) => {
                let mut samples = samples.to_vec();
                self.resampler.run(&mut samples, self.end.is_some());
                self.audio.append(&mut samples);
            }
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
