//! The self-test passes on sound boards, and names each broken wire.

use twoslot_board::board::{Build, Wire};
use twoslot_model::blocks::front_end::Reference;
use twoslot_model::{Role, Sample};
use twoslot_radio::board::{Outcome, Tuning};

use super::bench::{Bench, DOWNLINK, build};

#[test]
fn ulx3s_passes_with_all_three_cores_and_radiates_nothing() {
    let bench = Bench::new(&Build {
        radio: Some(Reference::Fast),
        ..build(Role::D8psk)
    });
    let mut checks = Vec::new();
    assert!(
        bench
            .open()
            .unwrap()
            .selftest(false, |check| checks.push(check)),
        "{checks:#?}"
    );
    assert_eq!(checks.len(), 11);
    assert_eq!(
        checks[8].outcome,
        Outcome::Passed("the reference is 38.4 MHz".into())
    );
    assert_eq!(bench.air(|air| air.last_radiated), None);
    bench.assert_no_complaint();
}

#[test]
fn each_cut_wire_of_the_radio_is_named() {
    let wires = [
        (Wire::Nss, "NSS"),
        (Wire::Miso, "MISO"),
        (Wire::Sck, "check SCK"),
        (Wire::Mosi, "check MOSI"),
        (Wire::Reset, "check RESET"),
        (Wire::BitClock, "check CLK_OUT"),
        (Wire::WordSelect, "check DIO2"),
        (Wire::RxData, "check I_OUT"),
        (Wire::TxData, "check I_IN"),
    ];
    for (wire, name) in wires {
        let (bench, mut failures) = (
            Bench::new(&Build {
                cut: Some(wire),
                ..build(Role::Base)
            }),
            Vec::new(),
        );
        let passed = bench.open().unwrap().test_radio(false, |check| {
            if let Outcome::Failed(cause) = check.outcome {
                failures.push(cause);
            }
        });
        assert!(
            !passed && failures.len() == 1 && failures[0].contains(name),
            "{wire:?}: {failures:?}"
        );
    }
}

#[test]
fn calibration_finds_the_offset_that_cancels_the_leakage() {
    let bench = Bench::new(&build(Role::Base));
    bench.board().radio.as_mut().unwrap().leakage = (-0.11).into();
    let miss = bench
        .open()
        .unwrap()
        .calibrate(&Tuning::receiving(DOWNLINK))
        .unwrap()
        - Sample::new(1802, 0);
    assert!(miss.l1_norm() < 20, "{miss}");
}
