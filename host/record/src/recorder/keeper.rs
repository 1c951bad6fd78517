//! Makes a call last: its files first, then the upload queues, then the index.

use std::io;
use std::path::Path;

use anyhow::Result;

use super::Saved;
use crate::config::{Config, Rules};
use crate::index::Index;
use crate::status::SharedStatus;
use crate::store::sound::Sound;
use crate::store::{Record, Store};
use crate::upload::Uploader;

pub struct Keeper {
    store: Store,
    pub uploaders: Vec<Uploader>,
    /// Calls that were not saved, or not queued.
    pub losses: u64,
    /// The highest `call_num` at the start.
    pub last_number: u64,
    is_index_down: bool,
}

impl Keeper {
    pub fn open(config: &Config, status: &SharedStatus) -> Result<Self> {
        let store = Store::open(&config.out)?;
        let index = match Index::open(&config.out) {
            Err(error @ crate::index::Error::Format { .. }) => return Err(error.into()),
            // Housekeeping reports any other fault, and mends what it can.
            index => index,
        };
        let last_number = index.and_then(|index| index.last_number()).unwrap_or(0);
        let uploaders = Uploader::start_all(&store, &config.uploads, status)?;
        Ok(Self {
            store,
            uploaders,
            losses: 0,
            last_number,
            is_index_down: false,
        })
    }

    pub fn drafts(&self) -> &Path {
        self.store.drafts()
    }

    pub fn keep(&mut self, record: &mut Record, sound: &Sound, rules: &Rules) -> io::Result<Saved> {
        let out = self.store.out();
        let path = self.store.save(record, sound, rules.wav, rules.mp3)?;
        for uploader in &self.uploaders {
            if let Err(error) = uploader.offer(&self.store, &path, record, sound) {
                tracing::error!("{path} is saved, but will not be uploaded: {error}");
                self.losses += 1;
            }
        }
        // It is opened for each call, so that one that was deleted or rebuilt is noticed.
        let ids = Index::open(out).and_then(|mut index| index.add([(path.as_str(), &*record)]));
        if let (Err(error), false) = (
            &ids,
            std::mem::replace(&mut self.is_index_down, ids.is_err()),
        ) {
            tracing::warn!("{error}; calls are taken in from their records once it works again");
        }
        let path = out.join(path);
        let audio = record
            .files
            .first()
            .filter(|_| record.files.len() > 1)
            .map(|name| path.with_file_name(name));
        Ok(Saved {
            id: ids.ok().and_then(|ids| ids.first().copied()),
            record: path,
            audio,
        })
    }
}
