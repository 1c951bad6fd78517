//! Boards: the USB driver, the host link and the SX1255 radio.
//!
//! None of this has been run on hardware. Everything above the USB transfers is the same for a real
//! board and a simulated one. Losses that a board recovers from are counted in [`Losses`], and
//! reported as warnings through the `log` crate.

mod address;
mod bare_core;
mod error;
#[doc(hidden)]
pub mod frames;
mod link;
mod live;
mod radio;
mod selftest;
mod sx1255;
mod tuning;
mod usb;

use twoslot_model::Role;
use twoslot_model::board::{TARGETS, Target};

pub use address::Address;
pub(crate) use bare_core::BareCore;
pub use error::Error;
use link::Link;
pub use link::Losses;
pub(crate) use live::LiveCore;
pub use live::{LiveInput, Transceiver};
pub use radio::{NumberedSlot, Paths, Radio};
pub use selftest::{Check, Outcome};
pub use tuning::{FREQUENCIES, Tuning};
pub use usb::{Found, list};

/// A board whose bitstream has answered. It is unkeyed, and its cores are reset.
pub struct Board {
    link: Link,
}

/// What a board says of itself.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Info {
    /// Where it is: its serial number or its place on the bus.
    pub name: String,
    /// The name of its bitstream, if this program knows it.
    pub target: Option<&'static str>,
    /// The version of its host link.
    pub protocol: u8,
    /// Its clock, in megahertz.
    pub clock_mhz: u32,
    /// Its cores.
    pub roles: Vec<Role>,
    /// Their build, if this program knows the bitstream.
    pub build: Option<twoslot_model::Build>,
}

impl Board {
    /// Opens a board that has a core of this role, or any.
    pub fn open(address: &Address, role: Option<Role>) -> Result<Self, Error> {
        let board = Self {
            link: Link::open(address.connect(role)?)?,
        };
        role.map_or(Ok(()), |role| board.require(role))?;
        Ok(board)
    }

    /// Opens a simulated board that the caller keeps a hand on.
    #[cfg(feature = "sim")]
    #[doc(hidden)]
    pub fn simulated(
        board: std::sync::Arc<std::sync::Mutex<twoslot_board::board::SimBoard>>,
    ) -> Result<Self, Error> {
        Ok(Self {
            link: Link::open(Box::new(usb::Simulated::new(board)))?,
        })
    }

    /// What it says of itself.
    pub fn info(&self) -> Info {
        let identity = self.link.identity();
        let target = TARGETS.iter().find(|target| target.identity() == identity);
        Info {
            name: self.link.name(),
            target: target.map(|target| target.name),
            build: target.map(|target| target.build),
            protocol: (identity >> 8) as u8,
            clock_mhz: self.link.clock_mhz(),
            roles: Role::ALL
                .into_iter()
                .filter(|&role| identity >> role as u16 & 1 == 1)
                .collect(),
        }
    }

    /// Its core of this role as a modem for samples and symbols from the host.
    pub fn into_device(self, role: Role) -> Result<crate::Device, Error> {
        self.require(role)?;
        Ok(crate::Device::of_board(BareCore::new(self.link, role)?))
    }

    fn require(&self, role: Role) -> Result<(), Error> {
        let info = self.info();
        if info.roles.contains(&role) {
            return Ok(());
        }
        let siblings = TARGETS
            .iter()
            .filter(|target| target.bridge == self.link.bridge());
        let wanted = siblings
            .chain([Target::with(role)])
            .find(|target| target.roles.contains(&role));
        Err(Error::MissingRole {
            role,
            loaded: info.target.unwrap_or("its bitstream"),
            wanted: wanted.map_or("", |target| target.name),
        })
    }
}
