//! The receiver: its blocks, joined to the sequencer's ports.
//!
//! In: samples. Out: a slot's soft bits, and then its report. Holding either output back stops the
//! work, and in the end the input; nothing is lost. Model: `receiver`.

mod compact;
mod detector;
mod full;
mod ports;

use twoslot_model::{Build, Role, control};

use crate::blanker::Blanker;
use crate::dc_block::DcBlock;
use crate::parts::*;
use crate::sequencer::Sequencer;
use compact::Compact;
use full::Full;
use ports::{Input, Output};

#[derive(LogicBlock)]
pub struct Receiver {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub center: Signal<In, Bits<16>>,
    pub sample_data: Signal<In, Bits<32>>,
    pub sample_valid: Signal<In, Bit>,
    pub sample_ready: Signal<Out, Bit>,
    pub soft_data: Signal<Out, Bits<8>>,
    pub soft_valid: Signal<Out, Bit>,
    pub soft_ready: Signal<In, Bit>,
    pub report_data: Signal<Out, Bits<16>>,
    pub report_valid: Signal<Out, Bit>,
    pub report_ready: Signal<In, Bit>,
    /// Nothing more will come out until more samples go in.
    pub idle: Signal<Out, Bit>,
    /// For a ring that is shared.
    pub ring_request: Signal<Out, Bits<31>>,
    pub ring_answer: Signal<In, Bits<16>>,
    dc_block: DcBlock,
    blanker: Blanker,
    /// There is one of the two.
    compact: Vec<Compact>,
    full: Vec<Full>,
    sequencer: Sequencer,
    /// No block was at work on the last clock. Work starts at least two clocks before an access.
    settled: DFF<Bit>,
    source: Signal<Local, Input>,
    target: Signal<Local, Output>,
    takes: Signal<Local, Bit>,
    gives: Signal<Local, Bit>,
    value: Signal<Local, Bits<32>>,
}

impl Receiver {
    pub fn new(role: Role, build: Build, shared_ring: bool) -> Self {
        with_defaults!(Self {
            compact: Vec::from_iter((build == Build::Compact).then(|| Compact::new(role, shared_ring))),
            full: Vec::from_iter((build == Build::Full).then(|| Full::new(role, shared_ring))),
            sequencer: Sequencer::new(control::program(role, build));
            clock, reset, center, sample_data, sample_valid, sample_ready, soft_data, soft_valid,
            soft_ready, report_data, report_valid, report_ready, idle, ring_request, ring_answer,
            dc_block, blanker, settled, source, target, takes, gives, value
        })
    }
}

impl Logic for Receiver {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, settled);
        clock!(self, clock, dc_block, blanker, sequencer);
        self.dc_block.reset.next = self.reset.val();
        self.blanker.reset.next = self.reset.val();
        self.sequencer.reset.next = self.reset.val();

        // The path of the samples.
        self.dc_block.in_data.next = self.sample_data.val();
        self.dc_block.in_valid.next = self.sample_valid.val();
        self.sample_ready.next = self.dc_block.in_ready.val();
        self.blanker.in_data.next = self.dc_block.out_data.val();
        self.blanker.in_valid.next = self.dc_block.out_valid.val();
        self.dc_block.out_ready.next = self.blanker.in_ready.val();

        // The sequencer's ports.
        self.source.next = self.sequencer.port.val().into();
        self.target.next = self.sequencer.port.val().into();
        self.takes.next = self.sequencer.reading.val() & self.settled.q.val();
        self.gives.next = self.sequencer.writing.val() & self.settled.q.val();
        self.value.next = self.sequencer.value.val();
        for n in 0..self.compact.len() {
            self.compact[n].clock.next = self.clock.val();
            self.compact[n].reset.next = self.reset.val();
            self.compact[n].in_data.next = self.blanker.out_data.val();
            self.compact[n].in_valid.next = self.blanker.out_valid.val();
            self.blanker.out_ready.next = self.compact[n].in_ready.val();
            self.compact[n].port.next = self.sequencer.port.val();
            self.compact[n].takes.next = self.takes.val();
            self.compact[n].gives.next = self.gives.val();
            self.compact[n].value.next = self.value.val();
            self.sequencer.answer.next = self.compact[n].answer.val();
            self.settled.d.next = !self.compact[n].busy.val();
            self.idle.next = self.compact[n].starved.val();
            self.ring_request.next = self.compact[n].ring_request.val();
            self.compact[n].ring_answer.next = self.ring_answer.val();
        }
        for n in 0..self.full.len() {
            self.full[n].clock.next = self.clock.val();
            self.full[n].reset.next = self.reset.val();
            self.full[n].in_data.next = self.blanker.out_data.val();
            self.full[n].in_valid.next = self.blanker.out_valid.val();
            self.blanker.out_ready.next = self.full[n].in_ready.val();
            self.full[n].port.next = self.sequencer.port.val();
            self.full[n].takes.next = self.takes.val();
            self.full[n].gives.next = self.gives.val();
            self.full[n].value.next = self.value.val();
            self.sequencer.answer.next = self.full[n].answer.val();
            self.settled.d.next = !self.full[n].busy.val();
            self.idle.next = self.full[n].starved.val();
            self.ring_request.next = self.full[n].ring_request.val();
            self.full[n].ring_answer.next = self.ring_answer.val();
        }
        if self.source.val() == Input::Center {
            self.sequencer.answer.next = signed_bit_cast::<32, 16>(self.center.val());
        }
        self.soft_data.next = self.value.val().get_bits::<8>(0);
        self.soft_valid.next = self.gives.val() & (self.target.val() == Output::Soft);
        self.report_data.next = self.value.val().get_bits::<16>(0);
        self.report_valid.next = self.gives.val() & (self.target.val() == Output::Report);
        self.sequencer.done.next = self.settled.q.val()
            & (!self.soft_valid.val() | self.soft_ready.val())
            & (!self.report_valid.val() | self.report_ready.val());
    }
}
