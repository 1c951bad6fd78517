//! Symbols to samples.

use std::f64::consts::{FRAC_PI_4, PI, TAU};

use twoslot_protocol::p1::SYMBOL_RATE;

use super::{Modulation, SYMBOL_SAMPLES, level};
use twoslot_dsp::Iq;

/// Symbols from the start of a pulse to its centre.
const HALF_SPAN: usize = 12;
const SPAN: usize = 2 * HALF_SPAN + 1;
/// The carrier rises and falls over this many samples, a millisecond, to keep its spectrum clean.
const RAMP: usize = 48;

/// A C4FM or CQPSK modulator with an RMS of 1.
///
/// A transmission is [`Modulator::EDGE_SYMBOLS`] longer than its symbols at each end.
pub struct Modulator {
    modulation: Modulation,
    /// For each sample of a symbol, the weight of each symbol in `recent`.
    pulse: [[f32; SPAN]; SYMBOL_SAMPLES],
    /// Levels for C4FM and points of the constellation for CQPSK, the newest first.
    recent: [Iq; SPAN],
    /// CQPSK's newest point, in eighths of a turn.
    point: i32,
    /// C4FM's phase.
    phase: f64,
    /// Samples given out in this transmission.
    sent: usize,
}

impl Modulator {
    /// The lead-in and the tail of a transmission, in symbols.
    pub const EDGE_SYMBOLS: usize = HALF_SPAN;

    /// A modulator that is ready to start a transmission.
    pub fn new(modulation: Modulation) -> Self {
        let tap = |sample: usize, age: usize| {
            let symbols = age as f64 + sample as f64 / SYMBOL_SAMPLES as f64 - HALF_SPAN as f64;
            match modulation {
                // A step of phase is complete half a symbol after its frequency peaks.
                Modulation::C4fm => pulse(symbols - 0.45, true) * FRAC_PI_4 / SYMBOL_SAMPLES as f64,
                Modulation::Cqpsk => pulse(symbols - 1.0, false) / 0.95f64.sqrt(),
            }
        };
        Self {
            modulation,
            pulse: std::array::from_fn(|sample| std::array::from_fn(|age| tap(sample, age) as f32)),
            recent: [Iq::ZERO; SPAN],
            point: 0,
            phase: 0.0,
            sent: 0,
        }
    }

    /// Appends ten samples for each dibit.
    pub fn send(&mut self, dibits: &[u8], out: &mut Vec<Iq>) {
        if self.sent == 0 && self.modulation == Modulation::Cqpsk {
            // The first step needs a point to start from.
            self.recent[0] = Iq::ONE;
        }
        for &dibit in dibits {
            self.point = (self.point + level(dibit)) & 7;
            let input = match self.modulation {
                Modulation::C4fm => Iq::from(level(dibit) as f32),
                Modulation::Cqpsk => Iq::cis(self.point as f32 * FRAC_PI_4 as f32),
            };
            self.step(input, out);
        }
    }

    /// Ends the transmission, if one is under way. The next dibits start another.
    pub fn finish(&mut self, out: &mut Vec<Iq>) {
        if self.sent > 0 {
            (0..2 * HALF_SPAN).for_each(|_| self.step(Iq::ZERO, out));
            (out.iter_mut().rev().take(RAMP).enumerate()).for_each(|(n, s)| *s *= ramp(n));
            (self.recent, self.point, self.sent) = ([Iq::ZERO; SPAN], 0, 0);
        }
    }

    fn step(&mut self, input: Iq, out: &mut Vec<Iq>) {
        self.recent.rotate_right(1);
        self.recent[0] = input;
        for weights in &self.pulse {
            let mut sample: Iq = self.recent.iter().zip(weights).map(|(x, w)| x * w).sum();
            if self.modulation == Modulation::C4fm {
                let turn = f64::from(sample.re);
                sample = Iq::cis(self.phase as f32);
                self.phase = (self.phase + turn) % TAU;
            }
            out.push(if self.sent < RAMP {
                sample * ramp(self.sent)
            } else {
                sample
            });
            self.sent += 1;
        }
    }
}

fn ramp(sample: usize) -> f32 {
    (std::f32::consts::FRAC_PI_2 * sample as f32 / RAMP as f32)
        .sin()
        .powi(2)
}

/// The impulse response of the Nyquist filter, `symbols` from its centre. If it is `shaped`, it
/// also undoes the receiver's integration over one symbol.
fn pulse(symbols: f64, shaped: bool) -> f64 {
    const STEPS: usize = 288;
    let rate = f64::from(SYMBOL_RATE);
    let terms = (0..STEPS).map(|step| {
        let hertz = (step as f64 + 0.5) * 2880.0 / STEPS as f64;
        let nyquist = if hertz < 1920.0 {
            1.0
        } else {
            0.5 + 0.5 * (TAU * hertz / 1920.0).cos()
        };
        let x = PI * hertz / rate;
        nyquist * if shaped { x / x.sin() } else { 1.0 } * (2.0 * x * symbols).cos()
    });
    terms.sum::<f64>() * 2.0 * 2880.0 / STEPS as f64 / rate
}
