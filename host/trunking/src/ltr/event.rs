//! The timeline of a simulation.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use serde::{Serialize, Serializer};
use twoslot_protocol::ltr::{CallSign, Group, Key, Packet, Prompt, Repeater, Squelch, Word};

use super::CallRecord;

/// Something that a controller, a radio or a telephone did.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(tag = "type", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Event {
    /// A word began. These appear only when asked for.
    Word {
        /// The word.
        #[serde(rename = "hex", serialize_with = "as_text")]
        word: Word,
        /// Its meaning.
        #[serde(serialize_with = "as_text")]
        packet: Packet,
    },
    /// The controller took over the bus's timing, and validation.
    Master,
    /// The controller stopped working.
    Failed,
    /// The controller started again.
    Restored,
    /// The repeater was given to a group.
    Granted {
        /// The group.
        group: Group,
    },
    /// The group's call ended, and the repeater is free.
    Freed {
        /// The group.
        group: Group,
        /// Whether its radio fell silent without an EOT.
        timed_out: bool,
    },
    /// The validator refused the repeater's user, whose audio is not repeated.
    Invalid {
        /// The group.
        group: Group,
    },
    /// An interconnect group asked for a repeater that has no line.
    NoLine {
        /// The group.
        group: Group,
    },
    /// The repeater began to pass its user's audio, or stopped.
    Repeating {
        /// Whether it now does.
        on: bool,
    },
    /// A co-channel user took the repeater out of the pool, or gave it back.
    CoChannel {
        /// Whether it is now out.
        present: bool,
    },
    /// A conventional user began or ended.
    Conventional {
        /// The user's code, or `None` at the end.
        squelch: Option<Squelch>,
    },
    /// The repeater began to identify in Morse.
    Identifying {
        /// What it sends.
        call_sign: CallSign,
    },
    /// The repeater's telephone line rings.
    LineRings,
    /// A scripted caller found the line in use.
    LineBusy,
    /// The interconnect made out a DTMF key.
    Key {
        /// The key.
        key: Key,
    },
    /// The interconnect began a prompt tone.
    Prompt {
        /// Which.
        prompt: Prompt,
        /// Whether it goes to the telephone rather than to the radio.
        to_line: bool,
    },
    /// The interconnect dialled out.
    Dialled {
        /// The number.
        number: String,
    },
    /// Radio and telephone are connected.
    Connected {
        /// The radio's group.
        group: Group,
    },
    /// A telephone call is over.
    CallRecord {
        /// Its record.
        record: CallRecord,
    },
    /// The user pressed the talk switch.
    Pressed {
        /// The group to be called.
        group: Group,
    },
    /// The handshake is done: talk.
    Proceed {
        /// The group.
        group: Group,
        /// Seconds since the switch was pressed.
        access: f64,
        /// Requests sent.
        attempts: u8,
    },
    /// No repeater is free, or the group is already in a call.
    Busy {
        /// Requests sent before that was learned.
        attempts: u8,
    },
    /// Five requests went unanswered.
    NoService,
    /// The radio finished its transmission.
    Released,
    /// The radio's speaker opened.
    Unmuted {
        /// The group heard.
        group: Group,
    },
    /// The radio's speaker closed.
    Muted,
    /// The radio passes a call to its data port, with the speaker closed.
    Data {
        /// The group.
        group: Group,
    },
}

fn as_text<S: Serializer>(value: &impl fmt::Display, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(value)
}

impl fmt::Display for Event {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Word { word, packet } => write!(f, "sends {word} {packet}"),
            Self::Master => write!(f, "is sync master"),
            Self::Failed => write!(f, "fails"),
            Self::Restored => write!(f, "is restored"),
            Self::Granted { group } => write!(f, "granted to {group}"),
            Self::Freed {
                group,
                timed_out: false,
            } => write!(f, "free after {group}"),
            Self::Freed {
                group,
                timed_out: true,
            } => write!(f, "free after {group}, which sent no EOT"),
            Self::Invalid { group } => write!(f, "{group} is invalid: sends EOT, repeats nothing"),
            Self::NoLine { group } => write!(f, "has no line for {group}"),
            Self::Repeating { on: true } => write!(f, "repeats audio"),
            Self::Repeating { on: false } => write!(f, "stops repeating"),
            Self::CoChannel { present: true } => write!(f, "leaves the pool: co-channel user"),
            Self::CoChannel { present: false } => write!(f, "returns to the pool"),
            Self::Conventional {
                squelch: Some(squelch),
            } => write!(f, "conventional user {squelch}"),
            Self::Conventional { squelch: None } => write!(f, "conventional user ends"),
            Self::Identifying { call_sign } => write!(f, "identifies as {call_sign}"),
            Self::LineRings => write!(f, "line rings"),
            Self::LineBusy => write!(f, "line is busy for a caller"),
            Self::Key { key } => write!(f, "hears key {}", key.symbol()),
            Self::Prompt { prompt, to_line } => {
                let name = format!("{prompt:?}").to_lowercase();
                write!(
                    f,
                    "{name} tone to the {}",
                    if *to_line { "line" } else { "radio" }
                )
            }
            Self::Dialled { number } => write!(f, "dials {number}"),
            Self::Connected { group } => write!(f, "connects {group} to the line"),
            Self::CallRecord { record } => write!(
                f,
                "telephone call ends after {:.1} s: {}",
                record.seconds, record.outcome
            ),
            Self::Pressed { group } => write!(f, "calls {group}"),
            Self::Proceed {
                access,
                attempts: 1,
                ..
            } => write!(f, "proceed after {:.0} ms", access * 1e3),
            Self::Proceed {
                access, attempts, ..
            } => write!(
                f,
                "proceed after {:.0} ms and {attempts} attempts",
                access * 1e3
            ),
            Self::Busy { .. } => write!(f, "busy"),
            Self::NoService => write!(f, "no service"),
            Self::Released => write!(f, "releases"),
            Self::Unmuted { group } => write!(f, "hears {group}"),
            Self::Muted => write!(f, "mutes"),
            Self::Data { group } => write!(f, "takes data for {group}"),
        }
    }
}

/// One line of the timeline.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Entry {
    /// What happened.
    #[serde(flatten)]
    pub event: Event,
    /// When.
    #[serde(rename = "t", serialize_with = "as_seconds")]
    pub time: Duration,
    /// The site's name.
    pub site: Arc<str>,
    /// The repeater that acted, or the one that the radio is tuned to.
    pub repeater: Repeater,
    /// The radio's name, if a radio acted.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub radio: Option<Arc<str>>,
}

/// Seconds, rounded to the millisecond.
pub(super) fn seconds(time: Duration) -> f64 {
    (time.as_secs_f64() * 1e3).round() / 1e3
}

fn as_seconds<S: Serializer>(time: &Duration, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_f64(seconds(*time))
}
