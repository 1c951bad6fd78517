//! What the receiver asks of anything that gives samples.

use std::time::Duration;

use chrono::{DateTime, Utc};
use twoslot_dsp::{Block, Hertz, Kind};

use crate::files::Error;

/// What a source is.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Info {
    /// Whether its blocks are IQ or audio.
    pub kind: Kind,
    /// Samples a second.
    pub rate: u32,
    /// The radio frequency at the centre, if it is known.
    pub center: Option<Hertz>,
    /// The value at which samples clip. Floats have none.
    pub full_scale: Option<f32>,
    /// Whether [`Source::tune`] can move it.
    pub tunable: bool,
    /// Whether samples may come as they are received: from a radio, a server or a pipe.
    pub live: bool,
    /// When the first sample was received, if the user or the recording says so.
    pub start: Option<DateTime<Utc>>,
}

impl Info {
    /// A recording of which nothing else is known.
    pub fn new(kind: Kind, rate: u32) -> Self {
        Self {
            kind,
            rate,
            center: None,
            full_scale: None,
            tunable: false,
            live: false,
            start: None,
        }
    }

    /// How long this many samples last.
    pub fn length(&self, samples: u64) -> Duration {
        Duration::from_secs(samples) / self.rate
    }
}

/// What a source gives next.
#[derive(Clone, Copy, Debug)]
pub enum Piece<'a> {
    /// Consecutive samples.
    Samples {
        /// The samples.
        block: Block<'a>,
        /// How many have come before them.
        index: u64,
        /// The time of the first, if it is known. A live source gives the time at which the block
        /// arrived, less its length; [`Clocked`](crate::Clocked) steadies that.
        utc: Option<DateTime<Utc>>,
    },
    /// Samples are missing here, for about this long.
    Gap(Duration),
    /// The samples from here on have this centre.
    Retuned(Hertz),
}

/// Gives samples with their time, and says where some are missing or the centre has moved.
pub trait Source: Send {
    /// What it is.
    fn info(&self) -> Info;

    /// Waits for the next piece. `None` is the end. Every good sample comes before an error does.
    fn next(&mut self) -> Result<Option<Piece<'_>>, Error>;

    /// Asks a tunable source for another centre. [`Piece::Retuned`] says where that takes effect.
    fn tune(&mut self, center: Hertz) -> Result<(), Error>;
}

impl<S: Source + ?Sized> Source for Box<S> {
    fn info(&self) -> Info {
        (**self).info()
    }

    fn next(&mut self) -> Result<Option<Piece<'_>>, Error> {
        (**self).next()
    }

    fn tune(&mut self, center: Hertz) -> Result<(), Error> {
        (**self).tune(center)
    }
}
