//! The receiver of one P25 carrier, and what it has measured.

use std::time::Duration;

use twoslot_device::{Backend, DeviceError};
use twoslot_dsp::{Block, Hertz};
use twoslot_phy::p25::{Decoded, Decoder, Expected};
use twoslot_protocol::Direction;
use twoslot_protocol::ids::Nac;
use twoslot_protocol::message::Frequency;
use twoslot_protocol::p2::Seed;
use twoslot_trunking::p25::Phase;

use crate::Signal;
use crate::bank::Bank;
use crate::worker::{ChannelDecoder, ChannelWorker, Pool, Timed, Width};

/// How far one reading moves the measurements.
const SMOOTHING: f64 = 0.1;
/// A channel from which nothing is decoded for this long is silent.
pub const SILENCE: Duration = Duration::from_secs(1);

impl Timed for Decoded {
    fn retime(&mut self, clock: &dyn Fn(Duration) -> Duration) {
        self.set_time(clock(self.time()));
    }
}

impl ChannelDecoder<Decoded> for Decoder {
    fn feed(&mut self, block: Block<'_>, out: &mut Vec<Decoded>) -> Result<(), DeviceError> {
        Decoder::feed(self, block).map(|decoded| out.extend(decoded))
    }

    fn finish(self: Box<Self>, out: &mut Vec<Decoded>) -> Result<(), DeviceError> {
        Decoder::finish(*self).map(|decoded| out.extend(decoded))
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Measured {
    /// The carrier's distance from the centre of its source.
    pub offset: f64,
    pub quality_db: f64,
    pub mirrored: bool,
    /// When something was last decoded.
    pub time: Duration,
}

/// Where to listen, and for what.
#[derive(Clone, Copy, Debug)]
pub struct Aim {
    pub bank: usize,
    pub offset: Hertz,
    pub phase: Phase,
    pub since: Duration,
}

/// What receivers came upon beside the wanted system's words.
#[derive(Default)]
pub struct Strays {
    /// The NACs of other systems' control messages.
    pub systems: Vec<Nac>,
    pub panics: Vec<String>,
    pub error: Option<DeviceError>,
}

impl Strays {
    pub fn add(&mut self, foreign: &Decoded) {
        if foreign
            .messages()
            .iter()
            .any(|(_, message)| message.is_control())
        {
            self.systems.extend(foreign.nac());
        }
    }
}

pub struct CarrierReceiver {
    pub aim: Aim,
    pub measured: Option<Measured>,
    /// What it has decoded of the system that is wanted, until that is taken.
    pub decoded: Vec<Decoded>,
    worker: ChannelWorker<Decoded>,
    /// The NAC that the channel last showed.
    nac: Option<Nac>,
}

impl CarrierReceiver {
    pub fn open(
        pool: &Pool,
        banks: &[&mut Bank],
        aim: Aim,
        seed: Option<Seed>,
        device: Backend,
    ) -> Self {
        let bank = &*banks[aim.bank];
        let (kind, expected) = (
            bank.info.kind,
            Expected {
                phase: aim.phase,
                direction: Direction::Outbound,
                seed,
                device,
            },
        );
        let worker =
            ChannelWorker::open(pool, bank, (aim.offset, Width::P25), aim.since, move || {
                Ok(Box::new(Decoder::open(kind, &expected)?))
            });
        Self {
            aim: Aim {
                offset: worker.offset,
                ..aim
            },
            measured: None,
            decoded: Vec::new(),
            worker,
            nac: None,
        }
    }

    /// Gives it the slices up to `until`, and with `last` ends its input.
    pub fn start(&mut self, banks: &[&mut Bank], until: Duration, last: bool) {
        self.worker.start(banks[self.aim.bank], until, last);
    }

    /// Waits for its work, and keeps what has the NAC `wanted`.
    pub fn collect(&mut self, wanted: Option<Nac>, strays: &mut Strays) {
        let output = self.worker.collect();
        strays
            .panics
            .extend(output.panic.map(|(message, _)| message));
        strays.error = strays.error.take().or(output.error);
        for decoded in output.items {
            self.nac = decoded.nac().or(self.nac);
            if self
                .nac
                .zip(wanted)
                .is_some_and(|(nac, wanted)| nac != wanted)
            {
                strays.add(&decoded);
                continue;
            }
            let (error, quality_db, mirrored) = decoded.measured();
            let now = Measured {
                offset: self.aim.offset.0 + error.0,
                quality_db,
                mirrored,
                time: decoded.time(),
            };
            let before = self.measured.unwrap_or(now);
            let smooth = |before: f64, now: f64| before + SMOOTHING * (now - before);
            self.measured = Some(Measured {
                offset: smooth(before.offset, now.offset),
                quality_db: smooth(before.quality_db, quality_db),
                ..now
            });
            self.decoded.push(decoded);
        }
    }

    /// Where the carrier is, as well as that is known.
    pub fn offset(&self) -> f64 {
        self.measured
            .map_or(self.aim.offset.0, |measured| measured.offset)
    }

    pub fn signal(
        &self,
        banks: &[&mut Bank],
        now: Duration,
        frequency: Option<Frequency>,
        is_control: bool,
    ) -> Signal {
        let measured = self
            .measured
            .filter(|measured| now < measured.time + SILENCE);
        let correction = banks[self.aim.bank].correction;
        Signal {
            frequency,
            offset: Hertz(self.offset()),
            phase: self.aim.phase,
            is_control,
            level_dbfs: self.worker.level_dbfs,
            quality_db: measured.map(|measured| measured.quality_db),
            error: measured
                .zip(frequency)
                .and_then(|(measured, frequency)| correction.error(measured.offset, frequency)),
        }
    }
}
