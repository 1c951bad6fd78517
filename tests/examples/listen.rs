//! Prints what a Phase 2 downlink carries, from any recording that states its rate.

use std::path::PathBuf;

use twoslot_protocol::p2::{Deframer, Direction};
use twoslot_radio::files::{Options, Recording, Source, Tuning};
use twoslot_radio::{Backend, p2};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = PathBuf::from(std::env::args_os().nth(1).ok_or("name a recording")?);
    let recording = Recording::open(&path, &Options::default())?;
    let mut source = Source::new(recording, Tuning::Center)?.levelled();
    let mut receiver = p2::Receiver::open(&Backend::Model, Deframer::new(Direction::Outbound))?;

    let mut received = Vec::new();
    let print = |p2::Received { event, .. }| println!("{:.3?} {:?}", event.time, event.content);
    while let Some(block) = source.read()? {
        receiver.feed(block, &mut received)?;
        received.drain(..).for_each(print);
    }
    receiver.finish(&mut received)?;
    received.into_iter().for_each(print);
    Ok(())
}
