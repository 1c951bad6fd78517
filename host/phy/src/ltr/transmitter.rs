//! One channel's transmitter: voice over words or a squelch code, as FM.

use std::collections::VecDeque;
use std::f64::consts::TAU;

use twoslot_protocol::ltr::{BitRate, Dcs, Deviation, Direction, PassPort, Squelch, Word};

use super::voice::{Emphasis, peak_voice_deviation};
use super::{VOICE_RATE, VOICE_STEP};
use twoslot_dsp::filter::{Fir, History, dot, low_pass};
use twoslot_dsp::{Iq, SAMPLE_RATE};

const RATE: f64 = VOICE_RATE as f64;
/// Long enough to keep the data out of the voice, and short enough for the handshake.
const SHAPING_TAPS: usize = 128;
const SHAPING_CUTOFF: f64 = 210.0;
/// Voice samples that the interpolator spans.
const INTERPOLATION_SPAN: usize = 24;
/// Voice samples for which the carrier outlasts the last bit, until it has left the filters.
const TAIL: usize = (SHAPING_TAPS + INTERPOLATION_SPAN) / 2 + 16;
/// How much a sample moves the carrier's amplitude when it is keyed: 1 ms for all of it.
const RAMP: f32 = 1.0 / 48.0;
/// A squelch code's deviation, relative to that of the data.
const SQUELCH_LEVEL: f64 = 0.6;

/// Sends one direction of an LTR channel, at unit amplitude.
pub struct Transmitter {
    direction: Direction,
    bit_rate: f64,
    data_deviation: f32,
    voice_limit: f32,
    bits: VecDeque<bool>,
    /// How much of the first of `bits` has been sent.
    bit_phase: f64,
    /// The code being sent, with the voice samples since it began.
    squelch: Option<(Squelch, u64)>,
    keyed: bool,
    tail: usize,
    shaping: Fir,
    voice_filter: Fir,
    frequencies: History,
    /// The interpolator's taps for each IQ sample of a voice sample.
    interpolator: [Vec<f32>; VOICE_STEP],
    amplitude: f32,
    phase: f64,
}

impl Transmitter {
    /// A transmitter that is off.
    pub fn new(
        direction: Direction,
        deviation: Deviation,
        rate: BitRate,
        emphasis: Emphasis,
    ) -> Self {
        let taps = low_pass(
            INTERPOLATION_SPAN * VOICE_STEP,
            SAMPLE_RATE.into(),
            RATE / 2.0,
        );
        let branch = |n| {
            taps[n..]
                .iter()
                .step_by(VOICE_STEP)
                .rev()
                .map(|tap| tap * VOICE_STEP as f32)
                .collect()
        };
        Self {
            direction,
            bit_rate: rate.per_second(),
            data_deviation: match deviation {
                Deviation::Narrow => 800.0,
                Deviation::Wide => 1000.0,
            },
            voice_limit: peak_voice_deviation(deviation),
            bits: VecDeque::new(),
            bit_phase: 0.0,
            squelch: None,
            keyed: false,
            tail: 0,
            shaping: Fir::new(low_pass(SHAPING_TAPS, RATE, SHAPING_CUTOFF)),
            voice_filter: Fir::new(emphasis.sending_taps()),
            frequencies: History::new(INTERPOLATION_SPAN),
            interpolator: std::array::from_fn(branch),
            amplitude: 0.0,
            phase: 0.0,
        }
    }

    /// Keys the carrier, with a CTCSS tone, a DCS code or nothing below the voice.
    pub fn key(&mut self, squelch: Option<Squelch>) {
        self.break_off();
        (self.keyed, self.squelch) = (true, squelch.map(|squelch| (squelch, 0)));
    }

    /// Keys the carrier and sends a word. It follows a word that is in its last bit, and breaks off
    /// one that has more to go.
    pub fn send(&mut self, word: Word) {
        self.send_bits(word.emit().into(), Word::BITS);
    }

    /// The same for a PassPort word.
    pub fn send_passport(&mut self, word: PassPort) {
        self.send_bits(word.emit(), PassPort::BITS);
    }

    fn send_bits(&mut self, bits: u128, count: usize) {
        self.key(None);
        let one = u128::from(self.direction == Direction::Outbound);
        self.bits
            .extend((0..count).rev().map(|bit| bits >> bit & 1 == one));
    }

    /// Drops the carrier, after the last bit of a word if that has begun.
    pub fn unkey(&mut self) {
        self.break_off();
        (self.keyed, self.squelch) = (false, None);
    }

    /// Whether the next word is due.
    pub fn ready(&self) -> bool {
        self.bits.len() <= 1
    }

    /// Whether any power is leaving.
    pub fn radiating(&self) -> bool {
        self.keyed || self.amplitude > 0.0
    }

    fn break_off(&mut self) {
        if !self.ready() {
            self.bits.clear();
            self.bit_phase = 0.0;
        }
    }

    /// The IQ for one sample of voice, which is limited to the channel's deviation.
    pub fn modulate(&mut self, voice: f32) -> [Iq; VOICE_STEP] {
        self.tail = if self.keyed || !self.bits.is_empty() {
            TAIL
        } else {
            self.tail.saturating_sub(1)
        };
        let low = self.low_band();
        let voice = self
            .voice_filter
            .filter(voice)
            .clamp(-self.voice_limit, self.voice_limit);
        self.frequencies
            .push(self.shaping.filter(low.data) + low.tone + voice);
        std::array::from_fn(|n| {
            let frequency = dot(self.frequencies.samples(), &self.interpolator[n]);
            self.phase = (self.phase + f64::from(frequency) / f64::from(SAMPLE_RATE)).fract();
            self.amplitude =
                (self.amplitude + if self.tail > 0 { RAMP } else { -RAMP }).clamp(0.0, 1.0);
            Iq::from_polar(self.amplitude, (TAU * self.phase) as f32)
        })
    }

    fn low_band(&mut self) -> LowBand {
        let level = |one: bool| {
            if one {
                self.data_deviation
            } else {
                -self.data_deviation
            }
        };
        let mut low = LowBand::default();
        if let Some(&bit) = self.bits.front() {
            low.data = level(bit);
            self.bit_phase += self.bit_rate / RATE;
            if self.bit_phase >= 1.0 {
                self.bits.pop_front();
                self.bit_phase = if self.bits.is_empty() {
                    0.0
                } else {
                    self.bit_phase - 1.0
                };
            }
        } else if let Some((squelch, count)) = &mut self.squelch {
            let seconds = *count as f64 / RATE;
            *count += 1;
            match squelch {
                Squelch::Ctcss(tone) => {
                    low.tone =
                        level(true) * (SQUELCH_LEVEL * (TAU * tone.hertz() * seconds).sin()) as f32
                }
                Squelch::Dcs(dcs) => {
                    let bit = (seconds * Dcs::BIT_RATE) as usize % Dcs::BITS;
                    low.data = level(dcs.word() >> bit & 1 == 1) * SQUELCH_LEVEL as f32;
                }
            }
        }
        low
    }
}

/// One sample of what goes below the voice, in hertz.
#[derive(Default)]
struct LowBand {
    /// Bits, still to be shaped.
    data: f32,
    tone: f32,
}
