//! Messages that are declared once, and their fields.
//!
//! A [`Message`] is an enum with a variant for each layout. Parsing, emitting, JSON in and out,
//! the text for people and the range errors all follow from the list of its fields. Bits that no
//! field covers are reserved; a [`Body`] keeps them, and keeps unknown messages whole.

mod band;
mod bits;
mod body;
mod digits;
mod error;
mod field;
mod flags;
mod json;
mod position;
mod values;

pub use band::{Bandwidth, BaseFirst, ChannelType, Frequency, Raster};
pub(crate) use bits::{Reader, Writer};
pub use body::Body;
pub use digits::Digits;
pub use error::Error;
pub(crate) use field::{Field, Scalar};
pub use flags::{ServiceClass, ServiceOptions, Services, SiteStatus};
pub(crate) use json::Members;
pub use json::{Object, from_hex, to_hex};
pub use position::Position;
pub use values::{Answer, CallTimer, Characters, ExtendedFunction, Opaque, Outcome, PackedText};

/// A set of layouts, told apart by a key that their container carries, such as an opcode.
pub trait Message: Sized + PartialEq {
    /// The key and the name of each layout.
    const LAYOUTS: &'static [(u32, &'static str)];

    /// This message's key.
    fn key(&self) -> u32;

    /// This message's name.
    fn name(&self) -> &'static str;

    /// Reads the layout `key` from `octets`, taking missing octets as zero. `None` if there is no
    /// such layout.
    fn parse(key: u32, octets: &[u8]) -> Option<Self>;

    /// The fields as octets, up to the last that holds one. Reserved bits are zero.
    fn emit(&self) -> Result<Vec<u8>, Error>;

    /// Adds the fields to a JSON object.
    fn write_json(&self, object: &mut Object);

    /// Reads the layout `key` from the members of a JSON object.
    #[doc(hidden)]
    fn read_json(key: u32, members: &mut Members) -> Result<Option<Self>, Error>;

    /// The fields for people, each as `name value`.
    fn describe(&self) -> Vec<String>;

    /// The key of the layout called `name`.
    fn key_of(name: &str) -> Option<u32> {
        let name = name.trim().replace([' ', '-'], "_");
        let layout = (Self::LAYOUTS.iter()).find(|layout| layout.1.eq_ignore_ascii_case(&name));
        layout.map(|layout| layout.0)
    }
}

/// Declares an enum that implements [`Message`].
///
/// A variant is `Variant(key, "name") { field: Type = bits, .. }`, with its fields in the order
/// sent. `_ = bits,` before a field stands for reserved bits.
macro_rules! messages {
    (
        $(#[$meta:meta])*
        $vis:vis enum $set:ident {$(
            $(#[$doc:meta])*
            $variant:ident($key:expr, $name:literal) {
                $( $(_ = $skip:literal,)? $field:ident: $type:ty = $bits:literal ),* $(,)?
            }
        )*}
    ) => {
        $(#[$meta])*
        #[derive(Clone, Debug, PartialEq, Eq)]
        #[allow(missing_docs, reason = "the fields bear the standard's names")]
        #[non_exhaustive]
        $vis enum $set {
            $( $(#[$doc])* $variant { $($field: $type),* } ),*
        }

        const _: () = {
            use $crate::message::{Error, Field, Members, Message, Object, Reader, Writer};

            impl Message for $set {
                const LAYOUTS: &'static [(u32, &'static str)] = &[$(($key, $name)),*];

                fn key(&self) -> u32 {
                    match self { $(Self::$variant { .. } => $key),* }
                }

                fn name(&self) -> &'static str {
                    match self { $(Self::$variant { .. } => $name),* }
                }

                fn parse(key: u32, octets: &[u8]) -> Option<Self> {
                    let mut reader = Reader::new(octets);
                    $(if key == $key {
                        return Some(Self::$variant {$(
                            $field: {
                                $(reader.take($skip);)?
                                Field::read(&mut reader, $bits)
                            }
                        ),*});
                    })*
                    None
                }

                fn emit(&self) -> Result<Vec<u8>, Error> {
                    let mut writer = Writer::default();
                    match self {$(
                        Self::$variant { $($field),* } => {$(
                            $(writer.put(0, $skip);)?
                            Field::write($field, &mut writer, stringify!($field), $bits)?;
                        )*}
                    )*}
                    Ok(writer.into_octets())
                }

                fn write_json(&self, object: &mut Object) {
                    match self {$(
                        Self::$variant { $($field),* } => {
                            $(Field::write_json($field, object, stringify!($field));)*
                        }
                    )*}
                }

                fn read_json(key: u32, members: &mut Members) -> Result<Option<Self>, Error> {
                    $(if key == $key {
                        return Ok(Some(Self::$variant {
                            $($field: Field::read_json(members, stringify!($field), $bits)?),*
                        }));
                    })*
                    Ok(None)
                }

                fn describe(&self) -> Vec<String> {
                    let mut parts: Vec<String> = match self {$(
                        Self::$variant { $($field),* } => {
                            vec![$(Field::describe($field, stringify!($field))),*]
                        }
                    )*};
                    parts.retain(|part| !part.is_empty());
                    parts
                }
            }
        };
    };
}
pub(crate) use messages;
