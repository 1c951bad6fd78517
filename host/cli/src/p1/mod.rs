//! Phase 1 in `rx` and `tx`.

use anyhow::{Result, bail};
use twoslot_radio::Kind;

use crate::rx::{self, Listener};

#[derive(clap::Args)]
#[group(id = "Phase 1")]
pub struct RxArgs {}

#[derive(clap::Subcommand)]
pub enum TxCommand {}

pub fn listener(_args: &rx::Args, _kind: Kind) -> Result<Box<dyn Listener>> {
    bail!("this build has no Phase 1 receiver")
}

pub fn transmit(command: TxCommand) -> Result<()> {
    match command {}
}
