use std::collections::HashSet;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};

use super::super::Direction::{self, Inbound, Outbound};
use super::super::testing::octets;
use super::*;
use crate::message::Message;

/// The PDU's JSON, after checking that it gives the octets back, directly and through JSON.
fn round_trip(sent: &[u8], direction: Direction) -> Value {
    let pdu = Pdu::parse(sent, direction);
    let json = pdu.to_json();
    assert_eq!(pdu.emit(sent.len()).as_deref(), Ok(sent), "{json:?}");
    let rebuilt = Pdu::from_json(&json, direction).and_then(|pdu| pdu.emit(sent.len()));
    assert_eq!(rebuilt.as_deref(), Ok(sent), "{json:?}");
    json.into()
}

fn assert_has(found: &Value, wanted: Value) {
    for (key, value) in wanted.as_object().unwrap() {
        assert_eq!(&found[key], value, "{key} in {found}");
    }
}

/// Messages written out from their layouts. Channels are 100A and 200B, the group is 04D2, the
/// target 001E61, the source 0F4240, and the home identity BEE00.14C.0000FF.
#[rustfmt::skip]
fn examples() -> Vec<(&'static str, &'static str, Value)> {
    let (down, up, group, target, source) = (0x100A, 0x200B, 1234, 7777, 1_000_000);
    let pair = json!({"target": target, "source": source});
    vec![
        ("00", "null", json!({})),
        ("01 84 04D2 0F4240", "group_voice_user", json!({"emergency": true, "priority": 4, "group": group, "source": source})),
        ("02 44 001E61 0F4240", "unit_voice_user", json!({"encrypted": true, "target": target, "source": source})),
        ("03 04 0258 001E61", "telephone_voice_user", json!({"timer": 60.0, "address": target})),
        ("05 04100A0001 04100B0002 87200B04D2", "group_voice_update_multiple", json!({"channel_a": down, "group_b": 2, "emergency_c": true, "channel_c": up, "group_c": group})),
        ("08 05 888888", "fill", json!({"count": 3})),
        ("10 05 ABCDEF", "continuation", json!({"payload": "ABCDEF"})),
        ("11 01 04D2 0002", "group_page", json!({"groups": [group, 2]})),
        ("12 41 001E61 0F4240", "unit_page", json!({"urgent_a": false, "urgent_b": true, "units": [target, source]})),
        ("21 04 04D2 0F4240 BEE0014C0000FF", "group_voice_user_extended", json!({"group": group, "source": source, "wacn": 0xBEE00, "sysid": 0x14C, "unit": 255})),
        ("22 04 001E61 0F4240 BEE0014C0000FF", "unit_voice_user_extended", json!({"target": target, "source": source, "sysid": 0x14C, "unit": 255})),
        ("25 04100A200B0001 04100B200C04D2", "group_voice_update_multiple_explicit", json!({"downlink_a": down, "uplink_a": up, "group_a": 1, "uplink_b": 0x200C, "group_b": group})),
        ("30 001E61 62", "power_control", json!({"target": target, "level": 6, "ber": 2})),
        ("31 80 001E61 0293", "release", json!({"forced": true, "call_or_audio": false, "target": target, "colour": 0x293})),
        ("40 04 100A 04D2 0F4240", "group_voice_grant", json!({"channel": down, "group": group, "source": source})),
        ("42 100A 04D2 200B 0002", "group_voice_update", json!({"channel_a": down, "group_a": group, "channel_b": up})),
        ("44 100A 001E61 0F4240", "unit_voice_grant", pair.clone()),
        ("45 04 001E61 0F4240", "unit_answer_request", pair.clone()),
        ("46 100A 001E61 0F4240", "unit_voice_update", pair.clone()),
        ("48 0A 04 100A 0258 001E61", "telephone_voice_grant", json!({"channel": down, "timer": 60.0, "address": target})),
        ("49 0A 04 100A 0258 001E61", "telephone_voice_update", json!({"channel": down, "address": target})),
        ("58 0A 0102 001E61 0F4240", "status_update", json!({"unit_status": 1, "user_status": 2, "target": target})),
        ("5A 001E61 0F4240", "status_query", pair.clone()),
        ("5C 0A 0102 001E61 0F4240", "message_update", json!({"message": 258, "source": source})),
        ("5F 001E61 0F4240", "call_alert", pair.clone()),
        ("64 007F 0F4240 001E61", "extended_function", json!({"function": "inhibit", "target": target})),
        ("67 00 30 000000 001E61", "deny", json!({"reason": 0x30, "target": target})),
        ("68 0A 82 0002 04D2 001E61", "group_affiliation_response", json!({"result": "denied", "group": group, "target": target})),
        ("6A 001E61 0F4240", "group_affiliation_query", pair.clone()),
        ("6B 0A 01 04D2 05 09 001E61", "location_registration_response", json!({"result": "failed", "group": group, "site": 9, "target": target})),
        ("6C 0A 314C 0000FF 001E61", "unit_registration_response", json!({"result": "refused", "sysid": 0x14C, "unit": 255, "address": target})),
        ("6D 001E61 0F4240", "unit_registration_command", pair),
        ("6F 09 BEE0014C0000FF", "deregistration_ack", json!({"wacn": 0xBEE00, "unit": 255})),
        ("70 09 00 00 3595 3C 0005", "sync_broadcast", json!({"year": 26, "month": 12, "day": 21, "hour": 7, "minute": 32, "microslot": 5})),
        ("73 833840640A250BC0", "identifier_update_tdma", json!({"identifier": 8, "slots": 2, "base": 851_000_000, "offset": -45_000_000})),
        ("7B 04 92715 1F8 825A 70 002C", "network_status", json!({"wacn": 0x92715, "sysid": 0x1F8, "channel": 0x825A, "colour": 0x2C})),
        ("C0 04 100A 200B 04D2 0F4240", "group_voice_grant_explicit", json!({"downlink": down, "uplink": up, "group": group, "source": source})),
        ("C3 04 100A 200B 04D2", "group_voice_update_explicit", json!({"downlink": down, "uplink": up, "group": group})),
        ("C4 100A 200B BEE0014C0000FF 001E61", "unit_voice_grant_extended", json!({"uplink": up, "unit": 255, "target": target})),
        ("C6 100A 200B BEE0014C0000FF 001E61", "unit_voice_update_extended", json!({"downlink": down, "wacn": 0xBEE00, "target": target})),
        ("E9 05 09 100A 200B 70", "secondary_control_explicit", json!({"rfss": 5, "site": 9, "downlink": down, "uplink": up})),
        ("F3 0E 833840640A250BC0 BEE0014C", "identifier_update_tdma_extended", json!({"identifier": 8, "spacing": 12_500, "wacn": 0xBEE00, "sysid": 0x14C})),
        ("FA 01 114C 05 09 100A 200B 70", "rfss_status_explicit", json!({"networked": true, "sysid": 0x14C, "site": 9, "uplink": up})),
        ("FB 01 BEE0014C 100A 200B 70 0293", "network_status_explicit", json!({"wacn": 0xBEE00, "uplink": up, "colour": 0x293})),
        ("FC 01 314C 05 1E 100A 200B 70", "adjacent_site_explicit", json!({"sysid": 0x14C, "site": 30, "downlink": down})),
        ("80 90 04 04D2 0F4240", "motorola_patch_voice_user", json!({"group": group, "source": source})),
        ("81 90 09 04D2 0001 0002", "motorola_patch_add", json!({"supergroup": group, "groups": [1, 2]})),
        ("83 90 04 04D2 100A", "motorola_patch_update", json!({"group": group, "channel": down})),
        ("89 90 07 04D2 0001", "motorola_patch_delete", json!({"supergroup": group, "groups": [1]})),
        ("91 90 11 0102030405060708090A0B0C0D0E", "motorola_alias_header", json!({"payload": "0102030405060708090A0B0C0D0E"})),
        ("95 90 11 0102030405060708090A0B0C0D0E", "motorola_alias_block", json!({"payload": "0102030405060708090A0B0C0D0E"})),
        ("A3 90 0B 04 100A 04D2 0F4240", "motorola_patch_grant", json!({"channel": down, "group": group, "source": source})),
        ("A4 90 0D 04 100A 200B 04D2 0F4240", "motorola_patch_grant_explicit", json!({"uplink": up, "group": group, "source": source})),
        ("A5 90 0B 100A 04D2 200B 0002", "motorola_patch_grant_update", json!({"group_a": group, "channel_b": up, "group_b": 2})),
        ("A8 A4 11 454E47494E452037202020202020", "harris_alias", json!({"text": "ENGINE 7      "})),
        ("AA A4 11 06CC031E150E8A53C0E69200061C", "harris_talker_gps", json!({"payload": "06CC031E150E8A53C0E69200061C"})),
        ("B0 A4 0E 2B 04D2 0001 001E61 0F4240", "harris_regroup", json!({"sequence": 11, "supergroup": group, "units": [target, source]})),
        ("90 00 0384 001B59", "patch_voice_user", json!({"group": 900, "source": 7001})),
        ("90 01 0384 001B59", "patch_voice_user", json!({"mfid": 1, "group": 900, "source": 7001})),
        ("A0901004038400FFF0BEE0014D001B59", "motorola_patch_voice_user_extended", json!({"group": 900, "priority": 4, "source": 65520, "wacn": 0xBEE00, "sysid": 0x14D, "unit": 7001})),
        ("C80C04100A200B0258001B5C", "telephone_voice_grant_explicit", json!({"address": 7004, "timer": 60.0, "downlink": down, "uplink": up})),
        ("C90C04100A200B0258001B5C", "telephone_voice_update_explicit", json!({"address": 7004, "downlink": down})),
        ("CF 12 1C 04 0F4240 BEE0014C0000FF 100A 200B", "unit_voice_grant_first", json!({"total": 28, "source": source, "unit": 255, "downlink": down, "uplink": up})),
        ("C7 12 1C 04 0F4240 BEE0014C0000FF 100A 200B", "unit_voice_update_first", json!({"source": source, "downlink": down})),
        ("E8100000000064BEE0014D00C8001B5D", "group_affiliation_response_extended", json!({"result": "accepted", "target": 7005, "group": 100, "wacn": 0xBEE00, "sysid": 0x14D, "home_group": 200})),
        ("EC0D00BEE0014D001B5DFFF001", "unit_registration_response_extended", json!({"result": "accepted", "sysid": 0x14D, "unit": 7005, "address": 16_773_121})),
        ("FE0F00314D0102100A200B70BEE000", "adjacent_site_extended", json!({"wacn": 0xBEE00, "sysid": 0x14D, "rfss": 1, "site": 2, "downlink": down, "uplink": up})),
        ("75 F12C 321FA4 792B80", "date_time", json!({"zone_negative": true, "zone_minutes": 300, "month": 3, "day": 4, "year": 2025, "hour": 15, "minute": 9, "second": 23})),
        ("D6 00 C0 100A 200B 0001", "data_channel_announcement", json!({"downlink": down, "access": 1})),
        ("85 90 09 B252092C5000", "motorola_station_id", json!({"characters": "B252092C5000"})),
        ("8B900FFF803EFF3060FF3060FF3060", "motorola_data_channels", json!({"channels": [0x803E, 0x3060, 0x3060, 0x3060]})),
        ("A6 90 0B 82 30 0004D2 001E61", "motorola_queued", json!({"info_valid": true, "service": 2, "reason": 0x30, "target": target})),
        ("A7 90 0B 02 30 000000 001E61", "motorola_deny", json!({"reason": 0x30, "target": target})),
        ("A0 A4 09 00 0312 014871", "harris_data_grant", json!({"channel": 0x312, "target": 0x014871})),
        ("ACA40C000312014871980418", "harris_unit_data_grant", json!({"channel": 0x312, "target": 0x014871, "source": 0x980418})),
        ("A8 A4 09 454E47203132", "harris_alias", json!({"text": "ENG 12"})),
        ("A8 A4 14 42415454414C494F4E2043484945462032", "harris_alias", json!({"text": "BATTALION CHIEF 2"})),
        ("41 04 04D2 0F4240", "group_voice_request", json!({"group": group, "source": source})),
    ]
}

#[test]
fn every_layout_matches_literal_octets_and_ends_where_it_should() {
    let mut names = HashSet::new();
    for (hex, name, fields) in examples() {
        let direction = if name == "group_voice_request" {
            Inbound
        } else {
            Outbound
        };
        let sent = octets(&format!("7C{}0000", hex.replace(' ', "")));
        let messages = &round_trip(&sent, direction)["messages"];
        assert_has(
            &messages[0],
            json!({"name": name, "reserved": null, "length_octet": null}),
        );
        assert_has(&messages[0], fields);
        assert_eq!(
            messages[usize::from(name != "null")]["name"],
            "null",
            "after {name}"
        );
        names.insert(name);
    }
    assert!(Tdma::LAYOUTS.iter().all(|(_, name)| names.contains(name)));
}

#[test]
fn off_air_pdus_give_their_stated_meaning() {
    let read = |hex| round_trip(&octets(hex), Outbound);
    let ptt = read("240000000000000000008000000D06DD561E");
    assert_has(
        &ptt,
        json!({"pdu": "ptt", "offset": 1, "algorithm": 0x80, "source": 0x0D06DD, "group": 0x561E}),
    );

    let active = read("9C0104561E0D06DD7C0031FC012A14807000");
    assert_has(
        &active["messages"][0],
        json!({"name": "group_voice_user", "group": 0x561E, "source": 0x0D06DD}),
    );
    assert_has(
        &active["messages"][1],
        json!({"name": "adjacent_site", "sysid": 0x1FC, "site": 0x2A}),
    );

    let regroup = read("1CB0A40DF7FC8F000184F4C5F4C60805888888");
    let wanted = json!({"simulselect": true, "activate": true, "sequence": 23, "supergroup": 64655,
        "key_id": 1, "algorithm": 0x84, "groups": [62661, 62662]});
    assert_has(&regroup["messages"][0], wanted);

    let site = read("1C7A1A32D71A1A82B870080988888888888888");
    assert_has(
        &site["messages"][0],
        json!({"name": "rfss_status", "sysid": 0x2D7, "site": 26, "channel": 0x82B8}),
    );

    let gps = read("8080AAA41106CC031E150E8A53C0E69200061C05E0");
    assert_has(
        &gps["messages"][0],
        json!({"name": "harris_talker_gps", "mfid": 0xA4, "relay_trailer": "05E0"}),
    );
}

#[test]
fn an_opcode_of_unknown_length_ends_the_parsing() {
    let pdu = round_trip(&octets("7C3F010404D20F4240"), Outbound);
    assert_eq!(
        pdu["messages"],
        json!([{"opcode": 0x3F, "name": "unknown", "data": "010404D20F4240"}])
    );
}

#[test]
fn patch_voice_users_name_the_call() {
    for hex in ["8090000384001B5900", "80A09010040384001B59BEE0014D001B59"] {
        let Some(crate::call::CallIndication::Talker(talker)) =
            Pdu::parse(&octets(hex), Outbound).sign()
        else {
            panic!("{hex}");
        };
        let group = crate::call::Destination::Group(crate::ids::GroupId::masked(900));
        assert_eq!((talker.destination, talker.source.get()), (group, 7001));
    }
}

#[test]
fn an_alias_is_padded_to_14_characters_unless_it_is_longer_or_has_a_length() {
    let sent = |message: Value| {
        let message = MacMessage::from_json(message.as_object().unwrap(), Outbound);
        message.unwrap().octets()[2]
    };
    let name = "harris_alias";
    assert_eq!(sent(json!({"name": name, "text": "ENG 12"})), 17);
    assert_eq!(
        sent(json!({"name": name, "text": "ENG 12", "length": 6})),
        9
    );
    assert_eq!(sent(json!({"name": name, "text": "BATTALION CHIEF 2"})), 20);
}

#[test]
fn a_message_that_was_saved_as_unknown_can_still_be_sent() {
    let saved = json!({"opcode": 0x90, "mfid": 0, "name": "unknown", "data": "0384001B590000"});
    let pdu = json!({"pdu": "active", "messages": [saved]});
    let pdu = Pdu::from_json(pdu.as_object().unwrap(), Outbound).unwrap();
    assert_eq!(pdu.emit(10).unwrap(), octets("9C90000384001B590000"));
}

#[test]
fn a_protected_pdu_stays_opaque() {
    let pdu = Pdu::parse(&octets("81010404D20F4240"), Outbound);
    assert_eq!((pdu.messages(), pdu.sign()), (&[][..], None));
}

#[test]
fn null_messages_and_idle_pdus_say_nothing_about_the_call() {
    for hex in ["8000000000000000", "8001000000000000", "7C00000000000000"] {
        assert_eq!(Pdu::parse(&octets(hex), Outbound).sign(), None, "{hex}");
    }
}

#[test]
fn any_octets_parse_and_emit_to_the_same_octets() {
    let mut rng = ChaCha8Rng::seed_from_u64(6);
    let known = Vec::from_iter(
        examples()
            .iter()
            .map(|(hex, ..)| octets(&hex.replace(' ', ""))),
    );
    for round in 0..30_000 {
        let mut sent: Vec<u8> = (0..rng.random_range(1..=21))
            .map(|_| rng.random())
            .collect();
        if round % 3 > 0 {
            // Known messages, of which a few octets are then spoilt.
            let messages = (0..9).flat_map(|_| &known[rng.random_range(0..known.len())]);
            sent = [0x9C]
                .iter()
                .chain(messages)
                .take(sent.len())
                .copied()
                .collect();
            for _ in 0..round % 3 {
                let place = rng.random_range(0..sent.len());
                sent[place] = rng.random::<u8>() >> rng.random_range(0..8);
            }
        }
        let direction = if round % 4 == 0 { Inbound } else { Outbound };
        round_trip(&sent, direction);
        assert!(Pdu::parse(&sent, direction).to_string().is_ascii());
    }
}

#[test]
fn json_that_cannot_be_sent_is_refused_with_its_cause() {
    let refusal = |message: Value| {
        let pdu = json!({"pdu": "active", "messages": [message, message, message]});
        let built = Pdu::from_json(pdu.as_object().unwrap(), Outbound);
        built.and_then(|pdu| pdu.emit(21)).unwrap_err().to_string()
    };
    let user = |group: u32| json!({"name": "group_voice_user", "group": group, "source": 1});
    assert_eq!(
        refusal(user(70_000)),
        "group is 70000, but must be 0 to 65535"
    );
    assert!(refusal(user(1)).starts_with("the PDU is 22 octets, but must be at most 21"));
    assert!(refusal(json!({"name": "null"})).contains("null message last"));
    assert!(refusal(json!({"name": "group_voice_request"})).contains("this direction"));
    assert!(refusal(json!({"name": "fill", "count": 1, "cuont": 2})).contains("cuont"));
}
