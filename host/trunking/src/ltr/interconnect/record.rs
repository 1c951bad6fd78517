//! Call records.

use std::fmt;
use std::sync::Arc;

use chrono::NaiveDateTime;
use serde::Serialize;
use twoslot_protocol::ltr::{Group, Repeater};

/// Who began a telephone call.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum CallKind {
    /// A radio.
    Outgoing,
    /// A telephone.
    Incoming,
    /// A telephone, to a group that only listens.
    Page,
}

/// How a telephone call ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Outcome {
    /// The radio sent `#`.
    RadioHungUp,
    /// The telephone hung up.
    LineHungUp,
    /// The radio was silent for too long.
    Inactivity,
    /// The call reached its limit.
    TimeLimit,
    /// The called party was busy.
    Busy,
    /// The called party did not answer.
    NoAnswer,
    /// No whole number was dialled.
    NoNumber,
    /// The ID lacks the privilege, or cannot be telephoned.
    Barred,
    /// The validator refused the ID.
    Invalid,
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::RadioHungUp => "the radio hung up",
            Self::LineHungUp => "the telephone hung up",
            Self::Inactivity => "the radio was inactive",
            Self::TimeLimit => "time limit",
            Self::Busy => "busy",
            Self::NoAnswer => "no answer",
            Self::NoNumber => "no number",
            Self::Barred => "barred",
            Self::Invalid => "invalid ID",
        })
    }
}

/// One telephone call, for billing.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CallRecord {
    /// The local time at which the repeater was taken, to the second.
    pub start: NaiveDateTime,
    /// The site's name.
    pub site: Arc<str>,
    /// The repeater with the line.
    pub repeater: Repeater,
    /// The group, unless a caller named none.
    pub group: Option<Group>,
    /// Who began it.
    pub kind: CallKind,
    /// What the radio or the caller dialled.
    pub number: String,
    /// Seconds for which radio and telephone were connected.
    pub seconds: f64,
    /// Seconds from taking the repeater to the end of the call.
    pub airtime: f64,
    /// How it ended.
    pub outcome: Outcome,
}

impl CallRecord {
    /// The fields' names, in order. Later releases only add to the end.
    pub const COLUMNS: &[&str] = &[
        "start", "site", "repeater", "group", "kind", "number", "seconds", "airtime", "outcome",
    ];
}
