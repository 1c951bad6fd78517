//! The receiver: its blocks, joined to the sequencer's ports.
//!
//! In: samples. Out: a slot's soft bits, and then its report. Holding either output back stops the
//! work, and in the end the input; nothing is lost. Model: `receiver`.

use twoslot_model::{Role, control};

use crate::dc_block::DcBlock;
use crate::detector::Detector;
use crate::parts::*;
use crate::reader::Reader;
use crate::sequencer::Sequencer;

coded! {
    enum Input: 3 { Sample, Level, MatchEnd, MatchSum, Trellis, Cost, Margin, Center }
}

coded! {
    enum Output: 4 { Phase, Frequency, Gain, Seek, Read, Address, Trellis, Cursor, Pass, Soft, Report }
}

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
    reader: Reader,
    /// None for H-D8PSK.
    detector: Vec<Detector>,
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
    pub fn new(role: Role, shared_ring: bool) -> Self {
        with_defaults!(Self {
            reader: Reader::new(role, shared_ring),
            detector: Vec::from_iter(role.link().map(Detector::new)),
            sequencer: Sequencer::new(control::program(role));
            clock, reset, center, sample_data, sample_valid, sample_ready, soft_data, soft_valid,
            soft_ready, report_data, report_valid, report_ready, idle, ring_request, ring_answer, dc_block, settled, source,
            target, takes, gives, value
        })
    }
}

impl Logic for Receiver {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, settled);
        clock!(self, clock, dc_block, reader, sequencer);
        self.dc_block.reset.next = self.reset.val();
        self.reader.reset.next = self.reset.val();
        self.sequencer.reset.next = self.reset.val();

        // The path of the samples.
        self.dc_block.in_data.next = self.sample_data.val();
        self.dc_block.in_valid.next = self.sample_valid.val();
        self.sample_ready.next = self.dc_block.in_ready.val();
        self.reader.in_data.next = self.dc_block.out_data.val();
        self.reader.in_valid.next = self.dc_block.out_valid.val();
        self.dc_block.out_ready.next = self.reader.in_ready.val();
        self.reader.out_ready.next = true;
        self.ring_request.next = self.reader.ring_request.val();
        self.reader.ring_answer.next = self.ring_answer.val();
        self.idle.next = self.reader.starved.val();

        // The sequencer's ports.
        self.settled.d.next = !self.reader.busy.val();
        self.source.next = self.sequencer.port.val().get_bits::<3>(0).into();
        self.target.next = self.sequencer.port.val().into();
        self.takes.next = self.sequencer.reading.val() & self.settled.q.val();
        self.gives.next = self.sequencer.writing.val() & self.settled.q.val();
        self.value.next = self.sequencer.value.val();

        self.sequencer.answer.next = self.reader.scaled.val();
        for n in 0..self.detector.len() {
            self.detector[n].clock.next = self.clock.val();
            self.detector[n].reset.next = self.reset.val();
            self.detector[n].filtered.next = self.reader.filtered.val();
            self.detector[n].scaled.next = self.reader.scaled.val();
            self.detector[n].in_valid.next = self.reader.out_valid.val();
            self.reader.out_ready.next = self.detector[n].in_ready.val();
            self.settled.d.next = !self.reader.busy.val() & self.detector[n].idle.val();
            self.detector[n].port.next = self.sequencer.port.val();
            self.detector[n].takes.next = self.takes.val();
            self.detector[n].gives.next = self.gives.val();
            self.detector[n].value.next = self.value.val();
            self.sequencer.answer.next = self.detector[n].answer.val();
        }
        match self.source.val() {
            Input::Sample => self.sequencer.answer.next = self.reader.scaled.val(),
            Input::Level => {
                self.sequencer.answer.next = bit_cast::<32, 25>(self.reader.level.val())
            }
            Input::Center => {
                self.sequencer.answer.next = signed_bit_cast::<32, 16>(self.center.val())
            }
            _ => {}
        }

        self.reader.value.next = self.value.val();
        self.reader.set_phase.next = self.gives.val() & (self.target.val() == Output::Phase);
        self.reader.set_frequency.next =
            self.gives.val() & (self.target.val() == Output::Frequency);
        self.reader.set_gain.next = self.gives.val() & (self.target.val() == Output::Gain);
        self.reader.seek.next = self.gives.val() & (self.target.val() == Output::Seek);
        self.reader.read.next = self.gives.val() & (self.target.val() == Output::Read);
        self.soft_data.next = self.value.val().get_bits::<8>(0);
        self.soft_valid.next = self.gives.val() & (self.target.val() == Output::Soft);
        self.report_data.next = self.value.val().get_bits::<16>(0);
        self.report_valid.next = self.gives.val() & (self.target.val() == Output::Report);
        self.sequencer.done.next = self.settled.q.val()
            & (!self.soft_valid.val() | self.soft_ready.val())
            & (!self.report_valid.val() | self.report_ready.val());
    }
}
