//! What a type needs in order to be a field, and the plainest such types.

use std::fmt::Display;

use serde_json::Value;

use super::{Error, Members, Object, Reader, Writer};
use crate::ids::{self, AlgorithmId, Channel, GroupId, KeyId, Mfid, Nac, SystemId, UnitId, Wacn};

/// A field of a message. It must write back exactly the bits that it read, through JSON too.
pub trait Field: Sized {
    fn read(reader: &mut Reader, width: u32) -> Self;
    fn write(&self, writer: &mut Writer, name: &str, width: u32) -> Result<(), Error>;
    fn write_json(&self, object: &mut Object, name: &str);
    fn read_json(members: &mut Members, name: &str, width: u32) -> Result<Self, Error>;
    /// The field for people; empty if it is not worth a mention.
    fn describe(&self, name: &str) -> String;
}

/// A field that is one number on the air and one member in JSON.
pub trait Scalar: Sized + Display {
    /// Whether leaving the member out means zero.
    const OPTIONAL: bool = false;

    fn from_bits(bits: u64) -> Self;
    fn bits(&self) -> u64;

    fn to_value(&self) -> Value {
        self.bits().into()
    }

    /// The bits that a JSON value stands for. They need not fit.
    fn bits_of(value: &Value) -> Option<u64> {
        number(value, 10)
    }

    /// The values that fit in `width` bits, in words.
    fn range(width: u32) -> String {
        format!("0 to {}", largest(width))
    }

    fn mention(&self, name: &str) -> String {
        format!("{name} {self}")
    }
}

pub fn largest(width: u32) -> u64 {
    u64::MAX >> (64 - width)
}

/// A whole number, or a string of one in `radix` or after `0x`.
pub fn number(value: &Value, radix: u32) -> Option<u64> {
    let whole = |x: &f64| x.fract() == 0.0 && (0.0..1e15).contains(x);
    match value {
        Value::String(text) => ids::parse_number(text, radix),
        _ => (value.as_u64()).or_else(|| value.as_f64().filter(whole).map(|x| x as u64)),
    }
}

/// A number, or a string of one.
pub fn real(value: &Value) -> Option<f64> {
    let parsed = || value.as_str()?.trim().parse().ok();
    value.as_f64().or_else(parsed).filter(|x| x.is_finite())
}

fn scalar<T: Scalar>(value: &Value, name: &str, width: u32) -> Result<T, Error> {
    let bits = T::bits_of(value).filter(|&bits| bits <= largest(width));
    (bits.map(T::from_bits)).ok_or_else(|| Error::range(name, value, T::range(width)))
}

impl<T: Scalar> Field for T {
    fn read(reader: &mut Reader, width: u32) -> Self {
        T::from_bits(reader.take(width))
    }

    fn write(&self, writer: &mut Writer, name: &str, width: u32) -> Result<(), Error> {
        if self.bits() > largest(width) {
            return Err(Error::range(name, self, T::range(width)));
        }
        writer.put(self.bits(), width);
        Ok(())
    }

    fn write_json(&self, object: &mut Object, name: &str) {
        object.insert(name.into(), self.to_value());
    }

    fn read_json(members: &mut Members, name: &str, width: u32) -> Result<Self, Error> {
        if T::OPTIONAL && members.get(name).is_none() {
            return Ok(T::from_bits(0));
        }
        scalar(members.require(name)?, name, width)
    }

    fn describe(&self, name: &str) -> String {
        self.mention(name)
    }
}

/// As many values of the given width as fit in the rest of the message.
impl<T: Scalar> Field for Vec<T> {
    fn read(reader: &mut Reader, width: u32) -> Self {
        let count = reader.remaining() / width as usize;
        (0..count).map(|_| T::read(reader, width)).collect()
    }

    fn write(&self, writer: &mut Writer, name: &str, width: u32) -> Result<(), Error> {
        (self.iter()).try_for_each(|item| item.write(writer, name, width))
    }

    fn write_json(&self, object: &mut Object, name: &str) {
        object.insert(name.into(), self.iter().map(T::to_value).collect());
    }

    fn read_json(members: &mut Members, name: &str, width: u32) -> Result<Self, Error> {
        let value = members.require(name)?;
        let items = value
            .as_array()
            .ok_or(Error::range(name, value, "a list"))?;
        items.iter().map(|item| scalar(item, name, width)).collect()
    }

    fn describe(&self, name: &str) -> String {
        (self.iter()).fold(name.into(), |text, item| format!("{text} {item}"))
    }
}

/// Octets that are kept as they are, such as a message indicator. Hex in JSON.
impl<const N: usize> Field for [u8; N] {
    fn read(reader: &mut Reader, _: u32) -> Self {
        std::array::from_fn(|_| reader.take(8) as u8)
    }

    fn write(&self, writer: &mut Writer, _: &str, _: u32) -> Result<(), Error> {
        self.iter().for_each(|&octet| writer.put(octet.into(), 8));
        Ok(())
    }

    fn write_json(&self, object: &mut Object, name: &str) {
        object.insert(name.into(), super::to_hex(self).into());
    }

    fn read_json(members: &mut Members, name: &str, _: u32) -> Result<Self, Error> {
        let octets = members.octets(name, Some(N))?;
        Ok(octets.map_or([0; N], |octets| std::array::from_fn(|n| octets[n])))
    }

    fn describe(&self, name: &str) -> String {
        format!("{name} {}", super::to_hex(self))
    }
}

impl Scalar for bool {
    const OPTIONAL: bool = true;

    fn from_bits(bits: u64) -> Self {
        bits != 0
    }

    fn bits(&self) -> u64 {
        (*self).into()
    }

    fn to_value(&self) -> Value {
        (*self).into()
    }

    fn bits_of(value: &Value) -> Option<u64> {
        let spelt = || value.as_str()?.trim().to_lowercase().parse().ok();
        (value.as_bool().or_else(spelt).map(u64::from)).or_else(|| number(value, 10))
    }

    fn range(_: u32) -> String {
        "true or false".into()
    }

    fn mention(&self, name: &str) -> String {
        if *self { name.into() } else { String::new() }
    }
}

macro_rules! integers {
    ($($int:ty),*) => {$(
        impl Scalar for $int {
            fn from_bits(bits: u64) -> Self {
                bits as $int
            }

            fn bits(&self) -> u64 {
                (*self).into()
            }
        }
    )*};
}
integers!(u8, u16, u32);

macro_rules! identifiers {
    ($($id:ty $(, noting $note:path)?;)*) => {$(
        impl Scalar for $id {
            fn from_bits(bits: u64) -> Self {
                Self::masked(bits)
            }

            fn bits(&self) -> u64 {
                self.get().into()
            }

            fn bits_of(value: &Value) -> Option<u64> {
                match value {
                    Value::String(text) => text.parse().ok().map(|id: Self| id.bits()),
                    _ => number(value, 10),
                }
            }

            fn range(width: u32) -> String {
                let (number, spelt) = (largest(width), Self::masked(u64::MAX).to_string());
                match number.to_string() == spelt {
                    true => format!("0 to {number}"),
                    false => format!("0 to {number}, or as a string up to \"{spelt}\""),
                }
            }

            $(fn mention(&self, name: &str) -> String {
                match $note(*self) {
                    Some(note) => format!("{name} {self} ({note})"),
                    None => format!("{name} {self}"),
                }
            })?
        }
    )*};
}
identifiers! {
    Nac;
    Wacn;
    SystemId;
    KeyId;
    Mfid;
    Channel, noting absent;
    UnitId, noting UnitId::special;
    GroupId, noting GroupId::special;
    AlgorithmId, noting AlgorithmId::name;
}

fn absent(channel: Channel) -> Option<&'static str> {
    (channel == Channel::NONE).then_some("none")
}
