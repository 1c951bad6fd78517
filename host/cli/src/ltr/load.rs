//! `twoslot ltr load`.

use std::fmt::Write;
use std::thread;

use anyhow::Result;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use twoslot_trunking::ltr::{Case, Load, LoadResult};

use super::check::json_line;
use crate::failure::Usage;
use crate::terminal;

fn case() -> impl TypedValueParser<Value = Case> {
    let names = PossibleValuesParser::new(Case::ALL.iter().map(|case| case.name()));
    names.try_map(|name| {
        Case::ALL
            .iter()
            .copied()
            .find(|case| case.name() == name)
            .ok_or("no such case")
    })
}

#[derive(clap::Args)]
#[command(after_help = "Examples:
  twoslot ltr load --repeaters 5 --users 400
  twoslot ltr load --repeaters 20 --hours 1 --case dispatch --json")]
pub struct Args {
    /// Repeaters, 1 to 20
    #[arg(long, alias = "channels", value_name = "N", default_value_t = Load::default().repeaters)]
    repeaters: usize,
    /// Radios [default: 80 a repeater]
    #[arg(long, alias = "radios", value_name = "N")]
    users: Option<usize>,
    /// Radios in a group
    #[arg(long, value_name = "N", default_value_t = Load::default().group_size)]
    group_size: usize,
    /// Hours to simulate
    #[arg(long, default_value_t = Load::default().hours)]
    hours: f64,
    /// Conversations that a user begins in an hour
    #[arg(long, value_name = "N", default_value_t = Load::default().calls_per_hour)]
    calls_per_hour: f64,
    /// Transmissions in a conversation
    #[arg(long, value_name = "N", default_value_t = Load::default().exchanges)]
    exchanges: usize,
    /// The mean length of a transmission
    #[arg(long, value_name = "SECONDS", default_value_t = Load::default().talk_time)]
    talk_time: f64,
    /// Run only this case. May be repeated [default: all]
    #[arg(long, value_parser = case())]
    case: Vec<Case>,
    /// interconnect: the share of conversations that are telephone calls
    #[arg(long, value_name = "SHARE", default_value_t = Load::default().telephone_share)]
    telephone_share: f64,
    /// interconnect: the mean length of a telephone call
    #[arg(long, value_name = "SECONDS", default_value_t = Load::default().telephone_time)]
    telephone_time: f64,
    /// interconnect: repeaters with a line [default: two in five]
    #[arg(long, value_name = "N")]
    lines: Option<usize>,
    /// shared-channels: repeaters with co-channel users [default: two in five]
    #[arg(long, value_name = "N")]
    shared: Option<usize>,
    /// shared-channels: the share of the time for which those users are on
    #[arg(long, value_name = "SHARE", default_value_t = Load::default().co_channel_share)]
    co_channel_share: f64,
    /// mobile-data: the share of conversations that one short message replaces
    #[arg(long, value_name = "SHARE", default_value_t = Load::default().data_share)]
    data_share: f64,
    /// hang-time: how long a repeater stays with its group
    #[arg(long, value_name = "SECONDS", default_value_t = Load::default().hang_time)]
    hang_time: f64,
    /// The chance that a word survives a collision
    #[arg(long, value_name = "SHARE", default_value_t = Load::default().capture)]
    capture: f64,
    /// Requests that a radio sends for one press; 1 is no retries
    #[arg(long, value_name = "COUNT", default_value_t = Load::default().attempts)]
    attempts: u8,
    /// The seed of the traffic
    #[arg(long, default_value_t = Load::default().seed)]
    seed: u64,
    /// Print one JSON object for each case
    #[arg(long)]
    json: bool,
}

impl Args {
    fn load(&self) -> Load {
        let mut load = Load::default();
        (load.repeaters, load.users, load.group_size) =
            (self.repeaters, self.users, self.group_size);
        load.attempts = self.attempts;
        (load.hours, load.capture, load.seed) = (self.hours, self.capture, self.seed);
        (load.calls_per_hour, load.exchanges, load.talk_time) =
            (self.calls_per_hour, self.exchanges, self.talk_time);
        (load.telephone_share, load.telephone_time, load.lines) =
            (self.telephone_share, self.telephone_time, self.lines);
        (load.shared, load.co_channel_share) = (self.shared, self.co_channel_share);
        (load.data_share, load.hang_time) = (self.data_share, self.hang_time);
        load
    }
}

pub fn run(args: &Args) -> Result<()> {
    let load = &args.load();
    let cases = if args.case.is_empty() {
        Case::ALL
    } else {
        &args.case
    };
    let results = thread::scope(|scope| {
        let runs = Vec::from_iter(
            cases
                .iter()
                .map(|&case| scope.spawn(move || load.run(case))),
        );
        let joined = runs.into_iter().map(|run| {
            run.join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        });
        joined.collect::<Result<Vec<_>, _>>()
    });
    let results = results.map_err(|error| Usage(error.to_string()))?;
    Ok(terminal::print(match args.json {
        true => results
            .iter()
            .map(|result| json_line("load", result))
            .collect::<Result<_>>()?,
        false => table(load, &results)?,
    })?)
}

fn table(load: &Load, results: &[LoadResult]) -> Result<String> {
    let percent = |share: f64| format!("{:.1} %", 100.0 * share);
    let (users, grade) = (load.user_count(), percent(Load::GRADE_OF_SERVICE));
    let mut text = format!(
        "{} repeaters, {users} users ({:.0} a channel; {} counts as a full load), {} h\n\n{:<26}",
        load.repeaters,
        users as f64 / load.repeaters as f64,
        Load::FULL_LOAD,
        load.hours,
        ""
    );
    results
        .iter()
        .try_for_each(|result| write!(text, "{:>17}", result.case))?;
    let mut row = |name: &str, cell: &dyn Fn(&LoadResult) -> Option<String>| {
        write!(text, "\n{name:<26}")?;
        results
            .iter()
            .try_for_each(|result| write!(text, "{:>17}", cell(result).unwrap_or("-".into())))
    };
    row("attempts", &|result| Some(result.attempts.to_string()))?;
    row("  collided", &|result| Some(result.collided.to_string()))?;
    row("  no service", &|result| {
        Some(result.no_service.to_string())
    })?;
    row("offered traffic, erlangs", &|result| {
        Some(format!("{:.2}", result.offered))
    })?;
    row("blocking", &|result| {
        Some(format!(
            "{:.1} ± {}",
            100.0 * result.blocking,
            percent(result.blocking_margin)
        ))
    })?;
    row("Erlang B", &|result| Some(percent(result.erlang_b)))?;
    row("telephone blocking", &|result| {
        result.telephone_blocking.map(percent)
    })?;
    row(&format!("users a channel at {grade}"), &|result| {
        result.users_per_channel.map(|users| format!("{users:.0}"))
    })?;
    row("access time, mean", &|result| {
        Some(format!("{:.0} ms", 1e3 * result.access_mean))
    })?;
    row("access time, 95 % within", &|result| {
        Some(format!("{:.0} ms", 1e3 * result.access_95))
    })?;
    for repeater in results
        .iter()
        .take(1)
        .flat_map(|result| result.channel_use.keys())
    {
        row(&format!("use of repeater {repeater}"), &|result| {
            result.channel_use.get(repeater).copied().map(percent)
        })?;
    }
    if results.iter().any(|result| result.skipped > 0) {
        row("left out: all groups busy", &|result| {
            Some(result.skipped.to_string())
        })?;
    }
    Ok(text + "\n")
}
