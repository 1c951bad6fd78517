//! `twoslot p25`: following a trunked site, and being one.

mod follow;
mod site;

use anyhow::Result;
use serde_json::json;
use twoslot_protocol::message::Frequency;

use crate::rx::Event;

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

/// A frequency for people, in a width that lines up.
fn megahertz(frequency: Option<Frequency>) -> String {
    match frequency {
        Some(Frequency(hertz)) => format!("{:10.6} MHz", hertz as f64 / 1e6),
        None => format!("{:>10} MHz", "?"),
    }
}

/// The event of a channel, with that channel's frequency.
fn on_channel(mut event: Event, frequency: Option<Frequency>) -> Event {
    event.fields["frequency"] = json!(frequency);
    event.line = format!("{}  {}", megahertz(frequency), event.line);
    event
}
