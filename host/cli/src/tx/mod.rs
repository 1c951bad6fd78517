//! `twoslot tx`: calls, messages and test patterns to samples.

pub mod call_spec;
mod output;
mod pattern;

use anyhow::Result;

pub use output::{Output, Transmitter};
pub use pattern::Pattern;

use crate::{ltr, p1, p2};

#[derive(clap::Subcommand)]
pub enum Command {
    #[command(flatten)]
    Phase2(p2::TxCommand),
    #[command(flatten)]
    Phase1(p1::TxCommand),
    #[command(flatten)]
    Ltr(ltr::TxCommand),
}

pub fn run(command: Command) -> Result<()> {
    match command {
        Command::Phase2(command) => p2::transmit(command),
        Command::Phase1(command) => p1::transmit(command),
        Command::Ltr(command) => ltr::transmit(command),
    }
}
