//! Files and pipes of samples. The path `-` is standard input or output.

mod error;
mod format;
mod raw;
mod sink;
mod sound;
mod source;
mod stream;

pub use error::{Cause, Error};
pub use format::Format;
pub use sink::Sink;
pub use source::Source;
pub use stream::{create, open};
