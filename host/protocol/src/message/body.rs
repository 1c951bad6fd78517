//! A message together with the bits that its layout does not explain.

use super::{Error, Members, Message, Object, to_hex};

/// The octets of a message after its opcode. Whatever they are, they are emitted as they came.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Body<M> {
    /// A message whose layout is known.
    Known {
        /// Its fields.
        message: M,
        /// The octets with every field cleared; empty if that leaves no bit set.
        reserved: Vec<u8>,
    },
    /// The octets of an unknown or an encrypted message.
    Opaque(Vec<u8>),
}

impl<M> From<M> for Body<M> {
    fn from(message: M) -> Self {
        let reserved = Vec::new();
        Self::Known { message, reserved }
    }
}

impl<M: Message> Body<M> {
    /// Reads `octets` by the layout `key`; they stay opaque if there is none.
    pub fn parse(key: u32, octets: &[u8]) -> Self {
        let known = M::parse(key, octets).and_then(|message| {
            let fields = message.emit().ok().filter(|f| f.len() <= octets.len())?;
            let mut reserved = octets.to_vec();
            reserved.iter_mut().zip(fields).for_each(|(r, f)| *r ^= f);
            if reserved.iter().all(|&octet| octet == 0) {
                reserved.clear();
            }
            Some(Self::Known { message, reserved })
        });
        known.unwrap_or_else(|| Self::Opaque(octets.to_vec()))
    }

    /// The same, but for a message that has no key because it is encrypted.
    pub(crate) fn parse_if(key: Option<u32>, octets: &[u8]) -> Self {
        key.map_or_else(
            || Self::Opaque(octets.to_vec()),
            |key| Self::parse(key, octets),
        )
    }

    /// The message, if its layout is known.
    pub fn message(&self) -> Option<&M> {
        match self {
            Self::Known { message, .. } => Some(message),
            Self::Opaque(_) => None,
        }
    }

    /// Its octets, padded with zeros to `length` if that is given.
    pub fn emit(&self, length: Option<usize>) -> Result<Vec<u8>, Error> {
        let (mut octets, reserved) = match self {
            Self::Known { message, reserved } => (message.emit()?, &reserved[..]),
            Self::Opaque(octets) => (octets.clone(), &[][..]),
        };
        let needed = octets.len().max(reserved.len());
        if let Some(length) = length.filter(|&length| needed > length) {
            let (value, range) = (format!("{needed} octets"), format!("at most {length}"));
            return Err(Error::range("the message", value, range));
        }
        octets.resize(length.unwrap_or(needed), 0);
        if let Some(message) = self.message().filter(|_| !reserved.is_empty()) {
            let in_fields = M::parse(message.key(), reserved).and_then(|m| m.emit().ok());
            if in_fields.is_none_or(|fields| fields.iter().any(|&octet| octet != 0)) {
                let range = "zero wherever the message has a field";
                return Err(Error::range("reserved", to_hex(reserved), range));
            }
            octets.iter_mut().zip(reserved).for_each(|(o, r)| *o |= r);
        }
        Ok(octets)
    }

    /// Adds the fields and any `reserved` bits to a JSON object, or else `data`.
    pub fn write_json(&self, object: &mut Object) {
        match self {
            Self::Known { message, reserved } => {
                message.write_json(object);
                if !reserved.is_empty() {
                    object.insert("reserved".into(), to_hex(reserved).into());
                }
            }
            Self::Opaque(octets) => drop(object.insert("data".into(), to_hex(octets).into())),
        }
    }

    /// Reads the layout `key`, or `data` if there is none. `length` is in octets, if it is fixed.
    pub(crate) fn read_json(
        key: Option<u32>,
        members: &mut Members,
        length: Option<usize>,
    ) -> Result<Self, Error> {
        // A message that an earlier version did not know was saved as its `data`.
        let key = key.filter(|_| !members.has("data"));
        let message = key.map(|key| M::read_json(key, members)).transpose()?;
        let Some(message) = message.flatten() else {
            let data = members.octets("data", length)?;
            return data.map(Self::Opaque).ok_or(Error::Missing("data".into()));
        };
        let reserved = members.octets("reserved", length)?.unwrap_or_default();
        Ok(Self::Known { message, reserved })
    }

    /// The fields for people, each as `name value`.
    pub fn describe(&self) -> Vec<String> {
        match self {
            Self::Known { message, reserved } => {
                let mut parts = message.describe();
                if !reserved.is_empty() {
                    parts.push(format!("reserved {}", to_hex(reserved)));
                }
                parts
            }
            Self::Opaque(octets) => vec![format!("data {}", to_hex(octets))],
        }
    }
}
