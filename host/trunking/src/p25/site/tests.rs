use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use serde_json::{Value, json};
use twoslot_protocol::lc::Link;
use twoslot_protocol::p1::{Frame, Outbound};
use twoslot_protocol::p2::mac::PduKind;
use twoslot_protocol::p2::{Bearer, Direction};

use super::*;
use crate::p25::Message;

const SITE: &str =
    r#"site = { wacn = "BEE00", sysid = "14C", nac = "293", hang_time = 0.5, queue_time = 6 }"#;

/// A site with a control channel, these traffic channels, and radios 1 to 6 in groups 10 to 60.
pub(in crate::p25) fn site_file(uses: &[&str], rest: &str) -> String {
    let channel = |(n, purpose)| {
        format!(
            "{{ frequency = {}, use = \"{purpose}\" }}",
            851_012_500 + 25_000 * n
        )
    };
    let channels = Vec::from_iter((0..).zip(["control"].iter().chain(uses)).map(channel));
    let radios = Vec::from_iter((1..=6).map(|id| format!("{{ id = {id}, group = {id}0 }}")));
    let radios = if rest.contains("radio = [") {
        String::new()
    } else {
        format!("radio = [{}]", radios.join(", "))
    };
    format!(
        "{SITE}\nchannel = [{}]\n{radios}\n{rest}",
        channels.join(", ")
    )
}

fn parse(text: &str) -> Result<Scenario, ScenarioError> {
    Scenario::parse(text, |name| Err(format!("{name} is missing")))
}

pub(in crate::p25) struct Run {
    pub events: Vec<Value>,
    pub sent: Vec<Sent>,
}

pub(in crate::p25) fn run(text: &str) -> Run {
    let scenario = parse(text).unwrap_or_else(|error| panic!("{error}\n{text}"));
    let (mut air, mut site) = (MessageAir::new(&scenario), Simulation::new(&scenario));
    let mut all = Vec::new();
    while !site.is_over() {
        assert!(
            site.now() < Duration::from_secs(600),
            "it never ends:\n{text}"
        );
        let sent = site.transmit();
        site.receive(&air.carry(&sent));
        all.extend(sent);
    }
    let events = site.events().into_iter().map(|(time, event)| {
        let mut fields = json!(event);
        assert_eq!(fields["type"], event.name());
        fields["t"] = time.as_secs_f64().into();
        fields
    });
    Run {
        events: events.collect(),
        sent: all,
    }
}

impl Run {
    pub fn pick(&self, kind: &str, keys: &[&str]) -> Value {
        let chosen = self.events.iter().filter(|event| event["type"] == kind);
        chosen
            .map(|event| Value::from_iter(keys.iter().map(|&key| event[key].clone())))
            .collect()
    }

    /// What the site sent on the carrier of this number.
    fn downlink(&self, carrier: i64) -> impl Iterator<Item = &Sent> {
        let frequency = 851_012_500 + 25_000 * carrier;
        self.sent
            .iter()
            .filter(move |sent| sent.radio.is_none() && sent.frequency.0 == frequency)
    }

    fn voice(&self, direction: Direction) -> Vec<Message> {
        let sent = self
            .sent
            .iter()
            .filter(|sent| sent.direction() == direction);
        let messages = sent.flat_map(Sent::heard).map(|heard| heard.message);
        messages
            .filter(|message| matches!(message, Message::Voice(_) | Message::Sync(_)))
            .collect()
    }
}

const PAIR: &str = "radio = [{ id = 1, group = 10 }, { id = 2, group = 10 }]";

#[test]
fn a_call_and_its_reply_share_a_channel_and_are_repeated_frame_for_frame() {
    for purpose in ["phase1", "phase2"] {
        let run = run(&site_file(
            &[purpose],
            &format!(
                r#"{PAIR}
            event = [{{ at = 2, action = "call", radio = 1, voice = "random", duration = 2.16 }},
                     {{ at = 3, action = "call", radio = 2, voice = "random", algorithm = "84" }}]"#
            ),
        ));
        assert_eq!(
            run.pick("grant", &["group", "source"]),
            json!([[10, 1], [10, 2]])
        );
        assert_eq!(
            run.pick("heard", &["radio", "source", "frames"]),
            json!([[2, 1, 108], [1, 2, 90]]),
            "{purpose}"
        );
        assert_eq!(run.pick("release", &["frequency"]), json!([[851_037_500]]));
        assert_eq!(
            run.voice(Direction::Outbound),
            run.voice(Direction::Inbound)
        );
    }
}

#[test]
fn a_phase_2_channel_goes_through_ptt_voice_hang_time_and_release() {
    let run = run(&site_file(
        &["phase2"],
        r#"event = [{ at = 2, action = "call", radio = 1 }]"#,
    ));
    let lch_0 = run
        .downlink(1)
        .filter(|sent| sent.slot % 2 == 0 && sent.slot % 12 < 10);
    let mut kinds = Vec::from_iter(lch_0.map(|sent| match &sent.burst {
        Burst::Pdu(Bearer::Facch, pdu) => Some(pdu.kind),
        _ => None,
    }));
    let hang_bursts = kinds
        .iter()
        .filter(|&&kind| kind == Some(PduKind::HangTime))
        .count();
    assert!(
        (6..=8).contains(&hang_bursts),
        "half a second is 7 bursts, not {hang_bursts}"
    );
    kinds.dedup();
    use PduKind::*;
    assert_eq!(
        kinds,
        [
            Some(Active),
            Some(Ptt),
            None,
            Some(HangTime),
            Some(EndPtt),
            Some(Idle)
        ]
    );
}

#[test]
fn a_phase_1_channel_tells_of_other_calls_and_the_site_and_obeys_table_3() {
    let run = run(&site_file(
        &["phase1", "phase1"],
        r#"event = [
        { at = 2, action = "call", radio = 1, duration = 9 }, { at = 3, action = "call", radio = 2, duration = 5 }]"#,
    ));
    let mut names = Vec::new();
    for sent in run.downlink(1) {
        if let Burst::Frame(_, Frame::Ldu1(_, word) | Frame::Tdulc(word)) = &sent.burst {
            assert!(Link::TrunkedOutbound.allows(word));
            names.push(word.name());
        }
    }
    for name in [
        "group_voice_user",
        "group_voice_update",
        "network_status",
        "rfss_status",
        "identifier_update",
    ] {
        assert!(names.contains(&name), "{name}");
    }
    assert_eq!(names.last(), Some(&"call_termination"));
}

#[test]
fn the_control_channel_gives_the_time_of_its_frames_on_the_phase_2_grid() {
    let run = run(&site_file(&[], "seconds = 62"));
    let mut minutes = BTreeSet::new();
    for (sent, heard) in run
        .downlink(0)
        .flat_map(|sent| sent.heard().into_iter().map(move |heard| (sent, heard)))
    {
        if let Message::Outbound(Outbound::SyncBroadcast {
            minute, microslot, ..
        }) = heard.message
        {
            // Four microslots are a slot, and slot 0 starts an ultraframe.
            assert_eq!(
                (u64::from(minute) * 8000 + u64::from(microslot)) / 4,
                sent.slot
            );
            minutes.insert(minute);
        }
    }
    assert_eq!(minutes, [0, 1].into());
}

#[test]
fn the_queue_is_served_by_priority_and_gives_up_after_its_time() {
    let run = run(&site_file(
        &["phase1"],
        r#"
        group = [{ id = 10 }, { id = 20, priority = 2 }, { id = 30, priority = 7 }, { id = 40 }]
        event = [{ at = 2, action = "call", radio = 1, duration = 2.5 },
                 { at = 3, action = "call", radio = 2 },
                 { at = 3.5, action = "call", radio = 3, duration = 6 }]"#,
    ));
    assert_eq!(
        run.pick("queued", &["source", "reason"]),
        json!([[2, "no_channel"], [3, "no_channel"]])
    );
    assert_eq!(run.pick("grant", &["source"]), json!([[1], [3]]));
    assert_eq!(
        run.pick("deny", &["source", "reason"]),
        json!([[2, "timed_out"]])
    );
}

#[test]
fn an_emergency_cuts_off_the_least_important_call_and_no_other() {
    for uses in [&["phase2"][..], &["phase1", "phase1"]] {
        let run = run(&site_file(
            uses,
            r#"
            group = [{ id = 10, priority = 2 }, { id = 20, priority = 6 }, { id = 30 }]
            event = [{ at = 2, action = "call", radio = 1, duration = 7.2 },
                     { at = 2.5, action = "call", radio = 2, duration = 7.2 },
                     { at = 4, action = "call", radio = 3, emergency = true }]"#,
        ));
        assert_eq!(
            run.pick("deny", &["source", "reason"]),
            json!([[1, "preempted"]])
        );
        let talked = run.pick("talked", &["source", "frames"]);
        assert!(
            talked[0][0] == 1 && talked[0][1].as_u64() < Some(120),
            "{talked}"
        );
        assert_eq!(
            (&talked[1], &talked[2]),
            (&json!([3, 90]), &json!([2, 360]))
        );
    }
}

#[test]
fn an_emergency_takes_over_its_own_group_but_not_another_emergency() {
    let run = run(&site_file(
        &["phase2"],
        r#"
        radio = [{ id = 1, group = 10 }, { id = 2, group = 10 }, { id = 3, group = 10 }]
        event = [{ at = 2, action = "call", radio = 1, duration = 9 },
                 { at = 3, action = "call", radio = 2, emergency = true, duration = 3.6 },
                 { at = 5, action = "call", radio = 3, emergency = true }]"#,
    ));
    assert_eq!(run.pick("deny", &["source"]), json!([[1]]));
    assert_eq!(
        run.pick("talked", &["source", "frames"])
            .as_array()
            .unwrap()[1..],
        [json!([2, 180]), json!([3, 90])]
    );
}

#[test]
fn each_denial_has_its_reason() {
    let run = run(&site_file(
        &["phase2"],
        r#"
        group = [{ id = 10 }, { id = 20 }]
        radio = [{ id = 1, group = 10 }, { id = 2, group = 10, barred = true },
                 { id = 3, group = 10, answers = false }, { id = 4, group = 20, phase = 1 }]
        event = [{ at = 3, action = "call", radio = 1, group = 99 },
                 { at = 4, action = "call", radio = 2 },
                 { at = 5, action = "call", radio = 1, target = 77 },
                 { at = 6, action = "call", radio = 1, target = 3 },
                 { at = 7, action = "call", radio = 4 }]"#,
    ));
    let reasons = json!([
        ["unknown_group"],
        ["not_registered"],
        ["target_absent"],
        ["target_refused"],
        ["unsupported"]
    ]);
    assert_eq!(run.pick("deny", &["reason"]), reasons);
    assert_eq!(run.pick("grant", &[]), json!([]));
}

#[test]
fn unit_calls_patches_and_phase_1_radios_reach_their_listeners() {
    let run = run(&site_file(
        &["phase2", "phase1"],
        r#"
        patch = [{ supergroup = 99, groups = [10, 20] }]
        radio = [{ id = 1, group = 10 }, { id = 2, group = 20, phase = 1 }, { id = 3 }]
        event = [{ at = 3, action = "call", radio = 1 }, { at = 8, action = "call", radio = 1, target = 3 },
                 { at = 9.5, action = "call", radio = 3, target = 1 }]"#,
    ));
    assert_eq!(
        run.pick("grant", &["group", "target", "lch"]),
        json!([[99, null, null], [null, 3, 0], [null, 1, 0]])
    );
    assert_eq!(
        run.pick("heard", &["radio", "frames"]),
        json!([[2, 90], [3, 90], [1, 90]])
    );
}

#[test]
fn services_are_confirmed_and_an_inhibited_radio_is_silent_until_it_is_freed() {
    let run = run(&site_file(
        &["phase2"],
        r#"event = [
        { at = 3, action = "call_alert", radio = 1, target = 2 },
        { at = 4, action = "status", radio = 1, value = 7 },
        { at = 5, action = "message", radio = 2, target = 1, value = 999 },
        { at = 6, action = "inhibit", target = 1 }, { at = 7, action = "call", radio = 1 },
        { at = 8, action = "uninhibit", target = 1 }, { at = 9, action = "call", radio = 1 },
        { at = 9, action = "off", radio = 3 }, { at = 10, action = "radio_check", target = 3 },
        { at = 11, action = "alarm", radio = 4 }]"#,
    ));
    let delivered = json!([
        ["call_alert", null, true],
        ["status", 7, true],
        ["message", 999, true],
        ["inhibit", null, true],
        ["uninhibit", null, true],
        ["radio_check", null, false]
    ]);
    assert_eq!(
        run.pick("delivery", &["service", "value", "confirmed"]),
        delivered
    );
    assert_eq!(
        run.pick("failed", &["action", "reason"]),
        json!([["call", "inhibited"]])
    );
    assert_eq!(run.pick("talked", &["source"]), json!([[1]]));
    assert_eq!(run.pick("deregistration", &["source"]), json!([[3]]));
    assert_eq!(run.pick("alarm", &["source", "group"]), json!([[4, 40]]));
}

#[test]
fn a_faulty_file_is_refused_with_its_line_and_cause() {
    let event = |fields| site_file(&[], &format!("event = [{{ at = 1, {fields} }}]"));
    let good = site_file(&["phase2"], "");
    for (text, line, cause) in [
        (
            good.replace("hang_time", "hangtime"),
            1,
            "unknown field `hangtime`",
        ),
        (
            good.replace("\"293\"", "293"),
            1,
            "write it as \"293\" or 0x293",
        ),
        (
            good.replace("\"control\"", "\"phase1\""),
            2,
            "exactly one channel",
        ),
        (
            good.replace("\"phase2\"", "\"control\""),
            2,
            "exactly one channel",
        ),
        (
            good.replace("851037500", "851018750"),
            2,
            "less than 12.5 kHz",
        ),
        (
            good.replace("851037500", "851037000"),
            2,
            "steps of 6.25 kHz",
        ),
        (good.replace("851037500", "\"far\""), 2, "not a frequency"),
        (
            good.replace("id = 2", "id = 1"),
            3,
            "radio 1 is listed twice",
        ),
        (site_file(&[], "format = 2"), 4, "format 1"),
        (site_file(&[], "air = { loss = 2 }"), 4, "from 0 to 1"),
        (
            event(r#"action = "call", radio = 9"#),
            4,
            "no [[radio]] with id = 9",
        ),
        (
            event(r#"action = "off", radio = 1, value = 3"#),
            4,
            "takes no `value`",
        ),
        (event(r#"action = "inhibit""#), 4, "needs `target`"),
        (
            event(r#"action = "call", radio = 1, voice = "a.amb""#),
            4,
            "a.amb is missing",
        ),
    ] {
        let error = parse(&text).unwrap_err();
        assert!(
            error.line == line && error.message.contains(cause),
            "{cause}: {error}"
        );
    }
}

/// Eight radios in four groups, who call and are cut off at random, while messages go astray.
pub(in crate::p25) fn random_site(seed: u64, loss: f64) -> String {
    let mut random = Pcg64Mcg::seed_from_u64(seed);
    let radio = |id: u32| {
        format!(
            "{{ id = {id}, group = {}, phase = {} }}",
            id % 4 + 1,
            1 + u8::from(id != 8)
        )
    };
    let event = |_| {
        let (at, radio) = (random.random_range(0..200) / 10, random.random_range(1..=8));
        let call = match random.random_range(0..8) {
            0 => ", emergency = true".into(),
            1 => format!(", target = {}", random.random_range(1..=9)),
            _ => String::new(),
        };
        format!(
            "{{ at = {at}, action = \"call\", radio = {radio}, duration = {}{call} }}",
            random.random_range(1..4)
        )
    };
    let (radios, events) = (
        Vec::from_iter((1..=8).map(radio)),
        Vec::from_iter((0..14).map(event)),
    );
    let rest = format!(
        "seed = {seed}\nair = {{ loss = {loss}, repeat = {loss} }}\nradio = [{}]\nevent = [{}]",
        radios.join(", "),
        events.join(", ")
    );
    site_file(&["phase2", "phase1"], &rest)
}

#[test]
fn with_lost_and_repeated_messages_no_slot_is_granted_twice_and_every_call_ends() {
    let mut grants = 0;
    for seed in 0..60 {
        let run = run(&random_site(seed, [0.0, 0.1, 0.3, 0.6][seed as usize % 4]));
        let mut holders = BTreeMap::new();
        for event in &run.events {
            let (channel, number) = (event["channel"].as_u64(), |key: &str| event[key].as_u64());
            if event["type"] == "grant" {
                let pair = number("target")
                    .zip(number("source"))
                    .map(|(a, b)| (a.min(b), a.max(b)));
                let party = (number("group"), pair);
                assert_eq!(
                    *holders.entry(channel).or_insert(party),
                    party,
                    "seed {seed}: {event}"
                );
                // A party has a second channel only while its first is being cleared.
                for (first, _) in holders
                    .iter()
                    .filter(|&(&first, &holder)| first != channel && holder == party)
                {
                    let after =
                        |other: &Value| other["t"].as_f64().unwrap() - event["t"].as_f64().unwrap();
                    let mut soon = run
                        .events
                        .iter()
                        .filter(|other| (0.0..0.3).contains(&after(other)));
                    assert!(
                        soon.any(|other| other["type"] == "release"
                            && other["channel"].as_u64() == *first),
                        "seed {seed}: {event}"
                    );
                }
                grants += 1;
            } else if event["type"] == "release" {
                assert!(holders.remove(&channel).is_some(), "seed {seed}: {event}");
            }
        }
        assert!(
            holders.is_empty(),
            "seed {seed}: {holders:?} are never released"
        );
    }
    assert!(grants > 500, "{grants}");
}

#[test]
fn without_loss_no_two_radios_talk_in_one_slot_and_every_wish_is_met_or_denied() {
    for seed in 0..30 {
        let run = run(&random_site(seed, 0.0));
        let mut slots = BTreeSet::new();
        for sent in run
            .sent
            .iter()
            .filter(|sent| sent.radio.is_some() && !matches!(sent.burst, Burst::Frame(..)))
        {
            assert!(slots.insert(sent.slot), "seed {seed}: {sent:?}");
        }
        let count = |kind| run.pick(kind, &[]).as_array().unwrap().len();
        assert_eq!(count("talked") + count("failed"), 14, "seed {seed}");
        for failed in run.events.iter().filter(|event| event["type"] == "failed") {
            assert_eq!(failed["reason"], "denied", "seed {seed}: {failed}");
        }
    }
}
