//! The sample formats and their names.

use std::path::Path;
use std::str::FromStr;

use super::Cause;
use crate::Kind;

/// How samples are stored. Numbers are little-endian, and I comes before Q.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// IQ as 32-bit floats.
    Cf32,
    /// IQ as signed 16-bit integers; 16384 is 1.0.
    Cs16,
    /// IQ as signed bytes; 64 is 1.0.
    Cs8,
    /// IQ as unsigned bytes around 127.5; 64 is 1.0.
    Cu8,
    /// Audio as signed 16-bit integers.
    S16,
    /// Audio in a one-channel WAV file.
    Wav,
    /// Audio in a one-channel FLAC file. Read only.
    Flac,
}

const NAMES: [(&str, Format); 7] = [
    ("cf32", Format::Cf32),
    ("cs16", Format::Cs16),
    ("cs8", Format::Cs8),
    ("cu8", Format::Cu8),
    ("s16", Format::S16),
    ("wav", Format::Wav),
    ("flac", Format::Flac),
];

impl Format {
    /// The format that a file's suffix names.
    pub fn of(path: &Path) -> Option<Self> {
        path.extension()?.to_str()?.parse().ok()
    }

    /// Whether the format holds IQ or audio.
    pub fn kind(self) -> Kind {
        match self {
            Self::Cf32 | Self::Cs16 | Self::Cs8 | Self::Cu8 => Kind::Iq,
            Self::S16 | Self::Wav | Self::Flac => Kind::Audio,
        }
    }

    pub(super) fn choose(given: Option<Self>, path: &Path) -> Result<Self, Cause> {
        given.or_else(|| Self::of(path)).ok_or(Cause::UnknownFormat)
    }

    pub(super) fn names() -> String {
        NAMES.map(|(name, _)| name).join(", ")
    }
}

impl FromStr for Format {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let known = NAMES.iter().find(|(n, _)| n.eq_ignore_ascii_case(text));
        known
            .map(|&(_, format)| format)
            .ok_or_else(|| format!("the formats are {}", Self::names()))
    }
}
