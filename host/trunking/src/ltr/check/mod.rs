//! Site planning: frequencies, repeater numbers, guard band and intermodulation.

mod intermodulation;

use std::ops::Range;
use std::sync::Arc;

use serde::Serialize;
use toml::Spanned;
use twoslot_protocol::ltr::{Band, Frequency, Repeater};

use super::scenario::{Findings, RepeaterPlan, Site};
use super::{Finding, Scenario, Severity};

const GUARD_BAND: Frequency = Frequency(2_500_000);

/// A repeater's frequencies.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ChannelPlan {
    /// The site's name.
    pub site: Arc<str>,
    /// The repeater.
    pub repeater: Repeater,
    /// Whether it is the sync master.
    pub master: bool,
    /// The FCC channel number, at 800 and 900 MHz.
    pub channel: Option<u16>,
    /// Where the repeater sends.
    pub transmit: Option<Frequency>,
    /// Where it listens.
    pub receive: Option<Frequency>,
    /// Whether it can be a home: it is neither shared nor used by conventional radios.
    pub exclusive: bool,
}

/// What [`check`] found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// Each site's repeaters, in the file's order.
    pub channels: Vec<ChannelPlan>,
    /// The faults, by line.
    pub findings: Vec<Finding>,
}

/// Checks a site file for all that [`Scenario::parse`] refuses, and its radio plan too.
pub fn check(text: &str) -> Report {
    let mut findings = Findings::new(text);
    let mut channels = Vec::new();
    for entry in Scenario::read(&mut findings)
        .iter()
        .flat_map(|scenario| &scenario.sites)
    {
        let site = entry.get_ref();
        let plans: Vec<_> = site
            .repeaters
            .iter()
            .map(|repeater| (repeater.span(), frequencies(site, repeater, &mut findings)))
            .collect();
        // More repeaters than numbers have been reported already, and would take long to combine.
        if plans.len() <= Repeater::COUNT {
            balance(site, entry.span(), &mut findings);
            interference(site, &plans, &mut findings);
        }
        channels.extend(plans.into_iter().map(|(_, plan)| plan));
    }
    Report {
        channels,
        findings: findings.in_order(),
    }
}

fn frequencies(
    site: &Site,
    entry: &Spanned<RepeaterPlan>,
    findings: &mut Findings<'_>,
) -> ChannelPlan {
    let plan = entry.get_ref();
    let transmit = plan.transmit_frequency(site.band);
    let paired = site
        .band
        .zip(transmit)
        .and_then(|(band, transmit)| band.paired_receive(transmit));
    if let Err((severity, fault)) = frequency_fault(site.band, plan, paired) {
        findings.add(
            severity,
            entry.span(),
            format!("repeater {}: {fault}", plan.number),
        );
    }
    ChannelPlan {
        site: site.name.clone(),
        repeater: plan.number,
        master: site.master() == Some(plan.number),
        channel: plan.channel.or_else(|| site.band?.channel_of(transmit?)),
        transmit,
        receive: plan.receive.or(paired),
        exclusive: plan.exclusive(),
    }
}

fn frequency_fault(
    band: Option<Band>,
    plan: &RepeaterPlan,
    paired: Option<Frequency>,
) -> Result<(), (Severity, String)> {
    let error = |fault: String| Err((Severity::Error, fault));
    let warning = |fault: String| Err((Severity::Warning, fault));
    if plan.channel.is_none() && plan.transmit.is_none() {
        return warning(
            "it has no `channel` or `transmit`, so its frequencies are not checked".into(),
        );
    }
    let Some(band) = band else {
        return error(
            "its site needs a `band`: \"vhf\", \"uhf\", \"800\", \"800-border\" or \"900\"".into(),
        );
    };
    if let Some(channel) = plan.channel {
        match (
            band.last_channel(),
            band.channel_frequency(channel),
            plan.transmit,
        ) {
            (None, ..) => {
                return error(
                    "this band has no FCC channel numbers; give `transmit` in MHz".into(),
                );
            }
            (Some(last), ..) if !(1..=last).contains(&channel) => {
                return error(format!("FCC channel {channel} is outside 1 to {last}"));
            }
            (_, None, None) => {
                return error(format!(
                    "the frequency of channel {channel} varies by vendor; give `transmit` too"
                ));
            }
            (_, Some(own), Some(given)) if own != given => {
                return error(format!("FCC channel {channel} is {own}, not {given}"));
            }
            _ => {}
        }
    }
    let Some(transmit) = plan.transmit_frequency(Some(band)) else {
        return Ok(());
    };
    let range = band.transmit_range();
    match (plan.receive, paired) {
        _ if !range.contains(&transmit) => error(format!(
            "{transmit} is outside the band, {} to {}",
            range.start(),
            range.end()
        )),
        (None, None) => error(format!("{transmit} has no prescribed pair; give `receive`")),
        (Some(given), Some(paired)) if given != paired => warning(format!(
            "{transmit} is normally paired with {paired}, not {given}"
        )),
        _ if band.last_channel().is_some()
            && plan.channel.is_none()
            && band.channel_of(transmit).is_none() =>
        {
            warning(format!("{transmit} has no FCC channel number in the table"))
        }
        _ => Ok(()),
    }
}

/// The gaps between the slots in use should be equal, as far as 20 allows.
fn balance(site: &Site, span: Range<usize>, findings: &mut Findings<'_>) {
    let mut slots: Vec<usize> = site.plans().map(|plan| plan.number.index()).collect();
    slots.sort_unstable();
    let count = slots.len();
    slots.extend(slots.first().map(|first| first + Repeater::COUNT));
    let uneven = slots.windows(2).any(|pair| {
        !(Repeater::COUNT / count..=Repeater::COUNT.div_ceil(count)).contains(&(pair[1] - pair[0]))
    });
    if uneven {
        let number = |place: usize| {
            format!(
                "{:02}{}",
                1 + place * Repeater::COUNT / count,
                if place == 0 { "M" } else { "" }
            )
        };
        let advice = (0..count).map(number).collect::<Vec<_>>().join(", ");
        findings.add(
            Severity::Warning,
            span,
            format!("the repeater numbers are not balanced over the bus; use {advice}"),
        );
    }
}

fn interference(site: &Site, plans: &[(Range<usize>, ChannelPlan)], findings: &mut Findings<'_>) {
    let senders: Vec<(Repeater, Frequency)> = plans
        .iter()
        .filter_map(|(_, plan)| Some((plan.repeater, plan.transmit?)))
        .collect();
    let transmitters: Vec<Frequency> = senders.iter().map(|&(_, transmit)| transmit).collect();
    let width = site.deviation.channel_width();
    for (span, plan) in plans {
        let repeater = plan.repeater;
        let nearest = |to: Frequency, earlier_only: bool| {
            let candidates = senders
                .iter()
                .filter(|&&(other, _)| !earlier_only || other < repeater);
            candidates
                .map(|&(other, transmit)| (Frequency(transmit.0.abs_diff(to.0)), other, transmit))
                .min()
        };
        if let Some((_, other, transmit)) = plan
            .transmit
            .and_then(|own| nearest(own, true))
            .filter(|near| near.0 < width)
        {
            findings.error(
                span.clone(),
                format!(
                    "repeater {repeater}: its channel overlaps that of repeater {other}, {transmit}"
                ),
            );
        }
        let Some(receive) = plan.receive else {
            continue;
        };
        if let Some((gap, other, transmit)) =
            nearest(receive, false).filter(|near| near.0 < GUARD_BAND)
        {
            findings.error(span.clone(), format!(
                "repeater {repeater}: it receives on {receive}, {gap} from repeater {other}'s transmitter on {transmit}; the guard band is {GUARD_BAND}"
            ));
        }
        for (order, name, severity) in [
            (3, "third", Severity::Error),
            (5, "fifth", Severity::Warning),
        ] {
            let products =
                intermodulation::hits(&transmitters, order, receive, Frequency(width.0 / 2));
            if let Some(first) = products.first() {
                let more = if products.len() > 1 {
                    format!(", and {} more", products.len() - 1)
                } else {
                    String::new()
                };
                findings.add(severity, span.clone(), format!(
                    "repeater {repeater}: {name}-order intermodulation falls on its receiver, {receive}: {}{more}",
                    first.formula(&transmitters)
                ));
            }
        }
    }
}
