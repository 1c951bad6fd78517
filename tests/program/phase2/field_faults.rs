//! Faults that users of other receivers have reported.

use std::f64::consts::TAU;

use serde_json::{Value, json};
use twoslot_channel::{Channel, Iq, Noise};
use twoslot_model::Hertz;

use super::SYSTEM;
use crate::support::{Folder, pick};

const SECOND: usize = 48_000;
const SIGNALS: [&str; 2] = ["p25p2", "p25p2-in"];

/// A call of six seconds.
fn call(folder: &Folder, signal: &str) -> Vec<Iq> {
    let call = "--call group=100,source=7001,frames=306";
    folder.succeed(&format!("tx {signal} {SYSTEM} {call} -o sent.cf32"));
    folder.read_cf32("sent.cf32")
}

fn air() -> Channel {
    Channel::new(5).eb_n0_db(18.0).level_db(-20.0)
}

fn hear(folder: &Folder, signal: &[Iq]) -> Vec<Value> {
    folder.write_cf32("heard.cf32", signal);
    folder.events("rx heard.cf32 --rate 48000")
}

/// The PDUs of the call, without those of the idle channel around it.
fn messages(events: &[Value]) -> Vec<Value> {
    let mut pdus = pick(events, "mac", &["pdu", "hex", "slot"]);
    pdus.retain(|pdu| pdu[0] != "idle");
    assert!(pdus.len() > 10);
    pdus
}

/// The voice frames of the one call.
fn frames(events: &[Value]) -> u64 {
    let calls = pick(events, "call_end", &["group", "source"]);
    assert_eq!(calls, [json!([100, 7001])]);
    pick(events, "call_end", &["frames"])[0][0]
        .as_u64()
        .unwrap()
}

#[test]
fn a_carrier_up_to_2500_hz_off_gives_the_same_messages_and_is_reported() {
    let folder = Folder::new();
    for signal in SIGNALS {
        let sent = call(&folder, signal);
        let expected = messages(&hear(&folder, &sent));
        for offset in [-2500.0, -1500.0, 750.0, 2500.0] {
            let events = hear(&folder, &air().carrier_offset(Hertz(offset)).apply(&sent));
            assert_eq!(messages(&events), expected, "{signal} at {offset} Hz");
            let reported = pick(&events, "mac", &["carrier_offset"]).pop().unwrap();
            assert!((reported[0].as_f64().unwrap() - offset).abs() < 60.0);
        }
    }
}

#[test]
fn a_step_of_1500_hz_or_dropped_samples_cost_at_most_two_superframes() {
    let folder = Folder::new();
    for signal in SIGNALS {
        let sent = call(&folder, signal);
        let mut stepped = sent.clone();
        for (n, sample) in stepped.iter_mut().enumerate().skip(3 * SECOND) {
            *sample *= Iq::cis(TAU * 1500.0 * n as f64 / SECOND as f64);
        }
        let dropped = [&sent[..3 * SECOND], &sent[3 * SECOND + 1003..]].concat();
        for (fault, faulty) in [("step", stepped), ("drop", dropped)] {
            let frames = frames(&hear(&folder, &air().apply(&faulty)));
            assert!(frames >= 306 - 2 * 18, "{signal} {fault}: {frames}");
        }
    }
}

#[test]
fn a_call_after_two_minutes_of_noise_is_heard_whole() {
    let folder = Folder::new();
    let noise = Noise::for_eb_n0_db(18.0, 9).map(|sample| sample * 0.1);
    let noise = Vec::from_iter(noise.take(120 * SECOND));
    for signal in SIGNALS {
        let heard = [&noise[..], &air().apply(&call(&folder, signal))].concat();
        folder.write_cf32("late.cf32", &heard);
        let events = folder.events(&format!("rx late.cf32 --rate 48000 --mode {signal}"));
        assert_eq!(frames(&events), 306, "{signal}");
    }
}

#[test]
fn a_mirrored_spectrum_gives_the_same_messages_and_is_reported() {
    let folder = Folder::new();
    for signal in SIGNALS {
        let upright = air().apply(&call(&folder, signal));
        let expected = messages(&hear(&folder, &upright));
        let conjugated = Vec::from_iter(upright.iter().map(Iq::conj));
        let swapped = Vec::from_iter(upright.iter().map(|s| Iq::new(s.im, s.re)));
        for (heard, mirrored) in [(upright, false), (conjugated, true), (swapped, true)] {
            let events = hear(&folder, &heard);
            assert_eq!(messages(&events), expected, "{signal}");
            assert_eq!(pick(&events, "system", &["mirrored"]), [json!([mirrored])]);
        }
    }
}

#[test]
fn discriminator_audio_of_either_polarity_gives_the_call() {
    let folder = Folder::new();
    for signal in SIGNALS {
        folder.succeed(&format!(
            "tx {signal} --call group=100,source=7001 -o upright.s16"
        ));
        let negate = |b: &[u8]| {
            i16::from_le_bytes([b[0], b[1]])
                .saturating_neg()
                .to_le_bytes()
        };
        let negated = Vec::from_iter(folder.read("upright.s16").chunks(2).flat_map(negate));
        folder.write("negated.s16", negated);
        for (name, mirrored) in [("upright", false), ("negated", true)] {
            let events = folder.events(&format!("rx {name}.s16 --rate 48000"));
            assert_eq!(frames(&events), 54, "{signal} {name}");
            assert_eq!(pick(&events, "system", &["mirrored"]), [json!([mirrored])]);
        }
    }
}

#[test]
fn simulcast_does_not_chop_the_voice() {
    let folder = Folder::new();
    let sent = call(&folder, "p25p2");
    for echo in [80e-6, 125e-6] {
        let channel = air().eb_n0_db(25.0).fading(Hertz(10.0)).echo(echo, 0.0);
        let frames = frames(&hear(&folder, &channel.apply(&sent)));
        assert!(frames >= 303, "{echo}: {frames}");
    }
}

#[test]
fn a_wrong_seed_is_pointed_out_and_a_right_one_may_be_spelt_either_way() {
    let folder = Folder::new();
    call(&folder, "p25p2");
    let rx = |seed| folder.succeed(&format!("rx sent.cf32 --rate 48000 --json {seed}"));
    let found = rx("").events();
    for right in [SYSTEM, "--wacn 0xbee00 --sysid 0x14c --nac 0x293"] {
        let run = rx(right);
        assert_eq!((run.events(), &run.stderr[..]), (found.clone(), ""));
    }
    let wrong = rx("--wacn BEE01 --sysid 14C --nac 293");
    assert!(
        wrong
            .stderr
            .contains("BEE00/14C/293, which does not match --wacn BEE01")
    );
    assert_eq!(wrong.events(), found);
    let other = rx("--nac 294");
    assert!(other.stderr.contains("does not match --nac 294") && other.stdout.is_empty());
}

#[test]
fn a_group_that_changes_slot_is_followed() {
    let folder = Folder::new();
    folder.succeed(
        "tx p25p2 -o air.cs16 --call group=100,source=1,lch=0 --call group=200,source=2,lch=1 \
         --call group=200,source=3,lch=0 --call group=100,source=4,lch=1",
    );
    let events = folder.events("rx air.cs16 --rate 48000");
    let calls = [[100, 1, 0], [200, 2, 1], [100, 4, 1], [200, 3, 0]];
    let calls = calls.map(|[group, source, lch]| json!([group, source, lch, 54]));
    let keys = ["group", "source", "lch", "frames"];
    assert_eq!(pick(&events, "call_end", &keys), calls);
    let mut sacch = pick(&events, "mac", &["slot", "lch"]);
    sacch.retain(|place| place[0].as_u64() >= Some(10));
    assert!(sacch.len() > 10);
    assert!(
        sacch
            .iter()
            .all(|place| [json!([10, 1]), json!([11, 0])].contains(place))
    );
}
