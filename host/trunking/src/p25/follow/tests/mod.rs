mod messages;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use twoslot_protocol::call::{Destination, Encryption, Talker};
use twoslot_protocol::ids::{AlgorithmId, Channel, KeyId, UnitId};
use twoslot_protocol::lc::Lc;
use twoslot_protocol::message::{
    Bandwidth, ChannelType, Outcome, Raster, ServiceOptions, from_hex,
};
use twoslot_protocol::p1::{Direction, Outbound, Tsbk};
use twoslot_protocol::p2::mac::{Alias, MacMessage, Pdu, PduKind, Tdma};
use twoslot_protocol::p2::{self, Ess, SLOT, TONE};

use super::*;
use crate::calls::{Change, Tracker};
use crate::p25::Phase;
use crate::p25::site::tests::{Run, random_site, run, site_file};

const OUT: p2::Direction = p2::Direction::Outbound;
const EVERYWHERE: Option<RangeInclusive<Frequency>> = Some(Frequency(0)..=Frequency(i64::MAX));
const CARRIER: Carrier = Carrier {
    frequency: Frequency(851_012_500),
    phase: Phase::Two,
};

fn at(seconds: f64) -> Duration {
    Duration::from_secs_f64(seconds)
}

fn block(hex: &str) -> Message {
    let block = Tsbk::parse(
        from_hex(hex).unwrap().try_into().unwrap(),
        Direction::Outbound,
    )
    .unwrap();
    Message::Outbound(block.outbound_message().unwrap().clone())
}

fn raster() -> Raster {
    Raster::coarse(
        Frequency(851_006_250),
        Frequency(6250),
        Frequency(-45_000_000),
    )
    .unwrap()
}

fn talker(group: u64, source: u64) -> Talker {
    let destination = Destination::Group(GroupId::masked(group));
    Talker {
        destination,
        source: UnitId::masked(source),
        emergency: false,
        encrypted: false,
    }
}

/// A follower that knows the band of [`CARRIER`], whose channels are 1-2 and 1-3.
struct Bench(Follower);

impl Bench {
    fn new(reach: Option<RangeInclusive<Frequency>>) -> Self {
        let mut bench = Self(Follower::new(BTreeMap::from([(
            GroupId::masked(666),
            Interest::LockedOut,
        )])));
        bench.0.set_reach(reach);
        bench.control(
            0.0,
            Outbound::IdentifierUpdateTdma {
                identifier: 1,
                channel_type: ChannelType::PHASE_2,
                raster: raster(),
            },
        );
        bench
    }

    fn control(&mut self, time: f64, block: Outbound) {
        self.0
            .control(at(time), Some(Nac::DEFAULT), &Message::Outbound(block));
        self.0.tick(at(time));
    }

    fn grant(&mut self, time: f64, lch: u64, group: u64, source: u64) {
        let (options, channel) = (ServiceOptions::default(), Channel::masked(0x1002 + lch));
        let (group, source) = (GroupId::masked(group), UnitId::masked(source));
        self.control(
            time,
            Outbound::GroupVoiceGrant {
                options,
                channel,
                group,
                source,
            },
        );
    }

    fn pdu(&mut self, time: f64, pdu: Pdu) {
        self.0
            .traffic(at(time), CARRIER, Some(0), &Message::Pdu(pdu));
    }

    fn voice(&mut self, time: f64) {
        self.0
            .traffic(at(time), CARRIER, Some(0), &Message::Voice(TONE));
    }

    fn ended(mut self) -> Vec<Call> {
        self.0.finish(at(100.0));
        whole_calls(self.0.reports())
    }
}

/// The calls as they ended, once each is seen to have one start, its voice and one end.
fn whole_calls(reports: Vec<(Duration, Report)>) -> Vec<Call> {
    assert!(reports.is_sorted_by_key(|&(time, _)| time));
    let (mut open, mut ended) = (BTreeMap::new(), Vec::new());
    for (_, report) in reports {
        match report {
            Report::Started(call) => assert!(open.insert(call.number, 0).is_none()),
            Report::Voice(number, _) => *open.get_mut(&number).unwrap() += 1,
            Report::Ended(call, _) => {
                assert_eq!(open.remove(&call.number), Some(call.details.frames));
                ended.push(call);
            }
            _ => {}
        }
    }
    assert!(open.is_empty());
    ended
}

/// Group, source and frames.
fn brief(calls: &[Call]) -> Vec<(u16, u32, u32)> {
    let brief = |call: &Call| {
        (
            call.group().unwrap_or_default().get(),
            call.details.source.unwrap_or_default().get(),
            call.details.frames,
        )
    };
    calls.iter().map(brief).collect()
}

#[test]
fn a_grant_before_its_identifier_waits_for_its_frequency() {
    let mut bench = Bench::new(EVERYWHERE);
    bench
        .0
        .control(at(1.0), None, &block("02000191253101912531742F"));
    bench.0.tick(at(6.0));
    assert!(bench.0.calls().next().is_none() && bench.0.wanted().is_empty());
    let bandwidth = Bandwidth::Known(Frequency(12_500));
    bench.control(
        7.0,
        Outbound::IdentifierUpdate {
            identifier: 0,
            bandwidth,
            raster: raster(),
        },
    );
    let calls = bench.ended();
    assert_eq!(brief(&calls), [(9521, 0, 0)]);
    assert_eq!(calls[0].place.unwrap().downlink, Frequency(853_512_500));
}

#[test]
fn a_grant_whose_identifier_never_comes_has_no_frequency() {
    let mut bench = Bench::new(EVERYWHERE);
    bench
        .0
        .control(at(1.0), None, &block("02000191253101912531742F"));
    assert_eq!(
        Vec::from_iter(bench.ended().iter().map(|call| call.place)),
        [None]
    );
}

#[test]
fn grants_outside_the_band_are_calls_that_last_as_long_as_their_updates() {
    let mut bench = Bench::new(Some(Frequency(0)..=Frequency(1)));
    for (time, lch, group, source) in [
        (1.0, 0, 10, 1),
        (1.1, 0, 10, 1),
        (3.0, 0, 10, 0),
        (4.0, 0, 10, 2),
        (5.0, 1, 10, 3),
        (6.0, 1, 20, 4),
        (7.5, 1, 20, 0),
        (8.5, 1, 20, 4),
    ] {
        bench.grant(time, lch, group, source);
        assert_eq!(bench.0.calls().count(), 1);
    }
    assert!(bench.0.wanted().is_empty());
    bench.0.tick(at(11.5));
    assert_eq!(bench.0.calls().count(), 0);
    let calls = bench.ended();
    assert_eq!(
        brief(&calls),
        [(10, 1, 0), (10, 2, 0), (10, 3, 0), (20, 4, 0), (20, 4, 0)]
    );
    assert_eq!(calls[0].details.duration, at(2.0));
}

#[test]
fn a_call_that_is_heard_late_is_still_one_call() {
    let mut bench = Bench::new(EVERYWHERE);
    (1..5).for_each(|time| bench.grant(time.into(), 0, 10, 1));
    assert_eq!(
        (bench.0.calls().count(), bench.0.wanted()),
        (1, [CARRIER].into())
    );
    bench.pdu(4.5, Pdu::active(&talker(10, 1), OUT, 0));
    bench.voice(4.6);
    assert_eq!(brief(&bench.ended()), [(10, 1, 1)]);
}

#[test]
fn null_messages_and_an_end_from_nobody_neither_cut_a_call_nor_change_its_talker() {
    for nobody in [UnitId::ALL, UnitId::NONE] {
        let mut bench = Bench::new(EVERYWHERE);
        bench.grant(1.0, 0, 10, 1);
        bench.pdu(1.2, Pdu::push_to_talk(&talker(10, 1), &Ess::CLEAR, 0));
        bench.voice(1.3);
        bench.pdu(1.4, Pdu::parse(&[0x80; 1], OUT));
        bench.pdu(1.5, Pdu::active(&talker(0, 0), OUT, 0));
        bench.voice(1.6);
        let end = Talker {
            source: nobody,
            ..talker(10, 0)
        };
        bench.pdu(1.7, Pdu::end(&end, p2::Direction::Inbound, Nac::DEFAULT));
        bench.grant(1.8, 0, 10, 0);
        assert_eq!(brief(&bench.ended()), [(10, 1, 2)]);
    }
}

#[test]
fn a_clear_call_after_an_encrypted_one_is_clear() {
    let mut bench = Bench::new(EVERYWHERE);
    let aes = Encryption {
        algorithm: AlgorithmId::masked(0x84),
        key: KeyId::masked(1),
    };
    for (source, encryption) in [(1, aes), (2, Encryption::NONE)] {
        let time = source as f64;
        bench.grant(time, 0, 10, source);
        bench.pdu(
            time + 0.2,
            Pdu::push_to_talk(
                &talker(10, source),
                &Ess {
                    encryption,
                    ..Ess::CLEAR
                },
                0,
            ),
        );
        bench.voice(time + 0.3);
    }
    let calls = bench.ended();
    assert_eq!(brief(&calls), [(10, 1, 1), (10, 2, 1)]);
    assert_eq!(
        [calls[0].details.encrypted, calls[1].details.encrypted],
        [true, false]
    );
}

#[test]
fn a_locked_out_group_is_neither_followed_nor_logged_even_beside_another() {
    let mut bench = Bench::new(EVERYWHERE);
    bench.grant(1.0, 0, 666, 1);
    assert!(bench.0.wanted().is_empty());
    bench.grant(1.1, 1, 10, 2);
    bench.pdu(1.2, Pdu::active(&talker(666, 1), OUT, 0));
    bench.voice(1.3);
    assert_eq!(brief(&bench.ended()), [(10, 2, 0)]);
}

#[test]
fn off_air_blocks_give_the_site_its_neighbours_and_its_patches() {
    let mut follower = Follower::default();
    let blocks = [
        "BB0000BEE0014C2114708D39",
        "3400259900320487AB00861B",
        "3A0000314C0509211470964C",
        "3C0000314C051E2438700702",
        "B900050921380421380439F8",
        "00905F085EDA5EDA5EDA2170",
        "B0A475FF560000804ED40C27",
    ];
    for hex in blocks.iter().chain(&blocks) {
        follower.control(at(1.0), Nac::new(0x140), &block(hex));
    }
    assert_eq!(
        follower.reports().len(),
        blocks.len(),
        "each is reported once"
    );
    let survey = follower.survey();
    assert_eq!(survey.seed().unwrap().to_string(), "BEE00/14C/140");
    let (site, control) = survey.site().unwrap();
    assert_eq!((site.rfss, site.site), (5, 9));
    assert_eq!(
        survey.band_plan().locate(control).unwrap().downlink,
        Frequency(381_725_000)
    );
    assert_eq!(
        Vec::from_iter(survey.neighbours().map(|neighbour| neighbour.site.site)),
        [30]
    );
    assert_eq!(
        Vec::from_iter(survey.secondaries()),
        [Channel::masked(0x2138)]
    );
    let patches = [0x5F08, 0xFF56].map(|supergroup| survey.patched(GroupId::masked(supergroup)));
    assert_eq!(
        patches,
        [[GroupId::masked(0x5EDA)], [GroupId::masked(0x4ED4)]]
    );
    follower.tick(at(40.0));
    assert_eq!(
        (
            follower.survey().patches().count(),
            follower.reports().len()
        ),
        (0, 2)
    );
}

#[test]
fn an_alias_from_the_air_cannot_control_a_terminal() {
    let mut bench = Bench::new(EVERYWHERE);
    bench.grant(1.0, 0, 10, 1);
    bench.pdu(1.2, Pdu::active(&talker(10, 1), OUT, 0));
    bench.voice(1.3);
    let alias = MacMessage::new(
        Tdma::HarrisAlias {
            text: Alias(*b"\x1b[2JUnit\r\x9b9\0\0\0"),
        },
        OUT,
    );
    bench.pdu(1.4, Pdu::new(PduKind::Active, 0, vec![alias.unwrap()]));
    assert_eq!(bench.ended()[0].alias, Some(Name::new("[2JUnit  9")));
    assert_eq!(Name::new("a\u{202E}b\n").as_str(), "a b");
}

#[test]
fn the_tables_keep_to_their_bounds_and_keep_the_newest() {
    let mut bench = Bench::new(None);
    for n in 1..=70_000 {
        let (group, target) = (GroupId::masked(n), UnitId::masked(n));
        let joined = Outbound::GroupAffiliationResponse {
            global: false,
            result: Outcome::ACCEPTED,
            announcement_group: group,
            group,
            target,
        };
        bench
            .0
            .control(Duration::from_millis(n), None, &Message::Outbound(joined));
    }
    let survey = bench.0.survey();
    assert!(
        (50_000..=65_536).contains(&survey.units().count())
            && (7000..=8192).contains(&survey.groups().count())
    );
    assert_eq!(survey.units().last().unwrap().0.get(), 70_000);
    for n in 0..1000 {
        let (channel_a, group_a) = (Channel::masked(n), GroupId::masked(n + 1));
        let update = Lc::GroupVoiceUpdate {
            channel_a,
            group_a,
            channel_b: channel_a,
            group_b: group_a,
        };
        bench.0.control(at(71.0), None, &Message::Lc(update));
    }
    assert_eq!(bench.ended().len(), MOST_CHANNELS);
}

/// Follows what a site sent, receiving only the carriers that are wanted. `copies` says how often
/// each word arrives.
fn follow(mut follower: Follower, site: &Run, mut copies: impl FnMut() -> usize) -> Vec<Call> {
    follower.set_reach(EVERYWHERE);
    let (mut wanted, mut now) = (BTreeSet::new(), Duration::ZERO);
    for sent in site.sent.iter().filter(|sent| sent.radio.is_none()) {
        now = SLOT * sent.slot as u32;
        for heard in sent.heard() {
            let carrier = Carrier {
                frequency: heard.frequency,
                phase: heard.lch.map_or(Phase::One, |_| Phase::Two),
            };
            for _ in 0..if matches!(heard.message, Message::Voice(_)) {
                1
            } else {
                copies()
            } {
                if heard.message.is_control() && !follower.is_away() {
                    follower.control(now, Some(Nac::DEFAULT), &heard.message);
                } else if wanted.contains(&carrier) {
                    follower.traffic(now, carrier, heard.lch, &heard.message);
                }
            }
        }
        follower.tick(now);
        let before = std::mem::replace(&mut wanted, follower.wanted());
        before
            .difference(&wanted)
            .for_each(|&carrier| follower.leave(carrier));
    }
    // Every call ends by itself, without the end of the input.
    for later in 1..=15 {
        follower.tick(now + Duration::from_secs(later));
    }
    assert!(follower.wanted().is_empty());
    whole_calls(follower.reports())
}

#[test]
fn every_call_of_a_random_site_is_logged_once() {
    for seed in 0..30 {
        let site = run(&random_site(seed, 0.0));
        let calls = follow(Follower::default(), &site, || 1);
        let (mut trackers, mut changes) = (BTreeMap::<_, Tracker>::new(), Vec::new());
        for sent in site.sent.iter().filter(|sent| sent.radio.is_none()) {
            for (heard, sign) in sent
                .heard()
                .iter()
                .filter_map(|heard| Some((heard, heard.message.sign()?)))
            {
                let tracker = trackers.entry((heard.frequency, heard.lch)).or_default();
                tracker.push(SLOT * sent.slot as u32, sign, &mut changes);
            }
        }
        let key = |call: &crate::calls::Call| (call.start, call.source, call.frames);
        let repeated = changes.iter().filter_map(|(_, change)| match change {
            Change::Ended(call, _) => Some(key(call)),
            _ => None,
        });
        let heard = calls
            .iter()
            .filter(|call| call.heard)
            .map(|call| key(&call.details));
        assert_eq!(
            BTreeSet::from_iter(heard),
            repeated.collect(),
            "seed {seed}"
        );
        // The others were cut off before their voice began.
        let count = |kind| site.pick(kind, &[]).as_array().unwrap().len();
        assert!((5..=count("grant")).contains(&calls.len()), "seed {seed}");
    }
}

#[test]
fn with_lost_and_repeated_messages_every_call_ends_and_none_is_invented() {
    for seed in 0..40 {
        let (site, mut random) = (run(&random_site(seed, 0.1)), Pcg64Mcg::seed_from_u64(seed));
        let follower = if seed % 2 == 0 {
            Follower::default()
        } else {
            Follower::default().with_one_receiver()
        };
        let calls = follow(follower, &site, || random.random_range(0..3));
        assert!(calls.len() > 5);
        let grants = site.pick("grant", &["group", "source"]);
        for (group, source) in calls
            .iter()
            .filter_map(|call| call.group().zip(call.details.source))
        {
            assert!(
                grants
                    .as_array()
                    .unwrap()
                    .contains(&serde_json::json!([group, source])),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn one_receiver_goes_to_the_highest_priority_and_comes_back() {
    let site = run(&site_file(
        &["phase1", "phase1", "phase1"],
        r#"event = [
        { at = 2, action = "call", radio = 1, duration = 5.4 }, { at = 4, action = "call", radio = 2, duration = 5.4 },
        { at = 6, action = "call", radio = 3 }, { at = 14, action = "call", radio = 4 }]"#,
    ));
    let interests = [(10, 2), (20, 1), (30, 3)]
        .map(|(group, priority)| (GroupId::masked(group), Interest::Priority(priority)));
    let mut calls = brief(&follow(
        Follower::new(interests.into()).with_one_receiver(),
        &site,
        || 1,
    ));
    calls.sort();
    let [(10, 1, left), (20, 2, joined), (30, _, 0), (40, 4, 90)] = calls[..] else {
        panic!("{calls:?}")
    };
    assert!(left < 200 && joined > 150, "{calls:?}");
}
