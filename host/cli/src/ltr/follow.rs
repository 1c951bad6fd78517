//! `twoslot ltr follow`.

use anyhow::{Result, bail};
use twoslot_protocol::ltr::Repeater;
use twoslot_protocol::message::Frequency;
use twoslot_receive::ltr::Settings;
use twoslot_receive::{Receiver, System};
use twoslot_source::Source;

use super::RxArgs;
use crate::args::{Input, whole_hertz};
use crate::failure::Usage;
use crate::output::SiteOutput;
use crate::units;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  twoslot ltr follow site.cs16 --rate 2.4M --center 461.5M --out calls
  twoslot ltr follow rtl_tcp://localhost:1234 --center 461.1M --repeater 1=461.025M --repeater 5=461.125M --view")]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// A repeater of the site, such as 5=461.125M. May be repeated [default: all that are found]
    #[arg(long, value_name = "N=FREQUENCY", value_parser = parse_repeater)]
    repeater: Vec<(Repeater, Frequency)>,
    #[command(flatten)]
    output: SiteOutput,
    #[command(flatten)]
    ltr: RxArgs,
}

fn parse_repeater(text: &str) -> Result<(Repeater, Frequency), String> {
    let (number, frequency) = text
        .split_once('=')
        .ok_or("write its number and its frequency, such as 5=461.125M")?;
    let number = number
        .trim()
        .parse::<Repeater>()
        .map_err(|error| error.to_string())?;
    Ok((number, whole_hertz(units::frequency(frequency)?)))
}

pub fn run(args: &Args) -> Result<()> {
    if args.input.offset.or(args.input.freq).is_some() {
        bail!(Usage("--freq and --offset choose one channel, for `twoslot rx`; here give --center, and --repeater if you like".into()));
    }
    let (talkgroups, mut settings) = (args.output.talkgroups()?, Settings::default());
    for &(number, frequency) in &args.repeater {
        if settings.repeaters.values().any(|&taken| taken == frequency)
            || settings.repeaters.insert(number, frequency).is_some()
        {
            bail!(Usage(format!(
                "--repeater {number}={frequency} repeats a number or a frequency"
            )));
        }
    }
    (settings.polarity, settings.area, settings.flat) =
        (args.ltr.polarity(), args.ltr.area, args.ltr.flat);
    (settings.interests, settings.messages, settings.status) = (
        talkgroups.interests(),
        args.output.messages,
        args.output.view,
    );
    let (source, mut receiver) = (args.input.recording(None)?, Receiver::default());
    let is_file = !source.info().live;
    let source = receiver.add_source(&args.input.name(), source);
    receiver
        .add_system("", &[source], System::Ltr(settings))
        .map_err(|error| Usage(error.to_string()))?;
    args.output
        .run(receiver, talkgroups, "ltr", &args.input.input, is_file)
}
