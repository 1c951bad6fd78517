//! A client of rtl_tcp, and of rsp_tcp, which speaks the same.
//!
//! rtl_tcp sends 256 KiB at a time, which is 0.55 s at 240 kS/s, and never answers a command. So a
//! new centre is sent while the next block is awaited, and the clock tells where in that block it
//! takes effect.

use std::io::{self, ErrorKind, Read, Write};
use std::net::TcpStream;
use std::time::{Duration, Instant};

use super::tcp::{self, explained};
use super::{Driver, Opened, SILENCE, Settings, USUAL_RATE, rtl_sdr, silent, unsuitable};
use crate::files::Format;

const PORT: u16 = 1234;
const BLOCK: usize = 256 << 10;
/// How long a new centre may wait to be sent.
const POLL: Duration = Duration::from_millis(5);
/// Seconds that a command takes to the server, and its tuner to settle.
const SETTLING: f64 = 0.01;

const SET_FREQUENCY: u8 = 1;
const SET_RATE: u8 = 2;
const SET_MANUAL_GAIN: u8 = 3;
const SET_GAIN: u8 = 4;
const SET_PPM: u8 = 5;
const SET_BIAS_TEE: u8 = 14;

/// In its extended mode, rsp_tcp follows the greeting with this block, which begins `RSP0`.
const RSP_BLOCK: usize = 45;
/// Where the block says, as a big-endian `u32`, whether a number has one byte or two.
const RSP_NUMBER_SIZE: usize = 20;

struct Client {
    stream: TcpStream,
    rate: f64,
    sample_size: usize,
    buffer: Vec<u8>,
    /// Bytes at the buffer's start that are not yet given out.
    held: usize,
    last_read: Instant,
    /// The samples that the server had taken by then, and that had not come.
    backlog: f64,
}

fn hertz(center: f64) -> io::Result<u32> {
    u32::try_from(center.round() as i64)
        .map_err(|_| unsuitable("rtl_tcp cannot tune above 4294 MHz"))
}

fn command((opcode, value): (u8, u32)) -> [u8; 5] {
    let [a, b, c, d] = value.to_be_bytes();
    [opcode, a, b, c, d]
}

pub(super) fn open(address: &str, settings: &Settings) -> io::Result<Opened> {
    let (rate, gain) = (settings.rate.unwrap_or(USUAL_RATE), settings.gain_db);
    let commands = [
        Some((SET_RATE, rate)),
        settings.ppm.map(|ppm| (SET_PPM, ppm as u32)),
        (settings.center.map(|center| hertz(center.0)).transpose()?)
            .map(|center| (SET_FREQUENCY, center)),
        Some((SET_MANUAL_GAIN, gain.is_some().into())),
        gain.map(|db| (SET_GAIN, (db * 10.0).round() as i32 as u32)),
        settings.bias_tee.then_some((SET_BIAS_TEE, 1)),
    ];
    let mut stream = tcp::connect(address, PORT, "rtl_tcp")?;
    let mut greeting = [0; 12];
    stream.read_exact(&mut greeting[..4]).map_err(explained)?;
    if !greeting.starts_with(b"RTL0") {
        let found = greeting[..4].escape_ascii();
        return Err(io::Error::other(format!(
            "this is not an rtl_tcp server: its greeting begins `{found}`, not `RTL0`"
        )));
    }
    stream.read_exact(&mut greeting[4..]).map_err(explained)?;
    stream
        .write_all(&Vec::from_iter(
            commands.into_iter().flatten().flat_map(command),
        ))
        .map_err(explained)?;
    stream.set_read_timeout(Some(POLL))?;
    let mut client = Client {
        stream,
        rate: rate.into(),
        sample_size: 2,
        buffer: vec![0; BLOCK],
        held: 0,
        last_read: Instant::now(),
        backlog: 0.0,
    };
    let is_rsp = client.take_rsp_block()?;
    let format = if client.sample_size == 2 {
        Format::Cu8
    } else {
        Format::Cs16
    };
    let mut opened = Opened::new(client, format, rate);
    let refusal = rtl_sdr::refusal(rate).filter(|_| !is_rsp);
    opened.warnings.extend(
        refusal.map(|why| why + "; rtl_tcp would keep its old rate, and nothing would decode"),
    );
    Ok(opened)
}

impl Client {
    /// Waits briefly for more bytes.
    fn receive(&mut self) -> io::Result<()> {
        match self.stream.read(&mut self.buffer[self.held..]) {
            Ok(0) => Err(explained(ErrorKind::UnexpectedEof.into())),
            Ok(count) => {
                self.backlog = (self.backlog() - count as f64 / self.sample_size as f64).max(0.0);
                (self.held, self.last_read) = (self.held + count, Instant::now());
                Ok(())
            }
            Err(error)
                if !matches!(
                    error.kind(),
                    ErrorKind::WouldBlock | ErrorKind::TimedOut | ErrorKind::Interrupted
                ) =>
            {
                Err(explained(error))
            }
            Err(_) if self.last_read.elapsed() > SILENCE => Err(silent("the server")),
            Err(_) => Ok(()),
        }
    }

    /// The samples that the server has taken by now, and that have not come. It counts a little
    /// short, so that a slow crystal does not add up.
    fn backlog(&self) -> f64 {
        (self.backlog + 0.99 * self.rate * self.last_read.elapsed().as_secs_f64()).min(BLOCK as f64)
    }

    fn consume(&mut self, count: usize) {
        self.buffer.copy_within(count..self.held, 0);
        self.held -= count;
    }

    /// Whether there is one. Its odd length would otherwise exchange I and Q.
    fn take_rsp_block(&mut self) -> io::Result<bool> {
        while self.held < RSP_BLOCK && b"RSP0".starts_with(&self.buffer[..self.held.min(4)]) {
            match self.receive() {
                // The next read meets the same fault, as an outage.
                Err(_) if self.held < 4 => return Ok(false),
                outcome => outcome?,
            }
        }
        let is_rsp = self.buffer[..self.held].starts_with(b"RSP0");
        if is_rsp {
            self.sample_size = if self.buffer[RSP_NUMBER_SIZE..].starts_with(&[0, 0, 0, 2]) {
                4
            } else {
                2
            };
            self.consume(RSP_BLOCK);
        }
        Ok(is_rsp)
    }
}

impl Driver for Client {
    fn read(&mut self, bytes: &mut Vec<u8>) -> io::Result<u64> {
        if self.held < self.sample_size {
            self.receive()?;
        }
        let whole = self.held - self.held % self.sample_size;
        bytes.extend(&self.buffer[..whole]);
        self.consume(whole);
        Ok(0)
    }

    fn tune(&mut self, center: f64) -> io::Result<u64> {
        self.stream
            .write_all(&command((SET_FREQUENCY, hertz(center)?)))
            .map_err(explained)?;
        Ok((self.backlog() + SETTLING * self.rate) as u64)
    }
}

#[cfg(test)]
mod tests {
    use std::net::TcpListener;

    use twoslot_dsp::Hertz;

    use super::*;
    use crate::files::{Options, Recording};
    use crate::{Piece, Source};

    #[test]
    fn new_centre_is_sent_before_the_next_block_and_marked_within_it() {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let input = format!("rtl_tcp://{}", listener.local_addr().unwrap());
        let server = std::thread::spawn(move || {
            let (mut stream, mut commands) = (listener.accept().unwrap().0, [0; 15]);
            stream
                .write_all(&[&b"RTL0"[..], &[0; 8 + BLOCK]].concat())
                .unwrap();
            stream.read_exact(&mut commands).unwrap();
            stream.write_all(&[0; 3 * BLOCK]).unwrap();
            commands
        });
        let options = Options {
            rate: Some(240_000),
            reconnect: Some(Duration::ZERO),
            ..Options::default()
        };
        let mut radio = Recording::open(input.as_ref(), &options).unwrap();
        let mut count = 0;
        while let Piece::Samples { block, .. } = Source::next(&mut radio).unwrap().unwrap() {
            count += block.len();
            if count == BLOCK / 2 {
                std::thread::sleep(Duration::from_millis(100));
                radio.tune(Hertz(851e6)).unwrap();
            }
        }
        assert_eq!(server.join().unwrap()[10..], [1, 0x32, 0xB9, 0x3A, 0xC0]);
        assert!(count >= BLOCK / 2 + 24_000, "{count}");
    }
}
