//! The radio of a repeater that runs live: a board, or a pair of files or pipes.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use twoslot_device::board::{Board, Transceiver};
use twoslot_device::{Backend, Duplex};
use twoslot_dsp::{Hertz, Kind};
use twoslot_protocol::ltr::Repeater;
use twoslot_source::FileDuplex;
use twoslot_source::files::{Format, Options, Recording, Source, Tuning};
use twoslot_trunking::ltr;

use crate::args::create_sink;
use crate::board::{Module, address_of};
use crate::failure::Usage;
use crate::terminal;

#[derive(clap::Args)]
#[group(id = "live")]
#[command(next_help_heading = "One repeater, live", group = clap::ArgGroup::new("radio").requires("repeater"))]
pub struct Args {
    /// Run only this repeater, for real radios
    #[arg(long, value_name = "N", requires = "radio")]
    pub repeater: Option<Repeater>,
    /// Its board: usb, usb:SERIAL or sim-board. It is tuned to the repeater's frequencies
    #[arg(long, group = "radio")]
    device: Option<Backend>,
    /// Allow the board to radiate. That needs a licence and a filter
    #[arg(long, requires = "device")]
    transmit: bool,
    #[command(flatten)]
    module: Module,
    /// Instead of a board: IQ from the receiver; - is standard input
    #[arg(long, value_name = "IN", groups = ["radio", "iq"], requires = "downlink")]
    uplink: Option<PathBuf>,
    /// And IQ for the transmitter, at 48 kS/s; with -, the timeline goes to standard error
    #[arg(long, value_name = "OUT", requires = "uplink")]
    downlink: Option<PathBuf>,
}

impl Args {
    pub fn takes_standard_output(&self) -> bool {
        self.downlink.as_deref() == Some(Path::new("-"))
    }

    /// `text` is that of the site file at `site`.
    pub fn open(
        &self,
        repeater: Repeater,
        text: &str,
        site: &Path,
        (rate, format): (Option<u32>, Option<Format>),
    ) -> Result<Box<dyn Duplex>> {
        if let (Some(uplink), Some(downlink)) = (&self.uplink, &self.downlink) {
            let format = |path: &Path| Format::of(path).or(format);
            let mut options = Options::default();
            (options.format, options.rate, options.observer) =
                (format(uplink), rate, Some(terminal::observer()));
            let source = Source::new(Recording::open(uplink, &options)?, Tuning::Center)?;
            if source.kind() != Kind::Iq {
                bail!(Usage(
                    "--uplink must be IQ: a controller needs to know of the carrier".into()
                ));
            }
            let sink = create_sink(downlink, format(downlink), &[uplink, site])?;
            return Ok(Box::new(FileDuplex::new(source, sink)));
        }
        if !self.transmit {
            bail!(Usage(
                "a repeater radiates; allow that with --transmit".into()
            ));
        }
        let plan = ltr::check(text)
            .channels
            .into_iter()
            .find(|plan| plan.repeater == repeater);
        let (transmit, receive) = plan
            .and_then(|plan| plan.transmit.zip(plan.receive))
            .with_context(|| {
                format!(
                    "{}: repeater {repeater} lacks a frequency; `twoslot ltr check` says which",
                    site.display()
                )
            })?;
        let tuning = self
            .module
            .tuning(Hertz(receive.0.into()), Some(Hertz(transmit.0.into())))?;
        let board = Board::open(address_of(&self.device.clone().unwrap_or_default())?, None)?;
        Ok(Box::new(Transceiver::open(board, &tuning)?))
    }
}
