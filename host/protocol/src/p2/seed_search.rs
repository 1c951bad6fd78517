//! Finds the scrambler's state from one signalling burst.
//!
//! The CRC, the Reed-Solomon parity and the scrambler are all linear. So a scrambled burst is a
//! codeword of a longer code, whose 44 extra bits, the state, happen to have been erased.

use std::sync::OnceLock;

use super::bearer::Coding;
use super::duid::Duid;
use super::layout::{Layout, SoftSlot};
use super::scrambler::{STATE_BITS, State};
use super::{Bearer, Direction};
use crate::codes::OrderedStatistics;

/// Noise passes for a scrambled burst at most once in 2 to this power.
const MARGIN: f32 = 30.0;
/// The modem's likelihoods are tried at these scales, since a distorted signal misleads them.
const SCALES: [f32; 4] = [0.5, 1.0, 2.0, 8.0];
/// The share of bits taken to be wrong however sure the modem was of them.
const BLUNDERS: f32 = 1.0 / 128.0;

/// The state that the scrambler had at the start of the slot, if the burst is good enough to tell.
pub(super) fn recover(slot: &SoftSlot, bearer: Bearer, direction: Direction) -> Option<State> {
    static DECODERS: [[OnceLock<OrderedStatistics>; 3]; 2] =
        [const { [const { OnceLock::new() }; 3] }; 2];
    let layout = Layout::of(
        Duid::Signalling {
            bearer,
            scrambled: true,
        },
        direction,
    );
    let coding = Coding::of(bearer, direction);
    let decoder = &DECODERS[direction as usize][bearer as usize];
    let decoder = decoder.get_or_init(|| longer_code(&layout, &coding));

    // The CRC is inverted, so codewords are the sum of a linear one and that of zeros.
    let zeros = coding.encode_bits(&vec![false; coding.information_bits()]);
    let received = layout.read(slot, State(0)).into_iter().zip(zeros);
    let received = received.map(|(soft, flip)| f32::from(if flip { -soft } else { soft }) / 4.0);
    let likelihoods: Vec<f32> = [0.0; STATE_BITS].into_iter().chain(received).collect();
    let word = decoder.decode(&likelihoods);

    let (state, bits) = word.split_at(STATE_BITS);
    let spare_checks = bits.len() - coding.information_bits() - STATE_BITS;
    let allowed = spare_checks as f32 - MARGIN - (SCALES.len() as f32).log2();
    let likely = |&scale: &f32| surprise(bits, &likelihoods[STATE_BITS..], scale) <= allowed;
    let state = state.iter().fold(0, |n, &bit| n << 1 | u64::from(bit));
    (state != 0 && SCALES.iter().any(likely)).then_some(State(state))
}

/// The code of the state, then the burst's information bits, then its other bits.
fn longer_code(layout: &Layout, coding: &Coding) -> OrderedStatistics {
    let size = coding.information_bits();
    let zeros = coding.encode_bits(&vec![false; size]);
    let syndrome = |bits: &[bool]| -> Vec<bool> {
        let expected = coding.encode_bits(&bits[..size]);
        let bit = |n: usize| expected[n] ^ zeros[n] ^ bits[n];
        (size..zeros.len()).map(bit).collect()
    };
    OrderedStatistics::new(STATE_BITS + size, |n| match n.checked_sub(STATE_BITS) {
        None => syndrome(&layout.sequence(State(1 << (STATE_BITS - 1 - n)))),
        Some(set) => syndrome(&Vec::from_iter((0..zeros.len()).map(|bit| bit == set))),
    })
}

/// How unlikely `bits` are, in bits.
fn surprise(bits: &[bool], likelihoods: &[f32], scale: f32) -> f32 {
    let of_bit = |(&bit, &likelihood): (&bool, &f32)| {
        let against = if bit { likelihood } else { -likelihood };
        let chance = 1.0 / (1.0 + (scale * against).exp());
        -(BLUNDERS + chance * (1.0 - 2.0 * BLUNDERS)).log2()
    };
    bits.iter().zip(likelihoods).map(of_bit).sum()
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::super::testing::{FORMATS, noisy};
    use super::*;
    use crate::codes::soft;
    use crate::ids::Nac;

    #[test]
    fn the_state_is_found_in_every_bearer_despite_errors() {
        let mut rng = ChaCha8Rng::seed_from_u64(3);
        for (direction, bearer) in FORMATS {
            let layout = Layout::of(
                Duid::Signalling {
                    bearer,
                    scrambled: true,
                },
                direction,
            );
            for _ in 0..20 {
                let state = State(rng.random_range(1..1 << STATE_BITS));
                let pdu: Vec<u8> = (0..bearer.octets(direction))
                    .map(|_| rng.random())
                    .collect();
                let bits = Coding::of(bearer, direction).encode(&pdu, Nac::DEFAULT);
                // About 1 % of the bits are wrong.
                let slot = noisy(&layout.write(&bits, state), 4.3, &mut rng);
                assert_eq!(
                    recover(&slot.try_into().unwrap(), bearer, direction),
                    Some(state)
                );
            }
        }
    }

    #[test]
    fn random_and_constant_bits_give_no_state() {
        let mut rng = ChaCha8Rng::seed_from_u64(4);
        for (direction, bearer) in FORMATS {
            for _ in 0..200 {
                let slot = std::array::from_fn(|_| rng.random());
                assert_eq!(recover(&slot, bearer, direction), None);
            }
            for level in [-soft::SURE, -1, 0, 1, soft::SURE] {
                assert_eq!(recover(&[level; 360], bearer, direction), None);
            }
        }
    }
}
