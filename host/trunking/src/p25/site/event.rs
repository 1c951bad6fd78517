//! What a site and its radios report.

use std::time::Duration;

use serde::Serialize;
use twoslot_protocol::call::{Destination, Talker};
use twoslot_protocol::ids::{Channel, GroupId, UnitId};
use twoslot_protocol::message::Frequency;

/// Who talks, or wants to, and to whom.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Parties {
    /// In a group call.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub group: Option<GroupId>,
    /// In a unit call.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub target: Option<UnitId>,
    /// The talker.
    pub source: UnitId,
    /// Whether it is an emergency.
    pub emergency: bool,
}

impl From<Talker> for Parties {
    fn from(
        Talker {
            destination,
            source,
            emergency,
            ..
        }: Talker,
    ) -> Self {
        let (group, target) = match destination {
            Destination::Group(group) => (Some(group), None),
            Destination::Unit(unit) | Destination::Telephone(unit) => (None, Some(unit)),
        };
        Self {
            group,
            target,
            source,
            emergency,
        }
    }
}

/// Why a call waits or is denied.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Reason {
    /// The caller is not registered.
    NotRegistered,
    /// The caller is inhibited.
    Inhibited,
    /// The target is not registered, or does not answer.
    TargetAbsent,
    /// The target turned the call down.
    TargetRefused,
    /// The target is in another unit call.
    TargetBusy,
    /// The site lists its groups, and this is not among them.
    UnknownGroup,
    /// Someone else is talking to the group.
    GroupBusy,
    /// Every channel that would do is in use.
    NoChannel,
    /// The site has no channel that would do.
    Unsupported,
    /// The call waited too long, or the queue is full.
    TimedOut,
    /// An emergency took its channel.
    Preempted,
}

impl Reason {
    /// Its code in a queued or a deny response.
    pub(super) fn code(self) -> u8 {
        match self {
            Self::NotRegistered => 0x10,
            Self::Inhibited => 0x11,
            Self::TargetAbsent | Self::TargetBusy => 0x20,
            Self::TargetRefused => 0x2F,
            Self::UnknownGroup | Self::GroupBusy => 0x30,
            Self::NoChannel => 0x40,
            Self::TimedOut => 0x50,
            Self::Preempted => 0x5F,
            Self::Unsupported => 0xFF,
        }
    }
}

/// A service other than voice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "service", content = "value", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Service {
    /// Asks a radio to call back.
    CallAlert,
    /// A user's status.
    Status(u8),
    /// A short message.
    Message(u16),
    /// Asks whether a radio is there.
    RadioCheck,
    /// Silences a radio.
    Inhibit,
    /// Undoes that.
    Uninhibit,
}

/// Something that happened at the site, or at a simulated radio. It serializes with a `type`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "type", rename_all = "snake_case")]
#[allow(missing_docs, reason = "the fields are those of the JSON events")]
#[non_exhaustive]
pub enum Event {
    /// A radio asked to register.
    Registration { source: UnitId, accepted: bool },
    /// A radio left.
    Deregistration { source: UnitId },
    /// A radio asked to join a group.
    Affiliation {
        source: UnitId,
        group: GroupId,
        accepted: bool,
    },
    /// A talker is given a channel.
    Grant {
        #[serde(flatten)]
        call: Parties,
        channel: Channel,
        frequency: Frequency,
        #[serde(skip_serializing_if = "Option::is_none")]
        lch: Option<u8>,
    },
    /// A call must wait.
    Queued {
        #[serde(flatten)]
        call: Parties,
        reason: Reason,
    },
    /// A call is turned down, or is cut off for an emergency.
    Deny {
        #[serde(flatten)]
        call: Parties,
        reason: Reason,
    },
    /// A channel is free again.
    Release {
        channel: Channel,
        frequency: Frequency,
        #[serde(skip_serializing_if = "Option::is_none")]
        lch: Option<u8>,
    },
    /// A radio's emergency button was pressed.
    Alarm { source: UnitId, group: GroupId },
    /// The site passed something on, and its target did or did not confirm it.
    Delivery {
        #[serde(flatten)]
        service: Service,
        source: UnitId,
        target: UnitId,
        confirmed: bool,
    },
    /// Another channel has become the control channel.
    Control { frequency: Frequency },
    /// A simulated radio has stopped talking.
    Talked {
        #[serde(flatten)]
        call: Parties,
        frames: u32,
    },
    /// A simulated radio has heard a call to its end.
    Heard {
        radio: UnitId,
        #[serde(flatten)]
        call: Parties,
        frames: u32,
    },
    /// A simulated radio could not do what the scenario asked of it.
    Failed {
        radio: UnitId,
        action: &'static str,
        reason: &'static str,
    },
}

impl Event {
    /// Its `type`.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Registration { .. } => "registration",
            Self::Deregistration { .. } => "deregistration",
            Self::Affiliation { .. } => "affiliation",
            Self::Grant { .. } => "grant",
            Self::Queued { .. } => "queued",
            Self::Deny { .. } => "deny",
            Self::Release { .. } => "release",
            Self::Alarm { .. } => "alarm",
            Self::Delivery { .. } => "delivery",
            Self::Control { .. } => "control",
            Self::Talked { .. } => "talked",
            Self::Heard { .. } => "heard",
            Self::Failed { .. } => "failed",
        }
    }
}

/// The time, and what has happened.
#[derive(Debug, Default)]
pub(super) struct Diary {
    pub now: Duration,
    pub events: Vec<(Duration, Event)>,
}

impl Diary {
    pub fn note(&mut self, event: Event) {
        self.events.push((self.now, event));
    }
}
