//! Site files and JSON, as editors save them.

use crate::support::Folder;

/// A text in each encoding, with each kind of line end, and under a title.
fn variants(text: &str) -> Vec<Vec<u8>> {
    let wide = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
        format!("{mark}{text}")
            .encode_utf16()
            .flat_map(bytes)
            .collect()
    };
    let legacy = text
        .chars()
        .map(|c| if c == '€' { 0x80 } else { c as u8 })
        .collect();
    let edited = [
        format!("\u{FEFF}{text}"),
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
        text.replace('\n', "\n\n"),
        format!("My site\n\n{text}"),
    ];
    let encoded = [
        wide("\u{FEFF}", u16::to_le_bytes),
        wide("\u{FEFF}", u16::to_be_bytes),
        wide("", u16::to_le_bytes),
        legacy,
    ];
    edited
        .map(String::into_bytes)
        .into_iter()
        .chain(encoded)
        .collect()
}

#[test]
fn site_file_reads_the_same_however_it_was_saved() {
    let folder = Folder::new();
    let text = include_str!("../../../docs/examples/ltr-site.toml").replace("truck", "Zoë €1");
    folder.write("site.toml", &text);
    let expected = folder.succeed("ltr site site.toml").stdout;
    assert!(expected.contains("Zoë €1"));
    let cased = text
        .replace("[[site.repeater]]", "[[Site.Repeater]]")
        .replace("number =", "NUMBER =")
        .replace("\"talk\"", "\"Talk\"");
    for (place, variant) in variants(&text)
        .into_iter()
        .chain([cased.into_bytes()])
        .enumerate()
    {
        folder.write("site.toml", variant);
        assert_eq!(
            folder.succeed("ltr site site.toml").stdout,
            expected,
            "variant {place}"
        );
    }
    folder.write(
        "site.toml",
        text.replace("idle_words", "idle_wrods")
            .replace('\n', "\r\n"),
    );
    folder.fail(
        "ltr site site.toml",
        1,
        "site.toml: line 14: unknown field `idle_wrods`",
    );
}

#[test]
fn json_reads_the_same_however_it_was_saved() {
    let folder = Folder::new();
    let text = "{\"goto\": 5, \"home\": 5, \"id\": 112, \"free\": 2}\n{\"Type\": \"LTR\", \"HEX\": \"ac3e5702d0\"}\n";
    for (place, variant) in variants(text).into_iter().enumerate() {
        folder.write("words.json", variant);
        assert_eq!(
            folder.succeed("ltr encode words.json").stdout,
            "AC0A570128\nAC3E5702D0\n",
            "variant {place}"
        );
    }
    // A word is never skipped as an event of another type.
    folder.write(
        "words.json",
        text.replace("{\"goto", "{\"type\": \"ltr.\", \"goto"),
    );
    assert_eq!(
        folder
            .succeed("ltr encode words.json")
            .stdout
            .lines()
            .count(),
        2
    );
    folder.write("words.json", text.replace("\"Type\"", "\"hex\""));
    folder.fail(
        "ltr encode words.json",
        1,
        "words.json: line 2: the key \"HEX\" is given twice",
    );
}

#[test]
fn text_past_a_limit_is_refused() {
    let folder = Folder::new();
    std::fs::File::create(folder.path("huge.toml"))
        .unwrap()
        .set_len(65 << 20)
        .unwrap();
    folder.fail("ltr check huge.toml", 1, "over 64 MiB");
    folder.write("long.json", format!("\n{}", " ".repeat(5 << 20)));
    folder.fail("ltr encode long.json", 1, "line 2: it is over 4 MiB long");
}
