//! A board's core with the host on both sides of it, so that a file can be run through.

use twoslot_model::board::link::{Address, Status, setup};
use twoslot_model::{Register, Role, Sample, Slot, Symbol};

use super::{Error, Link};

/// Symbols sent at a time. Their samples fit what the link keeps, even if each is a silent slot.
const SYMBOLS: usize = 256;

pub struct BareCore {
    pub(super) link: Link,
    pub role: Role,
    /// The queue holds samples, not symbols.
    receiving: bool,
}

impl BareCore {
    pub(super) fn new(link: Link, role: Role) -> Result<Self, Error> {
        let mut core = Self {
            role,
            ..Self::resting(link)
        };
        core.reset()?;
        Ok(core)
    }

    /// A core that needs its role and a reset before it is used.
    pub(super) fn resting(link: Link) -> Self {
        Self {
            link,
            role: Role::Subscriber,
            receiving: false,
        }
    }

    pub fn losses(&self) -> super::Losses {
        self.link.losses
    }

    pub fn reset(&mut self) -> Result<(), Error> {
        self.link.restart(0)?;
        self.route(true)
    }

    fn route(&mut self, receiving: bool) -> Result<(), Error> {
        self.receiving = receiving;
        let core = (self.role as u16) << setup::SENDER_SHIFT
            | 1 << (setup::LISTENERS_SHIFT + self.role as u32);
        let source = if receiving { setup::HOST_TO_CORES } else { 0 };
        self.link
            .command(Address::Setup, core | setup::MODULATOR_TO_HOST | source)
    }

    pub fn write(&mut self, register: Register, value: u16) -> Result<(), Error> {
        self.link
            .send(Address::WriteCore as u8 + register as u8, &[value])
    }

    pub fn read(&mut self, register: Register) -> Result<u16, Error> {
        self.link
            .send(Address::ShowCore as u8 + register as u8, &[0])?;
        self.link.settle()?;
        Ok(self.link.status(Status::CoreRegister))
    }

    pub fn receive(&mut self, samples: &[Sample], slots: &mut Vec<Slot>) -> Result<(), Error> {
        if !self.receiving {
            self.route(true)?;
        }
        // Slots that have come are handed on even if the board then fails.
        let mut collecting = |link: &mut Link, result| {
            slots.extend(link.slots.drain(..).map(|(.., slot)| slot));
            result
        };
        for samples in samples.chunks(1 << 16) {
            let queued = self.link.queue_samples(samples);
            collecting(&mut self.link, queued)?;
        }
        let drained = self.link.drain();
        collecting(&mut self.link, drained)
    }

    pub fn transmit(&mut self, symbols: &[Symbol], samples: &mut Vec<Sample>) -> Result<(), Error> {
        if self.receiving {
            self.route(false)?;
        }
        for symbols in symbols.chunks(SYMBOLS) {
            self.link
                .queue(&Vec::from_iter(symbols.iter().map(|&symbol| symbol as u16)))?;
            self.link.drain()?;
            samples.extend(self.link.samples.drain(..));
        }
        Ok(())
    }
}
