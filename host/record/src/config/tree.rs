//! TOML and JSON as one tree, in which each value knows its line.

use std::fmt;

use serde::Deserializer;
use serde::de::{MapAccess, Visitor};
use serde_json::value::RawValue;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

#[derive(Debug)]
pub struct Node {
    pub line: usize,
    pub value: Value,
}

#[derive(Debug)]
pub enum Value {
    Null,
    Flag(bool),
    Number(f64),
    Text(String),
    List(Vec<Node>),
    Table(Vec<(String, Node)>),
}

/// What is wrong with the syntax, and on which lines.
type Faults = Vec<(usize, String)>;

/// Where each line starts.
struct Lines(Vec<usize>);

impl Lines {
    fn new(text: &str) -> Self {
        Self(text.match_indices('\n').map(|(at, _)| at + 1).collect())
    }

    fn of(&self, offset: usize) -> usize {
        1 + self.0.partition_point(|&start| start <= offset)
    }
}

/// The parser's messages are given without the line's text, which may hold a key.
pub fn toml(text: &str) -> Result<Node, Faults> {
    fn table(entries: &DeTable<'_>, lines: &Lines) -> Value {
        let entry =
            |(key, value): (&Spanned<_>, _)| (format!("{}", key.get_ref()), node(value, lines));
        Value::Table(entries.iter().map(entry).collect())
    }
    fn node(value: &Spanned<DeValue<'_>>, lines: &Lines) -> Node {
        let line = lines.of(value.span().start);
        let value = match value.get_ref() {
            DeValue::String(text) => Value::Text(text.to_string()),
            DeValue::Integer(number) => Value::Number(
                i64::from_str_radix(number.as_str(), number.radix()).map_or(f64::NAN, |n| n as f64),
            ),
            DeValue::Float(number) => Value::Number(number.as_str().parse().unwrap_or(f64::NAN)),
            DeValue::Boolean(flag) => Value::Flag(*flag),
            DeValue::Datetime(time) => Value::Text(time.to_string()),
            DeValue::Array(items) => {
                Value::List(items.iter().map(|item| node(item, lines)).collect())
            }
            DeValue::Table(entries) => table(entries, lines),
        };
        Node { line, value }
    }
    let lines = Lines::new(text);
    let (root, errors) = DeTable::parse_recoverable(text);
    let fault = |error: &toml::de::Error| {
        let line = lines.of(error.span().map_or(0, |span| span.start));
        (line, format!("not valid TOML: {}", error.message()))
    };
    let mut faults = Vec::from_iter(errors.iter().map(fault));
    faults.dedup_by_key(|fault| fault.0);
    match faults.is_empty() {
        true => Ok(Node {
            line: 1,
            value: table(root.get_ref(), &lines),
        }),
        false => Err(faults),
    }
}

/// An object's members in order, with those that are given twice.
struct Members;

impl<'de> Visitor<'de> for Members {
    type Value = Vec<(String, &'de RawValue)>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        std::iter::from_fn(|| map.next_entry().transpose()).collect()
    }
}

pub fn json(text: &str) -> Result<Node, Faults> {
    fn node(raw: &RawValue, text: &str, lines: &Lines) -> serde_json::Result<Node> {
        let source = raw.get();
        let child = |raw| node(raw, text, lines);
        let value = match source.as_bytes()[0] {
            b'{' => {
                let members =
                    serde_json::Deserializer::from_str(source).deserialize_map(Members)?;
                let member = |(key, raw)| Ok((key, child(raw)?));
                Value::Table(
                    members
                        .into_iter()
                        .map(member)
                        .collect::<serde_json::Result<_>>()?,
                )
            }
            b'[' => {
                let items: Vec<&RawValue> = serde_json::from_str(source)?;
                Value::List(items.into_iter().map(child).collect::<Result<_, _>>()?)
            }
            b'"' => Value::Text(serde_json::from_str(source)?),
            b't' | b'f' => Value::Flag(source == "true"),
            b'n' => Value::Null,
            _ => Value::Number(serde_json::from_str(source)?),
        };
        let line = lines.of(source.as_ptr().addr() - text.as_ptr().addr());
        Ok(Node { line, value })
    }
    // Reading it as a value first bounds the depth of the recursion above.
    let tree = serde_json::from_str::<serde_json::Value>(text)
        .and_then(|_| node(serde_json::from_str(text)?, text, &Lines::new(text)));
    tree.map_err(|error| vec![(error.line(), format!("not valid JSON: {error}"))])
}
