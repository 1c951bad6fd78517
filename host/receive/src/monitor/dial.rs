//! Which radio frequency lies where in the input.
//!
//! The control channel is the reference: it says what its frequency is, and is heard at some offset.
//! That corrects a tuner's error, and finds the centre of a recording that does not state it.

use twoslot_protocol::message::Frequency;

use twoslot_dsp::Hertz;

/// A channel this near to where the control channel is heard, in hertz, is that channel.
pub(super) const NEAR: f64 = 6000.0;
/// The largest error of a tuner, as a share of its frequency.
const WORST_CRYSTAL: f64 = 100e-6;
/// Land-mobile channels lie on multiples of this many hertz.
const RASTER: f64 = 1250.0;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Dial {
    /// The centre as it is stated, and how far above that it really is.
    stated: Option<f64>,
    error: f64,
    mirrored: bool,
}

impl Dial {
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

    /// How far a carrier at `offset` is from `frequency`, by the stated centre.
    pub fn error(&self, offset: f64, frequency: Frequency) -> Option<Hertz> {
        Some(Hertz(
            self.stated? + self.sign() * offset - frequency.0 as f64,
        ))
    }

    /// Moves the centre to `center`, and returns what to ask of the tuner.
    pub fn tune(&mut self, center: f64) -> Hertz {
        let stated = (center - self.error).round();
        self.stated = Some(stated);
        Hertz(stated)
    }

    /// Takes the control channel that is heard at `offset`, and returns its frequency.
    ///
    /// `known` are the frequencies that it may have, the likeliest first.
    pub fn calibrate(
        &mut self,
        offset: f64,
        mirrored: bool,
        known: &[Frequency],
    ) -> Option<Frequency> {
        self.mirrored = mirrored;
        let offset = self.sign() * offset;
        let stated = self
            .stated
            .or(known.first().map(|first| first.0 as f64 - offset))?;
        self.stated = Some(stated);
        let heard = stated + self.error + offset;
        let within = |limit: f64| move |known: &&Frequency| (known.0 as f64 - heard).abs() <= limit;
        let found = known.iter().find(within(NEAR));
        let Some(&frequency) = found.or(known.first().filter(within(WORST_CRYSTAL * heard))) else {
            return Some(Frequency(((heard / RASTER).round() * RASTER) as i64));
        };
        self.error = frequency.0 as f64 - offset - stated;
        Some(frequency)
    }
}
