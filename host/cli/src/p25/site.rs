//! `twoslot p25 site`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail};
use serde_json::{Value, json};
use twoslot_protocol::call::{Codec, VoiceFrame};
use twoslot_protocol::ids::Channel;
use twoslot_protocol::message::Frequency;
use twoslot_radio::files::{Format, RATES, Sink};
use twoslot_radio::p25::{ModemAir, Recorder};
use twoslot_radio::{Backend, Block, Hertz, Kind};
use twoslot_trunking::p25::site::{self, MessageAir, Purpose, Scenario, Sent, Simulation};

use super::on_channel;
use crate::args::create_wide_sink;
use crate::failure::{Usage, note};
use crate::rx::{CallLog, Event, Printer};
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
    /// Pass everything through the modems and the channel simulator. Naming a device does so too
    #[arg(long)]
    modem: bool,
    /// The modem of every Phase 2 channel, or with FREQUENCY= that of one: model or sim. May be repeated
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
    /// Save the voice frames that the site sends in this folder, a file for each call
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
}

fn parse_device(text: &str) -> Result<(Option<Frequency>, Backend), String> {
    match text.split_once('=') {
        None => Ok((None, text.parse()?)),
        Some((frequency, device)) => Ok((
            Some(Frequency(units::frequency(frequency)?.0 as i64)),
            device.parse()?,
        )),
    }
}

enum Medium {
    Messages(MessageAir),
    Modems(ModemAir),
}

pub fn run(args: &Args) -> Result<()> {
    let mut inputs = vec![args.site.clone()];
    let scenario = read(args, &mut inputs)?;
    let named = devices(args, &scenario)?;
    let devices = Vec::from_iter(
        named
            .iter()
            .map(|device| device.clone().unwrap_or_default()),
    );
    let has_device = named.iter().any(Option::is_some);
    let mut medium = match args.modem || has_device {
        false => Medium::Messages(MessageAir::new(&scenario)),
        true => Medium::Modems(ModemAir::new(&scenario, &devices)?),
    };
    if let Some(folder) = &args.out {
        std::fs::create_dir_all(folder).with_context(|| folder.display().to_string())?;
    }
    let mut recording = record(args, &scenario, &devices, &inputs)?;
    let mut simulation = Simulation::new(&scenario);
    let mut log = Log {
        printer: (args.output.as_deref() != Some(Path::new("-")))
            .then(|| Printer::new(args.json, true)),
        folder: args.out.clone(),
        calls: BTreeMap::new(),
    };
    let mut pump = || -> Result<()> {
        while !simulation.is_over() && !terminal::interrupted() {
            let now = simulation.now();
            let sent = simulation.transmit();
            simulation.receive(&match &mut medium {
                Medium::Messages(air) => air.carry(&sent),
                Medium::Modems(air) => air.carry(&sent)?,
            });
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
    let channels = scenario.channels();
    let is_phase2 = |frequency| {
        channels
            .iter()
            .any(|plan| plan.frequency == frequency && plan.purpose == Purpose::Phase2)
    };
    if let Some(stray) = args
        .device
        .iter()
        .find_map(|&(frequency, _)| frequency.filter(|&f| !is_phase2(f)))
    {
        bail!(Usage(format!(
            "the site has no Phase 2 channel on {stray}; the Phase 1 modem runs on the host"
        )));
    }
    let given = |frequency| {
        args.device
            .iter()
            .rfind(|given| given.0 == frequency)
            .map(|given| given.1.clone())
    };
    let device = |plan: &site::ChannelPlan| {
        let in_file = plan.device.as_deref().map(str::parse).transpose();
        let in_file = in_file.map_err(|why| {
            anyhow!(
                "{}: the device of {}: {why}",
                args.site.display(),
                plan.frequency
            )
        })?;
        Ok(given(Some(plan.frequency)).or(in_file).or(given(None)))
    };
    channels.iter().map(device).collect()
}

fn record(
    args: &Args,
    scenario: &Scenario,
    devices: &[Backend],
    inputs: &[PathBuf],
) -> Result<Option<(Recorder, Sink)>> {
    let Some(path) = &args.output else {
        return Ok(None);
    };
    if let Some(rate) = args.rate.filter(|rate| !RATES.contains(rate)) {
        bail!(Usage(format!(
            "--rate is {rate}, but must be {} to {}",
            RATES.start(),
            RATES.end()
        )));
    }
    let recorder = Recorder::new(scenario, devices, args.rate, args.center);
    let recorder =
        recorder.map_err(|error| Usage(format!("{error}; change --rate or --center")))?;
    // A WAV file of a whole site is IQ.
    let format = args.format.or(Format::of(path)).map(|format| {
        if format == Format::Wav {
            Format::WavIq
        } else {
            format
        }
    });
    let (rate, center) = (recorder.rate(), recorder.center());
    let inputs = Vec::from_iter(inputs.iter().map(PathBuf::as_path));
    let sink = create_wide_sink(path, format, &inputs, rate, Some(center))?;
    if sink.kind() == Kind::Audio && scenario.channels().len() > 1 {
        bail!(Usage(
            "discriminator audio holds one channel; write IQ, such as .cs16".into()
        ));
    }
    note(format_args!(
        "{} is at --rate {rate} --center {}",
        path.display(),
        center.0
    ));
    Ok(Some((recorder, sink)))
}

/// Prints the events, and the calls that the downlinks carry.
struct Log {
    printer: Option<Printer>,
    folder: Option<PathBuf>,
    calls: BTreeMap<Frequency, CallLog>,
}

impl Log {
    fn slot(
        &mut self,
        now: Duration,
        sent: &[Sent],
        happened: Vec<(Duration, site::Event)>,
    ) -> Result<()> {
        let mut events = Vec::new();
        for heard in sent
            .iter()
            .filter(|sent| sent.radio.is_none())
            .flat_map(Sent::heard)
        {
            let Some(sign) = heard.message.sign() else {
                continue;
            };
            let calls = self
                .calls
                .entry(heard.frequency)
                .or_insert_with(|| CallLog::new(self.folder.clone()));
            let mut own = Vec::new();
            calls.push(now.as_secs_f64(), heard.lch, sign, &mut own)?;
            events.extend(
                own.into_iter()
                    .map(|event| on_channel(event, Some(heard.frequency))),
            );
        }
        events.extend(happened.iter().map(|(time, event)| describe(*time, event)));
        self.print(events)
    }

    fn finish(&mut self, now: Duration) -> Result<()> {
        let mut events = Vec::new();
        for (&frequency, calls) in &mut self.calls {
            let mut own = Vec::new();
            calls.finish(now.as_secs_f64(), &mut own)?;
            events.extend(
                own.into_iter()
                    .map(|event| on_channel(event, Some(frequency))),
            );
        }
        self.print(events)
    }

    fn print(&mut self, events: Vec<Event>) -> Result<()> {
        self.printer
            .as_mut()
            .map_or(Ok(()), |printer| printer.print(events))
    }
}

fn describe(time: Duration, event: &site::Event) -> Event {
    let mut fields = json!(event);
    if let Value::Object(fields) = &mut fields {
        fields.shift_remove("type");
    }
    let part = |(key, value): (&String, &Value)| match (&key[..], value) {
        ("emergency", Value::Bool(false)) => None,
        ("emergency", _) => Some("EMERGENCY".into()),
        ("accepted" | "confirmed", Value::Bool(yes)) => {
            Some(format!("{}{key}", if *yes { "" } else { "not " }))
        }
        ("frequency", _) => Some(Frequency(value.as_i64()?).to_string()),
        ("channel", _) => Some(format!("channel {}", Channel::masked(value.as_u64()?))),
        (_, Value::String(text)) => Some(text.replace('_', " ")),
        _ => Some(format!("{key} {value}")),
    };
    let parts = Vec::from_iter(fields.as_object().into_iter().flatten().filter_map(part));
    let kind = event.name();
    Event {
        t: time.as_secs_f64(),
        kind,
        line: format!("{kind}: {}", parts.join(", ")),
        fields,
    }
}
