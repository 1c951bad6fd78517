//! The layouts that only Phase 2 has. A first `_ = 8` is often a message's length octet.

use super::{Alias, DataChannels, Filler, Octets, Page, Regroup, Text};
use crate::ids::{AlgorithmId, Channel, GroupId, KeyId, Mfid, Nac, SystemId, UnitId, Wacn};
use crate::message::{
    CallTimer, ChannelType, Opaque, Outcome, Raster, ServiceClass, ServiceOptions, SiteStatus,
    messages,
};

/// In the key of a layout that only radios send.
pub(super) const INBOUND: u32 = 1 << 16;

/// In the key of the layout that a message has when it is not of its usual length.
pub(super) const OTHER_LENGTH: u32 = 1 << 17;
pub(super) const HARRIS_ALIAS: u32 = harris(0xA8);

/// The standard opcodes whose layouts serve both directions.
pub(super) const BOTH_WAYS: [u8; 8] = [0x00, 0x01, 0x02, 0x03, 0x08, 0x10, 0x21, 0x22];

/// Outbound opcodes whose fields are those of the trunking block with the opcode 0x40 lower.
#[rustfmt::skip]
pub(super) const AS_BLOCK: [u8; 30] = [
    0x40, 0x42, 0x44, 0x46, 0x48, 0x49, 0x54, 0x58, 0x5A, 0x5C, 0x5F, 0x60, 0x61, 0x64, 0x67,
    0x68, 0x6A, 0x6B, 0x6C, 0x6D, 0x6F, 0x70, 0x73, 0x74, 0x78, 0x79, 0x7A, 0x7C, 0x7D, 0x75,
];

const fn motorola(opcode: u32) -> u32 {
    (Mfid::MOTOROLA.get() as u32) << 8 | opcode
}

const fn harris(opcode: u32) -> u32 {
    (Mfid::HARRIS.get() as u32) << 8 | opcode
}

messages! {
    /// The fields of the two PDUs that hold no messages. A key is the PDU's type.
    pub enum PushToTalk {
        /// A transmission begins. `group` is zero in a unit call.
        Start(1, "ptt") {
            mi: [u8; 9] = 72, algorithm: AlgorithmId = 8, key_id: KeyId = 16,
            source: UnitId = 24, group: GroupId = 16,
        }
        /// It is over. A site sends the address of all units as `source`.
        End(2, "end_ptt") {
            _ = 4, colour: Nac = 12, _ = 80, source: UnitId = 24, group: GroupId = 16,
        }
    }
}

messages! {
    /// A MAC message after its opcode and MFID. A key is the MFID, then the opcode.
    ///
    /// `wacn`, `sysid` and `unit` together are the caller's identity on its home system.
    pub enum Tdma {
        /// Nothing more follows in this PDU.
        Null(0x00, "null") {}
        /// Who talks to which group.
        GroupVoiceUser(0x01, "group_voice_user") {
            options: ServiceOptions = 8, group: GroupId = 16, source: UnitId = 24,
        }
        /// Who talks to which radio.
        UnitVoiceUser(0x02, "unit_voice_user") {
            options: ServiceOptions = 8, target: UnitId = 24, source: UnitId = 24,
        }
        /// Which radio is on the telephone.
        TelephoneVoiceUser(0x03, "telephone_voice_user") {
            options: ServiceOptions = 8, timer: CallTimer = 16, address: UnitId = 24,
        }
        /// Where three groups' calls are.
        GroupVoiceUpdateMultiple(0x05, "group_voice_update_multiple") {
            options_a: ServiceOptions = 8, channel_a: Channel = 16, group_a: GroupId = 16,
            options_b: ServiceOptions = 8, channel_b: Channel = 16, group_b: GroupId = 16,
            options_c: ServiceOptions = 8, channel_c: Channel = 16, group_c: GroupId = 16,
        }
        /// Padding that keeps a clear burst modulated.
        Fill(0x08, "fill") { _ = 8, count: Filler = 8 }
        /// More of a message that is too long for one PDU.
        Continuation(0x10, "continuation") { _ = 8, payload: Octets = 8 }
        /// Calls members of up to four groups back to the control channel.
        GroupPage(0x11, "group_page") { _ = 6, groups: Page<GroupId> = 16 }
        /// Calls up to four radios back to the control channel.
        UnitPage(0x12, "unit_page") {
            urgent_a: bool = 1, urgent_b: bool = 1, urgent_c: bool = 1, urgent_d: bool = 1,
            _ = 2, units: Page<UnitId> = 24,
        }
        /// Who talks to which group, from another system.
        GroupVoiceUserExtended(0x21, "group_voice_user_extended") {
            options: ServiceOptions = 8, group: GroupId = 16, source: UnitId = 24,
            wacn: Wacn = 20, sysid: SystemId = 12, unit: UnitId = 24,
        }
        /// Who talks to which radio, from another system.
        UnitVoiceUserExtended(0x22, "unit_voice_user_extended") {
            options: ServiceOptions = 8, target: UnitId = 24, source: UnitId = 24,
            wacn: Wacn = 20, sysid: SystemId = 12, unit: UnitId = 24,
        }
        /// Where two groups' calls are.
        GroupVoiceUpdateMultipleExplicit(0x25, "group_voice_update_multiple_explicit") {
            options_a: ServiceOptions = 8, downlink_a: Channel = 16, uplink_a: Channel = 16,
            group_a: GroupId = 16,
            options_b: ServiceOptions = 8, downlink_b: Channel = 16, uplink_b: Channel = 16,
            group_b: GroupId = 16,
        }
        /// How well the site hears a radio. `level` is in steps of 3 dB, with 1 % errors at 6.
        PowerControl(0x30, "power_control") { target: UnitId = 24, level: u8 = 4, ber: u8 = 4 }
        /// Tells a radio to stop talking.
        Release(0x31, "release") {
            forced: bool = 1, call_or_audio: bool = 1, _ = 6, target: UnitId = 24,
            _ = 4, colour: Nac = 12,
        }
        /// A unit is being called.
        UnitAnswerRequest(0x45, "unit_answer_request") {
            options: ServiceOptions = 8, target: UnitId = 24, source: UnitId = 24,
        }
        /// This network and system, and with `colour` the scrambler's whole seed.
        NetworkStatus(0x7B, "network_status") {
            lra: u8 = 8, wacn: Wacn = 20, sysid: SystemId = 12, channel: Channel = 16,
            service_class: ServiceClass = 8, _ = 4, colour: Nac = 12,
        }
        /// Who talks to which patch; `group` is its supergroup. It has no service options.
        PatchVoiceUser(0x90, "patch_voice_user") { group: GroupId = 16, source: UnitId = 24 }
        /// Gives a group's call a channel.
        GroupVoiceGrantExplicit(0xC0, "group_voice_grant_explicit") {
            options: ServiceOptions = 8, downlink: Channel = 16, uplink: Channel = 16,
            group: GroupId = 16, source: UnitId = 24,
        }
        /// Where a group's call is.
        GroupVoiceUpdateExplicit(0xC3, "group_voice_update_explicit") {
            options: ServiceOptions = 8, downlink: Channel = 16, uplink: Channel = 16,
            group: GroupId = 16,
        }
        /// Gives a unit call a channel.
        UnitVoiceGrantExtended(0xC4, "unit_voice_grant_extended") {
            downlink: Channel = 16, uplink: Channel = 16,
            wacn: Wacn = 20, sysid: SystemId = 12, unit: UnitId = 24, target: UnitId = 24,
        }
        /// Where a unit call is.
        UnitVoiceUpdateExtended(0xC6, "unit_voice_update_extended") {
            downlink: Channel = 16, uplink: Channel = 16,
            wacn: Wacn = 20, sysid: SystemId = 12, unit: UnitId = 24, target: UnitId = 24,
        }
        /// Where a unit call is. The target follows in a continuation.
        UnitVoiceUpdateFirst(0xC7, "unit_voice_update_first") {
            _ = 8, total: u8 = 8, options: ServiceOptions = 8, source: UnitId = 24,
            wacn: Wacn = 20, sysid: SystemId = 12, unit: UnitId = 24,
            downlink: Channel = 16, uplink: Channel = 16,
        }
        /// Gives a telephone call a channel.
        TelephoneVoiceGrantExplicit(0xC8, "telephone_voice_grant_explicit") {
            _ = 8, options: ServiceOptions = 8, downlink: Channel = 16, uplink: Channel = 16,
            timer: CallTimer = 16, address: UnitId = 24,
        }
        /// Where a telephone call is.
        TelephoneVoiceUpdateExplicit(0xC9, "telephone_voice_update_explicit") {
            _ = 8, options: ServiceOptions = 8, downlink: Channel = 16, uplink: Channel = 16,
            timer: CallTimer = 16, address: UnitId = 24,
        }
        /// Gives a unit call a channel. The target follows in a continuation.
        UnitVoiceGrantFirst(0xCF, "unit_voice_grant_first") {
            _ = 8, total: u8 = 8, options: ServiceOptions = 8, source: UnitId = 24,
            wacn: Wacn = 20, sysid: SystemId = 12, unit: UnitId = 24,
            downlink: Channel = 16, uplink: Channel = 16,
        }
        /// Where the data channel is.
        DataChannelAnnouncement(0xD6, "data_channel_announcement") {
            data_options: u8 = 8, flags: u8 = 8, downlink: Channel = 16, uplink: Channel = 16,
            access: u16 = 16,
        }
        /// Answers a request to join a group of another system, where it is `home_group`.
        GroupAffiliationResponseExtended(0xE8, "group_affiliation_response_extended") {
            _ = 8, global: bool = 1, _ = 5, result: Outcome = 2, announcement_group: GroupId = 16,
            group: GroupId = 16, wacn: Wacn = 20, sysid: SystemId = 12, home_group: GroupId = 16,
            target: UnitId = 24,
        }
        /// One of the site's other control channels.
        SecondaryControlExplicit(0xE9, "secondary_control_explicit") {
            rfss: u8 = 8, site: u8 = 8, downlink: Channel = 16, uplink: Channel = 16,
            service_class: ServiceClass = 8,
        }
        /// Answers a visitor's registration: `unit` is to use `address`.
        UnitRegistrationResponseExtended(0xEC, "unit_registration_response_extended") {
            _ = 14, result: Outcome = 2, wacn: Wacn = 20, sysid: SystemId = 12, unit: UnitId = 24,
            address: UnitId = 24,
        }
        /// Defines another system's band.
        IdentifierUpdateTdmaExtended(0xF3, "identifier_update_tdma_extended") {
            _ = 8, identifier: u8 = 4, channel_type: ChannelType = 4, raster: Raster = 56,
            wacn: Wacn = 20, sysid: SystemId = 12,
        }
        /// This site.
        RfssStatusExplicit(0xFA, "rfss_status_explicit") {
            lra: u8 = 8, _ = 3, networked: bool = 1, sysid: SystemId = 12, rfss: u8 = 8, site: u8 = 8,
            downlink: Channel = 16, uplink: Channel = 16, service_class: ServiceClass = 8,
        }
        /// This network and system, and with `colour` the scrambler's whole seed.
        NetworkStatusExplicit(0xFB, "network_status_explicit") {
            lra: u8 = 8, wacn: Wacn = 20, sysid: SystemId = 12,
            downlink: Channel = 16, uplink: Channel = 16,
            service_class: ServiceClass = 8, _ = 4, colour: Nac = 12,
        }
        /// A neighbouring site.
        AdjacentSiteExplicit(0xFC, "adjacent_site_explicit") {
            lra: u8 = 8, status: SiteStatus = 4, sysid: SystemId = 12, rfss: u8 = 8, site: u8 = 8,
            downlink: Channel = 16, uplink: Channel = 16, service_class: ServiceClass = 8,
        }
        /// A neighbouring site of another network.
        AdjacentSiteExtended(0xFE, "adjacent_site_extended") {
            _ = 8, lra: u8 = 8, status: SiteStatus = 4, sysid: SystemId = 12,
            rfss: u8 = 8, site: u8 = 8, downlink: Channel = 16, uplink: Channel = 16,
            service_class: ServiceClass = 8, wacn: Wacn = 20,
        }

        /// A radio asks for a channel for a group's call.
        GroupVoiceRequest(INBOUND | 0x41, "group_voice_request") {
            options: ServiceOptions = 8, group: GroupId = 16, source: UnitId = 24,
        }

        /// Who talks to which patch; `group` is its supergroup.
        MotorolaPatchVoiceUser(motorola(0x80), "motorola_patch_voice_user") {
            options: ServiceOptions = 8, group: GroupId = 16, source: UnitId = 24,
        }
        /// Groups join a patch.
        MotorolaPatchAdd(motorola(0x81), "motorola_patch_add") {
            _ = 8, supergroup: GroupId = 16, groups: Vec<GroupId> = 16,
        }
        /// Where a patch's call is; `group` is its supergroup.
        MotorolaPatchUpdate(motorola(0x83), "motorola_patch_update") {
            options: ServiceOptions = 8, group: GroupId = 16, channel: Channel = 16,
        }
        /// The site's call sign, as eight six-bit characters.
        MotorolaStationId(motorola(0x85), "motorola_station_id") {
            _ = 8, characters: Opaque<12> = 48,
        }
        /// Groups leave a patch.
        MotorolaPatchDelete(motorola(0x89), "motorola_patch_delete") {
            _ = 8, supergroup: GroupId = 16, groups: Vec<GroupId> = 16,
        }
        /// Where the TDMA data channels are.
        MotorolaDataChannels(motorola(0x8B), "motorola_data_channels") {
            _ = 8, channels: DataChannels = 24,
        }
        /// The start of a talker alias, whose text is obfuscated.
        MotorolaAliasHeader(motorola(0x91), "motorola_alias_header") { _ = 8, payload: Octets = 8 }
        /// More of a talker alias.
        MotorolaAliasBlock(motorola(0x95), "motorola_alias_block") { _ = 8, payload: Octets = 8 }
        /// Who talks to which patch, from another system.
        MotorolaPatchVoiceUserExtended(motorola(0xA0), "motorola_patch_voice_user_extended") {
            _ = 8, options: ServiceOptions = 8, group: GroupId = 16, source: UnitId = 24,
            wacn: Wacn = 20, sysid: SystemId = 12, unit: UnitId = 24,
        }
        /// Gives a patch's call a channel; `group` is its supergroup.
        MotorolaPatchGrant(motorola(0xA3), "motorola_patch_grant") {
            _ = 8, options: ServiceOptions = 8, channel: Channel = 16,
            group: GroupId = 16, source: UnitId = 24,
        }
        /// The same, with the uplink.
        MotorolaPatchGrantExplicit(motorola(0xA4), "motorola_patch_grant_explicit") {
            _ = 8, options: ServiceOptions = 8, downlink: Channel = 16, uplink: Channel = 16,
            group: GroupId = 16, source: UnitId = 24,
        }
        /// Where two patches' calls are; the groups are supergroups.
        MotorolaPatchGrantUpdate(motorola(0xA5), "motorola_patch_grant_update") {
            _ = 8, channel_a: Channel = 16, group_a: GroupId = 16,
            channel_b: Channel = 16, group_b: GroupId = 16,
        }
        /// A request of Motorola's own must wait.
        MotorolaQueued(motorola(0xA6), "motorola_queued") {
            _ = 8, info_valid: bool = 1, _ = 1, service: u8 = 6, reason: u8 = 8,
            info: Opaque<6> = 24, target: UnitId = 24,
        }
        /// Such a request is turned down.
        MotorolaDeny(motorola(0xA7), "motorola_deny") {
            _ = 8, info_valid: bool = 1, _ = 1, service: u8 = 6, reason: u8 = 8,
            info: Opaque<6> = 24, target: UnitId = 24,
        }
        /// Gives a unit a data channel.
        HarrisDataGrant(harris(0xA0), "harris_data_grant") {
            _ = 8, unknown: Opaque<2> = 8, channel: Channel = 16, target: UnitId = 24,
        }
        /// The talker's name, in the usual 14 characters.
        HarrisAlias(HARRIS_ALIAS, "harris_alias") { _ = 8, text: Alias = 112 }
        /// The talker's name, in more characters or fewer.
        HarrisAliasOtherLength(OTHER_LENGTH | HARRIS_ALIAS, "harris_alias") { _ = 8, text: Text = 8 }
        /// The talker's position: see [`Fix::from_harris`](crate::talker::Fix::from_harris).
        HarrisTalkerGps(harris(0xAA), "harris_talker_gps") { _ = 8, payload: Octets = 8 }
        /// Gives two units a data channel.
        HarrisUnitDataGrant(harris(0xAC), "harris_unit_data_grant") {
            _ = 8, unknown: Opaque<2> = 8, channel: Channel = 16,
            target: UnitId = 24, source: UnitId = 24,
        }
        /// Sets up a patch, or takes it down.
        HarrisRegroup(harris(0xB0), "harris_regroup") {
            _ = 8, simulselect: bool = 1, regroup: Regroup = 1,
        }
    }
}
