//! What happens to a site, and who is at the other end of its lines.

use std::sync::Arc;
use std::time::Duration;

use serde::Deserialize;
use twoslot_protocol::ltr::{Group, Repeater, Squelch};

use super::values::{Keys, Seconds};

#[derive(Clone, Debug, Deserialize)]
pub struct Cue {
    pub at: Seconds,
    /// The site of the repeater or group that the action names. `None` is the main site for a
    /// repeater, and any for a group.
    pub site: Option<Arc<str>>,
    #[serde(flatten)]
    pub action: Action,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(tag = "do", rename_all = "kebab-case", deny_unknown_fields)]
pub enum Action {
    /// Press the switch and, after the proceed tone, dial and then hold it for `seconds`.
    Talk {
        radio: Arc<str>,
        group: Option<Group>,
        #[serde(default)]
        dial: Keys,
        #[serde(default)]
        seconds: Seconds,
    },
    Select {
        radio: Arc<str>,
        group: Group,
    },
    LockOut {
        radio: Arc<str>,
        group: Group,
    },
    Unlock {
        radio: Arc<str>,
        group: Group,
    },
    OffHook {
        radio: Arc<str>,
    },
    OnHook {
        radio: Arc<str>,
    },
    LeaveCoverage {
        radio: Arc<str>,
    },
    EnterCoverage {
        radio: Arc<str>,
    },
    Fail {
        repeater: Repeater,
    },
    Restore {
        repeater: Repeater,
    },
    /// Another licensee's radio, heard on the repeater's receive frequency.
    CoChannelRadio {
        repeater: Repeater,
        seconds: Seconds,
    },
    /// Another licensee's repeater, heard on the transmit frequency.
    CoChannelRepeater {
        repeater: Repeater,
        seconds: Seconds,
    },
    Conventional {
        repeater: Repeater,
        squelch: Squelch,
        seconds: Seconds,
    },
    /// Telephone the repeater's line, and hang up after `seconds`.
    Ring {
        repeater: Repeater,
        #[serde(default)]
        overdial: Keys,
        direct: Option<Keys>,
        seconds: Option<Seconds>,
    },
}

/// Whom an action is about.
pub enum Subject<'a> {
    Radio(&'a str, Option<Group>),
    Repeater(Repeater),
}

impl Action {
    pub fn subject(&self) -> Subject<'_> {
        match self {
            Self::Talk { radio, group, .. } => Subject::Radio(radio, *group),
            Self::Select { radio, group }
            | Self::LockOut { radio, group }
            | Self::Unlock { radio, group } => Subject::Radio(radio, Some(*group)),
            Self::OffHook { radio }
            | Self::OnHook { radio }
            | Self::LeaveCoverage { radio }
            | Self::EnterCoverage { radio } => Subject::Radio(radio, None),
            Self::Fail { repeater }
            | Self::Restore { repeater }
            | Self::CoChannelRadio { repeater, .. }
            | Self::CoChannelRepeater { repeater, .. }
            | Self::Conventional { repeater, .. }
            | Self::Ring { repeater, .. } => Subject::Repeater(*repeater),
        }
    }

    pub fn duration(&self) -> Duration {
        match self {
            Self::Talk { seconds, .. }
            | Self::CoChannelRadio { seconds, .. }
            | Self::CoChannelRepeater { seconds, .. }
            | Self::Conventional { seconds, .. }
            | Self::Ring {
                seconds: Some(seconds),
                ..
            } => seconds.0,
            _ => Duration::ZERO,
        }
    }
}

/// A telephone that radios can dial. A number without one rings unanswered.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Phone {
    pub number: Keys,
    #[serde(default)]
    pub busy: bool,
    #[serde(default = "usual_answer")]
    pub answers_after: Seconds,
    pub hangs_up_after: Option<Seconds>,
}

fn usual_answer() -> Seconds {
    Seconds::whole(3)
}
