//! The sequencer, which steers the other blocks once a slot.
//!
//! It has a 32-bit accumulator, an index, its data and a stack of three return
//! addresses. An instruction is a four-bit operation and a twelve-bit operand.

use crate::Build;

/// The most instructions in a program.
pub const CODE_WORDS: usize = 2048;
/// The most words of data.
pub const DATA_WORDS: usize = 512;

/// The instructions and the words of data that a build has room for.
pub const fn room(build: Build) -> (usize, usize) {
    match build {
        Build::Compact => (CODE_WORDS / 2, DATA_WORDS / 2),
        Build::Full => (CODE_WORDS, DATA_WORDS),
    }
}

/// Depth of the return stack.
pub const STACK: usize = 3;
/// In a data operand: add the index to the address.
pub const INDEXED: u16 = 1 << 9;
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

/// An instruction's word, and above it its operation.
///
/// The operation is one bit, so that choosing it is a short chain of branches. A `match` would be
/// an indirect jump, which many virtual machines never predict, and five times as slow.
#[derive(Clone, Copy)]
struct Instruction(u32);

impl Instruction {
    fn new(word: u16) -> Self {
        Self(1 << (16 + (word >> 12)) | u32::from(word))
    }

    #[inline(always)]
    fn is(self, operation: Operation) -> bool {
        self.0 & 1 << (16 + operation as u32) != 0
    }

    /// A jump's target, or else an address, a count or a port in the low bits.
    #[inline(always)]
    fn operand(self) -> u16 {
        self.0 as u16 % VARIANT
    }

    #[inline(always)]
    fn has(self, flag: u16) -> bool {
        self.0 as u16 & flag != 0
    }
}

/// Microcode, and the constants and tables that its data starts with.
pub struct Program {
    /// The instructions, run from the first.
    pub code: Vec<u16>,
    /// The data. Reset does not restore it, so the code must set its own variables.
    pub data: Vec<i32>,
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
    /// The bits of an address that count.
    addresses: u16,
    counter: u16,
    accumulator: i32,
    index: u16,
    stack: [u16; STACK],
}

impl Sequencer {
    /// A sequencer at the start of `program`.
    pub fn new(program: &Program) -> Self {
        let instruction =
            |address| Instruction::new(program.code.get(address).copied().unwrap_or(0));
        Self {
            code: Box::new(std::array::from_fn(instruction)),
            data: std::array::from_fn(|word| program.data.get(word).copied().unwrap_or(0)),
            addresses: program.data.len() as u16 - 1,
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
        let addresses = self.addresses;
        let fetch = |address: u16| code[usize::from(address) % CODE_WORDS];
        // Fetching ahead keeps the fetch from waiting for a store.
        let mut next = fetch(counter);
        loop {
            counter += 1;
            let instruction = std::mem::replace(&mut next, fetch(counter));
            let (operand, variant) = (instruction.operand(), instruction.has(VARIANT));
            let index = if instruction.has(INDEXED) {
                self.index
            } else {
                0
            };
            let word = usize::from(operand.wrapping_add(index) & addresses) % DATA_WORDS;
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
                if (value < 0) != variant {
                    (counter, next) = (operand, fetch(operand));
                }
            } else if instruction.is(JumpIfZero) {
                if (value == 0) != variant {
                    (counter, next) = (operand, fetch(operand));
                }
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
                self.index = value as u16;
            } else if instruction.is(Jump) {
                if variant {
                    self.stack = [counter, self.stack[0], self.stack[1]];
                }
                (counter, next) = (operand, fetch(operand));
            } else {
                (counter, next) = (self.stack[0], fetch(self.stack[0]));
                self.stack.copy_within(1.., 0);
            }
        }
    }
}
