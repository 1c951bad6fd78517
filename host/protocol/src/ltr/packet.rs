//! What a word means.

pub use crate::direction::Direction;
use std::fmt;

use super::{Check, Fields, Group, Repeater, Word};

const TURN_OFF: u8 = 31;
const IDLE_ID: u8 = 255;

impl Direction {
    /// The likelier direction of an LTR word whose polarity is unknown. Only radios complement the
    /// check, or put more than a repeater's number in the free field of a word about a group.
    pub fn of(word: Word) -> Self {
        let from_radio = Packet::parse(word, Self::Outbound).is_none()
            && Packet::parse(word, Self::Inbound).is_some();
        if from_radio || word.check() == Check::Complemented {
            Self::Inbound
        } else {
            Self::Outbound
        }
    }
}

/// The meaning of a word, apart from its area bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Packet {
    /// REQ: a radio asks for a repeater, or keeps it.
    Request {
        /// The radio's group.
        group: Group,
        /// The repeater it is sending to.
        goto: Repeater,
        /// The fixed code in the free field.
        pass: u8,
    },
    /// EOT from a radio.
    Release {
        /// The radio's group.
        group: Group,
        /// The fixed code in the free field.
        pass: u8,
    },
    /// COL: a group has a call.
    Collect {
        /// The group called.
        group: Group,
        /// The repeater that carries the call.
        goto: Repeater,
        /// A repeater for other callers.
        free: Option<Repeater>,
    },
    /// EOT from a repeater.
    End {
        /// The group whose call is over.
        group: Group,
        /// A repeater for other callers.
        free: Option<Repeater>,
    },
    /// IDLE: the repeater is there and unused.
    Idle {
        /// The sender.
        repeater: Repeater,
        /// Normally the sender too.
        free: Option<Repeater>,
    },
    /// The repeater is sending its call sign in Morse.
    Identify {
        /// The sender.
        repeater: Repeater,
        /// 253 or 254, by make of controller.
        id: u8,
        /// A repeater for callers.
        free: Option<Repeater>,
    },
}

impl Packet {
    /// What radios are thought to send in the free field.
    pub const PASS_CODE: u8 = 31;

    /// The meaning of `word`, or `None` if plain LTR gives it none.
    pub fn parse(word: Word, direction: Direction) -> Option<Self> {
        let Fields {
            goto,
            home,
            id,
            free,
            ..
        } = word.fields();
        let home = Repeater::new(home)?;
        let group = Group::new(home, id);
        if direction == Direction::Inbound {
            let (group, pass) = (group?, free);
            return Some(match goto {
                TURN_OFF => Self::Release { group, pass },
                _ => Self::Request {
                    group,
                    goto: Repeater::new(goto)?,
                    pass,
                },
            });
        }
        let free = if free == 0 {
            None
        } else {
            Some(Repeater::new(free)?)
        };
        Some(match (goto, id) {
            (TURN_OFF, _) => Self::End {
                group: group?,
                free,
            },
            (_, IDLE_ID) => Self::Idle {
                repeater: Repeater::new(goto)?,
                free,
            },
            (_, 253 | 254) => Self::Identify {
                repeater: Repeater::new(goto)?,
                id,
                free,
            },
            _ => Self::Collect {
                group: group?,
                goto: Repeater::new(goto)?,
                free,
            },
        })
    }

    /// The word that says this in `area`. Only the low five bits of a pass code are sent.
    pub fn emit(self, area: bool) -> Word {
        let (goto, home, id) = match self {
            Self::Request { group, goto, .. } | Self::Collect { group, goto, .. } => {
                (goto.number(), group.home(), group.id())
            }
            Self::Release { group, .. } | Self::End { group, .. } => {
                (TURN_OFF, group.home(), group.id())
            }
            Self::Idle { repeater, .. } => (repeater.number(), repeater, IDLE_ID),
            Self::Identify { repeater, id, .. } => (repeater.number(), repeater, id),
        };
        let free = match self {
            Self::Request { pass, .. } | Self::Release { pass, .. } => pass & 31,
            _ => self.free().map_or(0, Repeater::number),
        };
        let fields = Fields {
            area: area.into(),
            goto,
            home: home.number(),
            id,
            free,
        };
        Word::new(fields).expect("the fields' types keep them in range")
    }

    /// The free repeater that a repeater's word names.
    pub fn free(self) -> Option<Repeater> {
        match self {
            Self::Request { .. } | Self::Release { .. } => None,
            Self::Collect { free, .. }
            | Self::End { free, .. }
            | Self::Idle { free, .. }
            | Self::Identify { free, .. } => free,
        }
    }

    /// REQ, EOT, COL, IDLE or CWID.
    pub fn name(self) -> &'static str {
        match self {
            Self::Request { .. } => "REQ",
            Self::Release { .. } | Self::End { .. } => "EOT",
            Self::Collect { .. } => "COL",
            Self::Idle { .. } => "IDLE",
            Self::Identify { .. } => "CWID",
        }
    }
}

impl fmt::Display for Packet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ", self.name())?;
        match self {
            Self::Request { group, goto, .. } => return write!(f, "{group} on {goto}"),
            Self::Release { group, .. } => return write!(f, "{group} from a radio"),
            Self::Collect { group, goto, .. } => write!(f, "{group} on {goto}")?,
            Self::End { group, .. } => write!(f, "{group}")?,
            Self::Idle { repeater, .. } | Self::Identify { repeater, .. } => {
                write!(f, "on {repeater}")?
            }
        }
        match self.free() {
            Some(free) => write!(f, ", free {free}"),
            None => write!(f, ", none free"),
        }
    }
}
