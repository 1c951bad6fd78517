//! `ltr follow` on what `ltr site -o` recorded.

use std::f64::consts::TAU;

use serde_json::{Value, json};
use twoslot_channel::Iq;

use crate::support::{Folder, pick};

/// Three groups of home 1 talk at once, so that two are trunked. Then the first is answered.
const SITE: &str = r#"
radio = [
    { name = "a", groups = ["01-010"] }, { name = "b", groups = ["01-020"] }, { name = "c", groups = ["01-030"] },
    { name = "d", groups = ["01-010"] }, { name = "e", groups = ["05-040"] },
]
event = [
    { at = 1, do = "talk", radio = "a", seconds = 5 }, { at = 2, do = "talk", radio = "b", seconds = 2 },
    { at = 3, do = "talk", radio = "c", seconds = 4 }, { at = 7, do = "talk", radio = "d", seconds = 1.5 },
    { at = 9, do = "talk", radio = "e", seconds = 1 },
]
[site]
repeater = [
    { number = 1, master = true, transmit = 461.025 }, { number = 5, transmit = 461.0375 },
    { number = 9, transmit = 461.1 }, { number = 13, transmit = 461.15 },
]
"#;
const FREQUENCIES: [(u64, u64); 4] = [
    (1, 461_025_000),
    (5, 461_037_500),
    (9, 461_100_000),
    (13, 461_150_000),
];
const WIDE: &str = "--rate 240k --center 461.09M";
const TOLD: &str =
    "--repeater 1=461.025M --repeater 5=461.0375M --repeater 9=461.1M --repeater 13=461.15M";

/// The folder with `air.cf32`, and each call's group, repeater and frequency, by the site's own account.
fn recorded() -> (Folder, Vec<Value>) {
    let folder = Folder::new();
    folder.write("site.toml", SITE);
    let events = folder.events(&format!(
        "ltr site site.toml --seconds 12 -o air.cf32 {WIDE}"
    ));
    let frequency = |repeater: &Value| {
        FREQUENCIES
            .iter()
            .find(|known| known.0 == *repeater)
            .unwrap()
            .1
    };
    let mut calls = pick(&events, "granted", &["group", "repeater"]);
    calls
        .iter_mut()
        .for_each(|call| *call = json!([call[0], call[1], frequency(&call[1]), true]));
    assert_eq!(calls.len(), 5, "{events:?}");
    assert_eq!(
        calls
            .iter()
            .filter(|call| call[0].as_str().unwrap().starts_with("01") && call[1] != 1)
            .count(),
        2
    );
    (folder, calls)
}

fn calls(events: &[Value]) -> Vec<Value> {
    let mut ended = Vec::from_iter(
        events
            .iter()
            .filter(|event| event["type"] == "call_end")
            .cloned(),
    );
    ended.sort_by(|a, b| {
        a["start"]
            .as_f64()
            .partial_cmp(&b["start"].as_f64())
            .unwrap()
    });
    pick(
        &ended,
        "call_end",
        &["group", "repeater", "frequency", "heard"],
    )
}

#[test]
fn each_call_is_logged_and_recorded_once_from_the_repeater_that_carries_it() {
    let (folder, sent) = recorded();
    folder.write("list.csv", "Decimal,Alpha Tag\n0-01-020,Gate\n266,Trucks\n");
    let events = folder.events(&format!(
        "ltr follow air.cf32 {WIDE} --talkgroups list.csv --out calls --start 2025-01-06T09:00:00Z"
    ));
    assert_eq!(calls(&events), sent);
    assert!(events.is_sorted_by_key(|event| event["t"].as_f64()));
    assert_eq!(
        pick(&events, "call_start", &["name"])[..3],
        [json!(["Trucks"]), json!(["Gate"]), json!([null])]
    );
    for found in pick(&events, "repeater", &["repeater", "frequency"]) {
        assert!(
            FREQUENCIES.iter().any(|known| json!(known) == found),
            "{found}"
        );
    }
    for call in events.iter().filter(|event| event["type"] == "call_end") {
        // The same call, from its own channel alone.
        let alone = folder.events(&format!(
            "rx air.cf32 {WIDE} --freq {} --mode ltr --out alone",
            call["frequency"]
        ));
        let is_it = |other: &&Value| {
            other["type"] == "call_end"
                && other["group"] == call["group"]
                && (other["t"].as_f64().unwrap() - call["t"].as_f64().unwrap()).abs() < 0.3
        };
        let [ours, theirs] = [call, alone.iter().find(is_it).unwrap()].map(|call| {
            let sound =
                hound::WavReader::open(folder.path(call["file"].as_str().unwrap())).unwrap();
            Vec::from_iter(
                sound
                    .into_samples::<i16>()
                    .map(|sample| f64::from(sample.unwrap())),
            )
        });
        let product = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        let likeness = |lag: usize| {
            product(&ours[800..][..4000], &theirs[lag..])
                / (product(&ours[800..4800], &ours[800..])
                    * product(&theirs[lag..][..4000], &theirs[lag..]))
                .sqrt()
        };
        assert!(
            ours.len().abs_diff(theirs.len()) < 1000
                && (700..900).map(likeness).fold(0.0, f64::max) > 0.9,
            "{call}"
        );
        let record: Value =
            serde_json::from_slice(&folder.read(call["record"].as_str().unwrap())).unwrap();
        assert_eq!(
            [
                &record["freq"],
                &record["audio_type"],
                &record["short_name"]
            ],
            [&call["frequency"], &json!("analog"), &json!("ltr")]
        );
    }
    let view = folder
        .succeed(&format!(
            "ltr follow air.cf32 {WIDE} --talkgroups list.csv --view"
        ))
        .stdout;
    assert!(
        ["LTR site  repeaters 01", "group 01-020", "Gate", "health: "]
            .iter()
            .all(|part| view.contains(part)),
        "{view}"
    );
}

#[test]
fn repeaters_that_are_named_are_followed_with_any_tuner() {
    let (folder, sent) = recorded();
    let air = folder.read_cf32("air.cf32");
    // One channel's spacing, so that a repeater lies where another should.
    let shifted = air
        .iter()
        .enumerate()
        .map(|(n, sample)| sample * Iq::cis(TAU * 12_500.0 * n as f64 / 240e3));
    folder.write_cf32("off.cf32", &Vec::from_iter(shifted));
    let near = air
        .iter()
        .enumerate()
        .map(|(n, sample)| sample * Iq::cis(TAU * -5000.0 * n as f64 / 240e3));
    folder.write_cf32("near.cf32", &Vec::from_iter(near));
    folder.write_cf32("mirrored.cf32", &Vec::from_iter(air.iter().map(Iq::conj)));
    for input in [
        format!("air.cf32 {WIDE}"),
        format!("off.cf32 {WIDE}"),
        format!("near.cf32 {WIDE}"),
        format!("mirrored.cf32 {WIDE}"),
        "air.cf32 --rate 240k".into(),
    ] {
        assert_eq!(
            calls(&folder.events(&format!("ltr follow {input} {TOLD}"))),
            sent,
            "{input}"
        );
    }
    let swapped = TOLD
        .replace("1=461.025M", "9=461.025M")
        .replace("9=461.1M", "1=461.1M");
    assert_eq!(
        calls(&folder.events(&format!("ltr follow air.cf32 {WIDE} {swapped}"))),
        sent
    );
    let misplaced = folder.events(&format!(
        "ltr follow air.cf32 {WIDE} --repeater 1=461.025M --repeater 9=461.18M"
    ));
    assert!(
        pick(&misplaced, "call_end", &["frequency", "why"])
            .contains(&json!([461_180_000, "no_signal"]))
    );
    folder.fail(
        &format!("ltr follow air.cf32 {WIDE} --repeater 1=471M"),
        2,
        "none of the repeaters lies within",
    );
    folder.fail(
        &format!("ltr follow air.cf32 {WIDE} --repeater 21=461M"),
        2,
        "1 to 20",
    );
}

#[test]
fn a_call_that_is_trunked_out_of_the_input_says_why_and_a_lockout_is_kept() {
    let (folder, sent) = recorded();
    folder.succeed(&format!("rx air.cf32 {WIDE} --freq 461.025M --sigmf home"));
    folder.write("list.csv", "Decimal,Priority\n01-030,-1\n");
    let events = folder.events(
        "ltr follow home.sigmf-data --repeater 1=461.025M --talkgroups list.csv --out calls",
    );
    let ended = pick(&events, "call_end", &["group", "repeater", "why"]);
    assert!(
        ended.contains(&json!([sent[1][0], sent[1][1], "outside_input"])),
        "{ended:?}"
    );
    assert_eq!(
        ended
            .iter()
            .filter(|call| **call == json!(["01-010", 1, null]))
            .count(),
        2
    );
    assert_eq!(
        pick(&events, "call_skipped", &["group", "why"]),
        [json!(["01-030", "locked_out"])]
    );
    assert!(
        events
            .iter()
            .all(|event| event["why"].is_null() || event["file"].is_null())
    );

    folder.succeed("tx p25p1 --call group=1,source=1 -o p25.cs16");
    let run = folder.succeed("ltr follow p25.cs16 --rate 48000");
    assert!(run.stdout.is_empty() && run.stderr.contains("no LTR repeater was found"));
}
