//! `twoslot ltr check`.

use std::fmt::Write;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use serde::Serialize;
use twoslot_protocol::ltr::Frequency;
use twoslot_trunking::ltr::{self, Severity};

use super::site;
use crate::terminal;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  twoslot ltr check docs/examples/ltr-site.toml")]
pub struct Args {
    /// The site file
    #[arg(value_name = "SITE.toml")]
    site: PathBuf,
    /// Print one JSON object a line
    #[arg(long)]
    json: bool,
}

/// A line of JSON with a `type` before the fields of `body`.
pub fn json_line(kind: &str, body: impl Serialize) -> Result<String> {
    #[derive(Serialize)]
    struct Typed<'a, T> {
        r#type: &'a str,
        #[serde(flatten)]
        body: T,
    }
    Ok(serde_json::to_string(&Typed { r#type: kind, body })? + "\n")
}

pub fn run(args: &Args) -> Result<()> {
    let report = ltr::check(&site::read(&args.site)?);
    let (name, mut text) = (args.site.display(), String::new());
    if !args.json && !report.channels.is_empty() {
        text += "site        repeater  channel  transmit       receive        use\n";
    }
    for plan in &report.channels {
        if args.json {
            text += &json_line("channel", plan)?;
            continue;
        }
        let shown = |frequency: Option<Frequency>| {
            frequency.map_or("-".into(), |frequency| frequency.to_string())
        };
        writeln!(
            text,
            "{:<11} {}{:<7} {:<8} {:<14} {:<14} {}",
            plan.site.escape_debug().to_string(),
            plan.repeater,
            if plan.master { "M" } else { "" },
            plan.channel
                .map_or("-".into(), |channel| format!("{channel:03}")),
            shown(plan.transmit),
            shown(plan.receive),
            if plan.exclusive {
                "home or trunk-to"
            } else {
                "trunk-to only"
            },
        )?;
    }
    for finding in &report.findings {
        let severity = if finding.severity == Severity::Error {
            "error"
        } else {
            "warning"
        };
        text += &match args.json {
            true => json_line("finding", finding)?,
            false => format!(
                "{name}: line {}: {severity}: {}\n",
                finding.line, finding.message
            ),
        };
    }
    if !args.json && report.findings.is_empty() {
        writeln!(text, "{name}: no fault found")?;
    }
    terminal::print(text)?;
    let mut errors = report
        .findings
        .iter()
        .filter(|finding| finding.severity == Severity::Error);
    let count = errors.clone().count();
    let first = errors.next().map_or(0, |finding| finding.line);
    ensure!(
        count == 0,
        "{name}: {count} error(s), the first on line {first}"
    );
    Ok(())
}
