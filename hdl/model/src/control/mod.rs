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
pub mod ports;
mod tuner;
mod uplink;

use std::sync::LazyLock;

pub(crate) use self::decisions::{Scaling, soft_bit};
use crate::Role;
use crate::blocks::sequencer::Program;

/// The program of the receiver of `role`.
pub fn program(role: Role) -> &'static Program {
    static DOWNLINK: LazyLock<Program> = LazyLock::new(|| downlink::program(Scaling::Microcode));
    static UPLINK: LazyLock<Program> = LazyLock::new(|| uplink::program(Scaling::Microcode));
    static D8PSK: LazyLock<Program> = LazyLock::new(d8psk::program);
    match role {
        Role::Subscriber => &DOWNLINK,
        Role::Base => &UPLINK,
        Role::D8psk => &D8PSK,
    }
}

/// The same program without its loop over the soft bits, which is most of its instructions.
pub(crate) fn vector_program(role: Role) -> &'static Program {
    static DOWNLINK: LazyLock<Program> = LazyLock::new(|| downlink::program(Scaling::Port));
    static UPLINK: LazyLock<Program> = LazyLock::new(|| uplink::program(Scaling::Port));
    match role {
        Role::Subscriber => &DOWNLINK,
        Role::Base => &UPLINK,
        Role::D8psk => program(role),
    }
}
