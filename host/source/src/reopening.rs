//! A radio that may be absent, at the start or at any later time.

use std::sync::Arc;
use std::time::{Duration, Instant};

use twoslot_dsp::Hertz;
use twoslot_dsp::samples::Samples;

use crate::files::{Cause, Error, Notice, Observer};
use crate::{Info, Piece, Source};

/// The pause between tries grows with the outage, within these limits.
const PAUSES: [Duration; 2] = [Duration::from_millis(250), Duration::from_secs(2)];

/// How long to wait before a radio that has been gone for `outage` is tried again.
pub(crate) fn pause(outage: Duration) -> Duration {
    (outage / 20).clamp(PAUSES[0], PAUSES[1])
}

type Opener = Box<dyn FnMut() -> Result<Box<dyn Source>, Error> + Send>;

/// Opens a source when samples are first wanted, and again whenever it fails or ends, until the
/// observer says to stop. The time between is a gap. It cannot be retuned.
pub struct Reopening {
    info: Info,
    open: Opener,
    observer: Arc<dyn Observer>,
    source: Option<Box<dyn Source>>,
    /// The latest samples, and their time while they wait behind a gap.
    samples: Option<Samples>,
    waiting: Option<Option<chrono::DateTime<chrono::Utc>>>,
    index: u64,
    last_sample: Instant,
    /// What the observer was last told of the present outage.
    fault: Option<String>,
    pause: fn(Duration) -> Duration,
}

impl Reopening {
    /// `info` is what the source will be once it opens.
    pub fn new(
        mut info: Info,
        observer: Arc<dyn Observer>,
        open: impl FnMut() -> Result<Box<dyn Source>, Error> + Send + 'static,
    ) -> Self {
        (info.live, info.tunable) = (true, false);
        let (open, last_sample) = (Box::new(open), Instant::now());
        Self {
            info,
            open,
            observer,
            source: None,
            samples: None,
            waiting: None,
            index: 0,
            last_sample,
            fault: None,
            pause,
        }
    }

    /// Leaves samples waiting, or gives a gap's length.
    fn read(&mut self) -> Result<Option<Duration>, String> {
        let source = match &mut self.source {
            Some(source) => source,
            None => self
                .source
                .insert((self.open)().map_err(|error| error.cause.to_string())?),
        };
        if source.info().rate != self.info.rate {
            return Err(format!(
                "it gives {} S/s instead of {}",
                source.info().rate,
                self.info.rate
            ));
        }
        match source.next().map_err(|error| error.cause.to_string())? {
            Some(Piece::Samples { block, utc, .. }) => {
                (self.samples, self.waiting) = (Some(block.into()), Some(utc));
                let outage = std::mem::replace(&mut self.last_sample, Instant::now()).elapsed();
                let outage = self.fault.take().map(|_| outage);
                outage
                    .iter()
                    .for_each(|&outage| self.observer.notice(&Notice::Reconnected(outage)));
                Ok(outage.filter(|_| self.index > 0))
            }
            Some(Piece::Gap(length)) => Ok(Some(length)),
            Some(Piece::Retuned(_)) => Ok(None),
            None => Err("it has stopped".into()),
        }
    }
}

impl Source for Reopening {
    fn info(&self) -> Info {
        self.info
    }

    fn next(&mut self) -> Result<Option<Piece<'_>>, Error> {
        while self.waiting.is_none() && !self.observer.stopped() {
            match self.read() {
                Ok(Some(gap)) => return Ok(Some(Piece::Gap(gap))),
                Ok(None) => {}
                Err(_) if self.observer.stopped() => {}
                Err(fault) => {
                    self.source = None;
                    if self.fault.replace(fault.clone()).as_ref() != Some(&fault) {
                        self.observer.notice(&Notice::Disconnected(fault));
                    }
                    std::thread::sleep((self.pause)(self.last_sample.elapsed()));
                }
            }
        }
        Ok(self
            .waiting
            .take()
            .zip(self.samples.as_ref())
            .map(|(utc, samples)| {
                let (block, index) = (samples.block(), self.index);
                self.index += block.len() as u64;
                Piece::Samples { block, index, utc }
            }))
    }

    fn tune(&mut self, _: Hertz) -> Result<(), Error> {
        let cause = Cause::Unsuitable("this input cannot be retuned".into());
        Err(Error {
            path: "radio".into(),
            cause,
        })
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Mutex;

    use twoslot_dsp::{Block, Kind};

    use super::*;

    /// Gives two blocks, and ends.
    struct Brief(u64);

    impl Source for Brief {
        fn info(&self) -> Info {
            Info::new(Kind::Audio, 8000)
        }

        fn next(&mut self) -> Result<Option<Piece<'_>>, Error> {
            self.0 += 10;
            Ok((self.0 <= 20).then_some(Piece::Samples {
                block: Block::Audio(&[0.0; 10]),
                index: self.0 - 10,
                utc: None,
            }))
        }

        fn tune(&mut self, _: Hertz) -> Result<(), Error> {
            unreachable!()
        }
    }

    #[derive(Default)]
    struct Notices(Mutex<Vec<Notice>>);

    impl Observer for Notices {
        fn notice(&self, notice: &Notice) {
            self.0.lock().unwrap().push(notice.clone());
        }

        fn stopped(&self) -> bool {
            self.0.lock().unwrap().len() == 6
        }
    }

    #[test]
    fn absent_source_is_tried_for_ever_and_each_cause_is_told_once() {
        let (notices, mut tries) = (Arc::<Notices>::default(), 0);
        let open = move || {
            tries += 1;
            match tries % 1000 {
                0 => Ok(Box::new(Brief(0)) as Box<dyn Source>),
                _ => Err(Error {
                    path: "rtl".into(),
                    cause: Cause::Empty,
                }),
            }
        };
        let mut source = Reopening {
            pause: |_| Duration::ZERO,
            ..Reopening::new(Brief(0).info(), notices.clone(), open)
        };
        let mut indices = Vec::new();
        while let Some(piece) = source.next().unwrap() {
            indices.push(if let Piece::Samples { index, .. } = piece {
                Some(index)
            } else {
                None
            });
        }
        assert_eq!(indices, [Some(0), Some(10), None, Some(20), Some(30)]);
        let are_losses = Vec::from_iter(
            notices
                .0
                .lock()
                .unwrap()
                .iter()
                .map(|notice| matches!(notice, Notice::Disconnected(_))),
        );
        assert_eq!(are_losses, [true, false, true, true, false, true]);
    }
}
