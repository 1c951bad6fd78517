//! Our transmitter; and CTCSS, DCS, DTMF and voice.

use std::f64::consts::TAU;

use twoslot_protocol::ltr::{BitRate, Ctcss, Deviation, Direction, Key, Squelch, Word};
use twoslot_radio::ltr::{Emphasis, Received, Reception, Tones, Transmitter};
use twoslot_radio::{Block, Iq};

use super::{RATE, WORDS, band, deviation, fm, noisy, receive, speech};

fn transmitter(direction: Direction, deviation: Deviation) -> Transmitter {
    Transmitter::new(direction, deviation, BitRate::default(), Emphasis::Standard)
}

fn codes(received: &Received) -> Vec<String> {
    let code = |(_, reception): &(f64, Reception)| match reception {
        Reception::Squelch(Some(code)) => Some(code.to_string()),
        _ => None,
    };
    received.events.iter().filter_map(code).collect()
}

/// What a second of `low`, in hertz, is taken for under voice and noise.
fn heard(low: impl Fn(f64) -> f64) -> Vec<String> {
    let low = band(
        &Vec::from_iter((0..48_000).map(|n| low(f64::from(n) / RATE))),
        0.0,
        280.0,
    );
    let hertz = Vec::from_iter(
        low.iter()
            .zip(speech(48_000, 330.0, 2))
            .map(|(low, voice)| low + 600.0 * voice),
    );
    codes(&receive(Block::Iq(&noisy(&fm(&hertz, 700.0), 12.0)), None))
}

#[test]
fn words_are_sent_with_the_right_deviation_polarity_and_rate() {
    for (direction, width, one) in [
        (Direction::Outbound, Deviation::Narrow, 800.0),
        (Direction::Inbound, Deviation::Wide, -1000.0),
    ] {
        let (mut transmitter, mut samples) = (transmitter(direction, width), Vec::<Iq>::new());
        for _ in 0..3 {
            transmitter.send(Word::parse(WORDS[0]).unwrap());
            while !transmitter.ready() {
                samples.extend(transmitter.modulate(0.0));
            }
        }
        // The filters delay the bits by 9.4 ms.
        let hertz = |bit: usize| {
            let n = 451 + 80 + 160 * bit;
            f64::from((samples[n + 1] * samples[n].conj()).arg()) * RATE / TAU
        };
        assert_eq!(
            (40..80).fold(0, |word, bit| word << 1 | u64::from(hertz(bit) / one > 0.0)),
            WORDS[0]
        );
        assert!(
            (hertz(40 + 23) / one - 1.0).abs() < 0.03,
            "{}",
            hertz(40 + 23)
        );
    }
}

#[test]
fn every_ctcss_tone_is_told_from_its_neighbours() {
    for tone in Ctcss::all() {
        assert_eq!(
            heard(|t| 350.0 * (TAU * tone.hertz() * t).sin()),
            [format!("{:.1}", tone.hertz())]
        );
    }
}

#[test]
fn dcs_words_of_the_fact_sheet_are_named() {
    for (word, name) in [(0x763813, "D023"), (0x20F9EC, "D754"), (!0x763813, "D047")] {
        assert_eq!(
            heard(|t| if word >> ((t * 134.4) as usize % 23) & 1 == 1 {
                400.0
            } else {
                -400.0
            }),
            [name]
        );
    }
}

#[test]
fn words_are_not_taken_for_a_squelch_code() {
    assert_eq!(
        codes(&receive(
            Block::Iq(&fm(&deviation(&WORDS.repeat(5), 300.0, 800.0, 600.0), 0.0)),
            None
        )),
        [""; 0]
    );
}

#[test]
fn codes_and_keys_that_we_send_come_through_noise() {
    let keys = Key::sequence("0123456789ABCD*#00").unwrap();
    for code in ["67.0", "254.1", "D023", "D754"] {
        let mut transmitter = transmitter(Direction::Inbound, Deviation::Narrow);
        transmitter.key(Some(code.parse::<Squelch>().unwrap()));
        let samples =
            Vec::from_iter(Tones::keys(&keys).flat_map(|tone| transmitter.modulate(900.0 * tone)));
        let received = receive(Block::Iq(&noisy(&samples, 12.0)), None);
        assert_eq!(codes(&received), [code]);
        let pressed = received
            .events
            .iter()
            .filter_map(|(_, reception)| match reception {
                Reception::Key(key) => Some(*key),
                _ => None,
            });
        assert_eq!(Vec::from_iter(pressed), keys);
    }
}

#[test]
fn voice_comes_out_40_db_clear_of_the_data() {
    let data = deviation(&WORDS, 300.0, 800.0, 0.0);
    let rms = |tone: f64| {
        let hertz = Vec::from_iter(
            data.iter()
                .zip(0..)
                .map(|(data, n)| data + tone * (TAU * f64::from(n) / 48.0).sin()),
        );
        let voice = &receive(Block::Iq(&fm(&hertz, 300.0)), None).voice[1600..7200];
        (voice.iter().map(|x| x * x).sum::<f32>() / voice.len() as f32).sqrt()
    };
    assert!(
        (rms(1000.0) / 707.0 - 1.0).abs() < 0.03 && rms(0.0) < 7.0,
        "{} and {}",
        rms(1000.0),
        rms(0.0)
    );
}
