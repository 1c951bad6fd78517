//! LTR-Net and PassPort words.

use serde_json::{Value, json};
use twoslot_protocol::ltr::{
    Direction, Fields, Net, NetFrequencies, PassPort, PassPortFields, Word,
};

fn net(direction: Direction, [goto, home, id, free]: [u8; 4]) -> Option<Net> {
    Net::parse(
        Word::new(Fields {
            area: 0,
            goto,
            home,
            id,
            free,
        })
        .unwrap(),
        direction,
    )
}

#[test]
#[rustfmt::skip]
fn ltr_net_words_have_their_meaning_and_plain_ones_none() {
    for (fields, meaning) in [
        ([17, 24, 3, 10], json!({"name": "unique_id", "unit": 106})),
        ([17, 27, 255, 31], json!({"name": "unique_id", "unit": 0x7FFF})),
        ([18, 28, 0b111_10000, 3], json!({"name": "site", "site": 515})),
        ([26, 0b00101, 1, 2], json!({"name": "neighbour", "rank": 3, "site": 34})),
        ([28, 0b00110, 0b101, 0], json!({"name": "channel_map", "first": 11, "present": 0x205})),
        ([3, 29, 241, 0], json!({"name": "directed_call", "goto": 3, "id": 241})),
        ([3, 30, 241, 0], json!({"name": "hang", "goto": 3, "id": 241})),
        ([24, 31, 241, 0], json!({"name": "turn_off", "goto": 24, "id": 241})),
        ([3, 5, 112, 30], json!({"name": "call", "group": "05-112", "repeater": 3, "plain": true})),
        ([31, 5, 112, 31], json!({"name": "call_end", "group": "05-112"})),
        ([17, 9, 36, 1], Value::Null),
        ([18, 18, 255, 18], Value::Null),
        ([31, 5, 112, 5], Value::Null),
    ] {
        assert_eq!(json!(net(Direction::Outbound, fields)), meaning, "{fields:?}");
    }
    for (fields, meaning) in [
        ([24, 1, 0, 1], json!({"name": "unique_id", "unit": 0x2001})),
        ([29, 0, 1, 0], json!({"name": "serial_number", "high": true, "value": 32})),
        ([5, 5, 112, 23], json!({"name": "call_end", "group": "05-112"})),
        ([5, 5, 112, 31], Value::Null),
    ] {
        assert_eq!(json!(net(Direction::Inbound, fields)), meaning, "{fields:?}");
    }
}

#[test]
fn two_words_give_a_frequency() {
    let mut frequencies = NetFrequencies::default();
    let mut push = |fields| frequencies.push(net(Direction::Outbound, fields).unwrap());
    // 155 MHz is 4000 steps up, and 160.12 MHz 4096 more.
    assert_eq!(push([24, 7, 125, 0]), None);
    assert_eq!(push([25, 7, 128, 0]), None);
    assert_eq!(push([24, 7, 128, 1]), Some(160_120_000));
}

#[test]
fn a_passport_word_from_the_air_is_read_and_written_and_any_error_is_seen() {
    let bits = u128::from(Word::SYNC) << 59 | 0x016C57985842146;
    let word = PassPort::parse(bits).unwrap();
    let fields = PassPortFields {
        colour: 0,
        channel: 91,
        site: 10,
        group: 62219,
        kind: 0,
        free: 1057,
    };
    assert_eq!((word.fields(), word.name()), (fields, "call"));
    assert_eq!(PassPort::new(fields).unwrap().emit(), bits);
    assert_eq!(PassPort::from_hex("53FE93A867A7BDEB9"), Ok((word, true)));
    assert!((0..68).all(|bit| PassPort::parse(bits ^ 1 << bit).is_none()));
    assert!(
        PassPort::new(PassPortFields {
            site: 128,
            ..fields
        })
        .is_err()
    );

    let other = |kind, channel| {
        PassPort::new(PassPortFields {
            kind,
            channel,
            ..fields
        })
        .unwrap()
        .to_json()
    };
    assert_eq!(other(6, 91)["unit"], 10 << 16 | 62219);
    let idle = other(1, 1792);
    assert_eq!(
        [&idle["name"], &idle["band"], &idle["neighbour_band"]],
        [&json!("idle"), &json!(11), &json!(3)]
    );
    assert_eq!(other(1, 2047)["name"], "end");
}
