//! One ring of samples for two cores that hear the same, where there is no room for one each.
//!
//! A request is a core's word (bits 0 to 15), its address (16 to 29) and a write strobe (30). The
//! answer comes a clock later. Both cores write the same words in the same order, a few clocks
//! apart. Only the first to write a word does, so that none is written while the other reads it.

use twoslot_model::blocks::ring::PRIMED;

use crate::parts::*;

#[derive(LogicBlock)]
pub struct SharedRing {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub first_request: Signal<In, Bits<31>>,
    pub second_request: Signal<In, Bits<31>>,
    pub first_word: Signal<Out, Bits<16>>,
    pub second_word: Signal<Out, Bits<16>>,
    memory: DualPortRam,
    unwritten: DFF<Bits<14>>,
    start: Constant<Bits<14>>,
    first_writes: Signal<Local, Bit>,
    second_writes: Signal<Local, Bit>,
}

impl SharedRing {
    pub fn new() -> Self {
        with_defaults!(Self {
            start: constant((2 * PRIMED).wrapping_neg());
            clock, reset, first_request, second_request, first_word, second_word, memory, unwritten,
            first_writes, second_writes
        })
    }
}

impl Logic for SharedRing {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, unwritten);
        clock!(self, clock, memory);
        self.first_writes.next = self.first_request.val().get_bit(30)
            & (self.first_request.val().get_bits::<14>(16) == self.unwritten.q.val());
        self.second_writes.next = self.second_request.val().get_bit(30)
            & (self.second_request.val().get_bits::<14>(16) == self.unwritten.q.val())
            & !self.first_writes.val();
        self.memory.a_write.next = self.first_writes.val();
        self.memory.a_address.next = self.first_request.val().get_bits::<14>(16);
        self.memory.a_write_data.next = self.first_request.val().get_bits::<16>(0);
        self.memory.b_write.next = self.second_writes.val();
        self.memory.b_address.next = self.second_request.val().get_bits::<14>(16);
        self.memory.b_write_data.next = self.second_request.val().get_bits::<16>(0);
        self.first_word.next = self.memory.a_read_data.val();
        self.second_word.next = self.memory.b_read_data.val();
        if self.reset.val() {
            self.unwritten.d.next = self.start.val();
        } else if self.first_writes.val() | self.second_writes.val() {
            self.unwritten.d.next = self.unwritten.q.val() + 1;
        }
    }
}
