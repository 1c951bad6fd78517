//! Carriers at 48 kS/s to what a wide receiver near them would record.

use twoslot_channel::Noise;
use twoslot_dsp::channelizer::{Geometry, Synthesizer};
use twoslot_dsp::{Hertz, Iq, SAMPLE_RATE};
use twoslot_protocol::message::Frequency;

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

/// A site's downlinks as one stream.
pub struct Wideband {
    rate: u32,
    center: Frequency,
    synthesizer: Synthesizer,
    amplitudes: Vec<f32>,
    /// With its gain.
    noise: Option<(Noise, f64)>,
}

impl Wideband {
    /// `carriers` each have a level in decibels. `noise` is the Eb/N0 of a carrier at level 0, for
    /// 12,000 bit/s, and a seed. Without a `center` it is the middle of the carriers, and without a
    /// `rate` the lowest usual one that holds them.
    pub fn new(
        carriers: &[(Frequency, f64)],
        rate: Option<u32>,
        center: Option<Hertz>,
        noise: Option<(f64, u64)>,
    ) -> Result<Self, BandError> {
        let frequencies = || carriers.iter().map(|(frequency, _)| frequency.0);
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
        let noise = noise.map(|(db, seed)| {
            (
                db - 10.0 * (f64::from(rate) / f64::from(SAMPLE_RATE)).log10(),
                seed,
            )
        });
        let peaks: f64 = carriers
            .iter()
            .map(|&(_, level)| CARRIER_CREST * amplitude(level))
            .sum();
        let gain = PEAK / (peaks + noise.map_or(0.0, |(db, _)| NOISE_CREST * 2.0 * amplitude(-db)));
        Ok(Self {
            rate,
            center,
            synthesizer: Synthesizer::new(
                Geometry::new(rate),
                &Vec::from_iter(frequencies().map(offset)),
            ),
            amplitudes: carriers
                .iter()
                .map(|&(_, level)| (gain * amplitude(level)) as f32)
                .collect(),
            noise: noise.map(|(db, seed)| (Noise::for_eb_n0_db(db, seed), gain)),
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

    /// Appends samples to the carrier of this number.
    pub fn add(&mut self, carrier: usize, samples: &[Iq]) {
        let amplitude = self.amplitudes[carrier];
        self.synthesizer
            .add(carrier, samples.iter().map(|sample| sample * amplitude));
    }

    /// The samples that every carrier has completed, or at the `end` all that are left.
    pub fn run(&mut self, end: bool) -> Vec<Iq> {
        let mut samples = self.synthesizer.run(end);
        if let Some((noise, gain)) = &mut self.noise {
            for (sample, noise) in samples.iter_mut().zip(noise) {
                *sample += Iq::new((noise.re * *gain) as f32, (noise.im * *gain) as f32);
            }
        }
        samples
    }
}
