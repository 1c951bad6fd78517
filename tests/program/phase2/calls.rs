//! Calls and patterns from `tx` to `rx`.

use serde_json::json;

use super::{SYSTEM, voice_file};
use crate::support::{Folder, pick};

#[test]
fn two_calls_at_once_are_saved_as_they_were_sent() {
    for signal in ["p25p2", "p25p2-in"] {
        let folder = Folder::new();
        let voices = [voice_file(72, 1), voice_file(90, 2)];
        folder.write("a.amb", &voices[0]);
        folder.write("b.amb", &voices[1]);
        folder.succeed(&format!(
            "tx {signal} {SYSTEM} -o air.cs16 --call group=100,source=7001,voice=a.amb \
             --call target=7003,source=7002,lch=1,voice=b.amb"
        ));
        let events = folder.events("rx air.cs16 --rate 48000 --out calls");
        assert_eq!(
            pick(&events, "call_end", &["lch", "group", "target", "source"]),
            [json!([0, 100, null, 7001]), json!([1, null, 7003, 7002])],
        );
        for (file, voice) in pick(&events, "call_end", &["file"]).iter().zip(&voices) {
            assert_eq!(&folder.read(file[0].as_str().unwrap()), voice, "{signal}");
        }
        assert_eq!(folder.path("calls").read_dir().unwrap().count(), 4);
    }
}

#[test]
fn an_encrypted_call_is_marked_and_the_next_clear_one_is_not() {
    let folder = Folder::new();
    folder.succeed(
        "tx p25p2 -o air.cs16 --call group=1,source=2,algorithm=84,key_id=1234,emergency \
         --call group=1,source=3",
    );
    let events = folder.events("rx air.cs16 --rate 48000");
    let keys = ["source", "encrypted", "algorithm", "key_id", "emergency"];
    let expected = [
        json!([2, true, 0x84, 0x1234, true]),
        json!([3, false, null, null, false]),
    ];
    assert_eq!(pick(&events, "call_start", &keys), expected);
    assert_eq!(pick(&events, "call_end", &keys), expected);
}

#[test]
fn what_rx_prints_is_sent_again_with_its_voice() {
    for signal in ["p25p2", "p25p2-in"] {
        let folder = Folder::new();
        folder.write("voice.amb", voice_file(54, 3));
        let call = "--call group=100,source=7001,lch=1,voice=voice.amb";
        folder.succeed(&format!("tx {signal} {SYSTEM} {call} -o first.cs16"));
        let first = folder.succeed("rx first.cs16 --rate 48000 --json --out first");
        folder.write("events.json", &first.stdout);
        folder.succeed(&format!("tx {signal} events.json -o second.cs16"));
        let second = folder.events("rx second.cs16 --rate 48000 --out second");
        for (kind, keys) in [
            ("system", ["wacn", "sysid", "nac"]),
            ("call_end", ["group", "source", "lch"]),
        ] {
            assert_eq!(
                pick(&second, kind, &keys),
                pick(&first.events(), kind, &keys)
            );
        }
        let file = &pick(&second, "call_end", &["file"])[0][0];
        assert_eq!(folder.read(file.as_str().unwrap()), voice_file(54, 3));
    }
}

#[test]
fn the_tone_and_silence_patterns_hold_their_published_frames() {
    let tone = b"\x00\xFE\xE2\x12\x12\x12\x10\x00";
    let silence = b"\x00\xF8\x01\xA9\x9F\x8C\xE0\x01";
    for signal in ["p25p2", "p25p2-in"] {
        for (pattern, frame) in [("tone", tone), ("silence", silence)] {
            let folder = Folder::new();
            folder.succeed(&format!(
                "tx {signal} --pattern {pattern} --seconds 2 -o air.cs16"
            ));
            let events = folder.events("rx air.cs16 --rate 48000 --out .");
            let call = &pick(&events, "call_end", &["group", "source", "file"])[0];
            assert_eq!((&call[0], &call[1]), (&json!(1), &json!(1)));
            let voice = folder.read(call[2].as_str().unwrap());
            let same = voice[4..].chunks(8).filter(|record| record == frame);
            assert!(same.count() >= 72, "{signal} {pattern}");
        }
    }
}

#[test]
fn the_view_for_people_folds_repeats_and_json_does_not() {
    let folder = Folder::new();
    folder.succeed("tx p25p2 --seconds 2 -o idle.cs16");
    let rx = "rx idle.cs16 --rate 48000";
    let lines = |options| {
        folder
            .succeed(&format!("{rx} {options}"))
            .stdout
            .lines()
            .count()
    };
    // The system, and each channel's SACCH and FACCH.
    assert_eq!(lines(""), 5);
    assert!(lines("--json") > 60);
    assert_eq!(lines("--repeats"), lines("--json"));
}
