//! The reference receivers against theory and against published trials.

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use twoslot_channel::reference::{Differential, hcpm_trellis, linear_trellis};
use twoslot_channel::{Channel, Iq, LogicalChannel, Waveform, uplink};
use twoslot_model::Hertz;

fn values(waveform: Waveform, count: usize) -> Vec<u8> {
    let mut random = Pcg64Mcg::seed_from_u64(1);
    (0..count)
        .map(|_| random.random_range(0..1 << waveform.bits()))
        .collect()
}

fn error_rate(waveform: Waveform, sent: &[u8], got: &[u8]) -> f64 {
    let inner = sent.iter().zip(got).take(sent.len() - 8).skip(8);
    let wrong: u32 = inner.map(|(a, b)| (a ^ b).count_ones()).sum();
    f64::from(wrong) / f64::from(waveform.bits()) / (sent.len() - 16) as f64
}

/// The bit error rates of the differential detector and of the trellis.
fn linear_rates(waveform: Waveform, channel: &Channel, count: usize) -> (f64, f64) {
    let sent = values(waveform, count);
    let received = channel.apply(&waveform.modulate(&sent));
    let plain = Differential::new(waveform, &received).detect(-(waveform.lead() as isize), count);
    let best = linear_trellis(waveform, &received, &channel.paths(received.len()));
    (
        error_rate(waveform, &sent, &plain),
        error_rate(waveform, &sent, &best),
    )
}

fn hcpm_rate(channel: &Channel, slots: usize) -> f64 {
    let sent = uplink(slots, LogicalChannel::Zero, 1);
    let received = channel.apply(&sent.samples);
    let bursts = sent.carriers();
    let got = hcpm_trellis(&received, &channel.paths(received.len()), &bursts);
    let sent = Vec::from_iter(sent.dibits.into_values());
    error_rate(Waveform::Hcpm, &sent.concat(), &got.concat())
}

#[test]
fn every_waveform_has_unit_power_and_is_read_by_the_differential_detector() {
    use Waveform::*;
    for waveform in [Hdqpsk, Hcpm, Hd8psk, Hd8pskWide, C4fm, Cqpsk, CqpskWide] {
        let sent = values(waveform, 4000);
        let signal = waveform.modulate(&sent);
        let power = signal.iter().map(Iq::norm_sqr).sum::<f64>() / signal.len() as f64;
        assert!((power - 1.0).abs() < 0.01, "{waveform:?}: {power}");
        let got = Differential::new(waveform, &signal).detect(-(waveform.lead() as isize), 4000);
        assert_eq!(error_rate(waveform, &sent, &got), 0.0, "{waveform:?}");
    }
}

#[test]
fn the_deviation_pattern_of_c4fm_peaks_at_2827_hertz() {
    let signal = Waveform::C4fm.modulate(&[1, 1, 3, 3].repeat(50));
    let turns = signal[800..1200]
        .windows(2)
        .map(|pair| (pair[1] / pair[0]).arg());
    let peak = turns.fold(0.0, f64::max) * 48_000.0 / std::f64::consts::TAU;
    assert!((peak - 2827.0).abs() < 15.0, "{peak}");
}

#[test]
fn the_linear_trellis_meets_theory() {
    // Coherent QPSK at 4 dB has p = 1.25 %, and differential coding makes that 2p(1 - p).
    let (plain, best) = linear_rates(Waveform::Hdqpsk, &Channel::new(1).eb_n0_db(4.0), 60_000);
    assert!((best - 0.0247).abs() < 0.002, "{best}");
    // An ideal differential detector has 4.9 %; this one's filter is not the matched one.
    assert!((0.049..0.075).contains(&plain), "{plain}");
    // Coherent 8-PSK at 8 dB loses 1.85 % of its points, and each spoils one bit in two symbols.
    let (_, best) = linear_rates(Waveform::Hd8psk, &Channel::new(1).eb_n0_db(8.0), 60_000);
    assert!((best - 0.0123).abs() < 0.0015, "{best}");
}

#[test]
fn the_192_states_match_published_trials() {
    let rate = hcpm_rate(&Channel::new(1).eb_n0_db(4.0), 400);
    assert!((rate - 0.034).abs() < 0.005, "{rate}");
}

#[test]
fn a_known_channel_defeats_an_echo_that_ruins_the_differential_detector() {
    let channel = Channel::new(2)
        .eb_n0_db(30.0)
        .fading(Hertz(10.0))
        .echo(125e-6, 0.0);
    let (plain, best) = linear_rates(Waveform::Hdqpsk, &channel, 12_000);
    assert!(plain > 0.05 && best == 0.0, "{plain} {best}");
    assert_eq!(hcpm_rate(&channel, 40), 0.0);
}

#[test]
fn a_stream_gives_what_the_whole_signal_does() {
    let signal = Waveform::Hdqpsk.modulate(&values(Waveform::Hdqpsk, 1000));
    let channel = Channel::new(3)
        .eb_n0_db(9.0)
        .fading(Hertz(40.0))
        .echo(1e-4, -3.0);
    for ppm in [-900.0, 0.0, 900.0] {
        let channel = channel
            .clone()
            .clock_error_ppm(ppm)
            .carrier_offset(Hertz(123.0));
        let (mut stream, mut pieces) = (channel.stream(), Vec::new());
        signal
            .chunks(333)
            .for_each(|piece| stream.feed(piece, &mut pieces));
        stream.finish(&mut pieces);
        assert_eq!(
            pieces.len(),
            ((8000.0 + 4.8) * (1.0 + ppm * 1e-6)).ceil() as usize
        );
        let whole = channel.apply(&signal);
        assert!(
            whole
                .iter()
                .zip(&pieces)
                .all(|(a, b)| (a - b).norm() < 1e-3)
        );
    }
}
