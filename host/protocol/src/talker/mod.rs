//! What vendors send about a talker or a site: aliases, positions and call signs.

mod fix;
mod motorola_alias;

pub use fix::{Degrees, Fix, Speed};
pub use motorola_alias::{AliasAssembler, AliasTable, AliasTableError, ScrambledAlias};

use crate::ids::{SystemId, UnitId, Wacn};
use crate::message::Opaque;

/// A radio's identity on its home system.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
pub struct Suid {
    /// The network.
    pub wacn: Wacn,
    /// The system.
    pub sysid: SystemId,
    /// The radio.
    pub unit: UnitId,
}

impl std::fmt::Display for Suid {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{}.{}.{}", self.wacn, self.sysid, self.unit)
    }
}

/// The text of a Motorola site's eight six-bit `characters`.
pub fn call_sign(characters: Opaque<12>) -> String {
    let values = (0..8).rev().map(|n| (characters.0 >> (6 * n)) as u8 & 63);
    (values
        .filter(|&value| value != 0)
        .map(|value| char::from(value + 43)))
    .collect()
}
