//! The `twoslot` program: arguments and printing.

#![allow(dead_code)]

mod args;
mod failure;
mod lc;
mod ltr;
mod p1;
mod rx;
mod text;
mod tx;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Receives and sends P25 Phase 2, P25 Phase 1 and LTR.
#[derive(Parser)]
#[command(version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Decode a recording into messages and calls
    Rx(rx::Args),
    /// Send calls, messages and test patterns
    #[command(subcommand)]
    Tx(tx::Command),
    /// Decode and encode P25 Link Control words
    #[command(subcommand)]
    Lc(lc::Command),
    /// LTR words and sites
    #[command(subcommand)]
    Ltr(ltr::Command),
}

fn main() -> ExitCode {
    let outcome = match Cli::parse().command {
        Command::Rx(args) => rx::run(&args),
        Command::Tx(command) => tx::run(command),
        Command::Lc(command) => lc::run(command),
        Command::Ltr(command) => ltr::run(command),
    };
    outcome.map_or_else(|error| failure::report(&error), |()| ExitCode::SUCCESS)
}
