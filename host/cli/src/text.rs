//! Text input, as editors save it.

use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use serde_json::Value;
use twoslot_radio::files;

/// The largest text input, in bytes.
const LIMIT: u64 = 64 << 20;

/// Reads a file, or standard input for `-`: UTF-8, UTF-16 with a byte-order mark, or Latin-1.
pub fn read(path: &Path) -> Result<String> {
    let name = path.display();
    let mut bytes = Vec::new();
    let mut input = files::open(path)?.take(LIMIT + 1);
    input.read_to_end(&mut bytes).context(name.to_string())?;
    ensure!(bytes.len() as u64 <= LIMIT, "{name}: text over 64 MiB");
    let wide = |unit: fn([u8; 2]) -> u16| {
        let units = bytes[2..].chunks_exact(2).map(|b| unit([b[0], b[1]]));
        String::from_utf16_lossy(&units.collect::<Vec<_>>())
    };
    let text = match bytes[..] {
        [0xFF, 0xFE, ..] => wide(u16::from_le_bytes),
        [0xFE, 0xFF, ..] => wide(u16::from_be_bytes),
        _ => String::from_utf8(bytes)
            .unwrap_or_else(|e| e.as_bytes().iter().map(|&b| char::from(b)).collect()),
    };
    Ok(text.trim_start_matches('\u{FEFF}').to_owned())
}

/// The JSON objects of `text`, one after another or in arrays, each with the line it starts on.
pub fn json_objects(text: &str) -> Result<Vec<(usize, Value)>> {
    let mut objects = Vec::new();
    let mut values = serde_json::Deserializer::from_str(text).into_iter::<Value>();
    let (mut line, mut counted) = (1, 0);
    loop {
        let start = text.len() - text[values.byte_offset()..].trim_start().len();
        line += text[counted..start].matches('\n').count();
        counted = start;
        let items = match values.next().transpose().context("not valid JSON")? {
            None => return Ok(objects),
            Some(Value::Array(items)) => items,
            Some(value) => vec![value],
        };
        for item in items {
            if !item.is_object() {
                bail!("line {line}: expected a JSON object, found {item}");
            }
            objects.push((line, item));
        }
    }
}

/// The words of a list in hex, each with its line. A tab or `#` starts a comment.
pub fn hex_lines(text: &str) -> Vec<(usize, &str)> {
    let lines = text.lines().flat_map(|line| line.trim().split('\r'));
    let words = lines.map(|line| line.split(['#', '\t']).next().unwrap_or("").trim());
    (1..)
        .zip(words)
        .filter(|(_, word)| !word.is_empty())
        .collect()
}

/// The start of `text` in quotes, for a message.
pub fn quoted(text: &str) -> String {
    let start: String = text.chars().take(40).collect();
    format!("{start:?}{}", if start == text { "" } else { "..." })
}
