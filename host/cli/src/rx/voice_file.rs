//! One call's voice frames on disk. The file gets its name when it is whole.

use std::fs::{self, File};
use std::io::{BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use twoslot_protocol::call::{Codec, VoiceFrame};

pub struct VoiceFile {
    folder: PathBuf,
    codec: Codec,
    part: PathBuf,
    writer: BufWriter<File>,
}

/// Creates `stem` with `suffix` in `folder`, numbering the name so as to overwrite nothing.
pub fn create(folder: &Path, stem: &str, suffix: &str) -> Result<(PathBuf, File)> {
    let mut path = folder.join(format!("{stem}{suffix}"));
    let mut number = 1;
    loop {
        match File::create_new(&path) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => number += 1,
            created => {
                return created
                    .with_context(|| path.display().to_string())
                    .map(|file| (path, file));
            }
        }
        path = folder.join(format!("{stem}-{number}{suffix}"));
    }
}

impl VoiceFile {
    pub fn create(folder: &Path, codec: Codec) -> Result<Self> {
        let header = codec.file_header();
        let (part, file) = create(folder, "call", &format!("{header}.part"))?;
        let (folder, writer) = (folder.to_owned(), BufWriter::new(file));
        let mut file = Self {
            folder,
            codec,
            part,
            writer,
        };
        file.put(header.as_bytes())?;
        Ok(file)
    }

    pub fn write(&mut self, frame: &VoiceFrame) -> Result<()> {
        self.put(&frame.record())
    }

    fn put(&mut self, bytes: &[u8]) -> Result<()> {
        self.writer
            .write_all(bytes)
            .with_context(|| self.part.display().to_string())
    }

    /// Completes the file, and returns its path.
    pub fn finish(mut self, stem: &str) -> Result<PathBuf> {
        self.writer
            .flush()
            .with_context(|| self.part.display().to_string())?;
        drop(self.writer);
        let (path, _) = create(&self.folder, stem, self.codec.file_header())?;
        fs::rename(&self.part, &path).with_context(|| path.display().to_string())?;
        Ok(path)
    }
}
