//! How a site's controllers are programmed.

use std::sync::Arc;
use std::time::Duration;

use serde::Deserialize;
use toml::Spanned;
use twoslot_protocol::ltr::{Band, CallSign, Deviation, Frequency, Group, Repeater, Squelch};

use super::values::{Keys, Seconds, TimeOfDay, Within};

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct Site {
    pub name: Arc<str>,
    pub area: Within<0, 1>,
    pub band: Option<Band>,
    pub deviation: Deviation,
    pub idle_words: bool,
    pub hang_time: Seconds,
    /// How long a shared channel stays out of the pool after its other user has gone.
    pub co_channel_hold: Seconds,
    pub call_sign: Option<CallSign>,
    pub identify_every: Option<Seconds>,
    pub identify_hold_off: Seconds,
    pub validation: bool,
    pub invalid: Vec<Group>,
    #[serde(rename = "repeater")]
    pub repeaters: Vec<Spanned<RepeaterPlan>>,
    #[serde(rename = "block")]
    pub blocks: Vec<Spanned<Block>>,
    pub interconnect: Interconnect,
}

impl Default for Site {
    fn default() -> Self {
        Self {
            name: "site".into(),
            area: Within(0),
            band: None,
            deviation: Deviation::Narrow,
            idle_words: false,
            hang_time: Seconds::default(),
            co_channel_hold: Seconds::whole(2),
            call_sign: None,
            identify_every: None,
            identify_hold_off: Seconds::whole(5),
            validation: true,
            invalid: Vec::new(),
            repeaters: Vec::new(),
            blocks: Vec::new(),
            interconnect: Interconnect::default(),
        }
    }
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct RepeaterPlan {
    pub number: Repeater,
    #[serde(default)]
    pub master: bool,
    pub channel: Option<u16>,
    pub transmit: Option<Frequency>,
    pub receive: Option<Frequency>,
    /// The monitoring that a channel shared with another licensee needs.
    pub shared: Option<Monitoring>,
    #[serde(default)]
    pub conventional: Vec<Squelch>,
    #[serde(default)]
    pub line: bool,
}

impl RepeaterPlan {
    /// Whether only this site's trunked radios use the channel, as a home channel requires.
    pub fn exclusive(&self) -> bool {
        self.shared.is_none() && self.conventional.is_empty()
    }

    pub fn transmit_frequency(&self, band: Option<Band>) -> Option<Frequency> {
        self.transmit
            .or_else(|| band?.channel_frequency(self.channel?))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Monitoring {
    /// Listen on the receive frequency.
    LevelOne,
    /// Listen on the transmit frequency too.
    LevelTwo,
}

/// A range of IDs and what they may do.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct Block {
    /// `None` stands for every repeater that can be a home.
    pub home: Option<Spanned<Repeater>>,
    pub first: Within<1, { Group::LAST_ID }>,
    pub last: Within<1, { Group::LAST_ID }>,
    #[serde(rename = "use")]
    pub usage: Usage,
    pub calls: Reach,
    pub incoming: bool,
    pub limit: Seconds,
    pub busy_limit: Option<Seconds>,
    pub off_peak_limit: Option<Seconds>,
}

/// What a site without blocks gives every ID.
static ALL_DISPATCH: Block = Block {
    home: None,
    first: Within(1),
    last: Within(Group::LAST_ID),
    usage: Usage::Dispatch,
    calls: Reach::Local,
    incoming: true,
    limit: Seconds::whole(180),
    busy_limit: None,
    off_peak_limit: None,
};

impl Default for Block {
    fn default() -> Self {
        ALL_DISPATCH.clone()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Usage {
    Dispatch,
    Interconnect,
    Paging,
    Data,
}

/// How far an ID may dial. Each includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Reach {
    None,
    Local,
    LongDistance,
    International,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct Interconnect {
    pub inactivity: Seconds,
    /// From the warning beep to the end of the call.
    pub warning: Seconds,
    pub ring_time: Seconds,
    pub page_time: Seconds,
    /// How many other repeaters must be in use for `busy_limit` to hold. `None` is all of them.
    pub busy_repeaters: Option<Within<1, 19>>,
    pub peak_from: TimeOfDay,
    pub peak_until: TimeOfDay,
    pub direct: Vec<Spanned<Direct>>,
}

impl Default for Interconnect {
    fn default() -> Self {
        Self {
            inactivity: Seconds::whole(30),
            warning: Seconds::whole(10),
            ring_time: Seconds::whole(30),
            page_time: Seconds::whole(10),
            busy_repeaters: None,
            peak_from: TimeOfDay::hour(7),
            peak_until: TimeOfDay::hour(18),
            direct: Vec::new(),
        }
    }
}

/// A telephone number that rings a group without overdialling.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Direct {
    pub number: Keys,
    pub group: Group,
}

impl Site {
    pub fn plans(&self) -> impl Iterator<Item = &RepeaterPlan> + Clone {
        self.repeaters.iter().map(Spanned::get_ref)
    }

    pub fn plan(&self, repeater: Repeater) -> Option<&RepeaterPlan> {
        self.plans().find(|plan| plan.number == repeater)
    }

    /// The repeater marked as master, or else the lowest.
    pub fn master(&self) -> Option<Repeater> {
        self.plans()
            .min_by_key(|plan| (!plan.master, plan.number))
            .map(|plan| plan.number)
    }

    /// The last block that holds the group, so that later blocks make exceptions to earlier ones.
    pub fn block(&self, group: Group) -> Option<&Block> {
        self.plan(group.home()).filter(|plan| plan.exclusive())?;
        let holds = |block: &&Block| {
            let home = block
                .home
                .as_ref()
                .is_none_or(|home| *home.get_ref() == group.home());
            home && (block.first.0..=block.last.0).contains(&group.id())
        };
        let given = self.blocks.iter().map(Spanned::get_ref).rfind(holds);
        given.or(self.blocks.is_empty().then_some(&ALL_DISPATCH))
    }

    pub fn usage(&self, group: Group) -> Usage {
        self.block(group)
            .map_or(Usage::Dispatch, |block| block.usage)
    }

    pub fn is_valid(&self, group: Group) -> bool {
        !self.validation || self.block(group).is_some() && !self.invalid.contains(&group)
    }

    /// How often this repeater identifies, if it does: every one at VHF and UHF, and only the
    /// first at 800 and 900 MHz.
    pub fn identify_interval(&self, repeater: Repeater) -> Option<Duration> {
        let each = matches!(self.band, None | Some(Band::Vhf | Band::Uhf));
        let first = self.plans().all(|plan| plan.number >= repeater);
        let usual = Seconds::whole(if each { 15 * 60 } else { 30 * 60 });
        (self.call_sign.is_some() && (each || first))
            .then_some(self.identify_every.unwrap_or(usual).0)
    }
}
