//! Reading samples at their own rate, a block at a time.

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::Sender;

use chrono::{DateTime, Utc};

use super::decoder::Decoder;
use super::feed::{Feed, Mark, Pace, Shared};
use super::names::Named;
use super::raw::{Layout, Number};
use super::sigmf::{self, Metadata};
use super::stereo::Comparison;
use super::stream::{self, Input};
use super::symbols::Symbols;
use super::{Cause, Channels, Error, Format, Notice, Options, RATES, wav};
use crate::radios::{Address, Client};
use crate::{Info, Piece};
use twoslot_device::board::LiveInput;
use twoslot_dsp::{Block, Hertz, Iq, Kind, SAMPLE_RATE};

/// The largest number taken for a sample. The filters' sums of squares stay finite.
const LARGEST_NUMBER: f32 = 1e12;
/// The highest rate of a sound card. Two channels above it are IQ.
const FASTEST_AUDIO: u32 = 192_000;
/// The least and the most samples of a stream that are read ahead, to compare its two channels.
const COMPARED: std::ops::Range<usize> = 8192..1 << 19;

/// A file, pipe or server of samples, read in constant memory.
pub struct Recording {
    path: PathBuf,
    options: Options,
    decoder: Decoder,
    /// Numbers in a sample, and what they are if there are two.
    width: usize,
    channels: Channels,
    /// Whether the numbers were integers, which have a full scale.
    integers: bool,
    rate: u32,
    center: Option<Hertz>,
    /// Takes a new centre, in hertz, for a radio that can be retuned.
    dial: Option<Sender<u32>>,
    /// The queue of a pipe, a server or a board.
    queue: Option<Arc<Shared>>,
    /// Whether it is a board's radio, which is read and tuned with no queue between.
    direct: bool,
    start: Option<DateTime<Utc>>,
    decoded: u64,
    /// A fault that waits until the good samples before it are taken.
    fault: Option<Cause>,
    /// Numbers that are decoded but not yet given out.
    numbers: Vec<f32>,
    audio: Vec<f32>,
    iq: Vec<Iq>,
}

/// Bytes, and where they come from.
struct Origin {
    input: Input,
    /// The queue of a pipe or a server.
    queue: Option<Arc<Shared>>,
}

/// Tells the observer how far a file has been read.
struct Counted {
    input: Input,
    done: u64,
    total: u64,
    options: Options,
}

impl Read for Counted {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.input.read(buffer)?;
        self.done += count as u64;
        if let Some(observer) = &self.options.observer {
            observer.progress(self.done as f64 / self.total as f64);
        }
        Ok(count)
    }
}

impl Origin {
    fn live(input: impl Read + Send + 'static, options: &Options) -> Self {
        let feed = Feed::new(input, options.clone());
        Self {
            queue: Some(feed.shared.clone()),
            input: stream::buffered(feed),
        }
    }

    fn open(path: &Path, options: &Options) -> io::Result<Self> {
        let input = stream::unchecked(path)?;
        Ok(
            match path
                .metadata()
                .ok()
                .filter(|file| file.is_file() && path != Path::new("-"))
            {
                Some(file) => {
                    let counted = Counted {
                        input,
                        done: 0,
                        total: file.len().max(1),
                        options: options.clone(),
                    };
                    Self {
                        input: stream::buffered(counted),
                        queue: None,
                    }
                }
                None => Self::live(input, options),
            },
        )
    }
}

impl Recording {
    /// Opens a file, `-` or [a radio](crate::radios).
    ///
    /// Format, rate and centre come from the options, or else from the header, the metadata or the
    /// name, in that order.
    pub fn open(path: &Path, options: &Options) -> Result<Self, Error> {
        if let Some(address) = Address::of(path) {
            return Self::connect(path, address, options).map_err(|cause| cause.at(path));
        }
        let metadata = match options.format.or(Format::of(path)) {
            Some(Format::Sigmf) => Some(sigmf::read(path, options.center)?),
            _ => sigmf::read_sidecar(path)?,
        };
        let data = metadata.as_ref().map_or(path, |metadata| &metadata.data);
        let open = || {
            Self::new(
                data,
                Origin::open(data, options)?,
                metadata.as_ref(),
                options,
            )
        };
        open().map_err(|cause| cause.at(data))
    }

    /// Reads from memory or any other reader. `name` stands for the file's name.
    pub fn from_reader(
        name: &Path,
        reader: impl Read + Send + 'static,
        options: &Options,
    ) -> Result<Self, Error> {
        let origin = Origin {
            input: stream::buffered(reader),
            queue: Some(Arc::default()),
        };
        Self::new(name, origin, None, options).map_err(|cause| cause.at(name))
    }

    /// Reads a board's radio, which is on `frequency`. `name` stands for the file's name.
    pub fn from_board(
        name: &Path,
        radio: LiveInput,
        frequency: Hertz,
        options: &Options,
    ) -> Result<Self, Error> {
        let (dial, tunings) = std::sync::mpsc::channel();
        let (format, rate, center) = (Some(Format::Cs16), Some(SAMPLE_RATE), Some(frequency));
        let recording = Self::from_reader(
            name,
            radio.into_bytes(tunings),
            &Options {
                format,
                rate,
                center,
                ..options.clone()
            },
        )?;
        Ok(Self {
            dial: Some(dial),
            direct: true,
            ..recording
        })
    }

    fn connect(path: &Path, address: Address, options: &Options) -> Result<Self, Cause> {
        options.rate.map(supported).transpose()?;
        let (client, dial) = Client::open(address, options)?;
        let (format, rate) = (client.format, client.rate);
        let origin = Origin::live(client, options);
        let options = Options {
            format: Some(format),
            rate: Some(rate),
            ..options.clone()
        };
        let recording = Self::new(path, origin, None, &options)?;
        Ok(Self {
            dial: Some(dial),
            ..recording
        })
    }

    fn new(
        path: &Path,
        origin: Origin,
        metadata: Option<&Metadata>,
        options: &Options,
    ) -> Result<Self, Cause> {
        let Origin { mut input, queue } = origin;
        let named = Named::of(path);
        let start = stream::peek(&mut input, Format::SIGNATURE)?;
        if start.is_empty() {
            return Err(if options.stopped() {
                Cause::Stopped
            } else {
                Cause::Empty
            });
        }
        let format = options.format.or(Format::sniff(&start)).or(named.format);
        let mut center = metadata.and_then(|metadata| metadata.center);
        // `None` while the samples must tell.
        let mut channels = Some(options.channels.unwrap_or(Channels::Iq));
        let mut comparison = Comparison::default();
        let (decoder, layout, stated) = match (metadata, format) {
            (Some(metadata), _) => {
                io::copy(&mut (&mut input).take(metadata.skip), &mut io::sink())?;
                let layout = options
                    .format
                    .and_then(Layout::of)
                    .unwrap_or(metadata.layout);
                (Decoder::raw(input, layout, false), layout, metadata.rate)
            }
            (None, Some(Format::Wav | Format::WavIq)) => {
                let header = wav::header(&mut input)?;
                center = header.center;
                let is_iq = format == Some(Format::WavIq) || center.is_some();
                channels = options.channels.or(is_iq.then_some(Channels::Iq));
                if queue.is_none() && channels.is_none() && header.layout.width == 2 {
                    comparison.add_file(path, &header)?;
                }
                let samples =
                    wav::Samples::new(input, header.length, queue.is_none(), options.clone());
                (
                    Decoder::raw(stream::buffered(samples), header.layout, true),
                    header.layout,
                    Some(header.rate),
                )
            }
            (None, Some(Format::Flac)) => {
                let (decoder, width, rate) = Decoder::flac(input)?;
                channels = options.channels;
                if queue.is_none() && channels.is_none() && width == 2 {
                    comparison.add_flac(path)?;
                }
                (decoder, Layout::new(Number::I32, width), Some(rate))
            }
            (None, Some(Format::Symbols | Format::PackedSymbols)) => {
                let packed = format == Some(Format::PackedSymbols);
                let symbols = Symbols::open(input, packed, named.phase.or(options.phase))?;
                (
                    Decoder::Symbols(Box::new(symbols)),
                    Layout::new(Number::F32, 2),
                    None,
                )
            }
            (None, format) => {
                let layout = format.and_then(Layout::of).ok_or(Cause::UnknownFormat)?;
                (Decoder::raw(input, layout, false), layout, None)
            }
        };
        let rate = match decoder {
            Decoder::Symbols(_) => SAMPLE_RATE,
            _ => supported(
                options
                    .rate
                    .or(stated)
                    .or(named.rate)
                    .ok_or(Cause::MissingRate)?,
            )?,
        };
        if let (Some(queue), Decoder::Raw { .. }) = (&queue, &decoder) {
            queue.pace.get_or_init(|| Pace {
                sample_size: layout.size(),
                rate,
            });
        }
        let mut recording = Self {
            path: path.to_owned(),
            options: options.clone(),
            decoder,
            width: layout.width,
            channels: channels
                .filter(|_| layout.width == 2)
                .unwrap_or(Channels::Left),
            integers: !layout.number.is_float(),
            rate,
            center: options.center.or(center).or(named.center),
            dial: None,
            queue,
            direct: false,
            start: options
                .start
                .or(metadata.and_then(|metadata| metadata.start))
                .or(named.start),
            decoded: 0,
            fault: None,
            numbers: Vec::new(),
            audio: Vec::new(),
            iq: Vec::new(),
        };
        if channels.is_none() && layout.width == 2 {
            let is_iq = named.iq || rate > FASTEST_AUDIO;
            recording.channels = if is_iq {
                Channels::Iq
            } else {
                recording.compare(comparison)
            };
        }
        Ok(recording)
    }

    /// Finds what two channels hold, by reading ahead unless `comparison` has seen enough.
    fn compare(&mut self, mut comparison: Comparison) -> Channels {
        while comparison.is_silent() && self.numbers.len() < 2 * COMPARED.end {
            let known = self.numbers.len();
            while self.numbers.len() < known + 2 * COMPARED.start && self.decode() {}
            if self.numbers.len() == known {
                break;
            }
            comparison.add(&self.numbers[known..]);
        }
        let channels = comparison.verdict();
        if channels != Channels::Iq {
            self.options.notify(Notice::StereoAudio(channels));
        }
        channels
    }

    /// The file that holds the samples.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Whether the blocks are IQ or audio.
    pub fn kind(&self) -> Kind {
        if self.channels == Channels::Iq {
            Kind::Iq
        } else {
            Kind::Audio
        }
    }

    /// Samples a second.
    pub fn rate(&self) -> u32 {
        self.rate
    }

    /// The radio frequency at the centre, if it is known.
    pub fn center(&self) -> Option<Hertz> {
        self.center
    }

    /// Whether it is a radio that [`tune`](Self::tune) can move.
    pub fn is_tunable(&self) -> bool {
        self.dial.is_some()
    }

    /// Moves a radio's centre. Samples that are already on their way are still from the old one.
    pub fn tune(&mut self, center: Hertz) -> Result<(), Error> {
        let Some(dial) = &self.dial else {
            return Err(Cause::Unsuitable("this input cannot be retuned".into()).at(&self.path));
        };
        // A reader that has stopped says why at the next read.
        let _ = dial.send(center.0.round() as u32);
        self.center = Some(center);
        if let Some(queue) = self.queue.as_ref().filter(|_| self.direct) {
            queue.latest().marks.push_back(Mark::Retuned(center));
        }
        Ok(())
    }

    /// The value at which samples clip. Floats have none.
    pub fn full_scale(&self) -> Option<f32> {
        self.integers.then(|| Number::I16.full_scale(self.kind()))
    }

    /// The next samples, or `None` at the end. Every good sample comes before an error does.
    pub fn read(&mut self) -> Result<Option<Block<'_>>, Error> {
        self.queue
            .iter()
            .for_each(|queue| queue.latest().marks.clear());
        Ok(self.fill()?.then(|| self.take()))
    }

    /// Waits for samples, and tells whether there are any.
    fn fill(&mut self) -> Result<bool, Error> {
        if self.numbers.is_empty() && !self.decode() {
            let empty = (self.decoded == 0).then_some(Cause::Empty);
            let fault = self
                .fault
                .take()
                .or(empty)
                .filter(|_| !self.options.stopped());
            return fault.map_or(Ok(false), |cause| Err(cause.at(&self.path)));
        }
        Ok(true)
    }

    fn take(&mut self) -> Block<'_> {
        let scale = self.full_scale().unwrap_or(1.0);
        let block = if self.channels == Channels::Iq {
            self.iq.clear();
            self.iq.extend(
                self.numbers
                    .as_chunks()
                    .0
                    .iter()
                    .map(|&[re, im]| Iq::new(re, im) * scale),
            );
            Block::Iq(&self.iq)
        } else {
            let first = usize::from(self.channels == Channels::Right);
            self.audio.clear();
            self.audio
                .extend(self.numbers[first..].iter().step_by(self.width));
            Block::Audio(&self.audio)
        };
        self.numbers.clear();
        block
    }

    /// Appends up to a tenth of a second to `numbers`, and tells whether there was any.
    fn decode(&mut self) -> bool {
        let known = self.numbers.len();
        if self.fault.is_none() && !self.options.stopped() {
            self.fault = self
                .decoder
                .read(self.rate as usize / 10, self.decoded, &mut self.numbers)
                .err();
        }
        let sane = |number: &f32| number.abs() < LARGEST_NUMBER;
        let fresh = &self.numbers[known..];
        // The fold vectorizes, and the search does not.
        if !self.integers && !fresh.iter().fold(true, |all, number| all & sane(number)) {
            let good = fresh.iter().take_while(|number| sane(number)).count() / self.width;
            self.numbers.truncate(known + good * self.width);
            self.fault = Some(Cause::NotFinite(self.decoded + good as u64));
        }
        self.decoded += ((self.numbers.len() - known) / self.width) as u64;
        self.numbers.len() > known
    }
}

impl crate::Source for Recording {
    fn info(&self) -> Info {
        let fed = self
            .queue
            .as_ref()
            .is_some_and(|queue| queue.latest().arrived.is_some());
        Info {
            kind: self.kind(),
            rate: self.rate,
            center: self.center,
            full_scale: self.full_scale(),
            tunable: self.is_tunable(),
            live: fed || self.direct,
            start: self.start,
        }
    }

    fn next(&mut self) -> Result<Option<Piece<'_>>, Error> {
        if !self.fill()? {
            return Ok(None);
        }
        let mut arrived = self.direct.then(Utc::now);
        if let Some(queue) = &self.queue {
            let mut latest = queue.latest();
            match latest.marks.pop_front() {
                Some(Mark::Lost(length)) => return Ok(Some(Piece::Gap(length))),
                Some(Mark::Retuned(center)) => return Ok(Some(Piece::Retuned(center))),
                None => arrived = arrived.or(latest.arrived),
            }
        }
        let (info, count) = (self.info(), (self.numbers.len() / self.width) as u64);
        let index = self.decoded - count;
        let utc = match arrived {
            Some(arrived) => Some(arrived - info.length(count)),
            None => self.start.map(|start| start + info.length(index)),
        };
        Ok(Some(Piece::Samples {
            block: self.take(),
            index,
            utc,
        }))
    }

    fn tune(&mut self, center: Hertz) -> Result<(), Error> {
        Recording::tune(self, center)
    }
}

fn supported(rate: u32) -> Result<u32, Cause> {
    if RATES.contains(&rate) {
        Ok(rate)
    } else {
        Err(Cause::UnsupportedRate(rate))
    }
}
