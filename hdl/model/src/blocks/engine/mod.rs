//! The engine of the full build: 32 lanes of 16-bit arithmetic, which run the [`kernels`].
//!
//! A kernel is straight code without a branch. It is written once, against [`Machine`]. The plain
//! path and the gateware run the instructions that it compiles to, and the vector path runs the
//! kernel itself.
//!
//! [`kernels`]: crate::kernels

pub(crate) mod compiler;
mod machine;
pub(crate) mod vector;

use fearless_simd::Level;

pub use machine::{Lanes, Machine, Pair, Register};

use crate::Sample;

/// Values in a register.
pub const LANES: usize = 32;
/// Lanes that a shuffle reaches.
pub const GROUP: usize = 8;
/// Registers.
pub const REGISTERS: usize = 256;
/// Values that the tape holds. It wraps.
pub const TAPE: usize = 1024;
/// Margins that can be stored.
pub const MARGINS: usize = 512;
/// In a command: where the kernel's number starts. Below it is how often to run it now.
pub const KERNEL_SHIFT: u32 = 8;

/// What an instruction does; see [`Lanes`] and [`Machine`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the methods of the same names describe them")]
pub enum Operation {
    Add,
    Subtract,
    Multiply,
    And,
    Min,
    Max,
    Below,
    Shuffle,
    Spread,
    Part,
    Push,
    Pop,
    Emit,
}

/// An instruction. Each one writes a register: those without a result copy `a`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Instruction {
    /// What it does.
    pub operation: Operation,
    /// The register that it writes.
    pub to: u8,
    /// The first register that it reads, or the number of a sample's part.
    pub a: u8,
    /// The second.
    pub b: u8,
}

/// A value for each lane.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub struct Row(pub [i16; LANES]);

/// A kernel in both its forms.
pub struct Kernel {
    /// Its instructions.
    pub code: Vec<Instruction>,
    pub(crate) vector: fn(Level, &mut State, &[[Sample; 2]]),
}

/// What one role's engine runs.
pub struct Firmware {
    /// By number.
    pub kernels: Vec<Kernel>,
    /// The first contents of the registers. Reset does not restore them.
    pub registers: Box<[Row; REGISTERS]>,
}

pub(crate) struct State {
    registers: [Row; REGISTERS],
    tape: Box<[Row; TAPE]>,
    margins: [i16; MARGINS],
    top: usize,
    cursor: u16,
    /// A register's number times [`LANES`], plus a lane.
    address: usize,
}

impl State {
    /// The first lane of the addressed group.
    fn group(&self) -> usize {
        self.address % LANES / GROUP * GROUP
    }

    fn execute(&mut self, instruction: Instruction, samples: [Sample; 2]) {
        let [a, b] = [instruction.a, instruction.b].map(|n| self.registers[usize::from(n)].0);
        let mut result = a;
        macro_rules! each {
            ($lane:ident => $value:expr) => {
                for $lane in 0..LANES {
                    result[$lane] = $value;
                }
            };
        }
        match instruction.operation {
            Operation::Add => each!(n => a[n].saturating_add(b[n])),
            Operation::Subtract => each!(n => a[n].saturating_sub(b[n])),
            Operation::Multiply => each!(n => multiply(a[n], b[n])),
            Operation::And => each!(n => a[n] & b[n]),
            Operation::Min => each!(n => a[n].min(b[n])),
            Operation::Max => each!(n => a[n].max(b[n])),
            Operation::Below => each!(n => -i16::from(a[n] < b[n])),
            Operation::Shuffle => each!(n => a[n / GROUP * GROUP + b[n] as usize % GROUP]),
            Operation::Spread => each!(n => a[self.group() + n % GROUP]),
            Operation::Part => result.fill(part(samples, instruction.a.into())),
            Operation::Push => {
                self.tape[self.top % TAPE].0 = a;
                self.top = self.top.wrapping_add(1);
            }
            Operation::Pop => {
                self.top = self.top.wrapping_sub(1);
                result = self.tape[self.top % TAPE].0;
            }
            Operation::Emit => {
                self.cursor = self.cursor.wrapping_sub(1);
                self.margins[usize::from(self.cursor) % MARGINS] =
                    a.into_iter().fold(0, i16::wrapping_add);
            }
        }
        self.registers[usize::from(instruction.to)].0 = result;
    }
}

/// The rounded Q15 product. The square of -1 wraps to -1.
#[inline(always)]
fn multiply(a: i16, b: i16) -> i16 {
    ((i32::from(a) * i32::from(b) + (1 << 14)) >> 15) as i16
}

#[inline(always)]
fn part(samples: [Sample; 2], number: usize) -> i16 {
    let sample = samples[number / 2 % 2];
    [sample.re, sample.im][number % 2] << 2
}

/// The engine's state.
pub struct Engine {
    firmware: &'static Firmware,
    vectors: Option<Level>,
    state: Box<State>,
    kernel: usize,
}

impl Engine {
    /// An engine that runs `firmware` on these vector instructions, or plainly.
    pub fn new(firmware: &'static Firmware, vectors: Option<Level>) -> Self {
        let tape = vec![Row::default(); TAPE].into_boxed_slice().try_into();
        let state = State {
            registers: *firmware.registers,
            tape: tape.unwrap_or_else(|_| unreachable!("it was made that long")),
            margins: [0; MARGINS],
            top: 0,
            cursor: 0,
            address: 0,
        };
        Self {
            firmware,
            vectors,
            state: Box::new(state),
            kernel: 0,
        }
    }

    /// Chooses a kernel, and runs it so many times. That may be none, and must be for one that
    /// takes samples.
    pub fn command(&mut self, word: i32) {
        const NO_SAMPLES: [[Sample; 2]; 255] = [[Sample::ZERO; 2]; 255];
        self.kernel = (word >> KERNEL_SHIFT) as usize % 16;
        self.take(&NO_SAMPLES[..usize::from(word as u8)]);
    }

    /// Runs the chosen kernel once for each symbol.
    pub fn take(&mut self, symbols: &[[Sample; 2]]) {
        let kernel = &self.firmware.kernels[self.kernel];
        match self.vectors {
            Some(level) => (kernel.vector)(level, &mut self.state, symbols),
            None => {
                for &samples in symbols {
                    for &instruction in &kernel.code {
                        self.state.execute(instruction, samples);
                    }
                }
            }
        }
    }

    /// Addresses a register and a lane.
    pub fn set_address(&mut self, address: i32) {
        self.state.address = address as usize % (REGISTERS * LANES);
    }

    /// The addressed lane.
    pub fn read(&self) -> i16 {
        self.state.registers[self.state.address / LANES].0[self.state.address % LANES]
    }

    /// Sets every lane of the addressed register.
    pub fn write(&mut self, value: i16) {
        self.state.registers[self.state.address / LANES].0 = [value; LANES];
    }

    /// Kernels store margins below this bit, going down. They are read from it, going up.
    pub fn set_cursor(&mut self, cursor: u16) {
        self.state.cursor = cursor;
    }

    /// The margin at the cursor, which moves on.
    pub fn next_margin(&mut self) -> i16 {
        let margin = self.state.margins[usize::from(self.state.cursor) % MARGINS];
        self.state.cursor = self.state.cursor.wrapping_add(1);
        margin
    }

    /// All the margins.
    pub fn margins(&self) -> &[i16] {
        &self.state.margins
    }
}
