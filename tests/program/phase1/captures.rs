//! Recordings from the air, against the words that an independent decoder read from them.

use serde_json::{Value, json};

use super::words;
use crate::support::{Folder, pick};

/// The events of a recording, which hold just the expected words and can be sent again.
fn decode(name: &str) -> Vec<Value> {
    let folder = Folder::new();
    let list = format!("{}.expected", name.split('.').next().unwrap());
    folder.take_capture(name);
    folder.take_capture(&list);
    let expected = String::from_utf8(folder.read(&list)).unwrap();
    let expected = Vec::from_iter(expected.lines());
    let run = folder.succeed(&format!("rx {name} --rate 48000 --json --out calls"));
    let events = run.events();
    assert_eq!(
        words(&events, &["lc", "tsbk", "mbt", "mac", "ltr"]),
        expected
    );

    folder.write("events.json", run.stdout);
    folder.succeed("tx p25p1 events.json -o again.cf32");
    let again = folder.events("rx again.cf32 --rate 48000");
    let mut heard = words(&again, &["lc", "tsbk"]).into_iter();
    assert!(
        expected
            .iter()
            .all(|word| heard.any(|heard| heard == *word))
    );
    let calls = |events| pick(events, "call_end", &["group", "source", "encrypted"]);
    assert_eq!(calls(&again), calls(&events));
    events
}

fn systems(events: &[Value]) -> Vec<Value> {
    pick(events, "system", &["wacn", "sysid", "nac", "modulation"])
}

#[test]
#[cfg_attr(not(captures), ignore = "needs TWOSLOT_CAPTURES")]
fn c4fm_control_channel() {
    let events = decode("p1-c4fm-control.cu8");
    assert_eq!(systems(&events), [json!([0xBEE00, 0x14C, 0x140, "c4fm"])]);
}

#[test]
#[cfg_attr(not(captures), ignore = "needs TWOSLOT_CAPTURES")]
fn cqpsk_control_channel_with_and_without_an_echo() {
    for name in ["p1-cqpsk-control.cu8", "p1-cqpsk-control-echo.cu8"] {
        let events = decode(name);
        assert_eq!(systems(&events), [json!([0x92065, 0x0D5, 0x0D6, "cqpsk"])]);
    }
}

#[test]
#[cfg_attr(not(captures), ignore = "needs TWOSLOT_CAPTURES")]
fn c4fm_call() {
    let events = decode("p1-c4fm-voice.cu8");
    assert_eq!(systems(&events), [json!([null, null, 0x293, "c4fm"])]);
    assert_eq!(pick(&events, "call_end", &["errors"]), [json!([0])]);
}

#[test]
#[cfg_attr(not(captures), ignore = "needs TWOSLOT_CAPTURES")]
fn cqpsk_call() {
    let events = decode("p1-cqpsk-voice.cu8");
    assert_eq!(systems(&events), [json!([null, null, 0x106, "cqpsk"])]);
    assert_eq!(
        pick(&events, "call_start", &["group", "source"]),
        [json!([10384, 41183])]
    );
}

#[test]
#[cfg_attr(not(captures), ignore = "needs TWOSLOT_CAPTURES")]
fn trunked_call_in_audio() {
    let events = decode("p1-trunked-call.flac");
    assert_eq!(
        pick(&events, "call_end", &["group", "reason"])[0],
        json!([7455, "released"])
    );
}

#[test]
#[cfg_attr(not(captures), ignore = "needs TWOSLOT_CAPTURES")]
fn conventional_call_in_audio() {
    let events = decode("p1-conventional.wav");
    assert_eq!(systems(&events), [json!([null, null, 0x293, null])]);
}

#[test]
#[cfg_attr(not(captures), ignore = "needs TWOSLOT_CAPTURES")]
fn the_tone_pattern_equals_the_published_one() {
    let folder = Folder::new();
    folder.take_capture("p1-1011hz.bin");
    let ours = twoslot_protocol::p1::Pattern::Tone.dibits(twoslot_protocol::ids::Nac::DEFAULT);
    assert_eq!(ours, folder.read("p1-1011hz.bin"));
}

#[test]
#[cfg_attr(not(captures), ignore = "needs TWOSLOT_CAPTURES")]
fn listed_words_encode_back_and_bad_blocks_are_refused() {
    let folder = Folder::new();
    folder.take_capture("lc-words.tsv");
    folder.take_capture("p1-tsbks.tsv");
    let rows = |name| {
        let text = String::from_utf8(folder.read(name)).unwrap();
        let rows = text.lines().filter(|line| !line.starts_with('#'));
        Vec::from_iter(rows.map(|row| Vec::from_iter(row.split('\t').map(String::from))))
    };
    for row in rows("lc-words.tsv") {
        folder.write(
            "word.json",
            folder
                .succeed(&format!("lc decode {} --json", row[0]))
                .stdout,
        );
        assert_eq!(folder.succeed("lc encode word.json").stdout.trim(), row[0]);
    }
    for row in rows("p1-tsbks.tsv") {
        let send = format!("tx p25p1 --tsbk {} -o block.cf32", row[0]);
        if row[1] == "False" {
            folder.fail(&send, 1, "CRC");
            continue;
        }
        folder.succeed(&send);
        let heard = words(&folder.events("rx block.cf32 --rate 48000"), &["tsbk"]);
        assert_eq!(heard[0][1..20], row[0][1..20]);
    }
}
