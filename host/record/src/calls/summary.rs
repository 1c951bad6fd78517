//! What has been learned of a site, as two files that are kept current.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Result;
use chrono::{DateTime, Utc};
use serde_json::{Value, json};
use twoslot_receive::{describe_fact, rounded};
use twoslot_trunking::p25::follow::{Fact, Interest, Name, SiteState};

use super::{replace_whole, write_whole};
use crate::store::Record;
use crate::talkgroups::Talkgroups;

pub struct Summary {
    talkgroups: Talkgroups,
    /// Those of the two files, once they have been written.
    paths: [Option<PathBuf>; 2],
}

impl Summary {
    pub fn new(talkgroups: Talkgroups) -> Self {
        Self {
            talkgroups,
            paths: Default::default(),
        }
    }

    /// Writes the `state` of the system `name`, after `length` of an input that began at `start`.
    pub fn write(
        &mut self,
        folder: &Path,
        name: &str,
        start: DateTime<Utc>,
        length: Duration,
        state: &SiteState,
    ) -> Result<()> {
        let (mut site, start) = (site(state, &self.talkgroups), start.timestamp());
        site["short_name"] = name.into();
        site["start_time"] = start.into();
        site["duration"] = rounded(length.as_secs_f64()).into();
        let files = [
            ("site", ".json", format!("{site:#}\n").into_bytes()),
            ("talkgroups", ".csv", groups(state, &self.talkgroups)?),
        ];
        for (path, (stem, suffix, contents)) in self.paths.iter_mut().zip(files) {
            match path {
                Some(path) => replace_whole(path, &contents[..])?,
                None => {
                    *path = Some(write_whole(
                        folder,
                        &format!("{stem}-{start}"),
                        suffix,
                        &contents[..],
                    )?)
                }
            }
        }
        Ok(())
    }
}

fn site(state: &SiteState, talkgroups: &Talkgroups) -> Value {
    let fields = |facts: &mut dyn Iterator<Item = Fact>| {
        Vec::from_iter(
            facts.filter_map(|fact| Some(describe_fact(&fact, state.frequency_of(&fact))?.0)),
        )
    };
    let groups = state.groups().map(|(group, usage)| {
        json!({"group": group, "name": talkgroups.of(group).unwrap_or_default().name(), "calls": usage.calls,
            "encrypted": usage.encrypted, "duration": rounded(usage.duration.as_secs_f64())})
    });
    let units = state.units().map(|(id, unit)| json!({"unit": id, "registered": unit.registered, "group": unit.group, "calls": unit.calls, "alias": unit.alias()}));
    json!({
        "twoslot_format": Record::FORMAT,
        "wacn": state.seed().map(|seed| seed.wacn),
        "sysid": state.seed().map(|seed| seed.system),
        "nac": state.nac(),
        "site": fields(&mut state.site().into_iter().map(|(id, channel)| Fact::Site(id, channel))).pop(),
        "bands": fields(&mut state.band_plan().bands().map(|(id, band)| Fact::Band(id, band))),
        "secondaries": fields(&mut state.secondaries().map(Fact::Secondary)),
        "neighbours": fields(&mut state.neighbours().map(Fact::Neighbour)),
        "patches": fields(&mut state.patches().map(|(group, patch)| Fact::Patch(group, patch.clone()))),
        "groups": Vec::from_iter(groups),
        "units": Vec::from_iter(units),
    })
}

/// A cell that a spreadsheet takes as text, whatever it starts with.
fn cell(name: &Name) -> String {
    let is_formula = name.as_str().starts_with(['=', '+', '-', '@']);
    // Some spreadsheets split a line at semicolons, and would find a new cell there.
    format!(
        "{}{}",
        if is_formula { "'" } else { "" },
        name.as_str().replace(';', ",")
    )
}

/// The groups that were heard, in a form that `--talkgroups` reads.
fn groups(state: &SiteState, talkgroups: &Talkgroups) -> Result<Vec<u8>> {
    let mut table = csv::Writer::from_writer(Vec::new());
    table.write_record([
        "Decimal",
        "Hex",
        "Alpha Tag",
        "Mode",
        "Description",
        "Tag",
        "Category",
        "Priority",
        "Comment",
    ])?;
    for (id, usage) in state.groups() {
        let group = talkgroups.of(id).unwrap_or_default();
        let mode = match usage.encrypted {
            0 => "D",
            some if some < usage.calls => "De",
            _ => "DE",
        };
        let priority = match group.interest {
            Interest::Priority(priority) => priority.to_string(),
            Interest::Ordinary => String::new(),
            Interest::LockedOut => "-1".into(),
        };
        table.write_record([
            id.to_string(),
            format!("{:x}", id.get()),
            cell(&group.alpha_tag),
            mode.into(),
            cell(&group.description),
            cell(&group.tag),
            cell(&group.category),
            priority,
            format!(
                "{} calls in {:.0} s",
                usage.calls,
                usage.duration.as_secs_f64()
            ),
        ])?;
    }
    Ok(table.into_inner()?)
}
