//! Finding calls.

use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::time::Duration;

use chrono::{DateTime, Utc};
use rusqlite::types::Value;
use rusqlite::{OptionalExtension, Row, params_from_iter};
use twoslot_protocol::message::Frequency;

use super::{Error, Index};

/// Which calls are wanted. By default, the newest 100.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Query {
    /// The system's name.
    pub system: Option<String>,
    /// A group that was called, or was patched to the one that was.
    pub group: Option<u32>,
    /// A radio that talked, or was called.
    pub source: Option<u32>,
    /// The earliest start.
    pub since: Option<DateTime<Utc>>,
    /// Calls must have started before this.
    pub until: Option<DateTime<Utc>>,
    /// Goes on from where a page ended.
    pub after: Option<Cursor>,
    /// The most calls on the page.
    pub limit: u32,
}

impl Default for Query {
    fn default() -> Self {
        Self {
            system: None,
            group: None,
            source: None,
            since: None,
            until: None,
            after: None,
            limit: 100,
        }
    }
}

/// Where a page ended. It has a form as text, for links.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cursor {
    start: i64,
    id: i64,
}

impl fmt::Display for Cursor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}_{}", self.start, self.id)
    }
}

impl FromStr for Cursor {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parts = text.split_once('_');
        (parts.and_then(|(start, id)| {
            Some(Self {
                start: start.parse().ok()?,
                id: id.parse().ok()?,
            })
        }))
        .ok_or_else(|| format!("{text:?} is not where a page ended"))
    }
}

/// Calls, newest first.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Page {
    /// Up to the query's limit.
    pub calls: Vec<Entry>,
    /// Where to go on, if there are more.
    pub next: Option<Cursor>,
}

/// What the index knows of a call.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Entry {
    /// Its number in the index.
    pub id: i64,
    /// The system's name.
    pub system: String,
    /// When it began.
    pub start: DateTime<Utc>,
    /// The length of its sound.
    pub duration: Duration,
    /// The group, or in a call between radios the one that was called.
    pub group: u32,
    /// Whether it was between radios.
    pub unit_call: bool,
    /// The group's name, or empty text.
    pub name: String,
    /// Its carrier.
    pub frequency: Option<Frequency>,
    /// Whether it was an emergency.
    pub emergency: bool,
    /// Whether it was encrypted.
    pub encrypted: bool,
    /// The radios that talked.
    pub sources: Vec<u32>,
    /// Its record, within `out`.
    pub record: PathBuf,
    /// Its sound, within `out`: the WAV file, or else the MP3.
    pub audio: Option<PathBuf>,
}

fn entry(row: &Row<'_>) -> rusqlite::Result<Entry> {
    let text = |column: &str| row.get::<_, String>(column);
    let record = Path::new(&text("folder")?).join(text("record")?);
    Ok(Entry {
        id: row.get("id")?,
        system: row.get("system")?,
        start: DateTime::from_timestamp_millis(row.get("start")?).unwrap_or_default(),
        duration: Duration::from_millis(row.get::<_, i64>("duration")? as u64),
        group: row.get("talkgroup")?,
        unit_call: row.get("unit_call")?,
        name: row.get("name")?,
        frequency: row.get::<_, Option<_>>("frequency")?.map(Frequency),
        emergency: row.get("emergency")?,
        encrypted: row.get("encrypted")?,
        sources: serde_json::from_str(&text("sources")?).unwrap_or_default(),
        audio: (row.get::<_, Option<String>>("audio")?).map(|suffix| record.with_extension(suffix)),
        record,
    })
}

impl Index {
    /// The call with this ID.
    pub fn call(&self, id: i64) -> Result<Option<Entry>, Error> {
        let mut statement = self
            .database
            .prepare_cached("SELECT * FROM calls WHERE id = ?")?;
        Ok(statement.query_row([id], entry).optional()?)
    }

    /// A page of the calls that match.
    pub fn search(&self, query: &Query) -> Result<Page, Error> {
        let (mut terms, mut values) = (vec!["1"], Vec::<Value>::new());
        let mut require = |term, given: &[Value]| {
            terms.push(term);
            values.extend_from_slice(given);
        };
        let table = match (query.source, query.group) {
            (Some(_), _) => "talkers",
            (None, Some(_)) => "groups",
            (None, None) => "calls",
        };
        if let Some(number) = query.source.or(query.group) {
            require("k.number = ?", &[number.into()]);
        }
        if let (Some(_), Some(group)) = (query.source, query.group) {
            let term = "EXISTS (SELECT 1 FROM groups g WHERE g.number = ? AND g.start = k.start AND g.id = k.id)";
            require(term, &[group.into()]);
        }
        if let Some(system) = &query.system {
            require("k.system = ?", &[system.clone().into()]);
        }
        if let Some(since) = query.since {
            require("k.start >= ?", &[since.timestamp_millis().into()]);
        }
        let until = query.until.map(|until| (until.timestamp_millis(), 0));
        if let Some((start, id)) = until
            .into_iter()
            .chain(query.after.map(|after| (after.start, after.id)))
            .min()
        {
            require(
                "k.start <= ? AND (k.start < ? OR k.id < ?)",
                &[start.into(), start.into(), id.into()],
            );
        }
        values.push((i64::from(query.limit) + 1).into());
        let sql = format!(
            "SELECT c.* FROM {table} k CROSS JOIN calls c ON c.id = k.id WHERE {} ORDER BY k.start DESC, k.id DESC LIMIT ?",
            terms.join(" AND ")
        );
        let mut calls: Vec<Entry> = (self.database.prepare_cached(&sql)?)
            .query_map(params_from_iter(values), entry)?
            .collect::<Result<_, _>>()?;
        let has_more = calls.len() > query.limit as usize;
        calls.truncate(query.limit as usize);
        let next = (calls.last().filter(|_| has_more)).map(|last| Cursor {
            start: last.start.timestamp_millis(),
            id: last.id,
        });
        Ok(Page { calls, next })
    }
}
