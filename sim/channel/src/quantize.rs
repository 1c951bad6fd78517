//! Conversion to and from the modem's samples.

use twoslot_model::{Sample, UNIT_AMPLITUDE};

use crate::Iq;

const UNIT: f64 = UNIT_AMPLITUDE as f64;

/// Rounds to the modem's samples: 1.0 becomes 16384, and what does not fit saturates.
pub fn quantize(signal: &[Iq]) -> Vec<Sample> {
    let round = |x: f64| (x * UNIT).round() as i16;
    signal
        .iter()
        .map(|x| Sample::new(round(x.re), round(x.im)))
        .collect()
}

/// The inverse of [`quantize`].
pub fn dequantize(samples: &[Sample]) -> Vec<Iq> {
    samples
        .iter()
        .map(|x| Iq::new(x.re.into(), x.im.into()) / UNIT)
        .collect()
}
