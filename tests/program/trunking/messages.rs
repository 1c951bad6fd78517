//! The rarer messages that open or name a call, through the air.

use serde_json::{Value, json};

use crate::support::{Folder, pick};

fn lines(events: &[Value]) -> String {
    events.iter().map(|event| format!("{event}\n")).collect()
}

/// A control channel's broadcasts, with channel 0-9 at 851.0625 MHz, `times` over.
fn broadcasts(times: usize, more: &[Value]) -> Vec<Value> {
    let own = [
        json!({"name": "identifier_update", "identifier": 0, "bandwidth": 12_500, "offset": -45_000_000, "spacing": 6250, "base": 851_006_250}),
        json!({"name": "rfss_status", "lra": 0, "sysid": 0x14C, "rfss": 1, "site": 1, "channel": 1}),
        json!({"name": "network_status", "lra": 0, "wacn": 0xBEE00, "sysid": 0x14C, "channel": 1}),
    ];
    let mut once = [&own, more].concat();
    once.iter_mut()
        .for_each(|block| block["type"] = "tsbk".into());
    std::iter::repeat_n(once, times).flatten().collect()
}

fn followed(events: &[Value]) -> Vec<Value> {
    let folder = Folder::new();
    folder.write("site.json", lines(events));
    folder.succeed("tx p25p1 site.json -o site.cf32");
    folder.events("p25 follow site.cf32 --rate 48000")
}

#[test]
fn every_multiblock_grant_is_a_call() {
    let grant = |opcode: u8, mfid: u8, blocks: u8, data: &str| json!({"type": "mbt", "opcode": opcode, "mfid": mfid, "blocks": blocks, "data": data});
    for (grant, call) in [
        (
            grant(2, 0x90, 1, "001B590400 0009100503840000"),
            json!([900, null, 7001, 851_062_500]),
        ),
        (
            grant(
                4,
                0,
                2,
                "001B5904BE BEE0014C001B59 001B5A 00091005 E0014C001B5A",
            ),
            json!([null, 7002, 7001, 851_062_500]),
        ),
        (
            grant(8, 0, 1, "001B590400 0009100502580000"),
            json!([null, 7001, null, 851_062_500]),
        ),
    ] {
        let events = followed(&[broadcasts(8, &[]), vec![grant], broadcasts(8, &[])].concat());
        assert_eq!(
            pick(
                &events,
                "call_end",
                &["group", "target", "source", "frequency"]
            ),
            [call]
        );
    }
}

#[test]
fn a_reused_harris_supergroup_has_only_its_new_groups() {
    let regroup = |sequence: u8, groups: [u16; 2]| {
        let block = |group| {
            json!({"name": "harris_regroup", "activate": true, "sequence": sequence, "supergroup": 64501,
                "key": 0, "algorithm": 0x80, "group": group})
        };
        broadcasts(4, &groups.map(block))
    };
    let grant = json!({"name": "group_voice_grant", "channel": 9, "group": 64501, "source": 7001});
    let events = followed(
        &[
            regroup(1, [1003, 6001]),
            regroup(2, [2001, 2002]),
            broadcasts(4, &[grant]),
        ]
        .concat(),
    );
    assert_eq!(
        pick(&events, "call_end", &["patched"]),
        [json!([[2001, 2002]])]
    );
}

#[test]
fn a_patch_call_is_joined_late_by_any_of_its_voice_user_messages() {
    let folder = Folder::new();
    folder.succeed("tx p25p2 --call group=900,source=7001,duration=3 -o call.cf32");
    let heard = folder.events("rx call.cf32 --rate 48000");
    let calls = ["01040384001B59", "A09010040384001B59BEE0014D001B59", "90000384001B59"].map(|message| {
        let rename = |event: &Value| match event["hex"].as_str() {
            Some(hex) if event["pdu"] == "active" => {
                let hex = format!("{}{message:0<width$}", &hex[..2], width = hex.len() - 2);
                json!({"type": "mac", "t": event["t"], "lch": event["lch"], "slot": event["slot"], "bearer": event["bearer"], "hex": hex})
            }
            _ => event.clone(),
        };
        folder.write("patch.json", lines(&Vec::from_iter(heard.iter().map(rename))));
        folder.succeed("tx p25p2 patch.json -o patch.cf32");
        folder.write_cf32("late.cf32", &folder.read_cf32("patch.cf32")[48_000..144_000]);
        pick(&folder.events("rx late.cf32 --rate 48000"), "call_end", &["group", "source", "frames"])
    });
    assert!(
        calls[0][0][0] == 900 && calls[0][0][2].as_u64() > Some(90),
        "{calls:?}"
    );
    assert_eq!([&calls[1], &calls[2]], [&calls[0]; 2]);
}

#[test]
fn harris_aliases_of_any_length_are_read() {
    let folder = Folder::new();
    let hex = [
        "8CA8A409454E47203132",
        "8CA8A41442415454414C494F4E2043484945462032",
    ];
    let pdus = hex.map(
        |hex| json!({"type": "mac", "lch": 0, "bearer": "sacch", "hex": format!("{hex:0<42}")}),
    );
    folder.write("aliases.json", lines(&pdus));
    folder.succeed("tx p25p2 aliases.json -o aliases.cf32");
    let events = folder.events("rx aliases.cf32 --rate 48000");
    let texts = events
        .iter()
        .filter_map(|event| event["messages"][0]["text"].as_str());
    assert_eq!(Vec::from_iter(texts), ["ENG 12", "BATTALION CHIEF 2"]);
}

#[test]
fn names_places_and_call_signs_are_events_of_rx_and_can_be_sent_again() {
    let folder = Folder::new();
    let words = "--lc 00D88B3A3C99D15037 --lc 2AA4261621251B1C80 --lc 2BA44EBF8B8C921A16";
    let alias = [
        "15901BBD060100F8BA",
        "179001FBEE0740F04E",
        "179002F0172D21681A",
        "179003F1B52FFBFBFE",
        "179004FE53D2A5ADB9",
        "179005F561CADF4D95",
        "179006F5EBF1CB0000",
        "0590B252092C500000",
    ];
    let after = alias.map(|hex| format!("--end-lc {hex}")).join(" ");
    folder.succeed(&format!(
        "tx p25p1 --call group=100,source=7001,duration=3 {words} {after} -o call.cf32"
    ));
    let events = folder.events("rx call.cf32 --rate 48000");
    let names = [
        json!([7001, "ENGINE 7", "tait"]),
        json!([319_511, null, "motorola"]),
    ];
    assert_eq!(pick(&events, "alias", &["source", "alias", "via"]), names);
    assert_eq!(
        pick(&events, "position", &["source", "latitude"]),
        [json!([7001, 37.56625])]
    );
    assert_eq!(
        pick(&events, "call_sign", &["call_sign"]),
        [json!(["WP3460"])]
    );
    folder.write("heard.json", lines(&events));
    assert_eq!(
        folder.succeed("tx p25p1 heard.json -o again.cf32").stderr,
        ""
    );

    folder.write("table.txt", format!("{:?}", Vec::from_iter(0..=255)));
    let events = folder.events("rx call.cf32 --rate 48000 --alias-table table.txt");
    assert!(pick(&events, "alias", &["alias"])[1][0].is_string());
    folder.write("table.txt", "1, 2, 3");
    folder.fail(
        "rx call.cf32 --rate 48000 --alias-table table.txt",
        1,
        "table.txt: the table has 3 numbers",
    );
}

#[test]
fn alarms_and_packets_on_a_control_channel_are_events_of_both_receivers() {
    let alarm = json!({"name": "motorola_emergency_alarm", "group": 100, "source": 7001});
    let data = "51004500002700010000401166C30A0000010A0000020FA50FA5001300000009F02004373030310000";
    let packets = [
        json!({"type": "packet", "name": "confirmed", "unit": 7001, "sap": 4, "offset": 2, "data": data}),
        json!({"type": "packet", "name": "unconfirmed", "unit": 7002, "sap": 0, "data": "A5".repeat(500)}),
    ];
    let script = [
        broadcasts(8, &[alarm]),
        packets.to_vec(),
        broadcasts(4, &[]),
    ]
    .concat();
    let folder = Folder::new();
    folder.write("site.json", lines(&script));
    folder.succeed("tx p25p1 site.json --ebn0 12 -o site.cf32");
    for command in ["rx", "p25 follow", "p25 follow --messages"] {
        let events = folder.events(&format!("{command} site.cf32 --rate 48000"));
        assert_eq!(
            pick(&events, "emergency", &["source", "group"]),
            [json!([7001, 100])],
            "{command}"
        );
        assert_eq!(
            pick(&events, "packet", &["unit", "data"]),
            pick(&packets, "packet", &["unit", "data"]),
            "{command}"
        );
        assert_eq!(pick(&events, "packet", &["ars"])[0][0]["device"], "7001");
    }
}
