//! `twoslot board tune`. It never radiates.

use anyhow::Result;
use serde_json::json;
use twoslot_device::board::{Board, Paths};
use twoslot_dsp::Hertz;
use twoslot_model::{Role, SAMPLE_RATE, Sample};

use super::{Module, Which};
use crate::{terminal, units};

/// Samples to a line of output: a quarter of a second.
const PERIOD: usize = SAMPLE_RATE as usize / 4;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  twoslot board tune 460.0125M --gain 48 --seconds 10
  twoslot board tune 465.0125M --calibrate --device sim-board")]
pub struct Args {
    /// The channel, 400M to 510M
    #[arg(value_name = "HZ", value_parser = units::frequency, required_unless_present = "freq")]
    frequency: Option<Hertz>,
    /// The same
    #[arg(long, value_name = "HZ", value_parser = units::frequency, conflicts_with = "frequency")]
    freq: Option<Hertz>,
    /// How long to listen
    #[arg(long, default_value_t = 1.0, value_parser = units::within(0.0, 1e9))]
    seconds: f64,
    /// Measure the carrier leakage through the chip's loop-back, and print what cancels it
    #[arg(long)]
    calibrate: bool,
    #[command(flatten)]
    which: Which,
    #[command(flatten)]
    module: Module,
}

/// The RMS and the peak, in decibels below full scale. A mean of three samples takes out most of the
/// radio's DC offset, which lies near a third of their rate.
fn levels(samples: &[Sample]) -> (f64, f64) {
    let mean = |three: &[Sample], part: fn(&Sample) -> i16| {
        three.iter().map(|s| f64::from(part(s))).sum::<f64>() / 3.0
    };
    let power: f64 = samples
        .windows(3)
        .map(|three| mean(three, |s| s.re).powi(2) + mean(three, |s| s.im).powi(2))
        .sum();
    let peak = samples
        .iter()
        .map(|s| s.re.unsigned_abs().max(s.im.unsigned_abs()))
        .max()
        .unwrap_or(0);
    let decibels =
        |amplitude: f64| (200.0 * (amplitude.max(0.1) / 32_768.0).log10()).round() / 10.0;
    (
        decibels((power / samples.len() as f64).sqrt()),
        decibels(peak.into()),
    )
}

pub fn run(args: &Args) -> Result<()> {
    let frequency = args.frequency.or(args.freq).unwrap_or(Hertz(0.0));
    let tuning = args.module.tuning(frequency, None)?;
    let board = Board::open(&args.which.device, None)?;
    if args.calibrate {
        let Sample { re, im } = board.calibrate(&tuning)?;
        return Ok(args.which.show(
            json!({"tx_offset": [re, im]}),
            format!("--tx-offset={re},{im}"),
        )?);
    }

    let mut paths = Paths::host();
    paths.listeners = board
        .info()
        .roles
        .into_iter()
        .filter(|&role| role != Role::D8psk)
        .collect();
    let mut radio = board.into_radio(&tuning, &paths)?;
    let (Hertz(frequency), Hertz(reference)) = (frequency, radio.reference());
    let line = format!(
        "locked on {} MHz, with a reference of {} MHz",
        frequency / 1e6,
        reference / 1e6
    );
    args.which.show(
        json!({"type": "tuned", "frequency": frequency, "reference": reference}),
        line,
    )?;
    let (mut left, mut t) = ((args.seconds * f64::from(SAMPLE_RATE)) as usize, 0.0);
    while left > 0 && !terminal::interrupted() {
        let mut samples = Vec::new();
        radio.receive(left.clamp(3, PERIOD), &mut samples)?;
        left = left.saturating_sub(samples.len());
        t += samples.len() as f64 / f64::from(SAMPLE_RATE);
        let (level, peak) = levels(&samples);
        let heard = radio
            .slots()
            .into_iter()
            .rfind(|heard| heard.slot.report.locked() && heard.slot.report.signal());
        let mut object = json!({"type": "level", "t": t, "level": level, "peak": peak});
        let mut line = format!("{t:7.2} s  level {level:6.1} dBFS  peak {peak:6.1} dBFS");
        if let Some(heard) = heard {
            let (report, link) = (
                heard.slot.report,
                if heard.role == Role::Base {
                    "uplink"
                } else {
                    "downlink"
                },
            );
            let (offset, quality) = (
                report.carrier_offset().0.round(),
                (10.0 * report.quality_db()).round() / 10.0,
            );
            object["phase2"] = json!({"link": link, "carrier_offset": offset, "quality": quality, "mirrored": report.mirrored()});
            line += &format!("  Phase 2 {link}, {offset:+} Hz, Eb/N0 {quality} dB");
        }
        if peak > -1.0 {
            line += "  clipping: lower --gain";
        }
        args.which.show(object, line)?;
    }
    Ok(())
}
