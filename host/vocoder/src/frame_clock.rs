//! Tells from their times how many frames are missing between two that came.
//!
//! Frames do not come evenly: Phase 2 sends 4, 4, 4, 4, 2 and then none in its six slots, and
//! Phase 1 has other bits between them. But both repeat every 360 ms, with 18 frames. So a frame
//! is numbered from an earlier one that had the same place in that cycle. Early in a call
//! there may be none, and a gap's length is guessed until a later frame settles it.

use std::collections::VecDeque;
use std::ops::RangeBounds;
use std::time::Duration;

use twoslot_protocol::call::Codec;

const CYCLE_SECONDS: f64 = 0.36;
const CYCLE_FRAMES: usize = 18;
const FRAME_SECONDS: f64 = CYCLE_SECONDS / CYCLE_FRAMES as f64;
/// How far a receiver's times may stray.
const TOLERANCE: f64 = 0.004;
/// Phase 2 bursts that are up to two slots apart may have nothing between them but signalling.
const NEXT_BURST: f64 = 0.15;
/// No pause is filled with more than a minute.
const MOST_MISSING: u64 = 3000;

/// A gap whose length is not sure yet.
#[derive(Clone, Copy, Debug)]
struct Guess {
    missing: u64,
    /// The time of the frame that ended it.
    end: Duration,
}

/// What a frame's time tells.
#[derive(Clone, Copy, Debug, Default)]
pub struct Step {
    /// The frames that are missing before it.
    pub missing: u64,
    /// The frames that seem too many before it. In a fade, a burst of two can be read as one of four.
    pub surplus: u64,
    /// The true length of the last gap, if that was guessed and is now known.
    pub last_gap: Option<u64>,
}

#[derive(Clone, Debug, Default)]
pub struct FrameClock {
    /// The number of the next frame.
    next: u64,
    /// The latest times at which frames came, newest first, each with its first frame's number.
    arrivals: VecDeque<(Duration, u64)>,
    guess: Option<Guess>,
}

impl FrameClock {
    /// Whether every gap so far has its final length.
    pub fn is_settled(&self) -> bool {
        self.guess.is_none()
    }

    /// Takes the time of the next frame.
    pub fn step(&mut self, time: Duration, codec: Codec) -> Step {
        let mut step = Step::default();
        if self.arrivals.front().is_none_or(|&(last, _)| time > last) {
            let (number, is_sure) = self.number_at(time, codec);
            step.missing = number.saturating_sub(self.next).min(MOST_MISSING);
            if is_sure {
                step.surplus = self.next.saturating_sub(number);
            }
            if step.missing > 0 {
                self.guess = (!is_sure).then_some(Guess {
                    missing: step.missing,
                    end: time,
                });
            } else if let Some(guess) = self.guess {
                step.last_gap = self.settle(guess, time);
            }
            self.next += step.missing;
            self.arrivals.truncate(2 * CYCLE_FRAMES);
            self.arrivals.push_front((time, self.next));
        }
        self.next += 1;
        step
    }

    /// Forgets one of the last step's surplus frames.
    pub fn retract(&mut self) {
        self.next = self.next.saturating_sub(1);
        self.arrivals[0].1 = self.arrivals[0].1.saturating_sub(1);
    }

    /// The number of the frame at `time`, by one of the same place that came in the span `among`.
    fn by_cycle(&self, time: Duration, among: impl RangeBounds<Duration>) -> Option<u64> {
        let mut earlier = self
            .arrivals
            .iter()
            .filter(|(then, _)| among.contains(then));
        earlier.find_map(|&(then, number)| {
            let since = (time - then).as_secs_f64();
            let cycles = (since / CYCLE_SECONDS).round();
            let fits = (since - cycles * CYCLE_SECONDS).abs() < TOLERANCE;
            fits.then_some(number + cycles as u64 * CYCLE_FRAMES as u64)
        })
    }

    /// The number of the frame at `time`, and whether that is sure.
    fn number_at(&self, time: Duration, codec: Codec) -> (u64, bool) {
        let Some(&(then, last)) = self.arrivals.front() else {
            return (0, true);
        };
        let since = (time - then).as_secs_f64();
        // After a jump in the timing, a match could be chance. Frames in a row need none.
        if codec == Codec::FullRate && since < 1.5 * FRAME_SECONDS {
            return (self.next, true);
        }
        let after_guess = self.guess.map_or(Duration::ZERO, |guess| guess.end)..;
        let guessed = match codec {
            Codec::FullRate => last + (since / FRAME_SECONDS).round() as u64,
            Codec::HalfRate if since < NEXT_BURST => self.next,
            // Every burst holds an even number.
            Codec::HalfRate => last + 2 * (since / FRAME_SECONDS / 2.0).round() as u64,
        };
        self.by_cycle(time, after_guess)
            .map_or((guessed, false), |number| (number, true))
    }

    /// Renumbers the frames since the gap, if the one at `time` has its like before the gap.
    fn settle(&mut self, guess: Guess, time: Duration) -> Option<u64> {
        let Some(number) = self.by_cycle(time, ..guess.end) else {
            // No frame will, if the signal's timing has jumped.
            self.guess
                .take_if(|_| (time - guess.end).as_secs_f64() > CYCLE_SECONDS);
            return None;
        };
        self.guess = None;
        let missing = (guess.missing + number)
            .saturating_sub(self.next)
            .min(MOST_MISSING);
        let since = self
            .arrivals
            .iter_mut()
            .take_while(|(then, _)| *then >= guess.end);
        for number in since.map(|(_, number)| number).chain([&mut self.next]) {
            *number = (*number + missing).saturating_sub(guess.missing);
        }
        Some(missing)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// When each frame of a long call is sent. In Phase 2, the cycle starts `turn` bursts late.
    fn times(codec: Codec, turn: usize) -> Vec<f64> {
        let bursts = (0..60).filter(|slot| slot % 6 != 5).zip(turn..);
        let count = |turn: usize| if turn % 5 == 4 { 2 } else { 4 };
        let starts =
            [112, 256, 440, 624, 808, 992, 1176, 1360, 1536].map(|bit| f64::from(bit * 72 / 70));
        match codec {
            Codec::FullRate => (0..180)
                .map(|n| (n / 9) as f64 * 0.18 + starts[n % 9] / 9600.0)
                .collect(),
            Codec::HalfRate => bursts
                .flat_map(|(slot, turn)| vec![f64::from(slot) * 0.06; count(turn)])
                .collect(),
        }
    }

    #[test]
    fn every_frame_keeps_its_number_whatever_is_cut() {
        let links = (0..5).map(|turn| (Codec::HalfRate, turn));
        for (codec, turn) in links.chain([(Codec::FullRate, 0)]) {
            let lengths = |start| [0.0, 0.03, 0.07, 0.5, 1.3].map(|length| (start, length));
            for (start, length) in (0..80).flat_map(lengths) {
                let start = 0.003 + 0.013 * f64::from(start);
                let (mut clock, mut gaps, mut numbers) =
                    (FrameClock::default(), Vec::new(), Vec::new());
                for (number, &time) in (0..).zip(&times(codec, turn)) {
                    if time < 0.02 || !(start..start + length).contains(&time) {
                        let step = clock.step(Duration::from_secs_f64(7.0 + time), codec);
                        if let Some(missing) = step.last_gap {
                            *gaps.iter_mut().rfind(|gap| **gap > 0).unwrap() = missing;
                        }
                        gaps.push(step.missing);
                        numbers.push(number);
                    }
                }
                let placed = gaps.iter().scan(0, |next, gap| {
                    *next += gap + 1;
                    Some(*next - 1)
                });
                let misplaced = placed.zip(&numbers).filter(|(got, sent)| got != *sent);
                // One burst that is lost in the first cycle passes for signalling until its slot comes again.
                let allowed = if length < 0.1 && start < 0.37 {
                    CYCLE_FRAMES
                } else {
                    0
                };
                assert!(clock.is_settled());
                assert!(
                    misplaced.count() <= allowed,
                    "{codec:?} {turn} {start} {length}"
                );
            }
        }
    }
}
