//! The waveforms and test signals against published figures.

use std::f64::consts::{FRAC_PI_4, TAU};

use rustfft::FftPlanner;
use twoslot_channel::*;
use twoslot_model::Symbol::{self, *};

fn random_symbols() -> Vec<Symbol> {
    let slots = downlink(400, 1).dibits;
    let payloads = slots.values().flat_map(|slot| &slot[48..132]);
    payloads
        .map(|&dibit| Symbol::from_dibit(dibit).unwrap())
        .collect()
}

fn mean_power(signal: &[Iq]) -> f64 {
    signal.iter().map(Iq::norm_sqr).sum::<f64>() / signal.len() as f64
}

fn peak_to_average_db(signal: &[Iq]) -> f64 {
    10.0 * (signal.iter().map(Iq::norm_sqr).fold(0.0, f64::max) / mean_power(signal)).log10()
}

fn occupied_bandwidth(signal: &[Iq]) -> f64 {
    let mut spectrum = signal.to_vec();
    let bins = spectrum.len();
    FftPlanner::new()
        .plan_fft_forward(bins)
        .process(&mut spectrum);
    let wanted = 0.99 * mean_power(&spectrum) * bins as f64;
    let mut inside = spectrum[0].norm_sqr();
    let edge = (1..bins).find(|&bin| {
        inside += spectrum[bin].norm_sqr() + spectrum[bins - bin].norm_sqr();
        inside >= wanted
    });
    2.0 * edge.unwrap() as f64 * 48_000.0 / bins as f64
}

/// The mean frequency between each sample and the next.
fn deviation(signal: &[Iq]) -> Vec<f64> {
    signal
        .windows(2)
        .map(|pair| (pair[1] / pair[0]).arg() * 48_000.0 / TAU)
        .collect()
}

fn word(dibits: impl IntoIterator<Item = u8>) -> u64 {
    dibits
        .into_iter()
        .fold(0, |word, dibit| word << 2 | u64::from(dibit))
}

#[track_caller]
fn assert_near(got: f64, expected: f64, tolerance: f64) {
    assert!(
        (got - expected).abs() <= tolerance,
        "{got} is not {expected} ± {tolerance}"
    );
}

#[test]
fn hdqpsk_has_the_published_envelope_and_bandwidth() {
    let signal = hdqpsk(&random_symbols());
    assert_near(mean_power(&signal), 1.0, 0.002);
    assert_near(peak_to_average_db(&signal), 2.4, 0.05);
    assert_near(occupied_bandwidth(&signal), 9760.0, 50.0);
}

#[test]
fn hdqpsk_symbol_peaks_on_its_first_sample_and_steps_the_phase() {
    let signal = hdqpsk(&[
        Blank, Blank, PlusThree, Blank, Blank, Blank, MinusOne, Blank,
    ]);
    assert!(signal[16].norm() > signal[15].norm().max(signal[17].norm()));
    assert_near(signal[16].arg(), 3.0 * FRAC_PI_4, 1e-3);
    assert_near(signal[48].arg(), 2.0 * FRAC_PI_4, 1e-3);
}

#[test]
fn hcpm_has_the_published_envelope_and_bandwidth() {
    let signal = hcpm(&random_symbols());
    assert_near(mean_power(&signal), 1.0, 1e-9);
    assert_near(peak_to_average_db(&signal), 0.0, 1e-9);
    assert_near(occupied_bandwidth(&signal), 8040.0, 50.0);
}

#[test]
fn phase_response_matches_the_tabulated_values() {
    let table = [
        0.0, -0.001526, 0.005419, 0.080720, 0.25, 0.419280, 0.494581, 0.501526, 0.5,
    ];
    for (half_symbols, q) in table.into_iter().enumerate() {
        assert_near(hcpm_phase_response(half_symbols as f64 / 2.0), q, 1e-6);
    }
}

#[test]
fn hcpm_pulse_is_half_done_on_the_fifth_sample_of_its_symbol() {
    let signal = hcpm(&[Blank, Blank, PlusOne, Blank, Blank, Blank]);
    assert_near(signal[4].arg(), 0.0, 1e-12);
    assert_near(signal[20].arg(), TAU / 12.0, 1e-9);
    assert_near(signal[36].arg(), TAU / 6.0, 1e-9);
}

#[test]
fn hcpm_deviation_matches_the_test_patterns() {
    for hertz in &deviation(&hcpm(&[PlusThree; 40]))[32..280] {
        assert!((2991.8..=3007.7).contains(hertz), "{hertz}");
    }
    let pattern = [PlusThree, PlusThree, MinusThree, MinusThree].repeat(10);
    let peak = deviation(&hcpm(&pattern))[32..280]
        .iter()
        .copied()
        .fold(0.0, f64::max);
    // A sample's mean frequency falls a little short of the instantaneous peak.
    assert_near(peak, 3153.7, 25.0);
}

#[test]
fn burst_is_at_full_power_for_28_ms_between_ramps() {
    let burst = hcpm_burst(&[PlusOne; 168]);
    assert_eq!(burst.len(), 1440);
    assert_near(mean_power(&burst[48..1392]), 1.0, 1e-9);
    assert!(burst[0].norm() < 1e-3 && burst[1439].norm() < 1e-3);
    assert!(
        burst[..49]
            .windows(2)
            .all(|pair| pair[0].norm() < pair[1].norm())
    );
}

#[test]
fn downlink_carries_isch_words_and_duids() {
    let slots = downlink(50, 3).dibits;
    let isch = |n: usize| {
        word(
            slots[&(n - 1)][170..]
                .iter()
                .chain(&slots[&n][..10])
                .copied(),
        )
    };
    for n in 1..50 {
        assert_eq!(
            isch(n) == 0x57_5D57_F7FF,
            [2, 3, 6, 7, 10, 11].contains(&(n % 12))
        );
    }
    assert_eq!(isch(48), 0x18_4229_D461);
    // The published word for 0x027, less the row of the free-access flag.
    assert_eq!(isch(37), 0x14_B3A2_8B47 ^ 0x00_9DA3_A171);
    let duid = |n: usize| word([10, 47, 132, 169].map(|symbol| slots[&n][symbol]));
    assert_eq!(
        [duid(9), duid(10), duid(11), duid(12)],
        [0x00, 0x39, 0x39, 0x00]
    );
}

#[test]
fn uplink_radios_take_turns_and_swap_for_the_sacch() {
    let slots = |channel| {
        uplink(14, channel, 1)
            .dibits
            .into_keys()
            .collect::<Vec<_>>()
    };
    assert_eq!(slots(LogicalChannel::Zero), [3, 5, 7, 9, 10, 13]);
    assert_eq!(slots(LogicalChannel::One), [2, 4, 6, 8, 11, 12]);
}

#[test]
fn uplink_has_sync_on_its_first_bursts_and_the_sacch() {
    let sent = uplink(14, LogicalChannel::Zero, 1);
    for (slot, burst) in &sent.dibits {
        if [3, 5, 10].contains(slot) {
            assert_eq!(word(burst[..22].iter().copied()), 0x5F5_77D5_77FF);
        } else {
            assert_eq!(word(burst[..4].iter().copied()), 0x22);
        }
        assert_eq!(word(burst[164..].iter().copied()), 0x88);
    }
    for (slot, samples) in sent.samples.chunks(1440).enumerate() {
        assert_eq!(mean_power(samples) > 0.9, sent.dibits.contains_key(&slot));
    }
}
