//! LTR words and codes against published values.

use twoslot_protocol::ltr::Direction::{Inbound, Outbound};
use twoslot_protocol::ltr::*;

/// Seven words heard on the air, and two from radios calculated by others.
const WORDS: [(&str, [u8; 5], Direction, &str); 9] = [
    (
        "AC021FF0A6",
        [0, 1, 1, 255, 1],
        Outbound,
        "IDLE on 01, free 01",
    ),
    (
        "AC529FF4FC",
        [1, 9, 9, 255, 9],
        Outbound,
        "IDLE on 09, free 09",
    ),
    (
        "AC0A570128",
        [0, 5, 5, 112, 2],
        Outbound,
        "COL 05-112 on 05, free 02",
    ),
    (
        "AC3E5702D0",
        [0, 31, 5, 112, 5],
        Outbound,
        "EOT 05-112, free 05",
    ),
    (
        "AC229240BD",
        [0, 17, 9, 36, 1],
        Outbound,
        "COL 09-036 on 17, free 01",
    ),
    (
        "AC1290760D",
        [0, 9, 9, 7, 12],
        Outbound,
        "COL 09-007 on 09, free 12",
    ),
    (
        "AC1A903190",
        [0, 13, 9, 3, 3],
        Outbound,
        "COL 09-003 on 13, free 03",
    ),
    (
        "AC0A5DDFAF",
        [0, 5, 5, 221, 31],
        Inbound,
        "REQ 05-221 on 05",
    ),
    (
        "AC3E5DDF9E",
        [0, 31, 5, 221, 31],
        Inbound,
        "EOT 05-221 from a radio",
    ),
];

fn fields([area, goto, home, id, free]: [u8; 5]) -> Fields {
    Fields {
        area,
        goto,
        home,
        id,
        free,
    }
}

#[test]
fn published_words_decode_and_encode() {
    for (hex, numbers, direction, meaning) in WORDS {
        let (word, inverted) = Word::from_hex(hex).unwrap();
        assert_eq!(
            (word.fields(), word.check(), inverted),
            (fields(numbers), Check::Plain, false)
        );
        assert_eq!(Word::new(fields(numbers)).unwrap().to_string(), hex);
        let packet = Packet::parse(word, direction).unwrap();
        assert_eq!(packet.to_string(), meaning);
        assert_eq!(packet.emit(numbers[0] == 1), word);
    }
}

#[test]
fn inbound_words_are_complemented_on_the_air() {
    for (plain, on_air) in [("AC0A5DDFAF", "53F5A22050"), ("AC3E5DDF9E", "53C1A22061")] {
        let (word, _) = Word::from_hex(plain).unwrap();
        assert_eq!(format!("{:010X}", word.emit_inverted()), on_air);
        assert_eq!(Word::from_hex(on_air), Ok((word, true)));
    }
}

#[test]
fn complemented_check_is_accepted_and_kept() {
    let word = Word::parse(0xAC_0A5D_DFAF ^ 0x7F).unwrap();
    assert_eq!(
        (word.check(), word.emit()),
        (Check::Complemented, 0xAC_0A5D_DFD0)
    );
}

#[test]
fn one_error_is_located_and_two_are_detected() {
    let bits = 0xAC_2292_40BD;
    for first in 0..31 {
        assert!(Word::parse(bits ^ 1 << first).is_err());
        assert_eq!(
            Word::locate_error(bits ^ 1 << first, Check::Plain),
            Some(first)
        );
        for second in 0..first {
            let damaged = bits ^ 1 << first ^ 1 << second;
            assert!(Word::parse(damaged).is_err());
            assert_eq!(Word::locate_error(damaged, Check::Plain), None);
        }
    }
}

#[test]
fn bad_words_name_their_fault() {
    assert_eq!(Word::from_hex("AC00000000"), Err(WordError::Empty));
    assert_eq!(Word::from_hex("AC021FF0A"), Err(WordError::NotHex));
    assert_eq!(
        Word::from_hex("BC021FF0A6"),
        Err(WordError::Sync(0b1_0111_1000))
    );
    // A sample of LTR-Net, with check 1D where LTR gives 69.
    assert_eq!(
        Word::from_hex("AC2380351D"),
        Err(WordError::Check {
            found: 0x1D,
            expected: 0x69
        })
    );
    let error = Word::new(fields([0, 32, 1, 1, 1])).unwrap_err();
    assert_eq!(error.to_string(), "goto is 32, but the most it holds is 31");
}

#[test]
fn values_outside_plain_ltr_have_no_meaning() {
    for numbers in [
        [0, 24, 5, 1, 1],
        [0, 5, 29, 1, 1],
        [0, 5, 5, 0, 1],
        [0, 5, 5, 251, 1],
        [0, 5, 5, 1, 21],
    ] {
        assert_eq!(
            Packet::parse(Word::new(fields(numbers)).unwrap(), Outbound),
            None
        );
    }
}

#[test]
fn groups_read_as_written_and_as_overdialled() {
    let group: Group = "05-221".parse().unwrap();
    assert_eq!((group.home().number(), group.id()), (5, 221));
    assert_eq!("05221".parse(), Ok(group));
    for bad in ["21-001", "05-251", "05-000", "5221", "", "0é21"] {
        assert!(bad.parse::<Group>().is_err(), "{bad}");
    }
}

fn dcs(text: &str) -> Dcs {
    match text.parse().unwrap() {
        Squelch::Dcs(dcs) => dcs,
        Squelch::Ctcss(_) => panic!("{text} is a tone"),
    }
}

#[test]
fn dcs_words_match_the_published_ones() {
    assert_eq!(dcs("D023").word(), 0x76_3813);
    assert_eq!(dcs("D754N").word(), 0x20_F9EC);
    assert_eq!(dcs("D023I").word(), 0x09_C7EC);
}

#[test]
fn dcs_is_recognized_from_any_starting_bit() {
    let twice = 0x20_F9EC_u64 << 23 | 0x20_F9EC;
    for start in 0..23 {
        let found = Dcs::recognize((twice >> start) as u32).unwrap();
        assert_eq!(Squelch::Dcs(found).to_string(), "D754");
    }
    assert_eq!(Dcs::recognize(0x20_F9ED), None);
    assert_eq!(dcs("D023I"), dcs("D047"));
    assert_ne!(dcs("D023"), dcs("D047"));
}

#[test]
fn only_standard_tones_are_ctcss() {
    assert_eq!("100".parse::<Squelch>().unwrap().to_string(), "100.0");
    assert!("101.0".parse::<Squelch>().is_err() && "D089".parse::<Squelch>().is_err());
}

#[test]
fn fcc_channels_give_the_published_frequencies() {
    assert_eq!(
        Band::Mhz800.channel_frequency(452),
        Some(Frequency(862_287_500))
    );
    assert_eq!(
        Band::Mhz800Border.channel_frequency(452),
        Some(Frequency(862_275_000))
    );
    assert_eq!(
        Band::Mhz900.channel_frequency(399),
        Some(Frequency(939_987_500))
    );
    assert_eq!(Band::Mhz900.channel_frequency(400), None);
    assert_eq!(Band::Mhz800.channel_of(Frequency(862_287_500)), Some(452));
    let receive = |band: Band, hertz| band.paired_receive(Frequency(hertz)).map(|f| f.0);
    assert_eq!(receive(Band::Mhz800, 862_287_500), Some(817_287_500));
    assert_eq!(receive(Band::Mhz900, 939_987_500), Some(900_987_500));
    assert_eq!(receive(Band::Uhf, 454_500_000), Some(459_500_000));
    assert_eq!(receive(Band::Uhf, 500_000_000), Some(503_000_000));
    assert_eq!(receive(Band::Vhf, 152_000_000), None);
}

#[test]
fn dtmf_keys_have_their_tones() {
    let tones: Vec<_> = Key::sequence("1-5 #")
        .unwrap()
        .into_iter()
        .map(Key::tones)
        .collect();
    assert_eq!(tones, [[697.0, 1209.0], [770.0, 1336.0], [941.0, 1477.0]]);
    assert!(Key::sequence("55x").is_err());
}

#[test]
fn paris_is_fifty_dots_with_its_word_space() {
    let keying = "paris".parse::<CallSign>().unwrap().keying();
    let marks: String = keying
        .iter()
        .map(|&down| if down { '=' } else { '.' })
        .collect();
    assert_eq!(marks, "=.===.===.=...=.===...=.===.=...=.=...=.=.=");
    assert_eq!(keying.len() + 7, 50);
}
