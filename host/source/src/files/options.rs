//! What the caller knows about an input, and wants to be told.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;
use std::time::Duration;

use super::{Format, Phase};
use twoslot_dsp::Hertz;

/// How to open an input. What is given overrides what the input says.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// How the samples are stored.
    pub format: Option<Format>,
    /// Samples a second.
    pub rate: Option<u32>,
    /// The radio frequency at the centre. A radio is tuned to it.
    pub center: Option<Hertz>,
    /// What the two channels of a sound file are.
    pub channels: Option<Channels>,
    /// Whose symbols a symbol file holds.
    pub phase: Option<Phase>,
    /// A radio's gain in decibels. `None` is automatic.
    pub gain_db: Option<f32>,
    /// The error of a radio's crystal, in parts a million.
    pub ppm: Option<i32>,
    /// Whether a radio powers an amplifier through its antenna socket.
    pub bias_tee: bool,
    /// How long a radio or its server may be gone. `None` is 15 s.
    pub reconnect: Option<Duration>,
    /// When the first sample was received.
    pub start: Option<chrono::DateTime<chrono::Utc>>,
    /// Who follows the reading.
    pub observer: Option<Arc<dyn Observer>>,
}

impl Options {
    pub(crate) fn notify(&self, notice: Notice) {
        self.observer
            .iter()
            .for_each(|observer| observer.notice(&notice));
    }

    pub(crate) fn stopped(&self) -> bool {
        self.observer
            .as_ref()
            .is_some_and(|observer| observer.stopped())
    }
}

/// Which channel of a recording to take.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Tuning {
    /// The one at its centre.
    #[default]
    Center,
    /// The one this far above its centre.
    Offset(Hertz),
    /// The one on this radio frequency.
    Frequency(Hertz),
}

/// What the two channels of a sound file hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Channels {
    /// I and Q.
    Iq,
    /// Discriminator audio, in the first.
    Left,
    /// Discriminator audio, in the second.
    Right,
}

impl FromStr for Channels {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.to_ascii_lowercase().as_str() {
            "iq" => Ok(Self::Iq),
            "left" => Ok(Self::Left),
            "right" => Ok(Self::Right),
            _ => Err("the choices are iq, left and right".into()),
        }
    }
}

/// Follows the reading or writing of samples, possibly from another thread.
pub trait Observer: Send + Sync {
    /// Something happened that does not stop the work.
    fn notice(&self, _notice: &Notice) {}

    /// This share of a file has been read.
    fn progress(&self, _share: f64) {}

    /// Whether to end now, as if the input had.
    fn stopped(&self) -> bool {
        false
    }
}

/// Something that a user should know about an input.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Notice {
    /// Live samples came faster than they were taken, and this much was thrown away.
    Dropped(Duration),
    /// The radio or its server is gone, for this reason, and is being called again.
    Disconnected(String),
    /// The radio or its server is back, after this long.
    Reconnected(Duration),
    /// A two-channel file was found to hold audio.
    StereoAudio(Channels),
    /// A WAV file's header gives another length than the file has.
    WrongLength,
    /// A radio cannot be set as it was asked to be.
    Radio(String),
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Dropped(time) => write!(
                f,
                "fell behind the radio: dropped {:.2} s of samples",
                time.as_secs_f64()
            ),
            Self::Radio(warning) => f.write_str(warning),
            Self::Disconnected(why) => write!(f, "{why}; reconnecting"),
            Self::Reconnected(gap) => write!(
                f,
                "reconnected; about {:.1} s of samples were missed",
                gap.as_secs_f64()
            ),
            Self::StereoAudio(side) => write!(
                f,
                "the file's {} channel is read as discriminator audio; --channels says otherwise",
                if *side == Channels::Right {
                    "right"
                } else {
                    "left"
                }
            ),
            Self::WrongLength => write!(
                f,
                "the WAV file is truncated or its header's length is wrong; all that it holds was read"
            ),
        }
    }
}
