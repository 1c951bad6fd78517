//! A measure of whether two sounds at 8 kHz are the same speech.

use rustfft::FftPlanner;
use rustfft::num_complex::Complex64;

const SIZE: usize = 256;
const STEP: usize = 40;
const BANDS: usize = 14;
/// The sounds may start this many steps apart: 100 ms.
const SLIP: usize = 20;

type Row = [f64; BANDS];

/// Every 5 ms, the log energy in bands of equal ratio from 250 to 3625 Hz, down to 40 dB under
/// the loud parts.
fn spectrogram(sound: &[i16]) -> Vec<Row> {
    let fft = FftPlanner::new().plan_fft_forward(SIZE);
    let edge = |band: usize| (8.0 * 14.5f64.powf(band as f64 / BANDS as f64)).round() as usize;
    let window: [f64; SIZE] = std::array::from_fn(|n| {
        (std::f64::consts::PI * n as f64 / (SIZE - 1) as f64)
            .sin()
            .powi(2)
    });
    let row = |start: usize| -> Row {
        let sample = |n: usize| window[n] * sound.get(start + n).map_or(0.0, |&s| f64::from(s));
        let mut bins: [Complex64; SIZE] = std::array::from_fn(|n| sample(n).into());
        fft.process(&mut bins);
        std::array::from_fn(|band| {
            bins[edge(band)..edge(band + 1)]
                .iter()
                .map(Complex64::norm_sqr)
                .sum()
        })
    };
    let rows = Vec::from_iter((0..=sound.len()).step_by(STEP).map(row));
    let mut sorted = rows.concat();
    sorted.sort_by(f64::total_cmp);
    let floor = 1e-4 * sorted[sorted.len() * 99 / 100] + 1e-9;
    rows.iter()
        .map(|row| row.map(|energy| (energy + floor).ln()))
        .collect()
}

/// What is left without each band's mean and each moment's: how the spectrum's shape moves.
fn movement(rows: &[Row]) -> Vec<f64> {
    let means: Row = std::array::from_fn(|band| {
        rows.iter().map(|row| row[band]).sum::<f64>() / rows.len() as f64
    });
    let centred = |row: &Row| {
        let row: Row = std::array::from_fn(|band| row[band] - means[band]);
        let loudness = row.iter().sum::<f64>() / BANDS as f64;
        row.map(|value| value - loudness)
    };
    rows.iter().flat_map(centred).collect()
}

/// 1 for the same sound at any level, and about 0 for another.
pub fn likeness(reference: &[i16], heard: &[i16]) -> f64 {
    let (reference, heard) = (spectrogram(reference), spectrogram(heard));
    let inner = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let correlation = |(a, b): (&[Row], &[Row])| {
        let length = a.len().min(b.len());
        let (a, b) = (movement(&a[..length]), movement(&b[..length]));
        inner(&a, &b) / ((inner(&a, &a) * inner(&b, &b)).sqrt() + 1e-9)
    };
    let later = |rows: &[Row], by: usize| by.min(rows.len());
    let pairs = (0..=SLIP).flat_map(|by| {
        [
            (&reference[later(&reference, by)..], &heard[..]),
            (&reference[..], &heard[later(&heard, by)..]),
        ]
    });
    pairs.map(correlation).fold(0.0, f64::max)
}
