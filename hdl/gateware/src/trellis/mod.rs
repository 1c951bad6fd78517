//! The four-state MLSE: three trackers that take turns on one datapath.
//!
//! In: samples, two a symbol. Out: 48 candidate metrics a symbol, which cannot be held back. While
//! `in_ready` is high, strobes with `value` set the address, write the word there, and take a
//! cost; `word` is valid two clocks after the address. Takes about 1900 clocks a symbol for
//! H-DQPSK and 1250 for H-CPM. Model: `blocks::trellis`.

mod datapath;
mod program;
mod schedule;
mod select;

use twoslot_model::Link;
use twoslot_model::blocks::trellis::dqpsk::RECIPROCAL;

use crate::parts::*;
use datapath::Datapath;
use program::{SAMPLES, program};
use schedule::{Mode, Sink};
use select::Select;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Section {
    Idle,
    Prelude,
    Branch,
    Extension,
}

/// Turns an operand into an address.
#[derive(LogicBlock, Default)]
struct Addressing {
    pub operand: Signal<In, Bits<11>>,
    pub tracker: Signal<In, Bits<2>>,
    pub bank: Signal<In, Bit>,
    pub state: Signal<In, Bits<2>>,
    pub to: Signal<In, Bits<2>>,
    pub branch: Signal<In, Bits<4>>,
    pub address: Signal<Out, Bits<8>>,
    mode: Signal<Local, Mode>,
    survivors: Signal<Local, Bits<8>>,
    offset: Signal<Local, Bits<8>>,
}

impl Logic for Addressing {
    #[hdl_gen]
    fn update(&mut self) {
        self.mode.next = self.operand.val().get_bits::<3>(8).into();
        self.survivors.next = (bit_cast::<8, 2>(self.tracker.val()) << 3)
            | (bit_cast::<8, 1>(self.bank.val().into()) << 2);
        match self.mode.val() {
            Mode::Old => {
                self.offset.next = self.survivors.val() | bit_cast::<8, 2>(self.state.val())
            }
            Mode::New => {
                self.offset.next = (self.survivors.val() ^ 4) | bit_cast::<8, 2>(self.to.val());
            }
            Mode::Branch => self.offset.next = bit_cast::<8, 4>(self.branch.val()),
            Mode::Tracker => self.offset.next = bit_cast::<8, 2>(self.tracker.val()),
            Mode::State => self.offset.next = bit_cast::<8, 2>(self.state.val()),
            _ => self.offset.next = 0.into(),
        }
        self.address.next = self.operand.val().get_bits::<8>(0) | self.offset.val();
    }
}

#[derive(LogicBlock)]
pub struct Trellis {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub in_data: Signal<In, Bits<32>>,
    pub in_valid: Signal<In, Bit>,
    pub in_ready: Signal<Out, Bit>,
    pub candidate: Signal<Out, Bits<16>>,
    pub candidate_valid: Signal<Out, Bit>,
    pub value: Signal<In, Bits<32>>,
    pub set_address: Signal<In, Bit>,
    pub write: Signal<In, Bit>,
    pub take_cost: Signal<In, Bit>,
    pub word: Signal<Out, Bits<32>>,
    pub cost: Signal<Out, Bits<23>>,
    terms: Rom<40, 7>,
    reciprocals: Rom<16, 8>,
    /// For x, y and the destination.
    addressing: [Addressing; 3],
    datapath: Datapath,
    select: Select,
    section: DFF<Section>,
    term: DFF<Bits<7>>,
    /// The second clock of a term.
    second: DFF<Bit>,
    tracker: DFF<Bits<2>>,
    state: DFF<Bits<2>>,
    /// The next state.
    to: DFF<Bits<2>>,
    bank: DFF<Bit>,
    has_first_sample: DFF<Bit>,
    /// The sinks and destinations of the last term and the one before, whose sum is coming out.
    last_sink: DFF<Sink>,
    last_destination: DFF<Bits<8>>,
    sink: DFF<Sink>,
    destination: DFF<Bits<8>>,
    address: DFF<Bits<8>>,
    busy: DFF<Bit>,
    branch_start: Constant<Bits<7>>,
    samples: Constant<Bits<8>>,
    /// Branches go by their turn, as in H-DQPSK, and the gain is normalised.
    by_turn: Constant<Bit>,
    from: Signal<Local, Bits<2>>,
    turn: Signal<Local, Bits<2>>,
    branch: Signal<Local, Bits<4>>,
    next_term: Signal<Local, Bits<7>>,
    storing: Signal<Local, Bit>,
    outside: Signal<Local, Bits<32>>,
}

impl Trellis {
    pub fn new(link: Link) -> Self {
        let program = program(link);
        with_defaults!(Self {
            terms: Rom::new(program.words),
            reciprocals: Rom::new(*RECIPROCAL),
            datapath: Datapath::new(&program.memory),
            branch_start: constant(program.branch_start),
            samples: constant(SAMPLES),
            by_turn: Constant::new(link == Link::Down);
            clock, reset, in_data, in_valid, in_ready, candidate, candidate_valid, value,
            set_address, write, take_cost, word, cost, addressing, select, section, term, second,
            tracker, state, to, bank, has_first_sample, last_sink, last_destination, sink,
            destination, address, busy, from, turn, branch, next_term, storing, outside
        })
    }
}

impl Logic for Trellis {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            section,
            term,
            second,
            tracker,
            state,
            to,
            bank,
            has_first_sample
        );
        dff_setup!(
            self,
            clock,
            last_sink,
            last_destination,
            sink,
            destination,
            address,
            busy
        );
        clock!(self, clock, terms, reciprocals, datapath, select);

        // Issue a term.
        self.from.next = self.state.q.val();
        if self.section.q.val() == Section::Extension {
            self.from.next = self.select.best_state.val();
        }
        self.turn.next = self.to.q.val() - self.from.val();
        self.branch.next =
            (bit_cast::<4, 2>(self.to.q.val()) << 2) | bit_cast::<4, 2>(self.from.val());
        if self.by_turn.val() {
            self.branch.next = bit_cast::<4, 2>(self.turn.val());
        }
        for n in 0..3 {
            self.addressing[n].tracker.next = self.tracker.q.val();
            self.addressing[n].bank.next = self.bank.q.val();
            self.addressing[n].state.next = self.from.val();
            self.addressing[n].to.next = self.to.q.val();
            self.addressing[n].branch.next = self.branch.val();
        }
        self.addressing[0].operand.next = self.terms.data.val().get_bits::<11>(0);
        self.addressing[1].operand.next = self.terms.data.val().get_bits::<11>(11);
        self.addressing[2].operand.next = self.terms.data.val().get_bits::<11>(22);
        self.datapath.second.next = self.second.q.val();
        self.datapath.x.next = self.addressing[0].address.val();
        if self.section.q.val() == Section::Idle {
            self.datapath.x.next = self.address.q.val();
        }
        self.datapath.y.next = self.addressing[1].address.val();
        self.datapath.conjugate.next = self.terms.data.val().get_bit(36);
        self.datapath.first.next = self.terms.data.val().get_bit(37);
        self.datapath.fine.next = self.terms.data.val().get_bit(38);

        // Move on to the next one.
        self.second.d.next = self.busy.q.val() & !self.second.q.val();
        self.next_term.next = self.term.q.val() + 1;
        if self.terms.data.val().get_bit(39) {
            match self.section.q.val() {
                Section::Prelude => {
                    if !self.state.q.val().all() {
                        self.next_term.next = 0.into();
                    }
                }
                Section::Branch => {
                    if !self.state.q.val().all() {
                        self.next_term.next = self.branch_start.val();
                    }
                }
                _ => {
                    self.next_term.next = self.branch_start.val();
                    if self.to.q.val().all() {
                        self.next_term.next = 0.into();
                    }
                }
            }
        }
        if self.section.q.val() == Section::Idle {
            self.next_term.next = 0.into();
        }
        self.terms.address.next = self.next_term.val();
        self.terms.enable.next = self.second.q.val() | !self.busy.q.val();
        if self.second.q.val() | !self.busy.q.val() {
            self.term.d.next = self.next_term.val();
        }
        if self.second.q.val() {
            self.last_sink.d.next = self.terms.data.val().get_bits::<3>(33).into();
            self.last_destination.d.next = self.addressing[2].address.val();
            self.sink.d.next = self.last_sink.q.val();
            self.destination.d.next = self.last_destination.q.val();
            if self.section.q.val() == Section::Idle {
                // Busy until the last sum is stored.
                self.last_sink.d.next = Sink::Pending;
                self.busy.d.next = self.last_sink.q.val() != Sink::Pending;
            } else if self.terms.data.val().get_bit(39) {
                if self.section.q.val() != Section::Extension {
                    self.state.d.next = self.state.q.val() + 1;
                    if self.state.q.val().all() & (self.section.q.val() == Section::Prelude) {
                        self.section.d.next = Section::Branch;
                    } else if self.state.q.val().all() {
                        self.section.d.next = Section::Extension;
                    }
                } else {
                    self.to.d.next = self.to.q.val() + 1;
                    self.section.d.next = Section::Branch;
                    if self.to.q.val().all() {
                        self.tracker.d.next = self.tracker.q.val() + 1;
                        self.section.d.next = Section::Prelude;
                        if self.tracker.q.val().get_bit(1) {
                            self.section.d.next = Section::Idle;
                            self.bank.d.next = !self.bank.q.val();
                        }
                    }
                }
            }
        }

        // Take the sum that comes out: its real part on the first clock.
        self.candidate.next = self.datapath.result.val();
        self.candidate_valid.next = (self.sink.q.val() == Sink::Candidate) & !self.second.q.val();
        self.select.reset.next = self.reset.val();
        self.select.candidate.next = self.datapath.result.val();
        self.select.valid.next = self.candidate_valid.val();
        self.select.take_cost.next = self.take_cost.val();
        self.cost.next = self.select.cost.val();
        self.reciprocals.enable.next = (self.sink.q.val() == Sink::Power) & !self.second.q.val();
        self.reciprocals.address.next =
            bit_cast::<8, 7>(self.datapath.result.val().get_bits::<7>(2));
        if self.datapath.result.val().get_bits::<3>(13).any() {
            self.reciprocals.address.next = 255.into();
        } else if self.datapath.result.val().get_bits::<4>(9).any() {
            self.reciprocals.address.next =
                bit_cast::<8, 7>(self.datapath.result.val().get_bits::<7>(6)) | 128;
        }
        self.storing.next = self.sink.q.val() == Sink::Memory;
        self.datapath.re_data.next = self.datapath.result.val();
        self.datapath.im_data.next = self.datapath.result.val();
        if self.sink.q.val() == Sink::Least {
            self.storing.next = true;
            self.datapath.re_data.next = self.select.least.val();
        } else if (self.sink.q.val() == Sink::Reciprocal) & self.by_turn.val() {
            self.storing.next = true;
            self.datapath.re_data.next = self.reciprocals.data.val();
        }
        self.datapath.write_address.next = self.destination.q.val();
        self.datapath.write_re.next = self.storing.val() & !self.second.q.val();
        self.datapath.write_im.next = self.storing.val() & self.second.q.val();

        // Between symbols, samples and the sequencer have the memory.
        self.in_ready.next = !self.busy.q.val();
        self.word.next = self.datapath.read_data.val();
        self.outside.next = self.value.val();
        if self.in_valid.val() {
            self.outside.next = self.in_data.val();
        }
        if !self.busy.q.val() {
            self.datapath.re_data.next = self.outside.val().get_bits::<16>(0);
            self.datapath.im_data.next = self.outside.val().get_bits::<16>(16);
            self.datapath.write_re.next = self.in_valid.val() | self.write.val();
            self.datapath.write_im.next = self.in_valid.val() | self.write.val();
            self.datapath.write_address.next = self.address.q.val();
            self.tracker.d.next = 0.into();
            self.state.d.next = 0.into();
            self.to.d.next = 0.into();
            if self.in_valid.val() {
                self.datapath.write_address.next =
                    self.samples.val() | bit_cast::<8, 1>(self.has_first_sample.q.val().into());
                self.has_first_sample.d.next = !self.has_first_sample.q.val();
                if self.has_first_sample.q.val() {
                    self.busy.d.next = true;
                    self.section.d.next = Section::Prelude;
                }
            }
        }
        if self.set_address.val() {
            self.address.d.next = self.value.val().get_bits::<8>(0);
        }

        if self.reset.val() {
            self.section.d.next = Section::Idle;
            self.busy.d.next = false;
            self.second.d.next = false;
            self.bank.d.next = false;
            self.has_first_sample.d.next = false;
            self.last_sink.d.next = Sink::Pending;
            self.sink.d.next = Sink::Pending;
        }
    }
}
