//! The error correction of a half-rate voice frame: 49 bits in 72.

use crate::call::{Confidence, VoiceFrame};
use crate::codes::{GOLAY_23, GOLAY_24, soft};

pub(super) const BITS: usize = 72;

const fn frame(u0: u64, u1: u64, u2: u64, u3: u64) -> VoiceFrame {
    let bits = u0 << 37 | u1 << 25 | u2 << 14 | u3;
    VoiceFrame::HalfRate { bits, errors: 0 }
}

/// The frame that a vocoder plays as silence.
pub const SILENCE: VoiceFrame = frame(0xF80, 0x1A9, 0x4FC, 0x19C1);
/// The frame of the standard 1031 Hz test tone.
pub const TONE: VoiceFrame = frame(0xFEE, 0x212, 0x090, 0x2420);

/// What the second Golay word is masked with.
fn mask(u0: u32) -> u32 {
    let step = |&p: &u16| Some(p.wrapping_mul(173).wrapping_add(13_849));
    let values = std::iter::successors(Some((16 * u0) as u16), step).skip(1);
    values
        .take(23)
        .fold(0, |mask, p| mask << 1 | u32::from(p >> 15))
}

/// Which coded bit goes on the air as bit `sent`.
fn interleave(sent: usize) -> usize {
    18 * (sent % 4) + sent / 4
}

pub(super) fn encode(bits: u64) -> [bool; BITS] {
    let (u0, u1) = ((bits >> 37 & 0xFFF) as u32, (bits >> 25 & 0xFFF) as u32);
    let coded: Vec<bool> = soft::bits(GOLAY_24.encode(u0).into(), 24)
        .chain(soft::bits((GOLAY_23.encode(u1) ^ mask(u0)).into(), 23))
        .chain(soft::bits(bits, 25))
        .collect();
    std::array::from_fn(|sent| coded[interleave(sent)])
}

pub(super) fn decode(received: &[i8]) -> (VoiceFrame, Confidence) {
    let mut coded = [0; BITS];
    for (sent, &bit) in received.iter().enumerate() {
        coded[interleave(sent)] = bit;
    }
    let first = GOLAY_24.decode_soft(&coded[..24]);
    let masked = coded[24..47]
        .iter_mut()
        .zip(soft::bits(mask(first.data).into(), 23));
    masked
        .filter(|(_, flip)| *flip)
        .for_each(|(bit, _)| *bit = bit.saturating_neg());
    let second = GOLAY_23.decode_soft(&coded[24..47]);
    let evidence = GOLAY_24.evidence(&coded[..24], first.data)
        + GOLAY_23.evidence(&coded[24..47], second.data);
    let frame = VoiceFrame::HalfRate {
        bits: u64::from(first.data << 12 | second.data) << 25 | soft::decide(&coded[47..]),
        errors: (first.corrected + second.corrected) as u8,
    };
    (frame, Confidence::of_evidence(first.corrected, 0, evidence))
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng, seq::index::sample};
    use rand_chacha::ChaCha8Rng;

    use super::super::testing::{hex, sure};
    use super::*;

    #[test]
    fn silence_and_tone_match_their_published_bits() {
        for (frame, air) in [
            (SILENCE, "B9E881526173002A6B"),
            (TONE, "CEA8FE83ACC458200A"),
        ] {
            let VoiceFrame::HalfRate { bits, .. } = frame else {
                unreachable!()
            };
            assert_eq!(hex(&encode(bits)), air);
            assert_eq!(decode(&sure(&encode(bits))).0, frame);
        }
    }

    #[test]
    fn three_errors_in_each_golay_word_are_corrected() {
        let mut rng = ChaCha8Rng::seed_from_u64(5);
        for _ in 0..200 {
            let bits = rng.random_range(0..1 << 49);
            let mut wrong = sample(&mut rng, 24, 3).into_vec();
            wrong.extend(sample(&mut rng, 23, 3).iter().map(|n| n + 24));
            let mut air = encode(bits);
            (0..BITS).for_each(|sent| air[sent] ^= wrong.contains(&interleave(sent)));
            assert_eq!(
                decode(&sure(&air)).0,
                VoiceFrame::HalfRate { bits, errors: 6 }
            );
        }
    }
}
