//! How far a received voice frame can be trusted.

/// What the channel decoder knows of a voice frame, beyond its count of corrections. The default
/// is that of a frame without doubt.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Confidence {
    /// Bits corrected in the first codeword, which holds the pitch and unmasks the others.
    pub first_errors: u8,
    /// Bits corrected in the fifth, at full rate.
    pub fifth_errors: u8,
    doubt: u8,
}

impl Confidence {
    /// `doubt` is a chance, from 0 to 1.
    pub fn new(first_errors: u8, fifth_errors: u8, doubt: f32) -> Self {
        Self {
            first_errors,
            fifth_errors,
            doubt: (255.0 * doubt + 0.5) as u8,
        }
    }

    /// The chance that the frame's weightiest bits are wrong.
    pub fn doubt(self) -> f32 {
        f32::from(self.doubt) / 255.0
    }
}
