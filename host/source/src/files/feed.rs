//! Reads a pipe or a socket on a thread of its own, so that a radio is never kept waiting.
//!
//! When the queue is full, bytes from a radio are dropped and counted. Any other writer, such as
//! `cat`, is made to wait instead. A radio is known by its keeping to real time.

use std::collections::VecDeque;
use std::io::{self, ErrorKind, Read};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use chrono::{DateTime, Utc};
use twoslot_dsp::Hertz;

use super::stream::BUFFER;
use super::{Notice, Options};

/// The most bytes that wait.
const QUEUE: usize = 8 << 20;
/// How often a waiting reader looks whether it should stop.
const POLL: Duration = Duration::from_millis(50);
/// How far from real time a radio's bytes may have come.
const PUNCTUAL: std::ops::Range<f64> = 0.8..1.2;
/// A pause after which their timing is judged afresh.
const OUTAGE: Duration = Duration::from_secs(1);
/// The least time between two notices of loss.
const NOTICE_GAP: Duration = Duration::from_secs(5);

/// How fast a radio would send.
#[derive(Clone, Copy)]
pub(super) struct Pace {
    pub sample_size: usize,
    pub rate: u32,
}

impl Pace {
    fn time(self, bytes: u64) -> Duration {
        Duration::from_secs_f64(bytes as f64 / self.sample_size as f64 / f64::from(self.rate))
    }
}

/// What a radio's reader says between two reads, as the error of a read. It goes on afterwards.
#[derive(Clone, Copy, Debug, thiserror::Error)]
pub(crate) enum Mark {
    #[error("samples were lost")]
    Lost(Duration),
    #[error("the radio was retuned")]
    Retuned(Hertz),
}

impl From<Mark> for io::Error {
    fn from(mark: Mark) -> Self {
        Self::other(mark)
    }
}

enum Item {
    /// With the time at which they arrived.
    Bytes(Vec<u8>, DateTime<Utc>),
    Mark(Mark),
}

/// What is known of the bytes that were last read.
#[derive(Default)]
pub(super) struct Latest {
    pub arrived: Option<DateTime<Utc>>,
    /// What came before them, until it is taken.
    pub marks: VecDeque<Mark>,
}

impl Shared {
    pub fn latest(&self) -> MutexGuard<'_, Latest> {
        self.latest.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[derive(Default)]
pub(super) struct Shared {
    latest: Mutex<Latest>,
    /// Set once the format is known. Until then nothing is dropped.
    pub pace: OnceLock<Pace>,
    queued: AtomicUsize,
    dropped: AtomicUsize,
}

pub(super) struct Feed {
    pub shared: Arc<Shared>,
    pieces: Receiver<io::Result<Item>>,
    piece: io::Cursor<Vec<u8>>,
    options: Options,
    noticed: Option<Instant>,
}

impl Feed {
    pub fn new(input: impl Read + Send + 'static, options: Options) -> Self {
        let (sender, pieces) = channel();
        let shared = Arc::<Shared>::default();
        let theirs = shared.clone();
        thread::spawn(move || {
            if let Err(error) = pump(input, &theirs, &sender) {
                let _ = sender.send(Err(error));
            }
        });
        Self {
            shared,
            pieces,
            piece: io::Cursor::default(),
            options,
            noticed: None,
        }
    }

    fn report_loss(&mut self) {
        let dropped = self.shared.dropped.swap(0, Ordering::Relaxed);
        if let (1.., Some(pace)) = (dropped, self.shared.pace.get()) {
            self.options
                .notify(Notice::Dropped(pace.time(dropped as u64)));
            self.noticed = Some(Instant::now());
        }
    }
}

fn pump(
    mut input: impl Read,
    shared: &Arc<Shared>,
    sender: &Sender<io::Result<Item>>,
) -> io::Result<()> {
    let mut buffer = vec![0; BUFFER];
    let (mut began, mut total, mut radio) = (Instant::now(), 0, None);
    // Bytes still to be dropped. Whole samples go, and many at once, since each gap costs a word.
    let mut owed = 0;
    while Arc::strong_count(shared) > 1 {
        let asked = Instant::now();
        let count = match input.read(&mut buffer) {
            Ok(0) => break,
            Err(error) if error.kind() == ErrorKind::Interrupted => continue,
            Err(error) => {
                let _ = sender.send(Ok(Item::Mark(error.downcast::<Mark>()?)));
                continue;
            }
            Ok(count) => count,
        };
        let arrived = Utc::now();
        if total == 0 || asked.elapsed() > OUTAGE {
            (began, total) = (Instant::now(), 0);
        }
        total += count as u64;
        while owed == 0
            && shared.queued.load(Ordering::Relaxed) >= QUEUE
            && Arc::strong_count(shared) > 1
        {
            let punctual = |pace: &Pace| {
                PUNCTUAL.contains(&pace.time(total).div_duration_f64(began.elapsed()))
            };
            match shared.pace.get() {
                Some(pace) if *radio.get_or_insert_with(|| punctual(pace)) => {
                    owed = (QUEUE / 4).next_multiple_of(pace.sample_size);
                    let _ = sender.send(Ok(Item::Mark(Mark::Lost(pace.time(owed as u64)))));
                }
                _ => thread::sleep(Duration::from_millis(1)),
            }
        }
        let dropped = owed.min(count);
        owed -= dropped;
        shared.dropped.fetch_add(dropped, Ordering::Relaxed);
        if dropped < count {
            shared.queued.fetch_add(count - dropped, Ordering::Relaxed);
            let _ = sender.send(Ok(Item::Bytes(buffer[dropped..count].to_vec(), arrived)));
        }
    }
    Ok(())
}

impl Read for Feed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.piece.position() == self.piece.get_ref().len() as u64 && !self.options.stopped()
        {
            match self.pieces.recv_timeout(POLL) {
                Ok(Ok(Item::Mark(mark))) => self.shared.latest().marks.push_back(mark),
                Ok(Err(error)) => return Err(error),
                Ok(Ok(Item::Bytes(piece, arrived))) => {
                    self.shared.latest().arrived = Some(arrived);
                    self.piece = io::Cursor::new(piece);
                    self.shared
                        .queued
                        .fetch_sub(self.piece.get_ref().len(), Ordering::Relaxed);
                }
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => break,
            }
        }
        if self.noticed.is_none_or(|last| last.elapsed() >= NOTICE_GAP) {
            self.report_loss();
        }
        self.piece.read(buffer)
    }
}

impl Drop for Feed {
    fn drop(&mut self) {
        self.report_loss();
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Mutex;

    use super::super::Observer;
    use super::*;

    /// Three-byte samples, each of which is 0, 1, 2.
    const PACE: Pace = Pace {
        sample_size: 3,
        rate: 3_000_000,
    };
    const TOTAL: u64 = 3 * 4_500_000;

    struct Writer {
        sent: u64,
        /// Set for a writer that keeps to real time.
        began: Option<Instant>,
        _alive: Sender<()>,
    }

    impl Read for Writer {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            let count = (TOTAL - self.sent).min(50_000);
            (self.sent..self.sent + count)
                .zip(buffer)
                .for_each(|(n, byte)| *byte = (n % 3) as u8);
            if let Some(began) = self.began {
                thread::sleep(PACE.time(self.sent).saturating_sub(began.elapsed()));
            }
            self.sent += count;
            Ok(count as usize)
        }
    }

    #[derive(Default)]
    struct Losses(Mutex<Duration>);

    impl Observer for Losses {
        fn notice(&self, notice: &Notice) {
            if let Notice::Dropped(time) = notice {
                *self.0.lock().unwrap() += *time;
            }
        }
    }

    /// What a reader gets that starts only once the writer has finished or been held up for long.
    fn late_reader(began: Option<Instant>) -> (Vec<u8>, Duration) {
        let losses = Arc::<Losses>::default();
        let (alive, finished) = channel();
        let options = Options {
            observer: Some(losses.clone()),
            ..Options::default()
        };
        let mut feed = Feed::new(
            Writer {
                sent: 0,
                began,
                _alive: alive,
            },
            options,
        );
        feed.shared.pace.get_or_init(|| PACE);
        let _ = finished.recv_timeout(Duration::from_secs(if began.is_some() { 60 } else { 1 }));
        let mut bytes = Vec::new();
        feed.read_to_end(&mut bytes).unwrap();
        drop(feed);
        (bytes, *losses.0.lock().unwrap())
    }

    #[test]
    fn radio_that_outruns_the_reader_loses_what_is_reported() {
        let (bytes, lost) = late_reader(Some(Instant::now()));
        assert!(bytes.len() < QUEUE + BUFFER);
        assert!(
            (PACE.time(bytes.len() as u64) + lost).abs_diff(PACE.time(TOTAL))
                < Duration::from_micros(1)
        );
        assert!(bytes.chunks_exact(3).all(|sample| sample == [0, 1, 2]));
    }

    #[test]
    fn file_through_a_pipe_loses_nothing() {
        let (bytes, lost) = late_reader(None);
        assert_eq!((bytes.len() as u64, lost), (TOTAL, Duration::ZERO));
    }
}
