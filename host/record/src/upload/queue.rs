//! A queue on disk: a folder with a file for each call.
//!
//! The file is a line of JSON and then the sound, so a call can be sent after retention or a script
//! has deleted its own files.

use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{fs, io};

use serde::{Deserialize, Serialize};

use crate::config::{Service, Upload};
use crate::store::{Record, STATE, Store, at, sync_folder};

const FORMAT: u32 = 1;
const WAITING: &str = "job";

/// A call is given up after so long in a queue.
pub const LONGEST_WAIT: Duration = Duration::from_secs(7 * 86_400);

#[derive(Debug, Serialize, Deserialize)]
pub struct Job {
    twoslot_format: u32,
    /// The record's, within `out`.
    pub path: String,
    pub record: Record,
}

impl Job {
    pub fn new(path: &str, record: &Record) -> Self {
        Self {
            twoslot_format: FORMAT,
            path: path.into(),
            record: record.clone(),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Queue {
    folder: PathBuf,
    /// The suffix of the calls that were denied with today's settings.
    denied: String,
}

fn digest(text: &str) -> u32 {
    crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC).checksum(text.as_bytes())
}

fn names(folder: &Path) -> io::Result<Vec<String>> {
    let entries = fs::read_dir(folder).map_err(at(folder))?.flatten();
    let mut names =
        Vec::from_iter(entries.filter_map(|entry| entry.file_name().into_string().ok()));
    names.sort();
    Ok(names)
}

impl Queue {
    fn new(root: &Path, upload: &Upload) -> Self {
        let address = match &upload.service {
            Service::Rdio(server, id) | Service::Broadcastify(server, id) => {
                format!("{} {id}", server.url)
            }
            Service::OpenMhz(server, id) => format!("{} {id}", server.url),
            Service::Script(words) => words.join(" "),
        };
        let key = upload
            .service
            .server()
            .map_or("", |server| server.key.reveal());
        Self {
            folder: root.join(format!(
                "{}-{}-{:08x}",
                upload.system,
                upload.service.kind(),
                digest(&address)
            )),
            denied: format!("denied-{:04x}", digest(&(address + key)) as u16),
        }
    }

    /// A destination whose address has changed takes over the queue of the old one, and calls that
    /// were denied with other settings wait again.
    pub fn open_all(out: &Path, uploads: &[Upload]) -> io::Result<Vec<Self>> {
        let root = out.join(STATE).join("queues");
        fs::create_dir_all(&root).map_err(at(&root))?;
        let queues = Vec::from_iter(uploads.iter().map(|upload| Self::new(&root, upload)));
        let mut orphans = Vec::from_iter(names(&root)?.iter().map(|name| root.join(name)));
        orphans.retain(|orphan| {
            queues.iter().all(|queue| queue.folder != *orphan) && fs::remove_dir(orphan).is_err()
        });
        let family = |folder: &Path| {
            folder
                .to_string_lossy()
                .rsplit_once('-')
                .map(|(family, _)| family.to_owned())
        };
        for (index, queue) in queues.iter().enumerate() {
            if queues[..index]
                .iter()
                .any(|earlier| earlier.folder == queue.folder)
            {
                let Upload {
                    system, service, ..
                } = &uploads[index];
                return Err(io::Error::other(format!(
                    "the upload of {system} to {} is given twice",
                    service.kind()
                )));
            }
            let predecessor = orphans
                .iter()
                .position(|orphan| family(orphan) == family(&queue.folder));
            match predecessor.filter(|_| !queue.folder.exists()) {
                Some(index) => fs::rename(orphans.remove(index), &queue.folder),
                None => fs::create_dir_all(&queue.folder),
            }
            .map_err(at(&queue.folder))?;
            for path in names(&queue.folder)?
                .iter()
                .map(|name| queue.folder.join(name))
            {
                let suffix = path.extension().unwrap_or_default().to_string_lossy();
                if suffix.starts_with("denied-") && suffix != queue.denied {
                    fs::rename(&path, path.with_extension(WAITING)).map_err(at(&path))?;
                }
            }
        }
        for orphan in orphans {
            tracing::warn!(
                "{}: these calls wait for an upload that is no longer configured",
                orphan.display()
            );
        }
        Ok(queues)
    }

    /// Oldest first.
    pub fn waiting(&self) -> io::Result<Vec<String>> {
        Ok(names(&self.folder)?
            .into_iter()
            .filter(|name| name.ends_with(WAITING))
            .collect())
    }

    pub fn push(&self, store: &Store, job: &Job, audio: &[u8]) -> io::Result<String> {
        let name = format!(
            "{:013}-{:09}.{WAITING}",
            job.record.start_time_ms, job.record.call_num
        );
        store.write(
            &self.folder.join(&name),
            &[&serde_json::to_vec(job)?[..], b"\n", audio].concat(),
        )?;
        sync_folder(&self.folder);
        Ok(name)
    }

    pub fn read(&self, name: &str) -> io::Result<(Job, Vec<u8>)> {
        let mut bytes = fs::read(self.folder.join(name))?;
        let line = bytes
            .iter()
            .position(|&byte| byte == b'\n')
            .map_or(0, |end| end + 1);
        let audio = bytes.split_off(line);
        match serde_json::from_slice::<Job>(&bytes)? {
            job if job.twoslot_format == FORMAT => Ok((job, audio)),
            job => Err(io::Error::other(format!(
                "format {} needs a later twoslot",
                job.twoslot_format
            ))),
        }
    }

    pub fn remove(&self, name: &str) -> io::Result<()> {
        fs::remove_file(self.folder.join(name)).map_err(at(&self.folder))
    }

    /// Keeps a call aside until the settings change, or the queue is opened by a release that can read it.
    pub fn set_aside(&self, name: &str, is_denied: bool) -> io::Result<()> {
        let path = self.folder.join(name);
        let suffix = if is_denied {
            &self.denied
        } else {
            "denied-unread"
        };
        fs::rename(&path, path.with_extension(suffix)).map_err(at(&path))
    }

    /// Removes the calls that have waited too long, and returns their names.
    pub fn expire(&self) -> Vec<String> {
        let mut names = names(&self.folder).unwrap_or_default();
        names.retain(|name| {
            let written = self
                .folder
                .join(name)
                .metadata()
                .and_then(|file| file.modified());
            written.is_ok_and(|time| time.elapsed().is_ok_and(|age| age > LONGEST_WAIT))
                && self.remove(name).is_ok()
        });
        names
    }
}
