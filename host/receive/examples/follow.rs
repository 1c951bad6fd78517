//! Follows the P25 site in a recording that states its rate, and prints each call.

use std::path::PathBuf;

use anyhow::{Context, Result};
use twoslot_receive::{Address, Content, Receiver, System, p25};
use twoslot_source::files::{Options, Recording};

fn main() -> Result<()> {
    let path = PathBuf::from(std::env::args_os().nth(1).context("name a recording")?);
    let mut receiver = Receiver::default();
    let source = receiver.add_source("recording", Recording::open(&path, &Options::default())?);
    receiver.add_system("site", &[source], System::P25(p25::Settings::default()))?;

    while let Some(events) = receiver.next_events() {
        for event in events {
            match event.content {
                Content::CallEnd(call) => {
                    let to = match call.destination {
                        Some(Address::Group(group)) => format!("group {group}"),
                        other => format!("{other:?}"),
                    };
                    let voice = call
                        .unheard
                        .map_or(format!("{} frames", call.frames), |why| why.to_string());
                    println!(
                        "{:.1?}: {:?} to {to} for {:.1?}, {voice}",
                        call.start, call.source, call.duration
                    );
                }
                Content::Warning(text) | Content::Fault(text) => eprintln!("{text}"),
                _ => {}
            }
        }
    }
    receiver.finish()
}
