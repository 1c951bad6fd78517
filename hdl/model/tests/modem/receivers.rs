//! Sensitivity, soft bits, reports and recovery, of both builds.

use twoslot_channel::{
    Channel, Iq, LogicalChannel, Transmission, Waveform, hcpm_burst, quantize, uplink,
};
use twoslot_model::{Build, Core, FILL_SYMBOLS, Hertz, Register, Role, SLOT_SAMPLES, Slot, Symbol};

use crate::bench::{
    assert_calibrated, channel, eight_levels, judged, percent_wrong, pooled_percent_wrong, receive,
    start, traffic,
};

#[track_caller]
fn assert_at_most(build: Build, limit: f64, role: Role, slots: usize, channel: Channel) {
    let sent = traffic(role, slots, 1);
    let percent = percent_wrong(
        &sent,
        &receive((role, build), &channel.apply(&sent.samples)),
    );
    assert!(percent <= limit, "{role:?}: {percent:.3} % against {limit}");
}

fn downlink_meets_its_limits_in_white_noise(build: Build) {
    let check = |limit, channel| assert_at_most(build, limit, Role::Subscriber, 200, channel);
    check(5.0, channel(1).eb_n0_db(3.6));
    check(1.0, channel(2).eb_n0_db(6.0));
    check(
        0.2,
        channel(3)
            .eb_n0_db(8.0)
            .carrier_offset(Hertz(-2500.0))
            .clock_error_ppm(-50.0),
    );
    check(
        0.2,
        channel(4)
            .eb_n0_db(8.0)
            .carrier_offset(Hertz(1500.0))
            .mirrored(true),
    );
    check(0.0, channel(5).eb_n0_db(30.0).level_db(-60.0));
    check(0.0, channel(6).eb_n0_db(30.0).level_db(0.0));
    check(0.2, channel(7).eb_n0_db(8.0).dc_offset(Iq::new(0.2, -0.1)));
}

fn downlink_meets_its_limits_in_fast_fading_and_simulcast(build: Build) {
    let percent = |db, doppler, echo: Option<f64>| {
        pooled_percent_wrong((Role::Subscriber, build), 400, |seed| {
            let channel = channel(seed).eb_n0_db(db).fading(Hertz(doppler));
            echo.into_iter()
                .fold(channel, |channel, echo| channel.echo(echo, 0.0))
        })
    };
    assert!(percent(12.0, 80.0, None) <= 3.8);
    assert!(percent(25.0, 10.0, Some(80e-6)) <= 0.5);
    assert!(percent(25.0, 10.0, Some(125e-6)) <= 0.5);
}

fn downlink_locks_under_a_steady_echo_of_equal_power_at_any_phase(build: Build) {
    let sent = traffic(Role::Subscriber, 60, 1);
    for seed in 0..24 {
        let echo = channel(seed).echo([125e-6, 150e-6][seed as usize % 2], 0.0);
        let heard = echo
            .mirrored(seed % 3 == 0)
            .eb_n0_db(25.0)
            .apply(&sent.samples);
        // The slots of a receiver without lock begin anywhere.
        let cut = 400 + 37 * seed as usize;
        let slots = receive((Role::Subscriber, build), &heard[cut..]);
        let synced = slots[24..56].iter().filter(|slot| slot.report.sync());
        let off = |slot: &Slot| (start(slot) + cut as f64 + 720.0).rem_euclid(1440.0) - 720.0;
        assert!(synced.clone().count() >= 14, "seed {seed}");
        assert!(
            synced.map(off).all(|off| (-8.0..16.0).contains(&off)),
            "seed {seed}"
        );
    }
}

/// Over 18 s of such fading even a receiver that knows the channel gets 2.4 to 2.9 %, so this takes 72.
fn downlink_meets_its_limit_in_slow_fading(build: Build) {
    let sent = traffic(Role::Subscriber, 600, 1);
    let percent = |seed| {
        percent_wrong(
            &sent,
            &receive(
                (Role::Subscriber, build),
                &channel(seed)
                    .eb_n0_db(12.0)
                    .fading(Hertz(6.0))
                    .apply(&sent.samples),
            ),
        )
    };
    let mean = (1..=4).map(percent).sum::<f64>() / 4.0;
    assert!(mean <= 3.2, "{mean:.3} %");
}

fn uplink_meets_its_limits(build: Build) {
    let check = |limit, channel| assert_at_most(build, limit, Role::Base, 500, channel);
    check(5.0, channel(1).eb_n0_db(4.5));
    check(1.0, channel(2).eb_n0_db(6.7).mirrored(true));
    check(
        0.2,
        channel(3)
            .eb_n0_db(9.0)
            .carrier_offset(Hertz(-1000.0))
            .clock_error_ppm(-20.0),
    );
    let fading = |seed| channel(seed).eb_n0_db(14.0).fading(Hertz(80.0));
    assert!(pooled_percent_wrong((Role::Base, build), 300, fading) <= 4.5);
    check(0.0, channel(5).eb_n0_db(30.0).level_db(-60.0));
}

fn weak_radio_is_heard_between_the_bursts_of_one_20_db_stronger(build: Build) {
    for (seed, level) in [(1, -30.0), (2, -45.0), (3, -25.0), (4, -55.0)] {
        let (weak, strong) = (
            uplink(150, LogicalChannel::Zero, seed),
            uplink(150, LogicalChannel::One, seed),
        );
        let near = Channel::new(seed)
            .level_db(20.0)
            .carrier_offset(Hertz(-400.0))
            .delay(-0.8e-3)
            .apply(&strong.samples);
        let both = Transmission {
            samples: weak.samples.iter().zip(near).map(|(a, b)| a + b).collect(),
            dibits: weak.dibits.into_iter().chain(strong.dibits).collect(),
        };
        let slots = receive(
            (Role::Base, build),
            &channel(seed)
                .eb_n0_db(6.7)
                .level_db(level)
                .apply(&both.samples),
        );
        let percent = percent_wrong(&both, &slots);
        assert!(percent <= 0.6, "at {level} dB: {percent:.3} %");
    }
}

fn sacch_with_a_spoilt_duid_does_not_detune_the_other_radio(build: Build) {
    let [mut first, mut second] =
        [LogicalChannel::Zero, LogicalChannel::One].map(|lch| uplink(60, lch, 1));
    for (slot, dibits) in second
        .dibits
        .iter_mut()
        .filter(|(slot, _)| *slot % 12 >= 10)
    {
        dibits[46 - FILL_SYMBOLS] ^= 3;
        let burst = hcpm_burst(&std::array::from_fn(|n| {
            Symbol::from_dibit(dibits[n]).unwrap()
        }));
        second.samples[slot * SLOT_SAMPLES..][..burst.len()].copy_from_slice(&burst);
    }
    let far = Channel::new(1)
        .carrier_offset(Hertz(-400.0))
        .delay(0.2e-3)
        .apply(&second.samples);
    first.samples.iter_mut().zip(far).for_each(|(a, b)| *a += b);
    first.dibits.append(&mut second.dibits);
    let slots = receive(
        (Role::Base, build),
        &channel(1).eb_n0_db(20.0).apply(&first.samples),
    );
    assert_eq!(percent_wrong(&first, &slots), 0.0);
}

fn uplink_gives_no_burst_for_a_silent_slot(build: Build) {
    let mut sent = uplink(60, LogicalChannel::One, 1);
    sent.samples.resize(90 * SLOT_SAMPLES, Iq::ZERO);
    assert_eq!(
        receive((Role::Base, build), &sent.samples).len(),
        sent.dibits.len()
    );
}

fn eight_levels_are_received_with_either_filter_and_past_the_carriers_aliases(build: Build) {
    assert_at_most(build, 2.3, Role::D8psk, 200, channel(1).eb_n0_db(9.0));
    assert_at_most(
        build,
        0.2,
        Role::D8psk,
        200,
        channel(2).eb_n0_db(12.0).carrier_offset(Hertz(-600.0)),
    );
    assert_at_most(
        build,
        0.0,
        Role::D8psk,
        100,
        channel(3).eb_n0_db(30.0).level_db(-60.0),
    );
    let wide = eight_levels(Waveform::Hd8pskWide, 200, 1);
    assert!(
        percent_wrong(
            &wide,
            &receive(
                (Role::D8psk, build),
                &channel(4).eb_n0_db(9.0).apply(&wide.samples)
            )
        ) <= 2.3
    );
}

fn soft_bits_predict_their_error_rate_within_a_factor_of_three(build: Build) {
    let cases = [
        (Role::Subscriber, [2.5, 4.0, 6.0]),
        (Role::Base, [3.5, 5.0, 7.0]),
        (Role::D8psk, [6.0, 8.0, 10.0]),
    ];
    for (role, db) in cases
        .into_iter()
        .flat_map(|(role, dbs)| dbs.map(|db| (role, db)))
    {
        let sent = traffic(role, 700, 2);
        let bits = judged(
            &sent,
            &receive((role, build), &channel(2).eb_n0_db(db).apply(&sent.samples)),
        );
        assert_calibrated(&bits, &format!("{role:?} at {db} dB"));
    }
}

fn reports_give_level_carrier_timing_and_quality(build: Build) {
    for role in Role::ALL {
        let channel = Channel::new(1)
            .carrier_offset(Hertz(-180.0))
            .delay(3.25 / 48_000.0)
            .eb_n0_db(12.0)
            .level_db(-20.0);
        let slots = receive((role, build), &channel.apply(&traffic(role, 80, 1).samples));
        let settled = &slots[slots.len() / 2..slots.len() - 3];
        let mean = |value: &dyn Fn(&Slot) -> f64| {
            settled.iter().map(value).sum::<f64>() / settled.len() as f64
        };
        let (level, carrier) = (
            mean(&|slot| slot.report.level_dbfs()),
            mean(&|slot| slot.report.carrier_offset().0),
        );
        let (timing, quality) = (
            mean(&|slot| start(slot) % SLOT_SAMPLES as f64),
            mean(&|slot| slot.report.quality_db()),
        );
        assert!((level + 26.0).abs() < 2.0, "{role:?}: {level} dBFS");
        assert!((carrier + 180.0).abs() < 5.0, "{role:?}: {carrier} Hz");
        assert!((timing - 3.25).abs() < 0.3, "{role:?}: {timing} samples");
        assert!((quality - 12.0).abs() < 1.0, "{role:?}: {quality} dB");
    }
}

fn noise_is_neither_locked_nor_a_signal(build: Build) {
    let noise = channel(1)
        .eb_n0_db(0.0)
        .apply(&vec![Iq::ZERO; 1000 * SLOT_SAMPLES]);
    for role in Role::ALL {
        let mut slots = Vec::new();
        Core::of_build(role, build).receive(&quantize(&noise), &mut slots);
        assert!(slots.iter().all(|slot| !slot.report.signal()), "{role:?}");
        assert!(
            slots.iter().filter(|slot| slot.report.locked()).count() < 50,
            "{role:?}"
        );
    }
}

fn receivers_recover_from_a_carrier_step_and_from_lost_samples(build: Build) {
    for role in [Role::Subscriber, Role::Base] {
        let mut sent = traffic(role, 150, 3);
        let cut = 40 * SLOT_SAMPLES;
        let before = channel(1).eb_n0_db(15.0).delay(0.011).apply(&sent.samples);
        let after = channel(1)
            .eb_n0_db(15.0)
            .carrier_offset(Hertz(1610.0))
            .apply(&sent.samples);
        let slots = receive((role, build), &[&before[..cut], &after[cut..]].concat());
        sent.dibits.retain(|&slot, _| slot >= 40 + 24);
        assert_eq!(percent_wrong(&sent, &slots), 0.0, "{role:?}");
    }
}

fn centre_register_reaches_a_carrier_far_off(build: Build) {
    let sent = traffic(Role::Subscriber, 40, 1);
    let signal = channel(1)
        .eb_n0_db(15.0)
        .carrier_offset(Hertz(12_500.0))
        .apply(&sent.samples);
    let (mut core, mut slots) = (Core::of_build(Role::Subscriber, build), Vec::new());
    core.write(Register::RxCenter, 16_384);
    core.receive(&quantize(&signal), &mut slots);
    assert_eq!(percent_wrong(&sent, &slots), 0.0);
}

/// Makes a test of each function for each build.
macro_rules! in_both_builds {
    ($($name:ident),*) => {$(
        mod $name {
            #[test]
            fn compact() {
                super::$name(super::Build::Compact);
            }

            #[test]
            fn full() {
                super::$name(super::Build::Full);
            }
        }
    )*};
}

in_both_builds!(
    downlink_meets_its_limits_in_white_noise,
    downlink_meets_its_limits_in_fast_fading_and_simulcast,
    downlink_locks_under_a_steady_echo_of_equal_power_at_any_phase,
    downlink_meets_its_limit_in_slow_fading,
    uplink_meets_its_limits,
    weak_radio_is_heard_between_the_bursts_of_one_20_db_stronger,
    sacch_with_a_spoilt_duid_does_not_detune_the_other_radio,
    uplink_gives_no_burst_for_a_silent_slot,
    eight_levels_are_received_with_either_filter_and_past_the_carriers_aliases,
    soft_bits_predict_their_error_rate_within_a_factor_of_three,
    reports_give_level_carrier_timing_and_quality,
    noise_is_neither_locked_nor_a_signal,
    receivers_recover_from_a_carrier_step_and_from_lost_samples,
    centre_register_reaches_a_carrier_far_off
);
