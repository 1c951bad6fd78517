//! Reads PassPort words, and keeps them from being taken for LTR words.
//!
//! The two have one sync and one bit rate. One PassPort word in 128 starts with a good LTR word,
//! and one LTR stream in 256 holds a good PassPort word, each at every repeat. What tells them
//! apart is that the sync comes every 68 bits, or every 40. An LTR word is never held back to see
//! what follows it, since a radio's handshake could not wait: so the first of a PassPort signal
//! can pass for one, but a call takes two.

use std::collections::VecDeque;

use twoslot_dsp::filter::History;
use twoslot_protocol::ltr::{PassPort, Word};

use super::LOW_RATE;
use super::detector::{self, BIT, LONE_QUALITY, ORIGIN, Polarity, SHIFTS, TAPS, sampled};
use super::fit::{self, Fit, SYNC_BITS};

/// The first bit is left out, as in an LTR word.
const BITS: usize = PassPort::BITS - 1;
/// Samples from when an LTR word would have been whole until a PassPort word is.
const WAIT: usize = 194;
const SPAN: usize = detector::SPAN + WAIT;
/// The bit lengths tried, around the one that fitted the first 40 bits.
const STRETCHES: [f32; 5] = [-0.008, -0.004, 0.0, 0.004, 0.008];
/// Samples for which a channel is taken to stay what its last words showed it to be.
const MEMORY: u64 = 3 * LOW_RATE as u64;

/// A PassPort word, and what was measured on it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ReceivedPassPort {
    /// The word.
    pub word: PassPort,
    /// When it began, in seconds into the input.
    pub start: f64,
    /// `Normal` if a one was the higher frequency.
    pub polarity: Polarity,
    /// The carrier's distance from the centre, in hertz. It has a meaning only for IQ.
    pub offset: f32,
    /// The bits' power over noise and distortion, in decibels.
    pub quality_db: f32,
}

/// A word's time is the count of samples when its first 40 bits were whole.
pub struct PassPortDetector {
    history: History,
    count: u64,
    /// The syncs with an open eye whose words are still coming, each with its bit length.
    expected: VecDeque<(u64, f32)>,
    /// The last word that passed the PassPort check, and the last that passed LTR's.
    last: Option<u64>,
    last_ltr: Option<(u64, Word)>,
    /// The last word that was in step with one before it.
    confirmed: Option<u64>,
}

/// Whether `now` is one or two PassPort words after `then`, at any bit rate that is searched. No
/// number of LTR words is as long.
fn in_step(then: u64, now: u64) -> bool {
    let words = now.saturating_sub(then) as f32 / (BIT * PassPort::BITS as f32);
    [1.0, 2.0]
        .iter()
        .any(|whole| (words / whole - 1.0).abs() < 0.03)
}

impl PassPortDetector {
    pub fn new() -> Self {
        Self {
            history: History::new(SPAN),
            count: 0,
            expected: VecDeque::new(),
            last: None,
            last_ltr: None,
            confirmed: None,
        }
    }

    /// Tells it that the last 40 bits began with a sync.
    pub fn expect(&mut self, stretch: f32) {
        self.expected.push_back((self.count, stretch));
    }

    /// Whether the last 40 bits, which pass as `word`, are to be believed.
    pub fn admits(&mut self, word: Word, in_ltr_stream: bool) -> bool {
        let now = self.count;
        let repeated = self
            .last_ltr
            .replace((now, word))
            .filter(|last| last.1 == word);
        let mut earlier = self.last.into_iter().chain(repeated.map(|last| last.0));
        if !in_ltr_stream && earlier.any(|then| in_step(then, now)) {
            self.confirmed = Some(now);
        }
        self.confirmed.is_none_or(|then| now > then + MEMORY)
    }

    pub fn push(&mut self, sample: f32) -> Option<ReceivedPassPort> {
        self.history.push(sample);
        self.count += 1;
        let &(time, stretch) = self.expected.front()?;
        if self.count < time + WAIT as u64 {
            return None;
        }
        self.expected.pop_front();
        let fit = self.search(stretch)?;
        let data = fit.levels[SYNC_BITS..].iter();
        let bits = data.fold(Word::SYNC.into(), |bits: u128, &level| {
            bits << 1 | u128::from(level > 0.0)
        });
        let word = PassPort::parse(bits).filter(|_| fit.quality >= detector::STREAM_QUALITY)?;

        let rest = PassPort::BITS - Word::BITS;
        let second_sync = (bits >> (rest - Word::SYNC_BITS)) as u64 & 0x1FF == Word::SYNC;
        if second_sync && Word::parse((bits >> rest) as u64).is_ok() {
            return None;
        }
        // Data can hold a sync, and then passes the check once in 256.
        let within =
            |then: u64| then < time && time < then + 2 * SPAN as u64 && !in_step(then, time);
        if self.confirmed.is_some_and(within) {
            return None;
        }
        if self
            .last
            .replace(time)
            .is_some_and(|then| in_step(then, time))
        {
            self.confirmed = Some(time);
        }
        let recent = |then: u64| time <= then + MEMORY;
        let like_ltr = second_sync
            || self
                .last_ltr
                .is_some_and(|(then, _)| then != time && recent(then));
        let stands_alone = fit.quality >= LONE_QUALITY && !like_ltr;
        let behind = (detector::SPAN + TAPS / 2) as f32 - ORIGIN + 1.5 * BIT;
        (stands_alone || self.confirmed.is_some_and(recent)).then(|| ReceivedPassPort {
            word,
            start: ((time as f64 - f64::from(behind)) / LOW_RATE).max(0.0),
            polarity: if fit.gain > 0.0 {
                Polarity::Normal
            } else {
                Polarity::Inverted
            },
            offset: fit.offset,
            quality_db: 10.0 * fit.quality.log10(),
        })
    }

    fn search(&self, around: f32) -> Option<Fit<BITS>> {
        let timings = STRETCHES
            .iter()
            .flat_map(|step| SHIFTS.map(|shift| (around + step, shift)));
        let fits = timings.flat_map(|(stretch, shift)| {
            let first = ORIGIN + shift - (stretch - 1.0) * BIT * (SYNC_BITS / 2) as f32;
            let samples = sampled(self.history.samples(), first, BIT * stretch);
            [fit::flat(&samples), fit::drooping(&samples)]
        });
        (fits.filter(|fit| fit.quality > 0.0)).max_by(|a, b| a.quality.total_cmp(&b.quality))
    }
}
