//! The channels of a site that real radios can use.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use twoslot_device::board::{self, Address, Board, Transceiver};
use twoslot_device::{Backend, Duplex};
use twoslot_dsp::{Hertz, Kind, SAMPLE_RATE};
use twoslot_protocol::message::Frequency;
use twoslot_site::p25::OnAir;
use twoslot_source::FileDuplex;
use twoslot_source::files::{Format, Options, Recording, Source, Tuning};
use twoslot_trunking::p25::site::{ChannelPlan, Scenario};

use super::{channel, keyed};
use crate::args::create_sink;
use crate::board::Module;
use crate::failure::Usage;
use crate::terminal;

const LIVE: &str = "Real radios";

#[derive(clap::Args)]
#[group(id = "live")]
pub struct Args {
    /// IQ at 48 kS/s from the receiver of the channel on FREQUENCY: a file or a named pipe. May be repeated
    #[arg(long, value_name = "FREQUENCY=IN", value_parser = parse_stream, help_heading = LIVE)]
    uplink: Vec<(Frequency, PathBuf)>,
    /// And IQ for its transmitter
    #[arg(long, value_name = "FREQUENCY=OUT", value_parser = parse_stream, help_heading = LIVE)]
    downlink: Vec<(Frequency, PathBuf)>,
    /// Allow the channels that have a board to radiate. That needs a licence and a filter
    #[arg(long, help_heading = LIVE)]
    transmit: bool,
    #[command(flatten)]
    module: Module,
}

fn parse_stream(text: &str) -> Result<(Frequency, PathBuf), String> {
    match keyed(text)? {
        (Some(frequency), path) if path != "-" => Ok((frequency, path.into())),
        _ => Err("write the channel's frequency and a file, such as 851.0125M=up.cs16".into()),
    }
}

impl Args {
    /// The files that are read.
    pub fn inputs(&self) -> impl Iterator<Item = PathBuf> {
        self.uplink.iter().map(|(_, path)| path.clone())
    }

    /// `devices` has what is named for each channel.
    pub fn open(
        &self,
        scenario: &Scenario,
        devices: &[Option<Backend>],
        inputs: &[&Path],
    ) -> Result<Vec<OnAir>> {
        for &(frequency, _) in self.uplink.iter().chain(&self.downlink) {
            channel(scenario, frequency)?;
            let count = |streams: &[(Frequency, _)]| {
                streams
                    .iter()
                    .filter(|stream| stream.0 == frequency)
                    .count()
            };
            if (count(&self.uplink), count(&self.downlink)) != (1, 1) {
                bail!(Usage(format!(
                    "the channel on {frequency} needs one --uplink and one --downlink"
                )));
            }
        }
        let mut live = Vec::new();
        for (plan, address, tuning) in self.boards(scenario, devices)? {
            let radio = Transceiver::open(Board::open(address, None)?, &tuning)?;
            live.push(OnAir::new(scenario, plan, Box::new(radio))?);
        }
        for plan in scenario.channels() {
            let of = |streams: &'_ [(Frequency, PathBuf)]| {
                streams
                    .iter()
                    .find(|stream| stream.0 == plan.frequency)
                    .map(|stream| stream.1.clone())
            };
            if let Some((uplink, downlink)) = of(&self.uplink).zip(of(&self.downlink)) {
                live.push(OnAir::new(
                    scenario,
                    plan,
                    streams(&uplink, &downlink, inputs)?,
                )?);
            }
        }
        Ok(live)
    }

    /// The channels that have a board. All are checked before any is opened.
    fn boards<'a>(
        &self,
        scenario: &'a Scenario,
        devices: &'a [Option<Backend>],
    ) -> Result<Vec<(&'a ChannelPlan, &'a Address, board::Tuning)>> {
        let mut boards: Vec<(_, &Address, _)> = Vec::new();
        for (plan, device) in scenario.channels().iter().zip(devices) {
            let Some(Backend::Board(address)) = device else {
                continue;
            };
            let frequency = plan.frequency;
            if !self.transmit {
                bail!(Usage(format!(
                    "the board of the channel on {frequency} would radiate; allow that with --transmit"
                )));
            }
            if boards.iter().any(|(_, other, _)| *other == address) {
                bail!(Usage(format!(
                    "the channel on {frequency} needs a board of its own; name each as FREQUENCY=usb:SERIAL"
                )));
            }
            let [uplink, downlink] =
                [plan.uplink, frequency].map(|frequency| Hertz(frequency.0 as f64));
            boards.push((plan, address, self.module.tuning(uplink, Some(downlink))?));
        }
        if self.transmit && boards.is_empty() {
            bail!(Usage(
                "--transmit needs a board; give a channel one with --device FREQUENCY=usb".into()
            ));
        }
        Ok(boards)
    }
}

fn streams(uplink: &Path, downlink: &Path, inputs: &[&Path]) -> Result<Box<dyn Duplex>> {
    let mut options = Options::default();
    let is_raw = matches!(
        Format::of(uplink),
        Some(Format::Cf32 | Format::Cs16 | Format::Cs8 | Format::Cu8)
    );
    (options.rate, options.observer) = (is_raw.then_some(SAMPLE_RATE), Some(terminal::observer()));
    let source = Source::new(Recording::open(uplink, &options)?, Tuning::Center)?.levelled();
    if source.kind() != Kind::Iq {
        bail!(Usage(format!("{}: --uplink must be IQ", uplink.display())));
    }
    Ok(Box::new(FileDuplex::new(
        source,
        create_sink(downlink, None, inputs)?,
    )))
}
