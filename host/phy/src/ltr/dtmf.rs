//! Detects DTMF keys in voice.

use std::f64::consts::TAU;

use twoslot_protocol::ltr::Key;

use super::VOICE_RATE;
use twoslot_dsp::filter::dot;

/// Samples in a look: 13 ms, which still separates the low tones and admits 1.5 % of error.
const BLOCK: usize = 104;
/// The share of the power that the two tones must hold.
const SHARE: f32 = 0.65;
/// The greatest ratio of the two tones' powers: 10 dB.
const TWIST: f32 = 10.0;
/// Looks in a row that make a key, or the pause after it.
const AGREEMENT: u8 = 3;

/// Finds DTMF keys in voice.
pub struct KeyDetector {
    /// The cosine and sine of each row's tone, then of each column's.
    waves: [[[Vec<f32>; 2]; 4]; 2],
    block: Vec<f32>,
    held: Option<Key>,
    candidate: Option<Key>,
    agreeing: u8,
}

impl Default for KeyDetector {
    fn default() -> Self {
        let wave = |hertz: f64, phase: f64| {
            let cycles = (0..BLOCK).map(|n| hertz * n as f64 / f64::from(VOICE_RATE) + phase);
            cycles.map(|cycles| (TAU * cycles).cos() as f32).collect()
        };
        Self {
            waves: [Key::ROWS, Key::COLUMNS]
                .map(|tones| tones.map(|hertz| [wave(hertz, 0.0), wave(hertz, 0.25)])),
            block: Vec::with_capacity(BLOCK),
            held: None,
            candidate: None,
            agreeing: 0,
        }
    }
}

impl KeyDetector {
    /// Gives a key once, soon after it is pressed.
    pub fn push(&mut self, sample: f32) -> Option<Key> {
        self.block.push(sample);
        if self.block.len() < BLOCK {
            return None;
        }
        let seen = self.look();
        self.block.clear();
        self.agreeing = if seen == self.candidate {
            self.agreeing.saturating_add(1)
        } else {
            1
        };
        self.candidate = seen;
        if self.agreeing < AGREEMENT || seen == self.held {
            return None;
        }
        self.held = seen;
        seen
    }

    fn look(&self) -> Option<Key> {
        let [(row, low), (column, high)] = self.waves.each_ref().map(|tones| {
            let powers = tones.iter().map(|waves| {
                waves
                    .iter()
                    .map(|wave| dot(&self.block, wave).powi(2))
                    .sum::<f32>()
            });
            powers.enumerate().fold(
                (0, 0.0),
                |best, tone| if tone.1 > best.1 { tone } else { best },
            )
        });
        let pure = 2.0 * (low + high) / BLOCK as f32 > SHARE * dot(&self.block, &self.block);
        Key::at(row, column).filter(|_| pure && low < TWIST * high && high < TWIST * low)
    }
}
