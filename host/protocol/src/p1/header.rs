//! The header of a call, and the encryption sync that it and every LDU2 carry.

use crate::call::Encryption;
use crate::ids::{GroupId, Mfid};
use crate::message::{Error, Field, Members, Object, Reader, to_hex};

/// What a receiver needs in order to decrypt the voice that follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct EncryptionSync {
    /// The message indicator.
    pub indicator: [u8; 9],
    /// The algorithm and the key.
    pub encryption: Encryption,
}

impl EncryptionSync {
    /// That of a clear call.
    pub const CLEAR: Self = Self {
        indicator: [0; 9],
        encryption: Encryption::NONE,
    };

    /// Reads the word of an LDU2.
    pub fn parse(octets: [u8; 12]) -> Self {
        let mut reader = Reader::new(&octets);
        Self {
            indicator: Field::read(&mut reader, 72),
            encryption: Encryption {
                algorithm: Field::read(&mut reader, 8),
                key: Field::read(&mut reader, 16),
            },
        }
    }

    /// The word of an LDU2.
    pub fn octets(&self) -> [u8; 12] {
        let mut octets = [0; 12];
        octets[..9].copy_from_slice(&self.indicator);
        octets[9] = self.encryption.algorithm.get();
        octets[10..].copy_from_slice(&self.encryption.key.get().to_be_bytes());
        octets
    }

    /// The word as a JSON object.
    pub fn to_json(&self) -> Object {
        let mut object = Object::new();
        self.octets().write_json(&mut object, "hex");
        self.write_json(&mut object);
        object
    }

    /// Builds the word from the fields of a JSON object. Those left out are as in a clear call.
    pub fn from_json(object: &Object) -> Result<Self, Error> {
        let mut members = Members::new(object);
        let sync = Self::read_json(&mut members)?;
        members.finish().map(|()| sync)
    }

    fn write_json(&self, object: &mut Object) {
        self.encryption.algorithm.write_json(object, "algorithm");
        self.encryption.key.write_json(object, "key_id");
        self.indicator.write_json(object, "mi");
    }

    fn read_json(members: &mut Members) -> Result<Self, Error> {
        let clear = Encryption::NONE;
        Ok(Self {
            encryption: Encryption {
                algorithm: members.optional("algorithm", 8)?.unwrap_or(clear.algorithm),
                key: members.optional("key_id", 16)?.unwrap_or(clear.key),
            },
            indicator: Field::read_json(members, "mi", 72)?,
        })
    }
}

impl std::fmt::Display for EncryptionSync {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let Encryption { algorithm, key } = self.encryption;
        let (algorithm, indicator) = (algorithm.describe("algorithm"), to_hex(&self.indicator));
        write!(f, "{algorithm}, key_id {key}, mi {indicator}")
    }
}

/// The word of an HDU.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Header {
    /// For the first voice frames.
    pub sync: EncryptionSync,
    /// The maker of the radio, if the call is not a standard one.
    pub mfid: Mfid,
    /// [`GroupId::NONE`] in a call that is not for a group.
    pub group: GroupId,
}

impl Header {
    /// Reads the word.
    pub fn parse(octets: [u8; 15]) -> Self {
        let sync = std::array::from_fn(|n| octets[n + usize::from(n >= 9)]);
        Self {
            sync: EncryptionSync::parse(sync),
            mfid: Mfid::masked(octets[9].into()),
            group: Field::read(&mut Reader::new(&octets[13..]), 16),
        }
    }

    /// The word as sent.
    pub fn octets(&self) -> [u8; 15] {
        let (sync, group) = (self.sync.octets(), self.group.get().to_be_bytes());
        let octets = [&sync[..9], &[self.mfid.get()], &sync[9..], &group].concat();
        std::array::from_fn(|n| octets[n])
    }

    /// The word as a JSON object.
    pub fn to_json(&self) -> Object {
        let mut object = Object::new();
        self.octets().write_json(&mut object, "hex");
        self.group.write_json(&mut object, "group");
        self.mfid.write_json(&mut object, "mfid");
        self.sync.write_json(&mut object);
        object
    }

    /// Builds the word from the fields of a JSON object.
    pub fn from_json(object: &Object) -> Result<Self, Error> {
        let mut members = Members::new(object);
        let header = Self {
            group: Field::read_json(&mut members, "group", 16)?,
            mfid: members.optional("mfid", 8)?.unwrap_or_default(),
            sync: EncryptionSync::read_json(&mut members)?,
        };
        members.finish().map(|()| header)
    }
}

impl std::fmt::Display for Header {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(
            f,
            "{}, mfid {}, {}",
            self.group.describe("group"),
            self.mfid,
            self.sync
        )
    }
}
