//! All that the receiver has to tell.

use std::sync::Arc;
use std::time::Duration;

use chrono::{DateTime, Utc};
use twoslot_dsp::Hertz;
use twoslot_dsp::samples::Samples;
use twoslot_phy::ltr::{ReceivedPassPort, ReceivedWord};
use twoslot_phy::p1::Modulation;
use twoslot_phy::p2::Received;
use twoslot_protocol::Direction;
use twoslot_protocol::call::TimedFrame;
use twoslot_protocol::ids::{Nac, SystemId, Wacn};
use twoslot_protocol::ltr::{Key, Squelch};
use twoslot_protocol::message::Frequency;
use twoslot_protocol::p1::{Nid, Status as InboundStatus, Word};
use twoslot_trunking::p25::follow::{Fact, SiteState};
use twoslot_trunking::p25::{Phase, Supplement};

use crate::Call;

/// Something that was received, or that happened to the receiver. JSON, text and files are all
/// made from these.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Event {
    /// How much of the input came before it. Gaps do not count.
    pub t: Duration,
    /// When it happened, if the input's start is known.
    pub utc: Option<DateTime<Utc>>,
    /// The name of its system, unless that is empty.
    pub system: Option<Arc<str>>,
    /// That of its channel, or of the channel that it names.
    pub frequency: Option<Frequency>,
    /// Whether it is on one of a site's channels, and so shows its frequency.
    pub trunked: bool,
    /// What it is.
    pub content: Content,
}

/// What an [`Event`] is.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Content {
    /// A Phase 1 signal's system, with its network once that is known.
    Phase1System(Nac, Option<(Wacn, SystemId)>, FrameQuality),
    /// A Phase 1 word that passed its check.
    Phase1(Box<Phase1Word>),
    /// A Phase 2 signal's system, a PDU or an encryption sync.
    Phase2(Box<Received>, Direction),
    /// An LTR word, and whether it came from IQ, which shows offset and deviation.
    Ltr(ReceivedWord, bool),
    /// One of a repeater's frequencies, once an LTR-Net site has sent both parts, and whose it is.
    NetFrequency(twoslot_protocol::ltr::Repeater, Direction, Frequency),
    /// A PassPort word.
    PassPort(ReceivedPassPort),
    /// What a P25 channel carries beside its calls, with its logical channel where one is received.
    Supplement(Box<Supplement>, Option<u8>),
    /// A CTCSS tone or DCS code began.
    Squelch(Squelch),
    /// A DTMF key.
    Key(Key),
    /// A site's control channel was found, or its frequency learned.
    Control(Signal),
    /// It has been silent for a second.
    ControlLost,
    /// Something about a P25 site.
    Learned(Fact),
    /// An LTR site's repeater of this number was found.
    Repeater(twoslot_protocol::ltr::Repeater),
    /// A call is identified. Its voice and one `CallEnd` follow.
    CallStart(Box<Call>),
    /// The next frame of the P25 call with this number. Its own time counts gaps too.
    Voice(u64, TimedFrame),
    /// The next sound of the analogue call with this number, at 8 kHz, with full scale at 1.
    Sound(u64, Vec<f32>),
    /// The next sound of the call with this number, of any kind: levelled, at 8 kHz. Only
    /// [`Speech`](crate::Speech) gives it.
    Audio(u64, Vec<i16>),
    /// A call is over.
    CallEnd(Box<Call>),
    /// A call of a group that is locked out is over. It was not followed.
    CallSkipped(Box<Call>),
    /// How well a site is received.
    Health(Health),
    /// This much is missing from the input.
    Gap(Duration),
    /// A site's channels and calls at this moment, if they were asked for.
    Status(Box<Status>),
    /// All that is known of a P25 site: once a minute, and at the end.
    Summary(Arc<SiteState>),
    /// A channel's samples at 48 kS/s, if they were asked for.
    Samples(Arc<Samples>),
    /// The system has told everything before this, if that was asked for.
    Settled,
    /// It has told everything, and will tell no more.
    Ended,
    /// Something that the user should know, with its remedy if there is one.
    Warning(String),
    /// Something failed, and cost what it names. The rest goes on.
    Fault(String),
}

/// How a Phase 1 frame arrived.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct FrameQuality {
    /// What its status symbols say together.
    pub inbound: InboundStatus,
    /// Unknown in audio.
    pub modulation: Option<Modulation>,
    /// From the centre of the channel.
    pub carrier_offset: Hertz,
    /// Whether the spectrum is mirrored.
    pub mirrored: bool,
    /// Signal over what the detector could not explain, in decibels.
    pub quality_db: f64,
}

/// A word of a Phase 1 frame.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Phase1Word {
    /// The word.
    pub word: Word,
    /// Its frame's NAC and kind.
    pub nid: Nid,
    /// How that arrived.
    pub quality: FrameQuality,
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

/// How well a site was received since the last of these.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Health {
    /// Control messages a second; for LTR, words.
    pub message_rate: f64,
    /// The control channel; for LTR, the repeater that was heard last.
    pub signal: Option<Signal>,
    /// The share of the samples that clipped.
    pub clipping: f64,
    /// How much of the input was lost.
    pub lost: Duration,
}

/// A site at one moment.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Status {
    /// What is known of its identity and size, in a line.
    pub title: String,
    /// The carriers that are received, the control channel first.
    pub signals: Vec<Signal>,
    /// The calls in progress.
    pub calls: Vec<Call>,
    /// That of the last few seconds.
    pub health: Health,
}

impl Event {
    /// An event of which only the time is known.
    pub fn new(t: Duration, content: Content) -> Self {
        Self {
            t,
            utc: None,
            system: None,
            frequency: None,
            trunked: false,
            content,
        }
    }

    /// The same, on the site's channel of this frequency.
    pub fn on_channel(mut self, frequency: Option<Frequency>) -> Self {
        self.trunked = true;
        self.tuned_to(frequency)
    }

    pub(crate) fn tuned_to(mut self, frequency: Option<Frequency>) -> Self {
        self.frequency = frequency;
        self.calls_mut()
            .iter_mut()
            .for_each(|call| call.frequency = frequency);
        self
    }

    /// The calls that it holds.
    pub fn calls_mut(&mut self) -> &mut [Call] {
        match &mut self.content {
            Content::CallStart(call) | Content::CallEnd(call) | Content::CallSkipped(call) => {
                std::slice::from_mut(call)
            }
            Content::Status(status) => &mut status.calls,
            _ => &mut [],
        }
    }

    /// Whether it is one message from the air, which may well be sent again and again.
    pub fn is_message(&self) -> bool {
        match &self.content {
            Content::Phase1System(..) => false,
            Content::Phase2(received, _) => !matches!(
                received.event.content,
                twoslot_protocol::p2::Content::System(_)
            ),
            _ => self.is_word(),
        }
    }

    /// Whether a decoder read it, as opposed to its following from what was read.
    pub(crate) fn is_word(&self) -> bool {
        use Content::*;
        matches!(
            self.content,
            Phase1System(..) | Phase1(_) | Phase2(..) | Ltr(..) | PassPort(_) | Squelch(_) | Key(_)
        )
    }

    /// Moves its times to another clock, but for a voice frame's.
    pub(crate) fn move_to(&mut self, clock: &dyn Fn(Duration) -> Duration) {
        self.t = clock(self.t);
        self.calls_mut()
            .iter_mut()
            .for_each(|call| call.start = clock(call.start));
    }
}
