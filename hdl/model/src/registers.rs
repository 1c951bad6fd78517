//! The register map, shared by the model, the gateware and the host.

use crate::{Build, Role};

/// A 16-bit register of the core. The discriminant is its address. Reset clears the writable ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
#[non_exhaustive]
pub enum Register {
    /// Read only: the role in the high byte (ASCII `S`, `B` or `8`), the map's version in the low.
    Identity = 0,
    /// Bit 0: the H-CPM modulator sends bursts instead of a continuous signal.
    ///
    /// It then takes one [`Symbol::Blank`](crate::Symbol::Blank) for a silent slot, or the 168
    /// symbols of a burst, and adds the fill and the ramps itself.
    TxBurst = 1,
    /// The sample of the slot, 0 to 1439, on which a burst's first fill symbol starts.
    TxStart = 2,
    /// Where the receiver looks for the carrier: signed, in steps of 48000/65536 Hz.
    RxCenter = 3,
    /// Bit 0: the H-D8PSK filter is 6 dB down at 3.6 kHz instead of 2.5 kHz.
    TxWide = 4,
    /// Read only: the core's [`Build`]. 0 is compact, and 1 full.
    Build = 5,
}

impl Register {
    /// Every register but [`Register::Build`], by address.
    pub const ALL: [Self; 5] = [
        Self::Identity,
        Self::TxBurst,
        Self::TxStart,
        Self::RxCenter,
        Self::TxWide,
    ];

    /// Every register, by address.
    #[doc(hidden)]
    pub const MAP: [Self; 6] = {
        let [identity, burst, start, center, wide] = Self::ALL;
        [identity, burst, start, center, wide, Self::Build]
    };

    /// What it holds after reset.
    #[doc(hidden)]
    pub const fn after_reset(self, role: Role, build: Build) -> u16 {
        match self {
            Self::Identity => Self::identity(role),
            Self::Build => build as u16,
            _ => 0,
        }
    }

    /// The bits that a write changes.
    pub const fn writable_bits(self) -> u16 {
        match self {
            Self::Identity | Self::Build => 0,
            Self::TxBurst | Self::TxWide => 1,
            Self::TxStart => 0x7FF,
            Self::RxCenter => 0xFFFF,
        }
    }

    /// What [`Register::Identity`] reads in a core of this role.
    pub const fn identity(role: Role) -> u16 {
        const VERSION: u8 = 1;
        let letter = match role {
            Role::Subscriber => b'S',
            Role::Base => b'B',
            Role::D8psk => b'8',
        };
        u16::from_be_bytes([letter, VERSION])
    }
}
