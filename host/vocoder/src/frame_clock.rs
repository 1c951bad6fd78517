//! Tells from their times how many frames are missing between two that came.
//!
//! Frames do not come evenly: Phase 2 sends 4, 4, 4, 4, 2 and then none in its six slots, and
//! Phase 1 has other bits between them. But both repeat every 360 ms, with 18 frames. So a frame
//! is numbered from an earlier one that had the same place in that cycle.

use std::collections::VecDeque;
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

#[derive(Clone, Debug, Default)]
pub struct FrameClock {
    /// The number of the next frame.
    next: u64,
    /// The latest times at which frames came, newest first, each with its first frame's number.
    arrivals: VecDeque<(Duration, u64)>,
}

impl FrameClock {
    /// Takes the time of a frame, and gives the number of frames that are missing before it.
    pub fn missing_before(&mut self, time: Duration, codec: Codec) -> u64 {
        let mut missing = 0;
        if self.arrivals.front().is_none_or(|&(last, _)| time > last) {
            missing = self.number_at(time, codec).saturating_sub(self.next);
            self.next += missing;
            self.arrivals.truncate(CYCLE_FRAMES - 1);
            self.arrivals.push_front((time, self.next));
        }
        self.next += 1;
        missing.min(MOST_MISSING)
    }

    fn number_at(&self, time: Duration, codec: Codec) -> u64 {
        let mut earlier = (self.arrivals.iter()).map(|&(then, n)| ((time - then).as_secs_f64(), n));
        let Some((since, last)) = earlier.clone().next() else {
            return 0;
        };
        // After a jump in the timing, a match could be chance. Frames in a row need none.
        if codec == Codec::FullRate && since < 1.5 * FRAME_SECONDS {
            return self.next;
        }
        let same_place = earlier.find_map(|(since, number)| {
            let cycles = (since / CYCLE_SECONDS).round();
            let fits = (since - cycles * CYCLE_SECONDS).abs() < TOLERANCE;
            fits.then_some(number + cycles as u64 * CYCLE_FRAMES as u64)
        });
        same_place.unwrap_or(match codec {
            Codec::FullRate => last + (since / FRAME_SECONDS).round() as u64,
            Codec::HalfRate if since < NEXT_BURST => self.next,
            // Every burst holds an even number.
            Codec::HalfRate => last + 2 * (since / FRAME_SECONDS / 2.0).round() as u64,
        })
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
    fn every_frame_keeps_its_number_whatever_is_cut_after_the_first_cycle() {
        for (codec, turn) in (0..5)
            .map(|turn| (Codec::HalfRate, turn))
            .chain([(Codec::FullRate, 0)])
        {
            for (start, length) in
                (0..80).flat_map(|start| [0.0, 0.03, 0.07, 0.5, 1.3].map(|l| (start, l)))
            {
                let start = 0.003 + 0.013 * f64::from(start);
                let (mut clock, mut count) = (FrameClock::default(), 0);
                for (number, &time) in (0..).zip(&times(codec, turn)) {
                    if time < 0.02 || !(start..start + length).contains(&time) {
                        count += clock.missing_before(Duration::from_secs_f64(7.0 + time), codec);
                        let allowed = match codec {
                            _ if start > 0.37 || length == 0.0 => 0,
                            Codec::FullRate => 1,
                            Codec::HalfRate => 4,
                        };
                        assert!(
                            count.abs_diff(number) <= allowed,
                            "{codec:?} {turn} {start} {length}"
                        );
                        count += 1;
                    }
                }
            }
        }
    }
}
