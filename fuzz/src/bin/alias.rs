//! A channel's words, as names and positions are assembled from them; and the alias table's file.

#![no_main]

use std::sync::LazyLock;
use std::time::Duration;

use twoslot_protocol::lc::LinkControl;
use twoslot_protocol::p2::{Direction, mac::Pdu};
use twoslot_protocol::talker::AliasTable;
use twoslot_trunking::p25::{Message, SupplementReader};

static TABLE: LazyLock<AliasTable> =
    LazyLock::new(|| format!("{:?}", Vec::from_iter(0..=255)).parse().unwrap());

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = String::from_utf8_lossy(bytes).parse::<AliasTable>();
    let (mut reader, mut time, mut rest) = (SupplementReader::default(), Duration::ZERO, bytes);
    // An octet chooses the kind of the next message, and how long before it comes.
    while let Some(&choice) = rest.split_off_first() {
        let Some(octets) = rest.split_off(..[2, 9, 9, 21][usize::from(choice & 3)]) else {
            return;
        };
        let word = || {
            LinkControl::parse(octets.try_into().unwrap())
                .message()
                .cloned()
        };
        let message = match choice & 3 {
            0 => Message::LowSpeedData([octets[0], octets[1]]),
            1 => word().map_or(Message::Terminator(None), Message::Lc),
            2 => Message::Terminator(word()),
            _ => Message::Pdu(Pdu::parse(octets, Direction::Outbound)),
        };
        time += Duration::from_millis(10 * u64::from(choice));
        for supplement in reader.push(time, &message, Some(&TABLE)) {
            let text = supplement.to_string();
            assert!(text.len() < 512 && !text.contains(char::is_control));
            let _ = supplement.to_json();
        }
    }
});
