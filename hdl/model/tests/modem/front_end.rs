//! The conversions to and from the radio chip's rate, on tones.

use std::f64::consts::TAU;

use twoslot_channel::{Iq, dequantize, quantize};
use twoslot_model::Sample;
use twoslot_model::blocks::front_end::{FrontEnd, LOOP_DELAY, Reference};

fn tone(hertz: f64, rate: u32, count: usize) -> Vec<Iq> {
    (0..count)
        .map(|n| Iq::cis(TAU * hertz * n as f64 / f64::from(rate)))
        .collect()
}

/// A tone's gain in `signal`, and the RMS of everything else.
fn fit(signal: &[Sample], hertz: f64, rate: u32) -> (Iq, f64) {
    let pairs = Vec::from_iter(
        dequantize(signal)
            .into_iter()
            .zip(tone(hertz, rate, signal.len()))
            .skip(100),
    );
    let gain = pairs.iter().map(|(x, tone)| x * tone.conj()).sum::<Iq>() / pairs.len() as f64;
    let rest = pairs
        .iter()
        .map(|(x, tone)| (x - gain * tone).norm_sqr())
        .sum::<f64>()
        / pairs.len() as f64;
    (gain, rest.sqrt())
}

/// What is sent and received for a tone at 48 kS/s and one from the chip, off the channel's centre.
fn convert(reference: Reference, hertz: f64) -> (Vec<Sample>, Vec<Sample>) {
    let rate = reference.rate();
    let (mut front_end, mut source) = (
        FrontEnd::new(reference),
        quantize(&tone(hertz, 48_000, 4000)).into_iter(),
    );
    let heard = quantize(&tone(f64::from(rate) / 8.0 + hertz, rate, 6000));
    let (sent, received): (Vec<_>, Vec<_>) = heard
        .into_iter()
        .map(|sample| front_end.exchange(sample, || source.next().unwrap()))
        .unzip();
    (sent, received.into_iter().flatten().collect())
}

#[test]
fn channel_passes_flat_and_clean_with_the_stated_delay() {
    for (reference, hertz) in Reference::ALL
        .into_iter()
        .flat_map(|r| [-7000.0, -1000.0, 3000.0, 8000.0].map(|f| (r, f)))
    {
        let (sent, received) = convert(reference, hertz);
        assert_eq!(received.len() as u32, 6000 * 48_000 / reference.rate());
        let [up, down] = [
            fit(&sent, hertz, reference.rate()),
            fit(&received, hertz, 48_000),
        ];
        for (gain, rest) in [up, down] {
            assert!(
                (gain.norm() - 1.0).abs() < 0.005 && rest < 0.001,
                "{reference:?} at {hertz}: {gain}, {rest}"
            );
        }
        let undone = up.0
            * down.0
            * Iq::cis(
                TAU * hertz * (LOOP_DELAY as f64 / 48_000.0 - 1.0 / f64::from(reference.rate())),
            );
        assert!(
            undone.arg().abs() < 0.005,
            "{reference:?} at {hertz}: {undone}"
        );
    }
}

#[test]
fn what_would_fold_into_the_channel_is_60_db_down() {
    for (reference, hertz) in Reference::ALL
        .into_iter()
        .flat_map(|r| [-55e3, -41e3, 41e3, 46e3].map(|f| (r, f)))
    {
        let (_, received) = convert(reference, hertz);
        let (gain, rest) = fit(&received, hertz, 48_000);
        assert!(
            gain.norm().hypot(rest) < 0.001,
            "{reference:?} at {hertz}: {gain}, {rest}"
        );
    }
}
