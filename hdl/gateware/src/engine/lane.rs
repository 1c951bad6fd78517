//! One of the engine's eight lanes of arithmetic, with its part of the registers and of the tape.
//!
//! In: addresses, and a clock later the operation on the words read there. Its result is stored at
//! the end of that clock. Model: `blocks::engine::Instruction`.

use crate::parts::*;

coded! {
    enum Operation: 4 {
        Add, Subtract, Multiply, And, Min, Max, Below, Shuffle, Spread, Part, Push, Pop, Emit,
    }
}

#[derive(LogicBlock, Default)]
pub struct Lane {
    pub clock: Signal<In, Clock>,
    /// A register's number, and below it a group's.
    pub a_address: Signal<In, Bits<10>>,
    pub b_address: Signal<In, Bits<10>>,
    pub pop_address: Signal<In, Bits<12>>,
    pub a: Signal<Out, Bits<16>>,
    /// `a` of all eight lanes.
    pub group: Signal<In, Bits<128>>,
    pub part: Signal<In, Bits<16>>,
    pub operation: Signal<In, Bits<4>>,
    pub write: Signal<In, Bit>,
    pub write_address: Signal<In, Bits<10>>,
    pub push_address: Signal<In, Bits<12>>,
    registers: TwiceReadRam<16, 10>,
    tape: Ram<16, 12>,
    adder: AddSubtract<17, 18>,
    limit: Saturate<17, 16>,
    multiplier: InstantMultiplier,
    doing: Signal<Local, Operation>,
    b: Signal<Local, Bits<16>>,
    below: Signal<Local, Bit>,
    rounded: Signal<Local, Bits<17>>,
    place: Signal<Local, Bits<7>>,
    result: Signal<Local, Bits<16>>,
}

impl Lane {
    /// `registers` are its first contents.
    pub fn new(registers: impl IntoIterator<Item = i16>) -> Self {
        Self {
            registers: TwiceReadRam::new(registers),
            tape: Ram::blank(),
            ..Self::default()
        }
    }
}

#[allow(clippy::collapsible_match, reason = "rust-hdl has no match guards")]
impl Logic for Lane {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, registers, tape);
        self.doing.next = self.operation.val().into();
        self.registers.a_address.next = self.a_address.val();
        self.registers.b_address.next = self.b_address.val();
        self.a.next = self.registers.a_data.val();
        self.b.next = self.registers.b_data.val();
        self.tape.read_address.next = self.pop_address.val();
        self.tape.write_address.next = self.push_address.val();
        self.tape.write_data.next = self.a.val();
        self.tape.write.next = self.write.val() & (self.doing.val() == Operation::Push);

        self.adder.a.next = signed_bit_cast::<17, 16>(self.a.val());
        self.adder.b.next = signed_bit_cast::<17, 16>(self.b.val());
        self.adder.subtract.next = self.doing.val() != Operation::Add;
        self.limit.value.next = self.adder.result.val();
        self.below.next = self.adder.result.val().get_bit(16);
        self.multiplier.a.next = self.a.val();
        self.multiplier.b.next = self.b.val();
        self.rounded.next = self.multiplier.product.val().get_bits::<17>(14) + 1;
        self.place.next = bit_cast::<7, 3>(self.b.val().get_bits::<3>(0)) << 4;

        self.result.next = self.a.val();
        match self.doing.val() {
            Operation::Add => self.result.next = self.limit.result.val(),
            Operation::Subtract => self.result.next = self.limit.result.val(),
            Operation::Multiply => self.result.next = self.rounded.val().get_bits::<16>(1),
            Operation::And => self.result.next = self.a.val() & self.b.val(),
            Operation::Min => {
                if !self.below.val() {
                    self.result.next = self.b.val();
                }
            }
            Operation::Max => {
                if self.below.val() {
                    self.result.next = self.b.val();
                }
            }
            Operation::Below => {
                self.result.next = 0.into();
                if self.below.val() {
                    self.result.next = 0xFFFF.into();
                }
            }
            Operation::Shuffle => {
                self.result.next = self.group.val().get_bits::<16>(self.place.val().index())
            }
            Operation::Part => self.result.next = self.part.val(),
            Operation::Pop => self.result.next = self.tape.read_data.val(),
            _ => {}
        }
        self.registers.write.next = self.write.val();
        self.registers.write_address.next = self.write_address.val();
        self.registers.write_data.next = self.result.val();
    }
}
