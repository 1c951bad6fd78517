//! Words from weak, distorted and absent signals.

use std::f64::consts::TAU;
use std::time::Duration;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use twoslot_protocol::ltr::Direction;
use twoslot_radio::ltr::{Emphasis, Polarity, Received, Receiver};
use twoslot_radio::{Block, Iq};
use twoslot_trunking::ltr::Monitor;

use super::{MARGIN, RATE, WORDS, deviation, fm, noisy, receive, speech, words};

const OUTBOUND: Option<Direction> = Some(Direction::Outbound);

/// The words that were heard in their place, and the others.
fn score(block: Block<'_>, sent: &[u64], baud: f64) -> (usize, usize) {
    let heard = words(&receive(block, OUTBOUND));
    let in_place = |start: f64| {
        sent.get(((start - MARGIN) * baud / 40.0).round() as usize)
            .copied()
    };
    let right = heard
        .iter()
        .filter(|word| in_place(word.start) == Some(word.word.emit()))
        .count();
    (right, heard.len() - right)
}

#[test]
fn at_1_db_95_percent_of_words_are_heard_and_under_one_in_a_thousand_is_wrong() {
    let sent = WORDS.repeat(160);
    let signal = noisy(&fm(&deviation(&sent, 300.0, 800.0, 600.0), 0.0), 1.0);
    let (right, wrong) = score(Block::Iq(&signal), &sent, 300.0);
    assert!(
        100 * right >= 95 * sent.len() && 1000 * wrong < right,
        "{right} right, {wrong} wrong"
    );
}

#[test]
fn a_tone_over_the_carrier_and_clicks_cost_few_words() {
    let sent = WORDS.repeat(20);
    let mut signal = noisy(&fm(&deviation(&sent, 300.0, 800.0, 600.0), 0.0), 15.0);
    let level = (signal.iter().map(|x| x.norm_sqr()).sum::<f32>() / signal.len() as f32).sqrt();
    for (n, sample) in signal.iter_mut().enumerate() {
        let tone = twoslot_radio::Iq::cis((TAU * 1700.0 * n as f64 / RATE % TAU) as f32);
        *sample += level * tone * if n % 479 == 0 { 30.0 } else { 2.0 };
    }
    let (right, wrong) = score(Block::Iq(&signal), &sent, 300.0);
    assert!(
        100 * right >= 95 * sent.len() && wrong == 0,
        "{right} right, {wrong} wrong"
    );
}

#[test]
fn at_10_db_99_percent_are_heard_with_rate_and_carrier_off_on_narrow_and_wide_channels() {
    let sent = WORDS.repeat(20);
    for (baud, offset, data, voice) in [
        (304.5, 1000.0, 800.0, 600.0),
        (295.5, -1000.0, 800.0, 600.0),
        (297.6, 2500.0, 800.0, 600.0),
        (300.0, 1000.0, 1000.0, 1400.0),
    ] {
        let signal = noisy(&fm(&deviation(&sent, baud, data, voice), offset), 10.0);
        let (right, wrong) = score(Block::Iq(&signal), &sent, baud);
        assert!(
            100 * right >= 99 * sent.len() && wrong == 0,
            "{baud}, {offset}: {right} right, {wrong} wrong"
        );
    }
}

#[test]
fn audio_is_read_through_the_droop_of_a_coupling_capacitor() {
    let sent = WORDS.repeat(15);
    let hertz = deviation(&sent, 300.0, 800.0, 600.0);
    for (corner, gain) in [(2.0, 1e-4), (10.0, -2e-6), (20.0, 1e-4), (30.0, -1e-4)] {
        let coupled = hertz.iter().scan(0.0, |charge, x| {
            *charge += (x - *charge) * TAU * corner / RATE;
            Some((gain * (x - *charge)) as f32)
        });
        let (right, wrong) = score(Block::Audio(&Vec::from_iter(coupled)), &sent, 300.0);
        assert!(
            100 * right >= 99 * sent.len() && wrong == 0,
            "{corner} Hz: {right} right, {wrong} wrong"
        );
    }
}

#[test]
fn direction_and_polarity_are_both_found() {
    // A published REQ as a radio sends it, and with its check complemented too.
    for (word, direction) in [
        (WORDS[2], Direction::Outbound),
        (0x53F5A22050, Direction::Inbound),
        (0x53F5A2202F, Direction::Inbound),
    ] {
        for (data, polarity) in [(800.0, Polarity::Normal), (-800.0, Polarity::Inverted)] {
            let signal = fm(&deviation(&[word; 3], 300.0, data, 600.0), 0.0);
            for expected in [None, Some(direction)] {
                let heard = words(&receive(Block::Iq(&signal), expected));
                assert_eq!(
                    Vec::from_iter(heard.iter().map(|word| (word.direction, word.polarity))),
                    [(direction, polarity); 3]
                );
            }
        }
    }
}

#[test]
fn one_idle_word_every_ten_seconds_is_heard_1_khz_off() {
    // The carrier comes on as the word begins, and the first bit is lost.
    let burst = &fm(&deviation(&WORDS[..1], 300.0, 800.0, 0.0), 1000.0)[4800 + 160..][..6400];
    let mut period = vec![Iq::ZERO; 480_000];
    period[100_000..][..burst.len()].copy_from_slice(burst);
    let heard = words(&receive(
        Block::Iq(&noisy(&period.repeat(6), 12.0)),
        OUTBOUND,
    ));
    assert_eq!(
        Vec::from_iter(heard.iter().map(|word| word.word.emit())),
        [WORDS[0]; 6]
    );
    assert!(
        heard
            .iter()
            .all(|word| (word.offset - 1000.0).abs() < 100.0),
        "{heard:?}"
    );
}

#[test]
fn stronger_neighbour_12_5_khz_away_is_neither_decoded_nor_in_the_way() {
    let own = fm(&deviation(&[WORDS[2]; 30], 300.0, 800.0, 600.0), 0.0);
    for offset in [12_500.0, -12_500.0] {
        let neighbour = fm(&deviation(&[WORDS[5]; 30], 300.0, 800.0, 600.0), offset);
        for (level, expected) in [(1.0, (30, 0)), (0.0, (0, 0))] {
            let both = Vec::from_iter(
                own.iter()
                    .zip(&neighbour)
                    .map(|(own, other)| level * own + 30.0 * other),
            );
            assert_eq!(
                score(Block::Iq(&noisy(&both, 30.0)), &[WORDS[2]; 30], 300.0),
                expected,
                "{offset}"
            );
        }
    }
}

/// The words and the calls that an hour gives, fed a minute at a time.
fn hour(mut minute: impl FnMut(&mut Receiver, &mut Received)) -> (usize, usize) {
    let (mut receiver, mut monitor) = (
        Receiver::new(OUTBOUND, None, Emphasis::Standard),
        Monitor::new(Direction::Outbound),
    );
    let (mut count, mut calls) = (0, 0);
    for _ in 0..60 {
        let mut received = Received::default();
        minute(&mut receiver, &mut received);
        for word in words(&received) {
            count += 1;
            calls += monitor
                .hear(Duration::from_secs_f64(word.start), word.word)
                .len();
        }
    }
    (count, calls)
}

#[test]
fn an_hour_of_noise_holds_no_call() {
    let mut random = Pcg64Mcg::seed_from_u64(3);
    let (words, calls) = hour(|receiver, received| {
        // The channel filter makes it Gaussian.
        let noise = Vec::from_iter(
            (0..60 * 48_000)
                .map(|_| Iq::new(random.random::<f32>() - 0.5, random.random::<f32>() - 0.5)),
        );
        receiver.feed(Block::Iq(&noise), received);
    });
    assert!(calls == 0 && words <= 2, "{words} words, {calls} calls");
}

#[test]
fn an_hour_of_speech_band_noise_holds_no_call() {
    // It reaches down into the data's band, as a voice does. Each minute mixes the two anew.
    let [first, second] = [4, 5].map(|seed| speech(60 * 48_000, 80.0, seed));
    let mut shift = 0;
    let (words, calls) = hour(|receiver, received| {
        shift += 47_111;
        let mixed = first
            .iter()
            .zip(second.iter().cycle().skip(shift))
            .map(|(a, b)| (0.1 * (a + b)) as f32);
        receiver.feed(Block::Audio(&Vec::from_iter(mixed)), received);
    });
    assert!(calls == 0 && words <= 2, "{words} words, {calls} calls");
}
