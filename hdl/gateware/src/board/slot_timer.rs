//! The slot grid, counted in the radio's samples.
//!
//! It runs freely, or while `follow` is high takes each slot's start from the subscriber's reports,
//! which also number the slots. `start` is high, two clocks after a tick, if the next sample to be
//! sent is the first of slot `number`. Times are in quarters of a sample.

use twoslot_model::{SLOT_SAMPLES, SlotReport};

use crate::parts::*;

#[derive(LogicBlock)]
pub struct SlotTimer {
    pub clock: Signal<In, Clock>,
    /// Sets the time to `lead`.
    pub reset: Signal<In, Bit>,
    pub lead: Signal<In, Bits<16>>,
    pub tick: Signal<In, Bit>,
    pub follow: Signal<In, Bit>,
    pub report_data: Signal<In, Bits<16>>,
    /// A word of the subscriber's report is passing.
    pub report_moves: Signal<In, Bit>,
    pub start: Signal<Out, Bit>,
    pub number: Signal<Out, Bits<12>>,
    /// The number of the slot that is reported next.
    pub reported: Signal<Out, Bits<12>>,
    /// The grid can be trusted.
    pub locked: Signal<Out, Bit>,
    now: DFF<Bits<16>>,
    ticked: DFF<Bit>,
    starting: DFF<Bit>,
    next_start: DFF<Bits<16>>,
    next_number: DFF<Bits<12>>,
    reports: DFF<Bits<12>>,
    word: DFF<Bits<3>>,
    low_part: DFF<Bits<10>>,
    in_lock: DFF<Bit>,
    slot: Constant<Bits<16>>,
    last_word: Constant<Bits<3>>,
    since: Signal<Local, Bits<16>>,
}

impl SlotTimer {
    pub fn new() -> Self {
        with_defaults!(Self {
            slot: constant(4 * SLOT_SAMPLES),
            last_word: constant(SlotReport::WORDS - 1);
            clock, reset, lead, tick, follow, report_data, report_moves, start, number, reported,
            locked, now, ticked, starting, next_start, next_number, reports, word, low_part, in_lock,
            since
        })
    }
}

impl Logic for SlotTimer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            now,
            ticked,
            starting,
            next_start,
            next_number,
            reports,
            word
        );
        dff_setup!(self, clock, low_part, in_lock);
        self.ticked.d.next = self.tick.val();
        if self.tick.val() {
            self.now.d.next = self.now.q.val() + 4;
        }
        self.since.next = self.now.q.val() - self.next_start.q.val();
        self.starting.d.next = self.ticked.q.val() & (self.since.val() < 4);
        // A reported slot lies in the past, so this also catches up with the present.
        if !self.since.val().get_bit(15) & !self.ticked.q.val() {
            self.next_start.d.next = self.next_start.q.val() + self.slot.val();
            self.next_number.d.next = self.next_number.q.val() + 1;
        }

        if self.report_moves.val() {
            self.word.d.next = self.word.q.val() + 1;
            if self.word.q.val() == 0 {
                self.in_lock.d.next = self.report_data.val().get_bit(0);
            } else if self.word.q.val() == 1 {
                self.low_part.d.next = self.report_data.val().get_bits::<10>(6);
            } else if (self.word.q.val() == 2) & self.follow.val() {
                self.next_start.d.next =
                    (bit_cast::<16, 6>(self.report_data.val().get_bits::<6>(0)) << 10)
                        | bit_cast::<16, 10>(self.low_part.q.val());
                self.next_number.d.next = self.reports.q.val();
            } else if self.word.q.val() == self.last_word.val() {
                self.word.d.next = 0.into();
                self.reports.d.next = self.reports.q.val() + 1;
            }
        }

        self.start.next = self.starting.q.val();
        self.number.next = self.next_number.q.val();
        self.reported.next = self.reports.q.val();
        self.locked.next = self.in_lock.q.val() | !self.follow.val();
        if self.reset.val() {
            self.now.d.next = self.lead.val();
            self.next_start.d.next = 0.into();
            self.next_number.d.next = 0.into();
            self.reports.d.next = 0.into();
            self.word.d.next = 0.into();
            self.in_lock.d.next = false;
        }
    }
}
