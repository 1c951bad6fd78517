//! `twoslot rx`: samples to messages and calls.

use std::path::PathBuf;

use anyhow::Result;
use twoslot_dsp::{Hertz, SAMPLE_RATE};
use twoslot_protocol::Direction::{Inbound, Outbound};
use twoslot_protocol::ids::{Nac, SystemId, Wacn};
use twoslot_protocol::ltr::Squelch;
use twoslot_receive::{Output, Queue, Receiver, System, channel};
use twoslot_record::calls::Recorder;
use twoslot_source::Source;
use twoslot_source::files::{self, Cause, Format, Phase, Sink};

use crate::args::{Input, Modem, keep_inputs, whole_hertz};
use crate::ltr;
use crate::output::{Printer, SigmfCopy, SoundOutput};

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
    /// Conventional FM
    Fm,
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
    /// Save each call in this folder: its sound (.wav), and for P25 its voice frames (.amb, .imb)
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    #[command(flatten)]
    sound: SoundOutput,
    #[command(flatten)]
    aliases: crate::alias_table::Args,
    /// Save the channel at 48 kS/s as NAME.sigmf-data, with the events as annotations
    #[arg(long, value_name = "NAME")]
    sigmf: Option<PathBuf>,
    /// Hear only the P25 system with this NAC, in hex
    #[arg(long, value_name = "HEX")]
    pub nac: Option<Nac>,
    /// FM: hear only this CTCSS tone or DCS code, such as 123.0 or D023. May be repeated
    #[arg(long, value_name = "CODE")]
    tone: Vec<Squelch>,
    /// The WACN to expect, in hex. With --sysid and --nac it seeds the Phase 2 descrambler, which
    /// otherwise finds its seed in the signal
    #[arg(long, value_name = "HEX")]
    wacn: Option<Wacn>,
    /// The system ID to expect, in hex
    #[arg(long, value_name = "HEX", alias = "system")]
    sysid: Option<SystemId>,
    #[command(flatten)]
    pub modem: Modem,
    #[command(flatten)]
    pub ltr: ltr::RxArgs,
}

impl Mode {
    fn setting(self) -> channel::Mode {
        match self {
            Self::Auto => channel::Mode::Auto,
            Self::P25p2 => channel::Mode::Phase2(Outbound),
            Self::P25p2In => channel::Mode::Phase2(Inbound),
            Self::P25p1 => channel::Mode::Phase1(Outbound),
            Self::P25p1In => channel::Mode::Phase1(Inbound),
            Self::Ltr => channel::Mode::Ltr(Outbound),
            Self::LtrIn => channel::Mode::Ltr(Inbound),
            Self::Fm => channel::Mode::Fm,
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
}

pub fn run(args: &Args) -> Result<()> {
    let printer = args
        .sound
        .printer(Printer::new(args.json, args.repeats), args.json)?;
    let alias_table = args.aliases.read()?;
    let source = args.input.recording(args.mode.phase())?;
    let info = source.info();
    let offset = args.input.tuning().offset(&info);
    let offset = offset.map_err(|why| files::Error {
        path: source.path().into(),
        cause: Cause::Unsuitable(why),
    })?;
    let frequency = info
        .center
        .map(|center| Hertz(center.0 + offset.0))
        .or(args.input.freq);

    let mut settings = channel::Settings::default();
    settings.alias_table = alias_table;
    (settings.mode, settings.frequency) = (args.mode.setting(), frequency.map(whole_hertz));
    (settings.nac, settings.wacn, settings.sysid) = (args.nac, args.wacn, args.sysid);
    (settings.polarity, settings.area, settings.flat) =
        (args.ltr.polarity(), args.ltr.area, args.ltr.flat);
    (settings.device, settings.samples) = (args.modem.backend()?, args.sigmf.is_some());
    settings
        .gates
        .extend(args.tone.iter().map(|&tone| channel::Gate {
            tone: Some(tone),
            level_dbfs: None,
        }));
    settings.or_fm = args.out.is_some() || args.sound.is_wanted() || !args.tone.is_empty();
    let mut receiver = Receiver::default();
    let source = receiver.add_channel(&args.input.name(), source, offset);
    receiver.add_system("", &[source], System::Channel(settings))?;

    let mut output: Box<dyn Output> = Box::new(printer);
    if args.sigmf.is_some() || args.out.is_some() {
        output = Box::new(Queue::new("standard output", output, receiver.pace()));
    }
    if let Some(name) = &args.sigmf {
        let format = Some(Format::Sigmf);
        for file in files::companions(name, format) {
            keep_inputs(&file, &[&args.input.input])?;
        }
        let copy = SigmfCopy(Some(Sink::create_for(
            name,
            format,
            info.kind,
            SAMPLE_RATE,
            frequency,
        )?));
        output = Box::new(vec![
            output,
            Box::new(Queue::new("the SigMF recording", copy, receiver.pace())),
        ]);
    }
    if let Some(folder) = &args.out {
        output = Box::new(Recorder::of_voice(folder, output)?);
    }
    let output = args.sound.around(
        output,
        args.out.is_some(),
        &args.input.input,
        &receiver.pace(),
    )?;
    receiver.run(output)
}
