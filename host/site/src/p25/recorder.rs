//! All of a site's downlinks as one wide stream.

use twoslot_channel::{Noise, Stream};
use twoslot_protocol::message::Frequency;
use twoslot_protocol::p2::Direction;
use twoslot_trunking::p25::site::{Scenario, Sent};

use super::transmitters::Transmitters;
use super::{path, through};
use twoslot_device::{Backend, DeviceError};
use twoslot_dsp::channelizer::{Geometry, Synthesizer};
use twoslot_dsp::{Hertz, Iq, SAMPLE_RATE};

/// The rates from which the lowest that holds the site is chosen.
const USUAL_RATES: [u32; 7] = [
    48_000, 240_000, 960_000, 2_400_000, 4_800_000, 9_600_000, 19_200_000,
];
/// The sum of all peaks is scaled to this. Full scale is 2.
const PEAK: f64 = 1.9;
/// A carrier's peak over its RMS, and that of noise.
const CARRIER_CREST: f64 = 1.5;
const NOISE_CREST: f64 = 3.0;

/// A channel that lies outside the stream.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("the channel on {frequency} lies outside {rate} S/s around {center}")]
pub struct BandError {
    frequency: Frequency,
    rate: u32,
    center: Frequency,
}

/// Makes what a wide receiver near the site would record.
pub struct Recorder {
    rate: u32,
    center: Frequency,
    /// Each with its path and its amplitude.
    downlinks: Vec<(Transmitters, Stream, f32)>,
    synthesizer: Synthesizer,
    /// With its gain.
    noise: Option<(Noise, f64)>,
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
        let frequencies = || channels.iter().map(|plan| plan.frequency.0);
        let middle = (frequencies().min().unwrap_or(0) + frequencies().max().unwrap_or(0)) / 2;
        let center = Frequency(center.map_or(middle, |center| center.0.round() as i64));
        let offset = |frequency: i64| Hertz((frequency - center.0) as f64);
        let outside =
            |rate| frequencies().find(|&f| offset(f).0.abs() > Geometry::new(rate).reach().0);
        let fitting = USUAL_RATES
            .into_iter()
            .find(|&rate| outside(rate).is_none());
        let rate = rate
            .or(fitting)
            .unwrap_or(USUAL_RATES[USUAL_RATES.len() - 1]);
        if let Some(frequency) = outside(rate).map(Frequency) {
            return Err(BandError {
                frequency,
                rate,
                center,
            });
        }

        let amplitude = |db: f64| 10f64.powf(db / 20.0);
        // The same density over a wider band.
        let noise_db = scenario
            .air()
            .ebn0
            .map(|db| db - 10.0 * (f64::from(rate) / f64::from(SAMPLE_RATE)).log10());
        let carriers: f64 = channels
            .iter()
            .map(|plan| CARRIER_CREST * amplitude(plan.level))
            .sum();
        let gain =
            PEAK / (carriers + noise_db.map_or(0.0, |db| NOISE_CREST * 2.0 * amplitude(-db)));
        let downlinks = channels.iter().zip(devices).map(|(plan, device)| {
            (
                Transmitters::new(plan, Direction::Outbound, scenario.system(), device),
                path(scenario, plan, Direction::Outbound).stream(),
                (gain * amplitude(plan.level)) as f32,
            )
        });
        Ok(Self {
            rate,
            center,
            downlinks: downlinks.collect(),
            synthesizer: Synthesizer::new(
                Geometry::new(rate),
                &Vec::from_iter(frequencies().map(offset)),
            ),
            noise: noise_db.map(|db| (Noise::for_eb_n0_db(db, scenario.seed()), gain)),
            has_begun: false,
        })
    }

    /// Samples a second.
    pub fn rate(&self) -> u32 {
        self.rate
    }

    /// The frequency at the centre.
    pub fn center(&self) -> Hertz {
        Hertz(self.center.0 as f64)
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
        for (channel, (transmitters, path, amplitude)) in self.downlinks.iter_mut().enumerate() {
            let samples = transmitters.slot(sent)?;
            if self.has_begun {
                self.synthesizer.add(
                    channel,
                    through(path, &samples)
                        .into_iter()
                        .map(|sample| sample * *amplitude),
                );
            }
        }
        self.has_begun = true;
        let mut samples = self.synthesizer.run(end);
        if let Some((noise, gain)) = &mut self.noise {
            for (sample, noise) in samples.iter_mut().zip(noise) {
                *sample += Iq::new((noise.re * *gain) as f32, (noise.im * *gain) as f32);
            }
        }
        Ok(samples)
    }
}
