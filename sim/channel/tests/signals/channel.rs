//! Each impairment against its definition.

use std::f64::consts::TAU;

use twoslot_channel::{Channel, Iq, Waveform, dequantize, low_pass, quantize};
use twoslot_model::{Hertz, Sample};

fn tone(hertz: f64, seconds: f64) -> Vec<Iq> {
    (0..(seconds * 48_000.0) as usize)
        .map(|n| Iq::cis(TAU * hertz * n as f64 / 48_000.0))
        .collect()
}

fn mean_power(signal: &[Iq]) -> f64 {
    signal.iter().map(Iq::norm_sqr).sum::<f64>() / signal.len() as f64
}

#[track_caller]
fn assert_same_inside(got: &[Iq], expected: &[Iq]) {
    assert_eq!(got.len(), expected.len());
    let errors = got.iter().zip(expected).map(|(a, b)| (a - b).norm());
    let worst = errors.take(got.len() - 100).skip(100).fold(0.0, f64::max);
    assert!(worst < 1e-3, "off by {worst}");
}

#[test]
fn new_channel_changes_nothing() {
    let signal = tone(1234.0, 0.1);
    assert_eq!(Channel::new(1).apply(&signal), signal);
}

#[test]
fn seed_decides_the_output() {
    let run = |seed| {
        Channel::new(seed)
            .eb_n0_db(5.0)
            .fading(Hertz(30.0))
            .apply(&tone(0.0, 0.01))
    };
    assert_eq!(run(1), run(1));
    assert_ne!(run(1), run(2));
}

#[test]
fn noise_gives_the_textbook_error_rate() {
    // Four samples a bit are 12,000 bit/s. Antipodal bits at 4 dB err with probability 1.25 %.
    let received = Channel::new(1).eb_n0_db(4.0).apply(&tone(0.0, 20.0));
    let wrong = received
        .chunks(4)
        .filter(|bit| bit.iter().sum::<Iq>().re < 0.0)
        .count();
    assert!(
        (wrong as f64 / 240_000.0 - 0.0125).abs() < 0.0008,
        "{wrong}"
    );
}

#[test]
fn carrier_to_noise_counts_the_noise_in_the_bandwidth() {
    let channel = Channel::new(1).carrier_to_noise_db(10.0, Hertz(12_000.0));
    assert!((mean_power(&channel.apply(&[Iq::ZERO; 50_000])) - 0.4).abs() < 0.01);
}

#[test]
fn fading_has_rayleigh_depth_and_rate() {
    let gains = Channel::new(1).fading(Hertz(80.0)).apply(&tone(0.0, 30.0));
    assert!((mean_power(&gains) - 1.0).abs() < 0.03);
    // 1 - exp(-0.1) of the time is 10 dB down; the RMS level is crossed upward 0.922 f times a second.
    let deep = gains.iter().filter(|gain| gain.norm_sqr() < 0.1).count();
    assert!((deep as f64 / gains.len() as f64 - 0.095).abs() < 0.01);
    let rises = gains
        .windows(2)
        .filter(|g| g[0].norm_sqr() < 1.0 && g[1].norm_sqr() >= 1.0);
    assert!((rises.count() as f64 / 30.0 / 80.0 - 0.922).abs() < 0.05);
}

#[test]
fn delay_turns_a_tone_by_its_frequency() {
    let signal = tone(7000.0, 0.05);
    let expected: Vec<Iq> = signal
        .iter()
        .map(|x| x * Iq::cis(-TAU * 7000.0 * 80e-6))
        .collect();
    assert_same_inside(&Channel::new(1).delay(80e-6).apply(&signal), &expected);
}

#[test]
fn echo_shares_the_power_with_the_direct_path() {
    let mut impulse = [Iq::ZERO; 20];
    impulse[3] = Iq::ONE;
    let response = Channel::new(1).echo(125e-6, 0.0).apply(&impulse);
    assert!((response[3].norm_sqr() - 0.5).abs() < 1e-6);
    assert!((response[9].norm_sqr() - 0.5).abs() < 1e-6);
}

#[test]
fn fast_clock_lowers_a_tone() {
    let received = Channel::new(1)
        .clock_error_ppm(100.0)
        .apply(&tone(5000.5, 1.0));
    assert_same_inside(&received, &tone(5000.0, 1.0));
}

#[test]
fn mirroring_follows_the_carrier_offset() {
    let channel = Channel::new(1).carrier_offset(Hertz(300.0)).mirrored(true);
    assert_same_inside(&channel.apply(&tone(1000.0, 0.1)), &tone(-1300.0, 0.1));
}

#[test]
fn level_leaves_the_dc_offset_alone() {
    let channel = Channel::new(1).level_db(-20.0).dc_offset(Iq::new(0.0, 0.5));
    assert!((channel.apply(&[Iq::ONE])[0] - Iq::new(0.1, 0.5)).norm() < 1e-12);
}

#[test]
fn quantizing_rounds_and_saturates() {
    let samples = quantize(&[Iq::new(1.0, -0.49999), Iq::new(2.5, -2.5)]);
    assert_eq!(
        samples,
        [Sample::new(16384, -8192), Sample::new(32767, -32768)]
    );
    assert_eq!(dequantize(&samples)[0], Iq::new(1.0, -0.5));
}

#[test]
fn a_tone_and_clicks_have_their_level_and_leave_the_noise_as_it_was() {
    let silence = vec![Iq::ZERO; 480_000];
    let noise = Channel::new(1).eb_n0_db(10.0);
    let added = |channel: Channel| {
        let pairs = channel
            .apply(&silence)
            .into_iter()
            .zip(noise.apply(&silence));
        Vec::from_iter(pairs.map(|(with, without)| with - without))
    };
    let spur = added(noise.clone().tone(Hertz(-1200.0), 20.0));
    assert!((mean_power(&spur) - 100.0).abs() < 1e-6);
    assert!(((spur[1] / spur[0]).arg() + TAU / 40.0).abs() < 1e-9);
    let mut clicks = added(noise.clone().impulses(100.0));
    clicks.retain(|sample| sample.norm() > 1e-9);
    assert!((900..1100).contains(&clicks.len()), "{}", clicks.len());
    assert!((mean_power(&clicks) / 900.0 - 1.0).abs() < 0.1);
}

#[test]
fn a_neighbour_has_its_level_and_stays_out_of_the_channel() {
    for waveform in [Waveform::Hdqpsk, Waveform::Hd8psk] {
        let neighbour = Channel::new(1).interferer(waveform, Hertz(12_500.0), 30.0);
        let heard = neighbour.apply(&vec![Iq::ZERO; 96_000]);
        assert!((mean_power(&heard) / 1000.0 - 1.0).abs() < 0.02);
        let inside = low_pass(&heard, 3000.0 / 48_000.0, 200);
        assert!(mean_power(&inside[500..95_000]) < 1e-3, "{waveform:?}");
    }
}

#[test]
fn a_deviation_error_scales_the_frequency() {
    let got = Channel::new(1)
        .deviation_error_percent(-10.0)
        .apply(&tone(3000.0, 0.1));
    assert_same_inside(&got, &tone(2700.0, 0.1));
}
