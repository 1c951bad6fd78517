//! The bare core, behind the same methods as the golden model's.

use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};
use twoslot_model::blocks::{pack, unpack};
use twoslot_model::slot::SlotAssembler;
use twoslot_model::{Build, Register, Role, Sample, Slot, Symbol};

use crate::simulation::{Port, Simulation};
use crate::Error;

/// Clocks without a word moving after which the core counts as stuck: ten slots' worth.
const PATIENCE: u64 = 7_200_000;

/// The Verilog of one role's core. It gives the same output as [`twoslot_model::Core`].
pub struct SimCore {
    pins: Simulation,
    assembler: SlotAssembler,
    stalls: Option<SmallRng>,
}

impl SimCore {
    /// A compact core just out of reset.
    pub fn new(role: Role) -> Result<Self, Error> {
        Self::of_build(role, Build::Compact)
    }

    /// A core just out of reset.
    pub fn of_build(role: Role, build: Build) -> Result<Self, Error> {
        Self::of_design(&role.core_name(build))
    }

    /// Any design with the ports of a core.
    #[doc(hidden)]
    pub fn of_design(name: &str) -> Result<Self, Error> {
        let pins = Simulation::new(name)?;
        let mut core = Self {
            pins,
            assembler: SlotAssembler::default(),
            stalls: None,
        };
        core.reset();
        Ok(core)
    }

    /// Resets the core, for one clock.
    pub fn reset(&mut self) {
        for port in [Port::RxValid, Port::SymbolValid] {
            self.pins.set(port, false);
        }
        self.pins.strobe(Port::Reset);
        self.assembler = SlotAssembler::default();
    }

    /// Writes a register.
    pub fn write(&mut self, register: Register, value: u16) {
        self.pins.set(Port::RegisterAddress, register as u8);
        self.pins.set(Port::RegisterWriteData, value);
        self.pins.strobe(Port::RegisterWrite);
    }

    /// Reads a register.
    pub fn read(&mut self, register: Register) -> u16 {
        self.pins.set(Port::RegisterAddress, register as u8);
        self.pins.tick();
        self.pins.get(Port::RegisterReadData) as u16
    }

    /// Modulates `symbols`, and appends the result to `samples`.
    pub fn transmit(&mut self, symbols: &[Symbol], samples: &mut Vec<Sample>) -> Result<(), Error> {
        let words = symbols.iter().map(|&symbol| symbol as u32);
        let input = [Port::SymbolData, Port::SymbolValid, Port::SymbolReady];
        let outputs = [[Port::TxData, Port::TxValid, Port::TxReady]];
        self.stream(words, input, outputs, Port::TxIdle, |_, word| {
            samples.push(unpack(word as i32))
        })
    }

    /// Demodulates `samples`, and appends each slot that they complete to `slots`.
    pub fn receive(&mut self, samples: &[Sample], slots: &mut Vec<Slot>) -> Result<(), Error> {
        let words = samples.iter().map(|&sample| pack(sample) as u32);
        let input = [Port::RxData, Port::RxValid, Port::RxReady];
        let outputs = [
            [Port::SoftData, Port::SoftValid, Port::SoftReady],
            [Port::ReportData, Port::ReportValid, Port::ReportReady],
        ];
        let mut assembler = std::mem::take(&mut self.assembler);
        let result = self.stream(
            words,
            input,
            outputs,
            Port::RxIdle,
            |output, word| match output {
                0 => assembler.soft_bit(word as i8),
                _ => slots.extend(assembler.report_word(word as u16)),
            },
        );
        self.assembler = assembler;
        result
    }

    /// From now on, pauses at random on both sides of every stream.
    #[doc(hidden)]
    pub fn stall(&mut self, seed: u64) {
        self.stalls = Some(SmallRng::seed_from_u64(seed));
    }

    /// The ports, for tests that drive them clock by clock.
    #[doc(hidden)]
    pub fn pins(&mut self) -> &mut Simulation {
        &mut self.pins
    }

    /// Feeds one stream and drains others, each given as data, valid and ready, until `idle`.
    fn stream<const N: usize>(
        &mut self,
        mut words: impl Iterator<Item = u32>,
        [data, valid, ready]: [Port; 3],
        outputs: [[Port; 3]; N],
        idle: Port,
        mut take: impl FnMut(usize, u64),
    ) -> Result<(), Error> {
        let Self { pins, stalls, .. } = self;
        // Mostly short, and now and then longer than a symbol's work.
        let mut pause = || {
            stalls.as_mut().map_or(0, |rng| {
                let limit = if rng.random_ratio(1, 300) { 5000 } else { 4 };
                rng.random_range(0..limit)
            })
        };
        let mut word = words.next();
        let mut moved = pins.clocks();
        let (mut offer_at, mut accept_at) = (moved + pause(), [(); N].map(|()| moved + pause()));
        while pins.clocks() - moved < PATIENCE {
            let now = pins.clocks();
            let offered = word.filter(|_| now >= offer_at);
            pins.set(valid, offered.is_some());
            // What is not valid must not matter.
            pins.set(data, offered.unwrap_or(!(now as u32)));
            for ([.., ready], at) in outputs.into_iter().zip(accept_at) {
                pins.set(ready, now >= at);
            }
            pins.settle();
            let finished = word.is_none() && pins.is(idle);
            if offered.is_some() && pins.is(ready) {
                (word, offer_at, moved) = (words.next(), now + 1 + pause(), now);
            }
            for (n, [data, valid, _]) in outputs.into_iter().enumerate() {
                if now >= accept_at[n] && pins.is(valid) {
                    take(n, pins.get(data));
                    (accept_at[n], moved) = (now + 1 + pause() * 8, now);
                }
            }
            pins.edge();
            if finished {
                return Ok(());
            }
        }
        Err(Error::Stuck)
    }
}
