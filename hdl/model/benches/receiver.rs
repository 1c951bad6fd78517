//! The receivers' speed and memory. An element is a second of signal, so that the throughput reads
//! as a multiple of real time.

use criterion::{Criterion, Throughput};
use twoslot_channel::{Channel, Iq, LogicalChannel, Waveform, downlink, quantize, uplink};
use twoslot_model::{Build, Core, Hertz, Role, SLOT_SAMPLES, Sample};

/// Three ultraframes, so that the signal can be repeated without a break in its slots.
const SLOTS: usize = 144;
const SECONDS: f64 = SLOTS as f64 * 0.03;

fn signals() -> [(&'static str, Role, Vec<Sample>); 5] {
    let heard = |sent: &[Iq]| {
        quantize(
            &Channel::new(1)
                .carrier_offset(Hertz(125.0))
                .eb_n0_db(10.0)
                .level_db(-20.0)
                .apply(sent),
        )
    };
    let [one, other] =
        [LogicalChannel::Zero, LogicalChannel::One].map(|lch| uplink(SLOTS, lch, 1).samples);
    let tribits = Vec::from_iter(
        (0..120 * SLOTS as u32)
            .map(|n| (n.wrapping_mul(n).wrapping_mul(2_654_435_761) >> 29) as u8),
    );
    let empty = heard(&vec![Iq::ZERO; SLOTS * SLOT_SAMPLES]);
    [
        (
            "downlink",
            Role::Subscriber,
            heard(&downlink(SLOTS, 1).samples),
        ),
        (
            "uplink of two radios",
            Role::Base,
            heard(&Vec::from_iter(one.iter().zip(other).map(|(a, b)| a + b))),
        ),
        (
            "H-D8PSK",
            Role::D8psk,
            heard(&Waveform::Hd8psk.modulate(&tribits)),
        ),
        ("empty downlink", Role::Subscriber, empty.clone()),
        ("empty uplink", Role::Base, empty),
    ]
}

fn receive(core: &mut Core, samples: &[Sample]) -> usize {
    let mut slots = Vec::new();
    samples
        .chunks(4800)
        .for_each(|block| core.receive(block, &mut slots));
    slots.len()
}

/// The most memory that the process has had, where the system tells.
fn peak_memory() -> Option<String> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    Some(
        status
            .lines()
            .find_map(|line| line.strip_prefix("VmHWM:"))?
            .trim()
            .into(),
    )
}

fn receivers(criterion: &mut Criterion) {
    let signals = signals();
    let (_, role, samples) = &signals[0];
    let mut core = Core::of_build(*role, Build::Full);
    for minutes in [1, 10] {
        (0..(60.0 * f64::from(minutes) / SECONDS) as usize)
            .for_each(|_| assert!(receive(&mut core, samples) > 0));
        peak_memory().inspect(|peak| {
            println!("peak memory after {minutes} more minutes of downlink: {peak}")
        });
    }

    for (name, role, samples) in signals {
        // Whole seconds, as the throughput takes no fraction.
        let samples = &samples[..4 * 48_000];
        let mut group = criterion.benchmark_group(name);
        group.throughput(Throughput::Elements(4)).sample_size(20);
        group
            .warm_up_time(std::time::Duration::from_millis(300))
            .measurement_time(std::time::Duration::from_secs(2));
        for build in [Build::Full, Build::Compact] {
            group.bench_function(format!("{}, vector", build.name()), |bench| {
                bench.iter(|| receive(&mut Core::of_build(role, build), samples))
            });
            group.bench_function(format!("{}, plain", build.name()), |bench| {
                bench.iter(|| receive(&mut Core::with(role, build, None), samples))
            });
        }
        group.finish();
    }
}

fn main() {
    receivers(&mut Criterion::default().configure_from_args());
}
