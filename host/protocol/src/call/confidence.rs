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

    /// `evidence` is the odds, in bits, that the frame's codewords are those that were sent. A
    /// wrong first word unmasks the others wrongly, so all of them vouch for it.
    pub(crate) fn of_evidence(first_errors: u32, fifth_errors: u32, evidence: f32) -> Self {
        let doubt = 1.0 / (1.0 + evidence.exp2());
        Self::new(first_errors as u8, fifth_errors as u8, doubt)
    }

    /// The chance that the frame's weightiest bits are wrong.
    pub fn doubt(self) -> f32 {
        f32::from(self.doubt) / 255.0
    }
}
