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

mod cpm_modulator;
mod dc_block;
mod dqpsk_modulator;
mod modem;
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

use rust_hdl_core::prelude::{Block, generate_verilog};
use twoslot_model::{Role, control};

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
    let text = generate_verilog(&block)
        .replace("module top(", &format!("module {name}("))
        .replace(" top$", &format!(" {name}$"));
    Design { name, text }
}

/// The core of a role: its modulator, its receiver and the registers.
pub fn core(role: Role) -> Design {
    match role {
        Role::Subscriber => design("subscriber", modem::Subscriber::default()),
        Role::Base => design("base", modem::Base::default()),
    }
}

/// The core behind few enough pins to be placed and routed alone. It is good for nothing else.
#[doc(hidden)]
pub fn core_on_pins(role: Role) -> Design {
    match role {
        Role::Subscriber => design("subscriber_pins", modem::SubscriberOnPins::default()),
        Role::Base => design("base_pins", modem::BaseOnPins::default()),
    }
}

/// Each block alone, for tests.
#[doc(hidden)]
pub fn blocks() -> Vec<Design> {
    let mut designs = vec![
        design("cpm_modulator", cpm_modulator::CpmModulator::new()),
        design("dqpsk_modulator", dqpsk_modulator::DqpskModulator::new()),
        design("dc_block", dc_block::DcBlock::default()),
        design("reader", reader::Reader::default()),
    ];
    for (role, link) in [(Role::Subscriber, "downlink"), (Role::Base, "uplink")] {
        let program = control::program(role);
        designs.extend([
            design(&format!("{link}_search"), search::Search::new(role)),
            design(&format!("{link}_trellis"), trellis::Trellis::new(role)),
            design(
                &format!("{link}_soft_output"),
                soft_output::SoftOutput::new(role),
            ),
            design(
                &format!("{link}_sequencer"),
                sequencer::Sequencer::new(program),
            ),
        ]);
    }
    designs
}
