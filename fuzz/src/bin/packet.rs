//! Data packets: any blocks after a good header, and any data within good blocks.

#![no_main]

use twoslot_protocol::message::{Object, to_hex};
use twoslot_protocol::p1::data::Packet;
use twoslot_protocol::p1::{Direction, Tsbk};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&head, rest)) = bytes.split_first_chunk() else {
        return;
    };
    // A header has the CRC of a trunking block, which chance never finds.
    let header = Tsbk::with_crc(head, Direction::Outbound).octets();
    if let Some(packet) = Packet::parse(header, rest) {
        let _ = (packet.to_json(), packet.to_string(), packet.octets());
    }
    let name = ["confirmed", "unconfirmed"][usize::from(head[0] & 1)];
    let fields = Object::from_iter([
        ("name".into(), name.into()),
        ("unit".into(), 1.into()),
        ("sap".into(), (head[1] & 7).into()),
        ("offset".into(), (head[9] & 2).into()),
        ("data".into(), to_hex(rest).into()),
    ]);
    if let Ok(packet) = Packet::from_json(&fields) {
        let octets = packet.octets();
        let again = Packet::parse(*octets.first_chunk().unwrap(), &octets[12..]).unwrap();
        assert_eq!(again.data(), Some(rest));
        assert_eq!(Packet::from_json(&again.to_json()).unwrap(), packet);
        assert!(!packet.to_string().contains(char::is_control));
    }
});
