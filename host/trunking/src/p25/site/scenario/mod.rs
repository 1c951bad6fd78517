//! The site file.

mod channels;
mod file;
mod script;

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

pub use channels::{ChannelPlan, Purpose};
pub(super) use channels::{FDMA, TDMA};
pub use file::Air;
use file::{File, Version};
pub(super) use script::Action;
use toml::Spanned;
use twoslot_protocol::call::VoiceFrame;
use twoslot_protocol::ids::{Channel, GroupId, UnitId};
use twoslot_protocol::message::Raster;
use twoslot_protocol::p2::Seed;

use crate::p25::Phase;
use crate::values::Seconds;

/// The version of the file format that this release reads.
const FORMAT: u32 = 1;
/// The most radios in a file, and the most groups.
const MOST: usize = 4096;
/// The most neighbours, patches, and groups in a patch.
const FEW: usize = 16;

/// Why a site file cannot be run.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {message}")]
#[non_exhaustive]
pub struct ScenarioError {
    /// Counted from 1.
    pub line: usize,
    /// What is wrong.
    pub message: String,
}

/// The text being read.
#[derive(Clone, Copy)]
struct Text<'a>(&'a str);

impl Text<'_> {
    fn fault(self, span: Range<usize>, message: impl Into<String>) -> ScenarioError {
        let before = self.0.bytes().take(span.start);
        let line = 1 + before.filter(|&byte| byte == b'\n').count();
        ScenarioError {
            line,
            message: message.into(),
        }
    }

    fn read<T: serde::de::DeserializeOwned>(self) -> Result<T, ScenarioError> {
        toml::from_str(self.0)
            .map_err(|error| self.fault(error.span().unwrap_or_default(), error.message().trim()))
    }

    /// An identifier that people write in hex. Bare digits would be taken as decimal, and are refused.
    fn hex<T: Copy>(self, value: &Spanned<T>) -> Result<T, ScenarioError> {
        let written = &self.0[value.span()];
        if written.len() > 1 && written.bytes().all(|byte| byte.is_ascii_digit()) {
            let message =
                format!("this number is in hex: write it as \"{written}\" or 0x{written}");
            return Err(self.fault(value.span(), message));
        }
        Ok(*value.get_ref())
    }

    /// Entries by their key, of which there may be up to `most`, each once.
    fn table<E, K: Ord + std::fmt::Display, V>(
        self,
        what: &str,
        entries: &[Spanned<E>],
        most: usize,
        read: impl Fn(&E) -> Result<(K, V), String>,
    ) -> Result<BTreeMap<K, V>, ScenarioError> {
        let mut table = BTreeMap::new();
        for entry in entries {
            let fault = |message| self.fault(entry.span(), message);
            let (key, value) = read(entry.get_ref()).map_err(fault)?;
            if table.contains_key(&key) {
                return Err(fault(format!("{what} {key} is listed twice")));
            }
            if table.len() == most {
                return Err(fault(format!(
                    "a site file can have at most {most} of [[{what}]]"
                )));
            }
            table.insert(key, value);
        }
        Ok(table)
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Timers {
    pub hang_time: Duration,
    pub queue_time: Duration,
    pub longest_call: Duration,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct RadioPlan {
    pub group: Option<GroupId>,
    pub phase: Phase,
    pub barred: bool,
    pub answers: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct GroupPlan {
    pub priority: Option<u8>,
    pub phase: Phase,
}

#[derive(Clone, Debug)]
pub(super) struct Plan {
    pub seed: Seed,
    pub rfss: u8,
    pub site: u8,
    pub timers: Timers,
    pub raster: Raster,
    pub channels: Vec<ChannelPlan>,
    /// RFSS, site and control channel.
    pub neighbours: Vec<(u8, u8, Channel)>,
    pub patches: BTreeMap<GroupId, Vec<GroupId>>,
    pub groups: BTreeMap<GroupId, GroupPlan>,
    pub radios: BTreeMap<UnitId, RadioPlan>,
    /// In order of time.
    pub cues: Vec<(Duration, Action)>,
    pub length: Option<Duration>,
}

impl Plan {
    /// A site that lists no groups has them all.
    pub fn has_group(&self, group: GroupId) -> bool {
        group != GroupId::NONE && (self.groups.is_empty() || self.groups.contains_key(&group))
    }

    /// The group on which the calls of `group` are sent.
    pub fn patch_of(&self, group: GroupId) -> GroupId {
        let patch = self
            .patches
            .iter()
            .find(|(_, groups)| groups.contains(&group));
        patch.map_or(group, |(&supergroup, _)| supergroup)
    }
}

/// A site, its radios, and a script of what they do.
#[derive(Clone, Debug)]
pub struct Scenario {
    plan: Arc<Plan>,
    air: Air,
    seed: u64,
}

impl Scenario {
    /// Reads a site file. `load` gives the frames of a voice file that it names.
    pub fn parse(
        text: &str,
        load: impl FnMut(&str) -> Result<Vec<VoiceFrame>, String>,
    ) -> Result<Self, ScenarioError> {
        let text = Text(text);
        if let Some(format) = text
            .read::<Version>()?
            .format
            .filter(|format| *format.get_ref() != FORMAT)
        {
            let message = format!("this version of twoslot reads site files of format {FORMAT}");
            return Err(text.fault(format.span(), message));
        }
        let file: File = text.read()?;
        let site = &file.site;
        let seed = Seed {
            wacn: text.hex(&site.wacn)?,
            system: text.hex(&site.sysid)?,
            nac: text.hex(&site.nac)?,
        };
        if !seed.nac.is_sendable() {
            return Err(text.fault(
                site.nac.span(),
                "F7E and F7F are settings of a receiver, and are never sent",
            ));
        }
        let (raster, channels) = channels::read(text, &file)?;
        let neighbours = text.table("neighbour", &file.neighbour, FEW, |entry| {
            let channel = channels::fdma(&raster, entry.frequency.0)?;
            Ok((
                format!("{}-{}", entry.rfss, entry.site),
                (entry.rfss, entry.site, channel),
            ))
        })?;
        let patches = text.table("patch", &file.patch, FEW, |entry| {
            match entry.groups.len() {
                1..=FEW => Ok((entry.supergroup, entry.groups.clone())),
                _ => Err(format!("a patch has 1 to {FEW} groups")),
            }
        })?;
        let groups = text.table("group", &file.group, MOST, |entry| {
            let priority = entry.priority.map(|priority| priority.0);
            Ok((
                entry.id,
                GroupPlan {
                    priority,
                    phase: file::phase(entry.phase),
                },
            ))
        })?;
        let radios = text.table("radio", &file.radio, MOST, |entry| {
            if let Some(meaning) = entry.id.special() {
                return Err(format!(
                    "{} is the address of \"{meaning}\", which no radio can have",
                    entry.id
                ));
            }
            let (phase, answers) = (file::phase(entry.phase), entry.answers.unwrap_or(true));
            Ok((
                entry.id,
                RadioPlan {
                    group: entry.group,
                    phase,
                    barred: entry.barred,
                    answers,
                },
            ))
        })?;
        let seconds = |given: Option<Seconds>, default| {
            given.map_or(Duration::from_secs(default), |given| given.0)
        };
        let plan = Plan {
            seed,
            rfss: site.rfss.unwrap_or(1),
            site: site.site.unwrap_or(1),
            timers: Timers {
                hang_time: seconds(site.hang_time, 1),
                queue_time: seconds(site.queue_time, 10),
                longest_call: seconds(site.longest_call, 180),
            },
            raster,
            channels,
            neighbours: neighbours.into_values().collect(),
            patches,
            groups,
            cues: script::read(text, &file, &radios, load)?,
            radios,
            length: file.seconds.map(|seconds| seconds.0),
        };
        Ok(Self {
            plan: Arc::new(plan),
            air: file.air,
            seed: file.seed,
        })
    }

    /// The same scenario, which runs for exactly this long.
    pub fn with_length(mut self, length: Duration) -> Self {
        Arc::make_mut(&mut self.plan).length = Some(length);
        self
    }

    /// The same scenario, with other random choices.
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// How long it runs, if that is fixed.
    pub fn length(&self) -> Option<Duration> {
        self.plan.length
    }

    /// The system's identity.
    pub fn system(&self) -> Seed {
        self.plan.seed
    }

    /// The site's carriers.
    pub fn channels(&self) -> &[ChannelPlan] {
        &self.plan.channels
    }

    /// What happens between the site and its radios.
    pub fn air(&self) -> &Air {
        &self.air
    }

    /// What decides every random choice.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    pub(super) fn plan(&self) -> &Arc<Plan> {
        &self.plan
    }
}
