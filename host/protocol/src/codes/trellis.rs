//! The rate-1/2 trellis code of trunking blocks, with its interleaver.

use super::{Decoded, soft};

/// Bits in a coded block.
pub const WIDTH: usize = 4 * STEPS;
/// 48 dibits of data and one that flushes the encoder.
pub(super) const STEPS: usize = 49;
/// The four bits sent, by previous dibit and present dibit.
const OUTPUT: [[u8; 4]; 4] = [[2, 12, 1, 15], [14, 0, 13, 3], [9, 7, 10, 4], [5, 11, 6, 8]];

/// The steps of the encoder, in the order in which their outputs are sent.
pub(super) fn order() -> impl Iterator<Item = usize> {
    (0..4).flat_map(|first| (first..STEPS).step_by(4))
}

/// The 49 nibbles of a block, in the order sent.
pub fn encode(octets: &[u8; 12]) -> Vec<u8> {
    let dibit = |step: usize| {
        let octet = octets.get(step / 4).unwrap_or(&0);
        usize::from(octet >> (6 - 2 * (step % 4)) & 3)
    };
    order()
        .map(|step| OUTPUT[step.checked_sub(1).map_or(0, dibit)][dibit(step)])
        .collect()
}

/// The likeliest block, and how well it fits.
pub struct Path {
    pub block: Decoded<[u8; 12]>,
    /// How unlikely the block's code bits are, given the soft bits, in bits. Of the 100 parity
    /// bits, what this leaves is the evidence that a block was sent at all.
    pub surprise: f32,
}

/// The Viterbi decoder, over `WIDTH` soft bits.
pub fn decode(soft: &[i8]) -> Path {
    let mut nibbles: [&[i8]; STEPS] = [&[]; STEPS];
    for (step, nibble) in order().zip(soft.chunks(4)) {
        nibbles[step] = nibble;
    }
    let mut metrics = [0, 1 << 20, 1 << 20, 1 << 20];
    let mut choices = [[0u8; 4]; STEPS];
    for (nibble, choices) in nibbles.iter().zip(&mut choices) {
        // The sum of the soft bits where a one is sent ranks the branches as their distances do.
        let pair = |a: i8, b: i8| [0, i32::from(b), i32::from(a), i32::from(a) + i32::from(b)];
        let (high, low) = (pair(nibble[0], nibble[1]), pair(nibble[2], nibble[3]));
        let before = metrics;
        for next in 0..4 {
            let through = |state: usize| {
                let sent = usize::from(OUTPUT[state][next]);
                (before[state] + high[sent >> 2] + low[sent & 3]) << 2 | state as i32
            };
            let best = through(0).min(through(1)).min(through(2)).min(through(3));
            (metrics[next], choices[next]) = (best >> 2, best as u8 & 3);
        }
    }
    let mut data = [0; 12];
    let mut state = 0;
    for step in (0..STEPS - 1).rev() {
        state = choices[step + 1][usize::from(state)];
        data[step / 4] |= state << (6 - 2 * (step % 4));
    }
    let nibbles = encode(&data);
    let sent = || nibbles.iter().flat_map(|&n| soft::bits(n.into(), 4));
    let corrected = sent().zip(soft).filter(|&(bit, &s)| bit != (s < 0)).count() as u32;
    Path {
        block: Decoded { data, corrected },
        surprise: soft::surprise(soft, sent()),
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng, rngs::StdRng, seq::index::sample};

    use super::*;

    fn received(data: &[u8; 12]) -> Vec<i8> {
        (encode(data)
            .into_iter()
            .flat_map(|n| soft::sure(n.into(), 4)))
        .collect()
    }

    #[test]
    fn a_block_equals_one_from_the_air() {
        let block = [
            0xBB, 0, 0, 0xBE, 0xE0, 0x01, 0x4C, 0x21, 0x14, 0x70, 0x8D, 0x39,
        ];
        let hex: String = encode(&block).iter().map(|n| format!("{n:X}")).collect();
        assert_eq!(hex, "15214202EC1EE422462E1C39F622892F905F642262C5CE2B7");
    }

    #[test]
    fn any_two_errors_are_corrected() {
        let mut rng = StdRng::seed_from_u64(6);
        for _ in 0..3000 {
            let data = rng.random();
            let mut soft = received(&data);
            sample(&mut rng, WIDTH, 2)
                .iter()
                .for_each(|n| soft[n] *= -1);
            assert_eq!(decode(&soft).block, Decoded { data, corrected: 2 });
        }
    }

    #[test]
    fn a_faded_quarter_of_a_block_is_filled_in() {
        let data = *b"twelve octet";
        let mut soft = received(&data);
        soft[52..100].iter_mut().for_each(|s| *s /= -100);
        assert_eq!(decode(&soft).block.data, data);
    }
}
