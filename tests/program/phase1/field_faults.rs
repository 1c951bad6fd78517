//! Faults that users have met in other receivers, as far as they show in calls.

use serde_json::json;

use crate::support::{Folder, pick};

#[test]
fn the_carrier_offset_and_the_polarity_are_reported() {
    let folder = Folder::new();
    folder.succeed(
        "tx p25p1 --call group=9,source=7 --carrier-offset -2500 --mirror --ebn0 15 -o a.cf32",
    );
    let heard = pick(
        &folder.events("rx a.cf32 --rate 48000"),
        "lc",
        &["carrier_offset", "mirrored"],
    );
    assert_eq!(heard.len(), 3);
    for word in heard {
        assert!(
            (word[0].as_f64().unwrap() - 2500.0).abs() < 20.0 && word[1] == true,
            "{word}"
        );
    }
}

#[test]
fn the_encrypted_flag_does_not_stick() {
    let folder = Folder::new();
    folder.succeed(
        "tx p25p1 --call group=9,source=7,algorithm=AA,key_id=5 --call group=9,source=8 -o a.cf32",
    );
    let calls = pick(
        &folder.events("rx a.cf32 --rate 48000"),
        "call_end",
        &["source", "encrypted", "key_id"],
    );
    assert_eq!(calls, [json!([7, true, 5]), json!([8, false, null])]);
}

#[test]
fn words_that_fail_their_code_give_no_id_and_end_no_call() {
    let folder = Folder::new();
    folder.succeed("tx p25p1 --call group=9,source=7,duration=9 --ebn0 5 --fade 3 -o a.cf32");
    let events = folder.events("rx a.cf32 --rate 48000");
    let words = pick(&events, "lc", &["group", "source"]);
    assert!(
        words.len() < 25 && words.iter().all(|word| *word == json!([9, 7])),
        "{words:?}"
    );
    assert_eq!(
        pick(&events, "call_end", &["group", "source"]),
        [json!([9, 7])]
    );
}

#[test]
fn a_nac_filter_leaves_out_the_other_system() {
    let folder = Folder::new();
    let call = |n: u32| {
        format!(
            "{{\"group\": {n}, \"source\": 7, \"nac\": {}}}",
            0x111 * (1 + n % 2)
        )
    };
    folder.write("calls.json", String::from_iter((1..=4).map(call)));
    folder.succeed("tx p25p1 calls.json -o a.cf32");
    assert_eq!(
        pick(
            &folder.events("rx a.cf32 --rate 48000"),
            "call_end",
            &["group"]
        )
        .len(),
        4
    );
    let run = folder.succeed("rx a.cf32 --rate 48000 --nac 0x111 --json");
    assert_eq!(
        pick(&run.events(), "call_end", &["group"]),
        [json!([2]), json!([4])]
    );
    assert!(
        run.events()
            .iter()
            .all(|event| event.get("nac").is_none_or(|nac| nac == 0x111))
    );
    assert_eq!(run.stderr.matches("NAC 222").count(), 1);
}

#[test]
fn a_lone_weak_frame_wakes_the_receivers_on_an_empty_channel() {
    let folder = Folder::new();
    let word =
        |t: f64| format!("{{\"type\": \"tsbk\", \"t\": {t}, \"hex\": \"BB0000BEE0014C211470\"}}");
    folder.write("words.json", [3.08, 21.0].map(word).concat());
    folder.succeed("tx p25p1 words.json --ebn0 7 --carrier-offset 1500 -o a.cs16");
    let times = pick(&folder.events("rx a.cs16 --rate 48000"), "tsbk", &["t"]);
    let tenths = Vec::from_iter(
        times
            .iter()
            .map(|t| (10.0 * t[0].as_f64().unwrap()).round()),
    );
    assert_eq!(tenths, [31.0, 210.0]);
}
