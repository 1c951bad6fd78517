//! What reaches a board's antenna and what leaves it, in true time.
//!
//! Signals are at 48 kS/s around a carrier, sample `n` at `n / 48000` s after power-up. As in the
//! channel simulator, 1 is half of full scale.

use std::f64::consts::{PI, TAU};

use twoslot_model::{Hertz, SAMPLE_RATE};

/// One sample.
pub type Iq = num_complex::Complex64;

/// A sample that the chip sent.
struct Sent {
    time: f64,
    frequency: f64,
    value: Iq,
}

/// The antenna.
#[derive(Default)]
pub struct Air {
    carrier: f64,
    arriving: Vec<Iq>,
    sent: Option<Vec<Sent>>,
    /// When the driver was first on.
    pub first_radiated: Option<f64>,
    /// When the driver was last on.
    pub last_radiated: Option<f64>,
}

/// The value between samples, by a Lanczos kernel.
fn interpolate(position: f64, sample: impl Fn(usize) -> Option<Iq>) -> Iq {
    const REACH: f64 = 5.0;
    let sinc = |x: f64| {
        if x.abs() < 1e-9 {
            1.0
        } else {
            (PI * x).sin() / (PI * x)
        }
    };
    let term = |n: usize| {
        Some(sample(n)? * sinc(position - n as f64) * sinc((position - n as f64) / REACH))
    };
    ((position - REACH).ceil() as usize..=(position + REACH) as usize)
        .filter_map(term)
        .sum()
}

impl Air {
    /// Adds to the end of the signal that arrives.
    pub fn bring(&mut self, carrier: Hertz, samples: &[Iq]) {
        self.carrier = carrier.0;
        self.arriving.extend(samples);
    }

    /// Samples brought so far.
    pub fn brought(&self) -> usize {
        self.arriving.len()
    }

    /// From now on, keeps what is radiated.
    pub fn record(&mut self) {
        self.sent = Some(Vec::new());
    }

    /// Sample `n` of what was radiated. It is whole 100 us after its time.
    pub fn radiated(&self, carrier: Hertz, n: usize) -> Iq {
        let (sent, time) = (
            self.sent.as_deref().unwrap_or_default(),
            n as f64 / f64::from(SAMPLE_RATE),
        );
        let after = sent.partition_point(|sample| sample.time <= time);
        let (Some(before), Some(next)) = (sent.get(after.wrapping_sub(1)), sent.get(after)) else {
            return Iq::ZERO;
        };
        let position = (after - 1) as f64 + (time - before.time) / (next.time - before.time);
        interpolate(position, |n| Some(sent.get(n)?.value))
            * Iq::cis(TAU * (before.frequency - carrier.0) * time)
    }

    /// What a receiver tuned to `frequency` gets. Its filters pass half its `rate` either way.
    pub(super) fn heard(&self, time: f64, frequency: f64, rate: f64) -> Iq {
        if (self.carrier - frequency).abs() > rate / 2.0 {
            return Iq::ZERO;
        }
        let value = interpolate(time * f64::from(SAMPLE_RATE), |n| {
            self.arriving.get(n).copied()
        });
        value * Iq::cis(TAU * (self.carrier - frequency) * time)
    }

    pub(super) fn send(&mut self, time: f64, frequency: f64, value: Option<Iq>) {
        self.last_radiated = value.map(|_| time).or(self.last_radiated);
        self.first_radiated = self.first_radiated.or(self.last_radiated);
        if let Some(sent) = &mut self.sent {
            sent.push(Sent {
                time,
                frequency,
                value: value.unwrap_or_default(),
            });
        }
    }
}
