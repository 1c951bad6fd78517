//! A voice frame with all that is needed to turn it into sound.

use std::time::Duration;

use super::{Confidence, VoiceFrame};

/// Whether voice may be played.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Privacy {
    /// Not known yet. The first later frame that is known speaks for this one too.
    Unknown,
    /// It is not encrypted.
    Clear,
    /// It is, and would be loud noise.
    Encrypted,
}

/// A voice frame of a call.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TimedFrame {
    /// When it began on the air. The frames of a Phase 2 burst all have the time of its slot.
    pub time: Duration,
    /// The frame.
    pub frame: VoiceFrame,
    /// `None` if it did not come from a channel decoder.
    pub confidence: Option<Confidence>,
    /// What was known of the call's encryption when the frame was given out.
    pub privacy: Privacy,
}
