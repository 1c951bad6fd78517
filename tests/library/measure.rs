//! Each measurement recovers what was put in on purpose. docs/measure.md lists these tolerances.

use std::f64::consts::TAU;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use twoslot_channel::{Channel, Iq, LogicalChannel, Noise, Waveform, downlink, low_pass, uplink};
use twoslot_model::Hertz;
use twoslot_protocol::ids::Nac;
use twoslot_protocol::ltr::{Fields, Word};
use twoslot_protocol::p1::{Direction, Frame, Status, Tsbk};
use twoslot_testset::Signal;
use twoslot_testset::measure::{Measurement, Options, Reading, measure};

const CHANNEL: Hertz = Hertz(12_500.0);

fn random(waveform: Waveform, seconds: f64) -> Vec<Iq> {
    let (mut random, count) = (
        ChaCha8Rng::seed_from_u64(1),
        seconds * 48_000.0 / waveform.symbol_samples() as f64,
    );
    waveform.modulate(&Vec::from_iter(
        (0..count as usize).map(|_| random.random_range(0..1 << waveform.bits())),
    ))
}

fn control_channel(waveform: Waveform) -> Vec<Iq> {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let frame = |_| {
        let blocks = (0..3).map(|_| Tsbk::with_crc(random.random(), Direction::Outbound));
        Frame::Tsdu(blocks.collect()).dibits(Nac::DEFAULT, |_| Status::Unknown)
    };
    waveform.modulate(&Vec::from_iter((0..40).flat_map(frame)))
}

/// 6 s of LTR under voice-band noise, through a coupling that loses `droop` of the data a second.
fn ltr(deviation: f64, droop: f64) -> Vec<Iq> {
    let word = |n: u8| {
        Word::new(Fields {
            area: 0,
            goto: 1 + n % 20,
            home: 5,
            id: n.wrapping_mul(37),
            free: n % 7,
        })
    };
    let bits = (0..45).flat_map(|n| {
        (0..40)
            .rev()
            .map(move |bit| word(n).unwrap().emit() >> bit & 1)
    });
    let steps = Vec::from_iter(bits.flat_map(|bit| [Iq::from(2.0 * bit as f64 - 1.0); 160]));
    let (mut charge, mut phase) = (0.0, 0.0);
    let sample = |(n, data): (usize, Iq)| {
        let voice: f64 = [410.0, 997.0, 2113.0]
            .iter()
            .map(|hertz| 500.0 * (TAU * hertz * n as f64 / 48_000.0).sin())
            .sum();
        charge += (data.re - charge) * droop / 48_000.0;
        phase += TAU * (deviation * (data.re - charge) + voice) / 48_000.0;
        Iq::cis(phase)
    };
    low_pass(&steps, 300.0 / 48_000.0, 100)
        .into_iter()
        .enumerate()
        .map(sample)
        .collect()
}

/// A few seconds of the signal as it is on the air.
fn on_air(signal: Signal) -> Vec<Iq> {
    match signal {
        Signal::Hdqpsk => downlink(100, 1).samples,
        Signal::Hcpm => uplink(100, LogicalChannel::Zero, 1).samples,
        Signal::Hd8psk => random(Waveform::Hd8psk, 3.0),
        Signal::C4fm => control_channel(Waveform::C4fm),
        Signal::Cqpsk => control_channel(Waveform::Cqpsk),
        Signal::Ltr => ltr(800.0, 0.0),
    }
}

fn as_signal(signal: Signal, samples: &[Iq]) -> Measurement {
    let options = Options {
        signal: Some(signal),
        watts: None,
    };
    measure(samples, options)
        .into_iter()
        .next()
        .unwrap_or_else(|| panic!("no {signal:?}"))
}

fn reading<'a>(measurement: &'a Measurement, key: &str) -> &'a Reading {
    measurement
        .readings
        .iter()
        .find(|reading| reading.key == key)
        .unwrap()
}

#[track_caller]
fn near(measurement: &Measurement, key: &str, wanted: f64, tolerance: f64) {
    let value = reading(measurement, key).value;
    let close = value.is_some_and(|value| (value - wanted).abs() <= tolerance);
    assert!(
        close,
        "{}: {key} is {value:?}, not {wanted}",
        measurement.title()
    );
}

/// The signal with its frequency multiplied by `scale`.
fn deviated(samples: &[Iq], scale: f64) -> Vec<Iq> {
    let mut phase = 0.0;
    let sample = |pair: &[Iq]| {
        phase += scale * (pair[1] * pair[0].conj()).arg();
        Iq::from_polar(pair[1].norm(), phase)
    };
    samples.windows(2).map(sample).collect()
}

#[test]
fn each_signal_is_recognised_and_gives_its_carrier_clock_and_noise() {
    for (n, signal) in Signal::ALL.into_iter().enumerate() {
        let (carrier, ppm) = (-1234.5 + 500.0 * n as f64, 23.0 - 9.0 * n as f64);
        let channel = Channel::new(1)
            .carrier_offset(Hertz(carrier))
            .clock_error_ppm(-ppm)
            .level_db(-70.0);
        let samples = channel
            .carrier_to_noise_db(20.0, CHANNEL)
            .delay(0.37e-3)
            .apply(&on_air(signal));
        let [measurement] = &measure(&samples, Options::default())[..] else {
            panic!("{signal:?}")
        };
        assert_eq!(measurement.signal, signal);
        near(measurement, "carrier_error", carrier, 2.0);
        near(measurement, "symbol_rate_error", ppm, 1.0);
        near(measurement, "snr", 20.0, 0.5);
        assert_eq!(reading(measurement, "echo_delay").value, None, "{signal:?}");
        assert_eq!(reading(measurement, "mask_margin").pass, None, "{signal:?}");
    }
}

#[test]
fn an_echo_gives_its_delay_and_level() {
    for signal in &Signal::ALL[..5] {
        for (delay, level, doppler) in [(45.0, -6.0, None), (100.0, 0.0, Some(5.0))] {
            let mut channel = Channel::new(2)
                .echo(delay * 1e-6, level)
                .carrier_offset(Hertz(100.0));
            if let Some(doppler) = doppler {
                channel = channel.fading(Hertz(doppler));
            }
            let measurement = as_signal(
                *signal,
                &channel
                    .carrier_to_noise_db(30.0, CHANNEL)
                    .apply(&on_air(*signal)),
            );
            near(&measurement, "echo_delay", delay, 10.0);
            near(&measurement, "echo_level", level, 2.0);
        }
    }
}

#[test]
fn a_long_echo_is_found_at_any_phase() {
    for (signal, level) in [
        (Signal::Hdqpsk, 0.0),
        (Signal::Cqpsk, 0.0),
        (Signal::Hcpm, -10.0),
    ] {
        for (seed, delay) in [(1, 150.0), (2, 150.0), (3, 170.0)] {
            let channel = Channel::new(seed).echo(delay * 1e-6, level);
            let heard = channel
                .carrier_to_noise_db(30.0, CHANNEL)
                .apply(&on_air(signal)[..48_000]);
            near(&as_signal(signal, &heard), "echo_delay", delay, 10.0);
        }
    }
}

#[test]
fn one_radio_in_simulcast_fading_is_one_radio_and_does_not_fail() {
    for seed in 1..=3 {
        let channel = Channel::new(seed).echo(80e-6, 0.0).fading(Hertz(10.0));
        let heard = channel.eb_n0_db(25.0).apply(&on_air(Signal::Hcpm));
        let [measurement] = &measure(&heard, Options::default())[..] else {
            panic!("seed {seed}")
        };
        assert_ne!(reading(measurement, "deviation").pass, Some(false));
        let rate = reading(measurement, "symbol_rate_error");
        assert!(
            rate.note.is_some() || rate.value.unwrap().abs() < 1.0,
            "{rate:?}"
        );
    }
}

#[test]
fn the_waveforms_have_their_published_envelopes_and_bandwidths() {
    for (waveform, signal, peak, bandwidth) in [
        (Waveform::Hdqpsk, Signal::Hdqpsk, 2.4, 9760.0),
        (Waveform::Hcpm, Signal::Hcpm, 0.0, 8040.0),
        (Waveform::Hd8psk, Signal::Hd8psk, 2.6, 6780.0),
    ] {
        let measurement = &measure(&random(waveform, 3.0), Options::default())[0];
        assert_eq!(measurement.signal, signal);
        near(measurement, "peak_to_average", peak, 0.1);
        near(measurement, "occupied_bandwidth", bandwidth, 50.0);
        near(measurement, "fidelity", 0.0, 0.1);
        assert_eq!(measurement.passes(), Some(true));
    }
    let wide = as_signal(Signal::Hd8psk, &random(Waveform::Hd8pskWide, 0.5));
    assert_eq!(wide.form.as_deref(), Some("3.6 kHz filter"));
}

#[test]
fn the_deviation_patterns_give_their_peaks_and_are_held_to_their_limits() {
    for (waveform, signal, dibits, peak) in [
        (Waveform::Hcpm, Signal::Hcpm, [1, 1, 3, 3], 3153.7),
        (Waveform::Hcpm, Signal::Hcpm, [0, 0, 2, 2], 1051.2),
        (Waveform::C4fm, Signal::C4fm, [1, 1, 3, 3], 2827.0),
        (Waveform::C4fm, Signal::C4fm, [0, 0, 2, 2], 942.0),
    ] {
        for (scale, passes) in [(1.0, true), (0.87, false)] {
            let sent = deviated(&waveform.modulate(&dibits.repeat(500)), scale);
            let samples = Channel::new(1)
                .carrier_offset(Hertz(250.0))
                .eb_n0_db(40.0)
                .apply(&sent);
            let measurement = &measure(&samples, Options::default())[0];
            assert_eq!(measurement.signal, signal, "{dibits:?} {scale}");
            near(measurement, "peak_deviation", scale * peak, 0.01 * peak);
            near(measurement, "carrier_error", 250.0, 2.0);
            assert_eq!(
                measurement.passes() != Some(false),
                passes,
                "{signal:?} {dibits:?} {scale}"
            );
        }
    }
}

#[test]
fn a_wrong_deviation_is_not_taken_for_noise_or_an_echo() {
    for (signal, nominal) in [(Signal::C4fm, 1800.0), (Signal::Hcpm, 3000.0)] {
        for scale in [0.94, 1.04] {
            let measurement = as_signal(
                signal,
                &Channel::new(1)
                    .eb_n0_db(35.0)
                    .apply(&deviated(&on_air(signal), scale)),
            );
            near(&measurement, "deviation", scale * nominal, 0.005 * nominal);
            near(&measurement, "snr", 34.8, 1.0);
            assert_eq!(reading(&measurement, "echo_delay").value, None);
        }
    }
}

#[test]
fn a_distorted_modulator_shows_in_its_fidelity() {
    // A step of 1 + 0.1 cos(x) has an RMS error of 7.07 %, and so has a point that is that far off.
    let wobble = |n: usize| 0.1 * (TAU * 700.0 * n as f64 / 48_000.0).cos();
    let linear = on_air(Signal::Cqpsk)
        .into_iter()
        .enumerate()
        .map(|(n, s)| s * (1.0 + wobble(n)));
    // Phase modulation changes a step by 2 sin(πfT) of itself, and the outer step is 135 degrees.
    let depth = 0.75 * TAU / 2.0 / (2.0 * (TAU / 2.0 * 700.0 / 4800.0).sin());
    let constant = on_air(Signal::C4fm)
        .into_iter()
        .enumerate()
        .map(|(n, s)| s * Iq::cis(depth * wobble(n)));
    for (signal, samples) in [
        (Signal::Cqpsk, Vec::from_iter(linear)),
        (Signal::C4fm, Vec::from_iter(constant)),
    ] {
        let measurement = as_signal(signal, &samples);
        near(&measurement, "fidelity", 7.07, 0.3);
        assert_eq!(reading(&measurement, "fidelity").pass, Some(false));
    }
    let noisy = as_signal(
        Signal::Cqpsk,
        &Channel::new(1).eb_n0_db(18.0).apply(&on_air(Signal::Cqpsk)),
    );
    assert_eq!(reading(&noisy, "fidelity").pass, None);
}

#[test]
fn a_spur_shows_in_the_adjacent_channel_and_breaks_the_mask() {
    let spur = |(n, s): (usize, Iq)| {
        s + Iq::from_polar(
            10f64.powf(-55.0 / 20.0),
            TAU * 13_000.0 * n as f64 / 48_000.0,
        )
    };
    let samples = Vec::from_iter(on_air(Signal::Hdqpsk).into_iter().enumerate().map(spur));
    let measurement = as_signal(Signal::Hdqpsk, &samples);
    near(&measurement, "adjacent_power_upper", -55.0, 0.3);
    near(&measurement, "mask_margin", -15.0, 0.3);
    assert!(reading(&measurement, "adjacent_power_lower").value.unwrap() < -80.0);
    assert_eq!(measurement.passes(), Some(false));
    let weak = measure(
        &samples,
        Options {
            signal: Some(Signal::Hdqpsk),
            watts: Some(1.0),
        },
    );
    near(&weak[0], "mask_margin", 5.0, 0.3);
}

#[test]
fn noise_within_a_recorders_filter_is_no_breach_of_the_mask() {
    let noisy = (Channel::new(1).carrier_to_noise_db(30.0, CHANNEL)).apply(&on_air(Signal::Cqpsk));
    let measurement = as_signal(Signal::Cqpsk, &low_pass(&noisy, 11.0 / 48.0, 100));
    let margin = reading(&measurement, "mask_margin");
    assert!(margin.value.unwrap() < 0.0 && margin.pass.is_none());
}

/// An uplink whose amplitude rises and falls evenly in these many milliseconds, outside its information.
fn ramped(up: f64, down: f64) -> Vec<Iq> {
    let sent = uplink(60, LogicalChannel::Zero, 1);
    let mut samples = vec![Iq::ZERO; sent.samples.len() + 1440];
    for (slot, dibits) in sent.dibits.iter().filter(|(slot, _)| *slot % 12 != 9) {
        let burst =
            Waveform::Hcpm.modulate(&[&[0, 2].repeat(6), &dibits[..], &[0, 2].repeat(6)].concat());
        for (n, sample) in burst.iter().enumerate() {
            let time = n as f64 / 48.0 - 2.0;
            samples[slot * 1440 - 48 + n] += sample
                * (1.0 + time / up)
                    .min(1.0 - (time - 28.0) / down)
                    .clamp(0.0, 1.0);
        }
    }
    Channel::new(1)
        .eb_n0_db(50.0)
        .carrier_offset(Hertz(200.0))
        .apply(&samples)
}

#[test]
fn a_ramp_that_is_too_long_fails() {
    for (up, down) in [(1.2, 0.6), (1.3, 1.0), (0.8, 1.6)] {
        let measurement = as_signal(Signal::Hcpm, &ramped(up, down));
        for (key, ramp) in [("ramp_up", up), ("ramp_down", down)] {
            near(&measurement, key, ramp, 0.05);
            assert_eq!(
                reading(&measurement, key).pass,
                Some(ramp <= 1.2),
                "{key} {ramp}"
            );
        }
        assert_eq!(
            reading(&measurement, "guard_time").pass,
            Some(up.max(down) <= 1.2)
        );
    }
}

#[test]
fn two_radios_are_measured_apart() {
    let [near_one, far_one] =
        [(LogicalChannel::Zero, 300.0), (LogicalChannel::One, -150.0)].map(|(channel, carrier)| {
            Channel::new(1)
                .carrier_offset(Hertz(carrier))
                .apply(&uplink(60, channel, 1).samples)
        });
    let both = Vec::from_iter(
        near_one
            .iter()
            .zip(far_one)
            .map(|(near, far)| near + 0.3 * far),
    );
    let measurements = measure(
        &Channel::new(1).eb_n0_db(30.0).apply(&both),
        Options::default(),
    );
    let mut carriers = Vec::from_iter(
        measurements
            .iter()
            .map(|m| reading(m, "carrier_error").value.unwrap().round()),
    );
    carriers.sort_by(f64::total_cmp);
    assert_eq!(carriers, [-150.0, 300.0]);
}

#[test]
fn ltr_gives_its_deviation_and_tilt() {
    for deviation in [650.0, 1000.0] {
        let measurement = as_signal(Signal::Ltr, &ltr(deviation, 0.0));
        near(&measurement, "deviation", deviation, 10.0);
        near(&measurement, "tilt", 0.0, 1.5);
    }
    for droop in [5.0, 12.0] {
        near(
            &as_signal(Signal::Ltr, &ltr(800.0, droop)),
            "tilt",
            droop,
            1.5,
        );
    }
}

#[test]
fn what_is_no_signal_gives_no_measurement() {
    let noise = Vec::from_iter(Noise::for_eb_n0_db(6.0, 1).take(48_000));
    let carrier = Channel::new(1)
        .carrier_offset(Hertz(750.0))
        .eb_n0_db(40.0)
        .apply(&[Iq::ONE; 48_000]);
    let downlink = on_air(Signal::Hdqpsk);
    for samples in [
        &noise[..],
        &carrier,
        &[Iq::ZERO; 5000],
        &[],
        &downlink[..1],
        &downlink[..900],
    ] {
        let found = measure(samples, Options::default());
        assert_eq!(found.first().map(Measurement::title), None);
    }
    assert!(
        measure(
            &downlink,
            Options {
                signal: Some(Signal::C4fm),
                watts: None
            }
        )
        .is_empty()
    );
}
