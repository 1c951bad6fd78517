//! Logic Trunked Radio: the 40-bit word and the other signalling on an LTR channel.

mod audio;
mod band;
mod group;
mod net;
mod packet;
mod passport;
mod squelch;
mod word;

pub use audio::{CallSign, Key, Prompt};
pub use band::{Band, Deviation, Frequency};
pub use group::{Group, Repeater};
pub use net::{Net, NetFrequencies};
pub use packet::{Direction, Packet};
pub use passport::{PassPort, PassPortFields};
pub use squelch::{Ctcss, Dcs, Squelch};
pub use word::{BitRate, Check, Fields, Word, WordError};

/// A value that is not what its place calls for.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{found} is not {expected}")]
pub struct Invalid {
    found: String,
    expected: &'static str,
}

impl Invalid {
    fn new(found: impl std::fmt::Display, expected: &'static str) -> Self {
        Self {
            found: format!("`{found}`"),
            expected,
        }
    }
}

/// Stores each type as the text that `Display` writes and `FromStr` reads.
macro_rules! serde_as_text {
    ($($name:ty),*) => {$(
        impl serde::Serialize for $name {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }

        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
                String::deserialize(input)?.parse().map_err(serde::de::Error::custom)
            }
        }
    )*};
}
serde_as_text!(CallSign, Group, Squelch);
