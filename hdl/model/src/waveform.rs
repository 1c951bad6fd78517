//! The standard's pulses and fixed sequences, from which the tables are filled. Time is in symbols.

use std::f64::consts::{FRAC_PI_4, PI, TAU};
use std::sync::LazyLock;

use num_complex::Complex64;

use crate::{FILL_SYMBOLS, Link, Symbol};

/// The S-ISCH, which straddles the start of two downlink slots in four.
pub const DOWNLINK_SYNC: Word = Word::new(0x57_5D57_F7FF, 20);
/// The first symbols of an uplink signalling burst.
pub const UPLINK_SYNC: Word = Word::new(0x5F5_77D5_77FF, 22);
/// The first symbols of an uplink voice burst.
pub const FIRST_PILOT: Word = Word::new(0x22, 4);
/// The last symbols of every uplink burst.
pub const LAST_PILOT: Word = Word::new(0x88, 4);

/// A fixed sequence of dibits, the first in the highest bits.
#[derive(Clone, Copy)]
pub struct Word {
    pub bits: u64,
    pub symbols: usize,
}

impl Word {
    pub const fn new(bits: u64, symbols: usize) -> Self {
        Self { bits, symbols }
    }

    /// `symbols` dibits, from number `first` on.
    pub const fn part(self, first: usize, symbols: usize) -> Self {
        let bits = self.bits >> (2 * (self.symbols - first - symbols));
        Self::new(bits & ((1 << (2 * symbols)) - 1), symbols)
    }

    fn levels(self) -> impl Iterator<Item = f64> {
        (0..self.symbols).map(move |k| level(self.part(k, 1).bits as usize))
    }
}

/// The level of a dibit.
pub fn level(dibit: usize) -> f64 {
    Symbol::from_dibit(dibit as u8).map_or(0.0, |symbol| symbol.level().into())
}

pub fn sinc(x: f64) -> f64 {
    if x == 0.0 {
        1.0
    } else {
        (PI * x).sin() / (PI * x)
    }
}

/// Kaiser's window, for `part` from -1 to 1.
pub fn kaiser(beta: f64, part: f64) -> f64 {
    let bessel = |x: f64| {
        (1..25)
            .rev()
            .fold(1.0, |sum, k| 1.0 + sum * (x / 2.0 / f64::from(k)).powi(2))
    };
    bessel(beta * (1.0 - part * part).sqrt()) / bessel(beta)
}

/// The pulse of a filter that is a squared cosine, 6 dB down at `width` times the symbol rate. It
/// is scaled so that random symbols have unit power.
fn squared_cosine(width: f64, t: f64) -> f64 {
    let (x, energy) = (4.0 * width * t, 1.5 / (4.0 * width));
    (sinc(x) + (sinc(x - 1.0) + sinc(x + 1.0)) / 2.0) / energy.sqrt()
}

/// The H-DQPSK pulse.
pub fn dqpsk_pulse(t: f64) -> f64 {
    squared_cosine(3600.0 / 6000.0, t)
}

/// The H-D8PSK pulse.
pub fn d8psk_pulse(wide: bool, t: f64) -> f64 {
    squared_cosine(if wide { 3600.0 } else { 2500.0 } / 4000.0, t)
}

/// The H-CPM phase pulse: 0 before its start, and 1/2 from four symbols on.
pub fn cpm_phase_pulse(t: f64) -> f64 {
    const STEPS: usize = 1024;
    static INTEGRAL: LazyLock<Vec<f64>> = LazyLock::new(|| {
        let mut sums = vec![0.0];
        for step in 0..4 * STEPS {
            let t = (step as f64 + 0.5) / STEPS as f64 - 2.0;
            sums.push(sums[step] + sinc(0.75 * t) * (FRAC_PI_4 * t).cos().powi(2));
        }
        sums
    });
    INTEGRAL[(t.clamp(0.0, 4.0) * STEPS as f64).round() as usize] / INTEGRAL[4 * STEPS] / 2.0
}

/// The H-CPM phase that a symbol has added, `t` after its pulse began.
pub fn cpm_phase(level: f64, t: f64) -> f64 {
    TAU / 3.0 * level * cpm_phase_pulse(t)
}

/// Where the H-CPM detector takes its two samples, counted from the start of the newest pulse.
pub const CPM_INSTANTS: [f64; 2] = [13.0 / 8.0, 17.0 / 8.0];
/// Where the H-DQPSK sync template has its two samples, counted from a symbol's peak.
pub const DQPSK_INSTANTS: [f64; 2] = [-0.25, 0.25];
/// Fill symbols at the start of an uplink template. They are past most of the ramp.
pub const TEMPLATE_FILL: usize = FILL_SYMBOLS - 4;

/// The start of an uplink burst as the detector samples it.
pub fn uplink_template(word: Word) -> Vec<Complex64> {
    let sample = |t: f64| {
        let phases = word
            .levels()
            .enumerate()
            .map(|(k, level)| cpm_phase(level, t - k as f64));
        Complex64::cis(phases.sum())
    };
    (0..TEMPLATE_FILL + word.symbols)
        .flat_map(|k| CPM_INSTANTS.map(|t| sample(k as f64 - TEMPLATE_FILL as f64 + t)))
        .collect()
}

/// The sync word of `link`, at two samples a symbol.
pub fn sync_template(link: Link) -> Vec<Complex64> {
    if link == Link::Up {
        return uplink_template(UPLINK_SYNC);
    }
    // The first symbol is the phase reference.
    let mut points = vec![Complex64::ONE];
    for level in DOWNLINK_SYNC.levels().skip(1) {
        points.push(points[points.len() - 1] * Complex64::cis(FRAC_PI_4 * level));
    }
    let sample = |t: f64| -> Complex64 {
        points
            .iter()
            .enumerate()
            .map(|(k, point)| point * dqpsk_pulse(t - k as f64))
            .sum()
    };
    (0..points.len())
        .flat_map(|k| DQPSK_INSTANTS.map(|t| sample(k as f64 + t)))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn phase_pulse_has_the_published_values() {
        let published = [
            0.0, -0.001526, 0.005419, 0.080720, 0.25, 0.419280, 0.494581, 0.501526, 0.5,
        ];
        for (half, q) in published.into_iter().enumerate() {
            assert!(
                (cpm_phase_pulse(half as f64 / 2.0) - q).abs() < 1e-6,
                "at {half}/2"
            );
        }
    }

    #[test]
    fn dqpsk_pulse_has_unit_power_and_the_published_overlap() {
        let power: f64 = (-64..64)
            .map(|n| dqpsk_pulse(f64::from(n) / 8.0).powi(2) / 8.0)
            .sum();
        assert!((power - 1.0).abs() < 1e-4, "{power}");
        assert!((dqpsk_pulse(1.0) / dqpsk_pulse(0.0) + 0.0265).abs() < 1e-4);
    }

    #[test]
    fn sync_words_spell_the_published_signs() {
        let signs = |word: Word| -> String {
            word.levels()
                .map(|level| if level == 3.0 { '+' } else { '-' })
                .collect()
        };
        assert_eq!(signs(DOWNLINK_SYNC), "+++-++-++++---+-----");
        assert_eq!(signs(UPLINK_SYNC), "++--+++-+--++++-+-----");
    }
}
