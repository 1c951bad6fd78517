//! One call's voice, which becomes a file when the call has ended.

use std::io::{Read, Seek, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use tempfile::SpooledTempFile;
use twoslot_phy::ltr::VOICE_RATE;
use twoslot_protocol::call::{Codec, VoiceFrame};

use super::write_whole;

/// The bytes kept in memory: over three minutes of frames, or eight seconds of sound.
/// The rest waits in a file without a name.
const IN_MEMORY: usize = 128 << 10;

pub struct VoiceFile {
    /// Sound has none.
    codec: Option<Codec>,
    bytes: SpooledTempFile,
    length: u64,
}

impl Default for VoiceFile {
    fn default() -> Self {
        Self {
            codec: None,
            bytes: SpooledTempFile::new(IN_MEMORY),
            length: 0,
        }
    }
}

impl VoiceFile {
    pub fn is_empty(&self) -> bool {
        self.length == 0
    }

    pub fn is_sound(&self) -> bool {
        self.codec.is_none() && !self.is_empty()
    }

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
        self.length += bytes.len() as u64;
        self.bytes
            .write_all(bytes)
            .context("the temporary file of a long call")
    }

    /// Writes the file, and returns its path.
    pub fn finish(mut self, folder: &Path, stem: &str) -> Result<PathBuf> {
        let length = self.length;
        self.bytes.rewind()?;
        if let Some(header) = self.codec.map(Codec::file_header) {
            return write_whole(folder, stem, header, header.as_bytes().chain(self.bytes));
        }
        let header = wav_header(length)?;
        write_whole(folder, stem, ".wav", header.as_slice().chain(self.bytes))
    }
}

/// What precedes `length` bytes of 16-bit mono sound at 8 kHz in a WAV file.
pub fn wav_header(length: u64) -> Result<Vec<u8>> {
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
    Ok(header)
}
