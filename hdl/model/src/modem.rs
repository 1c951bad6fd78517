//! A whole core: registers, modulator and receiver.

use fearless_simd::Level;

use crate::blocks::{cpm_modulator::CpmModulator, dpsk_modulator::DpskModulator};
use crate::receiver::Receiver;
use crate::{Build, Register, Role, Sample, Slot, Symbol};

enum Modulator {
    Dpsk(DpskModulator),
    Cpm(CpmModulator),
}

/// The modem of one role. Its output does not depend on how the input is cut into calls.
pub struct Core {
    role: Role,
    build: Build,
    vectors: Option<Level>,
    registers: [u16; Register::MAP.len()],
    modulator: Modulator,
    receiver: Receiver,
}

impl Core {
    /// A compact core just out of reset.
    pub fn new(role: Role) -> Self {
        Self::of_build(role, Build::Compact)
    }

    /// A core just out of reset. It uses the best vector instructions that the processor has.
    pub fn of_build(role: Role, build: Build) -> Self {
        Self::with(role, build, Some(Level::new()))
    }

    /// A compact core that runs the plain code, which is the specification. It gives the same, slower.
    pub fn plain(role: Role) -> Self {
        Self::with_vectors(role, None)
    }

    /// A compact core that uses these vector instructions, or none.
    #[doc(hidden)]
    pub fn with_vectors(role: Role, vectors: Option<Level>) -> Self {
        Self::with(role, Build::Compact, vectors)
    }

    /// A core that uses these vector instructions, or none.
    #[doc(hidden)]
    pub fn with(role: Role, build: Build, vectors: Option<Level>) -> Self {
        let registers = Register::MAP.map(|register| register.after_reset(role, build));
        let modulator = match role {
            Role::Subscriber => Modulator::Cpm(CpmModulator::default()),
            Role::Base | Role::D8psk => Modulator::Dpsk(DpskModulator::new(role)),
        };
        Self {
            role,
            build,
            vectors,
            registers,
            modulator,
            receiver: Receiver::new(role, build, vectors),
        }
    }

    /// Forgets every sample and symbol, and clears the registers.
    pub fn reset(&mut self) {
        *self = Self::with(self.role, self.build, self.vectors);
    }

    /// Writes a register. Bits that are not writable keep their value.
    pub fn write(&mut self, register: Register, value: u16) {
        let (word, writable) = (
            &mut self.registers[register as usize],
            register.writable_bits(),
        );
        *word = *word & !writable | value & writable;
    }

    /// Reads a register.
    pub fn read(&self, register: Register) -> u16 {
        self.registers[register as usize]
    }

    /// Modulates `symbols`, and appends the result to `samples`.
    pub fn transmit(&mut self, symbols: &[Symbol], samples: &mut Vec<Sample>) {
        let start = (self.read(Register::TxBurst) != 0).then(|| self.read(Register::TxStart));
        let wide = self.read(Register::TxWide) != 0;
        for &symbol in symbols {
            match &mut self.modulator {
                Modulator::Dpsk(modulator) => modulator.push(symbol, wide, samples),
                Modulator::Cpm(modulator) => modulator.push(symbol, start, samples),
            }
        }
    }

    /// Demodulates `samples`, and appends each slot that they complete to `slots`.
    ///
    /// At the end of a recording, two slots of zeros bring out all that is left.
    pub fn receive(&mut self, samples: &[Sample], slots: &mut Vec<Slot>) {
        let center = self.read(Register::RxCenter) as i16;
        self.receiver.receive(samples, center, slots);
    }
}
