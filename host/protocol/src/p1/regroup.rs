//! The arguments of a Harris regroup block, whose last field depends on an early flag.

use crate::ids::{AlgorithmId, GroupId, KeyId, UnitId};
use crate::message::{Error, Field, Members, Object, Reader, Writer};

/// A change to a Harris patch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Regroup {
    /// Whether the patch is in force, rather than being taken down.
    pub activate: bool,
    /// Tells one patch of a supergroup from the next, in five bits.
    pub sequence: u8,
    /// The patch.
    pub supergroup: GroupId,
    /// The key that its calls use.
    pub key: KeyId,
    /// Who is in it.
    pub member: Member,
}

/// A member of a Harris patch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Member {
    /// A group, and the algorithm that the patch's calls use.
    Group(AlgorithmId, GroupId),
    /// A single radio.
    Unit(UnitId),
}

impl Field for Regroup {
    fn read(reader: &mut Reader, _: u32) -> Self {
        let is_group = bool::read(reader, 1);
        Self {
            activate: Field::read(reader, 1),
            sequence: Field::read(reader, 5),
            supergroup: Field::read(reader, 16),
            key: Field::read(reader, 16),
            member: match is_group {
                true => Member::Group(Field::read(reader, 8), Field::read(reader, 16)),
                false => Member::Unit(Field::read(reader, 24)),
            },
        }
    }

    fn write(&self, writer: &mut Writer, _: &str, _: u32) -> Result<(), Error> {
        writer.put(matches!(self.member, Member::Group(..)).into(), 1);
        writer.put(self.activate.into(), 1);
        self.sequence.write(writer, "sequence", 5)?;
        writer.put(self.supergroup.get().into(), 16);
        writer.put(self.key.get().into(), 16);
        match self.member {
            Member::Group(algorithm, group) => {
                writer.put(algorithm.get().into(), 8);
                writer.put(group.get().into(), 16);
            }
            Member::Unit(unit) => writer.put(unit.get().into(), 24),
        }
        Ok(())
    }

    fn write_json(&self, object: &mut Object, _: &str) {
        self.activate.write_json(object, "activate");
        self.sequence.write_json(object, "sequence");
        self.supergroup.write_json(object, "supergroup");
        self.key.write_json(object, "key");
        match self.member {
            Member::Group(algorithm, group) => {
                algorithm.write_json(object, "algorithm");
                group.write_json(object, "group");
            }
            Member::Unit(unit) => unit.write_json(object, "unit"),
        }
    }

    fn read_json(members: &mut Members, _: &str, _: u32) -> Result<Self, Error> {
        Ok(Self {
            activate: Field::read_json(members, "activate", 1)?,
            sequence: Field::read_json(members, "sequence", 5)?,
            supergroup: Field::read_json(members, "supergroup", 16)?,
            key: Field::read_json(members, "key", 16)?,
            member: match members.optional("unit", 24)? {
                Some(unit) => Member::Unit(unit),
                None => Member::Group(
                    Field::read_json(members, "algorithm", 8)?,
                    Field::read_json(members, "group", 16)?,
                ),
            },
        })
    }

    fn describe(&self, _: &str) -> String {
        let member = match self.member {
            Member::Group(algorithm, group) => {
                format!(
                    "{}, {}",
                    algorithm.describe("algorithm"),
                    group.describe("group")
                )
            }
            Member::Unit(unit) => unit.describe("unit"),
        };
        let action = if self.activate {
            "activate"
        } else {
            "deactivate"
        };
        let (sequence, supergroup, key) = (self.sequence, self.supergroup, self.key);
        format!("{action}, sequence {sequence}, supergroup {supergroup}, key {key}, {member}")
    }
}
