//! Every way of running the model gives what the plain code gives.

use fearless_simd::Level;
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};
use twoslot_channel::quantize;
use twoslot_model::{Core, Hertz, Role, SLOT_SAMPLES, Sample};

use crate::bench::{BUILDS, channel, traffic};

/// Good, weak and clipped signals, with noise and the edges of the words between them.
fn ordeal(role: Role) -> Vec<Sample> {
    let mut rng = StdRng::seed_from_u64(1);
    let sent = traffic(role, 30, 1).samples;
    let mut samples = Vec::new();
    for (n, (db, level)) in [
        (20.0, -20.0),
        (3.0, -50.0),
        (15.0, 12.0),
        (30.0, -70.0),
        (12.0, -10.0),
    ]
    .into_iter()
    .enumerate()
    {
        let channel = channel(n as u64)
            .eb_n0_db(db)
            .level_db(level)
            .fading(Hertz(30.0))
            .mirrored(n % 2 == 1);
        samples.extend(quantize(
            &channel
                .echo([90e-6, 170e-6][n / 4], -1.0)
                .tone(Hertz(900.0), [-40.0, 3.0][n % 2])
                .apply(&sent),
        ));
        let mut edge = || {
            [
                rng.random(),
                i16::MIN,
                if rng.random() { i16::MAX } else { i16::MIN },
                0,
                i16::MAX,
            ][n]
        };
        samples.extend((0..4 * SLOT_SAMPLES).map(|_| Sample::new(edge(), edge())));
    }
    samples
}

/// The instruction sets that this processor has.
fn levels() -> Vec<Level> {
    let mut levels = vec![Level::new(), Level::baseline()];
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    levels.extend(
        [
            Level::new().as_sse4_2().map(Level::Sse4_2),
            Level::new().as_avx2().map(Level::Avx2),
        ]
        .into_iter()
        .flatten(),
    );
    levels
}

#[test]
fn each_instruction_set_gives_the_plain_bits_however_the_input_is_cut() {
    let mut rng = StdRng::seed_from_u64(2);
    for (role, build) in BUILDS
        .into_iter()
        .flat_map(|build| Role::ALL.map(|role| (role, build)))
    {
        let (samples, mut expected) = (ordeal(role), Vec::new());
        Core::with(role, build, None).receive(&samples, &mut expected);
        assert!(expected.len() > 30);
        for level in levels() {
            let (mut core, mut slots, mut rest) = (
                Core::with(role, build, Some(level)),
                Vec::new(),
                &samples[..],
            );
            while !rest.is_empty() {
                let length = rest.len().min(1 << rng.random_range(0..14));
                core.receive(rest.split_off(..length).unwrap(), &mut slots);
            }
            assert!(slots == expected, "{role:?}, {build:?} with {level:?}");
        }
    }
}
