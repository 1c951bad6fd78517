//! The Phase 1 modem through the channel simulator, and the faults that other receivers have.

mod signals;

use signals::{BOTH, SOFT, Traffic, noisy, receive, through};
use twoslot_channel::{Noise, Waveform};
use twoslot_protocol::codes::soft;
use twoslot_protocol::ids::Nac;
use twoslot_protocol::p1::Pattern;
use twoslot_radio::p1::{Modulation, Modulator, Receiver, Reception};
use twoslot_radio::{Block, Hertz, Iq, Kind};

fn narrow(samples: impl IntoIterator<Item = twoslot_channel::Iq>) -> Vec<Iq> {
    samples
        .into_iter()
        .map(|s| Iq::new(s.re as f32, s.im as f32))
        .collect()
}

fn hear(samples: &[Iq]) -> Vec<Reception> {
    receive(SOFT, Block::Iq(samples))
}

#[test]
fn the_modulators_equal_the_formulas() {
    let traffic = Traffic::control(2);
    for (modulation, waveform) in BOTH.into_iter().zip([Waveform::C4fm, Waveform::Cqpsk]) {
        let (ours, wanted) = (
            traffic.modulated(modulation),
            narrow(waveform.modulate(&traffic.dibits)),
        );
        let ours = &ours[10 * Modulator::EDGE_SYMBOLS + waveform.lead()..];
        let turn = ours[300] / wanted[300];
        let worst = (300..6900)
            .map(|n| (ours[n] - wanted[n] * turn).norm())
            .fold(0.0, f32::max);
        assert!(worst < 0.03, "{modulation}: {worst}");
    }
}

#[test]
fn the_modulation_is_told_from_the_signal() {
    let traffic = Traffic::control(8);
    for (waveform, modulation) in [
        (Waveform::C4fm, Modulation::C4fm),
        (Waveform::Cqpsk, Modulation::Cqpsk),
        (Waveform::CqpskWide, Modulation::Cqpsk),
    ] {
        let dibits = [&[0; 4], &traffic.dibits[..], &[0; 4]].concat();
        let frames = hear(&narrow(noisy(10.0, 1).apply(&waveform.modulate(&dibits))));
        assert_eq!(traffic.loss(&frames), 0.0, "{waveform:?}");
        assert!(
            frames
                .iter()
                .all(|frame| frame.modulation == Some(modulation)),
            "{waveform:?}"
        );
    }
}

#[test]
fn a_carrier_far_off_gives_the_same_words_and_is_reported() {
    let traffic = Traffic::control(8);
    for modulation in BOTH {
        for offset in [-2500.0, -1200.0, 600.0, 1500.0, 2400.0, 2500.0] {
            let channel = noisy(12.0, 1)
                .carrier_offset(Hertz(offset))
                .clock_error_ppm(offset / 50.0);
            let frames = hear(&through(&channel, &traffic.modulated(modulation)));
            assert_eq!(traffic.loss(&frames), 0.0, "{modulation} {offset}");
            assert!(
                frames
                    .iter()
                    .all(|frame| (frame.carrier_offset.0 - offset).abs() < 20.0)
            );
        }
    }
}

#[test]
fn any_mirroring_gives_the_same_words_and_is_reported() {
    let traffic = Traffic::control(8);
    for modulation in BOTH {
        let samples = through(
            &noisy(25.0, 1).carrier_offset(Hertz(400.0)),
            &traffic.modulated(modulation),
        );
        let conjugated = Vec::from_iter(samples.iter().map(Iq::conj));
        let swapped = Vec::from_iter(samples.iter().map(|s| Iq::new(s.im, s.re)));
        let audio = |gain: f32| {
            Vec::from_iter(
                samples
                    .windows(2)
                    .map(|p| gain * (p[1] * p[0].conj()).arg()),
            )
        };
        let (plain, negated) = (audio(0.01), audio(-0.3));
        for (block, mirrored) in [
            (Block::Iq(&samples), false),
            (Block::Iq(&conjugated), true),
            (Block::Iq(&swapped), true),
            (Block::Audio(&plain), false),
            (Block::Audio(&negated), true),
        ] {
            let frames = receive(SOFT, block);
            assert_eq!(traffic.loss(&frames), 0.0, "{modulation} {mirrored}");
            assert!(frames.iter().all(|frame| frame.mirrored == mirrored));
        }
    }
}

#[test]
fn a_step_of_the_carrier_or_dropped_samples_cost_one_frame() {
    let traffic = Traffic::control(20);
    for modulation in BOTH {
        let sent = through(&noisy(14.0, 1), &traffic.modulated(modulation));
        let (before, after) = sent.split_at(37_777);
        for step in [1200.0, 1500.0, -1500.0] {
            let moved = through(
                &twoslot_channel::Channel::new(1).carrier_offset(Hertz(step)),
                after,
            );
            assert!(
                traffic.loss(&hear(&[before, &moved].concat())) < 0.051,
                "{modulation} {step}"
            );
        }
        for dropped in [1, 3, 5, 10, 1003] {
            let loss = traffic.loss(&hear(&[before, &after[dropped..]].concat()));
            assert!(loss < 0.051, "{modulation} {dropped}: {loss}");
        }
    }
}

#[test]
fn a_signal_after_minutes_of_noise_is_heard_from_its_first_word() {
    let (mut receiver, mut frames) = (Receiver::new(Kind::Iq, SOFT), Vec::new());
    let mut noise = Noise::for_eb_n0_db(10.0, 1);
    for _ in 0..120 {
        receiver.feed(Block::Iq(&narrow(noise.by_ref().take(48_000))), &mut frames);
    }
    assert!(frames.is_empty());
    let traffic = Traffic::voice(4);
    let signal = through(&noisy(11.0, 2), &traffic.modulated(Modulation::C4fm));
    receiver.feed(Block::Iq(&signal), &mut frames);
    receiver.finish(&mut frames);
    assert_eq!(traffic.loss(&frames), 0.0);
}

#[test]
fn simulcast_echoes_are_equalized() {
    let traffic = Traffic::control(320);
    for modulation in BOTH {
        for echo in [80e-6, 125e-6] {
            let channel = noisy(25.0, 2)
                .fading(Hertz(10.0))
                .echo(echo, 0.0)
                .carrier_offset(Hertz(300.0));
            let frames = hear(&through(&channel, &traffic.modulated(modulation)));
            let (loss, errors) = (traffic.loss(&frames), traffic.bit_errors(&frames));
            assert!(
                loss < 0.02 && errors < 0.005,
                "{modulation} {echo}: {loss} {errors}"
            );
        }
    }
}

#[test]
fn a_steady_equal_echo_over_a_symbol_late_hides_no_sync_at_any_phase() {
    let traffic = Traffic::control(8);
    let sent = traffic.modulated(Modulation::Cqpsk);
    let loss = |seed: u64| {
        let channel = noisy(25.0, seed)
            .echo(220e-6, 0.0)
            .mirrored(seed.is_multiple_of(3));
        let carrier = Hertz((seed * 37 % 101) as f64 * 50.0 - 2500.0);
        let frames = hear(&through(&channel.carrier_offset(carrier), &sent));
        assert_eq!(frames.len(), 8, "seed {seed}");
        traffic.loss(&frames)
    };
    assert!((0..24).map(loss).sum::<f64>() / 24.0 < 0.03);
}

#[test]
fn a_tone_over_the_signal_and_clicks_cost_few_words() {
    let traffic = Traffic::control(60);
    for modulation in BOTH {
        for channel in [
            noisy(12.0, 1).tone(Hertz(1700.0), 6.0),
            noisy(12.0, 2).tone(Hertz(-430.0), 6.0),
            noisy(10.0, 3).impulses(100.0),
        ] {
            let loss = traffic.loss(&hear(&through(&channel, &traffic.modulated(modulation))));
            assert!(loss <= 0.05, "{modulation}, {channel:?}: {loss}");
        }
    }
}

#[test]
fn a_weak_signal_without_an_echo_is_not_taken_for_one_with() {
    let traffic = Traffic::control(200);
    let channel = noisy(6.0, 1).carrier_offset(Hertz(300.0));
    let loss = traffic.loss(&hear(&through(
        &channel,
        &traffic.modulated(Modulation::C4fm),
    )));
    assert!(loss < 0.015, "{loss}");
}

/// Soft decoding loses under a tenth of the words at a level 1 dB below one where hard loses more.
#[test]
fn soft_decoding_gains_a_decibel() {
    for (traffic, db) in [(Traffic::control(300), 4.35), (Traffic::voice(300), 3.0)] {
        let sent = traffic.modulated(Modulation::Cqpsk);
        let hard = receive(
            SOFT.with_hard_decisions(),
            Block::Iq(&through(&noisy(db, 1), &sent)),
        );
        let (hard, soft) = (
            traffic.score(&hard).0,
            traffic.loss(&hear(&through(&noisy(db - 1.0, 1), &sent))),
        );
        assert!(hard > 0.1 && soft < 0.1, "hard {hard}, soft {soft}");
    }
}

#[test]
fn the_calibration_pattern_is_received_as_it_was_sent() {
    let sent = Pattern::Calibration.dibits(Nac::DEFAULT).repeat(2);
    for modulation in BOTH {
        let traffic = Traffic {
            dibits: sent.clone(),
            words: Vec::new(),
        };
        let frames = hear(&through(&noisy(25.0, 1), &traffic.modulated(modulation)));
        let bits = frames.iter().flat_map(|frame| frame.soft.chunks(2));
        let got = Vec::from_iter(bits.map(|bits| soft::decide(bits) as u8));
        let wrong = Vec::from_iter(
            (0..sent.len())
                .filter(|&n| got.get(n) != sent.get(n))
                .take(20),
        );
        assert!(wrong.is_empty(), "{modulation}: {wrong:?}");
    }
}

#[test]
fn neither_the_size_of_blocks_nor_wild_samples_matter() {
    let traffic = Traffic::control(6);
    let wild =
        [f32::NAN, f32::INFINITY, f32::MAX, -1e20, 1e-40, 0.0].map(|x| [Iq::new(x, -x); 500]);
    let samples = [wild.as_flattened(), &traffic.modulated(Modulation::C4fm)].concat();
    for size in [1, 7, 4800] {
        let (mut receiver, mut frames) = (Receiver::new(Kind::Iq, SOFT), Vec::new());
        samples
            .chunks(size)
            .for_each(|block| receiver.feed(Block::Iq(block), &mut frames));
        receiver.finish(&mut frames);
        assert_eq!(traffic.loss(&frames), 0.0);
    }
}

#[test]
fn the_vector_code_gives_the_bits_of_the_plain() {
    let traffic = Traffic::control(12);
    for (modulation, db) in BOTH.into_iter().zip([9.0, 20.0]) {
        let channel = noisy(db, 3)
            .fading(Hertz(20.0))
            .echo(100e-6, 0.0)
            .carrier_offset(Hertz(-700.0));
        let samples = through(&channel, &traffic.modulated(modulation));
        let audio = Vec::from_iter(
            samples
                .windows(2)
                .map(|pair| (pair[1] * pair[0].conj()).arg()),
        );
        for (kind, block) in [
            (Kind::Iq, Block::Iq(&samples)),
            (Kind::Audio, Block::Audio(&audio)),
        ] {
            let [vector, plain] = [Receiver::new(kind, SOFT), Receiver::new(kind, SOFT).plain()]
                .map(|mut receiver| {
                    let mut frames = Vec::new();
                    receiver.feed(block, &mut frames);
                    Vec::from_iter(
                        frames
                            .into_iter()
                            .map(|frame| (frame.start, frame.soft, frame.quality_db)),
                    )
                });
            assert!(
                !plain.is_empty() && vector == plain,
                "{modulation} {kind:?}"
            );
        }
    }
}
