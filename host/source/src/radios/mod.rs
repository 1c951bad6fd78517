//! Radios that are opened directly or through their servers.
//!
//! [`Recording::open`](crate::files::Recording::open) takes their names: `rtl[:SERIAL]`,
//! `soapy:ARGUMENTS`, `rtl_tcp://HOST[:PORT]` and `spyserver://HOST[:PORT]`.

mod client;
mod rtl_sdr;
mod rtl_tcp;
mod soapy;
mod spyserver;
mod tcp;

use std::io;
use std::path::Path;
use std::time::Duration;

use twoslot_dsp::Hertz;

pub(crate) use client::Client;

use crate::files::{Format, Options};

/// The rate asked for unless another is given. It is a multiple of the modem's.
pub const USUAL_RATE: u32 = 960_000;
/// How long a radio may give nothing.
const SILENCE: Duration = Duration::from_secs(3);

/// A radio that is plugged in.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Device {
    /// What opens it.
    pub input: String,
    /// What it calls itself.
    pub description: String,
}

/// The RTL-SDR dongles.
pub fn rtl_sdr_devices() -> Vec<Device> {
    rtl_sdr::devices()
}

/// What SoapySDR's modules find. It fails if that library is not installed.
pub fn soapy_devices() -> io::Result<Vec<Device>> {
    soapy::devices()
}

/// A radio's name.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Address {
    /// A dongle's serial number, or its place in the list, or empty text for the first.
    RtlSdr(String),
    /// An rtl_tcp or rsp_tcp server's host and port.
    RtlTcp(String),
    /// SoapySDR's arguments.
    Soapy(String),
    /// A SpyServer's host and port.
    SpyServer(String),
}

impl Address {
    /// The radio that an input names, if it is one.
    pub fn of(input: &Path) -> Option<Self> {
        let input = input.to_str()?;
        let (scheme, rest) = input.split_once(':').unwrap_or((input, ""));
        Some(match (scheme, rest.strip_prefix("//")) {
            ("rtl", None) => Self::RtlSdr(rest.into()),
            ("soapy", None) => Self::Soapy(rest.into()),
            ("rtl_tcp", Some(server)) => Self::RtlTcp(server.into()),
            ("spyserver", Some(server)) => Self::SpyServer(server.into()),
            _ => return None,
        })
    }

    /// Why an RTL-SDR would refuse this rate, if this may be one and it would.
    pub fn refusal(&self, rate: u32) -> Option<String> {
        rtl_sdr::refusal(rate).filter(|_| matches!(self, Self::RtlSdr(_) | Self::RtlTcp(_)))
    }

    fn open(&self, settings: &Settings) -> io::Result<Opened> {
        match self {
            Self::RtlSdr(name) => rtl_sdr::open(name, settings),
            Self::RtlTcp(server) => rtl_tcp::open(server, settings),
            Self::Soapy(arguments) => soapy::open(arguments, settings),
            Self::SpyServer(server) => spyserver::open(server, settings),
        }
    }
}

/// How a radio is set up.
#[derive(Clone, Debug)]
struct Settings {
    center: Option<Hertz>,
    rate: Option<u32>,
    gain_db: Option<f32>,
    ppm: Option<i32>,
    bias_tee: bool,
}

impl Settings {
    fn new(options: &Options) -> Self {
        let &Options {
            center,
            rate,
            gain_db,
            ppm,
            bias_tee,
            ..
        } = options;
        Self {
            center,
            rate,
            gain_db,
            ppm,
            bias_tee,
        }
    }

    fn center(&self) -> io::Result<Hertz> {
        self.center
            .ok_or_else(|| unsuitable("a radio needs a frequency; give --center or --freq"))
    }

    /// What to ask of a radio that does not correct for its crystal, to get `center`.
    fn corrected(&self, center: f64) -> f64 {
        center / (1.0 + f64::from(self.ppm.unwrap_or(0)) / 1e6)
    }
}

/// A radio that is receiving. After an error it is dropped, and opened again.
trait Driver: Send {
    /// Appends whole samples, and returns how many were lost before them. It may append none, to
    /// let a new centre through, but fails once the radio has been silent for [`SILENCE`].
    fn read(&mut self, bytes: &mut Vec<u8>) -> io::Result<u64>;

    /// Moves the centre, and returns how many samples are still to come from the old one.
    fn tune(&mut self, center: f64) -> io::Result<u64>;
}

struct Opened {
    driver: Box<dyn Driver>,
    /// `Cu8` or `Cs16`.
    format: Format,
    rate: u32,
    /// What could not be set as it was asked.
    warnings: Vec<String>,
}

impl Opened {
    fn new(driver: impl Driver + 'static, format: Format, rate: u32) -> Self {
        Self {
            driver: Box::new(driver),
            format,
            rate,
            warnings: Vec::new(),
        }
    }
}

/// A fault in the settings, and not in the radio.
fn unsuitable(why: impl Into<String>) -> io::Error {
    io::Error::new(io::ErrorKind::Unsupported, why.into())
}

fn silent(what: &str) -> io::Error {
    io::Error::other(format!(
        "{what} has been silent for {} s",
        SILENCE.as_secs()
    ))
}

/// Appends numbers whose full scale is 1.
fn push_cs16(numbers: impl Iterator<Item = f32>, bytes: &mut Vec<u8>) {
    bytes.extend(
        numbers.flat_map(|number| ((number * 32_768.0).round_ties_even() as i16).to_le_bytes()),
    );
}
