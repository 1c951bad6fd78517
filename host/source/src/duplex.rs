//! A pair of files or pipes as a radio that sends and receives at once.

use std::collections::VecDeque;
use std::io;

use crate::files::{Cause, Error, Sink, Source};
use twoslot_device::Duplex;
use twoslot_dsp::{Block, Iq};

/// A receiver's file or pipe and a transmitter's, which gets a sample for each one read.
pub struct FileDuplex {
    source: Source,
    sink: Sink,
    waiting: VecDeque<Iq>,
}

impl FileDuplex {
    /// The stream ends with `source`, or at once if that is audio.
    pub fn new(source: Source, sink: Sink) -> Self {
        Self {
            source,
            sink,
            waiting: VecDeque::new(),
        }
    }
}

impl Duplex for FileDuplex {
    fn exchange(&mut self, sent: &[Iq], _keyed: bool, received: &mut [Iq]) -> io::Result<bool> {
        // An unkeyed transmitter's samples are zero already.
        match self
            .sink
            .write(Block::Iq(sent))
            .and_then(|()| self.sink.flush())
        {
            Err(Error {
                cause: Cause::Stopped,
                ..
            }) => return Ok(false),
            Err(Error {
                cause: Cause::Io(error),
                ..
            }) if error.kind() == io::ErrorKind::BrokenPipe => return Ok(false),
            written => written.map_err(io::Error::other)?,
        }
        while self.waiting.len() < received.len() {
            match self.source.read().map_err(io::Error::other)? {
                Some(Block::Iq(samples)) => self.waiting.extend(samples),
                _ => return Ok(false),
            }
        }
        received.fill_with(|| self.waiting.pop_front().unwrap_or_default());
        Ok(true)
    }
}
