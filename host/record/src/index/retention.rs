//! Deletes old calls: only the files that a record of the recorder's names as its own.

use std::path::Path;
use std::{fs, io};

use chrono::{DateTime, Utc};
use rusqlite::OptionalExtension;

use super::scan::read_record;
use super::{Error, Index, own_files};
use crate::config::Retention;
use crate::store::at;

fn unless_gone<T: Default>(outcome: io::Result<T>) -> io::Result<T> {
    match outcome {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(T::default()),
        outcome => outcome,
    }
}

/// Whether the call is gone. The record is read again, since the index is not trusted with this.
fn delete(out: &Path, folder: &str, name: &str) -> io::Result<bool> {
    let path = out.join(folder).join(name);
    let record = unless_gone(read_record(&path)).map_err(at(&path))?;
    let Some(files) = record
        .as_ref()
        .and_then(|record| own_files(folder, name, record))
    else {
        return Ok(!path.exists());
    };
    // The record goes last, so that what a kill leaves is still found.
    for file in files.iter().map(|file| path.with_file_name(file)) {
        unless_gone(fs::remove_file(&file)).map_err(at(&file))?;
    }
    // The day, the month and the year, where nothing else is in them.
    for empty in path.ancestors().skip(1).take(3) {
        let _ = fs::remove_dir(empty);
    }
    Ok(true)
}

impl Index {
    /// The bytes in the files that retention may delete.
    pub fn bytes(&self) -> Result<u64, Error> {
        let bytes: i64 = self
            .database
            .query_row("SELECT bytes FROM totals", [], |row| row.get(0))?;
        Ok(bytes as u64)
    }

    /// Deletes the oldest calls while they are beyond a limit, and says how many.
    pub(crate) fn prune(
        &mut self,
        retention: Retention,
        now: DateTime<Utc>,
    ) -> Result<usize, Error> {
        const OLDEST: &str = "SELECT id, start, folder, record FROM calls INDEXED BY by_age WHERE bytes IS NOT NULL ORDER BY start LIMIT 1";
        let earliest = retention.age.map_or(i64::MIN, |age| {
            now.timestamp_millis() - age.as_millis() as i64
        });
        let mut count = 0;
        loop {
            let oldest: Option<(i64, i64, String, String)> =
                (self.database.prepare_cached(OLDEST)?)
                    .query_row([], |row| row.try_into())
                    .optional()?;
            let is_too_large = self.bytes()? > retention.bytes.unwrap_or(u64::MAX);
            let Some((id, _, folder, name)) =
                oldest.filter(|&(_, start, ..)| is_too_large || start < earliest)
            else {
                return Ok(count);
            };
            let is_gone = delete(&self.out, &folder, &name).unwrap_or_else(|error| {
                tracing::warn!("{error}; retention leaves this call alone");
                false
            });
            if !is_gone {
                self.database.execute(
                    "UPDATE totals SET bytes = bytes - (SELECT bytes FROM calls WHERE id = ?)",
                    [id],
                )?;
            }
            let change = if is_gone {
                "DELETE FROM calls WHERE id = ?"
            } else {
                "UPDATE calls SET bytes = NULL WHERE id = ?"
            };
            self.database.execute(change, [id])?;
            count += usize::from(is_gone);
        }
    }
}
