//! Each fault ends in recovery with a count, or in a message that says what to do.

use twoslot_board::board::{Build, Wire};
use twoslot_channel::{Channel, Iq, downlink, quantize};
use twoslot_model::{Core, Role, Sample, Slot};
use twoslot_radio::Device;
use twoslot_radio::board::{Paths, Tuning};

use super::bench::{Bench, DOWNLINK, build, milliseconds};

fn signal() -> (Vec<Sample>, Vec<Slot>) {
    let samples = quantize(
        &Channel::new(1)
            .eb_n0_db(10.0)
            .level_db(-20.0)
            .apply(&downlink(5, 1).samples),
    );
    let mut slots = Vec::new();
    Core::new(Role::Subscriber).receive(&samples, &mut slots);
    (samples, slots)
}

fn subscriber() -> (Bench, Device) {
    let bench = Bench::new(&build(Role::Subscriber));
    let device = bench.open().unwrap().into_device(Role::Subscriber).unwrap();
    (bench, device)
}

/// Loses the byte with the first number, and spoils those with the others.
fn damage(places: [usize; 3]) -> Option<Box<dyn FnMut(u8) -> Option<u8> + Send>> {
    let mut count = 0;
    Some(Box::new(move |byte| {
        count += 1;
        (count != places[0]).then_some(if places.contains(&count) {
            byte ^ 0x10
        } else {
            byte
        })
    }))
}

#[test]
fn bytes_lost_or_spoilt_on_the_way_to_the_board_are_sent_again() {
    let ((bench, mut device), (samples, expected), mut slots) =
        (subscriber(), signal(), Vec::new());
    bench.board().bridge.damage_out = damage([27_000, 28_000, 31_000]);
    device.receive(&samples, &mut slots).unwrap();
    assert_eq!(slots, expected);
    assert!(
        device.losses().resent >= 2 && device.losses().frames == 0,
        "{}",
        device.losses()
    );
}

#[test]
fn stalled_endpoints_are_cleared_and_nothing_is_lost() {
    let ((bench, mut device), (samples, expected), mut slots) =
        (subscriber(), signal(), Vec::new());
    bench.board().bridge.halted = [true; 2];
    device.receive(&samples[..3000], &mut slots).unwrap();
    assert_eq!((&slots[..], device.losses().stalls), (&expected[..2], 2));
}

#[test]
fn samples_lost_to_bad_bytes_and_to_a_stall_of_500_ms_are_counted_and_time_is_kept() {
    let bench = Bench::new(&build(Role::Subscriber));
    // The level tells the time.
    bench.air(|air| {
        air.bring(
            DOWNLINK,
            &Vec::from_iter((0..60_000).map(|n| Iq::from(f64::from(n) / 40_000.0))),
        )
    });
    let mut radio = bench.radio(&Tuning::receiving(DOWNLINK), &Paths::host());
    let mut samples = Vec::new();
    bench.board().bridge.damage_in = damage([1000, 2000, 3000]);
    radio.receive(2000, &mut samples).unwrap();
    let (before, losses) = (samples.len(), radio.losses());
    assert!(
        (3..=6).contains(&losses.frames) && (1..300).contains(&losses.samples),
        "{losses}"
    );

    bench.board().run_unattended(milliseconds(500));
    radio.receive(26_000, &mut samples).unwrap();
    let losses = radio.losses();
    assert!(
        (22_000..24_500).contains(&losses.samples) && losses.line_errors > 0,
        "{losses}"
    );
    assert_eq!(
        samples
            .iter()
            .filter(|&&sample| sample == Sample::ZERO)
            .count() as u64,
        losses.samples
    );
    let time = |at: usize| {
        let levels = samples[at - 384..at]
            .iter()
            .map(|s| f64::from(s.re).hypot(s.im.into()).powi(2));
        (levels.sum::<f64>() / 384.0 - 0.025_f64.powi(2) * 16_384_f64.powi(2)).sqrt() / 16_384.0
            * 40_000.0
            - at as f64
    };
    assert!(
        (time(samples.len()) - time(before)).abs() < 40.0,
        "{} against {}",
        time(samples.len()),
        time(before)
    );
}

#[track_caller]
fn assert_says<T, E: ToString>(result: Result<T, E>, advice: &str) {
    let message = result.err().expect("it should fail").to_string();
    assert!(message.contains(advice), "{message}");
}

#[test]
fn unplugged_board_keeps_what_it_had_received() {
    let ((bench, mut device), (samples, expected), mut slots) =
        (subscriber(), signal(), Vec::new());
    device.receive(&samples[..2000], &mut slots).unwrap();
    bench.board().bridge.unplugged = true;
    assert_says(device.receive(&samples[2000..], &mut slots), "plug it in");
    assert_eq!(slots, expected[..1]);
}

#[test]
fn wrong_bitstreams_are_named_and_are_sent_nothing() {
    let bench = Bench::new(&build(Role::Base));
    assert_says(
        bench.open().unwrap().into_device(Role::Subscriber),
        "twoslot board flash icebreaker-subscriber",
    );

    bench.board().bridge.damage_in = Some(Box::new(|byte| Some(byte.rotate_left(3))));
    bench.board().bridge.damage_out = Some(Box::new(|_| {
        panic!("a byte was sent to a foreign bitstream")
    }));
    assert_says(bench.open(), "not twoslot's link");
}

#[test]
fn broken_serial_lines_are_named() {
    for (wire, name) in [(Wire::ToHost, "to_host"), (Wire::FromHost, "from_host")] {
        assert_says(
            Bench::new(&Build {
                cut: Some(wire),
                ..build(Role::Base)
            })
            .open(),
            name,
        );
    }
}

#[test]
fn missing_radio_chip_is_named() {
    let board = Bench::new(&Build {
        radio: None,
        ..build(Role::Base)
    })
    .open()
    .unwrap();
    assert_says(
        board.into_radio(&Tuning::receiving(DOWNLINK), &Paths::host()),
        "no radio chip answers",
    );
}
