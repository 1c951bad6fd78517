//! The LTR commands, run as users run them.

mod follow;

use std::f64::consts::TAU;

use crate::support::{Folder, pick};
use serde_json::json;

const EXAMPLE: &str = include_str!("../../../docs/examples/ltr-site.toml");

fn with_example() -> Folder {
    let folder = Folder::new();
    folder.write("site.toml", EXAMPLE);
    folder
}

#[test]
fn every_word_of_the_fact_sheet_decodes_and_encodes() {
    let folder = Folder::new();
    for (hex, name, [area, goto, home, id, free]) in [
        ("AC021FF0A6", "IDLE", [0, 1, 1, 255, 1]),
        ("AC529FF4FC", "IDLE", [1, 9, 9, 255, 9]),
        ("AC0A570128", "COL", [0, 5, 5, 112, 2]),
        ("AC3E5702D0", "EOT", [0, 31, 5, 112, 5]),
        ("AC229240BD", "COL", [0, 17, 9, 36, 1]),
        ("AC1290760D", "COL", [0, 9, 9, 7, 12]),
        ("AC1A903190", "COL", [0, 13, 9, 3, 3]),
        ("AC0A5DDFAF", "REQ", [0, 5, 5, 221, 31]),
        ("53F5A22050", "REQ", [0, 5, 5, 221, 31]),
        ("AC3E5DDF9E", "EOT", [0, 31, 5, 221, 31]),
        ("53C1A22061", "EOT", [0, 31, 5, 221, 31]),
    ] {
        let run = folder.succeed(&format!("ltr decode {hex} --json"));
        let fields = pick(
            &run.events(),
            "ltr",
            &["name", "area", "goto", "home", "id", "free"],
        );
        assert_eq!(fields, [json!([name, area, goto, home, id, free])]);
        folder.write("word.json", run.stdout);
        assert_eq!(folder.succeed("ltr encode word.json").stdout.trim(), hex);
    }
}

#[test]
fn bad_word_is_named_and_the_good_ones_still_come_out() {
    let folder = Folder::new();
    let run = folder.fail(
        "ltr decode AC0A570129 AC0A570128",
        1,
        "the check is 29, but the data give 28",
    );
    assert!(run.stdout.contains("COL 05-112 on 05, free 02"));
    folder.fail(
        r#"ltr encode {"goto":32,"home":5,"id":1,"free":2}"#,
        1,
        "goto is 32",
    );
    folder.fail(
        r#"ltr encode {"goto":5,"home":5,"id":1}"#,
        1,
        "`free` is missing",
    );
    folder.fail(
        r#"ltr encode {"aera":1,"goto":5,"home":5,"id":1,"free":2}"#,
        1,
        "unknown key \"aera\"",
    );
}

#[test]
fn call_is_sent_under_a_wav_file_and_saved_again_without_its_data() {
    let folder = Folder::new();
    let spec = hound::WavSpec {
        channels: 1,
        sample_rate: 44_100,
        bits_per_sample: 16,
        sample_format: hound::SampleFormat::Int,
    };
    let mut wav = hound::WavWriter::create(folder.path("tone.wav"), spec).unwrap();
    (0..88_200).for_each(|n| {
        wav.write_sample((16_000.0 * (TAU * f64::from(n) / 44.1).sin()) as i16)
            .unwrap()
    });
    wav.finalize().unwrap();
    for (mode, options, signal) in [
        ("ltr", "", "a.sigmf-data"),
        ("ltr-in", "--wide --invert", "a.sigmf-data"),
        ("ltr", "--bit-rate 297.6", "a.wav"),
    ] {
        folder.succeed(&format!(
            "tx {mode} --group 05-221 --voice tone.wav {options} -o {signal}"
        ));
        for heard_as in [mode, "auto"] {
            let events = folder.events(&format!("rx {signal} --mode {heard_as} --out calls"));
            let ends = pick(&events, "call_end", &["group", "reason", "inbound", "file"]);
            assert_eq!(
                ends,
                [json!(["05-221", "released", mode == "ltr-in", ends[0][3]])]
            );
            let mut wav =
                hound::WavReader::open(folder.path(ends[0][3].as_str().unwrap())).unwrap();
            let voice = Vec::from_iter(
                wav.samples::<i16>()
                    .map(|sample| f64::from(sample.unwrap())),
            );
            assert!((16_000..19_000).contains(&voice.len()), "{}", voice.len());
            // A tone of 1 kHz repeats every 8 samples, and the data do not.
            let middle = &voice[2000..14_000];
            let residue: f64 = middle.windows(9).map(|run| (run[0] - run[8]).powi(2)).sum();
            assert!(residue < 1e-3 * middle.iter().map(|x| x * x).sum::<f64>());
        }
    }
}

#[test]
fn what_rx_printed_is_sent_again_at_the_same_times() {
    let folder = Folder::new();
    let word = |t| format!("{{\"hex\": \"AC021FF0A6\", \"t\": {t}}}\n");
    folder.write("idle.json", word(1) + &word(4));
    folder.succeed("tx ltr idle.json -o a.sigmf-data");
    folder.write(
        "heard.json",
        folder.succeed("rx a.sigmf-data --json").stdout,
    );
    folder.succeed("tx ltr heard.json -o b.sigmf-data");
    let events = folder.events("rx b.sigmf-data");
    let times = Vec::from_iter(
        events
            .iter()
            .map(|event| (event["t"].as_f64().unwrap() * 10.0).round()),
    );
    assert_eq!(times, [10.0, 40.0]);
}

#[test]
fn squelch_codes_and_keys_are_sent_and_reported() {
    let folder = Folder::new();
    for (code, kind, field, value) in [
        ("100.0", "ctcss", "tone", json!(100.0)),
        ("D023", "dcs", "code", json!("D023")),
    ] {
        folder.succeed(&format!("tx ltr --squelch {code} --dtmf 05221 -o a.wav"));
        let events = folder.events("rx a.wav --mode ltr");
        assert_eq!(pick(&events, kind, &[field]), [json!([value])]);
        assert_eq!(
            pick(&events, "dtmf", &["key"]),
            ["0", "5", "2", "2", "1"].map(|key| json!([key]))
        );
    }
}

#[test]
fn example_site_runs_and_its_call_records_accumulate() {
    let folder = with_example();
    assert!(
        folder
            .succeed("ltr check site.toml")
            .stdout
            .contains("no fault found")
    );
    assert!(
        folder
            .succeed("ltr site site.toml --records calls.csv")
            .stdout
            .contains("gate         hears 01-020")
    );
    let events = folder.events("ltr site site.toml --records calls.csv");
    assert_eq!(
        pick(&events, "invalid", &["repeater", "group"]),
        [json!([1, "01-066"])]
    );
    let records = String::from_utf8(folder.read("calls.csv")).unwrap();
    let lines = Vec::from_iter(records.lines());
    assert_eq!(lines.len(), 1 + 2 * 3);
    assert_eq!(
        lines[0],
        "start,site,repeater,group,kind,number,seconds,airtime,outcome"
    );
    assert_eq!(
        lines[1],
        "2025-01-06T09:00:19,hilltop,5,05-221,outgoing,5550100,5.398,15.197,radio-hung-up"
    );
    folder.fail(
        "ltr site site.toml --records site.toml",
        2,
        "both input and output",
    );
}

#[test]
fn site_through_the_modem_leaves_downlinks_that_rx_decodes() {
    let folder = with_example();
    folder.succeed("ltr site site.toml --modem --seconds 8.5 --out air");
    let calls = |name| {
        pick(
            &folder.events(&format!("rx air/{name}-downlink.sigmf-data --mode ltr")),
            "call_start",
            &["group", "repeater"],
        )
    };
    assert_eq!(calls("01"), [json!(["01-010", 1]), json!(["01-020", 5])]);
    assert_eq!(calls("05"), [json!(["01-020", 5])]);
    assert!(folder.path("air/05-line.wav").is_file());
}

#[test]
fn broken_home_rule_is_refused_with_file_and_line() {
    let folder = Folder::new();
    let text = EXAMPLE.replace("groups = [\"01-066\"]", "groups = [\"13-066\"]");
    let line = 1 + text
        .lines()
        .position(|line| line.contains("13-066"))
        .unwrap();
    folder.write("site.toml", text);
    folder.fail(
        "ltr site site.toml",
        1,
        &format!("site.toml: line {line}: repeater 13 cannot be a home"),
    );
    assert!(
        folder
            .fail("ltr check site.toml", 1, "1 error")
            .stdout
            .contains("cannot be a home")
    );
}

#[test]
fn one_repeater_runs_between_two_files_and_a_board_needs_consent() {
    let folder = with_example();
    folder.succeed("tx ltr-in --group 05-112 --seconds 2 -o up.sigmf-data");
    let run = folder.succeed(
        "ltr site site.toml --repeater 5 --uplink up.sigmf-data --downlink down.sigmf-data",
    );
    assert!(run.stdout.contains("granted to 05-112"));
    assert_eq!(
        pick(
            &folder.events("rx down.sigmf-data"),
            "call_start",
            &["group"]
        ),
        [json!(["05-112"])]
    );
    folder.fail(
        "ltr site site.toml --repeater 5 --device model",
        2,
        "--transmit",
    );
    folder.fail(
        "ltr site site.toml --repeater 6 --device model",
        1,
        "no repeater 06",
    );
}

#[test]
fn load_reports_each_case_beside_erlang_b() {
    let folder = Folder::new();
    let table = folder.succeed("ltr load --hours 0.1").stdout;
    assert!(
        [
            "80 counts as a full load",
            "Erlang B",
            "hang-time",
            "use of repeater 17"
        ]
        .iter()
        .all(|part| table.contains(part))
    );
    let events = folder.events("ltr load --hours 0.1 --case mobile-data");
    assert_eq!(pick(&events, "load", &["case"]), [json!(["mobile-data"])]);
    folder.fail("ltr load --repeaters 21", 2, "repeaters is 21");
}

#[test]
fn passport_and_ltr_net_words_are_sent_read_and_encoded_again() {
    let folder = Folder::new();
    folder.succeed("tx ltr AC016C57985842146 --seconds 1 --cnr 15 -o passport.cf32");
    let heard = folder.succeed("rx passport.cf32 --rate 48000 --json");
    let words = pick(&heard.events(), "passport", &["name", "channel", "group"]);
    assert_eq!(words, vec![json!(["call", 91, 62219]); 5]);
    folder.write("passport.json", heard.stdout);
    assert_eq!(
        folder.succeed("ltr encode passport.json").stdout,
        "AC016C57985842146\n".repeat(5)
    );

    let word = |goto, home, id, free| json!({"goto": goto, "home": home, "id": id, "free": free});
    folder.write(
        "net.json",
        json!([word(18, 28, 0, 7), word(24, 7, 125, 0), word(24, 7, 128, 0)]).to_string(),
    );
    folder.succeed("tx ltr net.json --seconds 1 -o net.cf32");
    let heard = folder.events("rx net.cf32 --rate 48000");
    assert_eq!(
        pick(&heard, "ltr", &["name", "net"])[0],
        json!(["NET", {"name": "site", "site": 7}])
    );
    assert_eq!(
        pick(&heard, "ltr_net_frequency", &["repeater", "hertz"]),
        [json!([7, 155_000_000])]
    );
}
