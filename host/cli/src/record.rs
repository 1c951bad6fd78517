//! `twoslot record`: arguments, signals, the log and printing.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;
use tracing::Level;
use tracing_subscriber::fmt::format::Writer;
use twoslot_record::config::Severity;
use twoslot_record::recorder::{self, Controls, Recorder, Report};

use crate::terminal::print;

#[derive(clap::Args)]
#[command(
    after_help = "SIGHUP reloads the lists of names. SIGINT and SIGTERM complete the calls in progress, and stop.

Examples:
  twoslot record record.toml --check
  twoslot record record.toml
  twoslot record config.json --json"
)]
pub struct Args {
    /// A TOML file, or trunk-recorder's config.json
    config: PathBuf,
    /// Name each mistake, and each channel that no source covers, and record nothing
    #[arg(long)]
    check: bool,
    /// Print every event, one JSON object a line, in place of a line for each call
    #[arg(long, conflicts_with = "check")]
    json: bool,
    /// Also log each upload, and each call that is skipped
    #[arg(short, long)]
    verbose: bool,
}

/// Logs to standard error, with the local time.
pub fn start_log(level: Level) {
    let now: fn(&mut Writer<'_>) -> std::fmt::Result =
        |out| write!(out, "{}", chrono::Local::now().format("%FT%T%.3f%:z"));
    let log = tracing_subscriber::fmt()
        .with_writer(io::stderr)
        .with_timer(now)
        .with_target(false);
    // A log that cannot be written, as on a full disk, must not stop the recorder.
    let _ = tracing::subscriber::set_global_default(
        log.with_max_level(level)
            .log_internal_errors(false)
            .finish(),
    );
}

fn check(path: &Path) -> Result<()> {
    let (config, findings) = recorder::read(path);
    let findings = findings.sorted();
    for finding in &findings {
        crate::terminal::note(finding);
    }
    let count = |severity| {
        findings
            .iter()
            .filter(|finding| finding.severity == severity)
            .count()
    };
    match (config, count(Severity::Uncovered)) {
        (Some(config), 0) => Ok(print(format!("{config}no mistakes\n"))?),
        (_, uncovered) => bail!(
            "{} mistake(s), and {uncovered} channel(s) that no source covers",
            count(Severity::Mistake)
        ),
    }
}

pub fn run(args: &Args) -> Result<()> {
    if args.check {
        return check(&args.config);
    }
    let controls = Controls::default();
    for signal in [SIGINT, SIGTERM] {
        // A second one ends the program at once.
        flag::register_conditional_shutdown(signal, 128 + signal, controls.stop.clone())?;
        flag::register(signal, controls.stop.clone())?;
    }
    #[cfg(unix)]
    {
        flag::register(signal_hook::consts::SIGHUP, controls.reload.clone())?;
        // With a handler, a file beyond the size limit is an error as on a full disk, and no kill.
        flag::register(signal_hook::consts::SIGXFSZ, Default::default())?;
    }
    start_log(if args.verbose {
        Level::DEBUG
    } else {
        Level::INFO
    });
    let (config, findings) = recorder::read(&args.config);
    for finding in findings.sorted() {
        match finding.severity {
            Severity::Note => tracing::info!("{finding}"),
            Severity::Uncovered => tracing::warn!("{finding}"),
            Severity::Mistake => tracing::error!("{finding}"),
        }
    }
    let Some(config) = config else {
        bail!(
            "{} has {} mistake(s)",
            args.config.display(),
            findings.mistakes()
        );
    };
    let (json, mut can_print) = (args.json, true);
    Recorder::new(config, controls).run(move |report: Report| {
        let line = if json {
            report.json().map(|object| object.to_string())
        } else {
            report.line()
        };
        let Some(printed) = line.map(|line| io::stdout().write_all((line + "\n").as_bytes()))
        else {
            return;
        };
        if let (Err(error), true) = (&printed, std::mem::replace(&mut can_print, printed.is_ok())) {
            tracing::warn!("standard output: {error}; recording goes on");
        }
    })
}
