//! What can go wrong with a file.

use std::io;
use std::path::{Path, PathBuf};

use super::Format;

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
    /// The rate is not the modem's.
    #[error("the sample rate is {0} S/s, but only 48000 S/s is supported; resample the file")]
    UnsupportedRate(u32),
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
    /// A floating-point sample is NaN or infinite.
    #[error("sample {0} is NaN or infinite; is the format right?")]
    NotFinite(u64),
    /// A sound file has more than one channel.
    #[error("the sound file has {0} channels, but discriminator audio has one")]
    Channels(u32),
    /// A sound file does not follow its format.
    #[error("the sound file is damaged or truncated: {0}")]
    Damaged(String),
    /// The format cannot hold what is to be written.
    #[error("{0}")]
    Unwritable(&'static str),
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
            hound::Error::IoError(error) if error.raw_os_error().is_some() => Self::Io(error),
            other => Self::Damaged(other.to_string()),
        }
    }
}

impl From<claxon::Error> for Cause {
    fn from(error: claxon::Error) -> Self {
        match error {
            claxon::Error::IoError(error) if error.raw_os_error().is_some() => Self::Io(error),
            other => Self::Damaged(other.to_string()),
        }
    }
}
