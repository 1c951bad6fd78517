//! `twoslot calls`: searches the index of a folder of calls.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use chrono::{DateTime, Local, NaiveDate, NaiveDateTime, SecondsFormat, TimeDelta, Utc};
use serde_json::{Value, json};
use twoslot_record::config::Config;
use twoslot_record::index::{self, Entry, Index, Query};

use crate::terminal::note;
use crate::units;

/// Calls that are read at a time.
const PAGE: u32 = 1000;
const COLUMNS: [&str; 13] = [
    "id",
    "system",
    "start",
    "duration",
    "group",
    "unit_call",
    "name",
    "sources",
    "frequency",
    "emergency",
    "encrypted",
    "audio",
    "record",
];

#[derive(clap::Args)]
#[command(
    after_help = "A time is 2025-01-06T09:00:00Z, or local as 2025-01-06 or \"2025-01-06 09:00\", or an age such as 30m, 2h or 7d.

Examples:
  twoslot calls record.toml --since 2h
  twoslot calls calls --system county --group 100 --csv"
)]
pub struct Args {
    /// The recorder's configuration or its folder, or the --out of `p25 follow`
    #[arg(default_value = "calls")]
    from: PathBuf,
    /// Only this system's
    #[arg(long)]
    system: Option<String>,
    /// Only those to this group, or to a patch with it. An LTR group may be written 05-221
    #[arg(long, alias = "talkgroup", value_parser = group)]
    group: Option<u32>,
    /// Only those in which this radio talks, or is called
    #[arg(long, visible_alias = "radio")]
    source: Option<u32>,
    /// Only those that began at this time or later
    #[arg(long, value_name = "TIME", value_parser = time)]
    since: Option<DateTime<Utc>>,
    /// Only those that began before this time
    #[arg(long, value_name = "TIME", value_parser = time)]
    until: Option<DateTime<Utc>>,
    /// Only the newest so many
    #[arg(long, value_name = "COUNT")]
    limit: Option<u32>,
    /// Print one JSON object a line
    #[arg(long)]
    json: bool,
    /// Print CSV
    #[arg(long, conflicts_with = "json")]
    csv: bool,
    /// First make the index again from the records
    #[arg(long)]
    rebuild: bool,
}

fn group(text: &str) -> Result<u32, String> {
    if !text.contains('-') {
        return text
            .parse()
            .map_err(|_| "write a number, or an LTR group such as 05-221".into());
    }
    let (area, group) = match text.split_once('-') {
        Some((area @ ("0" | "1"), group)) if group.contains('-') => (u32::from(area == "1"), group),
        _ => (0, text),
    };
    let group = group
        .parse::<twoslot_protocol::ltr::Group>()
        .map_err(|error| error.to_string())?;
    Ok(8192 * area + 256 * u32::from(group.home().number()) + u32::from(group.id()))
}

fn time(text: &str) -> Result<DateTime<Utc>, String> {
    let age = [('s', 1.0), ('m', 60.0), ('h', 3600.0), ('d', 86_400.0)]
        .into_iter()
        .find_map(|(unit, seconds)| {
            let seconds = text
                .strip_suffix(unit)?
                .parse::<f64>()
                .ok()
                .filter(|count| *count >= 0.0)?
                * seconds;
            Utc::now().checked_sub_signed(TimeDelta::try_seconds(seconds as i64)?)
        });
    let forms = ["%FT%T%.f", "%FT%R"].into_iter();
    let local = (forms
        .filter_map(|form| NaiveDateTime::parse_from_str(&text.replace(' ', "T"), form).ok()))
    .chain(text.parse::<NaiveDate>().ok().map(NaiveDateTime::from))
    .find_map(|time| time.and_local_timezone(Local).earliest());
    (units::time(text)
        .ok()
        .or(age)
        .or(local.map(|time| time.to_utc())))
    .ok_or(
        "write a time such as 2025-01-06T09:00:00Z, 2025-01-06, \"2025-01-06 09:00\" or 2h".into(),
    )
}

fn open(out: &Path, rebuild: bool) -> Result<Index> {
    match if rebuild {
        Index::rebuild(out)
    } else {
        Index::open_fresh(out)
    } {
        // It may belong to the recorder's user.
        Err(error @ (index::Error::Database(_) | index::Error::Io(_)))
            if !rebuild && out.is_dir() =>
        {
            note(format_args!("{error}; every record is read instead"));
            let mut index = Index::temporary(out)?;
            index.refresh()?;
            Ok(index)
        }
        index => Ok(index?),
    }
}

fn object(call: &Entry, out: &Path) -> Value {
    let path = |within: &PathBuf| out.join(within).to_string_lossy().into_owned();
    json!({
        "id": call.id, "system": call.system, "start": call.start.to_rfc3339_opts(SecondsFormat::Millis, true),
        "duration": call.duration.as_secs_f64(), "group": call.group, "unit_call": call.unit_call, "name": call.name,
        "sources": call.sources, "frequency": call.frequency, "emergency": call.emergency, "encrypted": call.encrypted,
        "audio": call.audio.as_ref().map(path), "record": path(&call.record),
    })
}

fn cell(value: &Value) -> String {
    match value {
        // A spreadsheet would take it for a formula.
        Value::String(text) if text.starts_with(['=', '+', '-', '@']) => format!("'{text}"),
        Value::String(text) => text.clone(),
        Value::Array(items) => Vec::from_iter(items.iter().map(cell)).join(" "),
        Value::Null => String::new(),
        other => other.to_string(),
    }
}

fn line(call: &Entry, out: &Path) -> String {
    let start = call.start.with_timezone(&Local).format("%F %T");
    let marks = [
        (call.unit_call, "(radio) "),
        (call.emergency, "EMERGENCY "),
        (call.encrypted, "(encrypted) "),
    ];
    let name =
        String::from_iter(marks.iter().filter(|mark| mark.0).map(|mark| mark.1)) + &call.name;
    let (sources, file) = (
        cell(&json!(call.sources)),
        out.join(call.audio.as_ref().unwrap_or(&call.record)),
    );
    let (system, group, seconds) = (&call.system, call.group, call.duration.as_secs_f64());
    let line = format!(
        "{start}  {system:<10} {group:>6} {name:<20} {seconds:5.1} s  {sources:<16} {}",
        file.display()
    );
    line.replace(char::is_control, " ")
}

pub fn run(args: &Args) -> Result<()> {
    crate::record::start_log(tracing::Level::WARN);
    let out = match args.from.is_file() {
        true => Config::folder(&args.from).map_err(|finding| anyhow!("{finding}"))?,
        false => args.from.clone(),
    };
    let (index, mut query) = (open(&out, args.rebuild)?, Query::default());
    (query.system, query.group, query.source) = (args.system.clone(), args.group, args.source);
    (query.since, query.until) = (args.since, args.until);
    let (mut printer, mut count) = (BufWriter::new(io::stdout().lock()), 0);
    if args.csv {
        writeln!(printer, "{}", COLUMNS.join(","))?;
    }
    loop {
        query.limit = args.limit.map_or(PAGE, |limit| (limit - count).min(PAGE));
        let page = index.search(&query)?;
        for call in &page.calls {
            if args.csv {
                let (object, mut row) = (object(call, &out), csv::Writer::from_writer(Vec::new()));
                row.write_record(COLUMNS.map(|column| cell(&object[column])))?;
                printer.write_all(&row.into_inner()?)?;
            } else if args.json {
                writeln!(printer, "{}", object(call, &out))?;
            } else {
                writeln!(printer, "{}", line(call, &out))?;
            }
        }
        (count, query.after) = (count + page.calls.len() as u32, page.next);
        if query.after.is_none() || Some(count) == args.limit {
            break;
        }
    }
    if count == 0 {
        note("no call matches");
    }
    Ok(printer.flush()?)
}
