//! Measures a symbol rate without trusting the sample rate.
//!
//! The signal is resampled by its own bandwidth. Symbols then leave a line in the spectrum of its
//! squared frequency, and of its envelope if that varies.

use super::spectrum::{Signal, periodogram, quantile};
use crate::RATES;
use crate::resample::Tuner;
use crate::{Hertz, Iq};

/// P25's symbol rates.
pub const KNOWN: [f64; 2] = [4800.0, 6000.0];
/// The rates that recorders commonly use.
const COMMON: [u32; 41] = [
    8000, 11_025, 12_000, 12_500, 16_000, 22_050, 24_000, 25_000, 32_000, 44_100, 48_000, 50_000,
    96_000, 100_000, 125_000, 192_000, 200_000, 240_000, 250_000, 256_000, 384_000, 500_000,
    768_000, 960_000, 1_000_000, 1_024_000, 1_536_000, 1_800_000, 1_920_000, 2_000_000, 2_048_000,
    2_400_000, 2_500_000, 2_560_000, 3_000_000, 3_200_000, 4_000_000, 6_000_000, 8_000_000,
    10_000_000, 20_000_000,
];
/// How far above its surroundings a line must stand, and the bins on each side that they span.
const LINE: f32 = 12.0;
const SURROUNDINGS: usize = 24;
/// The bins on each side that a line itself covers, and those in which others compete with it.
const OWN: usize = 3;
const RIVALS: usize = 100;

pub fn of_iq(samples: &[Iq], rate: u32, signal: Signal) -> Option<f64> {
    let (channel, fine) = isolate(samples, rate, signal.center, signal.width);
    let turns: Vec<f32> = channel
        .windows(2)
        .map(|pair| (pair[1] * pair[0].conj()).arg())
        .collect();
    let features = [
        squared(&turns),
        channel
            .iter()
            .map(|sample| sample.norm_sqr().into())
            .collect(),
    ];
    let lines = features
        .iter()
        .filter_map(|feature| line(feature, fine, 0.25 * signal.width, 1.3 * signal.width));
    lines
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, frequency)| frequency)
}

/// Half of the audio's power lies below `median`, which for C4FM is a quarter of the symbol rate.
pub fn of_audio(samples: &[Iq], rate: u32, median: f64) -> Option<f64> {
    let search = |width: f64, lowest: f64, highest: f64| {
        let (channel, fine) = isolate(samples, rate, 0.0, width);
        let audio: Vec<f32> = channel.iter().map(|sample| sample.re).collect();
        line(&squared(&audio), fine, lowest, highest).map(|(_, frequency)| frequency)
    };
    // A tone's square has a line too, at twice its pitch.
    let around = |median: f64| search(5.5 * median, 2.3 * median, 6.5 * median);
    // Noise between transmissions can drown the median.
    let found = around(median)
        .filter(|&line| line < f64::from(rate) / 2.0)
        .or_else(|| around(KNOWN[0] / 4.0).filter(|&line| line < 1.9 * median))?;
    // The spikes of a linear modulation widen the audio so much that this may be a harmonic.
    let mut fundamentals = [4.0, 3.0, 2.0].into_iter().map(|harmonic| found / harmonic);
    let confirmed = |guess: f64| {
        search(1.3 * guess, 0.5 * guess, 1.5 * guess)
            .filter(|line| (line / guess - 1.0).abs() < 0.005)
    };
    fundamentals.find_map(confirmed).or(Some(found))
}

/// A band by itself, and its new rate of nearly four times its width.
fn isolate(samples: &[Iq], rate: u32, center: f64, width: f64) -> (Vec<Iq>, f64) {
    let narrow = ((1.3 * width) as u32).clamp(rate / 1000, rate);
    let (mut cut, mut fine) = (Vec::new(), Vec::new());
    Tuner::new(rate, narrow, Hertz(center)).run(samples, true, &mut cut);
    cut.truncate(1 << 15);
    Tuner::new(narrow, 3 * narrow, Hertz(0.0)).run(&cut, true, &mut fine);
    (fine, 3.0 * f64::from(narrow))
}

/// The squares of the values' distances from their mean, with the clicks of noise cut short.
fn squared(values: &[f32]) -> Vec<Iq> {
    if values.is_empty() {
        return Vec::new();
    }
    let mean = values.iter().sum::<f32>() / values.len() as f32;
    let squares: Vec<f32> = values.iter().map(|value| (value - mean).powi(2)).collect();
    let limit = quantile(&squares, 0.95);
    squares
        .into_iter()
        .map(|square| square.min(limit).into())
        .collect()
}

/// The clearest line between two frequencies: how it stands out, and its frequency.
fn line(feature: &[Iq], rate: f64, lowest: f64, highest: f64) -> Option<(f32, f64)> {
    let size = (feature.len() / 4).next_power_of_two().min(8192);
    if size < 256 {
        return None;
    }
    let power = periodogram(feature, size);
    // The resampling leaves a line of its own, at a third of the rate.
    let highest = highest.min(0.3 * rate);
    let bin =
        |frequency: f64| ((frequency / rate * size as f64) as usize).clamp(SURROUNDINGS, size / 2);
    let height = |k: usize| power[k] / quantile(&power[k - SURROUNDINGS..=k + SURROUNDINGS], 0.5);
    let lines = (bin(lowest)..bin(highest)).filter(|&k| height(k) > LINE);
    // Framing leaves lines too, strong ones if a message is repeated, but they come in crowds.
    let prominence = |k: usize| {
        let rivals = (k.saturating_sub(RIVALS)..k - OWN).chain(k + OWN + 1..=k + RIVALS);
        power[k] * rivals.clone().count() as f32 / rivals.map(|k| power[k]).sum::<f32>()
    };
    let k = lines.max_by(|&a, &b| prominence(a).total_cmp(&prominence(b)))?;
    let [before, top, after] = [k - 1, k, k + 1].map(|k| f64::from(power[k]).ln());
    let shift = (after - before) / (2.0 * (2.0 * top - before - after));
    Some((
        prominence(k),
        (k as f64 + shift.clamp(-0.5, 0.5)) * rate / size as f64,
    ))
}

/// The sample rates at which symbols that came at `found` a second would be P25's: the common ones
/// among them if there are any.
pub fn true_rates(assumed: u32, found: f64) -> Vec<u32> {
    let exact = KNOWN.map(|known| f64::from(assumed) * known / found);
    let common = |exact: &f64| {
        COMMON
            .into_iter()
            .find(|&rate| (f64::from(rate) / exact - 1.0).abs() < 0.004)
    };
    let rates: Vec<u32> = exact.iter().filter_map(common).collect();
    if rates.is_empty() {
        return exact
            .iter()
            .map(|rate| rate.round() as u32)
            .filter(|rate| RATES.contains(rate))
            .collect();
    }
    rates
}
