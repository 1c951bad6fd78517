//! Crossing from one clock to another.

use rust_hdl_core::prelude::*;
use rust_hdl_widgets::{dff::DFF, dff_setup};

/// Two flip-flops in a row. At most one bit of `d` may change at a time.
#[derive(LogicBlock, Default)]
pub struct Synchronizer<T: Synth> {
    pub clock: Signal<In, Clock>,
    pub d: Signal<In, T>,
    pub q: Signal<Out, T>,
    first: DFF<T>,
    second: DFF<T>,
}

impl<T: Synth> Logic for Synchronizer<T> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, first, second);
        self.first.d.next = self.d.val();
        self.second.d.next = self.first.q.val();
        self.q.next = self.second.q.val();
    }
}

/// A stream of two words between unrelated clocks. It has no reset: read it to empty it.
#[derive(LogicBlock, Default)]
pub struct CrossingFifo<const W: usize> {
    pub in_clock: Signal<In, Clock>,
    pub in_data: Signal<In, Bits<W>>,
    pub in_valid: Signal<In, Bit>,
    pub in_ready: Signal<Out, Bit>,
    pub out_clock: Signal<In, Clock>,
    pub out_data: Signal<Out, Bits<W>>,
    pub out_valid: Signal<Out, Bit>,
    pub out_ready: Signal<In, Bit>,
    even: DFF<Bits<W>>,
    odd: DFF<Bits<W>>,
    /// Counts in Gray code: 0, 1, 3, 2.
    written: DFF<Bits<2>>,
    taken: DFF<Bits<2>>,
    seen_written: Synchronizer<Bits<2>>,
    seen_taken: Synchronizer<Bits<2>>,
}

impl<const W: usize> Logic for CrossingFifo<W> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, in_clock, even, odd, written);
        dff_setup!(self, out_clock, taken);
        self.seen_taken.clock.next = self.in_clock.val();
        self.seen_taken.d.next = self.taken.q.val();
        self.seen_written.clock.next = self.out_clock.val();
        self.seen_written.d.next = self.written.q.val();

        self.in_ready.next = (self.written.q.val() ^ self.seen_taken.q.val()) != 3;
        if self.in_valid.val() & self.in_ready.val() {
            if self.written.q.val().xor() {
                self.odd.d.next = self.in_data.val();
                self.written.d.next = self.written.q.val() ^ 2;
            } else {
                self.even.d.next = self.in_data.val();
                self.written.d.next = self.written.q.val() ^ 1;
            }
        }

        self.out_valid.next = self.taken.q.val() != self.seen_written.q.val();
        self.out_data.next = self.even.q.val();
        if self.taken.q.val().xor() {
            self.out_data.next = self.odd.q.val();
        }
        if self.out_valid.val() & self.out_ready.val() {
            self.taken.d.next = self.taken.q.val() ^ 1;
            if self.taken.q.val().xor() {
                self.taken.d.next = self.taken.q.val() ^ 2;
            }
        }
    }
}

/// A flip-flop on the falling edge. It is Verilog only.
#[derive(LogicBlock, Default)]
pub struct FallingDff {
    pub clock: Signal<In, Clock>,
    pub d: Signal<In, Bit>,
    pub q: Signal<Out, Bit>,
}

impl Logic for FallingDff {
    fn update(&mut self) {}

    fn connect(&mut self) {
        self.q.connect();
    }

    fn hdl(&self) -> Verilog {
        Verilog::Custom("initial q = 1'b0;\nalways @(negedge clock) q <= d;".into())
    }
}
