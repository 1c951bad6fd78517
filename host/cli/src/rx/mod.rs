//! `twoslot rx`: samples to messages and calls.

mod calls;
mod listener;
mod printer;
mod search;
mod voice_file;

use std::path::PathBuf;

use anyhow::{Context, Result};
use twoslot_protocol::ids::Nac;
use twoslot_protocol::p1::Direction as Phase1;
use twoslot_protocol::p2::Direction;
use twoslot_radio::{Kind, LevelMeter};

pub use calls::CallLog;
pub use listener::{Event, Heard, Listener};
pub use printer::Printer;
use search::Search;

use crate::args::{Input, Modem};
use crate::failure::note;
use crate::{ltr, p1, p2};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Mode {
    /// Find the kind of signal
    Auto,
    /// P25 Phase 2, from a site
    P25p2,
    /// P25 Phase 2, from radios
    P25p2In,
    /// P25 Phase 1, C4FM or CQPSK
    P25p1,
    /// P25 Phase 1, with trunking blocks read as a radio's
    P25p1In,
    /// LTR, from a repeater
    Ltr,
    /// LTR, from a radio
    LtrIn,
}

#[derive(clap::Args)]
#[command(after_help = "Examples:
  twoslot rx site.cu8 --rate 48000
  twoslot rx discriminator.wav --json --out calls")]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// The kind of signal
    #[arg(long, default_value = "auto")]
    mode: Mode,
    /// Print one JSON object a line
    #[arg(long)]
    json: bool,
    /// Print lines that repeat, as --json does
    #[arg(long)]
    repeats: bool,
    /// Save each call in this folder: voice frames (.amb, .imb) for P25, sound (.wav) for LTR
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    /// Hear only the P25 system with this NAC, in hex
    #[arg(long, value_name = "HEX")]
    pub nac: Option<Nac>,
    #[command(flatten)]
    pub p2: p2::RxArgs,
    #[command(flatten)]
    pub modem: Modem,
    #[command(flatten)]
    pub ltr: ltr::RxArgs,
}

impl Mode {
    /// The receivers that it stands for.
    fn members(self) -> Vec<Self> {
        match self {
            Self::Auto => vec![Self::P25p1, Self::P25p2, Self::P25p2In],
            one => vec![one],
        }
    }

    fn listener(self, args: &Args, kind: Kind) -> Result<Box<dyn Listener>> {
        match self {
            Self::Auto | Self::P25p2 => p2::listener(args, Direction::Outbound),
            Self::P25p2In => p2::listener(args, Direction::Inbound),
            Self::P25p1 => Ok(p1::listener(args, kind, Phase1::Outbound)),
            Self::P25p1In => Ok(p1::listener(args, kind, Phase1::Inbound)),
            Self::Ltr => ltr::listener(args, kind, false),
            Self::LtrIn => ltr::listener(args, kind, true),
        }
    }
}

pub fn run(args: &Args) -> Result<()> {
    let mut source = args.input.open()?;
    let mut search = Search::new(args, source.kind())?;
    if let Some(folder) = &args.out {
        std::fs::create_dir_all(folder).with_context(|| folder.display().to_string())?;
    }
    let mut printer = Printer::new(args.json, args.repeats);
    let mut meter = LevelMeter::default();
    let mut pump = || -> Result<()> {
        while let Some(block) = source.read()? {
            meter.feed(block);
            printer.print(search.feed(block)?)?;
        }
        Ok(())
    };
    // Whatever stops the input, the calls in progress are ended and their files completed.
    let pumped = pump();
    let finished = search.finish().and_then(|events| printer.print(events));
    meter.fault().inspect(|fault| note(fault));
    pumped.and(finished)?;
    printer.sum_up();
    Ok(())
}
