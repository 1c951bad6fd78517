//! The layouts of Link Control words. Clause numbers are those of TIA-102.AABF-A.

use crate::ids::{AlgorithmId, Channel, GroupId, KeyId, Mfid, SystemId, UnitId, Wacn};
use crate::message::{
    Bandwidth, CallTimer, Characters, Digits, ExtendedFunction, Opaque, PackedText, Position,
    Raster, ServiceClass, ServiceOptions, Services, SiteStatus, messages,
};

/// The SF bit of octet 0.
pub(super) const IMPLICIT: u8 = 0x40;

/// A key is the MFID, then octet 0 without its P bit.
pub(super) const fn explicit(mfid: Mfid, lco: u8) -> u32 {
    (mfid.get() as u32) << 8 | lco as u32
}

pub(super) const fn implicit(lco: u8) -> u32 {
    (IMPLICIT | lco) as u32
}

const fn standard(lco: u8) -> u32 {
    explicit(Mfid::STANDARD, lco)
}

const fn motorola(lco: u8) -> u32 {
    explicit(Mfid::MOTOROLA, lco)
}

const fn harris(lco: u8) -> u32 {
    explicit(Mfid::HARRIS, lco)
}

const fn tait(lco: u8) -> u32 {
    explicit(Mfid::TAIT, lco)
}

messages! {
    /// What a Link Control word says: its octets after the format and any explicit MFID.
    ///
    /// `downlink` is the channel that the site sends on, and `uplink` the one it receives on.
    /// `suid_follows` is the S flag of later editions: a source ID extension comes next.
    pub enum Lc {
        /// 7.3.1: who is talking to which group.
        GroupVoiceUser(standard(0), "group_voice_user") {
            options: ServiceOptions = 8, _ = 7, suid_follows: bool = 1,
            group: GroupId = 16, source: UnitId = 24,
        }
        /// 7.3.2: where two other groups' calls are.
        GroupVoiceUpdate(implicit(2), "group_voice_update") {
            channel_a: Channel = 16, group_a: GroupId = 16,
            channel_b: Channel = 16, group_b: GroupId = 16,
        }
        /// 7.3.3: who is talking to which unit.
        UnitVoiceUser(standard(3), "unit_voice_user") {
            options: ServiceOptions = 8, target: UnitId = 24, source: UnitId = 24,
        }
        /// 7.3.4: where another group's call is.
        GroupVoiceUpdateExplicit(implicit(4), "group_voice_update_explicit") {
            _ = 8, options: ServiceOptions = 8, group: GroupId = 16,
            downlink: Channel = 16, uplink: Channel = 16,
        }
        /// 7.3.5: a unit is being called.
        UnitAnswerRequest(implicit(5), "unit_answer_request") {
            options: ServiceOptions = 8, _ = 7, suid_follows: bool = 1,
            target: UnitId = 24, source: UnitId = 24,
        }
        /// 7.3.6: who is on a telephone call: the source inbound, the target outbound.
        TelephoneVoiceUser(implicit(6), "telephone_voice_user") {
            _ = 8, options: ServiceOptions = 8, _ = 8, timer: CallTimer = 16, address: UnitId = 24,
        }
        /// 7.3.7: a telephone is calling a unit.
        TelephoneAnswerRequest(implicit(7), "telephone_answer_request") {
            digits: Digits = 40, target: UnitId = 24,
        }
        /// 7.3.8: the call is over and the channel is released.
        CallTermination(implicit(15), "call_termination") {
            _ = 40, address: UnitId = 24,
        }
        /// 7.3.9: asks a unit for its group.
        GroupAffiliationQuery(implicit(16), "group_affiliation_query") {
            _ = 16, target: UnitId = 24, source: UnitId = 24,
        }
        /// 7.3.10: tells a unit to register.
        UnitRegistrationCommand(implicit(17), "unit_registration_command") {
            wacn: Wacn = 20, sysid: SystemId = 12, target: UnitId = 24,
        }
        /// 7.3.11: tells a unit to authenticate. Later editions withdrew it.
        UnitAuthenticationCommand(implicit(18), "unit_authentication_command") {
            wacn: Wacn = 20, sysid: SystemId = 12, target: UnitId = 24,
        }
        /// 7.3.12: asks a unit for its status.
        StatusQuery(implicit(19), "status_query") {
            _ = 7, suid_follows: bool = 1, _ = 8, target: UnitId = 24, source: UnitId = 24,
        }
        /// 7.3.18: passes on a unit's status.
        StatusUpdate(implicit(20), "status_update") {
            unit_status: u8 = 8, user_status: u8 = 8, target: UnitId = 24, source: UnitId = 24,
        }
        /// 7.3.19: passes on a short message.
        MessageUpdate(implicit(21), "message_update") {
            message: u16 = 16, target: UnitId = 24, source: UnitId = 24,
        }
        /// 7.3.20: asks a unit to call back.
        CallAlert(implicit(22), "call_alert") {
            _ = 7, suid_follows: bool = 1, _ = 8, target: UnitId = 24, source: UnitId = 24,
        }
        /// 7.3.21: a radio check, an inhibit or the like. The argument is mostly who asks.
        ExtendedFunction(implicit(23), "extended_function") {
            function: ExtendedFunction = 16, argument: UnitId = 24, target: UnitId = 24,
        }
        /// 7.3.22: defines a band.
        IdentifierUpdate(implicit(24), "identifier_update") {
            identifier: u8 = 4, bandwidth: Bandwidth = 9, raster: Raster = 51,
        }
        /// 7.3.26: defines a VHF or UHF band.
        IdentifierUpdateExplicit(implicit(25), "identifier_update_explicit") {
            identifier: u8 = 4, bandwidth: Bandwidth = 4, raster: Raster = 56,
        }
        /// 7.3.13: the site's services, and the lowest priority that it serves.
        SystemServices(implicit(32), "system_services") {
            _ = 13, priority: u8 = 3, available: Services = 24, supported: Services = 24,
        }
        /// 7.3.14: two of the site's other control channels.
        SecondaryControl(implicit(33), "secondary_control") {
            rfss: u8 = 8, site: u8 = 8,
            channel_a: Channel = 16, service_class_a: ServiceClass = 8,
            channel_b: Channel = 16, service_class_b: ServiceClass = 8,
        }
        /// 7.3.15: a neighbouring site.
        AdjacentSite(implicit(34), "adjacent_site") {
            lra: u8 = 8, status: SiteStatus = 4, sysid: SystemId = 12, rfss: u8 = 8, site: u8 = 8,
            channel: Channel = 16, service_class: ServiceClass = 8,
        }
        /// 7.3.16: this site. The standard reserves `networked`, so it should be sent as false.
        RfssStatus(implicit(35), "rfss_status") {
            lra: u8 = 8, _ = 3, networked: bool = 1, sysid: SystemId = 12,
            rfss: u8 = 8, site: u8 = 8, channel: Channel = 16, service_class: ServiceClass = 8,
        }
        /// 7.3.17: this network and system.
        NetworkStatus(implicit(36), "network_status") {
            _ = 8, wacn: Wacn = 20, sysid: SystemId = 12,
            channel: Channel = 16, service_class: ServiceClass = 8,
        }
        /// 7.3.23: how the control channel is encrypted. Later editions withdrew it.
        ProtectionParameters(implicit(37), "protection_parameters") {
            _ = 16, algorithm: AlgorithmId = 8, key: KeyId = 16, target: UnitId = 24,
        }
        /// 7.3.24: one of the site's other control channels.
        SecondaryControlExplicit(implicit(38), "secondary_control_explicit") {
            rfss: u8 = 8, site: u8 = 8, downlink: Channel = 16, uplink: Channel = 16,
            service_class: ServiceClass = 8,
        }
        /// 7.3.25: a neighbouring site.
        AdjacentSiteExplicit(implicit(39), "adjacent_site_explicit") {
            lra: u8 = 8, downlink: Channel = 16, rfss: u8 = 8, site: u8 = 8, uplink: Channel = 16,
            status: SiteStatus = 4,
        }
        /// 7.3.27: this site. Here alone the uplink comes first.
        RfssStatusExplicit(implicit(40), "rfss_status_explicit") {
            lra: u8 = 8, uplink: Channel = 16, rfss: u8 = 8, site: u8 = 8, downlink: Channel = 16,
            service_class: ServiceClass = 8,
        }
        /// 7.3.28: this network and system.
        NetworkStatusExplicit(implicit(41), "network_status_explicit") {
            wacn: Wacn = 20, sysid: SystemId = 12, downlink: Channel = 16, uplink: Channel = 16,
        }

        /// Later editions: the full identity of the source of the word before.
        SourceIdExtension(implicit(9), "source_id_extension") {
            _ = 8, wacn: Wacn = 20, sysid: SystemId = 12, source: UnitId = 24,
        }
        /// Later editions: a unit call whose source is from another system.
        UnitVoiceUserExtended(implicit(10), "unit_voice_user_extended") {
            _ = 7, suid_follows: bool = 1, options: ServiceOptions = 8,
            target: UnitId = 24, source: UnitId = 24,
        }
        /// Later editions: a status update that a source ID extension follows.
        StatusUpdateExtended(implicit(26), "status_update_extended") {
            unit_status: u8 = 8, user_status: u8 = 8, target: UnitId = 24, source: UnitId = 24,
        }
        /// Later editions: a message update that a source ID extension follows.
        MessageUpdateExtended(implicit(27), "message_update_extended") {
            message: u16 = 16, target: UnitId = 24, source: UnitId = 24,
        }
        /// Later editions: an extended function that a source ID extension follows.
        ExtendedFunctionExtended(implicit(28), "extended_function_extended") {
            function: ExtendedFunction = 16, argument: UnitId = 24, target: UnitId = 24,
        }
        /// Later editions: trunking has failed and the channel works as a conventional one.
        ConventionalFallback(standard(42), "conventional_fallback") {
            t_flag: bool = 1, n_flag: bool = 1, _ = 6, fallback_ids: Vec<u8> = 8,
        }

        /// Who is talking to a patch; `group` is its supergroup.
        MotorolaPatchVoiceUser(motorola(0x00), "motorola_patch_voice_user") {
            options: ServiceOptions = 8, _ = 7, suid_follows: bool = 1,
            group: GroupId = 16, source: UnitId = 24,
        }
        /// Where a patch's call is; `group` is its supergroup.
        MotorolaPatchUpdate(motorola(0x01), "motorola_patch_update") {
            options: ServiceOptions = 8, group: GroupId = 16, _ = 16, channel: Channel = 16,
        }
        /// The site has lost its controller.
        MotorolaFailsoft(motorola(0x02), "motorola_failsoft") {}
        /// Groups join a patch.
        MotorolaPatchAdd(motorola(0x03), "motorola_patch_add") {
            supergroup: GroupId = 16, group_a: GroupId = 16, group_b: GroupId = 16,
        }
        /// Groups leave a patch. Words from the air that set `reserved` bits may mean otherwise.
        MotorolaPatchDelete(motorola(0x04), "motorola_patch_delete") {
            supergroup: GroupId = 16, group_a: GroupId = 16, group_b: GroupId = 16,
        }
        /// The site's call sign, as eight six-bit characters.
        MotorolaStationId(motorola(0x05), "motorola_station_id") { characters: Opaque<12> = 48 }
        /// Where the talker is.
        MotorolaUnitGps(motorola(0x06), "motorola_unit_gps") {
            _ = 8, position: Position = 48,
        }
        /// A unit's emergency button was pressed.
        MotorolaEmergencyAlarm(motorola(0x0A), "motorola_emergency_alarm") {
            group: GroupId = 16, _ = 16, source: UnitId = 24,
        }
        /// A unit has stopped talking.
        MotorolaTalkerFinished(motorola(0x0F), "motorola_talker_finished") {
            unknown: Opaque<8> = 32, source: UnitId = 24,
        }
        /// Announces the blocks of a talker alias.
        MotorolaAliasHeader(motorola(0x15), "motorola_alias_header") {
            group: GroupId = 16, blocks: u8 = 8, format: u8 = 8, unknown: Opaque<2> = 8,
            sequence: u8 = 4, check: Opaque<3> = 12,
        }
        /// A piece of a talker alias, whose text is obfuscated.
        MotorolaAliasBlock(motorola(0x17), "motorola_alias_block") {
            block: u8 = 8, sequence: u8 = 4, fragment: Opaque<11> = 44,
        }
        /// Sends a unit back to the control channel.
        HarrisReturnToControl(harris(0x0A), "harris_return_to_control") {
            unknown: Opaque<2> = 8, source: UnitId = 24, target: UnitId = 24,
        }
        /// The first half of the talker's position.
        HarrisTalkerGps1(harris(0x2A), "harris_talker_gps_1") { payload: [u8; 7] = 56 }
        /// Its second half.
        HarrisTalkerGps2(harris(0x2B), "harris_talker_gps_2") { payload: [u8; 7] = 56 }
        /// Characters 1 to 7 of a talker alias.
        HarrisAlias1(harris(0x32), "harris_alias_1") { text: Characters = 56 }
        /// Characters 8 to 14 of a talker alias.
        HarrisAlias2(harris(0x33), "harris_alias_2") { text: Characters = 56 }
        /// Characters 15 to 21 of a talker alias, or on some systems 1 to 7 again.
        HarrisAlias3(harris(0x34), "harris_alias_3") { text: Characters = 56 }
        /// Characters 22 to 28 of a talker alias, or on some systems 8 to 14 again.
        HarrisAlias4(harris(0x35), "harris_alias_4") { text: Characters = 56 }
        /// The talker's name.
        TaitAlias(tait(0x00), "tait_alias") { text: PackedText = 56 }
        /// The talker's identity on its home system.
        TaitSourceId(tait(0x01), "tait_source_id") {
            wacn: Wacn = 20, sysid: SystemId = 12, source: UnitId = 24,
        }
    }
}
