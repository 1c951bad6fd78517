//! Who is in a patch, as its announcements come and go.

use std::collections::BTreeMap;
use std::time::Duration;

use twoslot_protocol::ids::{GroupId, UnitId};

use super::Patch;

/// A member that is not announced for this long has left.
const MEMBER_TIMEOUT: Duration = Duration::from_secs(30);
/// The most groups in a patch, and the most radios.
const MOST_MEMBERS: usize = 64;

/// Harris numbers each use of a supergroup with a sequence number; Motorola does not.
#[derive(Clone, Debug)]
pub(super) enum PatchChange {
    Join(Patch, Option<u8>),
    Leave(Patch),
    End(u8),
}

#[derive(Clone, Debug, Default)]
pub(super) struct Membership {
    /// The keys of the two maps.
    patch: Patch,
    /// When each was last announced.
    groups: BTreeMap<GroupId, Duration>,
    units: BTreeMap<UnitId, Duration>,
    sequence: Option<u8>,
    /// That of the patch that this one replaced, whose end may still be announced.
    replaced: Option<u8>,
}

fn join<T: Ord>(
    known: &mut BTreeMap<T, Duration>,
    members: impl IntoIterator<Item = T>,
    now: Duration,
) {
    for member in members {
        if known.len() < MOST_MEMBERS || known.contains_key(&member) {
            known.insert(member, now);
        }
    }
}

impl Membership {
    pub fn patch(&self) -> &Patch {
        &self.patch
    }

    pub fn is_empty(&self) -> bool {
        self.groups.is_empty() && self.units.is_empty()
    }

    /// Tells whether the members changed.
    pub fn change(&mut self, now: Duration, change: PatchChange) -> bool {
        match change {
            PatchChange::Join(members, sequence) => {
                if sequence != self.sequence {
                    self.replaced = std::mem::replace(&mut self.sequence, sequence);
                    self.clear();
                }
                join(&mut self.groups, members.groups, now);
                join(&mut self.units, members.units, now);
            }
            PatchChange::Leave(members) => {
                self.groups
                    .retain(|group, _| !members.groups.contains(group));
                self.units.retain(|unit, _| !members.units.contains(unit));
            }
            PatchChange::End(sequence) if Some(sequence) == self.replaced => {}
            PatchChange::End(_) => self.clear(),
        }
        self.publish()
    }

    /// Drops the members that are no longer announced, and tells whether there were any.
    pub fn expire(&mut self, now: Duration) -> bool {
        self.groups
            .retain(|_, heard| now <= *heard + MEMBER_TIMEOUT);
        self.units.retain(|_, heard| now <= *heard + MEMBER_TIMEOUT);
        self.publish()
    }

    fn clear(&mut self) {
        self.groups.clear();
        self.units.clear();
    }

    fn publish(&mut self) -> bool {
        let same =
            self.groups.keys().eq(&self.patch.groups) && self.units.keys().eq(&self.patch.units);
        if !same {
            self.patch = Patch {
                groups: self.groups.keys().copied().collect(),
                units: self.units.keys().copied().collect(),
            };
        }
        !same
    }
}
