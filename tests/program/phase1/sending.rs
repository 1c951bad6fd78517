//! What `tx p25p1` sends, as `rx` hears it.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::json;

use super::words;
use crate::support::{Folder, pick};

const UPDATE: &str = "4216481E2E16181E23";
const TERMINATION: &str = "4F0000000000FFFFFD";

#[test]
fn voice_passes_from_file_to_file_in_either_modulation_and_as_audio() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let records = (0..36).flat_map(|_| [0].into_iter().chain(random.random::<[u8; 11]>()));
    let voice = Vec::from_iter(b".imb".iter().copied().chain(records));
    for (modulation, name) in [("c4fm", "a.cu8"), ("cqpsk", "a.cf32"), ("c4fm", "a.wav")] {
        let folder = Folder::new();
        folder.write("in.imb", &voice);
        folder.succeed(&format!(
            "tx p25p1 --call group=100,source=7001,voice=in.imb --modulation {modulation} -o {name}"
        ));
        let events = folder.events(&format!("rx {name} --rate 48000 --out calls"));
        let ends = pick(
            &events,
            "call_end",
            &["group", "source", "frames", "reason"],
        );
        assert_eq!(
            ends,
            [json!([100, 7001, 36, "released"])],
            "{modulation} {name}"
        );
        let saved = folder.read(pick(&events, "call_end", &["file"])[0][0].as_str().unwrap());
        let bits =
            |file: &[u8]| Vec::from_iter(file[4..].chunks(12).map(|record| record[1..].to_vec()));
        assert_eq!(
            (&saved[..4], bits(&saved)),
            (&voice[..4], bits(&voice)),
            "{modulation} {name}"
        );
        if name.starts_with("a.c") {
            assert_eq!(
                pick(&events, "system", &["modulation"]),
                [json!([modulation])]
            );
        }
    }
}

#[test]
fn other_words_take_turns_with_the_talkers() {
    let folder = Folder::new();
    folder.succeed(&format!(
        "tx p25p1 --call group=9,source=7 --lc {UPDATE} --end-lc {TERMINATION} -o a.cf32"
    ));
    let events = folder.events("rx a.cf32 --rate 48000");
    let talker = "000004000009000007";
    assert_eq!(
        words(&events, &["lc"]),
        [talker, UPDATE, talker, TERMINATION]
    );
    assert_eq!(
        pick(&events, "lc", &["frame", "inbound_status"])[3],
        json!(["tdulc", "busy"])
    );
}

#[test]
fn words_alone_are_sent_as_they_are() {
    let folder = Folder::new();
    let list = [UPDATE, "BF0102030405060708", TERMINATION];
    folder.write("words.txt", list.join("\r\n"));
    folder.succeed("tx p25p1 words.txt --nac 1f5 -o a.cf32");
    let events = folder.events("rx a.cf32 --rate 48000");
    assert_eq!(words(&events, &["lc"]), list);
    assert_eq!(pick(&events, "system", &["nac"]), [json!([0x1F5])]);
}

#[test]
fn a_word_is_refused_where_table_3_forbids_it() {
    let folder = Folder::new();
    folder.fail(
        &format!("tx p25p1-in --lc {UPDATE} -o a.cf32"),
        1,
        "trunked inbound",
    );
    folder.fail(
        &format!("tx p25p1 --conventional --end-lc {UPDATE} -o a.cf32"),
        1,
        "conventional outbound",
    );
    assert!(!folder.path("a.cf32").exists());
    folder.succeed(&format!(
        "tx p25p1-in --conventional --end-lc {TERMINATION} -o a.cf32"
    ));
}

#[test]
fn a_control_channel_repeats_its_list() {
    let folder = Folder::new();
    let list = r#"{"type": "tsbk", "name": "group_voice_grant", "channel": "1-10", "group": 9, "source": 7}
        {"hex": "BB0000BEE0014C211470"}
        {"type": "mbt", "name": "group_voice_grant", "downlink": 1, "uplink": 2, "group": 8, "source": 6}"#;
    folder.write("list.json", list);
    folder.succeed("tx p25p1 list.json --seconds 1.2 -o a.cf32");
    let events = folder.events("rx a.cf32 --rate 48000");
    let blocks = [
        json!(["group_voice_grant", "idle"]),
        json!(["network_status", "idle"]),
    ];
    assert_eq!(
        pick(&events, "tsbk", &["name", "inbound_status"]),
        Vec::from_iter(blocks.into_iter().cycle().take(20))
    );
    assert_eq!(
        pick(&events, "mbt", &["group", "uplink"]),
        vec![json!([8, 2]); 10]
    );
    assert_eq!(
        pick(&events, "system", &["wacn", "sysid"]),
        [json!([0xBEE00, 0x14C])]
    );
}

#[test]
fn a_radios_requests_go_in_bursts_of_their_own() {
    let folder = Folder::new();
    let request = r#"{"type": "tsbk", "name": "group_voice_request", "group": 9, "source": 7}"#;
    folder.write("list.json", request.repeat(3));
    folder.fail("tx p25p1 list.json -o a.cf32", 1, "tx p25p1-in");
    folder.succeed("tx p25p1-in list.json --ebn0 15 -o a.cf32");
    let events = folder.events("rx a.cf32 --rate 48000 --mode p25p1-in");
    assert_eq!(
        pick(&events, "tsbk", &["name", "last"]),
        vec![json!(["group_voice_request", true]); 3]
    );
}

#[test]
fn low_speed_data_and_encryption_come_out_again() {
    let folder = Folder::new();
    let script = r#"{"target": 8, "source": 7, "algorithm": "84", "key_id": "BEEF", "mi": "010203040506070809"}
        {"type": "lsd", "hex": "4142"} {"type": "lsd", "hex": "4344"}"#;
    folder.write("call.json", script);
    folder.succeed("tx p25p1 call.json -o a.cf32");
    let events = folder.events("rx a.cf32 --rate 48000");
    assert_eq!(words(&events, &["lsd"]), ["4142", "4344"]);
    assert_eq!(words(&events, &["ess"]), ["01020304050607080984BEEF"; 3]);
    let call = pick(
        &events,
        "call_start",
        &["target", "encrypted", "algorithm", "key_id"],
    );
    assert_eq!(call, [json!([8, true, 0x84, 0xBEEF])]);
}

#[test]
fn the_patterns_are_calls_of_group_1() {
    for pattern in ["tone", "silence"] {
        let folder = Folder::new();
        folder.succeed(&format!(
            "tx p25p1 --pattern {pattern} --seconds 1 -o a.cf32"
        ));
        assert_eq!(
            words(&folder.events("rx a.cf32 --rate 48000"), &["lc"]),
            ["000000000001000001"; 3]
        );
    }
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    let folder = Folder::new();
    folder.write("half.amb", b".amb12345678");
    folder.write("empty.json", "\n");
    folder.write(
        "bad.json",
        "{\"type\": \"system\"}\n{\"type\": \"lc\", \"lco\": 0, \"group\": -1}",
    );
    folder.write("bad.txt", "4F0000000000FFFFFD\nhello");
    for (arguments, code, cause) in [
        ("", 2, "nothing to send"),
        ("--pattern tone --nac F7E", 2, "never sent"),
        ("--pattern tone --ebn0 loud", 2, "must be a number"),
        ("--call group=1,voice=half.amb", 1, "half.amb"),
        ("--tsbk BB0000BEE0014C2114708D38", 1, "CRC"),
        ("--lc 00", 1, "18 hex digits"),
        ("empty.json", 1, "no event"),
        ("bad.json", 1, "bad.json: line 2: group is -1"),
        ("bad.txt", 1, "bad.txt: line 2"),
    ] {
        folder.fail(&format!("tx p25p1 {arguments} -o a.cf32"), code, cause);
    }
    assert!(!folder.path("a.cf32").exists());
}
