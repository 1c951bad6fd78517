//! Reading samples, a block at a time.

use std::io::{BufRead, ErrorKind};
use std::path::{Path, PathBuf};

use super::raw::Number;
use super::sound::Sound;
use super::{Cause, Error, Format, stream};
use crate::{Block, Iq, Kind, SAMPLE_RATE};

/// The most samples taken at once: a tenth of a second.
const BLOCK: usize = 4800;

enum Reader {
    Raw {
        input: Box<dyn BufRead + Send>,
        number: Number,
        /// Bytes read that do not yet make a sample.
        rest: Vec<u8>,
    },
    Sound(Box<Sound>),
}

/// A file or pipe of samples at 48 kS/s, read in constant memory.
pub struct Source {
    path: PathBuf,
    kind: Kind,
    reader: Reader,
    delivered: u64,
    /// A fault that waits until the good samples before it are taken.
    fault: Option<Cause>,
    numbers: Vec<f32>,
    iq: Vec<Iq>,
}

impl Source {
    /// Opens `path`. `format` overrides its suffix, and `rate` its header.
    pub fn open(path: &Path, format: Option<Format>, rate: Option<u32>) -> Result<Self, Error> {
        let input = stream::open(path)?;
        Self::new(path, input, format, rate).map_err(|cause| cause.at(path))
    }

    fn new(
        path: &Path,
        input: Box<dyn BufRead + Send>,
        format: Option<Format>,
        rate: Option<u32>,
    ) -> Result<Self, Cause> {
        let format = Format::choose(format, path)?;
        let (reader, stated) = if let Some(number) = Number::of(format) {
            let rest = Vec::new();
            (
                Reader::Raw {
                    input,
                    number,
                    rest,
                },
                None,
            )
        } else {
            let sound = match format {
                Format::Flac => Sound::flac(input)?,
                _ => Sound::wav(input)?,
            };
            let stated = sound.rate()?;
            (Reader::Sound(Box::new(sound)), Some(stated))
        };
        match rate.or(stated).ok_or(Cause::MissingRate)? {
            SAMPLE_RATE => Ok(Self {
                path: path.to_owned(),
                kind: format.kind(),
                reader,
                delivered: 0,
                fault: None,
                numbers: Vec::new(),
                iq: Vec::new(),
            }),
            other => Err(Cause::UnsupportedRate(other)),
        }
    }

    /// Whether the blocks are IQ or audio.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// The next samples, or `None` at the end. Every good sample comes before an error does.
    pub fn read(&mut self) -> Result<Option<Block<'_>>, Error> {
        let width = if self.kind == Kind::Iq { 2 } else { 1 };
        self.numbers.clear();
        if self.fault.is_none() {
            self.fault = self.fill(width).err();
        }
        if let Some(bad) = self.numbers.iter().position(|n| !n.is_finite()) {
            self.numbers.truncate(bad - bad % width);
            self.fault = Some(Cause::NotFinite(self.delivered + (bad / width) as u64));
        }
        if self.numbers.is_empty() {
            let empty = (self.delivered == 0).then_some(Cause::Empty);
            let fault = self.fault.take().or(empty);
            return fault.map_or(Ok(None), |cause| Err(cause.at(&self.path)));
        }
        self.delivered += (self.numbers.len() / width) as u64;
        if self.kind == Kind::Audio {
            return Ok(Some(Block::Audio(&self.numbers)));
        }
        let pairs = self.numbers.chunks_exact(2);
        self.iq.clear();
        self.iq.extend(pairs.map(|pair| Iq::new(pair[0], pair[1])));
        Ok(Some(Block::Iq(&self.iq)))
    }

    /// Takes what has arrived, so that a slow pipe is decoded as it comes.
    fn fill(&mut self, width: usize) -> Result<(), Cause> {
        let (input, number, rest) = match &mut self.reader {
            Reader::Sound(sound) => return sound.read(BLOCK, &mut self.numbers),
            Reader::Raw {
                input,
                number,
                rest,
            } => (input, *number, rest),
        };
        let size = width * number.size();
        while rest.len() < size {
            let arrived = match input.fill_buf() {
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                arrived => arrived?,
            };
            if arrived.is_empty() {
                let (sample, bytes) = (self.delivered, std::mem::take(rest).len());
                return match bytes {
                    0 => Ok(()),
                    _ => Err(Cause::Truncated { sample, bytes }),
                };
            }
            let taken = arrived.len().min(BLOCK * size);
            rest.extend_from_slice(&arrived[..taken]);
            input.consume(taken);
        }
        let whole = rest.len() - rest.len() % size;
        let numbers = rest[..whole].chunks_exact(number.size());
        self.numbers
            .extend(numbers.map(|bytes| number.parse(bytes)));
        rest.drain(..whole);
        Ok(())
    }
}
