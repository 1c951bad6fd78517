//! The constant that many tuners add, which shows as a spike at the centre of the spectrum.

use crate::Iq;

/// Blocks a second.
const BLOCKS: u32 = 100;
/// What is left of a block's weight after the next. It halves in 1.4 s.
const KEPT: f64 = 0.995;
/// The mean is believed once its power is this share of a block's, over the number of blocks. A
/// P25 signal alone gives a tenth of that.
const SIGNIFICANT: f64 = 0.2;
/// A block whose mean has less than this share of the estimate's power shows that it has gone.
const GONE: f64 = 0.06;
/// A spike weaker than this share of an FM signal does it no harm.
const HARMLESS: f32 = 0.003;

/// Estimates the spike from the mean of the samples so far.
///
/// Quiet blocks weigh the most, so that a strong burst leaves no offset under a weak one. The result
/// does not depend on how the input is cut.
pub struct DcBlocker {
    length: usize,
    block: Vec<Iq>,
    sum: num_complex::Complex64,
    weight: f64,
    /// For FM: how much steadier the envelope has lately been without the mean.
    steadier: Option<f32>,
    offset: Iq,
}

/// The mean of each of a sample's two `parts`, summed side by side.
fn mean(block: &[Iq], parts: impl Fn(Iq) -> [f32; 2]) -> [f32; 2] {
    let (mut sums, runs) = ([[0.0; 2]; 8], block.as_chunks::<8>().0);
    for run in runs {
        for (sum, &sample) in sums.iter_mut().zip(run) {
            let [a, b] = parts(sample);
            *sum = [sum[0] + a, sum[1] + b];
        }
    }
    [0, 1].map(|part| sums.iter().map(|sum| sum[part]).sum::<f32>() / (8 * runs.len()) as f32)
}

impl DcBlocker {
    /// For signals that have no line of their own at the centre, at `rate` samples a second.
    pub fn new(rate: u32) -> Self {
        Self {
            length: (rate / BLOCKS).max(8) as usize,
            block: Vec::new(),
            sum: Default::default(),
            weight: 0.0,
            steadier: None,
            offset: Iq::ZERO,
        }
    }

    /// For FM, whose own carrier may be the mean. Taking that away would ripple the envelope.
    pub fn under_fm(rate: u32) -> Self {
        Self {
            steadier: Some(0.0),
            ..Self::new(rate)
        }
    }

    /// The `samples` without the spike. They are put in `out` if there is one.
    pub fn remove<'a>(&mut self, samples: &'a [Iq], out: &'a mut Vec<Iq>) -> &'a [Iq] {
        out.clear();
        let mut done = 0;
        while done < samples.len() {
            let run = &samples[done..samples.len().min(done + self.length - self.block.len())];
            if self.offset != Iq::ZERO || !out.is_empty() {
                out.extend(&samples[out.len()..done]);
                out.extend(run.iter().map(|sample| sample - self.offset));
            }
            done += run.len();
            self.block.extend(run);
            if self.block.len() == self.length {
                self.update();
                self.block.clear();
            }
        }
        if out.is_empty() { samples } else { out }
    }

    fn update(&mut self) {
        let [re, im] = mean(&self.block, |sample| [sample.re, sample.im]);
        let spread = |sample: Iq| [(sample.re - re).powi(2), (sample.im - im).powi(2)];
        let power: f32 = mean(&self.block, spread).iter().sum();
        // Digital silence and a bare carrier tell nothing, and neither does what is not a number.
        if !(power.is_normal() && power > 1e-6 * (re * re + im * im)) {
            return;
        }
        // A carrier on the centre looks like a spike until it ends, and must then leave no ghost.
        let known = (self.sum / self.weight).norm_sqr();
        if known > SIGNIFICANT * f64::from(power) && f64::from(re * re + im * im) < GONE * known {
            (self.sum, self.weight) = Default::default();
        }
        let weight = f64::from(power).recip();
        self.sum = KEPT * self.sum + weight * num_complex::Complex::new(f64::from(re), im.into());
        self.weight = KEPT * self.weight + weight;
        let estimate = self.sum / self.weight;
        let mut believed = estimate.norm_sqr() * self.weight > SIGNIFICANT;
        let estimate = Iq::new(estimate.re as f32, estimate.im as f32);
        if let Some(steadier) = &mut self.steadier {
            believed &= estimate.norm_sqr() > HARMLESS * power;
            if believed {
                let gain = ripple(&self.block, Iq::ZERO) - ripple(&self.block, estimate);
                *steadier += 0.3 * (gain - *steadier);
            }
            believed &= *steadier > 0.0;
        }
        self.offset = if believed { estimate } else { Iq::ZERO };
    }
}

/// How much the power around `centre` varies, against its mean: 0 for FM and 1 for noise.
fn ripple(block: &[Iq], centre: Iq) -> f32 {
    let [power, _] = mean(block, |sample| [(sample - centre).norm_sqr(), 0.0]);
    let off = |sample: Iq| [((sample - centre).norm_sqr() / power - 1.0).powi(2), 0.0];
    // `min` also turns a NaN into noise.
    mean(block, off)[0].min(1.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A second of FM with this index, whose carrier is on the centre.
    fn tone(index: f32) -> Vec<Iq> {
        Vec::from_iter((0..48_000).map(|n| Iq::cis(index * (n as f32 * 0.13).sin())))
    }

    fn cleaned(mut spike: DcBlocker, signal: &[Iq], block: usize) -> Vec<Iq> {
        let mut spare = Vec::new();
        let blocks = signal.chunks(block);
        Vec::from_iter(blocks.flat_map(|block| spike.remove(block, &mut spare).to_vec()))
    }

    #[test]
    fn a_constant_is_removed_however_the_input_is_cut() {
        // This index leaves no carrier.
        let signal = tone(2.405);
        let spoilt = Vec::from_iter(signal.iter().map(|sample| sample + Iq::new(2.0, -1.0)));
        for new in [DcBlocker::new, DcBlocker::under_fm] {
            let [whole, cut] = [48_000, 77].map(|block| cleaned(new(48_000), &spoilt, block));
            assert!(whole == cut);
            let mut errors = whole.iter().zip(&signal).skip(4800);
            assert!(errors.all(|(got, sent)| (got - sent).norm() < 0.03));
        }
    }

    #[test]
    fn a_carrier_that_ends_leaves_nothing_behind() {
        let mut signal = Vec::from_iter(tone(2.405).iter().map(|sample| 0.1 * sample));
        signal[..24_000]
            .iter_mut()
            .for_each(|sample| *sample += 1.0);
        for new in [DcBlocker::new, DcBlocker::under_fm] {
            assert!(cleaned(new(48_000), &signal, 1000)[24_480..] == signal[24_480..]);
        }
    }

    #[test]
    fn the_carrier_of_an_fm_signal_stays() {
        let signal = tone(1.0);
        assert!(cleaned(DcBlocker::under_fm(48_000), &signal, 1000) == signal);
    }
}
