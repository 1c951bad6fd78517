//! The Phase 2 modem core, whatever runs it.

use std::str::FromStr;

use twoslot_model::{Build, Core, Register, Role, Sample, Slot, Symbol};

use crate::board::{self, Address, BareCore, Board, LiveCore, Losses};

/// What runs the modem. All of one [`Build`] give the same bits.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Backend {
    /// The golden model of the full build.
    #[default]
    Model,
    /// The Verilog of the full core under Verilator. It needs the cargo feature `sim`.
    Sim,
    /// A board, real or simulated.
    Board(Address),
    /// The golden model of the compact build.
    CompactModel,
    /// Its Verilog under Verilator.
    CompactSim,
}

impl Backend {
    /// The same in that build, or `None` for a board, which has its own.
    pub fn of_build(&self, build: Build) -> Option<Self> {
        match (self, build == Build::Compact) {
            (Self::Model | Self::CompactModel, false) => Some(Self::Model),
            (Self::Model | Self::CompactModel, true) => Some(Self::CompactModel),
            (Self::Sim | Self::CompactSim, false) => Some(Self::Sim),
            (Self::Sim | Self::CompactSim, true) => Some(Self::CompactSim),
            (Self::Board(_), _) => None,
        }
    }
}

impl FromStr for Backend {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.split(':').next() {
            _ if text == "model" => Ok(Self::Model),
            _ if text == "sim" => Ok(Self::Sim),
            Some("usb" | "sim-board") => text.parse().map(Self::Board),
            _ => Err("the devices are model, sim, sim-board[:TARGET] and usb[:SERIAL]".into()),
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
    /// The board failed.
    #[error(transparent)]
    Board(#[from] board::Error),
}

enum Inner {
    Model(Box<Core>),
    #[cfg(feature = "sim")]
    Sim(Box<twoslot_board::SimCore>),
    Board(Box<BareCore>),
}

/// One modem core: a receiver, a modulator and their registers.
pub struct Device {
    role: Role,
    inner: Inner,
    /// Takes the receiver's place, if it hears a board's radio.
    live: Option<LiveCore>,
}

/// Calls the method of the same name on whichever core there is. A `?` follows it where the
/// simulation can fail.
macro_rules! forward {
    ($device:ident.$method:ident($($argument:expr),*) $($fallible:tt)?) => {
        match &mut $device.inner {
            Inner::Model(core) => Ok(core.$method($($argument),*)),
            #[cfg(feature = "sim")]
            Inner::Sim(core) => Ok(core.$method($($argument),*)$($fallible)?),
            Inner::Board(core) => Ok(core.$method($($argument),*)?),
        }
    };
}

impl Device {
    /// A core of this role, just after reset.
    ///
    /// A real board serves one device at a time. While it does, further devices on the same
    /// `backend` are the golden model.
    pub fn open(backend: &Backend, role: Role) -> Result<Self, DeviceError> {
        let mut live = None;
        let build = match backend {
            Backend::CompactModel | Backend::CompactSim => Build::Compact,
            _ => Build::Full,
        };
        let inner = match backend {
            Backend::Model | Backend::CompactModel => {
                Inner::Model(Box::new(Core::of_build(role, build)))
            }
            #[cfg(feature = "sim")]
            Backend::Sim | Backend::CompactSim => {
                Inner::Sim(Box::new(twoslot_board::SimCore::of_build(role, build)?))
            }
            #[cfg(not(feature = "sim"))]
            Backend::Sim | Backend::CompactSim => return Err(DeviceError::NoSimulator),
            Backend::Board(address) if address.is_taken() => {
                live = LiveCore::of(address, role);
                Inner::Model(Box::new(Core::of_build(role, build)))
            }
            Backend::Board(address) => {
                return Ok(Board::open(address, Some(role))?.into_device(role)?);
            }
        };
        Ok(Self { role, inner, live })
    }

    pub(crate) fn of_board(core: BareCore) -> Self {
        Self {
            role: core.role,
            inner: Inner::Board(Box::new(core)),
            live: None,
        }
    }

    /// Which end of the link it is.
    pub fn role(&self) -> Role {
        self.role
    }

    /// What has gone missing between the host and the core. Only a board loses anything.
    pub fn losses(&self) -> Losses {
        if let Inner::Board(core) = &self.inner {
            core.losses()
        } else {
            Losses::default()
        }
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
        if let Some(live) = &mut self.live {
            live.collect(slots);
            return Ok(());
        }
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
