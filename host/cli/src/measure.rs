//! `twoslot measure`: a transmitter's figures from a recording.

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use serde_json::{Value, json};
use twoslot_channel::Iq;
use twoslot_dsp::{Block, SAMPLE_RATE};
use twoslot_testset::measure::{Measurement, Options, measure};
use twoslot_testset::{Signal, report};

use crate::args::{Input, keep_inputs};
use crate::terminal;
use crate::terminal::note;
use crate::units::within;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  twoslot measure site.cf32 --rate 48000
  twoslot measure radio.cs16 --rate 48000 --mode hcpm --report radio.html --check")]
pub struct Args {
    #[command(flatten)]
    input: Input,
    /// The kind of signal [default: the one that fits best]
    #[arg(long, value_parser = signals(&Signal::ALL))]
    mode: Option<Signal>,
    /// Measure no more than this much of the input
    #[arg(long, default_value_t = 30.0, value_parser = within(0.05, 600.0))]
    seconds: f64,
    /// The transmitter's power, for the far part of the emission mask [default: 100 or more]
    #[arg(long, value_parser = within(0.001, 10_000.0))]
    watts: Option<f64>,
    /// Print one JSON object for each transmitter
    #[arg(long)]
    json: bool,
    /// Also write a page with the figures and plots
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
    /// Exit with 1 if a limit is not met
    #[arg(long)]
    check: bool,
}

/// A parser for the names of `signals`.
pub fn signals(signals: &'static [Signal]) -> impl TypedValueParser<Value = Signal> {
    let find = |name: String| {
        signals
            .iter()
            .copied()
            .find(|signal| signal.key() == name)
            .ok_or("unknown")
    };
    PossibleValuesParser::new(signals.iter().map(|signal| signal.key())).try_map(find)
}

pub fn run(args: &Args) -> Result<()> {
    let name = args.input.input.display().to_string();
    if let Some(report) = &args.report {
        keep_inputs(report, &[&args.input.input])?;
    }
    let mut samples = Vec::new();
    // What came before a fault in the input is still measured.
    let read = read(args, &mut samples);
    terminal::end_progress();
    let measurements = measure(
        &samples,
        Options {
            signal: args.mode,
            watts: args.watts,
        },
    );
    if measurements.is_empty() {
        read?;
        let wanted = args.mode.map_or("P25 or LTR", Signal::name);
        bail!(
            "{name}: no {wanted} signal was found in {:.2} s",
            samples.len() as f64 / f64::from(SAMPLE_RATE)
        );
    }
    let mut out = io::stdout().lock();
    for measurement in &measurements {
        match args.json {
            true => writeln!(out, "{}", object(measurement))?,
            false => table(&mut out, measurement)?,
        }
    }
    if let Some(path) = &args.report {
        std::fs::write(path, report::html(&name, &measurements))
            .with_context(|| path.display().to_string())?;
    }
    read?;
    let readings = measurements
        .iter()
        .flat_map(|measurement| &measurement.readings);
    let failed = Vec::from_iter(
        readings
            .filter(|reading| reading.pass == Some(false))
            .map(|reading| reading.key),
    );
    ensure!(
        !args.check || failed.is_empty(),
        "out of limits: {}",
        failed.join(", ")
    );
    Ok(())
}

fn read(args: &Args, samples: &mut Vec<Iq>) -> Result<()> {
    let mut source = args.input.open()?;
    let most = (args.seconds * f64::from(SAMPLE_RATE)) as usize;
    while let Some(block) = source.read()? {
        let Block::Iq(iq) = block else {
            bail!(
                "{}: this is discriminator audio, and measuring needs IQ",
                args.input.input.display()
            );
        };
        samples.extend(iq.iter().map(|s| Iq::new(s.re.into(), s.im.into())));
        if samples.len() > most {
            samples.truncate(most);
            note(format_args!(
                "only the first {} s are measured; --seconds changes that",
                args.seconds
            ));
            break;
        }
    }
    source.clipping().into_iter().for_each(note);
    Ok(())
}

fn object(measurement: &Measurement) -> Value {
    let mut object = json!({
        "type": "measurement",
        "signal": measurement.signal.key(),
        "form": measurement.form,
        "seconds": (measurement.seconds * 1e3).round() / 1e3,
    });
    let mut limits = json!({});
    for reading in &measurement.readings {
        object[reading.key] = json!(reading.value);
        if let Some(limit) = reading.limit {
            limits[reading.key] = json!({"low": limit.low, "high": limit.high, "pass": reading.pass, "source": limit.source, "note": reading.note});
        }
    }
    object["limits"] = limits;
    object["pass"] = json!(measurement.passes());
    object
}

fn table(out: &mut impl Write, measurement: &Measurement) -> io::Result<()> {
    writeln!(out, "{}", measurement.title())?;
    let width = measurement
        .readings
        .iter()
        .map(|reading| reading.name.len())
        .max()
        .unwrap_or(0);
    for reading in &measurement.readings {
        let (name, value, result) = (reading.name, reading.value_text(), reading.result());
        let unit = if reading.value.is_some() {
            reading.unit
        } else {
            ""
        };
        let remarks = match reading.limit {
            Some(_) => format!("{} ({})", reading.limit_text(), reading.remarks()),
            None => reading.remarks(),
        };
        writeln!(
            out,
            "{}",
            format!("  {name:width$} {value:>9} {unit:3}  {result:4}  {remarks}").trim_end()
        )?;
    }
    Ok(())
}
