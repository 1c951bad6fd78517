//! LTR-Net and PassPort beside plain LTR.

use std::time::Duration;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use twoslot_protocol::ltr::{Direction, Fields, Packet, PassPort, PassPortFields, Word};
use twoslot_radio::Block;
use twoslot_radio::ltr::{Received, Reception};
use twoslot_trunking::ltr::{CallChange, Monitor};

use super::{deviation, deviation_of, fm, noisy, receive, words};

fn passports(received: &Received) -> Vec<PassPort> {
    let word = |(_, reception): &(f64, Reception)| match reception {
        Reception::PassPort(found) => Some(found.word),
        _ => None,
    };
    received.events.iter().filter_map(word).collect()
}

fn calls(received: &Received) -> Vec<(Direction, CallChange)> {
    let mut monitors = [Direction::Outbound, Direction::Inbound].map(Monitor::new);
    let changes = words(received).into_iter().flat_map(|found| {
        let monitor = &mut monitors[usize::from(found.direction == Direction::Inbound)];
        let changes = monitor.hear(Duration::from_secs_f64(found.start), found.word);
        changes
            .into_iter()
            .map(move |change| (found.direction, change))
    });
    changes.collect()
}

fn random_passport(random: &mut Pcg64Mcg) -> PassPort {
    let [colour, channel, site, group, kind, free] =
        [2, 11, 7, 16, 4, 11].map(|bits| random.random::<u16>() >> (16 - bits));
    PassPort::new(PassPortFields {
        colour,
        channel,
        site,
        group,
        kind,
        free,
    })
    .unwrap()
}

fn sent(words: &[PassPort], baud: f64, cnr: f64) -> Received {
    let bits = Vec::from_iter(words.iter().map(|word| word.emit()));
    let signal = noisy(
        &fm(&deviation_of(&bits, 68, baud, 800.0, 600.0), 400.0),
        cnr,
    );
    receive(Block::Iq(&signal), None)
}

#[test]
fn passport_words_are_read_under_voice_at_any_bit_rate() {
    let mut random = Pcg64Mcg::seed_from_u64(68);
    for (baud, count) in [(300.0, 1), (295.5, 8), (297.6, 8), (304.5, 8)] {
        let words = Vec::from_iter((0..count).map(|_| random_passport(&mut random)));
        assert_eq!(passports(&sent(&words, baud, 15.0)), words, "{baud}");
    }
}

#[test]
fn a_passport_word_that_starts_like_an_ltr_call_makes_none() {
    let mut random = Pcg64Mcg::seed_from_u64(40);
    let is_call = |word: &PassPort| {
        let first = Word::parse((word.emit() >> 28) as u64).ok();
        let packet = first.and_then(|word| Packet::parse(word, Direction::of(word)));
        matches!(
            packet,
            Some(Packet::Collect { .. } | Packet::Request { .. })
        )
    };
    for (cnr, spacing) in [
        (20.0, 1),
        (20.0, 2),
        (20.0, 3),
        (6.0, 1),
        (4.0, 1),
        (6.0, 3),
    ] {
        let phantom = std::iter::repeat_with(|| random_passport(&mut random))
            .find(is_call)
            .unwrap();
        let word = |n| {
            if n % spacing == 0 {
                phantom
            } else {
                random_passport(&mut random)
            }
        };
        let received = sent(&Vec::from_iter((0..12).map(word)), 300.0, cnr);
        assert_eq!(calls(&received), [], "{cnr} {spacing}");
        assert!(cnr < 10.0 || passports(&received).len() == 12);
    }
}

#[test]
fn an_ltr_stream_that_holds_a_passport_word_stays_ltr() {
    let streams = (1..=20).flat_map(|home| {
        (1..=250).map(move |id| Fields {
            area: 0,
            goto: home,
            home,
            id,
            free: 1,
        })
    });
    let words_of = streams.map(|fields| Word::new(fields).unwrap().emit());
    let ambiguous = words_of
        .filter(|&word| PassPort::parse(u128::from(word) << 28 | u128::from(word >> 12)).is_some());
    let ambiguous = Vec::from_iter(ambiguous.take(3));
    assert_eq!(ambiguous.len(), 3);
    for word in ambiguous {
        let signal = noisy(&fm(&deviation(&[word; 12], 300.0, 800.0, 600.0), 0.0), 20.0);
        let received = receive(Block::Iq(&signal), None);
        assert_eq!((words(&received).len(), passports(&received)), (12, vec![]));
    }
}

#[test]
fn an_ltr_net_repeaters_call_is_outbound_though_it_looks_like_a_radios() {
    let word = |[goto, home, id, free]: [u8; 4]| {
        Word::new(Fields {
            area: 0,
            goto,
            home,
            id,
            free,
        })
        .unwrap()
        .emit()
    };
    let (site, call, end) = ([18, 28, 0, 7], [3, 5, 112, 31], [31, 5, 112, 31]);
    let signal = fm(
        &deviation(&[site, call, call, call, end].map(word), 300.0, 800.0, 0.0),
        0.0,
    );
    let found = calls(&receive(Block::Iq(&noisy(&signal, 20.0)), None));
    let [
        (Direction::Outbound, CallChange::Started(call)),
        (_, CallChange::Ended(_)),
    ] = found[..]
    else {
        panic!("{found:?}");
    };
    assert_eq!(
        (call.group.to_string(), call.repeater.number()),
        ("05-112".into(), 3)
    );
}
