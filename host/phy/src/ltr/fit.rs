//! Decides the bits of one word from one sample of each, without knowing gain, offset or droop.
//!
//! A sample is `gain × bit + offset`. Behind a coupling capacitor it also loses a share of the
//! integral of the samples before it, and may drift. Both models are linear in their unknowns, so
//! recursive least squares learns them on the sync and refines them on its own decisions.

use twoslot_protocol::ltr::Word;

/// The first bit is left out: some repeaters lose it while they key up.
pub const BITS: usize = Word::BITS - 1;
pub const SYNC_BITS: usize = Word::SYNC_BITS - 1;

/// The sync's bits after the first, as ±1.
pub const SYNC: [f32; SYNC_BITS] = {
    let mut levels = [-1.0; SYNC_BITS];
    let mut bit = 0;
    while bit < SYNC_BITS {
        if Word::SYNC >> (SYNC_BITS - 1 - bit) & 1 == 1 {
            levels[bit] = 1.0;
        }
        bit += 1;
    }
    levels
};

/// How far gain, offset, droop and drift may be from zero: variances relative to the noise's.
const PRIOR: [f32; 4] = [1000.0, 1000.0, 10.0, 0.3];

pub struct Fit<const BITS: usize = { self::BITS }> {
    /// Each bit's level, near +1 for a one and -1 for a zero.
    pub levels: [f32; BITS],
    /// Half the distance between a one and a zero; negative if the signal is inverted.
    pub gain: f32,
    /// The level midway between them.
    pub offset: f32,
    /// The bits' power over that of what the model leaves unexplained.
    pub quality: f32,
}

/// Fits a steady offset.
pub fn flat<const BITS: usize>(samples: &[f32; BITS]) -> Fit<BITS> {
    solve::<2, BITS>(samples)
}

/// Fits the droop of AC coupling as well.
pub fn drooping<const BITS: usize>(samples: &[f32; BITS]) -> Fit<BITS> {
    solve::<4, BITS>(samples)
}

fn solve<const N: usize, const BITS: usize>(samples: &[f32; BITS]) -> Fit<BITS> {
    let mean = samples[..SYNC_BITS].iter().sum::<f32>() / SYNC_BITS as f32;
    let scale = samples[..SYNC_BITS]
        .iter()
        .map(|x| (x - mean).abs())
        .sum::<f32>()
        / SYNC_BITS as f32;
    let samples = samples.map(|x| (x - mean) / scale);
    // What each unknown is multiplied by in each sample. The bit's own place is filled in later.
    let mut integral = 0.0;
    let terms: [[f32; N]; BITS] = std::array::from_fn(|k| {
        integral += samples[k];
        let all = [0.0, 1.0, integral - samples[k] / 2.0, k as f32];
        std::array::from_fn(|n| all[n])
    });

    let mut unknowns = [0.0; N];
    let mut covariance: [[f32; N]; N] = std::array::from_fn(|row| {
        std::array::from_fn(|column| if row == column { PRIOR[row] } else { 0.0 })
    });
    let level =
        |k: usize, unknowns: &[f32; N]| (samples[k] - inner(&terms[k], unknowns)) / unknowns[0];
    for k in 0..BITS {
        let mut row = terms[k];
        row[0] = SYNC
            .get(k)
            .copied()
            .unwrap_or_else(|| level(k, &unknowns).signum());
        let spread = covariance.map(|line| inner(&line, &row));
        let weight = (1.0 + inner(&row, &spread)).recip();
        let error = samples[k] - inner(&row, &unknowns);
        for i in 0..N {
            unknowns[i] += spread[i] * weight * error;
            for j in 0..N {
                covariance[i][j] -= spread[i] * spread[j] * weight;
            }
        }
    }

    let levels: [f32; BITS] = std::array::from_fn(|k| level(k, &unknowns));
    let miss = |(k, level): (usize, &f32)| (level - SYNC.get(k).unwrap_or(&level.signum())).powi(2);
    let unexplained: f32 = levels.iter().enumerate().map(miss).sum();
    let midway = samples
        .iter()
        .zip(levels)
        .map(|(x, level)| x - level * unknowns[0])
        .sum::<f32>()
        / BITS as f32;
    Fit {
        levels,
        gain: unknowns[0] * scale,
        offset: mean + midway * scale,
        quality: (BITS - N) as f32 / unexplained,
    }
}

fn inner<const N: usize>(a: &[f32; N], b: &[f32; N]) -> f32 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
