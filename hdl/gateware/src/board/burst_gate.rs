//! Holds each burst's symbols back until its slot starts.
//!
//! In: symbols, and words that name a slot. Out: symbols. A burst whose slot has begun, or that has
//! no grid, is dropped, with a strobe on `dropped`. At a start, `flush` throws away any samples
//! that are left of the burst before, as when the grid has moved a sample earlier.

use crate::parts::*;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Stage {
    Pass,
    Flush,
    Skip,
}

#[derive(LogicBlock, Default)]
pub struct BurstGate {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub in_data: Signal<In, Bits<16>>,
    pub in_valid: Signal<In, Bit>,
    pub in_ready: Signal<Out, Bit>,
    pub symbol_valid: Signal<Out, Bit>,
    pub symbol_ready: Signal<In, Bit>,
    pub modulator_idle: Signal<In, Bit>,
    pub flush: Signal<Out, Bit>,
    pub start: Signal<In, Bit>,
    pub number: Signal<In, Bits<12>>,
    pub locked: Signal<In, Bit>,
    pub dropped: Signal<Out, Bit>,
    stage: DFF<Stage>,
    /// On the last clock, the word that is waiting named a slot that had begun, or the next one.
    late: DFF<Bit>,
    imminent: DFF<Bit>,
    ahead: Signal<Local, Bits<12>>,
    waiting: Signal<Local, Bit>,
}

impl Logic for BurstGate {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, stage, late, imminent);
        self.ahead.next = self.in_data.val().get_bits::<12>(0) - self.number.val();
        self.waiting.next = self.in_valid.val() & self.in_data.val().get_bit(15);
        self.late.d.next = self.waiting.val() & self.ahead.val().get_bit(11);
        self.imminent.d.next = self.waiting.val() & !self.ahead.val().any();

        self.symbol_valid.next = false;
        self.in_ready.next = false;
        self.dropped.next = false;
        self.flush.next = self.stage.q.val() == Stage::Flush;
        if self.stage.q.val() == Stage::Flush {
            if self.modulator_idle.val() {
                self.stage.d.next = Stage::Pass;
            }
        } else if self.waiting.val() {
            if self.late.q.val() | (self.imminent.q.val() & self.start.val()) {
                self.in_ready.next = true;
                self.dropped.next = self.late.q.val() | !self.locked.val();
                self.stage.d.next = Stage::Flush;
                if self.dropped.val() {
                    self.stage.d.next = Stage::Skip;
                }
            }
        } else if self.stage.q.val() == Stage::Skip {
            self.in_ready.next = true;
        } else {
            self.symbol_valid.next = self.in_valid.val();
            self.in_ready.next = self.symbol_ready.val();
        }
        if self.reset.val() {
            self.stage.d.next = Stage::Pass;
        }
    }
}
