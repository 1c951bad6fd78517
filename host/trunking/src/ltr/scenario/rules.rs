//! What a site file must satisfy before it can run.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use toml::Spanned;
use twoslot_protocol::ltr::Repeater;

use super::{Action, Cue, Findings, Program, Scenario, Site, Subject, Usage};

pub fn apply(scenario: &Scenario, findings: &mut Findings<'_>) {
    let mut names = BTreeSet::new();
    for site in &scenario.sites {
        let name = &site.get_ref().name;
        if !names.insert(name) {
            findings.error(site.span(), format!("two sites are named `{name}`"));
        }
        if site.get_ref().repeaters.is_empty() {
            findings.error(site.span(), format!("`{name}` has no repeater"));
        }
        repeaters(site.get_ref(), findings);
        blocks(site.get_ref(), findings);
    }
    let mut radios = BTreeMap::new();
    for radio in &scenario.radios {
        let name = &*radio.get_ref().name;
        if radios.insert(name, radio.get_ref()).is_some() {
            findings.error(radio.span(), format!("two radios are named `{name}`"));
        }
        program(scenario, radio, findings);
    }
    for cue in &scenario.cues {
        if let Err(message) = script(scenario, &radios, cue.get_ref()) {
            findings.error(cue.span(), message);
        }
    }
}

fn repeaters(site: &Site, findings: &mut Findings<'_>) {
    let (mut numbers, mut master) = (BTreeSet::new(), None);
    for entry in &site.repeaters {
        let number = entry.get_ref().number;
        if !numbers.insert(number) {
            findings.error(entry.span(), format!("repeater {number} is listed twice"));
        }
        if entry.get_ref().master
            && let Some(first) = master.replace(number)
        {
            findings.error(
                entry.span(),
                format!("repeaters {first} and {number} are both sync master"),
            );
        }
    }
}

fn blocks(site: &Site, findings: &mut Findings<'_>) {
    for entry in &site.blocks {
        let block = entry.get_ref();
        if block.first.0 > block.last.0 {
            findings.error(
                entry.span(),
                format!(
                    "the block's first ID, {}, is above its last, {}",
                    block.first.0, block.last.0
                ),
            );
        }
        if let Some(repeater) = &block.home {
            home(site, *repeater.get_ref(), repeater.span(), findings);
        }
        if block.usage == Usage::Interconnect && !site.plans().any(|plan| plan.line) {
            findings.error(
                entry.span(),
                "the block is for interconnect, but no repeater has `line = true`".into(),
            );
        }
    }
    let mut numbers = Vec::new();
    for entry in &site.interconnect.direct {
        let group = entry.get_ref().group;
        if !matches!(site.usage(group), Usage::Interconnect | Usage::Paging) {
            findings.error(
                entry.span(),
                format!("{group} is in no interconnect or paging block"),
            );
        }
        if numbers.contains(&&entry.get_ref().number) {
            findings.error(entry.span(), "the direct number is listed twice".into());
        }
        numbers.push(&entry.get_ref().number);
    }
}

/// Radios listen on their home for every call, so nobody else may ever occupy it.
fn home(site: &Site, repeater: Repeater, span: Range<usize>, findings: &mut Findings<'_>) {
    let fault = match site.plan(repeater) {
        None => "the site has no such repeater",
        Some(plan) if plan.shared.is_some() => {
            "its channel is shared, and a home must be exclusive"
        }
        Some(plan) if !plan.exclusive() => {
            "it has conventional users, who belong on trunk-to channels"
        }
        Some(_) => return,
    };
    findings.error(
        span,
        format!("repeater {repeater} cannot be a home: {fault}"),
    );
}

fn program(scenario: &Scenario, radio: &Spanned<Program>, findings: &mut Findings<'_>) {
    let Program {
        name,
        systems,
        lockout,
        ..
    } = radio.get_ref();
    if systems.is_empty() {
        findings.error(radio.span(), format!("radio `{name}` has no groups"));
    }
    for group in lockout {
        if !systems
            .iter()
            .any(|system| system.get_ref().groups().any(|own| own == *group))
        {
            findings.error(
                radio.span(),
                format!("radio `{name}` locks out {group}, which it does not have"),
            );
        }
    }
    for entry in systems {
        let system = entry.get_ref();
        let (site, first) = match (
            find_site(scenario, system.site.as_deref()),
            system.groups.first(),
        ) {
            (Ok(site), Some(first)) => (site, first),
            (site, _) => {
                findings.error(
                    entry.span(),
                    site.err()
                        .unwrap_or(format!("a system of `{name}` has no groups")),
                );
                continue;
            }
        };
        home(site, first.get_ref().home(), first.span(), findings);
        for group in system
            .groups
            .iter()
            .filter(|group| group.get_ref().home() != first.get_ref().home())
        {
            findings.error(
                group.span(),
                format!(
                    "{group} has another home than {first}; give it a [[radio.system]] of its own"
                ),
            );
        }
    }
}

fn find_site<'a>(scenario: &'a Scenario, name: Option<&str>) -> Result<&'a Site, String> {
    let index = scenario
        .find_site(name)
        .ok_or_else(|| format!("there is no site `{}`", name.unwrap_or_default()))?;
    Ok(scenario.site(index))
}

fn script(scenario: &Scenario, radios: &BTreeMap<&str, &Program>, cue: &Cue) -> Result<(), String> {
    let site = find_site(scenario, cue.site.as_deref())?;
    match cue.action.subject() {
        Subject::Radio(name, group) => {
            let radio = radios
                .get(name)
                .ok_or_else(|| format!("there is no radio `{name}`"))?;
            let systems = radio.systems.iter().map(Spanned::get_ref);
            let here = systems.filter(|system| {
                cue.site.is_none()
                    || scenario.find_site(system.site.as_deref())
                        == scenario.find_site(cue.site.as_deref())
            });
            let mut groups = here.flat_map(|system| system.groups());
            match group {
                Some(group) if !groups.any(|own| own == group) => {
                    Err(format!("radio `{name}` does not have group {group}"))
                }
                _ => Ok(()),
            }
        }
        Subject::Repeater(repeater) => match (site.plan(repeater), &cue.action) {
            (None, _) => Err(format!("`{}` has no repeater {repeater}", site.name)),
            (Some(plan), Action::Ring { .. }) if !plan.line => {
                Err(format!("repeater {repeater} has no line"))
            }
            _ => Ok(()),
        },
    }
}
