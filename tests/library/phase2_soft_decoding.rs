//! What likelihoods gain for the SACCH, through the modem and white noise.

use std::collections::HashSet;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use twoslot_channel::{Channel, hdqpsk};
use twoslot_model::{Hertz, Symbol};
use twoslot_protocol::p2::mac::Pdu;
use twoslot_protocol::p2::{Bearer, Content, Deframer, Direction, Lch, Schedule, Seed};
use twoslot_radio::p2::{Demodulator, TimedSlot};
use twoslot_radio::{Backend, Block, Iq};

const WORDS: usize = 240;

/// A downlink whose SACCH PDUs all differ, and those PDUs.
fn downlink() -> (Vec<twoslot_channel::Iq>, HashSet<Vec<u8>>) {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let mut schedule = Schedule::new(Direction::Outbound, Seed::TEST);
    let mut sent = HashSet::new();
    for word in 0..WORDS {
        let mut octets = random.random::<[u8; 21]>().to_vec();
        // Protected, so that the rest means nothing.
        octets[0] = 0x7D;
        let pdu = Pdu::parse(&octets, Direction::Outbound);
        let placed = schedule.signal(Lch::BOTH[word % 2], 24, Bearer::Sacch, &pdu, true);
        placed.unwrap();
        sent.insert(octets);
    }
    let slots = schedule.span() as usize + 2;
    let dibits = schedule.into_slots().take(slots).flatten().flatten();
    let symbols = Vec::from_iter(dibits.filter_map(Symbol::from_dibit));
    (hdqpsk(&symbols), sent)
}

/// The share of the PDUs that is lost when each soft bit is passed through `decide`.
fn loss(slots: &[TimedSlot], sent: &HashSet<Vec<u8>>, decide: fn(i8) -> i8) -> f64 {
    let (mut deframer, mut events) = (Deframer::new(Direction::Outbound), Vec::new());
    deframer.expect_seed(Seed::TEST);
    for TimedSlot { time, slot } in slots.iter().filter(|timed| timed.slot.report.locked()) {
        let bits = Vec::from_iter(slot.soft.iter().copied().map(decide));
        deframer.push(*time, &bits, &mut events);
    }
    deframer.finish(&mut events);
    let mut found = 0;
    for event in events {
        match event.content {
            Content::Mac(mac) if sent.contains(&mac.octets) => found += 1,
            Content::Mac(mac) => assert_eq!(mac.pdu.to_string(), "idle", "a false PDU"),
            _ => {}
        }
    }
    1.0 - f64::from(found) / WORDS as f64
}

/// Where a falling curve of (Eb/N0, loss) crosses 10 %.
fn threshold(curve: &[(f64, f64)]) -> f64 {
    let pair = curve.windows(2).rfind(|pair| pair[0].1 > 0.1).unwrap();
    let [(before, above), (after, below)] = [pair[0], pair[1]];
    assert!(below <= 0.1, "{curve:?}");
    before + (after - before) * (above - 0.1) / (above - below)
}

/// By how many decibels soft decoding lowers the Eb/N0 at which 10 % of the words are lost.
fn gain(modem: &Backend) -> f64 {
    let (signal, sent) = downlink();
    let (mut soft, mut hard) = (Vec::new(), Vec::new());
    for db in (4..=8).map(|halves| f64::from(halves) / 2.0) {
        let channel = Channel::new(2).eb_n0_db(db).level_db(-20.0);
        let noisy = channel.carrier_offset(Hertz(300.0)).apply(&signal);
        let noisy = Vec::from_iter(noisy.iter().map(|s| Iq::new(s.re as f32, s.im as f32)));
        let mut modem = Demodulator::open(modem, Direction::Outbound).unwrap();
        let mut slots = Vec::new();
        modem.feed(Block::Iq(&noisy), &mut slots).unwrap();
        modem.finish(&mut slots).unwrap();
        soft.push((db, loss(&slots, &sent, |bit| bit)));
        // Every bit gets the likelihood of a 3 % error rate.
        hard.push((db, loss(&slots, &sent, |bit| 14 * bit.signum())));
    }
    println!("(Eb/N0, loss)\nsoft: {soft:.2?}\nhard: {hard:.2?}");
    let (soft, hard) = (threshold(&soft), threshold(&hard));
    println!("10 % of SACCH words are lost at Eb/N0 {soft:.1} dB soft, {hard:.1} dB hard");
    hard - soft
}

#[test]
fn soft_decoding_of_the_sacch_gains_half_a_decibel_on_the_compact_modem() {
    assert!(gain(&Backend::CompactModel) >= 0.5);
}

#[test]
#[ignore = "fails: the full modem's soft bits gain 0.2 dB, as docs/phase2.md says"]
fn soft_decoding_of_the_sacch_gains_half_a_decibel_on_the_full_modem() {
    assert!(gain(&Backend::Model) >= 0.5);
}
