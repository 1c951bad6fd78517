//! The bytes from a board. They are also tried as a frame with a good CRC, which chance never finds.

#![no_main]

use twoslot_radio::board::frames::{Decoder, encode};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut decoder = Decoder::default();
    bytes.iter().for_each(|&byte| drop(decoder.push(byte)));

    if let Some((&[first, second], rest)) = bytes.split_first_chunk() {
        let words = Vec::from_iter(
            rest.as_chunks()
                .0
                .iter()
                .map(|&pair| u16::from_be_bytes(pair)),
        );
        // Whatever came before spoils at most the first of two.
        let line = encode(first, second, &words).repeat(2);
        let frames = line
            .into_iter()
            .filter_map(|byte| decoder.push(byte))
            .count();
        assert!(frames >= 1 || !(2..250).contains(&words.len()));
    }
});
