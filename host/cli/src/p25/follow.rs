//! `twoslot p25 follow`.

use std::path::PathBuf;

use anyhow::{Result, bail};
use clap::builder::ArgPredicate;
use twoslot_device::Backend;
use twoslot_dsp::Hertz;
use twoslot_protocol::ids::Nac;
use twoslot_receive::p25::{Receivers, Settings};
use twoslot_receive::{Receiver, System};
use twoslot_record::band_plan;
use twoslot_source::Source;
use twoslot_trunking::p25::Band;

use crate::args::{Input, whole_hertz};
use crate::failure::Usage;
use crate::output::SiteOutput;
use crate::units;

/// Stands for the input where a board is named in its place.
const BOARD: &str = "--device";

#[derive(clap::Args)]
#[command(mut_arg("input", |input| input.required(false).required_unless_present("device").default_value_if("device", ArgPredicate::IsPresent, BOARD)))]
#[command(after_help = "Examples:
  twoslot p25 follow site.cs16 --rate 2.4M --center 851.5M
  twoslot p25 follow rtl_tcp://localhost:1234 --rate 2.4M --center 851.5M --view --out calls
  twoslot p25 follow --device usb --control 460.0125M
  twoslot p25 follow control.cu8 --rate 48000 --talkgroups county.csv --json")]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// A control channel of the site to follow; --freq and --offset name it too [default: the strongest]
    #[arg(long, value_name = "HZ", value_parser = units::frequency, conflicts_with_all = ["freq", "offset"])]
    control: Option<Hertz>,
    /// Hear only the system with this NAC, in hex [default: that of the first control channel]
    #[arg(long, value_name = "HEX")]
    nac: Option<Nac>,
    /// An identifier of the band plan, for a site that sends none, such as 0=851.00625M,6.25k or
    /// 1=851.00625M,12.5k,-45M,tdma. May be repeated
    #[arg(long, value_name = "ID=BASE,SPACING[,OFFSET][,tdma]", value_parser = band_plan::parse)]
    band: Vec<(u8, Band)>,
    /// The same from trunk-recorder's frequency table
    #[arg(long, value_name = "FILE.csv")]
    band_plan: Option<PathBuf>,
    /// Use one receiver, which goes to the call of highest priority and returns. It retunes a radio
    #[arg(long)]
    narrow: bool,
    #[command(flatten)]
    output: SiteOutput,
    #[command(flatten)]
    aliases: crate::alias_table::Args,
    /// The Phase 2 modem: model or sim. Or a board, which is one receiver, and without IN is also
    /// the radio: usb[:SERIAL] or sim-board[:TARGET] [default: model]
    #[arg(long, value_parser = parse_device)]
    device: Option<(String, Backend)>,
    /// The build of model and sim: full, or compact, which fits an iCE40 [default: full]
    #[arg(long, value_name = "BUILD")]
    modem: Option<twoslot_model::Build>,
}

fn parse_device(text: &str) -> Result<(String, Backend), String> {
    Ok((text.into(), text.parse()?))
}

pub fn run(mut args: Args) -> Result<()> {
    let talkgroups = args.output.talkgroups()?;
    let mut settings = Settings::default();
    settings.alias_table = args.aliases.read()?;
    settings.bands = args
        .band_plan
        .as_deref()
        .map(band_plan::read)
        .transpose()?
        .unwrap_or_default();
    settings.bands.extend(args.band.iter().copied());
    match args
        .device
        .take_if(|(name, _)| [BOARD, name].map(Some).contains(&args.input.input.to_str()))
    {
        // Its samples go through the model, in the build that --modem names.
        Some((name, Backend::Board(_))) => args.input.input = name.into(),
        Some(_) => bail!(Usage("name an input, or a board with --device".into())),
        None => {}
    }
    // A radio without a centre is tuned to this.
    args.input.freq = args.control.or(args.input.freq);
    let source = args.input.recording(None)?;
    let info = source.info();
    let control = match (args.input.offset, info.center) {
        (None, _) => args.input.freq,
        (Some(offset), Some(center)) => Some(Hertz(center.0 + offset.0)),
        (Some(_), None) => bail!(Usage(
            "--offset needs --center; without either, the control channel is looked for".into()
        )),
    };
    (settings.control, settings.nac) = (
        control.map(whole_hertz),
        args.nac.filter(|nac| nac.is_sendable()),
    );
    (settings.interests, settings.device) = (
        talkgroups.interests(),
        crate::args::with_build(args.device.unwrap_or_default().1, args.modem)?,
    );
    (settings.messages, settings.status) = (args.output.messages, args.output.view);
    settings.receivers = Receivers::of(
        &info,
        args.narrow || matches!(settings.device, Backend::Board(_)),
    );

    let mut receiver = Receiver::default();
    let source = receiver.add_source(&args.input.name(), source);
    let reach = receiver.reach(source).0;
    if let Some((control, center)) = control
        .zip(info.center)
        .filter(|_| settings.receivers != Receivers::OneTunable)
        && (control.0 - center.0).abs() > reach
    {
        let [control, low, high] = [control.0, center.0 - reach, center.0 + reach]
            .map(Hertz)
            .map(whole_hertz);
        bail!(Usage(format!(
            "the control channel on {control} is outside the input, whose channels lie from {low} to {high}"
        )));
    }
    receiver.add_system("", &[source], System::P25(settings))?;
    args.output
        .run(receiver, talkgroups, "p25", &args.input.input, !info.live)
}
