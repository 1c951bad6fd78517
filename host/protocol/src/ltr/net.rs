//! What an LTR-Net system means by the words that plain LTR leaves unused.

use std::fmt;

use serde::Serialize;

use super::{Direction, Fields, Group, Packet, Repeater, Word};

const TURN_OFF: u8 = 31;
/// In the free field of a repeater's word: a plain group's call, and one of LTR-Net's own.
const PLAIN_CALL: u8 = 30;
const NET_CALL: u8 = 31;

/// The meaning of a word in LTR-Net.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "name", rename_all = "snake_case")]
#[allow(missing_docs, reason = "each variant says what its fields are")]
#[non_exhaustive]
pub enum Net {
    /// A group has a call on `repeater`. A `plain` one is that of radios without LTR-Net.
    Call {
        group: Group,
        repeater: Repeater,
        plain: bool,
    },
    /// A group's call is over.
    CallEnd { group: Group },
    /// A radio starts a call.
    CallStart { group: Group },
    /// A call for the radios that were directed to `id`.
    DirectedCall { goto: u8, id: u8 },
    /// The repeater waits for a reply.
    Hang { goto: u8, id: u8 },
    /// The repeater is released.
    TurnOff { goto: u8, id: u8 },
    /// A radio's own number.
    UniqueId { unit: u16 },
    /// The `high` or the low half of a radio's serial number.
    SerialNumber { high: bool, value: u16 },
    /// This site's number.
    Site { site: u16 },
    /// A neighbouring site, ranked from 1.
    Neighbour { rank: u8, site: u16 },
    /// The `high` 4 or the low 12 bits of a repeater's `uplink` or downlink.
    Frequency {
        repeater: Repeater,
        uplink: bool,
        high: bool,
        value: u16,
    },
    /// Which of ten repeaters from `first` the site has, with `first` in the lowest bit.
    ChannelMap { first: u8, present: u16 },
}

impl Net {
    /// The meaning of `word`, if LTR-Net gives it one of its own.
    pub fn parse(word: Word, direction: Direction) -> Option<Self> {
        let Fields {
            goto,
            home,
            id,
            free,
            ..
        } = word.fields();
        // Bits count from the start of the sync.
        let bits = |first: usize, last: usize| {
            (word.emit() >> (Word::BITS - 1 - last) & ((1 << (last + 1 - first)) - 1)) as u16
        };
        let group = Repeater::new(home).and_then(|home| Group::new(home, id));
        if direction == Direction::Inbound {
            return Some(match (goto, free) {
                (24, _) => Self::UniqueId { unit: bits(17, 32) },
                (27 | 29, _) => Self::SerialNumber {
                    high: goto == 29,
                    value: bits(17, 32),
                },
                (_, 21) => Self::CallStart { group: group? },
                (_, 23) => Self::CallEnd { group: group? },
                _ => return None,
            });
        }
        Some(match (goto, home, free) {
            (_, 31, _) => Self::TurnOff { goto, id },
            (17, 24..=27, _) => Self::UniqueId { unit: bits(17, 32) },
            (18, 21..=28, _) => Self::Site { site: bits(23, 32) },
            (24 | 25, ..) => {
                let high = bits(20, 20) == 1;
                Self::Frequency {
                    repeater: Repeater::new(home)?,
                    uplink: goto == 25,
                    high,
                    value: bits(if high { 29 } else { 21 }, 32),
                }
            }
            (26, ..) => Self::Neighbour {
                rank: bits(15, 18) as u8 + 1,
                site: bits(23, 32),
            },
            (28, ..) => Self::ChannelMap {
                first: 1 + 10 * bits(17, 17) as u8,
                present: bits(18, 27),
            },
            (_, 29, _) => Self::DirectedCall { goto, id },
            (_, 30, _) => Self::Hang { goto, id },
            (TURN_OFF, _, 21..) => Self::CallEnd { group: group? },
            (.., PLAIN_CALL | NET_CALL) => Self::Call {
                group: group?,
                repeater: Repeater::new(goto)?,
                plain: free == PLAIN_CALL,
            },
            _ => return None,
        })
    }

    /// Whether it describes the site, in a way that no radio's word could be mistaken for.
    pub fn is_broadcast(self) -> bool {
        matches!(
            self,
            Self::Site { .. }
                | Self::Neighbour { .. }
                | Self::ChannelMap { .. }
                | Self::Frequency { uplink: true, .. }
        )
    }

    /// What a plain repeater would send for the same call.
    pub fn as_plain(self) -> Option<Packet> {
        let free = None;
        match self {
            Self::Call {
                group,
                repeater: goto,
                ..
            } => Some(Packet::Collect { group, goto, free }),
            Self::CallEnd { group } => Some(Packet::End { group, free }),
            _ => None,
        }
    }
}

impl fmt::Display for Net {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let half = |high| if high { "high" } else { "low" };
        match *self {
            Self::Call {
                group, repeater, ..
            } => write!(f, "call of {group} on repeater {repeater}"),
            Self::CallEnd { group } => write!(f, "end of the call of {group}"),
            Self::CallStart { group } => write!(f, "start of a call of {group}"),
            Self::DirectedCall { goto, id } => write!(f, "directed call of ID {id}, go-to {goto}"),
            Self::Hang { goto, id } => write!(f, "hang time of ID {id}, go-to {goto}"),
            Self::TurnOff { goto, id } => write!(f, "turn-off of ID {id}, go-to {goto}"),
            Self::UniqueId { unit } => write!(f, "radio {unit}"),
            Self::SerialNumber { high, value } => {
                write!(f, "serial number, {} half {value:04X}", half(high))
            }
            Self::Site { site } => write!(f, "site {site}"),
            Self::Neighbour { rank, site } => write!(f, "neighbour {rank} is site {site}"),
            Self::Frequency {
                repeater,
                uplink,
                high,
                value,
            } => {
                let link = if uplink { "uplink" } else { "downlink" };
                write!(
                    f,
                    "{link} of repeater {repeater}, {} bits {value:X}",
                    half(high)
                )
            }
            Self::ChannelMap { first, present } => {
                f.write_str("repeaters")?;
                let mut numbers = (0..10).filter(|n| present >> n & 1 == 1);
                numbers.try_for_each(|n| write!(f, " {}", first + n))
            }
        }
    }
}

/// Joins the two words that give each of a site's frequencies.
#[derive(Clone, Debug, Default)]
pub struct NetFrequencies([[[Option<u16>; 2]; 2]; 20]);

impl NetFrequencies {
    /// Takes any word. If it completes or changes a frequency, gives that in hertz.
    pub fn push(&mut self, net: Net) -> Option<u64> {
        let Net::Frequency {
            repeater,
            uplink,
            high,
            value,
        } = net
        else {
            return None;
        };
        let parts = &mut self.0[usize::from(repeater.number()) - 1][usize::from(uplink)];
        if parts[usize::from(high)].replace(value) == Some(value) {
            return None;
        }
        Some(150_000_000 + 1250 * (u64::from(parts[1]?) << 12 | u64::from(parts[0]?)))
    }
}
