//! Tells speech from encrypted frames, for a saved file that does not say which it holds.

use twoslot_protocol::call::VoiceFrame;

use crate::full_rate;

/// Fewer frames say too little.
const FEWEST_FRAMES: usize = 18;
/// A step of the pitch up to this, in 64ths of its range, is one that speech makes all the time.
const SMALL_STEP: u8 = 2;

/// A frame's pitch in 64ths of its range, and whether a vocoder could have sent it.
fn pitch(frame: &VoiceFrame) -> (u8, bool) {
    match *frame {
        VoiceFrame::FullRate { bits, .. } => {
            let code = full_rate::pitch_code(&bits);
            (code >> 2, code <= full_rate::LOWEST_PITCH_CODE)
        }
        VoiceFrame::HalfRate { bits, .. } => {
            let code = (bits >> 42 & 0x78 | bits >> 9 & 7) as u8;
            (code >> 1, !(120..124).contains(&code))
        }
    }
}

/// Whether the frames are like random bits: their pitch jumps about, where in speech it mostly
/// moves in small steps. Random frames make such a step one time in thirteen.
pub fn looks_encrypted(frames: &[VoiceFrame]) -> bool {
    let is_small =
        |pair: &&[VoiceFrame]| pitch(&pair[0]).0.abs_diff(pitch(&pair[1]).0) <= SMALL_STEP;
    let small = frames.windows(2).filter(is_small).count();
    // A frame that no vocoder sends is more evidence.
    let one_in = if frames.iter().all(|frame| pitch(frame).1) {
        6
    } else {
        4
    };
    frames.len() >= FEWEST_FRAMES && one_in * small < frames.len()
}
