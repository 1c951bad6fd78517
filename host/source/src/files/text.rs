//! Text, as editors and spreadsheets save it.

use std::io::Read;
use std::path::Path;

use super::{Cause, Error};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The largest text input, in bytes.
const LIMIT: u64 = 64 << 20;

/// The longest line, in bytes.
const LONGEST_LINE: usize = 4 << 20;

/// Reads a file, or standard input for `-`: UTF-8, UTF-16 or Windows-1252, with any line ends.
pub fn read_text(path: &Path) -> Result<String, Error> {
    let refused = |why: String| Err(Cause::Unsupported(why).at(path));
    let too_long = || refused(format!("text over {} MiB is not read", LIMIT >> 20));
    if path.metadata().is_ok_and(|file| file.len() > LIMIT) {
        return too_long();
    }
    let mut bytes = Vec::new();
    let read = super::open(path)?.take(LIMIT + 1).read_to_end(&mut bytes);
    if read.map_err(|error| Cause::Io(error).at(path))? as u64 > LIMIT {
        return too_long();
    }
    let text = decode_text(&bytes)
        .replace("\r\n", "\n")
        .replace('\r', "\n");
    if let Some(index) = text.lines().position(|line| line.len() > LONGEST_LINE) {
        return refused(format!(
            "line {}: it is over {} MiB long",
            index + 1,
            LONGEST_LINE >> 20
        ));
    }
    // DOS ended its files so.
    Ok(text.trim_end_matches('\u{1A}').to_owned())
}

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, or else Windows-1252.
pub fn decode_text(bytes: &[u8]) -> String {
    let (encoding, mark) = Encoding::for_bom(bytes).unwrap_or(match bytes {
        [1..=255, 0, ..] => (UTF_16LE, 0),
        [0, 1..=255, ..] => (UTF_16BE, 0),
        _ => (UTF_8, 0),
    });
    let bytes = &bytes[mark..];
    let legacy = encoding == UTF_8 && str::from_utf8(bytes).is_err();
    let (text, _) = if legacy { WINDOWS_1252 } else { encoding }.decode_without_bom_handling(bytes);
    text.trim_start_matches('\u{FEFF}').to_owned()
}
