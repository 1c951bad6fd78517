//! The control programs: acquisition and the loops, once a slot.
//!
//! They are written once, here, as microcode that both the model's sequencer and the gateware's
//! run. Like [`blocks`](crate::blocks), this module is not a stable interface.

mod acquisition;
mod arithmetic;
mod assembler;
mod d8psk;
mod decisions;
mod downlink;
mod expression;
mod notch;
pub mod ports;
mod survivors;
mod trackers;
mod tuner;
mod uplink;

use std::sync::OnceLock;

pub(crate) use self::decisions::{Scaling, soft_bit};
use crate::blocks::sequencer::Program;
use crate::{Build, Role};

/// The program of the receiver of `role`.
pub fn program(role: Role, build: Build) -> &'static Program {
    program_with(role, build, Scaling::Microcode)
}

/// The same, or the program without its loop over the soft bits, which is most of its instructions.
pub(crate) fn program_with(role: Role, build: Build, scaling: Scaling) -> &'static Program {
    static PROGRAMS: [[[OnceLock<Program>; 2]; 2]; 3] =
        [const { [const { [const { OnceLock::new() }; 2] }; 2] }; 3];
    PROGRAMS[role as usize][build as usize][scaling as usize].get_or_init(|| match (role, build) {
        (Role::Subscriber, Build::Compact) => downlink::compact::program(scaling),
        (Role::Subscriber, Build::Full) => downlink::full::program(scaling),
        (Role::Base, Build::Compact) => uplink::compact::program(scaling),
        (Role::Base, Build::Full) => uplink::full::program(scaling),
        (Role::D8psk, Build::Compact) => d8psk::compact::program(),
        (Role::D8psk, Build::Full) => d8psk::full::program(scaling),
    })
}
