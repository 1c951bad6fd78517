//! What else is on the air: other transmitters, tones and clicks.

use std::f64::consts::TAU;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use twoslot_model::Hertz;

use crate::{Iq, Noise, RATE, Waveform};

/// A click's RMS amplitude. It lasts one sample.
const CLICK_AMPLITUDE: f64 = 30.0;
/// Symbols of a stranger's signal that are made at a time.
const STRETCH: usize = 2000;
/// Symbols at each end of a stretch that only complete the pulses of the others.
const MARGIN: usize = 24;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Interference {
    /// A carrier so far from the wanted one and of this amplitude, with random data if it has a waveform.
    Carrier(Option<Waveform>, Hertz, f64),
    /// So many a second, at random times.
    Clicks(f64),
}

/// One interference, sample by sample.
pub(crate) struct Interferer {
    kind: Interference,
    random: Pcg64Mcg,
    clicks: Noise,
    /// The last symbols of the stretch under way, and its samples that are still to come, reversed.
    symbols: Vec<u8>,
    waiting: Vec<Iq>,
    /// The sample that comes next, as the last stretch would have had it.
    following: Option<Iq>,
    given: usize,
}

impl Interferer {
    pub(crate) fn new(kind: Interference, seed: u64) -> Self {
        let mut random = Pcg64Mcg::seed_from_u64(seed);
        Self {
            kind,
            // Unit power in the whole band.
            clicks: Noise::for_carrier_to_noise_db(0.0, Hertz(RATE), random.random()),
            random,
            symbols: Vec::new(),
            waiting: Vec::new(),
            following: None,
            given: 0,
        }
    }

    pub(crate) fn sample(&mut self) -> Iq {
        self.given += 1;
        match self.kind {
            Interference::Carrier(waveform, Hertz(offset), amplitude) => {
                let turns = (offset * self.given as f64 / RATE).fract();
                let modulation = waveform.map_or(Iq::ONE, |waveform| self.modulated(waveform));
                modulation * Iq::from_polar(amplitude, TAU * turns)
            }
            Interference::Clicks(rate) if self.random.random::<f64>() < rate / RATE => {
                self.clicks.sample() * CLICK_AMPLITUDE
            }
            Interference::Clicks(_) => Iq::ZERO,
        }
    }

    /// Stretches overlap, and each is turned to go on from the last, so that no seam splatters.
    fn modulated(&mut self, waveform: Waveform) -> Iq {
        if self.waiting.is_empty() {
            let (stride, levels) = (waveform.symbol_samples(), waveform.levels().len() as u8);
            self.symbols
                .resize_with(STRETCH + 2 * MARGIN, || self.random.random_range(0..levels));
            let samples = waveform.modulate(&self.symbols);
            self.symbols.drain(..STRETCH);
            let turn = match self.following {
                Some(following) => Iq::cis((following * samples[MARGIN * stride].conj()).arg()),
                None => Iq::ONE,
            };
            let first = MARGIN * stride
                + self
                    .following
                    .map_or(self.random.random_range(0..stride), |_| 0);
            let end = (MARGIN + STRETCH) * stride;
            self.following = Some(samples[end] * turn);
            self.waiting
                .extend(samples[first..end].iter().rev().map(|sample| sample * turn));
        }
        self.waiting.pop().unwrap_or(Iq::ZERO)
    }
}
