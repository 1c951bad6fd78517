//! The boards that bitstreams are built for.

use crate::{Build, Role};

/// An FPGA family.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// Lattice iCE40 UltraPlus.
    Ice40,
    /// Lattice ECP5.
    Ecp5,
}

/// An FTDI bridge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bridge {
    /// High speed. The FPGA is on the second channel.
    Ft2232h,
    /// Full speed, one channel.
    Ft231x,
}

/// A bitstream, and the board that it is for.
#[derive(Debug, PartialEq, Eq)]
pub struct Target {
    /// The name of its files.
    pub name: &'static str,
    /// Its cores.
    pub roles: &'static [Role],
    /// Their build.
    pub build: Build,
    /// The FPGA's family.
    pub family: Family,
    /// The FPGA, as nextpnr's options.
    pub device: &'static str,
    /// The file of its pins, in `constraints/`.
    pub constraints: &'static str,
    /// The oscillator, in megahertz.
    pub oscillator_mhz: u32,
    /// The gateware's clock, from 24 to 31 MHz. On an iCE40 a PLL can make it.
    pub clock_mhz: u32,
    /// The words of the queue from the host and of the one to it: powers of two, 1,024 to 16,384.
    pub queue_words: (usize, usize),
    /// Whether a low level lights an LED.
    pub leds_active_low: bool,
    /// The way to the host.
    pub bridge: Bridge,
    /// openFPGALoader's name for the board.
    pub loader: &'static str,
}

const ICEBREAKER: Target = Target {
    name: "icebreaker-subscriber",
    roles: &[Role::Subscriber],
    build: Build::Compact,
    family: Family::Ice40,
    device: "--up5k --package sg48",
    constraints: "icebreaker.pcf",
    oscillator_mhz: 12,
    clock_mhz: 24,
    queue_words: (1 << 14, 1 << 14),
    leds_active_low: true,
    bridge: Bridge::Ft2232h,
    loader: "ice40_generic",
};

const ULX3S: Target = Target {
    name: "ulx3s",
    roles: &Role::ALL,
    build: Build::Compact,
    family: Family::Ecp5,
    device: "--25k --package CABGA381 --speed 6",
    constraints: "ulx3s.lpf",
    oscillator_mhz: 25,
    clock_mhz: 25,
    // The cores leave five block RAMs.
    queue_words: (1 << 12, 1 << 10),
    leds_active_low: false,
    bridge: Bridge::Ft231x,
    loader: "ulx3s",
};

/// Three full cores would take all but two of the block RAMs, and be very slow to route.
const ULX3S_FULL: Target = Target {
    name: "ulx3s-85f-subscriber",
    roles: &[Role::Subscriber],
    build: Build::Full,
    device: "--85k --package CABGA381 --speed 6",
    queue_words: (1 << 12, 1 << 12),
    ..ULX3S
};

/// Every target.
pub static TARGETS: &[Target] = &[
    ICEBREAKER,
    Target {
        name: "icebreaker-base",
        roles: &[Role::Base],
        ..ICEBREAKER
    },
    ULX3S,
    ULX3S_FULL,
    Target {
        name: "ulx3s-85f-base",
        roles: &[Role::Base],
        ..ULX3S_FULL
    },
];

impl Target {
    /// The target of that name.
    pub fn named(name: &str) -> Option<&'static Self> {
        TARGETS.iter().find(|target| target.name == name)
    }

    /// The first target with a core of this role.
    pub fn with(role: Role) -> &'static Self {
        TARGETS
            .iter()
            .find(|target| target.roles.contains(&role))
            .expect("every role has a target")
    }

    /// The name of its bitstream's file.
    pub fn bitstream(&self) -> String {
        let suffix = if self.family == Family::Ice40 {
            "bin"
        } else {
            "bit"
        };
        format!("{}.{suffix}", self.name)
    }

    /// Its [`Status::Identity`](super::link::Status::Identity).
    pub fn identity(&self) -> u16 {
        let roles: u16 = self.roles.iter().map(|&role| 1 << role as u16).sum();
        u16::from(super::link::VERSION) << 8 | (self.clock_mhz as u16) << 3 | roles
    }
}
