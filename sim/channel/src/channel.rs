//! What happens to a signal between two modems.

use std::f64::consts::TAU;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use twoslot_model::Hertz;

use crate::fading::Fading;
use crate::interference::{Interference, Interferer};
use crate::{Iq, Noise, RATE, Stream, Waveform};

/// A seeded radio channel. A new one changes nothing; each setting adds an impairment.
///
/// They act in this order: deviation error; delay, clock error and echoes; fading; interference; carrier offset;
/// noise; mirroring; level; DC offset. For two radios, pass each through a channel without noise, add the
/// results, and pass the sum through a third.
#[derive(Clone, Debug)]
pub struct Channel {
    seed: u64,
    delay: f64,
    pub(crate) clock_error: f64,
    pub(crate) deviation_error: f64,
    /// Each path's extra delay in seconds, and its power.
    paths: Vec<(f64, f64)>,
    doppler: Option<Hertz>,
    interference: Vec<Interference>,
    pub(crate) carrier_offset: Hertz,
    pub(crate) noise: Option<Noise>,
    pub(crate) mirrored: bool,
    pub(crate) gain: f64,
    pub(crate) dc_offset: Iq,
}

impl Channel {
    /// A perfect channel. `seed` decides the noise, the fading and the phases of echoes.
    pub fn new(seed: u64) -> Self {
        Self {
            seed,
            delay: 0.0,
            clock_error: 0.0,
            deviation_error: 0.0,
            paths: vec![(0.0, 1.0)],
            doppler: None,
            interference: Vec::new(),
            carrier_offset: Hertz(0.0),
            noise: None,
            mirrored: false,
            gain: 1.0,
            dc_offset: Iq::ZERO,
        }
    }

    /// Adds white noise. Eb is the unit power of a transmitter that is on, over 12,000 bit/s.
    pub fn eb_n0_db(mut self, db: f64) -> Self {
        self.noise = Some(Noise::for_eb_n0_db(db, !self.seed));
        self
    }

    /// Adds white noise whose power within `bandwidth` is `db` below unit power.
    pub fn carrier_to_noise_db(mut self, db: f64, bandwidth: Hertz) -> Self {
        self.noise = Some(Noise::for_carrier_to_noise_db(db, bandwidth, !self.seed));
        self
    }

    /// Fades each path independently, with this greatest Doppler shift.
    pub fn fading(mut self, doppler: Hertz) -> Self {
        self.doppler = Some(doppler);
        self
    }

    /// Adds a path `seconds` behind the first, at `db` relative to it and at a random phase.
    ///
    /// The paths' powers are scaled to add up to 1.
    pub fn echo(mut self, seconds: f64, db: f64) -> Self {
        self.paths.push((seconds, 10f64.powf(db / 10.0)));
        self
    }

    /// Adds another transmitter with random data, `offset` from the carrier and `db` over unit power.
    pub fn interferer(self, waveform: Waveform, offset: Hertz, db: f64) -> Self {
        self.with(Interference::Carrier(
            Some(waveform),
            offset,
            10f64.powf(db / 20.0),
        ))
    }

    /// Adds a steady tone, `offset` from the carrier and `db` over unit power.
    pub fn tone(self, offset: Hertz, db: f64) -> Self {
        self.with(Interference::Carrier(None, offset, 10f64.powf(db / 20.0)))
    }

    /// Adds so many clicks a second at random times, each one sample at 30 times unit RMS.
    pub fn impulses(self, per_second: f64) -> Self {
        self.with(Interference::Clicks(per_second))
    }

    fn with(mut self, interference: Interference) -> Self {
        self.interference.push(interference);
        self
    }

    /// Delays the signal, or advances it if `seconds` is negative. Its length stays the same.
    pub fn delay(mut self, seconds: f64) -> Self {
        self.delay = seconds;
        self
    }

    /// Moves the carrier.
    pub fn carrier_offset(mut self, offset: Hertz) -> Self {
        self.carrier_offset = offset;
        self
    }

    /// Samples the signal with a clock that is `ppm` fast. The number of samples stays the same.
    pub fn clock_error_ppm(mut self, ppm: f64) -> Self {
        self.clock_error = ppm * 1e-6;
        self
    }

    /// Makes each change of phase `percent` larger, as a frequency modulator whose deviation is off does.
    pub fn deviation_error_percent(mut self, percent: f64) -> Self {
        self.deviation_error = percent / 100.0;
        self
    }

    /// Mirrors the spectrum, carrier offset included.
    pub fn mirrored(mut self, mirrored: bool) -> Self {
        self.mirrored = mirrored;
        self
    }

    /// Scales signal and noise. Unit RMS is 6 dB below the modem's full scale.
    pub fn level_db(mut self, db: f64) -> Self {
        self.gain = 10f64.powf(db / 20.0);
        self
    }

    /// Adds a constant to the output, whatever the level.
    pub fn dc_offset(mut self, offset: Iq) -> Self {
        self.dc_offset = offset;
        self
    }

    /// What a receiver gets when `signal` is sent. The same input always gives the same output.
    pub fn apply(&self, signal: &[Iq]) -> Vec<Iq> {
        self.stream().whole(signal)
    }

    /// The same channel, for a signal that comes in pieces.
    pub fn stream(&self) -> Stream {
        Stream::new(self)
    }

    /// The paths of its first `samples` samples, for a receiver that is told the channel.
    pub fn paths(&self, samples: usize) -> Vec<Path> {
        let path = |mut ray: Ray| Path {
            delay: ray.lag,
            gains: (0..samples).map(|_| ray.next_gain() * self.gain).collect(),
        };
        self.rays().into_iter().map(path).collect()
    }

    /// They have their own random numbers, so the rest of the channel is the same without them.
    pub(crate) fn interferers(&self) -> Vec<Interferer> {
        let seeds = (1_u64..).map(|n| self.seed ^ n.wrapping_mul(0x9E37_79B9_7F4A_7C15));
        let kinds = self.interference.iter().zip(seeds);
        kinds
            .map(|(&kind, seed)| Interferer::new(kind, seed))
            .collect()
    }

    pub(crate) fn rays(&self) -> Vec<Ray> {
        let mut random = Pcg64Mcg::seed_from_u64(self.seed);
        let total: f64 = self.paths.iter().map(|(_, power)| power).sum();
        let ray = |(path, &(echo, power)): (usize, &(f64, f64))| {
            let phase = if path == 0 {
                0.0
            } else {
                TAU * random.random::<f64>()
            };
            Ray {
                lag: (self.delay + echo) * RATE,
                gain: Iq::from_polar((power / total).sqrt(), phase),
                fading: self
                    .doppler
                    .map(|doppler| Fading::new(doppler, &mut random)),
            }
        };
        self.paths.iter().enumerate().map(ray).collect()
    }
}

/// One way by which a signal arrives.
#[derive(Clone, Debug)]
pub struct Path {
    /// In samples.
    pub delay: f64,
    /// Its gain at each received sample.
    pub gains: Vec<Iq>,
}

/// A path whose gain is worked out sample by sample.
pub(crate) struct Ray {
    pub lag: f64,
    gain: Iq,
    fading: Option<Fading>,
}

impl Ray {
    pub fn next_gain(&mut self) -> Iq {
        self.gain * self.fading.as_mut().map_or(Iq::ONE, Fading::next_gain)
    }
}
