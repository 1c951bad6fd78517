//! Reading the members of a JSON object as fields.

use serde_json::Value;

use super::{Error, Field};

/// A JSON object, whose members keep their order.
pub type Object = serde_json::Map<String, Value>;

/// What an event of a receiver has beside its message. Readers pass over these.
const ENVELOPE: [&str; 10] = [
    "utc",
    "type",
    "t",
    "hex",
    "nac",
    "frame",
    "corrected",
    "frequency",
    "lch",
    "comment",
];

/// Octets as upper-case hex.
pub fn to_hex(octets: &[u8]) -> String {
    octets.iter().map(|octet| format!("{octet:02X}")).collect()
}

/// Octets from hex of either case, with or without `0x`, and spaces, colons or dashes within.
/// `None` for any other character, or for half an octet.
pub fn from_hex(text: &str) -> Option<Vec<u8>> {
    let digits: Vec<u8> = (text.split(|c: char| c.is_whitespace() || ":-_,".contains(c)))
        .map(|part| (part.strip_prefix("0x").or(part.strip_prefix("0X"))).unwrap_or(part))
        .flat_map(str::chars)
        .map(|digit| digit.to_digit(16).map(|value| value as u8))
        .collect::<Option<_>>()?;
    let octets = digits.chunks(2);
    (octets.map(|pair| Some(pair[0] << 4 | pair.get(1)?))).collect()
}

/// The members of an object, with a record of which were asked for.
pub struct Members<'a> {
    object: &'a Object,
    asked: Vec<String>,
}

impl<'a> Members<'a> {
    pub(crate) fn new(object: &'a Object) -> Self {
        Self {
            object,
            asked: Vec::new(),
        }
    }

    /// The member `name`, unless it is absent or null.
    pub(crate) fn get(&mut self, name: &str) -> Option<&'a Value> {
        if !self.asked.iter().any(|asked| asked == name) {
            self.asked.push(name.into());
        }
        self.object.get(name).filter(|value| !value.is_null())
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.object.get(name).is_some_and(|value| !value.is_null())
    }

    pub(crate) fn require(&mut self, name: &str) -> Result<&'a Value, Error> {
        self.get(name).ok_or_else(|| Error::Missing(name.into()))
    }

    /// A field of `width` bits that may be left out.
    pub(crate) fn optional<T: Field>(
        &mut self,
        name: &str,
        width: u32,
    ) -> Result<Option<T>, Error> {
        (self.get(name).map(|_| T::read_json(self, name, width))).transpose()
    }

    /// A string that may be left out.
    pub(crate) fn text(&mut self, name: &str) -> Result<Option<&'a str>, Error> {
        let text = |value: &'a Value| value.as_str().ok_or(Error::range(name, value, "a string"));
        self.get(name).map(text).transpose()
    }

    /// `length` octets in hex, or any number of them for `None`. They may be left out.
    pub(crate) fn octets(
        &mut self,
        name: &str,
        length: Option<usize>,
    ) -> Result<Option<Vec<u8>>, Error> {
        let Some(value) = self.get(name) else {
            return Ok(None);
        };
        let octets = value.as_str().and_then(from_hex);
        let count = length.map_or("whole".into(), |length| length.to_string());
        match octets.filter(|octets| length.is_none_or(|length| octets.len() == length)) {
            None => Err(Error::range(name, value, format!("{count} octets in hex"))),
            octets => Ok(octets),
        }
    }

    /// Fails if a member was never asked for, since a misspelt flag would be dropped unseen.
    pub(crate) fn finish(self) -> Result<(), Error> {
        let stray = |name: &&String| !self.asked.contains(name) && !ENVELOPE.contains(&&name[..]);
        match self.object.keys().find(stray) {
            None => Ok(()),
            Some(field) => Err(Error::Unexpected {
                field: field.clone(),
                known: self.asked.join(", "),
            }),
        }
    }
}
