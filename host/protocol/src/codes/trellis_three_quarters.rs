//! The rate-3/4 trellis code of confirmed data blocks. Its interleaver is that of rate 1/2.

use super::trellis::{STEPS, order};
use super::{Decoded, soft};

/// Octets in a block.
pub const OCTETS: usize = 18;

/// The four bits sent, by previous tribit and present tribit.
const OUTPUT: [[u8; 8]; 8] = [
    [2, 13, 14, 1, 7, 8, 11, 4],
    [14, 1, 7, 8, 11, 4, 2, 13],
    [10, 5, 6, 9, 15, 0, 3, 12],
    [6, 9, 15, 0, 3, 12, 10, 5],
    [15, 0, 3, 12, 10, 5, 6, 9],
    [3, 12, 10, 5, 6, 9, 15, 0],
    [7, 8, 11, 4, 2, 13, 14, 1],
    [11, 4, 2, 13, 14, 1, 7, 8],
];

/// The bits of a block, in the order sent.
pub fn encode(octets: &[u8; OCTETS]) -> impl Iterator<Item = bool> + use<> {
    // A zero tribit stands before the first, and another flushes the encoder.
    let tribits = [&[0], &soft::regroup(octets, 8, 3)[..], &[0]].concat();
    let nibble =
        move |step: usize| OUTPUT[usize::from(tribits[step])][usize::from(tribits[step + 1])];
    order().flat_map(move |step| soft::bits(nibble(step).into(), 4))
}

/// The Viterbi decoder, over a block's soft bits.
pub fn decode(soft: &[i8]) -> Decoded<[u8; OCTETS]> {
    let mut nibbles: [&[i8]; STEPS] = [&[]; STEPS];
    for (step, nibble) in order().zip(soft.chunks(4)) {
        nibbles[step] = nibble;
    }
    let mut metrics = [1 << 20; 8];
    metrics[0] = 0;
    let mut choices = [[0u8; 8]; STEPS];
    for (nibble, choices) in nibbles.iter().zip(&mut choices) {
        let distances: [u32; 16] = std::array::from_fn(|sent| soft::distance(nibble, sent as u64));
        let before = metrics;
        for next in 0..8 {
            let through = |state: u8| {
                let state_metric = before[usize::from(state)];
                (
                    state_metric + distances[usize::from(OUTPUT[usize::from(state)][next])],
                    state,
                )
            };
            (metrics[next], choices[next]) = (1..8).map(through).fold(through(0), Ord::min);
        }
    }
    let (mut tribits, mut state) = ([0; STEPS - 1], 0);
    for step in (0..STEPS - 1).rev() {
        state = choices[step + 1][usize::from(state)];
        tribits[step] = state;
    }
    let octets = soft::regroup(&tribits, 3, 8);
    let data = std::array::from_fn(|n| octets[n]);
    let wrong = encode(&data).zip(soft).filter(|&(bit, &s)| bit != (s < 0));
    Decoded {
        data,
        corrected: wrong.count() as u32,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::message::from_hex;

    #[test]
    fn a_block_equals_one_that_other_decoders_read_and_survives_any_error() {
        let block = from_hex("0066011A510A00000200003000FFFF000000").unwrap();
        let data = block.try_into().unwrap();
        let bits = Vec::from_iter(encode(&data).map(u8::from));
        let nibbles = soft::regroup(&bits, 1, 4);
        let hex: String = nibbles.iter().map(|n| format!("{n:X}")).collect();
        assert_eq!(hex, "24E3A2A228B2226B7222228222220222BD822BD572E27D822");
        for wrong in 0..bits.len() {
            let mut soft = Vec::from_iter(bits.iter().map(|&bit| 40 - 80 * bit as i8));
            soft[wrong] /= -2;
            assert_eq!(decode(&soft), Decoded { data, corrected: 1 });
        }
    }
}
