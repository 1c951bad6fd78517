//! Whatever the site and the tuner, every call of the wanted site is heard whole.

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use twoslot_protocol::p1::Outbound;
use twoslot_radio::Iq;

use super::air::{Air, site};
use super::follow::named;
use super::{follow, heard};

const RATE: u32 = 480_000;
const CENTER: i64 = 851_050_000;

fn check(seed: u64) {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    // Eight channels on one raster, shared out between two sites.
    let spacing = *[12_500, 18_750, 25_000].choose(&mut random).unwrap();
    let mut raster = Vec::from_iter((-5..=5).map(|n| CENTER + n * spacing));
    raster.shuffle(&mut random);
    let [ours, theirs] = [0, 4].map(|first| std::array::from_fn(|n| raster[first + n]));

    // Each kind of broadcast but the band plan is first sent at a time of its own.
    let first: [f64; 3] = std::array::from_fn(|_| random.random_range(0.0..3.5));
    let order = |t: f64, message: &Outbound| {
        let due = match message {
            Outbound::RfssStatus { .. } => first[0],
            Outbound::NetworkStatus { .. } => first[1],
            Outbound::SecondaryControl { .. } => first[2],
            _ => 0.0,
        };
        Some(message.clone()).filter(|_| t >= due)
    };
    let fails = random.random_bool(0.6);
    let failure = if fails {
        r#"{ at = 5, action = "fail_control" }, { at = 7, action = "call", radio = 3 }"#
    } else {
        ""
    };
    let mut air = Air::of(&site(1, ours, 1, failure), RATE, CENTER as f64, order);
    if fails {
        // The site returns to its primary, after a silence.
        let silence = vec![Iq::ZERO; air.at(random.random_range(0.0..2.0))];
        air.samples = [&air.samples[..], &silence, &air.samples[..air.at(4.9)]].concat();
        air.calls
            .extend(Air::of(&site(1, ours, 1, ""), RATE, CENTER as f64, order).calls);
        air.calls.sort();
    }
    let has_neighbour = random.random_bool(0.6);
    if has_neighbour {
        let other = Air::of(
            &site(
                2,
                theirs,
                801,
                r#"{ at = 12, action = "call", radio = 801 }"#,
            ),
            RATE,
            CENTER as f64,
            order,
        );
        air = air.with(&other.samples, random.random_range(0.3..2.0), 0.0);
    }
    let (error, is_mirrored) = (
        random.random_range(-100e-6..100e-6) * CENTER as f64,
        random.random(),
    );
    air = air.shifted(error);
    air = if is_mirrored { air.mirrored() } else { air };
    air.samples.drain(..air.at(random.random_range(0.0..1.0)));
    let center = random.random_bool(0.75).then_some(CENTER as f64);
    let is_named = has_neighbour || random.random();

    let events = follow(
        air.play(center),
        if is_named {
            named(ours[0])
        } else {
            Default::default()
        },
    );
    let case = format!(
        "seed {seed}: {ours:?} {first:.1?}, fails {fails}, neighbour {has_neighbour}, {error:.0} Hz, mirrored {is_mirrored}, {center:?}, named {is_named}"
    );
    assert_eq!(heard(&events), air.calls, "{case}");
}

#[test]
fn every_call_that_the_wanted_site_grants_is_heard_whole() {
    (0..10).for_each(check);
}

#[test]
#[ignore = "`make soak` runs it"]
fn a_hundred_more_sites_and_tuners_lose_no_call() {
    let failed =
        Vec::from_iter((10..110).filter(|&seed| std::panic::catch_unwind(|| check(seed)).is_err()));
    assert_eq!(failed, [0u64; 0]);
}
