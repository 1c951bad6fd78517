//! The standard's test patterns.

use super::{EncryptionSync, Frame, SILENCE, Speech, Status, TONE};
use crate::ids::Nac;
use crate::lc::LinkControl;

/// A clear call from unit 1 to group 1.
const LINK_CONTROL: [u8; 9] = [0, 0, 0, 0, 0, 1, 0, 0, 1];

/// A sequence of symbols that is sent over and over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pattern {
    /// An LDU1 and an LDU2 whose voice is a tone of 1011 Hz.
    Tone,
    /// The same frames, with silence.
    Silence,
    /// The tone with every 20th bit inverted, for checking a bit error counter.
    Calibration,
    /// +3 +3 -3 -3, for measuring deviation.
    HighDeviation,
    /// +1 +1 -1 -1.
    LowDeviation,
}

impl Pattern {
    /// One period of 360 ms, a dibit to a byte. The standard's patterns have [`Nac::DEFAULT`].
    pub fn dibits(self, nac: Nac) -> Vec<u8> {
        match self {
            Self::Tone => superframe(nac, TONE),
            Self::Silence => superframe(nac, SILENCE),
            Self::Calibration => {
                let mut dibits = superframe(nac, TONE);
                dibits.iter_mut().skip(9).step_by(10).for_each(|d| *d ^= 1);
                dibits
            }
            Self::HighDeviation => [1, 1, 3, 3].repeat(432),
            Self::LowDeviation => [0, 0, 2, 2].repeat(432),
        }
    }
}

fn superframe(nac: Nac, frame: [u8; 11]) -> Vec<u8> {
    let speech = |first: usize| Speech {
        voice: std::array::from_fn(|n| super::nth_repeat(frame, first + n)),
        low_speed_data: [0; 2],
    };
    let frames = [
        Frame::Ldu1(speech(0), LinkControl::parse(LINK_CONTROL)),
        Frame::Ldu2(speech(9), EncryptionSync::CLEAR),
    ];
    frames
        .map(|frame| frame.dibits(nac, |_| Status::TalkAround))
        .concat()
}
