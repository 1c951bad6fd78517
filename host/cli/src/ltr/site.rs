//! `twoslot ltr site`.

use std::fs::{self, OpenOptions};
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, anyhow, ensure};
use twoslot_dsp::{Block, Hertz, Kind, SAMPLE_RATE};
use twoslot_phy::ltr::VOICE_RATE;
use twoslot_site::ltr::{Recorder, SampleAir};
use twoslot_source::files::{Format, Sink};
use twoslot_trunking::ltr::{Air, CallRecord, Entry, Event, Link, Scenario, Simulation, WordAir};

use super::live;
use crate::args::{create_site_sink, keep_inputs, wide_rate};
use crate::failure::Usage;
use crate::{terminal, text, units};

/// How much is simulated between looks at the files and at Ctrl-C.
const STRIDE: Duration = Duration::from_millis(100);

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("samples").multiple(true), group = clap::ArgGroup::new("iq"))]
#[command(after_help = "Examples:
  twoslot ltr site docs/examples/ltr-site.toml
  twoslot ltr site site.toml -o site.cs16 --rate 2.4M
  twoslot ltr site site.toml --modem --cnr 12 --out signals --records calls.csv
  twoslot ltr site site.toml --repeater 5 --uplink radio.sigmf-data --downlink answer.sigmf-data
  twoslot ltr site site.toml --repeater 5 --device usb --transmit")]
pub struct Args {
    /// The site file
    #[arg(value_name = "SITE.toml")]
    site: PathBuf,
    /// Print one JSON object a line
    #[arg(long)]
    json: bool,
    /// Show every word that is sent
    #[arg(long)]
    words: bool,
    /// Append a record of each telephone call to this file
    #[arg(long, value_name = "FILE.csv")]
    records: Option<PathBuf>,
    /// Stop after this long [default: the scenario's length; when live, no limit]
    #[arg(long, value_parser = units::within(0.0, 1e7))]
    seconds: Option<f64>,
    /// The seed of everything random [default: the file's]
    #[arg(long)]
    seed: Option<u64>,
    /// Pass every word, key and tone through the modem and noise
    #[arg(long, group = "samples", conflicts_with = "repeater")]
    modem: bool,
    /// The carrier-to-noise ratio within the channel
    #[arg(long, value_name = "DB", requires = "samples", default_value_t = 20.0,
        value_parser = units::within(-20.0, 100.0), allow_negative_numbers = true)]
    cnr: f64,
    /// Save each downlink as SigMF in this folder, and what each telephone line is sent as WAV
    #[arg(long, value_name = "DIR", requires = "samples")]
    out: Option<PathBuf>,
    /// Write all the downlinks as one IQ file, through the modem; - is standard output
    #[arg(short, long, value_name = "IQ", groups = ["samples", "iq"], conflicts_with = "repeater")]
    output: Option<PathBuf>,
    /// The frequency at its centre [default: the middle of the site]
    #[arg(long, alias = "centre", value_name = "HZ", value_parser = units::frequency, requires = "output")]
    center: Option<Hertz>,
    /// The samples a second of that file [default: the lowest usual rate that holds the site], or
    /// of an uplink that does not state them
    #[arg(long, value_name = "HZ", value_parser = units::rate, requires = "iq")]
    rate: Option<u32>,
    /// The format of that file, or of the uplink and the downlink, where a name does not tell it
    #[arg(long, requires = "iq")]
    format: Option<Format>,
    #[command(flatten)]
    live: live::Args,
}

/// The text of a site file.
pub fn read(path: &Path) -> Result<String> {
    text::toml(
        path,
        &[
            "calls",
            "deviation",
            "do",
            "inbound_check",
            "inbound_polarity",
            "shared",
            "use",
        ],
    )
}

pub fn run(args: &Args) -> Result<()> {
    let text = read(&args.site)?;
    let scenario = Scenario::parse(&text).map_err(|error| {
        let lines = error.findings.iter().map(|found| {
            format!(
                "{}: line {}: {}",
                args.site.display(),
                found.line,
                found.message
            )
        });
        anyhow!(Vec::from_iter(lines).join("\n"))
    })?;
    let seed = args.seed.unwrap_or(scenario.seed());
    let scenario = scenario.with_seed(seed);
    let (end, sites) = (scenario.duration(), scenario.has_neighbours());
    if let Some(repeater) = args.live.repeater {
        let alone = scenario
            .alone(repeater)
            .with_context(|| format!("{}: there is no repeater {repeater}", args.site.display()))?;
        let scenario = alone.or_starting_at(chrono::Local::now().naive_local());
        let air = SampleAir::live(
            &scenario,
            args.live
                .open(repeater, &text, &args.site, (args.rate, args.format))?,
        );
        let mut simulation = Simulation::new(scenario, air);
        play(args, &mut simulation, None, false, |air| {
            Ok(!air.has_ended())
        })?;
        return Ok(simulation.air_mut().hang_up()?);
    }
    if !args.modem && args.output.is_none() {
        let air = WordAir::new(&scenario);
        return play(
            args,
            &mut Simulation::new(scenario, air),
            Some(end),
            sites,
            |_| Ok(true),
        );
    }
    let air = SampleAir::new(&scenario, args.cnr);
    let repeaters = scenario.repeaters().count();
    let mut simulation = Simulation::new(scenario, air);
    let mut recording = None;
    if let Some(path) = &args.output {
        let recorder = Recorder::new(
            &mut simulation,
            wide_rate(args.rate)?,
            args.center,
            args.cnr,
        );
        let recorder = recorder.map_err(|error| Usage(error.to_string()))?;
        let sink = create_site_sink(
            path,
            args.format,
            &[&args.site],
            (recorder.rate(), recorder.center()),
            repeaters,
        )?;
        recording = Some((recorder, sink));
    }
    let mut taps = args
        .out
        .as_deref()
        .map_or(Ok(Vec::new()), |folder| tap(&mut simulation, folder))?;
    play(args, &mut simulation, Some(end), sites, |air| {
        taps.iter_mut()
            .try_for_each(|(link, sink)| air.drain(*link, |block| sink.write(block)))?;
        if let Some((recorder, sink)) = &mut recording {
            sink.write(Block::Iq(&recorder.record(air, false)))?;
        }
        Ok(true)
    })?;
    if let Some((mut recorder, mut sink)) = recording {
        sink.write(Block::Iq(&recorder.record(simulation.air_mut(), true)))?;
        sink.finish()?;
    }
    Ok(taps.into_iter().try_for_each(|(_, sink)| sink.finish())?)
}

/// Creates a file for each downlink of the main site and each of its lines.
fn tap(simulation: &mut Simulation<SampleAir>, folder: &Path) -> Result<Vec<(Link, Sink)>> {
    fs::create_dir_all(folder).with_context(|| folder.display().to_string())?;
    let mut taps = Vec::new();
    for (repeater, downlink, line) in simulation.outputs() {
        let create = |name: &str, kind, rate| {
            Sink::create_for(
                &folder.join(format!("{repeater}-{name}")),
                None,
                kind,
                rate,
                None,
            )
        };
        taps.push((
            downlink,
            create("downlink.sigmf-data", Kind::Iq, SAMPLE_RATE)?,
        ));
        if let Some(line) = line {
            taps.push((line, create("line.wav", Kind::Audio, VOICE_RATE)?));
        }
    }
    taps.iter()
        .for_each(|&(link, _)| simulation.air_mut().tap(link));
    Ok(taps)
}

/// Prints the timeline until `end`, Ctrl-C, or `go_on` says no. `sites` is whether to name them.
fn play<A: Air>(
    args: &Args,
    simulation: &mut Simulation<A>,
    end: Option<Duration>,
    sites: bool,
    mut go_on: impl FnMut(&mut A) -> Result<bool>,
) -> Result<()> {
    let end = args.seconds.map(Duration::from_secs_f64).or(end);
    let mut records = args
        .records
        .as_deref()
        .map(|path| Records::open(path, &args.site))
        .transpose()?;
    simulation.show_words(args.words);
    let mut now = Duration::ZERO;
    while Some(now) != end && !terminal::interrupted() {
        now = (now + STRIDE).min(end.unwrap_or(Duration::MAX));
        while let Some(entry) = simulation.advance(now) {
            if let (Event::CallRecord { record }, Some(records)) = (&entry.event, &mut records) {
                records.add(record)?;
            }
            let line = if args.json {
                serde_json::to_string(&entry)?
            } else {
                line(&entry, sites)
            };
            match args.live.takes_standard_output()
                || args.output.as_deref() == Some(Path::new("-"))
            {
                true => crate::terminal::note(line),
                false => terminal::print(line + "\n")?,
            }
        }
        if !go_on(simulation.air_mut())? {
            break;
        }
        end.inspect(|&end| terminal::progress(now.div_duration_f64(end)));
    }
    Ok(())
}

fn line(entry: &Entry, sites: bool) -> String {
    let site = if sites {
        format!("{} ", entry.site.escape_debug())
    } else {
        String::new()
    };
    let who = entry
        .radio
        .as_ref()
        .map_or("repeater".into(), |name| name.escape_debug().to_string());
    format!(
        "{:9.3}  {site}{}  {who:<12} {}",
        entry.time.as_secs_f64(),
        entry.repeater,
        entry.event
    )
}

/// The file of call records. Each is on disk as soon as its call is over.
struct Records {
    name: String,
    writer: csv::Writer<fs::File>,
}

impl Records {
    fn open(path: &Path, site: &Path) -> Result<Self> {
        keep_inputs(path, &[site])?;
        let name = path.display().to_string();
        let file = OpenOptions::new()
            .read(true)
            .append(true)
            .create(true)
            .open(path)
            .context(name.clone())?;
        let fresh = file.metadata()?.len() == 0;
        let header = CallRecord::COLUMNS.join(",");
        if !fresh {
            let first = BufReader::new(std::io::Read::take(&file, 1024))
                .lines()
                .next()
                .and_then(Result::ok);
            ensure!(
                first == Some(header),
                "{name}: line 1 is not the header of call records, so nothing is appended"
            );
        }
        let mut writer = csv::WriterBuilder::new()
            .has_headers(false)
            .from_writer(file);
        if fresh {
            writer
                .write_record(CallRecord::COLUMNS)
                .and_then(|()| Ok(writer.flush()?))
                .context(name.clone())?;
        }
        Ok(Self { name, writer })
    }

    fn add(&mut self, record: &CallRecord) -> Result<()> {
        let mut record = record.clone();
        // A spreadsheet would run it as a formula.
        if record.site.trim_start().starts_with(['=', '+', '-', '@']) {
            record.site = format!("'{}", record.site).into();
        }
        self.writer
            .serialize(record)
            .and_then(|()| Ok(self.writer.flush()?))
            .context(self.name.clone())
    }
}
