//! The LTR modem: analogue FM with signalling below and inside the voice band.
//!
//! IQ is at 48 kS/s. Voice is at [`VOICE_RATE`], in hertz of deviation at 1 kHz.

mod detector;
mod discriminator;
mod dtmf;
mod fit;
mod passport;
mod receiver;
mod squelch;
mod tones;
mod transmitter;
mod voice;

pub use detector::{Polarity, ReceivedWord};
#[doc(hidden)]
pub use dtmf::KeyDetector;
pub use passport::ReceivedPassPort;
pub use receiver::{Received, Receiver, Reception};
pub use tones::Tones;
pub use transmitter::Transmitter;
pub use voice::{Emphasis, peak_voice_deviation};

/// Voice samples a second.
pub const VOICE_RATE: u32 = 8000;

/// The deviation, in hertz, that full scale stands for in a sound file.
pub const FULL_SCALE: f32 = 5000.0;

/// Samples a second of the band below the voice.
const LOW_RATE: f64 = 2000.0;

/// IQ samples for each voice sample.
#[doc(hidden)]
pub const VOICE_STEP: usize = (twoslot_dsp::SAMPLE_RATE / VOICE_RATE) as usize;
