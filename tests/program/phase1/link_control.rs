//! `twoslot lc`.

use std::fs::File;

use serde_json::json;

use crate::support::{Folder, pick};

fn piped(folder: &Folder, line: &str, input: &str) -> String {
    folder.write("input", input);
    let output = folder
        .command(line)
        .stdin(File::open(folder.path("input")).unwrap())
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn decode_prints_fields_for_people_and_as_json() {
    let folder = Folder::new();
    let line = folder
        .succeed("lc decode 00 00 04 00 28 90 00 a0 df")
        .stdout;
    assert!(
        line.starts_with("00000400289000A0DF group_voice_user"),
        "{line}"
    );
    assert!(line.contains("group 10384, source 41183"), "{line}");
    let events = folder.events("lc decode 00000400289000A0DF 0x0300800004d2001e61");
    let expected = [json!([0, 10384, null, 41183]), json!([3, null, 1234, 7777])];
    assert_eq!(
        pick(&events, "lc", &["lco", "group", "target", "source"]),
        expected
    );
}

#[test]
fn encode_reads_what_decode_printed_and_ignores_hex() {
    let folder = Folder::new();
    let words = "00000400289000A0DF\n04900FFFFFFFFF6070\nBF0102030405060708\n";
    let fields = piped(
        &folder,
        "lc decode --json",
        &format!("\u{FEFF}# a comment\r\n{words}"),
    );
    assert_eq!(piped(&folder, "lc encode", &fields), words);
    assert_eq!(
        piped(&folder, "lc encode", &piped(&folder, "lc decode", words)),
        words
    );
    let changed = fields.replace("\"group\":10384", "\"group\":1");
    assert!(piped(&folder, "lc encode -", &changed).starts_with("00000400000100A0DF\n"));
    let direct = folder.succeed(r#"lc encode {"name":"call_termination","address":9}"#);
    assert_eq!(direct.stdout, "4F0000000000000009\n");
}

#[test]
fn encode_takes_the_words_among_the_events_of_rx() {
    let folder = Folder::new();
    folder.succeed("tx p25p1 --call group=9,source=7,frames=9 -o call.cf32");
    let events = folder.succeed("rx call.cf32 --rate 48000 --json").stdout;
    assert_eq!(piped(&folder, "lc encode", &events), "000004000009000007\n");
}

#[test]
fn bad_input_is_refused_with_its_cause_after_the_good() {
    let folder = Folder::new();
    let run = folder.fail(
        "lc decode 4F0000000000FFFFFD 4F00",
        1,
        "\"4F00\" is not a Link Control word",
    );
    assert!(run.stdout.contains("call_termination"));
    let range = "group is 70000, but must be 0 to 65535";
    folder.fail(r#"lc encode {"lco":0,"group":70000,"source":1}"#, 1, range);
    folder.fail(r#"lc encode {"lco":0,"#, 1, "not valid JSON");
    folder.fail("lc encode missing.json", 1, "missing.json");
    folder.fail("lc encode []", 1, "no Link Control word");
    folder.fail("lc decode", 1, "empty");
    folder.write("people.txt", run.stdout.replace("16777213", "9"));
    folder.fail("lc encode people.txt", 1, "lc decode --json");
}
