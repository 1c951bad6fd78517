//! Text input, as editors save it.

use std::ops::Range;
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use serde_json::Value;
use toml::de::{DeTable, DeValue};
use twoslot_source::files;

use crate::terminal::note;

/// Reads a text file, or standard input for `-`.
pub fn read(path: &Path) -> Result<String> {
    Ok(files::read_text(path)?)
}

/// Whether a line is a key and its value with a colon between them, as in `seconds: 5`.
fn is_setting(line: &str) -> bool {
    line.split_once(':').is_some_and(|(key, value)| {
        key.trim()
            .chars()
            .all(|c| c.is_ascii_lowercase() || "_.".contains(c))
            && value.split_whitespace().count() == 1
    })
}

/// `text` with its first line emptied, if that is plainly a title above JSON or TOML.
fn untitled(text: &str) -> String {
    let body = text.trim_start();
    let blank = &text[..text.len() - body.len()];
    match body.split_once('\n') {
        Some((title, rest))
            if !title.starts_with('#')
                && !title.contains(['=', '[', '{'])
                && !is_setting(title)
                && rest.contains(['=', '{']) =>
        {
            let line = 1 + blank.matches('\n').count();
            note(format_args!(
                "line {line} is taken for a title, and skipped"
            ));
            format!("{blank}\n{rest}")
        }
        _ => text.to_owned(),
    }
}

/// Reads a TOML file, with its keys in lower case and also the values of the keys in `choices`.
/// Every line keeps its number, and faults are left for the caller's parser to name.
pub fn toml(path: &Path, choices: &[&str]) -> Result<String> {
    fn gather(value: &DeValue<'_>, choices: &[&str], spans: &mut Vec<Range<usize>>) {
        match value {
            DeValue::Array(items) => items
                .iter()
                .for_each(|item| gather(item.get_ref(), choices, spans)),
            DeValue::Table(table) => {
                for (key, value) in table {
                    spans.push(key.span());
                    if choices
                        .iter()
                        .any(|choice| choice.eq_ignore_ascii_case(key.get_ref()))
                    {
                        spans.push(value.span());
                    }
                    gather(value.get_ref(), choices, spans);
                }
            }
            _ => {}
        }
    }
    let mut text = untitled(&read(path)?);
    // A table's name stands in several headers, and the parser keeps the place of only one.
    let is_header =
        |line: &str| line.trim_start().starts_with('[') && !line.contains(['"', '\'', ',']);
    text = text
        .split_inclusive('\n')
        .map(|line| {
            if is_header(line) {
                line.to_ascii_lowercase()
            } else {
                line.into()
            }
        })
        .collect();
    let mut spans = Vec::new();
    if let Ok(table) = DeTable::parse(&text) {
        gather(&DeValue::Table(table.into_inner()), choices, &mut spans);
    }
    for span in spans {
        text.get_mut(span)
            .into_iter()
            .for_each(str::make_ascii_lowercase);
    }
    Ok(text)
}

/// The value with every key in lower case.
fn folded(value: Value) -> Result<Value> {
    Ok(match value {
        Value::Array(items) => Value::Array(items.into_iter().map(folded).collect::<Result<_>>()?),
        Value::Object(fields) => {
            let mut object = serde_json::Map::new();
            for (key, value) in fields {
                let earlier = object.insert(key.trim().to_ascii_lowercase(), folded(value)?);
                ensure!(earlier.is_none(), "the key {key:?} is given twice");
            }
            Value::Object(object)
        }
        other => other,
    })
}

/// The JSON objects of `text`, one after another or in arrays, each with the line it starts on.
/// Keys are put in lower case.
pub fn json_objects(text: &str) -> Result<Vec<(usize, Value)>> {
    let text = &untitled(text);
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
            objects.push((line, folded(item).with_context(|| format!("line {line}"))?));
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
