//! The blocks of the full build.
//!
//! In: I and then Q of each sample; and the sequencer's accesses, as strobes that come only while
//! `busy` has been low. Out: `answer`, the value of `port`. Model: `receiver::full`.

use twoslot_model::{Role, kernels};

use super::ports::{Input, Output};
use crate::downconverter::Downconverter;
use crate::engine::Engine;
use crate::parts::*;
use crate::search::Search;

#[derive(LogicBlock)]
pub struct Full {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub in_data: Signal<In, Bits<16>>,
    pub in_valid: Signal<In, Bit>,
    pub in_ready: Signal<Out, Bit>,
    pub port: Signal<In, Bits<4>>,
    pub takes: Signal<In, Bit>,
    pub gives: Signal<In, Bit>,
    pub value: Signal<In, Bits<32>>,
    pub answer: Signal<Out, Bits<32>>,
    pub busy: Signal<Out, Bit>,
    /// Only more samples can end the work under way.
    pub starved: Signal<Out, Bit>,
    /// For a ring that is shared.
    pub ring_request: Signal<Out, Bits<31>>,
    pub ring_answer: Signal<In, Bits<16>>,
    downconverter: Downconverter,
    /// None for H-D8PSK.
    search: Vec<Search>,
    engine: Engine,
    to_search: DFF<Bit>,
    to_engine: DFF<Bit>,
    match_end: Signal<Local, Bits<10>>,
    source: Signal<Local, Input>,
    target: Signal<Local, Output>,
}

impl Full {
    pub fn new(role: Role, shared_ring: bool) -> Self {
        with_defaults!(Self {
            downconverter: Downconverter::new(role, shared_ring),
            search: Vec::from_iter(role.link().map(Search::new)),
            engine: Engine::new(kernels::firmware(role));
            clock, reset, in_data, in_valid, in_ready, port, takes, gives, value, answer, busy, starved,
            ring_request, ring_answer, source, target, to_search, to_engine, match_end
        })
    }
}

impl Logic for Full {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, to_search, to_engine);
        clock!(self, clock, downconverter, engine);
        self.source.next = self.port.val().into();
        self.target.next = self.port.val().into();
        self.downconverter.reset.next = self.reset.val();
        self.downconverter.in_data.next = self.in_data.val();
        self.downconverter.in_valid.next = self.in_valid.val();
        self.in_ready.next = self.downconverter.in_ready.val();
        self.ring_request.next = self.downconverter.ring_request.val();
        self.downconverter.ring_answer.next = self.ring_answer.val();
        self.starved.next = self.downconverter.starved.val();
        self.downconverter.value.next = self.value.val();
        self.downconverter.set_phase.next = self.gives.val() & (self.target.val() == Output::Phase);
        self.downconverter.set_frequency.next =
            self.gives.val() & (self.target.val() == Output::Frequency);
        self.downconverter.set_gain.next = self.gives.val() & (self.target.val() == Output::Gain);
        self.downconverter.seek.next = self.gives.val() & (self.target.val() == Output::Seek);
        self.downconverter.read.next = self.gives.val() & (self.target.val() == Output::Read);
        self.downconverter.set_tone.next = self.gives.val() & (self.target.val() == Output::Tone);
        self.downconverter.set_tone_frequency.next =
            self.gives.val() & (self.target.val() == Output::ToneFrequency);
        if self.downconverter.read.val() {
            self.to_search.d.next = self.value.val().get_bit(9);
            self.to_engine.d.next = self.value.val().get_bit(10);
        }

        self.engine.reset.next = self.reset.val();
        self.engine.in_data.next = self.downconverter.scaled.val();
        self.engine.in_valid.next = self.downconverter.out_valid.val() & self.to_engine.q.val();
        self.engine.value.next = self.value.val().get_bits::<16>(0);
        self.engine.command.next = self.gives.val() & (self.target.val() == Output::Pass);
        self.engine.set_address.next = self.gives.val() & (self.target.val() == Output::Address);
        self.engine.write.next = self.gives.val() & (self.target.val() == Output::Trellis);
        self.engine.set_cursor.next = self.gives.val() & (self.target.val() == Output::Cursor);
        self.engine.next_margin.next = self.takes.val() & (self.source.val() == Input::Margin);
        self.downconverter.out_ready.next = self.engine.in_ready.val();
        self.busy.next = self.downconverter.busy.val() | !self.engine.idle.val();

        match self.source.val() {
            Input::Sample => self.answer.next = self.downconverter.scaled.val(),
            Input::Level => self.answer.next = bit_cast::<32, 25>(self.downconverter.level.val()),
            Input::SumI => self.answer.next = self.downconverter.sum_i.val(),
            Input::SumQ => self.answer.next = self.downconverter.sum_q.val(),
            Input::Margin => self.answer.next = signed_bit_cast::<32, 16>(self.engine.margin.val()),
            _ => self.answer.next = signed_bit_cast::<32, 16>(self.engine.word.val()),
        }
        self.match_end.next = 0.into();
        for n in 0..self.search.len() {
            self.search[n].clock.next = self.clock.val();
            self.search[n].reset.next = self.reset.val();
            self.search[n].clear.next = self.downconverter.read.val() & self.value.val().get_bit(9);
            self.search[n].in_data.next = self.downconverter.filtered.val();
            self.search[n].in_valid.next =
                self.downconverter.out_valid.val() & self.to_search.q.val();
            if !self.search[n].in_ready.val() {
                self.downconverter.out_ready.next = false;
                self.busy.next = true;
            }
            self.match_end.next = self.search[n].match_end.val();
            if self.source.val() == Input::MatchEnd {
                self.answer.next = bit_cast::<32, 10>(self.match_end.val());
            } else if self.source.val() == Input::MatchSum {
                self.answer.next = self.search[n].match_sum.val();
            }
        }
    }
}
