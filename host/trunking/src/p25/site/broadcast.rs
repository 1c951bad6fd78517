//! What a site keeps saying about itself and its calls.

use twoslot_protocol::call::Destination;
use twoslot_protocol::ids::{Channel, GroupId};
use twoslot_protocol::lc::Lc;
use twoslot_protocol::message::{
    Bandwidth, ChannelType, Frequency, Raster, ServiceClass, Services, SiteStatus,
};
use twoslot_protocol::p1::{MICROSLOT_SYMBOLS, Outbound};
use twoslot_protocol::p2::Direction;
use twoslot_protocol::p2::mac::{MacMessage, Tdma};

use super::allocator::options;
use super::repeater::Repeater;
use super::scenario::{FDMA, Plan, TDMA};

const MICROSLOTS_A_MINUTE: u64 = 8000;

/// The status broadcasts, apart from the time. `controls` has the control channel first.
pub(super) fn status(plan: &Plan, controls: &[Channel]) -> Vec<Outbound> {
    let Some((&channel, secondaries)) = controls.split_first() else {
        return Vec::new();
    };
    let (wacn, sysid, rfss, site, lra) =
        (plan.seed.wacn, plan.seed.system, plan.rfss, plan.site, 0);
    let service_class = ServiceClass::REGISTRATION | ServiceClass::VOICE;
    let services = Services::GROUP_VOICE
        | Services::UNIT_VOICE
        | Services::REGISTRATION
        | Services::AFFILIATION
        | Services::USER_STATUS
        | Services::USER_MESSAGE
        | Services::CALL_ALERT
        | Services::EMERGENCY_ALARM;
    let mut blocks = vec![
        Outbound::NetworkStatus {
            lra,
            wacn,
            sysid,
            channel,
            service_class,
        },
        Outbound::RfssStatus {
            lra,
            networked: true,
            sysid,
            rfss,
            site,
            channel,
            service_class,
        },
        fdma_identifier(plan.raster),
        Outbound::IdentifierUpdateTdma {
            identifier: TDMA,
            channel_type: ChannelType::PHASE_2,
            raster: plan.raster,
        },
        Outbound::SystemServices {
            twuid: 0,
            available: services,
            supported: services,
            priority: 1,
        },
    ];
    let backup = service_class | ServiceClass::BACKUP;
    blocks.extend(
        secondaries
            .chunks(2)
            .map(|pair| Outbound::SecondaryControl {
                rfss,
                site,
                channel_a: pair[0],
                service_class_a: backup,
                channel_b: pair[pair.len() - 1],
                service_class_b: backup,
            }),
    );
    let status = SiteStatus::VALID | SiteStatus::NETWORKED;
    let neighbour = |&(rfss, site, channel)| Outbound::AdjacentSite {
        lra,
        status,
        sysid,
        rfss,
        site,
        channel,
        service_class,
    };
    blocks.extend(plan.neighbours.iter().map(neighbour));
    for (&supergroup, groups) in &plan.patches {
        blocks.extend(groups.chunks(3).map(|some| {
            let [group_a, group_b, group_c] = [0, 1, 2].map(|n| some[n % some.len()]);
            Outbound::MotorolaPatchAdd {
                supergroup,
                group_a,
                group_b,
                group_c,
            }
        }));
    }
    blocks
}

/// Above 700 MHz the plain form is the usual one, where it can hold the offset.
fn fdma_identifier(raster: Raster) -> Outbound {
    let (identifier, bandwidth) = (FDMA, Bandwidth::Known(Frequency(12_500)));
    match Raster::coarse(raster.base(), raster.spacing(), raster.offset()) {
        Ok(raster) if raster.base().0 >= 700_000_000 => Outbound::IdentifierUpdate {
            identifier,
            bandwidth,
            raster,
        },
        _ => Outbound::IdentifierUpdateVu {
            identifier,
            bandwidth,
            raster,
        },
    }
}

/// The time of the frame that starts on `symbol`. The site has no calendar: its clock starts at
/// midnight on 1 January 2000, with an ultraframe, and is marked as invalid.
pub(super) fn time(symbol: u64) -> Outbound {
    let microslots = symbol / MICROSLOT_SYMBOLS as u64;
    let minutes = microslots / MICROSLOTS_A_MINUTE;
    Outbound::SyncBroadcast {
        unsynchronized: false,
        time_invalid: true,
        microslots_unlocked: false,
        leap_correction: 0,
        zone_flag: false,
        zone_negative: false,
        zone_hours: 0,
        zone_half_hour: false,
        year: 0,
        month: 1,
        day: 1,
        hour: (minutes / 60 % 24) as u8,
        minute: (minutes % 60) as u8,
        microslot: (microslots % MICROSLOTS_A_MINUTE) as u16,
    }
}

/// Where the calls are, apart from that of the channel `except`.
pub(super) fn updates(repeaters: &[Repeater], except: Option<Channel>) -> Vec<Outbound> {
    let (mut groups, mut blocks) = (Vec::<(Channel, GroupId)>::new(), Vec::new());
    for repeater in repeaters
        .iter()
        .filter(|repeater| Some(repeater.channel) != except)
    {
        let (channel, Some(call)) = (repeater.channel, repeater.call()) else {
            continue;
        };
        match call.talker.destination {
            // Only this form has the service options.
            Destination::Group(group) if call.talker.emergency || call.talker.encrypted => blocks
                .push(Outbound::GroupVoiceUpdateExplicit {
                    options: options(call),
                    downlink: channel,
                    uplink: channel,
                    group,
                }),
            Destination::Group(group) => groups.push((channel, group)),
            Destination::Unit(target) | Destination::Telephone(target) => {
                blocks.push(Outbound::UnitVoiceUpdate {
                    channel,
                    target,
                    source: call.talker.source,
                })
            }
        }
    }
    blocks.extend(groups.chunks(2).map(|pair| {
        let ((channel_a, group_a), (channel_b, group_b)) = (pair[0], pair[pair.len() - 1]);
        Outbound::GroupVoiceUpdate {
            channel_a,
            group_a,
            channel_b,
            group_b,
        }
    }));
    blocks
}

/// The Link Control word that says the same as a broadcast, if there is one.
#[rustfmt::skip]
pub(super) fn as_link_control(block: &Outbound) -> Option<Lc> {
    Some(match *block {
        Outbound::GroupVoiceUpdate { channel_a, group_a, channel_b, group_b } =>
            Lc::GroupVoiceUpdate { channel_a, group_a, channel_b, group_b },
        Outbound::GroupVoiceUpdateExplicit { options, downlink, uplink, group } =>
            Lc::GroupVoiceUpdateExplicit { options, group, downlink, uplink },
        Outbound::NetworkStatus { wacn, sysid, channel, service_class, .. } =>
            Lc::NetworkStatus { wacn, sysid, channel, service_class },
        Outbound::RfssStatus { lra, sysid, rfss, site, channel, service_class, .. } =>
            Lc::RfssStatus { lra, networked: false, sysid, rfss, site, channel, service_class },
        Outbound::IdentifierUpdate { identifier, bandwidth, raster } =>
            Lc::IdentifierUpdate { identifier, bandwidth, raster },
        Outbound::IdentifierUpdateVu { identifier, bandwidth, raster } =>
            Lc::IdentifierUpdateExplicit { identifier, bandwidth, raster },
        Outbound::SystemServices { available, supported, priority, .. } =>
            Lc::SystemServices { priority, available, supported },
        Outbound::AdjacentSite { lra, status, sysid, rfss, site, channel, service_class } =>
            Lc::AdjacentSite { lra, status, sysid, rfss, site, channel, service_class },
        Outbound::SecondaryControl {
            rfss, site, channel_a, service_class_a, channel_b, service_class_b,
        } => Lc::SecondaryControl {
            rfss, site, channel_a, service_class_a, channel_b, service_class_b,
        },
        _ => return None,
    })
}

/// The MAC message that says the same as an update.
pub(super) fn as_mac(block: Outbound) -> Option<MacMessage> {
    let message = match block {
        Outbound::GroupVoiceUpdateExplicit {
            options,
            downlink,
            uplink,
            group,
        } => MacMessage::new(
            Tdma::GroupVoiceUpdateExplicit {
                options,
                downlink,
                uplink,
                group,
            },
            Direction::Outbound,
        ),
        block => MacMessage::from_block(block),
    };
    message.ok()
}

/// Goes round the updates and the status broadcasts, for one channel.
#[derive(Debug, Default)]
pub(super) struct Rota {
    turn: usize,
    update: usize,
    status: usize,
}

impl Rota {
    /// An update in two turns of three, if there is one, and otherwise a status.
    pub fn next<T: Clone>(&mut self, updates: &[T], status: &[T]) -> Option<T> {
        self.turn += 1;
        let (list, next) = match updates.is_empty() || self.turn.is_multiple_of(3) {
            true => (status, &mut self.status),
            false => (updates, &mut self.update),
        };
        let place = next.checked_rem(list.len())?;
        *next = place + 1;
        Some(list[place].clone())
    }
}
