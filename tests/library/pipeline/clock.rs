//! Times, across outages and stalls.

use std::time::Duration;

use twoslot_receive::{Content, Receiver, System, channel};

use super::air::{Air, Outage, noon, unchanged};
use super::{calls, drain, follow, heard};

#[test]
fn after_an_outage_or_a_stall_a_call_starts_by_the_clock_and_t_still_counts_samples() {
    let air = Air::usual(r#"{ at = 7, action = "call", radio = 1 }"#, unchanged);
    let plain = follow(air.source(), Default::default());
    assert!(plain.iter().all(|event| event.utc.is_none()));
    for (lost, knows) in [
        (0.3, false),
        (2.0, false),
        (20.0, false),
        (0.3, true),
        (6.0, true),
        (20.0, true),
    ] {
        let (at, lost) = (Duration::from_millis(6500), Duration::from_secs_f64(lost));
        let events = follow(
            Outage {
                source: air.source(),
                at,
                lost,
                knows,
                now: Duration::ZERO,
            },
            Default::default(),
        );
        assert_eq!(heard(&events), air.calls, "{lost:?} {knows}");
        for (call, plain) in calls(&events).into_iter().zip(calls(&plain)) {
            let truth = noon()
                + plain.start
                + if plain.start > at {
                    lost
                } else {
                    Duration::ZERO
                };
            let error = (call.utc.unwrap() - truth).as_seconds_f64();
            assert!(
                error.abs() < 0.1 && call.start.abs_diff(plain.start).as_millis() < 5,
                "{lost:?} {knows}: {error} {call:?}"
            );
        }
        let gaps = Vec::from_iter(
            events
                .iter()
                .filter(|event| matches!(event.content, Content::Gap(_))),
        );
        assert!(
            gaps.len() == 1 && gaps[0].t.abs_diff(at).as_millis() < 50,
            "{gaps:?}"
        );
        let lost_in_health = events.iter().filter_map(|event| {
            if let Content::Health(health) = event.content {
                Some(health.lost)
            } else {
                None
            }
        });
        assert!(lost_in_health.max().unwrap().abs_diff(lost).as_millis() < 450);
    }
}

#[test]
fn a_call_outlives_a_short_gap_and_ends_at_a_long_one() {
    let air = Air::usual("", unchanged);
    for (lost, expected) in [(0.3, 1), (10.0, 2)] {
        let source = Outage {
            source: air.source(),
            at: Duration::from_secs(3),
            lost: Duration::from_secs_f64(lost),
            knows: false,
            now: Duration::ZERO,
        };
        let mut receiver = Receiver::default();
        let source = receiver.add_channel("air", source, twoslot_radio::Hertz(62_500.0));
        receiver
            .add_system("", &[source], System::Channel(channel::Settings::default()))
            .unwrap();
        let events = drain(receiver).0;
        let calls = calls(&events);
        assert_eq!(calls.len(), expected, "{calls:?}");
        let last = calls[expected - 1];
        let late = (last.utc.unwrap() - (noon() + last.start)).as_seconds_f64();
        assert!((late - lost * (expected - 1) as f64).abs() < 0.1, "{late}");
        assert!(calls.iter().map(|call| call.frames).sum::<u32>() >= 72);
    }
}
