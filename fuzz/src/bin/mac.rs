//! Any octets are a MAC PDU, and are emitted as they were parsed.

#![no_main]

use twoslot_protocol::p2::Direction;
use twoslot_protocol::p2::mac::Pdu;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for direction in [Direction::Outbound, Direction::Inbound] {
        let _ = Pdu::parse(bytes, direction).to_json();
        // A FACCH's and a SACCH's.
        for octets in [18, 21].into_iter().filter_map(|size| bytes.get(..size)) {
            let pdu = Pdu::parse(octets, direction);
            assert_eq!(pdu.emit(octets.len()).unwrap(), octets);
            let _ = Pdu::from_json(&pdu.to_json(), direction);
        }
    }
});
