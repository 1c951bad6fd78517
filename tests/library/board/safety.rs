//! The board radiates only while it is told to.

use std::time::Duration;

use twoslot_model::{Hertz, Role, Symbol};
use twoslot_radio::board::{Error, Paths, Radio, Tuning};

use super::bench::{Bench, DOWNLINK, UPLINK, build, milliseconds, tuning};

/// A base with a second of signal queued.
fn queued(tuning: &Tuning, key: bool) -> (Bench, Radio) {
    let bench = Bench::new(&build(Role::Base));
    let mut radio = bench.radio(tuning, &Paths::core(Role::Base));
    if key {
        radio.key().unwrap();
    }
    let first = radio.next_slot() + 1;
    (first..first + 20).for_each(|slot| radio.queue(slot, &[Symbol::PlusThree; 180]).unwrap());
    radio.await_slot(first + 1).unwrap();
    radio.poll().unwrap();
    (bench, radio)
}

#[test]
fn board_unkeys_a_chip_that_was_left_keyed_before_the_host_says_a_word() {
    let bench = Bench::new(&build(Role::Subscriber));
    bench.board().radio.as_mut().unwrap().leave_keyed();
    bench.board().run_unattended(Duration::from_micros(100));
    assert!(!bench.keyed());
}

#[test]
fn nothing_radiates_without_keying_and_nothing_keys_without_a_frequency_in_range() {
    let (bench, radio) = queued(&tuning(UPLINK, DOWNLINK), false);
    assert_eq!(bench.air(|air| air.last_radiated), None);
    drop(radio);
    let mut radio = bench.radio(&Tuning::receiving(UPLINK), &Paths::host());
    assert!(
        radio
            .key()
            .unwrap_err()
            .to_string()
            .contains("no frequency")
    );
    drop(radio);
    let refused = bench
        .open()
        .unwrap()
        .into_radio(&tuning(UPLINK, Hertz(851.0125e6)), &Paths::host());
    assert!(matches!(refused, Err(Error::OutOfRange(_))));
    assert_eq!(bench.air(|air| air.last_radiated), None);
}

#[test]
fn board_unkeys_within_200_ms_of_a_quiet_host_and_says_why() {
    let (bench, mut radio) = queued(&tuning(UPLINK, DOWNLINK), true);
    bench.board().run_unattended(milliseconds(100));
    assert!(bench.keyed());
    bench.board().run_unattended(milliseconds(100));
    assert!(!bench.keyed());
    (0..5).for_each(|_| radio.poll().unwrap());
    let error = radio
        .queue(radio.next_slot() + 30, &[Symbol::PlusOne; 180])
        .unwrap_err();
    assert!(error.to_string().contains("did not speak"), "{error}");
    assert!(!bench.keyed());
}

#[test]
fn board_unkeys_after_the_longest_transmission_though_the_host_keeps_keying() {
    let mut tuning = tuning(UPLINK, DOWNLINK);
    tuning.longest_transmission = milliseconds(270);
    let (bench, mut radio) = queued(&tuning, true);
    let began = bench.seconds();
    radio.key().unwrap();
    while bench.keyed() {
        radio.poll().unwrap();
        assert!(bench.seconds() - began < 0.27);
    }
    assert!(bench.seconds() - began > 0.1);
    assert!(
        radio
            .finish()
            .unwrap_err()
            .to_string()
            .contains("longest transmission")
    );
}

#[test]
fn dropping_the_radio_unkeys_at_once() {
    let (bench, radio) = queued(&tuning(UPLINK, DOWNLINK), true);
    assert!(bench.keyed());
    let began = bench.seconds();
    drop(radio);
    assert!(!bench.keyed() && bench.seconds() - began < 0.02);
    bench.assert_no_complaint();
}

#[test]
fn late_burst_is_dropped_and_counted_and_the_next_is_sent() {
    let bench = Bench::new(&build(Role::Base));
    let mut radio = bench.radio(&tuning(UPLINK, DOWNLINK), &Paths::core(Role::Base));
    radio.key().unwrap();
    // The host does not know that the slot has begun, so only the gateware can refuse it.
    let slot = radio.next_slot();
    bench.board().run_unattended(milliseconds(35));
    radio.queue(slot, &[Symbol::PlusThree; 180]).unwrap();
    radio.await_slot(slot + 3).unwrap();
    assert_eq!(
        (radio.losses().bursts, bench.air(|air| air.last_radiated)),
        (1, None)
    );
    radio.queue(slot + 3, &[Symbol::PlusThree; 180]).unwrap();
    radio.finish().unwrap();
    assert!(radio.losses().bursts == 1 && bench.air(|air| air.last_radiated).is_some());
}

#[test]
fn subscriber_without_a_downlink_sends_nothing() {
    let bench = Bench::new(&build(Role::Subscriber));
    let mut radio = bench.radio(&tuning(DOWNLINK, UPLINK), &Paths::core(Role::Subscriber));
    radio.key().unwrap();
    radio
        .queue(radio.next_slot() + 1, &[Symbol::PlusThree; 168])
        .unwrap();
    radio.finish().unwrap();
    assert_eq!(
        (
            radio.has_grid(),
            radio.losses().bursts,
            bench.air(|air| air.last_radiated)
        ),
        (false, 1, None)
    );
}
