//! Arguments that several commands share.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, bail};
use same_file::Handle;
use twoslot_device::Backend;
use twoslot_device::board::{self, Address, LiveInput};
use twoslot_dsp::{Hertz, Kind, SAMPLE_RATE};
use twoslot_model::Build;
use twoslot_protocol::message::Frequency;
use twoslot_source::files::{
    self, Channels, Format, Options, Phase, Recording, Sink, Source, Tuning,
};
use twoslot_source::radios;

use crate::failure::Usage;
use crate::{terminal, units};

const INPUT: &str = "Input";

/// Where samples come from.
#[derive(clap::Args)]
pub struct Input {
    /// IQ (raw, SigMF, WAV), discriminator audio (.wav, .flac, .s16) or symbols (.bin, .bits); -
    /// for standard input; a radio: rtl[:SERIAL], soapy:ARGUMENTS, rtl_tcp://HOST:PORT,
    /// spyserver://HOST:PORT; or a board's radio: usb[:SERIAL], sim-board[:TARGET]
    #[arg(value_name = "IN")]
    pub input: PathBuf,
    /// Samples a second, such as 48000 or 2.048M [default: what the file or its name says]
    #[arg(long, value_name = "HZ", value_parser = units::rate, help_heading = INPUT)]
    pub rate: Option<u32>,
    /// The format, where the name does not tell it: cf32, cf64, cs16, cs8, cu8, s16, wav, flac,
    /// sigmf, bin or bits
    #[arg(long, help_heading = INPUT)]
    pub format: Option<Format>,
    /// The frequency at the input's centre [default: what the file or its name says]
    #[arg(long, alias = "centre", value_name = "HZ", value_parser = units::frequency, help_heading = INPUT)]
    pub center: Option<Hertz>,
    /// The channel's frequency, such as 851.0125M [default: the centre]
    #[arg(long, value_name = "HZ", value_parser = units::frequency, help_heading = INPUT)]
    pub freq: Option<Hertz>,
    /// The channel's distance from the centre, such as -12.5k
    #[arg(long, value_name = "HZ", value_parser = units::offset, allow_hyphen_values = true,
        conflicts_with = "freq", help_heading = INPUT)]
    pub offset: Option<Hertz>,
    /// When the input began, such as 2025-01-06T09:00:00Z [default: the clock for a live input, and
    /// otherwise what the file or its name says]
    #[arg(long, value_name = "TIME", value_parser = units::time, help_heading = INPUT)]
    start: Option<chrono::DateTime<chrono::Utc>>,
    /// What a two-channel sound file holds: iq, or audio in left or right [default: found out]
    #[arg(long, value_name = "WHAT", help_heading = INPUT)]
    channels: Option<Channels>,
    /// The gain of a radio [default: automatic] or of a board's radio [default: 58]
    #[arg(long, value_name = "DB", value_parser = units::within(-10.0, 78.0), allow_negative_numbers = true,
        help_heading = INPUT)]
    gain: Option<f64>,
    /// A radio or a board: the crystal's error, in parts a million
    #[arg(long, value_parser = clap::value_parser!(i32).range(-1000..=1000), allow_negative_numbers = true,
        help_heading = INPUT)]
    ppm: Option<i32>,
    /// A radio: power an amplifier through the antenna socket
    #[arg(long, help_heading = INPUT)]
    bias_tee: bool,
    /// A radio: how long to go on trying one that has gone [default: 15]
    #[arg(long, value_name = "SECONDS", value_parser = units::within(0.0, 1e9), help_heading = INPUT)]
    reconnect: Option<f64>,
    /// A board: the radio module's I and Q are exchanged
    #[arg(long, help_heading = INPUT)]
    swap_iq: bool,
}

impl Input {
    /// One channel at 48 kS/s. Ctrl-C ends it.
    pub fn open(&self) -> Result<Source> {
        self.open_as(None)
    }

    /// The same, where a symbol file is known to be of `phase`.
    pub fn open_as(&self, phase: Option<Phase>) -> Result<Source> {
        Ok(Source::new(self.recording(phase)?, self.tuning())?)
    }

    /// The channel that is chosen.
    pub fn tuning(&self) -> Tuning {
        let tuning = self
            .freq
            .map(Tuning::Frequency)
            .or(self.offset.map(Tuning::Offset));
        tuning.unwrap_or_default()
    }

    /// What messages call it.
    pub fn name(&self) -> String {
        self.input.display().to_string()
    }

    /// The board that the input names, if it is one.
    fn board(&self) -> Option<Address> {
        self.input.to_str()?.parse().ok()
    }

    /// Starts the radio of a board, on `frequency`.
    fn listen(&self, address: &Address, frequency: Hertz) -> Result<LiveInput> {
        let mut tuning = board::Tuning::receiving(frequency);
        tuning.gain_db = self.gain.map_or(tuning.gain_db, |db| db.round() as u8);
        (tuning.ppm, tuning.swap) = (self.ppm.unwrap_or(0).into(), self.swap_iq);
        tuning.check().map_err(|error| Usage(error.to_string()))?;
        Ok(LiveInput::open(address, &tuning)?)
    }

    fn radio(&self, address: &Address) -> Result<Recording> {
        let (Some(frequency), None, None) = (self.freq.xor(self.center), self.rate, self.offset)
        else {
            bail!(Usage(
                "a board's radio hears one channel; name it with --freq alone".into()
            ));
        };
        let mut options = Options::default();
        (options.start, options.observer) = (self.start, Some(terminal::observer()));
        Ok(Recording::from_board(
            &self.input,
            self.listen(address, frequency)?,
            frequency,
            &options,
        )?)
    }

    /// All of the input, at its own rate. Ctrl-C ends it.
    pub fn recording(&self, phase: Option<Phase>) -> Result<Recording> {
        if let Some(address) = self.board() {
            return self.radio(&address);
        }
        if self.swap_iq {
            bail!(Usage(
                "--swap-iq is for a board's radio; a mirrored recording needs no option".into()
            ));
        }
        let is_radio = radios::Address::of(&self.input).is_some();
        if !is_radio
            && (self.gain.is_some()
                || self.ppm.is_some()
                || self.reconnect.is_some()
                || self.bias_tee)
        {
            bail!(Usage(
                "--gain, --ppm, --bias-tee and --reconnect are for an rtl_tcp:// input or another radio".into()
            ));
        }
        let mut options = Options::default();
        (
            options.format,
            options.rate,
            options.channels,
            options.phase,
        ) = (self.format, self.rate, self.channels, phase);
        options.center = self.center.or(self.freq.filter(|_| is_radio));
        (options.gain_db, options.ppm) = (self.gain.map(|db| db as f32), self.ppm);
        options.bias_tee = self.bias_tee;
        options.reconnect = self.reconnect.map(Duration::from_secs_f64);
        (options.start, options.observer) = (self.start, Some(terminal::observer()));
        Ok(Recording::open(&self.input, &options)?)
    }
}

pub fn whole_hertz(frequency: Hertz) -> Frequency {
    Frequency(frequency.0.round() as i64)
}

/// Where samples go.
#[derive(clap::Args)]
pub struct Output {
    /// IQ (.cf32, .cs16, .cs8, .cu8, .sigmf-data) or discriminator audio (.wav, .s16); - is standard output
    #[arg(short, long, value_name = "OUT")]
    pub output: PathBuf,
    /// The format, where the name does not tell it; wav-iq is IQ in a WAV file [default for -: cf32]
    #[arg(long)]
    pub format: Option<Format>,
}

impl Output {
    /// Creates the file, unless it is one of `inputs`.
    pub fn create(&self, inputs: &[&Path]) -> Result<Sink> {
        create_sink(&self.output, self.format, inputs)
    }
}

/// Creates a file of samples at 48 kS/s, unless it is one of `inputs`. Ctrl-C completes it.
pub fn create_sink(path: &Path, format: Option<Format>, inputs: &[&Path]) -> Result<Sink> {
    create_wide_sink(path, format, inputs, SAMPLE_RATE, None)
}

/// The same at any rate, and with its centre if the format keeps that.
fn create_wide_sink(
    path: &Path,
    format: Option<Format>,
    inputs: &[&Path],
    rate: u32,
    center: Option<Hertz>,
) -> Result<Sink> {
    for file in files::companions(path, format) {
        keep_inputs(&file, inputs)?;
    }
    let piped = (path == Path::new("-")).then_some(Format::Cf32);
    Ok(
        Sink::create_for(path, format.or(piped), Kind::Iq, rate, center)?
            .observed_by(terminal::observer()),
    )
}

/// The rate that is asked of a site's recording, if files can have it.
pub fn wide_rate(rate: Option<u32>) -> Result<Option<u32>> {
    if let Some(rate) = rate.filter(|rate| !files::RATES.contains(rate)) {
        bail!(Usage(format!(
            "--rate is {rate}, but must be {} to {}",
            files::RATES.start(),
            files::RATES.end()
        )));
    }
    Ok(rate)
}

/// Creates the recording of a site that has this many `carriers`, and says its rate and centre.
pub fn create_site_sink(
    path: &Path,
    format: Option<Format>,
    inputs: &[&Path],
    (rate, center): (u32, Hertz),
    carriers: usize,
) -> Result<Sink> {
    // A WAV file of a whole site is IQ.
    let format = format.or(Format::of(path)).map(|format| {
        if format == Format::Wav {
            Format::WavIq
        } else {
            format
        }
    });
    let sink = create_wide_sink(path, format, inputs, rate, Some(center))?;
    if sink.kind() == Kind::Audio && carriers > 1 {
        bail!(Usage(
            "discriminator audio holds one channel; write IQ, such as .cs16".into()
        ));
    }
    terminal::note(format_args!(
        "{} is at --rate {rate} --center {}",
        path.display(),
        center.0
    ));
    Ok(sink)
}

/// Which Phase 2 modem to use.
#[derive(clap::Args)]
pub struct Modem {
    /// The Phase 2 modem: model (the golden model), sim (its Verilog under Verilator), sim-board[:TARGET]
    /// (a whole board under Verilator) or usb[:SERIAL] (a board)
    #[arg(long, default_value = "model")]
    device: Backend,
    /// The build of model and sim: full, or compact, which fits an iCE40 [default: full]
    #[arg(long = "modem", value_name = "BUILD")]
    build: Option<Build>,
}

impl Modem {
    pub fn backend(&self) -> Result<Backend> {
        with_build(self.device.clone(), self.build)
    }
}

/// `device` in the build that `--modem` names, if it names one.
pub fn with_build(device: Backend, build: Option<Build>) -> Result<Backend> {
    let Some(build) = build else {
        return Ok(device);
    };
    let refusal = "--modem is for model and sim; a board has the build of its bitstream";
    Ok(device.of_build(build).ok_or(Usage(refusal.into()))?)
}

/// Refuses an output that would overwrite an input, under any name or through a redirection.
pub fn keep_inputs(output: &Path, inputs: &[&Path]) -> Result<()> {
    // Only plain files are opened: a named pipe would wait for its other end.
    let handle = |path: &Path, standard: fn() -> std::io::Result<Handle>| {
        let handle = match path.to_str() {
            Some("-") => standard().ok(),
            _ => path
                .is_file()
                .then(|| Handle::from_path(path).ok())
                .flatten(),
        };
        handle.filter(|handle| handle.as_file().metadata().is_ok_and(|file| file.is_file()))
    };
    let target = handle(output, Handle::stdout);
    let mut read = inputs
        .iter()
        .flat_map(|input| files::companions(input, None));
    if target.is_some() && read.any(|input| handle(&input, Handle::stdin) == target) {
        bail!(Usage(format!(
            "{} is both input and output",
            output.display()
        )));
    }
    Ok(())
}
