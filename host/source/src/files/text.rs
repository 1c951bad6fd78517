//! Text, as editors and spreadsheets save it.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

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
