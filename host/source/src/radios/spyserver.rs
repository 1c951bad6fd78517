//! A client of SpyServer, for IQ only. Every field of its protocol is a little-endian `u32`.

use std::io::{self, BufReader, Read, Write};
use std::net::TcpStream;
use std::ops::RangeInclusive;
use std::time::Instant;

use super::tcp::{self, explained};
use super::{Driver, Opened, SILENCE, Settings, USUAL_RATE, push_cs16, silent, unsuitable};
use crate::files::Format;

const PORT: u16 = 5555;
/// 2.0.1700.
const VERSION: u32 = 0x0200_06A4;
const LARGEST_BODY: u32 = 1 << 20;

const HELLO: u32 = 0;
const SET: u32 = 2;

const MODE: u32 = 0;
const STREAMING: u32 = 1;
const GAIN: u32 = 2;
const IQ_FORMAT: u32 = 100;
const IQ_CENTER: u32 = 101;
const IQ_DECIMATION: u32 = 102;
const IQ_DIGITAL_GAIN: u32 = 103;

const DEVICE: u32 = 0;
const STATE: u32 = 1;
const IQ_U8: u32 = 100;
const IQ_I16: u32 = 101;
const IQ_F32: u32 = 103;

const AIRSPY_ONE: u32 = 1;

struct Client {
    stream: BufReader<TcpStream>,
    body: Vec<u8>,
    /// The number of the last message with samples.
    sequence: Option<u32>,
    /// The centres that the radio has, and those that we may have while another client controls it.
    tuning_range: RangeInclusive<u32>,
    shared_range: Option<RangeInclusive<u32>>,
    asked: u32,
    settings: Settings,
}

fn fields<const N: usize>(body: &[u8]) -> io::Result<[u32; N]> {
    let words = body
        .as_chunks()
        .0
        .first_chunk()
        .ok_or(io::Error::other("the server's message is too short"))?;
    Ok(words.map(u32::from_le_bytes))
}

impl Client {
    fn send(&mut self, command: u32, body: &[u8]) -> io::Result<()> {
        let message = [
            &command.to_le_bytes(),
            &(body.len() as u32).to_le_bytes(),
            body,
        ]
        .concat();
        self.stream.get_mut().write_all(&message).map_err(explained)
    }

    fn set(&mut self, setting: u32, value: u32) -> io::Result<()> {
        self.send(SET, [setting, value].map(u32::to_le_bytes).as_flattened())
    }

    /// The next message's type and number. Its body is in `body`.
    fn receive(&mut self) -> io::Result<(u32, u32)> {
        let mut header = [0; 20];
        self.stream.read_exact(&mut header).map_err(explained)?;
        let [version, kind, _, sequence, length] = fields(&header)?;
        if version >> 24 != VERSION >> 24 || length > LARGEST_BODY {
            let found = header[..4].escape_ascii();
            return Err(io::Error::other(format!(
                "this is not a SpyServer of version 2: its message begins `{found}`"
            )));
        }
        self.body.resize(length as usize, 0);
        self.stream.read_exact(&mut self.body).map_err(explained)?;
        if kind & 0xFFFF == STATE {
            let [may_control, _, _, _, _, lowest, highest] = fields(&self.body)?;
            self.shared_range = (may_control == 0).then_some(lowest..=highest);
        }
        Ok((kind & 0xFFFF, sequence))
    }

    /// The server would give another centre without a word.
    fn check_center(&self) -> io::Result<()> {
        let span = |range: &RangeInclusive<u32>| {
            format!(
                "{} to {} MHz",
                f64::from(*range.start()) / 1e6,
                f64::from(*range.end()) / 1e6
            )
        };
        match &self.shared_range {
            _ if !self.tuning_range.contains(&self.asked) => Err(unsuitable(format!(
                "the server's radio tunes from {}",
                span(&self.tuning_range)
            ))),
            Some(range) if !range.contains(&self.asked) => Err(io::Error::other(format!(
                "another client controls the radio, and leaves the centres {}",
                span(range)
            ))),
            _ => Ok(()),
        }
    }
}

pub(super) fn open(address: &str, settings: &Settings) -> io::Result<Opened> {
    let center = settings.center()?;
    let mut client = Client {
        stream: BufReader::new(tcp::connect(address, PORT, "SpyServer")?),
        body: Vec::new(),
        sequence: None,
        tuning_range: 0..=0,
        shared_range: None,
        asked: 0,
        settings: settings.clone(),
    };
    client.send(HELLO, &[&VERSION.to_le_bytes()[..], b"twoslot"].concat())?;
    let began = Instant::now();
    while client.receive()?.0 != DEVICE {
        if began.elapsed() > SILENCE {
            return Err(io::Error::other("the server does not describe its radio"));
        }
    }
    let [
        kind,
        _,
        greatest_rate,
        _,
        stages,
        _,
        greatest_gain,
        lowest,
        highest,
        _,
        least_stage,
        forced,
    ] = fields(&client.body)?;
    if kind == 0 {
        return Err(io::Error::other("the server has no radio"));
    }
    let rates = (least_stage..=stages.min(31)).map(|stage| (stage, greatest_rate >> stage));
    let rates = Vec::from_iter(rates.filter(|(_, rate)| twoslot_dsp::RATES.contains(rate)));
    let chosen = match settings.rate {
        Some(wanted) => rates.iter().find(|(_, rate)| rate.abs_diff(wanted) <= 1),
        None => rates
            .iter()
            .min_by_key(|(_, rate)| rate.abs_diff(USUAL_RATE)),
    };
    let &(stage, rate) = chosen.ok_or_else(|| {
        let rates = Vec::from_iter(rates.iter().map(|(_, rate)| rate.to_string()));
        unsuitable(format!("the server's rates are {} S/s", rates.join(", ")))
    })?;
    let gain = settings
        .gain_db
        .map_or(greatest_gain / 2, |step| step.round() as u32);
    if gain > greatest_gain {
        return Err(unsuitable(format!(
            "a SpyServer's gain is a step, here from 0 to {greatest_gain}"
        )));
    }
    let backed_off = if kind == AIRSPY_ONE {
        greatest_gain - gain
    } else {
        0
    };
    client.tuning_range = lowest..=highest;
    client.set(IQ_FORMAT, if forced == 0 { 2 } else { forced })?;
    client.set(IQ_DECIMATION, stage)?;
    client.tune(center.0)?;
    client.set(MODE, 1)?;
    client.set(GAIN, gain)?;
    client.set(
        IQ_DIGITAL_GAIN,
        (3.01 * f64::from(stage)) as u32 + backed_off,
    )?;
    client.set(STREAMING, 1)?;
    let mut opened = Opened::new(client, Format::Cs16, rate);
    opened.warnings.extend(
        settings
            .bias_tee
            .then(|| "a SpyServer's bias tee is set in its own file".into()),
    );
    Ok(opened)
}

impl Driver for Client {
    fn read(&mut self, bytes: &mut Vec<u8>) -> io::Result<u64> {
        let (asked, known) = (Instant::now(), bytes.len());
        let mut others = 0;
        while asked.elapsed() < SILENCE {
            let (kind, sequence) = self.receive()?;
            self.check_center()?;
            match kind {
                IQ_U8 => bytes.extend(
                    self.body
                        .as_chunks::<2>()
                        .0
                        .iter()
                        .flat_map(|[i, q]| [0, i ^ 0x80, 0, q ^ 0x80]),
                ),
                IQ_I16 => bytes.extend(&self.body[..self.body.len() & !3]),
                IQ_F32 => {
                    let numbers = self.body[..self.body.len() & !7].as_chunks().0.iter();
                    push_cs16(numbers.map(|&number| f32::from_le_bytes(number)), bytes);
                }
                _ => {
                    others += 1;
                    continue;
                }
            }
            // A server skips messages for a slow client. A count that goes back is no loss.
            let step = self
                .sequence
                .replace(sequence)
                .map_or(1, |last| sequence.wrapping_sub(last) as i16);
            let skipped = (i64::from(step) - 1 - others).max(0) as u64;
            return Ok(skipped * (bytes.len() - known) as u64 / 4);
        }
        Err(silent("the server"))
    }

    fn tune(&mut self, center: f64) -> io::Result<u64> {
        self.asked = self.settings.corrected(center).round() as u32;
        self.check_center()?;
        self.set(IQ_CENTER, self.asked).map(|()| 0)
    }
}
