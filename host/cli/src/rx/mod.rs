//! `twoslot rx`: samples to messages and calls.

mod listener;

use std::io::Write;
use std::path::PathBuf;

use anyhow::Result;
use serde_json::json;

pub use listener::{Event, Heard, Listener};

use crate::args::Input;
use crate::{ltr, p1};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Mode {
    /// P25 Phase 1, C4FM or CQPSK
    P25p1,
    /// LTR, from a repeater
    Ltr,
    /// LTR, from a radio
    LtrIn,
}

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// The kind of signal
    #[arg(long)]
    mode: Mode,
    /// Print one JSON object a line
    #[arg(long)]
    json: bool,
    /// Save each call in this folder: voice frames (.amb, .imb) for P25, sound (.wav) for LTR
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// Hear only the P25 system with this NAC, in hex
    #[arg(long, value_name = "HEX", value_parser = |text: &str| u16::from_str_radix(text, 16))]
    pub nac: Option<u16>,
    #[command(flatten)]
    pub p1: p1::RxArgs,
    #[command(flatten)]
    pub ltr: ltr::RxArgs,
}

pub fn run(args: &Args) -> Result<()> {
    let mut source = args.input.open()?;
    let mut listener = match args.mode {
        Mode::P25p1 => p1::listener(args, source.kind())?,
        Mode::Ltr => ltr::listener(args, source.kind(), false)?,
        Mode::LtrIn => ltr::listener(args, source.kind(), true)?,
    };
    let mut out = std::io::stdout().lock();
    loop {
        let mut heard = Heard::default();
        let block = source.read();
        match block {
            Ok(Some(block)) => listener.feed(block, &mut heard)?,
            _ => listener.finish(&mut heard)?,
        }
        for Event {
            t,
            kind,
            fields,
            line,
        } in heard.events
        {
            if args.json {
                let mut object = json!({"type": kind, "t": t});
                for (key, value) in fields.as_object().into_iter().flatten() {
                    object[key] = value.clone();
                }
                writeln!(out, "{object}")?;
            } else {
                writeln!(out, "{t:9.3}  {line}")?;
            }
        }
        if block?.is_none() {
            return Ok(());
        }
    }
}
