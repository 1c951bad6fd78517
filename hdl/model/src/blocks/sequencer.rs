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

impl Operation {
    /// The operation of an instruction.
    #[inline(always)]
    pub const fn of(instruction: u16) -> Self {
        use Operation::*;
        const ALL: [Operation; 16] = [
            Load,
            Add,
            Subtract,
            And,
            Xor,
            Multiply,
            Store,
            ShiftRight,
            ShiftLeft,
            Index,
            Input,
            Output,
            Jump,
            JumpIfZero,
            JumpIfNegative,
            Return,
        ];
        ALL[(instruction >> 12) as usize]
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
pub struct Sequencer<'a> {
    code: &'a [u16],
    data: [i32; DATA_WORDS],
    counter: usize,
    accumulator: i32,
    index: u8,
    stack: [usize; STACK],
}

impl<'a> Sequencer<'a> {
    /// A sequencer at the start of `program`.
    pub fn new(program: &'a Program) -> Self {
        let Program { code, data } = program;
        Self {
            code,
            data: *data,
            counter: 0,
            accumulator: 0,
            index: 0,
            stack: [0; STACK],
        }
    }

    /// Runs until an output has to wait.
    pub fn run(&mut self, ports: &mut impl Ports) {
        let (mut counter, mut value) = (self.counter, self.accumulator);
        loop {
            let instruction = self.code[counter];
            counter += 1;
            let offset = if instruction & INDEXED == 0 {
                0
            } else {
                self.index
            };
            let word = &mut self.data[usize::from((instruction as u8).wrapping_add(offset))];
            let (target, variant) = (
                usize::from(instruction % VARIANT),
                instruction & VARIANT != 0,
            );
            match Operation::of(instruction) {
                Operation::Load => value = *word,
                Operation::Add => value = value.wrapping_add(*word),
                Operation::Subtract => value = value.wrapping_sub(*word),
                Operation::And => value &= *word,
                Operation::Xor => value ^= *word,
                Operation::Multiply => value = i32::from(value as i16) * i32::from(*word as i16),
                Operation::Store => *word = value,
                Operation::ShiftRight => value >>= instruction % 32,
                Operation::ShiftLeft => value <<= instruction % 32,
                Operation::Index => self.index = value as u8,
                Operation::Input => value = ports.input(instruction as u8 % 16),
                Operation::Output => {
                    if !ports.output(instruction as u8 % 16, value) {
                        (self.counter, self.accumulator) = (counter - 1, value);
                        return;
                    }
                }
                Operation::Jump => {
                    if variant {
                        self.stack = [counter, self.stack[0], self.stack[1]];
                    }
                    counter = target;
                }
                Operation::JumpIfZero if (value == 0) != variant => counter = target,
                Operation::JumpIfNegative if (value < 0) != variant => counter = target,
                Operation::JumpIfZero | Operation::JumpIfNegative => {}
                Operation::Return => {
                    counter = self.stack[0];
                    self.stack.copy_within(1.., 0);
                }
            }
        }
    }
}
