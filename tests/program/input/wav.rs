//! WAV files as recorders write them, right and wrong.

use super::{call, converted, discriminated, encoded, expected, interleaved, messages};
use crate::support::Folder;

pub fn chunk(name: &[u8; 4], body: &[u8]) -> Vec<u8> {
    [
        name,
        &(body.len() as u32).to_le_bytes()[..],
        body,
        &[0][..body.len() % 2],
    ]
    .concat()
}

fn format(kind: &str, channels: u16, rate: u32) -> Vec<u8> {
    let bits: u16 = kind[1..].parse().unwrap();
    let (coding, frame) = (
        if kind.starts_with('f') { 3u16 } else { 1 },
        channels * bits / 8,
    );
    let rates = [rate, rate.wrapping_mul(frame.into())]
        .map(u32::to_le_bytes)
        .concat();
    [
        &[coding, channels].map(u16::to_le_bytes).concat()[..],
        &rates,
        &[frame, bits].map(u16::to_le_bytes).concat(),
    ]
    .concat()
}

fn riff(chunks: &[Vec<u8>]) -> Vec<u8> {
    chunk(b"RIFF", &[b"WAVE", &chunks.concat()[..]].concat())
}

pub fn wav(numbers: &[f64], kind: &str, channels: u16, rate: u32) -> Vec<u8> {
    riff(&[
        chunk(b"fmt ", &format(kind, channels, rate)),
        chunk(b"data", &encoded(numbers, kind)),
    ])
}

#[test]
fn iq_reads_the_same_in_every_depth_and_as_rf64() {
    let folder = Folder::new();
    let (numbers, expected) = (
        interleaved(&converted(&call(&folder), 25_000, 0.0)),
        expected(&folder),
    );
    for kind in ["u8", "i16", "i24", "i32", "f32", "f64"] {
        folder.write("a.wav", wav(&numbers, kind, 2, 25_000));
        assert_eq!(messages(&folder, "a.wav"), expected, "{kind}");

        let data = encoded(&numbers, kind);
        let mut extensible = [format(kind, 2, 25_000), vec![22, 0], vec![0; 22]].concat();
        (extensible[24], extensible[0], extensible[1]) = (extensible[0], 0xFE, 0xFF);
        let sizes = [0, data.len() as u64, 0].map(u64::to_le_bytes).concat();
        let parts = [
            b"RF64\xFF\xFF\xFF\xFFWAVE".to_vec(),
            chunk(b"ds64", &sizes),
            chunk(b"fmt ", &extensible),
        ];
        folder.write(
            "a.wav",
            [
                &parts.concat()[..],
                b"data\xFF\xFF\xFF\xFF",
                &data,
                &chunk(b"LIST", &[0xFF; 40]),
            ]
            .concat(),
        );
        let run = folder.succeed("rx a.wav --json");
        assert_eq!(
            (super::words(&run.events()), &*run.stderr),
            (expected.clone(), ""),
            "RF64 {kind}"
        );
    }
}

#[test]
fn wrong_data_length_loses_nothing_and_is_mentioned() {
    let folder = Folder::new();
    let mut file = wav(&interleaved(&call(&folder)), "i16", 2, 48_000);
    for length in [0, 1001, 40_000, 0x7FFF_FFFF, u32::MAX] {
        file[40..44].copy_from_slice(&u32::to_le_bytes(length));
        folder.write("a.wav", &file);
        let run = folder.succeed("rx a.wav --json");
        assert_eq!(super::words(&run.events()), expected(&folder), "{length}");
        assert!(
            run.stderr.contains("length is wrong"),
            "{length}: {}",
            run.stderr
        );
    }
}

#[test]
fn auxi_gives_the_centre_and_odd_chunks_are_stepped_over() {
    let folder = Folder::new();
    let data = encoded(
        &interleaved(&converted(&call(&folder), 96_000, 25_000.0)),
        "f32",
    );
    let mut auxi = vec![0; 164];
    auxi[..2].copy_from_slice(&2024u16.to_le_bytes());
    auxi[32..36].copy_from_slice(&851_000_000u32.to_le_bytes());
    let padded = chunk(b"LIST", b"INFOodd");
    for list in [padded.clone(), padded[..15].to_vec()] {
        // Read as floats, the last chunk would be NaN.
        let chunks = [
            list,
            chunk(b"fmt ", &format("f32", 2, 96_000)),
            chunk(b"auxi", &auxi),
            chunk(b"data", &data),
            chunk(b"id3 ", &[0xFF; 33]),
        ];
        folder.write("a.wav", riff(&chunks));
        assert_eq!(
            messages(&folder, "a.wav --freq 851.025M"),
            expected(&folder)
        );
    }
}

#[test]
fn audio_is_found_in_one_or_both_channels_of_a_stereo_file() {
    let folder = Folder::new();
    let (audio, expected) = (discriminated(&call(&folder)), expected(&folder));
    // Before the signal, each channel has its own faint hiss.
    let hiss = Vec::from_iter(twoslot_channel::Noise::for_eb_n0_db(70.0, 1).take(96_000));
    for (left, right, side) in [
        (1.0, 0.0, "left"),
        (0.001, 1.0, "right"),
        (1.0, 1.0, "left"),
        (-1.0, 1.0, "left"),
    ] {
        let numbers = [
            interleaved(&hiss),
            audio.iter().flat_map(|x| [left * x, right * x]).collect(),
        ]
        .concat();
        folder.write("a.wav", wav(&numbers, "i16", 2, 48_000));
        let run = folder.succeed("rx a.wav --json");
        assert_eq!(super::words(&run.events()), expected, "{left} {right}");
        assert!(
            run.stderr.contains(&format!("{side} channel")),
            "{}",
            run.stderr
        );
    }
    // Two different programmes look like IQ.
    let numbers = Vec::from_iter(
        audio
            .iter()
            .zip(audio.iter().rev())
            .flat_map(|(a, b)| [*b, *a]),
    );
    folder.write("a.wav", wav(&numbers, "i16", 2, 48_000));
    assert_eq!(messages(&folder, "a.wav --channels right"), expected);
}

#[test]
fn file_past_a_limit_or_beyond_repair_is_refused_with_its_cause() {
    let folder = Folder::new();
    let mut compressed = wav(&[0.0; 8], "i16", 1, 48_000);
    compressed[20] = 0x55;
    for (file, cause) in [
        (
            wav(&[0.0; 8], "i16", 1, 7999),
            "must be from 8000 to 20000000",
        ),
        (
            wav(&[0.0; 8], "i16", 2, 20_000_001),
            "must be from 8000 to 20000000",
        ),
        (wav(&[0.0; 12], "i16", 6, 48_000), "6 channels"),
        (wav(&[], "i16", 1, 48_000), "empty"),
        (compressed, "coding 85"),
        (
            b"RIFF\0\0\0\0WAVEJUNK\xFF\xFF\xFF\x7F".to_vec(),
            "over 16 MiB",
        ),
        (riff(&[chunk(b"data", &[0; 8])]), "no `fmt` chunk"),
        (riff(&[chunk(b"fmt ", &[1, 0])]), "too short"),
        (b"not a sound".to_vec(), "does not begin as WAV"),
    ] {
        folder.write("a.wav", file);
        folder.fail("rx a.wav", 1, cause);
    }
}
