//! The off-air recording.

use serde_json::json;

use crate::support::{Folder, pick};

const RX: &str = "rx p2-outbound.cu8 --rate 48000";

fn recording() -> Folder {
    let folder = Folder::new();
    folder.take_capture("p2-outbound.cu8");
    folder.take_capture("p2-outbound.expected");
    folder
}

#[test]
#[cfg_attr(not(captures), ignore = "needs TWOSLOT_CAPTURES")]
fn the_recording_gives_its_system_and_every_expected_pdu_and_nothing_else() {
    let folder = recording();
    let expected = String::from_utf8(folder.read("p2-outbound.expected")).unwrap();
    let events = folder.events(RX);
    let system = pick(&events, "system", &["wacn", "sysid", "nac"]);
    assert_eq!(system, [json!([0xBEE00, 0x164, 0x161])]);
    let expected = Vec::from_iter(expected.lines().map(|hex| json!([hex])));
    assert_eq!(pick(&events, "mac", &["hex"]), expected);
    assert_eq!(events.len(), 1 + expected.len());
}

#[test]
#[cfg_attr(not(captures), ignore = "needs TWOSLOT_CAPTURES")]
fn the_recording_can_be_sent_again_from_its_json() {
    let folder = recording();
    let first = folder.succeed(&format!("{RX} --json"));
    folder.write("events.json", &first.stdout);
    folder.succeed("tx p25p2 events.json -o again.cs16");
    let keys = ["hex", "slot", "lch", "nac"];
    let mut again = pick(&folder.events("rx again.cs16 --rate 48000"), "mac", &keys);
    // The slots that the recording does not fill are idle.
    again.retain(|pdu| !pdu[0].as_str().unwrap().starts_with("7C00"));
    assert_eq!(again, pick(&first.events(), "mac", &keys));
}

#[cfg(feature = "sim")]
#[test]
#[cfg_attr(not(captures), ignore = "needs TWOSLOT_CAPTURES")]
fn the_verilog_prints_what_the_model_does() {
    let folder = recording();
    let model = folder.events(RX);
    assert!(!model.is_empty());
    assert_eq!(folder.events(&format!("{RX} --device sim")), model);
}
