//! One call, of any kind of system.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use chrono::{DateTime, Utc};
use twoslot_protocol::Direction;
use twoslot_protocol::call::{Destination, Encryption};
use twoslot_protocol::ids::{Channel, GroupId, Nac, SystemId, UnitId, Wacn};
use twoslot_protocol::ltr::{Group, Repeater, Squelch};
use twoslot_protocol::message::{Frequency, ServiceOptions};
use twoslot_trunking::calls::{self, Ending};
use twoslot_trunking::p25::Phase;
use twoslot_trunking::p25::follow::{Interest, Name, SiteId, Unheard};

use crate::Signal;

/// Whom a call is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Address {
    /// A P25 talkgroup, or a patch.
    Group(GroupId),
    /// One P25 radio.
    Unit(UnitId),
    /// The telephone line and this P25 radio.
    Telephone(UnitId),
    /// An LTR talkgroup.
    Ltr(Group),
}

impl Address {
    /// The number that lists and records know it by. LTR's is `256 * home + id`, without its area.
    pub fn number(self) -> u32 {
        match self {
            Self::Group(group) => group.get().into(),
            Self::Unit(unit) | Self::Telephone(unit) => unit.get(),
            Self::Ltr(group) => 256 * u32::from(group.home().number()) + u32::from(group.id()),
        }
    }

    /// `group`, `unit` or `telephone`.
    pub fn kind(self) -> &'static str {
        match self {
            Self::Group(_) | Self::Ltr(_) => "group",
            Self::Unit(_) => "unit",
            Self::Telephone(_) => "telephone",
        }
    }
}

/// The number alone, as users write it.
impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Ltr(group) => group.fmt(f),
            other => other.number().fmt(f),
        }
    }
}

impl From<Destination> for Address {
    fn from(destination: Destination) -> Self {
        match destination {
            Destination::Group(group) => Self::Group(group),
            Destination::Unit(unit) => Self::Unit(unit),
            Destination::Telephone(unit) => Self::Telephone(unit),
        }
    }
}

/// How a call is carried.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Air {
    /// P25, of this phase if that is known.
    P25(Option<Phase>),
    /// FM under LTR's signalling.
    Ltr {
        /// The site's area bit.
        area: u8,
        /// The repeater that carries it.
        repeater: Repeater,
        /// Whether the repeater or the radio was heard.
        direction: Direction,
    },
    /// Conventional FM.
    Fm {
        /// Which of the channel's gates it opened.
        gate: usize,
        /// That gate's tone or code.
        tone: Option<Squelch>,
    },
}

/// What the user's list says of a group.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Talkgroup {
    /// Its short name.
    pub alpha_tag: Name,
    /// Its long one.
    pub description: Name,
    /// The kind of service.
    pub tag: Name,
    /// The agency or area.
    pub category: Name,
    /// Its priority, or that it is locked out.
    pub interest: Interest,
}

impl Talkgroup {
    /// What to call it.
    pub fn name(&self) -> Option<&Name> {
        [&self.alpha_tag, &self.description]
            .into_iter()
            .find(|name| !name.as_str().is_empty())
    }
}

/// Where a recorder has put a call.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Files {
    /// Its voice as it came: frames for P25, and sound otherwise.
    pub voice: Option<PathBuf>,
    /// The sound of its frames, if they are clear.
    pub sound: Option<PathBuf>,
    /// Its record.
    pub record: Option<PathBuf>,
}

/// One talker's transmission, as far as it is known.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Call {
    /// Counts its system's calls, from 1.
    pub number: u64,
    /// How it is carried.
    pub air: Air,
    /// Whom it is for.
    pub destination: Option<Address>,
    /// Who talks. LTR does not say.
    pub source: Option<UnitId>,
    /// Whether it was marked as an emergency at any time.
    pub emergency: bool,
    /// Whether it is encrypted.
    pub encrypted: bool,
    /// The algorithm and the key.
    pub encryption: Option<Encryption>,
    /// When it began, counted as an event's `t` is.
    pub start: Duration,
    /// The same by the clock.
    pub utc: Option<DateTime<Utc>>,
    /// How long it lasted.
    pub duration: Duration,
    /// P25 voice frames received.
    pub frames: u32,
    /// Bits corrected in them.
    pub errors: u32,
    /// Why it ended, once it has.
    pub ending: Option<Ending>,
    /// Its carrier.
    pub frequency: Option<Frequency>,
    /// Its logical channel, in Phase 2.
    pub lch: Option<u8>,
    /// Why its voice was not received. `None` if it was.
    pub unheard: Option<Unheard>,
    /// Its carrier's level and quality, where a site is followed.
    pub signal: Option<Signal>,
    /// Whether it comes from following a site, which gives the fields from here to `site`.
    pub followed: bool,
    /// The channel that it was granted.
    pub channel: Option<Channel>,
    /// Those of its grant.
    pub options: Option<ServiceOptions>,
    /// The groups in its patch.
    pub patched: Vec<GroupId>,
    /// The name that the talker sent.
    pub alias: Option<Name>,
    /// The site's NAC.
    pub nac: Option<Nac>,
    /// The site's network and system.
    pub network: Option<(Wacn, SystemId)>,
    /// The site.
    pub site: Option<SiteId>,
    /// Its group's entry in the user's list, which an output adds.
    pub talkgroup: Option<Arc<Talkgroup>>,
    /// Its files, which a recorder adds at its end.
    pub files: Files,
}

impl Call {
    /// A call of which little is known, with a number that no other has.
    pub fn new(air: Air, start: Duration) -> Self {
        static CALLS: AtomicU64 = AtomicU64::new(1);
        Self {
            number: CALLS.fetch_add(1, Ordering::Relaxed),
            air,
            destination: None,
            source: None,
            emergency: false,
            encrypted: false,
            encryption: None,
            start,
            utc: None,
            duration: Duration::ZERO,
            frames: 0,
            errors: 0,
            ending: None,
            frequency: None,
            lch: None,
            unheard: None,
            signal: None,
            followed: false,
            channel: None,
            options: None,
            patched: Vec::new(),
            alias: None,
            nac: None,
            network: None,
            site: None,
            talkgroup: None,
            files: Files::default(),
        }
    }

    /// What a P25 traffic channel says of a call.
    pub(crate) fn of_p25(details: &calls::Call, phase: Option<Phase>, lch: Option<u8>) -> Self {
        Self {
            destination: details.destination.map(Address::from),
            source: details.source,
            emergency: details.emergency,
            encrypted: details.encrypted,
            encryption: details.encryption,
            duration: details.duration,
            frames: details.frames,
            errors: details.errors,
            lch,
            ..Self::new(Air::P25(phase), details.start)
        }
    }

    /// The [number](Address::number) of its talkgroup, if it is for one. LTR's area adds 8192.
    pub fn group(&self) -> Option<u32> {
        let is_group = |to: &Address| matches!(to, Address::Group(_) | Address::Ltr(_));
        let area = if let Air::Ltr { area, .. } = self.air {
            area
        } else {
            0
        };
        self.destination
            .filter(is_group)
            .map(|to| 8192 * u32::from(area) + to.number())
    }

    /// Its group's name in the user's list.
    pub fn name(&self) -> Option<&Name> {
        self.talkgroup.as_deref()?.name()
    }

    /// The share of its voice bits that were corrected.
    pub fn error_rate(&self) -> Option<f64> {
        let bits = if self.air == Air::P25(Some(Phase::Two)) {
            72.0
        } else {
            144.0
        };
        (self.frames > 0).then(|| f64::from(self.errors) / (bits * f64::from(self.frames)))
    }
}
