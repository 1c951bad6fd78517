//! The blocks of the compact build.
//!
//! In: I and then Q of each sample; and the sequencer's accesses, as strobes that come only while
//! `busy` has been low. Out: `answer`, the value of `port`. Model: `receiver::compact`.

use twoslot_model::Role;

use super::detector::Detector;
use super::ports::{Input, Output};
use crate::parts::*;
use crate::reader::Reader;

#[derive(LogicBlock)]
pub struct Compact {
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
    reader: Reader,
    /// None for H-D8PSK.
    detector: Vec<Detector>,
    source: Signal<Local, Input>,
    target: Signal<Local, Output>,
}

impl Compact {
    pub fn new(role: Role, shared_ring: bool) -> Self {
        with_defaults!(Self {
            reader: Reader::new(role, shared_ring),
            detector: Vec::from_iter(role.link().map(Detector::new));
            clock, reset, in_data, in_valid, in_ready, port, takes, gives, value, answer, busy, starved,
            ring_request, ring_answer, source, target
        })
    }
}

impl Logic for Compact {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, reader);
        self.source.next = self.port.val().into();
        self.target.next = self.port.val().into();
        self.reader.reset.next = self.reset.val();
        self.reader.in_data.next = self.in_data.val();
        self.reader.in_valid.next = self.in_valid.val();
        self.in_ready.next = self.reader.in_ready.val();
        self.ring_request.next = self.reader.ring_request.val();
        self.reader.ring_answer.next = self.ring_answer.val();
        self.starved.next = self.reader.starved.val();
        self.reader.value.next = self.value.val();
        self.reader.set_phase.next = self.gives.val() & (self.target.val() == Output::Phase);
        self.reader.set_frequency.next =
            self.gives.val() & (self.target.val() == Output::Frequency);
        self.reader.set_gain.next = self.gives.val() & (self.target.val() == Output::Gain);
        self.reader.seek.next = self.gives.val() & (self.target.val() == Output::Seek);
        self.reader.read.next = self.gives.val() & (self.target.val() == Output::Read);

        self.reader.out_ready.next = true;
        self.busy.next = self.reader.busy.val();
        self.answer.next = self.reader.scaled.val();
        for n in 0..self.detector.len() {
            self.detector[n].clock.next = self.clock.val();
            self.detector[n].reset.next = self.reset.val();
            self.detector[n].filtered.next = self.reader.filtered.val();
            self.detector[n].scaled.next = self.reader.scaled.val();
            self.detector[n].in_valid.next = self.reader.out_valid.val();
            self.reader.out_ready.next = self.detector[n].in_ready.val();
            self.busy.next = self.reader.busy.val() | !self.detector[n].idle.val();
            self.detector[n].port.next = self.port.val();
            self.detector[n].takes.next = self.takes.val();
            self.detector[n].gives.next = self.gives.val();
            self.detector[n].value.next = self.value.val();
            self.answer.next = self.detector[n].answer.val();
        }
        match self.source.val() {
            Input::Sample => self.answer.next = self.reader.scaled.val(),
            Input::Level => self.answer.next = bit_cast::<32, 25>(self.reader.level.val()),
            _ => {}
        }
    }
}
