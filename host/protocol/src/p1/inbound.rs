//! The layouts of the trunking blocks that a radio sends.

use crate::ids::{GroupId, SystemId, UnitId, Wacn};
use crate::message::{Answer, ExtendedFunction, Opaque, ServiceOptions, messages};

messages! {
    /// The 64 bits of arguments of a block from a radio. A key is the MFID, then the opcode.
    ///
    /// `service` is the opcode of the message that is being answered or withdrawn.
    pub enum Inbound {
        /// Asks for a channel for a group's call.
        GroupVoiceRequest(0x00, "group_voice_request") {
            options: ServiceOptions = 8, _ = 16, group: GroupId = 16, source: UnitId = 24,
        }
        /// Asks for a channel for a unit call.
        UnitVoiceRequest(0x04, "unit_voice_request") {
            options: ServiceOptions = 8, _ = 8, target: UnitId = 24, source: UnitId = 24,
        }
        /// Takes or turns down a unit call.
        UnitAnswerResponse(0x05, "unit_answer_response") {
            options: ServiceOptions = 8, answer: Answer = 8,
            target: UnitId = 24, source: UnitId = 24,
        }
        /// Reports a status. The layout is that of the site's echo.
        StatusUpdateRequest(0x18, "status_update_request") {
            unit_status: u8 = 8, user_status: u8 = 8, target: UnitId = 24, source: UnitId = 24,
        }
        /// Sends a short message. The layout is that of the site's echo.
        MessageUpdateRequest(0x1C, "message_update_request") {
            message: u16 = 16, target: UnitId = 24, source: UnitId = 24,
        }
        /// Asks a unit to call back. The layout is that of the site's echo.
        CallAlertRequest(0x1F, "call_alert_request") {
            _ = 16, target: UnitId = 24, source: UnitId = 24,
        }
        /// Confirms a message.
        UnitAcknowledge(0x20, "unit_acknowledge") {
            _ = 2, service: u8 = 6, _ = 8, target: UnitId = 24, source: UnitId = 24,
        }
        /// Withdraws a request.
        CancelRequest(0x23, "cancel_request") {
            info_valid: bool = 1, _ = 1, service: u8 = 6, reason: u8 = 8,
            info: Opaque<6> = 24, source: UnitId = 24,
        }
        /// Answers a radio check, an inhibit or the like. The layout is that of the command.
        ExtendedFunctionResponse(0x24, "extended_function_response") {
            function: ExtendedFunction = 16, argument: UnitId = 24, source: UnitId = 24,
        }
        /// The emergency button was pressed.
        EmergencyAlarm(0x27, "emergency_alarm") {
            info: Opaque<4> = 16, _ = 8, group: GroupId = 16, source: UnitId = 24,
        }
        /// Asks to join a group.
        GroupAffiliationRequest(0x28, "group_affiliation_request") {
            _ = 12, sysid: SystemId = 12, group: GroupId = 16, source: UnitId = 24,
        }
        /// Says which group the radio is in.
        GroupAffiliationQueryResponse(0x29, "group_affiliation_query_response") {
            _ = 8, announcement_group: GroupId = 16, group: GroupId = 16, source: UnitId = 24,
        }
        /// The radio is leaving.
        DeregistrationRequest(0x2B, "deregistration_request") {
            _ = 8, wacn: Wacn = 20, sysid: SystemId = 12, unit: UnitId = 24,
        }
        /// Asks for an address.
        UnitRegistrationRequest(0x2C, "unit_registration_request") {
            emergency: bool = 1, capabilities: u8 = 7,
            wacn: Wacn = 20, sysid: SystemId = 12, unit: UnitId = 24,
        }
        /// The radio has moved here from the area `lra`.
        LocationRegistrationRequest(0x2D, "location_registration_request") {
            emergency: bool = 1, capabilities: u8 = 7, _ = 8, lra: u8 = 8,
            group: GroupId = 16, source: UnitId = 24,
        }
    }
}
