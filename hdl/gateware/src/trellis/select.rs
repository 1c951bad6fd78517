//! Add-compare-select's second half: picks the survivors and totals each tracker's cost.
//!
//! In: 16 candidates a tracker, by next state, at least two clocks apart. Out, a clock after each:
//! the best state so far for that next state, and the tracker's least candidate. `cost` is that of
//! each tracker in turn; `take_cost` clears it and moves on. Model: `trellis::Trellis::step`.

use crate::parts::*;

#[derive(LogicBlock, Default)]
pub struct Select {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub candidate: Signal<In, Bits<16>>,
    pub valid: Signal<In, Bit>,
    pub best_state: Signal<Out, Bits<2>>,
    pub least: Signal<Out, Bits<16>>,
    pub cost: Signal<Out, Bits<23>>,
    pub take_cost: Signal<In, Bit>,
    branch: DFF<Bits<4>>,
    best: DFF<Bits<16>>,
    winner: DFF<Bits<2>>,
    floor: DFF<Bits<16>>,
    complete: DFF<Bit>,
    /// They rotate, so that one adder serves all three.
    this_cost: DFF<Bits<23>>,
    next_cost: DFF<Bits<23>>,
    last_cost: DFF<Bits<23>>,
}

impl Logic for Select {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self, clock, branch, best, winner, floor, complete, this_cost, next_cost, last_cost
        );
        self.complete.d.next = self.valid.val() & self.branch.q.val().all();
        if self.valid.val() {
            self.branch.d.next = self.branch.q.val() + 1;
            if !self.branch.q.val().get_bits::<2>(0).any()
                | (self.candidate.val() < self.best.q.val())
            {
                self.best.d.next = self.candidate.val();
                self.winner.d.next = self.branch.q.val().get_bits::<2>(0);
            }
            if !self.branch.q.val().any() | (self.candidate.val() < self.floor.q.val()) {
                self.floor.d.next = self.candidate.val();
            }
        }
        if self.complete.q.val() | self.take_cost.val() {
            self.this_cost.d.next = self.next_cost.q.val();
            self.next_cost.d.next = self.last_cost.q.val();
            self.last_cost.d.next = self.this_cost.q.val() + bit_cast::<23, 16>(self.floor.q.val());
            if self.take_cost.val() {
                self.last_cost.d.next = 0.into();
            }
        }
        self.best_state.next = self.winner.q.val();
        self.least.next = self.floor.q.val();
        self.cost.next = self.this_cost.q.val();
        if self.reset.val() {
            self.branch.d.next = 0.into();
            self.complete.d.next = false;
            self.this_cost.d.next = 0.into();
            self.next_cost.d.next = 0.into();
            self.last_cost.d.next = 0.into();
        }
    }
}
