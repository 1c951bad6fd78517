//! Sync search: correlates phase differences with the sync word's, upright and mirrored.
//!
//! Only phases count, so the level does not matter, and a carrier offset turns the sum without
//! shrinking it. The block keeps the best position of a run; the control program judges it.

mod vector;

use std::f64::consts::TAU;

use fearless_simd::Level;
use num_complex::Complex64;

use super::quantize;
use crate::waveform::sync_template;
use crate::{Link, Sample};

/// Steps of an angle in a turn.
pub const ANGLES: usize = 32;
/// Differences that the block remembers.
const HISTORY: usize = 64;

/// Samples, at two a symbol, across which a phase difference is taken.
///
/// H-CPM turns half a turn either way in a symbol, which a lag of two could not tell apart.
pub const fn lag(link: Link) -> usize {
    match link {
        Link::Down => 2,
        Link::Up => 1,
    }
}

fn steps(radians: f64) -> u8 {
    ((radians / TAU * ANGLES as f64).round() as i32).rem_euclid(ANGLES as i32) as u8
}

/// The angle of a sample, by the top four bits of its Q (high nibble) and I.
pub fn angle_table() -> [u8; 256] {
    let middle = |nibble: usize| f64::from((nibble << 4) as i8 >> 4) + 0.5;
    std::array::from_fn(|n| steps(middle(n >> 4).atan2(middle(n & 15))))
}

/// The point of each angle on a circle of radius 7.
pub fn circle() -> [Sample; ANGLES] {
    std::array::from_fn(|n| quantize(Complex64::from_polar(7.0, TAU * n as f64 / ANGLES as f64)))
}

/// The phase differences of the sync word, newest first.
pub fn pattern(link: Link) -> Vec<u8> {
    let template = sync_template(link);
    let difference = |n: usize| steps((template[n] * template[n - lag(link)].conj()).arg());
    (lag(link)..template.len()).rev().map(difference).collect()
}

/// The best match of a run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Match {
    /// The number in the run of the sample on which the sync word ends.
    pub end: u16,
    /// Whether the mirrored word matched.
    pub mirrored: bool,
    /// The correlation. Its angle is the carrier's turn in one lag.
    pub sum: Sample,
}

impl Match {
    /// Twice `end`, plus 1 if the word is mirrored.
    pub fn end_word(self) -> i32 {
        i32::from(self.end) << 1 | i32::from(self.mirrored)
    }
}

/// The search's state.
pub struct Search {
    angle_table: [u8; 256],
    /// For each difference, what it adds at each age: I and Q upright, then mirrored.
    terms: Vec<Vec<[i16; 4]>>,
    pattern: Vec<u8>,
    cosines: [i8; ANGLES],
    lag: usize,
    angles: [u8; 2],
    /// The sums that end on the coming samples.
    sums: [[i16; 4]; 2 * HISTORY],
    count: usize,
    best: Match,
    best_size: i16,
}

impl Search {
    /// A search for the sync word of `link`.
    pub fn new(link: Link) -> Self {
        let (circle, pattern) = (circle(), pattern(link));
        let term = |difference: usize, expected: u8| {
            let upright = circle[(difference + ANGLES - usize::from(expected)) % ANGLES];
            let mirrored = circle[(difference + usize::from(expected)) % ANGLES];
            [upright.re, upright.im, mirrored.re, mirrored.im]
        };
        let row = |difference| pattern.iter().map(|&e| term(difference, e)).collect();
        Self {
            angle_table: angle_table(),
            terms: (0..ANGLES).map(row).collect(),
            pattern,
            cosines: circle.map(|point| point.re as i8),
            lag: lag(link),
            angles: [0; 2],
            sums: [[0; 4]; 2 * HISTORY],
            count: 0,
            best: Match::default(),
            best_size: 0,
        }
    }

    /// Begins a run.
    pub fn clear(&mut self) {
        self.sums.fill([0; 4]);
        (self.count, self.best, self.best_size) = (0, Match::default(), 0);
    }

    /// Begins a run with `samples`, on these vector instructions or plainly.
    #[inline]
    pub(crate) fn start(&mut self, vectors: Option<Level>, samples: &[Sample]) {
        self.clear();
        match vectors {
            Some(level) => self.run(level, samples),
            None => samples.iter().for_each(|&sample| self.push(sample)),
        }
    }

    /// The best match since the run began.
    pub fn best(&self) -> Match {
        self.best
    }

    /// Takes the next sample of the run.
    pub fn push(&mut self, sample: Sample) {
        let angle = self.angle(sample);
        let difference = usize::from(angle.wrapping_sub(self.angles[self.lag - 1])) % ANGLES;
        self.angles = [angle, self.angles[0]];

        let (now, terms) = (self.count % HISTORY, &self.terms[difference]);
        for (sum, term) in self.sums[now..]
            .as_flattened_mut()
            .iter_mut()
            .zip(terms.as_flattened())
        {
            *sum += term;
        }
        if self.count + 1 >= terms.len() + self.lag {
            let [re, im, mirrored_re, mirrored_im] = self.sums[now];
            self.offer(Sample::new(re, im), false);
            self.offer(Sample::new(mirrored_re, mirrored_im), true);
        }
        if now == HISTORY - 1 {
            self.sums.copy_within(HISTORY.., 0);
            self.sums[HISTORY..].fill([0; 4]);
        }
        self.count += 1;
    }

    #[inline(always)]
    fn angle(&self, sample: Sample) -> u8 {
        let magnitudes = (sample.re ^ (sample.re >> 15)) | (sample.im ^ (sample.im >> 15));
        let shift = (magnitudes.leading_zeros() - 1).min(12);
        let nibble = |value: i16| usize::from((value << shift) as u16 >> 12);
        self.angle_table[nibble(sample.im) << 4 | nibble(sample.re)]
    }

    fn offer(&mut self, sum: Sample, mirrored: bool) {
        let (re, im) = (sum.re ^ (sum.re >> 15), sum.im ^ (sum.im >> 15));
        let size = re.max(im) + re.min(im) / 2;
        if size > self.best_size {
            self.best_size = size;
            self.best = Match {
                end: self.count as u16,
                mirrored,
                sum,
            };
        }
    }
}
