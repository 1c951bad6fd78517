//! The `twoslot` program: arguments and printing.

mod alias_table;
mod args;
mod ber;
mod board;
mod calls;
mod demo;
mod devices;
mod failure;
mod impairments;
mod lc;
mod ltr;
mod manual;
mod measure;
mod modem;
mod output;
mod p1;
mod p2;
mod p25;
mod record;
mod rx;
mod terminal;
mod text;
mod tx;
mod voice;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use twoslot_source::units;

/// Receives and sends P25 Phase 2, P25 Phase 1 and LTR.
#[derive(Parser)]
#[command(
    name = "twoslot",
    bin_name = "twoslot",
    version,
    after_help = "Examples:
  twoslot tx p25p2 --call group=100,source=7001 -o call.sigmf-data
  twoslot rx call.sigmf-data
  twoslot rx wide.cu8 --rate 2.048M --center 851.5M --freq 851.0125M
  twoslot rx rtl_tcp://localhost:1234 --freq 851.0125M"
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Decode a recording into messages and calls
    Rx(rx::Args),
    /// Turn saved P25 voice frames into sound
    Voice(voice::Args),
    /// Record any number of systems unattended, and upload their calls
    Record(record::Args),
    /// Search the calls that have been recorded
    Calls(calls::Args),
    /// Send calls, messages and test patterns
    #[command(subcommand)]
    Tx(Box<tx::Command>),
    /// Decode and encode P25 Link Control words
    #[command(subcommand)]
    Lc(lc::Command),
    /// Follow a P25 trunked site, or be one
    #[command(subcommand)]
    P25(p25::Command),
    /// LTR words and sites
    #[command(subcommand)]
    Ltr(ltr::Command),
    /// Measure a transmitter's modulation, spectrum and bursts
    Measure(measure::Args),
    /// Count bit errors against a test pattern, or sweep the modem over channels
    Ber(Box<ber::Args>),
    /// Turn Phase 2 symbols into samples, without framing
    Mod(modem::ModArgs),
    /// Turn samples into Phase 2 symbols
    Demod(modem::DemodArgs),
    /// Pass two Phase 2 calls from radios through a site to a listener, over noisy channels
    Demo(demo::Args),
    /// List the radios that are plugged in
    Devices(devices::Args),
    /// Find, test, tune and load an FPGA board
    #[command(subcommand)]
    Board(board::Command),
    /// Print a shell's completions
    Completions(manual::CompletionArgs),
    /// Print the man page, or write one for each command
    Man(manual::ManArgs),
}

/// Runs the command that the process's arguments give. Not a stable interface.
#[doc(hidden)]
pub fn main() -> ExitCode {
    failure::pass_on_warnings();
    let outcome = match Cli::parse().command {
        Command::Rx(args) => rx::run(&args),
        Command::Voice(args) => voice::run(&args),
        Command::Record(args) => record::run(&args),
        Command::Calls(args) => calls::run(&args),
        Command::Tx(command) => tx::run(*command),
        Command::Lc(command) => lc::run(command),
        Command::P25(command) => p25::run(command),
        Command::Ltr(command) => ltr::run(command),
        Command::Measure(args) => measure::run(&args),
        Command::Ber(args) => ber::run(&args),
        Command::Mod(args) => modem::modulate(&args),
        Command::Demod(args) => modem::demodulate(&args),
        Command::Demo(args) => demo::run(&args),
        Command::Devices(args) => devices::run(&args),
        Command::Board(command) => board::run(&command),
        Command::Completions(args) => manual::completions(&args, Cli::command()),
        Command::Man(args) => manual::man(&args, Cli::command()),
    };
    terminal::end_progress();
    outcome.map_or_else(|error| failure::report(&error), |()| ExitCode::SUCCESS)
}
