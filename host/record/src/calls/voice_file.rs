//! One call's voice, which becomes a file when the call has ended.

use std::io::{Read, Seek, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use tempfile::SpooledTempFile;
use twoslot_phy::ltr::VOICE_RATE;
use twoslot_protocol::call::{Codec, VoiceFrame};

use super::write_whole;

/// The bytes kept in memory: over three minutes of frames. The rest waits in a file without a name.
const IN_MEMORY: usize = 128 << 10;

pub struct VoiceFile {
    /// Sound has none.
    codec: Option<Codec>,
    bytes: SpooledTempFile,
}

impl Default for VoiceFile {
    fn default() -> Self {
        Self {
            codec: None,
            bytes: SpooledTempFile::new(IN_MEMORY),
        }
    }
}

impl VoiceFile {
    pub fn add_frame(&mut self, frame: &VoiceFrame) -> Result<()> {
        self.codec = Some(frame.codec());
        self.add(&frame.record())
    }

    pub fn add_sound(&mut self, sound: impl IntoIterator<Item = i16>) -> Result<()> {
        self.add(&Vec::from_iter(
            sound.into_iter().flat_map(i16::to_le_bytes),
        ))
    }

    fn add(&mut self, bytes: &[u8]) -> Result<()> {
        self.bytes
            .write_all(bytes)
            .context("the temporary file of a long call")
    }

    /// Writes the file, and returns its path.
    pub fn finish(mut self, folder: &Path, stem: &str) -> Result<PathBuf> {
        let length = self.bytes.stream_position()?;
        self.bytes.rewind()?;
        if let Some(header) = self.codec.map(Codec::file_header) {
            return write_whole(folder, stem, header, header.as_bytes().chain(self.bytes));
        }
        ensure!(length < 1 << 31, "the call is too long for a WAV file");
        let spec = hound::WavSpec {
            channels: 1,
            sample_rate: VOICE_RATE,
            bits_per_sample: 16,
            sample_format: hound::SampleFormat::Int,
        };
        // It is written for a length that is not known, which stands at its end and at byte 4.
        let mut header = spec.into_header_for_infinite_file();
        let end = header.len();
        header[4..8].copy_from_slice(&((end as u64 - 8 + length) as u32).to_le_bytes());
        header[end - 4..].copy_from_slice(&(length as u32).to_le_bytes());
        write_whole(folder, stem, ".wav", header.as_slice().chain(self.bytes))
    }
}
