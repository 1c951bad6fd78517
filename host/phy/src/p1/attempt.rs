//! One frame, read in as many ways as it takes.

use std::cmp::Reverse;

use twoslot_protocol::ids::Nac;
use twoslot_protocol::p1::{Contents, FrameReader, HEAD_SYMBOLS, Nid, Word};

use super::STRIDE;
use super::detector::Tracker;
use super::history::{Baseband, History, Tuning};
use super::refine::{Errors, sync_bits};
use super::soft_output::Detection;

/// Symbols detected beyond those wanted, so that the last of those are as sure as the rest.
pub const TAIL: usize = 4;
/// The error rate that no other reading could noticeably improve on.
pub const CLEAN: f32 = 1.0 / 400.0;

/// One reading of a frame.
pub struct Attempt {
    pub tuning: Tuning,
    pub tracker: Tracker,
    pub baseband: Baseband,
    pub detection: Detection,
    pub contents: Contents,
    pub errors: Errors,
}

impl Attempt {
    /// Bits corrected for each symbol.
    pub fn error_rate(&self) -> f32 {
        self.contents.corrected as f32 / self.contents.symbols as f32
    }

    /// The codes judge between readings. The residue would favour the tracker that best follows
    /// the noise, and only settles ties.
    fn beats(&self, other: &Self) -> bool {
        let rank = |attempt: &Self| {
            let Contents {
                words,
                lost,
                corrected,
                ..
            } = &attempt.contents;
            let blocks = words.iter().filter(|word| matches!(word.1, Word::Tsbk(_)));
            (
                Reverse(blocks.count()),
                *lost,
                *corrected,
                attempt.detection.residue,
            )
        };
        rank(self) < rank(other)
    }
}

/// What is needed to read frames.
pub struct Context<'a> {
    pub history: &'a History,
    pub reader: FrameReader,
    /// The tracker that did best last time.
    pub favourite: Tracker,
    /// The error rate at which the others are not worth trying.
    pub tolerated: f32,
    /// The number of the sample that follows the input, once that has ended.
    pub end: Option<usize>,
}

impl Context<'_> {
    fn trackers(&self) -> impl Iterator<Item = Tracker> {
        let others = Tracker::ALL
            .into_iter()
            .filter(|&tracker| tracker != self.favourite);
        std::iter::once(self.favourite).chain(others)
    }

    /// The NID of a frame at `tuning`, if there is one. If it `follows` another, it needs that
    /// one's NAC: the code is cyclic, so a NID that is read a symbol out can pass for another.
    pub fn head(&self, tuning: Tuning, expected: Option<Nac>, follows: bool) -> Option<Nid> {
        let baseband = self.history.baseband(tuning, HEAD_SYMBOLS + TAIL);
        let points = baseband.points();
        self.trackers().find_map(|tracker| {
            let nid = Nid::decode(&tracker.detect(&baseband, &points).soft, expected);
            nid.filter(|nid| !follows || Some(nid.nac) == expected)
        })
    }

    /// The best reading of the first `symbols` symbols of a frame. It may find the frame longer.
    pub fn body(&self, tuning: Tuning, nid: Nid, symbols: usize) -> Attempt {
        let kind = self.history.kind();
        let mut best = self.attempt(tuning, self.favourite, nid, symbols);
        let settled = |best: &Attempt| {
            best.contents.lost == 0 && best.error_rate() <= self.tolerated
                || best.contents.symbols > symbols
        };
        for tracker in self.trackers().skip(1) {
            if settled(&best) {
                return best;
            }
            let other = self.attempt(tuning, tracker, nid, symbols);
            best = if other.beats(&best) { other } else { best };
        }
        if !settled(&best) && best.errors.matter(kind) {
            let tuning = best.errors.corrected(tuning, kind, 1.0);
            let again = self.attempt(tuning, best.tracker, nid, symbols);
            best = if again.beats(&best) { again } else { best };
        }
        best
    }

    fn attempt(&self, tuning: Tuning, tracker: Tracker, nid: Nid, symbols: usize) -> Attempt {
        let baseband = self.history.baseband(tuning, symbols + TAIL);
        let points = baseband.points();
        let mut detection = tracker.detect(&baseband, &points);
        let received = |end| ((end as f64 - tuning.start) / STRIDE as f64).round() as usize + 1;
        let symbols = self
            .end
            .map_or(symbols, received)
            .clamp(HEAD_SYMBOLS, symbols);
        detection.soft.truncate(2 * symbols);
        let sync = sync_bits(&points, detection.residue);
        (detection.soft.iter_mut().zip(sync)).for_each(|(known, heard)| *known = heard);
        let contents = self.reader.read(nid, &detection.soft);
        detection.soft.truncate(2 * contents.symbols);
        let errors = Errors::measure(&points, &detection);
        Attempt {
            tuning,
            tracker,
            baseband,
            detection,
            contents,
            errors,
        }
    }
}
