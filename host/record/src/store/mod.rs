//! The folder of calls. Every file in it is whole, whenever the recorder or the machine stops.

mod record;
pub(crate) mod sound;

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

pub use record::{GroupNames, Part, Record, Talker};
use sound::Sound;

use crate::calls::draft;

/// The folder within `out` that holds the index, the upload queues and unfinished files.
pub(crate) const STATE: &str = ".twoslot";

/// Names the file in an error.
pub(crate) fn at(path: &Path) -> impl Fn(io::Error) -> io::Error {
    move |error| io::Error::new(error.kind(), format!("{}: {error}", path.display()))
}

/// The right to write calls to a folder, which one process has at a time.
#[derive(Debug)]
pub(crate) struct Store {
    out: PathBuf,
    /// Here nobody who watches the calls' folders sees a file grow.
    drafts: PathBuf,
    _lock: File,
}

impl Store {
    pub fn open(out: &Path) -> io::Result<Self> {
        let (lock, drafts) = (out.join(STATE).join("lock"), out.join(STATE).join("drafts"));
        fs::create_dir_all(&drafts).map_err(at(out))?;
        let lock = File::create(&lock).map_err(at(&lock))?;
        // A file system without locks still takes calls.
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            return Err(at(out)(io::Error::other(
                "another recorder is writing to this folder",
            )));
        }
        for draft in fs::read_dir(&drafts).map_err(at(&drafts))?.flatten() {
            fs::remove_file(draft.path()).map_err(at(&drafts))?;
        }
        Ok(Self {
            out: out.into(),
            drafts,
            _lock: lock,
        })
    }

    pub fn out(&self) -> &Path {
        &self.out
    }

    pub fn drafts(&self) -> &Path {
        &self.drafts
    }

    /// Writes a file whole, and replaces none.
    pub fn write(&self, path: &Path, bytes: &[u8]) -> io::Result<()> {
        let folder = path.parent().unwrap_or(&self.out);
        let write_in = |drafts: &Path| {
            fs::create_dir_all(drafts)?;
            let draft = draft(drafts, bytes)?;
            draft.as_file().sync_all()?;
            draft
                .persist_noclobber(path)
                .map(drop)
                .map_err(|failure| failure.error)
        };
        fs::create_dir_all(folder).map_err(at(folder))?;
        match write_in(&self.drafts) {
            Err(error) if error.kind() == io::ErrorKind::CrossesDevices => write_in(folder),
            outcome => outcome,
        }
        .map_err(at(path))
    }

    /// Writes a call's files, the record last, and returns the record's path within `out`. If one
    /// cannot be written, none is left. The call's number grows until its names are free.
    pub fn save(
        &self,
        record: &mut Record,
        sound: &Sound,
        wav: bool,
        mp3: bool,
    ) -> io::Result<String> {
        let folder = self.out.join(record.folder());
        let is_taken = |stem: &str| {
            ["wav", "mp3", "json"]
                .iter()
                .any(|suffix| folder.join(format!("{stem}.{suffix}")).exists())
        };
        while is_taken(&record.stem()) {
            record.call_num += 1;
        }
        let (stem, has_sound) = (record.stem(), !sound.is_empty());
        let sounds = [
            (wav && has_sound).then(|| ("wav", sound.wav())),
            (mp3 && has_sound).then(|| ("mp3", sound.mp3())),
        ];
        let suffixes = sounds
            .iter()
            .flatten()
            .map(|&(suffix, _)| suffix)
            .chain(["json"]);
        record.files = suffixes.map(|suffix| format!("{stem}.{suffix}")).collect();
        let json = record.json();
        let contents = sounds
            .iter()
            .flatten()
            .map(|&(_, bytes)| bytes)
            .chain([&json[..]]);
        for (count, (name, bytes)) in record.files.iter().zip(contents).enumerate() {
            if let Err(error) = self.write(&folder.join(name), bytes) {
                for name in &record.files[..count] {
                    let _ = fs::remove_file(folder.join(name));
                }
                return Err(error);
            }
        }
        sync_folder(&folder);
        Ok(format!("{}/{stem}.json", record.folder()))
    }
}

/// Makes a folder's new names outlast a power cut, where the system can.
pub(crate) fn sync_folder(folder: &Path) {
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
}
