//! Puts sums of products in an order that the datapath can run without stalling.

use crate::parts::*;

coded! {
    /// What is ORed into an operand's address.
    enum Mode: 3 {
        Fixed,
        /// The tracker, the old bank and the branch's state.
        Old,
        /// The tracker, the new bank and the branch's next state.
        New,
        /// The detector's number for the branch.
        Branch,
        Tracker,
        State,
    }
}

coded! {
    /// What becomes of a sum.
    enum Sink: 3 {
        /// It goes on in the next term.
        Pending,
        Memory,
        /// Its real part goes to the add-compare-select.
        Candidate,
        /// Its real part picks a reciprocal.
        Power,
        /// It is stored with that reciprocal for its real part.
        Reciprocal,
        /// It is stored with the least candidate for its real part.
        Least,
    }
}

/// A word of the trellis's memory.
#[derive(Clone, Copy, PartialEq)]
pub struct Operand(pub Mode, pub usize);

impl Operand {
    const NONE: Self = Self(Mode::Fixed, 0);

    fn code(self) -> i64 {
        (self.0 as i64) << 8 | self.1 as i64
    }
}

/// `x y`, or `x` times the conjugate of `y`.
#[derive(Clone, Copy)]
pub struct Term {
    pub x: Operand,
    pub y: Operand,
    pub conjugate: bool,
}

#[derive(Clone)]
pub struct Sum {
    pub terms: Vec<Term>,
    /// Drops 10 bits instead of 14.
    pub fine: bool,
    pub sink: Sink,
    pub destination: Operand,
}

impl Sum {
    /// Whether the term needs what `earlier` makes.
    fn needs(&self, term: Term, earlier: &Sum) -> bool {
        match earlier.sink {
            Sink::Power => self.sink == Sink::Reciprocal,
            _ => earlier.destination == term.x || earlier.destination == term.y,
        }
    }
}

/// Terms from the end of a sum to the first that can use it.
pub const LATENCY: usize = 3;
// A term is x (bits 0 to 10), y (11 to 21), the destination (22 to 32), the sink (33 to 35), and:
const CONJUGATE: i64 = 1 << 36;
const FIRST: i64 = 1 << 37;
const FINE: i64 = 1 << 38;
const LAST: i64 = 1 << 39;
/// A term that changes nothing.
const WAIT: i64 = Sink::Pending as i64;

/// The terms of one section, after `waits` idle ones. Each sum starts as early as its inputs allow.
pub fn section(sums: &[Sum], waits: usize) -> Vec<i64> {
    let mut words = vec![WAIT; waits];
    let mut ends: Vec<Option<usize>> = vec![None; sums.len()];
    while ends.contains(&None) {
        let can_start = |&n: &usize| {
            let ready = |(place, &term): (usize, &Term)| {
                let mut inputs = (0..n).filter(|&earlier| sums[n].needs(term, &sums[earlier]));
                inputs.all(|input| {
                    ends[input].is_some_and(|end| end + LATENCY <= words.len() + place)
                })
            };
            ends[n].is_none() && sums[n].terms.iter().enumerate().all(ready)
        };
        let Some(n) = (0..sums.len()).find(can_start) else {
            words.push(WAIT);
            continue;
        };
        let sum = &sums[n];
        for (place, term) in sum.terms.iter().enumerate() {
            let flag = |flag: i64, set: bool| if set { flag } else { 0 };
            let ends_sum = place + 1 == sum.terms.len();
            let destination = if ends_sum {
                sum.destination
            } else {
                Operand::NONE
            };
            words.push(
                term.x.code()
                    | term.y.code() << 11
                    | destination.code() << 22
                    | flag((sum.sink as i64) << 33, ends_sum)
                    | flag(CONJUGATE, term.conjugate)
                    | flag(FIRST, place == 0)
                    | flag(FINE, sum.fine),
            );
        }
        ends[n] = Some(words.len() - 1);
    }
    *words.last_mut().expect("a section has a sum") |= LAST;
    words
}
