//! Why a call has no voice.

use std::fmt;

/// Why a call is known from its grants alone.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Unheard {
    /// Its channel lies outside every source.
    OutsideInput,
    /// Its channel's identifier is not defined.
    NoBandPlan,
    /// Its channel was listened to, and nothing of it was decoded.
    #[default]
    NoSignal,
    /// Its group is locked out.
    LockedOut,
    /// The only receiver was elsewhere.
    NoReceiver,
    /// Nothing has told which frequencies the input holds.
    UnknownCentre,
    /// Its channel is of a kind that twoslot cannot receive.
    UnsupportedChannel,
}

impl Unheard {
    /// Its name in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::OutsideInput => "outside_input",
            Self::NoBandPlan => "no_band_plan",
            Self::NoSignal => "no_signal",
            Self::LockedOut => "locked_out",
            Self::NoReceiver => "no_receiver_free",
            Self::UnknownCentre => "unknown_centre",
            Self::UnsupportedChannel => "unsupported_channel",
        }
    }
}

impl fmt::Display for Unheard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::OutsideInput => f.write_str("outside the input"),
            other => f.write_str(&other.name().replace('_', " ")),
        }
    }
}
