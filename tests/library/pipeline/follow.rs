//! The faults by which a follower loses calls.

use twoslot_protocol::ids::{Channel, GroupId};
use twoslot_protocol::message::Frequency;
use twoslot_protocol::p1::Outbound;
use twoslot_radio::Iq;
use twoslot_receive::{Content, Event, Unheard, p25};
use twoslot_trunking::p25::follow::Interest;

use super::air::{Air, CHANNELS, site, unchanged};
use super::{calls, follow, heard, warnings};

pub fn named(control: i64) -> p25::Settings {
    let mut settings = p25::Settings::default();
    settings.control = Some(Frequency(control));
    settings
}

fn controls(events: &[Event]) -> Vec<i64> {
    let controls = events
        .iter()
        .filter(|event| matches!(event.content, Content::Control(_)));
    controls
        .map(|event| event.frequency.map_or(0, |frequency| frequency.0))
        .collect()
}

fn whys(events: &[Event]) -> Vec<Option<Unheard>> {
    calls(events).iter().map(|call| call.unheard).collect()
}

fn example() -> Air {
    let text = include_str!("../../released/inputs/p25-site.toml");
    Air::of(text, 240_000, 851.0875e6, unchanged)
}

#[test]
fn a_secondary_that_is_announced_first_is_not_taken_for_the_control_channel() {
    let late = |t: f64, message: &Outbound| {
        Some(message.clone()).filter(|_| t > 3.0 || !matches!(message, Outbound::RfssStatus { .. }))
    };
    let air = Air::usual("", late);
    for center in [None, Some(air.center), Some(air.center + 25_000.0)] {
        let events = follow(air.play(center), Default::default());
        assert_eq!(
            (heard(&events), controls(&events)),
            (air.calls.clone(), vec![CHANNELS[0]]),
            "{center:?}"
        );
    }
}

#[test]
fn a_site_that_returns_to_its_primary_is_followed_with_a_tuner_that_is_a_secondary_away() {
    let air = example();
    let mut source = air.play(Some(air.center + 20_000.0));
    source.end *= 2;
    let events = follow(source, Default::default());
    let mut expected = air.calls.repeat(2);
    expected.sort();
    assert_eq!(heard(&events), expected);
    assert_eq!(
        controls(&events),
        [851_012_500, 851_037_500, 851_012_500, 851_037_500]
    );
}

#[test]
#[ignore = "`make soak` runs it"]
fn an_hour_of_the_example_site_in_a_loop_loses_no_call() {
    let air = example();
    let (mut source, loops) = (
        air.source(),
        3600 * air.rate as usize / air.samples.len() + 1,
    );
    source.end *= loops as u64;
    let mut expected = air.calls.repeat(loops);
    expected.sort();
    assert_eq!(heard(&follow(source, Default::default())), expected);
    println!("{} calls", expected.len());
}

#[test]
fn granted_channels_that_stay_empty_correct_a_control_channel_that_misnames_itself_or_never_says() {
    // It claims the secondary's channel, and lists its own as a secondary.
    let (own, other) = (Channel::masked(82), Channel::masked(86));
    let swapped = Air::usual("", |_, message| {
        let mut message = message.clone();
        match &mut message {
            Outbound::RfssStatus { channel, .. } | Outbound::NetworkStatus { channel, .. } => {
                assert_eq!(std::mem::replace(channel, other), own)
            }
            Outbound::SecondaryControl {
                channel_a,
                channel_b,
                ..
            } => (*channel_a, *channel_b) = (own, own),
            _ => {}
        }
        Some(message)
    });
    let silent = Air::usual(r#"{ at = 6, action = "call", radio = 1 }"#, |_, message| {
        Some(message.clone()).filter(|_| !matches!(message, Outbound::RfssStatus { .. }))
    });
    for (air, center) in [
        (&swapped, Some(851.05e6)),
        (&swapped, None),
        (&silent, Some(851.09e6)),
        (&silent, None),
    ] {
        let events = follow(air.play(center), Default::default());
        assert_eq!(heard(&events), air.calls, "{center:?}");
        assert_eq!(controls(&events).last(), Some(&CHANNELS[0]));
    }
}

#[test]
fn a_fade_does_not_move_the_follower_to_another_site_on_the_same_nac() {
    let later = |radio: u32| format!(r#"{{ at = 9, action = "call", radio = {radio} }}"#);
    let mut ours = Air::of(
        &site(1, CHANNELS, 1, &later(1)),
        480_000,
        851.05e6,
        unchanged,
    );
    let theirs = Air::of(
        &site(
            7,
            [850_962_500, 850_937_500, 851_162_500, 851_187_500],
            801,
            &later(801),
        ),
        480_000,
        851.05e6,
        unchanged,
    );
    let fade = ours.at(5.5)..ours.at(8.0);
    ours.samples[fade].fill(Iq::ZERO);
    for (amplitude, settings) in [
        (0.3, named(CHANNELS[0])),
        (3.0, named(CHANNELS[0])),
        (3.0, named(CHANNELS[1])),
        (0.3, Default::default()),
    ] {
        let events = follow(
            ours.clone().with(&theirs.samples, amplitude, 0.0).source(),
            settings,
        );
        assert_eq!(
            (heard(&events), controls(&events)),
            (ours.calls.clone(), vec![CHANNELS[0]; 2]),
            "{amplitude}"
        );
        assert!(warnings(&events).contains("another site, RFSS 1 site 7"));
    }
}

#[test]
fn a_stronger_carrier_with_a_few_trunking_blocks_is_no_control_channel() {
    let air = Air::usual("", unchanged);
    let beacon = air.samples[..air.at(0.2)].to_vec();
    let mut beacons = Air {
        samples: vec![Iq::ZERO; air.samples.len()],
        ..air.clone()
    };
    for seconds in [0.0, 1.5, 3.0] {
        beacons = beacons.with(&beacon, 1.0, seconds);
    }
    let events = follow(
        air.clone()
            .with(&beacons.shifted(-37_500.0).samples, 3.0, 0.0)
            .source(),
        Default::default(),
    );
    assert_eq!(
        (heard(&events), controls(&events)),
        (air.calls, vec![CHANNELS[0]])
    );
}

#[test]
fn a_site_without_a_band_plan_says_so_and_is_heard_with_the_users() {
    let air = Air::usual("", |_, message| {
        let is_band = matches!(
            message,
            Outbound::IdentifierUpdate { .. }
                | Outbound::IdentifierUpdateVu { .. }
                | Outbound::IdentifierUpdateTdma { .. }
        );
        Some(message.clone()).filter(|_| !is_band)
    });
    let events = follow(air.source(), named(CHANNELS[0]));
    assert_eq!(whys(&events), [Some(Unheard::NoBandPlan); 3]);
    assert!(warnings(&events).contains("--band"));
    let mut settings = p25::Settings::default();
    settings.bands.extend(
        ["0=850.5M,6.25k", "1=850.5M,6.25k,tdma"]
            .map(|text| twoslot_record::band_plan::parse(text).unwrap()),
    );
    assert_eq!(heard(&follow(air.play(None), settings)), air.calls);
}

#[test]
fn every_unheard_call_says_why_and_several_in_a_row_give_the_remedy() {
    let moved = |offset: u16| {
        move |_, message: &Outbound| {
            let mut message = message.clone();
            let shift = |channel: &mut Channel| {
                *channel = Channel::masked(
                    (channel.get() + offset * (1 + u16::from(channel.identifier()))).into(),
                )
            };
            match &mut message {
                Outbound::GroupVoiceGrant { channel, .. } => shift(channel),
                Outbound::GroupVoiceUpdate { .. } => return None,
                _ => {}
            }
            Some(message)
        }
    };
    for (offset, why, remedy) in [
        (
            100,
            Unheard::OutsideInput,
            "change --center or raise --rate",
        ),
        (3, Unheard::NoSignal, "check the antenna"),
    ] {
        let events = follow(Air::usual("", moved(offset)).source(), Default::default());
        assert_eq!(whys(&events), [Some(why); 3]);
        assert!(
            warnings(&events).contains("3 calls in a row") && warnings(&events).contains(remedy),
            "{}",
            warnings(&events)
        );
    }

    let (air, mut settings) = (Air::usual("", unchanged), p25::Settings::default());
    settings.receivers = p25::Receivers::One;
    settings
        .interests
        .insert(GroupId::masked(100), Interest::LockedOut);
    settings
        .interests
        .insert(GroupId::masked(200), Interest::Priority(1));
    let events = follow(air.source(), settings);
    let skipped = Vec::from_iter(
        events
            .iter()
            .filter(|event| event.name() == Some("call_skipped"))
            .map(|event| event.to_json().unwrap()),
    );
    assert_eq!(
        Vec::from_iter(
            skipped
                .iter()
                .map(|call| (call["group"].as_u64(), call["why"].as_str()))
        ),
        [(Some(100), Some("locked_out"))]
    );
    assert!(
        calls(&events)
            .iter()
            .any(|call| (call.group(), call.unheard) == (Some(300), Some(Unheard::NoReceiver))),
        "{:?}",
        whys(&events)
    );
}

#[test]
fn health_gives_the_message_rate_the_tuners_error_and_the_clipping() {
    let air = Air::usual(r#"{ at = 10, action = "call", radio = 1 }"#, unchanged).shifted(8000.0);
    let mut source = air.source();
    let mut sizes = Vec::from_iter(
        air.samples
            .iter()
            .map(|sample| sample.re.abs().max(sample.im.abs())),
    );
    source.info.full_scale = Some(
        *sizes
            .select_nth_unstable_by(air.samples.len() * 98 / 100, f32::total_cmp)
            .1
            / 0.99,
    );
    let events = follow(source, Default::default());
    let reports = Vec::from_iter(
        events
            .iter()
            .filter(|event| event.name() == Some("health"))
            .map(|event| event.to_json().unwrap()),
    );
    let number = |key: &str| reports[0][key].as_f64().unwrap();
    assert_eq!(reports.len(), 2);
    // Three blocks in each 75 ms.
    assert!(
        (39.0..41.0).contains(&number("message_rate"))
            && (number("carrier_error") - 8000.0).abs() < 30.0,
        "{reports:?}"
    );
    assert!(
        number("quality") > 15.0
            && (-30.0..-6.0).contains(&number("level"))
            && (0.01..0.04).contains(&number("clipping")),
        "{reports:?}"
    );
    assert!(warnings(&events).contains("clip"), "{}", warnings(&events));
}
