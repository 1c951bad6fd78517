//! A whole core: registers, modulator and receiver.

use crate::blocks::{cpm_modulator::CpmModulator, dqpsk_modulator::DqpskModulator};
use crate::receiver::Receiver;
use crate::{Register, Role, Sample, Slot, Symbol};

enum Modulator {
    Dqpsk(DqpskModulator),
    Cpm(CpmModulator),
}

/// The modem of one role. Its output does not depend on how the input is cut into calls.
pub struct Core {
    role: Role,
    registers: [u16; Register::ALL.len()],
    modulator: Modulator,
    receiver: Receiver,
}

impl Core {
    /// A core just out of reset.
    pub fn new(role: Role) -> Self {
        let mut registers = [0; Register::ALL.len()];
        registers[Register::Identity as usize] = Register::identity(role);
        let modulator = match role {
            Role::Subscriber => Modulator::Cpm(CpmModulator::default()),
            Role::Base => Modulator::Dqpsk(DqpskModulator::default()),
        };
        Self {
            role,
            registers,
            modulator,
            receiver: Receiver::new(role),
        }
    }

    /// Forgets every sample and symbol, and clears the registers.
    pub fn reset(&mut self) {
        *self = Self::new(self.role);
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
        for &symbol in symbols {
            match &mut self.modulator {
                Modulator::Dqpsk(modulator) => modulator.push(symbol, samples),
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
