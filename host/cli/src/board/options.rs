//! The options of every command that uses a board's radio.

use std::time::Duration;

use anyhow::{Result, bail};
use twoslot_device::Backend;
use twoslot_device::board::{Address, Tuning};
use twoslot_dsp::Hertz;
use twoslot_model::Sample;

use crate::failure::Usage;
use crate::{terminal, units};

const RADIO: &str = "A board's radio";

fn offset(text: &str) -> Result<Sample, String> {
    let parts = text
        .split_once(',')
        .and_then(|(i, q)| Some(Sample::new(i.trim().parse().ok()?, q.trim().parse().ok()?)));
    parts.ok_or("write two whole numbers, such as -819,492".into())
}

/// The radio module's settings, but for its frequencies.
#[derive(clap::Args)]
pub struct Module {
    /// The receiver's gain, 0 to 78 [default: 58]
    #[arg(long, value_name = "DB", help_heading = RADIO)]
    gain: Option<u8>,
    /// How far below its greatest the output is, 0 to 39 [default: 5]
    #[arg(long, value_name = "DB", help_heading = RADIO)]
    attenuation: Option<u8>,
    /// The error of the module's oscillator, in parts a million
    #[arg(long, allow_negative_numbers = true, help_heading = RADIO)]
    ppm: Option<f64>,
    /// What cancels the carrier leakage; `board tune --calibrate` measures it
    #[arg(long, value_name = "I,Q", value_parser = offset, allow_hyphen_values = true, help_heading = RADIO)]
    tx_offset: Option<Sample>,
    /// The board unkeys by itself after so long, 0.2 to 5400 [default: 180]
    #[arg(long, value_name = "SECONDS", value_parser = units::within(0.2, 5400.0), help_heading = RADIO)]
    max_transmit: Option<f64>,
    /// The delay of the module's receiver and transmitter together; bursts leave that much earlier
    #[arg(long, value_name = "US", value_parser = units::within(0.0, 10_000.0), help_heading = RADIO)]
    radio_delay: Option<f64>,
    /// The module's I and Q are exchanged
    #[arg(long, help_heading = RADIO)]
    swap_iq: bool,
}

impl Module {
    pub fn tuning(&self, receive: Hertz, transmit: Option<Hertz>) -> Result<Tuning> {
        let mut tuning = Tuning::receiving(receive);
        (tuning.transmit, tuning.swap) = (transmit, self.swap_iq);
        tuning.gain_db = self.gain.unwrap_or(tuning.gain_db);
        tuning.attenuation_db = self.attenuation.unwrap_or(tuning.attenuation_db);
        tuning.ppm = self.ppm.unwrap_or(tuning.ppm);
        tuning.offset = self.tx_offset.unwrap_or(tuning.offset);
        tuning.longest_transmission = self
            .max_transmit
            .map_or(tuning.longest_transmission, Duration::from_secs_f64);
        tuning.delay = self
            .radio_delay
            .map_or(tuning.delay, |delay| Duration::from_secs_f64(delay / 1e6));
        tuning.check().map_err(|error| Usage(error.to_string()))?;
        // From here on, Ctrl-C leaves time to unkey.
        terminal::interrupted();
        Ok(tuning)
    }
}

/// Leave to radiate, and where.
#[derive(clap::Args)]
#[group(id = "on the air")]
pub struct Transmit {
    /// Radiate through the board that --device names. That needs a licence and a filter
    #[arg(long, requires = "freq", help_heading = RADIO)]
    pub transmit: bool,
    /// The frequency to send on, 400M to 510M
    #[arg(long, value_name = "HZ", value_parser = units::frequency, requires = "transmit", help_heading = RADIO)]
    freq: Option<Hertz>,
    #[command(flatten)]
    module: Module,
}

impl Transmit {
    /// The tuning, if the command is to radiate. By default the receiver is on the same frequency.
    pub fn tuning(&self, receive: Option<Hertz>) -> Result<Option<Tuning>> {
        let frequency = self.freq.filter(|_| self.transmit);
        frequency
            .map(|frequency| {
                self.module
                    .tuning(receive.unwrap_or(frequency), Some(frequency))
            })
            .transpose()
    }
}

/// The board behind a `--device`.
pub fn address_of(device: &Backend) -> Result<&Address> {
    match device {
        Backend::Board(address) => Ok(address),
        _ => bail!(Usage(
            "this device has no radio; name a board with --device usb or sim-board".into()
        )),
    }
}
