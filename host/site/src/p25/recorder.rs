//! All of a site's downlinks as one wide stream.

use twoslot_channel::Stream;
use twoslot_device::{Backend, DeviceError};
use twoslot_dsp::{Hertz, Iq};
use twoslot_protocol::p2::Direction;
use twoslot_trunking::p25::site::{Scenario, Sent};

use super::transmitters::Transmitters;
use super::{path, through};
use crate::{BandError, Wideband};

/// Makes what a wide receiver near the site would record.
pub struct Recorder {
    /// Each with its path.
    downlinks: Vec<(Transmitters, Stream)>,
    wideband: Wideband,
    has_begun: bool,
}

impl Recorder {
    /// `devices` has the Phase 2 modem of each channel. Without a `center` it is the middle of the
    /// site, and without a `rate` the lowest usual one that holds it.
    pub fn new(
        scenario: &Scenario,
        devices: &[Backend],
        rate: Option<u32>,
        center: Option<Hertz>,
    ) -> Result<Self, BandError> {
        let channels = scenario.channels();
        let carriers = Vec::from_iter(channels.iter().map(|plan| (plan.frequency, plan.level)));
        let wideband = Wideband::new(
            &carriers,
            rate,
            center,
            scenario.air().ebn0.map(|db| (db, scenario.seed())),
        )?;
        let downlinks = channels.iter().zip(devices).map(|(plan, device)| {
            (
                Transmitters::new(plan, Direction::Outbound, scenario.system(), device),
                path(scenario, plan, Direction::Outbound).stream(),
            )
        });
        Ok(Self {
            downlinks: downlinks.collect(),
            wideband,
            has_begun: false,
        })
    }

    /// Samples a second.
    pub fn rate(&self) -> u32 {
        self.wideband.rate()
    }

    /// The frequency at the centre.
    pub fn center(&self) -> Hertz {
        self.wideband.center()
    }

    /// Takes what starts in the next slot, and gives the samples that are complete.
    pub fn record(&mut self, sent: &[Sent]) -> Result<Vec<Iq>, DeviceError> {
        self.slot(sent, false)
    }

    /// The samples up to the end of the last slot.
    pub fn finish(mut self) -> Result<Vec<Iq>, DeviceError> {
        self.slot(&[], true)
    }

    fn slot(&mut self, sent: &[Sent], end: bool) -> Result<Vec<Iq>, DeviceError> {
        for (channel, (transmitters, path)) in self.downlinks.iter_mut().enumerate() {
            let samples = transmitters.slot(sent)?;
            if self.has_begun {
                self.wideband.add(channel, &through(path, &samples));
            }
        }
        self.has_begun = true;
        Ok(self.wideband.run(end))
    }
}
