//! WAV chunks, FLAC headers and symbol files. A signature picks the format; without one, the
//! bytes are packed symbols.

#![no_main]

use std::io::Cursor;
use std::path::Path;

use twoslot_radio::files::{Options, Recording};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let reader = Cursor::new(bytes.to_vec());
    if let Ok(mut recording) =
        Recording::from_reader(Path::new("a.bits"), reader, &Options::default())
    {
        while let Ok(Some(block)) = recording.read() {
            assert!(!block.is_empty());
        }
    }
});
