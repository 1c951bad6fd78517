//! Eighteen calls at once, over 40 dB.

use serde_json::Value;

use super::examples;
use crate::support::pick;

#[test]
fn every_call_of_a_full_site_is_logged_once_with_its_voice() {
    let folder = examples();
    // Two calls from each radio, all of which end within the recording.
    let site = String::from_utf8(folder.read("busy.toml")).unwrap();
    folder.write(
        "busy.toml",
        site.replace("times = 1000", "times = 2")
            .replace("seconds =", "#"),
    );
    let wide = "--rate 2.4M --center 851.5M";
    let sent = folder.events(&format!(
        "p25 site busy.toml -o busy.cs16 {wide} --out sent"
    ));
    let heard = folder.events(&format!("p25 follow busy.cs16 {wide} --out heard"));

    let busy = sent.iter().scan(0, |busy, event| {
        *busy += i32::from(event["type"] == "call_start") - i32::from(event["type"] == "call_end");
        Some(*busy)
    });
    assert_eq!(busy.max(), Some(18));
    let sorted = |events: &[Value], kind, keys: &[&str]| {
        let mut calls = pick(events, kind, keys);
        calls.sort_by_key(|call| call[0].as_u64());
        calls
    };
    for kind in ["call_start", "call_end"] {
        let keys = ["source", "group", "frequency", "lch"];
        assert_eq!(sorted(&heard, kind, &keys), sorted(&sent, kind, &keys));
    }
    let files = |events| sorted(events, "call_end", &["source", "file"]);
    let (mut intact, mut total) = (0, 0);
    for (sent, heard) in files(&sent).iter().zip(files(&heard)) {
        let [sent, heard] = [sent, &heard].map(|call| folder.read(call[1].as_str().unwrap()));
        let size = if sent.starts_with(b".amb") { 8 } else { 12 };
        let is_heard = |frame: &&[u8]| {
            heard[4..]
                .chunks(size)
                .any(|other| other[1..] == frame[1..])
        };
        intact += sent[4..].chunks(size).filter(is_heard).count();
        total += sent[4..].chunks(size).count();
    }
    println!("{intact} of {total} voice frames are as they were sent");
    assert_eq!(total, 36 * 180);
    assert!(100 * intact >= 99 * total);
}
