//! Multi-block grants, vendors' words about talkers, and packet data, against literals that other
//! decoders read or that came from the air.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};
use twoslot_protocol::ids::Nac;
use twoslot_protocol::lc::LinkControl;
use twoslot_protocol::message::{Object, Opaque, from_hex, to_hex};
use twoslot_protocol::p1::data::Packet;
use twoslot_protocol::p1::{self, Direction, Duid, FrameReader, Multiblock, Nid, Tsbk, Word};
use twoslot_protocol::p2::{self, mac::Pdu};
use twoslot_protocol::talker::{self, AliasAssembler, AliasTable, Fix, ScrambledAlias};

fn octets(hex: &str) -> Vec<u8> {
    from_hex(hex).unwrap()
}

fn object(value: Value) -> Object {
    value.as_object().unwrap().clone()
}

#[track_caller]
fn assert_has(found: &Object, wanted: Value) {
    for (key, value) in object(wanted) {
        assert_eq!(found.get(&key), Some(&value), "{key} in {found:?}");
    }
}

fn word(hex: &str) -> LinkControl {
    LinkControl::parse(octets(hex).try_into().unwrap())
}

#[test]
#[rustfmt::skip]
fn multiblock_messages_are_read_and_written() {
    for (hex, fields) in [
        ("37FD90001B5A810204004763 2122214203840000C15D580E",
            json!({"name": "motorola_patch_grant", "group": 900, "source": 7002, "downlink": 0x2122, "uplink": 0x2142})),
        ("37FD00001B59820404BE06ED BEE0014C001B59001B5B2124 2144E0014C001B5B52D30A66",
            json!({"name": "unit_voice_grant", "source": 7001, "target": 7003, "wacn": 0xBEE00, "sysid": 0x14C,
                "target_wacn_high": 0xBE, "target_wacn_low": 0xE00, "target_unit": 7003, "downlink": 0x2124, "uplink": 0x2144})),
        ("37FD00001B5C810804008D12 21262146025800008A0880DD",
            json!({"name": "telephone_voice_grant", "address": 7004, "downlink": 0x2126, "uplink": 0x2146, "timer": 60.0})),
        ("37FD00001B5D8228BEE036B1 014D00C80000006400000000 0000000000000000BD5EBC18",
            json!({"name": "group_affiliation_response", "target": 7005, "group": 100, "wacn": 0xBEE00, "sysid": 0x14D,
                "home_group": 200, "result": "accepted"})),
        ("37FD00FFF001812CBEE0025F 014D001B5D000000537D260B",
            json!({"name": "unit_registration_response", "wacn": 0xBEE00, "sysid": 0x14D, "unit": 7005, "address": 16_773_121})),
        ("37FD0043BEE08133014DDC88 0487AB00990032008DC894BE",
            json!({"name": "identifier_update_tdma_extended", "wacn": 0xBEE00, "sysid": 0x14D, "identifier": 4, "slots": 2,
                "base": 380_000_000, "offset": 10_000_000, "spacing": 6250})),
    ] {
        let message = Multiblock::parse(octets(hex).as_chunks().0).unwrap();
        let mut json = message.to_json();
        assert_has(&json, fields);
        json.remove("blocks");
        assert_eq!(Multiblock::from_json(&json).as_ref(), Ok(&message));
        assert_eq!(Multiblock::new(message.message().unwrap().clone()), Ok(message));
    }
}

#[test]
#[rustfmt::skip]
fn trunking_blocks_are_read_and_written() {
    let alarm = octets("8A900000000064001B59E430");
    assert!(Tsbk::parse(alarm.try_into().unwrap(), Direction::Outbound).is_some());
    for (hex, fields) in [
        ("8A90 0000000064001B59", json!({"name": "motorola_emergency_alarm", "group": 100, "source": 7001})),
        ("8E90 0000000000000000", json!({"name": "motorola_control_closing"})),
        ("8490 0200000064001B59", json!({"name": "motorola_extended_function", "function": "regroup", "target": 7001})),
        ("8690 0230000000001B59", json!({"name": "motorola_queued", "service": 2, "reason": 0x30, "target": 7001})),
        ("8790 0230000000001B59", json!({"name": "motorola_deny", "target": 7001})),
        ("8890 0300001B5A001B59", json!({"name": "motorola_acknowledge", "service": 3, "source": 7002, "target": 7001})),
        ("9500 010000FFFF305B8F", json!({"name": "data_page", "data_options": 1, "target": 0x305B8F})),
        ("9D00 0002001B5A001B59", json!({"name": "remote_monitor", "multiplier": 2, "source": 7002, "target": 7001})),
        ("AE00 00BEE0014C001B59", json!({"name": "authentication_command", "wacn": 0xBEE00, "unit": 7001})),
        ("B500 F12C321FA4792B80", json!({"name": "date_time", "zone_minutes": 300, "year": 2025, "month": 3, "day": 4, "second": 23})),
        ("B600 01BEE0014C001B59", json!({"name": "roaming_address_command", "operation": 1, "sysid": 0x14C, "unit": 7001})),
    ] {
        let block = Tsbk::with_crc(octets(hex).try_into().unwrap(), Direction::Outbound);
        assert_has(&block.to_json(), fields);
        assert!(!block.to_json().contains_key("reserved"), "{hex}");
        assert_eq!(Tsbk::from_json(&block.to_json()), Ok(block));
    }
}

#[test]
fn words_that_were_saved_as_unknown_can_still_be_sent() {
    let saved = json!({"name": "unknown", "opcode": 10, "mfid": 144, "data": "0000000064001B59"});
    assert_eq!(
        Tsbk::from_json(&object(saved)).unwrap().name(),
        "motorola_emergency_alarm"
    );
    let saved = json!({"name": "unknown", "lco": 0, "mfid": 216, "data": "8B3A3C99D15037"});
    assert_eq!(
        LinkControl::from_json(&object(saved)).unwrap().name(),
        "tait_alias"
    );
}

#[test]
fn tait_words_name_the_talker_and_open_no_call() {
    let (alias, home) = (word("00D88B3A3C99D15037"), word("01D8BEE0014C001B59"));
    assert_has(&alias.to_json(), json!({"text": "ENGINE 7"}));
    assert_has(
        &home.to_json(),
        json!({"wacn": 0xBEE00, "sysid": 0x14C, "source": 7001}),
    );
    assert_eq!(alias.message().unwrap().talker(), None);
    assert_eq!(LinkControl::from_json(&alias.to_json()), Ok(alias));
}

#[test]
fn a_call_sign_leaves_out_its_zeros() {
    assert_eq!(talker::call_sign(Opaque(0xB252092C5000)), "WP3460");
}

#[test]
fn harris_positions_from_the_air_have_their_place_and_motion() {
    let read = |hex| json!(Fix::from_harris(&octets(hex)));
    let moving = json!({"latitude": 37.56625, "longitude": -78.011567, "course": 270.0, "knots": 40.2, "seconds": 49035});
    assert_eq!(read("261621251B1C804EBF8B8C921A16"), moving);
    let still = json!({"latitude": 32.866367, "longitude": -96.405813, "course": 161.1, "knots": 0.1, "seconds": 3172});
    assert_eq!(read("265C33200DA098600C644B010619"), still);
    for nowhere in [
        "2616",
        "0000000000000000BF8B8C921A16",
        "2616215B1B1C804EBF8B8C921A16",
    ] {
        assert_eq!(read(nowhere), Value::Null);
    }
}

const ALIASES: [(&str, &str, &str); 3] = [
    (
        "BEE002AEE6785283ED1081E33C03E9B3E35647DE0C00C8A83E351E4079F592CF3794B3",
        "BEE00.2AE.15104082",
        "NYSP-1D82UHFM",
    ),
    (
        "BEE0740F04DFCF2D21681A1B52FFBFBFEE53BD506FA3123445C7C3508ADD33",
        "BEE07.40F.319439",
        "SPPD-706813",
    ),
    (
        "BEE0740F04E0172D21681A1B52FFBFBFEE53D2A5ADB9561CADF4D955EBF1CB",
        "BEE07.40F.319511",
        "SPPD-485900",
    ),
];

/// The header and the blocks of Phase 1, under sequence number 15.
fn alias_words(joined: &str) -> Vec<String> {
    let blocks = joined.as_bytes().chunks(11).zip(1..);
    let blocks =
        blocks.map(|(hex, n)| format!("1790{n:02X}F{:0<11}", str::from_utf8(hex).unwrap()));
    let header = format!("15901BBD{:02X}0100F8BA", joined.len().div_ceil(11));
    [header].into_iter().chain(blocks).collect()
}

fn assembled(words: &[String]) -> Vec<ScrambledAlias> {
    let mut assembler = AliasAssembler::default();
    let push = |hex: &String| assembler.push_link_control(word(hex).message()?);
    words.iter().filter_map(push).collect()
}

#[test]
fn motorola_aliases_are_assembled_in_any_order_and_checked() {
    let words = alias_words(ALIASES[0].0);
    let known = [
        "15901BBD070100F8BA",
        "179001FBEE002AEE67",
        "179007F94B30000000",
    ];
    assert_eq!([&words[0], &words[1], &words[7]], known);
    for (joined, home, text) in ALIASES {
        let mut words = alias_words(joined);
        let [alias] = &assembled(&words)[..] else {
            panic!("{home}")
        };
        assert_eq!(
            (alias.home.to_string(), alias.octets.len()),
            (home.into(), 2 * text.len())
        );
        words.reverse();
        assert_eq!(&assembled(&words)[0], alias);
        for (place, digit) in [(12, "0"), (6, "E")] {
            let mut spoilt = words.clone();
            let digit = if &spoilt[2][place..=place] == digit {
                "1"
            } else {
                digit
            };
            spoilt[2].replace_range(place..=place, digit);
            assert_eq!(assembled(&spoilt), []);
        }
    }
    let mut assembler = AliasAssembler::default();
    let found = [
        "DC9190112D2A02010050BEE0740F04E0172D",
        "DC95901101521681A1B52FFBFBFEE53D2A5A",
        "DC959011025DB9561CADF4D955EBF1CB0000",
    ]
    .map(|hex| Pdu::parse(&octets(hex), p2::Direction::Outbound))
    .map(|pdu| assembler.push_mac(pdu.messages()[0].tdma().unwrap()));
    let [None, None, Some(alias)] = found else {
        panic!()
    };
    assert_eq!(
        alias.octets,
        assembled(&alias_words(ALIASES[2].0))[0].octets
    );
    assert_eq!(alias.group.get(), 0x2D2A);
}

/// Each octet of a known alias gives one entry of the table. The three from the air share
/// entries, and agree on them only if the rule is right.
#[test]
fn a_table_worked_out_from_known_aliases_unscrambles_them_in_each_spelling() {
    let aliases = ALIASES.map(|(joined, ..)| assembled(&alias_words(joined)).remove(0));
    let mut known = [None; 256];
    for (alias, (.., text)) in aliases.iter().zip(ALIASES) {
        let mut sum = alias.octets.len();
        for (&sent, clear) in alias.octets.iter().zip(text.bytes().flat_map(|c| [0, c])) {
            let key = (293 * sum + 0x72E9) % 65536;
            let entry = (usize::from(clear) * ((key % 256) | 1) + key / 256) as u8;
            assert_eq!(*known[usize::from(sent)].get_or_insert(entry), entry);
            sum += usize::from(sent) + 1;
        }
    }
    let mut unused = (0..=255).filter(|&entry| !known.contains(&Some(entry)));
    let table = known.map(|entry| entry.or_else(|| unused.next()).unwrap());
    let signed: [i8; 256] = std::array::from_fn(|n| table[n ^ 0x80] as i8);
    let bare = format!("{table:02X?}").replace(',', "");
    for text in [
        format!("# S\n{table:?}"),
        format!("{table:#04x?}"),
        bare,
        format!("{signed:?}"),
    ] {
        let table: AliasTable = text.parse().unwrap();
        assert_eq!(
            aliases.each_ref().map(|a| table.unscramble(a)),
            ALIASES.map(|a| a.2)
        );
    }
    let refusal = |text: &str| text.parse::<AliasTable>().unwrap_err().to_string();
    assert!(refusal("1, 2, 3").contains("has 3 numbers"));
    assert!(refusal("1, 256").contains("\"256\""));
    assert!(refusal(&"7 ".repeat(256)).contains("7 twice"));
}

fn packet(hex: &str) -> Packet {
    let octets = octets(hex);
    Packet::parse(*octets.first_chunk().unwrap(), &octets[12..]).unwrap()
}

/// What a receiver reads of the packet, with these bits of its frame inverted.
fn received(packet: &Packet, wrong: impl Iterator<Item = usize>) -> (Packet, u32) {
    let dibits = packet.dibits(Nac::DEFAULT, |_| p1::Status::Idle);
    let bits = dibits.iter().flat_map(|dibit| [dibit >> 1, dibit & 1]);
    let mut soft = Vec::from_iter(bits.map(|bit| 40 - 80 * bit as i8));
    wrong.for_each(|n| soft[n] /= -2);
    let nid = Nid {
        nac: Nac::DEFAULT,
        duid: Duid::Pdu,
    };
    let contents = FrameReader::new(Direction::Outbound).read(nid, &soft);
    assert_eq!(contents.symbols, dibits.len());
    let [(_, Word::Packet(packet))] = &contents.words[..] else {
        panic!("{contents:?}")
    };
    (packet.clone(), contents.lost)
}

const ACCEPT: &str = "76C600001B59820F08001882 0066011A510A00000200003000FFFF000000 0205000000000000000000000000F39121AB";
const REGISTER: &str = "76C400001B5983030802FD72 019F51004500002700010000401166C30A00 \
    030A00010A0000020FA50FA5001300000009 0527F0200437303031000000000076F1FFCD";

#[test]
fn packets_are_read_and_written() {
    let accept = json!({"name": "accept", "nsapi": 1, "address": "10.0.0.2"});
    assert_has(
        &packet(ACCEPT).to_json(),
        json!({"name": "confirmed", "unit": 7001, "sndcp": accept}),
    );
    let register = packet(REGISTER).to_json();
    let ip = json!({"source": "10.0.0.1", "destination": "10.0.0.2", "ports": [4005, 4005]});
    assert_has(&object(register["ip"].clone()), ip);
    assert_eq!(
        register["ars"],
        json!({"name": "register", "device": "7001"})
    );
    for hex in [ACCEPT, REGISTER] {
        let again = Packet::from_json(&packet(hex).to_json()).unwrap();
        assert_eq!(again.octets(), octets(hex));
        assert_eq!(received(&again, [350, 600].into_iter()), (packet(hex), 0));
    }
}

#[test]
fn a_packet_with_a_lost_block_keeps_its_header_and_has_no_data() {
    let (packet, lost) = received(&packet(REGISTER), (560..660).step_by(2));
    assert_eq!((packet.unit().get(), packet.data(), lost), (7001, None, 1));
    assert!(packet.to_string().ends_with("data lost"));
}

fn udp(port: u16, payload: &[u8]) -> Packet {
    let (length, payload) = (payload.len(), to_hex(payload));
    let ip = format!("4500{:04X}00010000401100000A0000020A000001", 28 + length);
    let data = format!(
        "4100{ip}{port:04X}{port:04X}{:04X}0000{payload}",
        8 + length
    );
    let fields = json!({"name": "unconfirmed", "inbound": true, "unit": 7001, "sap": 4, "offset": 2, "data": data});
    Packet::from_json(&object(fields)).unwrap()
}

#[test]
fn location_reports_give_a_place_and_requests_none() {
    let read = |hex| udp(4001, &octets(hex)).to_json()["lrrp"].clone();
    let report = json!({"name": "report", "code": 13, "time": "2025-03-04T15:10:00", "latitude": 45.0, "longitude": -90.0});
    assert_eq!(read("0D0F341FA4C8F2806640000000C0000000"), report);
    let south =
        json!({"latitude": -56.25, "other_latitude": -33.75, "course": 90.0, "request": "2A"});
    assert_has(
        &object(read("0710 22012A 51D0000000400000000102 562D")),
        south,
    );
    assert_eq!(
        read("0910 22012A 51D0000000400000000102 562D")["latitude"],
        Value::Null
    );
}

#[test]
fn packets_of_every_size_come_through_up_to_the_limit() {
    for (name, most) in [("confirmed", 2028), ("unconfirmed", 1520)] {
        let build = |length: usize| {
            let data = to_hex(&Vec::from_iter((0..length).map(|n| n as u8)));
            Packet::from_json(&object(
                json!({"name": name, "unit": 1, "sap": 0, "data": data}),
            ))
        };
        for length in (0..40).chain([most]) {
            let packet = build(length).unwrap();
            assert_eq!(received(&packet, 0..0), (packet, 0));
        }
        assert!(
            build(most + 1)
                .unwrap_err()
                .to_string()
                .ends_with(&most.to_string())
        );
    }
    let response = json!({"name": "response", "unit": 1, "response": 0x4B});
    let response = Packet::from_json(&object(response)).unwrap();
    assert_eq!(received(&response, 0..0).0.to_json()["service"], "bad_crc");
}

#[test]
fn spoilt_layers_are_read_without_a_panic_and_printed_safely() {
    let mut rng = ChaCha8Rng::seed_from_u64(13);
    let whole = [
        packet(REGISTER),
        udp(4001, &octets("0D0F341FA4C8F2806640000000C0000000")),
    ];
    for round in 0..20_000 {
        let mut fields = whole[round % 2].to_json();
        let mut data = whole[round % 2].data().unwrap().to_vec();
        for _ in 0..3 {
            let place = rng.random_range(0..data.len());
            data[place] = rng.random();
        }
        data.truncate(rng.random_range(0..100));
        fields["data"] = to_hex(&data).into();
        let text = Packet::from_json(&fields).unwrap().to_string();
        assert!(text.bytes().all(|c| (32..127).contains(&c)), "{text:?}");
    }
}
