use std::time::Duration;

use serde_json::{Value, json};
use twoslot_protocol::lc::LinkControl;
use twoslot_protocol::message::{from_hex, to_hex};
use twoslot_protocol::p1::{Direction, Tsbk};
use twoslot_protocol::p2::{self, mac::Pdu};

use super::*;
use crate::p25::Message;

const TALKS_7001: &str = "000004000064001B59";
const TALKS_7002: &str = "000004000064001B5A";

/// Told apart by length: low-speed data, Link Control, a trunking block or a MAC PDU. `END` is a
/// terminator, and what follows it is the word in it.
fn message(text: &str) -> Message {
    let octets = from_hex(text.trim_start_matches("END")).unwrap();
    let word = || {
        LinkControl::parse(octets[..].try_into().ok()?)
            .message()
            .cloned()
    };
    match octets.len() {
        _ if text.starts_with("END") => Message::Terminator(word()),
        2 => Message::LowSpeedData([octets[0], octets[1]]),
        9 => Message::Lc(word().unwrap()),
        10 => {
            let block = Tsbk::with_crc(octets.try_into().unwrap(), Direction::Outbound);
            Message::Outbound(block.outbound_message().unwrap().clone())
        }
        _ => Message::Pdu(Pdu::parse(&octets, p2::Direction::Outbound)),
    }
}

/// The events of messages that come every 180 ms. An empty one is lost.
fn events(messages: &[&str]) -> Vec<Value> {
    let mut reader = SupplementReader::default();
    let sent = messages
        .iter()
        .zip(0..)
        .filter(|(text, _)| !text.is_empty());
    let found = sent
        .flat_map(|(text, n)| reader.push(Duration::from_millis(180 * n), &message(text), None));
    found
        .map(|supplement| supplement.to_json().into())
        .collect()
}

fn names(messages: &[&str]) -> Value {
    events(messages)
        .iter()
        .map(|event| json!([event["source"], event["alias"]]))
        .collect()
}

fn harris(part: u8, text: &str) -> String {
    format!(
        "{:02X}A4{}",
        0x32 + part,
        to_hex(format!("{text:7}").as_bytes())
    )
}

#[test]
fn either_pair_of_harris_words_is_the_name_and_two_that_differ_are_a_long_one() {
    let [a, b, c, d] =
        [0, 1, 2, 3].map(|part| harris(part, ["ENGINE ", "7"][usize::from(part % 2)]));
    let name = json!([[7001, "ENGINE 7"]]);
    assert_eq!(names(&[TALKS_7001, &a, &b, &c, &d, &a, &b]), name);
    assert_eq!(names(&[TALKS_7001, &c, &d]), name);
    let long = names(&[TALKS_7001, &a, &b, &harris(2, "NORTH"), &harris(3, "")]);
    assert_eq!(long[1], json!([7001, "ENGINE 7      NORTH"]));
}

#[test]
fn a_name_is_never_given_to_the_talker_before() {
    let (a, b) = (harris(0, "ENGINE "), harris(1, "7"));
    assert_eq!(names(&[TALKS_7001, &a, TALKS_7002, &b]), json!([]));
    let found = names(&[TALKS_7001, "END", &a, &b, TALKS_7002, &a]);
    assert_eq!(found, json!([[null, "ENGINE 7"], [7002, "ENGINE 7"]]));
}

#[test]
fn harris_mac_aliases_have_any_length() {
    let found = names(&[
        "8001040064001B5900000000",
        "8CA8A409454E472031320000",
        "8CA8A41442415454414C494F4E2043484945462032",
    ]);
    assert_eq!(
        found,
        json!([[7001, "ENG 12"], [7001, "BATTALION CHIEF 2"]])
    );
}

#[test]
fn tait_gives_a_name_and_a_home() {
    let found = events(&[TALKS_7001, "01D8BEE0014C001B59", "00D88B3A3C99D15037"]);
    let home = json!({"wacn": 0xBEE00, "sysid": 0x14C, "unit": 7001});
    assert_eq!(
        found,
        [json!({"source": 7001, "alias": "ENGINE 7", "via": "tait", "home": home})]
    );
}

#[test]
fn a_name_in_low_speed_data_needs_every_piece_and_a_clear_call() {
    let sent = [
        TALKS_7001, "0205", "4D45", "4449", "4300", "9A17", "0205", "4D45", "4449", "4300",
    ];
    assert_eq!(names(&sent), json!([[7001, "MEDIC"]]));
    assert_eq!(names(&[TALKS_7001, "0204", "4D45", "", "4142"]), json!([]));
    assert_eq!(names(&["000044000064001B59", "0202", "4D45"]), json!([]));
}

#[test]
fn a_motorola_alias_in_hang_time_names_its_radio_without_the_table() {
    let found = events(&[
        "DC9190112D2A02010050BEE0740F04E0172D",
        "DC95901101521681A1B52FFBFBFEE53D2A5A",
        "DC959011025DB9561CADF4D955EBF1CB0000",
    ]);
    let [found] = &found[..] else {
        panic!("{found:?}")
    };
    assert_eq!(
        (&found["source"], &found["alias"]),
        (&json!(319_511), &Value::Null)
    );
    assert_eq!(
        found["scrambled"],
        "2D21681A1B52FFBFBFEE53D2A5ADB9561CADF4D955EB"
    );
}

#[test]
fn a_harris_position_needs_both_halves_in_order() {
    let (first, second) = ("2AA4261621251B1C80", "2BA44EBF8B8C921A16");
    let found = events(&[TALKS_7001, second, first, TALKS_7001, second, second]);
    let place = json!({"latitude": 37.56625, "longitude": -78.011567, "course": 270.0, "knots": 40.2,
        "seconds": 49035, "source": 7001});
    assert_eq!(found, [place]);
    let in_phase_2 = events(&[
        "8001040064001B5900000000",
        "80AAA411261621251B1C804EBF8B8C921A16",
    ]);
    assert_eq!(in_phase_2, found);
}

#[test]
fn alarms_call_signs_and_the_clock_are_reported_once() {
    let (alarm, acknowledged) = ("8A900000000064001B59", "A0002700000000001B59");
    let (call_sign, clock) = ("8B90B252092C50000000", "B500F12C321FA4792B80");
    let found = events(&[
        alarm,
        acknowledged,
        call_sign,
        clock,
        alarm,
        "END0590B252092C500000",
        clock,
    ]);
    let expected = [
        json!({"source": 7001, "group": 100}),
        json!({"call_sign": "WP3460"}),
        json!({"time": "2025-03-04T15:09:23", "zone_minutes": -300}),
    ];
    assert_eq!(found, expected);
    assert_eq!(
        events(&[acknowledged]),
        [json!({"source": 7001, "group": null})]
    );
    let (invalid, month_15) = ("B500712C321FA4792B80", "B500F12CF21FA4792B80");
    assert!(events(&[invalid, month_15]).is_empty());
}
