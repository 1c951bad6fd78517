//! What can go wrong with a file.

use std::io;
use std::path::{Path, PathBuf};

use super::{Format, LARGEST_HEADER, RATES};

/// A file that could not be read or written.
#[derive(Debug, thiserror::Error)]
#[error("{}: {cause}", path.display())]
pub struct Error {
    /// The file, or `-`.
    pub path: PathBuf,
    /// What was wrong with it.
    pub cause: Cause,
}

/// The cause of an [`Error`].
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Cause {
    /// The system refused.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// Neither the name nor the caller gave a format.
    #[error(
        "the name does not tell the format; give --format with one of {}",
        Format::names()
    )]
    UnknownFormat,
    /// A headerless file was opened without a rate.
    #[error("the file does not state its sample rate; give it with --rate")]
    MissingRate,
    /// The rate is outside [`RATES`].
    #[error("the sample rate is {0} S/s, but it must be from {least} to {most} S/s", least = RATES.start(), most = RATES.end())]
    UnsupportedRate(u32),
    /// The options do not suit this input.
    #[error("{0}")]
    Unsuitable(String),
    /// There is not one sample.
    #[error("the input is empty")]
    Empty,
    /// The input ends within a sample.
    #[error("the input is truncated: it ends {bytes} byte(s) into sample {sample}")]
    Truncated {
        /// The number of the broken sample, from 0.
        sample: u64,
        /// How much of it is there.
        bytes: usize,
    },
    /// A floating-point sample is NaN, infinite or absurdly large.
    #[error("sample {0} is NaN, infinite or over 1e12; is the format right?")]
    NotFinite(u64),
    /// A symbol file holds something else.
    #[error(
        "symbol {index} is {value}, but a symbol must be 0 to 3; if the file holds samples, give --format, such as cu8"
    )]
    NotSymbol {
        /// The number of the symbol, from 0.
        index: u64,
        /// What stands there.
        value: u8,
    },
    /// A sound file has no channel, or more than two.
    #[error("the sound file has {0} channels, but audio has one or two and IQ has two")]
    Channels(u32),
    /// A header or a metadata file is too long.
    #[error("its header or metadata is over {} MiB", LARGEST_HEADER >> 20)]
    LongHeader,
    /// A file does not follow its format.
    #[error("the file is damaged or truncated: {0}")]
    Damaged(String),
    /// A file uses a part of its format that is not read.
    #[error("{0}")]
    Unsupported(String),
    /// The format cannot hold what is to be written.
    #[error("{0}")]
    Unwritable(&'static str),
    /// The observer asked for the writing to stop.
    #[error("interrupted")]
    Stopped,
}

impl Cause {
    pub(super) fn at(self, path: &Path) -> Error {
        let path = path.to_owned();
        Error { path, cause: self }
    }
}

impl From<hound::Error> for Cause {
    fn from(error: hound::Error) -> Self {
        match error {
            hound::Error::IoError(error) => Self::Io(error),
            other => Self::Damaged(other.to_string()),
        }
    }
}

impl From<claxon::Error> for Cause {
    fn from(error: claxon::Error) -> Self {
        match error {
            claxon::Error::Unsupported(_) => Self::Damaged("a frame cannot be decoded".into()),
            claxon::Error::IoError(error) if error.raw_os_error().is_some() => Self::Io(error),
            other => Self::Damaged(other.to_string()),
        }
    }
}
