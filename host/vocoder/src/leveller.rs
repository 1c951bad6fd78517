//! Brings speech to a steady level, and keeps its peaks within full scale.

use crate::{FRAME_SAMPLES, Samples, pcm};

/// Where the loud syllables are put, in dBFS. Speech as a whole is about 5 dB lower.
const TARGET: f32 = -16.0;
/// Where they are taken to be until they have been heard.
const ASSUMED: f32 = -26.0;
const MOST_GAIN: f32 = 30.0;
/// Sound under this level is not speech, and does not move the gain.
const GATE: f32 = -62.0;
/// Sound this far under the loud syllables is likely the background of a pause.
const PAUSE: f32 = 24.0;
/// How much of the way to a louder block the estimate goes.
const ATTACK: f32 = 0.4;
/// How fast the estimate falls, in decibels a block: in the first blocks of speech, in later
/// ones, and in a pause.
const FALL_AT_FIRST: f32 = 0.4;
const FALL: f32 = 0.08;
const FALL_IN_PAUSE: f32 = 0.02;
const FIRST_BLOCKS: u32 = 50;
/// No sample passes -1 dBFS.
const CEILING: f32 = 0.89;
/// The gain's greatest rise in a block, so that the limiter does not flutter.
const RECOVERY: f32 = 1.12;

/// Automatic gain and a limiter, for one call's sound at 8 kHz.
///
/// It looks 20 ms ahead, so it holds back up to 40 ms until [`finish`](Self::finish). As many
/// samples come out as go in, and they do not depend on how the input is cut up.
#[derive(Clone, Debug)]
pub struct Leveller {
    /// The level of the loud syllables, in dBFS.
    level: f32,
    speech_blocks: u32,
    filling: Samples,
    filled: usize,
    /// The last whole block, and the gain at its start.
    held: Option<(Samples, f32)>,
}

impl Default for Leveller {
    fn default() -> Self {
        Self {
            level: ASSUMED,
            speech_blocks: 0,
            filling: [0.0; _],
            filled: 0,
            held: None,
        }
    }
}

/// The greatest gain that keeps a block under the ceiling.
fn headroom(block: &Samples) -> f32 {
    CEILING / block.iter().fold(0.0f32, |peak, s| peak.max(s.abs()))
}

impl Leveller {
    /// Takes sound whose full scale is 1, and appends what is ready to `out`.
    pub fn push(&mut self, sound: &[f32], out: &mut Vec<i16>) {
        for &sample in sound {
            self.filling[self.filled] = if sample.is_finite() { sample } else { 0.0 };
            self.filled += 1;
            if self.filled == FRAME_SAMPLES {
                self.take_block(out);
            }
        }
    }

    /// Appends what is held back. Later sound goes on at the level that has been learnt.
    pub fn finish(&mut self, out: &mut Vec<i16>) {
        let due = out.len() + self.filled + self.held.map_or(0, |_| FRAME_SAMPLES);
        for _ in 0..2 {
            self.filling[self.filled..].fill(0.0);
            self.take_block(out);
        }
        self.held = None;
        out.truncate(due);
    }

    fn take_block(&mut self, out: &mut Vec<i16>) {
        self.follow_level();
        let wanted = 10f32.powf((TARGET - self.level).min(MOST_GAIN) / 20.0);
        let mut gain = wanted.min(headroom(&self.filling));
        // Both ends of a block's ramp are within its headroom, so all of it is.
        if let Some((block, from)) = &self.held {
            gain = gain.min(headroom(block)).min((from * RECOVERY).max(0.01));
            let slope = (gain - from) / FRAME_SAMPLES as f32;
            let ramp = block.iter().zip(0u8..);
            out.extend(ramp.map(|(sample, n)| pcm(sample * (from + slope * f32::from(n)))));
        }
        (self.held, self.filled) = (Some((self.filling, gain)), 0);
    }

    fn follow_level(&mut self) {
        let power = self.filling.iter().map(|s| s * s).sum::<f32>() / FRAME_SAMPLES as f32;
        let level = (10.0 * power.log10()).min(20.0);
        if level < GATE {
            return;
        }
        let under = self.level - level;
        if under > PAUSE {
            self.level -= FALL_IN_PAUSE;
            return;
        }
        self.speech_blocks = self.speech_blocks.saturating_add(1);
        self.level -= match self.speech_blocks {
            _ if under < 0.0 => ATTACK * under,
            ..=FIRST_BLOCKS => under.min(FALL_AT_FIRST),
            _ => under.min(FALL),
        };
    }
}
