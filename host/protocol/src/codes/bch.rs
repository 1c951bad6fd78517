//! The BCH code (63,16) of the network identifier. It corrects 11 errors.

use std::sync::LazyLock;

use super::gf64::Received;
use super::ordered::OrderedStatistics;
use super::{Decoded, soft};

const GENERATOR: u64 = 0xCD93_0BDD_3B2B;
const PARITY_BITS: usize = 47;
const ROOTS: usize = 22;

pub(crate) struct Bch;

impl Bch {
    pub const WIDTH: usize = 63;
    pub const LIMIT: u32 = 11;

    pub fn encode(data: u16) -> u64 {
        let word = u64::from(data) << PARITY_BITS;
        let remainder = (0..16).rev().fold(word, |rest, n| {
            rest ^ ((rest >> (PARITY_BITS + n) & 1) * (GENERATOR << n))
        });
        word | remainder
    }

    /// Decodes hard bits. The code is the binary part of a Reed-Solomon code, whose decoder serves.
    pub fn decode(word: u64) -> Option<Decoded<u16>> {
        let data = (word >> PARITY_BITS) as u16;
        if Self::encode(data) == word {
            return Some(Self::result(data, word));
        }
        let bits = soft::bits(word, Self::WIDTH).map(u8::from).collect();
        let codeword = Received::new(bits, ROOTS).correct(&[])?;
        let data = (codeword[..16].iter()).fold(0, |data, &bit| data << 1 | u16::from(bit));
        Some(Self::result(data, word))
    }

    /// A codeword near `soft`, however far that is.
    pub fn decode_soft(soft: &[i8]) -> Decoded<u16> {
        static DECODER: LazyLock<OrderedStatistics> = LazyLock::new(|| {
            OrderedStatistics::new(16, |n| {
                soft::bits(Bch::encode(0x8000 >> n), PARITY_BITS).collect()
            })
        });
        let word = soft::decide(soft);
        Self::decode(word).unwrap_or_else(|| {
            let likelihoods: Vec<f32> = soft.iter().map(|&s| s.into()).collect();
            let bits = DECODER.decode(&likelihoods);
            let data = (bits[..16].iter()).fold(0, |data, &bit| data << 1 | u16::from(bit));
            Self::result(data, word)
        })
    }

    fn result(data: u16, received: u64) -> Decoded<u16> {
        let corrected = (Self::encode(data) ^ received).count_ones();
        Decoded { data, corrected }
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng, rngs::StdRng, seq::index::sample};

    use super::*;

    #[test]
    fn a_codeword_equals_the_published_one() {
        assert_eq!(Bch::encode(0x2930), 0x2930_0F3B_5DF8_01C2 >> 1);
    }

    #[test]
    fn eleven_errors_are_corrected() {
        let mut rng = StdRng::seed_from_u64(5);
        for trial in 0..1200 {
            let (data, corrected) = (rng.random(), trial % 12);
            let errors = sample(&mut rng, 63, corrected as usize);
            let word = errors.iter().fold(Bch::encode(data), |w, n| w ^ 1 << n);
            assert_eq!(Bch::decode(word), Some(Decoded { data, corrected }));
        }
    }

    #[test]
    fn likelihoods_correct_beyond_the_limit() {
        let mut soft: Vec<i8> = soft::sure(Bch::encode(0x2935), 63).collect();
        soft.iter_mut().step_by(4).for_each(|s| *s /= -40);
        let (data, corrected) = (0x2935, 16);
        assert_eq!(Bch::decode_soft(&soft), Decoded { data, corrected });
    }
}
