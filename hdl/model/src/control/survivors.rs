//! The compact trellis's survivors: starting them, and finding the best.

use super::assembler::{Assembler, Routine};
use super::expression::{Compare, Value, Variable};
use super::ports::{Input, Output};
use crate::blocks::soft_output::Pass;
use crate::blocks::trellis::{FLOOR, SCORE, STATES, TRACKER_WORDS, TRACKERS};

/// The path metric of a state that the trellis cannot start in.
const RULED_OUT: i32 = 24_000;

#[derive(Clone, Copy)]
pub struct Survivors {
    value: Variable,
    address: Variable,
    fill: Routine,
    /// Makes state 0 the only one that a path can start from.
    pub begin: Routine,
    /// Clears the trackers' costs.
    pub forget_costs: Routine,
    /// Where the winner's best survivor is in a field.
    survivor: Variable,
}

impl Survivors {
    pub fn new(p: &mut Assembler) -> Self {
        let [value, address, survivor] = p.variables();
        let fill = p.routine(|p| {
            p.repeat(TRACKERS * TRACKER_WORDS, |p| {
                p.output(Output::Address, address);
                p.add(address, 1);
                p.output(Output::Trellis, value);
            });
        });
        let begin = p.routine(|p| {
            p.set(address, SCORE);
            p.set(value, RULED_OUT);
            p.call(fill);
            for word in (0..TRACKERS).flat_map(|n| [SCORE + n * TRACKER_WORDS, FLOOR + n]) {
                p.output(Output::Address, word);
                p.output(Output::Trellis, 0);
            }
        });
        let forget_costs = p.routine(|p| (0..TRACKERS).for_each(|_| p.set(value, Input::Cost)));
        Self {
            value,
            address,
            fill,
            begin,
            forget_costs,
            survivor,
        }
    }

    /// Finds the tracker with the least cost, and its best survivor.
    pub fn choose(&self, p: &mut Assembler, [winner, least]: [Variable; 2]) {
        let Self {
            value, survivor, ..
        } = *self;
        p.set(least, Input::Cost);
        p.set(winner, 0);
        for tracker in 1..TRACKERS {
            p.set(value, Input::Cost);
            p.when([value.below(least)], |p| {
                p.set(least, value);
                p.set(winner, tracker);
            });
        }
        p.output(Output::Address, winner + FLOOR);
        p.set(value, Input::Trellis);
        p.set(survivor, winner * TRACKER_WORDS + STATES);
        let other = ((Input::Trellis - value) & 0xFFFF).nonzero();
        p.repeat_while(other, |p| {
            p.set(survivor, survivor - 1);
            p.output(Output::Address, survivor + SCORE);
        });
    }

    /// Sets a field in every survivor.
    pub fn fill(&self, p: &mut Assembler, field: impl Into<Value>, value: impl Into<Value>) {
        p.set(self.value, value);
        p.set(self.address, field);
        p.call(self.fill);
    }

    /// Goes back over the newest `symbols` with a tracker, for margins below bit `end`.
    pub fn pass(&self, p: &mut Assembler, winner: Variable, symbols: usize, end: usize) {
        p.output(Output::Cursor, end);
        let command = (winner << Pass::TRACKER_SHIFT) + (Pass::FIRST + symbols as i32);
        p.output(Output::Pass, command);
    }

    /// A field of the best survivor, packed.
    pub fn best(&self, p: &mut Assembler, field: impl Into<Value>) -> Input {
        p.output(Output::Address, field.into() + self.survivor);
        Input::Trellis
    }
}
