//! Arguments that several commands share.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use twoslot_radio::Backend;
use twoslot_radio::files::{Format, Sink, Source};

use crate::failure::Usage;

/// Where samples come from.
#[derive(clap::Args)]
pub struct Input {
    /// IQ (.cf32, .cs16, .cs8, .cu8) or discriminator audio (.wav, .flac, .s16); - is standard input
    #[arg(value_name = "IN")]
    pub input: PathBuf,
    /// Samples a second, for a file that does not state it
    #[arg(long, value_name = "HZ")]
    pub rate: Option<u32>,
    /// The format, where the name does not tell it: cf32, cs16, cs8, cu8, s16, wav or flac
    #[arg(long)]
    pub format: Option<Format>,
}

impl Input {
    pub fn open(&self) -> Result<Source> {
        Ok(Source::open(&self.input, self.format, self.rate)?)
    }
}

/// Where samples go.
#[derive(clap::Args)]
pub struct Output {
    /// IQ (.cf32, .cs16, .cs8, .cu8) or discriminator audio (.wav, .s16) at 48 kS/s; - is standard output
    #[arg(short, long, value_name = "OUT")]
    pub output: PathBuf,
    /// The format, where the name does not tell it [default for -: cf32]
    #[arg(long)]
    pub format: Option<Format>,
}

impl Output {
    /// Creates the file, unless it is one of `inputs`.
    pub fn create(&self, inputs: &[&Path]) -> Result<Sink> {
        keep_inputs(&self.output, inputs)?;
        let piped = (self.output == Path::new("-")).then_some(Format::Cf32);
        Ok(Sink::create(&self.output, self.format.or(piped))?)
    }
}

/// Which Phase 2 modem to use.
#[derive(clap::Args)]
pub struct Modem {
    /// The Phase 2 modem: model (the golden model) or sim (the Verilog under Verilator)
    #[arg(long, default_value = "model")]
    pub device: Backend,
}

/// Refuses an output that would overwrite an input.
pub fn keep_inputs(output: &Path, inputs: &[&Path]) -> Result<()> {
    let Ok(target) = output.canonicalize() else {
        return Ok(());
    };
    let same = |input: &&Path| input.canonicalize().is_ok_and(|input| input == target);
    if target.is_file() && inputs.iter().any(same) {
        let name = output.display();
        bail!(Usage(format!("{name} is both input and output")));
    }
    Ok(())
}
