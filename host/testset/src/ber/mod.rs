//! Bit errors: of a recording against a test pattern, and of the modem over simulated channels.

mod count;
mod impairments;
mod sweep;

pub use count::{Counter, Tally};
pub use impairments::Impairments;
pub use sweep::{Condition, Point, RECEIVERS, plots};

use crate::numbers::mean;

/// Stretches of a signal whose error rates are compared.
const BATCHES: usize = 20;

/// A bit error rate.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rate {
    /// Bits compared.
    pub bits: u64,
    /// Those that were wrong.
    pub errors: u64,
    /// The ends of the 95 % confidence interval.
    pub interval: (f64, f64),
}

impl Rate {
    /// From the errors and the bits of each slot or frame, in order.
    ///
    /// Errors come in bursts, above all in fading, so the interval follows from how the rate varies
    /// between stretches of the signal. It is never narrower than Wilson's for independent errors.
    fn of(units: &[(u32, u32)]) -> Self {
        let sums = |units: &[(u32, u32)]| {
            units.iter().fold((0, 0), |(e, b), unit| {
                (e + u64::from(unit.0), b + u64::from(unit.1))
            })
        };
        let (errors, bits) = sums(units);
        let (n, count) = (bits.max(1) as f64, BATCHES.min(units.len()));
        let (rate, z) = (errors as f64 / n, 1.96f64);
        let middle = (rate + z * z / (2.0 * n)) / (1.0 + z * z / n);
        let reach =
            z * (rate * (1.0 - rate) / n + (z / (2.0 * n)).powi(2)).sqrt() / (1.0 + z * z / n);

        let batches = (0..count)
            .map(|k| sums(&units[k * units.len() / count..(k + 1) * units.len() / count]));
        let variance =
            mean(batches.map(|(errors, bits)| (errors as f64 / bits as f64 - rate).powi(2)));
        let freedom = count.max(2) as f64 - 1.0;
        let student = z + 2.4 / freedom + 3.0 / freedom.powi(2);
        let spread = student * (variance / freedom).sqrt();
        let low = if errors == 0 {
            0.0
        } else {
            (middle - reach).min(rate - spread).max(0.0)
        };
        Self {
            bits,
            errors,
            interval: (low, (middle + reach).max(rate + spread).min(1.0)),
        }
    }

    /// The share of the bits that were wrong.
    pub fn value(&self) -> f64 {
        self.errors as f64 / self.bits.max(1) as f64
    }
}

/// The bits in which two rows of symbols differ.
fn differences(a: &[u8], b: &[u8]) -> u32 {
    a.iter().zip(b).map(|(a, b)| (a ^ b).count_ones()).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn evenly_spread_errors_have_wilsons_interval() {
        let (low, high) = Rate::of(&[(1, 10); 10]).interval;
        assert!(
            (low - 0.0552).abs() < 1e-4 && (high - 0.1744).abs() < 1e-4,
            "{low} {high}"
        );
        assert_eq!(Rate::of(&[(0, 1000); 100]).interval.0, 0.0);
    }

    #[test]
    fn errors_in_one_burst_have_a_wide_interval() {
        let mut units = [(0, 1000); 100];
        units[7].0 = 100;
        let (low, high) = Rate::of(&units).interval;
        assert!(low == 0.0 && high > 0.003, "{low} {high}");
    }
}
