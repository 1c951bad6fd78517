//! Prints how like the speech that was sent the received speech is, against Eb/N0.

#[path = "../library/speech/likeness.rs"]
mod likeness;
#[path = "../library/speech/link.rs"]
mod link;

use twoslot_protocol::call::Codec;

const SEEDS: u64 = 4;

fn main() {
    println!(
        "phase, Doppler Hz, Eb/N0 dB, frames received %, by confidence, by the standard's rules"
    );
    for (phase, codec) in [(1, Codec::FullRate), (2, Codec::HalfRate)] {
        let link = link::Link::new(codec);
        let steady = [2.0, 3.0, 4.0, 5.0, 6.0, 8.0].map(|db| (0.0, db));
        let fading = [
            (10.0, 8.0),
            (10.0, 12.0),
            (10.0, 16.0),
            (80.0, 8.0),
            (80.0, 12.0),
        ];
        for (doppler, db) in steady.into_iter().chain(fading) {
            let mut sums = [0.0; 3];
            for seed in 1..=SEEDS {
                let frames = link.through(db, doppler, seed);
                let [ours, standard] = link.likeness(&frames);
                let share = 100.0 * frames.len() as f64 / codec.example_speech().len() as f64;
                sums = [sums[0] + share, sums[1] + ours, sums[2] + standard];
            }
            let [share, ours, standard] = sums.map(|sum| sum / SEEDS as f64);
            println!("{phase}, {doppler}, {db}, {share:.0}, {ours:.3}, {standard:.3}");
        }
    }
}
