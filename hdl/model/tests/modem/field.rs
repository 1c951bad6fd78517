//! What the full build copes with beyond noise: motion, echoes, neighbours and faulty radios.

use twoslot_channel::reference::Differential;
use twoslot_channel::{Channel, Iq, Waveform};
use twoslot_model::{Build, FILL_SYMBOLS, Hertz, Role, SLOT_SAMPLES, Slot};

use crate::bench::{
    assert_calibrated, channel, judged, percent_wrong, pooled_percent_wrong, receive, start,
    traffic,
};

fn full(role: Role) -> (Role, Build) {
    (role, Build::Full)
}

fn waveform(role: Role) -> Waveform {
    match role {
        Role::Subscriber => Waveform::Hdqpsk,
        Role::Base => Waveform::Hcpm,
        Role::D8psk => Waveform::Hd8psk,
    }
}

fn simulcast(seed: u64, db: f64, doppler: f64, microseconds: f64) -> Channel {
    let channel = channel(seed).eb_n0_db(db).fading(Hertz(doppler));
    match microseconds > 0.0 {
        true => channel.echo(microseconds * 1e-6, 0.0),
        false => channel,
    }
}

#[track_caller]
fn assert_at_most(limit: f64, kind: (Role, Build), channel: impl Fn(u64) -> Channel) {
    let percent = pooled_percent_wrong(kind, 100, channel);
    assert!(percent <= limit, "{kind:?}: {percent:.3} % against {limit}");
}

#[test]
fn moving_echoes_are_followed() {
    for (role, doppler, echo, limit) in [
        (Role::Subscriber, 40.0, 80.0, 0.5),
        (Role::Subscriber, 80.0, 125.0, 4.0),
        (Role::Base, 10.0, 50.0, 1.5),
        (Role::Base, 10.0, 125.0, 7.0),
        (Role::Base, 80.0, 80.0, 10.0),
        (Role::D8psk, 10.0, 50.0, 1.0),
        (Role::D8psk, 80.0, 80.0, 4.0),
    ] {
        assert_at_most(limit, full(role), |seed| {
            simulcast(seed, 25.0, doppler, echo)
        });
    }
}

/// Flat fading is where the standard's detector is hardest to match. It is told timing and carrier.
#[test]
fn flat_fading_costs_hardly_more_errors_than_the_differential_detector_makes() {
    for role in Role::ALL {
        let (waveform, sent) = (waveform(role), traffic(role, 150, 1));
        let per_slot = SLOT_SAMPLES / waveform.symbol_samples();
        let fill = if role == Role::Base { FILL_SYMBOLS } else { 0 };
        for (db, doppler) in [(12.0, 40.0), (25.0, 10.0), (25.0, 80.0)] {
            let (mut ours, mut theirs) = (0.0, 0.0);
            for seed in 1..=2 {
                let fading = simulcast(seed, db, doppler, 0.0);
                ours +=
                    percent_wrong(&sent, &receive(full(role), &fading.apply(&sent.samples))) / 2.0;
                let heard = fading
                    .carrier_offset(Hertz(0.0))
                    .clock_error_ppm(0.0)
                    .apply(&sent.samples);
                let got = Differential::new(waveform, &heard)
                    .detect(-(waveform.lead() as isize), 150 * per_slot);
                let (mut wrong, mut bits) = (0, 0);
                for (slot, symbols) in sent.dibits.range(12..148) {
                    let pairs = symbols.iter().zip(&got[slot * per_slot + fill..]);
                    wrong += pairs
                        .map(|(sent, got)| (sent ^ got).count_ones())
                        .sum::<u32>();
                    bits += symbols.len() as u32 * waveform.bits();
                }
                theirs += 50.0 * f64::from(wrong) / f64::from(bits);
            }
            assert!(
                ours <= 1.15 * theirs + 0.1,
                "{role:?}, {db} dB, {doppler} Hz: {ours:.2} % against {theirs:.2}"
            );
        }
    }
}

#[test]
fn a_neighbour_far_stronger_is_filtered_out_on_either_side() {
    for (role, db, limit) in [(Role::Subscriber, 55.0, 1.5), (Role::Base, 45.0, 0.5)] {
        assert_at_most(limit, full(role), |seed| {
            let side = Hertz(if seed == 2 { -12_500.0 } else { 12_500.0 });
            channel(seed)
                .eb_n0_db(9.0)
                .interferer(waveform(role), side, db)
                .level_db(-4.0 - db)
        });
    }
}

#[test]
fn a_tone_is_found_and_notched_wherever_it_is() {
    for role in Role::ALL {
        assert_at_most(0.2, full(role), |seed| {
            let (hertz, db) = [(1700.0, 6.0), (-2812.0, 0.0), (190.0, 12.0)][seed as usize - 1];
            channel(seed).eb_n0_db(20.0).tone(Hertz(hertz), db)
        });
    }
}

#[test]
fn clicks_are_blanked_in_both_builds() {
    for build in [Build::Compact, Build::Full] {
        for (role, limit) in [(Role::Subscriber, 0.7), (Role::Base, 0.6)] {
            assert_at_most(limit, (role, build), |seed| {
                channel(seed).eb_n0_db(12.0).impulses(100.0)
            });
        }
    }
}

#[test]
fn the_notch_leaves_the_deviation_patterns_alone() {
    for pattern in [[0, 0, 2, 2], [1, 1, 3, 3]] {
        let sent = Waveform::Hdqpsk.modulate(&pattern.repeat(45 * 40));
        let level = |build| {
            let slots = receive(
                (Role::Subscriber, build),
                &channel(1).eb_n0_db(10.0).apply(&sent),
            );
            Vec::from_iter(slots[2..36].iter().map(|slot| slot.report.level_dbfs()))
        };
        let levels = level(Build::Full).into_iter().zip(level(Build::Compact));
        assert!(
            levels
                .map(|(with, without)| (with - without).abs())
                .all(|db| db < 1.0),
            "{pattern:?}"
        );
    }
}

#[test]
fn each_radios_deviation_is_learnt_and_a_pulled_carrier_is_followed() {
    for (percent, limit) in [(-10.0, 2.0), (10.0, 2.0)] {
        assert_at_most(limit, full(Role::Base), |seed| {
            channel(seed).eb_n0_db(9.0).deviation_error_percent(percent)
        });
    }
    // 200 Hz at the start of each burst, which decay in 3 ms.
    let mut sent = traffic(Role::Base, 200, 1);
    for (n, sample) in sent.samples.iter_mut().enumerate() {
        let left = (-((n % SLOT_SAMPLES) as f64) / 144.0).exp();
        *sample *= Iq::cis(-std::f64::consts::TAU * 200.0 * 0.003 * left);
    }
    let heard = channel(1)
        .eb_n0_db(9.0)
        .deviation_error_percent(-5.0)
        .apply(&sent.samples);
    assert!(percent_wrong(&sent, &receive(full(Role::Base), &heard)) <= 1.0);
}

#[test]
fn downlink_locks_under_a_long_equal_echo_at_any_phase_and_carrier() {
    let sent = traffic(Role::Subscriber, 50, 1);
    for seed in 0..60 {
        let echo = channel(seed).echo([160e-6, 190e-6, 220e-6][seed as usize % 3], 0.0);
        let carrier = Hertz((seed * 37 % 101) as f64 * 50.0 - 2500.0);
        let channel = echo
            .carrier_offset(carrier)
            .mirrored(seed % 4 == 0)
            .eb_n0_db(15.0);
        let cut = 400 + 17 * seed as usize;
        let slots = receive(full(Role::Subscriber), &channel.apply(&sent.samples)[cut..]);
        let synced = slots[24..48].iter().filter(|slot| slot.report.sync());
        let off = |slot: &Slot| (start(slot) + cut as f64 + 720.0).rem_euclid(1440.0) - 720.0;
        assert!(synced.clone().count() >= 11, "seed {seed}");
        assert!(
            synced.map(off).all(|off| (-8.0..16.0).contains(&off)),
            "seed {seed}"
        );
    }
}

#[test]
fn eight_levels_are_found_between_two_aliases_and_kept_under_a_steady_echo() {
    for hertz in [240.0, -245.0, 760.0] {
        assert_at_most(0.3, full(Role::D8psk), |seed| {
            channel(seed).eb_n0_db(14.0).carrier_offset(Hertz(hertz))
        });
    }
    let sent = traffic(Role::D8psk, 40, 1);
    for seed in 0..12 {
        let heard = channel(seed)
            .echo(60e-6, -2.0)
            .eb_n0_db(30.0)
            .apply(&sent.samples);
        let slots = receive(full(Role::D8psk), &heard);
        assert!(
            (slots[36].report.carrier_offset().0 - 110.0).abs() < 20.0,
            "seed {seed}"
        );
    }
}

#[test]
fn soft_bits_predict_their_error_rate_in_fading_too() {
    for role in [Role::Subscriber, Role::Base] {
        let sent = traffic(role, 300, 2);
        for (db, doppler, echo) in [
            (12.0, 10.0, 0.0),
            (14.0, 80.0, 0.0),
            (12.0, 40.0, 80.0),
            (18.0, 80.0, 50.0),
        ] {
            let heard = |seed| simulcast(seed, db, doppler, echo).apply(&sent.samples);
            let bits = [1, 2].map(|seed| judged(&sent, &receive(full(role), &heard(seed))));
            assert_calibrated(
                &bits.concat(),
                &format!("{role:?}, {db} dB, {doppler} Hz, {echo} us"),
            );
        }
    }
}
