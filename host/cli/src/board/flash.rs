//! `twoslot board flash`.

use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, bail, ensure};
use twoslot_device::board::Address;
use twoslot_model::board::{Family, TARGETS, Target};

use crate::failure::Usage;
use crate::terminal::note;

const LOADER: &str = "openFPGALoader";

#[derive(clap::Args)]
#[command(after_help = "Examples:
  twoslot board flash icebreaker-subscriber
  twoslot board flash ulx3s --volatile --device usb:K00123")]
pub struct Args {
    /// The bitstream's name
    #[arg(value_parser = clap::builder::PossibleValuesParser::new(TARGETS.iter().map(|target| target.name)))]
    target: String,
    /// Its file [default: the one in build/]
    #[arg(long, value_name = "FILE")]
    bitstream: Option<PathBuf>,
    /// Load it until the power goes, and leave the flash memory alone (ECP5 only)
    #[arg(long)]
    volatile: bool,
    /// The board: usb or usb:SERIAL
    #[arg(long, default_value = "usb")]
    device: Address,
}

pub fn run(args: &Args) -> Result<()> {
    let target = Target::named(&args.target).context("there is no such target")?;
    if args.device.is_simulated() {
        bail!(Usage(format!(
            "a simulated board needs no loading; use --device sim-board:{}",
            target.name
        )));
    }
    if args.volatile && target.family == Family::Ice40 {
        bail!(Usage(
            "an iCEBreaker loads only from its flash memory, unless its jumpers are changed".into()
        ));
    }
    let path = args
        .bitstream
        .clone()
        .unwrap_or(Path::new("build").join(target.bitstream()));
    ensure!(
        path.is_file(),
        "{}: no such file; run `make bitstreams`, or name it with --bitstream",
        path.display()
    );

    let mut loader = Command::new(LOADER);
    loader.args(["-b", target.loader]);
    loader.args(
        args.device
            .usb_name()
            .into_iter()
            .flat_map(|serial| ["--ftdi-serial", serial]),
    );
    loader.args((target.family == Family::Ecp5 && !args.volatile).then_some("-f"));
    // An absolute path cannot be taken for an option.
    let status = loader
        .arg(std::path::absolute(&path)?)
        .stdout(Stdio::from(io::stderr()))
        .status();
    match status {
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            bail!("{LOADER} is not installed; on Debian: sudo apt-get install openfpgaloader")
        }
        status => ensure!(
            status.context(LOADER)?.success(),
            "{LOADER} failed; close whatever else has the board open"
        ),
    }
    note(format_args!(
        "{} is loaded; `twoslot board selftest` checks it",
        target.name
    ));
    Ok(())
}
