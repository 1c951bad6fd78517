//! The LTR commands.

mod check;
mod listen;
mod live;
mod load;
mod recorder;
mod send;
mod site;
mod words;

use anyhow::Result;
use twoslot_phy::ltr::Emphasis;

pub use listen::{RxArgs, listener};
pub use send::{TxCommand, transmit};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Explain words
    Decode(words::DecodeArgs),
    /// Make words from what `decode --json` prints
    Encode(words::EncodeArgs),
    /// Run a site and its radios from a scenario, or one of its repeaters live
    Site(site::Args),
    /// Measure blocking, access time and channel use under random traffic
    Load(load::Args),
    /// Check a site's frequencies, repeater numbers and home channels
    Check(check::Args),
}

pub fn run(command: Command) -> Result<()> {
    match command {
        Command::Decode(args) => words::decode(&args),
        Command::Encode(args) => words::encode(&args),
        Command::Site(args) => site::run(&args),
        Command::Load(args) => load::run(&args),
        Command::Check(args) => check::run(&args),
    }
}

fn emphasis(flat: bool) -> Emphasis {
    if flat {
        Emphasis::Flat
    } else {
        Emphasis::Standard
    }
}
