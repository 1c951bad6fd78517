//! `p25 follow` on what `p25 site` recorded.

use std::f64::consts::TAU;

use serde_json::json;
use twoslot_channel::{Iq, Noise};

use super::{SMALL, WIDE, calls, examples, recorded};
use crate::support::{Folder, pick};

fn shifted(signal: &[Iq], hertz: f64) -> Vec<Iq> {
    let turn = |n: usize| Iq::cis(TAU * hertz * n as f64 / 240e3);
    signal
        .iter()
        .enumerate()
        .map(|(n, sample)| sample * turn(n))
        .collect()
}

#[test]
fn the_example_site_is_surveyed_and_followed_across_a_change_of_control_channel() {
    let folder = examples();
    let sent = folder.events("p25 site site.toml -o site.sigmf-data");
    let heard = folder.events("p25 follow site.sigmf-data --talkgroups groups.csv");
    assert_eq!(calls(&heard), calls(&sent));
    assert!(heard.is_sorted_by_key(|event| event["t"].as_f64()));
    let mut controls = pick(&heard, "control", &["frequency"]);
    controls.dedup();
    assert_eq!(controls, [json!([851_012_500]), json!([851_037_500])]);
    assert_eq!(pick(&heard, "control_lost", &[]).len(), 1);
    assert_eq!(
        pick(&heard, "system", &["wacn", "sysid", "nac"]),
        [json!([0xBEE00, 0x14C, 0x293])]
    );
    assert_eq!(pick(&heard, "band", &["slots"]), [json!([1]), json!([2])]);
    assert_eq!(
        pick(&heard, "neighbour", &["site", "frequency"]),
        [json!([2, 852_312_500])]
    );
    assert_eq!(
        pick(&heard, "patch", &["supergroup", "groups"]),
        [json!([900, [400, 401]])]
    );
    for kind in ["registration", "affiliation", "deregistration"] {
        assert_eq!(
            pick(&heard, kind, &["source", "group"]),
            pick(&sent, kind, &["source", "group"])
        );
    }
    assert_eq!(
        pick(&heard, "call_start", &["name"])[0],
        json!(["Fire Dispatch"])
    );
}

#[test]
fn the_centre_may_be_unknown_or_wrong_and_the_spectrum_mirrored() {
    let (folder, sent) = recorded(SMALL);
    let air = folder.read_cf32("air.cf32");
    folder.write_cf32("mirrored.cf32", &Vec::from_iter(air.iter().map(Iq::conj)));
    // A crystal that is 20 ppm off, and samples that are 80 dB down.
    folder.write_cf32(
        "off.cf32",
        &Vec::from_iter(shifted(&air, 17_000.0).iter().map(|s| s * 1e-4)),
    );
    for input in [
        "air.cf32 --rate 240k",
        "air.cf32 --rate 240k --control 851.0125M",
        &format!("air.cf32 {WIDE} --control 851.0125M"),
        &format!("mirrored.cf32 {WIDE}"),
        &format!("off.cf32 {WIDE}"),
    ] {
        assert_eq!(
            calls(&folder.events(&format!("p25 follow {input}"))),
            calls(&sent),
            "{input}"
        );
    }
}

#[test]
fn a_recording_that_starts_within_calls_loses_none_of_what_it_holds() {
    let (folder, _) = recorded(SMALL);
    folder.write_cf32("late.cf32", &folder.read_cf32("air.cf32")[3 * 240_000..]);
    let followed = folder.events(&format!("p25 follow late.cf32 {WIDE}"));
    let alone = |frequency| folder.events(&format!("rx late.cf32 {WIDE} --freq {frequency}"));
    let frames = |events: &[_]| {
        let mut calls = pick(events, "call_end", &["group", "source", "frames"]);
        calls.sort_by_key(|call| call[0].as_u64());
        calls
    };
    let expected = frames(&[alone("851.0625M"), alone("851.1125M")].concat());
    assert_eq!(expected.len(), 3);
    assert_eq!(frames(&followed), expected);
}

#[test]
fn grants_outside_the_input_are_calls_too() {
    let (folder, _) = recorded(SMALL);
    folder.succeed(&format!(
        "rx air.cf32 {WIDE} --freq 851.0125M --sigmf control"
    ));
    let events = folder.events("p25 follow control.sigmf-data");
    let expected = [
        json!([100, 1, 851_062_500, 0, false, false, false]),
        json!([200, 2, 851_062_500, 1, true, false, false]),
        json!([300, 3, 851_112_500, null, false, true, false]),
    ];
    assert_eq!(
        pick(
            &events,
            "call_start",
            &[
                "group",
                "source",
                "frequency",
                "lch",
                "encrypted",
                "emergency",
                "heard"
            ]
        ),
        expected
    );
}

#[test]
fn discriminator_audio_of_a_control_channel_is_followed() {
    let folder = Folder::new();
    let (channels, _) = SMALL.split_once("    { frequency = \"851.0625M\"").unwrap();
    folder.write(
        "site.toml",
        format!("{channels}]\nradio = [{{ id = 1, group = 100 }}]"),
    );
    folder.succeed("p25 site site.toml -o control.s16");
    let events = folder.events("p25 follow control.s16 --rate 48000");
    assert_eq!(
        pick(&events, "affiliation", &["source", "group"]),
        [json!([1, 100])]
    );
}

#[test]
fn a_phase_2_control_channel_grants_a_call_on_its_other_slot() {
    let folder = Folder::new();
    let signal = |message| json!({"pdu": "signal", "lch": 0, "messages": [message]}).to_string();
    let cycle = [
        json!({"name": "network_status", "lra": 0, "wacn": 1, "sysid": 1, "channel": "1-0", "colour": 1}),
        json!({"name": "rfss_status", "lra": 0, "sysid": 1, "rfss": 1, "site": 1, "channel": "1-0"}),
        json!({"name": "identifier_update_tdma", "identifier": 1, "channel_type": 3, "base": 851_012_500, "spacing": 12_500, "offset": -45_000_000}),
        json!({"name": "group_voice_grant", "channel": "1-1", "group": 100, "source": 7}),
    ];
    folder.write("control.json", cycle.map(signal).join("\n"));
    folder.succeed("tx p25p2 control.json --call group=100,source=7,lch=1,start=1 -o air.cs16");
    let events = folder.events("p25 follow air.cs16 --rate 48000");
    assert_eq!(pick(&events, "control", &["phase"])[0], json!([2]));
    assert_eq!(
        pick(
            &events,
            "call_end",
            &["group", "source", "frequency", "lch", "frames"]
        ),
        [json!([100, 7, 851_012_500, 1, 54])]
    );
}

#[test]
fn a_nac_keeps_out_another_system_beside_it_or_taking_turns_on_its_frequencies() {
    let (folder, ours) = recorded(SMALL);
    let other = SMALL
        .replace("\"293\"", "\"294\"")
        .replace("00 }", "01 }")
        .replace("300,", "301,");
    let (other, theirs) = recorded(&other);
    let (our_air, their_air) = (folder.read_cf32("air.cf32"), other.read_cf32("air.cf32"));
    let stronger = shifted(&their_air, 25_000.0)
        .into_iter()
        .map(|sample| sample * 3.0);
    let beside = our_air
        .iter()
        .zip(stronger.chain(std::iter::repeat(Iq::ZERO)));
    folder.write_cf32("beside.cf32", &Vec::from_iter(beside.map(|(a, b)| a + b)));
    folder.write_cf32(
        "turns.cf32",
        &[&their_air[..], &our_air, &their_air].concat(),
    );
    for name in ["beside", "turns"] {
        let run = folder.succeed(&format!("p25 follow {name}.cf32 {WIDE} --nac 293 --json"));
        assert_eq!(calls(&run.events()), calls(&ours), "{name}");
        assert!(run.stderr.contains("another system, with NAC 294"));
    }
    assert_eq!(
        calls(&folder.events("p25 follow beside.cf32 --rate 240k")),
        calls(&theirs),
        "the stronger is taken"
    );
}

#[test]
fn one_receiver_leaves_a_call_for_an_emergency_and_returns_to_the_control_channel() {
    let later = r#"{ at = 9, action = "call", radio = 2 }, { at = 1.5,"#;
    let (folder, _) = recorded(&SMALL.replace("{ at = 1.5,", later));
    let events = folder.events(&format!("p25 follow air.cf32 {WIDE} --narrow"));
    let calls = pick(&events, "call_end", &["group", "frames"]);
    let frames = |group: u64| {
        Vec::from_iter(
            calls
                .iter()
                .filter(|call| call[0] == group)
                .map(|call| call[1].as_u64().unwrap()),
        )
    };
    assert!(frames(100).len() == 1 && frames(100)[0] < 90, "{calls:?}");
    assert!(frames(300).iter().sum::<u64>() > 45, "{calls:?}");
    assert_eq!(frames(200).last(), Some(&90), "{calls:?}");
}

#[test]
fn the_view_shows_the_site_its_channels_and_its_calls() {
    let (folder, _) = recorded(SMALL);
    let view = folder
        .succeed(&format!(
            "p25 follow air.cf32 {WIDE} --view --talkgroups groups.csv"
        ))
        .stdout;
    for part in [
        "system BEE00/14C/293",
        "851.012500 MHz  control",
        " dB ###",
        "group 100",
        "Fire Dispatch",
        "EMERGENCY, Transit",
    ] {
        assert!(view.contains(part), "{part} in\n{view}");
    }
}

#[test]
fn an_input_without_a_control_channel_says_so() {
    let folder = Folder::new();
    folder.succeed("tx p25p2 --call group=1,source=1 -o traffic.cs16");
    let run = folder.succeed("p25 follow traffic.cs16 --rate 48000");
    folder.fail("p25 follow", 2, "<IN>");
    folder.fail("p25 follow --device model", 2, "name an input");
    folder.fail(
        "p25 follow --device sim-board --control 851M",
        2,
        "400 to 510 MHz",
    );
    assert!(run.stdout.is_empty() && run.stderr.contains("no control channel was found"));
    folder.fail(
        "p25 follow traffic.cs16 --rate 48000 --center 851M --control 852M",
        2,
        "outside the input",
    );
}

#[test]
fn words_that_fail_their_code_give_no_id_and_end_no_call() {
    let (folder, sent) = recorded(&SMALL.replace("voice =", "duration = 5.4, voice ="));
    let mut air = folder.read_cf32("air.cf32");
    // From 3 s on, loud noise wipes out 70 ms in every 310.
    let mut noise = Noise::for_eb_n0_db(0.0, 1);
    for stretch in air[3 * 240_000..6 * 240_000].chunks_exact_mut(74_400) {
        stretch[..16_800].fill_with(|| noise.sample() * 0.5);
    }
    folder.write_cf32("hit.cf32", &air);
    let heard = folder.events(&format!("p25 follow hit.cf32 {WIDE}"));
    let keys = ["group", "source", "encrypted", "emergency", "reason"];
    assert_eq!(
        pick(&heard, "call_end", &keys),
        pick(&sent, "call_end", &keys)
    );
    assert_ne!(
        pick(&heard, "call_end", &["errors"]),
        pick(&sent, "call_end", &["errors"])
    );
}
