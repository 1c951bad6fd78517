//! Reads a table's values one by one, and goes on after a mistake so that all are named.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fmt;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::time::Duration;

use twoslot_protocol::message::Frequency;
use twoslot_trunking::p25::Band;

use super::tree::{Node, Value};
use super::{Broker, Secret};

/// A line of a file.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    file: PathBuf,
    /// From 1, or 0 for the whole file.
    line: usize,
}

impl Place {
    pub(crate) fn new(file: &Path, line: usize) -> Self {
        Self {
            file: file.into(),
            line,
        }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            0 => write!(f, "{}", self.file.display()),
            line => write!(f, "{}: line {line}", self.file.display()),
        }
    }
}

/// How much a finding matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    /// Something is ignored, or done otherwise.
    Note,
    /// The recorder runs, but misses a channel.
    Uncovered,
    /// The recorder does not start.
    Mistake,
}

/// Something to be said about a configuration.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Finding {
    /// What it is about.
    pub place: Place,
    /// How much it matters.
    pub severity: Severity,
    /// What it is.
    pub text: String,
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mark = if self.severity == Severity::Note {
            "note: "
        } else {
            ""
        };
        write!(f, "{}: {mark}{}", self.place, self.text)
    }
}

/// All that is to be said about a configuration.
#[derive(Debug, Default)]
pub struct Findings(RefCell<Vec<Finding>>);

impl Findings {
    pub(crate) fn add(&self, severity: Severity, place: &Place, text: impl fmt::Display) {
        let (place, text) = (place.clone(), text.to_string());
        self.0.borrow_mut().push(Finding {
            place,
            severity,
            text,
        });
    }

    pub(crate) fn mistake(&self, place: &Place, text: impl fmt::Display) {
        self.add(Severity::Mistake, place, text);
    }

    pub(crate) fn note(&self, place: &Place, text: impl fmt::Display) {
        self.add(Severity::Note, place, text);
    }

    /// How many keep the recorder from starting.
    pub fn mistakes(&self) -> usize {
        let all = self.0.borrow();
        all.iter()
            .filter(|finding| finding.severity == Severity::Mistake)
            .count()
    }

    /// Each once, by file and line.
    pub fn sorted(&self) -> Vec<Finding> {
        let mut all = self.0.borrow().clone();
        all.sort();
        all.dedup();
        all
    }
}

/// A value, or what should have been written.
pub type Parsed<T> = Result<T, String>;

/// A table whose keys are taken one by one, in any letter case.
pub struct Fields<'a> {
    entries: &'a [(String, Node)],
    asked: Vec<&'static str>,
    pub place: Place,
    pub findings: &'a Findings,
}

impl<'a> Fields<'a> {
    pub fn new(node: &'a Node, file: &Path, findings: &'a Findings) -> Option<Self> {
        let place = Place::new(file, node.line);
        let Value::Table(entries) = &node.value else {
            findings.mistake(&place, "a table of keys and values belongs here");
            return None;
        };
        for (index, (key, node)) in entries.iter().enumerate() {
            if entries[..index]
                .iter()
                .any(|(earlier, _)| same(earlier, key))
            {
                findings.mistake(
                    &Place::new(file, node.line),
                    format!("`{key}` is given twice"),
                );
            }
        }
        Some(Self {
            entries,
            asked: Vec::new(),
            place,
            findings,
        })
    }

    pub fn place_of(&self, node: &Node) -> Place {
        Place::new(&self.place.file, node.line)
    }

    /// The key's line, or the table's.
    pub fn at(&self, key: &str) -> Place {
        self.find(key)
            .map_or(self.place.clone(), |node| self.place_of(node))
    }

    pub fn find(&self, key: &str) -> Option<&'a Node> {
        let entry = self.entries.iter().find(|(name, _)| same(name, key));
        entry
            .map(|(_, node)| node)
            .filter(|node| !matches!(node.value, Value::Null))
    }

    pub fn node(&mut self, key: &'static str) -> Option<&'a Node> {
        self.asked.push(key);
        self.find(key)
    }

    pub fn mistake(&self, key: &str, text: impl fmt::Display) {
        self.findings.mistake(&self.at(key), text);
    }

    pub fn note(&self, key: &str, text: impl fmt::Display) {
        self.findings.note(&self.at(key), text);
    }

    pub fn parse<T>(
        &self,
        key: &str,
        node: &Node,
        parse: impl Fn(&Value) -> Parsed<T>,
    ) -> Option<T> {
        let report = |why| {
            self.findings
                .mistake(&self.place_of(node), format!("`{key}`: {why}"))
        };
        parse(&node.value).map_err(report).ok()
    }

    pub fn optional<T>(
        &mut self,
        key: &'static str,
        parse: impl Fn(&Value) -> Parsed<T>,
    ) -> Option<T> {
        let node = self.node(key)?;
        self.parse(key, node, parse)
    }

    pub fn required<T>(
        &mut self,
        key: &'static str,
        parse: impl Fn(&Value) -> Parsed<T>,
    ) -> Option<T> {
        self.require(key);
        self.optional(key, parse)
    }

    pub fn require(&self, key: &str) {
        match self.find(key).map(|node| &node.value) {
            None => self.mistake(key, format!("`{key}` is missing")),
            Some(Value::List(items)) if items.is_empty() => {
                self.mistake(key, format!("`{key}` is empty"))
            }
            Some(_) => {}
        }
    }

    /// Replaces a default.
    pub fn set<T>(
        &mut self,
        key: &'static str,
        value: &mut T,
        parse: impl Fn(&Value) -> Parsed<T>,
    ) {
        if let Some(given) = self.optional(key, parse) {
            *value = given;
        }
    }

    /// A list's items. A single value counts as a list of one.
    pub fn items(&mut self, key: &'static str) -> &'a [Node] {
        match self.node(key) {
            Some(Node {
                value: Value::List(items),
                ..
            }) => items,
            Some(node) => std::slice::from_ref(node),
            None => &[],
        }
    }

    pub fn list<T>(
        &mut self,
        key: &'static str,
        parse: impl Fn(&Value) -> Parsed<T>,
    ) -> Vec<(T, Place)> {
        let items = self.items(key);
        let item = |node| Some((self.parse(key, node, &parse)?, self.place_of(node)));
        items.iter().filter_map(item).collect()
    }

    pub fn texts(&mut self, key: &'static str) -> Vec<String> {
        self.list(key, text)
            .into_iter()
            .map(|(text, _)| text)
            .collect()
    }

    pub fn child(&self, node: &'a Node) -> Option<Self> {
        Self::new(node, &self.place.file, self.findings)
    }

    pub fn table(&mut self, key: &'static str) -> Option<Self> {
        let node = self.node(key)?;
        self.child(node)
    }

    pub fn tables(&mut self, key: &'static str) -> Vec<Self> {
        let items = self.items(key);
        items.iter().filter_map(|node| self.child(node)).collect()
    }

    pub fn entries(&self) -> &'a [(String, Node)] {
        self.entries
    }

    /// A path as seen from the file's folder.
    pub fn resolve(&self, path: &str) -> PathBuf {
        self.place.file.parent().unwrap_or(Path::new("")).join(path)
    }

    pub fn path(&mut self, key: &'static str) -> Option<PathBuf> {
        let path = self.optional(key, text).filter(|path| !path.is_empty())?;
        Some(self.resolve(&path))
    }

    /// A secret that stands in the file, or in another that the file names.
    pub fn secret(&mut self, key: &'static str, file_key: &'static str) -> Option<Secret> {
        let given = self.optional(key, secret);
        let Some(path) = self.path(file_key) else {
            return given;
        };
        if given.is_some() {
            self.mistake(file_key, format!("give `{key}` or `{file_key}`, not both"));
        }
        let read = crate::text::read(&path).and_then(|text| secret(&Value::Text(text)));
        read.map_err(|why| self.mistake(file_key, format!("{}: {why}", path.display())))
            .ok()
    }

    /// The keys that nothing asked for.
    pub fn unknown(&self) -> impl Iterator<Item = (&'a str, Place)> {
        (self.entries.iter())
            .filter(|(key, _)| !self.asked.iter().any(|asked| same(key, asked)))
            .map(|(key, node)| (key.as_str(), self.place_of(node)))
    }

    /// Takes every other key for a mistake.
    pub fn finish(mut self) {
        self.asked.dedup();
        for (key, place) in self.unknown() {
            let known = self.asked.join(", ");
            self.findings.mistake(
                &place,
                format!("unknown key {key:?}; the keys here are {known}"),
            );
        }
    }
}

fn same(a: &str, b: &str) -> bool {
    a.trim().eq_ignore_ascii_case(b.trim())
}

pub fn text(value: &Value) -> Parsed<String> {
    match value {
        Value::Text(text) => Ok(text.trim().into()),
        Value::Number(number) => Ok(number.to_string()),
        _ => Err("write text in quotes".into()),
    }
}

pub fn secret(value: &Value) -> Parsed<Secret> {
    match value {
        Value::Text(text) if text.trim().is_empty() => Err("it is empty".into()),
        Value::Text(text) if text.trim().contains('\n') => Err("it has more than one line".into()),
        Value::Text(text) => Ok(Secret(text.trim().into())),
        _ => Err("write it in quotes".into()),
    }
}

pub fn parsed<T: FromStr<Err: fmt::Display>>(value: &Value) -> Parsed<T> {
    text(value)?
        .parse()
        .map_err(|error: T::Err| error.to_string())
}

pub fn flag(value: &Value) -> Parsed<bool> {
    match (
        value,
        text(value)
            .unwrap_or_default()
            .to_ascii_lowercase()
            .as_str(),
    ) {
        (Value::Flag(true), _) | (_, "true" | "yes" | "1") => Ok(true),
        (Value::Flag(false), _) | (_, "false" | "no" | "0") => Ok(false),
        _ => Err("write true or false".into()),
    }
}

pub fn number(range: RangeInclusive<f64>) -> impl Fn(&Value) -> Parsed<f64> {
    move |value| {
        let number = text(value)
            .ok()
            .and_then(|text| text.replace('\u{2212}', "-").parse().ok());
        (number.filter(|number| range.contains(number)))
            .ok_or_else(|| format!("write a number from {} to {}", range.start(), range.end()))
    }
}

pub fn whole(range: RangeInclusive<u32>) -> impl Fn(&Value) -> Parsed<u32> {
    move |value| {
        let (least, most) = (*range.start(), *range.end());
        let number = number(least.into()..=most.into())(value).ok();
        (number
            .filter(|number| number.fract() == 0.0)
            .map(|number| number as u32))
        .ok_or_else(|| format!("write a whole number from {least} to {most}"))
    }
}

pub fn seconds(range: RangeInclusive<f64>) -> impl Fn(&Value) -> Parsed<Duration> {
    move |value| match number(range.clone())(value) {
        Ok(seconds) => Ok(Duration::from_secs_f64(seconds)),
        Err(why) => Err(why + ", in seconds"),
    }
}

/// One of several words, in any letter case.
pub fn choice<T: Copy>(choices: &'static [(&str, T)]) -> impl Fn(&Value) -> Parsed<T> {
    move |value| {
        let text = text(value)?;
        let found = choices.iter().find(|(name, _)| same(name, &text));
        found.map(|&(_, choice)| choice).ok_or_else(|| {
            let names = Vec::from_iter(choices.iter().map(|&(name, _)| name));
            format!("{text:?} is not one of {}", names.join(", "))
        })
    }
}

pub fn frequency(value: &Value) -> Parsed<Frequency> {
    let text = text(value)?;
    match Frequency::from_text(&text, |hertz| hertz) {
        Some(frequency @ Frequency(10_000..=100_000_000_000)) => Ok(frequency),
        Some(Frequency(1..10_000)) if text.parse::<f64>().is_ok() => Err(format!(
            "{text} Hz is no radio frequency; for megahertz write \"{text}M\""
        )),
        _ => Err(format!(
            "{text:?} is no frequency; write \"851.0125M\" or 851012500"
        )),
    }
}

pub fn rate(value: &Value) -> Parsed<u32> {
    let text = text(value)?.to_ascii_lowercase();
    let digits = text.trim_end_matches("s/s").trim_end_matches("sps");
    match Frequency::from_text(digits, |hertz| hertz) {
        Some(Frequency(rate @ 8_000..=20_000_000)) => Ok(rate as u32),
        _ => Err("write a rate from 8k to 20M, such as \"2.4M\" or 2400000".into()),
    }
}

/// A name that can be a folder's.
pub fn name(value: &Value) -> Parsed<String> {
    let name = text(value)?;
    crate::calls::parse_name(&name).map_err(|why| format!("{name:?} will not do: {why}"))
}

/// No message repeats the address, since a password may have been put in it.
pub fn url(value: &Value) -> Parsed<String> {
    let url = text(value)?;
    let uri = url.parse::<ureq::http::Uri>().ok();
    match uri.filter(|uri| matches!(uri.scheme_str(), Some("http" | "https"))) {
        Some(uri) if uri.host().is_some_and(|host| !host.is_empty()) => {
            Ok(url.trim_end_matches('/').into())
        }
        _ => Err("write an address that starts with http:// or https://".into()),
    }
}

pub fn broker(value: &Value) -> Parsed<Broker> {
    const FORM: &str = "write tcp://HOST:PORT, or ssl://HOST:PORT for TLS";
    let uri: ureq::http::Uri = text(value)?.parse().map_err(|_| FORM)?;
    let (tls, usual) = match uri.scheme_str().map(str::to_ascii_lowercase).as_deref() {
        Some("tcp" | "mqtt") => (false, 1883),
        Some("ssl" | "tls" | "mqtts") => (true, 8883),
        _ => return Err(FORM.into()),
    };
    let (authority, host) = uri.authority().zip(uri.host()).ok_or(FORM)?;
    if authority.as_str().contains('@') {
        return Err("give `username` and `password` as keys of their own".into());
    }
    let port = match authority.as_str() == host {
        true => usual,
        false => uri.port_u16().ok_or(FORM)?,
    };
    Ok(Broker {
        host: host.into(),
        port,
        tls,
    })
}

pub fn topic(value: &Value) -> Parsed<String> {
    let topic = text(value)?.trim_end_matches('/').to_owned();
    match topic.is_empty() || topic.len() > 1024 || topic.contains(['#', '+', '\0']) {
        true => Err("a topic has 1 to 1024 characters, and no # or +".into()),
        false => Ok(topic),
    }
}

/// A program and its arguments, as a list or as one text with a shell's quotes.
pub fn command(value: &Value) -> Parsed<Vec<String>> {
    let words = match value {
        Value::List(items) => items
            .iter()
            .map(|item| text(&item.value))
            .collect::<Parsed<_>>()?,
        value => shlex::split(&text(value)?).ok_or("a quote is not closed")?,
    };
    match words.first() {
        Some(program) if !program.is_empty() => Ok(words),
        _ => Err("it names no program".into()),
    }
}

impl Fields<'_> {
    /// The band plan in the file that a key names.
    pub fn bands(&mut self, key: &'static str) -> BTreeMap<u8, Band> {
        let bands = self.path(key).map(|path| crate::band_plan::read(&path));
        let report = |error| self.mistake(key, format!("{error:#}"));
        bands
            .and_then(|bands| bands.map_err(report).ok())
            .unwrap_or_default()
    }

    /// A command whose program, if it has a folder, is found from the file's.
    pub fn command(&mut self, key: &'static str) -> Option<Vec<String>> {
        let mut words = self.optional(key, command)?;
        if words[0].contains('/') {
            words[0] = self.resolve(&words[0]).to_string_lossy().into();
        }
        Some(words)
    }
}
