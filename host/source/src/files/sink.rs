//! Writing samples, a block at a time.

use std::f32::consts::TAU;
use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::raw::{Layout, Number};
use super::sigmf::{self, MetaWriter};
use super::{Annotation, Cause, Error, Format, Observer, stream};
use twoslot_dsp::{Block, Hertz, Iq, Kind, SAMPLE_RATE};

/// The deviation, in hertz, that is full scale when IQ is written as discriminator audio.
const FULL_DEVIATION: f32 = 8000.0;

enum Writer {
    Raw(Box<dyn Write + Send>, Number),
    Wav(hound::WavWriter<BufWriter<File>>),
}

/// A file or pipe that takes samples. Dropping it completes the file too, but hides any error.
pub struct Sink {
    path: PathBuf,
    kind: Kind,
    rate: u32,
    writer: Writer,
    metadata: Option<MetaWriter>,
    observer: Option<Arc<dyn Observer>>,
    previous: Iq,
}

impl Sink {
    /// Creates `path` for samples at 48 kS/s. `format` overrides its suffix.
    pub fn create(path: &Path, format: Option<Format>) -> Result<Self, Error> {
        Self::create_for(path, format, Kind::Iq, SAMPLE_RATE, None)
    }

    /// Creates `path` for samples of any kind and rate, with their centre if the format keeps it.
    pub fn create_for(
        path: &Path,
        format: Option<Format>,
        kind: Kind,
        rate: u32,
        center: Option<Hertz>,
    ) -> Result<Self, Error> {
        let refuse = |why| Err(Cause::Unwritable(why).at(path));
        let format = format
            .or(Format::of(path))
            .ok_or_else(|| Cause::UnknownFormat.at(path))?;
        let (writer, kind, metadata) = match (format, Layout::of(format)) {
            (_, Some(layout)) => (
                Writer::Raw(stream::create(path)?, layout.number),
                layout.kind(),
                None,
            ),
            (Format::Flac, _) => return refuse("FLAC is only read; write .wav"),
            (Format::Symbols | Format::PackedSymbols, _) => {
                return refuse(
                    "this name is for symbols; samples need one such as .cf32, or --format",
                );
            }
            _ if path == Path::new("-") => {
                return refuse("this format needs a file; use cf32 or s16 for a pipe");
            }
            (Format::Sigmf, _) => {
                let [data, meta] = sigmf::paths(path);
                let writer = Writer::Raw(stream::create(&data)?, Number::F32);
                let metadata = MetaWriter::create(&meta, kind, rate, center)
                    .map_err(|error| Cause::Io(error).at(&meta))?;
                (writer, kind, Some(metadata))
            }
            _ => {
                let (kind, channels) = if format == Format::WavIq {
                    (Kind::Iq, 2)
                } else {
                    (Kind::Audio, 1)
                };
                let spec = hound::WavSpec {
                    channels,
                    sample_rate: rate,
                    bits_per_sample: 16,
                    sample_format: hound::SampleFormat::Int,
                };
                let wav = hound::WavWriter::create(path, spec)
                    .map_err(|error| Cause::from(error).at(path))?;
                (Writer::Wav(wav), kind, None)
            }
        };
        Ok(Self {
            path: path.to_owned(),
            kind,
            rate,
            writer,
            metadata,
            observer: None,
            previous: Iq::ZERO,
        })
    }

    /// Makes [`write`](Self::write) fail with [`Cause::Stopped`] once the observer says so.
    pub fn observed_by(mut self, observer: Arc<dyn Observer>) -> Self {
        self.observer = Some(observer);
        self
    }

    /// Whether the file holds IQ or audio.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// Appends samples. IQ for an audio file goes through a discriminator, 8 kHz at full scale.
    pub fn write(&mut self, block: Block<'_>) -> Result<(), Error> {
        let written = match (block, self.kind) {
            _ if self
                .observer
                .as_ref()
                .is_some_and(|observer| observer.stopped()) =>
            {
                Err(Cause::Stopped)
            }
            (Block::Iq(iq), Kind::Iq) => self
                .writer
                .put(iq.iter().flat_map(|s| [s.re, s.im]), Kind::Iq),
            (Block::Iq(iq), Kind::Audio) => {
                let audio = iq.iter().map(|&sample| {
                    let turn = sample * std::mem::replace(&mut self.previous, sample).conj();
                    let angle = if turn == Iq::ZERO { 0.0 } else { turn.arg() };
                    angle / TAU * self.rate as f32 / FULL_DEVIATION
                });
                self.writer.put(audio, Kind::Audio)
            }
            (Block::Audio(audio), Kind::Audio) => {
                self.writer.put(audio.iter().copied(), Kind::Audio)
            }
            (Block::Audio(_), Kind::Iq) => Err(Cause::Unwritable("audio needs .wav or .s16")),
        };
        written.map_err(|cause| cause.at(&self.path))
    }

    /// Adds a note to a SigMF recording. Other formats have no place for it.
    pub fn annotate(&mut self, annotation: Annotation) -> Result<(), Error> {
        let added = self
            .metadata
            .as_mut()
            .map_or(Ok(()), |metadata| metadata.add(annotation));
        added.map_err(|error| Cause::Io(error).at(&self.path))
    }

    /// Passes on what has been written, for a reader who waits for it.
    pub fn flush(&mut self) -> Result<(), Error> {
        let flushed = match &mut self.writer {
            Writer::Raw(output, _) => output.flush().map_err(Cause::from),
            Writer::Wav(wav) => wav.flush().map_err(Cause::from),
        };
        flushed.map_err(|cause| cause.at(&self.path))
    }

    /// Completes the file.
    pub fn finish(mut self) -> Result<(), Error> {
        self.complete()
    }

    fn complete(&mut self) -> Result<(), Error> {
        let described = self
            .metadata
            .take()
            .map_or(Ok(()), |mut metadata| metadata.finish());
        self.flush()
            .and(described.map_err(|error| Cause::Io(error).at(&self.path)))
    }
}

impl Drop for Sink {
    fn drop(&mut self) {
        let _ = self.complete();
    }
}

impl Writer {
    fn put(&mut self, values: impl Iterator<Item = f32>, kind: Kind) -> Result<(), Cause> {
        match self {
            Self::Raw(output, number) => {
                let (mut bytes, scale) = (Vec::new(), number.full_scale(kind).recip());
                values.for_each(|value| number.emit(value * scale, &mut bytes));
                output.write_all(&bytes)?;
            }
            Self::Wav(wav) => {
                let scale = 32_768.0 / Number::I16.full_scale(kind);
                for value in values {
                    if wav.len() >= i32::MAX as u32 - 63 {
                        return Err(Cause::Unwritable(
                            "a WAV file ends at 4 GiB; use .s16 or .cs16",
                        ));
                    }
                    wav.write_sample((value * scale).round() as i16)?;
                }
            }
        }
        Ok(())
    }
}
