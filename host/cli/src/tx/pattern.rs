//! The test patterns, by the names that both phases share.

use twoslot_protocol::{p1, p2};

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Pattern {
    /// The tone: 1011 Hz in Phase 1, 1031 Hz in Phase 2
    Tone,
    /// Silent voice
    Silence,
    /// The tone with every 20th bit inverted
    Calibration,
    /// +3 +3 -3 -3, without framing
    HighDeviation,
    /// +1 +1 -1 -1, without framing
    LowDeviation,
}

macro_rules! same_names {
    ($($phase:ident),*) => {$(
        impl From<Pattern> for $phase::Pattern {
            fn from(pattern: Pattern) -> Self {
                match pattern {
                    Pattern::Tone => Self::Tone,
                    Pattern::Silence => Self::Silence,
                    Pattern::Calibration => Self::Calibration,
                    Pattern::HighDeviation => Self::HighDeviation,
                    Pattern::LowDeviation => Self::LowDeviation,
                }
            }
        }
    )*};
}

same_names!(p1, p2);
