//! Opens the configuration's sources so that none holds up another, and watches them.

use std::ops::RangeInclusive;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use anyhow::Result;
use chrono::Utc;
use twoslot_device::board::{self, LiveInput};
use twoslot_dsp::channelizer::Geometry;
use twoslot_dsp::{Hertz, Kind, SAMPLE_RATE};
use twoslot_protocol::message::Frequency;
use twoslot_receive::{Receiver, SourceId};
use twoslot_source::files::{Cause, Error, Format, Notice, Observer, Options, Recording};
use twoslot_source::radios::{Address, USUAL_RATE};
use twoslot_source::{Info, Piece, Reopening};

use super::report::Reporter;
use super::{Controls, Report};
use crate::config::{Findings, Source};
use crate::status::{Health, SharedStatus};

/// The frequencies that a source holds, if its centre is known.
pub type Span = Option<RangeInclusive<Frequency>>;

/// A source that the receiver has.
pub struct Input {
    pub id: SourceId,
    pub span: Span,
    /// Whether it may stall.
    pub is_live: bool,
}

fn span(info: Info) -> Span {
    let reach = if info.kind == Kind::Iq {
        Geometry::new(info.rate).reach().0
    } else {
        0.0
    };
    info.center.map(|center| {
        Frequency((center.0 - reach).round() as i64)..=Frequency((center.0 + reach).round() as i64)
    })
}

fn options(source: &Source) -> Options {
    let mut options = Options::default();
    options.center = source.center.map(|center| Hertz(center.0 as f64));
    (options.rate, options.format, options.start) = (source.rate, source.format, source.start);
    (options.gain_db, options.ppm, options.bias_tee) =
        (source.gain_db, source.ppm, source.bias_tee);
    options
}

fn board_of(source: &Source) -> Option<board::Address> {
    source.input.to_str()?.parse().ok()
}

pub fn is_pipe(input: &Path) -> bool {
    input == Path::new("-")
        || input
            .metadata()
            .is_ok_and(|file| !file.is_file() && !file.is_dir())
}

/// What a radio or a pipe of raw IQ will be, which is known without waiting for it.
fn foreseen(source: &Source) -> Option<Info> {
    let format = source.format.or(Format::of(&source.input));
    let (rate, is_integer) = match (Address::of(&source.input), format) {
        (Some(_), _) => (source.rate.unwrap_or(USUAL_RATE), true),
        _ if board_of(source).is_some() => (SAMPLE_RATE, true),
        _ if !is_pipe(&source.input) => return None,
        (_, Some(Format::Cu8 | Format::Cs8 | Format::Cs16)) => (source.rate?, true),
        (_, Some(Format::Cf32 | Format::Cf64)) => (source.rate?, false),
        _ => return None,
    };
    let mut info = Info::new(Kind::Iq, rate);
    (info.center, info.full_scale, info.live) =
        (options(source).center, is_integer.then_some(2.0), true);
    info.start = source.start.filter(|_| is_pipe(&source.input));
    Some(info)
}

/// An error in the configuration's words.
fn explained(error: &Error) -> String {
    error
        .to_string()
        .replace("--rate", "`rate`")
        .replace("--format", "`format`")
        .replace("--center or --freq", "`center`")
}

pub fn check(source: &Source, findings: &Findings) -> Span {
    match (Address::of(&source.input), source.rate) {
        (Some(address @ Address::RtlSdr(_)), Some(rate)) => address
            .refusal(rate)
            .into_iter()
            .for_each(|why| findings.mistake(&source.place, why)),
        (Some(address), Some(rate)) => address
            .refusal(rate)
            .into_iter()
            .for_each(|why| findings.note(&source.place, why)),
        (Some(Address::Soapy(_) | Address::SpyServer(_)), None) => {
            findings.mistake(&source.place, "this radio needs a `rate`")
        }
        _ => {}
    }
    if let Some(info) = foreseen(source) {
        return span(info);
    }
    // Reading a pipe's header would take it from the recorder.
    match (!is_pipe(&source.input)).then(|| Recording::open(&source.input, &options(source)))? {
        Ok(recording) => span(twoslot_source::Source::info(&recording)),
        Err(Error {
            cause: Cause::Empty,
            ..
        }) => None,
        Err(error) => {
            findings.mistake(&source.place, explained(&error));
            None
        }
    }
}

/// Logs and reports what happens to one source.
pub struct Watch {
    pub number: usize,
    pub name: String,
    pub controls: Controls,
    pub status: SharedStatus,
    pub reporter: Reporter,
}

impl Watch {
    fn set(&self, health: Health, error: Option<String>) {
        let status = &mut self.status.lock().sources[self.number];
        (status.health, status.error) = (health, error);
    }
}

impl Observer for Watch {
    fn notice(&self, notice: &Notice) {
        let (health, error) = match notice {
            Notice::Disconnected(why) => {
                tracing::warn!("{}: {why}; it is tried until it works", self.name);
                (Health::Lost, Some(why.clone()))
            }
            Notice::Reconnected(_) => {
                tracing::info!("{}: {notice}", self.name);
                (Health::Running, None)
            }
            _ => return tracing::warn!("{}: {notice}", self.name),
        };
        self.set(health, error.clone());
        self.reporter
            .tell(Report::Source(Utc::now(), self.name.clone(), health, error));
    }

    fn stopped(&self) -> bool {
        self.controls.is_stopped()
    }
}

type Opener = Box<dyn FnOnce() -> Result<Box<dyn twoslot_source::Source>, Error> + Send>;

/// A source that is opened when samples are first wanted, and whose status is kept.
struct Watched {
    info: Info,
    open: Option<Opener>,
    source: Option<Box<dyn twoslot_source::Source>>,
    watch: Arc<Watch>,
}

impl twoslot_source::Source for Watched {
    fn info(&self) -> Info {
        self.info
    }

    fn next(&mut self) -> Result<Option<Piece<'_>>, Error> {
        let (watch, opened) = (&self.watch, self.open.take().map(|open| open()).transpose());
        let piece = opened.and_then(|opened| {
            self.source = self.source.take().or(opened);
            self.source
                .as_mut()
                .map_or(Ok(None), |source| source.next())
        });
        match &piece {
            Ok(Some(Piece::Gap(length))) => {
                watch.status.lock().sources[watch.number].missed += length.as_secs_f64()
            }
            Ok(Some(_)) => watch.set(Health::Running, None),
            end => watch.set(Health::Ended, end.as_ref().err().map(explained)),
        }
        match piece {
            Err(Error {
                cause: Cause::Stopped,
                ..
            }) => Ok(None),
            Err(Error {
                cause: Cause::Empty,
                ..
            }) => {
                tracing::warn!("{}: the input is empty", watch.name);
                Ok(None)
            }
            piece => piece,
        }
    }

    fn tune(&mut self, _: Hertz) -> Result<(), Error> {
        let cause = Cause::Unsuitable("the recorder's sources stay where they are".into());
        Err(Error {
            path: self.watch.name.clone().into(),
            cause,
        })
    }
}

fn open(source: &Source, options: &Options) -> Result<Box<dyn twoslot_source::Source>, Error> {
    let Some((address, center)) = board_of(source).zip(options.center) else {
        return Ok(Box::new(Recording::open(&source.input, options)?));
    };
    let mut tuning = board::Tuning::receiving(center);
    tuning.gain_db = source.gain_db.map_or(tuning.gain_db, |db| db.round() as u8);
    tuning.ppm = source.ppm.unwrap_or(0).into();
    let failed = |error| Error {
        path: source.input.clone(),
        cause: Cause::Io(std::io::Error::other(error)),
    };
    Ok(Box::new(Recording::from_board(
        &source.input,
        LiveInput::open(&address, &tuning).map_err(failed)?,
        center,
        options,
    )?))
}

pub fn add(receiver: &mut Receiver, source: &Source, watch: Watch) -> Result<Input> {
    let (watch, mut options, source) = (Arc::new(watch), options(source), source.clone());
    options.observer = Some(watch.clone());
    options.reconnect = Some(Duration::ZERO);
    let (info, open): (_, Opener) = match foreseen(&source) {
        Some(info) if is_pipe(&source.input) => (info, Box::new(move || open(&source, &options))),
        Some(info) => {
            (options.start, options.rate) = (None, Some(info.rate));
            let radio = Reopening::new(info, watch.clone(), move || open(&source, &options));
            (info, Box::new(|| Ok(Box::new(radio))))
        }
        None => match open(&source, &options) {
            Ok(recording) => (recording.info(), Box::new(|| Ok(recording))),
            Err(
                error @ Error {
                    cause: Cause::Empty | Cause::Stopped,
                    ..
                },
            ) => {
                let mut info = Info::new(Kind::Iq, source.rate.unwrap_or(SAMPLE_RATE));
                info.center = options.center;
                (info, Box::new(|| Err(error)))
            }
            Err(error) => anyhow::bail!("{}: {}", source.place, explained(&error)),
        },
    };
    let status = &mut watch.status.lock().sources[watch.number];
    (status.rate, status.center) = (
        Some(info.rate),
        info.center.map(|center| Frequency(center.0.round() as i64)),
    );
    let id = receiver.add_source(
        &watch.name,
        Watched {
            info,
            open: Some(open),
            source: None,
            watch: watch.clone(),
        },
    );
    Ok(Input {
        id,
        span: span(info),
        is_live: info.live,
    })
}
