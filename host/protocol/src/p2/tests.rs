//! Whole bursts and whole calls.

use std::time::Duration;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::Direction::{Inbound, Outbound};
use super::burst::{Burst, Reading};
use super::mac::{Pdu, PduKind};
use super::scrambler::Scrambler;
use super::testing::{dibits, noisy, octets, sure};
use super::*;
use crate::call::{CallIndication, Destination, Encryption, Talker, VoiceFrame};
use crate::ids::{AlgorithmId, GroupId, KeyId, UnitId};

const SEED: Seed = Seed::from_bits(0xBEE_0014_C293);
const OTHER_SEED: Seed = Seed::from_bits(0x920_650D_50D6);

type Slots = Vec<Option<Vec<u8>>>;

fn framed(direction: Direction, seed: u64, slot: usize, payload: &Payload) -> Vec<u8> {
    let mut framer = Framer::new(direction, Seed::from_bits(seed), [Usage::Traffic; 2]);
    (0..slot).for_each(|_| framer.skip());
    framer.burst(payload)
}

#[test]
fn published_signalling_bursts_are_built_and_read() {
    #[rustfmt::skip]
    let examples = [
        (Outbound, Bearer::Facch, 0xBEE_001F_C1F0, 4, 10, "9C0104561E0D06DD7C0031FC012A14807000",
         "A612BB52CF09E4946B9122161684BAEAC97FD55DDF5F577FB2C51D819BD3EBDB50349E1143D2EDF2"),
        (Outbound, Bearer::Sacch, 0xBEE_0016_4161, 10, 0, "7C8790038B900FFF3070FF409CFF409CFF409C0000",
         "7F7FF3DEAD618691A65D8823A1EDA3F05141B1ABF4B278EBBB5118C3BF14BE690684FDC1038CED0EB8D8D575D5"),
        (Inbound, Bearer::Facch, 0x000_0100_1001, 1, 0, "9C0100000100000100000000000000000000",
         "5F577D577FF3A678D3A78283D79D277B4879B3DC7016ADCADF9CC00E175DACBA8838D4E01C0494575688"),
    ];
    for (direction, bearer, seed, slot, first, pdu, air) in examples {
        let payload = Payload::Signalling {
            bearer,
            octets: octets(pdu),
            scrambled: true,
        };
        let built = framed(direction, seed, slot, &payload);
        assert_eq!(built[first..][..2 * air.len()], dibits(air), "{bearer}");

        let burst =
            Burst::new(direction, Duration::ZERO, &sure(&bearer::unpack(&built, 2))).unwrap();
        let state = burst.recover_state().unwrap();
        assert_eq!(
            Seed::behind(state, SlotNumber::wrapping(slot as i64), direction),
            Seed::from_bits(seed)
        );
        let Reading::Signalling { word, .. } = burst.read(Some(state)) else {
            panic!("{bearer}")
        };
        assert_eq!(word.data.octets, octets(pdu));
    }
}

#[test]
fn the_published_voice_burst_is_built_and_read() {
    let air = "2768AC26A7DCAE81DA096CE18D2A4BFFA3AF80E6D81A0C9B35ADBEC8D5CDE3A7389263B05BD278F4";
    let frames = [TONE, SILENCE, TONE, SILENCE];
    let [first, ..] = VoiceBurst::cycle(&frames, &Ess::CLEAR);
    let built = framed(Outbound, 0xBEE_0014_C293, 0, &Payload::Voice(first));
    assert_eq!(built[10..170], dibits(air));

    let burst = Burst::new(Outbound, Duration::ZERO, &sure(&bearer::unpack(&built, 2))).unwrap();
    let state = Scrambler::new(SEED, Outbound).state(SlotNumber::wrapping(0));
    let Reading::Voice(voice) = burst.read(Some(state)) else {
        panic!()
    };
    assert_eq!(voice.frames, frames);
}

fn transmission(lch: Lch, group: u64, frames: usize) -> Transmission {
    let mut rng = ChaCha8Rng::seed_from_u64(group);
    let frame = |_| VoiceFrame::HalfRate {
        bits: rng.random_range(0..1 << 49),
        errors: 0,
    };
    let (destination, source) = (
        Destination::Group(GroupId::masked(group)),
        UnitId::masked(100 * group),
    );
    let talker = Talker {
        destination,
        source,
        emergency: false,
        encrypted: false,
    };
    Transmission {
        lch,
        talker,
        ess: Ess::CLEAR,
        frames: (0..frames).map(frame).collect(),
    }
}

fn send(direction: Direction, seed: Seed, calls: &[(u64, &Transmission)]) -> Slots {
    let mut schedule = Schedule::new(direction, seed);
    calls
        .iter()
        .for_each(|&(from, call)| schedule.call(call, from));
    let span = schedule.span().next_multiple_of(48);
    schedule.into_slots().take(span as usize).collect()
}

fn receive(mut deframer: Deframer, slots: &[Option<Vec<u8>>], eb_n0_db: f64) -> Vec<Event> {
    let (mut rng, mut events) = (ChaCha8Rng::seed_from_u64(7), Vec::new());
    for (count, slot) in (0..).zip(slots) {
        if let Some(dibits) = slot {
            deframer.push(
                SLOT * count,
                &noisy(dibits, eb_n0_db, &mut rng),
                &mut events,
            );
        }
        deframer.tick(SLOT * count, &mut events);
    }
    deframer.finish(&mut events);
    assert!(events.is_sorted_by_key(|event| event.time));
    events
}

fn clean(direction: Direction, slots: &[Option<Vec<u8>>]) -> Vec<Event> {
    receive(Deframer::new(direction), slots, 12.0)
}

fn signs(events: &[Event], lch: Lch) -> impl Iterator<Item = CallIndication> {
    events
        .iter()
        .filter(move |event| event.lch == Some(lch))
        .filter_map(Event::sign)
}

fn voice(events: &[Event], lch: Lch) -> Vec<VoiceFrame> {
    let frame = |sign| {
        if let CallIndication::Voice(frame) = sign {
            Some(frame)
        } else {
            None
        }
    };
    signs(events, lch).filter_map(frame).collect()
}

fn systems(events: &[Event]) -> Vec<Seed> {
    let seed = |event: &Event| {
        if let Content::System(seed) = event.content {
            Some(seed)
        } else {
            None
        }
    };
    events.iter().filter_map(seed).collect()
}

fn pdus(events: &[Event]) -> impl Iterator<Item = (&Event, &Mac)> {
    events.iter().filter_map(|event| {
        if let Content::Mac(mac) = &event.content {
            Some((event, mac))
        } else {
            None
        }
    })
}

#[test]
fn two_calls_at_once_stay_on_their_own_channels_from_any_starting_slot() {
    let calls = [
        transmission(Lch::Zero, 1, 72),
        transmission(Lch::One, 2, 54),
    ];
    for direction in [Outbound, Inbound] {
        for from in 0..48 {
            let events = clean(
                direction,
                &send(direction, SEED, &[(from, &calls[0]), (from + 5, &calls[1])]),
            );
            assert_eq!(systems(&events), [SEED]);
            for call in &calls {
                assert_eq!(
                    voice(&events, call.lch),
                    call.frames,
                    "{direction:?} from {from}"
                );
                let talkers = Vec::from_iter(
                    signs(&events, call.lch).filter(|s| matches!(s, CallIndication::Talker(_))),
                );
                assert!(
                    !talkers.is_empty()
                        && talkers
                            .iter()
                            .all(|&sign| sign == CallIndication::Talker(call.talker))
                );
            }
        }
    }
}

#[test]
fn a_call_is_sent_in_the_standard_order_with_true_offsets() {
    let events = clean(
        Outbound,
        &send(Outbound, SEED, &[(4, &transmission(Lch::Zero, 1, 36))]),
    );
    let of_call = pdus(&events).filter(|(_, mac)| mac.pdu.kind != PduKind::Idle);
    let sent = of_call.map(|(event, mac)| {
        (
            event.time.as_millis() / 30,
            mac.pdu.kind.name(),
            mac.pdu.offset,
        )
    });
    let expected = [
        (4, "active", 2),
        (6, "ptt", 1),
        (8, "ptt", 0),
        (11, "active", 0),
        (23, "active", 0),
        (35, "hangtime", 7),
        (36, "hangtime", 7),
        (38, "hangtime", 7),
        (40, "end_ptt", 7),
        (42, "end_ptt", 7),
    ];
    assert_eq!(Vec::from_iter(sent), expected);
}

#[test]
fn an_uplink_too_short_for_a_sacch_is_placed_by_its_colour_code() {
    for lch in Lch::BOTH {
        let call = transmission(lch, 3, 4);
        let events = clean(Inbound, &send(Inbound, SEED, &[(0, &call)]));
        assert_eq!(
            (systems(&events), voice(&events, lch)),
            (vec![SEED], call.frames)
        );
    }
}

#[test]
fn a_lone_uplink_burst_is_read_but_names_no_system_or_channel() {
    let slots = send(Inbound, SEED, &[(0, &transmission(Lch::One, 3, 4))]);
    let events = clean(Inbound, &slots[..1]);
    let [(event, mac)] = Vec::from_iter(pdus(&events))[..] else {
        panic!("{events:?}")
    };
    assert_eq!(
        (mac.pdu.kind, event.lch, systems(&events)),
        (PduKind::Ptt, None, vec![])
    );
}

#[test]
fn voice_that_waited_for_the_seed_is_decoded() {
    let call = transmission(Lch::Zero, 1, 90);
    for direction in [Outbound, Inbound] {
        let slots = Vec::from_iter(Pattern::Tone.slots(direction, SEED, call.lch).take(24));
        assert_eq!(voice(&clean(direction, &slots), call.lch), [TONE; 36]);
    }
}

#[test]
fn a_wrong_seed_invents_nothing_and_gives_way_to_the_right_one() {
    let call = transmission(Lch::One, 4, 90);
    for direction in [Outbound, Inbound] {
        let slots = send(direction, SEED, &[(0, &call)]);
        for expected in [SEED, OTHER_SEED, Seed::from_bits(0xBEE_0014_C292)] {
            let mut deframer = Deframer::new(direction);
            deframer.expect_seed(expected);
            assert_eq!(receive(deframer, &slots, 12.0), clean(direction, &slots));
        }
    }
}

#[test]
fn two_systems_that_alternate_are_told_apart() {
    let call = transmission(Lch::Zero, 5, 36);
    let seeds = [SEED, OTHER_SEED, SEED];
    for direction in [Outbound, Inbound] {
        let events = clean(
            direction,
            &seeds
                .map(|seed| send(direction, seed, &[(0, &call)]))
                .concat(),
        );
        assert_eq!(systems(&events), seeds);
        assert_eq!(voice(&events, Lch::Zero), call.frames.repeat(3));
        for event in events {
            assert_eq!(
                event.nac,
                Some(seeds[event.time.as_millis() as usize / 1440].nac)
            );
        }
    }
}

#[test]
fn whole_slots_dropped_cost_only_the_bursts_around_the_jump() {
    let calls = [
        transmission(Lch::Zero, 1, 144),
        transmission(Lch::One, 2, 144),
    ];
    for dropped in 1..12 {
        let mut slots = send(Outbound, SEED, &[(0, &calls[0]), (0, &calls[1])]);
        slots.drain(30..30 + dropped);
        let events = clean(Outbound, &slots);
        assert_eq!(systems(&events), [SEED]);
        for call in &calls {
            let heard = voice(&events, call.lch);
            assert!(
                heard.iter().all(|frame| call.frames.contains(frame)),
                "{dropped} dropped"
            );
            assert!(heard.len() >= 144 - 2 * dropped - 12);
        }
    }
}

#[test]
fn the_encryption_sync_is_read_in_each_cycle() {
    let mut call = transmission(Lch::One, 6, 54);
    call.ess.encryption = Encryption {
        algorithm: AlgorithmId::masked(0xAA),
        key: KeyId::masked(7),
    };
    for direction in [Outbound, Inbound] {
        let events = clean(direction, &send(direction, SEED, &[(3, &call)]));
        assert_eq!(
            events
                .iter()
                .filter(|event| event.content == Content::Ess(call.ess))
                .count(),
            3
        );
    }
}

#[test]
fn a_clear_control_channel_gives_its_seed_in_the_network_status() {
    let status = Pdu::parse(&octets("1C7B04927151F8825A70002C08078888888888"), Outbound);
    let seed = Seed::from_bits(0x927_151F_802C);
    let mut schedule = Schedule::new(Outbound, seed);
    for lch in Lch::BOTH {
        schedule
            .signal(lch, 6, Bearer::Lcch, &status, false)
            .unwrap();
    }
    let events = clean(Outbound, &Vec::from_iter(schedule.into_slots().take(12)));
    assert_eq!(systems(&events), [seed]);
    assert_eq!(
        pdus(&events)
            .filter(|(e, mac)| mac.bearer == Bearer::Lcch && e.nac == Some(seed.nac))
            .count(),
        12
    );
}

#[test]
fn weak_signals_lose_words_but_give_no_false_ones() {
    let call = transmission(Lch::Zero, 7, 900);
    for direction in [Outbound, Inbound] {
        let slots = send(direction, SEED, &[(0, &call)]);
        let sent = clean(direction, &slots);
        let mut counts = Vec::new();
        for eb_n0_db in [3.0, 1.5, 0.5, -1.0] {
            let events = receive(Deframer::new(direction), &slots, eb_n0_db);
            assert!(systems(&events).iter().all(|&seed| seed == SEED));
            for (event, mac) in pdus(&events) {
                let same = |(e, m): (&Event, &Mac)| {
                    (e.time, &m.octets) == (event.time, &mac.octets)
                        && event.lch.is_none_or(|lch| e.lch == Some(lch))
                };
                assert!(pdus(&sent).any(same), "{event:?}");
            }
            counts.push(pdus(&events).count());
        }
        assert!(
            counts[0] * 10 >= pdus(&sent).count() * 9 && counts[3] < counts[0],
            "{counts:?}"
        );
    }
}

#[test]
fn random_bits_give_no_event_even_with_a_seed_and_true_isch_words() {
    let mut rng = ChaCha8Rng::seed_from_u64(8);
    for direction in [Outbound, Inbound] {
        let mut slots = Vec::from_iter(Pattern::Tone.slots(direction, SEED, Lch::Zero).take(2000));
        for dibits in slots.iter_mut().flatten() {
            let end = dibits.len() - 10;
            dibits[10..end].fill_with(|| rng.random_range(0..4));
        }
        let mut deframer = Deframer::new(direction);
        deframer.expect_seed(SEED);
        assert_eq!(receive(deframer, &slots, 8.0), []);
    }
}

#[test]
fn the_calibration_pattern_differs_from_the_tone_in_one_bit_of_twenty() {
    for direction in [Outbound, Inbound] {
        let bits = |pattern: Pattern| {
            let dibits = pattern
                .slots(direction, Seed::TEST, Lch::Zero)
                .take(48)
                .flatten()
                .flatten();
            bearer::unpack(&Vec::from_iter(dibits), 2)
        };
        let (tone, calibration) = (bits(Pattern::Tone), bits(Pattern::Calibration));
        assert_eq!(
            tone.len(),
            if direction == Outbound {
                48 * 360
            } else {
                23 * 336
            }
        );
        assert!((0..tone.len()).all(|n| (tone[n] != calibration[n]) == (n % 20 == 19)));
    }
}
