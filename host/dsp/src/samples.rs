//! Samples.

use twoslot_model::{Sample, UNIT_AMPLITUDE};

/// An IQ sample. 1.0 is the modulators' RMS level, and 2.0 is full scale.
pub type Iq = num_complex::Complex<f32>;

/// What a stream of samples stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Complex baseband.
    Iq,
    /// The output of an FM discriminator.
    Audio,
}

/// Consecutive samples.
#[derive(Clone, Copy, Debug)]
pub enum Block<'a> {
    /// Complex baseband.
    Iq(&'a [Iq]),
    /// Discriminator audio of unknown gain and polarity, with full scale at 1.0.
    Audio(&'a [f32]),
}

impl Block<'_> {
    /// The number of samples.
    pub fn len(&self) -> usize {
        match self {
            Self::Iq(samples) => samples.len(),
            Self::Audio(samples) => samples.len(),
        }
    }

    /// Whether there are no samples.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }
}

/// Consecutive samples that are kept.
#[derive(Clone, Debug)]
pub enum Samples {
    /// Complex baseband.
    Iq(Vec<Iq>),
    /// Discriminator audio.
    Audio(Vec<f32>),
}

impl Samples {
    /// This many zeros.
    pub fn silence(kind: Kind, count: usize) -> Self {
        match kind {
            Kind::Iq => Self::Iq(vec![Iq::ZERO; count]),
            Kind::Audio => Self::Audio(vec![0.0; count]),
        }
    }

    /// All of them.
    pub fn block(&self) -> Block<'_> {
        match self {
            Self::Iq(samples) => Block::Iq(samples),
            Self::Audio(samples) => Block::Audio(samples),
        }
    }
}

impl From<Block<'_>> for Samples {
    fn from(block: Block<'_>) -> Self {
        match block {
            Block::Iq(samples) => Self::Iq(samples.to_vec()),
            Block::Audio(samples) => Self::Audio(samples.to_vec()),
        }
    }
}

/// The modem's form of a sample. What does not fit saturates.
#[inline]
pub fn to_fixed(sample: Iq) -> Sample {
    // A float this large has steps of one, so the sum's low bits are the rounded value. Unlike a
    // cast, that vectorizes.
    const WHOLE: f32 = (3 << 22) as f32;
    let fixed = |value: f32| {
        let scaled = (value * f32::from(UNIT_AMPLITUDE)).clamp(i16::MIN.into(), i16::MAX.into());
        (scaled + WHOLE).to_bits() as i16
    };
    Sample::new(fixed(sample.re), fixed(sample.im))
}

/// The reverse of [`to_fixed`].
#[inline]
pub fn to_float(sample: Sample) -> Iq {
    Iq::new(sample.re.into(), sample.im.into()) / f32::from(UNIT_AMPLITUDE)
}
