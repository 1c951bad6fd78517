//! IQ to frequency, with carrier detection.
//!
//! A narrow channel filter keeps the discriminator above its threshold on weak signals, but cuts
//! into a wide one. Both filters run, and the one whose output has the steadier envelope is used.

use std::f32::consts::TAU;

use twoslot_dsp::filter::{Decimator, low_pass};
use twoslot_dsp::{Iq, SAMPLE_RATE};

/// Outputs a second.
pub const RATE: f64 = SAMPLE_RATE as f64 / 2.0;
/// The farthest from the centre that a signal of this channel lies, in hertz.
pub const CHANNEL_EDGE: f32 = 4000.0;

const TAPS: usize = 96;
const CUTOFFS: [f64; 2] = [4000.0, 8500.0];
/// Outputs between decisions: 10 ms.
const BLOCK: usize = 240;
/// The farthest that the filters follow a carrier, in hertz.
const PULL: f32 = 2500.0;
/// Keeps the fourth power of any input finite.
const LARGEST_INPUT: f32 = 1e9;

/// Mean fourth power over squared mean power is 1 for a clean carrier and 2 for noise.
const NOISE_RIPPLE: f32 = 2.0;
const CARRIER_ON_RIPPLE: f32 = 1.5;
const CARRIER_OFF_RIPPLE: f32 = 1.7;
/// Between these ripples noise begins to make clicks. From the second on, a step of phase counts for
/// less if the power across it is under [`WEAK_STEP`] times the mean.
const CLICK_RIPPLE: (f32, f32) = (1.2, 1.5);
const WEAK_STEP: f32 = 0.45;

struct Branch {
    /// I and Q: the filter, and its outputs after the last one of the segment before.
    parts: [(Decimator, Vec<f32>); 2],
    power: f64,
    power_squared: f64,
    ripple: f32,
}

pub struct Discriminator {
    branches: [Branch; 2],
    chosen: usize,
    /// Where the filters are centred, in hertz, and where they were before the last decision.
    centre: f32,
    old_centre: f32,
    /// The oscillator at each sample up to the next decision.
    oscillator: Vec<Iq>,
    mixed: Vec<Iq>,
    /// Samples since the last decision.
    inputs: usize,
    frequency_sum: f32,
    carrier: bool,
    /// The size from which a step of phase counts in full.
    full_step: f32,
}

/// The angle of a point in turns, to within 2e-6, and without a branch. The origin's is zero.
fn turns(re: f32, im: f32) -> f32 {
    const SERIES: [f32; 5] = [0.020_835_1, -0.085_133, 0.180_141, -0.330_299_5, 0.999_866];
    let (x, y) = (re.abs(), im.abs());
    let (less, more) = if x < y { (x, y) } else { (y, x) };
    let ratio = less / (more + f32::MIN_POSITIVE);
    let octant = SERIES
        .iter()
        .fold(0.0, |sum, term| sum * ratio * ratio + term)
        * ratio
        / TAU;
    let quadrant = if x < y { 0.25 - octant } else { octant };
    (if re < 0.0 { 0.5 - quadrant } else { quadrant }).copysign(im)
}

impl Discriminator {
    pub fn new() -> Self {
        Self {
            branches: CUTOFFS.map(|cutoff| {
                let taps = low_pass(TAPS, SAMPLE_RATE.into(), cutoff);
                Branch {
                    parts: [taps.clone(), taps].map(|taps| (Decimator::new(taps, 2), vec![0.0])),
                    power: 0.0,
                    power_squared: 0.0,
                    ripple: NOISE_RIPPLE,
                }
            }),
            chosen: 0,
            centre: 0.0,
            old_centre: 0.0,
            oscillator: vec![Iq::ONE; 2 * BLOCK],
            mixed: Vec::new(),
            inputs: 0,
            frequency_sum: 0.0,
            carrier: false,
            full_step: 0.0,
        }
    }

    pub fn carrier(&self) -> bool {
        self.carrier
    }

    /// Takes samples up to the next decision, appends the frequency in hertz for every second one,
    /// and gives back the rest.
    pub fn run<'a>(&mut self, samples: &'a [Iq], out: &mut Vec<f32>) -> &'a [Iq] {
        let (segment, rest) = samples.split_at(samples.len().min(2 * BLOCK - self.inputs));
        let pairs = segment.iter().zip(&self.oscillator[self.inputs..]);
        self.mixed.clear();
        self.mixed.extend(pairs.map(|(sample, oscillator)| {
            let sane = |x: f32| if x.abs() < LARGEST_INPUT { x } else { 0.0 };
            Iq::new(sane(sample.re), sane(sample.im)) * oscillator
        }));
        for branch in &mut self.branches {
            for (side, (filter, outputs)) in branch.parts.iter_mut().enumerate() {
                outputs.drain(..outputs.len() - 1);
                filter.run(
                    self.mixed
                        .iter()
                        .map(|sample| if side == 0 { sample.re } else { sample.im }),
                    outputs,
                );
            }
            let [(_, re), (_, im)] = &branch.parts;
            let powers = re[1..]
                .iter()
                .zip(&im[1..])
                .map(|(re, im)| f64::from(re * re + im * im));
            (branch.power, branch.power_squared) = powers
                .fold((branch.power, branch.power_squared), |sums, power| {
                    (sums.0 + power, sums.1 + power * power)
                });
        }

        let [(_, re), (_, im)] = &self.branches[self.chosen].parts;
        let points = |from: usize| {
            re[from..]
                .iter()
                .zip(&im[from..])
                .map(|(&re, &im)| Iq::new(re, im))
        };
        let steps = points(1)
            .zip(points(0))
            .map(|(now, before)| now * before.conj());
        let known = out.len();
        // A click comes where the envelope all but vanishes, so weak steps count for less.
        let full = self.full_step;
        let weight = |step: Iq| (step.norm_sqr().sqrt() / full).min(1.0);
        out.extend(steps.map(|step| turns(step.re, step.im) * RATE as f32 * weight(step)));
        // A new centre takes half the filter's length to come out of it. Adding it early would click.
        let mut sum = self.frequency_sum;
        for (place, frequency) in (self.inputs / 2..).zip(&mut out[known..]) {
            *frequency += if place < TAPS / 4 {
                self.old_centre
            } else {
                self.centre
            };
            sum += *frequency;
        }
        self.frequency_sum = sum;
        self.inputs += segment.len();
        if self.inputs == 2 * BLOCK {
            self.decide();
        }
        rest
    }

    fn decide(&mut self) {
        let powers = self
            .branches
            .each_ref()
            .map(|branch| branch.power / BLOCK as f64);
        for branch in &mut self.branches {
            let ripple = branch.power_squared * BLOCK as f64 / branch.power.powi(2);
            // `min` also turns the NaN of digital silence into noise.
            branch.ripple += 0.4 * ((ripple as f32).min(1.1 * NOISE_RIPPLE) - branch.ripple);
            (branch.power, branch.power_squared) = (0.0, 0.0);
        }
        self.chosen = usize::from(self.branches[1].ripple < self.branches[0].ripple);
        let noisiness = (self.branches[self.chosen].ripple - CLICK_RIPPLE.0)
            / (CLICK_RIPPLE.1 - CLICK_RIPPLE.0);
        self.full_step = powers[self.chosen] as f32 * noisiness.clamp(0.0, 1.0) * WEAK_STEP;
        let mean = self.frequency_sum / BLOCK as f32;
        (self.frequency_sum, self.inputs, self.old_centre) = (0.0, 0, self.centre);

        let limit = if self.carrier {
            CARRIER_OFF_RIPPLE
        } else {
            CARRIER_ON_RIPPLE
        };
        self.carrier = self.branches[self.chosen].ripple < limit && mean.abs() < CHANNEL_EDGE;
        self.centre += if self.carrier {
            0.1 * (mean.clamp(-PULL, PULL) - self.centre)
        } else {
            -0.005 * self.centre
        };
        if self.centre.abs() < 1e-3 {
            self.centre = 0.0;
        }
        // Each stretch is all that came before it, turned further.
        let (last, turn) = (
            self.oscillator[2 * BLOCK - 1],
            -TAU * self.centre / SAMPLE_RATE as f32,
        );
        self.oscillator[0] = last / last.norm() * Iq::cis(turn);
        for known in (0..=(2 * BLOCK).ilog2()).map(|power| 1 << power) {
            let ((before, after), step) = (
                self.oscillator.split_at_mut(known),
                Iq::cis(turn * known as f32),
            );
            after
                .iter_mut()
                .zip(before)
                .for_each(|(after, before)| *after = *before * step);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn angles_match_the_standard_librarys() {
        for point in (-499..500).map(|n| Iq::from_polar(3.0, n as f32 * TAU / 1000.0)) {
            assert!(
                (turns(point.re, point.im) - point.arg() / TAU).abs() < 2e-6,
                "{point}"
            );
        }
    }
}
