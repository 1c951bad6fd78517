//! What a monitor is told, and what it tells.

use std::collections::BTreeMap;
use std::sync::Arc;

use twoslot_protocol::ids::{GroupId, Nac};
use twoslot_protocol::message::Frequency;
use twoslot_protocol::talker::AliasTable;
use twoslot_trunking::p25::Band;

use crate::Signal;
use twoslot_trunking::p25::follow::{Interest, Report};

use twoslot_device::Backend;
use twoslot_dsp::Hertz;
use twoslot_phy::p25::Decoded;

/// How many channels can be heard at once.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Receivers {
    /// All that lie in the input.
    #[default]
    Many,
    /// One of those.
    One,
    /// One, anywhere: the caller retunes its radio at each [`Observation::Tune`].
    OneTunable,
}

impl Receivers {
    /// What suits a source, if the user wants a `single` receiver or not. A radio as narrow as one
    /// channel can follow calls in no other way.
    pub fn of(source: &twoslot_source::Info, single: bool) -> Self {
        match single || source.tunable && source.rate <= twoslot_dsp::SAMPLE_RATE {
            false => Self::Many,
            true if source.tunable && source.center.is_some() => Self::OneTunable,
            true => Self::One,
        }
    }
}

/// How a site is to be followed.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// The frequency at the input's centre. Without it, the control channel tells.
    pub center: Option<Hertz>,
    /// A control channel of the site to follow. Without it, the strongest is taken.
    pub control: Option<Frequency>,
    /// The only system to hear. Without it, that of the first control channel.
    pub nac: Option<Nac>,
    /// The priorities and lockouts.
    pub interests: BTreeMap<GroupId, Interest>,
    /// How many channels can be heard at once.
    pub receivers: Receivers,
    /// The modem of each Phase 2 traffic carrier.
    pub device: Backend,
    /// Other frequencies on which the site may have its control channel.
    pub alternates: Vec<Frequency>,
    /// The band plan by identifier, for a site that sends none.
    pub bands: BTreeMap<u8, Band>,
    /// What unscrambles Motorola's talker aliases.
    pub alias_table: Option<Arc<AliasTable>>,
    /// Whether every word of every channel is an event.
    pub messages: bool,
    /// Whether a [`Status`](crate::Status) is given five times a second.
    pub status: bool,
}

/// What a [`Monitor`](super::Monitor) gives out.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Observation {
    /// It has found a control channel, or has learned its frequency.
    Control(Signal),
    /// The control channel has been silent for a second.
    ControlLost,
    /// The control channel of a system that is not followed was heard. Each is mentioned once.
    OtherSystem(Nac),
    /// What was read on the carrier of this frequency.
    Decoded(Option<Frequency>, Decoded),
    /// What that means.
    Report(Report),
    /// The radio is to be tuned to this centre now.
    Tune(Hertz),
    /// Something that the user should know.
    Warning(String),
    /// A decoder panicked with this message, and was restarted.
    DecoderFailed(String),
}
