//! What was learned of the site, written when the run ends.

use anyhow::Result;
use serde_json::{Value, json};
use twoslot_receive::monitor::Monitor;
use twoslot_trunking::p25::follow::{Fact, Interest, Name, SiteState};

use super::events;
use super::records::{FORMAT, Records};
use super::talkgroups::Talkgroups;
use crate::rx::{rounded, write_whole};

pub fn write(records: &Records, monitor: &Monitor, talkgroups: &Talkgroups) -> Result<()> {
    let (survey, start) = (monitor.follower().survey(), records.start.timestamp());
    let mut site = site(survey, talkgroups);
    site["short_name"] = records.name.clone().into();
    site["start_time"] = start.into();
    site["duration"] = rounded(monitor.now().as_secs_f64()).into();
    write_whole(
        &records.folder,
        &format!("site-{start}"),
        ".json",
        format!("{site:#}\n").as_bytes(),
    )?;
    write_whole(
        &records.folder,
        &format!("talkgroups-{start}"),
        ".csv",
        &groups(survey, talkgroups)?[..],
    )?;
    Ok(())
}

fn site(survey: &SiteState, talkgroups: &Talkgroups) -> Value {
    let fields = |facts: &mut dyn Iterator<Item = Fact>| {
        Vec::from_iter(facts.filter_map(|fact| Some(events::fact(&fact, survey)?.1)))
    };
    let groups = survey.groups().map(|(group, usage)| {
        json!({"group": group, "name": talkgroups.of(Some(group)).name(), "calls": usage.calls,
            "encrypted": usage.encrypted, "duration": rounded(usage.duration.as_secs_f64())})
    });
    let units = survey.units().map(|(id, unit)| json!({"unit": id, "registered": unit.registered, "group": unit.group, "calls": unit.calls, "alias": unit.alias()}));
    json!({
        "twoslot_format": FORMAT,
        "wacn": survey.seed().map(|seed| seed.wacn),
        "sysid": survey.seed().map(|seed| seed.system),
        "nac": survey.nac(),
        "site": fields(&mut survey.site().into_iter().map(|(id, channel)| Fact::Site(id, channel))).pop(),
        "bands": fields(&mut survey.band_plan().bands().map(|(id, band)| Fact::Band(id, band))),
        "secondaries": fields(&mut survey.secondaries().map(Fact::Secondary)),
        "neighbours": fields(&mut survey.neighbours().map(Fact::Neighbour)),
        "patches": fields(&mut survey.patches().map(|(group, patch)| Fact::Patch(group, patch.clone()))),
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
fn groups(survey: &SiteState, talkgroups: &Talkgroups) -> Result<Vec<u8>> {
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
    for (id, usage) in survey.groups() {
        let group = talkgroups.of(Some(id));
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
