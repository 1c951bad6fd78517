//! `twoslot p25 site`.

mod live;
mod log;

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail};
use log::Log;
use twoslot_device::Backend;
use twoslot_dsp::{Block, Hertz};
use twoslot_protocol::call::{Codec, VoiceFrame};
use twoslot_protocol::message::Frequency;
use twoslot_site::p25::{ModemAir, Recorder};
use twoslot_source::files::{Format, Sink};
use twoslot_trunking::p25::site::{ChannelPlan, MessageAir, Purpose, Scenario, Simulation};

use crate::args::{create_site_sink, wide_rate};
use crate::failure::Usage;
use crate::{terminal, text, tx, units};

const RECORDING: &str = "Recording";

#[derive(clap::Args)]
#[command(after_help = "Examples:
  twoslot p25 site docs/examples/p25-site.toml
  twoslot p25 site docs/examples/p25-site.toml --modem --json
  twoslot p25 site docs/examples/p25-site.toml -o site.cs16 --rate 2.4M --center 851.5M")]
pub struct Args {
    /// The site, its radios and what they do
    #[arg(value_name = "SITE.toml")]
    site: PathBuf,
    /// Pass everything through the modems and the channel simulator. Naming a device does so too.
    /// With =compact, the Phase 2 modems are of that build
    #[arg(long, value_name = "BUILD", num_args = 0..=1, require_equals = true, default_missing_value = "full")]
    modem: Option<twoslot_model::Build>,
    /// The modem of every Phase 2 channel, or with FREQUENCY= that of one: model or sim. Or the board
    /// that puts one channel of any kind on the air: usb[:SERIAL] or sim-board. May be repeated
    #[arg(long, value_name = "[FREQUENCY=]DEVICE", value_parser = parse_device)]
    device: Vec<(Option<Frequency>, Backend)>,
    /// How long to run [default: as the file says, or until all is done]
    #[arg(long, value_parser = units::within(0.0, 30.0 * 86_400.0))]
    seconds: Option<f64>,
    /// Decides every random choice [default: as the file says]
    #[arg(long)]
    seed: Option<u64>,
    /// Print one JSON object a line
    #[arg(long)]
    json: bool,
    /// Save the voice frames and the sound of each call that the site sends in this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Write all the downlinks as one IQ file; - is standard output, and then no event is printed
    #[arg(short, long, value_name = "IQ", help_heading = RECORDING)]
    output: Option<PathBuf>,
    /// Its samples a second [default: the lowest usual rate that holds the site]
    #[arg(long, value_name = "HZ", value_parser = units::rate, requires = "output", help_heading = RECORDING)]
    rate: Option<u32>,
    /// The frequency at its centre [default: the middle of the site]
    #[arg(long, alias = "centre", value_name = "HZ", value_parser = units::frequency, requires = "output",
        help_heading = RECORDING)]
    center: Option<Hertz>,
    /// Its format, where the name does not tell it [default for -: cf32]
    #[arg(long, requires = "output", help_heading = RECORDING)]
    format: Option<Format>,
    #[command(flatten)]
    live: live::Args,
}

/// Splits `FREQUENCY=VALUE`, or takes a value alone.
fn keyed(text: &str) -> Result<(Option<Frequency>, &str), String> {
    match text.split_once('=') {
        None => Ok((None, text)),
        Some((frequency, value)) => Ok((
            Some(Frequency(units::frequency(frequency)?.0 as i64)),
            value,
        )),
    }
}

fn parse_device(text: &str) -> Result<(Option<Frequency>, Backend), String> {
    let (frequency, device) = keyed(text)?;
    Ok((frequency, device.parse()?))
}

fn channel(scenario: &Scenario, frequency: Frequency) -> Result<&ChannelPlan> {
    let found = scenario
        .channels()
        .iter()
        .find(|plan| plan.frequency == frequency);
    Ok(found.ok_or_else(|| Usage(format!("the site has no channel on {frequency}")))?)
}

enum Medium {
    Messages(MessageAir),
    Modems(ModemAir),
}

pub fn run(args: &Args) -> Result<()> {
    let mut inputs = Vec::from_iter(args.live.inputs().chain([args.site.clone()]));
    let mut scenario = read(args, &mut inputs)?;
    let inputs = Vec::from_iter(inputs.iter().map(PathBuf::as_path));
    let named = devices(args, &scenario)?;
    // A board is the radio of its channel, whose modems are then the host's.
    let modems = Vec::from_iter(named.iter().map(|device| {
        device
            .clone()
            .filter(|device| !matches!(device, Backend::Board(_)))
    }));
    let has_device = modems.iter().any(Option::is_some);
    let built =
        |device: Option<Backend>| crate::args::with_build(device.unwrap_or_default(), args.modem);
    let devices = modems.into_iter().map(built).collect::<Result<Vec<_>>>()?;
    let mut live = args.live.open(&scenario, &named, &inputs)?;
    let mut medium = match args.modem.is_some() || has_device {
        false => Medium::Messages(MessageAir::new(&scenario)),
        true => Medium::Modems(ModemAir::new(&scenario, &devices)?),
    };

    let mut recording = record(args, &scenario, &devices, &inputs)?;

    if !live.is_empty() && scenario.length().is_none() {
        scenario = scenario.with_length(Duration::MAX);
    }
    let mut simulation = Simulation::new(&scenario);
    let is_piped = args.output.as_deref() == Some(Path::new("-"));
    let mut log = Log::new((!is_piped).then_some(args.json), args.out.as_deref())?;
    let mut pump = || -> Result<()> {
        let mut on_air = true;
        while on_air && !simulation.is_over() && !terminal::interrupted() {
            let now = simulation.now();
            let sent = simulation.transmit();
            simulation.receive(&match &mut medium {
                Medium::Messages(air) => air.carry(&sent),
                Medium::Modems(air) => air.carry(&sent)?,
            });
            for carrier in &mut live {
                match carrier.exchange(&sent)? {
                    Some(heard) => simulation.receive(&heard),
                    None => on_air = false,
                }
            }
            log.slot(now, &sent, simulation.events())?;
            if let Some((recorder, sink)) = &mut recording {
                sink.write(Block::Iq(&recorder.record(&sent)?))?;
            }
        }
        Ok(())
    };
    // Whatever stops the run, the calls in progress are ended and their files completed.
    let pumped = pump();
    pumped.and(log.finish(simulation.now()))?;
    if let Some((recorder, mut sink)) = recording {
        sink.write(Block::Iq(&recorder.finish()?))?;
        sink.finish()?;
    }
    Ok(())
}

/// Reads the site file, and adds the voice files that it names to `inputs`.
fn read(args: &Args, inputs: &mut Vec<PathBuf>) -> Result<Scenario> {
    let load = |name: &str| -> Result<Vec<VoiceFrame>, String> {
        let path = args.site.parent().unwrap_or(Path::new("")).join(name);
        let is_full_rate = path
            .extension()
            .is_some_and(|suffix| suffix.eq_ignore_ascii_case("imb"));
        let frames = tx::call_spec::voice_file(
            &path,
            if is_full_rate {
                Codec::FullRate
            } else {
                Codec::HalfRate
            },
        );
        inputs.push(path);
        frames.map_err(|error| format!("{error:#}"))
    };
    let text = text::toml(&args.site, &["use", "action", "device"])?;
    let mut scenario =
        Scenario::parse(&text, load).with_context(|| args.site.display().to_string())?;
    if let Some(seconds) = args.seconds {
        scenario = scenario.with_length(Duration::from_secs_f64(seconds));
    }
    let seed = args.seed.unwrap_or(scenario.seed());
    Ok(scenario.with_seed(seed))
}

/// The device that is named for each channel: for it alone, or else in the file, or else for all.
fn devices(args: &Args, scenario: &Scenario) -> Result<Vec<Option<Backend>>> {
    for &(frequency, _) in &args.device {
        frequency
            .map(|frequency| channel(scenario, frequency))
            .transpose()?;
    }
    let given = |frequency| {
        args.device
            .iter()
            .rfind(|given| given.0 == frequency)
            .map(|given| given.1.clone())
    };
    let device = |plan: &ChannelPlan| {
        let in_file = plan.device.as_deref().map(str::parse).transpose();
        let in_file = in_file.map_err(|why| {
            anyhow!(
                "{}: the device of {}: {why}",
                args.site.display(),
                plan.frequency
            )
        })?;
        match (given(Some(plan.frequency)).or(in_file), plan.purpose) {
            (own, Purpose::Phase2) => Ok(own.or(given(None))),
            (own @ (None | Some(Backend::Model | Backend::Board(_))), _) => Ok(own),
            _ => bail!(Usage(format!(
                "there is no Phase 2 channel on {}; the Phase 1 modem runs on the host",
                plan.frequency
            ))),
        }
    };
    scenario.channels().iter().map(device).collect()
}

fn record(
    args: &Args,
    scenario: &Scenario,
    devices: &[Backend],
    inputs: &[&Path],
) -> Result<Option<(Recorder, Sink)>> {
    let Some(path) = &args.output else {
        return Ok(None);
    };
    let recorder = Recorder::new(scenario, devices, wide_rate(args.rate)?, args.center);
    let recorder =
        recorder.map_err(|error| Usage(format!("{error}; change --rate or --center")))?;
    let sink = create_site_sink(
        path,
        args.format,
        inputs,
        (recorder.rate(), recorder.center()),
        scenario.channels().len(),
    )?;
    Ok(Some((recorder, sink)))
}
