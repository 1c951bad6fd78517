//! FLAC files with two channels and a tag.

use crc::{CRC_8_SMBUS, CRC_16_UMTS, Crc};

use super::{call, discriminated, expected, interleaved, messages};
use crate::support::Folder;

/// Two interleaved channels at 48 kS/s and 16 bits, in frames that are not compressed.
fn flac(numbers: &[f64]) -> Vec<u8> {
    const FRAME: u16 = 4096;
    let mut file = b"fLaC\x80\0\0\x22".to_vec();
    file.extend([FRAME.to_be_bytes(); 2].concat());
    file.extend([0; 6]);
    file.extend((48_000u64 << 44 | 1 << 41 | 15 << 36).to_be_bytes());
    file.extend([0; 16]);
    for (number, block) in (0..128).zip(numbers.chunks(2 * usize::from(FRAME))) {
        let mut frame = vec![0xFF, 0xF8, 0x7A, 0x18, number];
        frame.extend((block.len() as u16 / 2 - 1).to_be_bytes());
        frame.push(Crc::<u8>::new(&CRC_8_SMBUS).checksum(&frame));
        for side in 0..2 {
            frame.push(0x02);
            let samples = block[side..].iter().step_by(2);
            frame.extend(samples.flat_map(|x| ((x * 32_767.0) as i16).to_be_bytes()));
        }
        frame.extend(Crc::<u16>::new(&CRC_16_UMTS).checksum(&frame).to_be_bytes());
        file.extend(frame);
    }
    file
}

#[test]
fn audio_that_starts_late_on_the_right_is_found_behind_an_id3_tag() {
    let folder = Folder::new();
    let (audio, expected) = (discriminated(&call(&folder)), expected(&folder));
    let hiss = Vec::from_iter(twoslot_channel::Noise::for_eb_n0_db(70.0, 1).take(96_000));
    let mut numbers = interleaved(&hiss);
    numbers.extend(audio.iter().flat_map(|&x| [0.0, x]));
    let tag = [&b"ID3\x04\0\0\0\0\x01\x02"[..], &[0; 130]].concat();
    folder.write("a.flac", [tag, flac(&numbers)].concat());
    assert_eq!(messages(&folder, "a.flac"), expected);
}
