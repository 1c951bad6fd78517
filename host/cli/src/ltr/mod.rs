//! The LTR commands.

mod check;
mod follow;
mod live;
mod load;
mod options;
mod send;
mod site;
mod words;

use anyhow::Result;
use twoslot_phy::ltr::Emphasis;

pub use options::RxArgs;
pub use send::{TxCommand, transmit};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Explain words
    Decode(words::DecodeArgs),
    /// Make words from what `decode --json` prints
    Encode(words::EncodeArgs),
    /// Find a site's repeaters in a wide input, and log and record all its calls
    Follow(Box<follow::Args>),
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
        Command::Follow(args) => follow::run(&args),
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
