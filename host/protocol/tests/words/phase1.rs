//! Phase 1 frames and trunking blocks against literal bits.

use rand::{Rng, SeedableRng, rngs::StdRng, seq::index::sample};
use serde_json::{Value, json};
use twoslot_protocol::call::VoiceFrame;
use twoslot_protocol::codes::soft;
use twoslot_protocol::ids::Nac;
use twoslot_protocol::lc::LinkControl;
use twoslot_protocol::message::{Frequency, Message, from_hex, to_hex};
use twoslot_protocol::p1::*;

const READER: FrameReader = FrameReader::new(Direction::Outbound);

fn octets<const N: usize>(hex: &str) -> [u8; N] {
    from_hex(hex).unwrap().try_into().unwrap()
}

fn tsbk(hex: &str) -> Tsbk {
    Tsbk::parse(octets(hex), Direction::Outbound).unwrap()
}

fn dibits(frame: &Frame) -> Vec<u8> {
    frame.dibits(Nac::DEFAULT, |_| Status::Unknown)
}

fn soft_bits(dibits: &[u8]) -> Vec<i8> {
    dibits
        .iter()
        .flat_map(|&d| soft::sure(d.into(), 2))
        .collect()
}

fn read(soft: &[i8]) -> Contents {
    READER.read(Nid::decode(soft, None).unwrap(), soft)
}

/// A frame without its status symbols, in hex.
fn bare_hex(frame: &Frame) -> String {
    let dibits: Vec<u8> = dibits(frame)
        .chunks(36)
        .flat_map(|c| c[..35].to_vec())
        .collect();
    to_hex(&soft::regroup(&dibits, 2, 8))
}

/// The block has these fields, and these fields alone give the block, CRC included if it is given.
#[track_caller]
fn means(hex: &str, name: &str, mut fields: Value) {
    fields["name"] = name.into();
    fields["last"] = (hex.as_bytes()[0] >= b'8').into();
    let built = Tsbk::from_json(fields.as_object().unwrap()).unwrap();
    assert_eq!(to_hex(&built.octets())[..hex.len()], *hex);
    let decoded = Tsbk::parse(built.octets(), built.direction())
        .unwrap()
        .to_json();
    for (key, value) in fields.as_object().unwrap() {
        assert_eq!(decoded.get(key), Some(value), "{key} of {hex}");
    }
}

fn multiblock(fields: Value) -> Multiblock {
    Multiblock::from_json(fields.as_object().unwrap()).unwrap()
}

fn one_of_each_frame() -> Vec<Frame> {
    let word = LinkControl::parse(octets("00000400289000A0DF"));
    let speech = Speech {
        voice: [TONE; 9],
        low_speed_data: *b"AB",
    };
    let block = tsbk("3A0000314C0509211470964C");
    let blocks = |count| {
        [
            vec![block.clone(); count],
            vec![block.clone().with_last(true)],
        ]
        .concat()
    };
    vec![
        Frame::Hdu(Header::parse(octets("0102030405060708090084BEEF1234"))),
        Frame::Ldu1(speech, word.clone()),
        Frame::Ldu2(
            speech,
            EncryptionSync::parse(octets("01020304050607080984BEEF")),
        ),
        Frame::Tdu,
        Frame::Tdulc(word),
        Frame::Tsdu(blocks(0)),
        Frame::Tsdu(blocks(1)),
        Frame::Tsdu(blocks(2)),
        Frame::Pdu(multiblock(
            json!({"opcode": 4, "blocks": 3, "data": "5A".repeat(37)}),
        )),
    ]
}

/// The words of a frame, without voice and low-speed data.
fn words_of(frame: &Frame) -> Vec<Word> {
    match frame.clone() {
        Frame::Hdu(header) => vec![Word::Header(header)],
        Frame::Ldu1(_, word) | Frame::Tdulc(word) => vec![Word::LinkControl(word)],
        Frame::Ldu2(_, sync) => vec![Word::EncryptionSync(sync)],
        Frame::Tdu => vec![],
        Frame::Tsdu(blocks) => blocks.into_iter().map(Word::Tsbk).collect(),
        Frame::Pdu(message) => vec![Word::Multiblock(message)],
    }
}

fn checked_words(contents: Contents) -> Vec<Word> {
    let words = contents.words.into_iter().map(|(_, word)| word);
    words
        .filter(|w| !matches!(w, Word::Voice(_) | Word::LowSpeedData(_)))
        .collect()
}

#[test]
fn frames_have_the_published_lengths_and_nids() {
    let expected = [
        (792, "29300F3B5DF801C2"),
        (1728, "293555EF2C653437"),
        (1728, "293ABA93BEC26A2B"),
        (144, "29333977728CED6E"),
        (432, "293FE047CF5F5FDE"),
        (360, "2937F88514ABAECC"),
        (576, "2937F88514ABAECC"),
        (720, "2937F88514ABAECC"),
        (936, "293CD60BE02BB372"),
    ];
    for (frame, (bits, nid)) in one_of_each_frame().iter().zip(expected) {
        assert_eq!(2 * dibits(frame).len(), bits);
        assert_eq!(bare_hex(frame)[..28], format!("5575F5FF77FF{nid}"));
    }
}

#[test]
fn a_terminator_equals_the_published_one() {
    let frame = Frame::Tdulc(LinkControl::parse(octets("00000400289000A0DF")));
    let body = "000000004A9700293E890CC800A4F80DFBA0A51508B362AA74037EF7124AF2C30E62C8CF";
    assert_eq!(bare_hex(&frame)[28..105], format!("{body}00000"));
}

#[test]
fn header_and_encryption_sync_have_their_fields_in_order() {
    let header = Header::parse(octets("0102030405060708099084BEEF1234"));
    let fields = json!({"hex": "0102030405060708099084BEEF1234", "group": 0x1234, "mfid": 0x90,
        "algorithm": 0x84, "key_id": 0xBEEF, "mi": "010203040506070809"});
    assert_eq!(Value::Object(header.to_json()), fields);
    assert_eq!(Header::from_json(fields.as_object().unwrap()), Ok(header));
    assert_eq!(header.sync.octets(), octets("01020304050607080984BEEF"));
}

#[test]
fn the_tone_pattern_has_the_checksum_of_the_published_one() {
    let tone = Pattern::Tone.dibits(Nac::DEFAULT);
    assert_eq!(
        crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC).checksum(&tone),
        0x9702_4F75
    );
    let (tone, calibration) = (
        soft_bits(&tone),
        soft_bits(&Pattern::Calibration.dibits(Nac::DEFAULT)),
    );
    let inverted: Vec<usize> = (0..3456).filter(|&n| tone[n] != calibration[n]).collect();
    assert_eq!(inverted, Vec::from_iter((1..=172).map(|n| 20 * n - 1)));
}

#[test]
fn every_frame_is_read_back_through_errors() {
    let mut rng = StdRng::seed_from_u64(1);
    for frame in one_of_each_frame() {
        for _ in 0..20 {
            let mut soft = soft_bits(&dibits(&frame));
            let length = soft.len();
            sample(&mut rng, length, length / 25)
                .iter()
                .for_each(|n| soft[n] /= -30);
            let contents = read(&soft);
            assert_eq!(
                (contents.nid.duid, 2 * contents.symbols),
                (frame.duid(), length)
            );
            assert_eq!(checked_words(contents), words_of(&frame));
        }
    }
}

#[test]
fn voice_low_speed_data_and_status_are_read_back() {
    let status = |n| [Status::Busy, Status::Idle, Status::TalkAround][n % 3];
    let contents = read(&soft_bits(
        &one_of_each_frame()[1].dibits(Nac::DEFAULT, status),
    ));
    assert_eq!(contents.status, Vec::from_iter((0..24).map(status)));
    let voice = Word::Voice(VoiceFrame::FullRate {
        bits: TONE,
        errors: 0,
    });
    assert_eq!(
        contents.words.iter().filter(|word| word.1 == voice).count(),
        9
    );
    assert!(contents.words.contains(&(773, Word::LowSpeedData(*b"AB"))));
}

#[test]
fn a_nid_with_eleven_sure_errors_is_corrected() {
    let mut soft = soft_bits(&dibits(&Frame::Tdu));
    soft[72..105].iter_mut().step_by(3).for_each(|s| *s = -*s);
    assert_eq!(
        Nid::decode(&soft, None),
        Some(Nid {
            nac: Nac::DEFAULT,
            duid: Duid::Tdu
        })
    );
}

#[test]
fn a_lost_block_costs_neither_its_neighbours_nor_the_next_frame() {
    let frames = one_of_each_frame();
    let mut three = soft_bits(&dibits(&frames[7]));
    three[330..500].fill(40);
    let contents = read(&three);
    assert_eq!(
        (contents.words.len(), contents.lost, contents.symbols),
        (2, 1, 360)
    );

    let mut twice = soft_bits(&dibits(&frames[5]).repeat(2));
    twice[130..300].fill(40);
    assert_eq!(read(&twice).symbols, 180);
}

#[test]
fn a_frame_that_breaks_off_gives_no_word() {
    let mut rng = StdRng::seed_from_u64(2);
    for frame in one_of_each_frame() {
        let whole = soft_bits(&dibits(&frame));
        for trial in 0..400 {
            let scale = [0, 4, 12, 40, 127][trial % 5];
            let mut soft = whole.clone();
            soft[2 * HEAD_SYMBOLS..].fill_with(|| rng.random_range(-scale..=scale));
            soft.truncate(rng.random_range(2 * HEAD_SYMBOLS..2 * whole.len()));
            assert_eq!(checked_words(read(&soft)), []);
        }
    }
}

#[test]
fn no_soft_bits_panic_a_reader_or_pass_for_a_nid() {
    let mut rng = StdRng::seed_from_u64(3);
    for frame in one_of_each_frame() {
        for length in (0..1800).step_by(37) {
            let soft: Vec<i8> = (0..length)
                .map(|_| rng.random::<i8>() >> (length % 3))
                .collect();
            let nid = Nid {
                nac: Nac::DEFAULT,
                duid: frame.duid(),
            };
            assert_eq!(Nid::decode(&soft, Some(nid.nac)), None);
            assert_eq!(checked_words(READER.read(nid, &soft)), []);
            assert!(READER.with_hard_decisions().read(nid, &soft).symbols >= 72);
        }
    }
}

#[test]
#[rustfmt::skip]
fn blocks_from_the_air_have_their_stated_meaning() {
    let class = json!(["registration", "voice", "data"]);
    let services = json!(["group_voice", "unit_voice", "group_data", "unit_data", "registration", "affiliation"]);
    means("3400259900320487AB00861B", "identifier_update_vu", json!({"identifier": 2, "bandwidth": 12500, "offset": 10_000_000, "spacing": 6250, "base": 380_000_000}));
    means("3300439900320487AB009792", "identifier_update_tdma", json!({"identifier": 4, "channel_type": 3, "slots": 2, "offset": 10_000_000, "spacing": 6250, "base": 380_000_000}));
    means("3D001325E032091575621B36", "identifier_update", json!({"identifier": 1, "bandwidth": 12500, "offset": 30_000_000, "spacing": 6250, "base": 762_006_250}));
    means("BD000322D0640A250BC0CC4E", "identifier_update", json!({"identifier": 0, "bandwidth": 12500, "offset": -45_000_000, "spacing": 12500, "base": 851_000_000}));
    means("3400E505C06401EE89907FA6", "identifier_update_vu", json!({"identifier": 14, "bandwidth": 12500, "offset": -4_600_000, "spacing": 12500, "base": 162_050_000}));
    means("3A0000314C0509211470964C", "rfss_status", json!({"lra": 0, "networked": true, "sysid": 0x14C, "rfss": 5, "site": 9, "channel": 0x2114, "service_class": class, "reserved": "0020000000000000"}));
    means("BB0000BEE0014C2114708D39", "network_status", json!({"lra": 0, "wacn": 0xBEE00, "sysid": 0x14C, "channel": 0x2114, "service_class": class}));
    means("3C0000314C051E2438700702", "adjacent_site", json!({"lra": 0, "status": ["valid", "networked"], "sysid": 0x14C, "rfss": 5, "site": 30, "channel": 0x2438, "service_class": class}));
    means("3C00003164042EF065707847", "adjacent_site", json!({"lra": 0, "status": ["valid", "networked"], "sysid": 0x164, "rfss": 4, "site": 46, "channel": 0xF065, "service_class": class}));
    means("B900050921380421380439F8", "secondary_control", json!({"rfss": 5, "site": 9, "channel_a": 0x2138, "service_class_a": ["backup"], "channel_b": 0x2138, "service_class_b": ["backup"]}));
    means("820000AB4ED600AB4ED693A0", "group_voice_update", json!({"channel_a": 0xAB, "group_a": 0x4ED6, "channel_b": 0xAB, "group_b": 0x4ED6}));
    means("02000191253101912531742F", "group_voice_update", json!({"channel_a": 401, "group_a": 9521, "channel_b": 401, "group_b": 9521}));
    means("B800000C6C000C6C00014B92", "system_services", json!({"twuid": 0, "available": services, "supported": services, "priority": 1}));
    means("00905F085EDA5EDA5EDA2170", "motorola_patch_add", json!({"supergroup": 0x5F08, "group_a": 0x5EDA, "group_b": 0x5EDA, "group_c": 0x5EDA}));
    means("B0A475FF560000804ED40C27", "harris_regroup", json!({"activate": true, "sequence": 21, "supergroup": 0xFF56, "key": 0, "algorithm": 0x80, "group": 0x4ED4}));
    means("16000040FFFFFFFF00015FCB", "data_channel_announcement", json!({"data_options": 0, "flags": 0x40, "downlink": 0xFFFF, "uplink": 0xFFFF, "access": 1}));
    means("300000046808C63CF19EA5AB", "sync_broadcast", json!({"time_invalid": true, "leap_correction": 0, "zone_flag": true, "zone_negative": true, "zone_hours": 4, "year": 4, "month": 6, "day": 6, "hour": 7, "minute": 39, "microslot": 4510}));
    for (hex, options, channel) in [
        ("1690423FFFFFFFFF0000D458", 0x42, 0xFFFF), ("9690423FFFFFFFFF0000306C", 0x42, 0xFFFF),
        ("1690C23F3060FFFF00001199", 0xC2, 3 << 12 | 96), ("9690C23F3060FFFF0000F5AD", 0xC2, 3 << 12 | 96),
        ("1690C23F803EFFFF000030AF", 0xC2, 8 << 12 | 62), ("9690C23F803EFFFF0000D49B", 0xC2, 8 << 12 | 62),
    ] {
        means(hex, "motorola_tdma_data_channel", json!({"data_options": options, "flags": 0x3F, "downlink": channel, "uplink": 0xFFFF, "access": 0}));
    }
}

#[test]
fn blocks_logged_as_bad_are_rejected() {
    for hex in [
        "B19DDC309B1AFD0006704614",
        "18988C91448945414CBE06CB",
        "4DF215451B05C535BF352C50",
    ] {
        assert_eq!(Tsbk::parse(octets(hex), Direction::Outbound), None);
    }
}

#[test]
#[rustfmt::skip]
fn the_other_blocks_equal_their_layouts() {
    let (target, source, group, channel) = (0x123456, 0xABCDEF, 0x789A, 0x100A);
    means("000084100A789AABCDEF", "group_voice_grant", json!({"emergency": true, "channel": channel, "group": group, "source": source}));
    means("03004400100A200B789A", "group_voice_update_explicit", json!({"encrypted": true, "downlink": channel, "uplink": 0x200B, "group": group}));
    means("0400100A123456ABCDEF", "unit_voice_grant", json!({"channel": channel, "target": target, "source": source}));
    means("0600100A123456ABCDEF", "unit_voice_update", json!({"channel": channel, "target": target, "source": source}));
    means("05000400123456ABCDEF", "unit_answer_request", json!({"target": target, "source": source}));
    means("080004100A0258123456", "telephone_voice_grant", json!({"channel": channel, "timer": 60.0, "address": target}));
    means("090004100A0258123456", "telephone_voice_update", json!({"channel": channel, "timer": 60.0, "address": target}));
    means("0A005551234FFF123456", "telephone_answer_request", json!({"digits": "5551234", "target": target}));
    means("140007100A200B123456", "data_channel_grant", json!({"data_options": 7, "downlink": channel, "uplink": 0x200B, "target": target}));
    means("18000307123456ABCDEF", "status_update", json!({"unit_status": 3, "user_status": 7, "target": target, "source": source}));
    means("1C009876123456ABCDEF", "message_update", json!({"message": 0x9876, "target": target, "source": source}));
    for (opcode, name) in [("1A", "status_query"), ("1F", "call_alert"), ("2A", "group_affiliation_query"), ("2D", "unit_registration_command")] {
        means(&format!("{opcode}000000123456ABCDEF"), name, json!({"target": target, "source": source}));
    }
    means("2000DFBEE0014C123456", "acknowledge", json!({"info_valid": true, "extended": true, "service": 0x1F, "info": "BEE0014C", "target": target}));
    means("2100844000789A123456", "queued", json!({"info_valid": true, "service": 4, "reason": 0x40, "info": "00789A", "target": target}));
    means("27000431000000123456", "deny", json!({"service": 4, "reason": 0x31, "target": target}));
    means("2400007EABCDEF123456", "extended_function", json!({"function": "uninhibit", "argument": source, "target": target}));
    means("2800821111789A123456", "group_affiliation_response", json!({"global": true, "result": "denied", "announcement_group": 0x1111, "group": group, "target": target}));
    means("29000509100A00200B20", "secondary_control_explicit", json!({"rfss": 5, "site": 9, "downlink": channel, "uplink": 0x200B, "service_class": ["voice"]}));
    means("2B0001789A0509123456", "location_registration_response", json!({"result": "failed", "group": group, "rfss": 5, "site": 9, "target": target}));
    means("2C00314CABCDEF123456", "unit_registration_response", json!({"result": "refused", "sysid": 0x14C, "unit": source, "address": target}));
    means("2F0000BEE0014CABCDEF", "deregistration_ack", json!({"wacn": 0xBEE00, "sysid": 0x14C, "unit": source}));
    means("029004100A789AABCDEF", "motorola_patch_grant", json!({"channel": channel, "group": group, "source": source}));
    means("0390100A789A200B1111", "motorola_patch_update", json!({"channel_a": channel, "group_a": group, "channel_b": 0x200B, "group_b": 0x1111}));
    means("30A481789A0005ABCDEF", "harris_regroup", json!({"simulselect": true, "sequence": 1, "supergroup": group, "key": 5, "unit": source}));

    means("0000840000789AABCDEF", "group_voice_request", json!({"emergency": true, "group": group, "source": source}));
    means("04000400123456ABCDEF", "unit_voice_request", json!({"target": target, "source": source}));
    means("05000422123456ABCDEF", "unit_answer_response", json!({"answer": "wait", "target": target, "source": source}));
    means("20001F00123456ABCDEF", "unit_acknowledge", json!({"service": 0x1F, "target": target, "source": source}));
    means("23008410123456ABCDEF", "cancel_request", json!({"info_valid": true, "service": 4, "reason": 16, "info": "123456", "source": source}));
    means("2700000100789AABCDEF", "emergency_alarm", json!({"info": "0001", "group": group, "source": source}));
    means("280000014C789AABCDEF", "group_affiliation_request", json!({"sysid": 0x14C, "group": group, "source": source}));
    means("2900001111789AABCDEF", "group_affiliation_query_response", json!({"announcement_group": 0x1111, "group": group, "source": source}));
    means("2B0000BEE0014CABCDEF", "deregistration_request", json!({"wacn": 0xBEE00, "sysid": 0x14C, "unit": source}));
    means("2C0083BEE0014CABCDEF", "unit_registration_request", json!({"emergency": true, "capabilities": 3, "wacn": 0xBEE00, "sysid": 0x14C, "unit": source}));
    means("2D00030007789AABCDEF", "location_registration_request", json!({"capabilities": 3, "lra": 7, "group": group, "source": source}));
}

#[test]
fn channel_numbers_give_the_published_frequencies() {
    let raster =
        |arguments: &str, opcode| match Outbound::parse(opcode, &from_hex(arguments).unwrap()) {
            Some(Outbound::IdentifierUpdateVu { raster, .. }) => (raster, 1),
            Some(Outbound::IdentifierUpdateTdma {
                raster,
                channel_type,
                ..
            }) => (raster, channel_type.slots().unwrap()),
            other => panic!("{other:?}"),
        };
    let (band, _) = raster("259900320487AB00", 0x34);
    assert_eq!(band.downlink(0x114), Frequency(381_725_000));
    assert_eq!(band.uplink(0x114), Frequency(391_725_000));
    let (band, slots) = raster("833840640A250BC0", 0x33);
    assert_eq!(band.downlink(0x25A / slots), Frequency(854_762_500));
    assert_eq!(band.offset(), Frequency(-45_000_000));
}

#[test]
fn multiblock_messages_equal_their_layouts() {
    let (downlink, uplink) = (0x100A, 0x200B);
    for (fields, header, data) in [
        (
            json!({"name": "group_voice_grant", "source": 0xABCDEF, "emergency": true, "group": 0x789A}),
            "37FD00ABCDEF81008400",
            "0000100A200B789A",
        ),
        (
            json!({"name": "rfss_status", "lra": 7, "sysid": 0x14C, "rfss": 5, "site": 9}),
            "37FD0007014C813A0000",
            "0509100A200B0000",
        ),
        (
            json!({"name": "network_status", "lra": 7, "sysid": 0x14C, "wacn": 0xBEE01, "service_class": 0x70}),
            "37FD0007014C813B0000",
            "BEE010100A200B70",
        ),
        (
            json!({"name": "adjacent_site", "lra": 7, "sysid": 0x14C, "rfss": 5, "site": 9}),
            "37FD0007014C813C0509",
            "100A200B00000000",
        ),
    ] {
        let mut fields = fields;
        (fields["downlink"], fields["uplink"]) = (downlink.into(), uplink.into());
        let message = multiblock(fields);
        let mut blocks = message.blocks().to_vec();
        assert_eq!(
            (to_hex(&blocks[0][..10]), to_hex(&blocks[1][..8])),
            (header.into(), data.into())
        );
        assert_eq!(
            Multiblock::from_json(&message.to_json()).as_ref(),
            Ok(&message)
        );
        assert_eq!(Multiblock::parse(&blocks), Some(message));
        blocks[1][3] ^= 1;
        assert_eq!(Multiblock::parse(&blocks), None);
    }
}

#[test]
fn the_packet_crc_equals_long_division() {
    let message = multiblock(json!({"opcode": 4, "data": "0000000000 0000000000000001"}));
    assert_eq!(message.blocks()[1][8..], (!0x04C1_1DB7u32).to_be_bytes());
}

#[test]
fn any_block_survives_parsing_and_json() {
    let mut rng = StdRng::seed_from_u64(4);
    for trial in 0..20_000 {
        let mut arguments: [u8; 8] = rng.random();
        if trial % 3 == 0 {
            arguments = arguments.map(|octet| [0, 0, 0xFF, octet][rng.random_range(0..4)]);
        }
        let mut octets = vec![rng.random(), [0, 0, 1, 0x90, 0xA4, rng.random()][trial % 6]];
        octets.extend(arguments);
        octets.extend(
            crc::Crc::<u16>::new(&crc::CRC_16_GSM)
                .checksum(&octets)
                .to_be_bytes(),
        );
        for direction in [Direction::Outbound, Direction::Inbound] {
            let block = Tsbk::parse(octets[..].try_into().unwrap(), direction).unwrap();
            assert_eq!(Tsbk::from_json(&block.to_json()), Ok(block));
        }
    }
}

#[test]
fn a_word_of_zeros_needs_a_clean_sync() {
    let frame = Frame::Tdulc(LinkControl::parse([0; 9]));
    let mut soft = soft_bits(&dibits(&frame));
    assert_eq!(checked_words(read(&soft)), words_of(&frame));
    soft[..8].iter_mut().for_each(|s| *s = -*s);
    assert_eq!(checked_words(read(&soft)), []);
}
