//! The host link: commands that are sent until they are acknowledged, credit for the board's queue,
//! and a count of whatever is lost on the way back.

use std::collections::VecDeque;
use std::fmt;
use std::time::Duration;

use twoslot_model::board::Bridge;
use twoslot_model::board::link::{Address, FLAG, MAGIC, STATUS_CLOCKS, Status, VERSION, flag};
use twoslot_model::{Role, SAMPLE_RATE, Sample, Slot};

use super::Error;
use super::frames::{self, Body, Decoder, Frame};
use super::usb::{Serial, Transport};

/// Frames that may be waiting for their acknowledgement.
const WINDOW: usize = 64;
/// The most words in a frame.
const FRAME_WORDS: usize = 256;
/// Statuses, 2.7 ms apart, after which an idle host shows that it is there.
const KEEP_ALIVE: u64 = 8;
/// Statuses without an acknowledgement before frames are sent again, and how often that is tried.
const RESEND_AFTER: u64 = 12;
const RESENDS: u32 = 6;
/// Statuses that a wait may last: 2 s.
const WAIT_TIMEOUT: u64 = 750;
/// Slots and samples that may be waiting for the caller: about 16 s. The oldest give way.
const SLOTS_KEPT: usize = 1024;
const SAMPLES_KEPT: usize = 16 * SAMPLE_RATE as usize;

/// What has gone missing since a board was opened.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Losses {
    /// Frames from the board that were lost or corrupt.
    pub frames: u64,
    /// Samples in those frames. Zeros take their place.
    pub samples: u64,
    /// Frames to the board that had to be sent again. Nothing in them is lost.
    pub resent: u64,
    /// USB packets in which the bridge reported an overrun or a bad byte.
    pub line_errors: u64,
    /// Stalled endpoints, each cleared.
    pub stalls: u64,
    /// Bursts that were dropped, because they were late or there was no slot grid.
    pub bursts: u64,
    /// Times that the transmitter ran out of samples in the middle of a stream from the host.
    pub underruns: u64,
}

impl fmt::Display for Losses {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let counts = [
            (self.frames, "frames from the board lost"),
            (self.samples, "samples lost"),
            (self.resent, "frames sent again"),
            (self.line_errors, "overruns or bad bytes at the bridge"),
            (self.stalls, "stalled endpoints"),
            (self.bursts, "bursts dropped"),
            (self.underruns, "gaps in the transmission"),
        ];
        let said = counts
            .iter()
            .filter(|(count, _)| *count > 0)
            .map(|(count, what)| format!("{count} {what}"));
        let said = Vec::from_iter(said).join(", ");
        f.write_str(if said.is_empty() {
            "nothing lost"
        } else {
            &said
        })
    }
}

pub struct Link {
    serial: Serial,
    decoder: Decoder,
    status: [u16; Status::WORDS],
    /// Statuses so far, which are the link's clock: the board's time may not be the host's.
    statuses: u64,
    silent_for: Duration,
    heard_bytes: bool,
    /// Frames not yet acknowledged, the number of the first, and when that last changed.
    unacknowledged: VecDeque<Vec<u8>>,
    oldest: u8,
    progress_at: u64,
    resends: u32,
    queued_words: u16,
    next_frame: Option<u16>,
    next_index: u16,
    frames_since_samples: u16,
    /// The slots received, each with its frame's index.
    pub slots: VecDeque<(Role, u16, Slot)>,
    pub samples: VecDeque<Sample>,
    /// Times that the transmitter has stopped for want of samples.
    pub gaps: u64,
    pub losses: Losses,
    warned: bool,
}

impl Link {
    /// Sets the bridge up, checks the bitstream before sending it anything, and restarts it.
    pub fn open(transport: Box<dyn Transport>) -> Result<Self, Error> {
        let mut link = Self {
            serial: Serial::open(transport)?,
            decoder: Decoder::default(),
            status: [0; Status::WORDS],
            statuses: 0,
            silent_for: Duration::ZERO,
            heard_bytes: false,
            unacknowledged: VecDeque::new(),
            oldest: 0,
            progress_at: 0,
            resends: 0,
            queued_words: 0,
            next_frame: None,
            next_index: 0,
            frames_since_samples: 0,
            slots: VecDeque::new(),
            samples: VecDeque::new(),
            gaps: 0,
            losses: Losses::default(),
            warned: true,
        };
        while link.statuses == 0 {
            link.poll()?;
        }
        link.restart(0)?;
        // The board was talking before anyone listened.
        (link.serial.line_errors, link.losses, link.warned) = (0, Losses::default(), false);
        Ok(link)
    }

    pub fn name(&self) -> String {
        self.serial.transport.name()
    }

    pub fn bridge(&self) -> Bridge {
        self.serial.transport.bridge()
    }

    pub fn identity(&self) -> u16 {
        self.status(Status::Identity)
    }

    pub fn clock_mhz(&self) -> u32 {
        u32::from(self.identity() >> 3 & 31)
    }

    /// A word of the latest status.
    pub fn status(&self, word: Status) -> u16 {
        self.status[word as usize]
    }

    pub fn has(&self, flag: u16) -> bool {
        self.status(Status::Progress) & flag != 0
    }

    /// The board's time since it was opened, less any while no status came.
    pub fn time(&self) -> Duration {
        Duration::from_micros(
            self.statuses * u64::from(STATUS_CLOCKS) / u64::from(self.clock_mhz().max(1)),
        )
    }

    /// Whether the latest status came after everything sent had taken effect.
    pub fn is_current(&self) -> bool {
        self.unacknowledged.is_empty()
    }

    /// Words in the board's queue, or on their way there.
    pub fn queued(&self) -> usize {
        self.queued_words
            .wrapping_sub(self.status(Status::Taken))
            .into()
    }

    /// Unkeys the board, and clears its cores, queues and settings.
    pub fn restart(&mut self, lead: u16) -> Result<(), Error> {
        self.command(Address::Restart, lead)?;
        self.settle()?;
        (
            self.queued_words,
            self.next_index,
            self.frames_since_samples,
        ) = (0, 0, 0);
        self.slots.clear();
        self.samples.clear();
        Ok(())
    }

    pub fn command(&mut self, address: Address, word: u16) -> Result<(), Error> {
        self.send(address as u8, &[word])
    }

    pub fn send(&mut self, address: u8, words: &[u16]) -> Result<(), Error> {
        self.wait("answering", |link| link.unacknowledged.len() < WINDOW)?;
        if self.unacknowledged.is_empty() {
            self.progress_at = self.statuses;
        }
        let frame = frames::encode(
            self.oldest.wrapping_add(self.unacknowledged.len() as u8),
            address,
            words,
        );
        // The first flag ends whatever an earlier program or a glitch left half sent.
        let line = if self.unacknowledged.is_empty() {
            [&[FLAG], &frame[..]].concat()
        } else {
            frame.clone()
        };
        self.unacknowledged.push_back(frame);
        self.serial.write(&line)
    }

    /// Puts words in the board's queue, as credit allows. Up to 256 arrive together.
    pub fn queue(&mut self, words: &[u16]) -> Result<(), Error> {
        for words in words.chunks(FRAME_WORDS) {
            self.wait("taking data", |link| {
                link.queued() + words.len() <= (11 << (link.status(Status::Slot) >> 12)) / 16
            })?;
            self.send(Address::Data as u8, words)?;
            self.queued_words = self.queued_words.wrapping_add(words.len() as u16);
        }
        Ok(())
    }

    pub fn queue_samples(&mut self, samples: &[Sample]) -> Result<(), Error> {
        self.queue(&Vec::from_iter(
            samples
                .iter()
                .flat_map(|sample| [sample.re as u16, sample.im as u16]),
        ))
    }

    /// Waits until everything sent has taken effect.
    pub fn settle(&mut self) -> Result<(), Error> {
        self.wait("answering", Self::is_current)
    }

    /// Waits until the queue has been worked off, and the results have come.
    pub fn drain(&mut self) -> Result<(), Error> {
        self.wait("working", |link| link.is_current() && link.has(flag::IDLE))
    }

    /// Lets at least so much of the board's time pass.
    pub fn pause(&mut self, time: Duration) -> Result<(), Error> {
        let (before, end) = (self.statuses, self.time() + time);
        while self.statuses <= before + 1 || self.time() <= end {
            self.poll()?;
        }
        Ok(())
    }

    /// Polls until `done`, as long as the board keeps taking words or sending samples it has made.
    pub fn wait(&mut self, what: &'static str, done: impl Fn(&Self) -> bool) -> Result<(), Error> {
        let (mut since, mut taken) = (self.statuses, self.status(Status::Taken));
        while !done(self) {
            if self.status(Status::Taken) != taken {
                (since, taken) = (self.statuses, self.status(Status::Taken));
            } else if self.statuses - since > WAIT_TIMEOUT {
                return Err(Error::Stuck(what));
            }
            self.poll()?;
        }
        Ok(())
    }

    /// Takes in what the board has sent, waiting a few milliseconds for it, and keeps the link up.
    pub fn poll(&mut self) -> Result<(), Error> {
        let (began, statuses, mut bytes) = (self.serial.transport.now(), self.statuses, Vec::new());
        let read = self.serial.read(&mut bytes);
        for &byte in &bytes {
            if let Some(frame) = self.decoder.push(byte) {
                self.take(frame)?;
            }
        }
        read?;
        (self.losses.line_errors, self.losses.stalls) =
            (self.serial.line_errors, self.serial.stalls);
        if !self.warned && self.losses != Losses::default() {
            self.warned = true;
            log::warn!("the link to the board is recovering: {}", self.losses);
        }

        if self.statuses == statuses {
            let patience = self.serial.transport.patience();
            // A host that was itself stopped must not blame the board.
            self.silent_for += (self.serial.transport.now() - began).min(patience / 10);
            self.heard_bytes |= !bytes.is_empty();
            return match (self.silent_for > patience, self.heard_bytes) {
                (true, true) => Err(Error::WrongBitstream),
                (true, false) => Err(Error::Silent),
                _ => Ok(()),
            };
        }
        (self.silent_for, self.heard_bytes) = (Duration::ZERO, false);
        let waited = self.statuses - self.progress_at;
        if self.unacknowledged.is_empty() && waited >= KEEP_ALIVE {
            self.command(Address::Nothing, 0)?;
        } else if waited >= RESEND_AFTER {
            (self.resends, self.progress_at) = (self.resends + 1, self.statuses);
            if self.resends > RESENDS {
                return Err(Error::Deaf);
            }
            self.losses.resent += self.unacknowledged.len() as u64;
            let frames = self.unacknowledged.iter().flatten().copied();
            self.serial
                .write(&Vec::from_iter([FLAG].into_iter().chain(frames)))?;
        }
        Ok(())
    }

    fn take(&mut self, frame: Frame) -> Result<(), Error> {
        let missed = self
            .next_frame
            .map_or(0, |next| frame.sequence.wrapping_sub(next));
        self.next_frame = Some(frame.sequence.wrapping_add(1));
        self.losses.frames += u64::from(missed);
        self.frames_since_samples = self.frames_since_samples.saturating_add(missed);
        match frame.body {
            Body::Status(words) => self.take_status(&words)?,
            Body::Slot(role, slot) => {
                if self.slots.len() == SLOTS_KEPT {
                    self.slots.pop_front();
                }
                self.slots.push_back((role, frame.index, slot));
            }
            Body::Samples(samples) => {
                // The index wraps every 0.68 s. The frames missed, about 26 samples each, say how often.
                let gap = usize::from(frame.index.wrapping_sub(self.next_index) / 2);
                let wraps = (26 * usize::from(self.frames_since_samples) + (1 << 14))
                    .saturating_sub(gap)
                    >> 15;
                let lost = gap + (wraps << 15);
                self.samples
                    .extend(std::iter::repeat_n(Sample::ZERO, lost).chain(samples.iter().copied()));
                let excess = self.samples.len().saturating_sub(SAMPLES_KEPT);
                self.samples.drain(..excess);
                self.losses.samples += (lost + excess) as u64;
                self.next_index = frame.index.wrapping_add(2 * samples.len() as u16);
                self.frames_since_samples = 0;
            }
            Body::Other => {}
        }
        Ok(())
    }

    fn take_status(&mut self, words: &[u16]) -> Result<(), Error> {
        let found = (words[Status::Identity as usize] >> 8) as u8;
        let status: [u16; Status::WORDS] = match words.try_into() {
            _ if words[Status::Magic as usize] != MAGIC => return Err(Error::WrongBitstream),
            _ if found != VERSION => {
                return Err(Error::WrongVersion {
                    found,
                    wanted: VERSION,
                });
            }
            status => status.map_err(|_| Error::WrongBitstream)?,
        };
        let [expected, _] = status[Status::Progress as usize].to_be_bytes();
        let [dropped, gaps] = status[Status::Faults as usize].to_be_bytes();
        if self.statuses == 0 {
            self.oldest = expected;
        } else {
            let [were_dropped, were_gaps] = self.status(Status::Faults).to_be_bytes();
            self.losses.bursts += u64::from(dropped.wrapping_sub(were_dropped));
            self.gaps += u64::from(gaps.wrapping_sub(were_gaps));
        }
        let acknowledged = usize::from(expected.wrapping_sub(self.oldest));
        if acknowledged > self.unacknowledged.len() {
            return Err(Error::Unplugged);
        }
        (self.status, self.statuses) = (status, self.statuses + 1);
        if acknowledged > 0 {
            self.unacknowledged.drain(..acknowledged);
            (self.oldest, self.progress_at, self.resends) = (expected, self.statuses, 0);
        }
        Ok(())
    }
}

impl Drop for Link {
    fn drop(&mut self) {
        if self.warned && self.statuses > 0 && self.losses != Losses::default() {
            log::warn!("in all: {}", self.losses);
        }
    }
}
