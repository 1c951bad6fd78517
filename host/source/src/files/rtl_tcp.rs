//! A client of rtl_tcp that calls the server again when it goes away.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::path::Path;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;
use std::time::{Duration, Instant};

use twoslot_dsp::Hertz;

use super::feed::Mark;
use super::{Cause, Notice, Options};

const PORT: u16 = 1234;
/// The rate asked for unless another is given. It is a multiple of the modem's.
pub(super) const USUAL_RATE: u32 = 960_000;
/// How long a server may say nothing.
const SILENCE: Duration = Duration::from_secs(3);
const USUAL_PATIENCE: Duration = Duration::from_secs(15);
const RETRY_PAUSE: Duration = Duration::from_millis(250);

const SET_FREQUENCY: u8 = 1;
const SET_RATE: u8 = 2;
const SET_MANUAL_GAIN: u8 = 3;
const SET_GAIN: u8 = 4;
const SET_PPM: u8 = 5;

/// The `HOST:PORT` of a path that names a server.
pub(super) fn address(path: &Path) -> Option<String> {
    let address = path
        .to_str()?
        .strip_prefix("rtl_tcp://")?
        .trim_end_matches('/');
    let has_port = address
        .rsplit(']')
        .next()
        .is_some_and(|tail| tail.contains(':'));
    Some(if has_port {
        address.to_owned()
    } else {
        format!("{address}:{PORT}")
    })
}

/// Whole cu8 samples, across connections.
pub(super) struct Client {
    address: String,
    commands: Vec<u8>,
    /// New centres, in hertz, and the last of them.
    tunings: Receiver<u32>,
    tuned: Option<u32>,
    options: Options,
    stream: TcpStream,
    /// An I whose Q has not come yet.
    half: Option<u8>,
    /// Samples that wait behind the mark of the gap before them.
    resumed: io::Cursor<Vec<u8>>,
    last_sample: Instant,
    connected: bool,
}

fn explained(error: io::Error) -> io::Error {
    match error.kind() {
        ErrorKind::WouldBlock | ErrorKind::TimedOut => io::Error::other(format!(
            "the server has been silent for {} s",
            SILENCE.as_secs()
        )),
        ErrorKind::UnexpectedEof | ErrorKind::ConnectionReset | ErrorKind::BrokenPipe => {
            io::Error::other("the server closed the connection")
        }
        ErrorKind::ConnectionRefused => {
            io::Error::other("the connection was refused; is rtl_tcp running there?")
        }
        _ => error,
    }
}

fn connect(address: &str, commands: &[u8]) -> io::Result<TcpStream> {
    let mut attempts = address
        .to_socket_addrs()?
        .map(|address| TcpStream::connect_timeout(&address, SILENCE));
    let first = attempts.next().ok_or(ErrorKind::NotFound)?;
    let mut stream = first.or_else(|error| attempts.flatten().next().ok_or(error))?;
    stream.set_read_timeout(Some(SILENCE))?;
    stream.set_write_timeout(Some(SILENCE))?;
    let mut greeting = [0; 12];
    stream.read_exact(&mut greeting[..4])?;
    if !greeting.starts_with(b"RTL0") {
        let found = greeting[..4].escape_ascii();
        return Err(io::Error::other(format!(
            "this is not an rtl_tcp server: its greeting begins `{found}`, not `RTL0`"
        )));
    }
    stream.read_exact(&mut greeting[4..])?;
    stream.write_all(commands)?;
    Ok(stream)
}

impl Client {
    /// Also gives what takes new centres, in hertz.
    pub fn connect(
        address: String,
        rate: u32,
        options: &Options,
    ) -> Result<(Self, Sender<u32>), Cause> {
        if options
            .center
            .is_some_and(|center| center.0 > f64::from(u32::MAX))
        {
            return Err(Cause::Unsuitable(
                "rtl_tcp cannot tune above 4294 MHz".into(),
            ));
        }
        let settings = [
            (SET_RATE, Some(rate)),
            (SET_PPM, options.ppm.map(|ppm| ppm as u32)),
            (
                SET_FREQUENCY,
                options.center.map(|center| center.0.round() as u32),
            ),
            (SET_MANUAL_GAIN, Some(options.gain_db.is_some().into())),
            (
                SET_GAIN,
                options.gain_db.map(|db| (db * 10.0).round() as i32 as u32),
            ),
        ];
        let given = settings
            .into_iter()
            .filter_map(|(opcode, value)| Some((opcode, value?.to_be_bytes())));
        let commands: Vec<u8> = given
            .flat_map(|(opcode, [a, b, c, d])| [opcode, a, b, c, d])
            .collect();
        let stream = connect(&address, &commands).map_err(explained)?;
        let (dial, tunings) = mpsc::channel();
        let client = Self {
            address,
            commands,
            tunings,
            tuned: None,
            options: options.clone(),
            stream,
            half: None,
            resumed: io::Cursor::default(),
            last_sample: Instant::now(),
            connected: true,
        };
        Ok((client, dial))
    }

    /// Tells the server the latest centre.
    fn tune_again(&mut self) {
        if let Some([a, b, c, d]) = self.tuned.map(u32::to_be_bytes) {
            // A server that has gone is noticed by the next read.
            let _ = self.stream.write_all(&[SET_FREQUENCY, a, b, c, d]);
        }
    }

    fn reconnect(&mut self, mut error: io::Error) -> io::Result<()> {
        let patience = self.options.reconnect.unwrap_or(USUAL_PATIENCE);
        self.half = None;
        // rtl_tcp serves one client at a time.
        let _ = self.stream.shutdown(std::net::Shutdown::Both);
        while self.last_sample.elapsed() < patience && !self.options.stopped() {
            if std::mem::take(&mut self.connected) {
                self.options.notify(Notice::Disconnected(error.to_string()));
            }
            thread::sleep(RETRY_PAUSE);
            match connect(&self.address, &self.commands) {
                Ok(stream) => {
                    self.stream = stream;
                    self.tune_again();
                    return Ok(());
                }
                Err(again) => error = explained(again),
            }
        }
        Err(error)
    }
}

impl Read for Client {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if let count @ 1.. = self.resumed.read(buffer)? {
            return Ok(count);
        }
        loop {
            if let Some(center) = self.tunings.try_iter().last() {
                self.tuned = Some(center);
                self.tune_again();
                return Err(Mark::Retuned(Hertz(center.into())).into());
            }
            let held = usize::from(self.half.is_some());
            buffer[0] = self.half.unwrap_or_default();
            let count = match self.stream.read(&mut buffer[held..]) {
                Ok(0) => Err(ErrorKind::UnexpectedEof.into()),
                count => count,
            };
            match count.map(|count| held + count) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => self.reconnect(explained(error))?,
                Ok(1) => self.half = Some(buffer[0]),
                Ok(count) => {
                    self.half = (count % 2 == 1).then(|| buffer[count - 1]);
                    let (whole, silent) = (count - count % 2, self.last_sample.elapsed());
                    self.last_sample = Instant::now();
                    if std::mem::replace(&mut self.connected, true) {
                        return Ok(whole);
                    }
                    self.options.notify(Notice::Reconnected(silent));
                    self.resumed = io::Cursor::new(buffer[..whole].to_vec());
                    return Err(Mark::Lost(silent).into());
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn port_is_1234_unless_given() {
        for (path, expected) in [
            ("rtl_tcp://pi", "pi:1234"),
            ("rtl_tcp://pi:7/", "pi:7"),
            ("rtl_tcp://[::1]", "[::1]:1234"),
        ] {
            assert_eq!(address(Path::new(path)).as_deref(), Some(expected));
        }
    }
}
