//! Takes clicks and a steady tone out of one channel at 48 kS/s.

use std::f32::consts::TAU;
use std::sync::Arc;

use rustfft::{Fft, FftPlanner};

use crate::{Iq, SAMPLE_RATE};

const RATE: f32 = SAMPLE_RATE as f32;
/// A sample is a click if its |I| + |Q| is this many times the mean of the last few.
const CLICK: f32 = 4.0;
/// The newest sample's share of that mean. An abrupt start loses its first three samples.
const CLICK_AVERAGING: f32 = 1.0 / 8.0;

/// Samples in a transform, and from the first of a look's two transforms to the second.
const TRANSFORM: usize = 1024;
const HOP: usize = TRANSFORM / 2;
/// Samples from one look for a tone to the next, unless the last has to be confirmed.
const REST: usize = 2560;
/// Bins either side of the centre that are the channel: 6.5 kHz.
const REACH: usize = 139;
/// The share of the channel's power from which a line may be a tone. It is let go at a third of that.
const SHARE: f32 = 0.18;
/// How far, in radians a sample, a tone may move between two looks: 6 Hz.
const STEADY: f32 = TAU * 6.0 / RATE;
/// Under FM, taking a tone away must leave at most this part of the envelope's ripple.
const RIPPLE_LEFT: f32 = 0.7;

/// Samples over which the notch sums what it has left.
const RUN: usize = 32;
/// What the tone's estimate takes of that each run. It makes the notch 10 Hz wide.
const STEP: f32 = 1.0 / 48.0;

/// A tone: its value at the next sample, and its turn in radians a sample.
#[derive(Clone, Copy)]
struct Tone {
    value: Iq,
    turn: f32,
}

/// Takes a tone away, and follows its level and frequency.
struct Notch {
    tone: Tone,
    /// The tone's turn from the start of a run to each sample, and to the next run.
    turns: [Iq; RUN + 1],
    done: usize,
    left: Iq,
}

impl Notch {
    fn new(tone: Tone) -> Self {
        let mut turns = [Iq::ONE; RUN + 1];
        let step = Iq::cis(tone.turn);
        (0..RUN).for_each(|n| turns[n + 1] = turns[n] * step);
        Self {
            tone,
            turns,
            done: 0,
            left: Iq::ZERO,
        }
    }

    fn run(&mut self, samples: &mut [Iq]) {
        for sample in samples {
            let turn = self.turns[self.done];
            *sample -= self.tone.value * turn;
            self.left += *sample * turn.conj();
            self.done += 1;
            if self.done == RUN {
                let (Tone { value, turn }, error) = (self.tone, self.left / RUN as f32);
                let ahead = (error * value.conj()).im / (value.norm_sqr() + f32::MIN_POSITIVE);
                *self = Self::new(Tone {
                    value: (value + error * STEP) * self.turns[RUN],
                    turn: turn + ahead.clamp(-1.0, 1.0) * (STEP * STEP / 4.0 / RUN as f32),
                });
            }
        }
    }
}

/// An impulse blanker, and a notch that finds its own tone within a tenth of a second.
///
/// The result does not depend on how the input is cut.
pub struct Suppressor {
    under_fm: bool,
    mean: f32,
    notch: Option<Notch>,
    transform: Arc<dyn Fft<f32>>,
    window: Vec<f32>,
    /// Samples until the next look begins, and the samples of the look under way.
    resting: usize,
    look: Vec<Iq>,
    /// The turn of the line that the last look found.
    suspect: Option<f32>,
}

impl Default for Suppressor {
    /// For signals that have no strong line of their own.
    fn default() -> Self {
        let hann = |n: usize| 0.5 - 0.5 * (TAU * n as f32 / TRANSFORM as f32).cos();
        Self {
            under_fm: false,
            mean: f32::INFINITY,
            notch: None,
            transform: FftPlanner::new().plan_fft_forward(TRANSFORM),
            window: (0..TRANSFORM).map(hann).collect(),
            resting: 0,
            look: Vec::new(),
            suspect: None,
        }
    }
}

/// The bins of the channel.
fn channel() -> impl Iterator<Item = usize> {
    (TRANSFORM - REACH..TRANSFORM).chain(0..=REACH)
}

impl Suppressor {
    /// For FM, whose carrier is a line too. A line is then a tone only if the envelope is steadier
    /// without it.
    pub fn under_fm() -> Self {
        Self {
            under_fm: true,
            ..Self::default()
        }
    }

    /// Cleans the next samples. Those that are not numbers, or absurdly large, become zero.
    pub fn run(&mut self, mut samples: &mut [Iq]) {
        self.blank(samples);
        while !samples.is_empty() {
            let wanted = match self.resting {
                0 => TRANSFORM + HOP - self.look.len(),
                resting => resting,
            };
            let (now, later) = samples.split_at_mut(wanted.min(samples.len()));
            match self.resting {
                0 => self.look.extend(&*now),
                _ => self.resting -= now.len(),
            }
            if let Some(notch) = &mut self.notch {
                notch.run(now);
            }
            if self.look.len() == TRANSFORM + HOP {
                self.decide();
                self.look.clear();
            }
            samples = later;
        }
    }

    fn blank(&mut self, samples: &mut [Iq]) {
        let mut mean = self.mean;
        if let Some(first) = samples.first().filter(|_| mean == f32::INFINITY) {
            mean = first.l1_norm().min(1e6);
        }
        for sample in samples {
            let size = sample.l1_norm();
            let sane = size < 1e9;
            if !(sane && size <= CLICK * mean) {
                *sample = Iq::ZERO;
            }
            // The constant keeps silence from leading to numbers that are slow to work with.
            let size = if sane { size + 1e-20 } else { 0.0 };
            mean = mean * (1.0 - CLICK_AVERAGING) + size * CLICK_AVERAGING;
        }
        self.mean = mean;
    }

    fn spectrum(&self, samples: &[Iq]) -> Vec<Iq> {
        let weighted = samples.iter().zip(&self.window);
        let mut bins = Vec::from_iter(weighted.map(|(sample, weight)| sample * weight));
        self.transform.process(&mut bins);
        bins
    }

    /// The turn of the look's strongest line, if it has `share` of the power.
    fn line(&self, share: f32) -> Option<f32> {
        let first = self.spectrum(&self.look);
        let power = |bin: usize| first[bin % TRANSFORM].norm_sqr();
        let peak = channel().max_by(|&a, &b| power(a).total_cmp(&power(b)))?;
        let line = power(peak + TRANSFORM - 1) + power(peak) + power(peak + 1);
        if line <= share * channel().map(power).sum::<f32>() {
            return None;
        }
        let centre = TAU * (((peak + HOP) % TRANSFORM) as f32 - HOP as f32) / TRANSFORM as f32;
        let turned = self.spectrum(&self.look[HOP..])[peak] * first[peak].conj();
        // A bin's own frequency makes half a turn in a hop if its number is odd.
        let beyond = if peak % 2 == 1 { -turned } else { turned };
        Some(centre + beyond.arg() / HOP as f32)
    }

    fn decide(&mut self) {
        self.resting = REST;
        let share = if self.notch.is_some() {
            SHARE / 3.0
        } else {
            SHARE
        };
        let line = self.line(share);
        let suspect = std::mem::replace(&mut self.suspect, line);
        let Some(turn) = line else {
            self.notch = None;
            return;
        };
        let is_here = |other: f32| (other - turn).abs() < STEADY;
        if let Some(notch) = &self.notch {
            if is_here(notch.tone.turn) {
                return;
            }
            // The strongest line may be the wanted signal's, for a while.
            let power = self.look.iter().map(Iq::norm_sqr).sum::<f32>() / self.look.len() as f32;
            if self.fitted(notch.tone.turn).value.norm_sqr() < share * power {
                self.notch = None;
            }
        }
        match suspect {
            None => self.resting = 0,
            Some(suspect) if is_here(suspect) => {
                let tone = self.fitted(turn);
                if !self.under_fm || self.steadies_the_envelope(tone) {
                    self.notch = Some(Notch::new(tone));
                }
            }
            Some(_) => {}
        }
    }

    /// The tone of this turn that best fits the look.
    fn fitted(&self, turn: f32) -> Tone {
        let step = Iq::cis(turn);
        let sum = self
            .look
            .iter()
            .fold(Iq::ZERO, |sum, sample| (sum + sample) * step);
        Tone {
            value: sum / self.look.len() as f32,
            turn,
        }
    }

    fn steadies_the_envelope(&self, tone: Tone) -> bool {
        let with = &self.look[HOP..];
        let (mut without, mut value, back) = (with.to_vec(), tone.value, Iq::cis(-tone.turn));
        for sample in without.iter_mut().rev() {
            value *= back;
            *sample -= value;
        }
        self.ripple(without) < RIPPLE_LEFT * self.ripple(with.to_vec())
    }

    /// How much the power within the channel varies, against its mean: 0 for FM and 1 for noise.
    fn ripple(&self, mut samples: Vec<Iq>) -> f32 {
        // Transforming twice only reverses the time.
        self.transform.process(&mut samples);
        samples[REACH + 1..TRANSFORM - REACH].fill(Iq::ZERO);
        self.transform.process(&mut samples);
        let inner = &samples[16..TRANSFORM - 16];
        let powers = || inner.iter().map(|sample| f64::from(sample.norm_sqr()));
        let (sum, squares): (f64, f64) =
            (powers().sum(), powers().map(|power| power * power).sum());
        (squares * inner.len() as f64 / (sum * sum) - 1.0) as f32
    }
}

#[cfg(test)]
mod tests {
    use twoslot_channel::Channel;

    use super::*;
    use crate::Hertz;

    /// Two seconds of FM by a tone of 170 Hz, with this index.
    fn fm(index: f64) -> Vec<twoslot_channel::Iq> {
        let phase = |n: u32| index * (f64::from(n) * 0.022).sin();
        (0..96_000)
            .map(|n| twoslot_channel::Iq::cis(phase(n)))
            .collect()
    }

    fn through(channel: Channel, signal: &[twoslot_channel::Iq]) -> Vec<Iq> {
        let narrow = |x: twoslot_channel::Iq| Iq::new(x.re as f32, x.im as f32);
        channel.apply(signal).into_iter().map(narrow).collect()
    }

    fn cleaned(mut suppressor: Suppressor, mut samples: Vec<Iq>, block: usize) -> Vec<Iq> {
        samples
            .chunks_mut(block)
            .for_each(|block| suppressor.run(block));
        samples
    }

    #[test]
    fn a_tone_and_clicks_are_taken_from_under_fm_however_the_input_is_cut() {
        let clean = through(Channel::new(1), &fm(5.0));
        for hertz in [1700.0, -3210.5] {
            let spoilt = through(
                Channel::new(1).tone(Hertz(hertz), 6.0).impulses(20.0),
                &fm(5.0),
            );
            let [whole, cut] =
                [96_000, 77].map(|block| cleaned(Suppressor::under_fm(), spoilt.clone(), block));
            assert!(whole == cut);
            let errors = whole.iter().zip(&clean).skip(9600);
            let error: f32 = errors.map(|(got, sent)| (got - sent).norm_sqr()).sum();
            assert!(error / 86_400.0 < 0.03, "{hertz} Hz: {error}");
        }
    }

    #[test]
    fn an_fm_carrier_is_no_tone_whether_weak_or_strong() {
        for (index, db) in [
            (0.0, 40.0),
            (0.0, 3.0),
            (1.0, 40.0),
            (1.0, 6.0),
            (3.8, 15.0),
        ] {
            let channel = Channel::new(2).carrier_offset(Hertz(730.0));
            let signal = through(channel.carrier_to_noise_db(db, Hertz(12_500.0)), &fm(index));
            let got = cleaned(Suppressor::under_fm(), signal.clone(), 1000);
            let changed = got.iter().zip(&signal).filter(|(got, sent)| got != sent);
            assert!(changed.count() < 50, "index {index} at {db} dB");
        }
    }

    #[test]
    fn the_notch_lets_go_of_a_tone_that_ends() {
        let mut samples = through(Channel::new(1).eb_n0_db(10.0), &fm(30.0));
        let clean = samples.clone();
        (0..48_000).for_each(|n| samples[n] += 3.0 * Iq::cis(n as f32 / 8.0));
        let got = cleaned(Suppressor::default(), samples, 1000);
        assert!((got[40_000] - clean[40_000]).norm() < 0.2);
        assert!(got[60_000..] == clean[60_000..]);
    }
}
