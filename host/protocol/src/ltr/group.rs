//! Repeater numbers and talkgroups.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::Invalid;

/// A repeater's number within its site, 1 to 20. It is also its slot on the data bus.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "i64")]
pub struct Repeater(u8);

impl Repeater {
    /// The most repeaters in a site.
    pub const COUNT: usize = 20;

    /// The repeater with this number, if it is 1 to 20.
    pub const fn new(number: u8) -> Option<Self> {
        if matches!(number, 1..=20) {
            Some(Self(number))
        } else {
            None
        }
    }

    /// Every number, in order.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        (1..=Self::COUNT as u8).map(Self)
    }

    /// 1 to 20.
    pub const fn number(self) -> u8 {
        self.0
    }

    /// 0 to 19.
    pub const fn index(self) -> usize {
        self.0 as usize - 1
    }
}

const A_REPEATER: &str = "a repeater number, 1 to 20";

impl TryFrom<i64> for Repeater {
    type Error = Invalid;

    fn try_from(number: i64) -> Result<Self, Invalid> {
        u8::try_from(number)
            .ok()
            .and_then(Self::new)
            .ok_or_else(|| Invalid::new(number, A_REPEATER))
    }
}

impl FromStr for Repeater {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        text.parse()
            .ok()
            .and_then(Self::new)
            .ok_or_else(|| Invalid::new(text, A_REPEATER))
    }
}

impl fmt::Display for Repeater {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:02}", self.0)
    }
}

/// A talkgroup: a home repeater and an ID on it, written `05-221`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Group {
    home: Repeater,
    id: u8,
}

impl Group {
    /// The highest ID of a talkgroup.
    pub const LAST_ID: u8 = 250;

    /// The group, if `id` is 1 to 250.
    pub const fn new(home: Repeater, id: u8) -> Option<Self> {
        if matches!(id, 1..=Self::LAST_ID) {
            Some(Self { home, id })
        } else {
            None
        }
    }

    /// The repeater on which the group's radios listen.
    pub const fn home(self) -> Repeater {
        self.home
    }

    /// 1 to 250.
    pub const fn id(self) -> u8 {
        self.id
    }
}

/// Reads `05-221`, or `05221` as a caller overdials it.
impl FromStr for Group {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        let text = text.trim();
        let overdialled = || text.split_at_checked(2).filter(|_| text.len() == 5);
        (text.split_once('-').or_else(overdialled))
            .and_then(|(home, id)| Self::new(home.parse().ok()?, id.parse().ok()?))
            .ok_or_else(|| Invalid::new(text, "a group such as 05-221: home 1 to 20, ID 1 to 250"))
    }
}

impl fmt::Display for Group {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}-{:03}", self.home, self.id)
    }
}
