//! The formats, their names and their signatures.

use std::path::Path;
use std::str::FromStr;

use super::symbols::SOFT_SIGNATURE;

/// How samples are stored. Numbers are little-endian, and I comes before Q.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// IQ as 32-bit floats.
    Cf32,
    /// IQ as 64-bit floats.
    Cf64,
    /// IQ as signed 16-bit integers; 16384 is 1.0.
    Cs16,
    /// IQ as signed bytes; 64 is 1.0.
    Cs8,
    /// IQ as unsigned bytes around 127.5; 64 is 1.0.
    Cu8,
    /// Audio as signed 16-bit integers.
    S16,
    /// WAV or RF64, with audio or IQ. It is written as audio.
    Wav,
    /// IQ in a two-channel WAV or RF64 file.
    WavIq,
    /// FLAC, with audio or IQ. Read only.
    Flac,
    /// A pair of files, `.sigmf-data` and `.sigmf-meta`.
    Sigmf,
    /// P25 symbols, one a byte, or dsd-neo's records. Read only.
    Symbols,
    /// P25 symbols, four a byte. Read only.
    PackedSymbols,
}

/// Each format's name, then its other suffixes.
const NAMES: [(Format, &[&str]); 12] = [
    (
        Format::Cf32,
        &["cf32", "cfile", "fc32", "cf", "c32", "complex"],
    ),
    (Format::Cf64, &["cf64", "fc64"]),
    (Format::Cs16, &["cs16", "sc16", "ci16", "c16", "complex32s"]),
    (Format::Cs8, &["cs8", "sc8", "ci8", "c8", "complex16s"]),
    (Format::Cu8, &["cu8", "uc8", "complex16u"]),
    (Format::S16, &["s16", "s16le"]),
    (Format::Wav, &["wav", "wave", "rf64"]),
    (Format::WavIq, &["wav-iq"]),
    (Format::Flac, &["flac"]),
    (Format::Sigmf, &["sigmf", "sigmf-data", "sigmf-meta"]),
    (Format::Symbols, &["bin"]),
    (Format::PackedSymbols, &["bits"]),
];

impl Format {
    /// The bytes that [`Self::sniff`] looks at.
    pub(super) const SIGNATURE: usize = 12;

    /// The format that a file's suffix names.
    pub fn of(path: &Path) -> Option<Self> {
        path.extension()?.to_str()?.parse().ok()
    }

    /// The format that a file's first bytes announce.
    pub(super) fn sniff(start: &[u8]) -> Option<Self> {
        match start.split_at_checked(4)? {
            (b"RIFF" | b"RF64" | b"BW64", rest) if rest.ends_with(b"WAVE") => Some(Self::Wav),
            (b"fLaC", _) => Some(Self::Flac),
            _ => start.starts_with(SOFT_SIGNATURE).then_some(Self::Symbols),
        }
    }

    pub(super) fn names() -> String {
        NAMES.map(|(_, names)| names[0]).join(", ")
    }
}

impl FromStr for Format {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let name = text.trim_start_matches('.').to_ascii_lowercase();
        let known = NAMES
            .iter()
            .find(|(_, names)| names.contains(&name.as_str()));
        known
            .map(|&(format, _)| format)
            .ok_or_else(|| format!("the formats are {}", Self::names()))
    }
}
