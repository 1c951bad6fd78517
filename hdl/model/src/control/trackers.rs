//! The full build's trellis, as a control program drives it.

use std::f64::consts::TAU;

use super::arithmetic::{Arithmetic, WHOLE};
use super::assembler::{Assembler, Routine};
use super::decisions::Decisions;
use super::expression::{Compare, Value, Variable};
use super::ports::{Input, Output, TO_TRELLIS};
use super::tuner::{SAMPLE, Tuner};
use crate::blocks::engine::{KERNEL_SHIFT, LANES, Register};
use crate::blocks::trellis;
use crate::kernels::trellis::{ARGUMENT, COST, DRIFT, DRIFT_SHARE, MEAN_COST, MOMENT, POWER};
use crate::kernels::{Kernel, NOMINAL};
use crate::{D8PSK_SYMBOL_SAMPLES, Role, SYMBOL_SAMPLES};

/// The first tap of a channel without an echo, over the amplitude of its samples: it has the energy
/// of two, less what the filter takes.
const TAP_GAIN: f64 = 1.36;
/// [`POWER`] at the nominal level.
pub const NOMINAL_POWER: f64 = (TAP_GAIN * TAP_GAIN) * (NOMINAL * NOMINAL) as f64 / 32_768.0;
/// Symbols of the next slot that the trellis sees before a slot is decided.
const LOOKAHEAD: usize = 6;

/// Runs a kernel so many times.
pub fn run(p: &mut Assembler, kernel: Kernel, times: usize) {
    assert!(times < 1 << KERNEL_SHIFT);
    p.output(Output::Pass, (kernel as usize) << KERNEL_SHIFT | times);
}

/// Reads so many symbols, and runs a kernel on each.
pub fn feed(p: &mut Assembler, kernel: Kernel, symbols: usize) {
    run(p, kernel, 0);
    p.output(Output::Read, TO_TRELLIS + 2 * symbols as i32);
}

/// Sets every lane of a register.
pub fn write(p: &mut Assembler, register: Register, value: impl Into<Value>) {
    p.output(Output::Address, register * LANES);
    p.output(Output::Trellis, value);
}

/// A lane of a register.
pub fn read(p: &mut Assembler, register: Register, lane: impl Into<Value>) -> Input {
    p.output(Output::Address, lane.into() + register * LANES);
    Input::Trellis
}

#[derive(Clone, Copy)]
pub struct Trackers {
    states: usize,
    symbol_samples: usize,
    /// Symbols in a slot.
    symbols: usize,
    /// The winner's first lane.
    lane: Variable,
    /// Each tracker's cost.
    costs: Variable,
}

impl Trackers {
    pub fn new(p: &mut Assembler, role: Role) -> Self {
        let (states, symbol_samples) = match role {
            Role::D8psk => (8_usize, D8PSK_SYMBOL_SAMPLES),
            Role::Subscriber | Role::Base => (4, SYMBOL_SAMPLES),
        };
        Self {
            states,
            symbol_samples,
            symbols: role.slot_bits() / states.ilog2() as usize,
            lane: p.array(1),
            costs: p.array(LANES / states),
        }
    }

    /// From the peak of a linear waveform's symbol back to the first sample of the step that adds it.
    pub fn lead(&self) -> i32 {
        self.symbol_samples as i32 * SAMPLE * 5 / 4
    }

    /// Has the trellis begin with a channel of this gain, and no echo.
    pub fn begin(&self, p: &mut Assembler, gain: [Variable; 2]) {
        let scale = TAP_GAIN * f64::from(NOMINAL / trellis::NOMINAL);
        for (part, value) in gain.into_iter().enumerate() {
            write(
                p,
                ARGUMENT + part,
                (value * (scale * 16.0).round() as i32) >> 4,
            );
        }
        run(p, Kernel::Begin, 1);
    }

    /// Ends a run, and finds the tracker with the least cost.
    pub fn choose(&self, p: &mut Assembler, [winner, least]: [Variable; 2]) {
        let [lane, cost] = p.variables();
        let shift = self.states.ilog2();
        run(p, Kernel::Finish, 1);
        p.set(least, i32::MAX >> 1);
        p.set(lane, 0);
        p.repeat_while(lane.below(LANES), |p| {
            let high = read(p, COST + 1, lane);
            p.set(cost, high << 8);
            let low = read(p, COST, lane);
            p.set(cost, (low + cost) << 1);
            // Rounding can leave a perfect fit with less than no cost.
            p.at_least(cost, 0);
            p.index(lane >> shift);
            p.set(self.costs.indexed(), cost);
            p.when([cost.below(least)], |p| {
                p.set(least, cost);
                p.set(self.lane, lane);
            });
            p.add(lane, self.states);
        });
        p.set(winner, self.lane >> shift);
    }

    /// A register of the winner's best survivor.
    pub fn best(&self, p: &mut Assembler, register: Register) -> Input {
        read(p, register, self.lane)
    }

    /// Goes back over the slot and `beyond` more symbols, for the margins.
    ///
    /// They are a mean over the trackers that cost less than a quarter more than the winner. Where those
    /// disagree, one of them has lost the channel, and the bit is in doubt.
    pub fn find_margins(&self, p: &mut Assembler, arithmetic: Arithmetic, beyond: usize) {
        let [tracker, limit, total] = p.variables();
        let (count, costs) = (LANES / self.states, self.costs.indexed());
        p.index(self.lane >> self.states.ilog2());
        p.set(limit, (costs >> 2) + costs + 1);
        let mean = arithmetic.ratio(p, costs, self.symbols << 15);
        write(p, MEAN_COST, mean + 2);
        p.set(total, 0);
        p.set(tracker, 0);
        p.repeat_while(tracker.below(count), |p| {
            p.index(tracker);
            p.set(costs, limit - costs);
            p.at_least(costs, 0);
            p.add(total, costs);
            p.add(tracker, 1);
        });
        p.set(tracker, 0);
        p.repeat_while(tracker.below(count), |p| {
            write(p, ARGUMENT, tracker * self.states);
            p.output(Output::Address, (ARGUMENT + 1) * LANES);
            p.index(tracker);
            p.either(
                [costs.nonzero()],
                |p| {
                    let share = arithmetic.ratio(p, costs, total + (total >> 8));
                    p.output(Output::Trellis, share >> 1);
                },
                |p| p.output(Output::Trellis, 0),
            );
            run(p, Kernel::Weigh, 1);
            p.add(tracker, 1);
        });
        let symbols = self.symbols + beyond;
        p.output(Output::Cursor, symbols * self.states.ilog2() as usize);
        run(p, Kernel::Back, symbols);
    }

    /// Of a continuous signal: runs a slot from where the tuner is, judges it and finds its margins.
    pub fn run_slot(&self, p: &mut Assembler, tuner: Tuner, decisions: Decisions) {
        p.call(tuner.seek);
        feed(p, Kernel::Step, self.symbols);
        p.call(decisions.judge);
    }

    /// Looks ahead for the slot's margins. Then every tracker goes back to the winner's survivors at
    /// the slot's end.
    pub fn end_slot(&self, p: &mut Assembler, arithmetic: Arithmetic) {
        feed(p, Kernel::Step, LOOKAHEAD);
        self.find_margins(p, arithmetic, LOOKAHEAD);
        self.share(p);
    }

    fn share(&self, p: &mut Assembler) {
        write(p, ARGUMENT, self.lane);
        p.output(Output::Address, self.lane);
        run(p, Kernel::Prepare, 1);
    }

    /// Settles a trellis that has just begun, with `symbols` from where the tuner is.
    pub fn run_in(&self, p: &mut Assembler, tuner: Tuner, decisions: Decisions, symbols: usize) {
        p.call(tuner.seek);
        feed(p, Kernel::Step, symbols);
        p.call(decisions.judge);
        self.share(p);
    }

    /// A routine that sets two variables to what the winner found: how far the carrier is above the
    /// tuner's, and how late the channel's centre is, in the unit of positions.
    pub fn survey(
        &self,
        p: &mut Assembler,
        arithmetic: Arithmetic,
        tuner: Tuner,
    ) -> (Routine, [Variable; 2]) {
        let [offset, late, power] = p.variables();
        let samples = (self.symbols * self.symbol_samples) as f64;
        let per_drift = f64::from(WHOLE) / TAU / samples / NOMINAL_POWER / DRIFT_SHARE;
        let routine = p.routine(|p| {
            let drift = self.best(p, DRIFT);
            p.set(
                offset,
                ((drift * (per_drift * 65_536.0) as i32 + WHOLE / 2) >> 16) * tuner.sign,
            );
            // A fade says little about the timing.
            let found = self.best(p, POWER);
            p.set(power, found + (NOMINAL_POWER / 8.0) as i32);
            let moment = self.best(p, MOMENT);
            p.set(late, (power << 1) + moment);
            p.at_least(late, 0);
            let ratio = arithmetic.ratio(p, late, power << 2);
            p.set(late, ((ratio - WHOLE / 2) * self.symbol_samples) >> 6);
        });
        (routine, [offset, late])
    }
}
