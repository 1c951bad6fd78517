//! Writing samples, a block at a time.

use std::f32::consts::TAU;
use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use super::raw::Number;
use super::{Cause, Error, Format, stream};
use crate::{Block, Iq, Kind, SAMPLE_RATE};

/// The deviation, in hertz, that is full scale when IQ is written as discriminator audio.
const FULL_DEVIATION: f32 = 8000.0;

enum Writer {
    Raw(Box<dyn Write + Send>, Number),
    Wav(hound::WavWriter<BufWriter<File>>),
}

/// A file or pipe that takes samples at 48 kS/s.
pub struct Sink {
    path: PathBuf,
    kind: Kind,
    writer: Writer,
    previous: Iq,
}

impl Sink {
    /// Creates `path`. `format` overrides its suffix.
    pub fn create(path: &Path, format: Option<Format>) -> Result<Self, Error> {
        let format = Format::choose(format, path).map_err(|cause| cause.at(path))?;
        let writer = match Number::of(format) {
            Some(number) => Writer::Raw(stream::create(path)?, number),
            None => Self::sound(path, format).map_err(|cause| cause.at(path))?,
        };
        Ok(Self {
            path: path.to_owned(),
            kind: format.kind(),
            writer,
            previous: Iq::ZERO,
        })
    }

    fn sound(path: &Path, format: Format) -> Result<Writer, Cause> {
        if format == Format::Flac {
            return Err(Cause::Unwritable("FLAC is only read; write .wav"));
        }
        if path == Path::new("-") {
            return Err(Cause::Unwritable("WAV needs a file; use s16 for a pipe"));
        }
        let spec = hound::WavSpec {
            channels: 1,
            sample_rate: SAMPLE_RATE,
            bits_per_sample: 16,
            sample_format: hound::SampleFormat::Int,
        };
        Ok(Writer::Wav(hound::WavWriter::create(path, spec)?))
    }

    /// Whether the file holds IQ or audio.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// Appends samples. IQ for an audio file goes through a discriminator, 8 kHz at full scale.
    pub fn write(&mut self, block: Block<'_>) -> Result<(), Error> {
        let written = match (block, self.kind) {
            (Block::Iq(iq), Kind::Iq) => self.writer.put(iq.iter().flat_map(|s| [s.re, s.im])),
            (Block::Iq(iq), Kind::Audio) => self.writer.put(iq.iter().map(|&sample| {
                let turn = sample * std::mem::replace(&mut self.previous, sample).conj();
                let angle = if turn == Iq::ZERO { 0.0 } else { turn.arg() };
                angle / TAU * SAMPLE_RATE as f32 / FULL_DEVIATION
            })),
            (Block::Audio(audio), Kind::Audio) => self.writer.put(audio.iter().copied()),
            (Block::Audio(_), Kind::Iq) => Err(Cause::Unwritable("audio needs .wav or .s16")),
        };
        written.map_err(|cause| cause.at(&self.path))
    }

    /// Completes the file.
    pub fn finish(self) -> Result<(), Error> {
        let finished = match self.writer {
            Writer::Raw(mut output, _) => output.flush().map_err(Cause::from),
            Writer::Wav(wav) => wav.finalize().map_err(Cause::from),
        };
        finished.map_err(|cause| cause.at(&self.path))
    }
}

impl Writer {
    fn put(&mut self, values: impl Iterator<Item = f32>) -> Result<(), Cause> {
        match self {
            Self::Raw(output, number) => {
                let mut bytes = Vec::new();
                values.for_each(|value| number.emit(value, &mut bytes));
                output.write_all(&bytes)?;
            }
            Self::Wav(wav) => {
                for value in values {
                    if wav.len() >= i32::MAX as u32 - 64 {
                        return Err(Cause::Unwritable("a WAV file ends at 4 GiB; use .s16"));
                    }
                    wav.write_sample((value * 32_768.0).round() as i16)?;
                }
            }
        }
        Ok(())
    }
}
