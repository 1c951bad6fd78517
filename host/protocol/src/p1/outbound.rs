//! The layouts of the trunking blocks that a site sends.

use super::Regroup;
use crate::ids::{Channel, GroupId, Mfid, SystemId, UnitId, Wacn};
use crate::message::{
    Bandwidth, CallTimer, ChannelType, Digits, ExtendedFunction, Opaque, Outcome, Raster,
    ServiceClass, ServiceOptions, Services, SiteStatus, messages,
};

const fn motorola(opcode: u32) -> u32 {
    (Mfid::MOTOROLA.get() as u32) << 8 | opcode
}

const fn harris(opcode: u32) -> u32 {
    (Mfid::HARRIS.get() as u32) << 8 | opcode
}

messages! {
    /// The 64 bits of arguments of a block from a site. A key is the MFID, then the opcode.
    ///
    /// `service` is the opcode of the request that is being answered.
    pub enum Outbound {
        /// Gives a group's call a channel.
        GroupVoiceGrant(0x00, "group_voice_grant") {
            options: ServiceOptions = 8, channel: Channel = 16,
            group: GroupId = 16, source: UnitId = 24,
        }
        /// Where two groups' calls are.
        GroupVoiceUpdate(0x02, "group_voice_update") {
            channel_a: Channel = 16, group_a: GroupId = 16,
            channel_b: Channel = 16, group_b: GroupId = 16,
        }
        /// Where a group's call is.
        GroupVoiceUpdateExplicit(0x03, "group_voice_update_explicit") {
            options: ServiceOptions = 8, _ = 8, downlink: Channel = 16, uplink: Channel = 16,
            group: GroupId = 16,
        }
        /// Gives a unit call a channel.
        UnitVoiceGrant(0x04, "unit_voice_grant") {
            channel: Channel = 16, target: UnitId = 24, source: UnitId = 24,
        }
        /// A unit is being called.
        UnitAnswerRequest(0x05, "unit_answer_request") {
            options: ServiceOptions = 8, _ = 8, target: UnitId = 24, source: UnitId = 24,
        }
        /// Where a unit call is.
        UnitVoiceUpdate(0x06, "unit_voice_update") {
            channel: Channel = 16, target: UnitId = 24, source: UnitId = 24,
        }
        /// Gives a telephone call a channel.
        TelephoneVoiceGrant(0x08, "telephone_voice_grant") {
            options: ServiceOptions = 8, channel: Channel = 16,
            timer: CallTimer = 16, address: UnitId = 24,
        }
        /// Where a telephone call is.
        TelephoneVoiceUpdate(0x09, "telephone_voice_update") {
            options: ServiceOptions = 8, channel: Channel = 16,
            timer: CallTimer = 16, address: UnitId = 24,
        }
        /// A telephone is calling a unit.
        TelephoneAnswerRequest(0x0A, "telephone_answer_request") {
            digits: Digits = 40, target: UnitId = 24,
        }
        /// Gives a unit a data channel.
        DataChannelGrant(0x14, "data_channel_grant") {
            data_options: u8 = 8, downlink: Channel = 16, uplink: Channel = 16, target: UnitId = 24,
        }
        /// Tells a unit that data waits for it.
        DataPage(0x15, "data_page") {
            data_options: u8 = 8, unknown: Opaque<8> = 32, target: UnitId = 24,
        }
        /// Where the data channel is.
        DataChannelAnnouncement(0x16, "data_channel_announcement") {
            data_options: u8 = 8, flags: u8 = 8, downlink: Channel = 16, uplink: Channel = 16,
            access: u16 = 16,
        }
        /// Passes on a unit's status.
        StatusUpdate(0x18, "status_update") {
            unit_status: u8 = 8, user_status: u8 = 8, target: UnitId = 24, source: UnitId = 24,
        }
        /// Asks a unit for its status.
        StatusQuery(0x1A, "status_query") {
            _ = 16, target: UnitId = 24, source: UnitId = 24,
        }
        /// Passes on a short message.
        MessageUpdate(0x1C, "message_update") {
            message: u16 = 16, target: UnitId = 24, source: UnitId = 24,
        }
        /// Makes a unit transmit, for a time that `multiplier` sets.
        RemoteMonitor(0x1D, "remote_monitor") {
            _ = 14, multiplier: u8 = 2, source: UnitId = 24, target: UnitId = 24,
        }
        /// Asks a unit to call back.
        CallAlert(0x1F, "call_alert") {
            _ = 16, target: UnitId = 24, source: UnitId = 24,
        }
        /// Confirms a request. `info` is a source, or if `extended` a WACN and a system.
        Acknowledge(0x20, "acknowledge") {
            info_valid: bool = 1, extended: bool = 1, service: u8 = 6,
            info: Opaque<8> = 32, target: UnitId = 24,
        }
        /// A request must wait.
        Queued(0x21, "queued") {
            info_valid: bool = 1, _ = 1, service: u8 = 6, reason: u8 = 8,
            info: Opaque<6> = 24, target: UnitId = 24,
        }
        /// A radio check, an inhibit or the like. The argument is mostly who asks.
        ExtendedFunction(0x24, "extended_function") {
            function: ExtendedFunction = 16, argument: UnitId = 24, target: UnitId = 24,
        }
        /// A request is turned down.
        Deny(0x27, "deny") {
            info_valid: bool = 1, _ = 1, service: u8 = 6, reason: u8 = 8,
            info: Opaque<6> = 24, target: UnitId = 24,
        }
        /// Answers a request to join a group.
        GroupAffiliationResponse(0x28, "group_affiliation_response") {
            global: bool = 1, _ = 5, result: Outcome = 2, announcement_group: GroupId = 16,
            group: GroupId = 16, target: UnitId = 24,
        }
        /// One of the site's other control channels.
        SecondaryControlExplicit(0x29, "secondary_control_explicit") {
            rfss: u8 = 8, site: u8 = 8, downlink: Channel = 16, _ = 8, uplink: Channel = 16,
            service_class: ServiceClass = 8,
        }
        /// Asks a unit for its group.
        GroupAffiliationQuery(0x2A, "group_affiliation_query") {
            _ = 16, target: UnitId = 24, source: UnitId = 24,
        }
        /// Answers a unit that has moved to this site.
        LocationRegistrationResponse(0x2B, "location_registration_response") {
            _ = 6, result: Outcome = 2, group: GroupId = 16, rfss: u8 = 8, site: u8 = 8,
            target: UnitId = 24,
        }
        /// Answers a registration: `unit` is to use `address`.
        UnitRegistrationResponse(0x2C, "unit_registration_response") {
            _ = 2, result: Outcome = 2, sysid: SystemId = 12,
            unit: UnitId = 24, address: UnitId = 24,
        }
        /// Tells a unit to register.
        UnitRegistrationCommand(0x2D, "unit_registration_command") {
            _ = 16, target: UnitId = 24, source: UnitId = 24,
        }
        /// Tells a unit to authenticate.
        AuthenticationCommand(0x2E, "authentication_command") {
            _ = 8, wacn: Wacn = 20, sysid: SystemId = 12, unit: UnitId = 24,
        }
        /// Confirms that a unit has left.
        DeregistrationAck(0x2F, "deregistration_ack") {
            _ = 8, wacn: Wacn = 20, sysid: SystemId = 12, unit: UnitId = 24,
        }
        /// The time, which aligns Phase 2 channels. `year` counts from 2000.
        SyncBroadcast(0x30, "sync_broadcast") {
            _ = 12, unsynchronized: bool = 1, time_invalid: bool = 1, microslots_unlocked: bool = 1,
            leap_correction: u8 = 2, zone_flag: bool = 1,
            zone_negative: bool = 1, zone_hours: u8 = 4, zone_half_hour: bool = 1,
            year: u8 = 7, month: u8 = 4, day: u8 = 5, hour: u8 = 5, minute: u8 = 6,
            microslot: u16 = 13,
        }
        /// Defines a band whose carriers may hold several channels.
        IdentifierUpdateTdma(0x33, "identifier_update_tdma") {
            identifier: u8 = 4, channel_type: ChannelType = 4, raster: Raster = 56,
        }
        /// Defines a VHF or UHF band.
        IdentifierUpdateVu(0x34, "identifier_update_vu") {
            identifier: u8 = 4, bandwidth: Bandwidth = 4, raster: Raster = 56,
        }
        /// The date and the time of day.
        DateTime(0x35, "date_time") {
            date_valid: bool = 1, time_valid: bool = 1, zone_valid: bool = 1,
            zone_negative: bool = 1, zone_minutes: u16 = 12,
            month: u8 = 4, day: u8 = 5, year: u16 = 13,
            _ = 2, hour: u8 = 5, minute: u8 = 6, second: u8 = 6,
        }
        /// Reads or changes a unit's list of addresses on other systems.
        RoamingAddressCommand(0x36, "roaming_address_command") {
            operation: u8 = 8, wacn: Wacn = 20, sysid: SystemId = 12, unit: UnitId = 24,
        }
        /// The site's services. `twuid` codes how long a working address stays valid.
        SystemServices(0x38, "system_services") {
            twuid: u8 = 8, available: Services = 24, supported: Services = 24, priority: u8 = 8,
        }
        /// Two of the site's other control channels.
        SecondaryControl(0x39, "secondary_control") {
            rfss: u8 = 8, site: u8 = 8,
            channel_a: Channel = 16, service_class_a: ServiceClass = 8,
            channel_b: Channel = 16, service_class_b: ServiceClass = 8,
        }
        /// This site.
        RfssStatus(0x3A, "rfss_status") {
            lra: u8 = 8, _ = 3, networked: bool = 1, sysid: SystemId = 12,
            rfss: u8 = 8, site: u8 = 8, channel: Channel = 16, service_class: ServiceClass = 8,
        }
        /// This network and system.
        NetworkStatus(0x3B, "network_status") {
            lra: u8 = 8, wacn: Wacn = 20, sysid: SystemId = 12,
            channel: Channel = 16, service_class: ServiceClass = 8,
        }
        /// A neighbouring site.
        AdjacentSite(0x3C, "adjacent_site") {
            lra: u8 = 8, status: SiteStatus = 4, sysid: SystemId = 12, rfss: u8 = 8, site: u8 = 8,
            channel: Channel = 16, service_class: ServiceClass = 8,
        }
        /// Defines a band.
        IdentifierUpdate(0x3D, "identifier_update") {
            identifier: u8 = 4, bandwidth: Bandwidth = 9, raster: Raster = 51,
        }

        /// Groups join a patch.
        MotorolaPatchAdd(motorola(0x00), "motorola_patch_add") {
            supergroup: GroupId = 16,
            group_a: GroupId = 16, group_b: GroupId = 16, group_c: GroupId = 16,
        }
        /// Groups leave a patch.
        MotorolaPatchDelete(motorola(0x01), "motorola_patch_delete") {
            supergroup: GroupId = 16,
            group_a: GroupId = 16, group_b: GroupId = 16, group_c: GroupId = 16,
        }
        /// Gives a patch's call a channel; `group` is its supergroup.
        MotorolaPatchGrant(motorola(0x02), "motorola_patch_grant") {
            options: ServiceOptions = 8, channel: Channel = 16,
            group: GroupId = 16, source: UnitId = 24,
        }
        /// Where two patches' calls are; the groups are supergroups.
        MotorolaPatchUpdate(motorola(0x03), "motorola_patch_update") {
            channel_a: Channel = 16, group_a: GroupId = 16,
            channel_b: Channel = 16, group_b: GroupId = 16,
        }
        /// Regroups a unit or locks its selector. The argument is a group or who asks.
        MotorolaExtendedFunction(motorola(0x04), "motorola_extended_function") {
            function: ExtendedFunction = 16, argument: UnitId = 24, target: UnitId = 24,
        }
        /// Concerns the station identification of traffic channels.
        MotorolaTrafficChannelId(motorola(0x05), "motorola_traffic_channel_id") {
            unknown: Opaque<16> = 64,
        }
        /// A request of Motorola's own must wait.
        MotorolaQueued(motorola(0x06), "motorola_queued") {
            info_valid: bool = 1, _ = 1, service: u8 = 6, reason: u8 = 8,
            info: Opaque<6> = 24, target: UnitId = 24,
        }
        /// Such a request is turned down.
        MotorolaDeny(motorola(0x07), "motorola_deny") {
            info_valid: bool = 1, _ = 1, service: u8 = 6, reason: u8 = 8,
            info: Opaque<6> = 24, target: UnitId = 24,
        }
        /// Confirms such a request.
        MotorolaAcknowledge(motorola(0x08), "motorola_acknowledge") {
            _ = 2, service: u8 = 6, _ = 8, source: UnitId = 24, target: UnitId = 24,
        }
        /// How busy the system is.
        MotorolaSystemLoading(motorola(0x09), "motorola_system_loading") {
            unknown: Opaque<16> = 64,
        }
        /// A unit's emergency button was pressed.
        MotorolaEmergencyAlarm(motorola(0x0A), "motorola_emergency_alarm") {
            _ = 24, group: GroupId = 16, source: UnitId = 24,
        }
        /// The call sign, as eight six-bit characters, and the channel that sends it.
        MotorolaStationId(motorola(0x0B), "motorola_station_id") {
            characters: Opaque<12> = 48, channel: Channel = 16,
        }
        /// The control channel is about to close.
        MotorolaControlClosing(motorola(0x0E), "motorola_control_closing") {
            unknown: Opaque<16> = 64,
        }
        /// Where the TDMA data channel is. The layout is inferred from the standard announcement.
        MotorolaTdmaDataChannel(motorola(0x16), "motorola_tdma_data_channel") {
            data_options: u8 = 8, flags: u8 = 8, downlink: Channel = 16, uplink: Channel = 16,
            access: u16 = 16,
        }
        /// Adds a member to a patch, or removes it.
        HarrisRegroup(harris(0x30), "harris_regroup") {
            simulselect: bool = 1, regroup: Regroup = 63,
        }
    }
}
