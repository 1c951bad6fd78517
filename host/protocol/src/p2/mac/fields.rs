//! The fields of MAC messages whose length varies.

use crate::ids::{AlgorithmId, Channel, GroupId, KeyId, UnitId};
use crate::message::{Error, Field, Members, Object, Reader, Scalar, Writer, to_hex};

/// The rest of a message, as it is. Hex in JSON.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Octets(pub Vec<u8>);

impl Field for Octets {
    fn read(reader: &mut Reader, _: u32) -> Self {
        Self(Field::read(reader, 8))
    }

    fn write(&self, writer: &mut Writer, name: &str, _: u32) -> Result<(), Error> {
        self.0.write(writer, name, 8)
    }

    fn write_json(&self, object: &mut Object, name: &str) {
        object.insert(name.into(), to_hex(&self.0).into());
    }

    fn read_json(members: &mut Members, name: &str, _: u32) -> Result<Self, Error> {
        members
            .octets(name, None)?
            .map(Self)
            .ok_or(Error::Missing(name.into()))
    }

    fn describe(&self, name: &str) -> String {
        format!("{name} {}", to_hex(&self.0))
    }
}

/// This many octets of 0x88.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Filler(pub u8);

impl Field for Filler {
    fn read(reader: &mut Reader, _: u32) -> Self {
        Self(Octets::read(reader, 8).0.len() as u8)
    }

    fn write(&self, writer: &mut Writer, name: &str, _: u32) -> Result<(), Error> {
        vec![0x88u8; self.0.into()].write(writer, name, 8)
    }

    fn write_json(&self, object: &mut Object, name: &str) {
        self.0.write_json(object, name);
    }

    fn read_json(members: &mut Members, name: &str, _: u32) -> Result<Self, Error> {
        u8::read_json(members, name, 5).map(Self)
    }

    fn describe(&self, _: &str) -> String {
        String::new()
    }
}

/// One to four addresses, after two bits that count them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Page<T>(pub Vec<T>);

impl<T: Scalar> Field for Page<T> {
    fn read(reader: &mut Reader, width: u32) -> Self {
        let last = reader.take(2);
        Self((0..=last).map(|_| T::read(reader, width)).collect())
    }

    fn write(&self, writer: &mut Writer, name: &str, width: u32) -> Result<(), Error> {
        let count @ 1..=4 = self.0.len() as u64 else {
            return Err(Error::range(
                name,
                format!("{} long", self.0.len()),
                "1 to 4 long",
            ));
        };
        writer.put(count - 1, 2);
        self.0.write(writer, name, width)
    }

    fn write_json(&self, object: &mut Object, name: &str) {
        self.0.write_json(object, name);
    }

    fn read_json(members: &mut Members, name: &str, width: u32) -> Result<Self, Error> {
        Vec::read_json(members, name, width).map(Self)
    }

    fn describe(&self, name: &str) -> String {
        self.0.describe(name)
    }
}

/// A talker's name, an octet a character. Shorter text is padded with spaces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Alias(pub [u8; 14]);

impl Field for Alias {
    fn read(reader: &mut Reader, width: u32) -> Self {
        Self(Field::read(reader, width))
    }

    fn write(&self, writer: &mut Writer, name: &str, width: u32) -> Result<(), Error> {
        self.0.write(writer, name, width)
    }

    fn write_json(&self, object: &mut Object, name: &str) {
        object.insert(
            name.into(),
            String::from_iter(self.0.map(char::from)).into(),
        );
    }

    fn read_json(members: &mut Members, name: &str, _: u32) -> Result<Self, Error> {
        let text = members.text(name)?.ok_or(Error::Missing(name.into()))?;
        let octets: Option<Vec<u8>> = format!("{text:14}")
            .chars()
            .map(|c| c.try_into().ok())
            .collect();
        let alias = octets.and_then(|octets| octets.try_into().ok()).map(Self);
        alias.ok_or_else(|| Error::range(name, format!("{text:?}"), "up to 14 ASCII characters"))
    }

    fn describe(&self, name: &str) -> String {
        format!("{name} \"{}\"", self.0.trim_ascii_end().escape_ascii())
    }
}

/// The rest of a message, an octet a character. In JSON, `length` says how far it is padded.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Text(pub Vec<u8>);

impl Field for Text {
    fn read(reader: &mut Reader, _: u32) -> Self {
        Self(Field::read(reader, 8))
    }

    fn write(&self, writer: &mut Writer, name: &str, _: u32) -> Result<(), Error> {
        self.0.write(writer, name, 8)
    }

    fn write_json(&self, object: &mut Object, name: &str) {
        let text = String::from_iter(self.0.iter().copied().map(char::from));
        object.insert(name.into(), text.into());
        object.insert("length".into(), self.0.len().into());
    }

    fn read_json(members: &mut Members, name: &str, _: u32) -> Result<Self, Error> {
        let text = members.text(name)?.ok_or(Error::Missing(name.into()))?;
        let length = members.optional::<u8>("length", 6)?;
        let length = length.map_or(text.chars().count(), usize::from);
        let padded = format!("{text:length$}");
        let octets: Option<Vec<u8>> = padded.chars().map(|c| c.try_into().ok()).collect();
        let range = format!("up to {length} ASCII characters");
        (octets.filter(|octets| octets.len() == length).map(Self))
            .ok_or_else(|| Error::range(name, format!("{text:?}"), range))
    }

    fn describe(&self, name: &str) -> String {
        format!("{name} \"{}\"", self.0.trim_ascii_end().escape_ascii())
    }
}

/// Channels, each after an octet whose meaning is unknown.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DataChannels(pub Vec<(u8, Channel)>);

impl DataChannels {
    fn columns(&self) -> (Vec<u8>, Vec<Channel>) {
        self.0.iter().copied().unzip()
    }
}

impl Field for DataChannels {
    fn read(reader: &mut Reader, width: u32) -> Self {
        let entries = Vec::<u32>::read(reader, width).into_iter();
        Self(Vec::from_iter(entries.map(|entry| {
            ((entry >> 16) as u8, Channel::masked(entry.into()))
        })))
    }

    fn write(&self, writer: &mut Writer, _: &str, width: u32) -> Result<(), Error> {
        for (unknown, channel) in &self.0 {
            writer.put(unknown.bits() << 16 | channel.bits(), width);
        }
        Ok(())
    }

    fn write_json(&self, object: &mut Object, name: &str) {
        let (unknown, channels) = self.columns();
        channels.write_json(object, name);
        unknown.write_json(object, "unknown");
    }

    fn read_json(members: &mut Members, name: &str, _: u32) -> Result<Self, Error> {
        let channels: Vec<Channel> = Field::read_json(members, name, 16)?;
        let unknown: Vec<u8> = members.optional("unknown", 8)?.unwrap_or_default();
        let unknown = unknown.into_iter().chain(std::iter::repeat(0xFF));
        Ok(Self(unknown.zip(channels).collect()))
    }

    fn describe(&self, name: &str) -> String {
        self.columns().1.describe(name)
    }
}

/// A change to a Harris patch.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Regroup {
    /// Whether the patch is in force, rather than being taken down.
    pub activate: bool,
    /// Tells one patch of a supergroup from the next, in five bits.
    pub sequence: u8,
    /// The patch.
    pub supergroup: GroupId,
    /// The key that its calls use.
    pub key_id: KeyId,
    /// Who is in it.
    pub patched: Patched,
}

/// The members of a Harris patch.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Patched {
    /// Up to four groups, and the algorithm that the patch's calls use.
    Groups(AlgorithmId, Vec<GroupId>),
    /// Up to three radios.
    Units(Vec<UnitId>),
}

impl Field for Regroup {
    fn read(reader: &mut Reader, _: u32) -> Self {
        let of_groups = bool::read(reader, 1);
        Self {
            activate: Field::read(reader, 1),
            sequence: Field::read(reader, 5),
            supergroup: Field::read(reader, 16),
            key_id: Field::read(reader, 16),
            patched: match of_groups {
                true => Patched::Groups(Field::read(reader, 8), Field::read(reader, 16)),
                false => Patched::Units(Field::read(reader, 24)),
            },
        }
    }

    fn write(&self, writer: &mut Writer, _: &str, _: u32) -> Result<(), Error> {
        writer.put(matches!(self.patched, Patched::Groups(..)).into(), 1);
        writer.put(self.activate.into(), 1);
        self.sequence.write(writer, "sequence", 5)?;
        writer.put(self.supergroup.bits() << 16 | self.key_id.bits(), 32);
        match &self.patched {
            Patched::Groups(algorithm, groups) => {
                writer.put(algorithm.bits(), 8);
                groups.write(writer, "groups", 16)
            }
            Patched::Units(units) => units.write(writer, "units", 24),
        }
    }

    fn write_json(&self, object: &mut Object, _: &str) {
        self.activate.write_json(object, "activate");
        self.sequence.write_json(object, "sequence");
        self.supergroup.write_json(object, "supergroup");
        self.key_id.write_json(object, "key_id");
        match &self.patched {
            Patched::Groups(algorithm, groups) => {
                algorithm.write_json(object, "algorithm");
                groups.write_json(object, "groups");
            }
            Patched::Units(units) => units.write_json(object, "units"),
        }
    }

    fn read_json(members: &mut Members, _: &str, _: u32) -> Result<Self, Error> {
        Ok(Self {
            activate: Field::read_json(members, "activate", 1)?,
            sequence: Field::read_json(members, "sequence", 5)?,
            supergroup: Field::read_json(members, "supergroup", 16)?,
            key_id: Field::read_json(members, "key_id", 16)?,
            patched: match members.optional("units", 24)? {
                Some(units) => Patched::Units(units),
                None => Patched::Groups(
                    Field::read_json(members, "algorithm", 8)?,
                    Field::read_json(members, "groups", 16)?,
                ),
            },
        })
    }

    fn describe(&self, _: &str) -> String {
        let Self {
            sequence,
            supergroup,
            key_id,
            ..
        } = self;
        let action = if self.activate {
            "activate"
        } else {
            "deactivate"
        };
        let patched = match &self.patched {
            Patched::Groups(algorithm, groups) => {
                format!(
                    "{}, {}",
                    algorithm.describe("algorithm"),
                    groups.describe("groups")
                )
            }
            Patched::Units(units) => units.describe("units"),
        };
        format!(
            "{action}, sequence {sequence}, supergroup {supergroup}, key_id {key_id}, {patched}"
        )
    }
}
