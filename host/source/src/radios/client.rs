//! A radio as one stream of bytes, across outages and retunings, which are marked in it.

use std::collections::VecDeque;
use std::io::{self, Read};
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};

use twoslot_dsp::Hertz;

use super::{Address, Driver, Settings};
use crate::files::feed::Mark;
use crate::files::{Cause, Format, Notice, Options};

const RECONNECT_TIMEOUT: Duration = Duration::from_secs(15);
/// The least time between two notices of loss.
const NOTICE_INTERVAL: Duration = Duration::from_secs(5);

pub struct Client {
    address: Address,
    /// With the latest centre.
    settings: Settings,
    options: Options,
    pub format: Format,
    pub rate: u32,
    /// Absent during an outage.
    driver: Option<Box<dyn Driver>>,
    tunings: Receiver<u32>,
    /// What has been read, of which the first `given` bytes are passed on.
    bytes: Vec<u8>,
    given: usize,
    /// Bytes passed on in all.
    position: u64,
    /// Each with the position at which it is due, in that order.
    marks: VecDeque<(u64, Mark)>,
    last_sample: Instant,
    is_lost: bool,
    /// Losses that the observer has not been told of, and when it last was.
    unnoticed: (Duration, Option<Instant>),
}

impl Client {
    /// Also gives what takes new centres, in hertz.
    pub fn open(address: Address, options: &Options) -> Result<(Self, Sender<u32>), Cause> {
        let (settings, began) = (Settings::new(options), Instant::now());
        let opened = address
            .open(&settings)
            .map_err(|error| match error.kind() {
                io::ErrorKind::Unsupported => Cause::Unsuitable(error.to_string()),
                _ => Cause::Io(error),
            })?;
        opened
            .warnings
            .into_iter()
            .for_each(|warning| options.notify(Notice::Radio(warning)));
        let (dial, tunings) = mpsc::channel();
        let client = Self {
            address,
            settings: Settings {
                rate: Some(opened.rate),
                ..settings
            },
            options: options.clone(),
            format: opened.format,
            rate: opened.rate,
            driver: Some(opened.driver),
            tunings,
            bytes: Vec::new(),
            given: 0,
            position: 0,
            marks: VecDeque::new(),
            last_sample: began,
            is_lost: false,
            unnoticed: (Duration::ZERO, None),
        };
        Ok((client, dial))
    }

    fn sample_size(&self) -> u64 {
        if self.format == Format::Cu8 { 2 } else { 4 }
    }

    fn reopen(&mut self, mut error: io::Error) -> io::Result<()> {
        // A dongle has one owner, and rtl_tcp one client.
        self.driver = None;
        // Whatever comes now has the latest centre.
        self.marks
            .iter_mut()
            .for_each(|(due, _)| *due = self.position);
        let patience = self.options.reconnect.unwrap_or(RECONNECT_TIMEOUT);
        while self.last_sample.elapsed() < patience && !self.options.stopped() {
            if !std::mem::replace(&mut self.is_lost, true) {
                self.options.notify(Notice::Disconnected(error.to_string()));
            }
            std::thread::sleep(crate::reopening::pause(self.last_sample.elapsed()));
            match self.address.open(&self.settings) {
                Ok(opened) if opened.format == self.format => {
                    self.driver = Some(opened.driver);
                    return Ok(());
                }
                Ok(_) => error = io::Error::other("the server now sends samples of another size"),
                Err(again) => error = again,
            }
        }
        Err(error)
    }

    fn note_loss(&mut self, length: Duration) {
        self.marks.push_front((self.position, Mark::Lost(length)));
        if std::mem::take(&mut self.is_lost) {
            return self.options.notify(Notice::Reconnected(length));
        }
        self.unnoticed.0 += length;
        if self
            .unnoticed
            .1
            .is_none_or(|last| last.elapsed() >= NOTICE_INTERVAL)
        {
            self.options.notify(Notice::Dropped(self.unnoticed.0));
            self.unnoticed = (Duration::ZERO, Some(Instant::now()));
        }
    }

    fn fill(&mut self) -> io::Result<()> {
        let size = self.sample_size();
        let driver = self.driver.as_mut().ok_or(io::ErrorKind::NotConnected)?;
        self.bytes.clear();
        self.given = 0;
        if let Some(center) = self
            .tunings
            .try_iter()
            .last()
            .map(|center| Hertz(center.into()))
        {
            let stale = driver.tune(center.0);
            if stale
                .as_ref()
                .is_err_and(|error| error.kind() == io::ErrorKind::Unsupported)
            {
                return stale.map(drop);
            }
            let due = self.position + size * stale.as_ref().copied().unwrap_or(0);
            self.marks.push_back((due, Mark::Retuned(center)));
            self.settings.center = Some(center);
            stale?;
        }
        let lost = driver.read(&mut self.bytes)?;
        if !self.bytes.is_empty() {
            let outage = std::mem::replace(&mut self.last_sample, Instant::now()).elapsed();
            if self.is_lost {
                self.note_loss(outage);
            } else if lost > 0 {
                self.note_loss(Duration::from_secs(lost) / self.rate);
            }
        }
        Ok(())
    }
}

impl Read for Client {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let until_mark = self
                .marks
                .front()
                .map_or(u64::MAX, |(due, _)| due.saturating_sub(self.position));
            if until_mark == 0
                && let Some((_, mark)) = self.marks.pop_front()
            {
                return Err(mark.into());
            }
            if let count @ 1.. = (&self.bytes[self.given..]).take(until_mark).read(buffer)? {
                (self.given, self.position) = (self.given + count, self.position + count as u64);
                return Ok(count);
            }
            match self.fill() {
                Err(error) if error.kind() == io::ErrorKind::Unsupported => return Err(error),
                Err(error) => self.reopen(error)?,
                Ok(()) => {}
            }
        }
    }
}
