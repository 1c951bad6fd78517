//! The Phase 2 modem core, whatever runs it.

use std::str::FromStr;

use twoslot_model::{Core, Register, Role, Sample, Slot, Symbol};

/// What runs the modem. All give the same bits.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// The golden model.
    #[default]
    Model,
    /// The Verilog under Verilator. It needs the cargo feature `sim`.
    Sim,
}

impl FromStr for Backend {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text {
            "model" => Ok(Self::Model),
            "sim" => Ok(Self::Sim),
            _ => Err("the devices of this version are model and sim".into()),
        }
    }
}

/// A modem that could not be opened, or that failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum DeviceError {
    /// [`Backend::Sim`] was asked of a build without it.
    #[error(
        "this build has no simulator; install Verilator and build with `make build` \
         (cargo's `--features sim`), or use `--device model`"
    )]
    NoSimulator,
    /// The simulation failed.
    #[cfg(feature = "sim")]
    #[error(transparent)]
    Simulation(#[from] twoslot_board::Error),
}

enum Inner {
    Model(Box<Core>),
    #[cfg(feature = "sim")]
    Sim(Box<twoslot_board::SimCore>),
}

/// One modem core: a receiver, a modulator and their registers.
pub struct Device {
    role: Role,
    inner: Inner,
}

/// Calls the method of the same name on whichever core there is.
macro_rules! forward {
    ($device:ident.$method:ident($($argument:expr),*) $($fallible:tt)?) => {
        match &mut $device.inner {
            Inner::Model(core) => Ok(core.$method($($argument),*)),
            #[cfg(feature = "sim")]
            Inner::Sim(core) => Ok(core.$method($($argument),*)$($fallible)?),
        }
    };
}

impl Device {
    /// A core of this role, just after reset.
    pub fn open(backend: &Backend, role: Role) -> Result<Self, DeviceError> {
        let inner = match backend {
            Backend::Model => Inner::Model(Box::new(Core::new(role))),
            #[cfg(feature = "sim")]
            Backend::Sim => Inner::Sim(Box::new(twoslot_board::SimCore::new(role)?)),
            #[cfg(not(feature = "sim"))]
            Backend::Sim => return Err(DeviceError::NoSimulator),
        };
        Ok(Self { role, inner })
    }

    /// Which end of the link it is.
    pub fn role(&self) -> Role {
        self.role
    }

    /// Sets a register.
    pub fn write(&mut self, register: Register, value: u16) -> Result<(), DeviceError> {
        forward!(self.write(register, value))
    }

    /// Reads a register.
    pub fn read(&mut self, register: Register) -> Result<u16, DeviceError> {
        forward!(self.read(register))
    }

    /// Feeds the receiver, and appends the slots that it completes.
    pub fn receive(
        &mut self,
        samples: &[Sample],
        slots: &mut Vec<Slot>,
    ) -> Result<(), DeviceError> {
        forward!(self.receive(samples, slots)?)
    }

    /// Feeds the modulator, and appends its samples.
    pub fn transmit(
        &mut self,
        symbols: &[Symbol],
        samples: &mut Vec<Sample>,
    ) -> Result<(), DeviceError> {
        forward!(self.transmit(symbols, samples)?)
    }

    /// Resets the core.
    pub fn reset(&mut self) -> Result<(), DeviceError> {
        forward!(self.reset())
    }
}
