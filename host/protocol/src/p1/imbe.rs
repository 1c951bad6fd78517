//! The error correction of a full-rate voice frame: 88 bits in 144.

use crate::call::{Confidence, VoiceFrame};
use crate::codes::{BlockCode, GOLAY_23, HAMMING_15, soft};
use crate::message::{Reader, Writer};

/// The voice frame of the 1011 Hz test tone.
pub const TONE: [u8; 11] = *b"\x09\xB0\x88\x0C\xC6\x21\xF6\x80\xA8\x26\x00";
/// The voice frame of silence.
pub const SILENCE: [u8; 11] = *b"\x04\x0C\xFD\x7B\xFB\x7D\xF2\x7B\x3D\x9E\x45";

/// Repeat number `n` of a voice frame, from 0. A frame's last bit alternates.
pub const fn nth_repeat(mut frame: [u8; 11], n: usize) -> [u8; 11] {
    frame[10] ^= n as u8 & 1;
    frame
}

pub(super) const WIDTH: usize = 144;
/// The coded vectors u0 to u6, with their data bits. The seven bits of u7 go uncoded.
static VECTORS: [(&BlockCode, u32); 7] = [
    (&GOLAY_23, 12),
    (&GOLAY_23, 12),
    (&GOLAY_23, 12),
    (&GOLAY_23, 12),
    (&HAMMING_15, 11),
    (&HAMMING_15, 11),
    (&HAMMING_15, 11),
];
const MASKED: std::ops::Range<usize> = 23..137;

/// What is added to the codewords after the first.
fn mask(u0: u32) -> impl Iterator<Item = bool> {
    let next = |p: &u16| Some(p.wrapping_mul(173).wrapping_add(13849));
    std::iter::successors(next(&(16 * u0 as u16)), next).map(|p| p >> 15 == 1)
}

/// Which bit of the codewords is sent in place `place`.
fn source(place: usize) -> usize {
    let (row, column) = (place / 6, place % 6);
    24 * (column ^ (row % 2)) + row
}

pub(super) fn encode(frame: &[u8; 11]) -> [bool; WIDTH] {
    let mut reader = Reader::new(frame);
    let mut bits = Vec::with_capacity(WIDTH);
    for (code, width) in VECTORS {
        let word = code.encode(reader.take(width) as u32);
        bits.extend(soft::bits(word.into(), code.width()));
    }
    bits.extend(soft::bits(reader.take(7), 7));
    let u0 = Reader::new(frame).take(12) as u32;
    (bits[MASKED].iter_mut().zip(mask(u0))).for_each(|(bit, mask)| *bit ^= mask);
    std::array::from_fn(|place| bits[source(place)])
}

pub(super) fn decode(air: &[i8]) -> (VoiceFrame, Confidence) {
    let mut bits = [0; WIDTH];
    (air.iter().enumerate()).for_each(|(place, &s)| bits[source(place)] = s);
    let (mut writer, mut start) = (Writer::default(), 0);
    let (mut corrected, mut evidence) = ([0; VECTORS.len()], 0.0);
    for ((code, width), corrected) in VECTORS.into_iter().zip(&mut corrected) {
        let word = &bits[start..start + code.width()];
        let vector = code.decode_soft(word);
        evidence += code.evidence(word, vector.data);
        if start == 0 {
            for (s, mask) in bits[MASKED].iter_mut().zip(mask(vector.data)) {
                *s = if mask { s.saturating_neg() } else { *s };
            }
        }
        writer.put(vector.data.into(), width);
        *corrected = vector.corrected;
        start += code.width();
    }
    writer.put(soft::decide(&bits[start..]), 7);
    let octets = writer.into_octets();
    let bits = std::array::from_fn(|n| octets[n]);
    let errors = corrected.iter().sum::<u32>() as u8;
    let confidence = Confidence::of_evidence(corrected[0], corrected[4], evidence);
    (VoiceFrame::FullRate { bits, errors }, confidence)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::message::to_hex;

    #[test]
    fn frames_equal_the_published_ones_and_survive_errors() {
        for (bits, hex) in [
            (TONE, "38928490D433C0BE1B91844FF058A589D839"),
            (SILENCE, "6C42E85DE2E8269363D981F9BE23B18AE006"),
        ] {
            let air = encode(&bits);
            assert_eq!(to_hex(&soft::regroup(&air.map(u8::from), 1, 8)), hex);
            let mut soft = air.map(|bit| if bit { -40 } else { 40 });
            soft[..7].iter_mut().for_each(|s| *s = -*s);
            assert_eq!(decode(&soft).0, VoiceFrame::FullRate { bits, errors: 7 });
        }
    }
}
