//! The LTR commands.

use anyhow::{Result, bail};
use twoslot_radio::Kind;

use crate::rx::{self, Listener};

#[derive(clap::Subcommand)]
pub enum Command {}

pub fn run(command: Command) -> Result<()> {
    match command {}
}

#[derive(clap::Args)]
#[group(id = "LTR")]
pub struct RxArgs {}

#[derive(clap::Subcommand)]
pub enum TxCommand {}

pub fn listener(_args: &rx::Args, _kind: Kind, _inbound: bool) -> Result<Box<dyn Listener>> {
    bail!("this build has no LTR receiver")
}

pub fn transmit(command: TxCommand) -> Result<()> {
    match command {}
}
