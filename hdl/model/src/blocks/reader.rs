//! The compact build's way out of the ring: mixer, channel filter, resampler, level meter and gain.
//!
//! It gives two samples a symbol, from any eighth of an input sample.

mod vector;

use std::f64::consts::PI;
use std::sync::LazyLock;

use super::ring::Ring;
use super::saturate;
use super::sine::{QUARTER_TURN, SINE};
use crate::waveform::{d8psk_pulse, sinc};
use crate::{D8PSK_SYMBOL_SAMPLES, Role, Sample};

/// Length of the channel filter.
pub const TAPS: usize = 32;
/// The tap on which the filter's first phase is centred.
pub const CENTER_TAP: usize = 15;
/// Input samples to an output sample of H-DQPSK or H-CPM.
pub const STRIDE: usize = 4;
/// A gain of one.
pub const UNIT_GAIN: i32 = 128;
/// The largest output; its one's complement is the smallest.
pub const CLIP: i32 = 8191;

/// A channel filter, and the input samples to one of its outputs.
pub struct Filter {
    /// Q15, for each eighth of a sample.
    pub taps: [[i16; TAPS]; 8],
    /// Half a symbol.
    pub stride: usize,
}

impl Filter {
    /// The filter in the receiver of `role`.
    pub fn of(role: Role) -> &'static Self {
        /// A low-pass at 6 kHz.
        static WIDE: LazyLock<Filter> = LazyLock::new(|| {
            Filter::new(STRIDE, |t| {
                sinc(t / 4.0) * (0.54 + 0.46 * (PI * t / 16.5).cos())
            })
        });
        /// Matched to the narrow H-D8PSK pulse. That leaves 4 % of each neighbouring symbol with the
        /// narrow pulse and none with the wide one; the second term shares it out.
        static MATCHED: LazyLock<Filter> = LazyLock::new(|| {
            let pulse = |t: f64| d8psk_pulse(false, t / D8PSK_SYMBOL_SAMPLES as f64);
            Filter::new(D8PSK_SYMBOL_SAMPLES / 2, |t| {
                pulse(t) - 0.025 * (pulse(t - 12.0) + pulse(t + 12.0))
            })
        });
        if role == Role::D8psk { &MATCHED } else { &WIDE }
    }

    fn new(stride: usize, response: impl Fn(f64) -> f64) -> Self {
        let taps = std::array::from_fn(|eighth| {
            let taps: [f64; TAPS] = std::array::from_fn(|tap| {
                response(tap as f64 - CENTER_TAP as f64 - eighth as f64 / 8.0)
            });
            let sum: f64 = taps.iter().sum();
            taps.map(|tap| (32_768.0 * tap / sum).round() as i16)
        });
        Self { taps, stride }
    }
}

/// One output of the reader.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Output {
    /// Out of the channel filter.
    pub filtered: Sample,
    /// After the gain, clipped.
    pub scaled: Sample,
}

/// The ring and the reader's state.
pub struct Reader {
    filter: &'static Filter,
    /// The input.
    pub ring: Ring,
    /// The next sample to mix.
    next: u16,
    eighth: usize,
    /// Mixed I and Q, oldest first; `held` of them are under the filter already.
    window: [[i16; TAPS]; 2],
    held: usize,
    /// The oscillator's phase at the next sample, in 65536ths of a turn.
    pub phase: u16,
    /// What the phase gains each sample.
    pub frequency: u16,
    /// The gains of I and of Q. Opposite signs mirror the spectrum.
    pub gain: Sample,
    level: i32,
}

impl Reader {
    /// The reader in the receiver of `role`.
    pub fn new(role: Role) -> Self {
        Self {
            filter: Filter::of(role),
            ring: Ring::default(),
            next: 0,
            eighth: 0,
            window: [[0; TAPS]; 2],
            held: 0,
            phase: 0,
            frequency: 0,
            gain: Sample::ZERO,
            level: 0,
        }
    }

    /// Moves the filter's first tap to a position, in eighths of a sample, and clears the level.
    pub fn seek(&mut self, eighths: i32) {
        self.next = (eighths >> 3) as u16;
        self.eighth = eighths as usize % 8;
        self.held = 0;
        self.level = 0;
    }

    /// Whether the ring has the samples for `count` outputs.
    pub fn can_read(&self, count: usize) -> bool {
        self.ring.has(self.next, self.inputs_for(count))
    }

    fn inputs_for(&self, count: usize) -> usize {
        TAPS - self.held + self.filter.stride * count - self.filter.stride
    }

    /// The sum of |I| + |Q| before the gain, since the last seek.
    pub fn level(&self) -> i32 {
        self.level
    }

    /// The next output.
    #[inline]
    pub fn read(&mut self) -> Output {
        let sine = &*SINE;
        for tap in self.held..TAPS {
            let sample = self.ring.at(self.next);
            let (re, im) = (i32::from(sample.re), i32::from(sample.im));
            let turned = |quarters: u16| sine.at(self.phase.wrapping_add(quarters * QUARTER_TURN));
            self.window[0][tap] = round(re * turned(1) + im * turned(0));
            self.window[1][tap] = round(re * turned(2) + im * turned(1));
            self.next = self.next.wrapping_add(1);
            self.phase = self.phase.wrapping_add(self.frequency);
        }
        let (taps, stride) = (&self.filter.taps[self.eighth], self.filter.stride);
        let [re, im] = self.window.each_mut().map(|window| {
            let sum = window
                .iter()
                .zip(taps)
                .map(|(&x, &h)| i32::from(x) * i32::from(h))
                .sum();
            window.copy_within(stride.., 0);
            round(sum)
        });
        self.held = TAPS - stride;
        // One's complement magnitudes, which need no carry.
        self.level += i32::from(re ^ (re >> 15)) + i32::from(im ^ (im >> 15));
        let scale = |value: i16, gain: i16| {
            ((i32::from(value) * i32::from(gain)) >> UNIT_GAIN.ilog2()).clamp(!CLIP, CLIP) as i16
        };
        Output {
            filtered: Sample::new(re, im),
            scaled: Sample::new(scale(re, self.gain.re), scale(im, self.gain.im)),
        }
    }
}

#[inline]
fn round(q15: i32) -> i16 {
    saturate((q15 + (1 << 14)) >> 15)
}
