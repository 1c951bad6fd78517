//! The fields of the identifier updates, which turn channel numbers into frequencies.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::field::{largest, real};
use super::{Error, Field, Members, Object, Reader, Writer};

const BASE_STEP: i64 = 5;
const SPACING_STEP: i64 = 125;
const COARSE_OFFSET_STEP: i64 = 250_000;
/// Bits of a raster other than its offset.
const FIXED_BITS: u32 = 43;

/// A frequency, or the distance between two, in whole hertz.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub struct Frequency(pub i64);

impl Frequency {
    /// Reads text such as `6.25k` or `851.0125 MHz`. `bare` gives the hertz of a number without a unit.
    #[doc(hidden)]
    pub fn from_text(text: &str, bare: fn(f64) -> f64) -> Option<Self> {
        let hertz = crate::quantity::scaled(text, &["hz"], bare)?;
        (hertz.abs() < 1e12).then_some(Self(hertz.round() as i64))
    }
}

impl fmt::Display for Frequency {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.0.unsigned_abs() {
            ..1_000_000 => write!(f, "{} kHz", self.0 as f64 / 1e3),
            _ => write!(f, "{} MHz", self.0 as f64 / 1e6),
        }
    }
}

impl Frequency {
    fn member(members: &mut Members, name: &str) -> Result<Self, Error> {
        let value = members.require(name)?;
        let hertz = real(value).filter(|x| x.fract() == 0.0 && x.abs() < 1e15);
        (hertz.map(|hertz| Self(hertz as i64)))
            .ok_or_else(|| Error::range(name, value, "a whole number of hertz"))
    }

    /// The number of `step`s in it, if that is whole and fits `width` bits.
    fn steps(self, name: &str, step: i64, width: u32, signed: bool) -> Result<u64, Error> {
        let highest = largest(width) as i64 * step;
        let lowest = if signed { -highest } else { 0 };
        if (lowest..=highest).contains(&self.0) && self.0 % step.max(1) == 0 {
            return Ok((self.0 / step.max(1)).unsigned_abs());
        }
        let range = format!("{lowest} to {highest} Hz, in steps of {step}");
        Err(Error::range(name, self.0, range))
    }
}

/// Where a band's carriers lie: `base`, `spacing` and the uplink's `offset`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Raster {
    above: bool,
    /// Whether the offset counts 250 kHz in 8 bits, rather than spacings in 13.
    coarse: bool,
    offset: u64,
    spacing: u64,
    base: u64,
}

impl Raster {
    /// For the plain identifier update, whose offset is a multiple of 250 kHz.
    pub fn coarse(base: Frequency, spacing: Frequency, offset: Frequency) -> Result<Self, Error> {
        Self::new(base, spacing, offset, true)
    }

    /// For the VHF/UHF and TDMA updates, whose offset is a multiple of the spacing.
    pub fn fine(base: Frequency, spacing: Frequency, offset: Frequency) -> Result<Self, Error> {
        Self::new(base, spacing, offset, false)
    }

    fn new(
        base: Frequency,
        spacing: Frequency,
        offset: Frequency,
        coarse: bool,
    ) -> Result<Self, Error> {
        let mut raster = Self {
            above: offset.0 > 0,
            coarse,
            offset: 0,
            spacing: spacing.steps("spacing", SPACING_STEP, 10, false)?,
            base: base.steps("base", BASE_STEP, 32, false)?,
        };
        raster.offset = offset.steps("offset", raster.offset_step(), raster.offset_bits(), true)?;
        Ok(raster)
    }

    /// The downlink of carrier 0.
    pub fn base(&self) -> Frequency {
        Frequency(self.base as i64 * BASE_STEP)
    }

    /// The distance between carriers.
    pub fn spacing(&self) -> Frequency {
        Frequency(self.spacing as i64 * SPACING_STEP)
    }

    /// The uplink less the downlink.
    pub fn offset(&self) -> Frequency {
        let distance = self.offset as i64 * self.offset_step();
        Frequency(if self.above { distance } else { -distance })
    }

    /// What the site sends on. `carrier` is the channel number divided by the slots of a carrier.
    pub fn downlink(&self, carrier: u16) -> Frequency {
        Frequency(self.base().0 + i64::from(carrier) * self.spacing().0)
    }

    /// What radios send on.
    pub fn uplink(&self, carrier: u16) -> Frequency {
        Frequency(self.downlink(carrier).0 + self.offset().0)
    }

    fn offset_step(&self) -> i64 {
        if self.coarse {
            COARSE_OFFSET_STEP
        } else {
            self.spacing().0
        }
    }

    fn offset_bits(&self) -> u32 {
        if self.coarse { 8 } else { 13 }
    }

    fn offset_field(&self) -> u16 {
        u16::from(self.above) << self.offset_bits() | self.offset as u16
    }
}

/// A raster whose base is sent before its offset and its spacing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BaseFirst(pub Raster);

impl Field for BaseFirst {
    fn read(reader: &mut Reader, width: u32) -> Self {
        let (base, rest) = (reader.take(32), reader.take(width - 32));
        let usual = (rest << 32 | base) << (64 - width);
        Self(Raster::read(&mut Reader::new(&usual.to_be_bytes()), width))
    }

    fn write(&self, writer: &mut Writer, name: &str, width: u32) -> Result<(), Error> {
        let mut usual = Writer::default();
        self.0.write(&mut usual, name, width)?;
        writer.put(self.0.base, 32);
        writer.put(
            Reader::new(&usual.into_octets()).take(width - 32),
            width - 32,
        );
        Ok(())
    }

    fn write_json(&self, object: &mut Object, name: &str) {
        self.0.write_json(object, name);
    }

    fn read_json(members: &mut Members, name: &str, width: u32) -> Result<Self, Error> {
        Raster::read_json(members, name, width).map(Self)
    }

    fn describe(&self, name: &str) -> String {
        self.0.describe(name)
    }
}

impl Field for Raster {
    fn read(reader: &mut Reader, width: u32) -> Self {
        Self {
            above: bool::read(reader, 1),
            coarse: width - FIXED_BITS == 8,
            offset: reader.take(width - FIXED_BITS),
            spacing: reader.take(10),
            base: reader.take(32),
        }
    }

    fn write(&self, writer: &mut Writer, _: &str, width: u32) -> Result<(), Error> {
        let raster = match width - FIXED_BITS == self.offset_bits() {
            true => *self,
            false => Self::new(self.base(), self.spacing(), self.offset(), !self.coarse)?,
        };
        writer.put(raster.offset_field().into(), raster.offset_bits() + 1);
        writer.put(raster.spacing, 10);
        writer.put(raster.base, 32);
        Ok(())
    }

    fn write_json(&self, object: &mut Object, _: &str) {
        object.insert("offset".into(), self.offset().0.into());
        // Zero has several spellings on the air.
        if self.offset().0 == 0 && self.offset_field() != 0 {
            self.offset_field().write_json(object, "offset_bits");
        }
        object.insert("spacing".into(), self.spacing().0.into());
        object.insert("base".into(), self.base().0.into());
    }

    fn read_json(members: &mut Members, _: &str, width: u32) -> Result<Self, Error> {
        let mut member = |name| Frequency::member(members, name);
        let (offset, spacing, base) = (member("offset")?, member("spacing")?, member("base")?);
        let offset_bits = width - FIXED_BITS;
        let raster = Self::new(base, spacing, offset, offset_bits == 8)?;
        let spelling: Option<u16> = members.optional("offset_bits", offset_bits + 1)?;
        let spelt = spelling.map(|bits| Self {
            above: bits >> offset_bits != 0,
            offset: u64::from(bits) & largest(offset_bits),
            ..raster
        });
        Ok(spelt
            .filter(|spelt| spelt.offset() == offset)
            .unwrap_or(raster))
    }

    fn describe(&self, _: &str) -> String {
        let (base, spacing, offset) = (self.base(), self.spacing(), self.offset());
        let sign = if offset.0 > 0 { "+" } else { "" };
        format!("base {base}, spacing {spacing}, offset {sign}{offset}")
    }
}

/// The width of a band's channels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bandwidth {
    /// A multiple of 125 Hz; in the four-bit form, only 6250 or 12500 Hz.
    Known(Frequency),
    /// Another value of the four-bit form.
    Reserved(u8),
}

impl Field for Bandwidth {
    fn read(reader: &mut Reader, width: u32) -> Self {
        match (width, reader.take(width)) {
            (4, 4) => Self::Known(Frequency(6250)),
            (4, 5) => Self::Known(Frequency(12_500)),
            (4, code) => Self::Reserved(code as u8),
            (_, steps) => Self::Known(Frequency(steps as i64 * SPACING_STEP)),
        }
    }

    fn write(&self, writer: &mut Writer, name: &str, width: u32) -> Result<(), Error> {
        let bits = match (width, *self) {
            (4, Self::Known(Frequency(6250))) => 4,
            (4, Self::Known(Frequency(12_500))) => 5,
            (4, Self::Known(other)) => return Err(Error::range(name, other.0, "6250 or 12500 Hz")),
            (_, Self::Known(hertz)) => hertz.steps(name, SPACING_STEP, width, false)?,
            (_, Self::Reserved(code)) => return code.write(writer, "bandwidth_code", width),
        };
        writer.put(bits, width);
        Ok(())
    }

    fn write_json(&self, object: &mut Object, name: &str) {
        match self {
            Self::Known(hertz) => object.insert(name.into(), hertz.0.into()),
            Self::Reserved(code) => object.insert("bandwidth_code".into(), (*code).into()),
        };
    }

    fn read_json(members: &mut Members, name: &str, width: u32) -> Result<Self, Error> {
        if width == 4 {
            let code: Option<u8> = members.optional("bandwidth_code", width)?;
            if let (Some(code), None) = (code, members.get(name)) {
                return Ok(Self::read(&mut Reader::new(&[code << 4]), width));
            }
        }
        Frequency::member(members, name).map(Self::Known)
    }

    fn describe(&self, name: &str) -> String {
        match self {
            Self::Known(hertz) => format!("{name} {hertz}"),
            Self::Reserved(code) => format!("bandwidth_code {code}"),
        }
    }
}

/// How the carriers of a band are shared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ChannelType(pub u8);

impl ChannelType {
    /// Two slots in 12.5 kHz.
    pub const PHASE_2: Self = Self(3);

    /// Channels on one carrier; `None` for a reserved type.
    pub const fn slots(self) -> Option<u16> {
        match self.0 {
            0..=2 => Some(1),
            3 | 5 => Some(2),
            4 => Some(4),
            _ => None,
        }
    }
}

impl Field for ChannelType {
    fn read(reader: &mut Reader, width: u32) -> Self {
        Self(u8::read(reader, width))
    }

    fn write(&self, writer: &mut Writer, name: &str, width: u32) -> Result<(), Error> {
        self.0.write(writer, name, width)
    }

    fn write_json(&self, object: &mut Object, name: &str) {
        self.0.write_json(object, name);
        object.insert("slots".into(), self.slots().into());
    }

    fn read_json(members: &mut Members, name: &str, width: u32) -> Result<Self, Error> {
        // It follows from the type.
        members.get("slots");
        u8::read_json(members, name, width).map(Self)
    }

    fn describe(&self, name: &str) -> String {
        match self.slots() {
            Some(slots) => format!("{name} {}, slots {slots}", self.0),
            None => self.0.describe(name),
        }
    }
}
