//! `twoslot rx`: samples to messages and calls.

mod calls;
mod listener;
mod output;
mod printer;
mod search;
mod voice_file;
mod whole_file;

use std::path::PathBuf;

use anyhow::{Context, Result};
use twoslot_dsp::{Kind, SAMPLE_RATE};
use twoslot_protocol::ids::Nac;
use twoslot_protocol::ltr::Direction as LtrDirection;
use twoslot_protocol::p1::Direction as Phase1;
use twoslot_protocol::p2::Direction;
use twoslot_source::files::Phase;

pub use calls::{CallLog, call_ended, call_started};
pub use listener::{Event, Heard, Listener};
use output::Output;
pub use printer::{Printer, rounded};
use search::Search;
pub use voice_file::VoiceFile;
pub use whole_file::{create as create_unique, write_whole};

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
  twoslot rx wide.cu8 --rate 2.048M --center 851.5M --freq 851.0125M --sigmf channel
  twoslot rx rtl_tcp://localhost:1234 --freq 851.0125M --gain 30
  rtl_sdr -f 851.0125M -s 960000 - | twoslot rx - --format cu8 --rate 960k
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
    /// Save the channel at 48 kS/s as NAME.sigmf-data, with the events as annotations
    #[arg(long, value_name = "NAME")]
    sigmf: Option<PathBuf>,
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
            Self::Auto => vec![Self::P25p1, Self::P25p2, Self::P25p2In, Self::Ltr],
            one => vec![one],
        }
    }

    /// What a symbol file must hold.
    fn phase(self) -> Option<Phase> {
        match self {
            Self::P25p1 | Self::P25p1In => Some(Phase::One),
            Self::P25p2 => Some(Phase::Two),
            _ => None,
        }
    }

    /// `origin` is the time of its first sample.
    fn listener(self, args: &Args, kind: Kind, origin: f64) -> Result<Box<dyn Listener>> {
        match self {
            Self::Auto | Self::P25p2 => p2::listener(args, Direction::Outbound),
            Self::P25p2In => p2::listener(args, Direction::Inbound),
            Self::P25p1 => Ok(p1::listener(args, kind, Phase1::Outbound)),
            Self::P25p1In => Ok(p1::listener(args, kind, Phase1::Inbound)),
            Self::Ltr if args.mode == Self::Auto => Ok(ltr::listener(args, kind, None, origin)),
            Self::Ltr => Ok(ltr::listener(
                args,
                kind,
                Some(LtrDirection::Outbound),
                origin,
            )),
            Self::LtrIn => Ok(ltr::listener(
                args,
                kind,
                Some(LtrDirection::Inbound),
                origin,
            )),
        }
    }
}

pub fn run(args: &Args) -> Result<()> {
    /// Seconds of live input without an event after which the reason is looked for.
    const PATIENCE: u64 = 12;
    let mut source = args.input.open_as(args.mode.phase())?.levelled();
    let mut search = Search::new(args, source.kind())?;
    if let Some(folder) = &args.out {
        std::fs::create_dir_all(folder).with_context(|| folder.display().to_string())?;
    }
    let mut output = Output::new(args, &source)?;
    let mut due = (!args.input.input.is_file()).then_some(PATIENCE * u64::from(SAMPLE_RATE));
    let mut pump = || -> Result<()> {
        let mut samples = 0;
        while let Some(block) = source.read()? {
            samples += block.len() as u64;
            output.save(block)?;
            output.give(search.feed(block)?)?;
            if !output.is_empty() {
                source.end_diagnosis();
            }
            if due.take_if(|due| samples >= *due).is_some() && output.is_empty() {
                note(format_args!(
                    "no message in the first {PATIENCE} s; still listening"
                ));
                source.diagnose().into_iter().for_each(note);
            }
        }
        Ok(())
    };
    // Whatever stops the input, the calls in progress are ended and their files completed.
    let pumped = pump();
    let finished = search.finish().and_then(|events| output.give(events));
    pumped.and(finished)?;
    let findings = if output.is_empty() {
        source.diagnose()
    } else {
        Vec::from_iter(source.clipping())
    };
    output.finish()?;
    findings.into_iter().for_each(note);
    Ok(())
}
