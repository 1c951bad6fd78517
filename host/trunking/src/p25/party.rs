//! Whom a channel is granted to.

use twoslot_protocol::call::{Destination, Talker};
use twoslot_protocol::ids::{GroupId, UnitId};

/// Those who share a channel, whichever of them talks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Party {
    Group(GroupId),
    /// The lower address first.
    Pair(UnitId, UnitId),
    Telephone(UnitId),
}

impl Party {
    pub fn new(destination: Destination, source: UnitId) -> Self {
        match destination {
            Destination::Group(group) => Self::Group(group),
            Destination::Unit(target) => Self::Pair(target.min(source), target.max(source)),
            Destination::Telephone(unit) => Self::Telephone(unit),
        }
    }

    pub fn of(talker: &Talker) -> Self {
        Self::new(talker.destination, talker.source)
    }
}
