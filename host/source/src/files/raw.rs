//! How samples lie in a file.

use super::Format;
use twoslot_dsp::Kind;

/// How one real number is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Number {
    F32,
    F64,
    I8,
    U8,
    I16,
    U16,
    I24,
    I32,
}

/// How one sample is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Layout {
    pub number: Number,
    /// Numbers in a sample: 1 or 2.
    pub width: usize,
    pub big_endian: bool,
}

impl Number {
    pub fn size(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::I24 => 3,
            Self::F32 | Self::I32 => 4,
            Self::F64 => 8,
        }
    }

    /// The value that the greatest integer stands for. Floats stand for themselves.
    pub fn full_scale(self, kind: Kind) -> f32 {
        if kind == Kind::Iq && !self.is_float() {
            2.0
        } else {
            1.0
        }
    }

    pub fn is_float(self) -> bool {
        matches!(self, Self::F32 | Self::F64)
    }

    /// Appends little-endian numbers, with an integer's full scale as 1.
    pub fn parse(self, bytes: &[u8], out: &mut Vec<f32>) {
        fn each<const N: usize>(bytes: &[u8], out: &mut Vec<f32>, parse: impl Fn([u8; N]) -> f32) {
            out.extend(bytes.as_chunks().0.iter().map(|&number| parse(number)));
        }
        const I32_SCALE: f32 = 2_147_483_648.0;
        match self {
            Self::F32 => each(bytes, out, f32::from_le_bytes),
            Self::F64 => each(bytes, out, |b| f64::from_le_bytes(b) as f32),
            Self::I8 => each(bytes, out, |[b]| f32::from(b as i8) / 128.0),
            Self::U8 => each(bytes, out, |[b]| (f32::from(b) - 127.5) / 128.0),
            Self::I16 => each(bytes, out, |b| f32::from(i16::from_le_bytes(b)) / 32_768.0),
            Self::U16 => each(bytes, out, |b| {
                f32::from(u16::from_le_bytes(b)) / 32_768.0 - 1.0
            }),
            Self::I24 => each(bytes, out, |[a, b, c]| {
                i32::from_le_bytes([0, a, b, c]) as f32 / I32_SCALE
            }),
            Self::I32 => each(bytes, out, |b| i32::from_le_bytes(b) as f32 / I32_SCALE),
        }
    }

    /// The inverse of [`Self::parse`]. Integers saturate.
    pub fn emit(self, value: f32, out: &mut Vec<u8>) {
        let scaled = |bits: i32| (f64::from(value) * 2f64.powi(bits - 1)).round();
        match self {
            Self::F32 => out.extend(value.to_le_bytes()),
            Self::F64 => out.extend(f64::from(value).to_le_bytes()),
            Self::I8 => out.push(scaled(8) as i8 as u8),
            Self::U8 => out.push((value * 128.0 + 127.5).round() as u8),
            Self::I16 => out.extend((scaled(16) as i16).to_le_bytes()),
            Self::U16 => out.extend(((scaled(16) + 32_768.0) as u16).to_le_bytes()),
            Self::I24 => out.extend(&(scaled(32) as i32).to_le_bytes()[1..]),
            Self::I32 => out.extend((scaled(32) as i32).to_le_bytes()),
        }
    }
}

impl Layout {
    pub const fn new(number: Number, width: usize) -> Self {
        Self {
            number,
            width,
            big_endian: false,
        }
    }

    /// `None` for the formats that are more than bare numbers.
    pub fn of(format: Format) -> Option<Self> {
        Some(match format {
            Format::Cf32 => Self::new(Number::F32, 2),
            Format::Cf64 => Self::new(Number::F64, 2),
            Format::Cs16 => Self::new(Number::I16, 2),
            Format::Cs8 => Self::new(Number::I8, 2),
            Format::Cu8 => Self::new(Number::U8, 2),
            Format::S16 => Self::new(Number::I16, 1),
            _ => return None,
        })
    }

    /// Bytes in a sample.
    pub fn size(self) -> usize {
        self.width * self.number.size()
    }

    pub fn kind(self) -> Kind {
        if self.width == 2 {
            Kind::Iq
        } else {
            Kind::Audio
        }
    }
}
