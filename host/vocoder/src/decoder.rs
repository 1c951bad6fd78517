//! One call's frames to its sound.

use twoslot_protocol::call::{Codec, Confidence, VoiceFrame};

use crate::enhancement::Enhancer;
use crate::errors::Errors;
use crate::model::Model;
use crate::prediction::Predictor;
use crate::unvoiced::{Noise, Unvoiced};
use crate::voiced::Voiced;
use crate::{FRAME_SAMPLES, Samples, full_rate};

/// How loud each repeat in a row is. After the last comes silence, or a lost signal would drone.
type Fade = [f64; 3];
/// The standard repeats a frame no fainter.
const STEADY: Fade = [1.0; 3];
const FADING: Fade = [1.0, 0.6, 0.3];

/// A frame that is more likely than this to be wrong is repeated. These measured best in noise and
/// in fading: a doubtful full-rate frame is often wrong only in its last words, and worth playing.
pub(crate) fn most_doubt(codec: Codec) -> f32 {
    match codec {
        Codec::FullRate => 0.9,
        Codec::HalfRate => 0.5,
    }
}

/// The half-rate vocoder was asked for, and is not in this build.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("this build has no half-rate vocoder; build it with the `half-rate` feature")]
pub struct NoHalfRate;

/// What became of a call's frames.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tally {
    /// Those that were played as they came.
    pub decoded: u64,
    /// Those for which the frame before was played again.
    pub repeated: u64,
    /// Those that gave silence.
    pub muted: u64,
}

/// The voice decoder of one call. It allocates only when it is made.
///
/// A frame's sound peaks at the end of its samples, and dies away in those of the next.
#[derive(Clone, Debug)]
pub struct Decoder {
    codec: Codec,
    errors: Errors,
    predictor: Predictor,
    last: Model,
    repeats: usize,
    enhancer: Enhancer,
    noise: Noise,
    unvoiced: Unvoiced,
    voiced: Voiced,
    tally: Tally,
}

impl Decoder {
    /// A decoder at the start of a call.
    pub fn new(codec: Codec) -> Result<Self, NoHalfRate> {
        if codec == Codec::HalfRate && !cfg!(feature = "half-rate") {
            return Err(NoHalfRate);
        }
        Ok(Self {
            codec,
            errors: Errors::default(),
            predictor: Predictor::START,
            last: Model::START,
            repeats: 0,
            enhancer: Enhancer::START,
            noise: Noise::new(),
            unvoiced: Unvoiced::new(),
            voiced: Voiced::START,
            tally: Tally::default(),
        })
    }

    /// Decodes a frame of which only the count of corrections is known, as in a saved file. One
    /// for the other vocoder counts as invalid.
    pub fn decode(&mut self, frame: &VoiceFrame) -> Samples {
        self.decode_by_counts(frame, Confidence::default())
    }

    /// Decodes a frame, or repeats the last if the channel decoder doubts this one.
    pub fn decode_by_confidence(&mut self, frame: &VoiceFrame, confidence: Confidence) -> Samples {
        (self.errors).count(self.codec, frame.errors(), confidence.fifth_errors);
        let trusted = confidence.doubt() <= most_doubt(self.codec);
        self.play(trusted.then_some(frame), FADING)
    }

    /// Decodes, repeats or mutes by the standard's rules, which count corrected bits.
    pub fn decode_by_counts(&mut self, frame: &VoiceFrame, confidence: Confidence) -> Samples {
        (self.errors).count(self.codec, frame.errors(), confidence.fifth_errors);
        if self.errors.call_for_mute(self.codec) {
            return self.mute();
        }
        let repeat = (self.errors).call_for_repeat(self.codec, confidence.first_errors);
        self.play((!repeat).then_some(frame), STEADY)
    }

    /// Stands in for a frame that never came: the last one fades, and then there is silence.
    pub fn conceal(&mut self) -> Samples {
        self.errors.count(self.codec, 0, 0);
        self.play(None, FADING)
    }

    /// Gives a frame of silence, into which the last one dies away without a click.
    pub fn mute(&mut self) -> Samples {
        self.tally.muted += 1;
        // What was said before a silence is not repeated after it.
        self.repeats = STEADY.len();
        self.synthesize(&Model::empty(self.last.pitch, self.last.harmonics))
    }

    /// What became of the frames so far.
    pub fn tally(&self) -> Tally {
        self.tally
    }

    fn play(&mut self, frame: Option<&VoiceFrame>, fade: Fade) -> Samples {
        let loudness = if let Some(model) = frame.and_then(|frame| self.model_of(frame)) {
            (self.last, self.repeats) = (model, 0);
            self.tally.decoded += 1;
            1.0
        } else if let Some(&loudness) = fade.get(self.repeats) {
            self.repeats += 1;
            self.tally.repeated += 1;
            loudness
        } else {
            return self.mute();
        };
        let mut model = self.last;
        self.enhancer.apply(&mut model, self.errors);
        model.scale(loudness);
        self.synthesize(&model)
    }

    fn model_of(&mut self, frame: &VoiceFrame) -> Option<Model> {
        match (self.codec, frame) {
            (Codec::FullRate, VoiceFrame::FullRate { bits, .. }) => {
                full_rate::decode(bits, &mut self.predictor)
            }
            #[cfg(feature = "half-rate")]
            (Codec::HalfRate, VoiceFrame::HalfRate { bits, .. }) => {
                crate::half_rate::decode(*bits, &mut self.predictor)
            }
            _ => None,
        }
    }

    fn synthesize(&mut self, model: &Model) -> Samples {
        let mut sound = [0.0; FRAME_SAMPLES];
        self.unvoiced.add(model, &self.noise, &mut sound);
        self.voiced.add(model, &self.noise, &mut sound);
        self.noise.advance();
        sound.map(|sample| (sample / 32768.0).clamp(-1.0, 1.0))
    }
}
