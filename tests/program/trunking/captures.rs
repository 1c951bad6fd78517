//! Off-air control channels.

use serde_json::json;

use crate::support::{Folder, pick};

#[test]
#[cfg_attr(not(captures), ignore = "needs TWOSLOT_CAPTURES")]
fn a_real_control_channel_gives_its_call_with_its_frequency() {
    for name in ["p1-cqpsk-control.cu8", "p1-cqpsk-control-echo.cu8"] {
        let folder = Folder::new();
        folder.take_capture(name);
        let events = folder.events(&format!("p25 follow {name} --rate 48000"));
        for kind in ["call_start", "call_end"] {
            let mut calls = pick(&events, kind, &["group", "frequency"]);
            calls.retain(|call| call[0] == 20182);
            assert_eq!(calls, [json!([20182, 853_137_500])], "{name}");
        }
        let neighbours = pick(&events, "neighbour", &["site", "frequency"]);
        assert!(
            neighbours.contains(&json!([8, 851_187_500])),
            "it is given again with its band"
        );
        assert_eq!(
            pick(&events, "system", &["wacn", "sysid", "nac"]),
            [json!([0x92065, 0xD5, 0xD6])]
        );
    }
}

#[test]
#[cfg_attr(not(captures), ignore = "needs TWOSLOT_CAPTURES")]
fn a_real_control_channel_is_surveyed_without_losing_a_block() {
    let folder = Folder::new();
    folder.take_capture("p1-c4fm-control.cu8");
    folder.take_capture("p1-c4fm-control.expected");
    let events = folder.events("p25 follow p1-c4fm-control.cu8 --rate 48000 --messages");
    assert_eq!(pick(&events, "site", &["rfss", "site"]), [json!([5, 9])]);
    assert_eq!(
        pick(&events, "control", &["frequency"]).last(),
        Some(&json!([381_725_000]))
    );
    assert!(pick(&events, "neighbour", &["site"]).contains(&json!([30])));
    let expected = String::from_utf8(folder.read("p1-c4fm-control.expected")).unwrap();
    assert!(pick(&events, "tsbk", &[]).len() >= expected.lines().count());
}
