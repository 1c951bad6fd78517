//! What the compact H-DQPSK and H-CPM have behind the reader: search, trellis and soft output.
//!
//! In: the reader's samples, and the sequencer's accesses, as strobes that come only while `idle`
//! has been high. Out: `answer`, the value of `port`. Model: `receiver::detector`.

use twoslot_model::Link;

use super::ports::{Input, Output};
use crate::parts::*;
use crate::search::Search;
use crate::soft_output::SoftOutput;
use crate::trellis::Trellis;

#[derive(LogicBlock)]
pub struct Detector {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub filtered: Signal<In, Bits<32>>,
    pub scaled: Signal<In, Bits<32>>,
    pub in_valid: Signal<In, Bit>,
    pub in_ready: Signal<Out, Bit>,
    pub idle: Signal<Out, Bit>,
    pub port: Signal<In, Bits<4>>,
    pub takes: Signal<In, Bit>,
    pub gives: Signal<In, Bit>,
    pub value: Signal<In, Bits<32>>,
    pub answer: Signal<Out, Bits<32>>,
    search: Search,
    trellis: Trellis,
    soft_output: SoftOutput,
    to_search: DFF<Bit>,
    to_trellis: DFF<Bit>,
    source: Signal<Local, Input>,
    target: Signal<Local, Output>,
}

impl Detector {
    pub fn new(link: Link) -> Self {
        with_defaults!(Self {
            search: Search::new(link),
            trellis: Trellis::new(link),
            soft_output: SoftOutput::new(link);
            clock, reset, filtered, scaled, in_valid, in_ready, idle, port, takes, gives, value,
            answer, to_search, to_trellis, source, target
        })
    }
}

impl Logic for Detector {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, to_search, to_trellis);
        clock!(self, clock, search, trellis, soft_output);
        self.search.reset.next = self.reset.val();
        self.trellis.reset.next = self.reset.val();
        self.soft_output.reset.next = self.reset.val();

        self.search.in_data.next = self.filtered.val();
        self.search.in_valid.next = self.in_valid.val() & self.to_search.q.val();
        self.trellis.in_data.next = self.scaled.val();
        self.trellis.in_valid.next = self.in_valid.val() & self.to_trellis.q.val();
        self.in_ready.next = self.search.in_ready.val() & self.trellis.in_ready.val();
        self.soft_output.candidate.next = self.trellis.candidate.val();
        self.soft_output.candidate_valid.next = self.trellis.candidate_valid.val();
        self.idle.next = self.in_ready.val() & !self.soft_output.busy.val();

        self.source.next = self.port.val().into();
        match self.source.val() {
            Input::MatchEnd => self.answer.next = bit_cast::<32, 10>(self.search.match_end.val()),
            Input::MatchSum => self.answer.next = self.search.match_sum.val(),
            Input::Cost => self.answer.next = bit_cast::<32, 23>(self.trellis.cost.val()),
            Input::Margin => {
                self.answer.next = signed_bit_cast::<32, 16>(self.soft_output.margin.val())
            }
            _ => self.answer.next = self.trellis.word.val(),
        }
        self.trellis.take_cost.next = self.takes.val() & (self.source.val() == Input::Cost);
        self.soft_output.next_margin.next = self.takes.val() & (self.source.val() == Input::Margin);

        self.target.next = self.port.val().into();
        self.search.clear.next = false;
        if self.gives.val() & (self.target.val() == Output::Read) {
            self.search.clear.next = self.value.val().get_bit(9);
            self.to_search.d.next = self.value.val().get_bit(9);
            self.to_trellis.d.next = self.value.val().get_bit(10);
        }
        self.trellis.value.next = self.value.val();
        self.trellis.set_address.next = self.gives.val() & (self.target.val() == Output::Address);
        self.trellis.write.next = self.gives.val() & (self.target.val() == Output::Trellis);
        self.soft_output.value.next = self.value.val().get_bits::<11>(0);
        self.soft_output.set_cursor.next = self.gives.val() & (self.target.val() == Output::Cursor);
        self.soft_output.pass.next = self.gives.val() & (self.target.val() == Output::Pass);
    }
}
