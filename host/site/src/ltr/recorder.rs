//! All of an LTR site's downlinks as one wide stream.

use twoslot_dsp::{Hertz, Iq};
use twoslot_protocol::ltr::Repeater;
use twoslot_protocol::message::Frequency;
use twoslot_trunking::ltr::{Link, Simulation};

use super::SampleAir;
use crate::{BandError, Wideband};

/// A site that cannot be recorded.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum RecorderError {
    /// The site file gives this repeater no frequency.
    #[error("repeater {0} has no frequency; give it `transmit` or `channel` in the site file")]
    NoFrequency(Repeater),
    /// A repeater lies outside the stream.
    #[error("{0}; change --rate or --center")]
    Outside(#[from] BandError),
}

/// Makes what a wide receiver near the main site would record.
pub struct Recorder {
    downlinks: Vec<Link>,
    wideband: Wideband,
}

impl Recorder {
    /// Records a `simulation` from its start, with noise `carrier_to_noise_db` below
    /// a carrier in its channel. Without a `center` it is the middle of the site, and without a
    /// `rate` the lowest usual one that holds it.
    pub fn new(
        simulation: &mut Simulation<SampleAir>,
        rate: Option<u32>,
        center: Option<Hertz>,
        carrier_to_noise_db: f64,
    ) -> Result<Self, RecorderError> {
        let scenario = simulation.scenario();
        let (mut carriers, mut downlinks) = (Vec::new(), Vec::new());
        for (repeater, downlink, _) in simulation.outputs() {
            let frequency = scenario
                .frequency(repeater)
                .ok_or(RecorderError::NoFrequency(repeater))?;
            carriers.push((Frequency(frequency.0.into()), 0.0));
            downlinks.push(downlink);
        }
        let ebn0 = carrier_to_noise_db
            + 10.0 * (f64::from(scenario.deviation().channel_width().0) / 12_000.0).log10();
        let wideband = Wideband::new(&carriers, rate, center, Some((ebn0, scenario.seed())))?;
        downlinks
            .iter()
            .for_each(|&link| simulation.air_mut().keep_sent(link));
        Ok(Self {
            downlinks,
            wideband,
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

    /// The samples that `air` has completed since the last call, or at the `end` all that are left.
    pub fn record(&mut self, air: &mut SampleAir, end: bool) -> Vec<Iq> {
        for (carrier, &link) in self.downlinks.iter().enumerate() {
            self.wideband.add(carrier, &air.take_sent(link));
        }
        self.wideband.run(end)
    }
}
