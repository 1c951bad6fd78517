//! What has been learned of a site.

use std::collections::BTreeSet;
use std::time::Duration;

use twoslot_protocol::ids::{Channel, GroupId, Nac, SystemId, UnitId, Wacn};
use twoslot_protocol::message::Frequency;
use twoslot_protocol::message::SiteStatus;
use twoslot_protocol::p2::Seed;

use super::notice::Notice;
use super::patch::{Membership, PatchChange};
use super::table::Table;
use super::{Call, Name};
use crate::p25::{Band, BandPlan};

/// A site's number within its system.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct SiteId {
    /// Its RF subsystem.
    pub rfss: u8,
    /// Its number within that.
    pub site: u8,
}

/// A neighbouring site.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Neighbour {
    /// Its system, unless the message had no room for it.
    pub sysid: Option<SystemId>,
    /// Its number.
    pub site: SiteId,
    /// Its control channel.
    pub channel: Channel,
    /// Its state.
    pub status: SiteStatus,
}

/// The members of a patch.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Patch {
    /// Up to 64 groups.
    pub groups: BTreeSet<GroupId>,
    /// Up to 64 single radios.
    pub units: BTreeSet<UnitId>,
}

/// What is known of a radio.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unit {
    /// Whether it last registered or left.
    pub registered: Option<bool>,
    /// The group that it last joined.
    pub group: Option<GroupId>,
    /// The calls in which it talked.
    pub calls: u64,
    alias: Option<Name>,
}

impl Unit {
    /// The name that it sent, once all of it has come.
    pub fn alias(&self) -> Option<Name> {
        self.alias.clone()
    }
}

/// How much a group was used.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Usage {
    /// Its calls.
    pub calls: u64,
    /// Those of them that were encrypted.
    pub encrypted: u64,
    /// Their length.
    pub duration: Duration,
}

/// Something that is new or has changed, or whose channel's band has.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fact {
    /// The system's identity, which is the scrambler's seed.
    System(Seed),
    /// This site, and its control channel.
    Site(SiteId, Channel),
    /// An identifier of the band plan.
    Band(u8, Band),
    /// Another control channel of this site.
    Secondary(Channel),
    /// A neighbour.
    Neighbour(Neighbour),
    /// A supergroup and all its members. Without any, the patch is over.
    Patch(GroupId, Patch),
    /// A radio registered, or left.
    Registration(UnitId, bool),
    /// A radio joined a group.
    Affiliation(UnitId, GroupId),
    /// A radio's name.
    Alias(UnitId, Name),
}

/// What has been learned of a site.
///
/// It holds up to 16 secondary control channels, 64 neighbours, 256 patches, 8192 groups and 65,536
/// radios. A full table forgets the eighth that was heard longest ago.
#[derive(Clone, Debug, Default)]
pub struct SiteState {
    nac: Option<Nac>,
    network: Option<(Wacn, SystemId)>,
    site: Option<(SiteId, Channel)>,
    bands: BandPlan,
    secondaries: Table<Channel, bool, 16>,
    neighbours: Table<(Option<SystemId>, SiteId), Option<Neighbour>, 64>,
    patches: Table<GroupId, Membership, 256>,
    groups: Table<GroupId, Usage, 8192>,
    units: Table<UnitId, Unit, 65_536>,
}

/// Stores `value`, and tells whether that changed anything.
fn changes<T: PartialEq>(known: &mut T, value: T) -> bool {
    std::mem::replace(known, value) != *known
}

impl SiteState {
    /// The control channel's NAC.
    pub fn nac(&self) -> Option<Nac> {
        self.nac
    }

    /// The system's identity.
    pub fn seed(&self) -> Option<Seed> {
        let ((wacn, system), nac) = self.network.zip(self.nac)?;
        Some(Seed { wacn, system, nac })
    }

    /// This site, and the control channel that it names.
    pub fn site(&self) -> Option<(SiteId, Channel)> {
        self.site
    }

    /// The band plan.
    pub fn band_plan(&self) -> &BandPlan {
        &self.bands
    }

    /// That of the channel which a fact names, once its band is known.
    pub fn frequency_of(&self, fact: &Fact) -> Option<Frequency> {
        let (Fact::Site(_, channel)
        | Fact::Secondary(channel)
        | Fact::Neighbour(Neighbour { channel, .. })) = fact
        else {
            return None;
        };
        self.bands.locate(*channel).map(|place| place.downlink)
    }

    /// The site's other control channels.
    pub fn secondaries(&self) -> impl Iterator<Item = Channel> {
        self.secondaries.iter().map(|(channel, _)| channel)
    }

    /// The neighbouring sites.
    pub fn neighbours(&self) -> impl Iterator<Item = Neighbour> {
        self.neighbours
            .iter()
            .filter_map(|(_, &neighbour)| neighbour)
    }

    /// The patches in force, by supergroup.
    pub fn patches(&self) -> impl Iterator<Item = (GroupId, &Patch)> {
        (self.patches.iter()).map(|(supergroup, membership)| (supergroup, membership.patch()))
    }

    /// The groups that had a call or a member.
    pub fn groups(&self) -> impl Iterator<Item = (GroupId, &Usage)> {
        self.groups.iter()
    }

    /// The radios that registered, joined a group or talked.
    pub fn units(&self) -> impl Iterator<Item = (UnitId, &Unit)> {
        self.units.iter()
    }

    /// The facts whose frequency depends on this identifier.
    pub(super) fn in_band(&self, identifier: u8) -> Vec<Fact> {
        let site = self
            .site
            .map(|(id, channel)| (channel, Fact::Site(id, channel)));
        let secondaries = self
            .secondaries()
            .map(|channel| (channel, Fact::Secondary(channel)));
        let neighbours = self
            .neighbours()
            .map(|neighbour| (neighbour.channel, Fact::Neighbour(neighbour)));
        let all = site.into_iter().chain(secondaries).chain(neighbours);
        all.filter_map(|(channel, fact)| (channel.identifier() == identifier).then_some(fact))
            .collect()
    }

    pub(super) fn patched(&self, supergroup: GroupId) -> Vec<GroupId> {
        let patch = self.patches.get(supergroup).map(Membership::patch);
        patch.map_or(Vec::new(), |patch| patch.groups.iter().copied().collect())
    }

    pub(super) fn alias(&self, unit: UnitId) -> Option<Name> {
        self.units.get(unit)?.alias()
    }

    pub(super) fn take_nac(&mut self, nac: Nac) -> Option<Fact> {
        changes(&mut self.nac, Some(nac)).then(|| self.seed().map(Fact::System))?
    }

    pub(super) fn take_alias(&mut self, now: Duration, unit: UnitId, name: Name) -> Option<Fact> {
        changes(&mut self.unit(unit, now)?.alias, Some(name.clone()))
            .then_some(Fact::Alias(unit, name))
    }

    pub(super) fn take(&mut self, now: Duration, notice: Notice) -> Option<Fact> {
        match notice {
            Notice::Grant(_) | Notice::Secondary(Channel::NONE) => None,
            Notice::Band(id, band) => self.bands.update(id, band).then_some(Fact::Band(id, band)),
            Notice::Network(wacn, system) => changes(&mut self.network, Some((wacn, system)))
                .then(|| self.seed().map(Fact::System))?,
            Notice::Site(site, channel) => {
                changes(&mut self.site, Some((site, channel))).then_some(Fact::Site(site, channel))
            }
            Notice::Secondary(channel) => changes(self.secondaries.touch(channel, now), true)
                .then_some(Fact::Secondary(channel)),
            Notice::Neighbour(neighbour) => {
                let known = self
                    .neighbours
                    .touch((neighbour.sysid, neighbour.site), now);
                changes(known, Some(neighbour)).then_some(Fact::Neighbour(neighbour))
            }
            Notice::Patch(supergroup, change) => self.change_patch(now, supergroup, change),
            Notice::Registration(unit, registered) => {
                let known = &mut self.unit(unit, now)?.registered;
                changes(known, Some(registered)).then_some(Fact::Registration(unit, registered))
            }
            Notice::Affiliation(_, GroupId::NONE) => None,
            Notice::Affiliation(unit, group) => {
                self.groups.touch(group, now);
                changes(&mut self.unit(unit, now)?.group, Some(group))
                    .then_some(Fact::Affiliation(unit, group))
            }
        }
    }

    fn unit(&mut self, unit: UnitId, now: Duration) -> Option<&mut Unit> {
        unit.special()
            .is_none()
            .then(|| self.units.touch(unit, now))
    }

    fn change_patch(
        &mut self,
        now: Duration,
        supergroup: GroupId,
        change: PatchChange,
    ) -> Option<Fact> {
        let membership = self.patches.touch(supergroup, now);
        let fact = (membership.change(now, change))
            .then(|| Fact::Patch(supergroup, membership.patch().clone()));
        if membership.is_empty() {
            self.patches.remove(supergroup);
        }
        fact
    }

    pub(super) fn expire(&mut self, now: Duration) -> Vec<Fact> {
        let mut facts = Vec::new();
        self.patches.retain(|supergroup, membership| {
            if membership.expire(now) {
                facts.push(Fact::Patch(supergroup, membership.patch().clone()));
            }
            !membership.is_empty()
        });
        facts
    }

    pub(super) fn count(&mut self, now: Duration, call: &Call) {
        if let Some(group) = call.group() {
            let usage = self.groups.touch(group, now);
            usage.calls += 1;
            usage.encrypted += u64::from(call.details.encrypted);
            usage.duration += call.details.duration;
        }
        if let Some(unit) = call.details.source.and_then(|unit| self.unit(unit, now)) {
            unit.calls += 1;
        }
    }
}
