//! `twoslot ber`: bit errors of a recording, and sweeps of the modem.

use std::fs::File;
use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use serde_json::json;
use twoslot_protocol::p2::Seed;
use twoslot_testset::ber::{Condition, Counter, RECEIVERS, Tally, plots};
use twoslot_testset::{Signal, plot};

use crate::args::{Input, Modem};
use crate::failure::Usage;
use crate::measure::signals;
use crate::p2::Identity;
use crate::terminal;
use crate::units::within;

/// The most points in a sweep.
const MOST_POINTS: usize = 1000;

#[derive(clap::Args)]
#[command(
    args_conflicts_with_subcommands = true,
    subcommand_negates_reqs = true,
    after_help = "Examples:
  twoslot ber radio.cf32 --rate 48000
  twoslot ber sweep --mode hdqpsk,hcpm --ebn0 0:10:1 --svg ber.svg"
)]
pub struct Args {
    #[command(subcommand)]
    sweep: Option<Command>,
    #[command(flatten)]
    input: Option<Input>,
    /// The kind of signal [default: the one that fits]
    #[arg(long, value_parser = ["p25p1", "p25p2", "p25p2-in"])]
    mode: Option<String>,
    /// The pattern; count the calibration pattern against the tone [default: the one that fits]
    #[arg(long, value_parser = ["tone", "silence"])]
    pattern: Option<String>,
    /// Print a JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    identity: Identity,
    #[command(flatten)]
    modem: Modem,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Run the modem and two reference receivers over simulated channels, and print CSV
    #[command(
        allow_negative_numbers = true,
        after_help = "A list is numbers and FIRST:LAST:STEP ranges, with commas between.

Examples:
  twoslot ber sweep --mode hdqpsk,hcpm --ebn0 0:10:1 --svg noise.svg
  twoslot ber sweep --ebn0 25 --fade 10 --echo 0:200:25 --csv echo.csv
  twoslot ber sweep --mode hcpm --ebn0 9 --adjacent 45 --modem compact"
    )]
    Sweep(Sweep),
}

#[derive(Clone)]
struct List(Vec<f64>);

#[derive(clap::Args)]
struct Sweep {
    /// The signals, with commas between
    #[arg(long, default_value = "hdqpsk", value_delimiter = ',', value_parser = signals(&Signal::ALL[..3]))]
    mode: Vec<Signal>,
    /// Eb/N0 in decibels
    #[arg(long, value_name = "LIST", default_value = "0:10:2", allow_hyphen_values = true, value_parser = list(-10.0, 100.0))]
    ebn0: List,
    /// The Doppler shift of Rayleigh fading in hertz; 0 is none
    #[arg(long, value_name = "LIST", default_value = "0", value_parser = list(0.0, 1000.0))]
    fade: List,
    /// The delay of a second path in microseconds; 0 is none
    #[arg(long, value_name = "LIST", default_value = "0", value_parser = list(0.0, 330.0))]
    echo: List,
    /// So many echoes, spread evenly up to the delay of --echo
    #[arg(long, value_name = "COUNT", default_value_t = 1, value_parser = clap::value_parser!(u8).range(1..=8), requires = "echo")]
    echoes: u8,
    #[command(flatten)]
    others: crate::impairments::Args,
    /// The signal counted at each point
    #[arg(long, default_value_t = 10.0, value_parser = within(0.1, 600.0))]
    seconds: f64,
    /// Chooses the data, the noise and the fading
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Write the CSV here, and not to standard output
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Also draw the curves
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    #[command(flatten)]
    modem: Modem,
}

fn list(low: f64, high: f64) -> impl Fn(&str) -> Result<List, String> + Clone {
    move |text| {
        let (mut values, number) = (Vec::new(), within(low, high));
        for item in text.split(',') {
            let (first, last, step) = match Vec::from_iter(item.split(':'))[..] {
                [one] => (number(one)?, number(one)?, 1.0),
                [first, last] => (number(first)?, number(last)?, 1.0),
                [first, last, step] => (number(first)?, number(last)?, within(0.01, 1000.0)(step)?),
                _ => return Err("a range is FIRST:LAST:STEP".into()),
            };
            if last < first {
                return Err("a range must rise".into());
            }
            let steps = 0..=((last - first) / step + 1e-9) as usize;
            values.extend(steps.map(|n| ((first + n as f64 * step) * 1e6).round() / 1e6));
        }
        Ok(List(values))
    }
}

pub fn run(args: &Args) -> Result<()> {
    match (&args.sweep, &args.input) {
        (Some(Command::Sweep(args)), _) => sweep(args),
        (None, Some(input)) => count(args, input),
        (None, None) => bail!(Usage("give a recording, or `sweep`".into())),
    }
}

fn count(args: &Args, input: &Input) -> Result<()> {
    let (mut source, seed) = (input.open()?.levelled(), args.identity.or(Seed::TEST));
    let mut counter = Counter::open(
        &args.modem.backend()?,
        source.kind(),
        args.mode.as_deref(),
        seed,
    )?;
    let mut pump = || -> Result<()> {
        while let Some(block) = source.read()? {
            counter.feed(block)?;
        }
        Ok(())
    };
    // What came before a fault in the input is still counted.
    let pumped = pump();
    terminal::end_progress();
    let Some(Tally {
        mode,
        pattern,
        rate,
        received,
        lost,
    }) = counter.finish(args.pattern.as_deref())?
    else {
        pumped?;
        bail!(
            "{}: no test pattern was found; in Phase 2 it must be scrambled for system {seed}, or for the one given",
            input.input.display()
        );
    };
    let (low, high) = rate.interval;
    let line = if args.json {
        json!({"type": "ber", "mode": mode, "pattern": pattern, "bits": rate.bits, "errors": rate.errors,
            "ber": rate.value(), "low": low, "high": high, "received": received, "lost": lost})
        .to_string()
    } else {
        let [ber, low, high] = [rate.value(), low, high].map(|rate| 100.0 * rate);
        let units = if mode == "p25p1" { "frames" } else { "slots" };
        format!(
            "{mode} {pattern}: {ber:.3} % ({low:.3} to {high:.3} % at 95 % confidence), {} errors in {} bits; \
             {received} {units} received, {lost} lost",
            rate.errors, rate.bits
        )
    };
    writeln!(io::stdout(), "{line}")?;
    pumped
}

fn sweep(args: &Sweep) -> Result<()> {
    let count = args.mode.len() * args.ebn0.0.len() * args.fade.0.len() * args.echo.0.len();
    ensure!(
        count <= MOST_POINTS,
        Usage(format!(
            "the sweep has {count} points, and may have {MOST_POINTS}"
        ))
    );
    ensure!(
        args.csv.is_none() || args.csv != args.svg,
        Usage("--csv and --svg are the same file".into())
    );
    let (mut impairments, backend) = (args.others.impairments(), args.modem.backend()?);
    impairments.more_echoes = usize::from(args.echoes - 1);
    // A file that cannot be written is better known before the work than after.
    let create = |path: &PathBuf| File::create(path).with_context(|| path.display().to_string());
    let picture = args.svg.as_ref().map(create).transpose()?;
    let mut out: Box<dyn Write> = match args.csv.as_ref().filter(|path| path.as_os_str() != "-") {
        Some(path) => Box::new(create(path)?),
        None => Box::new(io::stdout()),
    };
    writeln!(
        out,
        "mode,ebn0_db,doppler_hz,echo_us,receiver,bits,errors,ber,low,high"
    )?;
    let mut points = Vec::new();
    for &signal in &args.mode {
        for &doppler in &args.fade.0 {
            for &echo in &args.echo.0 {
                for &eb_n0 in &args.ebn0.0 {
                    let point = Condition {
                        signal,
                        eb_n0,
                        doppler,
                        echo,
                    }
                    .run_with(
                        &impairments,
                        &backend,
                        args.seconds,
                        args.seed,
                    )?;
                    for ((receiver, _), rate) in RECEIVERS.into_iter().zip(point.rates) {
                        let (mode, (low, high)) = (signal.key(), rate.interval);
                        let (bits, errors, ber) = (rate.bits, rate.errors, rate.value());
                        writeln!(
                            out,
                            "{mode},{eb_n0},{doppler},{echo},{receiver},{bits},{errors},{ber:.3e},{low:.3e},{high:.3e}"
                        )?;
                    }
                    points.push(point);
                }
            }
        }
    }
    if let Some(mut file) = picture {
        file.write_all(plot::svg(&plots(&points)).as_bytes())?;
    }
    Ok(())
}
