//! Voice frames after error correction, and the `.imb` and `.amb` files that hold them.

use std::time::Duration;

/// One vocoder frame, with the number of bits that were corrected in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VoiceFrame {
    /// Phase 1.
    FullRate {
        /// The 88 bits.
        bits: [u8; 11],
        /// Corrected bits.
        errors: u8,
    },
    /// Phase 2.
    HalfRate {
        /// The 49 bits, as a number.
        bits: u64,
        /// Corrected bits.
        errors: u8,
    },
}

impl VoiceFrame {
    /// How much speech a frame holds.
    pub const DURATION: Duration = Duration::from_millis(20);

    /// The vocoder that the frame is for.
    pub fn codec(&self) -> Codec {
        match self {
            Self::FullRate { .. } => Codec::FullRate,
            Self::HalfRate { .. } => Codec::HalfRate,
        }
    }

    /// The number of bits that were corrected.
    pub fn errors(&self) -> u8 {
        let (Self::FullRate { errors, .. } | Self::HalfRate { errors, .. }) = *self;
        errors
    }

    /// The frame as it is stored in a file, after [`Codec::file_header`].
    pub fn record(&self) -> Vec<u8> {
        match *self {
            Self::FullRate { bits, errors } => [&[errors], &bits[..]].concat(),
            Self::HalfRate { bits, errors } => {
                let first = (bits >> 1).to_be_bytes();
                [&[errors], &first[2..], &[bits as u8 & 1]].concat()
            }
        }
    }
}

/// A vocoder.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Codec {
    /// IMBE, in Phase 1 and `.imb` files.
    FullRate,
    /// AMBE+2, in Phase 2 and `.amb` files.
    HalfRate,
}

/// Bytes that are not a voice file.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum VoiceFileError {
    /// The header is missing, or is that of the other vocoder.
    #[error("not a voice file of this phase: it does not start with {0:?}")]
    Header(&'static str),
    /// The file ends within the frame of this number, from 0.
    #[error("the voice file is truncated within frame {0}")]
    Truncated(usize),
}

impl Codec {
    /// What a file starts with, which is also the end of its name.
    pub const fn file_header(self) -> &'static str {
        match self {
            Self::FullRate => ".imb",
            Self::HalfRate => ".amb",
        }
    }

    /// 8.64 s of a synthesized dispatcher, for demonstrations and tests.
    pub fn example_speech(self) -> Vec<VoiceFrame> {
        let file: &[u8] = match self {
            Self::FullRate => include_bytes!("../../../../docs/examples/espeak.imb"),
            Self::HalfRate => include_bytes!("../../../../docs/examples/espeak.amb"),
        };
        self.parse_file(file).expect("the examples are whole")
    }

    /// The frames of a whole file.
    pub fn parse_file(self, file: &[u8]) -> Result<Vec<VoiceFrame>, VoiceFileError> {
        let header = self.file_header();
        let records = file.strip_prefix(header.as_bytes());
        let records = records.ok_or(VoiceFileError::Header(header))?;
        let size = if self == Self::FullRate { 12 } else { 8 };
        if records.len() % size != 0 {
            return Err(VoiceFileError::Truncated(records.len() / size));
        }
        Ok(records.chunks(size).map(|r| self.frame(r)).collect())
    }

    fn frame(self, record: &[u8]) -> VoiceFrame {
        let errors = record[0];
        match self {
            Self::FullRate => {
                let bits = std::array::from_fn(|n| record[n + 1]);
                VoiceFrame::FullRate { bits, errors }
            }
            Self::HalfRate => {
                let first = record[1..7].iter().fold(0, |n, &b| n << 8 | u64::from(b));
                let bits = first << 1 | u64::from(record[7] & 1);
                VoiceFrame::HalfRate { bits, errors }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_last_half_rate_bit_is_a_byte_of_its_own() {
        // The silence frame: F80 1A9 4FC 19C1, of 12, 12, 11 and 14 bits.
        let bits = 0xF80 << 37 | 0x1A9 << 25 | 0x4FC << 14 | 0x19C1;
        let frame = VoiceFrame::HalfRate { bits, errors: 2 };
        let file = b".amb\x02\xF8\x01\xA9\x9F\x8C\xE0\x01";
        assert_eq!(frame.record(), file[4..]);
        assert_eq!(Codec::HalfRate.parse_file(file), Ok(vec![frame]));
    }

    #[test]
    fn a_full_rate_frame_follows_its_error_count() {
        let bits = *b"\x04\x0C\xFD\x7B\xFB\x7D\xF2\x7B\x3D\x9E\x45";
        let frame = VoiceFrame::FullRate { bits, errors: 1 };
        let file = [b".imb\x01", &bits[..]].concat();
        assert_eq!(frame.record(), file[4..]);
        assert_eq!(Codec::FullRate.parse_file(&file), Ok(vec![frame]));
    }

    #[test]
    fn other_and_truncated_files_are_refused() {
        let parse = |file: &[u8]| Codec::HalfRate.parse_file(file);
        assert_eq!(parse(b".imb"), Err(VoiceFileError::Header(".amb")));
        assert_eq!(parse(b".amb123456789"), Err(VoiceFileError::Truncated(1)));
    }
}
