//! Every kind of system, from the air to the files, the index and the uploads.

use std::f64::consts::TAU;

use rustfft::FftPlanner;
use serde_json::{Value, json};
use twoslot_channel::{Channel, Iq};

use super::{START, fm, key, rdio_scanner, saved, silence, tone_share, upload_table};
use crate::support::{Folder, pick};

const SITE: &str = r#"
seconds = 10
site = { wacn = "BEE00", sysid = "14C", nac = "293", hang_time = 1.5, site = 1 }
air = { ebn0 = 25 }
channel = [
    { frequency = "851.0125M", use = "control" },
    { frequency = "851.0625M", use = "phase2" },
    { frequency = "851.1125M", use = "phase1" },
]
patch = [{ supergroup = 900, groups = [400, 401] }]
radio = [{ id = 1, group = 100 }, { id = 2, group = 100 }, { id = 3, group = 300, phase = 1 }, { id = 4, group = 400 }, { id = 5, group = 200 }]
event = [
    { at = 2.0, action = "call", radio = 1 },
    { at = 2.3, action = "call", radio = 3 },
    { at = 2.6, action = "call", radio = 4 },
    { at = 4.8, action = "call", radio = 2 },
    { at = 7.0, action = "call", radio = 5, algorithm = "84", key_id = "12" },
]
"#;
const WIDE: &str = "--rate 240k --center 851.075M";
const GROUPS: &str = "Decimal,Mode,Description,Alpha Tag,Priority\n100,T,,Fire,\n300,D,,Works,-1\n400,T,,North,2\n401,T,,South,2\n";

fn shifted(signal: &[Iq], turns: f64) -> Vec<Iq> {
    (0..)
        .zip(signal)
        .map(|(n, x)| x * Iq::cis(TAU * (turns * f64::from(n)).fract()))
        .collect()
}

fn resampled(mut bins: Vec<Iq>, length: usize) -> Vec<Iq> {
    let (from, mut planner) = (bins.len(), FftPlanner::new());
    planner.plan_fft_forward(from).process(&mut bins);
    let (mut moved, kept) = (vec![Iq::ZERO; length], from.min(length) / 2);
    moved[..kept].copy_from_slice(&bins[..kept]);
    moved[length - kept..].copy_from_slice(&bins[from - kept..]);
    planner.plan_fft_inverse(length).process(&mut moved);
    moved.iter().map(|x| x / from as f64).collect()
}

fn source(name: &str, center: &str, rate: &str) -> String {
    format!(
        "[[source]]\ninput = '{name}.cf32'\nname = '{name}'\ncenter = '{center}'\nrate = '{rate}'\nstart = 2025-01-06T09:00:00Z\n"
    )
}

fn talkers(record: &Value) -> Value {
    record["srcList"]
        .as_array()
        .unwrap()
        .iter()
        .map(|talker| talker["src"].clone())
        .collect()
}

#[test]
fn two_sources_carry_a_p25_site_an_ltr_site_and_two_channels() {
    let folder = Folder::new();
    folder.write("site.toml", SITE);
    folder.succeed(&format!("p25 site site.toml -o site.cf32 {WIDE}"));
    let spec = hound::WavSpec {
        channels: 1,
        sample_rate: 8000,
        bits_per_sample: 16,
        sample_format: hound::SampleFormat::Int,
    };
    let mut voice = hound::WavWriter::create(folder.path("voice.wav"), spec).unwrap();
    (0..16_000).for_each(|n| {
        voice
            .write_sample((9000.0 * (TAU * f64::from(n) / 8.0).sin()) as i16)
            .unwrap()
    });
    voice.finalize().unwrap();
    let sent = |line: &str| {
        folder.succeed(&format!("tx {line} -o one.cf32"));
        folder.read_cf32("one.cf32")
    };
    let mut air = folder.read_cf32("site.cf32");
    air.resize(2_400_000, Iq::ZERO);
    let level = (air.iter().map(Iq::norm_sqr).sum::<f64>() / 2.4e6).sqrt();
    for (frequency, at, signal) in [
        (
            850.9875e6,
            1.0,
            [fm(2.0, 2000.0, 123.0), silence(1.0), fm(2.0, 2000.0, 100.0)].concat(),
        ),
        (
            851.0875e6,
            1.5,
            sent("ltr --group 01-010 --voice voice.wav"),
        ),
        (
            851.1375e6,
            3.0,
            sent("ltr --group 05-221 --voice voice.wav"),
        ),
        (
            851.1625e6,
            4.0,
            sent("p25p1 --call group=1,source=77,duration=1.8"),
        ),
    ] {
        let mut narrow = [silence(at), signal].concat();
        narrow.resize(480_000, Iq::ZERO);
        let wide = shifted(
            &resampled(narrow, air.len()),
            (frequency - 851.075e6) / 240e3,
        );
        air.iter_mut()
            .zip(wide)
            .for_each(|(sum, x)| *sum += x * level);
    }
    for (name, center) in [("low", 851.03e6), ("high", 851.125e6)] {
        folder.write_cf32(
            &format!("{name}.cf32"),
            &resampled(shifted(&air, (851.075e6 - center) / 240e3), air.len() / 2),
        );
    }
    let (url, uploads) = rdio_scanner();
    let systems = r#"
        [[system]]
        name = "county"
        kind = "p25"
        control = ["851.0125M"]
        [[system]]
        name = "taxi"
        kind = "ltr"
        repeaters = { 1 = "851.0875M", 5 = "851.1375M" }
        [[system]]
        name = "town"
        kind = "conventional"
        channels = [{ frequency = "850.9875M", tone = "123.0", group = 11 }, { frequency = "851.1625M", mode = "p25", group = 12 }]
    "#;
    let tables = ["county", "taxi", "town"]
        .map(|system| upload_table(system, &url))
        .concat();
    folder.write(
        "r.toml",
        format!(
            "format = 1\n{}{}{systems}\n{tables}",
            source("low", "851.03M", "120k"),
            source("high", "851.125M", "120k")
        ),
    );
    folder.succeed("record r.toml --check");
    let run = folder.succeed("record r.toml --json");
    assert!(!(run.stdout.clone() + &run.stderr).contains("hunter2"));

    let calls = saved(&folder, &run.events());
    let expected = [
        ("county", 100, json!([1, 2]), 2.0, 3.6),
        ("county", 300, json!([3]), 2.3, 1.8),
        ("county", 900, json!([4]), 2.6, 1.8),
        ("county", 200, json!([5]), 7.0, 0.0),
        ("taxi", 266, json!([]), 1.5, 2.0),
        ("taxi", 1501, json!([]), 3.0, 2.0),
        ("town", 11, json!([]), 1.0, 2.0),
        ("town", 12, json!([77]), 4.0, 1.8),
    ];
    assert_eq!(calls.len(), expected.len(), "{}{}", run.stdout, run.stderr);
    for (system, group, sources, start, seconds) in expected {
        let (record, sound) = calls
            .iter()
            .find(|(record, _)| record["talkgroup"] == group)
            .unwrap();
        assert_eq!(
            (&record["short_name"], talkers(record)),
            (&json!(system), sources)
        );
        // A radio on a trunked site talks only once it has been granted a channel.
        let (late, most) = (
            (key(record).2 - START) as f64 / 1e3 - start,
            if system == "county" { 1.0 } else { 0.2 },
        );
        assert!(
            (-0.05..most).contains(&late) && (sound.len() as f64 / 8e3 - seconds).abs() < 0.3,
            "{late} {record}"
        );
        // Each phase has its standard test tone.
        let hertz = [
            ("digital tdma", 1031.0),
            ("digital", 1011.0),
            ("analog", 1000.0),
        ];
        let share = tone_share(
            sound,
            hertz
                .iter()
                .find(|(kind, _)| record["audio_type"] == *kind)
                .unwrap()
                .1,
        );
        assert!(sound.is_empty() || share > 0.9, "{share} {record}");
        let found = folder.events(&format!("calls r.toml --system {system} --group {group}"));
        assert_eq!(
            Vec::from_iter(found.iter().map(|call| &call["sources"])),
            [&talkers(record)]
        );
    }
    let mut uploads = uploads.lock().unwrap().clone();
    uploads.sort_by_key(|(system, _, start)| (system.clone(), *start));
    assert_eq!(
        uploads,
        Vec::from_iter(
            calls
                .iter()
                .filter(|(_, sound)| !sound.is_empty())
                .map(|(record, _)| key(record))
        )
    );
    assert_eq!(
        folder
            .events(
                "calls --group 05-221 --since 2025-01-06T09:00:02Z --until 2025-01-06T09:00:04Z"
            )
            .len(),
        1
    );
    assert_eq!(
        folder
            .succeed("calls calls --csv --radio 2")
            .stdout
            .lines()
            .count(),
        2
    );
}

#[test]
fn call_on_two_sites_is_kept_once_from_the_better() {
    let folder = Folder::new();
    let mut config = "format = 1\n".to_owned();
    for (name, site, ebn0, megahertz) in [("far", 1, 9, 851), ("near", 2, 25, 852)] {
        let text = SITE
            .replace("site = 1", &format!("site = {site}"))
            .replace("851.", &format!("{megahertz}."));
        folder.write(
            "site.toml",
            text.replace("ebn0 = 25", &format!("ebn0 = {ebn0}")),
        );
        folder.succeed(&format!(
            "p25 site site.toml -o {name}.cf32 --rate 240k --center {megahertz}.075M"
        ));
        config += &source(name, &format!("{megahertz}.075M"), "240k");
        config +=
            &format!("[[system]]\nname = '{name}'\nkind = 'p25'\ncontrol = '{megahertz}.0125M'\n");
    }
    folder.write("r.toml", config);
    let events = folder.events("record r.toml");
    let mut kept = pick(&events, "call_end", &["system", "group", "sources"]);
    kept.sort_by_key(Value::to_string);
    assert_eq!(
        Value::from(kept),
        json!([
            ["near", 100, [1, 2]],
            ["near", 200, [5]],
            ["near", 300, [3]],
            ["near", 900, [4]]
        ])
    );
    assert!(
        pick(&events, "call_skipped", &["system", "why"]).contains(&json!(["far", "duplicate"]))
    );
}

#[test]
fn trunk_recorders_files_run_as_they_are_and_p25_follows_records_are_found() {
    let folder = Folder::new();
    folder.write("site.toml", SITE);
    folder.succeed(&format!("p25 site site.toml -o site.cf32 {WIDE}"));
    folder.write("groups.csv", GROUPS);
    folder.write("units.csv", "([12]),Engine $1\n");
    let config = json!({"ver": 2, "captureDir": "kept",
        "sources": [{"driver": "iqfile", "iqfile": "site.cf32", "center": 851_075_000, "rate": 240_000, "digitalRecorders": 2}],
        "systems": [{"shortName": "county", "type": "p25", "control_channels": [851_012_500, 860_000_000],
            "talkgroupsFile": "groups.csv", "unitTagsFile": "units.csv", "recordUnknown": false}]});
    folder.write("config.json", format!("{config:#}"));
    folder.fail(
        "record config.json --check",
        1,
        "line 19: no source covers 860 MHz",
    );
    let run = folder.succeed("record config.json --json");
    assert!(run.stderr.contains("`digitalRecorders` is ignored"));
    let calls = saved(&folder, &run.events());
    let names = calls.iter().map(|(record, _)| {
        json!([
            record["talkgroup_tag"],
            record["srcList"][0]["tag"],
            record["srcList"][1]["pos"]
        ])
    });
    assert_eq!(
        Value::from_iter(names),
        json!([["Fire", "Engine 1", 1.8], ["North + South", "", null]])
    );
    assert_eq!(
        Value::from(pick(&run.events(), "call_skipped", &["group", "why"])),
        json!([[300, "locked_out"], [200, "unlisted"]])
    );
    let mp3 = folder
        .path(
            pick(&run.events(), "call_end", &["audio"])[0][0]
                .as_str()
                .unwrap(),
        )
        .with_extension("mp3");
    assert!(mp3.metadata().unwrap().len() > 3000);

    folder.succeed(&format!(
        "p25 follow site.cf32 {WIDE} --out kept --name followed"
    ));
    assert_eq!(
        folder.events("calls config.json --system followed").len(),
        5
    );
    std::fs::remove_dir_all(folder.path("kept/.twoslot")).unwrap();
    assert_eq!(folder.events("calls kept --group 400").len(), 2);
}

#[test]
fn wide_fm_is_undistorted_and_the_squelch_level_is_against_full_scale() {
    let folder = Folder::new();
    let weak = Vec::from_iter(fm(1.0, 2000.0, 100.0).iter().map(|x| x / 10.0));
    let signal = [
        silence(0.5),
        fm(2.0, 4500.0, 100.0),
        silence(4.0),
        weak,
        silence(0.5),
    ]
    .concat();
    folder.write_cf32(
        "air.cf32",
        &shifted(&Channel::new(1).eb_n0_db(40.0).apply(&signal), 0.125),
    );
    let system =
        "[[system]]\nname = 'a'\nkind = 'conventional'\nchannels = ['154.006M']\nsquelch = -22";
    folder.write(
        "r.toml",
        format!("format = 1\n{}{system}", source("air", "154M", "48k")),
    );
    let calls = saved(&folder, &folder.events("record r.toml"));
    let [(record, sound)] = &calls[..] else {
        panic!("{} calls", calls.len())
    };
    assert!(
        tone_share(&sound[4000..12_000], 1000.0) > 0.999 && record["signal"] == -12,
        "{record}"
    );
}

#[test]
fn rx_saves_fm_but_takes_no_digital_signal_for_it() {
    let folder = Folder::new();
    let signal = [
        silence(0.5),
        fm(2.0, 2000.0, 123.0),
        silence(1.0),
        fm(1.0, 2000.0, 100.0),
        silence(0.5),
    ]
    .concat();
    folder.write_cf32("air.cf32", &Channel::new(1).eb_n0_db(25.0).apply(&signal));
    for (options, lengths) in [
        ("", &[2, 1][..]),
        ("--mode fm", &[2, 1]),
        ("--mode fm --tone 100.0", &[1]),
    ] {
        let files = pick(
            &folder.events(&format!("rx air.cf32 --rate 48k --out calls {options}")),
            "call_end",
            &["file"],
        );
        let seconds = |file: &Value| {
            (hound::WavReader::open(folder.path(file[0].as_str().unwrap()))
                .unwrap()
                .len()
                + 4000)
                / 8000
        };
        assert_eq!(
            Vec::from_iter(files.iter().map(seconds)),
            lengths,
            "{options}"
        );
    }
    folder.write(
        "speech.imb",
        include_bytes!("../../../docs/examples/espeak.imb"),
    );
    folder.succeed("tx p25p1 --call group=1,source=2,voice=speech.imb --ebn0 25 -o p25.cf32");
    let run = folder.run("rx p25.cf32 --rate 40k --out calls");
    assert!(
        run.stdout.is_empty() && run.stderr.contains("nothing was decoded"),
        "{}",
        run.stdout
    );
}
