//! The sequencer.
//!
//! It raises `reading` or `writing` with a `port`, and holds them and `value` until `done`; a read
//! takes `answer` on that clock. An instruction takes 2 clocks, a multiplication 3, and a shift
//! one more for each bit. Model: `blocks::sequencer`.

use twoslot_model::blocks::sequencer::Program;

use crate::parts::*;

coded! {
    enum Operation: 4 {
        Load, Add, Subtract, And, Xor, Multiply, Store, ShiftRight, ShiftLeft, Index, Input, Output,
        Jump, JumpIfZero, JumpIfNegative, Return,
    }
}

#[derive(LogicBlock, Default)]
pub struct Sequencer {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub port: Signal<Out, Bits<4>>,
    pub reading: Signal<Out, Bit>,
    pub writing: Signal<Out, Bit>,
    pub value: Signal<Out, Bits<32>>,
    pub answer: Signal<In, Bits<32>>,
    pub done: Signal<In, Bit>,
    code: Rom<16, 11>,
    data: Ram<32, 9>,
    adder: AddSubtract<32, 33>,
    multiplier: Multiplier,
    counter: DFF<Bits<11>>,
    /// The operand has been read.
    executing: DFF<Bit>,
    operation: DFF<Operation>,
    /// Clocks that a shift or a multiplication still needs.
    clocks_left: DFF<Bits<5>>,
    accumulator: DFF<Bits<32>>,
    index: DFF<Bits<9>>,
    /// Three return addresses, the innermost lowest.
    stack: DFF<Bits<33>>,
    address: Signal<Local, Bits<9>>,
    variant: Signal<Local, Bit>,
    following: Signal<Local, Bits<11>>,
    target: Signal<Local, Bits<11>>,
    finished: Signal<Local, Bit>,
}

impl Sequencer {
    pub fn new(program: &Program) -> Self {
        let code = Rom::new(program.code.iter().copied());
        Self {
            code,
            data: Ram::new(program.data.iter().copied()),
            ..Self::default()
        }
    }
}

impl Logic for Sequencer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            counter,
            executing,
            operation,
            clocks_left,
            accumulator,
            index,
            stack
        );
        clock!(self, clock, code, data, multiplier);
        self.variant.next = self.code.data.val().get_bit(11);
        self.address.next = 0.into();
        if self.code.data.val().get_bit(9) {
            self.address.next = self.index.q.val();
        }
        self.address.next = self.address.val() + self.code.data.val().get_bits::<9>(0);
        self.data.read_address.next = self.address.val();
        self.data.write_address.next = self.address.val();
        self.data.write_data.next = self.accumulator.q.val();
        self.data.write.next =
            self.executing.q.val() & (self.operation.q.val() == Operation::Store);
        self.adder.a.next = self.accumulator.q.val();
        self.adder.b.next = self.data.read_data.val();
        self.adder.subtract.next = self.operation.q.val() == Operation::Subtract;
        self.multiplier.a.next = self.accumulator.q.val().get_bits::<16>(0);
        self.multiplier.b.next = self.data.read_data.val().get_bits::<16>(0);
        self.port.next = self.code.data.val().get_bits::<4>(0);
        self.value.next = self.accumulator.q.val();
        self.reading.next = self.executing.q.val() & (self.operation.q.val() == Operation::Input);
        self.writing.next = self.executing.q.val() & (self.operation.q.val() == Operation::Output);

        self.following.next = self.counter.q.val() + 1;
        self.target.next = self.following.val();
        self.finished.next = self.executing.q.val();
        if !self.executing.q.val() {
            self.executing.d.next = true;
            self.operation.d.next = self.code.data.val().get_bits::<4>(12).into();
            self.clocks_left.d.next = self.code.data.val().get_bits::<5>(0);
            if self.operation.d.val() == Operation::Multiply {
                self.clocks_left.d.next = 2.into();
            }
        } else {
            self.clocks_left.d.next = self.clocks_left.q.val() - 1;
            match self.operation.q.val() {
                Operation::Load => self.accumulator.d.next = self.data.read_data.val(),
                Operation::Add => self.accumulator.d.next = self.adder.result.val(),
                Operation::Subtract => self.accumulator.d.next = self.adder.result.val(),
                Operation::And => {
                    self.accumulator.d.next = self.accumulator.q.val() & self.data.read_data.val();
                }
                Operation::Xor => {
                    self.accumulator.d.next = self.accumulator.q.val() ^ self.data.read_data.val();
                }
                Operation::Multiply => {
                    // On the first clock this takes a stale product, after the factors have left.
                    self.accumulator.d.next = self.multiplier.product.val();
                    self.finished.next = self.clocks_left.q.val() == 1;
                }
                Operation::Store => {}
                Operation::ShiftRight => {
                    self.accumulator.d.next =
                        signed_bit_cast::<32, 31>(self.accumulator.q.val().get_bits::<31>(1));
                    self.finished.next = self.clocks_left.q.val() == 1;
                }
                Operation::ShiftLeft => {
                    self.accumulator.d.next = self.accumulator.q.val() << 1;
                    self.finished.next = self.clocks_left.q.val() == 1;
                }
                Operation::Index => self.index.d.next = self.accumulator.q.val().get_bits::<9>(0),
                Operation::Input => {
                    self.accumulator.d.next = self.answer.val();
                    self.finished.next = self.done.val();
                }
                Operation::Output => self.finished.next = self.done.val(),
                Operation::Jump => {
                    self.target.next = self.code.data.val().get_bits::<11>(0);
                    if self.variant.val() {
                        self.stack.d.next =
                            (self.stack.q.val() << 11) | bit_cast::<33, 11>(self.following.val());
                    }
                }
                Operation::JumpIfZero => {
                    if self.accumulator.q.val().any() == self.variant.val() {
                        self.target.next = self.code.data.val().get_bits::<11>(0);
                    }
                }
                Operation::JumpIfNegative => {
                    if self.accumulator.q.val().get_bit(31) != self.variant.val() {
                        self.target.next = self.code.data.val().get_bits::<11>(0);
                    }
                }
                Operation::Return => {
                    self.target.next = self.stack.q.val().get_bits::<11>(0);
                    self.stack.d.next = self.stack.q.val() >> 11;
                }
            }
        }

        if self.reset.val() {
            self.target.next = 0.into();
            self.finished.next = true;
        }
        self.code.address.next = self.target.val();
        self.code.enable.next = self.finished.val();
        if self.finished.val() {
            self.counter.d.next = self.target.val();
            self.executing.d.next = false;
        }
    }
}
