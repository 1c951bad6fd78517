//! The receiver: its blocks, joined to the sequencer's ports.
//!
//! In: samples. Out: a slot's soft bits, and then its report. Holding either output back stops the
//! work, and in the end the input; nothing is lost. Model: `receiver`.

use twoslot_model::{Role, control};

use crate::dc_block::DcBlock;
use crate::parts::*;
use crate::reader::Reader;
use crate::search::Search;
use crate::sequencer::Sequencer;
use crate::soft_output::SoftOutput;
use crate::trellis::Trellis;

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
    dc_block: DcBlock,
    reader: Reader,
    search: Search,
    trellis: Trellis,
    soft_output: SoftOutput,
    sequencer: Sequencer,
    to_search: DFF<Bit>,
    to_trellis: DFF<Bit>,
    /// No block was at work on the last clock. Work starts at least two clocks before an access.
    settled: DFF<Bit>,
    source: Signal<Local, Input>,
    target: Signal<Local, Output>,
    takes: Signal<Local, Bit>,
    gives: Signal<Local, Bit>,
    value: Signal<Local, Bits<32>>,
}

impl Receiver {
    pub fn new(role: Role) -> Self {
        with_defaults!(Self {
            search: Search::new(role),
            trellis: Trellis::new(role),
            soft_output: SoftOutput::new(role),
            sequencer: Sequencer::new(control::program(role));
            clock, reset, center, sample_data, sample_valid, sample_ready, soft_data, soft_valid,
            soft_ready, report_data, report_valid, report_ready, idle, dc_block, reader, to_search,
            to_trellis, settled, source, target, takes, gives, value
        })
    }
}

impl Logic for Receiver {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, to_search, to_trellis, settled);
        clock!(
            self,
            clock,
            dc_block,
            reader,
            search,
            trellis,
            soft_output,
            sequencer
        );
        self.dc_block.reset.next = self.reset.val();
        self.reader.reset.next = self.reset.val();
        self.search.reset.next = self.reset.val();
        self.trellis.reset.next = self.reset.val();
        self.soft_output.reset.next = self.reset.val();
        self.sequencer.reset.next = self.reset.val();

        // The path of the samples.
        self.dc_block.in_data.next = self.sample_data.val();
        self.dc_block.in_valid.next = self.sample_valid.val();
        self.sample_ready.next = self.dc_block.in_ready.val();
        self.reader.in_data.next = self.dc_block.out_data.val();
        self.reader.in_valid.next = self.dc_block.out_valid.val();
        self.dc_block.out_ready.next = self.reader.in_ready.val();
        self.search.in_data.next = self.reader.filtered.val();
        self.search.in_valid.next = self.reader.out_valid.val() & self.to_search.q.val();
        self.trellis.in_data.next = self.reader.scaled.val();
        self.trellis.in_valid.next = self.reader.out_valid.val() & self.to_trellis.q.val();
        self.reader.out_ready.next = self.search.in_ready.val() & self.trellis.in_ready.val();
        self.soft_output.candidate.next = self.trellis.candidate.val();
        self.soft_output.candidate_valid.next = self.trellis.candidate_valid.val();
        self.idle.next = self.reader.starved.val();

        // The sequencer's ports.
        self.settled.d.next = !self.reader.busy.val()
            & self.search.in_ready.val()
            & self.trellis.in_ready.val()
            & !self.soft_output.busy.val();
        self.source.next = self.sequencer.port.val().get_bits::<3>(0).into();
        self.target.next = self.sequencer.port.val().into();
        self.takes.next = self.sequencer.reading.val() & self.settled.q.val();
        self.gives.next = self.sequencer.writing.val() & self.settled.q.val();
        self.value.next = self.sequencer.value.val();

        self.sequencer.answer.next = self.reader.scaled.val();
        match self.source.val() {
            Input::Sample => {}
            Input::Level => {
                self.sequencer.answer.next = bit_cast::<32, 25>(self.reader.level.val())
            }
            Input::MatchEnd => {
                self.sequencer.answer.next = bit_cast::<32, 10>(self.search.match_end.val());
            }
            Input::MatchSum => self.sequencer.answer.next = self.search.match_sum.val(),
            Input::Trellis => self.sequencer.answer.next = self.trellis.word.val(),
            Input::Cost => self.sequencer.answer.next = bit_cast::<32, 23>(self.trellis.cost.val()),
            Input::Margin => {
                self.sequencer.answer.next =
                    signed_bit_cast::<32, 16>(self.soft_output.margin.val());
            }
            Input::Center => {
                self.sequencer.answer.next = signed_bit_cast::<32, 16>(self.center.val())
            }
        }
        self.trellis.take_cost.next = self.takes.val() & (self.source.val() == Input::Cost);
        self.soft_output.next_margin.next = self.takes.val() & (self.source.val() == Input::Margin);

        self.reader.value.next = self.value.val();
        self.reader.set_phase.next = self.gives.val() & (self.target.val() == Output::Phase);
        self.reader.set_frequency.next =
            self.gives.val() & (self.target.val() == Output::Frequency);
        self.reader.set_gain.next = self.gives.val() & (self.target.val() == Output::Gain);
        self.reader.seek.next = self.gives.val() & (self.target.val() == Output::Seek);
        self.search.clear.next = self.gives.val() & (self.target.val() == Output::Seek);
        self.reader.read.next = self.gives.val() & (self.target.val() == Output::Read);
        if self.gives.val() & (self.target.val() == Output::Read) {
            self.to_search.d.next = self.value.val().get_bit(9);
            self.to_trellis.d.next = self.value.val().get_bit(10);
        }
        self.trellis.value.next = self.value.val();
        self.trellis.set_address.next = self.gives.val() & (self.target.val() == Output::Address);
        self.trellis.write.next = self.gives.val() & (self.target.val() == Output::Trellis);
        self.soft_output.value.next = self.value.val().get_bits::<11>(0);
        self.soft_output.set_cursor.next = self.gives.val() & (self.target.val() == Output::Cursor);
        self.soft_output.pass.next = self.gives.val() & (self.target.val() == Output::Pass);
        self.soft_data.next = self.value.val().get_bits::<8>(0);
        self.soft_valid.next = self.gives.val() & (self.target.val() == Output::Soft);
        self.report_data.next = self.value.val().get_bits::<16>(0);
        self.report_valid.next = self.gives.val() & (self.target.val() == Output::Report);
        self.sequencer.done.next = self.settled.q.val()
            & (!self.soft_valid.val() | self.soft_ready.val())
            & (!self.report_valid.val() | self.report_ready.val());
    }
}
