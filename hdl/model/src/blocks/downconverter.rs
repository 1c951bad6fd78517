//! The full build's way out of the ring: notch, mixer, sharp channel filter, level meter and gain.
//!
//! It gives two samples a symbol, from any eighth of an input sample. The notch takes away a tone
//! that the control program has measured. The mixer moves in whole steps of the sine table, as
//! rounding its phase would fold a strong neighbour into the channel; a second mixer behind the
//! filter does the rest.

mod vector;

pub(crate) use vector::Scratch;

use std::sync::LazyLock;

use super::reader::{CLIP, Output, STRIDE, UNIT_GAIN};
use super::ring::Ring;
use super::saturate;
use super::sine::{QUARTER_TURN, SINE};
use crate::waveform::{kaiser, sinc};
use crate::{D8PSK_SYMBOL_SAMPLES, Role, SAMPLE_RATE, Sample};

/// Length of the channel filter.
pub const TAPS: usize = 96;
/// The tap on which the filter's first phase is centred.
pub const CENTER_TAP: usize = 47;
/// The bits of a frequency that the second mixer takes.
pub const FINE: u16 = 63;

/// A channel filter, and the input samples to one of its outputs.
pub struct Filter {
    /// Q15, for each eighth of a sample.
    pub taps: [[i16; TAPS]; 8],
    /// Half a symbol.
    pub stride: usize,
}

/// The filter in the receiver of `role`. It is 70 dB down from 1.1 kHz beyond its cut-off.
pub fn filter(role: Role) -> &'static Filter {
    fn low_pass(stride: usize, cutoff: f64) -> Filter {
        let taps = std::array::from_fn(|eighth| {
            let taps: [f64; TAPS] = std::array::from_fn(|tap| {
                let t = tap as f64 - CENTER_TAP as f64 - eighth as f64 / 8.0;
                sinc(2.0 * cutoff * t / f64::from(SAMPLE_RATE)) * kaiser(7.0, t / 48.5)
            });
            let sum: f64 = taps.iter().sum();
            taps.map(|tap| (32_768.0 * tap / sum).round() as i16)
        });
        Filter { taps, stride }
    }
    static WIDE: LazyLock<Filter> = LazyLock::new(|| low_pass(STRIDE, 4950.0));
    static NARROW: LazyLock<Filter> = LazyLock::new(|| low_pass(D8PSK_SYMBOL_SAMPLES / 2, 3800.0));
    if role == Role::D8psk { &NARROW } else { &WIDE }
}

/// The ring and the downconverter's state.
pub struct Downconverter {
    filter: &'static Filter,
    /// The input.
    pub ring: Ring,
    /// The next sample to mix.
    next: u16,
    eighth: usize,
    /// Mixed I and Q, oldest first; `held` of them are under the filter already.
    window: [[i16; TAPS]; 2],
    held: usize,
    /// Samples mixed since the last seek, at which the first mixer's phase is zero.
    mixed: u16,
    /// The second mixer's phase at the next output, in 65536ths of a turn.
    pub phase: u16,
    /// What the two phases together gain each input sample. A change needs a seek.
    pub frequency: u16,
    /// The gains of I and of Q. Opposite signs mirror the spectrum.
    pub gain: Sample,
    /// The tone to take away, at sample number 0.
    pub tone: Sample,
    /// What that tone's phase gains each sample.
    pub tone_frequency: u16,
    /// The sum of |I| + |Q| before the gain, since the last seek.
    pub level: i32,
    /// The sums of I and of Q over the same samples.
    pub sums: [i32; 2],
}

/// `sample` turned back by `phase`.
#[inline(always)]
fn turned_back(sample: Sample, phase: u16) -> Sample {
    let (re, im) = (i32::from(sample.re), i32::from(sample.im));
    let sine = |quarters: u16| SINE.at(phase.wrapping_add(quarters * QUARTER_TURN));
    Sample::new(
        round(re * sine(1) + im * sine(0)),
        round(re * sine(2) + im * sine(1)),
    )
}

#[inline(always)]
fn round(q15: i32) -> i16 {
    saturate(q15.wrapping_add(1 << 14) >> 15)
}

impl Downconverter {
    /// The downconverter in the receiver of `role`.
    pub fn new(role: Role) -> Self {
        Self {
            filter: filter(role),
            ring: Ring::default(),
            next: 0,
            eighth: 0,
            window: [[0; TAPS]; 2],
            held: 0,
            mixed: 0,
            phase: 0,
            frequency: 0,
            gain: Sample::ZERO,
            tone: Sample::ZERO,
            tone_frequency: 0,
            level: 0,
            sums: [0; 2],
        }
    }

    /// Moves the filter's first tap to a position, in eighths of a sample, and clears the sums.
    pub fn seek(&mut self, eighths: i32) {
        self.next = (eighths >> 3) as u16;
        self.eighth = eighths as usize % 8;
        (self.held, self.mixed, self.level, self.sums) = (0, 0, 0, [0; 2]);
    }

    /// Whether the ring has the samples for `count` outputs.
    pub fn can_read(&self, count: usize) -> bool {
        self.ring.has(self.next, self.inputs_for(count))
    }

    fn inputs_for(&self, count: usize) -> usize {
        TAPS - self.held + self.filter.stride * count - self.filter.stride
    }

    /// The next output.
    pub fn read(&mut self) -> Output {
        for tap in self.held..TAPS {
            let tone_phase = self.next.wrapping_mul(self.tone_frequency).wrapping_neg();
            let (sample, tone) = (self.ring.at(self.next), turned_back(self.tone, tone_phase));
            let notched = Sample::new(
                sample.re.saturating_sub(tone.re),
                sample.im.saturating_sub(tone.im),
            );
            let mixed = turned_back(notched, self.mixed.wrapping_mul(self.frequency & !FINE));
            (self.window[0][tap], self.window[1][tap]) = (mixed.re, mixed.im);
            self.next = self.next.wrapping_add(1);
            self.mixed = self.mixed.wrapping_add(1);
        }
        let (taps, stride) = (&self.filter.taps[self.eighth], self.filter.stride);
        let [re, im] = self.window.each_mut().map(|window| {
            let terms = window.iter().zip(taps);
            let sum = terms.fold(0_i32, |sum, (&x, &h)| {
                sum.wrapping_add(i32::from(x) * i32::from(h))
            });
            window.copy_within(stride.., 0);
            round(sum)
        });
        self.held = TAPS - stride;
        let Sample { re, im } = turned_back(Sample::new(re, im), self.phase);
        self.phase = self.phase.wrapping_add(self.fine_step());
        self.measure(re, im);
        let scale = |value: i16, gain: i16| {
            ((i32::from(value) * i32::from(gain)) >> UNIT_GAIN.ilog2()).clamp(!CLIP, CLIP) as i16
        };
        Output {
            filtered: Sample::new(re, im),
            scaled: Sample::new(scale(re, self.gain.re), scale(im, self.gain.im)),
        }
    }

    fn fine_step(&self) -> u16 {
        (self.frequency & FINE) * self.filter.stride as u16
    }

    #[inline(always)]
    fn measure(&mut self, re: i16, im: i16) {
        self.level += i32::from(re ^ (re >> 15)) + i32::from(im ^ (im >> 15));
        self.sums[0] += i32::from(re);
        self.sums[1] += i32::from(im);
    }
}
