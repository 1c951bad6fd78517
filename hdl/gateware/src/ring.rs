//! The ring of 8192 input samples.
//!
//! In: I and then Q of each sample. Out: a half of the sample numbered `wanted`, a clock after
//! `read`. After reset it writes the zeros that come before the first sample. It takes no input
//! while it is read, or while it is 4096 samples ahead, which leaves as many to be read again.
//! Model: `blocks::ring`.

use twoslot_model::blocks::ring::{PRIMED, RING};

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
    /// For a memory outside, as `board::shared_ring` takes and answers it.
    pub request: Signal<Out, Bits<31>>,
    pub answer: Signal<In, Bits<16>>,
    /// None, if it is outside.
    memory: Vec<SinglePortRam>,
    address: Signal<Local, Bits<14>>,
    word: Signal<Local, Bits<16>>,
    /// Halves written.
    written: DFF<Bits<17>>,
    priming: DFF<Bit>,
    full: DFF<Bit>,
    first: Constant<Bits<17>>,
    /// Samples waiting, less one.
    lead: Signal<Local, Bits<16>>,
    writing: Signal<Local, Bit>,
}

impl Ring {
    pub fn new(shared: bool) -> Self {
        with_defaults!(Self {
            memory: Vec::from_iter((!shared).then(|| SinglePortRam::new(2 * RING))),
            first: constant((2 * PRIMED).wrapping_neg());
            clock, reset, in_data, in_valid, in_ready, wanted, half, read, data, available, starved,
            request, answer, address, word, written, priming, full, lead, writing
        })
    }
}

impl Logic for Ring {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, written, priming, full);
        self.lead.next = self.written.q.val().get_bits::<16>(1) + !self.wanted.val();
        self.available.next = !self.lead.val().get_bit(15);
        self.starved.next = self.lead.val().get_bit(15) & !self.priming.q.val();
        self.full.d.next = !self.lead.val().get_bit(15) & self.lead.val().get_bits::<3>(12).any();

        self.in_ready.next = !self.read.val() & !self.priming.q.val() & !self.full.q.val();
        self.writing.next = self.in_valid.val() & self.in_ready.val();
        self.word.next = self.in_data.val();
        if self.priming.q.val() {
            self.writing.next = !self.read.val();
            self.word.next = 0.into();
        }
        self.address.next = self.written.q.val().get_bits::<14>(0);
        if self.read.val() {
            self.address.next = (bit_cast::<14, 13>(self.wanted.val().get_bits::<13>(0)) << 1)
                | bit_cast::<14, 1>(self.half.val().into());
        }
        self.request.next = (bit_cast::<31, 1>(self.writing.val().into()) << 30)
            | (bit_cast::<31, 14>(self.address.val()) << 16)
            | bit_cast::<31, 16>(self.word.val());
        self.data.next = self.answer.val();
        for n in 0..self.memory.len() {
            self.memory[n].clock.next = self.clock.val();
            self.memory[n].write.next = self.writing.val();
            self.memory[n].address.next = self.address.val();
            self.memory[n].write_data.next = self.word.val();
            self.data.next = self.memory[n].read_data.val();
        }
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
