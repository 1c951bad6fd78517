//! An hour of a full LTR site at word level.

use criterion::{Criterion, SamplingMode};
use twoslot_trunking::ltr::{Case, Load};

fn main() {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    let mut group = criterion.benchmark_group("ltr busy hour, 20 repeaters, 1600 radios");
    group.sampling_mode(SamplingMode::Flat);
    // The second load offers 17 erlangs, and blocks.
    for calls_per_hour in [1.5, 3.0] {
        let mut load = Load::default();
        (load.repeaters, load.hours, load.calls_per_hour) = (20, 1.0, calls_per_hour);
        group.bench_function(
            format!("{calls_per_hour} conversations a radio"),
            |bencher| {
                bencher.iter(|| load.run(Case::Dispatch).expect("the settings are valid"));
            },
        );
    }
    group.finish();
    criterion.final_summary();
}
