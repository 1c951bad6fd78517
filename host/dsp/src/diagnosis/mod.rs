//! Why samples may not decode.
//!
//! While samples pass, only the loudest stretch is kept. All analysis is done on that, on request.

mod finding;
mod spectrum;
mod symbol_rate;

pub use self::finding::Finding;
use self::spectrum::{Signal, Spectrum};
use crate::agc::peak;
use crate::{Block, Hertz, Iq, Kind};

/// Samples in a stretch.
const STRETCH: usize = 1 << 18;
/// The fewest samples worth a look.
const SHORTEST: usize = 2048;
/// Within a step of an 8-bit file's full scale.
const CLIPPING: f32 = 0.99;
/// The share of samples that may clip.
pub const CLIPPED_SHARE: f64 = 1e-3;
/// The farthest from the centre that the receivers find a carrier, in hertz.
const PULL_IN: f64 = 2500.0;
/// Mean fourth power over squared mean power is 1 for FM and 2 for noise.
const STEADY_ENVELOPE: f32 = 1.6;
/// How much weaker than at 1 kHz a discriminator's output can be at 100 Hz.
const LEAST_BASS: f32 = 0.03;
/// How far the receivers follow a symbol rate, relative to it.
const RATE_TOLERANCE: f64 = 0.004;

/// Watches a recording at its own rate.
pub struct Survey {
    kind: Kind,
    rate: u32,
    full_scale: Option<f32>,
    samples: u64,
    clipped: u64,
    dismissed: bool,
    /// The stretch being filled, and the loudest so far. Audio has no Q.
    filling: Vec<Iq>,
    loudest: (f32, Vec<Iq>),
}

impl Survey {
    /// A survey of samples that clip at `full_scale`, if they are integers.
    pub fn new(kind: Kind, rate: u32, full_scale: Option<f32>) -> Self {
        Self {
            kind,
            rate,
            full_scale,
            samples: 0,
            clipped: 0,
            dismissed: false,
            filling: Vec::new(),
            loudest: (0.0, Vec::new()),
        }
    }

    /// Takes the next samples.
    pub fn feed(&mut self, block: Block<'_>) {
        self.samples += block.len() as u64;
        if let Some(limit) = self.full_scale.map(|full| CLIPPING * full) {
            let clips = |x: f32| x.abs() >= limit;
            self.clipped += u64::from(match block {
                Block::Iq(samples) => samples
                    .iter()
                    .map(|s| u32::from(clips(s.re) | clips(s.im)))
                    .sum::<u32>(),
                Block::Audio(samples) => samples.iter().map(|&x| u32::from(clips(x))).sum(),
            });
        }
        if self.dismissed {
            return;
        }
        let room = STRETCH.saturating_sub(self.filling.len());
        self.filling.reserve_exact(block.len().max(room));
        match block {
            Block::Iq(samples) => self.filling.extend(samples),
            Block::Audio(samples) => self.filling.extend(samples.iter().map(Iq::from)),
        }
        if self.filling.len() >= STRETCH {
            let energy = self.energy();
            if self.loudest.1.is_empty() || energy > self.loudest.0 {
                self.loudest.0 = energy;
                std::mem::swap(&mut self.loudest.1, &mut self.filling);
            }
            self.filling.clear();
        }
    }

    /// That of the stretch being filled. A discriminator is loudest without a signal, so of audio
    /// only the low frequencies count.
    fn energy(&self) -> f32 {
        let lag = if self.kind == Kind::Audio {
            (self.rate / 8000) as usize
        } else {
            0
        };
        let pairs = self.filling.windows(lag + 1).step_by(17);
        pairs.map(|run| (run[0] * run[lag].conj()).re).sum()
    }

    /// Keeps no more samples, and goes on counting those that clip.
    pub fn dismiss(&mut self) {
        self.dismissed = true;
    }

    /// The samples so far that clipped, and all of them.
    pub fn counts(&self) -> (u64, u64) {
        (self.clipped, self.samples)
    }

    /// The clipping so far, if there is enough to matter.
    pub fn clipping(&self) -> Option<Finding> {
        let share = self.clipped as f64 / self.samples as f64;
        (share > CLIPPED_SHARE).then_some(Finding::Clipping { share })
    }

    /// The findings for the channel at `offset`.
    pub fn findings(&self, offset: Hertz, center: Option<Hertz>) -> Vec<Finding> {
        let stretch = if self.loudest.1.is_empty() || self.energy() >= self.loudest.0 {
            &self.filling
        } else {
            &self.loudest.1
        };
        let largest = peak(stretch);
        if stretch.len() < SHORTEST {
            return vec![Finding::TooShort];
        }
        if largest < 1e-30 || stretch.iter().all(|sample| *sample == stretch[0]) {
            return vec![Finding::Silence];
        }
        let mut stretch: Vec<Iq> = stretch.iter().map(|sample| sample / largest).collect();
        let mut findings =
            Vec::from_iter(self.clipping().or_else(|| flat_tops(&stretch, self.kind)));
        if self.kind == Kind::Iq {
            // A tuner's spike would beat with the signal, and pass for a symbol rate.
            let mean = stretch.iter().sum::<Iq>() / stretch.len() as f32;
            stretch.iter_mut().for_each(|sample| *sample -= mean);
        }
        let spectrum = Spectrum::of(&stretch, self.rate);
        match self.kind {
            Kind::Iq => findings.extend(self.of_iq(&stretch, &spectrum, offset, center)),
            Kind::Audio => findings.extend(self.of_audio(&stretch, &spectrum)),
        }
        findings
    }

    fn of_iq(
        &self,
        stretch: &[Iq],
        spectrum: &Spectrum,
        tuned: Hertz,
        center: Option<Hertz>,
    ) -> Vec<Finding> {
        let mut signals = spectrum.signals();
        // A signal that fills the band does not stand out from it.
        if signals.is_empty() && ripple(stretch) < STEADY_ENVELOPE {
            signals.extend(Some(spectrum.whole()).filter(|signal| signal.above_noise_db > 3.0));
        }
        let near = signals
            .iter()
            .find(|signal| (signal.center - tuned.0).abs() <= PULL_IN);
        let Some(&signal) = near.or(signals.first()) else {
            return vec![Finding::NoSignal];
        };
        let symbol_rate = symbol_rate::of_iq(stretch, self.rate, signal);
        // With a wrong rate every frequency is wrong too.
        if let Some(finding) = symbol_rate.and_then(|found| self.wrong_rate(found)) {
            return vec![finding];
        }
        let Signal {
            center: offset,
            width,
            above_noise_db,
        } = signal;
        vec![match near {
            Some(_) => Finding::Undecodable {
                width: Hertz(width),
                above_noise_db,
                symbol_rate,
            },
            None => Finding::OffCentre {
                by: Hertz(offset - tuned.0),
                offset: Hertz(offset),
                frequency: center.map(|center| Hertz(center.0 + offset)),
            },
        }]
    }

    fn of_audio(&self, stretch: &[Iq], spectrum: &Spectrum) -> Vec<Finding> {
        let symbol_rate = symbol_rate::of_audio(stretch, self.rate, spectrum.bandwidth(0.5));
        let thin = spectrum.density(30.0..130.0) < LEAST_BASS * spectrum.density(500.0..1500.0);
        let mut findings = Vec::from_iter(symbol_rate.and_then(|found| self.wrong_rate(found)));
        if thin {
            findings.push(Finding::SpeakerAudio);
        } else if findings.is_empty() {
            findings.push(symbol_rate.map_or(Finding::NoData, |symbol_rate| {
                Finding::UndecodableAudio { symbol_rate }
            }));
        }
        findings
    }

    fn wrong_rate(&self, symbol_rate: f64) -> Option<Finding> {
        let right = symbol_rate::KNOWN
            .iter()
            .any(|known| (symbol_rate / known - 1.0).abs() < RATE_TOLERANCE);
        (!right).then(|| Finding::WrongRate {
            symbol_rate,
            rates: symbol_rate::true_rates(self.rate, symbol_rate),
        })
    }
}

fn ripple(samples: &[Iq]) -> f32 {
    let mean = samples.iter().sum::<Iq>() / samples.len() as f32;
    let moment = |order| {
        samples
            .iter()
            .map(|sample| f64::from((sample - mean).norm_sqr()).powi(order))
            .sum::<f64>()
    };
    (moment(2) * samples.len() as f64 / moment(1).powi(2)) as f32
}

/// Clipping below the file's own full scale, in samples whose peak is 1. Sound IQ is round, and
/// never has I and Q at their peak together.
fn flat_tops(samples: &[Iq], kind: Kind) -> Option<Finding> {
    let share =
        |flat: fn(&&Iq) -> bool| samples.iter().filter(flat).count() as f64 / samples.len() as f64;
    let either = share(|sample| sample.re.abs().max(sample.im.abs()) >= CLIPPING);
    let clipped = match kind {
        Kind::Iq => share(|sample| sample.re.abs().min(sample.im.abs()) >= CLIPPING) > 0.01,
        Kind::Audio => either > 0.2,
    };
    // Noise of a step or two is all corners and zeros as well.
    let coarse = !samples
        .iter()
        .any(|sample| (0.05..0.3).contains(&sample.re.abs()));
    (clipped && !coarse).then_some(Finding::Clipping { share: either })
}
