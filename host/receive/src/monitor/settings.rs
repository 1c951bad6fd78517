//! What a monitor is told, and what it tells.

use std::collections::BTreeMap;

use twoslot_protocol::ids::{GroupId, Nac};
use twoslot_protocol::message::Frequency;
use twoslot_trunking::p25::Phase;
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

/// How a site is to be followed.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// The frequency at the input's centre. Without it, the control channel tells.
    pub center: Option<Hertz>,
    /// The control channel to start with. Without it, the strongest is taken.
    pub control: Option<Frequency>,
    /// The only system to hear. Without it, that of the first control channel.
    pub nac: Option<Nac>,
    /// The priorities and lockouts.
    pub interests: BTreeMap<GroupId, Interest>,
    /// How many channels can be heard at once.
    pub receivers: Receivers,
    /// The modem of each Phase 2 traffic carrier.
    pub device: Backend,
}

/// A carrier that is being received.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Signal {
    /// Unknown until the input's centre is.
    pub frequency: Option<Frequency>,
    /// Its distance from the centre of the input.
    pub offset: Hertz,
    /// What is sent on it.
    pub phase: Phase,
    /// Whether it is the control channel.
    pub is_control: bool,
    /// In decibels relative to a full-scale carrier. Audio has none.
    pub level_dbfs: Option<f64>,
    /// Signal over what the detector could not explain, in decibels, while it decodes.
    pub quality_db: Option<f64>,
    /// How far it is from its frequency by the input's stated centre, while it decodes.
    pub error: Option<Hertz>,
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
}
