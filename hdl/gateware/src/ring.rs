//! The ring of 8192 input samples.
//!
//! In: I and then Q of each sample. Out: a half of the sample numbered `wanted`, a clock after
//! `read`. After reset it writes the zeros that come before the first sample. It takes no input
//! while it is read, or while it is 4096 samples ahead, which leaves as many to be read again.
//! Model: the ring of `blocks::reader`.

use twoslot_model::blocks::reader::PRIMED;

use crate::parts::*;

#[derive(LogicBlock)]
pub struct Ring {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub in_data: Signal<In, Bits<16>>,
    pub in_valid: Signal<In, Bit>,
    pub in_ready: Signal<Out, Bit>,
    pub wanted: Signal<In, Bits<16>>,
    pub half: Signal<In, Bit>,
    pub read: Signal<In, Bit>,
    pub data: Signal<Out, Bits<16>>,
    /// Sample `wanted` has been written.
    pub available: Signal<Out, Bit>,
    /// It has not, and only input can change that.
    pub starved: Signal<Out, Bit>,
    memory: SinglePortRam,
    /// Halves written.
    written: DFF<Bits<17>>,
    priming: DFF<Bit>,
    full: DFF<Bit>,
    first: Constant<Bits<17>>,
    /// Samples waiting, less one.
    lead: Signal<Local, Bits<16>>,
    writing: Signal<Local, Bit>,
}

impl Default for Ring {
    fn default() -> Self {
        with_defaults!(Self {
            first: constant((2 * PRIMED).wrapping_neg());
            clock, reset, in_data, in_valid, in_ready, wanted, half, read, data, available, starved,
            memory, written, priming, full, lead, writing
        })
    }
}

impl Logic for Ring {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, written, priming, full);
        clock!(self, clock, memory);
        self.lead.next = self.written.q.val().get_bits::<16>(1) + !self.wanted.val();
        self.available.next = !self.lead.val().get_bit(15);
        self.starved.next = self.lead.val().get_bit(15) & !self.priming.q.val();
        self.full.d.next = !self.lead.val().get_bit(15) & self.lead.val().get_bits::<3>(12).any();

        self.in_ready.next = !self.read.val() & !self.priming.q.val() & !self.full.q.val();
        self.writing.next = self.in_valid.val() & self.in_ready.val();
        self.memory.write_data.next = self.in_data.val();
        if self.priming.q.val() {
            self.writing.next = !self.read.val();
            self.memory.write_data.next = 0.into();
        }
        self.memory.write.next = self.writing.val();
        self.memory.address.next = self.written.q.val().get_bits::<14>(0);
        if self.read.val() {
            self.memory.address.next = (bit_cast::<14, 13>(self.wanted.val().get_bits::<13>(0))
                << 1)
                | bit_cast::<14, 1>(self.half.val().into());
        }
        self.data.next = self.memory.read_data.val();
        if self.writing.val() {
            self.written.d.next = self.written.q.val() + 1;
            if self.written.q.val().all() {
                self.priming.d.next = false;
            }
        }

        if self.reset.val() {
            self.written.d.next = self.first.val();
            self.priming.d.next = true;
        }
    }
}
