//! Finds words in the band below the voice.
//!
//! There is no bit clock to acquire. Wherever the samples resemble the sync, the whole word is
//! fitted at several bit rates, so a lone word is heard as well as one in a stream. Sync and check
//! are only 15 bits, so a word must also have an open eye.

use std::collections::VecDeque;

use twoslot_protocol::ltr::{Check, Direction, Net, Packet, Word};

use super::LOW_RATE;
use super::fit::{self, BITS, Fit, SYNC, SYNC_BITS};
use super::passport::{PassPortDetector, ReceivedPassPort};
use twoslot_dsp::filter::{Fir, History, low_pass};

pub(super) const TAPS: usize = 25;
const CUTOFF: f64 = 215.0;
/// Samples in a bit at 300 bit/s.
pub(super) const BIT: f32 = (LOW_RATE / 300.0) as f32;
/// The bit lengths tried, relative to that.
const STRETCHES: [f32; 7] = [0.973, 0.982, 0.991, 1.0, 1.009, 1.018, 1.027];
/// The shifts tried around a sync, in samples.
pub(super) const SHIFTS: [f32; 3] = [-0.8, 0.0, 0.8];
/// Samples kept: a word at the lowest rate, and the shifts.
pub(super) const SPAN: usize = 266;
/// Where in them a candidate's second bit lies.
pub(super) const ORIGIN: f32 = 2.0;
/// The least correlation with the sync that is worth a fit.
const SYNC_LIKENESS: f32 = 0.72;

/// The quality that a word needs by itself: 11 dB.
pub(super) const LONE_QUALITY: f32 = 12.6;
/// The quality that it needs in step with an earlier word: 8 dB.
pub(super) const STREAM_QUALITY: f32 = 6.3;
/// Words for which a stream's timing is remembered.
const STREAM_WORDS: f32 = 3.0;
/// The highest level at which a bit is taken for wrong.
const DOUBTFUL: f32 = 0.6;
/// Samples for which an LTR-Net broadcast shows which polarity is the repeater's: a minute.
const NET_MEMORY: u64 = 60 * LOW_RATE as u64;

/// Whether the signal has its direction's own polarity: a one is the higher frequency from a
/// repeater, and the lower from a radio.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Polarity {
    /// It has.
    Normal,
    /// The spectrum is mirrored or the audio negated.
    Inverted,
}

/// A word, and what was measured on it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ReceivedWord {
    /// The word.
    pub word: Word,
    /// Which way it travels.
    pub direction: Direction,
    /// When it began, in seconds into the input.
    pub start: f64,
    /// How it arrived.
    pub polarity: Polarity,
    /// Whether the check corrected a bit.
    pub corrected: bool,
    /// The carrier's distance from the centre, in hertz. It has a meaning only for IQ.
    pub offset: f32,
    /// The data's deviation, in hertz. It has a meaning only for IQ.
    pub deviation: f32,
    /// The bits' power over noise and distortion, in decibels.
    pub quality_db: f32,
}

pub struct Detector {
    direction: Option<Direction>,
    polarity: Option<Polarity>,
    filter: Fir,
    history: History,
    count: u64,
    /// The correlations with the sync at the last three positions.
    likeness: VecDeque<f32>,
    last: Option<Last>,
    /// The latest word that only an LTR-Net repeater sends.
    last_net: Option<Last>,
    passport: PassPortDetector,
}

/// The latest word found.
#[derive(Clone, Copy)]
struct Last {
    count: u64,
    stretch: f32,
    /// Whether a one was the higher frequency.
    upright: bool,
}

impl Detector {
    pub fn new(direction: Option<Direction>, polarity: Option<Polarity>) -> Self {
        Self {
            direction,
            polarity,
            filter: Fir::new(low_pass(TAPS, LOW_RATE, CUTOFF)),
            history: History::new(SPAN),
            count: 0,
            likeness: [0.0; 3].into(),
            last: None,
            last_net: None,
            passport: PassPortDetector::new(),
        }
    }

    /// Gives the words that end with this sample.
    pub fn push(&mut self, sample: f32) -> (Option<ReceivedWord>, Option<ReceivedPassPort>) {
        let sample = self.filter.filter(sample);
        self.history.push(sample);
        self.count += 1;
        let passport = self.passport.push(sample);
        (self.look(), passport)
    }

    fn look(&mut self) -> Option<ReceivedWord> {
        self.likeness.pop_front();
        self.likeness
            .push_back(likeness(&self.bits(ORIGIN + 1.0, BIT)));

        // Words since the last one. Another cannot start inside it.
        let words = self.last.map_or(f32::INFINITY, |last| {
            (self.count - last.count) as f32 / (BIT * last.stretch * Word::BITS as f32)
        });
        if words < 0.97 {
            return None;
        }
        let off_step = (words - words.round()).abs() * BIT * Word::BITS as f32;
        let stream = self
            .last
            .filter(|_| words.round() <= STREAM_WORDS && off_step < 2.5 * words.round() + 1.0);
        let [before, here, after] = [0, 1, 2].map(|k| self.likeness[k]);
        let needed = if stream.is_some() {
            SYNC_LIKENESS / 2.0
        } else {
            SYNC_LIKENESS
        };
        if !(here > needed && here >= before && here > after) {
            return None;
        }

        let (stretch, fit) = self.search(stream.is_some())?;
        let upright = fit.gain > 0.0;
        let in_stream = stream.is_some_and(|last| last.upright == upright);
        let found = self.judge(&fit, in_stream);
        // A PassPort word has the same sync, and its first 40 bits may pass the check.
        if fit.quality >= STREAM_QUALITY && !(in_stream && found.is_some()) {
            self.passport.expect(stretch);
        }
        let found = found.filter(|found| self.passport.admits(found.word, in_stream))?;
        self.last = Some(Last {
            count: self.count,
            stretch,
            upright,
        });
        if Net::parse(found.word, found.direction).is_some_and(Net::is_broadcast) {
            self.last_net = self.last;
        }
        Some(found)
    }

    /// The samples of `N` bits of length `bit`, from `first` on.
    fn bits<const N: usize>(&self, first: f32, bit: f32) -> [f32; N] {
        sampled(self.history.samples(), first, bit)
    }

    /// The bit length and the model that fit best.
    fn search(&self, in_stream: bool) -> Option<(f32, Fit)> {
        let mut best: Option<(f32, Fit)> = None;
        let mut attempt = |stretch: f32, shift: f32| {
            // The sync fixes the timing of its middle.
            let first = ORIGIN + shift - (stretch - 1.0) * BIT * (SYNC_BITS / 2) as f32;
            let samples = self.bits(first, BIT * stretch);
            for fit in [fit::flat(&samples), fit::drooping(&samples)] {
                if fit.quality > best.as_ref().map_or(0.0, |(_, best)| best.quality) {
                    best = Some((stretch, fit));
                }
            }
            best.as_ref().map_or(0.0, |(_, best)| best.quality)
        };
        // Most candidates are noise, and a coarse look tells so.
        let coarse = [1, 3, 5].map(|k| attempt(STRETCHES[k], 0.0));
        if coarse[2]
            < if in_stream {
                STREAM_QUALITY
            } else {
                LONE_QUALITY
            } / 2.0
        {
            return None;
        }
        for stretch in STRETCHES {
            for shift in SHIFTS {
                attempt(stretch, shift);
            }
        }
        best
    }

    fn judge(&self, fit: &Fit, in_stream: bool) -> Option<ReceivedWord> {
        let needed = if in_stream {
            STREAM_QUALITY
        } else {
            LONE_QUALITY
        };
        if fit.quality < needed {
            return None;
        }

        let data = &fit.levels[SYNC_BITS..];
        let bits = data.iter().fold(Word::SYNC, |bits, &level| {
            bits << 1 | u64::from(level > 0.0)
        });
        let checks: &[Check] = match self.direction {
            Some(Direction::Outbound) => &[Check::Plain],
            _ => &[Check::Plain, Check::Complemented],
        };
        // An LTR-Net repeater's calls have the free field of a radio's.
        let is_net =
            |net: Last| net.upright == (fit.gain > 0.0) && self.count < net.count + NET_MEMORY;
        let direction = |word: Word| match self.direction {
            Some(direction) => direction,
            None if word.check() == Check::Plain && self.last_net.is_some_and(is_net) => {
                Direction::Outbound
            }
            None => Direction::of(word),
        };
        let parse = |bits| {
            Word::parse(bits)
                .ok()
                .filter(|word| checks.contains(&word.check()))
        };
        let repair = |&check| {
            let bit = Word::locate_error(bits, check)?;
            let doubt = fit.levels[BITS - 1 - bit].abs();
            // Three other errors give the same syndrome, so the bit must be among the weakest.
            let weaker = data.iter().filter(|level| level.abs() < doubt).count();
            let word = parse(bits ^ 1 << bit).filter(|_| doubt < DOUBTFUL && weaker < 3)?;
            Packet::parse(word, direction(word)).map(|_| word)
        };
        let exact = parse(bits);
        let word = exact.or_else(|| checks.iter().find_map(repair).filter(|_| in_stream))?;
        let direction = direction(word);
        let polarity = if (fit.gain > 0.0) == (direction == Direction::Outbound) {
            Polarity::Normal
        } else {
            Polarity::Inverted
        };
        if self.polarity.is_some_and(|wanted| wanted != polarity) {
            return None;
        }
        let behind = (SPAN + TAPS / 2) as f32 - ORIGIN + 1.5 * BIT;
        Some(ReceivedWord {
            word,
            direction,
            start: ((self.count as f64 - f64::from(behind)) / LOW_RATE).max(0.0),
            polarity,
            corrected: exact.is_none(),
            offset: fit.offset,
            deviation: fit.gain.abs(),
            quality_db: 10.0 * fit.quality.log10(),
        })
    }
}

/// `N` values between the samples, `bit` apart from `first` on.
pub(super) fn sampled<const N: usize>(samples: &[f32], first: f32, bit: f32) -> [f32; N] {
    std::array::from_fn(|k| {
        let position = first + bit * k as f32;
        let index = position as usize;
        samples[index] + (position - index as f32) * (samples[index + 1] - samples[index])
    })
}

/// How well the samples correlate with the sync in either polarity, from 0 to 1.
fn likeness(samples: &[f32; SYNC_BITS]) -> f32 {
    let centred = |values: &[f32; SYNC_BITS]| {
        let mean = values.iter().sum::<f32>() / SYNC_BITS as f32;
        values.map(|value| value - mean)
    };
    let product = |a: &[f32], b: &[f32]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f32>();
    let (samples, sync) = (centred(samples), centred(&SYNC));
    let power = product(&samples, &samples) * product(&sync, &sync);
    if power > 0.0 {
        product(&samples, &sync).abs() / power.sqrt()
    } else {
        0.0
    }
}
