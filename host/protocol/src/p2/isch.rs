//! The 40-bit words between downlink slots: sync (S-ISCH) and information (I-ISCH).

use super::SlotNumber;
use crate::codes::soft;

pub(super) const BITS: usize = 40;
const SYNC: u64 = 0x57_5D57_F7FF;
const COSET: u64 = 0x18_4229_D461;
const ROWS: [u64; 9] = [
    0x88_16CE_36D7,
    0x20_1DFD_4F64,
    0x10_0F4B_1758,
    0x0C_00DE_D18E,
    0x02_0807_F7FF,
    0x09_048D_9B72,
    0x00_9DA3_A171,
    0x00_58CB_AA4E,
    0x00_343D_8597,
];

/// What a logical channel is used for, as its I-ISCH says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Usage {
    /// Voice.
    Traffic,
    /// A control channel.
    Control,
}

fn encode(information: u16) -> u64 {
    let rows = ROWS.iter().zip(soft::bits(information.into(), ROWS.len()));
    rows.fold(
        COSET,
        |word, (row, set)| if set { word ^ row } else { word },
    )
}

fn has_information(slot: SlotNumber) -> bool {
    slot.get() % 4 < 2
}

/// The word before the slot that lies `count` slots after the start of an ultraframe.
///
/// On a traffic channel `flag` offers the next inbound SACCH to any radio. On a control channel it
/// says that the other logical channel is one too.
pub(super) fn before(count: u64, usage: Usage, flag: bool) -> u64 {
    let slot = SlotNumber::wrapping((count % 48) as i64);
    if !has_information(slot) {
        return SYNC;
    }
    let kind = match usage {
        Usage::Traffic => 0,
        Usage::Control => 3,
    };
    encode(information(kind, slot, flag, (count / 12 % 4) as u16))
}

fn information(kind: u16, slot: SlotNumber, flag: bool, superframe: u16) -> u16 {
    let slot = u16::from(slot.get());
    kind << 7 | (slot % 4) << 5 | (slot / 4) << 3 | u16::from(flag) << 2 | superframe
}

/// The slot that follows the likeliest I-ISCH word, and the bits by which that word was missed.
pub(super) fn decode(received: &[i8; BITS]) -> (SlotNumber, u32) {
    static WORDS: std::sync::LazyLock<Vec<(SlotNumber, u64)>> = std::sync::LazyLock::new(|| {
        let slots = SlotNumber::all().filter(|&slot| has_information(slot));
        let word = |slot, n: u16| encode(information(n >> 3, slot, n & 4 != 0, n & 3));
        (slots.flat_map(|slot| (0..32).map(move |n| (slot, word(slot, n))))).collect()
    });
    let hard = soft::decide(received);
    let misses = WORDS
        .iter()
        .map(|&(slot, word)| (slot, (word ^ hard).count_ones()));
    misses.min_by_key(|&(_, errors)| errors).expect("192 words")
}

#[cfg(test)]
mod tests {
    use rand::{SeedableRng, seq::index::sample};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    fn received(word: u64) -> [i8; BITS] {
        Vec::from_iter(soft::sure(word, BITS)).try_into().unwrap()
    }

    #[test]
    fn published_words_encode() {
        assert_eq!(encode(0x000), 0x18_4229_D461);
        assert_eq!(encode(0x027), 0x14_B3A2_8B47);
        assert_eq!(encode(0x180), 0xB0_491A_ADD2);
        assert_eq!(before(37, Usage::Traffic, true), 0x14_B3A2_8B47);
        assert_eq!(before(2, Usage::Traffic, false), 0x57_5D57_F7FF);
    }

    #[test]
    fn seven_errors_are_corrected() {
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        for count in (0..48).filter(|count| count % 4 < 2) {
            let errors: u64 = sample(&mut rng, BITS, 7).iter().map(|n| 1 << n).sum();
            let word = before(count, Usage::Control, false) ^ errors;
            assert_eq!(
                decode(&received(word)),
                (SlotNumber::wrapping(count as i64), 7)
            );
        }
    }

    #[test]
    fn the_sync_word_is_far_from_all_information() {
        assert!(decode(&received(SYNC)).1 >= 14);
    }
}
