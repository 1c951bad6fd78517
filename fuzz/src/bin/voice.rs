//! Voice frames of either rate. The sound stays in range, and ends when the frames do.

#![no_main]

use twoslot_protocol::call::{Codec, Confidence};
use twoslot_vocoder::{Decoder, Leveller};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for (codec, size) in [(Codec::FullRate, 12), (Codec::HalfRate, 8)] {
        let whole = &bytes[..bytes.len() / size * size];
        let file = [codec.file_header().as_bytes(), whole].concat();
        let frames = codec.parse_file(&file).unwrap();
        let mut decoder = Decoder::new(codec).unwrap();
        let (mut leveller, mut levelled) = (Leveller::default(), Vec::new());
        for frame in &frames {
            let errors = frame.errors();
            let confidence = Confidence::new(errors & 7, errors >> 7, f32::from(errors) / 255.0);
            let sound = match errors % 3 {
                0 => decoder.decode(frame),
                1 => decoder.decode_by_confidence(frame, confidence),
                _ => decoder.decode_by_counts(frame, confidence),
            };
            assert!(sound.iter().all(|sample| sample.abs() <= 1.0));
            leveller.push(&sound, &mut levelled);
        }
        leveller.finish(&mut levelled);
        assert_eq!(levelled.len(), 160 * frames.len());
        let after = Vec::from_iter((0..5).map(|_| decoder.conceal()));
        assert_eq!(after[4], [0.0; 160]);
    }
});
