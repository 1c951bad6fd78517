//! Prints the Phase 1 receiver's word loss: the Eb/N0 at which it is 10 %, with soft and with hard
//! decoding, and its value in fading and echoes.

#[path = "../library/phase1/signals.rs"]
mod signals;

use signals::{BOTH, SOFT, Traffic, noisy, receive, through};
use twoslot_protocol::p1::FrameReader;
use twoslot_radio::{Block, Hertz, Iq};

const STEP_DB: f64 = 0.5;

/// The Eb/N0 at which a tenth of the words is lost, and the false words met on the way there.
fn threshold(traffic: &Traffic, sent: &[Iq], reader: FrameReader, mut db: f64) -> (f64, usize) {
    let (mut above, mut false_words) = (0.0, 0);
    loop {
        let channel = noisy(db, 1)
            .carrier_offset(Hertz(300.0))
            .clock_error_ppm(10.0);
        let (loss, wrong) = traffic.score(&receive(reader, Block::Iq(&through(&channel, sent))));
        false_words += wrong;
        if loss > 0.1 {
            return (db + STEP_DB * (loss - 0.1) / (loss - above), false_words);
        }
        (above, db) = (loss, db - STEP_DB);
    }
}

fn main() {
    let traffic = [
        ("TSBK", Traffic::control(400)),
        ("Link Control", Traffic::voice(600)),
    ];
    println!("word, modulation, hard dB, soft dB, gain dB, false words hard, false words soft");
    for (name, traffic) in &traffic {
        for modulation in BOTH {
            let sent = traffic.modulated(modulation);
            let (hard, false_hard) = threshold(traffic, &sent, SOFT.with_hard_decisions(), 6.0);
            let (soft, false_soft) =
                threshold(traffic, &sent, SOFT, (2.0 * hard).round() / 2.0 - 0.5);
            let gain = hard - soft;
            println!(
                "{name}, {modulation}, {hard:.1}, {soft:.1}, {gain:.1}, {false_hard}, {false_soft}"
            );
        }
    }

    println!("\nEb/N0 dB, Doppler Hz, echo us, modulation, TSBKs lost %, bit errors %");
    let traffic = &traffic[0].1;
    for (db, doppler, echo) in [
        (12.0, 6.0, 0.0),
        (12.0, 80.0, 0.0),
        (25.0, 10.0, 80.0),
        (25.0, 10.0, 125.0),
        (25.0, 10.0, 200.0),
    ] {
        for modulation in BOTH {
            let mut channel = noisy(db, 2)
                .fading(Hertz(doppler))
                .carrier_offset(Hertz(300.0));
            if echo > 0.0 {
                channel = channel.echo(echo * 1e-6, 0.0);
            }
            let frames = receive(
                SOFT,
                Block::Iq(&through(&channel, &traffic.modulated(modulation))),
            );
            let (loss, errors) = (
                100.0 * traffic.loss(&frames),
                100.0 * traffic.bit_errors(&frames),
            );
            println!("{db}, {doppler}, {echo}, {modulation}, {loss:.1}, {errors:.2}");
        }
    }
}
