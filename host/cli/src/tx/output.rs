//! Where `tx` sends its samples, and the impairments on the way.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use twoslot_channel::{Channel, Stream, Waveform};
use twoslot_device::board::{Board, Paths, Radio};
use twoslot_dsp::{Block, Hertz, Iq, SAMPLE_RATE};
use twoslot_source::files::{Format, Sink};

use crate::args::{Modem, create_sink};
use crate::board::{Transmit, address_of};
use crate::failure::{Interrupted, Usage};
use crate::terminal;
use crate::units::within;

#[derive(clap::Args)]
#[group(id = "impaired output")]
pub struct Output {
    /// IQ (.cf32, .cs16, .cs8, .cu8, .sigmf-data) or discriminator audio (.wav, .s16); - is standard output
    #[arg(
        short,
        long,
        value_name = "OUT",
        required_unless_present = "transmit",
        conflicts_with = "transmit"
    )]
    output: Option<PathBuf>,
    /// The format, where the name does not tell it; wav-iq is IQ in a WAV file [default for -: cf32]
    #[arg(long)]
    format: Option<Format>,
    #[command(flatten)]
    pub modem: Modem,
    #[command(flatten)]
    pub air: Transmit,
    #[command(flatten)]
    impairments: Impairments,
}

#[derive(Default, PartialEq, clap::Args)]
#[command(
    next_help_heading = "Impairments, for testing receivers",
    allow_negative_numbers = true
)]
struct Impairments {
    /// Add white noise, at this energy per bit
    #[arg(long, value_name = "DB", value_parser = within(-30.0, 120.0))]
    ebn0: Option<f64>,
    /// Add white noise, at this ratio of carrier to noise in 12.5 kHz
    #[arg(long, value_name = "DB", value_parser = within(-30.0, 120.0), conflicts_with = "ebn0")]
    cnr: Option<f64>,
    /// Move the carrier
    #[arg(long, alias = "cfo", value_name = "HZ", value_parser = within(-16_000.0, 16_000.0))]
    carrier_offset: Option<f64>,
    /// Run the symbol clock fast by this much
    #[arg(long, value_name = "PPM", value_parser = within(-20_000.0, 20_000.0))]
    clock_error: Option<f64>,
    /// Fade each path, with this greatest Doppler shift
    #[arg(long, value_name = "HZ", value_parser = within(0.0, 1000.0))]
    fade: Option<f64>,
    /// Add another path, this many microseconds late. May be repeated
    #[arg(long, value_name = "US", value_parser = within(0.0, 10_000.0))]
    echo: Vec<f64>,
    #[command(flatten)]
    others: crate::impairments::Args,
    /// Mirror the spectrum
    #[arg(long)]
    mirror: bool,
    /// Change the level [default: low enough that nothing but a click clips]
    #[arg(long, value_name = "DB", value_parser = within(-120.0, 6.0))]
    level: Option<f64>,
    /// Chooses the noise, the fading, the echoes' phases and what others send [default: 1]
    #[arg(long)]
    seed: Option<u64>,
}

impl Impairments {
    fn channel(&self, bit_rate: f64) -> Channel {
        // A transmitter whose clock is fast looks like a receiver whose clock is slow.
        let slow = 1e6 / (1.0 + 1e-6 * self.clock_error.unwrap_or(0.0)) - 1e6;
        let mut channel = (Channel::new(self.seed.unwrap_or(1)).clock_error_ppm(slow))
            .carrier_offset(Hertz(self.carrier_offset.unwrap_or(0.0)))
            .mirrored(self.mirror);
        // The peak that is hardly ever passed, against that of the clean signal.
        let mut peak = 1.0;
        if let Some(doppler) = self.fade.filter(|&doppler| doppler > 0.0) {
            (channel, peak) = (channel.fading(Hertz(doppler)), 3.0);
        }
        let (others, mut paths) = (self.others.impairments(), 1.0_f64);
        for &delay in self.echo.iter().filter(|&&delay| delay > 0.0) {
            (channel, paths) = (channel.echo(delay * 1e-6, others.echo_level), paths + 1.0);
        }
        if paths > 1.0 {
            peak *= 1.4 * (paths / 2.0).sqrt();
        }
        // Other transmitters are of Phase 2 beside that, and have a steady envelope beside the rest.
        let waveform = if bit_rate == 12_000.0 {
            Waveform::Hdqpsk
        } else {
            Waveform::C4fm
        };
        (channel, peak) = (others.added_to(channel, waveform), peak + others.peak());
        if let Some((db, bandwidth)) = self
            .ebn0
            .zip(Some(bit_rate))
            .or(self.cnr.zip(Some(12_500.0)))
        {
            channel = channel.carrier_to_noise_db(db, Hertz(bandwidth));
            peak += 2.0 * (f64::from(SAMPLE_RATE) / bandwidth * 10f64.powf(-db / 10.0)).sqrt();
        }
        channel.level_db(self.level.unwrap_or(-20.0 * peak.log10()))
    }
}

impl Output {
    pub fn is_impaired(&self) -> bool {
        self.impairments != Impairments::default()
    }

    /// Creates the file, unless it is one of `inputs`, or keys the board. `bit_rate` is what `--ebn0`
    /// refers to.
    pub fn create(&self, inputs: &[&Path], bit_rate: f64) -> Result<Transmitter> {
        let sink = match (self.air.tuning(None)?, &self.output) {
            (Some(tuning), _) => {
                let board = Board::open(address_of(&self.modem.backend()?)?, None)?;
                let mut radio = board.into_radio(&tuning, &Paths::default())?;
                radio.key()?;
                Destination::Air(Box::new(radio))
            }
            (None, Some(path)) => {
                Destination::File(Box::new(create_sink(path, self.format, inputs)?))
            }
            (None, None) => bail!(Usage("name a file with -o, or --transmit".into())),
        };
        Ok(Transmitter {
            sink,
            channel: self
                .is_impaired()
                .then(|| self.impairments.channel(bit_rate).stream()),
        })
    }
}

enum Destination {
    File(Box<Sink>),
    Air(Box<Radio>),
}

impl Destination {
    fn write(&mut self, block: Block<'_>) -> Result<()> {
        match (self, block) {
            (Self::File(sink), block) => Ok(sink.write(block)?),
            (Self::Air(_), Block::Audio(_)) => {
                bail!(Usage("a board sends IQ, not discriminator audio".into()))
            }
            (Self::Air(radio), Block::Iq(samples)) => samples
                .chunks(SAMPLE_RATE as usize / 100)
                .try_for_each(|samples| {
                    anyhow::ensure!(!terminal::interrupted(), Interrupted);
                    Ok(radio.send_iq(samples)?)
                }),
        }
    }

    fn finish(self) -> Result<()> {
        match self {
            Self::File(sink) => Ok(sink.finish()?),
            Self::Air(mut radio) => Ok(radio.finish()?),
        }
    }
}

/// An open output.
pub struct Transmitter {
    sink: Destination,
    channel: Option<Stream>,
}

impl Transmitter {
    pub fn write(&mut self, block: Block<'_>) -> Result<()> {
        match (&mut self.channel, block) {
            (None, block) => self.sink.write(block),
            (Some(_), Block::Audio(_)) => bail!(Usage("impairments need an IQ output".into())),
            (Some(channel), Block::Iq(samples)) => {
                let wide = samples
                    .iter()
                    .map(|s| twoslot_channel::Iq::new(s.re.into(), s.im.into()));
                let mut impaired = Vec::new();
                channel.feed(&Vec::from_iter(wide), &mut impaired);
                self.put(&impaired)
            }
        }
    }

    fn put(&mut self, samples: &[twoslot_channel::Iq]) -> Result<()> {
        let narrow = Vec::from_iter(samples.iter().map(|s| Iq::new(s.re as f32, s.im as f32)));
        self.sink.write(Block::Iq(&narrow))
    }

    pub fn finish(mut self) -> Result<()> {
        if let Some(channel) = self.channel.take() {
            let mut rest = Vec::new();
            channel.finish(&mut rest);
            self.put(&rest)?;
        }
        self.sink.finish()
    }
}
