//! A search for the downlink's sync word under an echo about one symbol late.
//!
//! The word is nearly two tones, so such an echo can take most of it away. What is left matches no
//! template, and LMS started without the echo makes too many wrong decisions to find it. Here each
//! lane tries a carrier, and fits two paths to one sample a symbol by least squares.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use num_complex::Complex64;

use super::Constants;
use super::trellis::{ARGUMENT, LOWEST, ZERO, safe_power};
use crate::blocks::engine::{LANES, Lanes, Machine, Pair};
use crate::waveform::DOWNLINK_SYNC;
use crate::{SAMPLE_RATE, SYMBOL_SAMPLES};

const WORD: usize = DOWNLINK_SYNC.symbols;
/// Symbols over which the two paths are fitted.
pub const WINDOW: usize = WORD + 1;
/// Hertz between the carriers of neighbouring lanes: to search, and to refine. The middle lane is on
/// the tuner's.
pub const SPACINGS: [i32; 2] = [165, 10];
/// The share of a window's power that the two paths must explain. Random data seldom gets there.
const THRESHOLD: f64 = 0.62;
/// What samples and powers are scaled by, so that their sums fit.
const SAMPLE_SCALE: f64 = 1.0 / 16.0;
const POWER_SCALE: f64 = 1.0 / 5.0;

registers! { super::dpsk::END;
    /// For each of [`SPACINGS`], what the oscillator turns by in a symbol.
    STEPS: 4,
    /// [`SAMPLE_SCALE`], the same over the root of two, and the threshold times [`POWER_SCALE`].
    SCALES: 3,
    /// What the powers of [`EVEN`] and [`ODD`] weigh.
    WEIGHTS: 2,
    ONE: 1,
    /// The registers from here on matter only during a search. Other kernels may use them.
    pub STEP: 2,
    OSCILLATOR: 2,
    /// The correlations so far of the words that began on each of the last symbols.
    SUMS: 2 * WORD,
    /// Their powers.
    POWERS: WORD,
    COUNT: 1,
    /// The most by which a window has passed the threshold, and the symbols up to its end.
    pub BEST: 2,
    /// Of the newest window: twice the sum of the two paths' correlations, and their difference.
    pub EVEN: 2,
    pub ODD: 2,
}

/// The phase of a symbol of the word, in eighths of a turn from the first.
const fn eighths(symbol: usize) -> usize {
    let (mut phase, mut n) = (0, 1);
    while n <= symbol {
        // The word has only +3 and -3.
        phase += if DOWNLINK_SYNC.part(n, 1).bits == 1 {
            3
        } else {
            5
        };
        n += 1;
    }
    phase % 8
}

/// What turns [`EVEN`] and [`ODD`] into half the sum and half the difference of the paths' gains.
pub fn gains() -> [f64; 2] {
    let overlap = -FRAC_1_SQRT_2 * (WORD - 1) as f64;
    let energies = [4.0 * (WORD as f64 + overlap), 2.0 * (WORD as f64 - overlap)];
    energies.map(|energy| 1.0 / energy / SAMPLE_SCALE)
}

pub(super) fn constants(constants: &mut Constants) {
    for (n, spacing) in SPACINGS.into_iter().enumerate() {
        constants.complex(STEPS + 2 * n, |lane| {
            let hertz = f64::from(spacing) * (lane as f64 - (LANES / 2) as f64);
            Complex64::cis(-TAU * hertz * SYMBOL_SAMPLES as f64 / f64::from(SAMPLE_RATE))
        });
    }
    let scales = [
        SAMPLE_SCALE,
        SAMPLE_SCALE * FRAC_1_SQRT_2,
        THRESHOLD * POWER_SCALE,
    ];
    for (n, scale) in scales.into_iter().enumerate() {
        constants.fraction(SCALES + n, |_| scale);
    }
    let [even, odd] = gains().map(|gain| gain * POWER_SCALE / SAMPLE_SCALE);
    constants.fraction(WEIGHTS, |_| even / 2.0);
    constants.fraction(WEIGHTS + 1, |_| odd);
    constants.integer(ONE, |_| 1);
}

/// Starts a run: to search if the argument is zero, and to refine if it is all ones.
#[inline(always)]
pub fn begin<M: Machine>(m: &mut M) {
    let (zero, fine) = (m.get(ZERO), m.get(ARGUMENT));
    for part in 0..2 {
        let coarse = m.get(STEPS + part);
        let step = (coarse - (coarse & fine)) + (m.get(STEPS + 2 + part) & fine);
        m.set(STEP + part, step);
    }
    m.set_pair(OSCILLATOR, Pair(zero - m.get(LOWEST), zero));
    for register in SUMS..POWERS {
        m.set(register, zero);
    }
    // No window passes before it is full.
    for register in POWERS..COUNT {
        m.set(register, zero - m.get(LOWEST));
    }
    m.set(COUNT, zero);
    m.set_pair(BEST, Pair(m.get(LOWEST), zero));
}

/// Takes a symbol's first sample.
#[inline(always)]
pub fn step<M: Machine>(m: &mut M) {
    let oscillator = m.get_pair(OSCILLATOR);
    m.set_pair(OSCILLATOR, oscillator * m.get_pair(STEP));
    let turned = m.sample(0) * oscillator;
    let Pair(re, im) = turned.scale(m.get(SCALES + 1));
    // The sample turned back by no eighth of a turn, and by one.
    let terms = [turned.scale(m.get(SCALES)), Pair(re + im, im - re)];
    let power = safe_power(m, turned) * m.get(SCALES + 2);

    let early = m.get_pair(SUMS + 2 * (WORD - 1));
    let window_power = m.get(POWERS + WORD - 1) + power;
    macro_rules! shift {
        ($($symbol:literal)*) => {$({
            let (phase, before) = (const { eighths($symbol) }, m.get_pair(SUMS + 2 * $symbol - 2));
            let Pair(re, im) = terms[phase % 2];
            let sum = match phase / 2 {
                0 => Pair(before.0 + re, before.1 + im),
                1 => Pair(before.0 + im, before.1 - re),
                2 => Pair(before.0 - re, before.1 - im),
                _ => Pair(before.0 - im, before.1 + re),
            };
            m.set_pair(SUMS + 2 * $symbol, sum);
            m.set(POWERS + $symbol, m.get(POWERS + $symbol - 1) + power);
        })*};
    }
    shift!(19 18 17 16 15 14 13 12 11 10 9 8 7 6 5 4 3 2 1);
    m.set_pair(SUMS, terms[0]);
    m.set(POWERS, power);

    let late = m.get_pair(SUMS + 2 * (WORD - 1));
    let (sum, odd) = (early + late, early - late);
    let even = sum + sum;
    m.set_pair(EVEN, even);
    m.set_pair(ODD, odd);
    let explained = even.power() * m.get(WEIGHTS) + odd.power() * m.get(WEIGHTS + 1);
    let (margin, count) = (explained - window_power, m.get(COUNT) + m.get(ONE));
    m.set(COUNT, count);
    m.set(
        BEST + 1,
        m.get(BEST + 1).max(m.get(BEST).below(margin) & count),
    );
    m.set(BEST, m.get(BEST).max(margin));
}
