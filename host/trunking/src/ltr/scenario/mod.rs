//! The site file.

mod fleet;
mod rules;
mod script;
mod site;
mod values;

use std::fmt;
use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use chrono::{NaiveDate, NaiveDateTime};
use serde::{Deserialize, Serialize};
use toml::Spanned;
use twoslot_protocol::ltr::{BitRate, Check, Deviation, Packet, Repeater};

pub(super) use fleet::Program;
pub(super) use script::{Action, Cue, Phone, Subject};
pub(super) use site::{Block, Monitoring, Reach, RepeaterPlan, Site, Usage};
pub(super) use values::{Keys, Seconds};
use values::{LocalTime, Probability, Within};

/// The version of the file format that this release reads.
const FORMAT: u32 = 1;

/// The most sites, the most entries in a site's table, and the most in any other.
const MOST_SITES: usize = 64;
const MOST_SITE_ENTRIES: usize = 5000;
const MOST_ENTRIES: usize = 50_000;
/// Faults past this many are not reported.
const MOST_FINDINGS: usize = 1000;

/// How long a scenario without a length runs on after its last event.
const EPILOGUE: Duration = Duration::from_secs(10);

/// Sites, their radios, and a script of what happens to them.
#[derive(Debug)]
pub struct Scenario {
    /// The main site, then its neighbours.
    pub(super) sites: Vec<Spanned<Arc<Site>>>,
    pub(super) radios: Vec<Spanned<Program>>,
    pub(super) phones: Vec<Spanned<Phone>>,
    pub(super) cues: Vec<Spanned<Cue>>,
    pub(super) protocol: Protocol,
    pub(super) air: Losses,
    /// The one repeater that runs, if not all do.
    pub(super) only: Option<Repeater>,
    start: Option<NaiveDateTime>,
    seconds: Option<Seconds>,
    seed: u64,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct File {
    #[serde(rename = "format")]
    _format: Option<u32>,
    start: Option<LocalTime>,
    seconds: Option<Seconds>,
    #[serde(default)]
    seed: u64,
    #[serde(default)]
    protocol: Protocol,
    #[serde(default)]
    air: Losses,
    site: Spanned<Arc<Site>>,
    #[serde(default, alias = "neighbor")]
    neighbour: Vec<Spanned<Arc<Site>>>,
    #[serde(default)]
    radio: Vec<Spanned<Program>>,
    #[serde(default)]
    phone: Vec<Spanned<Phone>>,
    #[serde(default)]
    event: Vec<Spanned<Cue>>,
}

impl File {
    /// The first entry that a table has no room for.
    fn excess(&self) -> Option<(Range<usize>, String)> {
        fn past<T>(
            table: &[Spanned<T>],
            most: usize,
            name: &str,
        ) -> Option<(Range<usize>, String)> {
            Some((
                table.get(most)?.span(),
                format!("there are more than {most} of `{name}`"),
            ))
        }
        let mut sites = self
            .neighbour
            .iter()
            .chain([&self.site])
            .map(Spanned::get_ref);
        past(&self.neighbour, MOST_SITES - 1, "neighbour")
            .or_else(|| past(&self.radio, MOST_ENTRIES, "radio"))
            .or_else(|| past(&self.phone, MOST_ENTRIES, "phone"))
            .or_else(|| past(&self.event, MOST_ENTRIES, "event"))
            .or_else(|| {
                sites.find_map(|site| {
                    past(&site.blocks, MOST_SITE_ENTRIES, "block")
                        .or_else(|| past(&site.interconnect.direct, MOST_SITE_ENTRIES, "direct"))
                })
            })
    }
}

/// Read before the rest, which a later format may have changed.
#[derive(Deserialize)]
struct Version {
    format: Option<Spanned<u32>>,
}

/// What no source settles, and how often a radio asks.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub(super) struct Protocol {
    pub bit_rate: BitRate,
    pub pass_code: Within<0, 31>,
    pub inbound_check: Check,
    inbound_polarity: Polarity,
    pub identify_id: Within<253, 254>,
    bus_frame_ms: Within<5, 50>,
    pub attempts: Within<1, 9>,
}

/// How a radio's bits compare with a repeater's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Polarity {
    Inverted,
    Plain,
}

impl Default for Protocol {
    fn default() -> Self {
        Self {
            bit_rate: BitRate::default(),
            pass_code: Within(Packet::PASS_CODE),
            inbound_check: Check::Plain,
            inbound_polarity: Polarity::Inverted,
            identify_id: Within(253),
            bus_frame_ms: Within(20),
            attempts: Within(5),
        }
    }
}

impl Protocol {
    pub fn bus_frame(&self) -> Duration {
        Duration::from_millis(self.bus_frame_ms.0.into())
    }
}

/// What happens to words when they are carried whole.
#[derive(Debug, Default, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub(super) struct Losses {
    pub word_loss: Probability,
    /// That a word survives a collision.
    pub capture: Probability,
}

/// How much a finding matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    /// The site would not work.
    Error,
    /// It could be better.
    Warning,
}

/// A fault in a site file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// The line, counted from 1.
    pub line: usize,
    /// How much it matters.
    pub severity: Severity,
    /// What is wrong.
    pub message: String,
}

/// Collects the findings about one text.
pub(super) struct Findings<'a> {
    text: &'a str,
    found: Vec<Finding>,
}

impl<'a> Findings<'a> {
    pub fn new(text: &'a str) -> Self {
        Self {
            text,
            found: Vec::new(),
        }
    }

    pub fn add(&mut self, severity: Severity, span: Range<usize>, message: String) {
        if self.found.len() == MOST_FINDINGS {
            return;
        }
        let line = 1 + self
            .text
            .bytes()
            .take(span.start)
            .filter(|&byte| byte == b'\n')
            .count();
        self.found.push(Finding {
            line,
            severity,
            message,
        });
    }

    pub fn error(&mut self, span: Range<usize>, message: String) {
        self.add(Severity::Error, span, message);
    }

    pub fn in_order(mut self) -> Vec<Finding> {
        self.found.sort_by_key(|finding| finding.line);
        self.found
    }
}

/// Why a site file cannot be run.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub struct ScenarioError {
    /// The faults, by line.
    pub findings: Vec<Finding>,
}

impl fmt::Display for ScenarioError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines = self
            .findings
            .iter()
            .map(|found| format!("line {}: {}", found.line, found.message));
        f.write_str(&lines.collect::<Vec<_>>().join("\n"))
    }
}

impl Scenario {
    /// Reads a site file, and refuses one that breaks the home-channel rules or contradicts itself.
    pub fn parse(text: &str) -> Result<Self, ScenarioError> {
        let mut findings = Findings::new(text);
        let scenario = Self::read(&mut findings);
        let findings = findings.in_order();
        scenario
            .filter(|_| findings.is_empty())
            .ok_or(ScenarioError { findings })
    }

    /// The scenario, if the text has its form, whatever rules it breaks.
    pub(super) fn read(findings: &mut Findings<'_>) -> Option<Self> {
        let version = toml::from_str::<Version>(findings.text)
            .ok()
            .and_then(|version| version.format);
        if let Some(format) = version.filter(|format| *format.get_ref() != FORMAT) {
            findings.error(
                format.span(),
                format!("the file has format {format}; this release reads format {FORMAT}"),
            );
            return None;
        }
        let mut file: File = toml::from_str(findings.text)
            .map_err(|error| {
                findings.error(error.span().unwrap_or_default(), error.message().to_owned())
            })
            .ok()?;
        if let Some((span, message)) = file.excess() {
            findings.error(span, message);
            return None;
        }
        for radio in &mut file.radio {
            radio.get_mut().gather_systems();
        }
        let scenario = Self {
            sites: [file.site].into_iter().chain(file.neighbour).collect(),
            radios: file.radio,
            phones: file.phone,
            cues: file.event,
            protocol: file.protocol,
            air: file.air,
            only: None,
            start: file.start.map(|start| start.0),
            seconds: file.seconds,
            seed: file.seed,
        };
        rules::apply(&scenario, findings);
        Some(scenario)
    }

    /// Keeps one repeater of the main site and the callers on its line, and drops everything else
    /// that would be simulated. `None` if there is no such repeater.
    pub fn alone(mut self, repeater: Repeater) -> Option<Self> {
        self.site(0).plan(repeater)?;
        self.sites.truncate(1);
        self.radios.clear();
        self.cues.retain(|cue| {
            let Cue { site, action, .. } = cue.get_ref();
            let here = site
                .as_ref()
                .is_none_or(|name| *name == self.sites[0].get_ref().name);
            here && matches!(action, Action::Ring { repeater: rung, .. } if *rung == repeater)
        });
        self.only = Some(repeater);
        Some(self)
    }

    /// Replaces the seed of everything random.
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets the local time at the start, unless the file does.
    pub fn or_starting_at(self, start: NaiveDateTime) -> Self {
        Self {
            start: self.start.or(Some(start)),
            ..self
        }
    }

    /// The seed of everything random.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// How long it runs.
    pub fn duration(&self) -> Duration {
        let ends = self
            .cues
            .iter()
            .map(Spanned::get_ref)
            .map(|cue| cue.at.0 + cue.action.duration());
        self.seconds
            .map_or(ends.max().unwrap_or_default() + EPILOGUE, |seconds| {
                seconds.0
            })
    }

    /// The rate at which every station sends words.
    pub fn bit_rate(&self) -> BitRate {
        self.protocol.bit_rate
    }

    /// Whether radios send their words inverted.
    pub fn inverts_inbound(&self) -> bool {
        self.protocol.inbound_polarity == Polarity::Inverted
    }

    /// The main site's deviation.
    pub fn deviation(&self) -> Deviation {
        self.site(0).deviation
    }

    /// The main site's repeaters.
    pub fn repeaters(&self) -> impl Iterator<Item = Repeater> {
        self.site(0).plans().map(|plan| plan.number)
    }

    /// What a repeater of the main site sends on, if the file says.
    pub fn frequency(&self, repeater: Repeater) -> Option<twoslot_protocol::ltr::Frequency> {
        let site = self.site(0);
        site.plan(repeater)?.transmit_frequency(site.band)
    }

    /// Whether there is more than one site.
    pub fn has_neighbours(&self) -> bool {
        self.sites.len() > 1
    }

    pub(super) fn start(&self) -> NaiveDateTime {
        let monday = NaiveDate::from_ymd_opt(2001, 1, 1).and_then(|day| day.and_hms_opt(9, 0, 0));
        self.start.or(monday).unwrap_or_default()
    }

    pub(super) fn site(&self, index: usize) -> &Arc<Site> {
        self.sites[index].get_ref()
    }

    /// The index of the site with this name, or with `None` of the main site.
    pub(super) fn find_site(&self, name: Option<&str>) -> Option<usize> {
        self.sites
            .iter()
            .position(|site| name.is_none_or(|name| *site.get_ref().name == *name))
    }
}
