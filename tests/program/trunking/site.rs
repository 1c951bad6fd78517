//! `p25 site`.

use serde_json::json;

use super::{SMALL, calls, examples};
use crate::support::{Folder, pick};

#[test]
fn the_example_does_what_its_comments_say_with_and_without_modems() {
    for air in ["", "--modem"] {
        let events = examples().events(&format!("p25 site site.toml {air}"));
        assert_eq!(
            pick(&events, "registration", &["accepted"]),
            vec![json!([true]); 6]
        );
        assert!(
            pick(&events, "queued", &["source", "reason"]).contains(&json!([7005, "no_channel"]))
        );
        assert_eq!(
            pick(&events, "deny", &["reason"]),
            [json!(["preempted"]), json!(["unknown_group"])]
        );
        let heard = pick(&events, "heard", &["radio", "source", "frames"]);
        for call in [
            [7002, 7001, 270],
            [7001, 7002, 180],
            [7005, 7006, 90],
            [7003, 7001, 90],
            [7001, 7002, 90],
        ] {
            assert!(heard.contains(&json!(call)), "{air}: {call:?} in {heard:?}");
        }
        assert_eq!(
            pick(&events, "delivery", &["confirmed"]),
            vec![json!([true]); 5],
            "{air}"
        );
        assert_eq!(
            pick(&events, "control", &["frequency"]),
            [json!([851_037_500])]
        );
        assert_eq!(
            pick(&events, "deregistration", &["source"]),
            [json!([7004])]
        );
    }
}

#[test]
fn a_run_depends_on_its_seed_alone() {
    let folder = examples();
    let run = |seed| {
        folder
            .succeed(&format!("p25 site site.toml --seed {seed}"))
            .stdout
    };
    assert_eq!(run(1), run(1));
    assert_ne!(run(1), run(2));
}

#[test]
fn noise_decides_whether_the_modems_carry_the_calls() {
    let folder = Folder::new();
    let calls = |ebn0: i32| {
        folder.write(
            "site.toml",
            SMALL.replace("ebn0 = 20", &format!("ebn0 = {ebn0}")),
        );
        calls(&folder.events("p25 site site.toml --modem --seconds 6")).len()
    };
    assert_eq!([calls(14), calls(-5)], [3, 0]);
}

/// One call from radio 1 to radio 2, through the Phase 2 modem `device`.
fn a_call_goes_the_whole_way(device: &str) {
    let folder = Folder::new();
    let frame = |n: u8| [0, n, 1, 2, 3, 4, !n, n & 1];
    let voice = [&b".amb"[..], &Vec::from_iter((0..18).flat_map(frame))].concat();
    folder.write("voice.amb", &voice);
    folder.write(
        "site.toml",
        format!(
            r#"
        site = {{ wacn = "BEE00", sysid = "14C", nac = "293", hang_time = 0.1 }}
        air = {{ ebn0 = 15, carrier_offset = 200 }}
        channel = [{{ frequency = 851.0125, use = "control" }},
                   {{ frequency = 851.0375, use = "phase2", device = "{device}" }}]
        radio = [{{ id = 1, group = 100 }}, {{ id = 2, group = 100 }}]
        event = [{{ at = 3, action = "call", radio = 1, voice = "voice.amb" }}]"#
        ),
    );
    let events = folder.events("p25 site site.toml --out repeated");
    assert_eq!(
        pick(&events, "grant", &["group", "source", "lch"]),
        [json!([100, 1, 0])]
    );
    let repeated = folder.read(pick(&events, "call_end", &["file"])[0][0].as_str().unwrap());
    assert_eq!(repeated, voice);
    assert_eq!(
        pick(&events, "heard", &["radio", "group", "source", "frames"]),
        [json!([2, 100, 1, 18])]
    );
    assert_eq!(pick(&events, "release", &["lch"]), [json!([0])]);
}

#[test]
fn a_call_goes_the_whole_way_through_the_model() {
    a_call_goes_the_whole_way("model");
}

#[cfg(feature = "sim")]
#[test]
fn a_call_goes_the_whole_way_through_the_verilog() {
    a_call_goes_the_whole_way("sim");
}

#[test]
fn what_cannot_be_run_is_refused_before_anything_is_written() {
    let folder = examples();
    folder.write("typo.toml", SMALL.replace("hang_time", "hangtime"));
    folder.fail(
        "p25 site typo.toml -o air.cf32",
        1,
        "typo.toml: line 2: unknown field `hangtime`",
    );
    folder.fail("p25 site absent.toml -o air.cf32", 1, "absent.toml");
    folder.fail(
        "p25 site site.toml -o air.cf32 --rate 48k",
        2,
        "lies outside 48000 S/s",
    );
    folder.fail(
        "p25 site site.toml -o air.cf32 --device 851.0125M=sim",
        2,
        "no Phase 2 channel",
    );
    folder.fail(
        "p25 site site.toml -o site.toml --format cf32",
        2,
        "both input and output",
    );
    let board = "p25 site site.toml -o air.cf32 --device 851.0125M=sim-board";
    folder.fail(board, 2, "allow that with --transmit");
    folder.fail(&format!("{board} --transmit"), 2, "400 to 510 MHz");
    folder.fail("p25 site site.toml --transmit", 2, "needs a board");
    assert!(!folder.path("air.cf32").exists());
}

#[test]
fn a_radio_from_outside_registers_and_is_repeated_through_a_pair_of_streams() {
    let folder = Folder::new();
    folder.write("site.toml", SMALL.split_once("radio = [").unwrap().0);
    let pad = |name: &str, seconds: f64| {
        let mut signal = vec![Default::default(); (seconds * 48e3) as usize];
        signal.extend(folder.read_cf32(name));
        signal.resize(5 * 48_000, Default::default());
        folder.write_cf32(name, &signal);
    };
    let requests = [
        json!({"type": "tsbk", "name": "unit_registration_request", "capabilities": 0, "wacn": 0xBEE00, "sysid": 0x14C, "unit": 9}),
        json!({"type": "tsbk", "name": "group_voice_request", "group": 55, "source": 9}),
    ];
    folder.write("requests.json", json!(requests).to_string());
    folder.succeed("tx p25p1-in requests.json --nac 293 -o requests.cf32");
    pad("requests.cf32", 0.3);
    folder.succeed(
        "tx p25p2-in --wacn BEE00 --sysid 14C --nac 293 --call group=55,source=9 -o call.cf32",
    );
    pad("call.cf32", 1.08);
    let streams = "--uplink 851.0125M=requests.cf32 --downlink 851.0125M=control.cs16 \
                   --uplink 851.0625M=call.cf32 --downlink 851.0625M=traffic.cs16";
    folder.succeed(&format!("p25 site site.toml {streams}"));
    let control = pick(
        &folder.events("rx control.cs16 --rate 48000"),
        "tsbk",
        &["name", "group", "source"],
    );
    assert!(control.contains(&json!(["group_voice_grant", 55, 9])));
    let repeated = pick(
        &folder.events("rx traffic.cs16 --rate 48000"),
        "call_end",
        &["group", "source", "frames"],
    );
    assert_eq!(repeated, [json!([55, 9, 54])]);
    folder.fail(
        "p25 site site.toml --uplink 851.0125M=requests.cf32",
        2,
        "one --uplink and one --downlink",
    );
}

#[cfg(feature = "sim")]
#[test]
fn a_control_channel_runs_on_a_simulated_board() {
    let folder = Folder::new();
    folder.write("site.toml", SMALL.replace("851.", "461."));
    let run =
        folder.succeed("p25 site site.toml --device 461.0125M=sim-board --transmit --seconds 0.09");
    assert_eq!(run.stderr, "");
}
