//! Which radio frequency lies where in a source.
//!
//! A carrier whose frequency is known is the reference. That corrects a tuner's error, and finds
//! the centre of a recording that does not state it.

use twoslot_dsp::Hertz;
use twoslot_protocol::message::Frequency;

/// A carrier this near to a frequency, in hertz, may be its channel.
pub const NEAR: f64 = 6000.0;
/// Land-mobile channels lie on multiples of this many hertz.
const RASTER: f64 = 1250.0;
/// The largest error of a tuner, as a share of its frequency.
const WORST_CRYSTAL: f64 = 100e-6;

/// How far from `frequency` a tuner may show its carrier, in hertz.
pub fn tolerance(frequency: Frequency) -> f64 {
    WORST_CRYSTAL * frequency.0 as f64 + NEAR
}

/// The channel that a carrier which is `heard` there seems to be. It stays at `before` while that is
/// about right.
pub fn on_raster(heard: Option<f64>, before: Option<Frequency>) -> Option<Frequency> {
    let heard = heard?;
    let before = before.filter(|before| (before.0 as f64 - heard).abs() < RASTER);
    before.or(Some(Frequency(((heard / RASTER).round() * RASTER) as i64)))
}

/// What a correction rests on, the weakest first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Basis {
    /// Nothing: the centre is as the source states it.
    #[default]
    Stated,
    /// A frequency that the user gave.
    Given,
    /// The frequency that a control channel calls its own.
    Announced,
    /// A granted call that was heard where it should be.
    Traffic,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct FrequencyCorrection {
    /// The centre as it is stated, and how far above that it really is.
    stated: Option<f64>,
    error: f64,
    pub mirrored: bool,
    pub basis: Basis,
}

impl FrequencyCorrection {
    pub fn new(center: Option<Hertz>) -> Self {
        Self {
            stated: center.map(|center| center.0),
            ..Self::default()
        }
    }

    pub fn center(&self) -> Option<f64> {
        self.stated.map(|stated| stated + self.error)
    }

    fn sign(&self) -> f64 {
        if self.mirrored { -1.0 } else { 1.0 }
    }

    pub fn offset(&self, frequency: Frequency) -> Option<Hertz> {
        Some(Hertz(self.sign() * (frequency.0 as f64 - self.center()?)))
    }

    /// The frequency of a carrier at `offset`.
    pub fn frequency(&self, offset: f64) -> Option<f64> {
        Some(self.center()? + self.sign() * offset)
    }

    /// How far a carrier at `offset` is from `frequency`, by the stated centre.
    pub fn error(&self, offset: f64, frequency: Frequency) -> Option<Hertz> {
        Some(Hertz(
            self.stated? + self.sign() * offset - frequency.0 as f64,
        ))
    }

    /// Whether a tuner's error could put `frequency` at `offset`.
    pub fn allows(&self, offset: f64, frequency: Frequency) -> bool {
        self.error(offset, frequency)
            .is_none_or(|error| error.0.abs() <= tolerance(frequency))
    }

    /// The same, for a spectrum that is this way round.
    pub fn facing(self, mirrored: bool) -> Self {
        Self { mirrored, ..self }
    }

    /// Moves the centre to `center`, and returns what to ask of the tuner.
    pub fn tune(&mut self, center: f64) -> Hertz {
        Hertz(*self.stated.insert((center - self.error).round()))
    }

    /// The tuner has moved by itself.
    pub fn restate(&mut self, center: Hertz) {
        self.stated = Some(center.0);
    }

    /// The carrier at `offset` has this frequency.
    pub fn calibrate(&mut self, offset: f64, frequency: Frequency, basis: Basis) {
        let center = frequency.0 as f64 - self.sign() * offset;
        self.error = center - *self.stated.get_or_insert(center);
        self.basis = basis;
    }
}
