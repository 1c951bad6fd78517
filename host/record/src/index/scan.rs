//! Brings the index in line with the folders. Only those that have changed are listed.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::io::{self, Read};
use std::path::Path;
use std::time::{Duration, UNIX_EPOCH};

use super::{Error, Index};
use crate::store::{Record, at};

/// A folder that changed so lately may change again without a new time stamp.
const SETTLING: Duration = Duration::from_secs(3);
/// The calls of `out` are four folders down, and `out` may be one of several in the folder given.
const DEEPEST: usize = 6;
const LARGEST_RECORD: u64 = 4 << 20;
/// Records in one transaction, so that the recorder never waits long for a search to finish.
const BATCH: usize = 500;

/// `None` for a file that is no call of twoslot's.
pub(super) fn read_record(path: &Path) -> io::Result<Option<Record>> {
    let mut bytes = Vec::new();
    fs::File::open(path)?
        .take(LARGEST_RECORD)
        .read_to_end(&mut bytes)?;
    let record: Record = serde_json::from_slice(&bytes)?;
    match record.twoslot_format {
        0 => Ok(None),
        Record::FORMAT => Ok(Some(record)),
        format => Err(io::Error::other(format!(
            "format {format} needs a later twoslot"
        ))),
    }
}

fn join(folder: &str, name: &str) -> String {
    if folder.is_empty() {
        name.into()
    } else {
        format!("{folder}/{name}")
    }
}

impl Index {
    /// Takes in the records that are new, whether `record` or `p25 follow` wrote them, and forgets
    /// those that are gone.
    pub fn refresh(&mut self) -> Result<(), Error> {
        let mut known: BTreeMap<String, Option<i64>> = (self
            .database
            .prepare("SELECT path, modified FROM folders")?)
        .query_map([], |row| Ok((row.get(0)?, row.get(1)?)))?
        .collect::<Result<_, _>>()?;
        let mut children = BTreeMap::<String, Vec<String>>::new();
        for path in known.keys().filter(|path| !path.is_empty()) {
            let parent = path.rsplit_once('/').map_or("", |(parent, _)| parent);
            children
                .entry(parent.into())
                .or_default()
                .push(path.clone());
        }
        let mut waiting = vec![String::new()];
        while let Some(folder) = waiting.pop() {
            let path = self.out.join(&folder);
            let modified = match path.metadata().and_then(|folder| folder.modified()) {
                Err(error) if error.kind() == io::ErrorKind::NotFound && !folder.is_empty() => {
                    continue;
                }
                modified => modified.map_err(at(&path))?,
            };
            let stamp = (modified.duration_since(UNIX_EPOCH).ok())
                .filter(|_| modified.elapsed().is_ok_and(|age| age > SETTLING))
                .map(|time| time.as_nanos() as i64);
            if known
                .remove(&folder)
                .flatten()
                .is_some_and(|known| Some(known) == stamp)
            {
                waiting.extend(children.remove(&folder).unwrap_or_default());
                continue;
            }
            match self.scan(&folder, stamp) {
                Ok(found) => waiting.extend(found.into_iter().rev()),
                Err(Error::Io(error)) if !folder.is_empty() => {
                    tracing::warn!("{error}; its calls are not indexed")
                }
                Err(error) => return Err(error),
            }
        }
        for gone in known.keys() {
            self.database
                .execute("DELETE FROM calls WHERE folder = ?", [gone])?;
            self.database
                .execute("DELETE FROM folders WHERE path = ?", [gone])?;
        }
        Ok(())
    }

    /// Lists one folder, and returns those within it.
    fn scan(&mut self, folder: &str, mut stamp: Option<i64>) -> Result<Vec<String>, Error> {
        // The index is read first, so that a call that is saved meanwhile is not taken for gone.
        let indexed: BTreeMap<String, Option<String>> = (self
            .database
            .prepare_cached("SELECT record, audio FROM calls WHERE folder = ?")?)
        .query_map([folder], |row| Ok((row.get(0)?, row.get(1)?)))?
        .collect::<Result<_, _>>()?;
        let (path, mut folders, mut files) = (self.out.join(folder), Vec::new(), BTreeSet::new());
        for entry in fs::read_dir(&path).map_err(at(&path))? {
            let entry = entry.map_err(at(&path))?;
            let Some(name) = entry
                .file_name()
                .into_string()
                .ok()
                .filter(|name| !name.starts_with('.'))
            else {
                continue;
            };
            let kind = entry.file_type().map_err(at(&path))?;
            // A system's folder may be a link to another disk.
            if kind.is_dir() || (folder.is_empty() && entry.path().is_dir()) {
                folders.extend(
                    (folder.matches('/').count() + 1 < DEEPEST).then(|| join(folder, &name)),
                );
            } else if kind.is_file() {
                files.insert(name);
            }
        }
        for (name, audio) in &indexed {
            let stem = name.trim_end_matches(".json");
            let present = ["wav", "mp3"]
                .into_iter()
                .find(|suffix| files.contains(&format!("{stem}.{suffix}")));
            if !files.contains(name) {
                self.database.execute(
                    "DELETE FROM calls WHERE folder = ? AND record = ?",
                    [folder, name],
                )?;
            } else if present != audio.as_deref() {
                self.database.execute(
                    "UPDATE calls SET audio = ? WHERE folder = ? AND record = ?",
                    (present, folder, name),
                )?;
            }
        }
        let is_new = |name: &&String| {
            name.ends_with(".json") && name.contains("-call_") && !indexed.contains_key(*name)
        };
        for names in Vec::from_iter(files.iter().filter(is_new)).chunks(BATCH) {
            let mut records = Vec::new();
            for name in names {
                match read_record(&path.join(name)) {
                    Ok(record) => records.extend(record.map(|record| (join(folder, name), record))),
                    Err(error) => {
                        tracing::warn!("{}: {error}; it is not indexed", path.join(name).display());
                        // Mending the file would not change the folder's time.
                        stamp = None;
                    }
                }
            }
            self.add(records.iter().map(|(path, record)| (path.as_str(), record)))?;
        }
        // The folders within are noted first: this one is not listed again, even after a kill.
        for child in &folders {
            self.database
                .execute("INSERT OR IGNORE INTO folders VALUES (?, NULL)", [child])?;
        }
        self.database.execute(
            "INSERT OR REPLACE INTO folders VALUES (?, ?)",
            (folder, stamp),
        )?;
        folders.sort();
        Ok(folders)
    }
}
