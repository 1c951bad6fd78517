//! Boards on the air, through their pins alone.

use std::collections::BTreeMap;

use twoslot_board::board::Build;
use twoslot_channel::{Channel, Iq, LogicalChannel, downlink, hcpm_burst, uplink};
use twoslot_model::blocks::front_end::Reference;
use twoslot_model::{Core, Hertz, Role, SLOT_SAMPLES, Sample, Slot};
use twoslot_radio::Duplex;
use twoslot_radio::board::{Paths, Radio, Transceiver, Tuning};

use super::bench::{Bench, DOWNLINK, UPLINK, build, symbols, tuning};

/// What cancels the simulated chip's carrier leakage.
const NULL: Sample = Sample::new(-819, 492);

struct Station {
    bench: Bench,
    radio: Radio,
    carrier: Hertz,
    received: BTreeMap<u64, Slot>,
}

impl Station {
    fn new(build: &Build, receive: Hertz, transmit: Hertz) -> Self {
        let (bench, mut tuning) = (Bench::new(build), tuning(receive, transmit));
        tuning.offset = NULL;
        bench.air(|air| air.record());
        let mut radio = bench.radio(&tuning, &Paths::core(build.target.roles[0]));
        radio.key().unwrap();
        Self {
            bench,
            radio,
            carrier: transmit,
            received: BTreeMap::new(),
        }
    }

    fn samples(&self) -> usize {
        (self.bench.seconds() * 48_000.0) as usize
    }

    fn run(&mut self) {
        self.radio.poll().unwrap();
        self.received.extend(
            self.radio
                .slots()
                .into_iter()
                .map(|heard| (heard.number, heard.slot)),
        );
    }

    fn radiated(&self, samples: std::ops::Range<usize>) -> Vec<Iq> {
        self.bench
            .air(|air| samples.map(|n| air.radiated(self.carrier, n)).collect())
    }

    /// Brings all that this has radiated to `other`, so many samples later, in noise at 20 dB.
    fn reach(&self, other: &Station, delay: usize) {
        let from = other.bench.air(|air| air.brought());
        let mut signal = vec![Iq::ZERO; delay.saturating_sub(from)];
        signal.extend(self.radiated(from.saturating_sub(delay)..self.samples() - 12));
        let heard = Channel::new(from as u64)
            .eb_n0_db(20.0)
            .level_db(-30.0)
            .apply(&signal);
        other.bench.air(|air| air.bring(self.carrier, &heard));
    }
}

fn dibits(slot: &Slot) -> Vec<u8> {
    slot.soft
        .chunks(2)
        .map(|bits| u8::from(bits[0] < 0) << 1 | u8::from(bits[1] < 0))
        .collect()
}

/// Where `template` best matches `signal`, to a fraction of a sample, whatever the carrier does.
fn find(signal: &[Iq], template: &[Iq]) -> f64 {
    let turns =
        |signal: &[Iq]| Vec::from_iter(signal.windows(3).map(|three| three[2] * three[0].conj()));
    let template = turns(template);
    let fit = |window: &[Iq]| {
        window
            .iter()
            .zip(&template)
            .map(|(a, b)| a * b.conj())
            .sum::<Iq>()
            .norm()
    };
    let fits = Vec::from_iter(turns(signal).windows(template.len()).map(fit));
    let best = (1..fits.len() - 1)
        .max_by(|&a, &b| fits[a].total_cmp(&fits[b]))
        .unwrap();
    let [early, peak, late] = [fits[best - 1], fits[best], fits[best + 1]];
    best as f64 + (late - early) / (2.0 * (2.0 * peak - early - late))
}

#[test]
fn base_and_subscriber_exchange_bursts_for_three_seconds_on_the_received_grid() {
    const SLOTS: usize = 120;
    const WARM_UP: usize = 8;
    let site = Build {
        clock_ppm: 35.0,
        reference_ppm: -0.8,
        ..build(Role::Base)
    };
    let mobile = Build {
        clock_ppm: -50.0,
        reference_ppm: 1.5,
        radio: Some(Reference::Fast),
        ..build(Role::Subscriber)
    };
    let (mut base, mut subscriber) = (
        Station::new(&site, UPLINK, DOWNLINK),
        Station::new(&mobile, DOWNLINK, UPLINK),
    );
    let (down, mut up) = (
        downlink(SLOTS, 1),
        uplink(SLOTS - 12, LogicalChannel::Zero, 1).dibits,
    );
    up = up
        .into_iter()
        .map(|(slot, burst)| (slot + 12, burst))
        .collect();

    // Slot `n` of the test is the base's slot `first + n`, and the subscriber's `n + shift`.
    let (first, mut shift, mut lit) = (base.radio.next_slot() + 2, None, false);
    let (mut down_queue, mut up_queue) = (down.dibits.iter().peekable(), up.iter().peekable());
    while base.radio.next_slot() < first + SLOTS as u64 + 4 {
        while let Some((&n, slot)) =
            down_queue.next_if(|&(&n, _)| first + (n as u64) < base.radio.next_slot() + 2)
        {
            base.radio.queue(first + n as u64, &symbols(slot)).unwrap();
        }
        base.run();
        base.reach(&subscriber, 0);
        while subscriber.samples() + 500 < base.samples() {
            subscriber.run();
        }
        // The subscriber runs behind, so its bursts arrive a whole slot later.
        subscriber.reach(&base, SLOT_SAMPLES);
        lit |= subscriber.bench.board().lights() == (true, true);

        let recognised = subscriber
            .received
            .iter()
            .find(|(_, slot)| dibits(slot) == down.dibits[&WARM_UP]);
        shift = shift.or(recognised.map(|(&number, _)| number as i64 - WARM_UP as i64));
        let Some(shift) = shift else { continue };
        let number = |n: usize| (n as i64 + shift) as u64;
        while let Some((&n, burst)) =
            up_queue.next_if(|&(&n, _)| number(n) < subscriber.radio.next_slot() + 3)
        {
            subscriber.radio.queue(number(n), &symbols(burst)).unwrap();
        }
    }

    let shift = shift.expect("the subscriber never heard the downlink");
    for n in WARM_UP..SLOTS - 1 {
        assert_eq!(
            dibits(&subscriber.received[&((n as i64 + shift) as u64)]),
            down.dibits[&n],
            "downlink slot {n}"
        );
    }
    for (&n, burst) in &up {
        assert_eq!(
            dibits(&base.received[&(first + n as u64 + 1)]),
            *burst,
            "uplink slot {n}"
        );
    }
    assert_eq!(base.received.len(), up.len());

    // Both are measured on the air, against the standard's formulas.
    let (downlink, uplink) = (
        base.radiated(0..base.samples()),
        subscriber.radiated(0..subscriber.samples()),
    );
    let began = downlink
        .iter()
        .position(|sample| sample.norm() > 0.5)
        .unwrap();
    let mut worst = 0.0_f64;
    for (&n, burst) in &up {
        let near = began + n * SLOT_SAMPLES - 30;
        let place = |air: &[Iq], template: &[Iq]| find(&air[near..][..SLOT_SAMPLES + 60], template);
        let first_peak = place(&downlink, &down.samples[n * SLOT_SAMPLES..][..SLOT_SAMPLES]);
        let late = (place(&uplink, &hcpm_burst(&symbols(burst).try_into().unwrap()))
            - (first_peak - 4.0))
            / 0.048;
        worst = worst.max(late.abs());
    }
    println!(
        "{} bursts start at most {worst:.1} us from their place",
        up.len()
    );
    assert!(worst < 25.0);
    assert!(lit, "the subscriber's LEDs never showed lock and transmit");
    for station in [base, subscriber] {
        assert_eq!(station.radio.losses(), Default::default());
        station.bench.assert_no_complaint();
    }
}

#[test]
fn both_roles_of_the_ulx3s_listen_at_once_and_equal_the_model() {
    let bench = Bench::new(&build(Role::D8psk));
    let mut paths = Paths::host();
    paths.listeners = vec![Role::Subscriber, Role::Base];
    let mut radio = bench.radio(&Tuning::receiving(UPLINK), &paths);
    let signal = [
        &uplink(4, LogicalChannel::One, 1).samples[SLOT_SAMPLES..],
        &downlink(4, 1).samples,
    ]
    .concat();
    let signal = [vec![Iq::ZERO; (bench.seconds() * 48e3) as usize], signal].concat();
    bench.air(|air| {
        air.bring(
            UPLINK,
            &Channel::new(1)
                .eb_n0_db(15.0)
                .level_db(-20.0)
                .apply(&signal),
        )
    });
    let mut samples = Vec::new();
    radio.receive(7 * SLOT_SAMPLES, &mut samples).unwrap();
    let heard = radio.slots();
    for role in paths.listeners {
        let mut expected = Vec::new();
        Core::new(role).receive(&samples, &mut expected);
        let slots = Vec::from_iter(
            heard
                .iter()
                .filter(|heard| heard.role == role)
                .map(|heard| heard.slot.clone()),
        );
        let reports =
            |slots: &[twoslot_model::Slot]| Vec::from_iter(slots.iter().map(|slot| slot.report));
        assert!(
            slots.iter().any(|slot| slot.report.signal()) && expected.starts_with(&slots),
            "{role:?}: {:?}, and the model {:?}",
            reports(&slots),
            reports(&expected)
        );
    }
}

#[test]
fn samples_pass_between_host_and_radio_both_ways_on_the_ulx3s() {
    let bench = Bench::new(&build(Role::D8psk));
    let tone = |hertz: f64, count: usize| {
        Vec::from_iter((0..count).map(|n| Iq::cis(std::f64::consts::TAU * hertz * n as f64 / 48e3)))
    };
    bench.air(|air| {
        air.bring(
            UPLINK,
            &Vec::from_iter(tone(1000.0, 48_000).iter().map(|s| s * 0.25)),
        )
    });
    bench.air(|air| air.record());
    let mut tuning: Tuning = tuning(UPLINK, DOWNLINK);
    tuning.offset = NULL;
    let mut radio = Transceiver::open(bench.open().unwrap(), &tuning).unwrap();
    let mut heard = Vec::new();
    for (n, block) in tone(-2000.0, 12 * 480).chunks(480).enumerate() {
        let mut received = [Default::default(); 480];
        let sent = Vec::from_iter(
            block
                .iter()
                .map(|s| twoslot_radio::Iq::new(s.re as f32, s.im as f32)),
        );
        radio.exchange(&sent, n < 7, &mut received).unwrap();
        heard.extend(received.map(|s| Iq::new(s.re.into(), s.im.into())));
    }
    assert!(!bench.keyed());

    // Amplitude and frequency. The mean of three samples takes out the receiver's own DC offset.
    let measure = |signal: &[Iq]| {
        let smooth = Vec::from_iter(
            signal
                .windows(3)
                .map(|three| three.iter().sum::<Iq>() / 3.0),
        );
        let turn = smooth
            .windows(2)
            .map(|pair| pair[1] * pair[0].conj())
            .sum::<Iq>()
            / smooth.len() as f64;
        (
            turn.norm().sqrt(),
            turn.arg() * 48e3 / std::f64::consts::TAU,
        )
    };
    let (level, hertz) = measure(&heard[100..]);
    assert!(
        (level - 0.25).abs() < 0.01 && (hertz - 1000.0).abs() < 20.0,
        "{level} at {hertz} Hz"
    );
    let radiated = bench.air(|air| Vec::from_iter((0..48_000).map(|n| air.radiated(DOWNLINK, n))));
    let on = Vec::from_iter(radiated.into_iter().filter(|sample| sample.norm() > 0.5));
    let (level, hertz) = measure(&on);
    assert!(on.len().abs_diff(7 * 480) <= 2, "{}", on.len());
    assert!(
        (level - 0.98).abs() < 0.02 && (hertz + 2000.0).abs() < 20.0,
        "{level} at {hertz} Hz"
    );
    bench.assert_no_complaint();
}
