//! The receiver of one carrier, of either phase.

use std::time::Duration;

use twoslot_protocol::ids::Nac;
use twoslot_protocol::p1::FrameReader;
use twoslot_protocol::p2::{Deframer, Direction, Lch, Seed};
use twoslot_trunking::p25::{Message, Phase};

use crate::p1::Reception;
use crate::p2::Received;
use twoslot_device::{Backend, DeviceError};
use twoslot_dsp::{Block, Hertz, Kind};

/// What a receiver read.
#[derive(Clone, Debug)]
pub enum Decoded {
    /// A Phase 1 frame.
    Frame(Reception),
    /// Something in a Phase 2 burst.
    Burst(Received),
}

impl Decoded {
    #[doc(hidden)]
    pub fn time(&self) -> Duration {
        match self {
            Self::Frame(frame) => frame.start,
            Self::Burst(burst) => burst.event.time,
        }
    }

    #[doc(hidden)]
    pub fn set_time(&mut self, time: Duration) {
        match self {
            Self::Frame(frame) => frame.start = time,
            Self::Burst(burst) => burst.event.time = time,
        }
    }

    #[doc(hidden)]
    pub fn nac(&self) -> Option<Nac> {
        match self {
            Self::Frame(frame) => Some(frame.contents.nid.nac),
            Self::Burst(burst) => burst.event.nac,
        }
    }

    #[doc(hidden)]
    pub fn lch(&self) -> Option<u8> {
        match self {
            Self::Frame(_) => None,
            Self::Burst(burst) => burst.event.lch.map(Lch::get),
        }
    }

    /// The carrier's offset, the quality in decibels, and whether the spectrum is mirrored.
    #[doc(hidden)]
    pub fn measured(&self) -> (Hertz, f64, bool) {
        match self {
            Self::Frame(frame) => (frame.carrier_offset, frame.quality_db, frame.mirrored),
            Self::Burst(Received { report, .. }) => (
                report.carrier_offset(),
                report.quality_db(),
                report.mirrored(),
            ),
        }
    }

    /// Its messages, each with its time.
    pub fn messages(&self) -> Vec<(Duration, Message)> {
        let mut messages = self.all_messages();
        messages.retain(|(_, message)| {
            !matches!(
                message,
                Message::Confidence(_) | Message::LowSpeedData(_) | Message::Packet(_)
            )
        });
        messages
    }

    /// The same, and also its packet, its low-speed data and the confidence in its voice.
    #[doc(hidden)]
    pub fn all_messages(&self) -> Vec<(Duration, Message)> {
        match self {
            Self::Frame(frame) => {
                let messages = Message::all_of_frame(&frame.contents).into_iter();
                messages
                    .map(|(symbol, message)| (frame.time_of(symbol), message))
                    .collect()
            }
            Self::Burst(Received { event, .. }) => {
                Vec::from_iter(Message::all_of_burst(event).map(|message| (event.time, message)))
            }
        }
    }
}

/// What a receiver is for.
#[derive(Clone, Debug)]
#[doc(hidden)]
pub struct Expected {
    pub phase: Phase,
    pub direction: Direction,
    pub seed: Option<Seed>,
    /// The modem, in Phase 2.
    pub device: Backend,
}

#[doc(hidden)]
pub enum Decoder {
    One(Box<crate::p1::Receiver>),
    Two(Box<crate::p2::Receiver>),
}

impl Decoder {
    pub fn open(kind: Kind, expected: &Expected) -> Result<Self, DeviceError> {
        if expected.phase == Phase::One {
            let reader = FrameReader::new(expected.direction);
            return Ok(Self::One(Box::new(crate::p1::Receiver::new(kind, reader))));
        }
        let mut deframer = Deframer::new(expected.direction);
        expected.seed.inspect(|&seed| deframer.expect_seed(seed));
        Ok(Self::Two(Box::new(crate::p2::Receiver::open(
            &expected.device,
            deframer,
        )?)))
    }

    pub fn feed(&mut self, block: Block<'_>) -> Result<Vec<Decoded>, DeviceError> {
        let (mut frames, mut bursts) = (Vec::new(), Vec::new());
        match self {
            Self::One(receiver) => receiver.feed(block, &mut frames),
            Self::Two(receiver) => receiver.feed(block, &mut bursts)?,
        }
        Ok(gathered(frames, bursts))
    }

    pub fn finish(self) -> Result<Vec<Decoded>, DeviceError> {
        let (mut frames, mut bursts) = (Vec::new(), Vec::new());
        match self {
            Self::One(receiver) => receiver.finish(&mut frames),
            Self::Two(mut receiver) => receiver.finish(&mut bursts)?,
        }
        Ok(gathered(frames, bursts))
    }
}

fn gathered(frames: Vec<Reception>, bursts: Vec<Received>) -> Vec<Decoded> {
    let frames = frames.into_iter().map(Decoded::Frame);
    frames
        .chain(bursts.into_iter().map(Decoded::Burst))
        .collect()
}
