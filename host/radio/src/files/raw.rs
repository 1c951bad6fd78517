//! The numbers of headerless files.

use super::Format;

/// How one real number is stored.
#[derive(Clone, Copy, Debug)]
pub(super) enum Number {
    F32,
    /// Holds the integer that stands for 1.0.
    I16(f32),
    I8,
    U8,
}

impl Number {
    /// `None` for the formats that have a header.
    pub fn of(format: Format) -> Option<Self> {
        match format {
            Format::Cf32 => Some(Self::F32),
            Format::Cs16 => Some(Self::I16(twoslot_model::UNIT_AMPLITUDE.into())),
            Format::Cs8 => Some(Self::I8),
            Format::Cu8 => Some(Self::U8),
            Format::S16 => Some(Self::I16(32_768.0)),
            Format::Wav | Format::Flac => None,
        }
    }

    pub fn size(self) -> usize {
        match self {
            Self::F32 => 4,
            Self::I16(_) => 2,
            Self::I8 | Self::U8 => 1,
        }
    }

    pub fn parse(self, bytes: &[u8]) -> f32 {
        match self {
            Self::F32 => f32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]),
            Self::I16(unit) => f32::from(i16::from_le_bytes([bytes[0], bytes[1]])) / unit,
            Self::I8 => f32::from(bytes[0] as i8) / 64.0,
            Self::U8 => (f32::from(bytes[0]) - 127.5) / 64.0,
        }
    }

    /// Integers saturate.
    pub fn emit(self, value: f32, out: &mut Vec<u8>) {
        match self {
            Self::F32 => out.extend(value.to_le_bytes()),
            Self::I16(unit) => out.extend(((value * unit).round() as i16).to_le_bytes()),
            Self::I8 => out.push((value * 64.0).round() as i8 as u8),
            Self::U8 => out.push((value * 64.0 + 127.5).round() as u8),
        }
    }
}
