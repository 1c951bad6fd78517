//! Link Control in the terms that both phases share, and back.

use super::Lc;
use crate::call::{Destination, Talker};
use crate::ids::UnitId;
use crate::message::{CallTimer, ServiceOptions};

impl Lc {
    /// Who is talking to whom, if this is a voice channel user message.
    pub fn talker(&self) -> Option<Talker> {
        let (options, destination, source) = match *self {
            Self::GroupVoiceUser {
                options,
                group,
                source,
                ..
            }
            | Self::MotorolaPatchVoiceUser {
                options,
                group,
                source,
                ..
            } => (options, Destination::Group(group), source),
            Self::UnitVoiceUser {
                options,
                target,
                source,
            }
            | Self::UnitVoiceUserExtended {
                options,
                target,
                source,
                ..
            } => (options, Destination::Unit(target), source),
            Self::TelephoneVoiceUser {
                options, address, ..
            } => (options, Destination::Telephone(address), UnitId::NONE),
            _ => return None,
        };
        Some(Talker {
            destination,
            source,
            emergency: options.emergency,
            encrypted: options.encrypted,
        })
    }
}

impl From<Talker> for Lc {
    /// The voice channel user message of a call at the usual priority.
    fn from(talker: Talker) -> Self {
        let options = ServiceOptions {
            emergency: talker.emergency,
            encrypted: talker.encrypted,
            ..ServiceOptions::default()
        };
        let source = talker.source;
        match talker.destination {
            Destination::Group(group) => Self::GroupVoiceUser {
                options,
                suid_follows: false,
                group,
                source,
            },
            Destination::Unit(target) => Self::UnitVoiceUser {
                options,
                target,
                source,
            },
            Destination::Telephone(address) => Self::TelephoneVoiceUser {
                options,
                timer: CallTimer::default(),
                address,
            },
        }
    }
}
