//! The 88 bits of a Phase 1 frame to its model.

mod tables;

use std::f64::consts::PI;
use std::sync::LazyLock;

use crate::model::{FEWEST_HARMONICS, MOST_HARMONICS, Model, Spectrum};
use crate::prediction::{MOST_COEFFICIENTS, Predictor, inverse_dct};

const BLOCKS: usize = 6;
pub const LOWEST_PITCH_CODE: u8 = 207;

/// The standard's b0 to b57.
type Values = [u16; MOST_HARMONICS + 2];

/// By harmonics: which value each of x6 to x84 belongs to. Every value comes high bit first.
static BIT_ORDER: LazyLock<Vec<Vec<u8>>> =
    LazyLock::new(|| (FEWEST_HARMONICS..=MOST_HARMONICS).map(bit_order).collect());

fn voicing_bands(harmonics: usize) -> usize {
    harmonics.div_ceil(3).min(12)
}

/// The bits of b3 and of each later value.
fn widths(harmonics: usize) -> impl Iterator<Item = u8> {
    let digits = tables::WIDTHS[harmonics - FEWEST_HARMONICS].iter();
    digits.map(|&digit| if digit == b'A' { 10 } else { digit - b'0' })
}

/// The weightiest bits of all amplitudes go first, to be in the best protected words.
fn bit_order(harmonics: usize) -> Vec<u8> {
    let scan = (0..10).rev().flat_map(|bit| {
        let values = widths(harmonics).zip(3..);
        values.filter_map(move |(width, value)| (bit < width).then_some(value))
    });
    let scan: Vec<u8> = scan.collect();
    let voicing = vec![1; voicing_bands(harmonics)];
    [&[2; 3], &scan[..39], &voicing, &[2; 2], &scan[39..], &[2]].concat()
}

/// The standard's b0.
pub fn pitch_code(bits: &[u8; 11]) -> u8 {
    bits[0] & 0xFC | bits[10] >> 1 & 3
}

/// `None` if the frame is invalid.
pub fn decode(bits: &[u8; 11], predictor: &mut Predictor) -> Option<Model> {
    let code = pitch_code(bits);
    if code > LOWEST_PITCH_CODE {
        return None;
    }
    let harmonics = (2 * usize::from(code) + 81) / 8 * 9254 / 10_000;
    let mut model = Model::empty(4.0 * PI / (f64::from(code) + 39.5), harmonics);

    let mut values: Values = [0; _];
    for (&value, x) in BIT_ORDER[harmonics - FEWEST_HARMONICS].iter().zip(6..) {
        let value = &mut values[usize::from(value)];
        *value = *value << 1 | u16::from(bits[x / 8] >> (7 - x % 8) & 1);
    }

    let residual = residual(&values, harmonics);
    let predicted = predictor.predict(harmonics, 0.0);
    let weight = (0.03 * harmonics as f64 - 0.05).clamp(0.4, 0.7);
    let last_band = voicing_bands(harmonics) - 1;
    for n in 0..harmonics {
        predictor.log_amplitudes[n] = residual[n] + weight * predicted[n];
        model.amplitudes[n] = predictor.log_amplitudes[n].exp2();
        model.voiced[n] = values[1] >> last_band.saturating_sub(n / 3) & 1 == 1;
    }
    predictor.harmonics = harmonics;
    Some(model)
}

/// What prediction leaves of the log amplitudes (67-74).
fn residual(values: &Values, harmonics: usize) -> Spectrum {
    // Each value in steps from the middle of its range, with its width.
    let mut steps = (values[3..].iter().zip(widths(harmonics)))
        .map(|(&value, width)| (f64::from(value) - f64::from((1 << width) - 1) / 2.0, width));

    let mut gains = [tables::GAIN[usize::from(values[2])]; BLOCKS];
    let sizes = tables::GAIN_STEPS[harmonics - FEWEST_HARMONICS];
    for ((gain, size), (steps, _)) in gains[1..].iter_mut().zip(sizes).zip(&mut steps) {
        *gain = size * steps;
    }
    let mut means = [0.0; BLOCKS];
    inverse_dct(&gains, &mut means);

    let (mut residual, mut start) = ([0.0; MOST_HARMONICS], 0);
    for (block, mean) in means.into_iter().enumerate() {
        let length = (harmonics + block) / BLOCKS;
        let mut coefficients = [mean; MOST_COEFFICIENTS];
        let higher = coefficients[1..length].iter_mut().zip(tables::DEVIATIONS);
        for ((coefficient, deviation), (steps, width)) in higher.zip(&mut steps) {
            *coefficient = steps * deviation * tables::STEPS[usize::from(width.max(1)) - 1];
        }
        inverse_dct(&coefficients[..length], &mut residual[start..][..length]);
        start += length;
    }
    residual
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_layout_fills_the_frame() {
        assert!(BIT_ORDER.iter().all(|order| order.len() == 79));
    }
}
