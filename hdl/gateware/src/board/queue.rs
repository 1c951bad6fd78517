//! A queue of words in one single-port RAM.
//!
//! In: `write`, at most every other clock and not once `full` has been seen. Words can be read
//! after `commit`; `discard` takes back those since. Out: a stream, a word every fourth clock at best.

use crate::parts::*;

#[derive(LogicBlock)]
pub struct Queue {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub in_data: Signal<In, Bits<16>>,
    pub write: Signal<In, Bit>,
    pub commit: Signal<In, Bit>,
    pub discard: Signal<In, Bit>,
    /// Three quarters of the RAM are in use.
    pub full: Signal<Out, Bit>,
    pub empty: Signal<Out, Bit>,
    pub out_data: Signal<Out, Bits<16>>,
    pub out_valid: Signal<Out, Bit>,
    pub out_ready: Signal<In, Bit>,
    /// Words that have left.
    pub count: Signal<Out, Bits<16>>,
    memory: SinglePortRam,
    written: DFF<Bits<14>>,
    committed: DFF<Bits<14>>,
    taken: DFF<Bits<16>>,
    crowded: DFF<Bit>,
    fetching: DFF<Bit>,
    offering: DFF<Bit>,
    leaving: DFF<Bit>,
    head: DFF<Bits<16>>,
    three_quarters: Constant<Bits<14>>,
    level: Signal<Local, Bits<14>>,
}

impl Queue {
    /// `words` is a power of two.
    pub fn new(words: usize) -> Self {
        with_defaults!(Self {
            memory: SinglePortRam::new(words),
            three_quarters: constant(words / 4 * 3);
            clock, reset, in_data, write, commit, discard, full, empty, out_data, out_valid, out_ready,
            count, written, committed, taken, crowded, fetching, offering, leaving, head, level
        })
    }
}

impl Logic for Queue {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self, clock, written, committed, taken, crowded, fetching, offering, head
        );
        dff_setup!(self, clock, leaving);
        clock!(self, clock, memory);
        self.memory.write.next = self.write.val();
        self.memory.write_data.next = self.in_data.val();
        self.memory.address.next = self.taken.q.val().get_bits::<14>(0);
        if self.write.val() {
            self.memory.address.next = self.written.q.val();
            self.written.d.next = self.written.q.val() + 1;
        }
        if self.discard.val() {
            self.written.d.next = self.committed.q.val();
        } else if self.commit.val() {
            self.committed.d.next = self.written.q.val();
        }
        self.level.next = self.written.q.val() - self.taken.q.val().get_bits::<14>(0);
        self.crowded.d.next =
            (self.level.val() & self.three_quarters.val()) == self.three_quarters.val();
        self.full.next = self.crowded.q.val();

        self.empty.next = self.committed.q.val() == self.taken.q.val().get_bits::<14>(0);
        self.fetching.d.next = !self.empty.val()
            & !self.write.val()
            & !self.fetching.q.val()
            & !self.offering.q.val()
            & !self.leaving.q.val();
        self.leaving.d.next = self.offering.q.val() & self.out_ready.val();
        if self.fetching.q.val() {
            self.head.d.next = self.memory.read_data.val();
            self.offering.d.next = true;
        } else if self.out_ready.val() {
            self.offering.d.next = false;
        }
        if self.leaving.q.val() {
            self.taken.d.next = self.taken.q.val() + 1;
        }
        self.out_data.next = self.head.q.val();
        self.out_valid.next = self.offering.q.val();
        self.count.next = self.taken.q.val();

        if self.reset.val() {
            self.written.d.next = 0.into();
            self.committed.d.next = 0.into();
            self.taken.d.next = 0.into();
            self.fetching.d.next = false;
            self.leaving.d.next = false;
            self.offering.d.next = false;
        }
    }
}
