//! A site's follower for a caller who brings the samples, and wants observations and not events.

use std::time::Duration;

use twoslot_device::DeviceError;
use twoslot_dsp::{Block, Hertz, Kind};
use twoslot_source::Info;
use twoslot_trunking::p25::follow::Follower;

use super::follower::SiteFollower;
use super::{Observation, Settings};
use crate::Signal;
use crate::bank::{Bank, Slicer};
use crate::worker::Pool;

/// Finds a site's control channel in one stream, and follows its calls.
///
/// A [`Receiver`](crate::Receiver) does the same for any number of sources, and knows of gaps and
/// of the time of day.
pub struct Monitor {
    site: SiteFollower,
    slicer: Slicer,
    bank: Bank,
    pool: Pool,
    signals: Vec<Signal>,
}

impl Monitor {
    /// A monitor of a stream of this kind, with `rate` samples a second. That must not be zero.
    pub fn new(kind: Kind, rate: u32, settings: Settings) -> Result<Self, DeviceError> {
        let mut info = Info::new(kind, rate);
        info.center = settings.center;
        let bank = Bank::new(info, None);
        Ok(Self {
            site: SiteFollower::new(settings)?,
            slicer: Slicer::new(&bank),
            bank,
            pool: Pool::default(),
            signals: Vec::new(),
        })
    }

    /// How far from the input's centre a channel can lie.
    pub fn reach(&self) -> Hertz {
        Hertz(self.bank.reach())
    }

    /// How much of the input it has taken.
    pub fn now(&self) -> Duration {
        self.bank.now()
    }

    /// The site and its calls, as far as they are known.
    pub fn follower(&self) -> &Follower {
        &self.site.follower
    }

    /// The carriers that it receives, the control channel first.
    pub fn signals(&self) -> Vec<Signal> {
        self.signals.clone()
    }

    /// Takes what it has observed, each with its time into the input.
    pub fn observations(&mut self) -> Vec<(Duration, Observation)> {
        self.site.observations()
    }

    /// Takes the next samples.
    pub fn feed(&mut self, block: Block<'_>) -> Result<(), DeviceError> {
        self.run(Some(block))
    }

    /// Ends the input, and with it every call, even if a modem fails meanwhile.
    pub fn finish(&mut self) -> Result<(), DeviceError> {
        self.run(None)
    }

    fn run(&mut self, block: Option<Block<'_>>) -> Result<(), DeviceError> {
        let mut slices = Vec::new();
        self.slicer.feed(block, &mut slices);
        self.bank.push(slices);
        let banks = &mut [&mut self.bank];
        match block {
            None => self.site.finish(&self.pool, banks)?,
            Some(_) if self.site.is_due(banks) => while self.site.step(&self.pool, banks)? {},
            Some(_) => return Ok(()),
        }
        self.signals = self.site.signals(banks);
        self.bank.trim(self.site.needs_since());
        // The caller retunes at once.
        self.bank
            .tuning
            .take()
            .into_iter()
            .for_each(|center| self.bank.retuned(center));
        Ok(())
    }
}
