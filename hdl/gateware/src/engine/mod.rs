//! The engine. Its 32 lanes take turns on eight, a group at a time, so an instruction takes 4 clocks
//! and none has to wait for the one before.
//!
//! In: samples, two for each run of the chosen kernel; and commands, each a strobe with `value`,
//! which are given only while `idle` is high. Out: `word` and `margin`, valid two clocks after the
//! address or the cursor moves. Model: `blocks::engine`.

mod lane;

use twoslot_model::blocks::engine::{Firmware, GROUP, Instruction};

use crate::parts::*;
use lane::{Lane, Operation};

/// An instruction is `a` (bits 0 to 7), `b` (8 to 15), `to` (16 to 23), the operation (24 to 27), and:
const LAST: u32 = 1 << 28;

fn word(instruction: &Instruction) -> u32 {
    u32::from_le_bytes([
        instruction.a,
        instruction.b,
        instruction.to,
        instruction.operation as u8,
    ])
}

#[derive(LogicBlock)]
pub struct Engine {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub in_data: Signal<In, Bits<32>>,
    pub in_valid: Signal<In, Bit>,
    pub in_ready: Signal<Out, Bit>,
    pub idle: Signal<Out, Bit>,
    pub value: Signal<In, Bits<16>>,
    pub command: Signal<In, Bit>,
    pub set_address: Signal<In, Bit>,
    pub write: Signal<In, Bit>,
    pub set_cursor: Signal<In, Bit>,
    pub next_margin: Signal<In, Bit>,
    pub word: Signal<Out, Bits<16>>,
    pub margin: Signal<Out, Bits<16>>,
    lanes: Vec<Lane>,
    code: Rom<29, 10>,
    /// Where each kernel starts.
    starts: Rom<10, 4>,
    margins: Ram<16, 9>,
    kernel: DFF<Bits<4>>,
    /// Runs of the kernel that have not begun.
    runs: DFF<Bits<8>>,
    /// The kernel's start is being looked up.
    looking: DFF<Bit>,
    running: DFF<Bit>,
    /// The sequencer's word is going into a register.
    filling: DFF<Bit>,
    counter: DFF<Bits<10>>,
    group: DFF<Bits<2>>,
    /// The symbol's parts, the first lowest.
    samples: DFF<Bits<64>>,
    has_first_sample: DFF<Bit>,
    address: DFF<Bits<13>>,
    /// Values on the tape.
    height: DFF<Bits<10>>,
    cursor: DFF<Bits<9>>,
    /// What the lanes do with the words that they have just read.
    executing: DFF<Bit>,
    operation: DFF<Bits<4>>,
    destination: DFF<Bits<10>>,
    push_address: DFF<Bits<12>>,
    part: DFF<Bits<16>>,
    /// The sum of the groups emitted so far.
    emitted: DFF<Bits<16>>,
    /// The last clock's result may not be readable yet.
    settling: DFF<Bit>,
    part_code: Constant<Bits<4>>,
    issued: Signal<Local, Operation>,
    doing: Signal<Local, Operation>,
    a_address: Signal<Local, Bits<10>>,
    b_address: Signal<Local, Bits<10>>,
    below_height: Signal<Local, Bits<10>>,
    operand: Signal<Local, Bits<16>>,
    all: Signal<Local, Bits<128>>,
    sum: Signal<Local, Bits<16>>,
    part_place: Signal<Local, Bits<6>>,
    word_place: Signal<Local, Bits<7>>,
    next_counter: Signal<Local, Bits<10>>,
}

impl Engine {
    pub fn new(firmware: &Firmware) -> Self {
        let (mut code, mut starts) = (Vec::new(), Vec::new());
        for kernel in &firmware.kernels {
            starts.push(code.len() as u32);
            code.extend(kernel.code.iter().map(word));
            *code.last_mut().expect("a kernel does something") |= LAST;
        }
        let lane = |lane: usize| {
            let rows = firmware.registers.iter();
            Lane::new(rows.flat_map(|row| row.0.into_iter().skip(lane).step_by(GROUP)))
        };
        with_defaults!(Self {
            lanes: (0..GROUP).map(lane).collect(),
            code: Rom::new(code),
            starts: Rom::new(starts),
            part_code: constant(Operation::Part as usize);
            clock, reset, in_data, in_valid, in_ready, idle, value, command, set_address, write,
            set_cursor, next_margin, word, margin, margins, kernel, runs, looking, running, filling,
            counter, group, samples, has_first_sample, address, height, cursor, executing, operation,
            destination, push_address, part, emitted, settling, issued, doing, a_address, b_address,
            below_height, operand, all, sum, part_place, word_place, next_counter
        })
    }
}

impl Logic for Engine {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self, clock, kernel, runs, looking, running, filling, counter, group, samples
        );
        dff_setup!(
            self,
            clock,
            has_first_sample,
            address,
            height,
            cursor,
            executing,
            operation
        );
        dff_setup!(
            self,
            clock,
            destination,
            push_address,
            part,
            emitted,
            settling
        );
        clock!(self, clock, code, starts, margins);

        // Read a group's operands. Between runs, the addressed word is read.
        self.issued.next = self.code.data.val().get_bits::<4>(24).into();
        self.a_address.next = self.address.q.val().get_bits::<10>(3);
        self.b_address.next = (bit_cast::<10, 8>(self.code.data.val().get_bits::<8>(8)) << 2)
            | bit_cast::<10, 2>(self.group.q.val());
        self.below_height.next = self.height.q.val() - 1;
        self.part_place.next = bit_cast::<6, 2>(self.code.data.val().get_bits::<2>(0)) << 4;
        self.executing.d.next = self.running.q.val() | self.filling.q.val();
        self.operation.d.next = self.part_code.val();
        self.destination.d.next = (bit_cast::<10, 8>(self.address.q.val().get_bits::<8>(5)) << 2)
            | bit_cast::<10, 2>(self.group.q.val());
        self.push_address.d.next =
            (bit_cast::<12, 10>(self.height.q.val()) << 2) | bit_cast::<12, 2>(self.group.q.val());
        if self.running.q.val() {
            self.a_address.next = bit_cast::<10, 8>(self.code.data.val().get_bits::<8>(0)) << 2;
            if self.issued.val() == Operation::Spread {
                self.a_address.next =
                    self.a_address.val() | bit_cast::<10, 2>(self.address.q.val().get_bits::<2>(3));
            } else {
                self.a_address.next = self.a_address.val() | bit_cast::<10, 2>(self.group.q.val());
            }
            self.operation.d.next = self.code.data.val().get_bits::<4>(24);
            self.destination.d.next = (bit_cast::<10, 8>(self.code.data.val().get_bits::<8>(16))
                << 2)
                | bit_cast::<10, 2>(self.group.q.val());
            self.part.d.next = self
                .samples
                .q
                .val()
                .get_bits::<16>(self.part_place.val().index())
                << 2;
        }

        // Move on.
        self.starts.enable.next = true;
        self.starts.address.next = self.kernel.q.val();
        self.looking.d.next = false;
        self.next_counter.next = self.starts.data.val();
        self.code.enable.next = !self.running.q.val() | self.group.q.val().all();
        if self.running.q.val() | self.filling.q.val() {
            self.group.d.next = self.group.q.val() + 1;
        } else if self.runs.q.val().any() & !self.looking.q.val() {
            self.runs.d.next = self.runs.q.val() - 1;
            self.running.d.next = true;
        }
        if self.running.q.val() {
            self.next_counter.next = self.counter.q.val() + 1;
        }
        if self.group.q.val().all() {
            self.filling.d.next = false;
            if self.running.q.val() {
                self.running.d.next = !self.code.data.val().get_bit(28);
                if self.issued.val() == Operation::Push {
                    self.height.d.next = self.height.q.val() + 1;
                } else if self.issued.val() == Operation::Pop {
                    self.height.d.next = self.below_height.val();
                }
            }
        }
        self.code.address.next = self.next_counter.val();
        if self.code.enable.val() {
            self.counter.d.next = self.next_counter.val();
        }

        // Work on the group that was read on the last clock.
        self.all.next = 0.into();
        self.sum.next = self.emitted.q.val();
        if !self.destination.q.val().get_bits::<2>(0).any() {
            self.sum.next = 0.into();
        }
        for n in 0..self.lanes.len() {
            self.operand.next = self.lanes[n].a.val();
            self.all.next =
                (self.all.val() >> 16) | (bit_cast::<128, 16>(self.operand.val()) << 112);
            self.sum.next = self.sum.val() + self.operand.val();
        }
        for n in 0..self.lanes.len() {
            self.lanes[n].clock.next = self.clock.val();
            self.lanes[n].a_address.next = self.a_address.val();
            self.lanes[n].b_address.next = self.b_address.val();
            self.lanes[n].pop_address.next = (bit_cast::<12, 10>(self.below_height.val()) << 2)
                | bit_cast::<12, 2>(self.group.q.val());
            self.lanes[n].group.next = self.all.val();
            self.lanes[n].part.next = self.part.q.val();
            self.lanes[n].operation.next = self.operation.q.val();
            self.lanes[n].write.next = self.executing.q.val();
            self.lanes[n].write_address.next = self.destination.q.val();
            self.lanes[n].push_address.next = self.push_address.q.val();
        }
        self.doing.next = self.operation.q.val().into();
        self.emitted.d.next = self.sum.val();
        self.margins.write.next = self.executing.q.val()
            & (self.doing.val() == Operation::Emit)
            & self.destination.q.val().get_bits::<2>(0).all();
        self.margins.write_address.next = self.cursor.q.val() - 1;
        self.margins.write_data.next = self.sum.val();
        self.margins.read_address.next = self.cursor.q.val();
        if self.margins.write.val() {
            self.cursor.d.next = self.margins.write_address.val();
        }

        // Samples and the sequencer.
        self.settling.d.next = self.executing.q.val();
        self.in_ready.next = !self.running.q.val() & !self.runs.q.val().any();
        self.idle.next = self.in_ready.val()
            & !self.filling.q.val()
            & !self.executing.q.val()
            & !self.settling.q.val();
        if self.in_valid.val() & self.in_ready.val() {
            self.samples.d.next =
                (self.samples.q.val() >> 32) | (bit_cast::<64, 32>(self.in_data.val()) << 32);
            self.has_first_sample.d.next = !self.has_first_sample.q.val();
            self.runs.d.next = bit_cast::<8, 1>(self.has_first_sample.q.val().into());
        }
        if self.command.val() {
            self.kernel.d.next = self.value.val().get_bits::<4>(8);
            self.runs.d.next = self.value.val().get_bits::<8>(0);
            self.looking.d.next = true;
        }
        if self.set_address.val() {
            self.address.d.next = self.value.val().get_bits::<13>(0);
        }
        if self.write.val() {
            self.part.d.next = self.value.val();
            self.filling.d.next = true;
        }
        if self.set_cursor.val() {
            self.cursor.d.next = self.value.val().get_bits::<9>(0);
        }
        if self.next_margin.val() {
            self.cursor.d.next = self.cursor.q.val() + 1;
        }
        self.word_place.next = bit_cast::<7, 3>(self.address.q.val().get_bits::<3>(0)) << 4;
        self.word.next = self.all.val().get_bits::<16>(self.word_place.val().index());
        self.margin.next = self.margins.read_data.val();

        if self.reset.val() {
            self.runs.d.next = 0.into();
            self.running.d.next = false;
            self.filling.d.next = false;
            self.group.d.next = 0.into();
            self.has_first_sample.d.next = false;
        }
    }
}
