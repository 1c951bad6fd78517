//! Link Control words against literal octets.

use rand::{Rng, SeedableRng, rngs::StdRng};
use serde_json::{Value, json};
use twoslot_protocol::lc::{Lc, Link, LinkControl};
use twoslot_protocol::message::{Message, ServiceOptions, from_hex, to_hex};

fn parse(hex: &str) -> LinkControl {
    LinkControl::parse(from_hex(hex).unwrap().try_into().unwrap())
}

fn encode(fields: &Value) -> Result<String, String> {
    let word = LinkControl::from_json(fields.as_object().unwrap());
    word.map(|word| to_hex(&word.octets()))
        .map_err(|error| error.to_string())
}

/// The word has these fields, and these fields alone give the word.
#[track_caller]
fn means(hex: &str, name: &str, mut fields: Value) {
    fields["name"] = name.into();
    let decoded = parse(hex).to_json();
    for (key, value) in fields.as_object().unwrap() {
        assert_eq!(decoded.get(key), Some(value), "{key} of {hex}");
    }
    assert_eq!(encode(&fields).as_deref(), Ok(hex));
}

/// Worked out from the layouts. Within a word, no two fields have the same value.
#[rustfmt::skip]
fn standard_words() -> [(&'static str, &'static str, Value); 28] {
    let (target, source) = (0x123456, 0xABCDEF);
    [
        ("0000C500123400A0DF", "group_voice_user", json!({"emergency": true, "encrypted": true, "priority": 5, "group": 0x1234, "source": 0xA0DF})),
        ("421001200230034004", "group_voice_update", json!({"channel_a": 0x1001, "group_a": 0x2002, "channel_b": 0x3003, "group_b": 0x4004})),
        ("030022123456ABCDEF", "unit_voice_user", json!({"duplex": true, "priority": 2, "target": target, "source": source})),
        ("44001704D2100A200B", "group_voice_update_explicit", json!({"packet": true, "priority": 7, "group": 1234, "downlink": 0x100A, "uplink": 0x200B})),
        ("458100123456ABCDEF", "unit_answer_request", json!({"emergency": true, "priority": 1, "target": target, "source": source})),
        ("46004300025B123456", "telephone_voice_user", json!({"encrypted": true, "priority": 3, "timer": 60.3, "address": target})),
        ("471234567A9B123456", "telephone_answer_request", json!({"digits": "1234567*9#", "target": target})),
        ("4F0000000000123456", "call_termination", json!({"address": target})),
        ("500000123456ABCDEF", "group_affiliation_query", json!({"target": target, "source": source})),
        ("51BEE0014C12345600", "unit_registration_command", json!({"wacn": 0xBEE00, "sysid": 0x14C, "target": target})),
        ("52920650D512345600", "unit_authentication_command", json!({"wacn": 0x92065, "sysid": 0x0D5, "target": target})),
        ("530000123456ABCDEF", "status_query", json!({"target": target, "source": source})),
        ("600005080003240C00", "system_services", json!({"priority": 5, "available": ["group_voice", "call_alert", "emergency_alarm"], "supported": ["network_active", "unit_voice", "registration", "affiliation"]})),
        ("610509213804314060", "secondary_control", json!({"rfss": 5, "site": 9, "channel_a": 0x2138, "service_class_a": ["backup"], "channel_b": 0x3140, "service_class_b": ["registration", "voice"]})),
        ("6207A1F10102180E91", "adjacent_site", json!({"lra": 7, "status": ["conventional", "valid"], "sysid": 0x1F1, "rfss": 1, "site": 2, "channel": 0x180E, "service_class": ["authentication", "data", "composite"]})),
        ("6307014C0509211402", "rfss_status", json!({"lra": 7, "sysid": 0x14C, "rfss": 5, "site": 9, "channel": 0x2114, "service_class": ["no_requests"]})),
        ("6400BEE0014C211420", "network_status", json!({"wacn": 0xBEE00, "sysid": 0x14C, "channel": 0x2114, "service_class": ["voice"]})),
        ("540307123456ABCDEF", "status_update", json!({"unit_status": 3, "user_status": 7, "target": target, "source": source})),
        ("559876123456ABCDEF", "message_update", json!({"message": 0x9876, "target": target, "source": source})),
        ("560000123456ABCDEF", "call_alert", json!({"target": target, "source": source})),
        ("57007FABCDEF123456", "extended_function", json!({"function": "inhibit", "argument": source, "target": target})),
        ("580322D0640A250BC0", "identifier_update", json!({"identifier": 0, "bandwidth": 12500, "offset": -45_000_000, "spacing": 12500, "base": 851_000_000})),
        ("65000084BEEF123456", "protection_parameters", json!({"algorithm": 0x84, "key": 0xBEEF, "target": target})),
        ("660509100A200B2000", "secondary_control_explicit", json!({"rfss": 5, "site": 9, "downlink": 0x100A, "uplink": 0x200B, "service_class": ["voice"]})),
        ("6707100A051E200B50", "adjacent_site_explicit", json!({"lra": 7, "downlink": 0x100A, "rfss": 5, "site": 30, "uplink": 0x200B, "status": ["failure", "networked"]})),
        ("5934190032058B1140", "identifier_update_explicit", json!({"identifier": 3, "bandwidth": 6250, "offset": -10_000_000, "spacing": 6250, "base": 465_000_000})),
        ("6801200B0509100A10", "rfss_status_explicit", json!({"lra": 1, "uplink": 0x200B, "rfss": 5, "site": 9, "downlink": 0x100A, "service_class": ["data"]})),
        ("69BEE0014C100A200B", "network_status_explicit", json!({"wacn": 0xBEE00, "sysid": 0x14C, "downlink": 0x100A, "uplink": 0x200B})),
    ]
}

#[test]
fn each_of_the_28_messages_equals_its_layout() {
    for (hex, name, fields) in standard_words() {
        means(hex, name, fields);
    }
}

#[test]
#[rustfmt::skip]
fn words_from_the_air_have_their_stated_meaning() {
    means("00000400289000A0DF", "group_voice_user", json!({"group": 10384, "source": 41183, "priority": 4}));
    means("4216481E2E16181E23", "group_voice_update", json!({"channel_a": 0x1648, "group_a": 0x1E2E, "channel_b": 0x1618, "group_b": 0x1E23}));
    means("4F0000000000FFFFFD", "call_termination", json!({"address": 0xFFFFFD}));
    means("620031F10102180E70", "adjacent_site", json!({"lra": 0, "status": ["valid", "networked"], "sysid": 0x1F1, "rfss": 1, "site": 2, "channel": 0x180E, "service_class": ["registration", "voice", "data"]}));
    means("0090000006070008EF", "motorola_patch_voice_user", json!({"group": 0x607, "source": 0x8EF, "priority": 0}));
    means("0F90100000F00008EF", "motorola_talker_finished", json!({"unknown": "100000F0", "source": 0x8EF}));
    means("04900FFFFFFFFF6070", "motorola_patch_delete", json!({"supergroup": 0xFFF, "group_a": 0xFFFF, "group_b": 0xFF60, "reserved": "00000000000070"}));
    means("15902D2A060100E4AF", "motorola_alias_header", json!({"group": 11562, "blocks": 6, "format": 1, "sequence": 14, "check": "4AF"}));
    for (block, fragment) in (1..).zip(["BEE0740F04D", "FCF2D21681A", "1B52FFBFBFE", "E53BD506FA3", "123445C7C35"]) {
        means(&format!("17900{block}E{fragment}"), "motorola_alias_block", json!({"block": block, "sequence": 14, "fragment": fragment}));
    }
}

#[test]
#[rustfmt::skip]
fn words_that_another_decoder_read_have_its_meaning() {
    let class = json!(["registration", "voice", "data"]);
    means("0300800004D2001E61", "unit_voice_user", json!({"emergency": true, "priority": 0, "target": 1234, "source": 7777}));
    means("44000004D2100A200B", "group_voice_update_explicit", json!({"priority": 0, "group": 1234, "downlink": 0x100A, "uplink": 0x200B}));
    means("4900BEE0014C001E61", "source_id_extension", json!({"wacn": 0xBEE00, "sysid": 0x14C, "source": 7777}));
    means("581325E03209157562", "identifier_update", json!({"identifier": 1, "bandwidth": 12500, "offset": 30_000_000, "spacing": 6250, "base": 762_006_250}));
    means("59259900320487AB00", "identifier_update_explicit", json!({"identifier": 2, "bandwidth": 12500, "offset": 10_000_000, "spacing": 6250, "base": 380_000_000}));
    means("6300014C0509211470", "rfss_status", json!({"lra": 0, "sysid": 0x14C, "rfss": 5, "site": 9, "channel": 0x2114, "service_class": class}));
    means("6400BEE0014C211470", "network_status", json!({"wacn": 0xBEE00, "sysid": 0x14C, "channel": 0x2114, "service_class": class}));
    means("6700100A051E200B30", "adjacent_site_explicit", json!({"lra": 0, "rfss": 5, "site": 30, "downlink": 0x100A, "uplink": 0x200B, "status": ["valid", "networked"]}));
    means("6801200B0509100A70", "rfss_status_explicit", json!({"lra": 1, "rfss": 5, "site": 9, "downlink": 0x100A, "uplink": 0x200B, "service_class": class}));
}

#[test]
#[rustfmt::skip]
fn later_and_vendor_messages_equal_their_layouts() {
    let (target, source) = (0x123456, 0xABCDEF);
    means("000004011234ABCDEF", "group_voice_user", json!({"suid_follows": true, "group": 0x1234, "source": source}));
    means("000104001234ABCDEF", "group_voice_user", json!({"mfid": 1, "group": 0x1234, "source": source}));
    means("4A0184123456ABCDEF", "unit_voice_user_extended", json!({"suid_follows": true, "emergency": true, "target": target, "source": source}));
    means("5A0307123456ABCDEF", "status_update_extended", json!({"unit_status": 3, "user_status": 7, "target": target, "source": source}));
    means("5B9876123456ABCDEF", "message_update_extended", json!({"message": 0x9876, "target": target, "source": source}));
    means("5C0080ABCDEF123456", "extended_function_extended", json!({"function": "radio_check_ack", "argument": source, "target": target}));
    means("2A0080010203040506", "conventional_fallback", json!({"t_flag": true, "fallback_ids": [1, 2, 3, 4, 5, 6]}));
    means("019004060700001618", "motorola_patch_update", json!({"group": 0x607, "channel": 0x1618}));
    means("029000000000000000", "motorola_failsoft", json!({}));
    means("039006070001000200", "motorola_patch_add", json!({"supergroup": 0x607, "group_a": 1, "group_b": 2}));
    means("069000C00000A00000", "motorola_unit_gps", json!({"latitude": -45.000005, "longitude": -134.999995}));
    means("069000200000400000", "motorola_unit_gps", json!({"latitude": 22.500003, "longitude": 90.000011}));
    means("0A9012340000ABCDEF", "motorola_emergency_alarm", json!({"group": 0x1234, "source": source}));
    means("0AA400ABCDEF123456", "harris_return_to_control", json!({"source": source, "target": target}));
    means("32A4454E47494E4520", "harris_alias_1", json!({"text": "ENGINE "}));
    means("47F0E911DFFF123456", "telephone_answer_request", json!({"digits": "A,911!", "target": target}));
}

#[test]
fn protected_and_unknown_words_stay_opaque() {
    let fields = json!({"lco": 0, "implicit_mfid": false, "data": "0400289000A0DF"});
    means("80000400289000A0DF", "protected", fields);
    means(
        "7F0102030405060708",
        "unknown",
        json!({"lco": 63, "data": "0102030405060708"}),
    );
    assert!(!parse("80000400289000A0DF").to_json().contains_key("group"));
    assert_eq!(parse("00550400289000A0DF").message(), None);
}

#[test]
fn any_72_bits_survive_parsing_and_json() {
    let mut rng = StdRng::seed_from_u64(1);
    for trial in 0..30_000 {
        // Most random words are unknown ones, so steer towards the layouts and their edge values.
        let mut octets: [u8; 9] = rng.random();
        if trial % 3 == 0 {
            octets = octets.map(|octet| [0, 0, 0xFF, octet][rng.random_range(0..4)]);
        }
        if trial % 5 != 0 {
            let [format, mfid, ..] = Lc::LAYOUTS[trial / 5 % Lc::LAYOUTS.len()].0.to_le_bytes();
            octets[0] = format;
            octets[1] = if format & 0x40 == 0 { mfid } else { octets[1] };
        }
        let word = LinkControl::parse(octets);
        let mut object = word.to_json();
        assert_eq!(object.remove("hex"), Some(to_hex(&octets).into()));
        let text = Value::Object(object).to_string();
        assert_eq!(
            encode(&serde_json::from_str(&text).unwrap()),
            Ok(to_hex(&octets)),
            "{text}"
        );
        assert!(
            word.to_string()
                .bytes()
                .all(|b| b == b' ' || b.is_ascii_graphic())
        );
    }
}

#[test]
fn encoding_ignores_hex_and_needs_only_a_name_or_an_opcode() {
    let word = Ok("000004000009000007".into());
    assert_eq!(
        encode(&json!({"lco": 0, "group": 9, "source": 7, "hex": "FF"})),
        word
    );
    assert_eq!(
        encode(&json!({"name": "Group Voice User", "group": "9", "source": "0x7"})),
        word
    );
    let fields = json!({"lco": 36, "wacn": "bee00", "sysid": "14C", "channel": "2-276"});
    assert_eq!(encode(&fields), Ok("6400BEE0014C211400".into()));
}

#[test]
#[rustfmt::skip]
fn a_bad_field_is_refused_by_name_with_its_range() {
    for (hex, field, value, error) in [
        ("00000400289000A0DF", "group", json!(65536), "group is 65536, but must be 0 to 65535"),
        ("00000400289000A0DF", "source", json!(-1), "source is -1, but must be 0 to 16777215"),
        ("00000400289000A0DF", "priority", json!(8), "priority is 8, but must be 0 to 7"),
        ("00000400289000A0DF", "emergency", json!("yes"), "emergency is \"yes\", but must be true or false"),
        ("00000400289000A0DF", "lco", json!(64), "lco is 64, but must be 0 to 63"),
        ("00000400289000A0DF", "lco", json!(3), "lco is 3, but must be 0 in group_voice_user"),
        ("00000400289000A0DF", "group", json!(null), "the field group is missing"),
        ("00000400289000A0DF", "emergancy", json!(true), "there is no field \"emergancy\""),
        ("00000400289000A0DF", "name", json!("hello"), "no message is called \"hello\""),
        ("00000400289000A0DF", "reserved", json!("00000100000000"), "reserved is 00000100000000, but must be zero wherever"),
        ("581325E03209157562", "offset", json!(30_000_001), "offset is 30000001, but must be -63750000 to 63750000 Hz, in steps of 250000"),
        ("59259900320487AB00", "bandwidth", json!(25_000), "bandwidth is 25000, but must be 6250 or 12500 Hz"),
        ("46004300025B123456", "timer", json!(6553.6), "timer is 6553.6, but must be 0 (no limit) to 6553.5 seconds"),
        ("471234567A9B123456", "digits", json!("12345678901"), "digits is \"12345678901\", but must be up to 10"),
        ("069000200000400000", "latitude", json!(91), "latitude is 91, but must be -90 to 90 degrees"),
    ] {
        let mut fields = Value::Object(parse(hex).to_json());
        fields[field] = value;
        let refusal = encode(&fields).unwrap_err();
        assert!(refusal.starts_with(error), "{refusal}");
    }
}

#[test]
fn a_typed_message_out_of_range_is_refused_too() {
    let options = ServiceOptions {
        priority: 9,
        ..Default::default()
    };
    let (target, source) = Default::default();
    let error = LinkControl::new(Lc::UnitVoiceUser {
        options,
        target,
        source,
    })
    .unwrap_err();
    assert_eq!(error.to_string(), "priority is 9, but must be 0 to 7");
}

#[test]
fn usage_follows_table_3() {
    for (hex, ..) in standard_words() {
        let word = parse(hex);
        let expected = match word.lco() {
            0 | 3 | 6 | 15 => [true; 4],
            24 | 32 | 34 | 35 | 36 => [false, true, false, true],
            _ => [false, true, false, false],
        };
        assert_eq!(Link::ALL.map(|link| link.allows(&word)), expected, "{hex}");
    }
    assert!(Link::ConventionalInbound.allows(&parse("069000200000400000")));
}
