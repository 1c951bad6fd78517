//! The input, filtered and at half its rate, kept for as long as a frame may need it.

use std::f32::consts::{FRAC_1_SQRT_2 as ROOT, TAU};

use fearless_simd::Level;

use super::{RATE, STRIDE, filter};
use twoslot_dsp::dc_blocker::DcBlocker;
use twoslot_dsp::interference::Suppressor;
use twoslot_dsp::{Block, Iq, Kind, SAMPLE_RATE};

const INPUT_TAPS: usize = 40;
/// Wide enough for the signal when its carrier is 2.5 kHz off.
const INPUT_CUTOFF: f32 = 6000.0 / SAMPLE_RATE as f32;
const SYMBOL_TAPS: usize = 32;
/// Just wide enough for the signal.
const SYMBOL_CUTOFF: f32 = 3100.0 / RATE as f32;
/// The equalizer's filter is short, and falls gently across the signal's band.
const GENTLE_TAPS: usize = 16;
const GENTLE_CUTOFF: f32 = 2400.0 / RATE as f32;
/// Where the equalizer's two samples are, in symbols from a point.
pub const PHASES: [f32; 2] = [-0.2, 0.3];
/// Silence put before the input, so that a frame may start on its first sample.
pub const LEAD: usize = 64;
/// Samples needed on either side of the symbols that are asked for.
pub const MARGIN: usize = SYMBOL_TAPS / 2 + 1;

/// Each an eighth of a turn behind the one before.
const EIGHTHS: [Iq; 8] = [
    Iq::new(1.0, 0.0),
    Iq::new(ROOT, -ROOT),
    Iq::new(0.0, -1.0),
    Iq::new(-ROOT, -ROOT),
    Iq::new(-1.0, 0.0),
    Iq::new(-ROOT, ROOT),
    Iq::new(0.0, 1.0),
    Iq::new(ROOT, ROOT),
];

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
    level: Option<Level>,
}

impl Baseband {
    /// The filtered signal at the instants between symbols, turned back by an eighth of a turn a
    /// symbol. The steps between the points are then whole quarter turns.
    pub fn points(&self) -> Vec<Iq> {
        self.filtered::<SYMBOL_TAPS>(SYMBOL_CUTOFF, 0.0)
    }

    /// The same for the equalizer, twice a symbol.
    pub fn pairs(&self) -> Vec<[Iq; 2]> {
        let [early, late] = PHASES.map(|phase| self.filtered::<GENTLE_TAPS>(GENTLE_CUTOFF, phase));
        early.into_iter().zip(late).map(Into::into).collect()
    }

    /// The signal behind a low-pass filter, `phase` symbols after each instant.
    fn filtered<const TAPS: usize>(&self, cutoff: f32, phase: f32) -> Vec<Iq> {
        let time = (SYMBOL_TAPS / 2 - 1) as f32 + self.fraction + phase * STRIDE as f32;
        let first = (time as usize + 1 - TAPS / 2).min(SYMBOL_TAPS - TAPS);
        let taps = filter::low_pass::<TAPS>(cutoff, time - first as f32);
        let count = (self.re.len() - SYMBOL_TAPS) / STRIDE + 1;
        let [mut re, mut im] = [Vec::new(), Vec::new()];
        filter::decimate::<TAPS, STRIDE>(self.level, &taps, &self.re[first..], count, &mut re);
        filter::decimate::<TAPS, STRIDE>(self.level, &taps, &self.im[first..], count, &mut im);
        let turned = |(n, (re, im)): (usize, (f32, f32))| Iq::new(re, im) * EIGHTHS[n % 8];
        re.into_iter().zip(im).enumerate().map(turned).collect()
    }

    /// The instruction set for its detectors, or `None` for their plain versions.
    pub fn level(&self) -> Option<Level> {
        self.level
    }

    /// The power halfway through the step of symbol `n`, and at its end.
    pub fn powers(&self, n: usize) -> [f32; 2] {
        [0.5, 1.0].map(|part| {
            let within = (self.fraction + part * STRIDE as f32 + 0.5) as usize;
            let at = SYMBOL_TAPS / 2 - 1 + STRIDE * n + within;
            self.re[at].powi(2) + self.im[at].powi(2)
        })
    }
}

/// The recent input. Audio is kept in the real part.
pub struct History {
    kind: Kind,
    /// The instruction set, or `None` for the plain versions.
    pub level: Option<Level>,
    spike: DcBlocker,
    suppressor: Suppressor,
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
            level: Some(Level::new()),
            spike: DcBlocker::new(SAMPLE_RATE),
            suppressor: Suppressor::default(),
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
                let mut spare = Vec::new();
                let mut samples = self.spike.remove(samples, &mut spare).to_vec();
                self.suppressor.run(&mut samples);
                re.extend(samples.iter().map(|sample| sane(sample.re)));
                im.extend(samples.iter().map(|sample| sane(sample.im)));
            }
            Block::Audio(samples) => re.extend(samples.iter().copied().map(sane)),
        }
        im.resize(re.len(), 0.0);
        let count = (re.len() + 2).saturating_sub(INPUT_TAPS) / 2;
        let filtered = if self.kind == Kind::Iq { 2 } else { 1 };
        for (input, output) in self.unfiltered.iter().zip(&mut self.parts).take(filtered) {
            filter::decimate::<INPUT_TAPS, 2>(self.level, &self.taps, input, count, output);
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
    #[inline(always)]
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
        let (mut re, mut im) = (vec![0.0; length], vec![0.0; length]);
        let part = |n: usize| &self.parts[n][first..][..length];
        match self.kind {
            Kind::Audio => widened!(self.level, remodulate(part(0), &mut re, &mut im, tuning)),
            Kind::Iq => widened!(
                self.level,
                mix([part(0), part(1)], &mut re, &mut im, tuning)
            ),
        }
        let fraction = tuning.start.fract() as f32;
        Baseband {
            re,
            im,
            fraction,
            level: self.level,
        }
    }
}

/// Moves the carrier to zero, and undoes any mirroring.
#[inline(always)]
fn mix(input: [&[f32]; 2], re: &mut [f32], im: &mut [f32], tuning: Tuning) {
    const RUN: usize = 32;
    let (step, mut turn) = (Iq::cis(-tuning.centre), Iq::ONE);
    let (mut cosines, mut sines) = ([0.0; RUN], [0.0; RUN]);
    for n in 0..RUN {
        (cosines[n], sines[n]) = (turn.re, turn.im);
        turn *= step;
    }
    let (mut carrier, turn) = (Iq::ONE, Iq::cis(-tuning.centre * RUN as f32));
    let inputs = input[0].chunks(RUN).zip(input[1].chunks(RUN));
    for ((re, im), (x, y)) in re.chunks_mut(RUN).zip(im.chunks_mut(RUN)).zip(inputs) {
        let count = re.len().min(im.len()).min(x.len()).min(y.len()).min(RUN);
        for n in 0..count {
            let sample = Iq::new(x[n], y[n]) * (carrier * Iq::new(cosines[n], sines[n]));
            (re[n], im[n]) = (sample.re, sample.im * tuning.scale);
        }
        carrier *= turn;
    }
}

/// Puts audio on a carrier at zero.
#[inline(always)]
fn remodulate(audio: &[f32], re: &mut [f32], im: &mut [f32], tuning: Tuning) {
    let (scale, mut turns) = (tuning.scale / TAU, 0.0);
    for (phase, sample) in re.iter_mut().zip(audio) {
        let step = (sample - tuning.centre) * scale;
        *phase = turns + step / 2.0;
        turns += step;
    }
    // Adding and taking away this much rounds to a whole number.
    const WHOLE: f32 = 12_582_912.0;
    for (re, im) in re.iter_mut().zip(im) {
        // The series for a quarter of the angle is short, and is squared twice.
        let x = ((*re - (*re + WHOLE - WHOLE)) * (TAU / 4.0)).clamp(-1.0, 1.0);
        let cosine = 1.0 - x * x * (1.0 / 2.0 - x * x * (1.0 / 24.0));
        let quarter = Iq::new(
            cosine,
            x * (1.0 - x * x * (1.0 / 6.0 - x * x * (1.0 / 120.0))),
        );
        let whole = (quarter * quarter) * (quarter * quarter);
        (*re, *im) = (whole.re, whole.im);
    }
}
