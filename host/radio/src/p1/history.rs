//! The input, filtered and at half its rate, kept for as long as a frame may need it.

use std::f32::consts::FRAC_PI_4;

use super::{RATE, STRIDE, filter};
use crate::{Block, Iq, Kind, SAMPLE_RATE};

const INPUT_TAPS: usize = 40;
/// Wide enough for the signal when its carrier is 2.5 kHz off.
const INPUT_CUTOFF: f32 = 6000.0 / SAMPLE_RATE as f32;
const SYMBOL_TAPS: usize = 32;
/// Just wide enough for the signal.
const SYMBOL_CUTOFF: f32 = 3100.0 / RATE as f32;
/// Silence put before the input, so that a frame may start on its first sample.
pub const LEAD: usize = 64;
/// Samples needed on either side of the symbols that are asked for.
pub const MARGIN: usize = SYMBOL_TAPS / 2 + 1;

/// Where a frame is, and how to bring it to baseband.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    /// The instant before the first symbol's step of phase, in samples.
    pub start: f64,
    /// The carrier: radians a sample in IQ, and the resting level in audio.
    pub centre: f32,
    /// Radians a sample for each unit above `centre`. Negative if the input is mirrored.
    pub scale: f32,
}

/// Samples at baseband, as their two parts.
pub struct Baseband {
    re: Vec<f32>,
    im: Vec<f32>,
    /// How far the frame's start lies beyond sample `SYMBOL_TAPS / 2 - 1`.
    fraction: f32,
}

impl Baseband {
    /// The filtered signal at the instants between symbols, turned back by an eighth of a turn a
    /// symbol. The steps between the points are then whole quarter turns.
    pub fn points(&self) -> Vec<Iq> {
        let centre = (SYMBOL_TAPS / 2 - 1) as f32 + self.fraction;
        let taps = filter::low_pass::<SYMBOL_TAPS>(SYMBOL_CUTOFF, centre);
        let eighths: [Iq; 8] = std::array::from_fn(|n| Iq::cis(-FRAC_PI_4 * n as f32));
        let starts = (0..=self.re.len() - SYMBOL_TAPS)
            .step_by(STRIDE)
            .enumerate();
        let point = |at| {
            Iq::new(
                filter::apply(&taps, &self.re[at..]),
                filter::apply(&taps, &self.im[at..]),
            )
        };
        starts.map(|(n, at)| point(at) * eighths[n % 8]).collect()
    }

    /// The power halfway through the step of symbol `n`.
    pub fn power_within(&self, n: usize) -> f32 {
        let at = SYMBOL_TAPS / 2 - 1
            + STRIDE * n
            + (self.fraction + STRIDE as f32 / 2.0).round() as usize;
        self.re[at].powi(2) + self.im[at].powi(2)
    }
}

/// The recent input. Audio is kept in the real part.
pub struct History {
    kind: Kind,
    taps: [f32; INPUT_TAPS],
    unfiltered: [Vec<f32>; 2],
    parts: [Vec<f32>; 2],
    /// The number of the oldest sample.
    first: usize,
}

impl History {
    pub fn new(kind: Kind) -> Self {
        let delay = INPUT_TAPS / 2;
        Self {
            kind,
            taps: filter::low_pass(INPUT_CUTOFF, delay as f32),
            unfiltered: [vec![0.0; delay], vec![0.0; delay]],
            parts: [vec![0.0; LEAD], vec![0.0; LEAD]],
            first: 0,
        }
    }

    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// The number of the next sample to come.
    pub fn end(&self) -> usize {
        self.first + self.parts[0].len()
    }

    pub fn push(&mut self, block: Block) {
        // Products of four samples must stay finite.
        let sane = |x: f32| if x.abs() < 1e6 { x } else { 0.0 };
        let [re, im] = &mut self.unfiltered;
        match block {
            Block::Iq(samples) => {
                re.extend(samples.iter().map(|sample| sane(sample.re)));
                im.extend(samples.iter().map(|sample| sane(sample.im)));
            }
            Block::Audio(samples) => re.extend(samples.iter().copied().map(sane)),
        }
        im.resize(re.len(), 0.0);
        let count = (re.len() + 2).saturating_sub(INPUT_TAPS) / 2;
        let filtered = if self.kind == Kind::Iq { 2 } else { 1 };
        for (input, output) in self.unfiltered.iter().zip(&mut self.parts).take(filtered) {
            output.extend((0..count).map(|n| filter::apply(&self.taps, &input[2 * n..])));
        }
        self.unfiltered
            .iter_mut()
            .for_each(|input| drop(input.drain(..2 * count)));
    }

    /// Lets go of the samples before number `sample`.
    pub fn forget(&mut self, sample: usize) {
        let count = sample.min(self.end()).saturating_sub(self.first);
        if count > 8192 {
            for part in self.parts.iter_mut().filter(|part| part.len() >= count) {
                part.drain(..count);
            }
            self.first += count;
        }
    }

    /// For `count` samples from `start` on, what changed over the symbol that follows each: the
    /// turn of the phasor in IQ, and the area under the curve in audio.
    pub fn steps(&self, start: usize, count: usize) -> [Vec<f32>; 2] {
        let part = |n: usize, lag: usize| &self.parts[n][start - self.first + lag..][..count];
        if self.kind == Kind::Audio {
            // The phase at a sample is the area up to it, by the trapezium rule.
            let mut areas = vec![0.0; count];
            for lag in 0..=STRIDE {
                let weight = if lag % STRIDE == 0 { 0.5 } else { 1.0 };
                (areas.iter_mut().zip(part(0, lag))).for_each(|(area, x)| *area += weight * x);
            }
            return [areas, vec![0.0; count]];
        }
        let (a, b, c, d) = (part(0, STRIDE), part(1, STRIDE), part(0, 0), part(1, 0));
        [
            (0..count).map(|n| a[n] * c[n] + b[n] * d[n]).collect(),
            (0..count).map(|n| b[n] * c[n] - a[n] * d[n]).collect(),
        ]
    }

    /// The first `symbols` symbols of a frame. Audio is modulated onto a carrier again, so that
    /// one detector serves both kinds of input.
    pub fn baseband(&self, tuning: Tuning, symbols: usize) -> Baseband {
        let first = tuning.start as usize + 1 - SYMBOL_TAPS / 2 - self.first;
        let length = STRIDE * symbols + SYMBOL_TAPS;
        let mut re = self.parts[0][first..][..length].to_vec();
        let mut im = vec![0.0; length];
        if self.kind == Kind::Audio {
            let mut phase = 0.0;
            for (re, im) in re.iter_mut().zip(&mut im) {
                let turn = (*re - tuning.centre) * tuning.scale;
                let middle = phase + turn / 2.0;
                (*im, *re) = middle.sin_cos();
                phase += turn;
                phase -=
                    std::f32::consts::TAU * (phase * (1.0 / std::f32::consts::TAU)) as i32 as f32;
            }
        } else {
            im.copy_from_slice(&self.parts[1][first..][..length]);
            mix(&mut re, &mut im, tuning);
        }
        let fraction = tuning.start.fract() as f32;
        Baseband { re, im, fraction }
    }
}

/// Moves the carrier to zero, and undoes any mirroring.
fn mix(re: &mut [f32], im: &mut [f32], tuning: Tuning) {
    const RUN: usize = 16;
    let within: [Iq; RUN] = std::array::from_fn(|n| Iq::cis(-tuning.centre * n as f32));
    let (mut carrier, turn) = (Iq::ONE, Iq::cis(-tuning.centre * RUN as f32));
    for (re, im) in re.chunks_mut(RUN).zip(im.chunks_mut(RUN)) {
        for ((re, im), within) in re.iter_mut().zip(im).zip(&within) {
            let sample = Iq::new(*re, *im) * (carrier * within);
            (*re, *im) = (sample.re, sample.im * tuning.scale);
        }
        carrier *= turn;
    }
}
