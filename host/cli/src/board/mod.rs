//! `twoslot board`: finding, testing, tuning and loading a board.

mod flash;
mod options;
mod tune;

use anyhow::{Result, bail};
use serde_json::json;
use twoslot_device::board::{self, Address, Board, Check, Outcome};

pub use options::{Module, Transmit, address_of};

use crate::terminal::note;
use crate::terminal::print;

#[derive(clap::Subcommand)]
#[command(after_help = "None of this has been run on real hardware.

Examples:
  twoslot board flash icebreaker-subscriber
  twoslot board selftest
  twoslot board selftest --device sim-board
  twoslot board tune 460.0125M")]
pub enum Command {
    /// List the USB devices that could be boards
    #[command(after_help = "Example:\n  twoslot board list")]
    List {
        /// Print one JSON object a line
        #[arg(long)]
        json: bool,
    },
    /// Say which bitstream a board is running
    #[command(after_help = "Example:\n  twoslot board info --device sim-board")]
    Info(Which),
    /// Check the link, the registers, the cores against the golden model, and the radio's wires
    #[command(after_help = "Example:\n  twoslot board selftest --device sim-board")]
    Selftest {
        #[command(flatten)]
        which: Which,
        /// The module's I and Q are exchanged
        #[arg(long)]
        swap_iq: bool,
    },
    /// Tune the receiver and show what it hears, or measure the transmitter's carrier leakage
    Tune(tune::Args),
    /// Load a bitstream with openFPGALoader
    Flash(flash::Args),
}

#[derive(clap::Args)]
pub struct Which {
    /// The board: usb, usb:SERIAL, sim-board or sim-board:TARGET
    #[arg(long, default_value = "usb")]
    device: Address,
    /// Print one JSON object a line
    #[arg(long)]
    json: bool,
}

impl Which {
    fn show(&self, object: serde_json::Value, line: String) -> std::io::Result<()> {
        print(if self.json { object.to_string() } else { line } + "\n")
    }
}

fn list(json: bool) -> Result<()> {
    let found = board::list()?;
    if found.is_empty() {
        note(board::Error::NoBoard);
    }
    for board in found {
        let (device, product) = (format!("usb:{}", board.name()), board.product.as_deref());
        let about = if board.permitted {
            product.unwrap_or("")
        } else {
            "no permission; install udev/70-twoslot.rules"
        };
        let object = json!({"device": device, "place": board.place, "bridge": board.bridge, "product": product, "permitted": board.permitted});
        print(if json {
            format!("{object}\n")
        } else {
            format!(
                "{device:<20} {:<8} {:<8} {about}\n",
                board.place, board.bridge
            )
        })?;
    }
    Ok(())
}

fn info(which: &Which) -> Result<()> {
    let info = Board::open(&which.device, None)?.info();
    let cores = Vec::from_iter(
        info.roles
            .iter()
            .map(|role| format!("{role:?}").to_lowercase()),
    );
    let text = format!(
        "board      {}\nbitstream  {}\nlink       version {}\nclock      {} MHz\ncores      {}\nbuild      {}",
        info.name,
        info.target.unwrap_or("not one of this release's targets"),
        info.protocol,
        info.clock_mhz,
        cores.join(", "),
        info.build.map_or("not known", |build| build.name())
    );
    let clock = info.clock_mhz * 1_000_000;
    let object = json!({"board": info.name, "target": info.target, "protocol": info.protocol, "clock": clock, "cores": cores,
        "build": info.build.map(|build| build.name())});
    Ok(which.show(object, text)?)
}

fn selftest(which: &Which, swap: bool) -> Result<()> {
    let mut printed = Ok(());
    let passed =
        Board::open(&which.device, None)?.selftest(swap, |Check { name, outcome, .. }| {
            let (result, detail) = match outcome {
                Outcome::Passed(found) => ("ok", found),
                Outcome::Failed(cause) => ("failed", cause),
                Outcome::Skipped => ("skipped", String::new()),
            };
            let line = format!("{name:<22} {result:<8} {detail}").trim_end().into();
            printed = which.show(
                json!({"check": name, "result": result, "detail": detail}),
                line,
            );
        });
    if !passed {
        bail!("the self-test failed");
    }
    Ok(printed?)
}

pub fn run(command: &Command) -> Result<()> {
    match command {
        Command::List { json } => list(*json),
        Command::Info(which) => info(which),
        Command::Selftest { which, swap_iq } => selftest(which, *swap_iq),
        Command::Tune(args) => tune::run(args),
        Command::Flash(args) => flash::run(args),
    }
}
