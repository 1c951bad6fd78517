//! One call's voice frames, which become a file when the call has ended.

use std::io::{Read, Seek, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use tempfile::SpooledTempFile;
use twoslot_protocol::call::{Codec, VoiceFrame};

use super::write_whole;

/// The bytes kept in memory: over three minutes. The rest waits in a file without a name.
const IN_MEMORY: usize = 128 << 10;

pub struct VoiceFile {
    codec: Codec,
    frames: SpooledTempFile,
}

impl VoiceFile {
    pub fn new(codec: Codec) -> Self {
        Self {
            codec,
            frames: SpooledTempFile::new(IN_MEMORY),
        }
    }

    pub fn write(&mut self, frame: &VoiceFrame) -> Result<()> {
        let written = self.frames.write_all(&frame.record());
        written.context("the temporary file of a long call")
    }

    /// Writes the file, and returns its path.
    pub fn finish(mut self, folder: &Path, stem: &str) -> Result<PathBuf> {
        let header = self.codec.file_header();
        self.frames.rewind()?;
        write_whole(folder, stem, header, header.as_bytes().chain(self.frames))
    }
}
