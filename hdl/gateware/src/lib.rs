//! The twoslot modem core in rust-hdl.
//!
//! Each block mirrors the model's block of the same name. A stream moves a word on each clock edge
//! with both `valid` and `ready` high, and its sender holds the word until then. Reset is
//! synchronous.
//!
//! ```
//! let core = twoslot_gateware::core(twoslot_model::Role::Base);
//! assert!(core.text.contains("module twoslot_base("));
//! ```

mod blanker;
mod board;
mod cpm_modulator;
mod dc_block;
mod downconverter;
mod dpsk_modulator;
mod engine;
mod modem;
mod on_pins;
mod parts;
mod reader;
mod receiver;
mod registers;
mod ring;
mod search;
mod sequencer;
mod sine;
mod soft_output;
mod trellis;
mod wires;

use rust_hdl_core::prelude::{Block, generate_verilog};
use twoslot_model::board::Target;
use twoslot_model::{Build, Link, Role, control};

/// A Verilog file.
pub struct Design {
    /// The name of its top module, with which every other module's name begins.
    pub name: String,
    /// The Verilog.
    pub text: String,
}

fn design(name: &str, mut block: impl Block) -> Design {
    block.connect_all();
    let name = format!("twoslot_{name}");
    // rust-hdl makes a name of the first index in a path, and leaves a second to select a bit.
    let text = generate_verilog(&block)
        .replace("$ring_request[0]", "$ring_request$0")
        .replace("$ring_answer[0]", "$ring_answer$0");
    let text = wires::separate(&text)
        .replace("module top(", &format!("module {name}("))
        .replace(" top$", &format!(" {name}$"));
    Design { name, text }
}

/// The compact core of a role: its modulator, its receiver and the registers.
pub fn core(role: Role) -> Design {
    core_of_build(role, Build::Compact)
}

/// The same in either build. A full core's name ends in `_full`.
pub fn core_of_build(role: Role, build: Build) -> Design {
    design(
        &role.core_name(build),
        modem::Modem::new(role, build, false),
    )
}

/// The core behind few enough pins to be placed and routed alone. It is good for nothing else.
#[doc(hidden)]
pub fn core_on_pins(role: Role) -> Design {
    design(
        &(role.core_name(Build::Compact) + "_pins"),
        on_pins::OnPins::new(role),
    )
}

/// Each block of the cores alone, for tests.
#[doc(hidden)]
pub fn blocks() -> Vec<Design> {
    let mut designs = vec![
        design("cpm_modulator", cpm_modulator::CpmModulator::new()),
        design(
            "dqpsk_modulator",
            dpsk_modulator::DpskModulator::new(Role::Base),
        ),
        design(
            "d8psk_modulator",
            dpsk_modulator::DpskModulator::new(Role::D8psk),
        ),
        design("dc_block", dc_block::DcBlock::default()),
        design("reader", reader::Reader::new(Role::Base, false)),
        design("d8psk_reader", reader::Reader::new(Role::D8psk, false)),
        design("front_end", board::FrontEnd::new()),
    ];
    for (link, role, name) in [
        (Link::Down, Role::Subscriber, "downlink"),
        (Link::Up, Role::Base, "uplink"),
    ] {
        designs.extend([
            design(&format!("{name}_search"), search::Search::new(link)),
            design(&format!("{name}_trellis"), trellis::Trellis::new(link)),
            design(
                &format!("{name}_soft_output"),
                soft_output::SoftOutput::new(link),
            ),
            design(
                &format!("{name}_sequencer"),
                sequencer::Sequencer::new(control::program(role, Build::Compact)),
            ),
        ]);
    }
    designs
}

/// The blocks of a board that have proofs.
#[doc(hidden)]
pub fn board_blocks() -> Vec<Design> {
    vec![
        design("crossing_fifo", parts::CrossingFifo::<17>::default()),
        design("queue", board::Queue::new(1 << 14)),
        design("framer", board::Framer::new()),
        design("keying", board::Keying::default()),
    ]
}

/// All of a board's logic, between its clock source and its pins.
#[doc(hidden)]
pub fn board(target: &Target) -> Design {
    design(&target.name.replace('-', "_"), board::Board::new(target))
}

/// A board with its clock source and its pins, as module `top`.
#[doc(hidden)]
pub fn top(target: &Target) -> Design {
    let inner = board(target);
    Design {
        name: "top".into(),
        text: board::top(target, &inner.name) + &board::spare_block_ram(target, &inner.text),
    }
}
