//! The sequencer, which steers the other blocks once a slot.
//!
//! It has a 32-bit accumulator, an index, 256 words of data and a stack of three return
//! addresses. An instruction is a four-bit operation and a twelve-bit operand.

/// The most instructions in a program.
pub const CODE_WORDS: usize = 1024;
/// Words of data.
pub const DATA_WORDS: usize = 256;
/// Depth of the return stack.
pub const STACK: usize = 3;
/// In a data operand: add the index to the address.
pub const INDEXED: u16 = 1 << 8;
/// In a jump's operand: call instead of jump, or jump if the test fails.
pub const VARIANT: u16 = 1 << 11;

/// What an instruction does. The discriminant is its top four bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "most names say it all")]
pub enum Operation {
    Load,
    Add,
    Subtract,
    And,
    Xor,
    /// The signed product of the two low halves.
    Multiply,
    Store,
    /// Keeps the sign.
    ShiftRight,
    ShiftLeft,
    /// Copies the accumulator to the index.
    Index,
    Input,
    Output,
    Jump,
    JumpIfZero,
    JumpIfNegative,
    Return,
}

/// An instruction, taken apart.
///
/// The operation is one bit, so that choosing it is a short chain of branches. A `match` would be
/// an indirect jump, which many virtual machines never predict, and five times as slow.
#[derive(Clone, Copy)]
#[repr(align(8))]
struct Instruction {
    operation: u16,
    /// A jump's target, or else an address, a count or a port in the low bits.
    operand: u16,
    /// The bits of the index that are added to an address: all or none.
    indexed: u8,
    variant: bool,
}

impl Instruction {
    fn new(word: u16) -> Self {
        Self {
            operation: 1 << (word >> 12),
            operand: word % VARIANT,
            indexed: if word & INDEXED != 0 { u8::MAX } else { 0 },
            variant: word & VARIANT != 0,
        }
    }

    #[inline(always)]
    fn is(self, operation: Operation) -> bool {
        self.operation & 1 << operation as u16 != 0
    }
}

/// Microcode, and the constants and tables that its data starts with.
pub struct Program {
    /// The instructions, run from the first.
    pub code: Vec<u16>,
    /// The data. Reset does not restore it, so the code must set its own variables.
    pub data: [i32; DATA_WORDS],
}

/// The blocks as the sequencer sees them.
pub trait Ports {
    /// Reads a port.
    fn input(&mut self, port: u8) -> i32;
    /// Writes a port, or returns `false` if the sequencer has to wait and try again.
    fn output(&mut self, port: u8, value: i32) -> bool;
}

/// The sequencer's state.
pub struct Sequencer {
    code: Box<[Instruction; CODE_WORDS]>,
    data: [i32; DATA_WORDS],
    counter: u16,
    accumulator: i32,
    index: u8,
    stack: [u16; STACK],
}

impl Sequencer {
    /// A sequencer at the start of `program`.
    pub fn new(program: &Program) -> Self {
        let instruction =
            |address| Instruction::new(program.code.get(address).copied().unwrap_or(0));
        Self {
            code: Box::new(std::array::from_fn(instruction)),
            data: program.data,
            counter: 0,
            accumulator: 0,
            index: 0,
            stack: [0; STACK],
        }
    }

    /// Runs until an output has to wait.
    pub fn run(&mut self, ports: &mut impl Ports) {
        use Operation::*;
        let (code, mut counter, mut value) = (&*self.code, self.counter, self.accumulator);
        loop {
            let instruction = &code[usize::from(counter) % CODE_WORDS];
            let Instruction {
                operand,
                indexed,
                variant,
                ..
            } = *instruction;
            let word = usize::from((operand as u8).wrapping_add(self.index & indexed));
            counter += 1;
            if instruction.is(Store) {
                self.data[word] = value;
            } else if instruction.is(Load) {
                value = self.data[word];
            } else if instruction.is(Subtract) {
                value = value.wrapping_sub(self.data[word]);
            } else if instruction.is(Add) {
                value = value.wrapping_add(self.data[word]);
            } else if instruction.is(Multiply) {
                value = i32::from(value as i16) * i32::from(self.data[word] as i16);
            } else if instruction.is(ShiftRight) {
                value >>= operand % 32;
            } else if instruction.is(JumpIfNegative) {
                counter = if (value < 0) != variant {
                    operand
                } else {
                    counter
                };
            } else if instruction.is(JumpIfZero) {
                counter = if (value == 0) != variant {
                    operand
                } else {
                    counter
                };
            } else if instruction.is(Output) {
                if !ports.output(operand as u8 % 16, value) {
                    (self.counter, self.accumulator) = (counter - 1, value);
                    return;
                }
            } else if instruction.is(Input) {
                value = ports.input(operand as u8 % 16);
            } else if instruction.is(Xor) {
                value ^= self.data[word];
            } else if instruction.is(And) {
                value &= self.data[word];
            } else if instruction.is(ShiftLeft) {
                value <<= operand % 32;
            } else if instruction.is(Index) {
                self.index = value as u8;
            } else if instruction.is(Jump) {
                if variant {
                    self.stack = [counter, self.stack[0], self.stack[1]];
                }
                counter = operand;
            } else {
                counter = self.stack[0];
                self.stack.copy_within(1.., 0);
            }
        }
    }
}
