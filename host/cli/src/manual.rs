//! Shell completions and man pages, made from the same declarations as `--help`.

use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::Command;
use clap_complete::Shell;

use crate::terminal;

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  twoslot completions bash > ~/.local/share/bash-completion/completions/twoslot"
)]
pub struct CompletionArgs {
    /// The shell
    shell: Shell,
}

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  twoslot man | man -l -\n  twoslot man --out ~/.local/share/man/man1"
)]
pub struct ManArgs {
    /// Write a page for each command into this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub fn completions(args: &CompletionArgs, mut command: Command) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut command, "twoslot", &mut script);
    Ok(terminal::print(script)?)
}

pub fn man(args: &ManArgs, command: Command) -> Result<()> {
    let Some(folder) = &args.out else {
        return Ok(clap_mangen::Man::new(command).render(&mut std::io::stdout())?);
    };
    let written =
        std::fs::create_dir_all(folder).and_then(|()| clap_mangen::generate_to(command, folder));
    written.with_context(|| folder.display().to_string())
}
