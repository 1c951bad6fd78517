//! What a message tells a listener about its site, in whichever of the four forms it came.

use twoslot_protocol::call::Destination;
use twoslot_protocol::ids::{Channel, GroupId, SystemId, UnitId, Wacn};
use twoslot_protocol::lc::Lc;
use twoslot_protocol::message::{Outcome, ServiceOptions, SiteStatus};
use twoslot_protocol::p1::{Explicit, Member, Outbound};
use twoslot_protocol::p2::mac::{Patched, Tdma};

use super::patch::PatchChange;
use super::{Neighbour, Patch, SiteId};
use crate::p25::{Band, Message};

/// A channel is given to a call, or is still that call's.
#[derive(Clone, Copy, Debug)]
pub(super) struct Grant {
    pub channel: Channel,
    pub destination: Destination,
    /// [`UnitId::NONE`] where it is not sent.
    pub source: UnitId,
    pub options: Option<ServiceOptions>,
    /// Whether it is the grant itself, and not an update.
    pub fresh: bool,
}

#[derive(Clone, Debug)]
pub(super) enum Notice {
    Grant(Grant),
    Band(u8, Band),
    Network(Wacn, SystemId),
    /// This site, and its control channel.
    Site(SiteId, Channel),
    Secondary(Channel),
    Neighbour(Neighbour),
    /// A change to the patch of this supergroup.
    Patch(GroupId, PatchChange),
    Registration(UnitId, bool),
    Affiliation(UnitId, GroupId),
}

fn grant(
    channel: Channel,
    destination: Destination,
    source: UnitId,
    options: Option<ServiceOptions>,
    fresh: bool,
) -> Vec<Notice> {
    let nobody = matches!(
        destination,
        Destination::Group(GroupId::NONE) | Destination::Unit(UnitId::NONE)
    );
    let grant = Grant {
        channel,
        destination,
        source,
        options,
        fresh,
    };
    Vec::from_iter((channel != Channel::NONE && !nobody).then_some(Notice::Grant(grant)))
}

fn group_grant(
    channel: Channel,
    group: GroupId,
    source: UnitId,
    options: ServiceOptions,
) -> Vec<Notice> {
    grant(
        channel,
        Destination::Group(group),
        source,
        Some(options),
        true,
    )
}

fn updates<const N: usize>(calls: [(Channel, GroupId, Option<ServiceOptions>); N]) -> Vec<Notice> {
    let update = |(channel, group, options)| {
        grant(
            channel,
            Destination::Group(group),
            UnitId::NONE,
            options,
            false,
        )
    };
    calls.into_iter().flat_map(update).collect()
}

fn neighbour(
    sysid: Option<SystemId>,
    rfss: u8,
    site: u8,
    channel: Channel,
    status: SiteStatus,
) -> Vec<Notice> {
    let site = SiteId { rfss, site };
    vec![Notice::Neighbour(Neighbour {
        sysid,
        site,
        channel,
        status,
    })]
}

fn this_site(rfss: u8, site: u8, control: Channel) -> Vec<Notice> {
    vec![Notice::Site(SiteId { rfss, site }, control)]
}

fn of_groups(groups: &[GroupId]) -> Patch {
    let groups = groups
        .iter()
        .copied()
        .filter(|&group| group != GroupId::NONE);
    Patch {
        groups: groups.collect(),
        ..Patch::default()
    }
}

fn patch(supergroup: GroupId, groups: &[GroupId], join: bool) -> Vec<Notice> {
    let change = match join {
        true => PatchChange::Join(of_groups(groups), None),
        false => PatchChange::Leave(of_groups(groups)),
    };
    vec![Notice::Patch(supergroup, change)]
}

fn regroup(supergroup: GroupId, activate: bool, sequence: u8, patched: &Patched) -> Vec<Notice> {
    let members = match patched {
        Patched::Groups(_, groups) => of_groups(groups),
        Patched::Units(units) => Patch {
            units: units.iter().copied().collect(),
            ..Patch::default()
        },
    };
    let change = match activate {
        true => PatchChange::Join(members, Some(sequence)),
        false => PatchChange::End(sequence),
    };
    vec![Notice::Patch(supergroup, change)]
}

/// A telephone call's grant counts as an update: it names no talker.
fn telephone(channel: Channel, address: UnitId, options: ServiceOptions) -> Vec<Notice> {
    grant(
        channel,
        Destination::Telephone(address),
        UnitId::NONE,
        Some(options),
        false,
    )
}

impl Notice {
    pub fn all_in(message: &Message) -> Vec<Self> {
        match message {
            Message::Outbound(block) => of_block(block),
            Message::Explicit(blocks) => of_multiblock(blocks),
            Message::Pdu(pdu) => (pdu.messages().iter())
                .filter_map(|message| {
                    message
                        .block()
                        .map(of_block)
                        .or(message.tdma().map(of_tdma))
                })
                .flatten()
                .collect(),
            _ => message.lc().map(of_lc).unwrap_or_default(),
        }
    }
}

#[rustfmt::skip]
fn of_block(block: &Outbound) -> Vec<Notice> {
    use Outbound::*;
    const ACCEPTED: Outcome = Outcome::ACCEPTED;
    match *block {
        GroupVoiceGrant { options, channel, group, source }
        | MotorolaPatchGrant { options, channel, group, source } =>
            group_grant(channel, group, source, options),
        GroupVoiceUpdate { channel_a, group_a, channel_b, group_b }
        | MotorolaPatchUpdate { channel_a, group_a, channel_b, group_b } =>
            updates([(channel_a, group_a, None), (channel_b, group_b, None)]),
        GroupVoiceUpdateExplicit { options, downlink, group, .. } =>
            updates([(downlink, group, Some(options))]),
        UnitVoiceGrant { channel, target, source } =>
            grant(channel, Destination::Unit(target), source, None, true),
        UnitVoiceUpdate { channel, target, source } =>
            grant(channel, Destination::Unit(target), source, None, false),
        TelephoneVoiceGrant { options, channel, address, .. }
        | TelephoneVoiceUpdate { options, channel, address, .. } =>
            telephone(channel, address, options),
        NetworkStatus { wacn, sysid, .. } => vec![Notice::Network(wacn, sysid)],
        RfssStatus { rfss, site, channel, .. } => this_site(rfss, site, channel),
        SecondaryControl { channel_a, channel_b, .. } =>
            vec![Notice::Secondary(channel_a), Notice::Secondary(channel_b)],
        SecondaryControlExplicit { downlink, .. } => vec![Notice::Secondary(downlink)],
        AdjacentSite { status, sysid, rfss, site, channel, .. } =>
            neighbour(Some(sysid), rfss, site, channel, status),
        UnitRegistrationResponse { result: ACCEPTED, address, .. } =>
            vec![Notice::Registration(address, true)],
        DeregistrationAck { unit, .. } => vec![Notice::Registration(unit, false)],
        GroupAffiliationResponse { result: ACCEPTED, group, target, .. } =>
            vec![Notice::Affiliation(target, group)],
        LocationRegistrationResponse { result: ACCEPTED, group, target, .. } =>
            vec![Notice::Registration(target, true), Notice::Affiliation(target, group)],
        MotorolaPatchAdd { supergroup, group_a, group_b, group_c } =>
            patch(supergroup, &[group_a, group_b, group_c], true),
        MotorolaPatchDelete { supergroup, group_a, group_b, group_c } =>
            patch(supergroup, &[group_a, group_b, group_c], false),
        HarrisRegroup { regroup: change, .. } =>
            regroup(change.supergroup, change.activate, change.sequence, &match change.member {
                Member::Group(algorithm, group) => Patched::Groups(algorithm, vec![group]),
                Member::Unit(unit) => Patched::Units(vec![unit]),
            }),
        _ => Vec::from_iter(Band::of(block).map(|(id, band)| Notice::Band(id, band))),
    }
}

#[rustfmt::skip]
fn of_multiblock(blocks: &Explicit) -> Vec<Notice> {
    use Explicit::*;
    match *blocks {
        GroupVoiceGrant { source, options, downlink, group, .. }
        | MotorolaPatchGrant { source, options, downlink, group, .. } =>
            group_grant(downlink, group, source, options),
        UnitVoiceGrant { source, options, target, downlink, .. } =>
            grant(downlink, Destination::Unit(target), source, Some(options), true),
        UnitVoiceUpdate { source, options, target, downlink, .. } =>
            grant(downlink, Destination::Unit(target), source, Some(options), false),
        TelephoneVoiceGrant { address, options, downlink, .. }
        | TelephoneVoiceUpdate { address, options, downlink, .. } =>
            telephone(downlink, address, options),
        UnitRegistrationResponse { result: Outcome::ACCEPTED, address, .. } =>
            vec![Notice::Registration(address, true)],
        GroupAffiliationResponse { result: Outcome::ACCEPTED, group, target, .. } =>
            vec![Notice::Affiliation(target, group)],
        NetworkStatus { wacn, sysid, .. } => vec![Notice::Network(wacn, sysid)],
        RfssStatus { rfss, site, downlink, .. } => this_site(rfss, site, downlink),
        AdjacentSite { status, sysid, rfss, site, downlink, .. } =>
            neighbour(Some(sysid), rfss, site, downlink, status),
        _ => Vec::new(),
    }
}

#[rustfmt::skip]
fn of_tdma(message: &Tdma) -> Vec<Notice> {
    use Tdma::*;
    match *message {
        GroupVoiceGrantExplicit { options, downlink: channel, group, source, .. }
        | MotorolaPatchGrant { options, channel, group, source }
        | MotorolaPatchGrantExplicit { options, downlink: channel, group, source, .. } =>
            group_grant(channel, group, source, options),
        GroupVoiceUpdateExplicit { options, downlink: channel, group, .. }
        | MotorolaPatchUpdate { options, group, channel } =>
            updates([(channel, group, Some(options))]),
        MotorolaPatchGrantUpdate { channel_a, group_a, channel_b, group_b } =>
            updates([(channel_a, group_a, None), (channel_b, group_b, None)]),
        GroupVoiceUpdateMultipleExplicit {
            options_a, downlink_a, group_a, options_b, downlink_b, group_b, ..
        } => updates([
            (downlink_a, group_a, Some(options_a)),
            (downlink_b, group_b, Some(options_b)),
        ]),
        GroupVoiceUpdateMultiple {
            options_a, channel_a, group_a, options_b, channel_b, group_b,
            options_c, channel_c, group_c,
        } => updates([
            (channel_a, group_a, Some(options_a)),
            (channel_b, group_b, Some(options_b)),
            (channel_c, group_c, Some(options_c)),
        ]),
        UnitVoiceGrantExtended { downlink, unit, target, .. } =>
            grant(downlink, Destination::Unit(target), unit, None, true),
        UnitVoiceUpdateExtended { downlink, unit, target, .. } =>
            grant(downlink, Destination::Unit(target), unit, None, false),
        TelephoneVoiceGrantExplicit { options, downlink, address, .. }
        | TelephoneVoiceUpdateExplicit { options, downlink, address, .. } =>
            telephone(downlink, address, options),
        UnitRegistrationResponseExtended { result: Outcome::ACCEPTED, address, .. } =>
            vec![Notice::Registration(address, true)],
        GroupAffiliationResponseExtended { result: Outcome::ACCEPTED, group, target, .. } =>
            vec![Notice::Affiliation(target, group)],
        NetworkStatus { wacn, sysid, .. } | NetworkStatusExplicit { wacn, sysid, .. } =>
            vec![Notice::Network(wacn, sysid)],
        RfssStatusExplicit { rfss, site, downlink, .. } => this_site(rfss, site, downlink),
        SecondaryControlExplicit { downlink, .. } => vec![Notice::Secondary(downlink)],
        AdjacentSiteExplicit { status, sysid, rfss, site, downlink, .. }
        | AdjacentSiteExtended { status, sysid, rfss, site, downlink, .. } =>
            neighbour(Some(sysid), rfss, site, downlink, status),
        MotorolaPatchAdd { supergroup, ref groups } => patch(supergroup, groups, true),
        MotorolaPatchDelete { supergroup, ref groups } => patch(supergroup, groups, false),
        HarrisRegroup { regroup: ref change, .. } =>
            regroup(change.supergroup, change.activate, change.sequence, &change.patched),
        _ => Vec::new(),
    }
}

/// Patches are left to the control channel: their Link Control is not settled.
#[rustfmt::skip]
fn of_lc(word: &Lc) -> Vec<Notice> {
    use Lc::*;
    match *word {
        GroupVoiceUpdate { channel_a, group_a, channel_b, group_b } =>
            updates([(channel_a, group_a, None), (channel_b, group_b, None)]),
        GroupVoiceUpdateExplicit { options, group, downlink: channel, .. }
        | MotorolaPatchUpdate { options, group, channel } =>
            updates([(channel, group, Some(options))]),
        NetworkStatus { wacn, sysid, .. } | NetworkStatusExplicit { wacn, sysid, .. } =>
            vec![Notice::Network(wacn, sysid)],
        AdjacentSite { status, sysid, rfss, site, channel, .. } =>
            neighbour(Some(sysid), rfss, site, channel, status),
        AdjacentSiteExplicit { downlink, rfss, site, status, .. } =>
            neighbour(None, rfss, site, downlink, status),
        _ => Vec::new(),
    }
}
