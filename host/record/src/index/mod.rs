//! The index of a folder of calls, in SQLite. The records are the truth, and the index follows them.

mod retention;
mod scan;
mod search;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{fs, io};

use rusqlite::{Connection, ErrorCode, OptionalExtension, TransactionBehavior, params};

pub use search::{Cursor, Entry, Page, Query};

use crate::store::{Record, STATE, at};

/// The version of the tables, which the file holds as its `user_version`.
pub const FORMAT: u32 = 1;

/// `groups` holds a call under its own group and each that is patched to it. Both it and `talkers`
/// repeat the start and the system, so that a search reads no call that it does not return.
const TABLES: &str = "
    CREATE TABLE calls (
        id INTEGER PRIMARY KEY AUTOINCREMENT, system TEXT NOT NULL, start INTEGER NOT NULL,
        duration INTEGER NOT NULL, talkgroup INTEGER NOT NULL, unit_call INTEGER NOT NULL,
        name TEXT NOT NULL, frequency INTEGER, emergency INTEGER NOT NULL, encrypted INTEGER NOT NULL,
        sources TEXT NOT NULL, patched TEXT NOT NULL, folder TEXT NOT NULL, record TEXT NOT NULL,
        audio TEXT, bytes INTEGER, UNIQUE (folder, record));
    CREATE INDEX by_start ON calls (start);
    CREATE INDEX by_system ON calls (system, start);
    CREATE INDEX by_age ON calls (start) WHERE bytes IS NOT NULL;
    CREATE TABLE groups (number INTEGER, start INTEGER, id INTEGER, system TEXT,
        PRIMARY KEY (number, start, id)) WITHOUT ROWID;
    CREATE TABLE talkers (number INTEGER, start INTEGER, id INTEGER, system TEXT,
        PRIMARY KEY (number, start, id)) WITHOUT ROWID;
    CREATE TABLE folders (path TEXT PRIMARY KEY, modified INTEGER) WITHOUT ROWID;
    CREATE TABLE totals (bytes INTEGER NOT NULL, last_number INTEGER NOT NULL);
    INSERT INTO totals VALUES (0, 0);
    CREATE TRIGGER added AFTER INSERT ON calls BEGIN
        INSERT OR IGNORE INTO groups SELECT new.talkgroup, new.start, new.id, new.system WHERE NOT new.unit_call;
        INSERT OR IGNORE INTO groups SELECT value, new.start, new.id, new.system FROM json_each(new.patched);
        INSERT OR IGNORE INTO talkers SELECT new.talkgroup, new.start, new.id, new.system WHERE new.unit_call;
        INSERT OR IGNORE INTO talkers SELECT value, new.start, new.id, new.system FROM json_each(new.sources);
        UPDATE totals SET bytes = bytes + coalesce(new.bytes, 0);
    END;
    CREATE TRIGGER removed AFTER DELETE ON calls BEGIN
        DELETE FROM groups WHERE start = old.start AND id = old.id
            AND number IN (SELECT old.talkgroup UNION SELECT value FROM json_each(old.patched));
        DELETE FROM talkers WHERE start = old.start AND id = old.id
            AND number IN (SELECT old.talkgroup UNION SELECT value FROM json_each(old.sources));
        UPDATE totals SET bytes = bytes - coalesce(old.bytes, 0);
    END;";

/// Why the index cannot be used.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// SQLite failed.
    #[error("the index: {0}")]
    Database(#[from] rusqlite::Error),
    /// A folder cannot be read or made.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// A later release wrote the index.
    #[error("{}: the index has format {format}, which needs a later twoslot; delete it to have it rebuilt", path.display())]
    Format {
        /// Its file.
        path: PathBuf,
        /// Its version.
        format: u32,
    },
}

impl Error {
    fn code(&self) -> Option<ErrorCode> {
        match self {
            Self::Database(error) => error.sqlite_error_code(),
            _ => None,
        }
    }

    /// Whether [`Index::rebuild`] would mend it.
    pub fn is_damage(&self) -> bool {
        matches!(
            self.code(),
            Some(ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase)
        )
    }
}

/// A connection to the index. Any number may be open, in this process and in others.
#[derive(Debug)]
pub struct Index {
    out: PathBuf,
    database: Connection,
}

impl Index {
    /// The index's file, for the calls in `out`.
    pub fn path(out: &Path) -> PathBuf {
        out.join(STATE).join("index.sqlite")
    }

    /// Opens the index as it is, or an empty one. [`Self::refresh`] brings it up to date.
    pub fn open(out: &Path) -> Result<Self, Error> {
        fs::read_dir(out)
            .and_then(|_| fs::create_dir_all(out.join(STATE)))
            .map_err(at(out))?;
        Self::new(out, Connection::open(Self::path(out))?)
    }

    /// An empty index that is not kept, for a folder that cannot be written.
    pub fn temporary(out: &Path) -> Result<Self, Error> {
        Self::new(out, Connection::open("")?)
    }

    /// Opens the index and brings it up to date, from nothing if it is damaged.
    pub fn open_fresh(out: &Path) -> Result<Self, Error> {
        match Self::open(out).and_then(|mut index| index.refresh().map(|()| index)) {
            Err(error) if error.is_damage() => {
                tracing::warn!("{error}; it is rebuilt from the records");
                Self::rebuild(out)
            }
            outcome => outcome,
        }
    }

    /// Discards the index, and makes it again from the records. Calls get new IDs.
    pub fn rebuild(out: &Path) -> Result<Self, Error> {
        for suffix in ["sqlite-wal", "sqlite-shm", "sqlite"] {
            let path = Self::path(out).with_extension(suffix);
            match fs::remove_file(&path) {
                Err(error) if error.kind() != io::ErrorKind::NotFound => {
                    return Err(at(&path)(error).into());
                }
                _ => {}
            }
        }
        let mut index = Self::open(out)?;
        index.refresh()?;
        Ok(index)
    }

    fn new(out: &Path, mut database: Connection) -> Result<Self, Error> {
        database.busy_timeout(Duration::from_secs(10))?;
        let version = |database: &Connection| {
            database.pragma_query_value(None, "user_version", |row| row.get(0))
        };
        if version(&database)? == 0 {
            database.pragma_update(None, "journal_mode", "WAL")?;
            let setup = database.transaction_with_behavior(TransactionBehavior::Immediate)?;
            if version(&setup)? == 0 {
                setup.execute_batch(TABLES)?;
                setup.pragma_update(None, "user_version", FORMAT)?;
            }
            setup.commit()?;
        }
        // What a power cut takes from the index is found again in the folders.
        database.pragma_update(None, "synchronous", "NORMAL")?;
        match version(&database)? {
            FORMAT => Ok(Self {
                out: out.into(),
                database,
            }),
            format => Err(Error::Format {
                path: Self::path(out),
                format,
            }),
        }
    }

    /// The highest `call_num` so far.
    pub(crate) fn last_number(&self) -> Result<u64, Error> {
        let number: i64 = self
            .database
            .query_row("SELECT last_number FROM totals", [], |row| row.get(0))?;
        Ok(number as u64)
    }

    /// Takes in records, each with its path within `out`, and returns their IDs.
    pub fn add<'a>(
        &mut self,
        records: impl IntoIterator<Item = (&'a str, &'a Record)>,
    ) -> Result<Vec<i64>, Error> {
        let batch = self
            .database
            .transaction_with_behavior(TransactionBehavior::Immediate)?;
        let ids = records
            .into_iter()
            .map(|(path, record)| insert(&batch, &self.out, path, record));
        let ids = ids.collect::<Result<_, _>>()?;
        batch.commit()?;
        Ok(ids)
    }
}

/// The files that the recorder wrote for a record, if the record is still where it was put. A copy
/// or a renamed record is its user's.
fn own_files<'a>(folder: &str, name: &str, record: &'a Record) -> Option<&'a [String]> {
    let (system, date) = folder.split_once('/')?;
    let is_date = date
        .split('/')
        .map(str::parse::<u16>)
        .filter(Result::is_ok)
        .count()
        == 3
        && date.matches('/').count() == 2;
    let stem = name.strip_suffix(".json")?;
    let is_sibling =
        |file: &String| matches!(file.strip_prefix(stem), Some(".wav" | ".mp3" | ".json"));
    let is_own = system == record.short_name
        && is_date
        && record.files.last().is_some_and(|last| last == name);
    (is_own && record.files.iter().all(is_sibling)).then_some(&record.files)
}

fn insert(database: &Connection, out: &Path, path: &str, record: &Record) -> Result<i64, Error> {
    let (folder, name) = path.rsplit_once('/').unwrap_or(("", path));
    let known = (database
        .prepare_cached("SELECT id FROM calls WHERE folder = ? AND record = ?")?)
    .query_row([folder, name], |row| row.get(0))
    .optional()?;
    if let Some(id) = known {
        return Ok(id);
    }
    let size = |file: &String| {
        out.join(folder)
            .join(file)
            .metadata()
            .map_or(0, |file| file.len() as i64)
    };
    let bytes = own_files(folder, name, record).map(|files| files.iter().map(size).sum::<i64>());
    let audio = ["wav", "mp3"]
        .into_iter()
        .find(|suffix| out.join(path).with_extension(suffix).is_file());
    let list = |numbers: &[u32]| serde_json::Value::from(numbers).to_string();
    let id = database
        .prepare_cached(
            "INSERT INTO calls VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
        )?
        .insert(params![
            record.short_name,
            record.start_time_ms,
            record.call_length_ms as i64,
            record.talkgroup,
            record.unit_call != 0,
            record.names.name(),
            record.freq.map(|frequency| frequency.0),
            record.emergency != 0,
            record.encrypted != 0,
            list(&record.sources()),
            list(&record.patched_talkgroups),
            folder,
            name,
            audio,
            bytes,
        ])?;
    (database.prepare_cached("UPDATE totals SET last_number = max(last_number, ?)")?)
        .execute([record.call_num as i64])?;
    Ok(id)
}
