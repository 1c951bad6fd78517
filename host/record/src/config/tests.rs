use std::fs;

use super::*;

/// Reads the first of the files.
fn read(files: &[(&str, &str)]) -> (Option<Config>, Vec<String>, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    files
        .iter()
        .for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    let (config, findings) = Config::read(&folder.path().join(files[0].0));
    let prefix = format!("{}/", folder.path().display());
    let lines = findings
        .sorted()
        .iter()
        .map(|finding| finding.to_string().replace(&prefix, ""))
        .collect();
    (config, lines, folder.path().into())
}

#[track_caller]
fn assert_begin(lines: &[String], starts: &[&str]) {
    assert_eq!(lines.len(), starts.len(), "{lines:#?}");
    for (line, start) in lines.iter().zip(starts) {
        assert!(line.starts_with(start), "{line}\n{start}");
    }
}

#[test]
fn every_mistake_is_named_with_its_line() {
    let text = r#"format = 1
[[source]]
input = "rtl:1"
center = 851.5
gian = 30
[[system]]
name = "../up"
kind = "p25"
control = [
  "851.0125M",
  "851,0125M",
]
nac = 293
[[system]]
name = "taxi"
kind = "ltr"
repeaters = { 21 = "461.025M" }
[[upload]]
kind = "rdio"
system = "bus"
url = "localhost:3000"
key = "hunter2"
[mqtt]
broker = "tcp://me:hunter2@localhost"
"#;
    let (config, lines, _) = read(&[("r.toml", text)]);
    assert!(config.is_none() && !lines.concat().contains("hunter2"));
    let starts = [
        "4: `center`: 851.5 Hz is no radio frequency",
        "5: unknown key \"gian\"",
        "7: `name`",
        "11: `control`",
        "13: `nac`",
        "17: `repeaters`",
        "18: `id` is missing",
        "20: there is no system \"bus\"",
        "21: `url`",
        "24: `broker`",
    ];
    assert_begin(
        &lines,
        &starts
            .map(|start| format!("r.toml: line {start}"))
            .each_ref()
            .map(String::as_str),
    );
}

#[test]
fn later_format_and_broken_syntax_are_refused_without_showing_a_key() {
    assert_begin(
        &read(&[("r.toml", "format = 2\nnew = 1")]).1,
        &["r.toml: line 1: format 2 needs a later twoslot"],
    );
    for (name, text) in [
        ("r.toml", "format = 1\nkey = \"hunter2\n"),
        ("c.json", "{\n\"apiKey\": \"hunter2\" x}"),
    ] {
        let (config, lines, _) = read(&[(name, text)]);
        assert!(
            config.is_none() && lines[0].contains("line 2") && !lines.concat().contains("hunter2"),
            "{lines:?}"
        );
    }
}

#[test]
fn paths_are_relative_to_the_file_and_channels_inherit_from_their_system() {
    let text = r#"FORMAT = 1
out = "kept"
[[source]]
input = "air.cu8"
rate = "2.4MS/s"
start = 2025-01-06T09:00:00-05:00
[[system]]
name = "town"
kind = "Conventional"
squelch = -60
audio = ["mp3"]
channels = ["154.43M", { frequency = "154.28M", tone = "D023N", group = 9 }, { frequency = "155M", mode = "p25", nac = "293" }]
[[upload]]
kind = "openmhz"
key_file = "key"
[retention]
size = "1.5 GiB"
"#;
    let (config, lines, folder) = read(&[("r.toml", text), ("key", "hunter2\r\n")]);
    assert_begin(&lines, &[]);
    let config = config.unwrap();
    assert!(!format!("{config:?}").contains("hunter2"));
    assert_eq!(
        config.uploads[0].service.server().unwrap().key.reveal(),
        "hunter2"
    );
    assert_eq!(
        (&config.out, &config.sources[0].input),
        (&folder.join("kept"), &folder.join("air.cu8"))
    );
    assert_eq!(config.sources[0].start.unwrap().timestamp(), 1_736_172_000);
    assert_eq!(
        (config.retention.bytes, config.systems[0].rules.wav),
        (Some(3 << 29), false)
    );
    let Kind::Conventional { channels } = &config.systems[0].kind else {
        panic!()
    };
    let fm = |tone: &str| Mode::Fm {
        tone: tone.parse().ok(),
        squelch_dbfs: Some(-60.0),
    };
    let modes = Vec::from_iter(channels.iter().map(|channel| (channel.group, channel.mode)));
    assert_eq!(
        modes,
        [
            (1, fm("")),
            (9, fm("D023")),
            (
                3,
                Mode::P25 {
                    nac: Some(Nac::DEFAULT)
                }
            )
        ]
    );
}

#[test]
fn trunk_recorders_file_runs_with_a_note_on_what_is_ignored() {
    let json = r#"{"ver": 2, "uploadServer": "http://127.0.0.1:1/", "callTimeout": 5,
"sources": [{"driver": "osmosdr", "device": "rtl=00000101,bias=1", "center": 8.515e8, "rate": 2400000, "gain": 39, "error": -1700,
  "digitalRecorders": 4},
  {"driver": "osmosdr", "device": "airspy", "center": 154000000, "rate": 2500000, "gain": 9, "agc": true},
  {"driver": "usrp", "enabled": false}],
"systems": [{"shortName": "county", "type": "p25", "control_channels": [851012500], "compressWav": false, "apiKey": "a", "uploadScript": "./up.sh 'a b'"},
  {"shortName": "old", "type": "smartnet"},
  {"shortName": "fire", "type": "conventional", "channelFile": "c.csv", "squelch": -60, "compressWav": false}],
"plugins": [{"name": "r", "library": "librdioscanner_uploader.so", "server": "http://127.0.0.1:1", "systems": [{"shortName": "fire", "apiKey": "b", "systemId": 4}]},
  {"library": "libmqtt_status_plugin.so", "broker": "ssl://localhost", "topic": "feeds/", "username": "", "password": ""},
  {"library": "libsimplestream.so"}]}"#;
    let csv = "TG Number, Frequency, Tone, Alpha Tag, Enable, Signal Detector\n\
        300, 154.43, 94.8, \"Fire, north\"\n301,154430000,0\n302,155.1,,,FALSE\n";
    let (config, lines, folder) = read(&[("config.json", json), ("c.csv", csv)]);
    let starts = [
        "c.csv: line 1: note: the column \"Signal Detector\"",
        "config.json: line 3: note: `digitalRecorders` is ignored",
        "config.json: line 7: note: this system is ignored",
        "config.json: line 11: note: the plugin",
    ];
    assert_begin(&lines, &starts);
    let config = config.unwrap();
    let [rtl, airspy] = &config.sources[..] else {
        panic!()
    };
    assert_eq!(
        (rtl.name.as_str(), rtl.ppm, rtl.bias_tee, rtl.gain_db),
        ("rtl:00000101", Some(2), true, Some(39.0))
    );
    assert_eq!(
        (airspy.name.as_str(), airspy.gain_db),
        ("soapy:driver=airspy", None)
    );
    let uploads = Vec::from_iter(
        config
            .uploads
            .iter()
            .map(|upload| (upload.system.as_str(), upload.service.kind())),
    );
    assert_eq!(
        uploads,
        [
            ("county", "script"),
            ("county", "openmhz"),
            ("fire", "rdio")
        ]
    );
    let Service::Script(words) = &config.uploads[0].service else {
        panic!()
    };
    assert_eq!(
        (Path::new(&words[0]), &words[1][..]),
        (&*folder.join("up.sh"), "a b")
    );
    assert_eq!(
        config.mqtt.unwrap().broker,
        Broker {
            host: "localhost".into(),
            port: 8883,
            tls: true
        }
    );
    assert_eq!(config.systems[1].rules.call_timeout, Duration::from_secs(5));
    let Kind::Conventional { channels } = &config.systems[1].kind else {
        panic!()
    };
    let rows = Vec::from_iter(
        channels
            .iter()
            .map(|c| (c.group, c.frequency.0, c.names.name(), c.mode)),
    );
    let fm = |tone: &str| Mode::Fm {
        tone: tone.parse().ok(),
        squelch_dbfs: Some(-60.0),
    };
    assert_eq!(
        rows,
        [
            (300, 154_430_000, "Fire, north", fm("94.8")),
            (301, 154_430_000, "", fm(""))
        ]
    );
}

#[test]
fn channel_file_from_a_spreadsheet_is_read_or_its_line_is_named() {
    let toml = "format = 1\n[[source]]\ninput = '-'\n[[system]]\nname = 'a'\nkind = 'conventional'\nchannel_file = 'c.csv'";
    let csv = "\u{FEFF}Channels\r\n\r\nFrequency;TG Number;Tone\r\n154,43;1;94,8\r\n1.54E+08;2\r\n155;x\r\n155;4;D089\r\n";
    assert_begin(
        &read(&[("r.toml", toml), ("c.csv", csv)]).1,
        &["c.csv: line 5: ", "c.csv: line 6: ", "c.csv: line 7: "],
    );
}
