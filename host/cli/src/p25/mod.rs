//! `twoslot p25`: following a trunked site, and being one.

mod follow;
mod site;

use anyhow::Result;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Find a site's control channel, and log and record all its calls
    Follow(Box<follow::Args>),
    /// Run a trunked site and its radios from a site file
    Site(Box<site::Args>),
}

pub fn run(command: Command) -> Result<()> {
    match command {
        Command::Follow(args) => follow::run(*args),
        Command::Site(args) => site::run(&args),
    }
}
