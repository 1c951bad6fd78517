//! Numbers downlink slots by their I-ISCH words.
//!
//! A slot waits for the next such word, so that a jump in the signal cannot misnumber it.

use std::collections::VecDeque;
use std::time::Duration;

use super::burst::Burst;
use super::timing::SLOT_BITS;
use super::{SlotNumber, isch};

const HALF: usize = isch::BITS / 2;
/// Two slots follow each other if they are a slot apart to within a symbol and a half.
const JITTER: Duration = Duration::from_micros(250);
/// Errors in a word that bears out the count.
const CONFIRM_ERRORS: u32 = 7;
/// Errors in a word that sets the count. Random bits come this near once in 60,000.
const SET_ERRORS: u32 = 4;
/// Slots that wait for a word while there is a count to go by, and while there is none.
const MOST_WAITING: [usize; 2] = [6, 36];

#[derive(Debug, Default)]
pub(super) struct OutboundClock {
    /// The time, count and last bits of the previous slot.
    previous: Option<(Duration, i64, [i8; HALF])>,
    /// The number of the slot whose count is 0.
    origin: Option<SlotNumber>,
    pub held: VecDeque<Burst>,
}

impl OutboundClock {
    pub fn push(&mut self, mut burst: Burst, out: &mut Vec<Burst>) {
        let mut word = None;
        if let Some((time, count, tail)) = self.previous {
            let (slots, jitter) = burst.slots_since(time);
            burst.count = count + slots.max(1);
            if slots == 1 && jitter <= JITTER {
                let bit = |n: usize| {
                    if n < HALF {
                        tail[n]
                    } else {
                        burst.soft[n - HALF]
                    }
                };
                word = Some(isch::decode(&std::array::from_fn(bit)));
            }
        }
        if word.is_none() {
            self.flush(out);
            self.origin = None;
            burst.after_break = true;
        }
        let tail = std::array::from_fn(|n| burst.soft[SLOT_BITS - HALF + n]);
        self.previous = Some((burst.time, burst.count, tail));

        let origin = word.map(|(slot, errors)| (slot.plus(-burst.count), errors));
        match origin {
            Some((origin, ..=CONFIRM_ERRORS)) if self.origin == Some(origin) => {
                self.held.push_back(burst);
                self.flush(out);
            }
            Some((origin, ..=SET_ERRORS)) => {
                if self.origin.take().is_some() {
                    // The jump lies somewhere among the slots that wait.
                    self.flush(out);
                    burst.after_break = true;
                }
                self.origin = Some(origin);
                self.held.push_back(burst);
                self.flush(out);
            }
            _ => {
                self.held.push_back(burst);
                if self.held.len() > MOST_WAITING[usize::from(self.origin.is_none())] {
                    self.release(1, out);
                }
            }
        }
    }

    pub fn flush(&mut self, out: &mut Vec<Burst>) {
        self.release(self.held.len(), out);
    }

    fn release(&mut self, count: usize, out: &mut Vec<Burst>) {
        out.extend(self.held.drain(..count).map(|mut burst| {
            burst.slot = self.origin.map(|origin| origin.plus(burst.count));
            burst
        }));
    }
}
