//! Frames to levelled sound. Throughput is in frames, of which real time has 50 a second.

use std::hint::black_box;

use criterion::{Criterion, Throughput};
use twoslot_protocol::call::Codec;
use twoslot_vocoder::{Decoder, Leveller};

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let mut group = criterion.benchmark_group("8.64 s of speech");
    for codec in [Codec::FullRate, Codec::HalfRate] {
        let Ok(fresh) = Decoder::new(codec) else {
            continue;
        };
        let frames = codec.example_speech();
        group.throughput(Throughput::Elements(frames.len() as u64));
        group.bench_function(format!("{codec:?}"), |bencher| {
            bencher.iter(|| {
                let (mut decoder, mut leveller) = (fresh.clone(), Leveller::default());
                let mut sound = Vec::new();
                for frame in black_box(&frames) {
                    leveller.push(&decoder.decode(frame), &mut sound);
                }
                sound
            });
        });
    }
    group.finish();
    criterion.final_summary();
}
