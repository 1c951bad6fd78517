//! The 49 bits of a Phase 2 frame to its model.

mod tables;

use std::f64::consts::{SQRT_2, TAU};
use std::ops::Range;

use crate::SAMPLE_RATE;
use crate::model::{FEWEST_HARMONICS, MOST_HARMONICS, Model, Spectrum};
use crate::prediction::{Predictor, inverse_dct, remove_mean};

/// Where the high and the low bits of b0 to b8 are (Tables 15 to 18).
const FIELDS: [[Range<u32>; 2]; 9] = [
    [0..4, 37..40],
    [4..8, 35..36],
    [8..12, 36..37],
    [12..20, 40..41],
    [20..24, 41..44],
    [24..28, 44..45],
    [28..31, 45..46],
    [31..34, 46..47],
    [34..35, 47..49],
];
const TONE_MARK: Range<u32> = 0..6;
const TONE_LEVEL: [Range<u32>; 2] = [6..12, 44..45];
const TONE_ID: Range<u32> = 12..20;
/// The values of b0 that mean silence. Others beyond the pitch table are erasures.
const SILENCE: Range<usize> = 124..126;
/// The standard prints this for ln 2 (188).
const LOG_SCALE: f64 = 0.693;

fn gather(bits: u64, parts: &[Range<u32>]) -> usize {
    parts.iter().fold(0, |value, part| {
        value << part.len() | (bits >> (49 - part.end)) as usize & ((1 << part.len()) - 1)
    })
}

/// `None` if the frame is invalid.
pub fn decode(bits: u64, predictor: &mut Predictor) -> Option<Model> {
    if gather(bits, &[TONE_MARK]) == 0x3F {
        return tone(gather(bits, &[TONE_ID]), gather(bits, &TONE_LEVEL));
    }
    let values = FIELDS.map(|parts| gather(bits, &parts));
    let is_silence = SILENCE.contains(&values[0]);
    let ((harmonics, cycles), voicing) = match is_silence {
        true => ((14, 1.0 / 32.0), 0),
        false => (*tables::PITCH.get(values[0])?, tables::VOICING[values[1]]),
    };
    let harmonics = usize::from(harmonics);
    let mut model = Model::empty(TAU * cycles, harmonics);

    let gain = tables::GAIN[values[2]] + predictor.gain / 2.0;
    let mean = gain - (harmonics as f64).log2() / 2.0;
    let predicted = predictor.predict(harmonics, predictor.log_amplitudes[0]);
    let unvoiced_scale = 0.2046 / model.pitch.sqrt();
    let mut log_amplitudes = residual(&values, harmonics);
    for n in 0..harmonics {
        log_amplitudes[n] += 0.65 * predicted[n] + mean;
        let band = (16.0 * (n + 1) as f64 * cycles) as u32;
        model.voiced[n] = voicing & 0x80 >> band != 0;
        let scale = if model.voiced[n] { 1.0 } else { unvoiced_scale };
        model.amplitudes[n] = scale * (LOG_SCALE * log_amplitudes[n]).exp();
    }
    if !is_silence {
        *predictor = Predictor {
            harmonics,
            log_amplitudes,
            gain,
        };
    }
    Some(model)
}

/// What prediction leaves of the log amplitudes, less its mean (169-181).
fn residual(values: &[usize; 9], harmonics: usize) -> Spectrum {
    let mut gains = [0.0; 8];
    gains[1..4].copy_from_slice(&tables::PRBA_LOW[values[3]]);
    gains[4..].copy_from_slice(&tables::PRBA_HIGH[values[4]]);
    let mut pairs = [0.0; 8];
    inverse_dct(&gains, &mut pairs);
    let higher = [
        tables::HIGHER_ORDER_1[values[5]],
        tables::HIGHER_ORDER_2[values[6]],
        tables::HIGHER_ORDER_3[values[7]],
        tables::HIGHER_ORDER_4[values[8]],
    ];

    let (mut residual, mut start) = ([0.0; MOST_HARMONICS], 0);
    let lengths = tables::BLOCKS[harmonics - FEWEST_HARMONICS].map(usize::from);
    for ((pair, [c3, c4, c5, c6]), length) in pairs.chunks(2).zip(higher).zip(lengths) {
        let c1 = (pair[0] + pair[1]) / 2.0;
        let c2 = (pair[0] - pair[1]) / (2.0 * SQRT_2);
        inverse_dct(&[c1, c2, c3, c4, c5, c6], &mut residual[start..][..length]);
        start += length;
    }
    remove_mean(&mut residual[..harmonics]);
    residual
}

/// One tone or a pair, as harmonics of a common pitch (206-209).
fn tone(id: usize, level: usize) -> Option<Model> {
    let row = tables::TONES.iter().find(|row| usize::from(row.0) == id);
    let &(_, hertz, first, second) = row?;
    let pitch = TAU * hertz / f64::from(SAMPLE_RATE);
    let mut model = Model::empty(pitch, (3812.5 / hertz) as usize);
    model.is_tone = true;
    // The silent tone has harmonic 0.
    for n in [first, second].into_iter().filter_map(|l| l.checked_sub(1)) {
        model.voiced[usize::from(n)] = true;
        model.amplitudes[usize::from(n)] = 16384.0 * 10f64.powf(0.03555 * (level as f64 - 127.0));
    }
    Some(model)
}
