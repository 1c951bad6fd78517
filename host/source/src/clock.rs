//! The time of live samples, from when they arrive.
//!
//! Samples arrive late by a varying amount, and never early, so the least lateness over a window
//! is the clock's error. A small one is a crystal's drift. A large one that then stays the same is
//! a gap: a stream that only catches up, or that is a replay, has no steady lateness.

use std::collections::VecDeque;
use std::time::Duration;

use chrono::{DateTime, TimeDelta, Utc};
use twoslot_dsp::Hertz;
use twoslot_dsp::samples::Samples;

use crate::files::Error;
use crate::{Info, Piece, Source};

/// Seconds of each half of a window. rtl_tcp sends once in 0.55 s at its lowest rate.
const HALF_WINDOW: f64 = 0.6;
/// Seconds of lateness that may be a gap.
const LATE: f64 = 0.15;
/// Seconds by which the least lateness of the two halves may differ.
const STEADY: f64 = 0.08;
/// Seconds of samples after the start or a gap in which an early one sets the clock at once.
const SETTLING: f64 = 1.0;
/// The most seconds of samples that wait for a verdict.
const MOST_HELD: f64 = 3.0;

enum Held {
    /// With their index, and how late they were when they came.
    Samples(Samples, u64, f64),
    Gap(Duration),
    Retuned(Hertz),
    End(Result<(), Error>),
}

/// The least lateness in each half of a window of the clock's time.
struct Window {
    began: f64,
    least: [f64; 2],
}

impl Window {
    fn new(began: f64) -> Self {
        Self {
            began,
            least: [f64::INFINITY; 2],
        }
    }

    /// The lateness, if it has held through the window.
    fn steady(&self) -> Option<f64> {
        let [first, second] = self.least;
        ((first - second).abs() < STEADY).then_some(first.min(second))
    }
}

/// A live source whose times run evenly, follow the clock, and step where samples were lost.
///
/// Samples that come late wait, for about a second, until it is known whether a gap came first.
pub struct Clocked<S> {
    source: S,
    info: Info,
    /// The clock's time of the first sample. Other times are in seconds from it.
    epoch: Option<DateTime<Utc>>,
    /// What the gaps and corrections so far add to a sample's time.
    offset: f64,
    /// The index up to which the clock is settling, and the least offset that it may settle on.
    settling: (u64, f64),
    window: Window,
    waiting: VecDeque<Held>,
    /// What has been judged, each with its offset.
    ready: VecDeque<(Held, f64)>,
    given: Option<Samples>,
    /// One past the last sample that was read.
    end: u64,
    keeps_time: bool,
}

fn delta(seconds: f64) -> TimeDelta {
    TimeDelta::microseconds((seconds * 1e6).round() as i64)
}

impl<S: Source> Clocked<S> {
    /// Steadies the times of `source`. If it states its start, they count from that.
    pub fn new(source: S) -> Self {
        let info = source.info();
        let settling = if info.start.is_some() {
            0
        } else {
            (SETTLING * f64::from(info.rate)) as u64
        };
        Self {
            source,
            info,
            epoch: None,
            offset: 0.0,
            settling: (settling, f64::NEG_INFINITY),
            window: Window::new(0.0),
            waiting: VecDeque::new(),
            ready: VecDeque::new(),
            given: None,
            end: 0,
            keeps_time: false,
        }
    }

    /// Whether the samples have shown the pace of a radio, which cannot be made to wait.
    pub fn keeps_time(&self) -> bool {
        self.keeps_time
    }

    fn seconds(&self, samples: u64) -> f64 {
        samples as f64 / f64::from(self.info.rate)
    }

    /// Gives out what waits, after a gap of `missing` seconds if that is enough to be one.
    fn release(&mut self, missing: f64) {
        // The gap lies before the first of the pieces from which on all were that late.
        let is_punctual =
            |held: &Held| matches!(held, Held::Samples(.., late) if *late < missing - STEADY);
        let before = self
            .waiting
            .iter()
            .rposition(is_punctual)
            .map_or(0, |last| last + 1);
        let offset = self.offset;
        self.ready
            .extend(self.waiting.drain(..before).map(|held| (held, offset)));
        if missing > LATE {
            self.waiting
                .push_front(Held::Gap(Duration::from_secs_f64(missing)));
        }
        self.offset += missing;
        let offset = self.offset;
        self.ready
            .extend(self.waiting.drain(..).map(|held| (held, offset)));
    }

    fn take_samples(&mut self, samples: Samples, index: u64, utc: Option<DateTime<Utc>>) {
        self.end = index + samples.block().len() as u64;
        let Some(utc) = utc else {
            self.waiting.push_back(Held::Samples(samples, index, 0.0));
            return self.release(0.0);
        };
        let epoch = *self.epoch.get_or_insert(utc);
        let arrived = (utc - epoch).as_seconds_f64();
        let mut late = arrived - self.seconds(index) - self.offset;
        if late < 0.0 && index < self.settling.0 {
            let step = late.max(self.settling.1 - self.offset);
            (self.offset, late) = (self.offset + step, late - step);
            self.window = Window::new(arrived);
        }
        // After a pause, or a step of the system's clock, the window begins again.
        let since = arrived - self.window.began;
        let paused = since > 2.0 * HALF_WINDOW && self.window.least[1].is_infinite();
        if late > LATE && self.waiting.is_empty() && since > 2.0 * HALF_WINDOW + LATE
            || paused
            || since < -HALF_WINDOW
        {
            self.window = Window::new(arrived);
        }
        let since = arrived - self.window.began;
        let least = &mut self.window.least[usize::from(since > HALF_WINDOW)];
        *least = least.min(late);
        self.waiting.push_back(Held::Samples(samples, index, late));

        let first = self.waiting.iter().find_map(|held| match held {
            Held::Samples(_, index, _) => Some(*index),
            _ => None,
        });
        let held = self.seconds(self.end - first.unwrap_or(index));
        if since >= 2.0 * HALF_WINDOW {
            let [first, second] = self.window.least;
            let error = self.window.steady();
            self.keeps_time = error.is_some() || self.keeps_time && second > first - HALF_WINDOW;
            self.window = Window::new(arrived);
            // A window that began before the samples were late cannot judge them.
            if error.is_some_and(|error| error > LATE) || late <= LATE {
                return self.release(error.unwrap_or(0.0));
            }
        }
        if late <= LATE || held > MOST_HELD {
            self.release(0.0);
        }
    }

    fn read(&mut self) {
        let held = match self.source.next() {
            Ok(Some(Piece::Samples { block, index, utc })) => {
                let samples = Samples::from(block);
                return self.take_samples(samples, index, utc);
            }
            Ok(Some(Piece::Gap(length))) => {
                self.conclude();
                // The source can only estimate it.
                self.settling = (
                    self.end + (SETTLING * f64::from(self.info.rate)) as u64,
                    self.offset,
                );
                self.offset += length.as_secs_f64();
                self.window.least = [f64::INFINITY; 2];
                Held::Gap(length)
            }
            Ok(Some(Piece::Retuned(center))) if !self.waiting.is_empty() => {
                return self.waiting.push_back(Held::Retuned(center));
            }
            Ok(Some(Piece::Retuned(center))) => Held::Retuned(center),
            end => {
                let end = end.map(drop);
                self.conclude();
                Held::End(end)
            }
        };
        self.ready.push_back((held, self.offset));
    }

    /// Judges what waits when no more will follow it.
    fn conclude(&mut self) {
        let lateness = self.waiting.iter().filter_map(|held| match held {
            Held::Samples(.., late) => Some(*late),
            _ => None,
        });
        let least = lateness.reduce(f64::min).filter(|_| self.keeps_time);
        self.release(least.unwrap_or(0.0));
    }
}

impl<S: Source> Source for Clocked<S> {
    fn info(&self) -> Info {
        self.source.info()
    }

    fn next(&mut self) -> Result<Option<Piece<'_>>, Error> {
        if !self.info.live {
            return self.source.next();
        }
        let (held, offset) = loop {
            match self.ready.pop_front() {
                Some(ready) => break ready,
                None => self.read(),
            }
        };
        Ok(Some(match held {
            Held::Samples(samples, index, _) => {
                let since = delta(self.seconds(index) + offset);
                let utc = self.info.start.or(self.epoch).map(|start| start + since);
                Piece::Samples {
                    block: self.given.insert(samples).block(),
                    index,
                    utc,
                }
            }
            Held::Gap(length) => Piece::Gap(length),
            Held::Retuned(center) => Piece::Retuned(center),
            Held::End(end) => return end.map(|()| None),
        }))
    }

    fn tune(&mut self, center: Hertz) -> Result<(), Error> {
        self.source.tune(center)
    }
}

#[cfg(test)]
mod tests {
    use twoslot_dsp::{Block, Kind};

    use super::*;

    const RATE: u32 = 1000;

    /// Blocks of 50 ms. `arrival` gives the clock's time at which a time in the samples arrives.
    struct Radio<F> {
        arrival: F,
        index: u64,
        end: u64,
    }

    impl<F: Fn(f64) -> f64 + Send> Source for Radio<F> {
        fn info(&self) -> Info {
            Info {
                live: true,
                ..Info::new(Kind::Audio, RATE)
            }
        }

        fn next(&mut self) -> Result<Option<Piece<'_>>, Error> {
            let index = self.index;
            self.index += 50;
            let utc = DateTime::UNIX_EPOCH + delta((self.arrival)(self.index as f64 / 1e3) - 0.05);
            let block = Block::Audio(&[0.0; 50]);
            Ok((index < self.end).then_some(Piece::Samples {
                block,
                index,
                utc: Some(utc),
            }))
        }

        fn tune(&mut self, _: Hertz) -> Result<(), Error> {
            unreachable!()
        }
    }

    /// The worst error against `truth` after the first second, and the gaps.
    fn run(
        seconds: u64,
        arrival: impl Fn(f64) -> f64 + Send,
        truth: impl Fn(f64) -> f64,
    ) -> (f64, Vec<f64>) {
        let mut clocked = Clocked::new(Radio {
            arrival,
            index: 0,
            end: 1000 * seconds,
        });
        let (mut worst, mut gaps, mut next) = (0f64, Vec::new(), 0);
        while let Some(piece) = clocked.next().unwrap() {
            match piece {
                Piece::Samples { block, index, utc } => {
                    assert_eq!(index, next);
                    next += block.len() as u64;
                    let (t, utc) = (
                        index as f64 / 1e3,
                        utc.unwrap().timestamp_micros() as f64 / 1e6,
                    );
                    if t > 1.0 {
                        worst = worst.max((utc - truth(t + 1e-6)).abs());
                    }
                }
                Piece::Gap(length) => gaps.push(length.as_secs_f64()),
                Piece::Retuned(_) => unreachable!(),
            }
        }
        assert_eq!(next, 1000 * seconds);
        (worst, gaps)
    }

    #[test]
    fn a_stall_that_loses_samples_is_one_gap_wherever_it_falls() {
        for lost in [0.3, 0.7, 1.3, 2.9, 20.0] {
            for (tenth, burst) in (0..24).flat_map(|tenth| [(tenth, 0.05), (tenth, 0.55)]) {
                let sent = move |t: f64| ((t - 1e-7) / burst).ceil() * burst;
                let at = sent(3.0 + f64::from(tenth) / 10.0) + 1e-7;
                let truth = move |t: f64| t + if t > at { lost } else { 0.0 };
                let (worst, gaps) = run(12, move |t| truth(sent(t)), truth);
                let found = gaps.len() == 1 && (gaps[0] - lost).abs() < 0.06;
                assert!(
                    worst < 0.06 && found,
                    "{lost} at {at} by {burst}: {worst} {gaps:?}"
                );
            }
        }
    }

    #[test]
    fn a_stall_that_is_caught_up_is_no_gap() {
        for stall in [0.3, 2.0, 10.0] {
            let arrival = |t: f64| {
                if t > 3.0 {
                    t.max(3.0 + stall + (t - 3.0) / 5.0)
                } else {
                    t
                }
            };
            let (worst, gaps) = run(30, arrival, |t| t);
            assert!(worst < 0.01 && gaps.is_empty(), "{stall}: {worst} {gaps:?}");
        }
    }

    #[test]
    fn a_crystals_error_does_not_add_up() {
        for ppm in [-150.0, 150.0] {
            let truth = |t: f64| t * (1.0 + ppm * 1e-6);
            let jitter = |t: f64| 0.04 * (t * 977.0).sin().abs();
            let (worst, gaps) = run(20_000, |t| truth(t) + jitter(t), truth);
            assert!(worst < 0.05 && gaps.is_empty(), "{ppm}: {worst} {gaps:?}");
        }
    }

    #[test]
    fn a_replay_at_any_other_speed_counts_its_samples() {
        for speed in [0.05, 0.5, 2.0, 300.0] {
            let (worst, gaps) = run(60, |t| t / speed, |t| t);
            assert!(worst <= 1.0 && gaps.is_empty(), "{speed}: {worst} {gaps:?}");
        }
    }
}
