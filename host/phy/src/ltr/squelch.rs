//! Detects CTCSS and DCS in the band below the voice.

use std::f64::consts::TAU;

use twoslot_protocol::ltr::{Ctcss, Dcs, Squelch};

use super::LOW_RATE;
use twoslot_dsp::filter::{Fir, History, dot, low_pass};

const RATE: f64 = LOW_RATE / 2.0;
/// Samples between looks: 50 ms.
const HOP: usize = 50;
/// Samples that a tone is measured on. They resolve the closest tones, 2.3 Hz apart.
const TONE_SPAN: usize = 250;
/// The share of the band's power that a tone must hold.
const TONE_SHARE: f32 = 0.7;
/// Samples that a code is measured on: two words and a bit.
const SPAN: usize = 352;
const DCS_BIT: f32 = (RATE / Dcs::BIT_RATE) as f32;
/// The corner frequencies of AC coupling that are tried, in hertz.
const DROOPS: [f32; 4] = [0.0, 7.0, 15.0, 30.0];
/// The least power of a code's bits over that of the rest.
const DCS_QUALITY: f32 = 6.0;
/// Looks in a row that must agree before the result changes.
const AGREEMENT: u8 = 3;

pub struct SquelchDetector {
    filter: Fir,
    skip: bool,
    history: History,
    /// Each tone with its cosine and sine.
    tones: Vec<(Ctcss, [Vec<f32>; 2])>,
    inverted: bool,
    until_look: usize,
    current: Option<Squelch>,
    candidate: Option<Squelch>,
    agreeing: u8,
}

impl SquelchDetector {
    pub fn new(inverted: bool) -> Self {
        let wave = |tone: Ctcss, phase: f64| {
            (0..TONE_SPAN)
                .map(|n| (TAU * (tone.hertz() * n as f64 / RATE + phase)).cos() as f32)
                .collect()
        };
        Self {
            filter: Fir::new(low_pass(96, LOW_RATE, 285.0)),
            skip: false,
            history: History::new(SPAN),
            tones: Ctcss::all()
                .map(|tone| (tone, [wave(tone, 0.0), wave(tone, 0.25)]))
                .collect(),
            inverted,
            until_look: HOP,
            current: None,
            candidate: None,
            agreeing: 0,
        }
    }

    /// Gives the new result when it changes. While `masked` there is none.
    pub fn push(&mut self, sample: f32, masked: bool) -> Option<Option<Squelch>> {
        let smooth = self.filter.filter(sample);
        self.skip = !self.skip;
        if self.skip {
            return None;
        }
        self.history.push(smooth);
        self.until_look -= 1;
        if self.until_look > 0 {
            return None;
        }
        self.until_look = HOP;
        let seen = if masked {
            None
        } else {
            self.tone()
                .map(Squelch::Ctcss)
                .or_else(|| self.code().map(Squelch::Dcs))
        };
        self.agreeing = if seen == self.candidate {
            self.agreeing.saturating_add(1)
        } else {
            1
        };
        self.candidate = seen;
        (self.agreeing >= AGREEMENT && seen != self.current).then(|| {
            self.current = seen;
            seen
        })
    }

    fn tone(&self) -> Option<Ctcss> {
        let samples = centred(&self.history.samples()[SPAN - TONE_SPAN..]);
        let power = |waves: &[Vec<f32>; 2]| {
            waves
                .iter()
                .map(|wave| dot(&samples, wave).powi(2))
                .sum::<f32>()
        };
        let powers = self.tones.iter().map(|(tone, waves)| (*tone, power(waves)));
        let (tone, power) = powers.max_by(|a, b| a.1.total_cmp(&b.1))?;
        (2.0 * power / TONE_SPAN as f32 > TONE_SHARE * dot(&samples, &samples)).then_some(tone)
    }

    fn code(&self) -> Option<Dcs> {
        let samples = centred(self.history.samples());
        DROOPS.into_iter().find_map(|corner| {
            let mut integral = 0.0;
            let restore = |x: &f32| {
                integral += x * corner * (TAU / RATE) as f32;
                x + integral
            };
            let restored: Vec<f32> = samples.iter().map(restore).collect();
            (0..DCS_BIT as usize).find_map(|phase| self.code_at(&restored[phase..]))
        })
    }

    /// The code whose first bit starts at the first sample.
    fn code_at(&self, samples: &[f32]) -> Option<Dcs> {
        let bits: [f32; 2 * Dcs::BITS] = std::array::from_fn(|k| {
            samples[(k as f32 * DCS_BIT).round() as usize..][1..6]
                .iter()
                .sum()
        });
        let (mut word, mut spread, mut power) = (None, 0.0, 0.0);
        for period in bits.chunks(Dcs::BITS) {
            let mean = period.iter().sum::<f32>() / Dcs::BITS as f32;
            let sliced = period
                .iter()
                .rev()
                .fold(0, |word, &x| word << 1 | u32::from(x > mean));
            if word.replace(sliced).is_some_and(|first| first != sliced) {
                return None;
            }
            for one in [false, true] {
                let side = period.iter().filter(|&&x| (x > mean) == one);
                let level = side.clone().sum::<f32>() / side.clone().count() as f32;
                spread += side.map(|x| (x - level).powi(2)).sum::<f32>();
            }
            power += period.iter().map(|x| (x - mean).powi(2)).sum::<f32>();
        }
        let word = word.filter(|_| power > (DCS_QUALITY + 1.0) * spread)?;
        Dcs::recognize(if self.inverted { !word } else { word })
    }
}

fn centred(samples: &[f32]) -> Vec<f32> {
    let mean = samples.iter().sum::<f32>() / samples.len() as f32;
    samples.iter().map(|x| x - mean).collect()
}
