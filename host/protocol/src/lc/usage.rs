//! Which message may be sent where: Table 3 of the standard.

use std::fmt;

use super::{Lc, LinkControl};

/// The kind of channel that a word is sent on, and by which end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Link {
    /// From a radio to a trunked site.
    TrunkedInbound,
    /// From a trunked site.
    TrunkedOutbound,
    /// From a radio to a conventional repeater, or to another radio.
    ConventionalInbound,
    /// From a conventional repeater.
    ConventionalOutbound,
}

impl Link {
    /// The four links, in the order of the table's columns.
    pub const ALL: [Self; 4] = [
        Self::TrunkedInbound,
        Self::TrunkedOutbound,
        Self::ConventionalInbound,
        Self::ConventionalOutbound,
    ];

    /// Whether `word` may be sent on this link.
    ///
    /// The table goes by opcode, so it binds protected words too. It says nothing of vendors'
    /// words or of opcodes that it reserves, and those are allowed unless a later edition gave
    /// them to the site.
    pub fn allows(self, word: &LinkControl) -> bool {
        if word.mfid().is_some_and(|mfid| !mfid.is_standard()) {
            return true;
        }
        if matches!(word.message(), Some(Lc::ConventionalFallback { .. })) {
            return matches!(self, Self::TrunkedOutbound | Self::ConventionalOutbound);
        }
        match word.lco() {
            24 | 32 | 34..=36 => matches!(self, Self::TrunkedOutbound | Self::ConventionalOutbound),
            2 | 4 | 5 | 7 | 16..=23 | 25..=28 | 33 | 37..=41 => self == Self::TrunkedOutbound,
            _ => true,
        }
    }
}

impl fmt::Display for Link {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::TrunkedInbound => "trunked inbound",
            Self::TrunkedOutbound => "trunked outbound",
            Self::ConventionalInbound => "conventional inbound",
            Self::ConventionalOutbound => "conventional outbound",
        })
    }
}
