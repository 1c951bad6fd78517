//! Generates DTMF keys, prompts and Morse.

use std::f64::consts::TAU;
use std::time::Duration;

use twoslot_protocol::ltr::{CallSign, Key, Prompt};

use super::VOICE_RATE;

const MORSE_PITCH: f64 = 1200.0;
/// How much a sample moves the loudness when a tone starts or stops: 4 ms for all of it.
const SLOPE: f32 = 1.0 / 32.0;

#[derive(Clone, Debug)]
enum Pattern {
    Keys(Vec<Key>),
    Prompt(Prompt),
    Morse(Vec<bool>),
}

/// Voice samples between -1 and 1. Keys and Morse end; a prompt does not.
#[derive(Clone, Debug)]
pub struct Tones {
    pattern: Pattern,
    count: u64,
    loudness: f32,
}

impl Tones {
    /// Each key in turn, with a pause after it.
    pub fn keys(keys: &[Key]) -> Self {
        Self::new(Pattern::Keys(keys.to_vec()))
    }

    /// A prompt in its cadence.
    pub fn prompt(prompt: Prompt) -> Self {
        Self::new(Pattern::Prompt(prompt))
    }

    /// A call sign in Morse.
    pub fn morse(sign: &CallSign) -> Self {
        Self::new(Pattern::Morse([sign.keying(), vec![false]].concat()))
    }

    fn new(pattern: Pattern) -> Self {
        Self {
            pattern,
            count: 0,
            loudness: 0.0,
        }
    }
}

impl Iterator for Tones {
    type Item = f32;

    fn next(&mut self) -> Option<f32> {
        let elapsed = Duration::from_micros(self.count * 1_000_000 / u64::from(VOICE_RATE));
        let step = |length: Duration| (elapsed.as_micros() / length.as_micros()) as usize;
        let (tones, sounding) = match &self.pattern {
            Pattern::Keys(keys) => (
                keys.get(step(2 * Key::TIME))?.tones(),
                step(Key::TIME) % 2 == 0,
            ),
            Pattern::Prompt(prompt) => (prompt.tones(), prompt.sounds_at(elapsed)),
            Pattern::Morse(keying) => ([MORSE_PITCH; 2], *keying.get(step(CallSign::DOT))?),
        };
        self.count += 1;
        self.loudness = (self.loudness + if sounding { SLOPE } else { -SLOPE }).clamp(0.0, 1.0);
        let sum: f64 = tones
            .iter()
            .map(|hertz| (TAU * hertz * elapsed.as_secs_f64()).sin())
            .sum();
        Some(self.loudness * sum as f32 / 2.0)
    }
}
