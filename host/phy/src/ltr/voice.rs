//! The voice band: 300 to 3000 Hz.

use twoslot_protocol::ltr::Deviation;

use super::VOICE_RATE;
use twoslot_dsp::filter::design;

/// Enough to pass 400 Hz and stop the highest CTCSS tone.
const TAPS: usize = 320;

/// Whether treble is raised for sending and lowered after receiving.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Emphasis {
    /// By 6 dB an octave about 1 kHz, as radios do.
    #[default]
    Standard,
    /// Not at all.
    Flat,
}

impl Emphasis {
    pub(super) fn sending_taps(self) -> Vec<f32> {
        self.taps(1)
    }

    pub(super) fn receiving_taps(self) -> Vec<f32> {
        self.taps(-1)
    }

    fn taps(self, slope: i32) -> Vec<f32> {
        let slope = if self == Self::Flat { 0 } else { slope };
        let gain = |f: f64| {
            if (320.0..3000.0).contains(&f) {
                (f / 1000.0).powi(slope)
            } else {
                0.0
            }
        };
        design(TAPS, VOICE_RATE.into(), gain)
    }
}

/// What is left for voice of a channel's deviation, in hertz.
pub const fn peak_voice_deviation(deviation: Deviation) -> f32 {
    match deviation {
        Deviation::Narrow => 1700.0,
        Deviation::Wide => 4000.0,
    }
}
