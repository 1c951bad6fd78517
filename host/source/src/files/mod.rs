//! Recordings, pipes and rtl_tcp servers. The path `-` is standard input or output.
//!
//! A [`Recording`] gives samples at their own rate. A [`Source`] gives one channel of it at
//! 48 kS/s, which is what the receivers take. A [`Sink`] writes samples.

mod channel;
mod decoder;
mod error;
pub(crate) mod feed;
mod format;
mod names;
mod options;
mod raw;
mod recording;
mod sigmf;
mod sink;
mod stereo;
mod stream;
mod symbols;
mod text;
mod wav;

pub use channel::Source;
pub use error::{Cause, Error};
pub use format::Format;
pub use options::{Channels, Notice, Observer, Options, Tuning};
pub use recording::Recording;
pub use sigmf::Annotation;
pub use sink::Sink;
pub use stream::{companions, create, open};
pub use symbols::Phase;
pub use text::{decode_text, read_text};
pub use twoslot_dsp::RATES;

/// The most bytes of a WAV or FLAC file's header, or of a metadata file.
const LARGEST_HEADER: u64 = 16 << 20;
